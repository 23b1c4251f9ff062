//! The released items of `prevc`.

use std::ffi::OsString;
use std::fmt::{Debug, Display};
use std::path::{Path, PathBuf};
use std::process::Command;

use prev_asm::Target;
use prev_ir::{Dataflow, Program};
use prev_opt::{Level, Report};
use prev_source::{Diagnostic, Explanation, Sources};
use prevc::{Error, Language, LinkInput, Options, Toolchain, check, compile, emit, explanations, lower, optimise};

const _: fn(&Sources) -> Result<Vec<Diagnostic>, Error> = check;
const _: fn(&Sources, &Options) -> Result<String, Error> = compile;
const _: fn(&Dataflow, &Options) -> Result<String, Error> = emit;
fn _explanations() -> impl Iterator<Item = &'static Explanation> {
    explanations()
}
const _: fn(&Sources, &Options) -> Result<(Program, Vec<Diagnostic>), Error> = lower;
const _: fn(&Program, &Options) -> Result<(Dataflow, Report), Error> = optimise;

const _: fn(prevc::Target) -> prev_asm::Target = |same| same;
const _: fn(prevc::Level) -> prev_opt::Level = |same| same;
const _: fn(prevc::Diagnostic) -> prev_source::Diagnostic = |same| same;
const _: fn(prevc::Format) -> prev_source::Format = |same| same;
const _: fn(prevc::Renderer) -> prev_source::Renderer = |same| same;
const _: fn(prevc::Sources) -> prev_source::Sources = |same| same;
const _: fn(prevc::prev_ir::Program) -> prev_ir::Program = |same| same;
const _: fn(prevc::prev_opt::Level) -> prev_opt::Level = |same| same;
const _: fn(prevc::prev_source::Span) -> prev_source::Span = |same| same;

implements!(Error: Clone + Debug + Display + From<Diagnostic> + From<Vec<Diagnostic>> + From<prev_asm::Error>);
implements!(Error: From<prev_ir::Error> + From<prev_opt::Error> + Send + Sync + std::error::Error);
const _: fn(&Error) -> &[Diagnostic] = Error::diagnostics;
const _: fn(&Error) -> &str = Error::tool_output;

implements!(Language: Copy + Debug + Eq + Send + Sync);
const _: &[Language] = &[Language::Prev, Language::Ir, Language::Counted];
const _: fn(&Sources) -> Result<Language, Error> = Language::of;

implements!(LinkInput: Clone + Debug + Eq + Send + Sync);
const _: fn(PathBuf) -> LinkInput = LinkInput::File;
const _: fn(OsString) -> LinkInput = LinkInput::Library;
const _: fn(PathBuf) -> LinkInput = LinkInput::LibraryFolder;

implements!(Options: Clone + Debug + Send + Sync);
const _: fn(Target, Level) -> Options = Options::new;
fn _options_optimiser(it: Options, change: impl FnOnce(prev_opt::Options) -> prev_opt::Options) -> Options {
    Options::optimiser(it, change)
}
const _: fn(Options, bool) -> Options = Options::position_independent;
const _: fn(Options, bool) -> Options = Options::checks;
const _: fn(Options, bool) -> Options = Options::debug;
const _: fn(&Options) -> Toolchain = Options::toolchain;
const _: fn(&Options) -> Target = Options::target;

implements!(Toolchain: Clone + Debug + Send + Sync);
const _: fn(Target) -> Toolchain = Toolchain::new;
const _: fn(&Toolchain, &str, &Path) -> Result<(), Error> = Toolchain::assemble;
const _: fn(&Toolchain, &str, &[LinkInput], &Path) -> Result<String, Error> = Toolchain::link;
const _: fn(&Toolchain, &str, &[LinkInput], &Path) -> Result<String, Error> = Toolchain::link_without_runtime;
const _: fn(&Toolchain, &Path) -> Command = Toolchain::command;

// From the second release.
const _: fn(prevc::Cpu) -> prev_asm::Cpu = |same| same;
const _: fn(Options, prevc::Cpu) -> Options = Options::cpu;
const _: fn(Options, usize) -> Options = Options::registers;
const _: fn(Toolchain, prevc::Cpu) -> Toolchain = Toolchain::cpu;
