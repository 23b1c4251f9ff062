//! What a listing calls the registers.

use super::{Target, riscv, x86};

impl Target {
    /// In the order of their numbers.
    pub(crate) fn register_names(self) -> Vec<&'static str> {
        match self {
            Target::X86_64 => x86::NAMES.iter().map(|sizes| sizes[0].trim_start_matches('%')).collect(),
            Target::Riscv64 => riscv::NAMES.into(),
        }
    }
}
