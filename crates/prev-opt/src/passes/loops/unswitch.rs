//! Replaces a small loop that tests something invariant by two loops, one for each outcome.
//!
//! Needs: `hoist` before it, and `simplify` afterwards, which settles the test in each copy by `InIf`.

use prev_ir::flow::{Function, Inst, Op, Values};

use crate::analysis::defs::Defs;
use crate::analysis::induction::Inside;
use crate::context::Context;
use crate::edit::{Branch, Copier, has_call, has_loop, if_else, replace_loops, size};

const LARGEST: usize = 60;

pub(crate) fn run(function: &mut Function, context: &Context) {
    let (defs, values) = (Defs::of(function), &mut function.values);
    replace_loops(&mut function.body, |inst, out| {
        let body = &inst.regions[0];
        if !context.uses_assumptions || has_loop(body) || has_call(body) || size(body) > LARGEST {
            return out.push(inst);
        }
        let inside = Inside::of(body);
        let tests = body.insts.iter().filter(|inner| inner.op == Op::If).map(|inner| inner.args[0]);
        let condition = tests.into_iter().find_map(|condition| match defs.comparison(condition) {
            _ if !inside.varies(condition) => Some(condition),
            Some((op, a, b)) if !inside.varies(a) && !inside.varies(b) => Some(values.binary(out, op, a, b, inst.span)),
            _ => None,
        });
        let Some(condition) = condition else { return out.push(inst) };
        context.remark_under(Some("InIf"), inst.span, "made a loop for each outcome of a test that does not vary");
        out.push(if_else(condition, copy(&inst, values), copy(&inst, values), &inst.results, inst.span));
    });
}

fn copy(the_loop: &Inst, values: &mut Values) -> Branch {
    let copy = Copier::default().inst(the_loop, values);
    let results = copy.results.to_vec();
    (vec![copy], results)
}
