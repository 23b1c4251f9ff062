//! The one place that decides whether the accesses of a nest may change their order.
//!
//! Two accesses *depend* on each other if one of them is a store and they touch a common byte. A transformation is right
//! if it keeps all such pairs in their order. Each function here goes through every pair of the nest as it was written,
//! and settles it, demands a [`Test`] for when the program runs, or gives up.
//!
//! Distances count bytes, since a pointer need not be aligned. Masks are ignored: an access may be made in any iteration.

use std::ops::Range;

use prev_ir::flow::{Op, Value};
use rustc_hash::FxHashSet;

use super::{Access, Nest, Obstacle, Sum};
use crate::analysis::effects::Memory;

pub(crate) const CARRIED: Obstacle = "an iteration uses a cell that an earlier iteration writes";
const TOO_MANY_TESTS: Obstacle = "too many of its arrays may overlap";
const MOST_TESTS: usize = 12;
/// Each of these takes a walk through the inner loop.
const MOST_TESTS_OF_NEST: usize = 6;

/// Some bytes around an address of the nest, in all iterations.
#[derive(Clone, PartialEq)]
pub(crate) struct Extent {
    pub(crate) address: Value,
    pub(crate) bytes: Range<i64>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Test {
    /// The two have no byte in common.
    Disjoint(Extent, Extent),
    /// Two addresses with the same stride are at none of these distances.
    Distance { from: Value, to: Value, forbidden: Range<i64> },
    /// No two iterations of the outer loop touch a common byte of it.
    Injective(Extent),
    /// The outer loop goes on at most so many times.
    MostPasses(i64),
}

/// The pairs that may depend on each other, each in the order in which it is written.
fn pairs<'n, 'a>(
    accesses: impl Iterator<Item = (usize, &'n Access<'a>)> + Clone,
    memory: &Memory,
) -> Vec<(&'n Access<'a>, &'n Access<'a>)> {
    let mut pairs = Vec::new();
    for (later, b) in accesses.clone() {
        let earlier = accesses.clone().take_while(|&(at, _)| at < later).map(|(_, a)| a);
        pairs.extend(earlier.filter(|a| (a.writes() || b.writes()) && a.may_alias(b, memory)).map(|a| (a, b)));
    }
    pairs
}

/// The distances from the leader of `a` to that of `b` at which the two touch a common byte.
fn overlapping(a: &Access, b: &Access) -> Range<i64> {
    let level = a.offset - b.offset;
    level - b.width.bytes() + 1..level + a.width.bytes()
}

/// The bytes of an access's whole group, so that one test serves all its members.
fn extent_of(access: &Access, nest: &Nest) -> Extent {
    let group = nest.accesses.iter().filter(|other| other.leader == access.leader);
    let bytes = group.map(|member| member.offset..member.offset + member.width.bytes()).reduce(hull);
    Extent { address: nest.base(access), bytes: bytes.expect("an access is in its own group") }
}

fn hull(a: Range<i64>, b: Range<i64>) -> Range<i64> {
    a.start.min(b.start)..a.end.max(b.end)
}

fn disjoint(a: &Access, b: &Access, nest: &Nest) -> Test {
    let (a, b) = if a.leader < b.leader { (a, b) } else { (b, a) };
    Test::Disjoint(extent_of(a, nest), extent_of(b, nest))
}

fn demand(tests: &mut Vec<Test>, test: Test) {
    if !tests.contains(&test) {
        tests.push(test);
    }
}

/// On what terms consecutive iterations of the innermost loop may run side by side, as in the lanes of a vector.
pub(crate) struct SideBySide {
    /// At most so many.
    pub(crate) iterations: u32,
    disjoint: Vec<Test>,
    /// A [`Test::Distance`] for two accesses within one iteration, and their stride.
    distances: Vec<(Value, Value, Range<i64>, i64)>,
}

/// Side by side, each access is made for all the iterations before the next is made for any. That reverses a pair just
/// if the access that is written first belongs to the later iteration.
///
/// An access that does not move is not made in the lanes at all. It is a load that is made once ahead of the loop, or
/// its cell is promoted to a variable. So no other access may meet it, in any iteration.
pub(crate) fn side_by_side(nest: &Nest, most: u32, memory: &Memory) -> Result<SideBySide, Obstacle> {
    let mut terms = SideBySide { iterations: most, disjoint: Vec::new(), distances: Vec::new() };
    for (a, b) in pairs(nest.inner_accesses(), memory) {
        let (Some(stride), Some(other_stride)) = (nest.stride(a), nest.stride(b)) else {
            return Err("it writes an array at an index that may be that of another iteration");
        };
        if a.leader != b.leader {
            if stride == other_stride && stride != 0 {
                terms.add_distance(nest.base(a), nest.base(b), overlapping(a, b), stride);
            } else {
                demand(&mut terms.disjoint, disjoint(a, b, nest));
            }
        } else if stride != 0 {
            // So many iterations later, `a` has moved on by as many strides.
            let meets = |&later: &u32| overlapping(a, b).contains(&(-i64::from(later) * stride));
            terms.iterations = (1..terms.iterations).find(meets).unwrap_or(terms.iterations);
        } else if !a.is_at(b) && a.may_overlap(b, memory) {
            return Err(CARRIED);
        }
    }
    if terms.disjoint.len() + terms.distances.len() > MOST_TESTS {
        return Err(TOO_MANY_TESTS);
    }
    Ok(terms)
}

impl SideBySide {
    fn add_distance(&mut self, from: Value, to: Value, meeting: Range<i64>, stride: i64) {
        match self.distances.iter_mut().find(|known| (known.0, known.1) == (from, to)) {
            Some(known) => known.2 = hull(known.2.clone(), meeting),
            None => self.distances.push((from, to, meeting, stride)),
        }
    }

