//! How many rounds a loop makes, for one that counts up or down to a bound or to the nearest of several.

use prev_ir::BinOp::{self, *};
use prev_ir::flow::{Inst, Op, Value, Values};
use prev_source::Span;
use smallvec::SmallVec;

use super::{Counter, Induction};
use crate::analysis::facts::Facts;

pub(crate) struct Trip {
    /// Which parameter counts.
    pub(crate) index: usize,
    pub(crate) step: i64,
    start: Value,
    /// The loop goes on while the counter stands in each of these relations, as its start does.
    limits: SmallVec<[(BinOp, Value); 2]>,
}

impl Trip {
    /// `facts` are those just ahead of the loop.
    pub(crate) fn of(induction: &Induction, start: &[Value], facts: &Facts) -> Option<Trip> {
        let counters = induction.tests().into_iter().map(|test| induction.counter_in(test, facts.values));
        let counters: SmallVec<[Counter; 2]> = counters.collect::<Option<_>>()?;
        let Counter { index, step, .. } = counters[0];
        let suits = |counter: &Counter| {
            let is_heading_out = match counter.op {
                Ne => return counters.len() == 1 && step.unsigned_abs() == 1,
                Lt | Le => step > 0,
                Gt | Ge => step < 0,
                _ => false,
            };
            is_heading_out
                && counter.index == index
                && facts.decide(counter.op, start[index], counter.bound) == Some(true)
        };
        let limits = counters.iter().map(|counter| (counter.op, counter.bound)).collect();
        (step != i64::MIN && counters.iter().all(suits)).then_some(Trip { index, step, start: start[index], limits })
    }

    /// How far past a bound the counter can get.
    fn overshoot(&self, op: BinOp) -> i64 {
        self.step - if matches!(op, Le | Ge) { 0 } else { self.step.signum() }
    }

    /// Whether the counter could wrap round in place of passing a bound. The number of rounds holds only if it does not.
    pub(crate) fn may_wrap(&self, facts: &Facts) -> bool {
        self.limits.iter().any(|&(op, bound)| !facts.of(bound).can_add(self.overshoot(op)))
    }

    /// Appends the test that it does not.
    pub(crate) fn stays_in_range(&self, values: &mut Values, out: &mut Vec<Inst>, span: Span) -> Value {
        let (fits, last_word) = if self.step > 0 { (Le, i64::MAX) } else { (Ge, i64::MIN) };
        self.limits.iter().fold(values.constant(1), |all, &(op, bound)| {
            let this = values.with_constant(out, fits, bound, last_word - self.overshoot(op), span);
            values.binary(out, And, all, this, span)
        })
    }

    /// Appends the first word, in the counter's direction, for which the loop would not go on.
    fn limit(&self, values: &mut Values, out: &mut Vec<Inst>, span: Span) -> Value {
        let mut nearest = None;
        for &(op, bound) in &self.limits {
            let own = if matches!(op, Le | Ge) {
                values.with_constant(out, Add, bound, self.step.signum(), span)
            } else {
                bound
            };
            nearest = Some(nearest.map_or(own, |other| {
                // Distances are compared, since one past the last word wraps round. They run from 1 to 2⁶⁴.
                let [a, b] = [own, other].map(|end| {
                    let distance = self.distance(end, values, out, span);
                    values.with_constant(out, Add, distance, -1, span)
                });
                let is_nearer = values.binary(out, ULt, a, b, span);
                values.emit(out, Op::Select, &[is_nearer, own, other], span)
            }));
        }
        nearest.unwrap_or(self.start)
    }

    fn distance(&self, end: Value, values: &mut Values, out: &mut Vec<Inst>, span: Span) -> Value {
        let (high, low) = if self.step > 0 { (end, self.start) } else { (self.start, end) };
        values.binary(out, Sub, high, low, span)
    }

    /// Appends the number of rounds before the last, as an unsigned word.
    pub(crate) fn rounds_before_last(&self, values: &mut Values, out: &mut Vec<Inst>, span: Span) -> Value {
        let limit = self.limit(values, out, span);
        let distance = self.distance(limit, values, out, span);
        let short = values.with_constant(out, Add, distance, -1, span);
        values.with_constant(out, UDiv, short, self.step.abs(), span)
    }

    /// Appends the value with which the counter ends the loop.
    pub(crate) fn end(&self, values: &mut Values, out: &mut Vec<Inst>, span: Span) -> Value {
        if self.step.abs() == 1 {
            return self.limit(values, out, span);
        }
        let before_last = self.rounds_before_last(values, out, span);
        let rounds = values.with_constant(out, Add, before_last, 1, span);
        let way = values.with_constant(out, Mul, rounds, self.step, span);
        values.binary(out, Add, self.start, way, span)
    }
}
