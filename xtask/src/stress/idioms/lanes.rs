//! The values that an array is meant to hold: those that fit 1, 2 or 4 bytes, only just do, or only just do not.
//!
//! No program counts on its lanes to stay in bounds, so a store is free to leave one.

use prev_testgen::dice::Dice;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    Int,
    Char,
    Bool,
}

#[derive(Clone, Copy)]
pub(super) struct Lane {
    pub(super) scalar: Scalar,
    pub(super) low: i64,
    pub(super) high: i64,
}

impl Lane {
    const WHOLE: Lane = Lane { scalar: Scalar::Int, low: i64::MIN, high: i64::MAX };

    pub(super) fn draw(dice: &mut Dice) -> Lane {
        match dice.below(10) {
            0..7 => Lane::of_integers(dice),
            7 | 8 => Lane { scalar: Scalar::Char, low: 0, high: 255 },
            _ => Lane { scalar: Scalar::Bool, low: 0, high: 1 },
        }
    }

    pub(super) fn of_integers(dice: &mut Dice) -> Lane {
        let (low, high) = match dice.pick(&[0, 64, 64, 8, 8, 16, 16, 32, 32, 32]) {
            0 => (0, dice.pick(&[9, 1, 99, 1000, 1_000_000_006])),
            64 => return Lane::WHOLE,
            bits if dice.chance(50) => (-(1 << (bits - 1)), (1 << (bits - 1)) - 1),
            bits => (0, (1 << (bits - dice.pick(&[0, 0, 1]))) - 1),
        };
        let (below, above) = dice.pick(&[(0, 0), (0, 0), (0, 0), (0, 0), (0, 1), (1, 0)]);
        Lane { scalar: Scalar::Int, low: low - below, high: high + above }
    }

    pub(super) fn ty(self) -> &'static str {
        ["int", "char", "bool"][self.scalar as usize]
    }

    /// How many values it has, unless those are all.
    fn span(self) -> Option<i64> {
        self.high.checked_sub(self.low).map(|distance| distance + 1)
    }

    /// One of its ends, or a number beside one.
    pub(super) fn edge(self, dice: &mut Dice) -> i64 {
        dice.pick(&[self.high, self.low]).wrapping_add(dice.pick(&[0, 0, 1, -1]))
    }

    /// An integer that is brought into the lane by remainders.
    pub(super) fn wrap(self, integer: &str) -> String {
        match (self.span(), self.low) {
            (None, _) => integer.to_owned(),
            (Some(span), 0) => format!("(({integer} % {span} + {span}) % {span})"),
            (Some(span), low) => format!("(({integer} % {span} + {span}) % {span} + {low})"),
        }
    }

    /// An integer as a value of the lane's type.
    pub(super) fn typed(self, integer: &str) -> String {
        match self.scalar {
            Scalar::Int => integer.to_owned(),
            Scalar::Char => format!("({integer} : char)"),
            Scalar::Bool => format!("({integer} > 0)"),
        }
    }

    /// The contents of a cell as an integer.
    pub(super) fn read(self, cell: &str) -> String {
        match self.scalar {
            Scalar::Int => cell.to_owned(),
            Scalar::Char => format!("({cell} : int)"),
            Scalar::Bool => format!("({{ if {cell} then bit = 1 else bit = 0; bit; }} where {{ var bit : int }})"),
        }
    }

    /// A statement that stores an integer, mostly so that it can be seen to fit.
    pub(super) fn store(self, dice: &mut Dice, cell: &str, integer: &str) -> String {
        let Lane { low, high, .. } = self;
        if self.scalar != Scalar::Int || self.span().is_none() {
            return format!("{cell} = {}", self.typed(integer));
        }
        match dice.below(8) {
            0 | 1 => format!("{cell} = {integer}"),
            // This may be negative, whatever the lane.
            2 => format!("{cell} = {integer} % {}", high + 1),
            3..6 => format!("{cell} = {}", self.wrap(integer)),
            _ => format!(
                "({{ to = {integer}; if to > {high} then to = {high} else none; \
                 if to < {low} then to = {low} else none; {cell} = to; }} where {{ var to : int }})"
            ),
        }
    }
}
