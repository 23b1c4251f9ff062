//! The ways in which two words can be ordered, signed and unsigned at once, as a set.

use prev_ir::BinOp;

use super::known::Known;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Orders(u8);

const EQUAL: u8 = 1;
/// The words have one sign, so signed and unsigned order agree.
const LESS: u8 = 2;
const GREATER: u8 = 4;
/// Only the left word is negative: it is less when signed, and greater when unsigned.
const LEFT_NEGATIVE: u8 = 8;
const RIGHT_NEGATIVE: u8 = 16;

/// The signed comparisons.
const BELOW: u8 = LESS | LEFT_NEGATIVE;
const ABOVE: u8 = GREATER | RIGHT_NEGATIVE;
const AT_MOST: u8 = BELOW | EQUAL;
const AT_LEAST: u8 = ABOVE | EQUAL;
const UNEQUAL: u8 = BELOW | ABOVE;

type Range = (i64, i64);

const NEGATIVE: Range = (i64::MIN, -1);
const NATURAL: Range = (0, i64::MAX);

impl Orders {
    pub(crate) const ANY: Orders = Orders(31);
    pub(crate) const EQUAL: Orders = Orders(EQUAL);

    /// The orders in which a comparison holds.
    pub(crate) fn of(op: BinOp) -> Orders {
        Orders(match op {
            BinOp::Eq => EQUAL,
            BinOp::Ne => UNEQUAL,
            BinOp::Lt => BELOW,
            BinOp::Le => AT_MOST,
            BinOp::Gt => ABOVE,
            BinOp::Ge => AT_LEAST,
            BinOp::ULt => LESS | RIGHT_NEGATIVE,
            BinOp::ULe => LESS | RIGHT_NEGATIVE | EQUAL,
            BinOp::UGt => GREATER | LEFT_NEGATIVE,
            BinOp::UGe => GREATER | LEFT_NEGATIVE | EQUAL,
            _ => Orders::ANY.0,
        })
    }

    /// The orders of two words whose true difference lies between these bounds.
    pub(crate) fn with_difference(least: i128, most: i128) -> Orders {
        let way = |possible: bool, orders: u8| u8::from(possible) * orders;
        Orders(way(least < 0, BELOW) | way(least <= 0 && 0 <= most, EQUAL) | way(most > 0, ABOVE))
    }

    pub(crate) fn and(self, other: Orders) -> Orders {
        Orders(self.0 & other.0)
    }

    /// The same, with the two words exchanged.
    pub(crate) fn swapped(self) -> Orders {
        Orders(self.0 & EQUAL | (self.0 & (LESS | LEFT_NEGATIVE)) << 1 | (self.0 & (GREATER | RIGHT_NEGATIVE)) >> 1)
    }

    /// Whether the comparison holds of words in these orders and ranges, if that is certain.
    pub(crate) fn decide(self, op: BinOp, a: Known, b: Known) -> Option<bool> {
        let possible = self.and(Orders::between(a, b)).0;
        let holds = Orders::of(op).0;
        if possible & holds == 0 { Some(false) } else { (possible & !holds == 0).then_some(true) }
    }

    /// The orders that words in these ranges can be in.
    fn between(a: Known, b: Known) -> Orders {
        let less = |a: Known, b: Known| a.low < b.high.min(-1) && b.low < 0 || a.low.max(0) < b.high && a.high >= 0;
        let orders = [
            (EQUAL, a.low <= b.high && b.low <= a.high),
            (LESS, less(a, b)),
            (GREATER, less(b, a)),
            (LEFT_NEGATIVE, a.low < 0 && b.high >= 0),
            (RIGHT_NEGATIVE, b.low < 0 && a.high >= 0),
        ];
        Orders(orders.into_iter().fold(0, |all, (order, possible)| if possible { all | order } else { all }))
    }

