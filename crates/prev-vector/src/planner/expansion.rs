//! Operations that a unit lacks, made of those that it has.

use prev_ir::BinOp::{Gt, Sar, Shl, Shr};

use super::Planner;
use crate::plan::LaneOp::{self, Add, And, Max, Min, Mul, MulHalves, MulHigh, Or, Sub, Xor};
use crate::plan::{Operation, Sign, Vector};

pub(super) const HALVES: LaneOp = MulHalves(Sign::Unsigned);

impl Planner<'_> {
    /// Nothing, if there is no good way. The plan then keeps the operation, and is refused for it.
    pub(super) fn expand(&mut self, operation: Operation, operands: &[Vector]) -> Option<Vector> {
        Some(match (operation, operands, self.lane) {
            (Operation::Binary(Mul), &[a, b], 8) => self.lower_product(a, b),
            (Operation::Binary(MulHigh), &[a, b], 8) => self.upper_product(a, b),
            (Operation::Binary(MulHigh), &[a, b], 4) => self.in_lanes_of(8, |this| this.upper_halves(a, b)),
            (Operation::Binary(op @ (Min(sign) | Max(sign))), &[a, b], _) => {
                let is_greater = self.compare(Gt, sign, a, b);
                self.choose(if op == Max(sign) { is_greater } else { !is_greater }, a, b)
            }
            // Flipping the top bits turns the unsigned order into the signed one.
            (Operation::Greater(Sign::Unsigned), &[a, b], _) => {
                let flipped = [a, b].map(|operand| self.with(Xor, operand, 1 << (self.bits() - 1)));
                self.step(Operation::Greater(Sign::Signed), &flipped)
            }
            // A negative lane is inverted before a logical shift, and again after it.
            (Operation::Shift(Sar, count), &[x], 8) => {
                let is_negative = self.is_negative(x);
                let signs = self.ones_where(is_negative);
                let inverted = self.binary(Xor, x, signs);
                let shifted = self.shift(Shr, inverted, count);
                self.binary(Xor, shifted, signs)
            }
            (Operation::Abs, &[x], _) if self.has(Operation::Binary(Max(Sign::Signed))) => {
                let negated = self.negate(x);
                self.binary(Max(Sign::Signed), x, negated)
            }
            (Operation::Abs, &[x], _) => {
                let is_negative = self.is_negative(x);
                let signs = self.ones_where(is_negative);
                let inverted = self.binary(Xor, x, signs);
                self.binary(Sub, inverted, signs)
            }
            // The sum is spread over 8-byte lanes, and it does not matter which of them a term goes to.
            (Operation::AddWide(sign), &[sums, terms], lane) => {
                let terms = if lane < 4 { self.step(Operation::AddNeighbours, &[terms]) } else { terms };
                self.in_lanes_of(8, |this| {
                    let words = if lane == 1 { terms } else { this.sum_of_halves(sign, terms) };
                    this.binary(Add, sums, words)
                })
            }
            // Combines each lane with one half as far away, again and again.
            (Operation::Across(op), &[x], lane) => {
                let distances = (lane.ilog2()..self.unit.bytes.ilog2()).rev();
                distances.fold(x, |all, power| {
                    let other = self.step(Operation::Swap(1 << power), &[all]);
                    self.binary(op, all, other)
                })
            }
            _ => return None,
        })
    }

    /// The lower word of a product, from three products of halves.
    fn lower_product(&mut self, a: Vector, b: Vector) -> Vector {
        self.plan.multiplies_words = true;
        let [a_high, b_high] = [a, b].map(|factor| self.shift(Shr, factor, 32));
        let [low, first, second] = [(a, b), (a_high, b), (a, b_high)].map(|(a, b)| self.binary(HALVES, a, b));
        let middle = self.binary(Add, first, second);
        let middle = self.shift(Shl, middle, 32);
        self.binary(Add, low, middle)
    }

    /// The upper word of an unsigned product, from the four products of halves.
    fn upper_product(&mut self, a: Vector, b: Vector) -> Vector {
        let [a_high, b_high] = [a, b].map(|factor| self.shift(Shr, factor, 32));
        let [least, first, second, greatest] =
            [(a, b), (a_high, b), (a, b_high), (a_high, b_high)].map(|(a, b)| self.binary(HALVES, a, b));
        let carried = self.shift(Shr, least, 32);
        let middle = self.binary(Add, first, carried);
        let middle_low = self.with(And, middle, u32::MAX.into());
        let other = self.binary(Add, second, middle_low);
        let [middle, other] = [middle, other].map(|sum| self.shift(Shr, sum, 32));
        let sum = self.binary(Add, greatest, middle);
        self.binary(Add, sum, other)
    }

    /// For each half of a word, the upper half of its unsigned product.
    fn upper_halves(&mut self, a: Vector, b: Vector) -> Vector {
        let [a_high, b_high] = [a, b].map(|factor| self.shift(Shr, factor, 32));
        let [low, high] = [(a, b), (a_high, b_high)].map(|(a, b)| self.binary(HALVES, a, b));
        let low = self.shift(Shr, low, 32);
        let high = self.with(And, high, -1 << 32);
        self.binary(Or, low, high)
    }

    /// A product by one extends a half.
    fn sum_of_halves(&mut self, sign: Sign, x: Vector) -> Vector {
        let low = self.with(MulHalves(sign), x, 1);
        let mut high = self.shift(Shr, x, 32);
        if sign == Sign::Signed {
            high = self.with(MulHalves(sign), high, 1);
        }
        self.binary(Add, low, high)
    }
}
