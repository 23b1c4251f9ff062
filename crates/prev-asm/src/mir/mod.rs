//! The machine form: a graph of blocks whose instructions both targets share.
//!
//! Until allocation a function is in SSA form, with parameters on its blocks, and only an [`Op::Jump`] leads to a
//! block with several predecessors. Before selection every operand is a register or a constant, and an address is an
//! operand like any other. After it, each instruction has only the operands that the target accepts.

use std::num::NonZeroU32;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use prev_ir::flow::Width;
use prev_ir::{BinOp, FuncId, GlobalId, Runtime, SlotId};
use prev_source::Span;
use smallvec::SmallVec;

/// A register: one of the target's if its index is below [`Reg::PHYSICAL`], else a virtual one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Reg(NonZeroU32);

impl Reg {
    pub(crate) const PHYSICAL: usize = 32;

    pub(crate) const fn new(index: usize) -> Reg {
        Reg(NonZeroU32::MIN.saturating_add(index as u32))
    }

    pub(crate) const fn index(self) -> usize {
        self.0.get() as usize - 1
    }

    pub(crate) fn is_virtual(self) -> bool {
        self.index() >= Reg::PHYSICAL
    }
}

/// A set of physical registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct RegSet(u32);

impl RegSet {
    pub(crate) const EMPTY: RegSet = RegSet(0);

    pub(crate) const fn of(regs: &[Reg]) -> RegSet {
        match regs {
            [] => RegSet::EMPTY,
            [first, rest @ ..] => RegSet(1 << first.index() | RegSet::of(rest).0),
        }
    }

    pub(crate) const fn union(self, other: RegSet) -> RegSet {
        RegSet(self.0 | other.0)
    }

    pub(crate) fn contains(self, reg: Reg) -> bool {
        self.0 >> reg.index() & 1 != 0
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(crate) fn iter(mut self) -> impl Iterator<Item = Reg> {
        std::iter::from_fn(move || {
            let lowest = (self.0 != 0).then(|| Reg::new(self.0.trailing_zeros() as usize));
            self.0 &= self.0.wrapping_sub(1);
            lowest
        })
    }
}

impl From<Reg> for RegSet {
    fn from(reg: Reg) -> RegSet {
        RegSet(1 << reg.index())
    }
}

impl<T: Into<RegSet>> BitOr<T> for RegSet {
    type Output = RegSet;

    fn bitor(self, other: T) -> RegSet {
        self.union(other.into())
    }
}

impl<T: Into<RegSet>> BitOrAssign<T> for RegSet {
    fn bitor_assign(&mut self, other: T) {
        *self = *self | other;
    }
}

impl BitAnd for RegSet {
    type Output = RegSet;

    fn bitand(self, other: RegSet) -> RegSet {
        RegSet(self.0 & other.0)
    }
}

impl<T: Into<RegSet>> Sub<T> for RegSet {
    type Output = RegSet;

    fn sub(self, other: T) -> RegSet {
        RegSet(self.0 & !other.into().0)
    }
}

/// An address that only the linker knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Global(GlobalId),
    /// The middle of the globals that are reached from a register.
    NearGlobals,
    /// The data that the fast paths of runtime functions work on.
    RuntimeState,
    /// One of the function's jump tables.
    Table(u32),
}

/// A part of the frame. It stands for its distance from the stack pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Area {
    Slot(SlotId),
    Spills,
    /// The function's own arguments and results, as far as registers do not hold them.
    Incoming,
    /// Those of the functions that it calls.
    Outgoing,
}

/// The term of an address that is not known until later.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Anchor {
    #[default]
    None,
    Symbol(Symbol),
    Frame(Area),
}

/// The sum `anchor + base + (index << shift) + offset`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Address {
    pub(crate) anchor: Anchor,
    pub(crate) base: Option<Reg>,
    pub(crate) index: Option<Reg>,
    pub(crate) shift: u8,
    pub(crate) offset: i32,
}

