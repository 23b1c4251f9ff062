//! Replaces a product or an address that grows by the same amount each round by a parameter of its own, which takes one
//! addition. If the counter then only serves to end the loop, a pointer does that too.
//!
//! Needs: `count`, for the second part; `hoist`, so that what does not vary is outside.

use prev_ir::BinOp;
use prev_ir::flow::{Function, Inst, Op, Region, Value, Values};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::defs::Defs;
use crate::analysis::measure::has_call;
use crate::analysis::nest::{Formulas, Induction, Progressions};
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{add_loop_param, replace_loops};

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let (mut defs, values) = (Defs::of(function), &mut function.values);
    let mut changed = Changed::No;
    replace_loops(&mut function.body, |mut inst, out| {
        let known = out.len();
        changed |= reduce(&mut inst, &defs, values, context, out);
        // The code ahead of this loop may itself be reduced in the loop around it.
        out[known..].iter().for_each(|ahead| defs.record(ahead));
        out.push(inst);
    });
    changed
}

/// A value that stands for `old` from round to round.
struct Reduced {
    old: Value,
    start: Value,
    step: Value,
}

fn reduce(the_loop: &mut Inst, defs: &Defs, values: &mut Values, context: &Context, out: &mut Vec<Inst>) -> Changed {
    let span = the_loop.span;
    let induction = &Induction::of(the_loop, defs);
    let progressions = &Progressions::of(induction, values);
    let (dear, wanted, twins) = Default::default();
    let mut survey = Survey { defs, progressions, values, context, dear, wanted, twins };
    survey.region(induction.body, false);
    let Survey { mut wanted, twins, .. } = survey;
    let registers =
        if has_call(induction.body) { context.costs.saved_registers / 3 } else { context.costs.registers / 2 };
    wanted.truncate(registers);
    if wanted.is_empty() {
        return Changed::No;
    }

    context.remark(span, "replaced index arithmetic by additions");
    let mut ahead = Formulas { progressions, start: &the_loop.args, values, out, span };
    let reduced: Vec<Reduced> =
        wanted.iter().map(|&old| Reduced { old, start: ahead.first(old), step: ahead.step(old) }).collect();
    let mut params: FxHashMap<Value, Value> = wanted.iter().map(|&old| (old, ahead.values.fresh())).collect();
    for (twin, first) in twins {
        params.extend(params.get(&first).map(|&param| (twin, param)));
    }
    // What would end the loop in place of its counter may start from a secret.
    let new_end = if context.constant_time { None } else { new_end(induction, &reduced, &params, ahead, context) };

    the_loop.regions[0].map_uses(&mut |value| params.get(&value).copied().unwrap_or(value));
    for (number, Reduced { old, start, step }) in reduced.into_iter().enumerate() {
        let body = &mut the_loop.regions[0];
        let next = values.binary(&mut body.insts, BinOp::Add, params[&old], step, span);
        if let Some((_, end)) = new_end.filter(|&(chosen, _)| chosen == number) {
            body.yields[0] = values.binary(&mut body.insts, BinOp::Ne, next, end, span);
        }
        add_loop_param(values, the_loop, params[&old], start, next);
    }
    Changed::Yes
}

/// Finds the progressions that are worth a parameter.
struct Survey<'a> {
    defs: &'a Defs,
    progressions: &'a Progressions<'a>,
    values: &'a Values,
    context: &'a Context<'a>,
    /// Those that take a multiplication, or a shift that no addressing mode covers.
    dear: FxHashSet<Value>,
    wanted: Vec<Value>,
    /// Those that another branch computes in the same way as one that is wanted.
    twins: Vec<(Value, Value)>,
}

