//! Turns the dataflow form of [`prev_ir`] into assembly for x86-64 or RV64GC. Knows nothing of any source language.
//!
//! ```
//! use prev_asm::{Options, Target};
//! use prev_ir::{Dataflow, Program, Type};
//!
//! let mut program = Program::new();
//! let main = program.declare("main", Type::EMPTY, Type::INT);
//! let status = program.int(42);
//! program.define(main, status);
//! program.set_entry(main);
//!
//! let target: Target = "riscv64".parse()?;
//! let assembly = prev_asm::emit(&Dataflow::from_program(&program)?, &Options::new(target))?;
//! assert!(assembly.contains("li\ta0, 42"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The text is for the GNU assembler, and is the same on every run. A program's entry becomes the global symbol
//! `prev_main`, which the runtime calls.

mod alloc;
mod clean;
mod data;
mod debug;
mod dominators;
mod error;
mod frame;
mod graph;
mod layout;
mod lower;
mod machine;
mod mir;
mod pipeline;
mod print;
mod repair;
mod riscv;
mod select;
mod symbols;
mod target;
mod thread;
mod x86;

pub use error::Error;
pub use target::Target;

/// How to generate code.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The processor to generate code for.
    pub target: Target,
    /// Whether to spend time on better code. On by default.
    pub optimise: bool,
    /// Whether the code must link into a position-independent executable, which is what a plain `cc` makes. On by
    /// default. Without it x86-64 code is a little faster, and needs `cc -no-pie`.
    pub position_independent: bool,
}

impl Options {
    /// The default options for a target.
    pub fn new(target: Target) -> Options {
        Options { target, optimise: true, position_independent: true }
    }
}

/// Generates the assembly of a whole program.
///
/// # Errors
///
/// If the program's globals or one of its frames are too large to address, or if a function that it shares with C
/// has a name or results that C cannot have.
pub fn emit(program: &prev_ir::Dataflow, options: &Options) -> Result<String, Error> {
    pipeline::compile(program, options)
}
