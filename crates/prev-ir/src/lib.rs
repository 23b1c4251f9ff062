//! Expressions with assumptions, and their dataflow form. Knows nothing of PREV'22 or of any target.
//!
//! A [`Program`] is what front ends build and what people read, write and give to the [`Interpreter`]. A
//! [`Dataflow`] is the same program as nested regions of named values, for passes and back ends. Each converts to
//! the other in linear time, so the interpreter can judge a program after any pass.
//!
//! ```
//! use prev_ir::{Dataflow, Interpreter, Program};
//! use prev_source::Sources;
//!
//! let text = "(Function main (TupleT) (TupleT) (Let (Int 6) (Print (Mul (Arg) (Int 7)))))";
//! let program = Program::from_text(Sources::new().add("answer.pir", text)?)?;
//!
//! let again = Dataflow::from_program(&program)?.to_program();
//! assert!(again.to_text()?.contains("(Mul (Int 6) (Int 7))"));
//!
//! let mut output = Vec::new();
//! Interpreter::new(&again)?.run(&mut std::io::empty(), &mut output)?;
//! assert_eq!(output, b"42\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(hidden)]
#[allow(missing_docs)]
pub mod debug;
mod error;
mod explanations;
mod expr;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod flow;
mod interpret;
mod naming;
mod operator;
mod runtime;
#[allow(missing_docs)]
mod shared;
mod text;

pub use error::Error;
pub use explanations::EXPLANATIONS;
pub use expr::{Assumption, Expr, Name, Order, Program, Type};
pub use flow::Dataflow;
pub use interpret::{Argument, Fault, FaultKind, Interpreter};
pub use operator::BinOp;
pub use prev_source;
pub use runtime::Runtime;
pub use shared::{FuncId, GlobalId, SlotId};

/// The size in bytes of an integer, a boolean or a pointer in memory.
pub const CELL: i64 = 8;