impl Address {
    pub(crate) fn at(base: Reg, offset: i32) -> Address {
        Address { base: Some(base), offset, ..Address::default() }
    }

    pub(crate) const fn of(symbol: Symbol) -> Address {
        Address { anchor: Anchor::Symbol(symbol), base: None, index: None, shift: 0, offset: 0 }
    }

    pub(crate) fn regs(&self) -> impl Iterator<Item = Reg> + use<> {
        self.base.into_iter().chain(self.index)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    Reg(Reg),
    Imm(i64),
    /// The address itself.
    Addr(Address),
    /// What memory holds at the address.
    Mem(Address),
}

impl Operand {
    pub(crate) fn as_reg(&self) -> Option<Reg> {
        match *self {
            Operand::Reg(reg) => Some(reg),
            _ => None,
        }
    }

    /// The register of an operand that selection has put in one.
    pub(crate) fn reg(&self) -> Reg {
        self.as_reg().expect("the target accepts only a register here")
    }

    /// The registers that it reads.
    pub(crate) fn regs(&self) -> impl Iterator<Item = Reg> + use<> {
        let (first, second) = match *self {
            Operand::Reg(reg) => (Some(reg), None),
            Operand::Imm(_) => (None, None),
            Operand::Addr(address) | Operand::Mem(address) => (address.base, address.index),
        };
        first.into_iter().chain(second)
    }

    pub(crate) fn regs_mut(&mut self) -> impl Iterator<Item = &mut Reg> {
        let (first, second) = match self {
            Operand::Reg(reg) => (Some(reg), None),
            Operand::Imm(_) => (None, None),
            Operand::Addr(address) | Operand::Mem(address) => (address.base.as_mut(), address.index.as_mut()),
        };
        first.into_iter().chain(second)
    }

    /// Whether it has the same value throughout the function.
    pub(crate) fn is_constant(&self) -> bool {
        matches!(self, Operand::Imm(_) | Operand::Addr(_)) && !self.regs().any(Reg::is_virtual)
    }
}

impl From<Reg> for Operand {
    fn from(reg: Reg) -> Operand {
        Operand::Reg(reg)
    }
}

/// A question about two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cond {
    /// Does this comparison hold?
    Is(BinOp),
    /// Do they have a bit in common?
    AnyBits,
    NoBits,
}

impl Cond {
    pub(crate) fn negated(self) -> Cond {
        match self {
            Cond::Is(op) => Cond::Is(op.negated().expect("a condition is a comparison")),
            Cond::AnyBits => Cond::NoBits,
            Cond::NoBits => Cond::AnyBits,
        }
    }

