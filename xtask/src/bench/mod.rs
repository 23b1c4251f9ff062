//! `cargo xtask bench`: measures the generated code and the compiler beside C compilers.
//!
//! Every run's output is checked. Contenders take turns and the best time of each counts, so that a slow moment
//! of the machine does not fall on one of them alone.

mod big_program;
mod compile_time;
mod contender;
mod cycles;
mod generated_code;
mod harm;
mod processor;
mod shapes;
mod table;

use std::fs;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::project::{self, Profile};
use contender::Peer;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cargo xtask bench --only time --peers gcc-O2 --runs 3 fib sieve
  cargo xtask bench --only riscv -- --skip-passes inline
  cargo xtask bench --only passes
  cargo xtask bench --only harm --folder everyday --prevc target/debug/prevc")]
pub(crate) struct Options {
    /// Measure only the benchmarks and shapes whose name contains one of these
    filters: Vec<String>,
    /// What to measure
    #[arg(
        long,
        value_delimiter = ',',
        value_name = "PARTS",
        default_value = "time,riscv,riscv-vectors,compile,shapes"
    )]
    only: Vec<Part>,
    /// The C compilers to run beside prevc [default: for each program, the fastest of gcc and clang at -O3, with and
    /// without -march=native]
    #[arg(long, value_delimiter = ',')]
    peers: Vec<Peer>,
    /// How many runs to take the best of
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The passes for `--only passes` [default: all] and `--only harm` [default: vectorise, interchange, narrow]
    #[arg(long, value_delimiter = ',')]
    passes: Vec<String>,
    /// The size of the large program for `--only compile`
    #[arg(long, default_value_t = 100_000)]
    lines: usize,
    /// Measure this prevc instead of building one
    #[arg(long, value_name = "PATH")]
    prevc: Option<PathBuf>,
    /// Take the benchmarks only from this set of examples/bench, such as `arrays`, or from the folder at this path
    #[arg(long, value_name = "SET|PATH")]
    folder: Option<PathBuf>,
    /// More options for prevc
    #[arg(last = true)]
    prevc_options: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    /// Run time on the host
    Time,
    /// Modelled cycles on RV64GC, on the small inputs
    Riscv,
    /// The same with V, Zba and Zbb
    RiscvVectors,
    /// Time and memory from source to assembly, on a large program
    Compile,
    /// Compile time of programs that are stretched one way, and what -O2 costs over -O0
    Shapes,
    /// What each pass is worth, by switching it off
    Passes,
    /// Which programs a pass makes slower on the host
    Harm,
    /// The cost of --checks, beside AddressSanitizer
    Checks,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let prevc = options.prevc.clone().map_or_else(|| project::build_prevc(Profile::Release), Ok)?;
    let bench = Bench { options, prevc, scratch: project::target_folder()?.join("bench") };
    fs::create_dir_all(&bench.scratch)?;
    options.only.iter().try_for_each(|part| match part {
        Part::Time => generated_code::run_time(&bench),
        Part::Riscv => generated_code::riscv_cycles(&bench, false),
        Part::RiscvVectors => generated_code::riscv_cycles(&bench, true),
        Part::Compile => compile_time::large_program(&bench),
        Part::Shapes => compile_time::shapes(&bench),
        Part::Passes => generated_code::worth_of_passes(&bench),
        Part::Harm => harm::of_passes(&bench),
        Part::Checks => generated_code::cost_of_checks(&bench),
    })
}

/// Has a folder for each set of benchmarks.
fn all_sets() -> PathBuf {
    project::root().join("examples/bench")
}

/// What all parts need.
struct Bench<'a> {
    options: &'a Options,
    prevc: PathBuf,
    /// Kept between runs, with the peers' builds in it.
    scratch: PathBuf,
}

/// `NAME.p22`, its twin `NAME.c`, and their inputs and outputs.
struct Benchmark {
    name: String,
    source: PathBuf,
}

impl Benchmark {
    fn file(&self, ending: &str) -> PathBuf {
        self.source.with_extension(ending)
    }
}

impl Bench<'_> {
    fn selects(&self, name: &str) -> bool {
        self.options.filters.is_empty() || self.options.filters.iter().any(|filter| name.contains(filter))
    }

    fn folder(&self) -> PathBuf {
        match &self.options.folder {
            None => all_sets(),
            Some(name) if name.file_name().is_some() && all_sets().join(name).is_dir() => all_sets().join(name),
            Some(path) => path.clone(),
        }
    }

    fn benchmarks(&self) -> Result<Vec<Benchmark>> {
        let folder = self.folder();
        let mut benchmarks = Vec::new();
        for source in project::files_under(&folder, &["p22"])? {
            let name = source.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            if self.selects(&name) {
                benchmarks.push(Benchmark { name, source });
            }
        }
        ensure!(!benchmarks.is_empty(), "no benchmark in {} has such a name", folder.display());
        Ok(benchmarks)
    }
}
