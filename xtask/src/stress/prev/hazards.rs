//! Statements that tempt the optimiser: what looks safe to move, share or drop, and only just is not.
//!
//! Statements drawn one by one seldom meet at the same cell, so these set the stage and let the others fill it.

use prev_testgen::generator::{Generator, only};

use super::Author;
use super::memory::Row;
use super::scope::{Counter, Scalar};

impl Author<'_> {
    /// A few statements on places that may be one cell under different spellings.
    pub(super) fn tangle(&mut self, depth: u32) -> String {
        let places = self.purely(Self::aliases);
        self.tangle_of(&places, depth, |_| None)
    }

    /// A tangle of these places. `instead` may put a statement of its own in the place of each.
    pub(super) fn tangle_of(
        &mut self,
        places: &[String],
        depth: u32,
        mut instead: impl FnMut(&mut Self) -> Option<String>,
    ) -> String {
        let held = self.dice.name("t");
        let body = self.within(|this| {
            this.scope.hot_places = places.to_vec();
            let step = |this: &mut Self| {
                let place = this.dice.pick(places);
                let can_loop = depth > 0 && this.most_rounds() > 1;
                match this.dice.weighted(&[
                    (4, 0),
                    (4, 1),
                    (4, 2),
                    (3, 3),
                    (3, 4),
                    (only(can_loop, 2), 5),
                    (3, 6),
                    (2, 7),
                ]) {
                    0 => format!("{held} = {held} * 3 + {place}"),
                    1 => format!("{place} = {}", this.int(1)),
                    2 => format!(
                        "if {held} % 5 {} {} then {place} = {} else none",
                        this.comparison(),
                        this.int(0),
                        this.int(0)
                    ),
                    3 => this.update(0),
                    4 => this.short_branch(0),
                    5 => this.counted_loop(0),
                    6 => this.crossing(places),
                    _ => this.statement(depth.min(1)),
                }
            };
            this.several("tangled", 7, |this| instead(this).unwrap_or_else(|| step(this)) + ";\n").concat()
        });
        let total = places.join(" * 7 + ");
        format!(
            "({{\n{held} = {};\n{body}sum = sum * 31 + {held} + {total};\n}} where {{ var {held} : int }})",
            places[0]
        )
    }

    /// Writes each place and then reads each, so that any two that are wrongly told apart give a stale value.
    pub(super) fn crossing(&mut self, places: &[String]) -> String {
        let (first, value) = (self.dice.below(places.len()), self.dice.between(0, 99));
        let in_turn = || places[first..].iter().chain(&places[..first]);
        let writes: String = in_turn().zip(value..).map(|(place, value)| format!("{place} = {value}; ")).collect();
        let reads: String = in_turn().map(|place| format!("sum = sum * 31 + {place}; ")).collect();
        self.budget.charge(6 * places.len() as u64);
        format!("{{ {writes}{reads}}}")
    }

    fn aliases(&mut self) -> Vec<String> {
        if self.dice.chance(35)
            && let Some(first) = self.variable_of(Scalar::Int)
        {
            let second = self.int_place(0);
            let unsure = format!("either({}, ^{first}, ^{second})^", self.condition(0));
            return vec![first, unsure, second];
        }
        let Row { array, cells, .. } = self.row(2, u32::MAX);
        let first = self.dice.between(0, cells - 2);
        let unsure = format!("{array}[{} + zero]", first + self.dice.between(0, 1));
        vec![format!("{array}[{first}]"), unsure, format!("{array}[{}]", self.index(cells, 0))]
    }

    /// An operator whose right operand changes the place that its left has read.
    pub(super) fn overtaken_read(&mut self, depth: u32) -> String {
        let (place, operator) = (self.purely(|this| this.int_place(0)), self.dice.pick(&["+", "-", "*"]));
        format!("({place} {operator} {{ {place} = {place} + {}; {}; }})", self.int(0), self.int(depth))
    }

    /// The same call before and after a write to a variable that the function names.
    pub(super) fn call_twice(&mut self, depth: u32) -> String {
        let Some((call, variables)) = self.repeatable_call() else { return self.update(depth) };
        let named = self.dice.recent(variables.iter());
        let (held, target) = (self.dice.name("t"), named.unwrap_or_else(|| self.target(0)));
        let write = format!("{target} = {}", self.int(1));
        let twice = match self.dice.below(3) {
            0 => format!("{held} = {call}; {write}; show({held} - {call});"),
            1 => format!("{write}; {held} = {call}; {target} = {}; show({held});", self.int(0)),
            _ => format!(
                "{held} = 0; while {held} < 2 + zero do {{ sum = sum * 3 + {call}; {write}; {held} = {held} + 1; }};"
            ),
        };
        format!("({{ {twice} }} where {{ var {held} : int }})")
    }

    /// Something that is safe, or has a known range, only because of the test ahead of it.
    pub(super) fn guarded(&mut self, depth: u32) -> String {
        let name = self.dice.name("t");
        // Often the same in every round of a loop, and often such that the test fails.
        let value = match self.dice.below(5) {
            0 | 1 => self.int(1),
            2 => "zero".to_owned(),
            3 => format!("{} % 2", self.int_variable()),
            _ => format!("(zero + {}) * 68719476736", self.dice.between(0, 2)),
        };
        let (test, inside) = match self.dice.below(5) {
            0 => (format!("{name} != 0"), format!("{} = {} / {name}", self.target(0), self.int(0))),
            1 => {
                let Row { array, cells, .. } = self.row(2, u32::MAX);
                (format!("{name} >= 0 & {name} < {cells}"), format!("{} = {array}[{name}]", self.target(0)))
            }
            2 => {
                let address = self.purely(|this| this.pointer(1, u32::MAX, 0));
                let cell = format!("either({name} == 0, (nil : ^int), {address})^");
                let access = self.dice.pick(&[format!("sum = sum + {cell}"), format!("{cell} = sum")]);
                (format!("{name} != 0"), access)
            }
            3 => {
                let test = format!("{name} {} {}", self.comparison(), self.dice.integer());
                (test, format!("show({name} {} {})", self.dice.pick(&["/", "%"]), self.divisor()))
            }
            _ => {
                let least = self.dice.between(-3, 3);
                let most = least + self.dice.pick(&[1, 7, 300, 70_000, 1 << 32]);
                let body = self.within(|this| {
                    this.scope.counters.push(Counter { name: name.clone(), least, most });
                    this.body(depth)
                });
                (format!("{name} >= {least} & {name} <= {most}"), body)
            }
        };
        format!("({{ {name} = {value}; if {test} then {inside} else none; }} where {{ var {name} : int }})")
    }

    /// Ends the program, in some runs. What was written before must have been, and nothing after.
    pub(super) fn stop(&mut self, depth: u32) -> String {
        let condition = format!("{} % 8 == 3", self.int(depth.min(1)));
        match self.dice.below(4) {
            0 => format!("if {condition} then exit({}) else none", self.int(1)),
            1 => format!("if {condition} then {} / zero else none", self.int(0)),
            _ => {
                let (held, divisor) = (self.dice.name("t"), self.dice.pick(&[0, 1, 2, 3]));
                let rounds = format!(
                    "while {held} < 3 do {{ putInt({held}); sum = sum + 100 / d{held}; {held} = {held} + 1; }}"
                );
                format!(
                    "({{ d{held} = zero + {divisor}; {held} = {}; {rounds}; }} \
                     where {{ var {held} : int var d{held} : int }})",
                    self.bounded(5, 0)
                )
            }
        }
    }
}
