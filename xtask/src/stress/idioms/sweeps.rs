//! One loop along windows, with maps, conditional stores and reductions in it.

use prev_testgen::generator::Generator;

use super::Author;
use super::terms::Round;
use super::windows::Window;
use crate::stress::numbers::trip_count;

/// A loop that is being written.
struct Sweep {
    counter: String,
    rounds: String,
    round: Round,
    /// Each with the index of its cell in this round.
    windows: Vec<(Window, String)>,
    /// Statements for before and after the loop.
    before: String,
    after: String,
}

impl Author<'_> {
    pub(super) fn sweep(&mut self) -> String {
        let most = self.most_rounds;
        let counts = self.each_trial(|dice| trip_count(dice, most));
        let is_idle = counts.iter().map(|&count| count == 0).collect();
        let (rounds, counter) = (self.given("n", counts), self.local("i"));
        let mut windows = Vec::new();
        let mut array = self.array(|_| true);
        for _ in 0..self.dice.between(1, 3) {
            let index = if self.dice.chance(8) { format!("{rounds} - 1 - {counter}") } else { counter.clone() };
            windows.push((self.window(&array, &rounds), index));
            if self.dice.chance(70) {
                array = self.array(|_| true);
            }
        }
        let loads = windows.iter().map(|(window, index)| (window.read(index), window.lane)).collect();
        let round = Round { loads, counters: vec![counter.clone()], is_idle };
        let mut sweep = Sweep { counter, rounds, round, windows, before: String::new(), after: String::new() };
        let mut body = self.part("step", |this| this.step(&mut sweep));
        if self.dice.chance(40) {
            body += &self.several("step", 2, |this| this.step(&mut sweep)).concat();
        }
        format!("{}{}{}", sweep.before, self.counting(&sweep.counter, &sweep.rounds, &body), sweep.after)
    }

    /// A loop whose counter takes the values from 0 up to but not including `rounds`, or some of them.
    fn counting(&mut self, counter: &str, rounds: &str, body: &str) -> String {
        let (i, n) = (counter, rounds);
        let (start, test, step) = match self.dice.below(16) {
            0..8 => ("0".to_owned(), format!("{i} < {n}"), "+ 1"),
            8 => ("0".to_owned(), format!("{i} <= {n} - 1"), "+ 1"),
            9 => ("0".to_owned(), format!("{i} != {n}"), "+ 1"),
            10 => ("1".to_owned(), format!("{i} + 1 < {n}"), "+ 1"),
            11 => ("0".to_owned(), format!("{i} < {n}"), self.dice.pick(&["+ 2", "+ 3"])),
            12..15 => (format!("{n} - 1"), format!("{i} >= 0"), "- 1"),
            _ => return format!("{i} = {n};\nwhile {i} > 0 do {{\n{i} = {i} - 1;\n{body}}};\n"),
        };
        format!("{i} = {start};\nwhile {test} do {{\n{body}{i} = {i} {step};\n}};\n")
    }

    fn step(&mut self, sweep: &mut Sweep) -> String {
        let make = self.dice.weighted::<fn(&mut Self, &mut Sweep) -> String>(&[
            (10, |this, sweep| this.map(sweep)),
            (4, |this, sweep| format!("if {} then {} else none", this.test(&sweep.round), this.map(sweep))),
            (7, Self::reduction),
            (4, Self::extreme),
            (1, Self::partial),
        ]);
        make(self, sweep) + ";\n"
    }

    fn map(&mut self, sweep: &Sweep) -> String {
        let ((window, index), value) = (self.dice.pick(&sweep.windows), self.term(&sweep.round, 2));
        window.lane.store(self.dice, &window.cell(&index), &value)
    }

    /// A variable that the rounds hand on, and that is shown after the last.
    fn accumulator(&mut self, sweep: &mut Sweep, start: i64) -> String {
        let name = self.local("s");
        sweep.before += &format!("{name} = {start};\n");
        sweep.after += &format!("show({name});\n");
        name
    }

    fn reduction(&mut self, sweep: &mut Sweep) -> String {
        let start = if self.dice.chance(40) { self.constant(&sweep.round) } else { 1 };
        let (s, term) = (self.accumulator(sweep, start), self.term(&sweep.round, 2));
        match self.dice.below(10) {
            0..3 => format!("{s} = {s} + {term}"),
            3 => format!("{s} = {s} - {term}"),
            // Odd factors, or the product would soon be zero.
            4 => format!("{s} = {s} * ({term} * 2 + 1)"),
            5 => format!("{s} = {s} + {term} * {}", self.term(&sweep.round, 0)),
            6 | 7 => format!("if {} then {s} = {s} + 1 else none", self.test(&sweep.round)),
            8 => format!("if {} then {s} = {s} + {term} else none", self.test(&sweep.round)),
            _ => format!(
                "if {} then {s} = {} else none",
                self.test(&sweep.round),
                self.dice.pick(&[&sweep.counter, &term])
            ),
        }
    }

    /// A minimum or a maximum, often with the index of the first or the last round that has it.
    fn extreme(&mut self, sweep: &mut Sweep) -> String {
        let (comparison, neutral) =
            self.dice.pick(&[("<", i64::MAX), (">", i64::MIN), ("<=", i64::MAX), (">=", i64::MIN)]);
        let start = if self.dice.chance(50) { self.constant(&sweep.round) } else { neutral };
        let depth = self.dice.pick(&[0, 0, 1]);
        let (best, term) = (self.accumulator(sweep, start), self.term(&sweep.round, depth));
        let place = match self.dice.chance(50) {
            true => format!(" {} = {};", self.accumulator(sweep, -1), sweep.counter),
            false => String::new(),
        };
        format!("if {term} {comparison} {best} then {{ {best} = {term};{place} }} else none")
    }

    /// An access that is in bounds only in the rounds in which its test holds.
    fn partial(&mut self, sweep: &mut Sweep) -> String {
        let (array, half) = (self.array(|array| array.fence == Some(true)), format!("{} / 2", sweep.rounds));
        let (window, i) = (self.window(&array, &half), sweep.counter.clone());
        let access = match self.dice.chance(50) {
            true => format!("{0} = {0} + {1}", self.accumulator(sweep, 0), window.read(&i)),
            false => {
                let value = self.term(&sweep.round, 1);
                window.lane.store(self.dice, &window.cell(&i), &value)
            }
        };
        format!("if {i} < {half} then {access} else none")
    }
}
