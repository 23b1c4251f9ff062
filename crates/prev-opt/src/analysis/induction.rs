//! What varies in a loop, and by how much each round.

use prev_ir::BinOp;
use prev_ir::flow::{Inst, Region, Value, Values};
use prev_source::Span;
use rustc_hash::FxHashSet;

use super::defs::Defs;
use super::effects::Memory;
use super::linear::Linear;

/// The values that a loop defines.
pub(crate) struct Inside(FxHashSet<Value>);

impl Inside {
    pub(crate) fn of(body: &Region) -> Inside {
        let mut defined: FxHashSet<Value> = body.params.iter().copied().collect();
        body.walk(&mut |inst| defined.extend(inst.results.iter().chain(inst.regions.iter().flat_map(|r| &r.params))));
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
    /// Whether it goes by one, up or down, until it equals its bound: the form that `count` gives a loop.
    pub(crate) fn is_exact(&self) -> bool {
        self.op == BinOp::Ne && self.step.unsigned_abs() == 1
    }

    /// Appends the number of rounds of an [exact](Self::is_exact) loop whose parameters start as `start`.
    pub(crate) fn rounds(&self, start: &[Value], values: &mut Values, out: &mut Vec<Inst>, span: Span) -> Value {
        let distance = values.binary(out, BinOp::Sub, self.bound, start[self.index], span);
        values.with_constant(out, BinOp::Mul, distance, self.step, span)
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
        let condition = self.body.yields[0];
        let (op, a, b) = self.defs.comparison(condition).unwrap_or((BinOp::Ne, condition, Values::ZERO));
        [(op, a, b), (op.swapped()?, b, a)].into_iter().find_map(|(op, next, bound)| {
            let index = self.body.yields[1..].iter().position(|&value| value == next)?;
            let step = values.as_constant(self.step(index)?)?;
            (!self.inside.varies(bound)).then_some(Counter { index, step, op, bound })
        })
    }

    /// Whether the loop's own condition fails sooner or later.
    pub(crate) fn ends(&self, values: &Values) -> bool {
        let Some(Counter { step, op, bound, .. }) = self.counter(values) else { return false };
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

    /// Whether the loop walks through objects so small that it likely makes only a few rounds. A guess, for costs only.
    pub(crate) fn is_short(&self, values: &Values, memory: &Memory) -> bool {
        self.body.insts.iter().any(|inst| {
            inst.op.is_access()
                && memory.is_small[inst.area.0 as usize]
                && self.stride(inst.args[0], values).is_some_and(|stride| stride != 0)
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
