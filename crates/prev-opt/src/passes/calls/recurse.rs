//! Recursive and partial inlining: inlines a small recursive function into itself, and tests for the base case ahead of
//! each call, since in a tree half of all calls are for leaves.
//!
//! ```text
//! fn size(t) { if t == nil { 0 } else { … } }   n = size(u)   =>   n = if u == nil { 0 } else { size(u) }
//! ```
//!
//! What leads up to the test is pure, so the callee can do it again.

use prev_ir::flow::{Function, Inst, Op};
use prev_ir::{Dataflow, FuncId};
use rustc_hash::FxHashMap;

use super::inline::expand;
use crate::analysis::call_graph::CallGraph;
use crate::analysis::measure::{calls, contains, count_calls, size};
use crate::cache::{Cache, Changed, Changes};
use crate::context::Context;
use crate::edit::{define_as, fresh_values, replace_each};
use crate::tidy;

/// The size up to which a function grows by copies of itself, and how many levels deep.
const LARGEST: usize = 80;
const LEVELS: usize = 2;
/// The most instructions of a base case, with its test, that are copied to the calls.
const BASE_CASE: usize = 8;

pub(crate) fn run(program: &mut Dataflow, cache: &mut Cache) -> Changes {
    let graph = CallGraph::of(program);
    let opened = cache.change_each(program, |function, context| open(function, &graph, context));
    let mut changes: Changes = opened.iter().map(|&(id, (changed, _))| (id, changed)).collect();
    let fronts: FxHashMap<FuncId, Function> = opened.into_iter().filter_map(|(id, (_, it))| Some((id, it?))).collect();
    changes.extend(cache.change_each(program, |function, context| inline_fronts(function, &fronts, context)));
    changes
}

/// Inlines a small recursive function into itself. Also gives its *front*: what a caller can do in place of calling it.
fn open(function: &mut Function, graph: &CallGraph, context: &Context) -> (Changed, Option<Function>) {
    let id = context.id;
    if !graph.callees[id].contains(&id) || !function.slots.is_empty() {
        return (Changed::No, None);
    }
    let original = function.clone();
    let levels = if graph.recurs_only_directly(id) { LEVELS } else { 0 };
    let mut changed = Changed::No;
    for _ in 0..levels {
        let growth = count_calls(&function.body, id) * size(&original.body);
        if size(&function.body) + growth <= LARGEST && context.budget(function).spend(growth) {
            context.remark(function.span, format_args!("inlined `{}` into itself", function.name));
            changed = inline_self(id, function, &original, context);
        }
    }
    (changed, base_case_then_call(id, &original))
}

fn inline_fronts(function: &mut Function, fronts: &FxHashMap<FuncId, Function>, context: &Context) -> Changed {
    let front = |inst: &Inst| if let Op::Call(callee) = inst.op { fronts.get(&callee) } else { None };
    let is_busy = |inst: &Inst| inst.op == Op::Call(context.id) || inst.op == Op::Loop;
    if !contains(&function.body, &|inst| front(inst).is_some()) || !contains(&function.body, &is_busy) {
        return Changed::No;
    }
    let mut budget = context.budget(function);
    replace_each(
        &mut function.body,
        |inst| front(inst).is_some(),
        |call, out| match front(&call).filter(|front| budget.spend(size(&front.body))) {
            Some(front) => expand(&call, front, &mut function.values, &mut function.slots, out),
            None => out.push(call),
        },
    );
    tidy::after_copying(function, context)
}

/// Replaces each of the function's calls of itself by `body`, which does what the function does.
///
/// Its larger frame then serves more levels of the recursion. That holds only if it recurs through no other function.
pub(super) fn inline_self(id: FuncId, function: &mut Function, body: &Function, context: &Context) -> Changed {
    function.plain_frame = function.plain_frame.zip(body.plain_frame).map(|(own, added)| own.saturating_add(added));
    let values = &mut function.values;
    let slots = &mut function.slots;
    replace_each(
        &mut function.body,
        |inst| inst.op == Op::Call(id),
        |call, out| expand(&call, body, values, slots, out),
    );
    tidy::after_copying(function, context)
}

/// A function that handles the base case itself, and for anything else calls `function`.
fn base_case_then_call(id: FuncId, function: &Function) -> Option<Function> {
    let insts = &function.body.insts;
    let at = insts.iter().position(|inst| !inst.op.is_pure()).filter(|&at| insts[at].op == Op::If)?;
    let base = insts[at].regions.iter().position(|region| !calls(region, id))?;
    let (test, rest) = (&insts[at], &insts[at + 1..]);
    if !rest.iter().all(|inst| inst.op.is_pure()) || at + size(&test.regions[base]) + rest.len() > BASE_CASE {
        return None;
    }

    // What followed the test moves into the base case, as the call does all of it in the other branch.
    let mut front = function.clone();
    let values = &mut front.values;
    let body = &mut front.body;
    let mut rest = body.insts.split_off(at + 1);
    let test = &mut body.insts[at];
    let results = test.results.clone();
    let span = test.span;
    let case = &mut test.regions[base];
    define_as(&mut case.insts, &results, &case.yields, span);
    case.insts.append(&mut rest);
    case.yields = body.yields.clone();
    let other = &mut test.regions[1 - base];
    other.yields = fresh_values(values, body.yields.len()).into();
    other.insts = vec![Inst::new(Op::Call(id), &body.params, &other.yields, span)];
    body.yields = fresh_values(values, body.yields.len()).into();
    test.results = body.yields[..].into();
    Some(front)
}
