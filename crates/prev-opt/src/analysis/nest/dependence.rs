//! Which rounds of a loop may run in step, each access for all of them before the next access for any.
//!
//! Distances count bytes, since a pointer need not be aligned.

use prev_ir::BinOp::*;
use prev_ir::flow::Value;

use super::{Access, Ahead, Obstacle, Round};
use crate::analysis::effects::Memory;
use crate::analysis::facts::Facts;
use crate::analysis::linear::Linear;

pub(crate) const CARRIED: Obstacle = "a round uses a cell that an earlier round writes";
const MOST_TESTS: usize = 12;

/// An access that moves by the same number of bytes each round, which is none for a cell.
#[derive(Clone, Copy)]
pub(crate) struct Stream {
    /// An address in the round. All accesses that keep a known distance have the same.
    pub(crate) base: Value,
    pub(crate) offset: i64,
    pub(crate) stride: i64,
    bytes: i64,
}

/// Two accesses that may meet, in the order of the round.
pub(crate) type Pair = (Stream, Stream);

pub(crate) struct Dependences {
    /// For each access of the round.
    pub(crate) streams: Vec<Option<Stream>>,
    /// So many rounds may run in step, if the doubts are settled.
    pub(crate) window: u32,
    doubts: Vec<Pair>,
    /// Each load, by its place, with a store that could change what it finds in a later round.
    threats: Vec<(usize, Pair)>,
    /// A cell might be written by way of another address.
    has_doubtful_cell: bool,
}

impl Dependences {
    pub(crate) fn of(round: &Round, widest: u32, facts: &Facts, memory: &Memory) -> Result<Dependences, Obstacle> {
        let cells = round.cells().map(|(cell, _, is_written)| (cell, is_written));
        let all: Vec<(&Access, bool)> =
            round.accesses.iter().map(|access| (access, access.writes())).chain(cells).collect();
        let mut bases = Vec::new();
        let streams: Vec<Option<Stream>> =
            all.iter().map(|(access, _)| stream(access, round, &mut bases, facts)).collect();
        let mut found =
            Dependences { streams, window: widest, doubts: Vec::new(), threats: Vec::new(), has_doubtful_cell: false };
        for (later, &(b, b_writes)) in all.iter().enumerate() {
            for (earlier, &(a, a_writes)) in all[..later].iter().enumerate() {
                let (x, y) = (memory.objects(a.inst.area), memory.objects(b.inst.area));
                if (a_writes || b_writes) && x.overlaps(y) {
                    let pair = found.streams[earlier].zip(found.streams[later]);
                    let pair = pair.ok_or("it writes an array at an index that may be that of another round")?;
                    found.add(pair, later >= round.accesses.len())?;
                    found.note_threat((earlier, later), pair, (a_writes, b_writes));
                }
            }
        }
        let mut tests: Vec<(Value, Value)> = found.doubts.iter().map(|(a, b)| (a.base, b.base)).collect();
        tests.sort_unstable();
        tests.dedup();
        (tests.len() <= MOST_TESTS).then_some(found).ok_or("too many of its arrays may overlap")
    }

    fn add(&mut self, (a, b): Pair, has_cell: bool) -> Result<(), Obstacle> {
        // Accesses that do not move depend on each other however many rounds apart, and within a round too.
        let meet = |rounds: i64| (1 - b.bytes..a.bytes).contains(&(b.offset - a.offset - rounds * a.stride));
        if a.base != b.base {
            self.doubts.push((a, b));
            self.has_doubtful_cell |= has_cell;
        } else if let Some(rounds) = (1..self.window).find(|&rounds| meet(rounds.into())) {
            self.window = if a.stride == 0 { return Err(CARRIED) } else { rounds };
        }
        Ok(())
    }

    fn note_threat(&mut self, places: (usize, usize), (a, b): Pair, writes: (bool, bool)) {
        let (place, load, store) = match writes {
            (false, true) => (places.0, a, b),
            (true, false) => (places.1, b, a),
            _ => return,
        };
        let lead = (load.offset - store.offset) * load.stride.signum();
        let is_ahead =
            load.base == store.base && load.bytes == store.bytes && lead >= if writes.0 { load.bytes } else { 0 };
        if !is_ahead || load.stride.abs() < load.bytes {
            self.threats.push((place, (load, store)));
        }
    }

    pub(crate) fn has_doubts(&self) -> bool {
        !self.doubts.is_empty()
    }

