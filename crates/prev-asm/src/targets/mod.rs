//! The targets and their names.

mod names;
mod riscv;
mod x86;

use std::fmt;
use std::str::FromStr;

use prev_ir::FuncId;
use prev_source::Span;
use prev_vector::Plan;
use target_lexicon::{Architecture, BinaryFormat, Environment, OperatingSystem, Triple};

use crate::shared::cpu::{Cpu, Kind};
use crate::shared::error::Error;
use crate::shared::error::Refusal;
use crate::shared::isa::Extensions;
use crate::shared::machine::Machine;
use crate::shared::pool::Pool;
use crate::shared::unit::Unit;
use crate::stages::print::Emitter;
use crate::stages::vector::Version;

/// A processor running Linux. Parses from its name, a usual alias such as `amd64` or `rv64`, or a triple.
///
/// `target.into()` gives the `Machine` that `prev-opt` tunes a program for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// Baseline x86-64, with the System V calling convention.
    X86_64,
    /// RV64GC, with the LP64D calling convention.
    Riscv64,
}

impl Target {
    /// Every target.
    pub const ALL: &[Target] = &[Target::X86_64, Target::Riscv64];

    /// The target that this program runs on, if it is one.
    pub fn host() -> Option<Target> {
        Target::from_triple(&Triple::host())
    }

    /// The architecture's name, as in `riscv64-linux-gnu-gcc` and `qemu-riscv64`.
    pub fn name(self) -> &'static str {
        match self {
            Target::X86_64 => "x86_64",
            Target::Riscv64 => "riscv64",
        }
    }

    /// Whether a name that parses as a target asks for another system than Linux, as `riscv64-unknown-elf` does.
    #[doc(hidden)]
    pub fn is_of_other_system(name: &str) -> bool {
        let spelling = usual_spelling(name);
        let names_no_system = spelling.split('-').skip(1).all(|word| ["unknown", "pc"].contains(&word));
        let is_linux = |triple: Triple| {
            triple.operating_system == OperatingSystem::Linux && triple.binary_format == BinaryFormat::Elf
        };
        !names_no_system && !Triple::from_str(&spelling).is_ok_and(is_linux)
    }

    /// The fewest registers that the allocator can do with.
    pub fn least_registers(self) -> usize {
        Pool::least(self.machine(None).spec())
    }

    pub(crate) fn machine(self, cpu: Option<Cpu>) -> Box<dyn Machine> {
        match self {
            Target::X86_64 => Box::new(x86::X86),
            Target::Riscv64 => Box::new(riscv::Riscv(riscv::extensions(cpu))),
        }
    }

    pub(crate) fn emitter(self) -> fn() -> Box<dyn Emitter> {
        match self {
            Target::X86_64 => x86::emitter,
            Target::Riscv64 => riscv::emitter,
        }
    }

    /// The target that a processor belongs to.
    pub fn of(cpu: Cpu) -> Target {
        match cpu.0 {
            Kind::X86_64(_) => Target::X86_64,
            Kind::Riscv64(_) => Target::Riscv64,
        }
    }

    /// The code for each of a kernel's plans, which are for this target and by rising grade.
    pub(crate) fn write_kernel(self, unit: &Unit, id: FuncId, plans: &[&Plan]) -> Vec<Version> {
        match self {
            Target::X86_64 => x86::write_kernel(unit, id, plans),
            Target::Riscv64 => riscv::write_kernel(unit, id, plans),
        }
    }

    /// Writes the code that looks at the processor when the program or the library is loaded, if it needs any.
    pub(crate) fn write_start_up(self, unit: &Unit, out: &mut String) {
        match self {
            Target::X86_64 => x86::write_start_up(unit, out),
            Target::Riscv64 => riscv::write_start_up(unit, out),
        }
    }

    fn from_triple(triple: &Triple) -> Option<Target> {
        // A bare architecture parses with an unknown system, which stands for Linux here.
        let is_linux = matches!(triple.operating_system, OperatingSystem::Linux | OperatingSystem::Unknown)
            && matches!(triple.environment, Environment::Unknown | Environment::Gnu | Environment::Musl);
        match triple.architecture {
            Architecture::X86_64 if is_linux => Some(Target::X86_64),
            Architecture::Riscv64(_) if is_linux => Some(Target::Riscv64),
            _ => None,
        }
    }
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(name: &str) -> Result<Target, Error> {
        let triple = Triple::from_str(&usual_spelling(name)).ok();
        triple
            .as_ref()
            .and_then(Target::from_triple)
            .ok_or_else(|| Refusal::UnknownTarget(name.to_owned()).at(Span::NONE))
    }
}

/// The name with the architecture as triples spell it.
fn usual_spelling(name: &str) -> String {
    let spelling = name.to_ascii_lowercase().replace("x86-64", "x86_64").replace("risc-v", "riscv");
    let (architecture, rest) = spelling.split_at(spelling.find('-').unwrap_or(spelling.len()));
    let architecture = match architecture {
        "amd64" | "x64" => "x86_64",
        "rv64" | "rv64gc" | "riscv" => "riscv64",
        other if Extensions::parse(&other.replacen("riscv64", "rv64", 1)).is_ok() => "riscv64",
        other => other,
    };
    format!("{architecture}{rest}")
}

/// The machine that `prev-opt` is to tune the program for.
impl From<Target> for prev_target::Machine {
    fn from(target: Target) -> Self {
        match target {
            Target::X86_64 => Self::X86_64,
            Target::Riscv64 => Self::Riscv64,
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
