//! The released items of `prev-opt`.

use std::fmt::{Debug, Display};
use std::time::Duration;

use prev_ir::Dataflow;
use prev_opt::{Error, Level, Machine, Options, Remark, Report, optimise, pass_names};
use prev_source::Span;

const _: fn(&mut Dataflow, &Options) -> Result<Report, Error> = optimise;
const _: fn() -> Vec<&'static str> = pass_names;

const _: fn(prev_opt::prev_ir::Program) -> prev_ir::Program = |same| same;
const _: fn(prev_opt::prev_source::Span) -> prev_source::Span = |same| same;

implements!(Error: Debug + Display + Send + Sync + std::error::Error);
const _: fn(String) -> Error = Error::UnknownPass;
const _: fn(Error) -> Option<(&'static str, String)> =
    |it| if let Error::Broken { pass, reason, .. } = it { Some((pass, reason)) } else { None };

implements!(Level: Copy + Debug + Default + Ord + Send + Sync);
const _: &[Level] = &[Level::O0, Level::O1, Level::O2];

implements!(Machine: Copy + Debug + Default + Eq + Send + Sync);
const _: &[Machine] = &[Machine::X86_64, Machine::Riscv64];

implements!(Options: Clone + Debug + Default + Send + Sync);
const _: fn(Level) -> Options = Options::new;
const _: fn(Options, Machine) -> Options = Options::machine;
fn _options_only(it: Options, passes: impl IntoIterator<Item: Into<String>>) -> Options {
    Options::only(it, passes)
}
fn _options_skip(it: Options, passes: impl IntoIterator<Item: Into<String>>) -> Options {
    Options::skip(it, passes)
}
fn _options_dump_after(it: Options, pass: impl Into<String>) -> Options {
    Options::dump_after(it, pass)
}
const _: fn(Options, bool) -> Options = Options::verify;
const _: fn(Options, bool) -> Options = Options::remarks;

implements!(Remark: Clone + Debug + Ord + Send + Sync);
const _: fn(&Remark) -> Span = Remark::span;
const _: fn(&Remark) -> &str = Remark::pass;
const _: fn(&Remark) -> &str = Remark::message;
const _: fn(&Remark) -> Option<&str> = Remark::assumption;

implements!(Report: Debug + Default + Send + Sync);
const _: fn(&Report) -> &[(&'static str, Duration)] = Report::times;
const _: fn(&Report) -> &[(&'static str, Dataflow)] = Report::dumps;
const _: fn(&Report) -> &[Remark] = Report::remarks;
