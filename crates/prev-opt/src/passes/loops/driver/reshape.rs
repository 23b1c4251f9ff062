//! The choices that make new loops.

use prev_ir::BinOp::{Add, Ge, Lt, UDiv};
use prev_ir::flow::{Function, Inst, Region, Slot, Value, ValueKind, Values};
use rustc_hash::FxHashSet;

use super::kernels::kernels_for;
use super::{is_nest, is_perfect};
use crate::analysis::facts::Facts;
use crate::analysis::measure::{contains, size};
use crate::analysis::nest::{Ahead, Nest, TripCount, legality};
use crate::budget::Budget;
use crate::cache::Changed;
use crate::context::{Context, Slots};
use crate::edit::{fresh_values, if_else};
use crate::passes::loops::cost::{self, Gain};
use crate::passes::loops::steps::interchange::{self, Strips};
use crate::passes::loops::steps::vectorise::Setting;
use crate::passes::loops::steps::{jam, specialise, version};
use crate::passes::loops::{factor, flatten, hoist};
use crate::passes::memory::{dead_stores, forward, hold};
use crate::passes::values::{dce, reassociate, simplify};

/// The most instructions of a nest whose loops change places.
const LARGEST: usize = 120;

/// The pass `interchange`.
pub(crate) fn reshape(function: &mut Function, context: &Context) -> Changed {
    if !contains(&function.body, &is_nest) {
        return Changed::No;
    }
    let exchange = |function: &mut Function, context: &Context| reorder(function, context, Gain::of);
    let jam = |function: &mut Function, context: &Context| reorder(function, context, Gain::of_jam);
    let mut changed = Changed::No;
    for step in [unroll_short_loops, exchange, jam] {
        if step(function, context) == Changed::Yes {
            changed = Changed::Yes;
            tidy(function, context);
        }
    }
    changed
}

/// New loops have new invariants and fixed cells, and copies of a body repeat its loads and stores.
fn tidy(function: &mut Function, context: &Context) {
    for pass in
        [simplify::run, reassociate::run, simplify::run, forward::run, dead_stores::run, hold::run, simplify::run]
    {
        pass(function, context);
    }
    dce::run(function, context);
    hoist::run(function, context);
    if context.options.runs("factor") {
        factor::run(function, context);
        dce::run(function, context);
    }
}

fn has_short_loop(region: &Region, values: &Values) -> bool {
    contains(region, &|inst| flatten::iterations(inst, values).is_some())
}

/// Unrolls the loops that `flatten` has left, unless their nests are going to get kernels.
fn unroll_short_loops(function: &mut Function, context: &Context) -> Changed {
    if !has_short_loop(&function.body, &function.values) || !context.options.runs("flatten") {
        return Changed::No;
    }
    let setting = Setting { context, slots: &function.slots };
    // The first parameter of each loop that stays.
    let mut kept: FxHashSet<Value> = FxHashSet::default();
    let mut facts = context.facts_with_ranges(&mut function.values, &function.body);
    let is_candidate =
        |inst: &Inst, values: &Values| is_nest(inst) && is_perfect(inst) && has_short_loop(&inst.regions[0], values);
    facts.rewrite_outer_first(&mut function.body, &is_candidate, &mut |facts, nest, _| {
        if kernels_for(nest, setting, 0, facts).is_ok() {
            nest.regions[0].walk(&mut |inner| kept.extend(inner.regions.iter().flat_map(|body| body.params.first())));
        }
        false
    });
    flatten::all_but(function, context, &|the_loop, _, _| {
        the_loop.regions[0].params.first().is_some_and(|it| kept.contains(it))
    })
}

/// Given how many parameters of the inner loop differ between columns, why a nest should change.
type Reason = fn(&Nest, usize, &Values, &Context) -> Option<Gain>;

fn reorder(function: &mut Function, context: &Context, reason: Reason) -> Changed {
    let mut exchanger = Exchanger {
        context,
        reason,
        budget: context.budget(function),
        // A recursive function has to keep its frame small.
        may_add_slots: function.plain_frame.is_none(),
        slots: &mut function.slots,
    };
    let mut changed = Changed::No;
    let mut facts = context.facts(&mut function.values, &function.body);
    let is_candidate = |inst: &Inst, values: &Values| {
        let has_two_levels = is_nest(inst) && !contains(&inst.regions[0], &is_nest);
        has_two_levels && size(&inst.regions[0]) <= LARGEST && !has_short_loop(&inst.regions[0], values)
    };
    facts.rewrite_outer_first(&mut function.body, &is_candidate, &mut |facts, nest, out| {
        let is_exchanged = exchanger.exchange(nest, facts, out).is_some();
        changed |= Changed::from(is_exchanged);
        is_exchanged
    });
    changed
}

