//! Division by a constant in lanes, where no processor has a division and few have a long product.

use prev_ir::BinOp::{Gt, Sar, Shr};

use super::expansion::HALVES;
use super::{Planner, Result};
use crate::kernel::Range;
use crate::plan::{LaneOp, Obstacle, Operation, Sign, Vector};

impl Planner<'_> {
    /// Divides the absolute value, and gives the result its sign back.
    pub(super) fn divide(&mut self, x: Vector, range: Range, divisor: i64, wants_quotient: bool) -> Result<Vector> {
        let size = divisor.unsigned_abs();
        let most = range.0.unsigned_abs().max(range.1.unsigned_abs());
        let is_natural = range.0 >= 0;
        if !self.fits(range, if is_natural { Sign::Unsigned } else { Sign::Signed }) {
            return Err(Obstacle::LaneTooNarrow);
        }
        let result = if is_natural {
            self.divide_natural(x, most, size, wants_quotient)?
        } else if size.is_power_of_two() && size > 1 && size <= most {
            self.by_power_of_two(x, size.trailing_zeros(), wants_quotient)
        } else {
            let magnitude = self.step(Operation::Abs, &[x]);
            let result = self.divide_natural(magnitude, most, size, wants_quotient)?;
            let negated = self.negate(result);
            let is_negative = self.is_negative(x);
            self.choose(is_negative, negated, result)
        };
        Ok(if wants_quotient && divisor < 0 { self.negate(result) } else { result })
    }

    /// A shift rounds down, so a negative dividend first gets the divisor less one.
    fn by_power_of_two(&mut self, x: Vector, count: u32, wants_quotient: bool) -> Vector {
        let is_negative = self.is_negative(x);
        let raised = self.with(LaneOp::Add, x, !(-1 << count));
        let biased = self.choose(is_negative, raised, x);
        if wants_quotient {
            return self.shift(Sar, biased, count);
        }
        let multiple = self.with(LaneOp::And, biased, -1 << count);
        self.binary(LaneOp::Sub, x, multiple)
    }

    /// Divides unsigned lanes that hold no more than `most`.
    fn divide_natural(&mut self, x: Vector, most: u64, divisor: u64, wants_quotient: bool) -> Result<Vector> {
        match (divisor > most, divisor.is_power_of_two(), wants_quotient) {
            (true, _, true) => return Ok(self.splat(0)),
            (true, _, false) => return Ok(x),
            (_, true, true) => return Ok(self.shift(Shr, x, divisor.trailing_zeros())),
            (_, true, false) => return Ok(self.with(LaneOp::And, x, (divisor - 1) as i64)),
            _ => {}
        }
        let prefers_halves = self.lane == 8 && !self.has(Operation::Binary(LaneOp::MulHigh));
        let quotient = if prefers_halves
            && most >> 32 == 0
            && let Some((factor, shift)) = reciprocal(divisor, most, 0, 32)
        {
            let product = self.with(HALVES, x, factor as i64);
            self.shift(Shr, product, shift)
        } else if prefers_halves && let Some(estimate) = self.estimate(x, most, divisor) {
            return Ok(self.corrected(x, estimate, divisor as i64, wants_quotient));
        } else {
            let (factor, shift) = reciprocal(divisor, most, self.bits(), self.bits()).ok_or(Obstacle::Operation)?;
            let high = self.with(LaneOp::MulHigh, x, factor as i64);
            self.shift(Shr, high, shift - self.bits())
        };
        if wants_quotient {
            return Ok(quotient);
        }
        let factor = self.splat(divisor as i64);
        let product = self.multiply(quotient, (0, (most / divisor) as i64), factor, (divisor as i64, divisor as i64));
        Ok(self.binary(LaneOp::Sub, x, product))
    }

    /// The quotient or one less, from one product of the dividend's leading 32 bits, if those are enough.
    fn estimate(&mut self, x: Vector, most: u64, divisor: u64) -> Option<Vector> {
        let dropped = (64 - most.leading_zeros()).saturating_sub(32);
        let scale = 32 + divisor.ilog2();
        let factor = (1u128 << scale) / u128::from(divisor);
        let shift = scale.checked_sub(dropped)?;
        // What the dropped bits and the rounded factor lose must add up to less than one.
        let lost = factor + 1 + u128::from(most >> dropped);
        if divisor >> 32 != 0 || (most / divisor) >> 32 != 0 || shift >= 64 || lost > 1 << shift {
            return None;
        }
        let leading = self.shift(Shr, x, dropped);
        let product = self.with(HALVES, leading, factor as i64);
        Some(self.shift(Shr, product, shift))
    }

    fn corrected(&mut self, x: Vector, estimate: Vector, divisor: i64, wants_quotient: bool) -> Vector {
        let product = self.with(HALVES, estimate, divisor);
        let left = self.binary(LaneOp::Sub, x, product);
        let most_left = self.splat(divisor - 1);
        let is_short = self.compare(Gt, Sign::Signed, left, most_left);
        let (kept, change) = if wants_quotient { (estimate, 1) } else { (left, -divisor) };
        let changed = self.with(LaneOp::Add, kept, change);
        self.choose(is_short, changed, kept)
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
