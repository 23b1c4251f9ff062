//! Replaces a product or an address that grows by the same amount each round by a parameter of its own, which takes one
//! addition. If the counter then only serves to end the loop, a pointer does that too.
//!
//! Needs: `count`, for the second part; `hoist`, so that what does not vary is outside.

use prev_ir::BinOp;
use prev_ir::flow::{Function, Inst, Op, Region, Value, Values};
use prev_source::Span;
use prev_source::internal::deep;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::defs::Defs;
use crate::analysis::measure::has_call;
use crate::analysis::nest::Induction;
use crate::context::Context;
use crate::edit::{add_loop_param, replace_loops};

pub(crate) fn run(function: &mut Function, context: &Context) {
    let (mut defs, values) = (Defs::of(function), &mut function.values);
    replace_loops(&mut function.body, |mut inst, out| {
        let known = out.len();
        reduce(&mut inst, &defs, values, context, out);
        // The code ahead of this loop may itself be reduced in the loop around it.
        out[known..].iter().for_each(|ahead| defs.record(ahead));
        out.push(inst);
    });
}

/// A value that stands for `old` from round to round.
struct Reduced {
    old: Value,
    start: Value,
    step: Value,
}

fn reduce(the_loop: &mut Inst, defs: &Defs, values: &mut Values, context: &Context, out: &mut Vec<Inst>) {
    let span = the_loop.span;
    let induction = Induction::of(the_loop, defs);
    let mut survey =
        Survey { induction: &induction, values, context, steady: FxHashMap::default(), wanted: Vec::new() };
    for (index, &param) in induction.body.params.iter().enumerate() {
        if induction.step(index).is_some() {
            survey.steady.insert(param, Steady::default());
        }
    }
    survey.region(induction.body, 0);
    let mut wanted = survey.wanted;
    let registers =
        if has_call(induction.body) { context.costs.saved_registers / 3 } else { context.costs.registers / 2 };
    wanted.truncate(registers);
    if wanted.is_empty() {
        return;
    }

    context.remark(span, "replaced index arithmetic by additions");
    let mut ahead = Ahead { induction: &induction, values, out, span };
    let reduced: Vec<Reduced> = (wanted.into_iter())
        .map(|old| Reduced { old, start: ahead.value_at(old, &the_loop.args), step: ahead.step_of(old) })
        .collect();
    // What would end the loop in place of its counter may start from a secret.
    let new_end = if context.constant_time { None } else { ahead.new_end(&reduced, &the_loop.args, context) };

    let params: FxHashMap<Value, Value> = reduced.iter().map(|reduced| (reduced.old, values.fresh())).collect();
    the_loop.regions[0].map_uses(&mut |value| params.get(&value).copied().unwrap_or(value));
    for (number, Reduced { old, start, step }) in reduced.into_iter().enumerate() {
        let body = &mut the_loop.regions[0];
        let next = values.binary(&mut body.insts, BinOp::Add, params[&old], step, span);
        if let Some((_, end)) = new_end.filter(|&(chosen, _)| chosen == number) {
            body.yields[0] = values.binary(&mut body.insts, BinOp::Ne, next, end, span);
        }
        add_loop_param(values, the_loop, params[&old], start, next);
    }
}

/// A value that grows by the same amount each round.
#[derive(Clone, Copy, Default)]
struct Steady {
    operators: u32,
    /// It takes a multiplication, or a shift that no addressing mode covers.
    is_dear: bool,
}

struct Survey<'a> {
    induction: &'a Induction<'a>,
    values: &'a Values,
    context: &'a Context<'a>,
    steady: FxHashMap<Value, Steady>,
    wanted: Vec<Value>,
}

