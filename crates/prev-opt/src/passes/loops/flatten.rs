//! Full unrolling: a loop with a small constant trip count becomes that many copies of its body.
//!
//! ```text
//! i = 0; do { s = s + a[i]; i = i + 1 } while i < 3      =>      s = s + a[0]; s = s + a[1]; s = s + a[2]
//! ```
//!
//! Each copy has a constant induction variable, so indices fold and a small array can become values. A loop that might
//! be better off on vectors is left to the [driver](super::driver), which sees the whole nest.

use prev_ir::flow::{Function, Inst, Op, Region, Values};
use prev_source::internal::deep;

use super::cost;
use crate::analysis::defs::Defs;
use crate::analysis::measure::{has_loop, size};
use crate::analysis::nest::{Level, TripCount};
use crate::budget::Budget;
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{append_iterations, define_as};

const MOST_ITERATIONS: u64 = 16;
/// The most instructions of all copies together. Fewer if every iteration makes a call, beside which the loop costs
/// nothing; where calls are conditional, as in a search in eight directions, each copy's branches are predicted on their own.
const LARGEST: usize = 400;
const LARGEST_WITH_CALLS: usize = 32;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    if !has_loop(&function.body) {
        return Changed::No;
    }
    let defs = Defs::of(function);
    let slots = function.slots.clone();
    all_but(function, context, &|the_loop, iterations, values| {
        cost::may_fill_vectors(the_loop, iterations, context.locator(&defs, values), &slots, context)
    })
}

/// Tells of a loop inside another, given its trip count, that it is to stay.
type Stays<'a> = &'a dyn Fn(&Inst, usize, &Values) -> bool;

pub(super) fn all_but(function: &mut Function, context: &Context, stays: Stays) -> Changed {
    let budget = context.budget(function);
    let mut pass = Pass { values: &mut function.values, stays, context, budget, changed: Changed::No };
    pass.region(&mut function.body, false);
    pass.changed
}

struct Pass<'a> {
    values: &'a mut Values,
    stays: Stays<'a>,
    context: &'a Context<'a>,
    budget: Budget,
    changed: Changed,
}

impl Pass<'_> {
    fn region(&mut self, region: &mut Region, is_in_loop: bool) {
        if region.insts.iter().all(|inst| inst.regions.is_empty()) {
            return;
        }
        for mut inst in region.take_insts() {
            let is_loop = inst.op == Op::Loop;
            inst.regions.iter_mut().for_each(|inner| deep(|| self.region(inner, is_in_loop || is_loop)));
            let goes = |&iterations: &usize| !is_in_loop || !(self.stays)(&inst, iterations, self.values);
            match iterations(&inst, self.values).filter(goes) {
                Some(iterations) if self.budget.spend((iterations - 1) * size(&inst.regions[0])) => {
                    let message = format_args!("unrolled all {iterations} iterations of the loop");
                    self.context.remark_of("flatten", None, inst.span, message);
                    let last =
                        append_iterations(&inst.regions[0], &inst.args, iterations, self.values, &mut region.insts);
                    define_as(&mut region.insts, &inst.results, &last, inst.span);
                    self.changed = Changed::Yes;
                }
                _ => region.insts.push(inst),
            }
        }
    }
}

/// The trip count of an innermost loop that is small enough to be written out.
pub(super) fn iterations(inst: &Inst, values: &Values) -> Option<usize> {
    let body = inst.regions.first().filter(|body| inst.op == Op::Loop && !has_loop(body))?;
    if inst.args.iter().all(|&start| values.is_computed(start)) {
        return None;
    }
    let trip_count = TripCount::of(&Level::of(inst, values))?.constant(values)?;
    let iterations = Some(trip_count).filter(|&it| it <= MOST_ITERATIONS)? as usize;
    let always_calls = body.insts.iter().any(|inst| inst.op.is_call());
    (iterations * size(body) <= if always_calls { LARGEST_WITH_CALLS } else { LARGEST }).then_some(iterations)
}
