//! The expression form: what front ends build and what people read, write and interpret.
//!
//! An expression is evaluated with one argument and a state. Nodes may be shared, and a shared node is evaluated
//! anew at each place where it stands.

mod build;
pub(crate) mod check;
mod statements;
mod types;

use std::ops::Range;
use std::sync::Arc;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use prev_source::{Span, typed_id};

pub use statements::Name;
pub use types::Type;
pub(crate) use types::{TypeData, Types};

use crate::debug::DebugInfo;
use crate::shared::{Area, Beliefs, FuncId, Global, GlobalId, Linkage, Slot, SlotId, Width};
use crate::{BinOp, Runtime};

typed_id! {
    /// An expression of a [`Program`].
    pub struct Expr = "e"
}

/// A whole program in expression form, and the builder of its parts.
///
/// Building never fails; [`check`](Self::check) reports the mistakes. An id means something only to the program that
/// gave it out: another takes it for its own id of that number, if it has one. A value that never changes can
/// have a [`name`](Self::name); a variable is a slot, which the optimiser turns into values.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub(crate) nodes: PrimaryMap<Expr, (Node, Span)>,
    pub(crate) types: Types,
    pub(crate) functions: PrimaryMap<FuncId, Function>,
    pub(crate) globals: PrimaryMap<GlobalId, Global>,
    pub(crate) entry: Option<FuncId>,
    pub(crate) constant_time: bool,
    pub(crate) plain_addresses: bool,
    /// What the optimiser believed, for the interpreter to check. With it, each access has an area, except a guess.
    pub(crate) beliefs: Option<Arc<Beliefs>>,
    pub(crate) areas: SecondaryMap<Expr, Option<Area>>,
    pub(crate) debug: Option<Arc<DebugInfo>>,
    /// Whether the builder was asked to change a function of another program.
    pub(crate) misused: bool,
    /// The span that the builder gives to what it makes next.
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) linkage: Linkage,
    pub(crate) argument: Type,
    pub(crate) result: Type,
    pub(crate) slots: PrimaryMap<SlotId, Slot>,
    /// See [`flow::Function::plain_frame`](crate::flow::Function::plain_frame).
    pub(crate) plain_frame: Option<u64>,
    /// How many cells the `Do` expressions in its body name.
    pub(crate) names: u32,
    /// Absent for an external function, and until the function is defined.
    pub(crate) body: Option<Expr>,
}

/// The order in which `Concat` evaluates its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Order {
    /// Either may run first.
    Parallel,
    /// The left runs first.
    Sequential,
}

/// A statement about where an expression runs. The interpreter checks it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Assumption {
    /// The argument was bound by a `Let` with this input.
    InLet(Expr),
    /// The argument belongs to an iteration of the `DoWhile` with this input and body.
    InLoop(Expr, Expr),
    /// This function is running.
    InFunc(FuncId),
    /// This branch was taken by a `Switch` or `Match` on this index.
    InSwitch(i64, Expr),
    /// The last branch was taken by a `Match` on this index.
    InDefault(Expr),
    /// This branch was taken by an `If` on this condition.
    InIf(bool, Expr),
    /// The second expression's value was written through the first, and is still there.
    AfterWrite(Expr, Expr),
    /// The expression gives a word from the first number to the second.
    InRange(Expr, i64, i64),
    /// So many iterations of the innermost loop may run in step: each access for all of them, and then the next access.
    Independent(u32),
    /// This branch is seldom taken. That is a hint for the back end, and never false.
    Rare,
}

impl Assumption {
    /// The expressions that it speaks of.
    pub(crate) fn operands(self) -> impl Iterator<Item = Expr> {
        let operands = match self {
            Self::InFunc(_) | Self::Independent(_) | Self::Rare => [None, None],
            Self::InLet(only)
            | Self::InSwitch(_, only)
            | Self::InDefault(only)
            | Self::InIf(_, only)
            | Self::InRange(only, ..) => [Some(only), None],
            Self::InLoop(first, second) | Self::AfterWrite(first, second) => [Some(first), Some(second)],
        };
        operands.into_iter().flatten()
    }
}