    /// Whether a kernel may hold the whole nest. The tests are then made only once, and each load of an outer level is
    /// made anew whenever the innermost loop starts.
    pub(crate) fn hold_throughout(&self, nest: &Nest, memory: &Memory) -> bool {
        let steps = |address: Value| nest.outer_steps(&Sum::of_value(address));
        let keeps_distance =
            |&(from, to, ..): &(Value, Value, Range<i64>, i64)| steps(from).is_some() && steps(from) == steps(to);
        let is_repeated = |access: &Access| access.depth + 2 < nest.levels.len();
        let is_overtaken = |(a, b): (&Access, &Access)| is_repeated(a) || is_repeated(b);
        self.disjoint.is_empty()
            && self.distances.iter().all(keeps_distance)
            && !pairs(nest.accesses.iter().enumerate(), memory).into_iter().any(is_overtaken)
    }

    pub(crate) fn needs_tests(&self) -> bool {
        !self.disjoint.is_empty() || !self.distances.is_empty()
    }

    /// The tests for running so many iterations side by side.
    pub(crate) fn tests(&self, iterations: u32) -> Vec<Test> {
        let mut tests = self.disjoint.clone();
        for &(from, to, ref meeting, stride) in &self.distances {
            // The first access is from one to `iterations - 1` strides further on when it overtakes the second.
            let moved = |later: i64| meeting.start + later * stride..meeting.end + later * stride;
            tests.push(Test::Distance { from, to, forbidden: hull(moved(1), moved(i64::from(iterations) - 1)) });
        }
        tests
    }
}

/// A store that walks in front of a load, or behind it, by a distance that is not known yet.
pub(crate) struct Leading {
    pub(crate) load: Value,
    pub(crate) store: Value,
    /// Of both. It is also their width.
    pub(crate) stride: i64,
}

/// On what terms the innermost loop's condition may be computed for many iterations before any of their stores is made.
///
/// No test can come afterwards: the store might be what ends the loop, and the search would have run off its array. So
/// a search has to stop short of what each of the stores that this gives has written.
pub(crate) fn search_ahead(nest: &Nest, memory: &Memory) -> Result<Vec<Leading>, Obstacle> {
    const DECIDES: Obstacle = "what it writes may decide when it ends";
    let deciding = deciding_values(nest);
    let decides = |access: &Access| access.inst.results.iter().any(|result| deciding.contains(result));
    let mut leading = Vec::new();
    for (a, b) in pairs(nest.inner_accesses(), memory).into_iter().filter(|(a, b)| decides(a) || decides(b)) {
        let (load, store) = if a.writes() { (b, a) } else { (a, b) };
        let bytes = load.width.bytes();
        let stride = nest.stride(load).filter(|stride| stride.abs() >= bytes).ok_or(DECIDES)?;
        if nest.stride(store) != Some(stride) || store.width.bytes() != bytes {
            return Err(DECIDES);
        }
        if load.leader == store.leader {
            // The load has to get everywhere first. Within an iteration, that takes being written first.
            let lead = (load.offset - store.offset) * stride.signum();
            if lead < if a.writes() { bytes } else { 0 } {
                return Err(DECIDES);
            }
        } else if stride.abs() == bytes {
            leading.push(Leading { load: load.pointer(), store: store.pointer(), stride });
        } else {
            return Err(DECIDES);
        }
    }
    Ok(leading)
}

/// All that the innermost loop's condition is computed from, also through earlier iterations.
fn deciding_values(nest: &Nest) -> FxHashSet<Value> {
    let level = nest.innermost();
    let mut found = FxHashSet::default();
    let mut pending = vec![level.body.yields[0]];
    while let Some(value) = pending.pop() {
        let Some(definition) = level.definition(value).filter(|_| found.insert(value)) else { continue };
        match definition.parameter {
            Some(index) => pending.push(level.body.yields[index + 1]),
            None => pending.extend(&definition.inst.args),
        }
        if definition.inst.op == Op::If {
            pending.extend(definition.inst.regions.iter().flat_map(|region| &region.yields));
        }
    }
    found
}

/// On what terms the two loops of a nest may change places. Call an iteration of the outer loop a *column*.
///
/// What comes before the inner loop then runs for many columns, then each inner iteration for all of them, and then what
/// comes after. Each column keeps its own order, so it is enough that different columns touch no common byte. But the
/// loads before the inner loop are made again later, and must still find what they found.
pub(crate) fn interchange(nest: &Nest, memory: &Memory) -> Result<Vec<Test>, Obstacle> {
    let outer = &nest.levels[0];
    let is_before = |access: &Access| access.depth == 0 && !access.is_after;
    // A store in the inner loop also has to keep its order with itself.
    let stores = nest.accesses.iter().filter(|access| access.writes()).map(|store| (store, store));
    let mut tests = Vec::new();
    for (a, b) in pairs(nest.accesses.iter().enumerate(), memory).into_iter().chain(stores) {
        let is_reloaded = [(a, b), (b, a)].iter().any(|(it, other)| is_before(it) && !it.writes() && !other.is_after);
        // Both are in one part that still runs column by column.
        if a.is_after && b.is_after || is_before(a) && is_before(b) && !is_reloaded {
            continue;
        }
        if let Some((across, along)) = grid(a, b, nest) {
            let width = a.width.bytes();
            if across == 0 && a.offset == b.offset {
                // They meet only in the same inner iteration, which still runs column by column.
                continue;
            }
            if (width..=along).contains(&across) {
                // If a whole row of columns is shorter than a stride, no number of strides leads to another column.
                demand(&mut tests, Test::MostPasses((along - width) / across));
                continue;
            }
        }
        // A test computes the addresses of the first column, and steps from there.
        let can_be_tested = |access: &Access| {
            !nest.accesses[access.leader].is_conditional && outer.step_beside_uniform(nest.base(access)).is_some()
        };
        if !can_be_tested(a) || !can_be_tested(b) {
            return Err(CARRIED);
        }
        if a.is_at(b) && !is_reloaded {
            let bytes = a.offset..a.offset + a.width.bytes();
            demand(&mut tests, Test::Injective(Extent { address: nest.base(a), bytes }));
        } else if a.leader == b.leader {
            return Err(CARRIED);
        } else {
            demand(&mut tests, disjoint(a, b, nest));
        }
    }
    if tests.len() > MOST_TESTS_OF_NEST {
        return Err(TOO_MANY_TESTS);
    }
    Ok(tests)
}

/// For two accesses of the inner loop that are whole strides apart: how far a column moves them, and the stride.
fn grid(a: &Access, b: &Access, nest: &Nest) -> Option<(i64, i64)> {
    let across = nest.levels[0].constant_step(nest.base(a))?.checked_abs()?;
    let along = nest.stride(a)?.abs();
    let are_alike = (a.leader, a.width, a.depth, b.depth) == (b.leader, b.width, 1, 1);
    (are_alike && along >= a.width.bytes() && (a.offset - b.offset) % along == 0).then_some((across, along))
}
