//! Statements, scopes, and the output that shows what they did.

use super::data::{Shape, Variable};
use super::expressions::letter_of;
use super::term::{LIMIT, Term};
use super::{Author, Feature};
use crate::generator::{Declaration, Generator, only};

/// A function this deep has none inside it.
const DEEPEST_NESTING: u32 = 4;

/// What one `where`, or the outermost scope, has brought in.
#[derive(Default)]
pub(super) struct Scope {
    pub(super) declarations: Vec<String>,
    /// The statements that set its variables.
    pub(super) start: String,
    variables: Vec<Variable>,
    /// Where its functions are among those in scope.
    functions: std::ops::Range<usize>,
}

impl Scope {
    /// A block of these statements, under the scope's declarations.
    pub(super) fn around(&self, statements: &str) -> String {
        let block = format!("{{\n{statements}}}");
        if self.declarations.is_empty() {
            block
        } else {
            format!("{block} where {{\n{}}}", self.declarations.concat().trim_start())
        }
    }
}

impl Author<'_> {
    /// Whatever `inside` brings into scope is gone afterwards.
    pub(super) fn within<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let (variables, functions) = (self.variables.clone(), self.functions.len());
        self.level += 1;
        let made = inside(self);
        self.level -= 1;
        self.variables = variables;
        self.functions.truncate(functions);
        made
    }

    /// Declares up to `most` variables, and then functions. `nesting` functions are around them.
    pub(super) fn scope(&mut self, depth: u32, most: usize, nesting: u32) -> Scope {
        let mut scope = Scope::default();
        let is_inner = self.level > 0;
        if self.has(if is_inner { Feature::Locals } else { Feature::Variables }) {
            // A name is hidden in the whole scope, so also from the statements that set the other variables.
            let can_be_hidden = |it: &&Variable| it.level + 1 < self.level && it.level > 0 && it.shape == Shape::Int;
            let hidden = self.dice.chance(20).then(|| self.dice.recent(self.variables.iter().filter(can_be_hidden)));
            let mut hidden = hidden.flatten().map(|variable| variable.name);
            self.variables.retain(|variable| Some(&variable.name) != hidden.as_ref());
            let first = self.variables.len();
            for _ in 0..self.dice.between(1, most as i64) {
                let (declaration, start) = self.part("variable", |this| this.declare_variable(hidden.take()));
                scope.declarations.push(declaration);
                scope.start += &start;
            }
            scope.variables = self.variables[first..].to_vec();
        }
        let first = self.functions.len();
        let may_nest = self.has(Feature::Nesting) && nesting < DEEPEST_NESTING && self.budget.spend(4) > 0;
        let count = match nesting {
            0 if self.has(Feature::Functions) => 1 + self.dice.below(1 + self.grade as usize / 4),
            1 | 2 if may_nest => self.dice.pick(&[0, 1, 1, 2]),
            _ => usize::from(may_nest && self.dice.chance(40)),
        };
        for _ in 0..count {
            scope
                .declarations
                .push(format!("\n{}", self.part("function", |this| this.function(depth.min(2), nesting))));
        }
        scope.functions = first..self.functions.len();
        scope
    }

    /// Calls a scope's functions, shows its variables and frees its blocks, so that all its work has an effect.
    pub(super) fn ending(&mut self, scope: &Scope) -> String {
        let mut text = String::new();
        for index in scope.functions.clone() {
            text.extend(self.call_and_show(index).map(|call| call + ";\n"));
        }
        for variable in &scope.variables {
            let mut cells = variable.shape.cells(&variable.name);
            while cells.len() > 2 {
                cells.remove(self.dice.below(cells.len()));
            }
            cells
                .into_iter()
                .for_each(|(cell, scalar)| text += &(self.show_value(cell, &scalar, variable.least) + ";\n"));
        }
        // A function's result comes after this, and must not be drawn from what has been freed.
        if let Some(owner) = scope.variables.iter().find(|variable| variable.owns_block) {
            self.variables.retain(|it| it.level < owner.level || !matches!(it.shape, Shape::Pointer(_)));
            self.functions.truncate(scope.functions.start);
        }
        scope
            .variables
            .iter()
            .filter(|it| it.owns_block)
            .fold(text, |text, owner| text + &format!("del {};\n", owner.name))
    }

    pub(super) fn statements(&mut self, depth: u32, most: usize) -> String {
        let count = self.dice.between(most.div_ceil(2) as i64, most as i64);
        (0..count).map(|_| self.part("statement", |this| this.statement(depth)) + ";\n").collect()
    }

    fn statement(&mut self, depth: u32) -> String {
        type Make<'a> = fn(&mut Author<'a>, u32) -> String;
        let depth = self.budget.spend(depth);
        let nested = |feature, weight| only(depth > 0, self.with(feature, weight));
        let has_lists = [Feature::Heap, Feature::Records, Feature::Loops].iter().all(|&feature| self.has(feature));
        let options: [(u32, Make); 5] = [
            (6, |this, depth| this.simple_statement(depth.clamp(1, 2))),
            (nested(Feature::Branches, 3), Self::branch),
            (only(self.budget.affords(100), nested(Feature::Loops, 3)), Self::counted_loop),
            (nested(Feature::Locals, 1), Self::inner_scope),
            (only(has_lists && depth > 1, nested(Feature::Locals, 1)), Self::list),
        ];
        self.dice.weighted(&options)(self, depth)
    }

    pub(super) fn simple_statement(&mut self, depth: u32) -> String {
        let made = match self.dice.below(10) {
            1..=4 => {
                let scalar = self.scalar();
                let place = self.place(&scalar, depth, |variable| !variable.is_counter);
                place.map(|(place, variable)| format!("{place} = {}", self.value(&scalar, variable.least, depth)))
            }
            5 | 6 => self.call(None, depth.saturating_sub(1)),
            7 => {
                let is_free = |it: &&Variable| matches!(it.shape, Shape::Pointer(_)) && !it.owns_block;
                let pointer = self.dice.recent(self.variables.iter().filter(is_free));
                pointer.and_then(|it| Some(format!("{} = {}", it.name, self.address(&it.shape, it.level, depth)?)))
            }
            8 if self.has(Feature::Strings) => Some(format!("putChar({})", self.first_of_string())),
            9 => Some(format!("putChar({})", self.char(depth))),
            _ => None,
        };
        made.unwrap_or_else(|| {
            let term = self.int(depth);
            self.show(term)
        })
    }

    fn branch(&mut self, depth: u32) -> String {
        let (condition, yes) = (self.bool(depth.min(2)), self.statements(depth - 1, 2));
        let no = match self.dice.below(4) {
            0 => "none".to_owned(),
            1 if depth > 1 => self.branch(depth - 1),
            _ => self.simple_statement(1),
        };
        format!("if {condition} then {{\n{yes}}} else {no}")
    }

    fn counted_loop(&mut self, depth: u32) -> String {
        let (name, rounds) = (self.dice.name("i"), self.dice.between(1, 4));
        self.counters.push(format!("var {name} : int\n"));
        self.budget.rounds *= rounds as u64;
        let body = self.within(|this| {
            let counter = this.variable(name.clone(), Shape::Int);
            this.variables.push(Variable { most: rounds - 1, is_counter: true, ..counter });
            this.statements(depth - 1, 2)
        });
        self.budget.rounds /= rounds as u64;
        let (start, test, step) = match self.dice.below(3) {
            0 => (0, format!("< {rounds}"), '+'),
            1 => (0, format!("!= {rounds}"), '+'),
            _ => (rounds - 1, ">= 0".to_owned(), '-'),
        };
        format!("{name} = {start};\nwhile {name} {test} do {{\n{body}{name} = {name} {step} 1;\n}}")
    }

    fn inner_scope(&mut self, depth: u32) -> String {
        self.within(|this| {
            let scope = this.scope(depth - 1, 2, DEEPEST_NESTING - 1);
            let statements = this.statements(depth - 1, 2) + &this.ending(&scope);
            scope.around(&(scope.start.clone() + &statements))
        })
    }

    /// Builds a list on the heap, and takes it apart again.
    fn list(&mut self, _depth: u32) -> String {
        if self.outermost.iter().all(|(name, _)| name != "node") {
            self.outermost.push(("node".into(), "typ node = { value : int, next : ^node }".into()));
        }
        let (head, link) = (self.dice.name("head"), self.dice.name("link"));
        let mut text = format!("{head} = (nil : ^node);\n");
        for _ in 0..self.dice.between(1, 3) {
            let value = self.value(&Shape::Int, 0, 0);
            text += &format!(
                "{link} = (new 16 : ^node);\n{link}^.value = {value};\n{link}^.next = {head};\n{head} = {link};\n"
            );
        }
        let show = self.show_value(format!("{link}^.value"), &Shape::Int, 0);
        text += &format!(
            "while {head} != (nil : ^node) do {{\n{link} = {head};\n{head} = {head}^.next;\n{show};\ndel {link};\n}};\n"
        );
        format!("{{\n{text}}} where {{\nvar {head} : ^node\nvar {link} : ^node\n}}")
    }

    pub(super) fn show_value(&mut self, text: String, scalar: &Shape, least: i64) -> String {
        match scalar {
            Shape::Bool => format!("if {text} then putChar('T') else putChar('F')"),
            Shape::Char => format!("putChar({text})"),
            _ => self.show(Term::operand(text, least, LIMIT)),
        }
    }

    fn show(&mut self, term: Term) -> String {
        self.budget.charge(10);
        match (self.has(Feature::Functions), self.has(Feature::Branches)) {
            (true, true) => format!("show({})", term.stored(-LIMIT).text),
            (true, false) => format!("show({})", term.stored(0).text),
            (false, _) => format!("putChar({})", letter_of(term)),
        }
    }

    /// Prints three digits and ends the line.
    pub(super) fn show_function(&self) -> Declaration {
        let sign =
            if self.has(Feature::Branches) { "if n < 0 then { putChar('-'); n = -n; } else none;\n" } else { "" };
        let digits = ["n / 100", "n / 10 % 10", "n % 10"].map(|digit| format!("putChar((48 + {digit} : char));\n"));
        ("show".into(), format!("fun show(n : int) : void = {{\n{sign}{}putChar((10 : char));\n}}\n", digits.concat()))
    }
}
