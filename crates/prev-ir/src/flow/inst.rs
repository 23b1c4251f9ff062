//! Instructions and the regions that they own.

use prev_source::Span;
use prev_source::internal::deep;
use smallvec::SmallVec;

use super::{Area, Value, Width};
use crate::{BinOp, FuncId, Runtime};

pub type Operands = SmallVec<[Value; 4]>;

/// What an instruction does, with its operands in parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// `(left, right)`. A divisor is never zero, so a division may be removed but not moved above its guard.
    Binary(BinOp),
    /// `(condition, yes, no)`.
    Select,
    /// `(address)`.
    Load(Width),
    /// `(address, value)`. Establishes `AfterWrite`.
    Store(Width),
    /// `(arguments…)`, with any number of results.
    Call(FuncId),
    /// `(arguments…)`.
    Runtime(Runtime),
    /// `(condition, arguments…)`: unless the condition holds, calls this function, which never returns.
    ///
    /// It is an `If` that is kept flat, and what follows it runs under `InIf true`.
    Guard(Runtime),
    /// `(condition)`: runs its first region if the condition holds, else its second, and gives what that yields.
    If,
    /// `(index)`: runs the region whose [`Assumption::InSwitch`] names the index, and gives what that yields.
    /// The cases are distinct, in any order; the last region, and no other, is [`Assumption::InDefault`].
    Switch,
    /// `(start…)`: runs its region with these parameters. The region yields a condition and the next
    /// parameters, and runs again if the condition holds. Otherwise those are the results.
    Loop,
}

impl Op {
    /// Whether it only computes, and may run anywhere. A division may not, since it needs its guard.
    pub fn is_arithmetic(self) -> bool {
        matches!(self, Op::Binary(op) if !op.is_division()) || self == Op::Select
    }

    /// Whether it only computes or loads.
    pub fn is_pure(self) -> bool {
        matches!(self, Op::Binary(_) | Op::Select | Op::Load(_))
    }

    /// Whether it is a load or a store, whose first operand is the address.
    pub fn is_access(self) -> bool {
        matches!(self, Op::Load(_) | Op::Store(_))
    }

    /// Whether it calls a function of the program, of C or of the runtime. A guard hardly ever does.
    pub fn is_call(self) -> bool {
        matches!(self, Op::Call(_) | Op::Runtime(_))
    }
}

#[derive(Clone, Debug)]
pub struct Inst {
    pub op: Op,
    pub args: Operands,
    pub results: Operands,
    pub regions: Box<[Region]>,
    /// What it can touch; for `new`, the block that it makes.
    pub area: Area,
    /// It is a `Peek`: a load that may lie up to eight cells beside its area, and may find anything.
    pub is_peek: bool,
    /// It is a store whose width holds the whole value.
    pub is_lossless: bool,
    pub span: Span,
}

impl Inst {
    /// An instruction without regions.
    #[inline(always)] // The lengths are then constants, and the copies need no call.
    pub fn new(op: Op, args: &[Value], results: &[Value], span: Span) -> Inst {
        let (args, results) = (Operands::from_slice(args), Operands::from_slice(results));
        let is_lossless = op == Op::Store(Width::Cell);
        Inst { op, args, results, regions: Box::default(), area: Area::default(), is_peek: false, is_lossless, span }
    }

    pub fn with_regions(mut self, regions: impl Into<Box<[Region]>>) -> Inst {
        self.regions = regions.into();
        self
    }

    /// The instructions directly in its regions.
    pub fn inner(&self) -> impl Iterator<Item = &Inst> {
        self.regions.iter().flat_map(|region| &region.insts)
    }
}

/// What is true whenever a region runs. The condition or index meant is the first operand of the region's owner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Assumption {
    /// The parameters are the arguments of one of the function's calls.
    #[default]
    InFunc,
    /// The parameters are the loop's operands, or what an iteration whose condition held has yielded.
    InLoop,
    /// The condition holds, or does not.
    InIf(bool),
    /// The index is this.
    InSwitch(i64),
    /// The index is none of the other cases.
    InDefault,
}

/// Instructions that run in order. Only the region of a function or of a loop has parameters.
#[derive(Debug, Default)]
pub struct Region {
    pub assumption: Assumption,
    pub params: Operands,
    pub insts: Vec<Inst>,
    pub yields: Operands,
    /// A hint for the back end: this branch is seldom taken.
    pub rare: bool,
}

impl Region {
    /// A region without parameters.
    pub fn new(assumption: Assumption, insts: Vec<Inst>, yields: Vec<Value>) -> Region {
        Region { assumption, params: Operands::new(), insts, yields: yields[..].into(), rare: false }
    }

    pub fn with_params(mut self, params: Vec<Value>) -> Region {
        self.params = params[..].into();
        self
    }

    /// Takes the instructions out, and leaves room for as many.
    pub fn take_insts(&mut self) -> Vec<Inst> {
        let room = Vec::with_capacity(self.insts.len());
        std::mem::replace(&mut self.insts, room)
    }

    /// Visits every instruction at any depth, an owner before those in its regions.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Inst)) {
        for inst in &self.insts {
            visit(inst);
            for region in inst.regions.iter().filter(|region| !region.insts.is_empty()) {
                deep(|| region.walk(visit));
            }
        }
    }

    /// Like [`walk`](Self::walk), for changing the instructions.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Inst)) {
        for inst in &mut self.insts {
            visit(inst);
            for region in inst.regions.iter_mut().filter(|region| !region.insts.is_empty()) {
                deep(|| region.walk_mut(visit));
            }
        }
    }

    /// The callee of each call at any depth.
    pub fn callees(&self) -> Vec<FuncId> {
        let mut callees = Vec::new();
        self.walk(&mut |inst| callees.extend(if let Op::Call(callee) = inst.op { Some(callee) } else { None }));
        callees
    }

    /// Visits every operand and every yielded value, at any depth.
    pub fn for_each_use(&self, visit: &mut impl FnMut(Value)) {
        self.walk(&mut |inst| {
            let yields = inst.regions.iter().flat_map(|region| &region.yields);
            inst.args.iter().chain(yields).for_each(|&value| visit(value));
        });
        self.yields.iter().for_each(|&value| visit(value));
    }

    /// Replaces every operand and every yielded value, at any depth.
    pub fn map_uses(&mut self, map: &mut impl FnMut(Value) -> Value) {
        self.walk_mut(&mut |inst| {
            let yields = inst.regions.iter_mut().flat_map(|region| &mut region.yields);
            inst.args.iter_mut().chain(yields).for_each(|value| *value = map(*value));
        });
        self.yields.iter_mut().for_each(|value| *value = map(*value));
    }
}

// Regions nest as deep as an else-if chain is long, so the derived `Clone` and `Drop` could overflow the stack.
impl Clone for Region {
    fn clone(&self) -> Region {
        let (params, insts, yields) = (self.params.clone(), deep(|| self.insts.clone()), self.yields.clone());
        Region { assumption: self.assumption, params, insts, yields, rare: self.rare }
    }
}

impl Drop for Region {
    fn drop(&mut self) {
        if !self.insts.is_empty() {
            deep(|| self.insts.clear());
        }
    }
}