impl Survey<'_> {
    /// An addition in every round pays only for what most rounds compute, so deep branches are left out.
    fn region(&mut self, region: &Region, is_branch: bool) {
        for inst in &region.insts {
            if inst.results.first().is_some_and(|&result| self.progressions.operators(result).is_some()) {
                self.dear.extend(self.is_dear(inst).then_some(inst.results[0]));
                continue;
            }
            for (index, &arg) in inst.args.iter().enumerate() {
                self.note_use(arg, index == 0 && inst.op.is_access(), is_branch);
            }
            if inst.op == Op::If && !is_branch {
                inst.regions.iter().for_each(|inner| self.region(inner, true));
            }
        }
    }

    fn is_dear(&self, inst: &Inst) -> bool {
        let is_dear_itself = match (inst.op, self.values.as_constant(inst.args[1])) {
            (Op::Binary(BinOp::Mul), factor) => !matches!(factor, Some(3 | 5 | 9)),
            (Op::Binary(BinOp::Shl), count) => count > Some(3),
            _ => false,
        };
        is_dear_itself || inst.args.iter().any(|arg| self.dear.contains(arg))
    }

    fn note_use(&mut self, value: Value, is_address: bool, is_in_branch: bool) {
        let value = if is_address { self.defs.offset(value, self.values).0 } else { value };
        let Some(operators) = self.progressions.operators(value).filter(|_| !self.wanted.contains(&value)) else {
            return;
        };
        if let Some(&first) = self.wanted.iter().find(|&&first| self.are_alike(first, value)) {
            return self.twins.push((value, first));
        }
        // A pointer costs in every round, and saves only in those that take its branch.
        let is_one_too_many = is_in_branch && self.wanted.len() >= 4;
        let is_dear = self.dear.contains(&value);
        let pays = match is_address {
            true => is_dear || operators > if self.context.costs.scaled_addresses || is_one_too_many { 2 } else { 0 },
            false => is_dear && (operators > 1 || self.defs.scaled(value, self.values).0 == value),
        };
        if pays && self.wanted.len() < self.context.costs.registers {
            self.wanted.push(value);
        }
    }

    /// Whether the same operators make both of the same operands.
    fn are_alike(&self, a: Value, b: Value) -> bool {
        let of_progression = |value| self.progressions.operators(value).and(self.defs.get(value));
        a == b
            || of_progression(a)
                .zip(of_progression(b))
                .is_some_and(|(a, b)| a.0 == b.0 && self.are_alike(a.1, b.1) && self.are_alike(a.2, b.2))
    }
}

/// Which of the new parameters can end the loop in place of its counter, and with what value.
fn new_end(
    induction: &Induction,
    reduced: &[Reduced],
    replaced: &FxHashMap<Value, Value>,
    mut ahead: Formulas,
    context: &Context,
) -> Option<(usize, Value)> {
    let counter = induction.exact_counter(ahead.values, context.memory)?;
    // With few rounds and a small stride, the pointer cannot come round to its last value early.
    if !induction.walks_memory(ahead.values, context.memory) || has_other_uses(counter.index, induction.body, replaced)
    {
        return None;
    }
    let chosen = reduced.iter().position(|reduced| induction.creeps(reduced.old, ahead.values))?;
    let rounds = counter.rounds(ahead.start, ahead.values, ahead.out, ahead.span);
    Some((chosen, ahead.after(rounds, reduced[chosen].start, reduced[chosen].step)))
}

/// Whether a parameter serves more than the loop's condition and the values that are `replaced`.
fn has_other_uses(index: usize, body: &Region, replaced: &FxHashMap<Value, Value>) -> bool {
    let mut derived: FxHashSet<Value> = [body.params[index]].into_iter().collect();
    let mut found = false;
    body.walk(&mut |inst| {
        let yields = inst.regions.iter().flat_map(|region| &region.yields);
        let uses = inst.args.iter().chain(yields).any(|arg| derived.contains(arg));
        match inst.op {
            Op::Binary(_) if replaced.contains_key(&inst.results[0]) => {}
            Op::Binary(_) if uses => _ = derived.insert(inst.results[0]),
            _ => found |= uses,
        }
    });
    found || body.yields.iter().enumerate().any(|(at, value)| at != 0 && at != index + 1 && derived.contains(value))
}
