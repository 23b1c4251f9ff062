//! Runs several rounds of a short counted loop between two tests.
//!
//! The unrolled loop goes first and stops short of the end; the original loop does the last rounds, at least one. That
//! is exact whatever the distance, even if the counter wraps or never meets its bound.
//!
//! Needs: `count`.

use prev_ir::BinOp;
use prev_ir::flow::{Function, Inst, Op, Value, Values};

use crate::analysis::defs::Defs;
use crate::analysis::induction::{Counter, Induction};
use crate::analysis::measure::{contains, size};
use crate::budget::Budget;
use crate::context::Context;
use crate::edit::{append_rounds, fresh_values, replace_loops, while_loop};

/// The most instructions of an unrolled body.
const LARGEST: usize = 64;
const MOST_COPIES: usize = 4;

pub(crate) fn run(function: &mut Function, context: &Context) {
    let (defs, mut budget, values) = (Defs::of(function), Budget::of(function), &mut function.values);
    replace_loops(&mut function.body, |mut inst, out| {
        if let Some((counter, copies)) = plan(&inst, &defs, values, context)
            && budget.spend(copies * size(&inst.regions[0]))
        {
            context.remark(inst.span, format_args!("unrolled the loop {copies} times"));
            inst.args = unrolled_part(&inst, counter, copies, values, out).into();
        }
        out.push(inst);
    });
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
    (fits && !induction.is_short(values, &context.memory)).then_some((counter, copies))
}

/// Appends the unrolled loop, and gives the parameters that it leaves for the original one.
fn unrolled_part(
    the_loop: &Inst,
    counter: Counter,
    copies: usize,
    values: &mut Values,
    out: &mut Vec<Inst>,
) -> Vec<Value> {
    let (body, span) = (&the_loop.regions[0], the_loop.span);
    let (start, upwards) = (the_loop.args[counter.index], counter.step > 0);
    let (high, low) = if upwards { (counter.bound, start) } else { (start, counter.bound) };
    let distance = values.binary(out, BinOp::Sub, high, low, span);
    let short_of_end = values.with_constant(out, BinOp::Add, distance, -1, span);
    let covered = values.with_constant(out, BinOp::And, short_of_end, -(counter.step.abs() * copies as i64), span);

    let end = values.binary(out, if upwards { BinOp::Add } else { BinOp::Sub }, start, covered, span);
    let (params, mut round) = (fresh_values(values, the_loop.args.len()), Vec::new());
    let mut state = append_rounds(body, &params, copies, values, &mut round);
    state.insert(0, values.binary(&mut round, BinOp::Ne, state[counter.index], end, span));
    while_loop(covered, &the_loop.args, (params, (round, state)), values, out, span)
}
