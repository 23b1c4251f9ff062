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

// From the second release.
implements!(prev_asm::Cpu: Copy + Debug + Display + Eq + FromStr<Err = Error> + Hash + Send + Sync);
const _: fn() -> Option<prev_asm::Cpu> = prev_asm::Cpu::host;
const _: fn(prev_asm::Cpu) -> bool = prev_asm::Cpu::has_vectors;
const _: fn(prev_asm::Cpu) -> bool = prev_asm::Cpu::has_extrema;
const _: fn(&str) -> Option<prev_asm::Cpu> = prev_asm::Cpu::of_triple;
const _: fn(Options, prev_asm::Cpu) -> Options = Options::cpu;
const _: fn(Options, usize) -> Options = Options::registers;
const _: fn(Target) -> usize = Target::least_registers;
const _: fn(prev_asm::Cpu) -> Target = Target::of;
const _: fn(Target) -> prev_opt::Machine = prev_opt::Machine::from;
