//! The released items of `prev-opt`.

use std::fmt::{Debug, Display};
use std::time::Duration;

use prev_ir::BinOp;
use prev_ir::Dataflow;
use prev_opt::{Cursor, Instruction, Value};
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

// From the second release.
const _: fn(Options, bool) -> Options = Options::vectors;
const _: fn(Options, bool) -> Options = Options::extrema;
fn _options_own_pass(
    it: Options,
    name: &'static str,
    visit: impl Fn(&mut Cursor<'_>) + Send + Sync + 'static,
) -> Options {
    Options::own_pass(it, name, visit)
}

implements!(Value<'static>: Copy + Debug + Eq + std::hash::Hash);
implements!(Instruction<'static>: Clone + Debug + Eq);
fn _instructions<'at>(op: BinOp, value: Value<'at>) -> [Instruction<'at>; 8] {
    use Instruction::*;
    [
        Binary(op, value, value),
        Select(value, value, value),
        Load(value),
        Store(value, value),
        Call(vec![value]),
        If(value),
        Loop(vec![value]),
        Other,
    ]
}
fn _cursor<'at>(message: impl Display, at: &Cursor<'at>) {
    let _: fn(&Cursor<'at>) -> Instruction<'at> = Cursor::instruction;
    let _: for<'a> fn(&'a Cursor<'at>) -> &'a str = Cursor::function;
    let _: fn(&Cursor<'at>) -> Span = Cursor::span;
    let _: fn(&Cursor<'at>, Value<'at>) -> Option<(BinOp, Value<'at>, Value<'at>)> = Cursor::definition;
    let _: fn(&Cursor<'at>, Value<'at>) -> std::ops::RangeInclusive<i64> = Cursor::range;
    let _: fn(&Cursor<'at>, Value<'at>) -> Option<i64> = Cursor::constant;
    let _: fn(&Cursor<'at>, BinOp, Value<'at>, Value<'at>) -> Option<bool> = Cursor::decide;
    let _: fn(&mut Cursor<'at>, i64) -> Value<'at> = Cursor::int;
    let _: fn(&mut Cursor<'at>, BinOp, Value<'at>, Value<'at>) -> Value<'at> = Cursor::binary;
    let _: fn(&mut Cursor<'at>, Value<'at>, Value<'at>, Value<'at>) -> Value<'at> = Cursor::select;
    let _: fn(&mut Cursor<'at>, &[Value<'at>]) -> Result<(), usize> = Cursor::replace;
    Cursor::remark(at, message)
}
