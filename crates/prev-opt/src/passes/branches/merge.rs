//! Code hoisting and tail merging: takes out of an `If` what both branches do. What is left often suits `select`.
//!
//! ```text
//! if c { x = a + b; *p = x } else { y = a + b; *p = y * 2 }   =>   x = a + b; *p = if c { x } else { x * 2 }
//! ```
//!
//! One of the two would have run anyway. A load or a division moves up only past what is pure, so no write and no guard
//! is overtaken; a store moves down only past arithmetic.

use prev_ir::flow::{Function, Inst, Op, Region, Values};

use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{define_as, replace_each};

pub(crate) fn run(function: &mut Function, _: &Context) -> Changed {
    let values = &mut function.values;
    let mut changed = Changed::No;
    replace_each(
        &mut function.body,
        |inst| inst.op == Op::If,
        |mut inst, out| {
            let mut after = Vec::new();
            if let [yes, no] = &mut inst.regions[..]
                && yes.insts.len().max(no.insts.len()) <= LONGEST
            {
                let length = yes.insts.len();
                lift_common(yes, no, values, out);
                while let Some(store) = lower_common_store(yes, no, values) {
                    inst.results.push(store.args[1]);
                    after.push(store);
                }
                changed |= Changed::from(yes.insts.len() < length);
            }
            out.push(inst);
            out.extend(after.into_iter().rev());
        },
    );
    changed
}

const LONGEST: usize = 32;

/// Whether an instruction could run at the start of its region, if its operands were there.
fn could_be_first(region: &Region, at: usize) -> bool {
    match region.insts[at].op {
        Op::Binary(op) if !op.is_division() => true,
        _ => region.insts[..=at].iter().all(|inst| inst.op.is_pure()),
    }
}

fn lift_common(yes: &mut Region, no: &mut Region, values: &mut Values, out: &mut Vec<Inst>) {
    let mut at = 0;
    while let Some(inst) = yes.insts.get(at) {
        // Operands that both branches name are defined above them.
        let is_twin = |other: usize| {
            (no.insts[other].op, &no.insts[other].args, no.insts[other].area) == (inst.op, &inst.args, inst.area)
                && could_be_first(no, other)
        };
        let Some(twin) = (0..no.insts.len()).find(|&other| is_twin(other)).filter(|_| could_be_first(yes, at)) else {
            at += 1;
            continue;
        };
        let (mut kept, twin) = (yes.insts.remove(at), no.insts.remove(twin));
        kept.is_peek |= twin.is_peek;
        let (old, new) = (twin.results[0], kept.results[0]);
        // What one branch claims may be owed to its never running.
        let claim = values.claim(old).zip(values.claim(new)).map(|(a, b)| (a.0.min(b.0), a.1.max(b.1)));
        values.set_claim(new, claim);
        no.insts.iter_mut().flat_map(|inst| &mut inst.args).filter(|arg| **arg == old).for_each(|arg| *arg = new);
        let span = kept.span;
        out.push(kept);
        define_as(out, &[old], &[new], span);
    }
}

/// Removes the last effect of both branches if it is a store to one address, and gives a store of what they now yield.
fn lower_common_store(yes: &mut Region, no: &mut Region, values: &mut Values) -> Option<Inst> {
    let last_store = |region: &Region| {
        let at = region.insts.iter().rposition(|inst| !matches!(inst.op, Op::Binary(_) | Op::Select))?;
        matches!(region.insts[at].op, Op::Store(_)).then_some(at)
    };
    let (in_yes, in_no) = (last_store(yes)?, last_store(no)?);
    let target = |store: &Inst| (store.op, store.args[0], store.area, store.is_lossless);
    if target(&yes.insts[in_yes]) != target(&no.insts[in_no]) {
        return None;
    }
    let mut store = yes.insts.remove(in_yes);
    yes.yields.push(std::mem::replace(&mut store.args[1], values.fresh()));
    no.yields.push(no.insts.remove(in_no).args[1]);
    Some(store)
}