impl Survey<'_> {
    /// Bounds the code that computes a start value and a step.
    const MOST_OPERATORS: u32 = 12;

    /// An addition in every round pays only for what most rounds compute, so deep branches are left out.
    fn region(&mut self, region: &Region, branches: u32) {
        for inst in &region.insts {
            if let Some(steady) = self.steady(inst) {
                self.steady.insert(inst.results[0], steady);
                continue;
            }
            for (index, &arg) in inst.args.iter().enumerate() {
                self.note_use(arg, index == 0 && inst.op.is_access(), branches > 0);
            }
            if inst.op == Op::If && branches == 0 {
                inst.regions.iter().for_each(|inner| deep(|| self.region(inner, branches + 1)));
            }
        }
    }

    fn steady(&self, inst: &Inst) -> Option<Steady> {
        let Op::Binary(op) = inst.op else { return None };
        let [a, b] = [inst.args[0], inst.args[1]].map(|arg| self.steady.get(&arg).copied());
        let is_usable =
            |at: usize, steady: Option<Steady>| steady.is_some() || !self.induction.inside.varies(inst.args[at]);
        let constant = self.values.as_constant(inst.args[1]);
        let is_dear = match op {
            _ if !is_usable(0, a) || !is_usable(1, b) || a.or(b).is_none() => return None,
            BinOp::Add | BinOp::Sub => false,
            BinOp::Mul if a.is_none() || b.is_none() => !matches!(constant, Some(3 | 5 | 9)),
            BinOp::Shl => constant? > 3,
            _ => return None,
        };
        let (a, b) = (a.unwrap_or_default(), b.unwrap_or_default());
        let steady = Steady { operators: a.operators + b.operators + 1, is_dear: is_dear || a.is_dear || b.is_dear };
        (steady.operators <= Survey::MOST_OPERATORS).then_some(steady)
    }

    fn note_use(&mut self, value: Value, is_address: bool, is_in_branch: bool) {
        let value = if is_address { self.induction.defs.offset(value, self.values).0 } else { value };
        let Some(steady) = self.steady.get(&value) else { return };
        // A pointer costs in every round, and saves only in those that take its branch.
        let is_one_too_many = is_in_branch && self.wanted.len() >= 4;
        let pays = match is_address {
            true => {
                steady.is_dear
                    || steady.operators > if self.context.costs.scaled_addresses || is_one_too_many { 2 } else { 0 }
            }
            false => {
                steady.is_dear && (steady.operators > 1 || self.induction.defs.scaled(value, self.values).0 == value)
            }
        };
        if pays && !self.wanted.contains(&value) {
            self.wanted.push(value);
        }
    }
}

/// Writes the code ahead of the loop.
struct Ahead<'a> {
    induction: &'a Induction<'a>,
    values: &'a mut Values,
    out: &'a mut Vec<Inst>,
    span: Span,
}

impl Ahead<'_> {
    fn param_index(&self, value: Value) -> Option<usize> {
        self.induction.body.params.iter().position(|&param| param == value)
    }

    /// What a steady value is when the parameters are `args`.
    fn value_at(&mut self, value: Value, args: &[Value]) -> Value {
        match (self.param_index(value), self.induction.defs.get(value)) {
            (Some(index), _) => args[index],
            (_, Some((op, a, b))) if self.induction.inside.varies(value) => {
                let (a, b) = (self.value_at(a, args), self.value_at(b, args));
                self.values.binary(self.out, op, a, b, self.span)
            }
            _ => value,
        }
    }

    /// What each round adds to a steady value.
    fn step_of(&mut self, value: Value) -> Value {
        let varies = |value| self.induction.inside.varies(value);
        if let Some(step) = self.param_index(value).and_then(|index| self.induction.step(index)) {
            return step;
        }
        let (op, a, b) = match self.induction.defs.get(value).filter(|_| varies(value)) {
            None => return Values::ZERO,
            Some((op @ (BinOp::Add | BinOp::Sub), a, b)) => (op, self.step_of(a), self.step_of(b)),
            Some((op, a, b)) if varies(a) => (op, self.step_of(a), b),
            Some((op, a, b)) => (op, a, self.step_of(b)),
        };
        self.values.binary(self.out, op, a, b, self.span)
    }

    /// Which of the new parameters can end the loop in place of its counter, and with what value.
    fn new_end(&mut self, reduced: &[Reduced], args: &[Value], context: &Context) -> Option<(usize, Value)> {
        let induction = self.induction;
        let counter = induction.exact_counter(self.values, &context.memory)?;
        // With few rounds and a small stride, the pointer cannot come round to its last value early.
        if !induction.walks_memory(self.values, &context.memory) || self.counter_has_other_uses(counter.index, reduced)
        {
            return None;
        }
        let chosen = reduced.iter().position(|reduced| induction.creeps(reduced.old, self.values))?;
        let rounds = counter.rounds(args, self.values, self.out, self.span);
        let total = self.values.binary(self.out, BinOp::Mul, rounds, reduced[chosen].step, self.span);
        Some((chosen, self.values.binary(self.out, BinOp::Add, reduced[chosen].start, total, self.span)))
    }

    fn counter_has_other_uses(&self, index: usize, reduced: &[Reduced]) -> bool {
        let body = self.induction.body;
        let mut derived: FxHashSet<Value> = [body.params[index]].into_iter().collect();
        let mut found = false;
        body.walk(&mut |inst| {
            let uses = inst
                .args
                .iter()
                .chain(inst.regions.iter().flat_map(|region| &region.yields))
                .any(|arg| derived.contains(arg));
            match inst.op {
                Op::Binary(_) if reduced.iter().any(|reduced| reduced.old == inst.results[0]) => {}
                Op::Binary(_) if uses => _ = derived.insert(inst.results[0]),
                _ => found |= uses,
            }
        });
        found || body.yields.iter().enumerate().any(|(at, value)| at != 0 && at != index + 1 && derived.contains(value))
    }
}