    /// The ranges of two words, given that they are in one of these orders. `None` if they cannot be.
    pub(crate) fn narrow(self, a: Known, b: Known) -> Option<(Range, Range)> {
        let (a, b) = (a.range(), b.range());
        // Nearly all tests are signed, and those need no cases by sign.
        match self.0 {
            EQUAL => overlap(a, b).map(|both| (both, both)),
            BELOW => below(a, b),
            ABOVE => above(a, b),
            AT_MOST => (a.0 <= b.1).then(|| ((a.0, a.1.min(b.1)), (b.0.max(a.0), b.1))),
            AT_LEAST => (b.0 <= a.1).then(|| ((a.0.max(b.0), a.1), (b.0, b.1.min(a.1)))),
            UNEQUAL => either(below(a, b), above(a, b)),
            _ => self.narrow_by_signs(a, b),
        }
    }

    fn narrow_by_signs(self, a: Range, b: Range) -> Option<(Range, Range)> {
        let less = |sign: Range| below(overlap(a, sign)?, overlap(b, sign)?);
        let greater = |sign: Range| above(overlap(a, sign)?, overlap(b, sign)?);
        let cases = [
            (EQUAL, overlap(a, b).map(|both| (both, both))),
            (LESS, less(NEGATIVE)),
            (LESS, less(NATURAL)),
            (GREATER, greater(NEGATIVE)),
            (GREATER, greater(NATURAL)),
            (LEFT_NEGATIVE, overlap(a, NEGATIVE).zip(overlap(b, NATURAL))),
            (RIGHT_NEGATIVE, overlap(a, NATURAL).zip(overlap(b, NEGATIVE))),
        ];
        cases.into_iter().map(|(order, ranges)| ranges.filter(|_| self.0 & order != 0)).fold(None, either)
    }
}

fn below(a: Range, b: Range) -> Option<(Range, Range)> {
    (a.0 < b.1).then(|| ((a.0, a.1.min(b.1 - 1)), (b.0.max(a.0 + 1), b.1)))
}

fn above(a: Range, b: Range) -> Option<(Range, Range)> {
    below(b, a).map(|(b, a)| (a, b))
}

fn either(x: Option<(Range, Range)>, y: Option<(Range, Range)>) -> Option<(Range, Range)> {
    match (x, y) {
        (Some(x), Some(y)) => Some((hull(x.0, y.0), hull(x.1, y.1))),
        _ => x.or(y),
    }
}

fn overlap(a: Range, b: Range) -> Option<Range> {
    Some((a.0.max(b.0), a.1.min(b.1))).filter(|(low, high)| low <= high)
}

fn hull(a: Range, b: Range) -> Range {
    (a.0.min(b.0), a.1.max(b.1))
}

#[cfg(test)]
mod tests {
    use super::super::known::tests::samples;
    use super::*;

    #[test]
    fn decisions_and_narrowed_ranges_agree_with_the_operators() {
        use BinOp::*;
        let samples = samples();
        for op in [Eq, Ne, Lt, Le, Gt, Ge, ULt, ULe, UGt, UGe] {
            assert_eq!(Orders::of(op).swapped(), Orders::of(op.swapped().unwrap()));
            for &(a, known_a) in &samples {
                for &(b, known_b) in &samples {
                    let by_signs = Orders::of(op).narrow_by_signs(known_a.range(), known_b.range());
                    assert_eq!(Orders::of(op).narrow(known_a, known_b), by_signs, "{op:?} {known_a:?} {known_b:?}");
                    let holds = op.apply(a, b) == Some(1);
                    assert_ne!(Orders::ANY.decide(op, known_a, known_b), Some(!holds), "{op:?} {a} {b}");
                    let difference = i128::from(a) - i128::from(b);
                    let exact = Orders::with_difference(difference, difference);
                    assert_ne!(exact.decide(op, known_a, known_b), Some(!holds), "{op:?} {a} {b}");
                    if holds {
                        let (left, right) = Orders::of(op).narrow(known_a, known_b).unwrap();
                        assert!((left.0..=left.1).contains(&a) && (right.0..=right.1).contains(&b), "{op:?} {a} {b}");
                    }
                }
            }
        }
    }
}
