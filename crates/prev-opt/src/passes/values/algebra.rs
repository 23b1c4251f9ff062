//! The identities that `simplify` applies to operators. All hold under wrapping, or under the facts that they test.

use prev_ir::BinOp::{self, *};
use prev_ir::flow::{Value, Values};

use super::simplify::Simplifier;
use crate::analysis::defs::Binary;

pub(super) enum Rewritten {
    Value(Value),
    /// To be rewritten further.
    Binary(Binary),
}

fn value(value: Value) -> Option<Rewritten> {
    Some(Rewritten::Value(value))
}

fn binary(op: BinOp, a: Value, b: Value) -> Option<Rewritten> {
    Some(Rewritten::Binary((op, a, b)))
}

fn is_power_of_two(constant: i64) -> bool {
    (constant as u64).is_power_of_two()
}

impl Simplifier<'_> {
    /// Something simpler than `a op b`, if there is one.
    pub(super) fn rewrite(&mut self, op: BinOp, a: Value, b: Value) -> Option<Rewritten> {
        if let Some(constant) = self.facts.of_binary(op, a, b).constant() {
            return value(self.constant(constant));
        }
        let (left, right) = (self.facts.values.as_constant(a), self.facts.values.as_constant(b));
        if let (Some(_), None, Some(swapped)) = (left, right, op.swapped()) {
            return binary(swapped, b, a);
        }
        match (op, right) {
            (Add | Sub | Mul, Some(c)) => self.arithmetic_with_constant(op, a, c),
            (Add | Sub, None) => self.sum(op, a, b),
            (Div | Rem | UDiv | URem, _) => self.division(op, a, b),
            (Shl | Shr | Sar, Some(c)) => self.shift(op, a, c),
            (And | Or | Xor, Some(c)) => self.bits_with_constant(op, a, c),
            (And | Or, None) if a == b => value(a),
            (Xor, None) if a == b => value(Values::ZERO),
            (And, None) => self.range_test(a, b).or_else(|| self.range_test(b, a)),
            (Eq | Ne, Some(c)) => self.equality(op, a, c),
            _ => None,
        }
    }

    fn with(&mut self, op: BinOp, a: Value, constant: i64) -> Option<Rewritten> {
        binary(op, a, self.constant(constant))
    }

    fn def_with_constant(&self, value: Value) -> Option<(BinOp, Value, i64)> {
        self.facts.defs.with_constant(value, self.facts.values)
    }

    /// `x`, if `value` is `0 - x`.
    fn negation_of(&self, value: Value) -> Option<Value> {
        let (op, zero, x) = self.facts.defs.get(value)?;
        (op == Sub && self.facts.values.as_constant(zero) == Some(0)).then_some(x)
    }

    fn arithmetic_with_constant(&mut self, op: BinOp, a: Value, c: i64) -> Option<Rewritten> {
        let (base, offset) = self.facts.defs.offset(a, self.facts.values);
        let (unscaled, factor) = self.facts.defs.scaled(a, self.facts.values);
        match (op, c) {
            (Add | Sub, 0) | (Mul, 1) => value(a),
            (Sub, _) => self.with(Add, a, c.wrapping_neg()),
            (Add, _) if base != a => self.with(Add, base, offset.wrapping_add(c)),
            (Add, _) => {
                let (Sub, first, x) = self.facts.defs.get(a)? else { return None };
                let first = self.facts.values.as_constant(first)?;
                binary(Sub, self.constant(first.wrapping_add(c)), x)
            }
            // As in `Linear`, a factor must not wrap.
            _ if unscaled != a => self.with(Mul, unscaled, factor.checked_mul(c)?),
            (_, -1) => binary(Sub, Values::ZERO, a),
            _ if is_power_of_two(c) => self.with(Shl, a, c.trailing_zeros().into()),
            _ => None,
        }
    }

    fn sum(&mut self, op: BinOp, a: Value, b: Value) -> Option<Rewritten> {
        let defs = &self.facts.defs;
        let values = &*self.facts.values;
        let combine = |x: i64, y: i64| if op == Add { x.wrapping_add(y) } else { x.wrapping_sub(y) };
        let ((x, x_factor), (y, y_factor)) = (defs.scaled(a, values), defs.scaled(b, values));
        let ((a_base, a_offset), (b_base, b_offset)) = (defs.offset(a, values), defs.offset(b, values));
        if x == y {
            return self.with(Mul, x, combine(x_factor, y_factor));
        }
        if let Some(negated) = self.negation_of(b) {
            return binary(if op == Add { Sub } else { Add }, a, negated);
        }
        if let Some(bases) = self.at_hand(op, a_base, b_base).filter(|_| (a_base, b_base) != (a, b)) {
            return self.with(Add, bases, combine(a_offset, b_offset));
        }
        // `p + (q - p)` equals `q`, but is a pointer into the object of `p`.
        let cancels = !self.context.memory.origins_matter;
        match (op, defs.get(a), defs.get(b)) {
            (Sub, ..) if a_base == b_base => value(self.constant(a_offset.wrapping_sub(b_offset))),
            (Sub, Some((Add, x, y) | (Add, y, x)), _) if y == b && cancels => value(x),
            (Sub, _, Some((Sub, x, y))) if x == a && cancels => value(y),
            (Sub, _, Some((Sub, x, y))) if values.as_constant(a) == Some(0) => binary(Sub, y, x),
            (Add, Some((Sub, x, y)), _) if y == b && cancels => value(x),
            (Add, _, Some((Sub, x, y))) if y == a && cancels => value(x),
            (Add, ..) => binary(Sub, b, self.negation_of(a)?),
            _ => None,
        }
    }

    fn division(&mut self, op: BinOp, a: Value, b: Value) -> Option<Rewritten> {
        let (dividend, divisor) = (self.facts.of(a), self.facts.of(b));
        match (op, divisor.constant()) {
            (Div | UDiv, Some(1)) => value(a),
            (Div, Some(-1)) => binary(Sub, Values::ZERO, a),
            (Rem | URem, _) if dividend.is_natural() && self.facts.decide(Lt, a, b) == Some(true) => value(a),
            (Div | Rem, _) if dividend.is_natural() && divisor.is_natural() => {
                let signed = [a, b].into_iter().find(|&operand| !self.facts.plainly(operand).is_natural());
                self.remark(
                    self.facts.reason(signed.as_slice(), false),
                    "divided without signs: neither operand is negative",
                );
                binary(if op == Div { UDiv } else { URem }, a, b)
            }
            (Div, Some(c)) if c > 0 && is_power_of_two(c) && dividend.trailing_zeros() >= c.trailing_zeros() => {
                let is_plain = self.facts.plainly(a).trailing_zeros() >= c.trailing_zeros();
                self.remark(self.facts.reason(&[a], is_plain), "divided by a shift: there is no remainder");
                self.with(Sar, a, c.trailing_zeros().into())
            }
            (UDiv, Some(c)) if is_power_of_two(c) => self.with(Shr, a, c.trailing_zeros().into()),
            (URem, Some(c)) if is_power_of_two(c) => self.with(And, a, c.wrapping_sub(1)),
            _ => None,
        }
    }

    fn shift(&mut self, op: BinOp, a: Value, count: i64) -> Option<Rewritten> {
        match (op, self.def_with_constant(a)) {
            _ if count & 63 != count => self.with(op, a, count & 63),
            _ if count == 0 => value(a),
            (Shl, Some((Add, x, c))) => {
                let by = self.constant(count);
                self.with(Add, self.at_hand(Shl, x, by)?, c.checked_mul(1 << count)?)
            }
            (Shl, Some((Mul | Shl, ..)))
                if self.facts.defs.scaled(a, self.facts.values).1.checked_mul(1 << count).is_some() =>
            {
                self.with(Mul, a, 1 << count)
            }
            (Shr | Sar, Some((inner, x, first))) if inner == op && (0..64 - count).contains(&first) => {
                self.with(op, x, first + count)
            }
            _ => None,
        }
    }

    fn bits_with_constant(&mut self, op: BinOp, a: Value, c: i64) -> Option<Rewritten> {
        let known = self.facts.of(a);
        match (op, self.def_with_constant(a)) {
            (And, _) if known.is_natural() && (0..256).contains(&(c ^ i64::MIN)) => self.with(And, a, c ^ i64::MIN),
            (And, _) if known.zeros | c as u64 == u64::MAX => value(a),
            (Or | Xor, _) if c == 0 => value(a),
            (Xor, _) if c == 1 && known.is_boolean() => self.with(Eq, a, 0),
            (_, Some((inner, x, first))) if inner == op => self.with(op, x, op.apply(first, c)?),
            _ => None,
        }
    }

    /// `x >= low & x < high` as one unsigned comparison.
    fn range_test(&mut self, lower: Value, upper: Value) -> Option<Rewritten> {
        let (x, low) = match self.def_with_constant(lower)? {
            (Ge, x, low) => (x, low),
            (Gt, x, below) => (x, below.checked_add(1)?),
            _ => return None,
        };
        let (op, high) = match self.facts.defs.comparison(upper)? {
            (op @ (Lt | Le), tested, high) if tested == x => (op, high),
            _ => return None,
        };
        if self.facts.of(high).low < low {
            return None;
        }
        let low = self.constant(low);
        binary(if op == Lt { ULt } else { ULe }, self.binary(Sub, x, low), self.binary(Sub, high, low))
    }

    fn equality(&mut self, op: BinOp, a: Value, c: i64) -> Option<Rewritten> {
        let is_boolean = self.facts.of(a).is_boolean();
        match (self.facts.defs.get(a), c) {
            (_, 0) if op == Ne && is_boolean => value(a),
            (_, 1) if is_boolean => self.with(op.negated()?, a, 0),
            (Some((inner, x, y)), 0) if inner.is_comparison() => binary(inner.negated()?, x, y),
            (Some((Sub | Xor, x, y)), 0) => binary(op, x, y),
            (Some((Rem, x, divisor)), 0..) => {
                let divisor = self.facts.values.as_constant(divisor).filter(|&d| d > c && is_power_of_two(d))?;
                // A remainder above zero also needs a dividend that is not negative.
                let mask = self.constant(if c == 0 { divisor - 1 } else { i64::MIN | (divisor - 1) });
                let masked = self.binary(And, x, mask);
                self.with(op, masked, c)
            }
            _ => None,
        }
    }
}
