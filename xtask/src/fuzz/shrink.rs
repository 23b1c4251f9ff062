//! Makes a failing program as small as it can, and finds the first pass after which it fails.

use std::time::{Duration, Instant};

use anyhow::Result;

use super::case::Case;
use super::dice::{Dice, Record};
use super::judge::{Failure, Stage, judge};
use super::setting::Setting;

/// How many candidates share one link, where a failure shows only in native code.
const NATIVE_CANDIDATES: usize = 24;

/// Shrinks a case for as long as it fails at the same stage.
pub(super) fn shrink_failure(case: Case, mut failure: Failure, patience: Duration) -> Result<(Case, Failure)> {
    let width = if matches!(failure.stage, Stage::BackEnd | Stage::NativeCode) { NATIVE_CANDIDATES } else { 1 };
    let case = shrink(case, width, patience, |candidates| {
        let trials: Vec<_> = candidates.iter().map(|case| (case, vec![failure.setting.clone()])).collect();
        let verdicts = judge(&trials, failure.stage, |_| {})?;
        let mut failing = verdicts.into_iter().enumerate().filter_map(|(index, verdict)| Some((index, verdict?)));
        Ok(failing.find(|(_, found)| found.stage == failure.stage).map(|(index, found)| {
            failure = found;
            index
        }))
    })?;
    Ok((case, failure))
}

/// Tries each change of the record in turn, `width` at a time, and keeps those that still fail, until none does.
pub(super) fn shrink(
    mut case: Case,
    width: usize,
    patience: Duration,
    mut first_failing: impl FnMut(&[Case]) -> Result<Option<usize>>,
) -> Result<Case> {
    let start = Instant::now();
    let mut has_shrunk = true;
    while std::mem::take(&mut has_shrunk) {
        // Whole parts first, since that leaves far fewer choices to try.
        for changes in [without_parts, with_inner_parts, with_simpler_choices] {
            let mut tried = 0;
            while start.elapsed() < patience {
                let changed =
                    |change: Change| Case::new(case.seed, case.language, Dice::replay(change.apply(&case.record)));
                let candidates = changes(&case.record).into_iter().skip(tried).map(changed).zip(tried..);
                let (mut candidates, indices): (Vec<Case>, Vec<usize>) =
                    candidates.filter(|(candidate, _)| candidate.size() < case.size()).take(width).unzip();
                let Some(&last) = indices.last() else { break };
                tried = last + 1;
                if let Some(found) = first_failing(&candidates)? {
                    (case, tried, has_shrunk) = (candidates.swap_remove(found), indices[found], true);
                }
            }
        }
    }
    Ok(case)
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
