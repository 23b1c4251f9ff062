//! `cargo xtask fuzz`: compiles generated programs, and compares each with the interpreter's run of its plain IR.
//!
//! For both targets and every level, the optimised IR is verified and interpreted, and the native code is run. Some
//! programs also get a random list of passes, and some have their IR printed and read again, and some run with
//! `--checks`. A seed decides it all.

mod dice;
mod ir;
mod judge;
mod native;
mod prev;
mod shrink;

use std::fs;
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::Parser;
use prevc::{Level, Target};

use crate::{packages, project};
use dice::{Dice, Record};
use judge::{Failure, Setting, Stage, judge};

/// How many programs share a link.
const BATCH: u64 = 100;
/// How long one program may take before the compiler counts as hung.
const PATIENCE: Duration = Duration::from_secs(120);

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
    jobs: Option<std::num::NonZeroUsize>,
    /// Generate only this language [default: IR for every fourth seed]
    #[arg(long)]
    language: Option<Language>,
    /// Stop after this many failures
    #[arg(long, default_value_t = 3)]
    failures: usize,
    /// Shrink each failure for at most this many seconds
    #[arg(long, default_value_t = 30)]
    shrink: u64,
    /// Where to put the shrunk programs [default: target/fuzz]
    #[arg(long)]
    folder: Option<PathBuf>,
    /// Leave out the target that needs a cross compiler and QEMU
    #[arg(long)]
    host_only: bool,
    /// Also compile one in this many PREV'22 programs with --checks, which costs a link of its own
    #[arg(long, value_name = "N", default_value = "20")]
    checks: std::num::NonZeroU32,
    /// Only print the programs
    #[arg(long)]
    print: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Language {
    Prev,
    Ir,
}

/// A generated program.
struct Case {
    seed: u64,
    language: Language,
    text: String,
    input: String,
    record: Record,
}

impl Case {
    fn new(seed: u64, language: Language, mut dice: Dice) -> Case {
        let (text, input) = if language == Language::Ir { ir::generate(&mut dice) } else { prev::generate(&mut dice) };
        Case { seed, language, text, input, record: dice.into_record() }
    }

    fn size(&self) -> usize {
        self.text.len() + self.input.len()
    }

    fn file_name(&self) -> String {
        format!("seed_{}.{}", self.seed, if self.language == Language::Ir { "pir" } else { "p22" })
    }

    /// The text under these comments and the one that gives a test its input.
    fn with_header(&self, comments: &str) -> String {
        let sign = if self.language == Language::Ir { ';' } else { '#' };
        let input = format!("stdin: {}", self.input);
        comments.lines().chain([&*input]).map(|line| format!("{sign} {line}\n")).collect::<String>() + &self.text
    }
}

impl Options {
    fn case(&self, seed: u64) -> Case {
        let language = self.language.unwrap_or(if seed % 4 == 3 { Language::Ir } else { Language::Prev });
        Case::new(seed, language, Dice::random(seed))
    }

    fn settings(&self, case: &Case) -> Vec<Setting> {
        let mut rng = fastrand::Rng::with_seed(!case.seed);
        let targets = Target::ALL.iter().filter(|&&target| !self.host_only || Target::host() == Some(target));
        let mut settings = Vec::new();
        for (&target, level) in
            targets.flat_map(|target| [Level::O0, Level::O1, Level::O2].map(|level| (target, level)))
        {
            let (is_position_independent, goes_through_text) = (rng.bool(), rng.u32(..8) == 0);
            settings.push(Setting {
                target,
                level,
                passes: None,
                is_position_independent,
                goes_through_text,
                checks: false,
            });
            if level == Level::O2 && rng.u32(..6) == 0 {
                let usual = settings[settings.len() - 1].clone();
                settings.push(Setting { passes: Some(shuffled(usual.pipeline(), &mut rng)), ..usual });
            }
        }
        if case.language == Language::Prev && rng.u32(..self.checks.get()) == 0 {
            settings.push(Setting { checks: true, ..settings[rng.usize(..settings.len())].clone() });
        }
        settings
    }
}

/// The passes with some left out and some moved, since `--passes` allows any order.
fn shuffled(mut passes: Vec<String>, rng: &mut fastrand::Rng) -> Vec<String> {
    passes.retain(|_| rng.u32(..4) != 0);
    for _ in 0..rng.u32(..12) {
        let (from, to) = (rng.usize(..passes.len()), rng.usize(..passes.len()));
        passes.swap(from, to);
    }
    passes
}

pub(crate) fn run(options: &Options) -> Result<()> {
    if options.print {
        (options.seed..options.seed + options.count)
            .for_each(|seed| println!("{}", options.case(seed).with_header("")));
        return Ok(());
    }
    packages::ensure(&crate::test::packages(options.host_only))?;
    judge::catch_panics();
    let start = Instant::now();
    let campaign = Campaign { options, next: options.seed.into(), done: 0.into(), failures: Mutex::default() };
    campaign.run()?;
    let mut failures = campaign.failures.into_inner().expect("no worker has panicked");
    println!("{} programs in {:.0?}: {} failed", campaign.done.into_inner(), start.elapsed(), failures.len());
    failures.sort_by_key(|(seed, _)| *seed);
    failures.truncate(options.failures);
    for (seed, failure) in &failures {
        on_this_thread(|| report(options, *seed, failure.clone()))?;
    }
    ensure!(failures.is_empty(), "the compiler failed on generated programs");
    Ok(())
}

struct Campaign<'a> {
    options: &'a Options,
    next: AtomicU64,
    done: AtomicU64,
    failures: Mutex<Vec<(u64, Failure)>>,
}

