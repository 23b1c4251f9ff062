//! Takes an invariant factor out of a sum.
//!
//! ```text
//! do { s = s + x * a[i] * b[i] }      =>      t = 0;  do { t = t + a[i] * b[i] };  s = s + x * t
//! ```
//!
//! Products distribute over sums also when they wrap. That saves a product in each iteration, and what is left may fit
//! narrower lanes. Nothing else in the loop may look at the sum, since it no longer has its true value there.
//!
//! Needs: `hoist`, so that what is invariant comes from outside the loop.

use prev_ir::BinOp::{self, *};
use prev_ir::flow::{Function, Inst, Op, Value, Values};

use crate::analysis::measure::has_loop;
use crate::analysis::nest::Level;
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{Builder, replace_loops};

/// Into how many factors a product is taken apart.
const MOST_FACTORS: usize = 6;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let values = &mut function.values;
    let mut changed = Changed::No;
    replace_loops(&mut function.body, |mut inst, out| {
        let body = &inst.regions[0];
        let mut after = Vec::new();
        if body.insts.iter().any(|inst| inst.op == Op::Binary(Mul)) && !has_loop(body) {
            let level = Level::of(&inst, values);
            let sums: Vec<Sum> = (0..body.params.len()).filter_map(|at| Sum::of(&level, at, values)).collect();
            for sum in sums {
                context.remark_of("factor", None, inst.span, "took a factor out of the sum");
                sum.take_factors_out(&mut inst, values, &mut after);
                changed = Changed::Yes;
            }
        }
        out.push(inst);
        out.append(&mut after);
    });
    changed
}

/// A parameter to which each iteration adds a product, or from which it takes one.
struct Sum {
    at: usize,
    op: BinOp,
    invariant: Vec<Value>,
    varying: Vec<Value>,
}

impl Sum {
    fn of(level: &Level, at: usize, values: &Values) -> Option<Sum> {
        let body = level.body;
        let param = body.params[at];
        let next = body.yields[at + 1];
        let (op, product) = match level.operator(next)? {
            (op @ (Add | Sub), sum, product) | (op @ Add, product, sum) if sum == param => (op, product),
            _ => return None,
        };
        let is_used_once = |value: Value| {
            let mut uses = 0;
            body.for_each_use(&mut |used| uses += usize::from(used == value));
            uses == 1
        };
        let mut factors = vec![product];
        let mut index = 0;
        while let Some(&factor) = factors.get(index) {
            match level.operator(factor) {
                Some((Mul, a, b)) if factors.len() < MOST_FACTORS && is_used_once(factor) => {
                    factors[index] = a;
                    factors.push(b);
                }
                _ => index += 1,
            }
        }
        let (varying, invariant): (Vec<Value>, Vec<Value>) = factors.into_iter().partition(|&it| level.varies(it));
        // A small constant costs next to nothing where it is.
        let is_dear = |&factor: &Value| values.as_constant(factor).is_none_or(|it| it.unsigned_abs() > 8);
        let pays = invariant.iter().any(is_dear) && !varying.is_empty();
        (pays && is_used_once(param) && is_used_once(next)).then_some(Sum { at, op, invariant, varying })
    }

    /// Appends to `after` what defines the loop's old result.
    fn take_factors_out(&self, the_loop: &mut Inst, values: &mut Values, after: &mut Vec<Inst>) {
        let span = the_loop.span;
        let body = &mut the_loop.regions[0];
        // The old sum's claims do not hold of the new one.
        let param = body.params[self.at];
        values.set_claim(param, None);
        let mut code = Builder { values, out: &mut body.insts, span };
        let term = self.varying.iter().copied().reduce(|a, b| code.binary(Mul, a, b)).expect("a factor varies");
        let next = code.binary(Add, param, term);
        let old_next = std::mem::replace(&mut body.yields[self.at + 1], next);
        body.insts.retain(|inst| inst.results.first() != Some(&old_next));

        let total = values.fresh();
        let start = std::mem::replace(&mut the_loop.args[self.at], Values::ZERO);
        let result = std::mem::replace(&mut the_loop.results[self.at], total);
        let mut code = Builder { values, out: after, span };
        let scaled = self.invariant.iter().fold(total, |product, &factor| code.binary(Mul, product, factor));
        after.push(Inst::new(Op::Binary(self.op), &[start, scaled], &[result], span));
    }
}
