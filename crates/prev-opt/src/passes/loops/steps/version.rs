//! Loop versioning: the code for the tests that [`legality`](crate::analysis::nest::legality) demands.
//!
//! ```text
//! if the tests hold { the transformed nest } else { the nest as it was }
//! ```
//!
//! Addresses are compared by their distance modulo 2⁶⁴, so a test is right wherever in memory they lie.

use prev_ir::BinOp::*;
use prev_ir::flow::{Value, Values};

use super::interchange::reduced_loop;
use crate::analysis::nest::legality::{Extent, Leading, Test};
use crate::analysis::nest::{Ahead, Nest};

/// A stretch of memory.
#[derive(Clone, Copy)]
struct Stretch {
    start: Value,
    /// Positive.
    bytes: Value,
}

/// All that an extent covers, and whether different iterations of the outermost loop cover different bytes.
#[derive(Clone, Copy)]
struct Covered {
    stretch: Stretch,
    is_injective: Value,
}

/// Appends whether all tests hold for the first `1 + passes` iterations of the outermost loop.
pub(crate) fn hold(tests: &[Test], nest: &Nest, passes: Value, ahead: &mut Ahead) -> Value {
    let mut known: Vec<(&Extent, Covered)> = Vec::new();
    let mut results = Vec::new();
    for test in tests {
        let mut cover = |extent, ahead: &mut Ahead| {
            if let Some(&(_, covered)) = known.iter().find(|known| known.0 == extent) {
                return covered;
            }
            let covered = cover(extent, nest, passes, ahead);
            known.push((extent, covered));
            covered
        };
        results.push(match test {
            Test::Disjoint(a, b) => {
                let a = cover(a, ahead).stretch;
                let b = cover(b, ahead).stretch;
                are_disjoint(a, b, ahead)
            }
            &Test::MostPasses(most) => ahead.with(ULe, passes, most),
            Test::Injective(extent) => cover(extent, ahead).is_injective,
            &Test::Distance { from, to, ref forbidden } => {
                let distance = distance(from, to, ahead);
                let above = ahead.with(Sub, distance, forbidden.start);
                ahead.with(UGe, above, forbidden.end - forbidden.start)
            }
        });
    }
    ahead.all(&results)
}

/// Appends as many of `passes` as come before the load reaches a byte that the store has written. That may be -1.
pub(crate) fn passes_before(leading: &Leading, passes: Value, ahead: &mut Ahead) -> Value {
    let Leading { load, store, stride } = *leading;
    let lead = if stride > 0 { distance(load, store, ahead) } else { distance(store, load, ahead) };
    // A store that is a whole element behind has a lead of nearly 2⁶⁴, even when that is rounded up.
    let rounded = ahead.with(Add, lead, stride.abs() - 1);
    let reached = ahead.with(UDiv, rounded, stride.abs());
    let most = ahead.with(Add, passes, 1);
    let fewer = ahead.extremum(ULt, reached, most);
    ahead.with(Sub, fewer, 1)
}

fn distance(from: Value, to: Value, ahead: &mut Ahead) -> Value {
    let from = ahead.first(from);
    let to = ahead.first(to);
    ahead.binary(Sub, to, from)
}

/// They overlap just if `b` starts less than its own length before `a`, or within `a`.
fn are_disjoint(a: Stretch, b: Stretch, ahead: &mut Ahead) -> Value {
    let distance = ahead.binary(Sub, b.start, a.start);
    let before = ahead.with(Sub, b.bytes, 1);
    let shifted = ahead.binary(Add, distance, before);
    let forbidden = ahead.binary(Add, a.bytes, before);
    ahead.binary(UGe, shifted, forbidden)
}

/// Each iteration of the outermost loop touches what the first does, one step further on.
///
/// The product of step and passes cannot wrap: in a kernel both are limited, and in an exchanged nest the access is one
/// that the program is sure to make at both ends.
fn cover(extent: &Extent, nest: &Nest, passes: Value, ahead: &mut Ahead) -> Covered {
    let step = nest.levels[0].step_beside_uniform(extent.address).expect("a test is of addresses with steps");
    let step = ahead.sum(&step);
    let way = ahead.binary(Mul, step, passes);
    let down = ahead.extremum(Lt, way, Values::ZERO);
    let length = ahead.absolute(way);
    let width = extent.bytes.end - extent.bytes.start;
    let row = ahead.with(Add, length, width);
    let (lowest, highest, rows_are_disjoint) = match &nest.levels[..] {
        [_, inner] if inner.definition(extent.address).is_some() => inspect(extent.address, row, nest, ahead),
        _ => {
            let address = ahead.first(extent.address);
            (address, address, ahead.values.constant(1))
        }
    };
    let height = ahead.binary(Sub, highest, lowest);
    let start = ahead.binary(Add, lowest, down);
    let stretch = Stretch { start: ahead.with(Add, start, extent.bytes.start), bytes: ahead.binary(Add, height, row) };

    // Either a step clears all that one iteration touches, or it clears one access and the rows do not meet.
    let pitch = ahead.absolute(step);
    let column = ahead.with(Add, height, width);
    let clears_column = ahead.binary(Ge, pitch, column);
    let clears_access = ahead.with(Ge, pitch, width);
    let by_rows = ahead.binary(And, clears_access, rows_are_disjoint);
    Covered { stretch, is_injective: ahead.binary(Or, clears_column, by_rows) }
}

/// Appends a run of the inner loop that only computes an address, which may come from a table of rows.
///
/// Gives the lowest and the highest address, and whether each is at least `row` bytes beyond all those before it.
fn inspect(address: Value, row: Value, nest: &Nest, ahead: &mut Ahead) -> (Value, Value, Value) {
    // No address is this high, or at zero, so the first is beyond both.
    let start = [i64::MAX / 2, 0, 1].map(|constant| ahead.values.constant(constant));
    // The address may be made of any of these, also of an induction variable that starts elsewhere in each column.
    let params = &nest.levels[1].body.params;
    let has_step = |&at: &usize| nest.levels[0].step_beside_uniform(params[at]).is_some();
    let places: Vec<usize> = (0..params.len()).filter(has_step).collect();
    let (_, last) = reduced_loop(nest, &places, &start, ahead, |inside, seen| {
        let here = inside.first(address);
        let below = inside.binary(Sub, seen[0], here);
        let above = inside.binary(Sub, here, seen[1]);
        let beyond = inside.extremum(Gt, below, above);
        let is_new = inside.binary(Ge, beyond, row);
        vec![
            inside.extremum(Lt, seen[0], here),
            inside.extremum(Gt, seen[1], here),
            inside.binary(And, seen[2], is_new),
        ]
    });
    (last[0], last[1], last[2])
}
