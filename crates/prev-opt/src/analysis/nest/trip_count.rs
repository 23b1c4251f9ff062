//! How many iterations a loop makes.
//!
//! A *bound* is a test between two values that draw nearer by constant steps:
//!
//! ```text
//! low = start
//! do { …; low = low + 3 } while low < high      passes (high - start - 1) / 3 times, and then fails
//! ```
//!
//! That takes two provisos: the test held for `start`, which the test ahead of a `while` loop sees to, and `low` does
//! not wrap round as it passes `high`. A pass proves them, or tests them when the program runs.

use prev_ir::BinOp::{self, *};
use prev_ir::flow::{Inst, Value, Values};
use smallvec::SmallVec;

use super::{Ahead, Level};
use crate::analysis::effects::Memory;
use crate::analysis::facts::Facts;

/// In bytes. No object is so large that an access can move this far in each of 2⁴⁸ iterations and stay inside it.
const SHORT_STRIDE: u64 = 1 << 15;

/// The test `low op high`, where `op` is `Lt`, `Le` or `Ne`, and neither side moves away from the other.
#[derive(Clone, Copy)]
pub(crate) struct Bound {
    pub(crate) op: BinOp,
    pub(crate) low: Side,
    pub(crate) high: Side,
}

#[derive(Clone, Copy)]
pub(crate) struct Side {
    pub(crate) value: Value,
    step: i64,
    /// The induction variable whose next value it is: its place, and its parameter.
    variable: Option<(usize, Value)>,
    /// What it would be one iteration before the first, if a value outside the loop has that.
    start: Option<Value>,
}

/// A bound as the next value of an induction variable, and the limit that it heads for.
#[derive(Clone, Copy)]
pub(crate) struct Control {
    pub(crate) variable: usize,
    pub(crate) step: i64,
    pub(crate) limit: Value,
}

impl Side {
    fn of(value: Value, level: &Level) -> Option<Side> {
        let step = level.constant_step(value)?;
        if level.definition(value).is_none() {
            return Some(Side { value, step, variable: None, start: Some(value) });
        }
        let body = level.body;
        let is_next_of = |&at: &usize| body.yields[at + 1] == value && level.step(body.params[at]).is_some();
        let variable = (0..body.params.len()).find(is_next_of);
        let start = variable.map(|at| level.inst.args[at]);
        Some(Side { value, step, variable: variable.map(|at| (at, body.params[at])), start })
    }

    fn start(&self, ahead: &mut Ahead) -> Value {
        if let Some((_, param)) = self.variable {
            return ahead.first(param);
        }
        let first = ahead.first(self.value);
        if self.step == 0 { first } else { ahead.with(Sub, first, self.step) }
    }
}

impl Bound {
    pub(crate) fn of(test: Value, level: &Level) -> Option<Bound> {
        let comparison = level.operator(test).filter(|(op, ..)| op.is_comparison());
        let (op, a, b) = comparison.unwrap_or((Ne, test, Values::ZERO));
        let a = Side::of(a, level)?;
        let b = Side::of(b, level)?;
        let (op, low, high) = if a.step > b.step { (op, a, b) } else { (op.swapped()?, b, a) };
        let draws_nearer = low.step >= 0 && high.step <= 0 && low.step.checked_sub(high.step)? > 0;
        (draws_nearer && matches!(op, Lt | Le | Ne)).then_some(Bound { op, low, high })
    }

    /// How much nearer the sides come in each iteration.
    pub(crate) fn speed(&self) -> i64 {
        self.low.step - self.high.step
    }

    pub(crate) fn control(&self) -> Option<Control> {
        let (moving, still) = if self.low.step == 0 { (self.high, self.low) } else { (self.low, self.high) };
        let limit = still.start.filter(|_| still.step == 0)?;
        Some(Control { variable: moving.variable?.0, step: moving.step, limit })
    }

