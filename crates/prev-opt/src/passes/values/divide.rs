//! Division by constants, with shifts or with a product by the reciprocal. The dividend's range picks the shortest way.
//!
//! ```text
//! x / 10, where 0 <= x < 65536   =>   (x * 52429) sar 19
//! ```
//!
//! The reciprocal is rounded up, and has so many bits that its error cannot reach the next quotient for any dividend in
//! the range. That rounds down, so the quotient of a negative dividend gets one more.
//!
//! A square, or a dividend whose result is an index, is hardly ever negative; that case goes to a rare branch, off the
//! path that the result is waited for on. A remainder whose quotient is at hand is computed from that.

use cranelift_entity::EntitySet;
use prev_ir::BinOp::{self, *};
use prev_ir::flow::{Function, Inst, Op, Value};

use crate::analysis::defs::Defs;
use crate::analysis::known::Known;
use crate::analysis::linear::Linear;
use crate::analysis::measure::contains;
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{Builder, define_as, if_else};

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let is_division = |inst: &Inst| matches!(inst.op, Op::Binary(op) if op.is_division());
    if !contains(&function.body, &is_division) {
        return Changed::No;
    }
    let indices = indices(function);
    let mut facts = context.facts_with_ranges(&mut function.values, &function.body);
    let mut changed = Changed::No;
    facts.rewrite(&mut function.body, &mut |facts, inst, out| {
        let Op::Binary(op @ (Div | Rem | UDiv | URem)) = inst.op else { return out.push(inst) };
        let range = facts.of(inst.args[0]);
        let divisor = facts.values.as_constant(inst.args[1]);
        let is_square = matches!(facts.defs.get(inst.args[0]), Some((Mul, a, b)) if a == b);
        let is_seldom_negative = range.low < 0 && range.high > 0 && (is_square || indices.contains(inst.results[0]));
        let mut code = Builder { values: facts.values, out, span: inst.span };
        let result = match divisor {
            Some(divisor @ 2..) if is_seldom_negative && matches!(op, Div | Rem) => {
                code.by_sign(op, inst.args[0], range, divisor, context)
            }
            Some(divisor) => code.by_constant(op, inst.args[0], range, divisor, context),
            None => code.beside_its_twin(&inst, op),
        };
        changed |= Changed::from(result.is_some());
        match result {
            Some(result) => define_as(out, &inst.results, &[result], inst.span),
            None => out.push(inst),
        }
    });
    changed
}

/// The values that addresses are sums of.
fn indices(function: &Function) -> EntitySet<Value> {
    let defs = Defs::of(function);
    let mut indices = EntitySet::new();
    function.body.walk(&mut |inst| {
        if inst.op.is_access() {
            indices.extend(Linear::of(inst.args[0], &defs, &function.values).terms.iter().map(|term| term.0));
        }
    });
    indices
}

/// How far back the other half of a division is looked for.
const WINDOW: usize = 24;

