//! Estimates a RISC-V program's cycles, with the model in the QEMU plugin `cycles.c`.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::contender::{Peer, run_checked};
use super::{Bench, Benchmark};
use crate::command::succeed;
use crate::{packages, project};

pub(super) struct Counter {
    plugin: PathBuf,
}

impl Counter {
    /// Builds the plugin for the first version of the interface that the installed QEMU accepts.
    pub(super) fn new(bench: &Bench, sample: &Benchmark) -> Result<Counter> {
        packages::ensure(&packages::for_other_target("riscv64"))?;
        let program = bench.build_twin(sample, Peer::RiscvGcc)?;
        let counter = Counter { plugin: bench.scratch.join("cycles.so") };
        let try_version = |version: u32| {
            let mut cc = Command::new("cc");
            cc.args(["-O2", "-shared", "-fPIC", &format!("-DVERSION={version}"), "-o"]).arg(&counter.plugin);
            succeed(cc.arg(project::root().join("xtask/src/bench/cycles.c")))?;
            counter.count(sample, &program)
        };
        (2..8).fold(try_version(1), |tried, version| tried.or_else(|_| try_version(version)))?;
        Ok(counter)
    }

    /// The cycles on the benchmark's small input, start-up included.
    pub(super) fn count(&self, benchmark: &Benchmark, program: &Path) -> Result<f64> {
        let mut qemu = Command::new("qemu-riscv64");
        qemu.args(["-cpu", "rv64,v=true,vlen=256,vext_spec=v1.0"]);
        let output = run_checked(qemu.arg("-plugin").arg(&self.plugin).arg(program), benchmark, "small.")?;
        String::from_utf8_lossy(&output.stderr).trim().parse().context("the plugin printed no count")
    }
}
