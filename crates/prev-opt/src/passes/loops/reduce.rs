//! Strength reduction: a product or an address that has a step becomes an induction variable of its own.
//!
//! ```text
//! do { s += load(a + i * 24); i += 1 } while i != n
//!
//! p = a + i * 24;  end = p + (n - i) * 24
//! do { s += load(p); p += 24 } while p != end
//! ```
//!
//! Under wrapping, adding the step gives just what the product gave. If the old variable then only serves to end the
//! loop, a pointer does that too.
//!
//! Needs: `count`, for the second part; `hoist`, so that what does not vary is outside.

use prev_ir::BinOp;
use prev_ir::flow::{Function, Inst, Op, Region, Value, Values};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::defs::Defs;
use crate::analysis::measure::has_call;
use crate::analysis::nest::{Ahead, Level};
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{add_loop_param, replace_loops};

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let mut defs = Defs::of(function);
    let mut changed = Changed::No;
    replace_loops(&mut function.body, |mut inst, out| {
        let known = out.len();
        changed |= reduce(&mut inst, &defs, &mut function.values, context, out);
        // The code ahead of this loop may itself be reduced in the loop around it.
        out[known..].iter().for_each(|ahead| defs.record(ahead));
        out.push(inst);
    });
    changed
}

/// A new induction variable, which stands for `old`.
struct Reduced {
    old: Value,
    param: Value,
    start: Value,
    step: Value,
}

fn reduce(the_loop: &mut Inst, defs: &Defs, values: &mut Values, context: &Context, out: &mut Vec<Inst>) -> Changed {
    let span = the_loop.span;
    let level = Level::of(the_loop, values);
    let costs = context.costs;
    let room = if has_call(level.body) { costs.saved_registers / 3 } else { costs.registers / 2 };
    let mut survey = Survey { level: &level, defs, values, context, room, found: Found::default() };
    survey.region(level.body, false);
    let Found { wanted, twins, .. } = survey.found;
    if wanted.is_empty() {
        return Changed::No;
    }

    context.remark(span, "replaced index arithmetic by additions");
    let mut ahead = Ahead::new(&level, values, out);
    let mut reduced = Vec::new();
    for old in wanted {
        let start = ahead.first(old);
        let step = ahead.sum(&level.step(old).expect("the survey has found a step"));
        reduced.push(Reduced { old, param: ahead.values.fresh(), start, step });
    }
    let mut params: FxHashMap<Value, Value> = reduced.iter().map(|it| (it.old, it.param)).collect();
    for (twin, first) in twins {
        params.insert(twin, params[&first]);
    }
    // What would end the loop in place of its variable may start from a secret.
    let new_end = if context.constant_time { None } else { new_end(&reduced, &params, &mut ahead, context) };

    the_loop.regions[0].map_uses(&mut |value| params.get(&value).copied().unwrap_or(value));
    for (number, Reduced { param, start, step, .. }) in reduced.into_iter().enumerate() {
        let body = &mut the_loop.regions[0];
        let next = values.binary(&mut body.insts, BinOp::Add, param, step, span);
        if let Some((_, end)) = new_end.filter(|&(chosen, _)| chosen == number) {
            body.yields[0] = values.binary(&mut body.insts, BinOp::Ne, next, end, span);
        }
        add_loop_param(values, the_loop, param, start, next);
    }
    Changed::Yes
}

/// Finds the values that are worth an induction variable.
struct Survey<'a> {
    level: &'a Level<'a>,
    defs: &'a Defs,
    values: &'a Values,
    context: &'a Context<'a>,
    /// For so many.
    room: usize,
    found: Found,
}

#[derive(Default)]
struct Found {
    /// The work of each value that the loop computes and that has a step.
    work: FxHashMap<Value, Work>,
    wanted: Vec<Value>,
    /// Those that another branch computes in the same way as one that is wanted.
    twins: Vec<(Value, Value)>,
}

#[derive(Clone, Copy, Default)]
struct Work {
    operators: u32,
    /// One is a multiplication, or a shift that no addressing mode covers.
    is_dear: bool,
}

