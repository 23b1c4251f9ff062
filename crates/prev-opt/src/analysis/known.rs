//! What is known of one word: a signed range, and bits that are zero. Every rule here is sound under wrapping.

use prev_ir::BinOp;
use prev_ir::flow::{Value, Values, Width};

use super::order::Orders;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Known {
    pub(crate) low: i64,
    pub(crate) high: i64,
    pub(crate) zeros: u64,
}

impl Default for Known {
    fn default() -> Known {
        Known::ANY
    }
}

impl Known {
    pub(crate) const ANY: Known = Known { low: i64::MIN, high: i64::MAX, zeros: 0 };

    pub(crate) fn exactly(value: i64) -> Known {
        Known { low: value, high: value, zeros: !value as u64 }
    }

    pub(crate) fn between(low: i64, high: i64) -> Known {
        Known { low, high, zeros: 0 }.tightened()
    }

    pub(crate) fn claimed(value: Value, values: &Values) -> Known {
        values.claim(value).map_or(Known::ANY, |(low, high)| Known::between(low, high))
    }

    pub(crate) fn constant(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub(crate) fn contains(self, value: i64) -> bool {
        self.low <= value && value <= self.high && value as u64 & self.zeros == 0
    }

    /// Whether it is zero or more.
    pub(crate) fn is_natural(self) -> bool {
        self.low >= 0
    }

    pub(crate) fn is_boolean(self) -> bool {
        self.low >= 0 && self.high <= 1
    }

    /// Whether adding the constant cannot wrap.
    pub(crate) fn can_add(self, constant: i64) -> bool {
        self.low.checked_add(constant).is_some() && self.high.checked_add(constant).is_some()
    }

    pub(crate) fn range(self) -> (i64, i64) {
        (self.low, self.high)
    }

    pub(crate) fn fits(self, width: Width) -> bool {
        width.range().0 <= self.low && self.high <= width.range().1
    }

    pub(crate) fn trailing_zeros(self) -> u32 {
        self.zeros.trailing_ones()
    }

    /// The greatest absolute value.
    pub(crate) fn magnitude(self) -> u64 {
        self.low.unsigned_abs().max(self.high.unsigned_abs())
    }

    /// What holds of a word that is one or the other.
    pub(crate) fn join(self, other: Known) -> Known {
        Known { low: self.low.min(other.low), high: self.high.max(other.high), zeros: self.zeros & other.zeros }
    }

    /// What holds of a word that is both. Where they contradict each other no code runs, and `self` will do.
    pub(crate) fn meet(self, other: Known) -> Known {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        let both = Known { low, high, zeros: self.zeros | other.zeros }.tightened();
        if both.low <= both.high { both } else { self }
    }

    pub(crate) fn with_zeros(self, zeros: u64) -> Known {
        self.meet(Known { zeros, ..Known::ANY })
    }

    /// Lets the range and the bits each profit from the other.
    fn tightened(mut self) -> Known {
        if (self.zeros as i64) < 0 {
            self.low = self.low.max(0);
            self.high = self.high.min(!self.zeros as i64);
        }
        if self.low == self.high {
            self.zeros |= !self.low as u64;
        } else if self.low >= 0 && self.high > 0 {
            self.zeros |= !(u64::MAX >> self.high.leading_zeros());
        }
        self
    }

    /// Any word with these zeros, if either end has wrapped.
    fn unless_wrapped(low: Option<i64>, high: Option<i64>, zeros: u64) -> Known {
        let (low, high) = low.zip(high).unwrap_or(Known::ANY.range());
        let both = Known { low, high, zeros }.tightened();
        // In code that never runs, the zeros may rule out the whole range.
        if both.low <= both.high { both } else { Known::between(low, high) }
    }

    /// The range that spans these exact results, or any word if one of them wraps.
    fn spanning<const N: usize>(results: [i128; N]) -> Known {
        let (low, high) = results.into_iter().fold((i128::MAX, i128::MIN), |(low, high), n| (low.min(n), high.max(n)));
        match (i64::try_from(low), i64::try_from(high)) {
            (Ok(low), Ok(high)) => Known::between(low, high),
            _ => Known::ANY,
        }
    }

    /// The span of an operator that is greatest and least at the ends of its operands' ranges.
    fn at_corners(a: Known, b: Known, op: impl Fn(i128, i128) -> i128) -> Known {
        let corners = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)];
        Known::spanning(corners.map(|(a, b)| op(a.into(), b.into())))
    }

    /// Like [`apply`](Self::apply), and it settles a comparison if the ranges do.
    pub(crate) fn apply_or_compare(op: BinOp, a: Known, b: Known) -> Known {
        let decided = op.is_comparison().then(|| Orders::ANY.decide(op, a, b)).flatten();
        decided.map_or_else(|| Known::apply(op, a, b), |holds| Known::exactly(holds.into()))
    }

    /// What is known of `a op b`.
    pub(crate) fn apply(op: BinOp, a: Known, b: Known) -> Known {
        if let (Some(a), Some(b)) = (a.constant(), b.constant()) {
            return op.apply(a, b).map_or(Known::ANY, Known::exactly);
        }
        let low_bits = |count: u32| !u64::MAX.checked_shl(count).unwrap_or(0);
        let common_zeros = low_bits(a.trailing_zeros().min(b.trailing_zeros()));
        let shift = b.constant().map(|count| (count & 63) as u32);
        match (op, shift) {
            (BinOp::Add, _) => {
                Known::unless_wrapped(a.low.checked_add(b.low), a.high.checked_add(b.high), common_zeros)
            }
            (BinOp::Sub, _) => {
                Known::unless_wrapped(a.low.checked_sub(b.high), a.high.checked_sub(b.low), common_zeros)
            }
            (BinOp::Mul, _) => {
                Known::at_corners(a, b, |a, b| a * b).with_zeros(low_bits(a.trailing_zeros() + b.trailing_zeros()))
            }
            (BinOp::MulHigh, _) => Known::at_corners(a, b, |a, b| (a * b) >> 64),
            (BinOp::UMulHigh, _) if a.is_natural() => Known::between(0, a.high),
            (BinOp::Div, _) => Known::quotient(a, b),
            (BinOp::Rem, _) => Known::remainder(a, b),
            (BinOp::UDiv, _) if a.is_natural() && b.is_natural() => Known::quotient(a, b),
            (BinOp::URem, _) if a.is_natural() && b.is_natural() => Known::remainder(a, b),
            (BinOp::And, _) => {
                let at_most =
                    |operand: Known| if operand.is_natural() { Known::between(0, operand.high) } else { Known::ANY };
                at_most(a).meet(at_most(b)).with_zeros(a.zeros | b.zeros)
            }
            (BinOp::Or | BinOp::Xor, _) => Known::ANY.with_zeros(a.zeros & b.zeros),
            (BinOp::Shl, Some(count)) => {
                Known::spanning([a.low, a.high].map(|end| i128::from(end) << count)).with_zeros(!(!a.zeros << count))
            }
            (BinOp::Sar, Some(count)) => Known::between(a.low >> count, a.high >> count),
            (BinOp::Shr, Some(count)) if a.is_natural() => Known::between(a.low >> count, a.high >> count),
            (BinOp::Shr, Some(count)) => Known::ANY.with_zeros(!(!a.zeros >> count)),
            (BinOp::Shr | BinOp::Sar, None) if a.is_natural() => Known::between(0, a.high),
            _ if op.is_comparison() => Known::between(0, 1),
            _ => Known::ANY,
        }
    }

    fn quotient(a: Known, b: Known) -> Known {
        if b.is_natural() && b.high > 0 {
            Known::at_corners(a, Known { low: b.low.max(1), ..b }, |a, b| a / b)
        } else {
            let most = i128::from(a.magnitude());
            Known::spanning([-most, most])
        }
    }

    fn remainder(a: Known, b: Known) -> Known {
        let most = b.magnitude().saturating_sub(1) as i64;
        Known::between(a.low.clamp(-most, 0), a.high.clamp(0, most))
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    pub(in crate::analysis) const EDGES: [i64; 13] =
        [i64::MIN, i64::MIN + 1, -256, -2, -1, 0, 1, 2, 8, 63, 1 << 32, i64::MAX - 1, i64::MAX];

    /// Every edge value with what is known of it when it may also be any one other, and then words from the inside of
    /// ranges of every size, some with bits that are known to be zero.
    pub(in crate::analysis) fn samples() -> Vec<(i64, Known)> {
        let mut random = fastrand::Rng::with_seed(1);
        let edges = EDGES.iter().flat_map(|&a| EDGES.map(|b| (a, Known::exactly(a).join(Known::exactly(b)))));
        let inner = (0..300).map(|_| {
            let mask = if random.bool() { -1 } else { random.i64(..) | random.i64(..) };
            let (around, spread) = (EDGES[random.usize(..EDGES.len())], random.u32(..64));
            let [a, b, c] = [(); 3].map(|()| around.wrapping_add(random.i64(..) >> spread) & mask);
            let joined = Known::exactly(a).join(Known::exactly(b)).join(Known::exactly(c));
            (a, if random.bool() { joined } else { Known::between(joined.low, joined.high) })
        });
        edges.chain(inner).collect()
    }

    #[test]
    fn every_result_is_within_what_is_known_of_it() {
        use BinOp::*;
        let samples = samples();
        for op in [Add, Sub, Mul, MulHigh, UMulHigh, Div, Rem, UDiv, URem, And, Or, Xor, Shl, Shr, Sar, Lt] {
            for &(a, known_a) in &samples {
                for &(b, known_b) in &samples {
                    let Some(result) = op.apply(a, b) else { continue };
                    let known = Known::apply(op, known_a, known_b);
                    assert!(known.contains(result), "{op:?} {a} {b} of {known_a:?} {known_b:?} gave {known:?}");
                }
            }
        }
    }

    #[test]
    fn a_meet_keeps_the_words_of_both_and_a_join_those_of_either() {
        let samples = samples();
        for &(word, known) in &samples {
            for &(_, other) in &samples {
                assert!(known.join(other).contains(word) && other.join(known).contains(word));
                assert!(!other.contains(word) || known.meet(other).contains(word), "{word} {known:?} {other:?}");
            }
        }
    }

    #[test]
    fn a_sum_of_impossible_words_has_a_range() {
        let impossible = Known { low: 1, high: 3, zeros: u64::MAX };
        assert_eq!(Known::apply(BinOp::Add, impossible, impossible).range(), (2, 6));
    }

    #[test]
    fn a_remainder_is_below_its_divisor() {
        let known = Known::apply(BinOp::Rem, Known::between(0, i64::MAX), Known::exactly(10));
        assert_eq!((known.low, known.high), (0, 9));
    }
}
