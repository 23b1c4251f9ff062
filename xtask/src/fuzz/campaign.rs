//! Judges a range of seeds on several threads, and ends the process if the compiler hangs on one.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};
use std::{process, thread};

use anyhow::Result;

use super::Options;
use super::judge::{Failure, Stage, judge};
use super::panics::on_one_thread;
use super::setting::settings_for;
use crate::stress::Case;

/// How many programs share a link.
const BATCH: u64 = 25;
/// How long one program may take before the compiler counts as hung.
const PATIENCE: Duration = Duration::from_secs(120);

const NO_PANIC: &str = "no worker has panicked";

/// How many programs were tried, and the failures with their seeds, in order.
pub(super) fn run(options: &Options) -> Result<(u64, Vec<(u64, Failure)>)> {
    let jobs = options.jobs.map_or_else(thread::available_parallelism, Ok)?.get();
    let batch = options.count.div_ceil(jobs as u64).clamp(1, BATCH);
    let campaign = Campaign { options, batch, next: options.seed.into(), done: 0.into(), failures: Mutex::default() };
    let activities: Vec<Activity> = (0..jobs).map(|_| Activity::default()).collect();
    thread::scope(|scope| {
        let workers: Vec<_> =
            activities.iter().map(|activity| scope.spawn(|| on_one_thread(|| campaign.work(activity)))).collect();
        while !workers.iter().all(|worker| worker.is_finished()) {
            thread::sleep(Duration::from_millis(50));
            activities.iter().for_each(exit_if_hung);
        }
        workers.into_iter().try_for_each(|worker| worker.join().expect(NO_PANIC))
    })?;
    let mut failures = campaign.failures.into_inner().expect(NO_PANIC);
    failures.sort_by_key(|(seed, _)| *seed);
    Ok((campaign.done.into_inner(), failures))
}

/// What the workers share.
struct Campaign<'a> {
    options: &'a Options,
    /// How many seeds a worker takes at a time.
    batch: u64,
    next: AtomicU64,
    done: AtomicU64,
    failures: Mutex<Vec<(u64, Failure)>>,
}

/// The seed that a worker is compiling, if any, and since when.
type Activity = Mutex<Option<(u64, Instant)>>;

impl Campaign<'_> {
    fn work(&self, activity: &Activity) -> Result<()> {
        let (options, end) = (self.options, self.options.seeds().end);
        while lock(&self.failures).len() < options.failures {
            let first = self.next.fetch_add(self.batch, Ordering::Relaxed);
            let cases: Vec<Case> = (first..end.min(first + self.batch)).map(|seed| options.case(seed)).collect();
            if cases.is_empty() {
                break;
            }
            let trials: Vec<_> = cases.iter().map(|case| (case, settings_for(case, options))).collect();
            let begin = |index: Option<usize>| *lock(activity) = index.map(|index| (cases[index].seed, Instant::now()));
            let verdicts = judge(&trials, Stage::NativeCode, begin)?;
            lock(&self.failures)
                .extend(cases.iter().zip(verdicts).filter_map(|(case, verdict)| Some((case.seed, verdict?))));
            self.count(cases.len() as u64);
        }
        Ok(())
    }

    /// Counts programs as done, and says so at every thousand.
    fn count(&self, programs: u64) {
        let before = self.done.fetch_add(programs, Ordering::Relaxed);
        if (before + programs) / 1000 > before / 1000 {
            eprintln!("{} of {} programs", before + programs, self.options.count);
        }
    }
}

/// A thread cannot be stopped from outside, so only the end of the process gets rid of one that hangs.
fn exit_if_hung(activity: &Activity) {
    if let Some((seed, since)) = *lock(activity)
        && since.elapsed() > PATIENCE
    {
        eprintln!("seed {seed}: no answer in {PATIENCE:?}; `--print --seed {seed} --count 1` shows the program");
        process::exit(1);
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect(NO_PANIC)
}
