//! The kinds of processor that code can be made for.

use std::fmt;
use std::str::FromStr;

use prev_source::Span;
use prev_target::{AVX2, AVX512, RVV, VectorUnit};

use super::error::{Error, Refusal};
use super::isa::Extensions;

/// The processors of a target that have certain instructions.
///
/// Parses from `x86-64`, `x86-64-v2`, `x86-64-v3` or `x86-64-v4`, from a RISC-V ISA string such as `rv64gcv_zba_zbb`,
/// and from `native` for this machine's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cpu(pub(crate) Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// A level of the psABI, from 1 to 4.
    X86_64(u8),
    Riscv64(Extensions),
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
        !self.vector_units().is_empty()
    }

    /// The unit that its kernels are planned for, if it has any.
    #[doc(hidden)]
    pub fn vector_units(self) -> &'static [&'static VectorUnit] {
        match self.0 {
            Kind::X86_64(3) => &[&AVX2],
            Kind::X86_64(4) => &[&AVX512],
            Kind::Riscv64(Extensions { v: true, .. }) => &[&RVV],
            Kind::X86_64(_) | Kind::Riscv64(_) => &[],
        }
    }

    /// Whether a minimum or a maximum takes it no branch.
    pub fn has_extrema(self) -> bool {
        !matches!(self.0, Kind::Riscv64(Extensions { zbb: false, .. }))
    }

    /// The processor that the architecture of a triple names, as in `riscv64gcv_zba-linux-gnu`, if it names more than its target.
    pub fn of_triple(triple: &str) -> Option<Cpu> {
        let architecture =
            triple.to_ascii_lowercase().replace("risc-v", "riscv").split('-').next()?.replacen("riscv64", "rv64", 1);
        let extensions = Extensions::parse(&architecture).ok().filter(|&it| it != Extensions::default())?;
        Some(Cpu(Kind::Riscv64(extensions)))
    }

    /// What QEMU's `-cpu` takes for such a processor.
    #[doc(hidden)]
    pub fn for_qemu(self) -> String {
        match self.0 {
            Kind::X86_64(_) => "max".into(),
            Kind::Riscv64(Extensions { v, .. }) => {
                format!("rv64,zba=true,zbb=true{}", if v { ",v=true,vlen=256,vext_spec=v1.0" } else { "" })
            }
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
            _ if spelling.starts_with("rv") => {
                let extensions = Extensions::parse(&name.to_ascii_lowercase());
                Some(Cpu(Kind::Riscv64(
                    extensions.map_err(|why| Refusal::BadIsa(name.to_owned(), why).at(Span::NONE))?,
                )))
            }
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
            Kind::Riscv64(extensions) => write!(out, "rv64gc{extensions}"),
        }
    }
}
