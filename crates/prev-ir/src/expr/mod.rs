//! The expression form: what front ends build and what people read, write and interpret.
//!
//! An expression is evaluated with one argument and a state. Nodes may be shared, and a shared node is evaluated
//! anew at each place where it stands.

mod build;
mod types;

use cranelift_entity::{PrimaryMap, entity_impl};
use prev_source::Span;

pub use types::Type;
pub(crate) use types::{TypeData, Types};

use crate::flow::{Global, Linkage, Slot, Width};
use crate::{BinOp, Runtime};

/// An expression of a [`Program`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Expr(u32);
entity_impl!(Expr, "e");

/// A function of a [`Program`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FuncId(u32);
entity_impl!(FuncId, "f");

/// Memory that lives as long as the program.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GlobalId(u32);
entity_impl!(GlobalId, "g");

/// Memory that lives for one call of its function.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SlotId(u32);
entity_impl!(SlotId, "s");

/// A whole program in expression form, and the builder of its parts.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub(crate) nodes: PrimaryMap<Expr, (Node, Span)>,
    pub(crate) types: Types,
    pub(crate) functions: PrimaryMap<FuncId, Function>,
    pub(crate) globals: PrimaryMap<GlobalId, Global>,
    pub(crate) entry: Option<FuncId>,
    pub(crate) constant_time: bool,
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

/// A claim about where an expression runs. The interpreter checks it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Assumption {
    /// The argument was bound by a `Let` with this input.
    InLet(Expr),
    /// The argument belongs to a round of the `DoWhile` with this input and body.
    InLoop(Expr, Expr),
    /// This function is running.
    InFunc(FuncId),
    /// This branch was taken by a `Switch` on this index.
    InSwitch(u64, Expr),
    /// This branch was taken by an `If` on this condition.
    InIf(bool, Expr),
    /// The last write was of the second expression's value through the first.
    AfterWrite(Expr, Expr),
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
}

impl Program {
    pub(crate) fn node(&self, expr: Expr) -> &Node {
        &self.nodes[expr].0
    }

    pub(crate) fn span_of(&self, expr: Expr) -> Span {
        self.nodes[expr].1
    }

    pub(crate) fn add(&mut self, node: Node) -> Expr {
        self.nodes.push((node, self.span))
    }
}
