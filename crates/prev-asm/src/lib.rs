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

mod pipeline;
mod shared;
mod split;
mod stages;
mod targets;

pub use shared::cpu::Cpu;
pub use shared::error::Error;
#[doc(hidden)]
pub use shared::symbols::check_runtime_names;
#[doc(hidden)]
pub use split::split;
#[doc(hidden)]
pub use stages::watch::{FrameArea, LiveRange, STAGES, Trace};
pub use targets::Target;
pub use {prev_ir, prev_source};

/// How to generate code.
#[derive(Clone, Debug)]
pub struct Options {
    target: Target,
    settings: shared::unit::Settings,
}

impl Options {
    /// Optimised, position-independent code for this target.
    pub fn new(target: Target) -> Options {
        Options {
            target,
            settings: shared::unit::Settings {
                optimise: true,
                position_independent: true,
                cpu: None,
                registers: usize::MAX,
                is_watched: false,
            },
        }
    }

    /// Makes code for this processor alone, so that a program refuses to start on a lesser one, and a library runs its
    /// scalar loops there. By default the code runs on any processor of the target, and on x86-64 it picks its vector
    /// loops when it starts.
    #[must_use]
    pub fn cpu(mut self, cpu: Cpu) -> Options {
        self.settings.cpu = Some(cpu);
        self
    }

    /// Lets the allocator hand out no more than this many registers. Others serve only where a calling convention or
    /// an instruction demands them. [`emit`] refuses fewer than [`Target::least_registers`].
    #[must_use]
    pub fn registers(mut self, count: usize) -> Options {
        self.settings.registers = count;
        self
    }

    /// Whether to spend time on better code.
    #[must_use]
    pub fn optimise(mut self, optimise: bool) -> Options {
        self.settings.optimise = optimise;
        self
    }

    /// Whether the code must link into a position-independent executable, which is what a plain `cc` makes. Without
    /// it x86-64 code is a little faster, and needs `cc -no-pie`.
    #[must_use]
    pub fn position_independent(mut self, position_independent: bool) -> Options {
        self.settings.position_independent = position_independent;
        self
    }
}

/// Generates the assembly of a whole program.
///
/// # Errors
/// If the program's globals or one of its frames are too large to address, if it has an entry and shares a
/// function with C under a name that the runtime needs, or if the processor is not one of the target.
pub fn emit(program: &prev_ir::Dataflow, options: &Options) -> Result<String, Error> {
    pipeline::compile(program, options).map(|(text, _)| text)
}

/// Tells what the stages make of each function.
#[doc(hidden)]
pub fn inspect(program: &prev_ir::Dataflow, options: &Options) -> Result<Vec<Trace>, Error> {
    let watched = Options { settings: shared::unit::Settings { is_watched: true, ..options.settings }, ..*options };
    pipeline::compile(program, &watched).map(|(_, traces)| traces)
}
