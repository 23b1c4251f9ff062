//! Statements, tests and values over the places in scope.

use prev_testgen::generator::{Generator, only};

use super::data::{Limit, MOST_STEP};
use super::places::{Index, Kind, Place};
use super::{Author, Theme};
use crate::stress::numbers::divisor;

/// How deep statements nest. Each depth has a variable `savedN`.
const DEEPEST: u32 = 2;

impl Author<'_> {
    /// From one to `most` lines.
    pub(super) fn statements(&mut self, most: usize) -> String {
        let percent = if self.scope.is_rich { 75 } else { 50 };
        let most = if self.scope.is_long { 8 * most } else { most };
        let others = self.several("line", most - 1, |this| this.now_and_then(percent, Self::line));
        others.concat() + &self.line()
    }

    pub(super) fn now_and_then(&mut self, percent: u64, make: impl FnOnce(&mut Self) -> String) -> String {
        self.part("maybe", |this| if this.dice.chance(percent) { make(this) } else { String::new() })
    }

    /// Notes a value in a variable, as a search does when it ends.
    pub(super) fn note(&mut self) -> String {
        if self.scope.has_temporary && self.dice.chance(75) {
            return format!("s = now {} {};\n", self.dice.pick(&["+", "-", "*"]), self.dice.pick(&["k", "3", "e"]));
        }
        format!("s = {};\n", self.value(1))
    }

    pub(super) fn line(&mut self) -> String {
        self.statement(DEEPEST) + ";\n"
    }

    /// Gives the variables values before the loops. Those that get none are zero.
    pub(super) fn starts(&mut self) -> String {
        let mut text = if self.scope.may_advance { format!("cursor = {};\n", self.data.first) } else { String::new() };
        for place in self.usable(|place| place.kind == Kind::Variable) {
            if self.dice.chance(40) {
                text += &format!("{} = {};\n", place.text, self.atom());
            }
        }
        text
    }

    fn statement(&mut self, depth: u32) -> String {
        self.part("statement", |this| {
            let nests = depth > 0;
            let make = this.dice.weighted::<fn(&mut Self, u32) -> String>(&[
                (24, |this, _| this.assignment()),
                (only(nests, 8), Self::branch),
                (only(nests, 2), Self::extreme),
                (only(nests, 3), Self::undone),
                (only(nests, 4), Self::restored),
                (only(nests, 1), Self::swap),
                (only(nests && this.theme != Theme::Calls, 1), Self::best_index),
                (only(this.scope.may_advance && !this.scope.indices.is_empty(), 12), Self::advance),
                (only(this.theme == Theme::Records, 6), |this, _| this.relink()),
                (only(this.scope.calls_left > 0, 8), |this, _| this.call()),
            ]);
            make(this, if this.scope.is_rich { depth.saturating_sub(1) } else { 0 })
        })
    }

    fn assignment(&mut self) -> String {
        let place = self.target();
        let old = read(&place);
        let value = match self.dice.below(16) {
            0..6 => self.other_than(&old),
            6..10 => format!("{old} {} {}", self.dice.pick(&["+", "+", "+", "-", "*"]), self.value(1)),
            10 => format!("({old} + {}) % {}", self.value(1), self.dice.pick(&[1_000_000_007, 256, 7, 1i64 << 40])),
            _ => self.value(2),
        };
        self.store(&place, &value)
    }

    /// Statements for before and after an inner loop, which start `s` and put it somewhere.
    pub(super) fn sum_over_inner_loop(&mut self) -> [String; 2] {
        let start = if self.dice.chance(60) { "0".to_owned() } else { self.atom() };
        let depth = self.scope.indices.len();
        let outer = self.usable(|place| place.depth == depth);
        let place = if outer.is_empty() { self.target() } else { self.dice.pick(&outer) };
        let sum = if self.dice.chance(70) { "s".to_owned() } else { format!("s + {}", self.atom()) };
        [format!("s = {start};\n"), self.store(&place, &sum) + ";\n"]
    }

    /// Folds a cell, or the product of two, into `s` or to another place.
    pub(super) fn accumulation(&mut self, is_for_s: bool) -> String {
        let moving = self.usable(|place| place.depth == self.scope.indices.len());
        let mut term = read(&self.dice.pick(&moving));
        if self.dice.chance(50) {
            term += &format!(" * {}", self.other_than(&term));
        }
        let sum = Place { text: "s".to_owned(), kind: Kind::Variable, depth: 0 };
        let place = if is_for_s { sum } else { self.target() };
        let old = read(&place);
        let new = match self.dice.below(8) {
            0..5 => format!("{old} + {term}"),
            5 => format!("{old} * 3 + {term}"),
            6 => format!("({old} * 31 + {term}) % 1000003"),
            _ => format!("({old} + {term}) % (k + 1)"),
        };
        self.store(&place, &new) + ";\n"
    }

    /// Keeps the index of the least or greatest cell, and looks that cell up again.
    fn best_index(&mut self, depth: u32) -> String {
        let index = self.dice.pick(&self.scope.indices).text;
        let array = self.data.whole(self.dice.pick(&["a", "a", "b"]));
        let beside = if self.dice.chance(30) { self.statement(depth) } else { "none".to_owned() };
        format!(
            "if {array}[{index}] {} {array}[best] then {{ best = {index}; {beside}; }} else none",
            self.comparison()
        )
    }

    fn branch(&mut self, depth: u32) -> String {
        let test = self.part("test", |this| this.test(1));
        let then = self.statement(depth);
        let otherwise = if self.dice.chance(40) { self.statement(depth) } else { "none".to_owned() };
        format!("if {test} then {then} else {otherwise}")
    }

    /// Keeps the least or greatest value, and may note something beside it.
    fn extreme(&mut self, depth: u32) -> String {
        let place = self.target();
        let value = self.value(1);
        let test = format!("{value} {} {}", self.dice.pick(&["<", ">", "<=", ">="]), read(&place));
        let store = self.store(&place, &value);
        let beside = if self.dice.chance(50) { self.statement(depth) } else { "none".to_owned() };
        format!("if {test} then {{ {store}; {beside}; }} else none")
    }

    /// A step, something else, and the step back.
    fn undone(&mut self, depth: u32) -> String {
        let place = self.lent_place();
        let step = self.other_than(&read(&place));
        let [there, back] = ["+", "-"].map(|sign| self.store(&place, &format!("{} {sign} {step}", read(&place))));
        format!("{{ {there}; {}; {back}; }}", self.meanwhile(&place, depth))
    }

    /// Saves a place, changes it, does something else, and restores it.
    fn restored(&mut self, depth: u32) -> String {
        let place = self.lent_place();
        let saved = format!("saved{depth}");
        let value = self.other_than(&read(&place));
        let change = self.store(&place, &value);
        let between = self.meanwhile(&place, depth);
        let restore = assign(&place, &saved);
        format!("{{ {saved} = {}; {change}; {between}; {restore}; }}", read(&place))
    }

    /// A place to change for a while. That shows only in memory, where it has other names.
    fn lent_place(&mut self) -> Place {
        let cells = self.usable(|place| self.scope.writes_memory && place.kind == Kind::Cell);
        if cells.is_empty() || self.dice.chance(15) { self.target() } else { self.dice.pick(&cells) }
    }

    /// What happens while a place is changed. Half of the time it reads a cell that may be the same.
    fn meanwhile(&mut self, changed: &Place, depth: u32) -> String {
        let cells = self.usable(|place| place.kind == Kind::Cell && place.text != changed.text);
        if cells.is_empty() || self.dice.chance(50) {
            return self.statement(depth);
        }
        let cell = self.dice.pick(&cells).text;
        let reader = self.dice.pick(&self.usable(|place| place.kind == Kind::Variable));
        self.store(&reader, &format!("{} + {cell}", read(&reader)))
    }

    fn swap(&mut self, depth: u32) -> String {
        let [one, other] = [(); 2].map(|()| self.target());
        let saved = format!("saved{depth}");
        format!("{{ {saved} = {}; {}; {}; }}", read(&one), self.store(&one, &read(&other)), self.store(&other, &saved))
    }

    fn advance(&mut self, depth: u32) -> String {
        self.scope.may_advance = false;
        format!("{{ {}; cursor = cursor + 1; }}", self.statement(depth))
    }

    /// Aims a pointer elsewhere, but never at nil.
    fn relink(&mut self) -> String {
        let index = self.scope.indices.last().map_or("k", |index| &index.text);
        let element = format!("^{}[{index}]", self.data.whole("pool"));
        let record = self.dice.pick(&["r^.next", "v^.next", "r", "v", "r^.next^.next", &element]).to_owned();
        match self.dice.pick(&["r", "r", "v", "r^.next", "v^.next", "p"]) {
            "p" => format!("p = ^({record})^.{}", self.dice.pick(&["x", "y"])),
            pointer => format!("{pointer} = {record}"),
        }
    }

    fn store(&self, place: &Place, value: &str) -> String {
        let is_copy = self.scope.places.iter().any(|other| other.kind == Kind::Cell && other.text == value);
        let limit = if place.kind == Kind::Cell && !is_copy { self.data.limit } else { Limit::None };
        assign(place, &limit.apply(value))
    }

    pub(super) fn usable(&self, suits: impl Fn(&Place) -> bool) -> Vec<Place> {
        let places = self.scope.places.iter().filter(|place| place.depth <= self.scope.indices.len());
        places.filter(|place| suits(place)).cloned().collect()
    }

    fn target(&mut self) -> Place {
        let mut places = self.usable(|place| self.scope.writes_memory || place.kind == Kind::Variable);
        places.extend(self.usable(|place| self.scope.writes_memory && place.kind != Kind::Variable));
        self.dice.pick(&places)
    }

    pub(super) fn value(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self.atom();
        }
        let depth = if self.scope.is_rich { depth } else { 1 };
        self.part("value", |this| {
            let atoms = if this.scope.is_rich { 8 } else { 20 };
            let shapes = [(atoms, 0), (10, 1), (2, 2), (1, 3), (1, 4), (1, 6), (only(this.scope.calls_left > 0, 5), 5)];
            match this.dice.weighted(&shapes) {
                0 => this.atom(),
                1 => {
                    let operator = this.dice.pick(&["+", "-", "*"]);
                    format!("({} {operator} {})", this.value(depth - 1), this.atom())
                }
                2 => {
                    let divisor =
                        if this.dice.chance(15) { "(k + 1)".to_owned() } else { divisor(this.dice).to_string() };
                    format!("({} {} {divisor})", this.value(depth - 1), this.dice.pick(&["/", "%"]))
                }
                3 => format!("(-{})", this.value(depth - 1)),
                4 => format!("(({} : char) : int)", this.value(depth - 1)),
                5 => this.call(),
                _ => {
                    let number = this.value(depth - 1);
                    let test = this.dice.pick(&["size < 0", "size <= 0", "size > 0", "0 > size", "size < 1"]);
                    format!("({{ size = {number}; if {test} then size = -size else none; size; }} where {{ var size : int }})")
                }
            }
        })
    }

    /// An atom that mostly differs from this one.
    fn other_than(&mut self, first: &str) -> String {
        let atom = self.atom();
        if atom == first { self.atom() } else { atom }
    }

    pub(super) fn atom(&mut self) -> String {
        if self.scope.has_temporary && self.dice.chance(50) {
            return "now".to_owned();
        }
        match self.dice.below(12) {
            0..8 => {
                let mut places = self.usable(|_| true);
                places.extend(self.usable(|place| place.depth > 0));
                read(&self.dice.pick(&places))
            }
            8 => self.dice.recent(self.scope.indices.iter()).map_or("k".to_owned(), |index| index.text),
            9 => self.dice.pick(&["k", "e"]).to_owned(),
            10 => self.dice.pick(&["0", "1", "3"]).to_owned(),
            _ => format!("({})", self.dice.integer()),
        }
    }

    pub(super) fn test(&mut self, depth: u32) -> String {
        let flags = self.usable(|place| place.kind == Kind::Bool);
        let in_loop = !self.scope.indices.is_empty();
        let shapes = [
            (20, 0),
            (only(!flags.is_empty(), 10), 1),
            (only(depth > 0, 3), 2),
            (only(in_loop && self.may_read_beside, 6), 3),
        ];
        match self.dice.weighted(&shapes) {
            0 => {
                let left = self.value(depth);
                format!("{left} {} {}", self.comparison(), self.other_than(&left))
            }
            1 => format!("{}{}", self.dice.pick(&["", "!"]), self.dice.pick(&flags).text),
            2 => format!("({} {} {})", self.test(depth - 1), self.dice.pick(&["&", "|"]), self.test(depth - 1)),
            _ => self.guarded_read(),
        }
    }

    /// A test that mostly fails, so that a loop which it ends runs for a while.
    pub(super) fn rare_test(&mut self) -> String {
        let depth = self.scope.indices.len();
        let moving = self.usable(|place| place.depth == depth);
        if moving.is_empty() || self.dice.chance(15) {
            return self.test(1);
        }
        let cell = read(&self.dice.pick(&moving));
        match self.dice.below(8) {
            0..5 => format!("{cell} == {}", self.dice.pick(&["e", "k", "0", "3"])),
            5 => format!("{cell} >= e"),
            _ => format!("{cell} == {}", self.other_than(&cell)),
        }
    }

    /// A read that lies beside its array in some iterations, in which the left operand alone decides the test.
    fn guarded_read(&mut self) -> String {
        let length = self.data.length;
        let beyond = self.dice.pick(&[1, 1, 2, 5]);
        let variable: Index = self.dice.pick(&self.scope.indices);
        let (index, outside, inside) = if self.dice.chance(50) {
            (
                variable.plus(length - 1 + beyond + MOST_STEP - variable.high),
                format!(">= {length}"),
                format!("< {length}"),
            )
        } else {
            (variable.plus(-variable.low - beyond), "< 0".to_owned(), ">= 0".to_owned())
        };
        let name = self.dice.pick(&["marks", "a", "text"]);
        let cell = format!("{}[{}]", self.data.whole(name), index.text);
        let test = match name {
            "marks" => cell,
            "a" => format!("{cell} {} {}", self.comparison(), self.atom()),
            _ => format!("({cell} : int) {} {}", self.comparison(), self.atom()),
        };
        if self.dice.chance(50) {
            format!("({} {inside} & {test})", index.text)
        } else {
            format!("({} {outside} | {test})", index.text)
        }
    }

    fn comparison(&mut self) -> &'static str {
        self.dice.pick(&["<", ">", "<=", ">=", "==", "!="])
    }
}

/// The contents of a place, as an integer.
fn read(place: &Place) -> String {
    let text = &place.text;
    match place.kind {
        Kind::Variable | Kind::Cell => text.clone(),
        Kind::Char => format!("({text} : int)"),
        Kind::Bool => format!("({{ if {text} then bit = 1 else bit = 0; bit; }} where {{ var bit : int }})"),
    }
}

fn assign(place: &Place, integer: &str) -> String {
    let text = &place.text;
    match place.kind {
        Kind::Variable | Kind::Cell => format!("{text} = {integer}"),
        Kind::Char => format!("{text} = ({integer} : char)"),
        Kind::Bool => format!("{text} = {integer} > 0"),
    }
}
