//! Dataflow analyses and passes over the dataflow form of `prev-ir`. Knows no source language, and of a target only
//! a few costs.
//!
//! Every pass keeps a program's output, exit status and run-time errors, and keeps an endless loop endless; only a
//! recursion that would overflow the stack may run on as a loop. The result is the same on every run, however many
//! threads there are.
//!
//! ```
//! use prev_ir::{BinOp, Dataflow, Program, Type};
//! use prev_opt::{Level, Options, optimise};
//!
//! let mut program = Program::new();
//! let main = program.declare("main", Type::EMPTY, Type::INT);
//! let (six, seven) = (program.int(6), program.int(7));
//! let product = program.binary(BinOp::Mul, six, seven);
//! program.define(main, product);
//! program.set_entry(main);
//!
//! let mut dataflow = Dataflow::from_program(&program)?;
//! optimise(&mut dataflow, &Options::new(Level::O2))?;
//! assert!(dataflow.to_string().contains("42"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analysis;
mod budget;
mod cache;
mod context;
mod edit;
mod options;
mod own;
mod passes;
mod pipeline;
mod report;
mod stages;
mod tidy;
mod verify;

pub use options::{Level, Options};
pub use own::{Cursor, Instruction, Value};
pub use pipeline::{optimise, pass_names};
#[doc(inline)]
pub use prev_target::Machine;
pub use report::{Error, Remark, Report};
pub use {prev_ir, prev_source};