    /// The tests under which `window` rounds may run in step, for all of `rounds`.
    pub(crate) fn tests(&self, window: u32, rounds: Value, ahead: &mut Ahead) -> Vec<Value> {
        let mut hazards: Vec<Hazard> = Vec::new();
        for new in self.doubts.iter().map(|&pair| Hazard::of(pair, window.into())) {
            match hazards.iter_mut().find(|old| old.bases == new.bases) {
                Some(old) => (old.low, old.high) = (old.low.min(new.low), old.high.max(new.high)),
                None => hazards.push(new),
            }
        }
        hazards.iter().map(|hazard| hazard.is_avoided(rounds, ahead)).collect()
    }

    /// The stores that could change what these loads find later on, if they can be kept at a distance.
    pub(crate) fn threats_to(&self, loads: &[usize]) -> Result<Vec<Pair>, Obstacle> {
        let threats: Vec<Pair> = self.threats.iter().filter(|it| loads.contains(&it.0)).map(|it| it.1).collect();
        let keeps_pace = |(load, store): &Pair| {
            load.base != store.base
                && (load.stride, load.bytes) == (store.stride, store.bytes)
                && load.bytes == load.stride.abs()
        };
        let is_manageable = !self.has_doubtful_cell && threats.iter().all(keeps_pace);
        is_manageable.then_some(threats).ok_or("what it writes may decide when it ends")
    }

    /// As many of `rounds` as pass before the load reaches what the store has written. That may be -1.
    pub(crate) fn rounds_before((load, store): Pair, rounds: Value, ahead: &mut Ahead) -> Value {
        let (behind, leader) = if load.stride > 0 { (load, store) } else { (store, load) };
        let (from, to) = (ahead.first(behind.base), ahead.first(leader.base));
        let distance = ahead.binary(Sub, to, from);
        let rounded = ahead.with(Add, distance, leader.offset - behind.offset + load.bytes - 1);
        let (reached, most) = (ahead.with(UDiv, rounded, load.bytes), ahead.with(Add, rounds, 1));
        let least = ahead.least(reached, most);
        ahead.with(Add, least, -1)
    }
}

fn stream(access: &Access, round: &Round, bases: &mut Vec<(Linear, Value)>, facts: &Facts) -> Option<Stream> {
    let address = access.inst.args[0];
    let (stride, sum) = (round.stride(address, facts)?, Linear::of(address, &facts.defs, facts.values));
    let offset =
        |other: &Linear| Some(sum.constant.wrapping_sub(other.constant)).filter(|it| it.unsigned_abs() < 1 << 29);
    let near =
        bases.iter().find_map(|(other, base)| Some((*base, offset(other).filter(|_| other.terms == sum.terms)?)));
    let (base, offset) = near.unwrap_or_else(|| {
        bases.push((sum.clone(), address));
        (address, 0)
    });
    Some(Stream { base, offset, stride, bytes: access.width.bytes() })
}

/// The distances from one base to another at which two accesses meet: above `low` and below `high`, each of which moves
/// by its slope for every round after the first.
struct Hazard {
    bases: (Value, Value),
    low: i64,
    high: i64,
    slopes: (i64, i64),
}

impl Hazard {
    fn of((a, b): Pair, window: i64) -> Hazard {
        let (low, high) = (a.offset - b.offset - b.bytes, a.offset - b.offset + a.bytes);
        let (bases, ends) = ((a.base, b.base), (a.stride, a.stride * (window - 1)));
        if a.stride == b.stride {
            return Hazard { bases, low: low + ends.0.min(ends.1), high: high + ends.0.max(ends.1), slopes: (0, 0) };
        }
        Hazard { bases, low, high, slopes: (a.stride.min(0) - b.stride.max(0), a.stride.max(0) - b.stride.min(0)) }
    }

    fn is_avoided(&self, rounds: Value, ahead: &mut Ahead) -> Value {
        let (from, to, later) = (ahead.first(self.bases.0), ahead.first(self.bases.1), ahead.with(Add, rounds, -1));
        let (distance, lower) = (ahead.binary(Sub, to, from), ahead.with(Mul, later, self.slopes.0));
        let (shifted, wider) =
            (ahead.binary(Sub, distance, lower), ahead.with(Mul, later, self.slopes.1 - self.slopes.0));
        let (above, length) =
            (ahead.with(Sub, shifted, self.low + 1), ahead.with(Add, wider, self.high - self.low - 1));
        ahead.binary(UGe, above, length)
    }
}
