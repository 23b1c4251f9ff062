//! Runs several rounds of a short counted loop between two tests.
//!
//! The unrolled loop goes first and stops short of the end; the original loop does the last rounds, at least one. That
//! is exact whatever the distance, even if the counter wraps or never meets its bound. Where the number of rounds is
//! known, no second loop is left.
//!
//! Needs: `count`.

use prev_ir::BinOp;
use prev_ir::flow::{Function, Inst, Op, Value, Values};

use crate::analysis::defs::Defs;
use crate::analysis::measure::{contains, size};
use crate::analysis::nest::{Counter, Induction};
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{Branch, append_rounds, define_as, do_while, fresh_values, replace_loops, while_loop};

/// The most instructions of an unrolled body.
const LARGEST: usize = 64;
const MOST_COPIES: usize = 4;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let (defs, mut budget, values) = (Defs::of(function), context.budget(function), &mut function.values);
    let mut changed = Changed::No;
    replace_loops(&mut function.body, |mut inst, out| {
        if let Some((counter, copies)) = plan(&inst, &defs, values, context)
            && budget.spend(copies * size(&inst.regions[0]))
        {
            changed = Changed::Yes;
            context.remark(inst.span, format_args!("unrolled the loop {copies} times"));
            if let Some(rounds) = counter.constant_rounds(&inst.args, values) {
                return unroll_exactly(&inst, counter, copies, rounds, values, out);
            }
            inst.args = unrolled_part(&inst, counter, copies, values, out).into();
        }
        out.push(inst);
    });
    changed
}

fn plan(the_loop: &Inst, defs: &Defs, values: &Values, context: &Context) -> Option<(Counter, usize)> {
    let body = &the_loop.regions[0];
    let is_slow = |inst: &Inst| match inst.op {
        Op::Binary(op) => op.is_division() || matches!(op, BinOp::MulHigh | BinOp::UMulHigh),
        op => matches!(op, Op::Loop | Op::Switch | Op::Call(_) | Op::Runtime(_)),
    };
    if contains(body, &is_slow) {
        return None;
    }
    let copies = [MOST_COPIES, 2].into_iter().find(|copies| copies * size(body) <= LARGEST)?;
    let induction = Induction::of(the_loop, defs);
    let counter = induction.counter(values)?;
    let stride = counter.step.unsigned_abs();
    let fits = counter.op == BinOp::Ne && stride.is_power_of_two() && stride < 1 << 32;
    (fits && !induction.is_short(values, context.memory)).then_some((counter, copies))
}

/// Appends the unrolled loop, and gives the parameters that it leaves for the original one.
fn unrolled_part(
    the_loop: &Inst,
    counter: Counter,
    copies: usize,
    values: &mut Values,
    out: &mut Vec<Inst>,
) -> Vec<Value> {
    let span = the_loop.span;
    let (start, upwards) = (the_loop.args[counter.index], counter.step > 0);
    let (high, low) = if upwards { (counter.bound, start) } else { (start, counter.bound) };
    let distance = values.binary(out, BinOp::Sub, high, low, span);
    let short_of_end = values.with_constant(out, BinOp::Add, distance, -1, span);
    let covered = values.with_constant(out, BinOp::And, short_of_end, -(counter.step.abs() * copies as i64), span);

    let end = values.binary(out, if upwards { BinOp::Add } else { BinOp::Sub }, start, covered, span);
    let round = long_round(the_loop, Counter { bound: end, ..counter }, copies, values);
    while_loop(covered, &the_loop.args, round, values, out, span)
}

/// With a known number of rounds, those that are left over come first, written out.
fn unroll_exactly(
    the_loop: &Inst,
    counter: Counter,
    copies: usize,
    rounds: u64,
    values: &mut Values,
    out: &mut Vec<Inst>,
) {
    let left_over = (rounds % copies as u64) as usize;
    let start = append_rounds(&the_loop.regions[0], &the_loop.args, left_over, values, out);
    if rounds < copies as u64 {
        return define_as(out, &the_loop.results, &start, the_loop.span);
    }
    let (params, round) = long_round(the_loop, counter, copies, values);
    out.push(do_while(&start, params, round, &the_loop.results, the_loop.span));
}

/// The parameters and the body of a loop that makes several rounds in one.
fn long_round(the_loop: &Inst, counter: Counter, copies: usize, values: &mut Values) -> (Vec<Value>, Branch) {
    let (params, mut round) = (fresh_values(values, the_loop.args.len()), Vec::new());
    let mut state = append_rounds(&the_loop.regions[0], &params, copies, values, &mut round);
    state.insert(0, values.binary(&mut round, BinOp::Ne, state[counter.index], counter.bound, the_loop.span));
    (params, (round, state))
}