    pub(crate) fn swapped(self) -> Cond {
        match self {
            Cond::Is(op) => Cond::Is(op.swapped().expect("a condition is a comparison")),
            bits => bits,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Callee {
    Function(FuncId),
    Runtime(Runtime),
    /// The runtime's function that writes pending output.
    Flush,
}

/// What an instruction does, with its operands in parentheses. No flags live from one instruction to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    /// Gives the parameters that arrive in registers. It is the function's first instruction.
    Entry,
    /// `(values…)`: copies them to its results, all at once. After selection there is only one.
    Move,
    /// `(left, right)`. A division neither is by zero nor overflows where that would trap.
    Binary(BinOp),
    /// `(left, right, yes, no)`.
    Select(Cond),
    /// `(place)`.
    Load(Width),
    /// `(place, value)`.
    Store(Width),
    /// `(place, right)`: applies the operator to a cell where it is.
    Update(BinOp),
    /// `(arguments…)`, with those arguments and results that travel in registers.
    Call(Callee),
    /// Sets up the frame.
    Prologue,
    /// `(arguments…)`: goes to the one successor.
    Jump,
    /// `(left, right)`: goes to the first successor if the condition holds, else to the second.
    Branch(Cond),
    /// `(address)`: goes to the successor at an address from this jump table.
    Dispatch(u32),
    /// `(results…)`.
    Return,
    /// `(arguments…)`: gives up the frame, and lets the callee return for this function.
    TailCall(Callee),
    /// `(arguments…)`: calls a function that never returns.
    Trap(Callee),
}

impl Op {
    /// Whether it can go when its results are not used.
    pub(crate) fn is_removable(self) -> bool {
        matches!(self, Op::Move | Op::Binary(_) | Op::Select(_) | Op::Load(_))
    }

    pub(crate) fn writes_memory(self) -> bool {
        matches!(self, Op::Store(_) | Op::Update(_) | Op::Call(_))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Inst {
    pub(crate) op: Op,
    pub(crate) results: SmallVec<[Reg; 2]>,
    pub(crate) args: SmallVec<[Operand; 2]>,
    pub(crate) span: Span,
}

impl Inst {
    pub(crate) fn new(op: Op, results: &[Reg], args: &[Operand], span: Span) -> Inst {
        Inst { op, results: SmallVec::from_slice(results), args: SmallVec::from_slice(args), span }
    }

    /// The registers that it reads.
    pub(crate) fn uses(&self) -> impl Iterator<Item = Reg> {
        self.args.iter().flat_map(Operand::regs)
    }
}

/// The position of a block in [`Function::blocks`].
pub(crate) type BlockId = usize;

#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    pub(crate) params: Vec<Reg>,
    /// The last one, and no other, leaves the block.
    pub(crate) insts: Vec<Inst>,
    pub(crate) succs: SmallVec<[BlockId; 2]>,
    /// Whether a branch seldom comes here.
    pub(crate) rare: bool,
    /// Whether the frame is set up when the block starts.
    pub(crate) framed: bool,
}

impl Block {
    /// A block that only jumps.
    pub(crate) fn jump_to(target: BlockId) -> Block {
        let jump = Inst::new(Op::Jump, &[], &[], Span::NONE);
        Block { insts: vec![jump], succs: SmallVec::from_slice(&[target]), ..Block::default() }
    }

    pub(crate) fn exit(&self) -> &Inst {
        self.insts.last().expect("a block ends in an instruction that leaves it")
    }

    pub(crate) fn exit_mut(&mut self) -> &mut Inst {
        self.insts.last_mut().expect("a block ends in an instruction that leaves it")
    }

    /// Where it goes, if it ends in a plain jump.
    pub(crate) fn jump_target(&self) -> Option<BlockId> {
        (self.exit().op == Op::Jump).then(|| self.succs[0])
    }

    pub(crate) fn insert_before_exit(&mut self, insts: impl IntoIterator<Item = Inst>) {
        let end = self.insts.len() - 1;
        self.insts.splice(end..end, insts);
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    /// The first is the entry, and nothing leads to it.
    pub(crate) blocks: Vec<Block>,
    /// One more than the greatest index of a register.
    pub(crate) reg_count: usize,
    /// The entries of each jump table, as positions among the successors of its [`Op::Dispatch`].
    pub(crate) tables: Vec<Vec<usize>>,
    /// The size of [`Area::Outgoing`].
    pub(crate) outgoing_cells: usize,
    /// The size of [`Area::Spills`].
    pub(crate) spill_cells: usize,
}

impl Function {
    pub(crate) fn fresh(&mut self) -> Reg {
        self.reg_count += 1;
        Reg::new(self.reg_count - 1)
    }

    pub(crate) fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.iter().flat_map(|block| &block.insts)
    }

    pub(crate) fn preds(&self) -> Vec<SmallVec<[BlockId; 2]>> {
        let mut preds = vec![SmallVec::new(); self.blocks.len()];
        for (id, block) in self.blocks.iter().enumerate() {
            block.succs.iter().for_each(|&succ| preds[succ].push(id));
        }
        preds
    }

    /// How often each register is read.
    pub(crate) fn use_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.reg_count];
        self.insts().flat_map(Inst::uses).for_each(|reg| counts[reg.index()] += 1);
        counts
    }
}
