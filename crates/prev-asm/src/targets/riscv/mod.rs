//! RV64GC and its extensions under the LP64D convention: its registers, and the operands that its instructions take.

mod start_up;
mod text;
mod vector;

use prev_ir::BinOp;

use crate::shared::cpu::{Cpu, Kind};
use crate::shared::isa::Extensions;
use crate::shared::machine::{Constraints, Convention, Machine, Spec, StandIns};
use crate::shared::mir::{Inst, Op, Operand, Reg, RegSet};
use crate::stages::print::Emitter;
pub(super) use start_up::write_start_up;
pub(super) use text::NAMES;
pub(super) use vector::write_kernel;

/// The registers with these numbers.
const fn x<const N: usize>(numbers: [usize; N]) -> [Reg; N] {
    let (mut regs, mut position) = ([ZERO; N], 0);
    while position < N {
        regs[position] = Reg::new(numbers[position]);
        position += 1;
    }
    regs
}

const ZERO: Reg = Reg::new(0);
const RA: Reg = Reg::new(1);
const SP: Reg = Reg::new(2);
const S11: Reg = Reg::new(27);
/// `t1` is never allocated: far offsets and far jumps go through it, and so does the assembler's `tail`.
const SCRATCH: Reg = Reg::new(6);

const IMMEDIATES: std::ops::RangeInclusive<i64> = -2048..=2047;

/// Those that compressed instructions can name come first.
const CALLER_SAVED: &[Reg] = &x([15, 14, 13, 12, 11, 10, 16, 17, 5, 7, 28, 29, 30, 31]);
const CALLEE_SAVED: &[Reg] = &x([8, 9, 18, 19, 20, 21, 22, 23, 24, 25, 26]);

static SPEC: Spec = Spec {
    caller_saved: CALLER_SAVED,
    callee_saved: CALLEE_SAVED,
    allocatable: RegSet::of(CALLER_SAVED).union(RegSet::of(CALLEE_SAVED)),
    stack_pointer: SP,
    globals_pointer: Some(S11),
    link: Some(RA),
    prologue_mark: None,
    dwarf_numbers: &[
        0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29,
        30, 31,
    ],
    c_convention: Convention { args: &x([10, 11, 12, 13, 14, 15, 16, 17]), results: &x([10, 11]) },
    own_convention: Convention {
        args: &x([10, 11, 12, 13, 14, 15, 16, 17, 28, 29, 30, 31]),
        results: &x([10, 11, 12, 13, 14, 15, 16, 17]),
    },
    offsets: -2048..=2047,
    rich_addresses: false,
    tests_bits: false,
    division_overflow_traps: false,
    vector_units: &[],
    function_alignment: ".p2align 1",
    loop_alignment: None,
    // A jump reaches 1 MiB, and no line assembles to more than two bytes for each of its characters.
    near_text: 1 << 19,
    large_program_directive: Some(".option\tnorelax"),
    branch_protection: None,
    stand_ins: StandIns {
        fill: "j\t2f\n1:\tsd\ta2, 0(a0)\n\taddi\ta0, a0, 8\n\taddi\ta1, a1, -1\n2:\tbgtz\ta1, 1b\n\tret",
        copy: "j\t2f\n1:\tld\ta3, 0(a1)\n\tsd\ta3, 0(a0)\n\taddi\ta0, a0, 8\n\taddi\ta1, a1, 8\n\
               \taddi\ta2, a2, -1\n2:\tbgtz\ta2, 1b\n\tret",
        copy_down: "j\t2f\n1:\taddi\ta2, a2, -1\n\tslli\ta3, a2, 3\n\tadd\ta4, a1, a3\n\tld\ta4, 0(a4)\n\
                    \tadd\ta3, a0, a3\n\tsd\ta4, 0(a3)\n2:\tbgtz\ta2, 1b\n\tret",
        fail: "mv\ts1, a0\n\tli\ta0, 0\n\tcall\tfflush@plt\n\tli\ta0, 2\n\tlla\ta1, 1f\n\tmv\ta2, s1\n\
               \tcall\tdprintf@plt\n\tli\ta0, 70\n\tcall\t_exit@plt",
    },
};

pub(super) fn extensions(cpu: Option<Cpu>) -> Extensions {
    if let Some(Cpu(Kind::Riscv64(extensions))) = cpu { extensions } else { Extensions::default() }
}

pub(super) struct Riscv(pub(super) Extensions);

impl Machine for Riscv {
    fn spec(&self) -> &'static Spec {
        &SPEC
    }

    fn has_shifted_add(&self) -> bool {
        self.0.zba
    }

    fn directives(&self) -> String {
        self.0.names().flat_map(|name| ["\t.option\tarch, +", name, "\n"]).collect()
    }

    fn accepts(&self, inst: &Inst, position: usize, operand: &Operand) -> bool {
        let Operand::Imm(constant) = *operand else { return false };
        match (inst.op, position) {
            _ if constant == 0 => true,
            (Op::Binary(BinOp::And), 1) if self.0.zbb && constant == 0xffff => true,
            (Op::Binary(op), 1) => text::with_immediate(op, constant).is_some(),
            // A minimum shows only if a constant is in the register that it is compared in.
            (Op::Select(_), 2 | 3) => !self.0.zbb && IMMEDIATES.contains(&constant),
            _ => false,
        }
    }

    fn constraints(&self, inst: &Inst) -> Constraints {
        let tied: &[usize] = if matches!(inst.op, Op::Select(_)) { &[3, 2] } else { &[] };
        Constraints { tied, ..Constraints::default() }
    }
}

pub(super) fn emitter() -> Box<dyn Emitter> {
    Box::new(text::Text)
}

/// The comparison that the hardware has in place of this one, and whether the operands must change places for it.
fn basic_comparison(op: BinOp) -> (BinOp, bool) {
    match op {
        BinOp::Gt => (BinOp::Lt, true),
        BinOp::Le => (BinOp::Ge, true),
        BinOp::UGt => (BinOp::ULt, true),
        BinOp::ULe => (BinOp::UGe, true),
        _ => (op, false),
    }
}
