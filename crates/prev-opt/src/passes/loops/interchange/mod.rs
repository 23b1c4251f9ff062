//! Turns a nest inside out where the outer loop is the one that walks along memory, as in a column sum or a textbook
//! product of matrices. The new inner loop is then one for `vectorise`.
//!
//! The outer loop is cut into strips. For each strip, a round of the old inner loop runs for all its columns before the
//! next does, and what the inner loop carried lies in a slot, a cell for each column. Where one access walks along
//! memory at each level, as in a transposition, narrow strips are tiles. The nest stays too, for when a test fails.
//!
//! Needs: `alias`, `hoist`.

mod guard;
mod strips;

use prev_ir::BinOp::{self, *};
use prev_ir::CELL;
use prev_ir::flow::{Function, Inst, Op, Slot, Value, ValueKind, Values};

use crate::analysis::defs::Binary;
use crate::analysis::facts::Facts;
use crate::analysis::measure::{contains, has_loop, size};
use crate::analysis::nest::{Induction, Inside, Level, Motion, Nest, Trip};
use crate::budget::Budget;
use crate::cache::Changed;
use crate::context::{Context, Slots};
use crate::edit::{Copier, do_while, fresh_values, if_else};
use crate::passes::loops::hoist;
use crate::passes::values::{dce, simplify};
use strips::{LINE, Writer};

const MOST_INSTRUCTIONS: usize = 120;
const MOST_CARRIED: usize = 4;

/// Why the levels change places, which tells how wide a strip is and how many columns it takes to pay.
#[derive(Clone, Copy, PartialEq)]
enum Gain {
    /// The inner loop crosses rows.
    Rows,
    /// Either loop does.
    Tiles,
    /// The inner loop waits for its own products, and the columns can overlap those.
    Latency,
    /// Vectors suit the longer of the two loops.
    Length,
}

impl Gain {
    fn strip(self) -> i64 {
        if self == Gain::Tiles { 16 } else { 512 }
    }

    fn least_columns(self, has_vectors: bool) -> i64 {
        match self {
            Gain::Rows | Gain::Latency if has_vectors => 24,
            Gain::Length => 64,
            _ => 128,
        }
    }
}

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    if !contains(&function.body, &|inst| inst.op == Op::Loop && has_loop(&inst.regions[0])) {
        return Changed::No;
    }
    let (budget, may_add_slots) = (context.budget(function), function.plain_frame.is_none());
    let mut pass = Pass { context, slots: &mut function.slots, budget, may_add_slots, has_changed: false };
    let mut facts = context.facts(&mut function.values, &function.body);
    facts.rewrite(&mut function.body, &mut |facts, inst, out| {
        let is_candidate =
            inst.op == Op::Loop && has_loop(&inst.regions[0]) && size(&inst.regions[0]) <= MOST_INSTRUCTIONS;
        if !is_candidate || pass.interchange(&inst, facts, out).is_none() {
            out.push(inst);
        }
    });
    if !pass.has_changed {
        return Changed::No;
    }
    simplify::run(function, context);
    dce::run(function, context);
    hoist::run(function, context);
    Changed::Yes
}

struct Pass<'a> {
    context: &'a Context<'a>,
    slots: &'a mut Slots,
    budget: Budget,
    may_add_slots: bool,
    has_changed: bool,
}

