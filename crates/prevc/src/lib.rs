//! The whole way from source files to assembly and to a program that runs. Neither prints nor exits.
//!
//! [`compile`] goes to assembly in one step; [`lower`], [`optimise`] and [`emit`] are its stages. A [`Toolchain`]
//! assembles, links and runs the result with the system's tools.
//!
//! The default feature `command` only builds the `prevc` command. Turn it off to do without that one's dependencies.
//!
//! ```
//! use prevc::{Level, Options, Sources, Target, Toolchain};
//!
//! let mut sources = Sources::new();
//! sources.add("answer.p22", "fun main() : int = 6 * 7")?;
//! let target = Target::host().ok_or("this machine is no target")?;
//! let assembly = prevc::compile(&sources, &Options::new(target, Level::O2))?;
//!
//! let folder = tempfile::tempdir()?;
//! let program = folder.path().join("answer");
//! let toolchain = Toolchain::new(target);
//! toolchain.link(&assembly, &[], &program)?;
//! assert_eq!(toolchain.command(&program).status()?.code(), Some(42));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod explanations;
mod pipeline;
mod runtime_cache;
mod tool;
mod toolchain;

pub use error::Error;
pub use explanations::explanations;
pub use pipeline::{Language, Options, check, compile, emit, lower, optimise};
pub use prev_asm::{Cpu, Target};
pub use prev_opt::Level;
pub use prev_source::{Diagnostic, Format, Renderer, Sources};
pub use toolchain::{LinkInput, Toolchain};
pub use {prev_ir, prev_opt, prev_source};
