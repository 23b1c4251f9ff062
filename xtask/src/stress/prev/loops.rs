//! Loops. The shape of a counted loop is drawn freely and then run here, to learn whether it ends and what values
//! its counter takes.

use prev_testgen::generator::Generator;

use super::memory::Row;
use super::scope::{Counter, Scalar};
use super::{Author, MOST_COST};

/// One of the integers from `least` to `least + spread`; which one, the program finds out as it runs.
#[derive(Clone, Copy)]
struct Limit {
    least: i64,
    spread: i64,
}

#[derive(Clone, Copy)]
struct Shape {
    start: Limit,
    comparison: &'static str,
    bound: Limit,
    stride: i64,
}

impl Limit {
    fn values(self) -> impl Iterator<Item = i64> {
        (0..=self.spread).map(move |offset| self.least.wrapping_add(offset))
    }
}

impl Shape {
    /// The least and the greatest counter in any round, and the most rounds, unless those exceed `most_rounds`.
    fn run(self, most_rounds: i64) -> Option<(i64, i64, i64)> {
        let (mut least, mut most, mut longest) = (i64::MAX, i64::MIN, 1);
        for (start, bound) in self.start.values().flat_map(|start| self.bound.values().map(move |bound| (start, bound)))
        {
            let counters = std::iter::successors(Some(start), |counter| Some(counter.wrapping_add(self.stride)));
            for (counter, round) in counters.take_while(|&counter| self.goes_on(counter, bound)).zip(1..) {
                if round > most_rounds {
                    return None;
                }
                (least, most, longest) = (least.min(counter), most.max(counter), longest.max(round));
            }
        }
        Some((least.min(most), most, longest))
    }

    fn goes_on(self, counter: i64, bound: i64) -> bool {
        match self.comparison {
            "<" => counter < bound,
            "<=" => counter <= bound,
            ">" => counter > bound,
            ">=" => counter >= bound,
            _ => counter != bound,
        }
    }
}