struct Exchanger<'a> {
    context: &'a Context<'a>,
    reason: Reason,
    slots: &'a mut Slots,
    budget: Budget,
    may_add_slots: bool,
}

impl Exchanger<'_> {
    /// Appends the exchanged or jammed nest, and beside it the original for when a test fails.
    fn exchange(&mut self, original: &Inst, facts: &mut Facts, out: &mut Vec<Inst>) -> Option<()> {
        let Exchanger { context, .. } = *self;
        let span = original.span;
        let (copy, invariant_tests) = specialise::without_invariant_tests(original, facts).unzip();
        copy.iter().for_each(|copy| facts.go_through(copy));
        let nest = Setting { context, slots: self.slots }.nest(copy.as_ref().unwrap_or(original), facts).ok()?;
        if !interchange::has_shape(&nest) {
            return None;
        }
        let trip_count = TripCount::of(&nest.levels[0])?;
        let carried = interchange::places(&nest, false).len();
        let gain = (self.reason)(&nest, carried, facts.values, context)?;
        let needs_slot = carried > 0 && gain != Gain::Reuse;
        let overlap_tests = legality::interchange(&nest, context.memory).ok()?;
        if needs_slot && !self.may_add_slots || !overlap_tests.iter().all(|test| gain.may_pass(test, &nest, context)) {
            return None;
        }
        let copies = if gain == Gain::Reuse { gain.strip() as usize } else { 2 };
        if !self.budget.spend(copies * size(nest.levels[0].body) + 16 * overlap_tests.len() + 24) {
            return None;
        }

        let mut ahead = Ahead::new(&nest.levels[0], facts.values, out);
        let mut tests = vec![trip_count.provisos(&mut ahead)];
        tests.extend(invariant_tests.into_iter().flatten().map(|(op, a, b)| ahead.binary(op, a, b)));
        let passes = trip_count.passes(&mut ahead);
        let columns = ahead.with(Add, passes, 1);
        tests.push(ahead.with(Ge, columns, gain.least_columns(context)));
        let is_worth_testing = ahead.all(&tests);
        // These may load, as the nest will, so they come only once its inner loop is sure to run.
        let further_tests = ahead.branch(|ahead| {
            let mut tests = vec![version::hold(&overlap_tests, &nest, passes, ahead)];
            if let Some(inner) = TripCount::of(&nest.levels[1]).filter(|_| gain == Gain::Length) {
                let passes = inner.passes(ahead);
                tests.push(ahead.with(Lt, passes, cost::LONG_ROW - 1));
            }
            vec![ahead.all(&tests)]
        });
        let applies = facts.values.fresh();
        out.push(if_else(is_worth_testing, further_tests, (Vec::new(), vec![Values::ZERO]), &[applies], span));

        context.remark(span, gain.remark());
        if gain == Gain::Reuse {
            // The original makes the columns that are left, and at least one.
            let groups = facts.values.with_constant(out, UDiv, passes, gain.strip(), span);
            let jammed = jam::write(&nest, copies, groups, facts.values);
            let state = fresh_values(facts.values, original.args.len());
            out.push(if_else(applies, jammed, (Vec::new(), original.args.to_vec()), &state, span));
            out.push(Inst { args: state[..].into(), ..original.clone() });
            return Some(());
        }
        let mut strips = Strips { nest: &nest, width: gain.strip(), slot: None, area: context.memory.scratch };
        if needs_slot {
            let slot = Slot { area: strips.area, is_set_first: true, ..Slot::new("columns", span, strips.cells()) };
            strips.slot = Some(facts.values.of_kind(ValueKind::Slot(self.slots.push(slot))));
        }
        let exchanged = strips.write(columns, facts.values);
        let results = fresh_values(facts.values, original.results.len());
        let otherwise = Inst { results: results[..].into(), ..original.clone() };
        out.push(if_else(applies, exchanged, (vec![otherwise], results), &original.results, span));
        Some(())
    }
}
