//! Builds a benchmark with prevc or with a C compiler, and times it.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Instant;

use anyhow::{Result, ensure};
use clap::ValueEnum;

use super::{Bench, Benchmark, processor};
use crate::command::succeed;
use crate::packages;

/// How often each peer runs in a heat.
const HEAT_RUNS: u32 = 2;
const CROSS_GCC: &str = "riscv64-linux-gnu-gcc";
const CROSS_CLANG: &str = "--target=riscv64-linux-gnu";

/// A C compiler with its options.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Peer {
    #[value(name = "gcc-O0")]
    GccO0,
    #[value(name = "gcc-O2")]
    GccO2,
    #[value(name = "gcc-O3")]
    GccO3,
    #[value(name = "clang-O3")]
    ClangO3,
    #[value(name = "gcc-native")]
    GccNative,
    #[value(name = "clang-native")]
    ClangNative,
    #[value(skip)]
    Sanitizer,
    #[value(skip)]
    RiscvGcc,
    #[value(skip)]
    RiscvClang,
    #[value(skip)]
    RiscvGccWithBits,
    #[value(skip)]
    RiscvClangWithVectors,
}

impl Peer {
    /// Those that run in a heat.
    pub(super) const FASTEST: [Peer; 4] = [Peer::GccO3, Peer::GccNative, Peer::ClangO3, Peer::ClangNative];

    /// Its name in tables, and its command.
    fn describe(self) -> (&'static str, &'static str, &'static [&'static str]) {
        let clang = || packages::CLANG.found().unwrap_or("clang");
        match self {
            Peer::GccO0 => ("gcc -O0", "gcc", &["-O0"]),
            Peer::GccO2 => ("gcc -O2", "gcc", &["-O2"]),
            Peer::GccO3 => ("gcc -O3", "gcc", &["-O3"]),
            Peer::ClangO3 => ("clang -O3", clang(), &["-O3"]),
            Peer::GccNative => ("gcc -O3 -march=native", "gcc", &["-O3", "-march=native"]),
            Peer::ClangNative => ("clang -O3 -march=native", clang(), &["-O3", "-march=native"]),
            Peer::Sanitizer => ("ASan", "gcc", &["-O2", "-fsanitize=address"]),
            Peer::RiscvGcc => ("gcc", CROSS_GCC, &["-O3", "-static", "-march=rv64gc"]),
            Peer::RiscvClang => ("clang", clang(), &["-O3", "-static", CROSS_CLANG, "-march=rv64gc"]),
            // gcc 12 has no V.
            Peer::RiscvGccWithBits => ("gcc", CROSS_GCC, &["-O3", "-static", "-march=rv64gc_zba_zbb"]),
            Peer::RiscvClangWithVectors => {
                ("clang", clang(), &["-O3", "-static", CROSS_CLANG, "-march=rv64gcv_zba_zbb"])
            }
        }
    }

    pub(super) fn name(self) -> &'static str {
        self.describe().0
    }

    pub(super) fn is_clang(self) -> bool {
        matches!(self, Peer::ClangO3 | Peer::ClangNative)
    }
}

impl Bench<'_> {
    /// Builds the C twin, unless the same text was built in the same way before.
    pub(super) fn build_twin(&self, benchmark: &Benchmark, peer: Peer) -> Result<PathBuf> {
        let ((_, compiler, flags), twin) = (peer.describe(), benchmark.file("c"));
        let mut key = DefaultHasher::new();
        (succeed(Command::new(compiler).arg("--version"))?.stdout, flags, fs::read(&twin)?).hash(&mut key);
        // What `-march=native` built for one processor may not run on the next.
        processor::features().hash(&mut key);
        let program = self.scratch.join(format!("{}-{compiler}{}-{:016x}", benchmark.name, flags[0], key.finish()));
        if !program.exists() {
            succeed(Command::new(compiler).args(flags).arg(twin).arg("-o").arg(&program))?;
        }
        Ok(program)
    }

    /// Builds the PREV'22 program with these options.
    pub(super) fn build(&self, benchmark: &Benchmark, flags: &[&str]) -> Result<PathBuf> {
        let program = self.scratch.join(format!("{}{}", benchmark.name, flags.concat()));
        succeed(self.prevc(flags).arg(&benchmark.source).arg("-o").arg(&program))?;
        Ok(program)
    }

    pub(super) fn prevc(&self, flags: &[&str]) -> Command {
        let mut prevc = Command::new(&self.prevc);
        prevc.args(flags).args(&self.options.prevc_options);
        prevc
    }

    /// The best time of each program, in seconds.
    pub(super) fn race(&self, benchmark: &Benchmark, programs: &[impl AsRef<Path>]) -> Result<Vec<f64>> {
        best_times(self.options.runs, benchmark, programs)
    }

    /// The fastest peer and its build. The times of the heat are dropped: the least of many noisy times is too low.
    pub(super) fn heat(&self, benchmark: &Benchmark) -> Result<(Peer, PathBuf)> {
        let twins = Peer::FASTEST.iter().map(|&peer| self.build_twin(benchmark, peer)).collect::<Result<Vec<_>>>()?;
        let times = best_times(HEAT_RUNS.min(self.options.runs), benchmark, &twins)?;
        let entries = Peer::FASTEST.into_iter().zip(twins).zip(times);
        Ok(entries.min_by(|(_, a), (_, b)| a.total_cmp(b)).expect("a heat has entries").0)
    }
}

fn best_times(runs: u32, benchmark: &Benchmark, programs: &[impl AsRef<Path>]) -> Result<Vec<f64>> {
    best_of(runs, programs, |program| {
        // The twins are not written to free everything.
        let mut command = Command::new(program.as_ref());
        run_checked(command.env("ASAN_OPTIONS", "detect_leaks=0"), benchmark, "").map(drop)
    })
}

/// Does the job for each contender in turn, `runs` times over. Gives the best time of each, in seconds.
pub(super) fn best_of<T>(runs: u32, contenders: &[T], job: impl Fn(&T) -> Result<()>) -> Result<Vec<f64>> {
    let mut best = vec![f64::INFINITY; contenders.len()];
    for _ in 0..runs {
        for (contender, best) in contenders.iter().zip(&mut best) {
            let start = Instant::now();
            job(contender)?;
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    Ok(best)
}

/// Runs a command on `NAME.{size}in`, and checks its output against `NAME.{size}out`.
pub(super) fn run_checked(command: &mut Command, benchmark: &Benchmark, size: &str) -> Result<Output> {
    let output = succeed(command.stdin(File::open(benchmark.file(&format!("{size}in")))?))?;
    ensure!(output.stdout == fs::read(benchmark.file(&format!("{size}out")))?, "{command:?} gives the wrong output");
    Ok(output)
}
