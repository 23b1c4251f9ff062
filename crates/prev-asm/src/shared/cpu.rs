//! The kinds of processor that code can be made for.

use std::fmt;
use std::str::FromStr;

use prev_source::Span;

use super::error::{Error, Refusal};

/// The processors of a target that have certain instructions.
///
/// Parses from `x86-64`, `x86-64-v2`, `x86-64-v3` or `x86-64-v4`, and from `native` for this machine's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cpu(pub(crate) Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// A level of the psABI, from 1 to 4.
    X86_64(u8),
}

impl Cpu {
    /// The processor that this program runs on, if it is of a target.
    pub fn host() -> Option<Cpu> {
        #[cfg(target_arch = "x86_64")]
        {
            macro_rules! has {
                ($($feature:tt)*) => { $(std::is_x86_feature_detected!($feature))&&* };
            }
            let levels = [
                has!("sse3" "ssse3" "sse4.1" "sse4.2" "popcnt" "cmpxchg16b"),
                has!("avx" "avx2" "bmi1" "bmi2" "f16c" "fma" "movbe"),
                has!("avx512f" "avx512bw" "avx512cd" "avx512dq" "avx512vl"),
            ];
            Some(Cpu(Kind::X86_64(1 + levels.into_iter().take_while(|&has| has).count() as u8)))
        }
        #[cfg(not(target_arch = "x86_64"))]
        None
    }

    /// Whether it has vectors that loops can be widened for.
    pub fn has_vectors(self) -> bool {
        match self.0 {
            Kind::X86_64(level) => level >= 3,
        }
    }
}

impl FromStr for Cpu {
    type Err = Error;

    fn from_str(name: &str) -> Result<Cpu, Error> {
        let spelling = name.to_ascii_lowercase().replace('_', "-");
        let mut levels = (1..=4).map(|level| Cpu(Kind::X86_64(level)));
        let found = match &*spelling {
            "native" => Cpu::host(),
            _ => levels.find(|cpu| cpu.to_string() == spelling),
        };
        found.ok_or_else(|| Refusal::UnknownCpu(name.to_owned()).at(Span::NONE))
    }
}

impl fmt::Display for Cpu {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Kind::X86_64(1) => out.write_str("x86-64"),
            Kind::X86_64(level) => write!(out, "x86-64-v{level}"),
        }
    }
}