    /// For each side, the other one and how far it can get past that. Neither may wrap round by doing so.
    fn overshoots(&self) -> impl Iterator<Item = (Side, i64)> {
        let spared = i64::from(self.op == Lt);
        let upwards = (self.high, (self.low.step - spared).max(0));
        let downwards = (self.low, (self.high.step + spared).min(0));
        [upwards, downwards].into_iter().filter(|&(_, overshoot)| overshoot != 0 && self.op != Ne)
    }

    /// Whether it fails sooner or later, wherever the sides start.
    fn fails_in_time(&self, values: &Values) -> bool {
        let has_room = |(other, overshoot): (Side, i64)| {
            values.as_constant(other.value).is_some_and(|limit| limit.checked_add(overshoot).is_some())
        };
        let one_side_moves = self.low.step == 0 || self.high.step == 0;
        if self.op == Ne { self.speed() == 1 } else { one_side_moves && self.overshoots().all(has_room) }
    }

    /// The distance between the starts must be at least this, and each further `speed` lets it pass once more.
    fn least_distance(&self) -> i64 {
        match self.op {
            Le => 0,
            Lt => 1,
            _ => self.speed(),
        }
    }

    fn spare_distance(&self, ahead: &mut Ahead) -> Value {
        let low = self.low.start(ahead);
        let high = self.high.start(ahead);
        let distance = ahead.binary(Sub, high, low);
        ahead.with(Sub, distance, self.least_distance())
    }

    fn constant_passes(&self, values: &Values) -> Option<u64> {
        let start = |side: Side| values.as_constant(side.start?);
        let spare = i128::from(start(self.high)?) - i128::from(start(self.low)?) - i128::from(self.least_distance());
        let spare = u64::try_from(spare).ok()?;
        let speed = self.speed() as u64;
        let has_room = |(other, overshoot)| start(other).and_then(|it| it.checked_add(overshoot)).is_some();
        let is_exact = self.overshoots().all(has_room) && (self.op != Ne || spare.is_multiple_of(speed));
        is_exact.then_some(spare / speed)
    }
}

/// The bounds of a loop. It goes on while all of them pass.
pub(crate) struct TripCount {
    pub(crate) bounds: SmallVec<[Bound; 2]>,
}

impl TripCount {
    /// Nothing, if the loop has a test that is no bound.
    pub(crate) fn of(level: &Level) -> Option<TripCount> {
        let bounds = level.tests().into_iter().map(|test| Bound::of(test, level));
        Some(TripCount { bounds: bounds.collect::<Option<_>>()? })
    }

    pub(crate) fn constant(&self, values: &Values) -> Option<u64> {
        let passes = self.bounds.iter().map(|bound| bound.constant_passes(values));
        passes.collect::<Option<SmallVec<[u64; 2]>>>()?.into_iter().min()?.checked_add(1)
    }

    /// For a level inside these others, whether it is the same each time that the loop starts.
    pub(crate) fn is_alike_in(&self, outer: &[Level]) -> bool {
        let mut sides = self.bounds.iter().flat_map(|bound| [bound.low.value, bound.high.value]);
        sides.all(|side| outer.iter().all(|level| level.constant_step(side) == Some(0)))
    }

    /// Whether the first proviso is sure to hold, given the `facts` just ahead of the loop.
    pub(crate) fn starts_within(&self, facts: &Facts) -> bool {
        self.bounds.iter().all(|bound| match (bound.op, bound.low.start, bound.high.start) {
            (Ne, ..) => bound.speed() == 1,
            (op, Some(low), Some(high)) => facts.decide(op, low, high) == Some(true),
            _ => false,
        })
    }

    /// Whether the second may not.
    pub(crate) fn may_wrap(&self, facts: &Facts) -> bool {
        let mut overshoots = self.bounds.iter().flat_map(Bound::overshoots);
        overshoots.any(|(other, overshoot)| !other.start.is_some_and(|start| facts.of(start).can_add(overshoot)))
    }

