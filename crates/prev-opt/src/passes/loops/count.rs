//! Makes a loop that counts up or down to a bound end on reaching it exactly, and gives its counter's last value.
//!
//! `next < n` is `next != n` if the loop starts below `n`, which `InIf` of the test ahead of it tells. The number of rounds
//! is then a plain difference, which the later passes on loops need.

use prev_ir::BinOp;
use prev_ir::flow::{Function, Inst, Value};

use crate::analysis::facts::Facts;
use crate::analysis::measure::{has_loop, is_shallow_loop};
use crate::analysis::nest::{Counter, Induction, Trip};
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::define_as;

const LEAST_ADDRESS: u64 = 4096;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    if !has_loop(&function.body) {
        return Changed::No;
    }
    let mut facts = context.facts_with_ranges(&mut function.values, &function.body);
    let mut changed = Changed::No;
    facts.rewrite(&mut function.body, &mut |facts, mut inst, out| {
        let Some((index, end)) = is_shallow_loop(&inst).then(|| last_value(&inst, facts, out, context)).flatten()
        else {
            return out.push(inst);
        };
        changed = Changed::Yes;
        let (span, body) = (inst.span, &mut inst.regions[0]);
        body.yields[0] = facts.values.binary(&mut body.insts, BinOp::Ne, body.yields[index + 1], end, span);
        // The counter may be a pointer that has walked to the address of another object.
        if context.memory.origins_matter && facts.of(end).magnitude() >= LEAST_ADDRESS {
            return out.push(inst);
        }
        let result = std::mem::replace(&mut inst.results[index], facts.values.fresh());
        out.push(inst);
        define_as(out, &[result], &[end], span);
    });
    changed
}

/// Which parameter counts, and the value with which it ends the loop.
fn last_value(the_loop: &Inst, facts: &mut Facts, out: &mut Vec<Inst>, context: &Context) -> Option<(usize, Value)> {
    let induction = Induction::of(the_loop, &facts.defs);
    if let Some(Counter { index, op: BinOp::Ne, bound, .. }) = induction.counter(facts.values) {
        return Some((index, bound));
    }
    let trip = Trip::of(&induction, &the_loop.args, facts)?;
    let size = trip.step.unsigned_abs();
    // A counter that wraps round goes on for ever, or for longer than any object lasts.
    let walks_memory = || induction.walks_memory(facts.values, context.memory);
    let is_exact = if size == 1 {
        !trip.may_wrap(facts) || walks_memory()
    } else {
        size.is_power_of_two() && size < 1 << 15 && walks_memory()
    };
    is_exact.then(|| (trip.index, trip.end(facts.values, out, the_loop.span)))
}
