//! What a round computes from its cells. A term has no effect but a division by zero, and can stand anywhere.

use prev_testgen::generator::{Generator, only};

use super::Author;
use super::lanes::Lane;
use crate::stress::numbers::divisor;

/// What the terms of a round are made of.
pub(super) struct Round {
    /// Integers read from memory, with their lanes. There is at least one.
    pub(super) loads: Vec<(String, Lane)>,
    pub(super) counters: Vec<String>,
    /// For each trial, whether no round runs.
    pub(super) is_idle: Vec<bool>,
}

impl Author<'_> {
    pub(super) fn term(&mut self, round: &Round, depth: u32) -> String {
        self.part("term", |this| {
            let (deep, below) = (|weight| only(depth > 0, weight), depth.saturating_sub(1));
            let forms = [(9, 0), (1, 1), (2, 2), (1, 3), (deep(10), 4), (deep(6), 5), (deep(2), 6), (deep(3), 7)];
            match this.dice.weighted(&forms) {
                0 => this.dice.pick(&round.loads).0,
                1 => this.dice.pick(&round.counters),
                2 => format!("({})", this.constant(round)),
                3 => this.invariant(round),
                4 => {
                    let operator = this.dice.pick(&["+", "+", "-", "*"]);
                    format!("({} {operator} {})", this.term(round, below), this.term(round, below))
                }
                5 => {
                    let (operator, divisor) = (this.dice.pick(&["/", "%", "/", "%", "*"]), divisor(this.dice));
                    format!("({} {operator} {divisor})", this.term(round, below))
                }
                6 => {
                    let (operator, divisor) = (this.dice.pick(&["/", "%"]), this.steady_divisor(round));
                    format!("({} {operator} {divisor})", this.term(round, below))
                }
                _ => match (this.dice.below(3), this.term(round, below)) {
                    (0, term) => format!("(({term} + {}) / 2)", this.term(round, 0)),
                    (1, term) => format!("(({term} : char) : int)"),
                    (_, term) => format!("(- {term})"),
                },
            }
        })
    }

    pub(super) fn test(&mut self, round: &Round) -> String {
        self.part("test", |this| {
            let comparison = this.comparison();
            let (load, lane) = this.dice.pick(&round.loads);
            match this.dice.below(8) {
                0 | 1 => format!("({load} {comparison} {})", this.term(round, 1)),
                2 => format!("({load} {comparison} {})", lane.edge(this.dice)),
                3 => format!("({load} {comparison} {})", lane.low / 2 + lane.high / 2),
                4 => format!("({} % {} {comparison} 0)", this.term(round, 0), this.dice.between(2, 4)),
                5 => format!("({} {comparison} {})", this.term(round, 1), this.invariant(round)),
                6 => format!("({} {comparison} {})", this.term(round, 1), this.term(round, 1)),
                _ => format!("({} {} {})", this.test(round), this.dice.pick(&["&", "|"]), this.test(round)),
            }
        })
    }

    pub(super) fn comparison(&mut self) -> &'static str {
        self.dice.pick(&["<", ">", "<=", ">=", "==", "!="])
    }

    pub(super) fn constant(&mut self, round: &Round) -> i64 {
        if self.dice.chance(35) { self.dice.pick(&round.loads).1.edge(self.dice) } else { self.dice.integer() }
    }

    fn invariant(&mut self, round: &Round) -> String {
        let values = (0..self.kernel.trials).map(|_| self.constant(round)).collect();
        self.given("v", values)
    }

    /// The same in every round. It is often zero where no round runs, and seldom where one does.
    fn steady_divisor(&mut self, round: &Round) -> String {
        let draw =
            |&is_idle: &bool| if self.dice.chance(if is_idle { 60 } else { 1 }) { 0 } else { divisor(self.dice) };
        let values = round.is_idle.iter().map(draw).collect();
        self.given("v", values)
    }
}
