//! Statements other than loops.

use prev_testgen::generator::{Generator, only};

use super::scope::Scalar;
use super::{Author, Make, rebuilt};

impl Author<'_> {
    pub(super) fn statements(&mut self, depth: u32, most: usize) -> String {
        self.several("statements", most, |this| this.statement(depth) + ";\n").concat()
    }

    /// One or several statements as one.
    pub(super) fn body(&mut self, depth: u32) -> String {
        match self.dice.below(3) {
            0 | 1 => self.statement(depth),
            _ => format!("{{\n{}none;\n}}", self.statements(depth, 3)),
        }
    }

    pub(super) fn statement(&mut self, depth: u32) -> String {
        self.part("statement", |this| {
            let depth = this.budget.spend(depth);
            let (deep, can_loop) = (depth > 0, depth > 0 && this.most_rounds() > 1);
            let make = this.dice.weighted::<Make>(&[
                (6, Self::observe),
                (16, |this, depth| this.assignment(depth + 1)),
                (8, |this, depth| this.update(depth)),
                (2, Self::narrow_assignment),
                (2, Self::redirect),
                (2, Self::list_operation),
                (2, Self::swap),
                (3, Self::short_branch),
                (8, |this, depth| this.call(None, depth).unwrap_or_else(|| this.update(depth))),
                (1, Self::stop),
                (only(deep, 9), Self::branch),
                (only(deep, 3), Self::chain),
                (5, Self::guarded),
                (only(deep, 7), Self::tangle),
                (only(deep, 3), Self::steered_pointers),
                (only(deep, 4), Self::call_twice),
                (only(deep && this.budget.rounds < 5, 2), Self::pointer_tables),
                (only(deep, 3), Self::punned_slot),
                (only(deep && this.budget.rounds < 20, 2), Self::neighbours),
                (only(deep && this.dialect.has_casts && this.budget.affords(rebuilt::COST), 5), Self::rebuilt_address),
                (only(deep && this.dialect.has_c, 14), Self::foreign),
                (only(depth > 1, 2), |this, depth| this.scoped(depth, 3, |_| "none".to_owned())),
                (only(can_loop, 14), Self::counted_loop),
                (only(can_loop, 8), Self::array_loop),
                (only(can_loop, 3), Self::uncounted_loop),
            ]);
            make(this, depth.saturating_sub(1))
        })
    }

    /// A statement that tempts the analysis of addresses.
    pub(super) fn temptation(&mut self) -> String {
        let make = self.dice.weighted::<Make>(&[
            (2, Self::punned_slot),
            (3, Self::neighbours),
            (only(self.dialect.has_casts, 4), Self::rebuilt_address),
            (only(self.dialect.has_c, 8), Self::foreign),
        ]);
        make(self, 0) + ";\n"
    }

    fn observe(&mut self, depth: u32) -> String {
        match self.dice.below(8) {
            0..4 => format!("show({})", self.int(depth.min(2) + 1)),
            4..6 => format!("sum = sum * 31 + {}", self.int(depth.min(2) + 1)),
            6 => format!("putChar({})", self.value(Scalar::Char, 1)),
            _ => {
                let (string, index) = (self.dice.name("s"), self.index(4, 0));
                format!(
                    "({{ {string} = \"text\"; putString({string}); ({string} : ^[1]char)^[{index}] = {}; }} \
                     where {{ var {string} : ^char }})",
                    self.value(Scalar::Char, 1)
                )
            }
        }
    }

    pub(super) fn target(&mut self, depth: u32) -> String {
        if let Some(place) = self.hot_place() {
            return place;
        }
        let variable = if self.dice.chance(45) { None } else { self.variable_of(Scalar::Int) };
        variable.unwrap_or_else(|| self.int_place(depth.min(1)))
    }

    pub(super) fn assignment(&mut self, depth: u32) -> String {
        format!("{} = {}", self.target(depth), self.int(depth.min(3)))
    }

    pub(super) fn update(&mut self, depth: u32) -> String {
        let target = self.purely(|this| this.target(depth));
        format!("{target} = {target} {} {}", self.dice.pick(&["+", "-", "* 3 +", "*"]), self.int(depth.min(2)))
    }

    fn narrow_assignment(&mut self, depth: u32) -> String {
        let scalar = self.dice.pick(&[Scalar::Char, Scalar::Bool]);
        match self.variable_of(scalar) {
            Some(name) => format!("{name} = {}", self.value(scalar, depth.min(1) + 1)),
            None => format!("({} : ^char)^ = {}", self.pointer(1, u32::MAX, 0), self.value(Scalar::Char, 1)),
        }
    }

    /// Rotates values through a few places, which makes cycles of moves.
    fn swap(&mut self, _depth: u32) -> String {
        let places: Vec<String> = (0..self.dice.between(2, 4)).map(|_| self.purely(|this| this.target(0))).collect();
        let held = self.dice.name("t");
        let moves: String = places.windows(2).map(|pair| format!("{} = {}; ", pair[0], pair[1])).collect();
        format!(
            "({{ {held} = {}; {moves}{} = {held}; }} where {{ var {held} : int }})",
            places[0],
            places[places.len() - 1]
        )
    }

    /// A branch that can become a select: a maximum, or both sides assigning to one place.
    pub(super) fn short_branch(&mut self, _depth: u32) -> String {
        self.purely(|this| {
            let (target, value, comparison) = (this.target(0), this.int(1), this.comparison());
            match this.dice.below(3) {
                0 => format!("if {value} {comparison} {target} then {target} = {value} else none"),
                1 => format!("if {} then {target} = {value} else {target} = {}", this.condition(1), this.int(1)),
                _ => format!("if {} then {target} = {target} + {value} else {}", this.condition(1), this.assignment(0)),
            }
        })
    }

    fn branch(&mut self, depth: u32) -> String {
        let (condition, yes) = (self.condition(depth.min(2)), self.body(depth));
        let no = if self.dice.chance(60) { self.body(depth) } else { "none".to_owned() };
        format!("if {condition} then {yes}\nelse {no}")
    }

    /// An else-if chain that compares one value with constants, which may be dense, sparse or repeated.
    fn chain(&mut self, depth: u32) -> String {
        let (subject, stride) = (self.dice.name("t"), self.dice.pick(&[1, 1, 1, 2, 100, 1 << 32]));
        let first = if self.dice.chance(30) { self.dice.integer() } else { 0 };
        let start = format!("({} - 1) * {stride} + {first}", self.bounded(10, 1));
        let shared_target = self.dice.chance(40).then(|| self.purely(|this| this.target(0)));
        let mut step = 0;
        let arms = self.several("arm", 10, |this| {
            step += this.dice.pick(&[1, 1, 1, 1, 1, 2, 0, -3]);
            let case = first.wrapping_add((step - 1) * stride);
            let test = match this.dice.below(12) {
                10 => format!("{subject} == {case} | {subject} == {}", case.wrapping_add(3 * stride)),
                11 => format!("{subject} {} {case}", this.comparison()),
                _ => format!("{subject} == {case}"),
            };
            let action = match &shared_target {
                Some(target) => format!("{target} = {}", this.dice.integer()),
                None => this.statement(depth.saturating_sub(1)),
            };
            format!("if {test} then {action}\nelse ")
        });
        format!(
            "({{\n{subject} = {start};\n{}{};\n}} where {{ var {subject} : int }})",
            arms.concat(),
            self.statement(0)
        )
    }
}
