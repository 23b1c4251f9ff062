//! Expressions. Each is written with parentheses of its own, so it can stand anywhere.

use prev_testgen::generator::{Generator, only};

use super::scope::Scalar;
use super::{Author, Make};

const COMPARISONS: &[&str] = &["<", "<=", ">", ">=", "==", "!="];

impl Author<'_> {
    pub(super) fn value(&mut self, scalar: Scalar, depth: u32) -> String {
        match scalar {
            Scalar::Int => self.int(depth),
            Scalar::Bool => self.condition(depth),
            Scalar::Char => self.char(depth),
        }
    }

    pub(super) fn int(&mut self, depth: u32) -> String {
        self.part("int", |this| {
            let depth = this.budget.spend(depth);
            let (deep, effects) = (depth > 0, !this.is_pure);
            let make = this.dice.weighted::<Make>(&[
                (4, |this, _| this.dice.integer().to_string()),
                (10, |this, _| this.int_variable()),
                (if this.scope.hot_places.is_empty() { 4 } else { 12 }, Self::int_place),
                (2, Self::repeat),
                (only(effects, 1), |this, _| this.dice.pick(&["getInt()", "getInt()", "getChar()"]).to_owned()),
                (only(deep, 16), Self::arithmetic),
                (only(deep, 6), Self::by_constant),
                (only(deep, 1), Self::by_variable),
                (only(deep, 1), |this, depth| format!("(- {})", this.int(depth))),
                (only(deep, 2), |this, depth| format!("({} : int)", this.char(depth))),
                (only(deep, 6), |this, depth| this.call(Some(Scalar::Int), depth).unwrap_or_else(|| this.int(depth))),
                (only(deep, 2), Self::choice),
                (only(deep && effects, 2), |this, depth| {
                    format!("{{ {}; {}; }}", this.statement(depth), this.int(depth))
                }),
                (only(deep && effects, 2), Self::overtaken_read),
                (only(deep && this.dialect.has_casts, 1), |this, _| this.distance()),
            ]);
            make(this, depth.saturating_sub(1))
        })
    }

    pub(super) fn int_variable(&mut self) -> String {
        if self.dice.chance(40)
            && let Some(counter) = self.dice.recent(self.scope.counters.iter())
        {
            return counter.name;
        }
        self.variable_of(Scalar::Int).unwrap_or_else(|| "sum".to_owned())
    }

    pub(super) fn variable_of(&mut self, scalar: Scalar) -> Option<String> {
        self.dice
            .recent(self.scope.variables.iter().filter(|variable| variable.scalar == scalar))
            .map(|found| found.name)
    }

    /// The same expression in several places is what value numbering and the sharing of calls feed on.
    fn repeat(&mut self, depth: u32) -> String {
        if self.dice.chance(70)
            && let Some(earlier) = self.dice.recent(self.scope.repeats.iter())
        {
            return earlier;
        }
        let before = self.budget.cost;
        let expression = self.purely(|this| this.int(depth + 1));
        if self.budget.cost - before <= 40 * self.budget.rounds {
            self.scope.repeats.push(expression.clone());
        }
        expression
    }

    fn arithmetic(&mut self, depth: u32) -> String {
        let operator = self.dice.pick(&["+", "+", "-", "*"]);
        format!("({} {operator} {})", self.int(depth), self.int(depth))
    }

    pub(super) fn divisor(&mut self) -> i64 {
        match self.dice.integer() {
            0 => 2,
            other => other,
        }
    }

    fn by_constant(&mut self, depth: u32) -> String {
        let operator = self.dice.pick(&["/", "%", "%", "*"]);
        format!("({} {operator} {})", self.int(depth), self.divisor())
    }

    fn by_variable(&mut self, depth: u32) -> String {
        let (operator, dividend, divisor) = (self.dice.pick(&["/", "%"]), self.int(depth), self.int(depth));
        match self.dice.weighted(&[(6, 0), (6, 1), (2, 2), (1, 3)]) {
            0 => format!("({dividend} {operator} ({divisor} * 2 + 1))"),
            1 => format!("({dividend} {operator} ({divisor} % 9 + {}))", self.dice.pick(&[9, -9])),
            2 => format!("({dividend} {operator} (zero - 1))"),
            _ => format!("({dividend} {operator} {divisor})"),
        }
    }

    /// One of two values, by way of a variable, since an `if` has no value.
    fn choice(&mut self, depth: u32) -> String {
        let (result, condition, yes, no) =
            (self.dice.name("t"), self.condition(depth), self.int(depth), self.int(depth));
        format!(
            "({{ if {condition} then {result} = {yes} else {result} = {no}; {result}; }} \
             where {{ var {result} : int }})"
        )
    }

    /// An integer from 0 up to but not including `limit`.
    pub(super) fn bounded(&mut self, limit: i64, depth: u32) -> String {
        let any = self.int(depth);
        match self.dice.below(3) {
            0 => format!("(({any} % {limit} + {limit}) % {limit})"),
            1 => format!("((({any} : char) : int) % {limit})"),
            // The compiler can tell nothing of the range of this one.
            _ => format!("((({any} : char) : int) % {limit} + zero)"),
        }
    }

    fn char(&mut self, depth: u32) -> String {
        self.part("char", |this| {
            let depth = this.budget.spend(depth).saturating_sub(1);
            let found = match this.dice.below(6) {
                0 => Some(format!("'{}'", char::from(b'a' + this.dice.below(26) as u8))),
                1 | 2 => this.variable_of(Scalar::Char),
                3 => Some(format!("({} : ^char)^", this.pointer(1, this.level, depth))),
                4 => this.call(Some(Scalar::Char), depth),
                _ => None,
            };
            found.unwrap_or_else(|| format!("({} : char)", this.int(depth)))
        })
    }

    pub(super) fn condition(&mut self, depth: u32) -> String {
        self.part("condition", |this| {
            let depth = this.budget.spend(depth);
            let deep = depth > 0;
            let make = this.dice.weighted::<Make>(&[
                (8, |this, _| format!("({} {} {})", this.int_variable(), this.comparison(), this.near_counter())),
                (8, |this, depth| format!("({} {} {})", this.int(depth), this.comparison(), this.int(depth))),
                (3, |this, depth| {
                    format!("({} % {} {} 0)", this.int(depth), this.dice.between(2, 4), this.comparison())
                }),
                (2, |this, _| this.variable_of(Scalar::Bool).unwrap_or_else(|| this.dice.chance(50).to_string())),
                (2, |this, _| this.within_bounds()),
                (only(deep, 8), Self::logic),
                (only(deep, 2), |this, depth| format!("(!{})", this.condition(depth))),
                (only(deep, 1), |this, depth| {
                    format!("({} {} {})", this.char(depth), this.comparison(), this.char(depth))
                }),
                (only(deep, 1), |this, depth| {
                    format!("({} == {})", this.pointer(1, u32::MAX, depth), this.pointer(1, u32::MAX, depth))
                }),
                (only(deep, 2), |this, depth| {
                    this.call(Some(Scalar::Bool), depth).unwrap_or_else(|| this.logic(depth))
                }),
            ]);
            make(this, depth.saturating_sub(1))
        })
    }

    pub(super) fn comparison(&mut self) -> &'static str {
        self.dice.pick(COMPARISONS)
    }

    /// A constant, often one at the edge of a counter's range.
    fn near_counter(&mut self) -> i64 {
        match self.scope.counters.last().map(|counter| [counter.least, counter.most]) {
            Some(ends) if self.dice.chance(60) => self.dice.pick(&ends).wrapping_add(self.dice.between(-1, 1)),
            _ => self.dice.integer(),
        }
    }

    fn within_bounds(&mut self) -> String {
        let (name, least) = (self.int_variable(), self.near_counter());
        let most = least.wrapping_add(self.dice.between(-1, 9));
        match self.dice.below(3) {
            0 => format!("({name} >= {least} & {name} < {most})"),
            1 => format!("({name} < {least} | {name} > {most})"),
            _ => format!("({least} < {name} & {name} <= {})", self.int_variable()),
        }
    }

    fn logic(&mut self, depth: u32) -> String {
        let operator = self.dice.pick(&["&", "|", "&", "|", "==", "!="]);
        format!("({} {operator} {})", self.condition(depth), self.condition(depth))
    }
}
