//! Finds what holds of each loop parameter in every iteration: the content of `InLoop`.
//!
//! It starts from a parameter's first value and walks the loop until nothing grows. A range that keeps growing jumps
//! to the bound that the loop's condition sets, or to the next of a few round figures, so a handful of walks is enough.

use prev_ir::flow::{Inst, Op, Region, Value};
use prev_source::internal::deep;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::facts::Facts;
use super::known::Known;
use super::measure::has_loop;
use super::order::Orders;

/// After this many walks through a nest of loops, its parameters count as unknown.
const WALKS: u32 = 12;

/// Below 2³¹, the product of two values cannot wrap.
const CEILINGS: [i64; 2] = [i32::MAX as i64, i64::MAX];
const FLOORS: [i64; 4] = [1, 0, i32::MIN as i64, i64::MIN];

/// Teaches `facts` about the loops of `body`, for later walks, and makes that the claims of their parameters.
pub(crate) fn analyse(facts: &mut Facts, body: &Region) {
    if has_loop(body) {
        let mark = facts.mark();
        solve(facts, body, &mut |_, _| {});
        facts.rewind(mark);
        for (&param, known) in &facts.invariants {
            let old = Known::claimed(param, facts.values);
            facts.values.set_claim(param, Some(old.meet(*known).range()));
        }
    }
}

/// Walks to the end of `body`. `visit` sees each instruction without regions, in a loop several times: what holds of
/// it in one of those visits or another holds whenever it runs.
pub(crate) fn solve(facts: &mut Facts, body: &Region, visit: &mut dyn FnMut(&Facts, &Inst)) {
    Analysis { facts, visit, nest: FxHashMap::default(), in_loop: false, grew: false }.region(body);
}

struct Analysis<'f, 'a> {
    facts: &'f mut Facts<'a>,
    visit: &'f mut dyn FnMut(&Facts, &Inst),
    /// The parameters of the nest of loops being solved.
    nest: FxHashMap<Value, Param>,
    in_loop: bool,
    grew: bool,
}

#[derive(Clone, Copy)]
struct Param {
    /// What the last walk saw it start with or become. Once nothing grows, this is sound and may be tighter.
    seen: Known,
    growths: u32,
}

impl Analysis<'_, '_> {
    fn region(&mut self, region: &Region) {
        for inst in &region.insts {
            match inst.op {
                Op::Loop if self.in_loop => self.walk_loop(inst),
                Op::Loop => self.solve_nest(inst),
                Op::If | Op::Switch => self.branches(inst),
                _ => {
                    (self.visit)(self.facts, inst);
                    self.facts.observe(inst);
                }
            }
        }
    }

    fn branches(&mut self, inst: &Inst) {
        let mut outcome = None;
        for (index, region) in inst.regions.iter().enumerate() {
            let mark = self.facts.enter(inst, index);
            deep(|| self.region(region));
            self.facts.leave(mark, region, &mut outcome);
        }
        self.facts.conclude(&inst.results, outcome);
    }

    fn solve_nest(&mut self, outermost: &Inst) {
        self.in_loop = true;
        let settled = (0..WALKS).any(|_| {
            self.grew = false;
            self.walk_loop(outermost);
            !self.grew
        });
        if !settled {
            self.facts.invariants.extend(self.nest.keys().map(|&param| (param, Known::ANY)));
            self.walk_loop(outermost);
        }
        self.in_loop = false;
        self.facts.invariants.extend(self.nest.drain().map(|(value, param)| (value, param.seen)));
    }

    fn walk_loop(&mut self, inst: &Inst) {
        let body = &inst.regions[0];
        let starts: SmallVec<[Known; 8]> = inst.args.iter().map(|&arg| self.facts.of(arg)).collect();
        for (&param, &start) in body.params.iter().zip(&starts) {
            // What an outer loop feeds in has been widened there.
            let assumed = self.facts.invariants.entry(param).or_insert(start);
            *assumed = assumed.join(start);
        }
        let mark = self.facts.enter(inst, 0);
        deep(|| self.region(body));

        let (condition, nexts) = (body.yields[0], &body.yields[1..]);
        let end_of_iteration = self.facts.mark();
        self.facts.assume(condition, true);
        for ((&param, &next), start) in body.params.iter().zip(nexts).zip(starts) {
            let limit = self.limit(condition, next);
            let is_induction = self.facts.defs.offset(next, self.facts.values).0 == param;
            self.grow(param, start.join(self.facts.of(next)), limit, is_induction);
        }
        self.facts.rewind(end_of_iteration);

        let mut outcome = None;
        self.facts.leave(mark, body, &mut outcome);
        self.facts.conclude(&inst.results, outcome);
    }

    /// The range that the condition alone leaves for `next`.
    fn limit(&self, condition: Value, next: Value) -> (i64, i64) {
        let narrowed = match self.facts.defs.comparison(condition) {
            Some((op, a, b)) if a == next => Orders::of(op).narrow(Known::ANY, self.facts.of(b)),
            Some((op, a, b)) if b == next => Orders::of(op).swapped().narrow(Known::ANY, self.facts.of(a)),
            _ => None,
        };
        narrowed.map_or((i64::MIN, i64::MAX), |(range, _)| range)
    }

    fn grow(&mut self, value: Value, seen: Known, (floor, ceiling): (i64, i64), is_induction: bool) {
        let param = self.nest.entry(value).or_insert(Param { seen, growths: 0 });
        param.seen = seen;
        let assumed = self.facts.invariants[&value];
        let mut grown = assumed.join(seen);
        if grown == assumed {
            return;
        }
        self.grew = true;
        param.growths += 1;
        if param.growths > 1 || is_induction {
            if grown.high > assumed.high {
                let mut ceilings = Some(ceiling).filter(|&bound| bound < i64::MAX).into_iter().chain(CEILINGS);
                grown.high = ceilings.find(|&bound| bound >= grown.high).unwrap_or(i64::MAX);
            }
            if grown.low < assumed.low {
                let mut floors = Some(floor).filter(|&bound| bound > i64::MIN).into_iter().chain(FLOORS);
                grown.low = floors.find(|&bound| bound <= grown.low).unwrap_or(i64::MIN);
            }
            // Bits would be lost one walk at a time, so keep only an alignment that has not changed.
            let aligned = if is_induction || grown.trailing_zeros() == assumed.trailing_zeros() {
                grown.zeros & !grown.zeros.wrapping_add(1)
            } else {
                0
            };
            grown = Known::between(grown.low, grown.high).with_zeros(aligned);
        }
        self.facts.invariants.insert(value, grown);
    }
}
