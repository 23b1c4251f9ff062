//! `cargo xtask test`: the unit tests, then every program on both targets and in the interpreter.

mod case;
mod docs;

use std::io::{BufRead, BufReader};
use std::process::{self, Stdio};
use std::sync::Arc;

use anyhow::Result;
use libtest_mimic::{Arguments, Trial};
use regex_lite::Regex;

use crate::project::{self, HOST, Profile, TARGETS};
use crate::{packages, processors};
use case::Case;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Run only the tests whose name contains this, such as `division`, `tests/ir` or `riscv64 -O2`
    filter: Option<String>,
    /// Leave out the target that needs a cross compiler and QEMU
    #[arg(long)]
    host_only: bool,
    /// Leave out the unit tests
    #[arg(long)]
    programs_only: bool,
    /// Also run each program at -O1, and at -O0 under QEMU
    #[arg(long)]
    all_levels: bool,
    /// Name each program as it runs
    #[arg(short, long)]
    verbose: bool,
}

#[derive(Default)]
struct Tally {
    passed: u64,
    failed: u64,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    packages::ensure(&packages::for_tests(options.host_only))?;
    let mut tally = Tally::default();
    if !options.programs_only {
        run_unit_tests(options, &mut tally)?;
    }
    run_programs(options, &mut tally)?;
    if options.host_only {
        println!("Programs ran only for {HOST}, as --host-only asks.");
    }
    for (level, vectors) in [("x86-64-v3", "AVX2"), ("x86-64-v4", "AVX-512")] {
        if !processors::host_has(level) {
            println!("Skipped running {vectors} code, which this processor lacks.");
        }
    }
    println!("{} passed, {} failed", tally.passed, tally.failed);
    if tally.failed > 0 || tally.passed == 0 {
        process::exit(1);
    }
    Ok(())
}

fn run_unit_tests(options: &Options, tally: &mut Tally) -> Result<()> {
    let mut cargo = project::cargo();
    cargo.args(["test", "--workspace", "--no-fail-fast", "--", "--format=terse"]).args(&options.filter);
    if options.host_only {
        cargo.env("PREVC_HOST_ONLY", "1");
    }
    let mut cargo = cargo.stdout(Stdio::piped()).spawn()?;
    let summary = Regex::new(r"^test result: .* (\d+) passed; (\d+) failed")?;
    for line in BufReader::new(cargo.stdout.take().expect("it is piped")).split(b'\n') {
        let line = String::from_utf8_lossy(&line?).into_owned();
        if let Some(counts) = summary.captures(&line) {
            tally.passed += counts[1].parse::<u64>()?;
            tally.failed += counts[2].parse::<u64>()?;
        }
        if !line.is_empty() {
            println!("{line}");
        }
    }
    // Tests that do not build, or that crash, print no count.
    if !cargo.wait()?.success() {
        tally.failed = tally.failed.max(1);
    }
    Ok(())
}

fn run_programs(options: &Options, tally: &mut Tally) -> Result<()> {
    let prevc = project::build_prevc(Profile::Dev)?;
    let scratch = tempfile::tempdir()?;
    let mut cases = Case::load_all(&project::root().join("tests"))?;
    cases.extend(Case::load_all(&project::root().join("examples"))?);
    cases.extend(docs::cases(scratch.path())?);

    let targets: Vec<&str> = TARGETS.into_iter().filter(|&target| target == HOST || !options.host_only).collect();
    let mut trials = Vec::new();
    for case in cases.into_iter().map(Arc::new) {
        for call in case.calls(&targets, options.all_levels) {
            let (name, case, prevc) = (format!("{} {}", case.name, call.join(" ")), case.clone(), prevc.clone());
            trials.push(Trial::test(name, move || Ok(case.run(&prevc, &call)?)));
        }
    }
    let arguments = Arguments { filter: options.filter.clone(), quiet: !options.verbose, ..Arguments::default() };
    let conclusion = libtest_mimic::run(&arguments, trials);
    tally.passed += conclusion.num_passed;
    tally.failed += conclusion.num_failed;
    Ok(())
}
