//! Loops whose results have a closed form, or nearly so, with counters near the ends of the range.
//!
//! Each loop is first run here, to learn whether it ends.

use prev_testgen::dice::Dice;
use prev_testgen::generator::Generator;

use super::Author;
use crate::stress::numbers::{divisor, trip_count};

#[derive(Clone, Copy)]
struct Stepping {
    comparison: &'static str,
    step: i64,
}

impl Stepping {
    fn draw(dice: &mut Dice) -> Stepping {
        let size = dice.pick(&[1, 1, 1, 1, 2, 3, 7, 8, 1 << 31, 1 << 40, (1 << 61) + 1, i64::MAX]);
        let (comparison, sign) =
            dice.pick(&[("<", 1), ("<", 1), ("<=", 1), ("!=", 1), (">", -1), (">=", -1), ("!=", -1)]);
        Stepping { comparison, step: sign * size }
    }

    /// A start and a bound with which the loop ends within `most` rounds.
    fn ends(self, dice: &mut Dice, most: i64) -> (i64, i64) {
        let distance = trip_count(dice, most).wrapping_mul(self.step);
        let edge = dice.pick(&[0, 0, i64::MAX, i64::MIN, 1 << 31, 1 << 32, 1 << 62]).wrapping_add(dice.between(-2, 2));
        let start = edge.wrapping_sub(dice.pick(&[0, distance, distance, distance / 2]));
        let exact = start.wrapping_add(distance);
        let bounds = [exact.wrapping_add(dice.pick(&[0, 0, 1, -1, -5])), exact];
        let idle = match self.comparison {
            "<=" => (1, 0),
            ">=" => (0, 1),
            _ => (start, start),
        };
        bounds.into_iter().find(|&bound| self.stops(start, bound, most + 5)).map_or(idle, |bound| (start, bound))
    }

    fn stops(self, start: i64, bound: i64, most: i64) -> bool {
        (0..=most).map(|round| start.wrapping_add(round.wrapping_mul(self.step))).any(|counter| match self.comparison {
            "<" => counter >= bound,
            "<=" => counter > bound,
            ">" => counter <= bound,
            ">=" => counter < bound,
            _ => counter == bound,
        })
    }
}

impl Author<'_> {
    pub(super) fn closed_form(&mut self) -> String {
        let (stepping, most) = (Stepping::draw(self.dice), self.most_rounds);
        let (starts, bounds) = self.each_trial(|dice| stepping.ends(dice, most)).into_iter().unzip();
        let (start, bound, i) = (self.given("b", starts), self.given("b", bounds), self.local("i"));
        let step = match self.dice.chance(15) {
            true => self.given("v", vec![stepping.step; self.kernel.trials]),
            false => stepping.step.to_string(),
        };
        let (mut before, mut after, mut last) = (String::new(), String::new(), i.clone());
        let updates = self.several("update", 3, |this| {
            let s = this.local("s");
            before += &format!("{s} = {};\n", this.dice.integer());
            after += &format!("show({s});\n");
            let earlier = std::mem::replace(&mut last, s.clone());
            this.update(&s, &i, &earlier) + ";\n"
        });
        let (updates, next) = (updates.concat(), format!("{i} = {i} + {step};\n"));
        let round = if self.dice.chance(20) { next + &updates } else { updates + &next };
        let shown = if self.dice.chance(60) { format!("show({i});\n") } else { String::new() };
        format!("{before}{i} = {start};\nwhile {i} {} {bound} do {{\n{round}}};\n{shown}{after}", stepping.comparison)
    }

    /// A statement that changes `s` in each round, given the counter and a variable that was changed `earlier`.
    fn update(&mut self, s: &str, i: &str, earlier: &str) -> String {
        let values = self.each_trial(Dice::integer);
        let steady = if self.dice.chance(50) { self.given("v", values) } else { format!("({})", values[0]) };
        match self.dice.below(14) {
            0 | 1 => format!("{s} = {s} + {steady}"),
            2 | 3 => format!("{s} = {s} + {i}"),
            4 => format!("{s} = {s} - ({i} * {steady} + {})", self.dice.integer()),
            5 => format!("{s} = {s} + {i} * {i}"),
            6 => format!("{s} = {s} + {earlier}"),
            7 => format!("{s} = {earlier} * {steady}"),
            8 => format!("{s} = {s} * {steady}"),
            9 => format!("{s} = {steady} - {s}"),
            10 => format!("if {i} {} {steady} then {s} = {s} + 1 else none", self.comparison()),
            11 => format!("if {steady} {} 3 then {s} = {s} + {i} else {s} = {s} - 2", self.comparison()),
            12 => {
                let divisors = self.each_trial(divisor);
                format!("{s} = {s} + {i} {} {}", self.dice.pick(&["/", "%"]), self.given("v", divisors))
            }
            _ => {
                let j = self.local("j");
                format!("{j} = 0; while {j} < {i} % 8 do {{ {s} = {s} + {j} + {steady}; {j} = {j} + 1; }}")
            }
        }
    }
}
