//! Replaces a loop that only computes by its last round, where each variable's value there has a closed form.
//!
//! A variable that gains a polynomial in the round's number each round is a polynomial itself, of one degree more. Its
//! value in round n follows from the first few rounds by Newton's differences: `v₀ + n·Δv₀ + C(n, 2)·Δ²v₀ + …`. That is
//! exact under wrapping, since the binomial coefficients are computed without a division that could lose bits.
//!
//! Needs: `dce`, so that no variable which nothing uses stands in the way.

use prev_ir::BinOp::*;
use prev_ir::flow::{Function, Inst, Op, Region, Value, Values};
use prev_source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::facts::Facts;
use crate::analysis::measure::{contains, size};
use crate::analysis::nest::{Induction, Trip};
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{append_rounds, define_as, fresh_values, if_else};

const HIGHEST_DEGREE: u32 = 3;
const LONGEST: usize = 100;
/// Three times this is one.
const A_THIRD: i64 = 0xAAAA_AAAA_AAAA_AAABu64 as i64;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let values = &function.values;
    if !contains(&function.body, &|inst| inst.op == Op::Loop && only_computes(&inst.regions[0], values)) {
        return Changed::No;
    }
    let mut budget = context.budget(function);
    let mut facts = context.facts_with_ranges(&mut function.values, &function.body);
    let mut changed = Changed::No;
    facts.rewrite(&mut function.body, &mut |facts, mut inst, out| {
        let affords = |&(_, degree): &(Trip, u32)| budget.spend(degree as usize * size(&inst.regions[0]));
        let Some((trip, degree)) = plan(&inst, facts).filter(affords) else { return out.push(inst) };
        let (span, results) = (inst.span, inst.results.clone());
        changed = Changed::Yes;
        context.remark(span, "replaced the loop by its final values");
        let mut closed = Vec::new();
        let finals = final_values(&inst, &trip, degree, facts.values, &mut closed);
        if trip.may_wrap(facts) {
            let is_safe = trip.stays_in_range(facts.values, out, span);
            let reached = fresh_values(facts.values, results.len());
            inst.results = reached[..].into();
            let mut choice = if_else(is_safe, (closed, finals), (vec![inst], reached), &results, span);
            choice.regions[1].rare = true;
            out.push(choice);
        } else {
            out.append(&mut closed);
            define_as(out, &results, &finals, span);
        }
    });
    changed
}

/// Whether a round may run for any parameters at all, and does nothing.
fn only_computes(body: &Region, values: &Values) -> bool {
    let is_harmless = |inst: &Inst| match inst.op {
        Op::Binary(op) if op.is_division() => values.as_constant(inst.args[1]).is_some_and(|divisor| divisor != 0),
        op => op.is_arithmetic() || op == Op::If,
    };
    !contains(body, &|inst| !is_harmless(inst))
}

/// The loop's rounds, and the highest degree of its variables.
fn plan(the_loop: &Inst, facts: &Facts) -> Option<(Trip, u32)> {
    let body = the_loop.regions.first().filter(|_| the_loop.op == Op::Loop)?;
    if !only_computes(body, facts.values) || size(body) > LONGEST {
        return None;
    }
    let trip = Trip::of(&Induction::of(the_loop, &facts.defs), &the_loop.args, facts)?;
    let mut used = FxHashSet::default();
    body.for_each_use(&mut |value| _ = used.insert(value));
    let mut open: Vec<usize> = (0..body.params.len()).filter(|&index| used.contains(&body.params[index])).collect();
    let mut degrees: FxHashMap<Value, Option<Form>> = body.params.iter().map(|&param| (param, None)).collect();
    let mut highest = 0;
    for _ in 0..=HIGHEST_DEGREE {
        open.retain(|&index| {
            let mut forms = degrees.clone();
            forms.insert(body.params[index], Some(Form { has_own: true, degree: 0 }));
            add_forms(body, &mut forms);
            let Some(Form { has_own: true, degree }) = form_of(body.yields[index + 1], &forms) else { return true };
            highest = highest.max(degree + 1);
            degrees.insert(body.params[index], Some(Form { has_own: false, degree: degree + 1 }));
            false
        });
    }
    (open.is_empty() && highest <= HIGHEST_DEGREE).then_some((trip, highest))
}

