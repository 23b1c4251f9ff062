//! Replaces a loop of a few rounds, known in advance, by that many copies of its body. Each copy has a constant counter,
//! so indices fold and a small array can become values.

use prev_ir::flow::{Function, Inst, Values};

use crate::analysis::defs::Defs;
use crate::analysis::measure::{has_loop, size};
use crate::analysis::nest::Induction;
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{append_rounds, define_as, replace_loops};

const MOST_ROUNDS: usize = 16;
/// The most instructions of all copies together. Fewer if every round makes a call, beside which the loop costs nothing;
/// where calls are conditional, as in a search in eight directions, each copy's branches are predicted on their own.
const LARGEST: usize = 400;
const LARGEST_WITH_CALLS: usize = 32;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let (defs, mut budget, values) = (Defs::of(function), context.budget(function), &mut function.values);
    let mut changed = Changed::No;
    replace_loops(&mut function.body, |inst, out| {
        let affords = |rounds: &usize| budget.spend((rounds - 1) * size(&inst.regions[0]));
        let Some(rounds) = rounds_to_flatten(&inst, &defs, values).filter(affords) else { return out.push(inst) };
        changed = Changed::Yes;
        context.remark(inst.span, format_args!("wrote out all {rounds} rounds of the loop"));
        let state = append_rounds(&inst.regions[0], &inst.args, rounds, values, out);
        define_as(out, &inst.results, &state, inst.span);
    });
    changed
}

fn rounds_to_flatten(the_loop: &Inst, defs: &Defs, values: &Values) -> Option<usize> {
    let body = Some(&the_loop.regions[0]).filter(|body| !has_loop(body))?;
    let counter = Induction::of(the_loop, defs).counter(values)?;
    let (start, bound) = (values.as_constant(the_loop.args[counter.index])?, values.as_constant(counter.bound)?);
    let stops_after = |&round: &usize| {
        counter.op.apply(start.wrapping_add(counter.step.wrapping_mul(round as i64)), bound) == Some(0)
    };
    let always_calls = body.insts.iter().any(|inst| inst.op.is_call());
    let rounds = (1..=MOST_ROUNDS).find(stops_after)?;
    (rounds * size(body) <= if always_calls { LARGEST_WITH_CALLS } else { LARGEST }).then_some(rounds)
}
