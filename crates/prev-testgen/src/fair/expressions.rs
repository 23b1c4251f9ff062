//! Expressions of each scalar type.

use super::data::Shape;
use super::term::{LIMIT, Term};
use super::{Author, Feature};
use crate::generator::{Generator, only};

/// Constants that do not fit the immediate operands of one machine or another.
const LARGE: [i64; 7] = [256, 2048, 65536, 1_000_003, 1 << 31, (1 << 32) + 5, 1_234_567_890_123_456];
const STRINGS: [&str; 5] = ["hello", "x", "two words", "\\\"quoted\\\"", "# no comment"];
const CHARS: [&str; 10] = ["'a'", "'z'", "'M'", "'0'", "' '", "'~'", "'#'", "'\"'", "'\\''", "'+'"];
const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

impl Author<'_> {
    /// A value that a place of this scalar shape can hold.
    pub(super) fn value(&mut self, scalar: &Shape, least: i64, depth: u32) -> String {
        match scalar {
            Shape::Bool => self.bool(depth),
            Shape::Char => self.char(depth),
            _ => self.int(depth).stored(least).text,
        }
    }

    pub(super) fn int(&mut self, depth: u32) -> Term {
        type Make<'a> = fn(&mut Author<'a>, u32) -> Option<Term>;
        let depth = self.budget.spend(depth);
        self.part("int", |this| {
            let deeper = |weight| only(depth > 0, weight);
            let options: [(u32, Make); 8] = [
                (4, |this, depth| this.operand(depth)),
                (deeper(10), |this, depth| Some(this.chain(depth))),
                (deeper(1), |this, depth| Some(this.int(depth - 1).signed(this.dice.pick(&['-', '-', '+'])))),
                (deeper(1), |this, depth| Some(Term::operand(format!("({} : int)", this.char(depth - 1)), 32, 126))),
                (deeper(this.with(Feature::Functions, 4)), |this, depth| {
                    Some(Term::operand(this.call(Some(&Shape::Int), depth - 1)?, 0, LIMIT))
                }),
                (deeper(this.with(Feature::Effects, 1)), |this, depth| {
                    let (effect, value) = (this.simple_statement(depth - 1), this.int(depth - 1).stored(0));
                    Some(Term::operand(format!("{{ {effect}; {}; }}", value.text), 0, LIMIT))
                }),
                (only(depth > 0 && this.grade > 2, 2), |this, _| Some(this.crowd())),
                (deeper(1), |this, _| Some(Term::constant(this.dice.pick(&LARGE)).apply('+', this.int(0)))),
            ];
            this.dice.weighted(&options)(this, depth).unwrap_or_else(|| {
                let (least, most) = this.dice.pick(&[(1, 9), (1, 9), (0, 99), (0, 99), (-9, -1)]);
                Term::constant(this.dice.between(least, most))
            })
        })
    }

    fn operand(&mut self, depth: u32) -> Option<Term> {
        let (text, variable) = self.dice.chance(75).then(|| self.place(&Shape::Int, depth, |_| true))??;
        Some(Term::operand(text, variable.least, variable.most))
    }

    /// Operators in a row, which show precedence and associativity.
    fn chain(&mut self, depth: u32) -> Term {
        let mut term = self.int(depth - 1);
        for _ in 0..self.dice.between(1, 2) {
            let (op, depth) =
                (self.dice.pick(&['+', '+', '-', '-', '*', '*', '/', '%']), self.dice.below(depth as usize));
            // A large divisor would mostly give zero, and hide the dividend.
            let is_small = matches!(op, '/' | '%') && self.dice.chance(70);
            term = term
                .apply(op, if is_small { Term::constant(self.dice.between(2, 13)) } else { self.int(depth as u32) });
        }
        term
    }

    /// Many values that wait at once, which is more than a small set of registers holds.
    fn crowd(&mut self) -> Term {
        let mut term = self.int(1);
        for _ in 0..self.dice.between(4, 9) {
            term = self.int(0).apply(self.dice.pick(&['+', '-']), term);
        }
        term
    }

    pub(super) fn char(&mut self, depth: u32) -> String {
        let depth = self.budget.spend(depth);
        let made = match self.dice.below(6) {
            1 | 2 => self.place(&Shape::Char, depth, |_| true).map(|(text, _)| text),
            3 if depth > 0 => Some(self.letter(depth - 1)),
            4 if depth > 0 => self.call(Some(&Shape::Char), depth - 1),
            5 if self.has(Feature::Strings) => Some(self.first_of_string()),
            _ => None,
        };
        made.unwrap_or_else(|| self.dice.pick(&CHARS).to_owned())
    }

    pub(super) fn first_of_string(&mut self) -> String {
        format!("\"{}\"^", self.dice.pick(&STRINGS))
    }

    fn letter(&mut self, depth: u32) -> String {
        letter_of(self.int(depth))
    }

    /// Conjunctions in a disjunction, without parentheses.
    pub(super) fn bool(&mut self, depth: u32) -> String {
        self.part("bool", |this| {
            let mut text = this.test(depth);
            for _ in 0..if depth > 0 { this.dice.pick(&[0, 0, 1, 2]) } else { 0 } {
                text += &format!(" {} {}", this.dice.pick(&['&', '|']), this.test(depth - 1));
            }
            text
        })
    }

    fn test(&mut self, depth: u32) -> String {
        let depth = self.budget.spend(depth);
        let (inner, op, equality) =
            (depth.saturating_sub(1), self.dice.pick(&COMPARISONS), self.dice.pick(&["==", "!="]));
        let made = match self.dice.below(12) {
            1 | 2 => self.place(&Shape::Bool, depth, |_| true).map(|(text, _)| text),
            3 if depth > 0 => Some(format!("!({})", self.bool(inner))),
            4 => Some(format!("{} {op} {}", self.char(inner), self.char(inner))),
            5 if depth > 0 => self.call(Some(&Shape::Bool), inner),
            6 if depth > 0 => Some(format!("({}) {equality} {}", self.bool(inner), self.dice.chance(50))),
            7 if self.has(Feature::Pointers) => self.pointer().and_then(|shape| {
                let left = self.address(&shape, self.level, inner)?;
                let right = self.dice.chance(70).then(|| self.address(&shape, self.level, inner)).flatten();
                Some(format!("{left} {equality} {}", right.unwrap_or_else(|| format!("(nil : {})", shape.text()))))
            }),
            // Sides that are often equal tell `<` from `<=`.
            8 | 9 => Some(format!("{} {op} {}", self.int(inner).below(3).text, self.dice.below(3))),
            _ => None,
        };
        made.unwrap_or_else(|| format!("{} {op} {}", self.int(inner).text, self.int(inner).text))
    }
}

pub(super) fn letter_of(term: Term) -> String {
    format!("({} : char)", Term::constant(97).apply('+', term.below(26)).text)
}
