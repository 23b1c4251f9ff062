//! Makes a loop that counts by one up or down to a bound end on reaching it exactly, and gives its counter's last value.
//!
//! `next < n` is `next != n` if the loop starts below `n`, which `InIf` of the test ahead of it tells. The number of rounds
//! is then a plain difference, which `idioms`, `reduce` and `unroll` need.

use prev_ir::BinOp;
use prev_ir::flow::{Function, Inst, Value};

use crate::analysis::facts::Facts;
use crate::analysis::induction::{Counter, Induction};
use crate::analysis::measure::{has_loop, is_shallow_loop};
use crate::context::Context;
use crate::edit::define_as;

const LEAST_ADDRESS: u64 = 4096;

pub(crate) fn run(function: &mut Function, context: &Context) {
    if !has_loop(&function.body) {
        return;
    }
    let mut facts = context.facts_with_ranges(&mut function.values, &function.body);
    facts.rewrite(&mut function.body, &mut |facts, mut inst, out| {
        let Some((index, end)) = is_shallow_loop(&inst).then(|| last_value(&inst, facts, out, context)).flatten()
        else {
            return out.push(inst);
        };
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
}

/// Which parameter counts, and the value with which it ends the loop.
fn last_value(the_loop: &Inst, facts: &mut Facts, out: &mut Vec<Inst>, context: &Context) -> Option<(usize, Value)> {
    let induction = Induction::of(the_loop, &facts.defs);
    let Counter { index, step, op, bound } = induction.counter(facts.values)?;
    let starts_inside = facts.decide(op, the_loop.args[index], bound) == Some(true);
    match (op, step) {
        (BinOp::Ne, _) => Some((index, bound)),
        (BinOp::Lt, 1) | (BinOp::Gt, -1) if starts_inside => Some((index, bound)),
        (BinOp::Le, 1) | (BinOp::Ge, -1) if starts_inside => {
            // Up to and including the last word is for ever.
            let last_word = if step > 0 { i64::MAX } else { i64::MIN };
            let ends = !facts.of(bound).contains(last_word) || induction.walks_memory(facts.values, &context.memory);
            ends.then(|| (index, facts.values.with_constant(out, BinOp::Add, bound, step, the_loop.span)))
        }
        _ => None,
    }
}
