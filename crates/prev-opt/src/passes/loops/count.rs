//! Makes a loop that counts to a limit end on meeting it exactly, and gives its induction variable's last value. This
//! is known as linear function test replacement.
//!
//! ```text
//! if i < n { do { …; i = i + 1 } while i < n; use i }      =>      if i < n { do { …; i = i + 1 } while i != n; use n }
//! ```
//!
//! The two tests agree if the loop starts short of its limit, and the variable does not wrap round. The trip count is
//! then a plain difference, which the later passes on loops need.

use prev_ir::BinOp::*;
use prev_ir::flow::{Function, Inst, Value};

use crate::analysis::facts::Facts;
use crate::analysis::measure::{has_loop, is_shallow_loop};
use crate::analysis::nest::{Ahead, Control, Level, Sum, TripCount};
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::define_as;

const LEAST_ADDRESS: u64 = 4096;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let mut changed = Changed::No;
    if !has_loop(&function.body) {
        return changed;
    }
    let mut facts = context.facts_with_ranges(&mut function.values, &function.body);
    facts.rewrite(&mut function.body, &mut |facts, mut inst, out| {
        let Some((index, end)) = last_value(&inst, facts, out, context) else { return out.push(inst) };
        changed = Changed::Yes;
        let span = inst.span;
        let body = &mut inst.regions[0];
        body.yields[0] = facts.values.binary(&mut body.insts, Ne, body.yields[index + 1], end, span);
        // The variable may be a pointer that has walked to the address of another object.
        if context.memory.origins_matter && facts.of(end).magnitude() >= LEAST_ADDRESS {
            return out.push(inst);
        }
        let result = std::mem::replace(&mut inst.results[index], facts.values.fresh());
        out.push(inst);
        define_as(out, &[result], &[end], span);
    });
    changed
}

/// Which parameter controls the loop, and the value with which it ends it.
fn last_value(inst: &Inst, facts: &mut Facts, out: &mut Vec<Inst>, context: &Context) -> Option<(usize, Value)> {
    if !is_shallow_loop(inst) {
        return None;
    }
    let level = Level::of(inst, facts.values);
    if let Some(control) = level.control_by_equality() {
        return Some((control.variable, control.limit));
    }
    let trip_count = TripCount::of(&level)?;
    let Control { variable, step, limit } = trip_count.bounds[0].control()?;
    // A variable that wraps round goes on for ever, or for longer than any object lasts.
    let may_wrap = trip_count.may_wrap(facts) && !level.walks_memory(context.memory);
    let has_one_control = trip_count.bounds.iter().all(|it| it.control().is_some_and(|it| it.variable == variable));
    if !has_one_control || !trip_count.starts_within(facts) || may_wrap || !level.meets_limit(step, context.memory) {
        return None;
    }
    let mut ahead = Ahead::new(&level, facts.values, out);
    let end = match (&trip_count.bounds[..], step) {
        ([only], 1 | -1) if only.op == Lt => limit,
        ([_], 1 | -1) => ahead.with(Add, limit, step),
        _ => {
            let passes = trip_count.passes(&mut ahead);
            let iterations = ahead.with(Add, passes, 1);
            ahead.after(iterations, level.body.params[variable], &Sum::of_constant(step))
        }
    };
    Some((variable, end))
}
