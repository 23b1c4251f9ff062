//! The processors that tests and the fuzzer run code for, and on.

use std::fmt;
use std::io::{Read, Seek};
use std::path::Path;
use std::process::Output;

use anyhow::Result;
use prevc::{Cpu, Target};

use crate::bochs;
use crate::command::{file_with, with_timeout};

/// A RISC-V with all that prevc can use.
pub(crate) const RICH_RISCV: &str = "rv64gcv_zba_zbb";
pub(crate) const AVX2: &str = "x86-64-v3";
pub(crate) const AVX512: &str = "x86-64-v4";

/// Whether `prevc run` can run code for this level of x86-64, be it under QEMU.
pub(crate) fn host_has(level: &str) -> bool {
    let most = Cpu::host().map_or(AVX2.into(), |host| host.to_string());
    most.as_str() >= level
}

/// What runs an executable.
#[derive(Clone, PartialEq)]
pub(crate) enum Machine {
    Host,
    Qemu {
        target: Target,
        cpu: String,
    },
    /// An x86-64 with AVX-512. It takes only static executables.
    Bochs,
}

impl Machine {
    /// The host, or else QEMU as each processor that tells something new. Lanes that are left undefined get spoiled.
    pub(crate) fn usual(target: Target, cpu: Option<Cpu>) -> Vec<Machine> {
        let with_vectors =
            |bits| format!("rv64,v=true,vlen={bits},vext_spec=v1.0,rvv_ta_all_1s=true,rvv_ma_all_1s=true");
        let cpus = match (target, cpu) {
            _ if Target::host() == Some(target) => return vec![Machine::Host],
            (Target::X86_64, _) => return vec![Machine::qemu_x86_64()],
            (_, None) => vec!["rv64,zba=false,zbb=false".into()],
            (_, Some(cpu)) if cpu.has_vectors() => [128, 1024].map(with_vectors).into(),
            _ => vec!["rv64,zba=true,zbb=true".into()],
        };
        cpus.into_iter().map(|cpu| Machine::Qemu { target, cpu }).collect()
    }

    /// It has AVX2, and faults of its own that our code has to avoid.
    pub(crate) fn qemu_x86_64() -> Machine {
        Machine::Qemu { target: Target::X86_64, cpu: "max".into() }
    }

    /// The emulator for a level of x86-64.
    pub(crate) fn emulating(level: &str) -> Machine {
        if level == AVX512 { Machine::Bochs } else { Machine::qemu_x86_64() }
    }

    /// After `seconds`, the status is 124.
    pub(crate) fn run(&self, executable: &Path, arguments: &[&str], input: &[u8], seconds: u32) -> Result<Output> {
        let mut command = match self {
            Machine::Bochs => return bochs::run(executable, arguments, input, seconds),
            Machine::Host => with_timeout(seconds, executable),
            Machine::Qemu { target, cpu } => {
                let mut qemu = with_timeout(seconds, format!("qemu-{target}"));
                qemu.args(["-cpu", cpu]).arg(executable);
                qemu
            }
        };
        // The fuzzer's harness needs a file to write to.
        let mut stdout = tempfile::tempfile()?;
        let mut output = command.args(arguments).stdin(file_with(input)?).stdout(stdout.try_clone()?).output()?;
        stdout.rewind()?;
        stdout.read_to_end(&mut output.stdout)?;
        Ok(output)
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Machine::Host => write!(out, "the host"),
            Machine::Qemu { target, cpu } => write!(out, "qemu-{target} -cpu {cpu}"),
            Machine::Bochs => write!(out, "bochs"),
        }
    }
}
