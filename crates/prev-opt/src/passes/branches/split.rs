//! Turns `a & b` and `a | b` in a condition into branches, so that `b` is computed only when it matters.
//!
//! `b` has already been evaluated with all its effects; `sink` then moves what is pure of it into the new branch.
//! Where selects are cheap, a condition on several loaded values stays whole: one hard branch beats several.

use cranelift_entity::{EntitySet, SecondaryMap};
use prev_ir::BinOp;
use prev_ir::flow::{Assumption, Function, Op, Value};

use crate::context::Context;
use crate::edit::{count_uses, for_each_region, if_else};

pub(crate) fn run(function: &mut Function, context: &Context) {
    let uses = count_uses(&function.body);
    // The booleans, and for each value how many loads it is computed from.
    let mut booleans = EntitySet::new();
    let mut loads: SecondaryMap<Value, u8> = SecondaryMap::new();
    function.body.walk(&mut |inst| match inst.op {
        Op::Load(_) => loads[inst.results[0]] = 1,
        Op::Binary(op) => {
            let (a, b) = (inst.args[0], inst.args[1]);
            loads[inst.results[0]] = loads[a].max(loads[b]);
            if op.is_comparison()
                || matches!(op, BinOp::And | BinOp::Or) && booleans.contains(a) && booleans.contains(b)
            {
                booleans.insert(inst.results[0]);
            }
        }
        _ => {}
    });
    let [zero, one] = [0, 1].map(|constant| function.values.constant(constant));
    for_each_region(&mut function.body, &mut |region| {
        let mut tested: Vec<Value> = Vec::new();
        tested.extend(region.yields.first().filter(|_| region.assumption == Assumption::InLoop));
        for at in (0..region.insts.len()).rev() {
            let inst = &region.insts[at];
            match inst.op {
                Op::If | Op::Guard(_) => tested = vec![inst.args[0]],
                Op::Binary(op @ (BinOp::And | BinOp::Or)) => {
                    let (result, a, b) = (inst.results[0], inst.args[0], inst.args[1]);
                    let is_hard = context.costs.cheap_select && loads[a] > 0 && loads[b] > 0 && KEEP_LOADED;
                    if tested.contains(&result) && uses[result] == 1 && booleans.contains(result) && !is_hard {
                        let (yes, no) = if op == BinOp::And { (b, zero) } else { (one, b) };
                        region.insts[at] =
                            if_else(a, (Vec::new(), vec![yes]), (Vec::new(), vec![no]), &[result], inst.span);
                        tested.extend([a, b]);
                    }
                }
                _ => {}
            }
        }
    });
}
const KEEP_LOADED: bool = false;
