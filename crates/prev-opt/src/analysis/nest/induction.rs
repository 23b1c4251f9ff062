//! What varies in a loop, and by how much each round.

use prev_ir::BinOp;
use prev_ir::flow::{Inst, Region, Value, Values};
use prev_source::Span;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::{SmallVec, smallvec};

use crate::analysis::defs::Defs;
use crate::analysis::effects::Memory;
use crate::analysis::linear::Linear;

/// The values that a loop defines.
pub(crate) struct Inside(FxHashSet<Value>);

impl Inside {
    pub(crate) fn of(body: &Region) -> Inside {
        let mut defined = FxHashSet::with_capacity_and_hasher(2 * body.insts.len(), FxBuildHasher);
        defined.extend(&body.params);
        body.walk(&mut |inst| {
            inst.results.iter().for_each(|&result| _ = defined.insert(result));
            inst.regions.iter().flat_map(|inner| &inner.params).for_each(|&param| _ = defined.insert(param));
        });
        Inside(defined)
    }

    pub(crate) fn varies(&self, value: Value) -> bool {
        self.0.contains(&value)
    }
}

/// A loop with what is needed to read it.
pub(crate) struct Induction<'a> {
    pub(crate) body: &'a Region,
    pub(crate) inside: Inside,
    pub(crate) defs: &'a Defs,
}

/// A loop's condition as `next op bound`, where `next` is a parameter plus a constant step.
#[derive(Clone, Copy)]
pub(crate) struct Counter {
    /// Which parameter.
    pub(crate) index: usize,
    pub(crate) step: i64,
    pub(crate) op: BinOp,
    /// Does not vary.
    pub(crate) bound: Value,
}

impl Counter {
    /// Appends the number of rounds of an [exact](Induction::exact_counter) loop whose parameters start as `start`.
    pub(crate) fn rounds(&self, start: &[Value], values: &mut Values, out: &mut Vec<Inst>, span: Span) -> Value {
        let (high, low) = if self.step > 0 { (self.bound, start[self.index]) } else { (start[self.index], self.bound) };
        let distance = values.binary(out, BinOp::Sub, high, low, span);
        values.with_constant(out, BinOp::Shr, distance, self.step.trailing_zeros().into(), span)
    }

    /// The same, if it is a constant.
    pub(crate) fn constant_rounds(&self, start: &[Value], values: &Values) -> Option<u64> {
        let distance = values.as_constant(self.bound)?.checked_sub(values.as_constant(start[self.index])?)?;
        u64::try_from(distance.checked_div(self.step)?).ok().filter(|&rounds| rounds > 0 && distance % self.step == 0)
    }
}

