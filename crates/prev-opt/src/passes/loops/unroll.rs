//! Partial unrolling: a short loop makes several iterations between two tests.
//!
//! ```text
//! do { body } while i != n
//!
//! end = i + ((n - i - 1) & -4)
//! while i != end { body; body; body; body }
//! do { body } while i != n
//! ```
//!
//! The unrolled loop stops short of the limit, and the original makes the last iterations, at least one. That is exact
//! whatever the distance, even if the variable wraps or never meets its limit. With a constant trip count no second
//! loop is left.
//!
//! Needs: `count`.

use prev_ir::BinOp::*;
use prev_ir::flow::{Function, Inst, Op, Region, Value, Values};

use super::cost;
use crate::analysis::defs::Defs;
use crate::analysis::measure::{contains, size};
use crate::analysis::nest::{Ahead, Control, Level, TripCount};
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{Branch, append_iterations, define_as, do_while, fresh_values, replace_loops, while_loop};

/// The most instructions of an unrolled body.
const LARGEST: usize = 64;
const MOST_COPIES: usize = 4;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let defs = Defs::of(function);
    let mut budget = context.budget(function);
    let mut changed = Changed::No;
    let values = &mut function.values;
    replace_loops(&mut function.body, |mut inst, out| {
        let Some(copies) = copies(&inst.regions[0]) else { return out.push(inst) };
        let level = Level::of(&inst, values);
        let suits = |control: &Control| {
            let step = control.step.unsigned_abs();
            step.is_power_of_two() && step < 1 << 32 && !cost::is_short(&level, context.locator(&defs, values))
        };
        let Some(control) = level.control_by_equality().filter(suits) else { return out.push(inst) };
        if !budget.spend(copies * size(level.body)) {
            return out.push(inst);
        }
        changed = Changed::Yes;
        context.remark(inst.span, format_args!("unrolled the loop {copies} times"));
        match TripCount::of(&level).and_then(|trip_count| trip_count.constant(values)) {
            Some(iterations) => unroll_exactly(&inst, control, copies, iterations, values, out),
            None => {
                inst.args = unrolled_part(&level, control, copies, values, out).into();
                out.push(inst);
            }
        }
    });
    changed
}

fn copies(body: &Region) -> Option<usize> {
    let is_slow = |inst: &Inst| match inst.op {
        Op::Binary(op) => op.is_division() || matches!(op, MulHigh | UMulHigh),
        op => matches!(op, Op::Loop | Op::Switch | Op::Call(_) | Op::Runtime(_)),
    };
    if contains(body, &is_slow) {
        return None;
    }
    [MOST_COPIES, 2].into_iter().find(|copies| copies * size(body) <= LARGEST)
}

/// Appends the unrolled loop, and gives the parameters that it leaves for the original one.
fn unrolled_part(
    level: &Level,
    control: Control,
    copies: usize,
    values: &mut Values,
    out: &mut Vec<Inst>,
) -> Vec<Value> {
    let the_loop = level.inst;
    let mut ahead = Ahead::new(level, values, out);
    let distance = control.distance(&mut ahead);
    let short_of_limit = ahead.with(Sub, distance, 1);
    let covered = ahead.with(And, short_of_limit, -(control.step.abs() * copies as i64));
    let end = ahead.binary(if control.step > 0 { Add } else { Sub }, the_loop.args[control.variable], covered);
    let body = long_body(the_loop, Control { limit: end, ..control }, copies, values);
    while_loop(covered, &the_loop.args, body, values, out, the_loop.span)
}

/// The iterations that are left over come first, written out.
fn unroll_exactly(
    the_loop: &Inst,
    control: Control,
    copies: usize,
    iterations: u64,
    values: &mut Values,
    out: &mut Vec<Inst>,
) {
    let left_over = (iterations % copies as u64) as usize;
    let start = append_iterations(&the_loop.regions[0], &the_loop.args, left_over, values, out);
    if iterations < copies as u64 {
        return define_as(out, &the_loop.results, &start, the_loop.span);
    }
    let (params, body) = long_body(the_loop, control, copies, values);
    out.push(do_while(&start, params, body, &the_loop.results, the_loop.span));
}

/// The parameters and the body of a loop that makes several iterations in one.
fn long_body(the_loop: &Inst, control: Control, copies: usize, values: &mut Values) -> (Vec<Value>, Branch) {
    let params = fresh_values(values, the_loop.args.len());
    let mut insts = Vec::new();
    let mut yields = append_iterations(&the_loop.regions[0], &params, copies, values, &mut insts);
    yields.insert(0, values.binary(&mut insts, Ne, yields[control.variable], control.limit, the_loop.span));
    (params, (insts, yields))
}
