//! The unknown ranges of a whole program, which grow until they hold all that flows into them.

use prev_ir::FuncId;

use super::known::Known;

/// A parameter, a result, or some cells of an object.
pub(crate) type Unknown = usize;

/// How often a range may grow by just what it needs. After that it jumps to a round figure.
const EXACT_GROWTHS: u32 = 2;
/// The ends of the widths that data can be narrowed to.
const CEILINGS: [i64; 5] = [i8::MAX as i64, u8::MAX as i64, i16::MAX as i64, i32::MAX as i64, i64::MAX];
const FLOORS: [i64; 6] = [0, -1, i8::MIN as i64, i16::MIN as i64, i32::MIN as i64, i64::MIN];

#[derive(Default)]
struct State {
    /// What it holds whatever the program does.
    given: Option<Known>,
    assumed: Option<Known>,
    growths: u32,
    readers: Vec<FuncId>,
}

#[derive(Default)]
pub(crate) struct Unknowns(Vec<State>);

pub(crate) fn join(a: Option<Known>, b: Known) -> Option<Known> {
    Some(a.map_or(b, |a| a.join(b)))
}

impl Unknowns {
    /// Makes `count` unknowns, and gives the first.
    pub(crate) fn add(&mut self, count: usize, given: Option<Known>) -> Unknown {
        self.0.extend((0..count).map(|_| State { given, assumed: given, ..State::default() }));
        self.0.len() - count
    }

    pub(crate) fn add_reader(&mut self, unknown: Unknown, reader: FuncId) {
        let readers = &mut self.0[unknown].readers;
        if readers.last() != Some(&reader) {
            readers.push(reader);
        }
    }

    /// Nothing, if nothing has flowed into it yet.
    pub(crate) fn get(&self, unknown: Unknown) -> Option<Known> {
        self.0[unknown].assumed
    }

    /// Makes room for `seen`, and gives the functions to look at again. `limits` are the numbers that the code
    /// compares with, in ascending order: a range often ends at one.
    pub(crate) fn grow(&mut self, unknown: Unknown, seen: Known, limits: &[i64]) -> &[FuncId] {
        let state = &mut self.0[unknown];
        let Some(old) = state.assumed else {
            state.assumed = Some(Known::between(seen.low, seen.high));
            return &state.readers;
        };
        let (mut low, mut high) = old.join(seen).range();
        if (low, high) == old.range() {
            return &[];
        }
        state.growths += 1;
        if state.growths > EXACT_GROWTHS {
            if high > old.high {
                let limit = limits.iter().find(|&&limit| limit >= high && state.growths <= 4 * EXACT_GROWTHS);
                high = CEILINGS.into_iter().filter(|&end| end >= high).chain(limit.copied()).min().unwrap_or(i64::MAX);
            }
            if low < old.low {
                low = FLOORS.into_iter().find(|&end| end <= low).unwrap_or(i64::MIN);
            }
        }
        state.assumed = Some(Known::between(low, high));
        &state.readers
    }

    /// Once nothing grows, what flows into each unknown is sound by itself, and often less than was assumed.
    pub(crate) fn tighten(&mut self, flows: impl Iterator<Item = (Unknown, Known)>) {
        self.0.iter_mut().for_each(|state| state.assumed = state.given);
        flows.for_each(|(unknown, seen)| self.0[unknown].assumed = join(self.0[unknown].assumed, seen));
    }
}
