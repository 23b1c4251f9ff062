//! Shortens the chain of operations that each round of a loop has to wait for.
//!
//! In `min(min(x, a), b)`, where only `x` comes from the round before, the two others can meet first. The same goes for
//! maxima and for sums. A table of edit distances is the classic case.
//!
//! Needs: `select` and `carry`, which make such chains; `dce` afterwards.

use cranelift_entity::{EntitySet, SecondaryMap};
use prev_ir::BinOp::{self, *};
use prev_ir::flow::{Function, Inst, Op, Value, Values};
use rustc_hash::FxHashMap;

use crate::analysis::defs::Defs;
use crate::analysis::measure::{count_uses, has_loop};
use crate::analysis::nest::Induction;
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::replace_loops;

/// `Add`, or `Lt` for a minimum and `Gt` for a maximum, with the operands.
type Link = (BinOp, Value, Value);

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    if !context.costs.is_wide || !has_loop(&function.body) {
        return Changed::No;
    }
    let (defs, uses, values) = (Defs::of(function), count_uses(function), &mut function.values);
    let mut changed = Changed::No;
    replace_loops(&mut function.body, |mut inst, out| {
        if !has_loop(&inst.regions[0]) && shorten(&mut inst, &defs, &uses, values) {
            changed = Changed::Yes;
            context.remark(inst.span, "regrouped what a round waits for");
        }
        out.push(inst);
    });
    changed
}

fn shorten(the_loop: &mut Inst, defs: &Defs, uses: &SecondaryMap<Value, u32>, values: &mut Values) -> bool {
    let induction = Induction::of(the_loop, defs);
    let mut late = EntitySet::new();
    late.extend(
        (induction.body.params.iter().enumerate())
            .filter(|(index, _)| induction.step(*index).is_none())
            .map(|it| *it.1),
    );
    let (body, mut links, mut has_changed) = (&mut the_loop.regions[0], FxHashMap::<Value, Link>::default(), false);
    for mut inst in std::mem::take(&mut body.insts) {
        if inst.args.iter().any(|&arg| late.contains(arg)) || !inst.regions.is_empty() {
            late.extend(inst.results.iter().copied());
        }
        let late_first = |(op, a, b): Link| {
            (late.contains(a) != late.contains(b)).then(|| if late.contains(a) { (op, a, b) } else { (op, b, a) })
        };
        // An address keeps its form, which has the constant outermost.
        if let Some((op, mut waited, mut other)) =
            link(&inst, defs).and_then(late_first).filter(|it| it.0 != Add || values.is_computed(it.2))
        {
            let is_only_here = uses[waited] == if op == Add { 1 } else { 2 };
            if let Some(&(_, inner, first)) = links.get(&waited).filter(|inner| inner.0 == op && is_only_here) {
                let early = combine(op, first, other, values.fresh(), values, &mut body.insts, &inst);
                (waited, other) = (inner, early.results[0]);
                body.insts.push(early);
                inst = combine(op, waited, other, inst.results[0], values, &mut body.insts, &inst);
                has_changed = true;
            }
            links.insert(inst.results[0], (op, waited, other));
        }
        body.insts.push(inst);
    }
    has_changed
}

fn link(inst: &Inst, defs: &Defs) -> Option<Link> {
    match (inst.op, &inst.args[..]) {
        (Op::Binary(Add), &[a, b]) => Some((Add, a, b)),
        (Op::Select, &[condition, yes, no]) => {
            let (op, a, b) = defs
                .get(condition)
                .filter(|&(op, a, b)| matches!(op, Lt | Le | Gt | Ge) && [(a, b), (b, a)].contains(&(yes, no)))?;
            Some((if matches!(op, Lt | Le) == (yes == a) { Lt } else { Gt }, a, b))
        }
        _ => None,
    }
}

/// The instruction that defines `result`. A comparison that it needs goes to `out`.
fn combine(
    op: BinOp,
    a: Value,
    b: Value,
    result: Value,
    values: &mut Values,
    out: &mut Vec<Inst>,
    like: &Inst,
) -> Inst {
    match op {
        Add => Inst::new(Op::Binary(Add), &[a, b], &[result], like.span),
        _ => Inst::new(Op::Select, &[values.binary(out, op, a, b, like.span), a, b], &[result], like.span),
    }
}