/// One constructor. The builder's method of the same name says what it means.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Arg(Option<Type>),
    Int(i64),
    Bool(bool),
    Empty,
    Binary(BinOp, Expr, Expr),
    Not(Expr),
    Select(Expr, Expr, Expr),
    Cast(Expr, Type),
    Offset(Expr, Expr),
    Slot(SlotId),
    Global(GlobalId),
    Read(Width, Expr),
    Peek(Width, Expr),
    Write(Width, Expr, Expr),
    Alloc(Expr, Type),
    Print(Expr),
    Get(Expr, u32),
    Single(Expr),
    Concat(Order, Expr, Expr),
    Call(FuncId, Expr),
    Runtime(Runtime, Expr),
    If(Expr, Expr, Expr),
    Switch(Expr, Box<[Expr]>),
    Let(Expr, Expr),
    DoWhile(Expr, Expr),
    Assume(Assumption, Expr),
    /// A `Switch` whose branches carry their indices, with a last branch for every other index.
    Match(Expr, Box<[(i64, Expr)]>, Expr),
    /// Steps that name cells for the later steps and the result. The argument stays as it is.
    Do(Box<[Step]>, Expr),
    /// A cell that a step of an enclosing `Do` has named.
    Name(u32),
}

/// A step of a `Do`, with one name for each cell of its value. Names are numbered within their function.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Step {
    pub(crate) names: Range<u32>,
    pub(crate) value: Expr,
}

impl Node {
    /// Visits the operands in order, without those of an assumption.
    pub(crate) fn for_each_operand(&self, mut visit: impl FnMut(Expr)) {
        use Node::*;
        match *self {
            Arg(_) | Int(_) | Bool(_) | Empty | Slot(_) | Global(_) | Name(_) => {}
            Not(a) | Cast(a, _) | Read(_, a) | Peek(_, a) | Alloc(a, _) | Print(a) | Get(a, _) | Single(a) => visit(a),
            Call(_, a) | Runtime(_, a) | Assume(_, a) => visit(a),
            Binary(_, a, b) | Offset(a, b) | Write(_, a, b) | Concat(_, a, b) | Let(a, b) | DoWhile(a, b) => {
                [a, b].into_iter().for_each(visit)
            }
            Select(a, b, c) | If(a, b, c) => [a, b, c].into_iter().for_each(visit),
            Switch(index, ref branches) => [index].iter().chain(branches).copied().for_each(visit),
            Match(index, ref cases, default) => {
                [index].into_iter().chain(cases.iter().map(|case| case.1)).chain([default]).for_each(visit)
            }
            Do(ref steps, result) => steps.iter().map(|step| step.value).chain([result]).for_each(visit),
        }
    }

    /// The same constructor with other operands.
    pub(crate) fn map_operands(&self, map: impl Fn(Expr) -> Expr) -> Node {
        use Node::*;
        let mut node = self.clone();
        let replace = |operand: &mut Expr| *operand = map(*operand);
        match &mut node {
            Arg(_) | Int(_) | Bool(_) | Empty | Slot(_) | Global(_) | Name(_) => {}
            Not(a) | Cast(a, _) | Read(_, a) | Peek(_, a) | Alloc(a, _) | Print(a) | Get(a, _) | Single(a) => {
                replace(a)
            }
            Call(_, a) | Runtime(_, a) | Assume(_, a) => replace(a),
            Binary(_, a, b) | Offset(a, b) | Write(_, a, b) | Concat(_, a, b) | Let(a, b) | DoWhile(a, b) => {
                [a, b].into_iter().for_each(replace)
            }
            Select(a, b, c) | If(a, b, c) => [a, b, c].into_iter().for_each(replace),
            Switch(index, branches) => branches.iter_mut().chain([index]).for_each(replace),
            Match(index, cases, default) => {
                cases.iter_mut().map(|case| &mut case.1).chain([index, default]).for_each(replace)
            }
            Do(steps, result) => steps.iter_mut().map(|step| &mut step.value).chain([result]).for_each(replace),
        }
        node
    }
}

impl Program {
    pub(crate) fn node(&self, expr: Expr) -> &Node {
        &self.nodes[expr].0
    }

    pub(crate) fn span_of(&self, expr: Expr) -> Span {
        self.nodes[expr].1
    }

    /// What the input of a `Let` adds to the argument, if it keeps the argument and only adds to it.
    ///
    /// Such a `Let` must not copy the argument, or a long list of them would take quadratic time.
    pub(crate) fn extension(&self, input: Expr) -> Option<Expr> {
        match *self.node(input) {
            Node::Concat(_, left, added) if *self.node(left) == Node::Arg(None) => Some(added),
            _ => None,
        }
    }

    pub(crate) fn add(&mut self, node: Node) -> Expr {
        if let Node::Alloc(_, element) = node {
            // The checker and the interpreter look its type up, and cannot add one.
            self.pointer_type(element);
        }
        self.nodes.push((node, self.span))
    }
}
