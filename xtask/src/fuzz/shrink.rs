//! Makes a failing program as small as it can, and finds the first pass after which it fails.

use std::time::{Duration, Instant};

use anyhow::Result;

use super::Case;
use super::dice::{Dice, Record};
use super::judge::{Failure, Setting, Stage, judge};

/// How many candidates share one link, where a failure shows only in native code.
const NATIVE_CANDIDATES: usize = 24;

/// Tries each change of the record in turn, and keeps those that fail at the same stage, until none does.
pub(super) fn shrink(mut case: Case, mut failure: Failure, patience: Duration) -> Result<(Case, Failure)> {
    let start = Instant::now();
    let width = if matches!(failure.stage, Stage::BackEnd | Stage::NativeCode) { NATIVE_CANDIDATES } else { 1 };
    let mut has_shrunk = true;
    while std::mem::take(&mut has_shrunk) {
        // Whole parts first, since that leaves far fewer choices to try.
        for changes in [without_parts, with_inner_parts, with_simpler_choices] {
            let mut tried = 0;
            while start.elapsed() < patience {
                let mut candidates = Vec::new();
                for (index, change) in changes(&case.record).into_iter().enumerate().skip(tried) {
                    let candidate = Case::new(case.seed, case.language, Dice::replay(change.apply(&case.record)));
                    if candidate.size() < case.size() {
                        candidates.push((index, candidate));
                    }
                    if candidates.len() == width {
                        break;
                    }
                }
                let Some(&(last, _)) = candidates.last() else { break };
                let trials: Vec<_> = candidates.iter().map(|(_, case)| (case, vec![failure.setting.clone()])).collect();
                let verdicts = judge(&trials, failure.stage, |_| {})?;
                let mut failing =
                    candidates.into_iter().zip(verdicts).filter_map(|(candidate, verdict)| Some((candidate, verdict?)));
                tried = last + 1;
                if let Some(((index, smaller), same)) = failing.find(|(_, found)| found.stage == failure.stage) {
                    (case, failure, tried, has_shrunk) = (smaller, same, index, true);
                }
            }
        }
    }
    Ok((case, failure))
}

/// The passes up to the first after which the case fails; none if it fails without any.
pub(super) fn guilty_passes(case: &Case, failure: &Failure) -> Result<Vec<String>> {
    let pipeline = failure.setting.pipeline();
    let prefix =
        |length| (case, vec![Setting { passes: Some(pipeline[..length].to_vec()), ..failure.setting.clone() }]);
    let verdicts = judge(&(0..=pipeline.len()).map(prefix).collect::<Vec<_>>(), failure.stage, |_| {})?;
    Ok(pipeline[..verdicts.iter().position(Option::is_some).unwrap_or(0)].to_vec())
}

/// An edit of the part that a path of indices leads to.
struct Change<'a> {
    path: Vec<usize>,
    edit: Edit<'a>,
}

enum Edit<'a> {
    Clear,
    ReplaceBy(&'a Record),
    Choose { index: usize, choice: u64 },
}

impl Change<'_> {
    fn apply(&self, record: &Record) -> Record {
        let mut record = record.clone();
        let part = self.path.iter().fold(&mut record, |part, &index| &mut part.parts[index]);
        match self.edit {
            Edit::Clear => *part = Record::default(),
            Edit::ReplaceBy(inner) => *part = inner.clone(),
            Edit::Choose { index, choice } => part.choices[index] = choice,
        }
        record
    }
}

/// Every part with its path, each before those within it.
fn parts(record: &Record) -> Vec<(Vec<usize>, &Record)> {
    let (mut found, mut unvisited) = (Vec::new(), vec![(Vec::new(), record)]);
    while let Some((path, part)) = unvisited.pop() {
        // The later parts first: dropping those disturbs nothing before them.
        unvisited.extend(part.parts.iter().enumerate().map(|(index, inner)| ([&path[..], &[index]].concat(), inner)));
        found.push((path, part));
    }
    found
}

fn changes<'a>(record: &'a Record, edits: impl Fn(&'a Record) -> Vec<Edit<'a>>) -> Vec<Change<'a>> {
    let of_part =
        |(path, part): (Vec<usize>, _)| edits(part).into_iter().map(move |edit| Change { path: path.clone(), edit });
    parts(record).into_iter().flat_map(of_part).collect()
}

fn without_parts(record: &Record) -> Vec<Change<'_>> {
    changes(record, |_| vec![Edit::Clear])
}

fn with_inner_parts(record: &Record) -> Vec<Change<'_>> {
    changes(record, |part| {
        let inner = parts(part).into_iter().skip(1).filter(|(_, inner)| inner.kind == part.kind);
        inner.map(|(_, inner)| Edit::ReplaceBy(inner)).collect()
    })
}

fn with_simpler_choices(record: &Record) -> Vec<Change<'_>> {
    changes(record, |part| {
        let simpler = |(index, &old): (usize, &u64)| (0..old.min(2)).map(move |choice| Edit::Choose { index, choice });
        part.choices.iter().enumerate().flat_map(simpler).collect()
    })
}