impl Author<'_> {
    /// How many rounds a loop here can afford.
    pub(super) fn most_rounds(&self) -> i64 {
        (MOST_COST / 30 / self.budget.rounds).min(72) as i64
    }

    fn repeated<T>(&mut self, rounds: i64, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.budget.rounds;
        self.budget.rounds *= rounds as u64;
        let made = self.within(inside);
        self.budget.rounds = outer;
        made
    }

    /// A loop of about `rounds` rounds. Unless it is `wild`, its counter spans fewer than that many values.
    fn shape(&mut self, rounds: i64, is_wild: bool) -> Shape {
        let size = if is_wild {
            self.dice.pick(&[1, 1, 2, 3, 8, 1000, 1 << 40, 1 << 61])
        } else {
            self.dice.pick(&[1, 1, 1, 2, 3])
        };
        let length = if is_wild { rounds.wrapping_mul(size) } else { rounds };
        let low = match self.dice.below(if is_wild { 7 } else { 3 }) {
            0 | 1 => 0,
            2 => self.dice.between(-3, 3),
            3 => self.dice.integer(),
            4 => (i64::MAX - self.dice.between(0, 2)).wrapping_sub(length),
            5 => i64::MIN + self.dice.between(0, 2),
            _ => -(length / 2),
        };
        let [low_spread, high_spread] = [20, 55].map(|percent| if self.dice.chance(percent) { rounds } else { 0 });
        let high = Limit { least: low.wrapping_add(length).wrapping_sub(high_spread), spread: high_spread };
        let low = Limit { least: low, spread: low_spread.min(3) };
        match self.dice.pick(&["<", "<", "<", "<=", "!=", ">", ">=", ">=", "down to"]) {
            comparison @ ("<" | "<=" | "!=") => Shape { start: low, comparison, bound: high, stride: size },
            "down to" => Shape { start: high, comparison: "!=", bound: low, stride: -size },
            comparison => Shape { start: high, comparison, bound: low, stride: -size },
        }
    }

    fn limit(&mut self, Limit { least, spread }: Limit) -> String {
        match spread {
            0 if self.dice.chance(25) => format!("({least} + zero)"),
            0 => least.to_string(),
            _ => format!("({least} + {})", self.bounded(spread + 1, 0)),
        }
    }

    /// A loop whose body sees its counter as the latest one in scope.
    pub(super) fn counting(&mut self, rounds: i64, is_wild: bool, body: impl FnOnce(&mut Self) -> String) -> String {
        let (shape, (least, most, rounds)) = self.part("shape", |this| {
            let fixed = |least| Limit { least, spread: 0 };
            let plain = Shape { start: fixed(0), comparison: "<", bound: fixed(rounds), stride: 1 };
            let drawn = this.shape(rounds, is_wild);
            drawn.run(rounds + 1).map_or((plain, (0, rounds - 1, rounds)), |outcome| (drawn, outcome))
        });
        let (name, bound_name) = (self.dice.name("i"), self.dice.name("b"));
        let (start, bound) = (self.limit(shape.start), self.limit(shape.bound));
        // A bound that the loop could change is computed once, ahead of it.
        let (prepare, bound) = if shape.bound.spread > 0 {
            (format!("{bound_name} = {bound}; "), bound_name.clone())
        } else {
            (String::new(), bound)
        };
        let mut test = format!("{name} {} {bound}", shape.comparison);
        match self.dice.below(12) {
            9 => test = format!("{bound} {} {name}", mirrored(shape.comparison)),
            10 => test = format!("{test} & {}", self.repeated(rounds, |this| this.condition(1))),
            11 => test = format!("!(!({test}) | {})", self.repeated(rounds, |this| this.condition(0))),
            _ => {}
        }
        let steps_first = self.dice.chance(10);
        let shift = if steps_first { shape.stride } else { 0 };
        let (least, most) = least.checked_add(shift).zip(most.checked_add(shift)).unwrap_or((i64::MIN, i64::MAX));
        let body = self.repeated(rounds, |this| {
            this.scope.counters.push(Counter { name: name.clone(), least, most });
            body(this)
        });
        let step = format!("{name} = {name} + {};\n", shape.stride);
        let round = if steps_first { step + &body } else { body + &step };
        let last = if self.dice.chance(35) { format!("show({name});\n") } else { String::new() };
        format!(
            "({{\n{prepare}{name} = {start};\nwhile {test} do {{\n{round}}};\n{last}}} \
             where {{ var {name} : int var {bound_name} : int }})"
        )
    }

    pub(super) fn counted_loop(&mut self, depth: u32) -> String {
        let rounds = self.dice.pick(&[1, 2, 3, 4, 5, 7, 8, 12, 19, 35]).min(self.most_rounds());
        let is_wild = self.dice.chance(35);
        self.counting(rounds, is_wild, |this| this.statement(depth) + ";\n" + &this.statements(depth, 2))
    }

    /// A loop that goes along one or two rows, which may be the same or overlap.
    pub(super) fn array_loop(&mut self, _depth: u32) -> String {
        // Some passes leave loops over small objects alone.
        let least = self.dice.pick(&[3, 3, 40]);
        let (to, from) = (self.row(least, u32::MAX), self.row(least, u32::MAX));
        let from = if self.dice.chance(35) { to.clone() } else { from };
        let rounds = (to.cells.min(from.cells) - self.dice.between(1, 3)).clamp(1, self.most_rounds());
        let invariant = self.purely(|this| this.int(0));
        self.counting(rounds, false, |this| {
            let mut cell = |Row { array, cells, .. }: &Row| format!("{array}[{}]", this.along(*cells));
            let (written, again, read) = (cell(&to), cell(&to), cell(&from));
            this.budget.charge(8);
            let statement = match this.dice.below(10) {
                0 => format!("{written} = {invariant}"),
                1 => format!("{written} = {}", this.dice.integer()),
                2 | 3 => format!("{written} = {read}"),
                4 => format!("{written} = {again} + {read} * {invariant}"),
                5 => format!("{0} = {0} + {read}", this.variable_of(Scalar::Int).unwrap_or("sum".to_owned())),
                6 => format!(
                    "if {read} {} {again} then {written} = {read} else {written} = {again} + 1",
                    this.comparison()
                ),
                7 => format!("if {read} {} {written} then {written} = {read} else none", this.comparison()),
                8 => format!("({{ k = {written}; {written} = {read}; {read} = k; }} where {{ var k : int }})"),
                _ => format!("{written} = {again} + {}", this.int(1)),
            };
            let more = if this.dice.chance(25) { this.statement(0) + ";\n" } else { String::new() };
            format!("{statement};\n{more}")
        })
    }

    /// The innermost counter plus a constant, or taken from one, if that can stay below `length`.
    pub(super) fn along(&mut self, length: i64) -> String {
        let Counter { name, least, most } = self.scope.counters.last().expect("a loop is open").clone();
        match most.checked_sub(least).map(|width| length - 1 - width) {
            Some(0..) if self.dice.chance(15) => format!("{most} - {name}"),
            Some(room @ 0..) => format!("{name} + {}", self.dice.between(0, room.min(3)).wrapping_sub(least)),
            _ => self.index(length, 0),
        }
    }

    /// A loop that ends for some other reason than a counter and a bound.
    pub(super) fn uncounted_loop(&mut self, depth: u32) -> String {
        let (name, most) = (self.dice.name("w"), self.most_rounds());
        match self.dice.below(3) {
            0 => {
                let (start, rounds) = (self.int(1), most.min(9));
                let (divisor, body) =
                    (self.dice.between(2, 10), self.repeated(rounds, |this| this.statements(depth, 2)));
                format!(
                    "({{\n{name} = {start} % {};\nwhile {name} != 0 do {{\n{body}show({name} % {divisor}); \
                     {name} = {name} / {divisor};\n}};\n}} where {{ var {name} : int }})",
                    1 << rounds
                )
            }
            1 => {
                let cells = most.min(self.dice.pick(&[2, 4, 8, 20]));
                let (start, count) = (self.pointer(cells, u32::MAX, 0), self.bounded(cells + 1, 0));
                let value = self.repeated(cells, |this| this.int(1));
                let end = match self.dialect.has_casts {
                    true => format!("(({name} : int) + 8 * {count} : ^int)"),
                    false => format!("^({name} : ^[1]int)^[{count}]"),
                };
                format!(
                    "({{\n{name} = {start}; e{name} = {end};\nwhile {name} {} e{name} do {{\n\
                     {name}^ = {}{value}; {name} = (({name} : int) + 8 : ^int);\n}};\n}} \
                     where {{ var {name} : ^int var e{name} : ^int }})",
                    self.dice.pick(&["!=", "<"]),
                    self.dice.pick(&[String::new(), format!("{name}^ + ")])
                )
            }
            _ => {
                let rounds = most.min(6);
                let (body, done) = self.repeated(rounds, |this| (this.statements(depth, 2), this.condition(1)));
                format!(
                    "({{\n{name} = true; c{name} = 0;\nwhile {name} do {{\n{body}c{name} = c{name} + 1;\n\
                     if {done} | c{name} >= {rounds} then {name} = false else none;\n}};\n}} \
                     where {{ var {name} : bool var c{name} : int }})"
                )
            }
        }
    }
}

/// The comparison that says the same with its operands exchanged.
fn mirrored(comparison: &str) -> String {
    if comparison.starts_with('<') { comparison.replace('<', ">") } else { comparison.replace('>', "<") }
}
