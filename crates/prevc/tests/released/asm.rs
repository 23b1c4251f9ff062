//! The released items of `prev-asm`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::str::FromStr;

use prev_asm::{Error, Options, Target, emit};
use prev_ir::Dataflow;
use prev_source::Span;

const _: fn(&Dataflow, &Options) -> Result<String, Error> = emit;

const _: fn(prev_asm::prev_ir::Program) -> prev_ir::Program = |same| same;
const _: fn(prev_asm::prev_source::Span) -> prev_source::Span = |same| same;

implements!(Error: Clone + Debug + Display + Eq + Send + Sync + std::error::Error);
const _: fn(&Error) -> Span = Error::span;

implements!(Options: Clone + Debug + Send + Sync);
const _: fn(Target) -> Options = Options::new;
const _: fn(Options, bool) -> Options = Options::optimise;
const _: fn(Options, bool) -> Options = Options::position_independent;

implements!(Target: Copy + Debug + Display + Eq + FromStr<Err = Error> + Hash + Send + Sync);
const _: &[Target] = &[Target::X86_64, Target::Riscv64];
const _: &[Target] = Target::ALL;
const _: fn() -> Option<Target> = Target::host;
const _: fn(Target) -> &'static str = Target::name;
