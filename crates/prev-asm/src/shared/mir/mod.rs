//! The machine form: a graph of blocks whose instructions both targets share.
//!
//! Until allocation a function is in SSA form, with parameters on its blocks, and only an [`Op::Jump`] leads to a
//! block with several predecessors. Before selection every operand is a register or a constant, and an address is an
//! operand like any other. After it, each instruction has only the operands that the target accepts.

mod operand;
mod reg;

use prev_ir::flow::Width;
use prev_ir::{BinOp, FuncId, Runtime};
use prev_source::Span;
use smallvec::SmallVec;

pub(crate) use operand::{Address, Anchor, FramePart, Operand, Symbol};
pub(crate) use reg::{Reg, RegSet};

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
    #[inline(always)] // The lengths are then constants, and the copies need no call.
    pub(crate) fn new(op: Op, results: &[Reg], args: &[Operand], span: Span) -> Inst {
        Inst { op, results: SmallVec::from_slice(results), args: SmallVec::from_slice(args), span }
    }

    /// The registers that it reads.
    pub(crate) fn uses(&self) -> impl Iterator<Item = Reg> {
        self.args.iter().flat_map(Operand::regs)
    }

    pub(crate) fn reads(&self, reg: Reg) -> bool {
        self.args.iter().any(|arg| arg.reads(reg))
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
    /// The size of [`FramePart::Outgoing`].
    pub(crate) outgoing_cells: usize,
    /// The size of [`FramePart::Spills`].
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
