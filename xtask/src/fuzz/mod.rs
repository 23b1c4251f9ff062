//! `cargo xtask fuzz`: compiles generated programs, and compares each with the interpreter's run of its plain IR, or
//! with its native code at `-O0` if that run would be long.
//!
//! For both targets and every level, the optimised IR is verified and interpreted, which also checks what the
//! optimiser believes about memory, and the native code is run. Some programs also get the passes in a random order,
//! twice over or only up to some point, some have their IR printed, read and optimised again, some run with `--checks`,
//! and some under an emulator of x86-64. A seed decides it all.

mod behaviour;
mod campaign;
mod helpers;
mod judge;
mod native;
mod panics;
mod report;
mod setting;
mod shrink;

use std::num::{NonZeroU32, NonZeroUsize};
use std::ops::Range;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, ensure};
use clap::Parser;

use crate::packages;
use crate::stress::{Case, Language};

const MIX: &[Language] = {
    use Language::*;
    &[Prev, Loops, Ir, Nests, Prev, Idioms, Calls, Prev, Loops, Records]
};

#[derive(Parser)]
pub(crate) struct Options {
    /// The first seed
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many programs to try, each with the next seed
    #[arg(long, default_value_t = 1000)]
    count: u64,
    /// How many threads to use [default: one for each processor]
    #[arg(short, long)]
    jobs: Option<NonZeroUsize>,
    /// Generate only these kinds of program, by turns [default: all but `fair`]
    #[arg(long, value_delimiter = ',')]
    language: Vec<Language>,
    /// Stop after this many failures
    #[arg(long, default_value_t = 3)]
    failures: usize,
    /// Shrink each failure for at most this many seconds
    #[arg(long, default_value_t = 30)]
    shrink: u64,
    /// Where to put the shrunk programs [default: target/fuzz]
    #[arg(long)]
    folder: Option<PathBuf>,
    /// Leave out all that needs a cross compiler or an emulator
    #[arg(long)]
    host_only: bool,
    /// Run each program's AVX2 code under QEMU and its AVX-512 code under Bochs, not just now and then
    #[arg(long, conflicts_with = "host_only")]
    emulate: bool,
    /// Also compile one in this many PREV'22 programs with --checks, which costs a link of its own
    #[arg(long, value_name = "N", default_value = "20")]
    checks: NonZeroU32,
    /// Make only one in this many of a program's builds, beside one at -O2 for each target; idioms keep all their vectors
    #[arg(long, value_name = "N", default_value = "1")]
    sample: NonZeroU32,
    /// Only print the programs
    #[arg(long)]
    print: bool,
}

impl Options {
    fn seeds(&self) -> Range<u64> {
        self.seed..self.seed + self.count
    }

    fn case(&self, seed: u64) -> Case {
        let languages = if self.language.is_empty() { MIX } else { &self.language };
        Case::new(seed, languages[seed as usize % languages.len()])
    }
}

pub(crate) fn run(options: &Options) -> Result<()> {
    if options.print {
        options.seeds().for_each(|seed| println!("{}", options.case(seed).with_header("")));
        return Ok(());
    }
    packages::ensure(&packages::for_tests(options.host_only))?;
    panics::install_hook();
    let start = Instant::now();
    let (tried, failures) = campaign::run(options)?;
    println!("{tried} programs in {:.0?}: {} failed", start.elapsed(), failures.len());
    for (seed, failure) in failures.iter().take(options.failures) {
        panics::on_one_thread(|| report::report(options, *seed, failure.clone()))?;
    }
    ensure!(failures.is_empty(), "the compiler failed on generated programs");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn generated_programs_behave_alike_everywhere() {
        let host_only = std::env::var_os("PREVC_HOST_ONLY").map(|_| "--host-only");
        run(&Options::parse_from(["fuzz", "--count", "100"].into_iter().chain(host_only))).unwrap();
    }

    #[test]
    fn free_form_programs_do_nothing_that_the_interpreter_or_the_checks_object_to() {
        let options = Options::parse_from(["fuzz", "--language", "loops,nests,calls,records"]);
        let brief: Vec<Case> = (0..160).map(|seed| options.case(seed)).filter(|case| case.is_brief).collect();
        assert!(options.language.iter().all(|&language| brief.iter().any(|case| case.language == language)));
        let plain = setting::Setting::reference();
        let trials: Vec<_> = brief
            .iter()
            .map(|case| (case, vec![setting::Setting { checks: case.passes_checks(), ..plain.clone() }]))
            .collect();
        for (case, verdict) in brief.iter().zip(judge::judge(&trials, judge::Stage::NativeCode, |_| {}).unwrap()) {
            assert_eq!(verdict.map(|failure| failure.detail), None, "seed {}", case.seed);
        }
    }

    #[test]
    fn a_sample_keeps_every_target_and_the_vectors_of_loops() {
        let (options, mut count) =
            (Options::parse_from(["fuzz", "--sample", "1000", "--language", "prev,idioms,loops,ir"]), 0);
        for case in (0..40).map(|seed| options.case(seed)) {
            let mut builds = setting::settings_for(&case, &options);
            count += builds.len();
            builds.retain(|it| it.level == prevc::Level::O2 && it.passes.is_none() && it.is_native);
            assert!(prevc::Target::ALL.iter().all(|&target| builds.iter().any(|it| it.target == target)));
            let has = |name: &str| builds.iter().any(|it| it.cpu == name.parse().ok());
            assert!(case.language != Language::Idioms || has("x86-64") && has(crate::processors::RICH_RISCV));
        }
        assert!(count < 4 * 40, "{count}");
    }

    #[test]
    fn shrinking_leaves_little_but_the_cause() {
        let has_cause = |case: &Case| case.text.contains("del p");
        let options = Options::parse_from(["fuzz", "--language", "prev"]);
        let case = (0..).map(|seed| options.case(seed)).find(|case| has_cause(case) && case.size() > 3000).unwrap();
        let first_failing = |cases: &[Case]| anyhow::Ok(cases.iter().position(has_cause));
        let small = prev_testgen::shrink::shrink(case, 1, || true, first_failing).unwrap();
        assert!(has_cause(&small) && small.size() < 500, "{}", small.text);
    }

    #[test]
    fn a_program_without_casts_has_plain_addresses() {
        let options = Options::parse_from(["fuzz", "--host-only", "--language", "prev,idioms,prev,ir"]);
        let cases: Vec<Case> = (0..100)
            .map(|seed| options.case(seed))
            .filter(|case| !case.has_casts && case.language != Language::Ir)
            .collect();
        assert!(cases.iter().filter(|case| !case.calls_c()).count() >= 35);
        for case in cases {
            let program = judge::lower_case(&case, &setting::settings_for(&case, &options)[0]).unwrap();
            assert!(program.to_text().unwrap().contains("(PlainAddresses)"), "{}", case.text);
        }
    }
}
