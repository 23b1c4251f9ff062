//! The functions that a unit calls. They call each other and themselves, and pass pointers to their variables.
//!
//! Each takes a depth `d`, a number `x` and a pointer `at`. A call that may lead back to its caller passes a smaller
//! depth, and is made only while that is positive, so every recursion ends.

use prev_testgen::generator::Generator;

use super::loops::Level;
use super::places::{Kind, Place};
use super::{Author, variables, words};

/// The variables of a helper. The others that it names are the unit's, if it is nested, or else those of the data.
const LOCALS: &[(&str, &str)] =
    &[("mine", "int"), ("result", "int"), ("saved0", "int"), ("saved1", "int"), ("clamped", "int")];

/// The declarations of a unit's helpers.
#[derive(Default)]
pub(super) struct Helpers {
    pub(super) nested: String,
    pub(super) outer: String,
}

impl Author<'_> {
    /// Writes helpers for a unit with these loops, and lets the unit call them.
    pub(super) fn helpers(&mut self, levels: &[Level]) -> Helpers {
        let names: Vec<String> = (0..self.dice.between(1, 3)).map(|_| self.dice.name("helper")).collect();
        let is_nested = self.dice.chance(50);
        let mut unit = self.scope.clone();
        let mut text = String::new();
        for (position, name) in names.iter().enumerate() {
            self.scope = unit.clone();
            if is_nested {
                // Only the body of the loop has calls, so the unit's places are all within bounds.
                self.scope.indices = levels.iter().map(|level| level.index.clone()).collect();
            } else {
                const OF_UNIT: [&str; 6] = ["s", "t", "u", "flag", "own", "pair"];
                let is_shared = |place: &Place| OF_UNIT.iter().all(|name| !words(&place.text).contains(name));
                self.scope.places.retain(|place| place.depth == 0 && is_shared(place));
            }
            text += &self.part("helper", |this| this.helper(name, &names, position));
        }
        unit.callees = names;
        unit.depth = self.dice.pick(&["k % 4", "2", "1", "3"]).to_owned();
        self.scope = unit;
        if is_nested {
            Helpers { nested: text, outer: String::new() }
        } else {
            Helpers { nested: String::new(), outer: text }
        }
    }

    fn helper(&mut self, name: &str, all: &[String], position: usize) -> String {
        let element = format!("{}[d]", self.data.whole("a"));
        for (text, kind) in
            [("mine", Kind::Variable), ("x", Kind::Variable), ("at^", Kind::Cell), (&element, Kind::Cell)]
        {
            if text == "mine" || self.dice.chance(70) {
                self.scope.places.push(Place { text: text.to_owned(), kind, depth: 0 });
            }
        }
        self.scope.writes_memory = self.dice.chance(65);
        let is_recursive = self.dice.chance(65);
        let base = self.value(1);
        let (callees, depth) = if is_recursive { (all, "d - 1") } else { (&all[position + 1..], "d") };
        self.scope.callees = callees.to_vec();
        self.scope.depth = depth.to_owned();
        // One call is left for the result, where it may be a tail call or be added to something.
        self.scope.calls_left = u32::from(!callees.is_empty());
        let statements = if self.dice.chance(75) { self.statements(2) } else { String::new() };
        self.scope.calls_left = u32::from(!callees.is_empty());
        let result = match self.dice.below(4) {
            1 if !callees.is_empty() => self.call(),
            2 if !callees.is_empty() => format!("{} {} {}", self.atom(), self.dice.pick(&["+", "*", "-"]), self.call()),
            3 if !callees.is_empty() => format!("{} + {}", self.call(), self.atom()),
            _ => self.value(2),
        };
        let mut body = format!("{statements}result = {result};\n");
        if is_recursive {
            body = format!("if d <= 0 then result = {base} else {{\n{body}}};\n");
        }
        let locals = variables(LOCALS, &words(&body));
        format!("fun {name}(d : int, x : int, at : ^int) : int = {{\n{body}result;\n}} where {{ {locals}}}\n")
    }

    pub(super) fn call(&mut self) -> String {
        self.scope.calls_left -= 1;
        let callee = self.dice.pick(&self.scope.callees);
        let integers = self.usable(|place| matches!(place.kind, Kind::Variable | Kind::Cell));
        let pointer = self.dice.pick(&integers).text;
        let number = self.value(1);
        format!("{callee}({}, {number}, ^{pointer})", self.scope.depth)
    }
}
