//! Integer expressions with their ranges, written with no more parentheses than precedence asks for.

/// What is stored, passed or returned is no further from zero than this.
pub(super) const LIMIT: i64 = 999;
/// A prime, so that a remainder depends on all bits.
const MODULUS: i64 = 997;
/// A term stays this far from overflow, so that it can always be shifted to zero.
const LARGEST: i64 = 1 << 60;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Sum,
    Product,
    Operand,
}

#[derive(Clone)]
pub(super) struct Term {
    pub(super) text: String,
    precedence: Precedence,
    least: i64,
    most: i64,
}

impl Term {
    /// Text that needs no parentheses anywhere.
    pub(super) fn operand(text: String, least: i64, most: i64) -> Term {
        Term { text, precedence: Precedence::Operand, least, most }
    }

    pub(super) fn constant(value: i64) -> Term {
        Term::operand(value.to_string(), value, value)
    }

    /// With a sign before it.
    pub(super) fn signed(self, sign: char) -> Term {
        // Without parentheses, the sign would be read as part of a constant.
        let is_name = self.precedence == Precedence::Operand && self.text.starts_with(char::is_alphabetic);
        let text = if is_name { format!("{sign}{}", self.text) } else { format!("{sign}({})", self.text) };
        if sign == '-' {
            Term::operand(text, -self.most, -self.least)
        } else {
            Term::operand(text, self.least, self.most)
        }
    }

    /// `self op right`, with whatever it takes for that to be defined.
    pub(super) fn apply(self, op: char, right: Term) -> Term {
        let (left, right) = if matches!(op, '/' | '%') { (self.at_least(0), right.at_least(1)) } else { (self, right) };
        let is_safe = |(least, most): (i64, i64)| -LARGEST <= least && most <= LARGEST;
        match is_safe(left.range(op, &right)) {
            true => left.join(op, right),
            false => left.below(MODULUS).join(op, right.below(MODULUS)),
        }
    }

    /// In the range of a variable, which starts at `least`.
    pub(super) fn stored(self, least: i64) -> Term {
        match (least <= self.least && self.most <= LIMIT, least < 0) {
            (true, _) => self,
            (false, true) => self.below(MODULUS).join('-', Term::constant(500)),
            (false, false) => self.below(MODULUS),
        }
    }

    /// From zero up to, but not including, `end`.
    pub(super) fn below(self, end: i64) -> Term {
        let natural = self.at_least(0);
        if natural.most < end { natural } else { natural.join('%', Term::constant(end)) }
    }

    fn at_least(self, least: i64) -> Term {
        if self.least >= least {
            return self;
        }
        if self.text.parse::<i64>().is_ok() {
            return Term::constant(least.max(-self.least));
        }
        // A round number reads better.
        let missing = least - self.least;
        let round =
            if missing == 1 { 1 } else { 10i64.pow(missing.ilog10()) * (missing / 10i64.pow(missing.ilog10()) + 1) };
        self.join('+', Term::constant(round))
    }

    fn range(&self, op: char, right: &Term) -> (i64, i64) {
        let operation = match op {
            '+' => i64::saturating_add,
            '-' => i64::saturating_sub,
            '*' => i64::saturating_mul,
            '/' => i64::saturating_div,
            _ => return (0, self.most.min(right.most - 1)),
        };
        let corners =
            [self.least, self.most].into_iter().flat_map(|a| [right.least, right.most].map(|b| operation(a, b)));
        corners.fold((i64::MAX, i64::MIN), |(least, most), corner| (least.min(corner), most.max(corner)))
    }

    fn join(self, op: char, right: Term) -> Term {
        let (least, most) = self.range(op, &right);
        let precedence = if matches!(op, '+' | '-') { Precedence::Sum } else { Precedence::Product };
        let left = if self.precedence < precedence { format!("({})", self.text) } else { self.text };
        let right = if right.precedence <= precedence { format!("({})", right.text) } else { right.text };
        Term { text: format!("{left} {op} {right}"), precedence, least, most }
    }
}