/// A polynomial in the round's number, and maybe the variable under study once.
#[derive(Clone, Copy, PartialEq)]
struct Form {
    has_own: bool,
    degree: u32,
}

const STEADY: Form = Form { has_own: false, degree: 0 };

fn form_of(value: Value, forms: &FxHashMap<Value, Option<Form>>) -> Option<Form> {
    forms.get(&value).copied().unwrap_or(Some(STEADY))
}

fn add_forms(region: &Region, forms: &mut FxHashMap<Value, Option<Form>>) {
    for inst in &region.insts {
        inst.regions.iter().for_each(|inner| add_forms(inner, forms));
        for (index, &result) in inst.results.iter().enumerate() {
            let operands = inst.args.iter().copied().chain(inst.regions.iter().map(|inner| inner.yields[index]));
            let operands: Option<Vec<Form>> = operands.map(|operand| form_of(operand, forms)).collect();
            forms.insert(result, operands.and_then(|operands| combine(inst.op, &operands)));
        }
    }
}

fn combine(op: Op, operands: &[Form]) -> Option<Form> {
    let either = |a: Form, b: Form| Form { has_own: a.has_own || b.has_own, degree: a.degree.max(b.degree) };
    match (op, operands) {
        _ if operands.iter().all(|&form| form == STEADY) => Some(STEADY),
        (Op::Binary(Add), &[a, b]) if !(a.has_own && b.has_own) => Some(either(a, b)),
        (Op::Binary(Sub), &[a, b]) if !b.has_own => Some(either(a, b)),
        (Op::Binary(Mul), &[a, b]) | (Op::Binary(Shl), &[a, b @ STEADY]) if !a.has_own && !b.has_own => {
            Some(Form { has_own: false, degree: (a.degree + b.degree).min(HIGHEST_DEGREE + 1) })
        }
        (Op::If | Op::Select, &[STEADY, a, b]) if a.has_own == b.has_own => Some(either(a, b)),
        _ => None,
    }
}

/// Appends the loop's results.
fn final_values(the_loop: &Inst, trip: &Trip, degree: u32, values: &mut Values, out: &mut Vec<Inst>) -> Vec<Value> {
    let (body, span) = (&the_loop.regions[0], the_loop.span);
    let mut rows = vec![the_loop.args.to_vec()];
    (0..degree as usize).for_each(|round| {
        let next = append_rounds(body, &rows[round], 1, values, out);
        rows.push(next);
    });
    let mut last = rows[0].clone();
    let round = trip.rounds_before_last(values, out, span);
    for weight in binomials(round, values, out, span).into_iter().take(degree as usize) {
        let mut differences = |pair: &[Vec<Value>]| {
            pair[1]
                .iter()
                .zip(&pair[0])
                .map(|(&later, &earlier)| values.binary(out, Sub, later, earlier, span))
                .collect()
        };
        rows = rows.windows(2).map(&mut differences).collect();
        for (sum, &difference) in last.iter_mut().zip(&rows[0]) {
            let term = values.binary(out, Mul, weight, difference, span);
            *sum = values.binary(out, Add, *sum, term, span);
        }
    }
    append_rounds(body, &last, 1, values, out)
}

/// Appends C(n, 1), C(n, 2) and C(n, 3) of an unsigned `n`.
fn binomials(n: Value, values: &mut Values, out: &mut Vec<Inst>, span: Span) -> [Value; 3] {
    // Of n and n - 1, the even one is halved.
    let (half, before) = (values.with_constant(out, Shr, n, 1, span), values.with_constant(out, Add, n, -1, span));
    let odd = values.with_constant(out, Or, before, 1, span);
    let pairs = values.binary(out, Mul, half, odd, span);
    let third = values.with_constant(out, Add, n, -2, span);
    let thrice = values.binary(out, Mul, pairs, third, span);
    [n, pairs, values.with_constant(out, Mul, thrice, A_THIRD, span)]
}
