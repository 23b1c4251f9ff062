//! Loop rotation: the test of a loop moves from its top to its bottom, with a copy ahead of the loop.
//!
//! ```text
//! do { head; if test { work, go on } else { finish, stop } }
//!
//! head; if test { do { head; work; head } while test }; head; finish
//! ```
//!
//! The first is how `tail` makes loops. The head only computes and loads, so repeating it is harmless, and what is not
//! needed of each copy is dead. The work then runs in every iteration, which the other loop passes ask for.

use prev_ir::BinOp;
use prev_ir::flow::{Function, Inst, Op, Values};

use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{Copier, define_as, replace_loops, while_loop};

const LONGEST_HEAD: usize = 24;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let mut budget = context.budget(function);
    let values = &mut function.values;
    let mut changed = Changed::No;
    replace_loops(&mut function.body, |inst, out| match working_side(&inst, values) {
        Some(side) if budget.spend(3 * (inst.regions[0].insts.len() - 1)) => {
            changed = Changed::Yes;
            context.remark(inst.span, "moved the loop's test to its end");
            rotate(inst, side, values, out);
        }
        _ => out.push(inst),
    });
    changed
}

/// Which branch of the loop's closing `If` always goes on, if the other always stops.
fn working_side(the_loop: &Inst, values: &Values) -> Option<usize> {
    let body = &the_loop.regions[0];
    let (test, head) = body.insts.split_last().filter(|(test, _)| test.op == Op::If)?;
    let condition = test.results.iter().position(|&result| result == body.yields[0])?;
    let goes_on = |side: usize| values.as_constant(test.regions[side].yields[condition]).map(|constant| constant != 0);
    let side = (0..2).find(|&side| goes_on(side) == Some(true) && goes_on(1 - side) == Some(false))?;
    (head.len() <= LONGEST_HEAD && head.iter().all(|inst| inst.op.is_pure())).then_some(side)
}

fn rotate(mut the_loop: Inst, side: usize, values: &mut Values, out: &mut Vec<Inst>) {
    let span = the_loop.span;
    let body = &mut the_loop.regions[0];
    let Some(mut test) = body.insts.pop() else { return };
    let head = std::mem::take(&mut body.insts);
    let params = std::mem::take(&mut body.params);
    let condition = test.args[0];
    // Appends the head for these parameters, and gives whether the work is to be done.
    let ask = |args: &[_], values: &mut Values, out: &mut Vec<Inst>| {
        let mut copier = Copier::binding(&params, args);
        copier.append(&head, values, out);
        values.with_constant(out, if side == 0 { BinOp::Ne } else { BinOp::Eq }, copier.value(condition), 0, span)
    };
    let [mut work, mut finish] = [side, 1 - side].map(|at| std::mem::take(&mut test.regions[at]));
    for region in [&mut work, &mut finish] {
        region.yields = Copier::binding(&test.results, &region.yields).values(&body.yields[1..]).into();
    }

    let enters = ask(&the_loop.args, values, out);
    let mut insts = head.clone();
    insts.append(&mut work.insts);
    let goes_on = ask(&work.yields, values, &mut insts);
    let yields = [&[goes_on], &work.yields[..]].concat();
    let reached = while_loop(enters, &the_loop.args, (params.to_vec(), (insts, yields)), values, out, span);

    let mut copier = Copier::binding(&params, &reached);
    copier.append(&head, values, out);
    let results = copier.splice(&finish, values, out);
    define_as(out, &the_loop.results, &results, span);
}
