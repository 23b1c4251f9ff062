//! Functions and their calls. A recursive function takes first a number that every call of itself makes smaller.

use prev_testgen::generator::{Declaration, Generator, mentions};

use super::memory::Pointer;
use super::scope::{Counter, Scalar, Variable};
use super::{Author, MOST_COST};

#[derive(Clone)]
pub(super) struct Function {
    name: String,
    parameters: Vec<Parameter>,
    result: Option<Scalar>,
    is_pure: bool,
    cost: u64,
    /// The integer variables from outside that it names.
    variables: Vec<String>,
}

#[derive(Clone, Copy)]
enum Parameter {
    Value(Scalar),
    /// To at least this many cells.
    Pointer(i64),
    /// The depth of a recursion, which is at most this.
    Depth(i64),
}

impl Author<'_> {
    /// Declares a function, or two that call each other under the name of the first.
    pub(super) fn function(&mut self, depth: u32) -> Declaration {
        let most_depth = self.dice.chance(45).then(|| self.dice.pick(&[3, 5, 7]));
        let most = if self.dice.chance(12) { 24 } else { 3 };
        let mut parameters = self.several("parameter", most, |this| match this.dice.below(10) {
            0..6 => Parameter::Value(Scalar::Int),
            6 => Parameter::Value(this.dice.pick(&[Scalar::Bool, Scalar::Char])),
            _ => Parameter::Pointer(this.dice.pick(&[1, 1, 1, 4, 8, 20])),
        });
        parameters.splice(..0, most_depth.map(Parameter::Depth));
        let result = match most_depth {
            Some(_) => self.dice.pick(&[Some(Scalar::Int), Some(Scalar::Int), Some(Scalar::Int), None]),
            None => self.dice.pick(&[
                Some(Scalar::Int),
                Some(Scalar::Int),
                None,
                None,
                Some(Scalar::Bool),
                Some(Scalar::Char),
            ]),
        };
        let is_pure = result.is_some() && self.dice.chance(40);
        let mut function =
            Function { name: self.dice.name("f"), parameters, result, is_pure, cost: 0, variables: Vec::new() };
        let outer = (self.budget.rounds, self.budget.cost, self.is_pure);
        (self.budget.rounds, self.budget.cost, self.is_pure) =
            (most_depth.map_or(1, |most| most as u64 + 1), 0, is_pure);
        let text = match most_depth {
            Some(_) if self.dice.chance(25) => {
                let partner = Function { name: self.dice.name("f"), ..function.clone() };
                let first = self.definition(&function, |this, names| this.recursion(&partner, names, 1, depth));
                first + "\n" + &self.definition(&partner, |this, names| this.recursion(&function, names, 1, depth))
            }
            Some(most) => {
                let calls = self.dice.pick(&[1, 1, 2]);
                if calls == 2 {
                    self.budget.rounds = 1 << most;
                }
                self.definition(&function, |this, names| this.recursion(&function, names, calls, depth))
            }
            None => self.definition(&function, |this, names| this.plain_body(&function, names, depth)),
        };
        function.cost = self.budget.cost + 1;
        let named = self
            .scope
            .variables
            .iter()
            .filter(|variable| variable.scalar == Scalar::Int && mentions(&text, &variable.name));
        function.variables = named.map(|variable| variable.name.clone()).collect();
        (self.budget.rounds, self.budget.cost, self.is_pure) = outer;
        self.scope.functions.push(function.clone());
        (function.name, text)
    }

    fn definition(&mut self, function: &Function, body: impl FnOnce(&mut Self, &[String]) -> String) -> String {
        self.within(|this| {
            let (mut names, mut declared) = (Vec::new(), Vec::new());
            for &parameter in &function.parameters {
                let name = this.dice.name("x");
                match parameter {
                    Parameter::Value(scalar) => {
                        this.scope.variables.push(Variable { name: name.clone(), scalar, cells: 1, level: this.level })
                    }
                    Parameter::Pointer(cells) => this.scope.pointers.push(Pointer::plain(&name, cells, this.level)),
                    Parameter::Depth(most) => this.scope.counters.push(Counter { name: name.clone(), least: -2, most }),
                }
                let ty = match parameter {
                    Parameter::Value(scalar) => scalar.name(),
                    Parameter::Pointer(_) => "^int",
                    Parameter::Depth(_) => "int",
                };
                declared.push(format!("{name} : {ty}"));
                names.push(name);
            }
            let result = function.result.map_or("void", Scalar::name);
            format!("fun {}({}) : {result} = {}", function.name, declared.join(", "), body(this, &names))
        })
    }

    /// Often, terms that make a sum depend on every argument, and on a variable from outside.
    fn digest(&mut self, function: &Function, names: &[String]) -> String {
        if !self.dice.chance(60) {
            return String::new();
        }
        let terms =
            function.parameters.iter().zip(names).zip(2..).filter_map(|((parameter, name), factor)| match parameter {
                Parameter::Value(Scalar::Int) => Some(format!(" + {name} * {factor}")),
                Parameter::Pointer(_) => Some(format!(" + {name}^")),
                _ => None,
            });
        let outer = self.dice.recent(
            self.scope.variables.iter().filter(|found| found.scalar == Scalar::Int && found.level < self.level),
        );
        terms.chain(outer.map(|variable| format!(" + {}", variable.name))).collect()
    }

    fn plain_body(&mut self, function: &Function, names: &[String], depth: u32) -> String {
        let digest = self.digest(function, names);
        let value = |this: &mut Self| match function.result {
            Some(Scalar::Int) => this.int(3) + &digest,
            Some(scalar) => this.value(scalar, 3),
            None => "none".to_owned(),
        };
        match self.dice.below(3) {
            _ if self.is_pure => value(self),
            0 => format!("{{\n{}{};\n}}", self.statements(depth, 3), value(self)),
            _ => self.scoped(depth, 4, value),
        }
    }

    /// A body that makes `calls` calls of `callee` unless its depth, the first of `names`, is used up.
    fn recursion(&mut self, callee: &Function, names: &[String], calls: usize, depth: u32) -> String {
        let count = &names[0];
        let test = self.dice.pick(&["<= 0", "< 1", "< 2"]);
        let has_steps = !self.is_pure && (callee.result.is_none() || self.dice.chance(50));
        // Some passes take only small functions.
        let is_small = self.dice.chance(50);
        let steps = |this: &mut Self| match has_steps {
            true if is_small => format!("sum = sum * 3 + {};\n", this.int_variable()),
            true => this.statements(depth.min(2), 2),
            false => String::new(),
        };
        let (before, digest) = (steps(self), self.digest(callee, names));
        let is_plain = is_small && self.dice.chance(40);
        let calls: Vec<String> = (0..calls).map(|index| self.recursive_call(callee, names, index, is_plain)).collect();
        let (base, step, ending) = match callee.result {
            None => (format!("sum = sum * 3{digest}"), calls.join(&format!(";\n{}", steps(self))), "none"),
            Some(_) => {
                let calls = calls.join(self.dice.pick(&[" + ", " + ", " - ", " * "]));
                let operator = self.dice.pick(&["+", "*", "-"]);
                let value = match self.dice.below(5) {
                    0 | 1 => calls,
                    2 => format!("{} {operator} ({calls})", self.int(1)),
                    3 => format!("({calls}) {operator} {}", self.int(1)),
                    _ => format!("({calls}) % {} + {}", self.divisor(), self.int(0)),
                };
                (format!("r = {}{digest}", self.int(1)), format!("r = {value}"), "r")
            }
        };
        let after = if self.dice.chance(25) { steps(self) } else { String::new() };
        let step = format!("{{\n{before}{step};\n{after}none;\n}}");
        let choice = match self.dice.below(8) {
            0..4 => format!("if {count} {test} then {{\n{base};\n}} else {step}"),
            4 | 5 => format!("if !({count} {test}) then {step} else {{\n{base};\n}}"),
            6 => format!("if {count} {test} | {} then {{\n{base};\n}} else {step}", self.condition(1)),
            // The recursion goes through a nested function, which writes its parent's result.
            _ => {
                format!("if {count} {test} then {{\n{base};\n}} else inner() where {{\nfun inner() : void = {step}\n}}")
            }
        };
        let own = if choice.contains("^own") { format!("own = {count} * 5 + 1;\n") } else { String::new() };
        format!("{{\n{own}{choice};\n{ending};\n}} where {{ var r : int var own : int }}")
    }

    /// Each argument after the depth is often the parameter itself, and always if the call `is_plain`.
    fn recursive_call(&mut self, callee: &Function, names: &[String], index: usize, is_plain: bool) -> String {
        let argument = |(&parameter, name): (&Parameter, &String)| match (
            parameter,
            self.dice.below(if is_plain { 1 } else { 4 }),
        ) {
            (Parameter::Depth(_), choice) => format!("{name} - {}", if choice == 3 { 2 - index } else { 1 + index }),
            // The callee must find this frame still there.
            (Parameter::Pointer(1), 1 | 2) => "^own".to_owned(),
            (_, 0 | 1) => name.clone(),
            (Parameter::Value(Scalar::Int), 2) => format!("{name} {} {}", self.dice.pick(&["+", "*"]), self.int(0)),
            _ => self.argument(parameter, 0),
        };
        let arguments: Vec<String> = callee.parameters.iter().zip(names).map(argument).collect();
        format!("{}({})", callee.name, arguments.join(", "))
    }

    /// A call of a function with this result, or with any if none is wanted.
    pub(super) fn call(&mut self, wanted: Option<Scalar>, depth: u32) -> Option<String> {
        let function = self.callee(wanted, 1)?;
        let call = self.call_of(&function, depth);
        Some(if wanted.is_none() { shown(&function, call) } else { call })
    }

    /// Mostly, a call of each function in scope from the one at `first` on, so that few are made in vain.
    pub(super) fn call_each(&mut self, first: usize) -> String {
        let mut text = String::new();
        for index in first..self.scope.functions.len() {
            let function = self.scope.functions[index].clone();
            self.part("call", |this| {
                if this.dice.chance(70) && this.budget.affords(function.cost) {
                    this.budget.charge(function.cost);
                    text += &(shown(&function, this.call_of(&function, 1)) + ";\n");
                }
            });
        }
        text
    }

    /// A call that gives an integer and has no effects in its arguments, and the variables that its function names.
    pub(super) fn repeatable_call(&mut self) -> Option<(String, Vec<String>)> {
        let function = self.callee(Some(Scalar::Int), 2)?;
        Some((self.purely(|this| this.call_of(&function, 0)), function.variables))
    }

    fn callee(&mut self, wanted: Option<Scalar>, calls: u64) -> Option<Function> {
        let suits = |function: &&Function| {
            (wanted.is_none() || function.result == wanted)
                && (function.is_pure || !self.is_pure)
                && self.budget.affords(function.cost)
                && self.budget.cost <= 3 * MOST_COST
        };
        let function = self.dice.recent(self.scope.functions.iter().filter(suits))?;
        self.budget.charge(function.cost * calls);
        Some(function)
    }

    fn call_of(&mut self, function: &Function, depth: u32) -> String {
        let depth = if function.parameters.len() > 4 { 0 } else { depth.min(1) };
        let arguments: Vec<String> =
            function.parameters.iter().map(|&parameter| self.argument(parameter, depth)).collect();
        format!("{}({})", function.name, arguments.join(", "))
    }

    fn argument(&mut self, parameter: Parameter, depth: u32) -> String {
        match parameter {
            Parameter::Value(scalar) => self.value(scalar, depth),
            Parameter::Pointer(cells) => self.pointer(cells, u32::MAX, depth),
            Parameter::Depth(most) if self.dice.chance(50) => self.bounded(most + 1, depth),
            Parameter::Depth(most) => (most - self.dice.between(0, most + 1)).to_string(),
        }
    }
}

/// A statement that makes a call and shows its result.
fn shown(function: &Function, call: String) -> String {
    match function.result {
        Some(Scalar::Int) => format!("show({call})"),
        Some(Scalar::Char) => format!("putChar({call})"),
        Some(Scalar::Bool) => format!("if {call} then show(1) else none"),
        None => call,
    }
}