impl Survey<'_> {
    /// An addition in every iteration pays only for what most iterations compute, so deep branches are left out.
    fn region(&mut self, region: &Region, is_branch: bool) {
        for inst in &region.insts {
            if let Some(work) = self.work_of(inst) {
                self.found.work.insert(inst.results[0], work);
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

    fn work_of(&self, inst: &Inst) -> Option<Work> {
        let Op::Binary(op) = inst.op else { return None };
        if !inst.args.iter().any(|&arg| self.level.varies(arg)) || self.level.step(inst.results[0]).is_none() {
            return None;
        }
        let is_dear = match (op, self.values.as_constant(inst.args[1])) {
            (BinOp::Mul, factor) => !matches!(factor, Some(3 | 5 | 9)),
            (BinOp::Shl, count) => count > Some(3),
            _ => false,
        };
        let operands = inst.args.iter().filter_map(|arg| self.found.work.get(arg));
        let add =
            |all: Work, it: &Work| Work { operators: all.operators + it.operators, is_dear: all.is_dear || it.is_dear };
        Some(operands.fold(Work { operators: 1, is_dear }, add))
    }

    fn note_use(&mut self, value: Value, is_address: bool, is_in_branch: bool) {
        let value = if is_address { self.defs.offset(value, self.values).0 } else { value };
        let wanted = &self.found.wanted;
        let Some(&Work { operators, is_dear }) = self.found.work.get(&value).filter(|_| !wanted.contains(&value))
        else {
            return;
        };
        if let Some(&first) = wanted.iter().find(|&&first| self.are_alike(first, value)) {
            return self.found.twins.push((value, first));
        }
        // A pointer costs in every iteration, and saves only in those that take its branch.
        let is_one_too_many = is_in_branch && wanted.len() >= 4;
        let pays = match is_address {
            true => is_dear || operators > if self.context.costs.scaled_addresses || is_one_too_many { 2 } else { 0 },
            false => is_dear && (operators > 1 || self.defs.scaled(value, self.values).0 == value),
        };
        if pays && wanted.len() < self.room {
            self.found.wanted.push(value);
        }
    }

    /// Whether the same operators make both of the same operands.
    fn are_alike(&self, a: Value, b: Value) -> bool {
        let operator = |value| self.found.work.get(&value).and(self.level.operator(value));
        let are_alike = |(a, b): ((BinOp, Value, Value), (BinOp, Value, Value))| {
            a.0 == b.0 && self.are_alike(a.1, b.1) && self.are_alike(a.2, b.2)
        };
        a == b || operator(a).zip(operator(b)).is_some_and(are_alike)
    }
}

/// Which of the new variables can end the loop in place of the old one, and with what value.
fn new_end(
    reduced: &[Reduced],
    replaced: &FxHashMap<Value, Value>,
    ahead: &mut Ahead,
    context: &Context,
) -> Option<(usize, Value)> {
    let level = ahead.level;
    let control = level.control_by_equality().filter(|it| level.meets_limit(it.step, context.memory))?;
    // With fewer than 2⁴⁸ iterations and a short stride, the pointer cannot come round to its last value early.
    if !level.walks_memory(context.memory) || has_other_uses(control.variable, level.body, replaced) {
        return None;
    }
    let chosen = reduced.iter().position(|reduced| level.has_short_stride(reduced.old))?;
    let iterations = control.trip_count(ahead);
    let way = ahead.binary(BinOp::Mul, iterations, reduced[chosen].step);
    Some((chosen, ahead.binary(BinOp::Add, reduced[chosen].start, way)))
}

/// Whether a parameter serves more than the loop's condition and the values that are `replaced`.
fn has_other_uses(index: usize, body: &Region, replaced: &FxHashMap<Value, Value>) -> bool {
    let mut derived = FxHashSet::from_iter([body.params[index]]);
    let mut found = false;
    body.walk(&mut |inst| {
        let yields = inst.regions.iter().flat_map(|region| &region.yields);
        let uses = inst.args.iter().chain(yields).any(|arg| derived.contains(arg));
        match inst.op {
            Op::Binary(_) if replaced.contains_key(&inst.results[0]) => {}
            Op::Binary(_) if uses => derived.extend(&inst.results),
            _ => found |= uses,
        }
    });
    found || body.yields.iter().enumerate().any(|(at, value)| at != 0 && at != index + 1 && derived.contains(value))
}
