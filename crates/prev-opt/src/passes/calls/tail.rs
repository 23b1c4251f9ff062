//! Tail recursion elimination, with an accumulator where an operator follows the call.
//!
//! ```text
//! fn f(n) { if n == 0 { 1 } else { n * f(n - 1) } }   =>   fn f(n) { p = 1; while n != 0 { p *= n; n -= 1 }; p * 1 }
//! ```
//!
//! Wrapping sums and products are associative and commutative, as are the operators on bits, so the order does not matter.
//!
//! A function with slots is left alone: the next call may hold a pointer to one. So is one with no base case, which
//! is better reported as a stack overflow than left to spin.

use prev_ir::flow::{Function, Op, Region, Value, Values};
use prev_ir::{BinOp, FuncId};
use prev_source::Span;
use prev_source::internal::deep;
use rustc_hash::FxHashSet;

use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{do_while, fresh_values};

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let id = context.id;
    if !function.slots.is_empty() || function.body.yields.len() > 1 {
        return Changed::No;
    }
    let mut found = Vec::new();
    tail_calls(id, &function.body, &mut found);
    if found.is_empty() || always_recurses(id, &function.body) {
        return Changed::No;
    }
    make_loop(function, found.into_iter().flatten().next().unwrap_or(BinOp::Add), context);
    Changed::Yes
}

/// How a region ends.
enum Ending {
    /// With the call at this position, whose result is combined with other values by this operator, if any.
    Call {
        at: usize,
        combined: Option<BinOp>,
    },
    /// With an `If` or a `Switch` that gives its result.
    Branch,
    Other,
}

fn ending(id: FuncId, region: &Region) -> Ending {
    let Some(at) = region.insts.iter().rposition(|inst| !inst.op.is_arithmetic()) else { return Ending::Other };
    let (last, after) = (&region.insts[at], &region.insts[at + 1..]);
    match last.op {
        Op::If | Op::Switch if after.is_empty() && last.results[..] == region.yields[..] => Ending::Branch,
        Op::Call(callee) if callee == id && region.yields.is_empty() => Ending::Call { at, combined: None },
        Op::Call(callee) if callee == id => {
            // Follow the result through what comes after; anything else that uses it rules the call out.
            let mut latest = last.results[0];
            let mut chain = FxHashSet::from_iter([latest]);
            let mut combined = None;
            for inst in after {
                let uses = inst.args.iter().filter(|arg| chain.contains(arg)).count();
                let extends = uses == 1 && inst.args.contains(&latest);
                match inst.op {
                    _ if uses == 0 => {}
                    Op::Binary(op) if extends && op.identity().is_some() && *combined.get_or_insert(op) == op => {
                        latest = inst.results[0];
                        chain.insert(latest);
                    }
                    _ => return Ending::Other,
                }
            }
            if latest == region.yields[0] { Ending::Call { at, combined } } else { Ending::Other }
        }
        _ => Ending::Other,
    }
}

/// The operator of each tail call.
fn tail_calls(id: FuncId, region: &Region, found: &mut Vec<Option<BinOp>>) {
    match ending(id, region) {
        Ending::Call { combined, .. } => found.push(combined),
        Ending::Branch => {
            let branches = region.insts.last().into_iter().flat_map(|inst| &inst.regions);
            branches.for_each(|inner| deep(|| tail_calls(id, inner, found)));
        }
        Ending::Other => {}
    }
}

fn always_recurses(id: FuncId, region: &Region) -> bool {
    region.insts.iter().any(|inst| {
        inst.op == Op::Call(id)
            || !inst.regions.is_empty() && inst.regions.iter().all(|inner| deep(|| always_recurses(id, inner)))
    })
}

/// Tail calls whose results are combined by another operator than `op` stay calls.
fn make_loop(function: &mut Function, op: BinOp, context: &Context) {
    let values = &mut function.values;
    let body = &mut function.body;
    let span = function.span;
    let params = std::mem::take(&mut body.params);
    let has_result = !body.yields.is_empty();
    let total = values.fresh();
    Rewriter { op, params: &params, total, values, context, span }.region(body);

    let arguments = fresh_values(values, params.len());
    arguments.iter().zip(&params).for_each(|(&argument, &param)| values.set_claim(argument, values.claim(param)));
    let start = [&arguments[..], &[values.constant(op.identity().unwrap_or(0))]].concat();
    let results = fresh_values(values, start.len());
    let iteration = (std::mem::take(&mut body.insts), std::mem::take(&mut body.yields).into_vec());
    body.insts.push(do_while(&start, [&params[..], &[total]].concat(), iteration, &results, span));
    body.params = arguments.into();
    body.yields.extend(results.last().copied().filter(|_| has_result));
}

/// Makes each ending yield whether to go on, the next parameters, and the next total.
struct Rewriter<'a> {
    op: BinOp,
    params: &'a [Value],
    total: Value,
    values: &'a mut Values,
    context: &'a Context<'a>,
    span: Span,
}

impl Rewriter<'_> {
    fn region(&mut self, region: &mut Region) {
        let (goes_on, next, total) = match ending(self.context.id, region) {
            Ending::Branch => {
                region.yields = fresh_values(self.values, self.params.len() + 2).into();
                if let Some(branch) = region.insts.last_mut() {
                    branch.regions.iter_mut().for_each(|inner| deep(|| self.region(inner)));
                    branch.results = region.yields[..].into();
                }
                return;
            }
            Ending::Call { at, combined } if combined.is_none_or(|op| op == self.op) => {
                let call = region.insts.remove(at);
                self.context.remark(call.span, "turned the recursive call into a loop");
                // The chain that combined the call's result now starts from the total so far.
                let mut total = self.total;
                if let (Some(&result), Some(_)) = (call.results.first(), combined) {
                    let uses = region.insts[at..].iter_mut().flat_map(|inst| &mut inst.args);
                    uses.filter(|arg| **arg == result).for_each(|arg| *arg = self.total);
                    total = region.yields[0];
                }
                (true, call.args.to_vec(), total)
            }
            _ => {
                let result = region
                    .yields
                    .first()
                    .map(|&result| self.values.binary(&mut region.insts, self.op, self.total, result, self.span));
                (false, self.params.to_vec(), result.unwrap_or(self.total))
            }
        };
        region.yields = [&[self.values.constant(goes_on.into())], &next[..], &[total]].concat().into();
    }
}
