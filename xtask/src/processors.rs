//! The processors that tests and the fuzzer run code for, and on.

use std::fmt;
use std::path::Path;
use std::process::Output;

use anyhow::Result;
use prevc::{Cpu, Target};

use crate::command::{file_with, with_timeout};

/// A RISC-V with all that prevc can use.
pub(crate) const RICH_RISCV: &str = "rv64gcv_zba_zbb";

/// Whether code for this level of x86-64 runs here, be it under QEMU.
pub(crate) fn host_has(level: &str) -> bool {
    let most = Cpu::host().map_or("x86-64-v3".into(), |host| host.to_string());
    most.as_str() >= level
}

/// The values of `QEMU_CPU` that code for this processor is run with. Lanes that are left undefined get spoiled.
pub(crate) fn emulated(target: Target, cpu: Option<Cpu>) -> Vec<String> {
    let with_vectors = |bits| format!("rv64,v=true,vlen={bits},vext_spec=v1.0,rvv_ta_all_1s=true,rvv_ma_all_1s=true");
    match (target, cpu) {
        (Target::X86_64, _) => vec!["max".into()],
        (_, None) => vec!["rv64,zba=false,zbb=false".into()],
        (_, Some(cpu)) if cpu.has_vectors() => [128, 1024].map(with_vectors).into(),
        _ => vec!["rv64,zba=true,zbb=true".into()],
    }
}

/// What runs an executable.
#[derive(Clone, PartialEq)]
pub(crate) enum Machine {
    Qemu { target: Target, cpu: String },
}

impl Machine {
    /// It has AVX2, and faults of its own that our code has to avoid.
    pub(crate) fn qemu_x86_64() -> Machine {
        Machine::Qemu { target: Target::X86_64, cpu: "max".into() }
    }

    /// After `seconds`, the status is 124.
    pub(crate) fn run(&self, executable: &Path, arguments: &[&str], input: &[u8], seconds: u32) -> Result<Output> {
        let Machine::Qemu { target, cpu } = self;
        let mut command = with_timeout(seconds, format!("qemu-{target}"));
        Ok(command.args(["-cpu", cpu]).arg(executable).args(arguments).stdin(file_with(input)?).output()?)
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Machine::Qemu { target, cpu } = self;
        write!(out, "qemu-{target} -cpu {cpu}")
    }
}
