//! `cargo xtask test`: the unit tests, and beside them every program on both targets and in the interpreter.

mod case;
mod docs;

use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{process, thread};

use anyhow::{Result, ensure};
use libtest_mimic::{Arguments, Trial};
use regex_lite::Regex;

use crate::project::{self, HOST, Profile};
use crate::{packages, processors};
use case::Case;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Run only the tests whose name contains this, such as `division`, `tests/ir` or `riscv64 -O2`
    filter: Option<String>,
    /// Leave out all that needs a cross compiler or an emulator
    #[arg(long)]
    host_only: bool,
    /// Run AVX2 code under QEMU and AVX-512 code under Bochs, even if this processor has them
    #[arg(long, conflicts_with = "host_only")]
    emulate: bool,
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
    // Installing and the unit tests both leave a processor idle much of the time, so other work runs beside them.
    let (installed, built) =
        rayon::join(|| packages::ensure(&packages::for_tests(options.host_only)), || build(options));
    let prevc = installed.and(built)?;
    let (units, programs) = thread::scope(|scope| {
        let units = (!options.programs_only).then(|| scope.spawn(|| run_unit_tests(options)));
        let programs = run_programs(options, &prevc);
        (units.map(|units| units.join().expect("it only starts cargo")).transpose(), programs)
    });
    let (report, mut tally) = units?.unwrap_or_default();
    print!("{report}");
    let programs = programs?;
    (tally.passed, tally.failed) = (tally.passed + programs.passed, tally.failed + programs.failed);
    if options.host_only {
        println!("Programs ran only for {HOST}, as --host-only asks.");
    }
    for (level, vectors) in [(processors::AVX2, "AVX2"), (processors::AVX512, "AVX-512")] {
        if options.host_only && !processors::host_has(level) {
            println!("Skipped running {vectors} code, which this processor lacks.");
        }
    }
    println!("{} passed, {} failed", tally.passed, tally.failed);
    if tally.failed > 0 || tally.passed == 0 {
        process::exit(1);
    }
    Ok(())
}

/// Gives the command.
fn build(options: &Options) -> Result<PathBuf> {
    if !options.programs_only {
        let status = project::cargo().args(["test", "--quiet", "--workspace", "--no-run"]).status()?;
        ensure!(status.success(), "the tests do not build");
    }
    project::build_prevc(Profile::Dev)
}

/// Gives what they printed.
fn run_unit_tests(options: &Options) -> Result<(String, Tally)> {
    let (mut cargo, mut output) = (project::cargo(), tempfile::tempfile()?);
    cargo.args(["test", "--workspace", "--no-fail-fast", "--", "--format=terse"]).args(&options.filter);
    if options.host_only {
        cargo.env("PREVC_HOST_ONLY", "1");
    }
    let status = cargo.stdout(output.try_clone()?).stderr(output.try_clone()?).status()?;
    let (mut printed, mut report, mut tally) = (Vec::new(), String::new(), Tally::default());
    output.rewind()?;
    output.read_to_end(&mut printed)?;
    let summary = Regex::new(r"^test result: .* (\d+) passed; (\d+) failed")?;
    for line in String::from_utf8_lossy(&printed).lines().filter(|line| !line.is_empty()) {
        if let Some(counts) = summary.captures(line) {
            tally.passed += counts[1].parse::<u64>()?;
            tally.failed += counts[2].parse::<u64>()?;
        }
        report.extend([line, "\n"]);
    }
    // Tests that crash print no count.
    tally.failed = tally.failed.max(u64::from(!status.success()));
    Ok((report, tally))
}

fn run_programs(options: &Options, prevc: &Path) -> Result<Tally> {
    let scratch = tempfile::tempdir()?;
    let mut cases = Case::load_all(&project::root().join("tests"))?;
    cases.extend(Case::load_all(&project::root().join("examples"))?);
    cases.extend(docs::cases(scratch.path())?);

    let mut trials = Vec::new();
    for case in cases.into_iter().map(Arc::new) {
        for call in case.calls(options) {
            let (name, case, prevc) = (format!("{} {call}", case.name), case.clone(), prevc.to_owned());
            trials.push(Trial::test(name, move || Ok(case.run(&prevc, &call)?)));
        }
    }
    let arguments = Arguments { filter: options.filter.clone(), quiet: !options.verbose, ..Arguments::default() };
    let conclusion = libtest_mimic::run(&arguments, trials);
    Ok(Tally { passed: conclusion.num_passed, failed: conclusion.num_failed })
}
