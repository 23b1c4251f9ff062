//! Expressions with assumptions, and their dataflow form. Knows nothing of PREV'22 or of any target.
//!
//! A front end builds a [`Program`]. [`Dataflow::from_program`] turns it into the form that passes and back ends
//! work on.

mod error;
#[expect(dead_code, unused_imports, reason = "for the reader and the interpreter")]
mod expr;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod flow;
mod naming;
mod operator;
mod runtime;

pub use error::{EXPLANATIONS, Error};
pub use expr::{Assumption, Expr, FuncId, GlobalId, Order, Program, SlotId, Type};
pub use flow::{Dataflow, VerifyError};
pub use operator::BinOp;
pub use runtime::Runtime;

/// The size in bytes of an integer, a boolean or a pointer in memory.
pub const CELL: i64 = 8;

/// Runs one level of a recursion over the IR, on a new piece of stack if the present one is nearly used up.
#[doc(hidden)]
#[inline]
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 16 << 20, level)
}