    /// Appends the test of both provisos.
    pub(crate) fn provisos(&self, ahead: &mut Ahead) -> Value {
        let mut tests = Vec::new();
        for bound in &self.bounds {
            if bound.op == Ne {
                // The sides meet, rather than step over each other.
                let spare = bound.spare_distance(ahead);
                let rest = ahead.with(URem, spare, bound.speed());
                tests.push(ahead.with(Eq, rest, 0));
            } else {
                let low = bound.low.start(ahead);
                let high = bound.high.start(ahead);
                tests.push(ahead.binary(bound.op, low, high));
            }
            for (other, overshoot) in bound.overshoots() {
                let other = other.start(ahead);
                let (fits, last_word) = if overshoot > 0 { (Le, i64::MAX) } else { (Ge, i64::MIN) };
                tests.push(ahead.with(fits, other, last_word - overshoot));
            }
        }
        ahead.all(&tests)
    }

    /// Appends the number of iterations after which the loop goes on, as an unsigned word: the trip count less one.
    pub(crate) fn passes(&self, ahead: &mut Ahead) -> Value {
        let mut fewest = None;
        for bound in &self.bounds {
            let spare = bound.spare_distance(ahead);
            let passes = ahead.with(UDiv, spare, bound.speed());
            fewest = Some(fewest.map_or(passes, |other| ahead.extremum(ULt, other, passes)));
        }
        fewest.unwrap_or_else(|| ahead.values.constant(-1))
    }
}

impl Level<'_> {
    /// Whether the loop's own condition fails sooner or later.
    pub(crate) fn ends(&self, values: &Values) -> bool {
        self.tests().into_iter().filter_map(|test| Bound::of(test, self)).any(|bound| bound.fails_in_time(values))
    }

    /// The loop's only test, if it is that an induction variable has not met its limit: the form that `count` gives.
    pub(crate) fn control_by_equality(&self) -> Option<Control> {
        Bound::of(self.body.yields[0], self).filter(|bound| bound.op == Ne)?.control()
    }

    /// Whether an induction variable with this step, which ends the loop on meeting its limit, is sure to meet it.
    ///
    /// A step of one misses nothing. A power of two that misses its limit never ends, which a walk through memory must.
    pub(crate) fn meets_limit(&self, step: i64, memory: &Memory) -> bool {
        let size = step.unsigned_abs();
        size == 1 || size.is_power_of_two() && size < SHORT_STRIDE && self.walks_memory(memory)
    }

    /// Whether each iteration moves an address a little further on, or back.
    pub(crate) fn has_short_stride(&self, address: Value) -> bool {
        self.constant_step(address).is_some_and(|stride| (1..SHORT_STRIDE).contains(&stride.unsigned_abs()))
    }

    /// Whether every iteration accesses memory a little further on, and nothing but the condition can end the loop.
    ///
    /// Such a loop would leave its object long before it made 2⁴⁸ iterations, so a defined program makes fewer.
    pub(crate) fn walks_memory(&self, memory: &Memory) -> bool {
        let advances = |inst: &Inst| inst.op.is_access() && self.has_short_stride(inst.args[0]);
        self.body.insts.iter().any(advances) && !self.body.insts.iter().any(|inst| memory.is_barrier(inst))
    }
}

impl Control {
    /// Appends the trip count of a loop that is sure to [meet its limit](Level::meets_limit).
    pub(crate) fn trip_count(&self, ahead: &mut Ahead) -> Value {
        let distance = self.distance(ahead);
        ahead.with(Shr, distance, self.step.trailing_zeros().into())
    }

    /// Appends how far the variable has to go.
    pub(crate) fn distance(&self, ahead: &mut Ahead) -> Value {
        let start = ahead.first(ahead.level.body.params[self.variable]);
        if self.step > 0 { ahead.binary(Sub, self.limit, start) } else { ahead.binary(Sub, start, self.limit) }
    }
}
