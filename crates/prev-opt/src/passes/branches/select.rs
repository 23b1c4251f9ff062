//! If-conversion: replaces a short `If` by both its branches and a select, where the branch would be hard to predict.
//!
//! ```text
//! old = *p; if x < old { *p = x }   =>   old = *p; *p = select(x < old, x, old)
//! ```
//!
//! Both branches must be harmless to run. A load is, if it is of a global or a slot, or next to an access
//! that surely happens: the runtime keeps that much readable around every object. A store is, if the place was loaded just
//! before and C cannot be using it, for then the other case can write back the old value.
//!
//! Needs: `merge`, which gives neighbouring accesses their common base.

use cranelift_entity::EntitySet;
use prev_ir::flow::{Function, Inst, Op, Region, Value, Values};
use prev_ir::{BinOp, CELL};

use crate::analysis::defs::Defs;
use crate::analysis::footprint::{Access, Footprint};
use crate::analysis::measure::has_loop;
use crate::analysis::place::Place;
use crate::cache::Changed;
use crate::context::{Context, Slots};
use crate::edit::{define_as, for_each_region};

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let defs = Defs::of(function);
    let tested = tested_values(&function.body, &defs, &function.values);
    let mut pass = Pass { values: &mut function.values, slots: &function.slots, defs, context, tested };
    let mut changed = Changed::No;
    for_each_region(&mut function.body, &mut |region| {
        if !region.insts.iter().any(|inst| inst.op == Op::If) {
            return;
        }
        let mut rest = region.take_insts().into_iter();
        while let Some(inst) = rest.next() {
            match inst.op {
                Op::If
                    if pass.is_worthwhile(&inst)
                        && !asks_how_a_loop_ended(inst.args[0], &region.insts)
                        && pass.is_harmless(&inst, &region.insts, rest.as_slice()) =>
                {
                    changed = Changed::Yes;
                    pass.convert(inst, &mut region.insts);
                }
                _ => region.insts.push(inst),
            }
        }
    });
    changed
}

/// The conditions of loops and branches, and the truth values that they are made of.
fn tested_values(body: &Region, defs: &Defs, values: &Values) -> EntitySet<Value> {
    let mut pending = Vec::new();
    body.walk(&mut |inst| match inst.op {
        Op::If => pending.push(inst.args[0]),
        Op::Loop => pending.push(inst.regions[0].yields[0]),
        _ => {}
    });
    let mut tested = EntitySet::new();
    while let Some(value) = pending.pop() {
        match defs.get(value).filter(|_| !tested.contains(value)) {
            Some((BinOp::And | BinOp::Or, a, b)) => pending.extend([a, b]),
            Some((BinOp::Eq | BinOp::Ne, a, b)) if !values.is_computed(b) => pending.push(a),
            _ => {}
        }
        tested.insert(value);
    }
    tested
}

/// Whether the condition is computed from the results of a loop just before. The processor then predicts it from the
/// way in which the loop ended, and a select would only make what follows wait.
fn asks_how_a_loop_ended(condition: Value, before: &[Inst]) -> bool {
    let mut sources = vec![condition];
    for inst in before.iter().rev().take(WINDOW) {
        let is_source = inst.results.iter().any(|result| sources.contains(result));
        if !inst.regions.is_empty() {
            return is_source && (inst.op == Op::Loop || inst.regions.iter().any(has_loop));
        } else if is_source {
            sources.extend(&inst.args);
        }
    }
    false
}

/// The most work, in simple instructions, that is cheaper than a branch which is mispredicted now and then.
const BUDGET: usize = 10;
/// The same for a test for one exact value, which mostly fails.
const BUDGET_FOR_EQUALITY: usize = 1;
/// How many bytes from an access a load is likely to be in the cache. That is well within the slack.
const NEAR: u64 = CELL as u64;
/// How far around the `If` other accesses are looked for.
const WINDOW: usize = 24;

struct Pass<'a> {
    values: &'a mut Values,
    slots: &'a Slots,
    defs: Defs,
    context: &'a Context<'a>,
    tested: EntitySet<Value>,
}