impl Builder<'_> {
    /// Makes one division serve for both the quotient and the remainder of the same operands.
    fn beside_its_twin(&mut self, inst: &Inst, op: BinOp) -> Option<Value> {
        let (divide, remain) = if matches!(op, Div | Rem) { (Div, Rem) } else { (UDiv, URem) };
        let twin = Op::Binary(if op == divide { remain } else { divide });
        let mut recent = (self.out.len().saturating_sub(WINDOW)..self.out.len()).rev();
        let at = recent.find(|&at| self.out[at].op == twin && self.out[at].args == inst.args)?;
        let a = inst.args[0];
        let b = inst.args[1];
        let earlier = self.out[at].results[0];
        if op == remain {
            let product = self.binary(Mul, earlier, b);
            return Some(self.binary(Sub, a, product));
        }
        let mut both = Vec::new();
        let quotient = self.values.binary(&mut both, divide, a, b, self.span);
        let product = self.values.binary(&mut both, Mul, quotient, b, self.span);
        both.push(Inst::new(Op::Binary(Sub), &[a, product], &[earlier], self.span));
        self.out.splice(at..=at, both);
        Some(quotient)
    }

    /// Divides in two branches, of which the one for a negative dividend is rare.
    fn by_sign(&mut self, op: BinOp, x: Value, range: Known, divisor: i64, context: &Context) -> Option<Value> {
        let [negative, natural] = [range, Known::between(0, range.high)].map(|range| {
            let mut insts = Vec::new();
            let mut code = Builder { values: self.values, out: &mut insts, span: self.span };
            let result = code.by_constant(op, x, range, divisor, context).unwrap_or_else(|| code.with(op, x, divisor));
            (insts, vec![result])
        });
        let is_negative = self.with(Lt, x, 0);
        let result = self.values.fresh();
        let mut branch = if_else(is_negative, negative, natural, &[result], self.span);
        branch.regions[0].rare = true;
        self.out.push(branch);
        Some(result)
    }

    fn by_constant(&mut self, op: BinOp, x: Value, range: Known, divisor: i64, context: &Context) -> Option<Value> {
        let is_signed = matches!(op, Div | Rem);
        let wants_quotient = matches!(op, Div | UDiv);
        let size = divisor.unsigned_abs();
        if size < 2 || !is_signed && (divisor < 0 || !range.is_natural()) {
            return None;
        }
        if !wants_quotient && range.is_natural() && size.is_power_of_two() {
            return Some(self.with(And, x, (size - 1) as i64));
        }
        if !wants_quotient && range.is_natural() && range.magnitude() / 2 < size && divisor > 0 {
            let reduced = self.with(Sub, x, divisor);
            // Read without a sign, the smaller of the two is the right one.
            let is_small =
                if context.costs.cheap_select { self.with(Lt, x, divisor) } else { self.binary(ULt, x, reduced) };
            context.remark(self.span, "took the remainder by one subtraction: the dividend is below twice the divisor");
            return Some(self.select(is_small, x, reduced));
        }
        let quotient = if size.is_power_of_two() {
            self.by_power_of_two(x, range, size.trailing_zeros().into(), context)
        } else {
            self.by_reciprocal(x, range, size)
        };
        context.remark(self.span, format_args!("divided by {divisor} without a division"));
        Some(if !wants_quotient {
            let product = self.with(Mul, quotient, size as i64);
            self.binary(Sub, x, product)
        } else if divisor < 0 {
            self.with(Mul, quotient, -1)
        } else {
            quotient
        })
    }

    fn by_power_of_two(&mut self, x: Value, range: Known, count: i64, context: &Context) -> Value {
        if range.is_natural() {
            return self.with(Shr, x, count);
        }
        // A shift rounds down, so a negative dividend first gets the divisor less one.
        if context.costs.cheap_select && (2..32).contains(&count) {
            let biased = self.with(Add, x, (1 << count) - 1);
            let is_negative = self.with(Lt, x, 0);
            let rounded = self.select(is_negative, biased, x);
            return self.with(Sar, rounded, count);
        }
        let sign = if count == 1 { x } else { self.with(Sar, x, 63) };
        let bias = self.with(Shr, sign, 64 - count);
        let biased = self.binary(Add, x, bias);
        self.with(Sar, biased, count)
    }

    fn by_reciprocal(&mut self, x: Value, range: Known, divisor: u64) -> Value {
        let most = range.magnitude();
        let (factor, shift) = reciprocal(divisor, most, 0);
        let rounded_down = if u128::from(factor) * u128::from(most) <= i64::MAX as u128 && shift < 64 {
            let product = self.with(Mul, x, factor as i64);
            self.with(Sar, product, shift)
        } else {
            let (factor, shift) = reciprocal(divisor, most, 64);
            let mut high = self.with(if range.is_natural() { UMulHigh } else { MulHigh }, x, factor as i64);
            if !range.is_natural() && (factor as i64) < 0 {
                // Read as signed, the factor was 2⁶⁴ too small.
                high = self.binary(Add, high, x);
            }
            self.with(Sar, high, shift - 64)
        };
        if range.is_natural() {
            return rounded_down;
        }
        let sign = self.with(Sar, x, 63);
        self.binary(Sub, rounded_down, sign)
    }
}

fn reciprocal(divisor: u64, most: u64, least_shift: u32) -> (u64, i64) {
    let found = prev_vector::reciprocal(divisor, most, least_shift, 64);
    found.map(|(factor, shift)| (factor, shift.into())).expect("63 bits of dividend need at most 64 of factor")
}
