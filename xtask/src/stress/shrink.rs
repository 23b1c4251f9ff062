//! Smaller versions of a generated program, by changes to the choices that made it. They need no language, and bring
//! in nothing that the generator would not write.

use std::ops::Range;

use prev_testgen::dice::{Dice, Record};
use prev_testgen::shrink::Shrinkable;

use super::Case;

/// Whole parts first, since that leaves far fewer choices to try.
const ROUNDS: [fn(&Record) -> Vec<Change<'_>>; 4] =
    [without_runs, without_parts, with_inner_parts, with_simpler_choices];

impl Shrinkable for Case {
    const ROUNDS: usize = ROUNDS.len();

    fn versions(&self, round: usize, tried: usize) -> impl Iterator<Item = Option<Case>> {
        ROUNDS[round](&self.record).into_iter().skip(tried).map(|change| {
            let changed = Case::drawn(self.seed, self.language, Dice::replay(change.apply(&self.record)));
            (changed.size() < self.size()).then_some(changed)
        })
    }
}

/// An edit of the part that a path of indices leads to.
struct Change<'a> {
    path: Vec<usize>,
    edit: Edit<'a>,
}

enum Edit<'a> {
    Clear,
    ClearParts(Range<usize>),
    ReplaceBy(&'a Record),
    Choose { index: usize, choice: u64 },
}

impl Change<'_> {
    fn apply(&self, record: &Record) -> Record {
        let mut record = record.clone();
        let part = self.path.iter().fold(&mut record, |part, &index| &mut part.parts[index]);
        match self.edit {
            Edit::ClearParts(ref run) => part.parts[run.clone()].fill(Record::default()),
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

/// Halves, quarters and so on of the program's outermost lists. Most of its functions have no part in a failure, and
/// each attempt costs a build of all that are left.
fn without_runs(record: &Record) -> Vec<Change<'_>> {
    let mut changes = Vec::new();
    for (index, list) in record.parts.iter().enumerate() {
        let count = list.parts.len();
        let mut length = count / 2;
        while length > 0 {
            let runs = (0..count).step_by(length).map(|start| start..count.min(start + length));
            changes.extend(runs.map(|run| Change { path: vec![index], edit: Edit::ClearParts(run) }));
            length /= 2;
        }
    }
    changes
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