impl Pass<'_> {
    fn interchange(&mut self, the_loop: &Inst, facts: &mut Facts, out: &mut Vec<Inst>) -> Option<()> {
        let (context, span) = (self.context, the_loop.span);
        let trip = Trip::of(&Induction::of(the_loop, &facts.defs), &the_loop.args, facts)?;
        let (entered, entry_tests) = without_entry_test(the_loop, facts);
        let nest = Nest::of(&entered, &facts.defs, facts.values, context.memory)?;
        let carried = nest.inner.regions[0].params.iter().filter(|&&param| nest.across(param) != Motion::Still).count();
        let gain = self
            .gain(&nest, carried, facts)
            .filter(|_| carried <= if self.may_add_slots { MOST_CARRIED } else { 0 })?;
        self.budget.spend(2 * size(nest.outer) + 16 * nest.doubts.len() + 24).then_some(())?;

        let mut tests: Vec<Value> =
            entry_tests.into_iter().map(|(op, a, b)| facts.values.binary(out, op, a, b, span)).collect();
        let before_last = trip.rounds_before_last(facts.values, out, span);
        let columns = facts.values.with_constant(out, Add, before_last, 1, span);
        tests.push(facts.values.with_constant(
            out,
            Ge,
            columns,
            gain.least_columns(context.options.has_vectors()),
            span,
        ));
        tests.push(trip.stays_in_range(facts.values, out, span));
        if gain == Gain::Length {
            tests.extend(is_short(nest.inner, facts, out));
        }
        let values = &mut *facts.values;
        let mut applies = tests.into_iter().reduce(|a, b| values.binary(out, And, a, b, span))?;
        let scratch = (carried > 0).then(|| {
            let slot =
                Slot::new("columns", span, ((carried as i64 * strips::row_bytes(gain.strip()) + LINE) / CELL) as u64);
            let slot = self.slots.push(Slot { area: context.memory.scratch, is_set_first: true, ..slot });
            // A vector that is stored across two lines of the cache cannot be handed straight to the next load.
            let slot = values.of_kind(ValueKind::Slot(slot));
            let past = values.with_constant(out, Add, slot, LINE - 1, span);
            values.with_constant(out, And, past, -LINE, span)
        });
        let mut writer =
            Writer { nest: &nest, values, span, strip: gain.strip(), scratch, area: context.memory.scratch };
        if !nest.doubts.is_empty() {
            let (tested, results) = (writer.stay_apart(&the_loop.args, before_last), fresh_values(writer.values, 1));
            out.push(if_else(applies, tested, (Vec::new(), vec![Values::ZERO]), &results, span));
            applies = results[0];
        }
        let strips = writer.strips(&the_loop.args, columns);
        let last = fresh_values(values, the_loop.results.len());
        let original = Inst { results: last[..].into(), ..the_loop.clone() };
        out.push(if_else(applies, strips, (vec![original], last), &the_loop.results, span));
        context.remark(
            span,
            match gain {
                Gain::Tiles => "cut the nest into tiles",
                _ => "exchanged the loop with the one inside it, so that the inner one walks along memory",
            },
        );
        self.has_changed = true;
        Some(())
    }

    fn gain(&self, nest: &Nest, carried: usize, facts: &Facts) -> Option<Gain> {
        let is_dense = |motion| matches!(motion, Motion::Gains(Some(gain)) if gain.unsigned_abs() <= CELL as u64);
        let is_far = |motion| motion != Motion::Still && !is_dense(motion);
        let addresses = || nest.sites.iter().filter(|site| site.level == Level::Inner).map(|site| site.inst.args[0]);
        let crosses_rows = addresses().any(|it| is_dense(nest.across(it)) && is_far(nest.along(it)));
        let body = &nest.inner.regions[0];
        if addresses().any(|it| is_far(nest.across(it))) {
            let is_regular = addresses().all(|it| nest.across(it) != Motion::Other);
            return (crosses_rows && is_regular && carried == 0).then_some(Gain::Tiles);
        }
        let is_slow = |op: BinOp| op == Mul || op.is_division();
        let waits = body.params.iter().zip(&body.yields[1..]).any(|(&param, &next)| {
            nest.across(param) != Motion::Still && passes_through(next, param, &is_slow, facts, 6) == Some(true)
        });
        let has_vectors = self.context.options.has_vectors();
        let divides = |inst: &Inst| matches!(inst.op, Op::Binary(op) if op.is_division() && facts.values.is_computed(inst.args[1]));
        match () {
            () if crosses_rows => Some(Gain::Rows),
            () if !has_vectors || contains(body, &divides) => None,
            () if waits => Some(Gain::Latency),
            () => {
                (carried > 0 && addresses().any(|it| is_dense(nest.across(it))) && has_length(nest.inner, nest, facts))
                    .then_some(Gain::Length)
            }
        }
    }
}

/// If `value` is computed from `source`, whether that takes an operator of this kind.
fn passes_through(
    value: Value,
    source: Value,
    is_wanted: &impl Fn(BinOp) -> bool,
    facts: &Facts,
    depth: u32,
) -> Option<bool> {
    if value == source {
        return Some(false);
    }
    let ((op, a, b), depth) = facts.defs.get(value).zip(depth.checked_sub(1))?;
    let found = [a, b].map(|operand| passes_through(operand, source, is_wanted, facts, depth));
    found.into_iter().flatten().max().map(|found| found || is_wanted(op))
}

/// Whether the inner loop's number of rounds can be told ahead of the nest.
fn has_length(inner: &Inst, nest: &Nest, facts: &Facts) -> bool {
    let (inside, counter) = (Inside::of(nest.outer), Induction::of(inner, &facts.defs).counter(facts.values));
    counter.is_some_and(|it| {
        it.step.unsigned_abs() == 1 && !inside.varies(it.bound) && !inside.varies(inner.args[it.index])
    })
}

/// Appends the test that it makes too few rounds to fill vectors well.
fn is_short(inner: &Inst, facts: &mut Facts, out: &mut Vec<Inst>) -> Option<Value> {
    let counter = Induction::of(inner, &facts.defs).counter(facts.values)?;
    let rounds = counter.rounds(&inner.args, facts.values, out, inner.span);
    Some(facts.values.with_constant(out, Lt, rounds, 48, inner.span))
}

/// A copy of the loop in which the inner one is sure to be entered, and the test that this takes.
fn without_entry_test(the_loop: &Inst, facts: &mut Facts) -> (Inst, Vec<Binary>) {
    let (body, inside) = (&the_loop.regions[0], Inside::of(&the_loop.regions[0]));
    let (mut insts, mut tests) = (Vec::new(), Vec::new());
    let params = fresh_values(facts.values, body.params.len());
    let mut copier = Copier::binding(&body.params, &params);
    for inst in &body.insts {
        let test = inst.args.first().filter(|_| inst.op == Op::If && has_loop(&inst.regions[0]));
        let test = test.map(|&test| facts.defs.comparison(test).unwrap_or((Ne, test, Values::ZERO)));
        if let Some(test) = test.filter(|&(_, a, b)| !inside.varies(a) && !inside.varies(b)) {
            let yields = copier.splice(&inst.regions[0], facts.values, &mut insts);
            copier.bind(&inst.results, &yields);
            tests.push(test);
        } else {
            insts.push(copier.inst(inst, facts.values));
        }
    }
    let results = fresh_values(facts.values, params.len());
    let copy = do_while(&the_loop.args, params, (insts, copier.values(&body.yields)), &results, the_loop.span);
    copy.regions[0].walk(&mut |inst| facts.defs.record(inst));
    (copy, tests)
}
