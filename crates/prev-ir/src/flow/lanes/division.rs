//! Division by a constant in lanes, where no processor has a division and few have a long product.

use super::planner::{Planner, Range};
use super::{Family, LaneOp, Operation, Sign, Vector};
use crate::BinOp::{Gt, Sar, Shl, Shr};

const HALVES: LaneOp = LaneOp::MulHalves(Sign::Unsigned);

impl Planner<'_> {
    /// Divides the absolute value, and gives the result its sign back.
    pub(super) fn divide(&mut self, x: Vector, range: Range, divisor: i64, wants_quotient: bool) -> Option<Vector> {
        let (size, most) = (divisor.unsigned_abs(), range.0.unsigned_abs().max(range.1.unsigned_abs()));
        let is_natural = range.0 >= 0;
        (size > 0 && self.fits(range, if is_natural { Sign::Unsigned } else { Sign::Signed })).then_some(())?;
        if !is_natural && size.is_power_of_two() && size > 1 && size <= most && self.plan.lane > 1 {
            return self.by_power_of_two(x, size.trailing_zeros(), divisor, wants_quotient);
        }
        let magnitude = if is_natural { x } else { self.step(Operation::Abs(x)) };
        let mut result = match (size > most, size.is_power_of_two(), wants_quotient) {
            (true, _, true) => self.splat(0),
            (true, _, false) => magnitude,
            (_, true, true) => self.shift(Shr, magnitude, size.trailing_zeros())?,
            (_, true, false) => self.with(LaneOp::And, magnitude, (size - 1) as i64),
            _ => self.by_reciprocal(magnitude, most, size, wants_quotient)?,
        };
        let zero = self.splat(0);
        if !is_natural {
            let (is_negative, negated) =
                (self.compare(Gt, Sign::Signed, zero, x), self.binary(LaneOp::Sub, zero, result));
            result = self.choose(is_negative, negated, result);
        }
        Some(if wants_quotient && divisor < 0 { self.binary(LaneOp::Sub, zero, result) } else { result })
    }

    /// A shift rounds down, so a negative dividend first gets the divisor less one.
    fn by_power_of_two(&mut self, x: Vector, count: u32, divisor: i64, wants_quotient: bool) -> Option<Vector> {
        let zero = self.splat(0);
        let (is_negative, raised) =
            (self.compare(Gt, Sign::Signed, zero, x), self.with(LaneOp::Add, x, !(-1 << count)));
        let biased = self.choose(is_negative, raised, x);
        if !wants_quotient {
            let multiple = self.with(LaneOp::And, biased, -1 << count);
            return Some(self.binary(LaneOp::Sub, x, multiple));
        }
        let quotient = self.shift(Sar, biased, count)?;
        Some(if divisor < 0 { self.binary(LaneOp::Sub, zero, quotient) } else { quotient })
    }

    fn by_reciprocal(&mut self, x: Vector, most: u64, divisor: u64, wants_quotient: bool) -> Option<Vector> {
        let quotient = match self.plan.lane {
            1 => return None,
            lane if lane < 8 || self.family == Family::Scalable => {
                let (factor, shift) = reciprocal(divisor, most, self.bits(), self.bits())?;
                let high = self.with(LaneOp::MulHigh, x, factor as i64);
                self.shift(Shr, high, shift - self.bits())?
            }
            _ if let Some((factor, shift)) = reciprocal(divisor, most, 0, 32).filter(|_| most >> 32 == 0) => {
                let product = self.with(HALVES, x, factor as i64);
                self.shift(Shr, product, shift)?
            }
            _ => {
                if let Some(estimate) = self.estimate(x, most, divisor) {
                    return Some(self.corrected(x, estimate, divisor as i64, wants_quotient));
                }
                let (factor, shift) = reciprocal(divisor, most, 64, 64)?;
                let high = self.upper_product(x, factor)?;
                self.shift(Shr, high, shift - 64)?
            }
        };
        if wants_quotient {
            return Some(quotient);
        }
        let (factor, range) = (self.splat(divisor as i64), (divisor as i64, divisor as i64));
        let product = self.multiply(quotient, (0, (most / divisor) as i64), factor, range)?;
        Some(self.binary(LaneOp::Sub, x, product))
    }

    /// The quotient or one less, from one product of the dividend's leading 32 bits, if those are enough.
    fn estimate(&mut self, x: Vector, most: u64, divisor: u64) -> Option<Vector> {
        let dropped = (64 - most.leading_zeros()).saturating_sub(32);
        let scale = 32 + divisor.ilog2();
        let (factor, shift) = ((1u128 << scale) / u128::from(divisor), scale.checked_sub(dropped)?);
        // What the dropped bits and the rounded factor lose must add up to less than one.
        let lost = ((1u128 << dropped << shift) / u128::from(divisor)) + 1 + u128::from(most >> dropped);
        (divisor >> 32 == 0 && (most / divisor) >> 32 == 0 && shift < 64 && lost <= 1 << shift).then_some(())?;
        let leading = self.shift(Shr, x, dropped)?;
        let product = self.with(HALVES, leading, factor as i64);
        self.shift(Shr, product, shift)
    }

    fn corrected(&mut self, x: Vector, estimate: Vector, divisor: i64, wants_quotient: bool) -> Vector {
        let product = self.with(HALVES, estimate, divisor);
        let (left, most_left) = (self.binary(LaneOp::Sub, x, product), self.splat(divisor - 1));
        let is_short = self.compare(Gt, Sign::Signed, left, most_left);
        let (kept, change) = if wants_quotient { (estimate, 1) } else { (left, -divisor) };
        let changed = self.with(LaneOp::Add, kept, change);
        self.choose(is_short, changed, kept)
    }

    /// The upper word of an unsigned product, from the four products of halves.
    fn upper_product(&mut self, x: Vector, factor: u64) -> Option<Vector> {
        let (x_high, low, high) = (self.shift(Shr, x, 32)?, factor as i64, (factor >> 32) as i64);
        let [least, first, second, greatest] =
            [(x, low), (x_high, low), (x, high), (x_high, high)].map(|(a, b)| self.with(HALVES, a, b));
        let carried = self.shift(Shr, least, 32)?;
        let middle = self.binary(LaneOp::Add, first, carried);
        let middle_low = self.shift(Shl, middle, 32).and_then(|it| self.shift(Shr, it, 32))?;
        let other = self.binary(LaneOp::Add, second, middle_low);
        let (middle, other) = (self.shift(Shr, middle, 32)?, self.shift(Shr, other, 32)?);
        let sum = self.binary(LaneOp::Add, greatest, middle);
        Some(self.binary(LaneOp::Add, sum, other))
    }
}

/// A factor of at most `bits` bits and a shift from `least_shift` up, for which `x * factor >> shift` is `x / divisor` for
/// every `x` up to `most`, and one less for every negative `x` down to `-most`. The divisor is no power of two.
pub fn reciprocal(divisor: u64, most: u64, least_shift: u32, bits: u32) -> Option<(u64, u32)> {
    let divisor = u128::from(divisor);
    let (factor, shift) = (least_shift..127).find_map(|shift| {
        let factor = (1 << shift) / divisor + 1;
        let error = factor * divisor - (1 << shift);
        (error * u128::from(most) < 1 << shift).then_some((factor, shift))
    })?;
    (factor >> bits == 0).then_some((factor as u64, shift))
}