impl Campaign<'_> {
    /// Starts the workers and watches them until they are done.
    fn run(&self) -> Result<()> {
        let jobs = self.options.jobs.map_or_else(std::thread::available_parallelism, Ok)?.get();
        let batch = self.options.count.div_ceil(jobs as u64).clamp(1, BATCH);
        let current: Vec<Mutex<Option<(u64, Instant)>>> = (0..jobs).map(|_| Mutex::default()).collect();
        std::thread::scope(|scope| {
            let workers: Vec<_> = current
                .iter()
                .map(|current| scope.spawn(move || on_this_thread(|| self.work(batch, current))))
                .collect();
            while !workers.iter().all(|worker| worker.is_finished()) {
                std::thread::sleep(Duration::from_millis(50));
                let mut started = current.iter().filter_map(|current| *current.lock().expect("no worker has panicked"));
                if let Some((seed, _)) = started.find(|(_, since)| since.elapsed() > PATIENCE) {
                    eprintln!(
                        "seed {seed}: no answer in {PATIENCE:?}; `--print --seed {seed} --count 1` shows the program"
                    );
                    std::process::exit(1);
                }
            }
            workers.into_iter().try_for_each(|worker| worker.join().expect("no worker has panicked"))
        })
    }

    fn work(&self, batch: u64, current: &Mutex<Option<(u64, Instant)>>) -> Result<()> {
        let (options, end) = (self.options, self.options.seed + self.options.count);
        let set_current = |seed: Option<u64>| {
            *current.lock().expect("no worker has panicked") = seed.map(|seed| (seed, Instant::now()))
        };
        let failures = || self.failures.lock().expect("no worker has panicked");
        while failures().len() < options.failures {
            let first = self.next.fetch_add(batch, Ordering::Relaxed);
            let cases: Vec<Case> = (first..end.min(first + batch)).map(|seed| options.case(seed)).collect();
            if cases.is_empty() {
                break;
            }
            let trials: Vec<_> = cases.iter().map(|case| (case, options.settings(case))).collect();
            let verdicts =
                judge(&trials, Stage::NativeCode, |index| set_current(index.map(|index| cases[index].seed)))?;
            failures().extend(cases.iter().zip(verdicts).filter_map(|(case, verdict)| Some((case.seed, verdict?))));
            let before = self.done.fetch_add(cases.len() as u64, Ordering::Relaxed);
            if (before + cases.len() as u64) / 1000 > before / 1000 {
                eprintln!("{} of {} programs", before + cases.len() as u64, options.count);
            }
        }
        Ok(())
    }
}

/// Runs `task` with all of the compiler's parallel work on one thread, where its panics can be told apart.
fn on_this_thread(task: impl FnOnce() -> Result<()> + Send) -> Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(64 << 20).build()?.install(task)
}

/// Shrinks a failure, says what is at fault, and saves the program as a test with its right output.
fn report(options: &Options, seed: u64, failure: Failure) -> Result<()> {
    let (case, failure) = shrink::shrink_failure(options.case(seed), failure, Duration::from_secs(options.shrink))?;
    let passes = shrink::guilty_passes(&case, &failure)?;
    let culprit = match (failure.stage, passes.last()) {
        (Stage::FrontEnd, _) => "the front end or the generator is at fault".to_owned(),
        (Stage::Optimiser | Stage::OptimisedIr, None) => "the conversion of the IR is at fault".to_owned(),
        (Stage::Optimiser | Stage::OptimisedIr, Some(pass)) => format!("the pass `{pass}` is at fault"),
        (_, None) => "the back end is at fault, even without passes".to_owned(),
        (_, Some(pass)) => format!("the back end is at fault, from the pass `{pass}` on"),
    };
    let setting = if passes.is_empty() { failure.setting } else { Setting { passes: Some(passes), ..failure.setting } };
    let folder =
        options.folder.clone().map_or_else(|| project::target_folder().map(|target| target.join("fuzz")), Ok)?;
    let path = folder.join(case.file_name());
    fs::create_dir_all(&folder)?;
    let mut header = format!("Fails with {setting}\n");
    if failure.stage != Stage::FrontEnd
        && let Ok((_, expected)) = judge::reference(&case, &setting)
    {
        header += &format!("exit: {}\n", expected.status);
        fs::write(path.with_extension("out"), expected.standard_output())?;
    }
    fs::write(&path, case.with_header(&header))?;
    println!("\nseed {seed}: {culprit}\n{}\nprevc run {setting} {}", failure.detail, path.display());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn generated_programs_behave_alike_everywhere() {
        let host_only = std::env::var_os("PREVC_HOST_ONLY").map(|_| "--host-only");
        run(&Options::parse_from(["fuzz", "--count", "200"].into_iter().chain(host_only))).unwrap();
    }

    #[test]
    fn shrinking_leaves_little_but_the_cause() {
        let has_cause = |case: &Case| case.text.contains("del p");
        let options = Options::parse_from(["fuzz"]);
        let case = (0..).map(|seed| options.case(seed)).find(|case| has_cause(case) && case.size() > 3000).unwrap();
        let first_failing = |cases: &[Case]| Ok(cases.iter().position(has_cause));
        let small = shrink::shrink(case, 1, Duration::MAX, first_failing).unwrap();
        assert!(has_cause(&small) && small.size() < 500, "{}", small.text);
    }

    #[test]
    fn a_record_replays_to_the_same_program() {
        for case in (0..40).map(|seed| Options::parse_from(["fuzz"]).case(seed)) {
            let again = Case::new(case.seed, case.language, Dice::replay(case.record.clone()));
            assert_eq!((again.text, again.input), (case.text, case.input));
        }
    }
}