impl<'a> Induction<'a> {
    pub(crate) fn of(the_loop: &'a Inst, defs: &'a Defs) -> Induction<'a> {
        let body = &the_loop.regions[0];
        Induction { body, inside: Inside::of(body), defs }
    }

    /// What each round adds to a parameter, if that does not vary.
    pub(crate) fn step(&self, index: usize) -> Option<Value> {
        let param = self.body.params[index];
        match self.defs.get(self.body.yields[index + 1])? {
            (BinOp::Add, a, step) | (BinOp::Add, step, a) if a == param && !self.inside.varies(step) => Some(step),
            _ => None,
        }
    }

    pub(crate) fn counter(&self, values: &Values) -> Option<Counter> {
        self.counter_in(self.body.yields[0], values)
    }

    /// The counter, if the loop goes on until that equals its bound, and it gets there: the form that `count` gives.
    pub(crate) fn exact_counter(&self, values: &Values, memory: &Memory) -> Option<Counter> {
        let counter = self.counter(values).filter(|counter| counter.op == BinOp::Ne)?;
        let size = counter.step.unsigned_abs();
        (size == 1 || size.is_power_of_two() && size < 1 << 15 && self.walks_memory(values, memory)).then_some(counter)
    }

    /// The tests that all have to hold for the loop to go on.
    pub(crate) fn tests(&self) -> SmallVec<[Value; 4]> {
        const MOST_TESTS: usize = 4;
        let (mut tests, mut at): (SmallVec<[Value; 4]>, _) = (smallvec![self.body.yields[0]], 0);
        let is_truth = |value| self.is_truth(value, MOST_TESTS);
        while let Some(&test) = tests.get(at) {
            match self.defs.get(test) {
                Some((BinOp::And, a, b)) if tests.len() < MOST_TESTS && is_truth(a) && is_truth(b) => {
                    tests[at] = a;
                    tests.push(b);
                }
                _ => at += 1,
            }
        }
        tests
    }

    fn is_truth(&self, value: Value, depth: usize) -> bool {
        match (self.defs.get(value), depth.checked_sub(1)) {
            (Some((BinOp::And | BinOp::Or, a, b)), Some(depth)) => self.is_truth(a, depth) && self.is_truth(b, depth),
            (def, _) => def.is_some_and(|(op, ..)| op.is_comparison()),
        }
    }

    pub(crate) fn counter_in(&self, condition: Value, values: &Values) -> Option<Counter> {
        let (op, a, b) = self.defs.comparison(condition).unwrap_or((BinOp::Ne, condition, Values::ZERO));
        [(op, a, b), (op.swapped()?, b, a)].into_iter().find_map(|(op, next, bound)| {
            let index = self.body.yields[1..].iter().position(|&value| value == next)?;
            let step = values.as_constant(self.step(index)?)?;
            (!self.inside.varies(bound)).then_some(Counter { index, step, op, bound })
        })
    }

    /// Whether the loop's own condition fails sooner or later.
    pub(crate) fn ends(&self, values: &Values) -> bool {
        self.tests().into_iter().any(|test| self.fails_in_time(test, values))
    }

    fn fails_in_time(&self, test: Value, values: &Values) -> bool {
        let Some(Counter { step, op, bound, .. }) = self.counter_in(test, values) else { return false };
        let bound = values.as_constant(bound);
        match op {
            BinOp::Lt | BinOp::Ne if step == 1 => true,
            BinOp::Gt | BinOp::Ne if step == -1 => true,
            // Otherwise the counter must not be able to step over all the words for which the condition fails.
            BinOp::Lt | BinOp::Le => step > 0 && bound.is_some_and(|bound| bound.checked_add(step).is_some()),
            BinOp::Gt | BinOp::Ge => step < 0 && bound.is_some_and(|bound| bound.checked_add(step).is_some()),
            _ => false,
        }
    }

    /// What each round adds to `value`, if that is a constant.
    pub(crate) fn stride(&self, value: Value, values: &Values) -> Option<i64> {
        let varying = Linear::of(value, self.defs, values).terms.into_iter().filter(|term| self.inside.varies(term.0));
        varying.into_iter().try_fold(0i64, |stride, (term, factor)| {
            let index = self.body.params.iter().position(|&param| param == term)?;
            Some(stride.wrapping_add(values.as_constant(self.step(index)?)?.wrapping_mul(factor)))
        })
    }

    /// Whether each round moves `value` a little further on, or back.
    pub(crate) fn creeps(&self, value: Value, values: &Values) -> bool {
        self.stride(value, values).is_some_and(|stride| (1..1 << 15).contains(&stride.unsigned_abs()))
    }

    /// Whether the loop walks through objects or rows so small that it likely makes only a few rounds. A guess, for costs only.
    pub(crate) fn is_short(&self, values: &Values, memory: &Memory) -> bool {
        const SHORT_ROW: std::ops::RangeInclusive<u64> = 5..=8;
        self.body.insts.iter().filter(|inst| inst.op.is_access()).any(|inst| {
            let Some(stride) = self.stride(inst.args[0], values).filter(|&stride| stride != 0) else { return false };
            let is_row =
                |&(_, factor): &(Value, i64)| SHORT_ROW.contains(&(factor.unsigned_abs() / stride.unsigned_abs()));
            memory.is_small[inst.area.0 as usize]
                || Linear::of(inst.args[0], self.defs, values).terms.iter().any(is_row)
        })
    }

    /// Whether every round accesses memory a little further on, and nothing but the condition can end the loop.
    ///
    /// Such a loop would leave its object long before it made 2⁴⁸ rounds, so a defined program makes fewer.
    pub(crate) fn walks_memory(&self, values: &Values, memory: &Memory) -> bool {
        let advances = |inst: &Inst| inst.op.is_access() && self.creeps(inst.args[0], values);
        self.body.insts.iter().any(advances) && !self.body.insts.iter().any(|inst| memory.is_barrier(inst))
    }
}
