//! Final value replacement: a loop that only computes becomes its last iteration, if each variable has a closed form.
//!
//! ```text
//! s = 0; i = 0; do { s = s + i; i = i + 1 } while i < n      =>      s = n * (n - 1) / 2; i = n
//! ```
//!
//! A variable that gains a polynomial in the iteration's number each iteration is a polynomial itself, of one degree more. Its
//! value in iteration n follows from the first few iterations by Newton's differences: `v₀ + n·Δv₀ + C(n, 2)·Δ²v₀ + …`. That is
//! exact under wrapping, since the binomial coefficients are computed without a division that could lose bits.
//!
//! Needs: `dce`, so that no variable which nothing uses stands in the way.

use prev_ir::BinOp::*;
use prev_ir::flow::{Function, Inst, Op, Region, Value, Values};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::facts::Facts;
use crate::analysis::measure::{contains, size};
use crate::analysis::nest::{Ahead, Level, TripCount};
use crate::budget::Budget;
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{Branch, Builder, append_iterations, define_as, fresh_values, if_else};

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
        let is_candidate = inst.op == Op::Loop && only_computes(&inst.regions[0], facts.values);
        let degree = if is_candidate { degree_of(&inst.regions[0]) } else { None };
        let closed_form = degree.and_then(|degree| closed_form(&inst, degree, facts, &mut budget, out));
        let Some((mut closed, provisos)) = closed_form else { return out.push(inst) };
        changed = Changed::Yes;
        context.remark(inst.span, "replaced the loop by its final values");
        let Some(provisos) = provisos else {
            out.append(&mut closed.0);
            return define_as(out, &inst.results, &closed.1, inst.span);
        };
        let reached = fresh_values(facts.values, inst.results.len());
        let results = std::mem::replace(&mut inst.results, reached[..].into());
        let span = inst.span;
        let mut choice = if_else(provisos, closed, (vec![inst], reached), &results, span);
        choice.regions[1].rare = true;
        out.push(choice);
    });
    changed
}

/// The code for the loop's results. Appends the test on which that relies, if there has to be one.
fn closed_form(
    the_loop: &Inst,
    degree: u32,
    facts: &mut Facts,
    budget: &mut Budget,
    out: &mut Vec<Inst>,
) -> Option<(Branch, Option<Value>)> {
    let level = Level::of(the_loop, facts.values);
    let trip_count = TripCount::of(&level).filter(|it| it.starts_within(facts))?;
    if !budget.spend(degree as usize * size(level.body)) {
        return None;
    }
    let may_wrap = trip_count.may_wrap(facts);
    let mut ahead = Ahead::new(&level, facts.values, out);
    let provisos = may_wrap.then(|| trip_count.provisos(&mut ahead));
    let closed = ahead.branch(|ahead| {
        let passes = trip_count.passes(ahead);
        final_values(the_loop, passes, degree, ahead)
    });
    Some((closed, provisos))
}

/// Whether an iteration may run for any parameters at all, and does nothing.
fn only_computes(body: &Region, values: &Values) -> bool {
    let is_harmless = |inst: &Inst| match inst.op {
        Op::Binary(op) if op.is_division() => values.as_constant(inst.args[1]).is_some_and(|divisor| divisor != 0),
        op => op.is_arithmetic() || op == Op::If,
    };
    !contains(body, &|inst| !is_harmless(inst))
}

/// The highest degree of the loop's variables, if all that it uses are polynomials.
fn degree_of(body: &Region) -> Option<u32> {
    if size(body) > LONGEST {
        return None;
    }
    let mut used = FxHashSet::default();
    body.for_each_use(&mut |value| used.extend([value]));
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
    (open.is_empty() && highest <= HIGHEST_DEGREE).then_some(highest)
}

/// A polynomial in the iteration's number, and maybe the variable under study once.
#[derive(Clone, Copy, PartialEq)]
struct Form {
    has_own: bool,
    degree: u32,
}

const INVARIANT: Form = Form { has_own: false, degree: 0 };

fn form_of(value: Value, forms: &FxHashMap<Value, Option<Form>>) -> Option<Form> {
    forms.get(&value).copied().unwrap_or(Some(INVARIANT))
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
        _ if operands.iter().all(|&form| form == INVARIANT) => Some(INVARIANT),
        (Op::Binary(Add), &[a, b]) if !(a.has_own && b.has_own) => Some(either(a, b)),
        (Op::Binary(Sub), &[a, b]) if !b.has_own => Some(either(a, b)),
        (Op::Binary(Mul), &[a, b]) | (Op::Binary(Shl), &[a, b @ INVARIANT]) if !a.has_own && !b.has_own => {
            Some(Form { has_own: false, degree: (a.degree + b.degree).min(HIGHEST_DEGREE + 1) })
        }
        (Op::If | Op::Select, &[INVARIANT, a, b]) if a.has_own == b.has_own => Some(either(a, b)),
        _ => None,
    }
}

/// Appends the results of a loop that goes on so many times.
fn final_values(the_loop: &Inst, passes: Value, degree: u32, code: &mut Builder) -> Vec<Value> {
    let body = &the_loop.regions[0];
    // The parameters in the first few iterations, and then their differences of each order.
    let mut rows = vec![the_loop.args.to_vec()];
    for iteration in 0..degree as usize {
        let next = append_iterations(body, &rows[iteration], 1, code.values, code.out);
        rows.push(next);
    }
    let mut last = rows[0].clone();
    for weight in binomials(passes, code).into_iter().take(degree as usize) {
        let differences = |pair: &[Vec<Value>]| {
            pair[1].iter().zip(&pair[0]).map(|(&later, &earlier)| code.binary(Sub, later, earlier)).collect()
        };
        rows = rows.windows(2).map(differences).collect();
        for (sum, &difference) in last.iter_mut().zip(&rows[0]) {
            let term = code.binary(Mul, weight, difference);
            *sum = code.binary(Add, *sum, term);
        }
    }
    append_iterations(body, &last, 1, code.values, code.out)
}

/// Appends C(n, 1), C(n, 2) and C(n, 3) of an unsigned `n`.
fn binomials(n: Value, code: &mut Builder) -> [Value; 3] {
    // Of n and n - 1, the even one is halved.
    let half = code.with(Shr, n, 1);
    let before = code.with(Add, n, -1);
    let odd = code.with(Or, before, 1);
    let pairs = code.binary(Mul, half, odd);
    let third = code.with(Add, n, -2);
    let thrice = code.binary(Mul, pairs, third);
    [n, pairs, code.with(Mul, thrice, A_THIRD)]
}
