//! What shared code may know of a target.

use prev_ir::CELL;

use crate::shared::mir::{Address, Anchor, FramePart, Inst, Op, Operand, Reg, RegSet};

/// A target: its registers and addressing, and the operands that its instructions take.
pub(crate) trait Machine: Sync {
    fn spec(&self) -> &'static Spec;

    /// Whether one instruction adds a register to another that it shifts by 1 to 3, where an access cannot.
    fn has_shifted_add(&self) -> bool;

    /// The lines that tell the assembler which instructions the processor has.
    fn directives(&self) -> String;

    /// Whether an operand that is no register can stand at this position of the instruction, given its others.
    fn accepts(&self, inst: &Inst, position: usize, operand: &Operand) -> bool;

    /// What an instruction that is no call or return demands of its registers.
    fn constraints(&self, inst: &Inst) -> Constraints;
}

/// The facts about a target that are plain data.
pub(crate) struct Spec {
    /// The registers that calls may change, cheapest first.
    pub(crate) caller_saved: &'static [Reg],
    pub(crate) callee_saved: &'static [Reg],
    /// Both of those.
    pub(crate) allocatable: RegSet,
    pub(crate) stack_pointer: Reg,
    /// A register that calls preserve, set aside to point among the small globals.
    pub(crate) globals_pointer: Option<Reg>,
    /// The register in which a call leaves the return address. Without one, the call pushes it.
    pub(crate) link: Option<Reg>,
    /// gdb steps over a prologue only if that begins by saving this register and copying the stack pointer to it.
    pub(crate) prologue_mark: Option<Reg>,
    /// The number of each register in unwind tables.
    pub(crate) dwarf_numbers: &'static [u8],
    /// The convention of C.
    pub(crate) c_convention: Convention,
    /// The convention of functions that only the program calls.
    pub(crate) own_convention: Convention,
    /// The offsets that an access can have.
    pub(crate) offsets: std::ops::RangeInclusive<i32>,
    /// Whether an access can add a shifted index to its base, and can name a symbol.
    pub(crate) rich_addresses: bool,
    /// Whether a condition can be [`Cond::AnyBits`].
    pub(crate) tests_bits: bool,
    /// Whether dividing the least integer by -1 traps.
    pub(crate) division_overflow_traps: bool,
    /// The units among which code for any processor of the target picks.
    pub(crate) vector_units: &'static [&'static prev_target::VectorUnit],
    /// The directives that align a function, and the top of a loop of so many instructions.
    pub(crate) function_alignment: &'static str,
    pub(crate) loop_alignment: Option<fn(usize) -> String>,
    /// The length of a function's text above which plain jumps may not reach across it.
    pub(crate) near_text: usize,
    /// A directive for programs so large that the linker would take long to shorten their instructions.
    pub(crate) large_program_directive: Option<&'static str>,
    pub(crate) branch_protection: Option<BranchProtection>,
    pub(crate) stand_ins: StandIns,
}

/// The processor's checks of indirect jumps and of returns, which are on only if every object of a link has the note.
pub(crate) struct BranchProtection {
    /// The instruction with which a function starts if it may be called indirectly.
    pub(crate) landing: &'static str,
    pub(crate) note: &'static str,
}

/// A target's code for the runtime functions that computing alone can lead to. Each needs at most the C library.
pub(crate) struct StandIns {
    pub(crate) fill: &'static str,
    pub(crate) copy: &'static str,
    pub(crate) copy_down: &'static str,
    /// Ends the program with the message at the label `1f`, whose format may show the first argument.
    pub(crate) fail: &'static str,
}

impl Spec {
    /// The address of a cell in the frame.
    pub(crate) fn frame_cell(&self, part: FramePart, cell: usize) -> Address {
        Address { anchor: Anchor::Frame(part), ..Address::at(self.stack_pointer, cell as i32 * CELL as i32) }
    }
}

/// The registers of arguments and results. Any further ones lie at the bottom of the caller's frame.
pub(crate) struct Convention {
    pub(crate) args: &'static [Reg],
    pub(crate) results: &'static [Reg],
}

/// What an instruction demands of the allocator.
#[derive(Clone, Copy, Default)]
pub(crate) struct Constraints {
    /// The registers of the operands from position `first_fixed` on.
    pub(crate) args: &'static [Reg],
    pub(crate) first_fixed: usize,
    /// The registers of the results.
    pub(crate) results: &'static [Reg],
    /// The registers that it changes, apart from its results.
    pub(crate) clobbers: RegSet,
    /// Whether it changes `clobbers` and `results` before it has read its other operands.
    pub(crate) clobbers_early: bool,
    /// The positions of operands of which one is best in the result's register.
    pub(crate) tied: &'static [usize],
}

impl Constraints {
    /// The particular registers that the instruction changes.
    pub(crate) fn changed(&self, inst: &Inst) -> RegSet {
        self.results.iter().take(inst.results.len()).fold(self.clobbers, |set, &reg| set | reg)
    }

    pub(crate) fn fixed_arg(&self, position: usize) -> Option<Reg> {
        self.args.get(position.checked_sub(self.first_fixed)?).copied()
    }
}

/// Whether the operand at this position is the place that the instruction loads from or stores to.
pub(crate) fn is_place(op: Op, position: usize) -> bool {
    position == 0 && matches!(op, Op::Load(_) | Op::Store(_) | Op::Update(_))
}