impl Pass<'_> {
    fn place(&self, inst: &Inst) -> Option<Place> {
        Place::of(inst, &self.defs, self.values)
    }

    /// The place of an access that the program itself makes, in memory that is not C's: that may be read-only, and has no slack.
    fn own_place(&self, inst: &Inst) -> Option<Place> {
        self.place(inst).filter(|place| !inst.is_peek && self.context.memory.is_own(place.area))
    }

    fn is_worthwhile(&self, inst: &Inst) -> bool {
        let (yes, no) = (&inst.regions[0], &inst.regions[1]);
        // Setting a flag is how a program leaves a loop. As a branch, that becomes the jump itself.
        let sets_flag = |at: usize| {
            self.tested.contains(inst.results[at])
                && [yes, no].iter().any(|region| !self.values.is_computed(region.yields[at]))
        };
        if yes.insts.len() + no.insts.len() > 2 * BUDGET || (0..inst.results.len()).any(sets_flag) {
            return false;
        }
        let cost = |inner: &Inst| match inner.op {
            Op::Binary(BinOp::Add) if self.is_only_an_offset(inner, inst) => Some(0),
            Op::Binary(op) if op.is_division() => {
                self.values.as_constant(inner.args[1]).filter(|&c| c > 0 && c.count_ones() == 1).map(|_| 3)
            }
            Op::Binary(BinOp::Mul | BinOp::MulHigh | BinOp::UMulHigh) | Op::Store(_) => Some(2),
            Op::Binary(_) | Op::Select | Op::Load(_) => Some(1),
            _ => None,
        };
        let Some(work) = yes.insts.iter().chain(&no.insts).map(cost).sum::<Option<usize>>() else { return false };
        let counts = inst.results.len() == 1 && self.increment(yes.yields[0], no.yields[0]).is_some();
        if !self.context.costs.cheap_select {
            // A choice between constants is a branch either way, but as a select it can leave a loop.
            let is_between_constants =
                [yes, no].iter().all(|it| matches!(it.yields[..], [only] if !self.values.is_computed(only)));
            return is_between_constants && work == 0
                || counts && work <= 1 && !self.is_lopsided(inst.args[0])
                || self.is_one_instruction(inst) && work <= 1;
        }
        counts && work <= 1
            || work + inst.results.len() <= if self.is_lopsided(inst.args[0]) { BUDGET_FOR_EQUALITY } else { BUDGET }
    }

    /// Whether the `If` gives only a minimum, a maximum or an absolute value, and the machine has those.
    fn is_one_instruction(&self, inst: &Inst) -> bool {
        let ([yes], [no]) = (&inst.regions[0].yields[..], &inst.regions[1].yields[..]) else { return false };
        let Some((BinOp::Lt | BinOp::Le | BinOp::Gt | BinOp::Ge, a, b)) = self.defs.get(inst.args[0]) else {
            return false;
        };
        let is_extremum = [(a, b), (b, a)].contains(&(*yes, *no)) && inst.inner().next().is_none();
        self.context.costs.cheap_extrema && (is_extremum || self.is_absolute(inst.args[0], *yes, *no))
    }

    /// Whether the choice is the greater of a value and its negation.
    fn is_absolute(&self, condition: Value, yes: Value, no: Value) -> bool {
        let negates = |a, b| self.defs.get(a) == Some((BinOp::Sub, Values::ZERO, b));
        match self.defs.get(condition) {
            Some((BinOp::Lt | BinOp::Le, x, Values::ZERO)) => x == no && negates(yes, x),
            Some((BinOp::Gt | BinOp::Ge, x, Values::ZERO)) => x == yes && negates(no, x),
            _ => false,
        }
    }

    /// Whether an addition of a constant only serves an access in the same `If`, which takes it for free.
    fn is_only_an_offset(&self, addition: &Inst, owner: &Inst) -> bool {
        let mut accesses = owner.inner().filter(|inst| self.place(inst).is_some());
        self.values.as_constant(addition.args[1]).is_some() && accesses.any(|inst| inst.args[0] == addition.results[0])
    }

    /// Whether the condition tests for one value among a great many, so that it nearly always goes one way.
    fn is_lopsided(&self, condition: Value) -> bool {
        let (a, b) = match self.defs.get(condition) {
            Some((BinOp::Eq | BinOp::Ne, a, b)) => (a, b),
            Some((op, ..)) if op.is_comparison() || op == BinOp::Or => return false,
            _ => (condition, condition),
        };
        // A masked value has few values, and nothing is known of two computed elsewhere, such as two loaded ones.
        let is_masked = |value| matches!(self.defs.get(value), Some((BinOp::And | BinOp::Rem | BinOp::URem, ..)));
        let is_opaque = |value| self.defs.get(value).is_none() && self.values.is_computed(value);
        !(is_masked(a) || is_masked(b) || is_opaque(a) && is_opaque(b))
    }

    fn is_harmless(&self, inst: &Inst, before: &[Inst], after: &[Inst]) -> bool {
        let memory = self.context.memory;
        let is_plain = |inst: &&Inst| inst.regions.is_empty() && !memory.is_barrier(inst);
        let around =
            before.iter().rev().take(WINDOW).take_while(is_plain).chain(after.iter().take(WINDOW).take_while(is_plain));
        let sure: Vec<Place> = around.filter_map(|inst| self.own_place(inst)).collect();
        let is_near = |a: &Place, b: &Place| a.base == b.base && a.offset.wrapping_sub(b.offset).unsigned_abs() <= NEAR;
        let stores_in = |region: &Region| region.insts.iter().any(|inst| matches!(inst.op, Op::Store(_)));
        if stores_in(&inst.regions[0]) && stores_in(&inst.regions[1]) {
            return false;
        }
        (0..2).all(|side| {
            inst.regions[side].insts.iter().all(|inner| match (inner.op, self.place(inner)) {
                (Op::Load(_), Some(place)) => {
                    let in_other = inst.regions[1 - side].insts.iter().filter_map(|inst| self.own_place(inst));
                    self.context.is_always_there(&place, self.values, self.slots)
                        || sure.iter().copied().chain(in_other).any(|other| is_near(&place, &other))
                }
                (_, Some(place)) => memory.may_write_back(place.area) && self.old_value(&place, before).is_some(),
                _ => true,
            })
        })
    }

    /// What a load among the last of `before` found at the place, if nothing can have changed it since.
    fn old_value(&self, place: &Place, before: &[Inst]) -> Option<Value> {
        let locator = self.context.locator(&self.defs, self.values);
        let mut written = Footprint::default();
        for inst in before.iter().rev().take(WINDOW).take_while(|inst| inst.regions.is_empty()) {
            if matches!(inst.op, Op::Load(_)) && self.own_place(inst).is_some_and(|loaded| loaded.is(place)) {
                return (!written.touches(place, locator.memory)).then_some(inst.results[0]);
            }
            written.add(inst, Access::Write, locator);
        }
        None
    }

    /// The comparison with zero that turns a condition into what must be added to the lesser of the two values.
    fn increment(&self, yes: Value, no: Value) -> Option<(BinOp, Value)> {
        let follows = |a: Value, b: Value| self.defs.offset(a, self.values) == (b, 1);
        if follows(yes, no) { Some((BinOp::Ne, no)) } else { follows(no, yes).then_some((BinOp::Eq, yes)) }
    }

    fn convert(&mut self, mut inst: Inst, out: &mut Vec<Inst>) {
        let condition = inst.args[0];
        let span = inst.span;
        self.context.remark(span, "replaced the branch by a select");
        let olds: Vec<Vec<Option<Value>>> = (inst.regions.iter())
            .map(|region| region.insts.iter().map(|inner| self.old_value(&self.place(inner)?, out)).collect())
            .collect();
        // A store that does not apply changes nothing, so the two branches cannot disturb each other.
        for (side, (region, olds)) in inst.regions.iter_mut().zip(olds).enumerate() {
            for (mut inner, old) in std::mem::take(&mut region.insts).into_iter().zip(olds) {
                if let (Op::Store(_), Some(old)) = (inner.op, old) {
                    let new = inner.args[1];
                    let args = if side == 0 { [condition, new, old] } else { [condition, old, new] };
                    inner.args[1] = self.values.emit(out, Op::Select, &args, span);
                }
                if let Op::Load(_) = inner.op {
                    let is_inside =
                        self.place(&inner).is_some_and(|it| self.context.is_always_there(&it, self.values, self.slots));
                    self.context.speculate(&mut inner, is_inside, self.values);
                }
                out.push(inner);
            }
        }
        for ((&result, &yes), &no) in inst.results.iter().zip(&inst.regions[0].yields).zip(&inst.regions[1].yields) {
            match self.increment(yes, no) {
                Some((test, lesser)) => {
                    let bit = self.values.with_constant(out, test, condition, 0, span);
                    let sum = self.values.binary(out, BinOp::Add, lesser, bit, span);
                    define_as(out, &[result], &[sum], span);
                }
                None if !self.context.costs.cheap_select && self.is_absolute(condition, yes, no) => {
                    let is_greater = self.values.binary(out, BinOp::Gt, yes, no, span);
                    out.push(Inst::new(Op::Select, &[is_greater, yes, no], &[result], span));
                }
                None => out.push(Inst::new(Op::Select, &[condition, yes, no], &[result], span)),
            }
        }
    }
}
