//! Functions and their calls.

use super::data::{Shape, Variable, stem};
use super::term::{LIMIT, Term};
use super::{Author, Feature};

/// How often a recursive function calls itself, at most.
const DEEPEST: i64 = 3;

#[derive(Clone)]
pub(super) struct Function {
    name: String,
    parameters: Vec<Shape>,
    /// None for `void`.
    result: Option<Shape>,
    /// A first parameter, before the others, counts its calls down.
    is_recursive: bool,
    cost: u64,
}

impl Author<'_> {
    /// Declares a function inside `nesting` others.
    pub(super) fn function(&mut self, depth: u32, nesting: u32) -> String {
        let is_recursive = self.has(Feature::Recursion) && self.dice.chance(30);
        let result = (is_recursive || self.dice.chance(75)).then(|| self.scalar());
        let count =
            if self.grade > 4 && self.dice.chance(10) { self.dice.between(7, 10) } else { self.dice.between(0, 3) };
        let parameter = |this: &mut Self| {
            let pointer = (this.has(Feature::Pointers) && this.dice.chance(25)).then(|| this.pointer());
            pointer.flatten().unwrap_or_else(|| this.scalar())
        };
        let parameters = (0..count).map(|_| parameter(self)).collect();
        let mut function = Function { name: self.dice.name("f"), parameters, result, is_recursive, cost: 0 };

        let outer = (self.budget.rounds, self.budget.cost);
        (self.budget.rounds, self.budget.cost) = (if is_recursive { DEEPEST as u64 + 1 } else { 1 }, 0);
        let text = self.within(|this| this.definition(&function, depth, nesting));
        function.cost = self.budget.cost;
        (self.budget.rounds, self.budget.cost) = outer;
        self.functions.push(function);
        text
    }

    fn definition(&mut self, function: &Function, depth: u32, nesting: u32) -> String {
        let first = self.variables.len();
        let counter = function.is_recursive.then(|| self.dice.name("depth"));
        if let Some(name) = &counter {
            self.variables.push(Variable {
                most: DEEPEST,
                is_counter: true,
                ..self.variable(name.clone(), Shape::Int)
            });
        }
        for shape in &function.parameters {
            let name = self.dice.name(stem(shape));
            self.variables.push(self.variable(name, shape.clone()));
        }
        let parameters = self.variables[first..].to_vec();
        let recursion = |this: &mut Self| {
            let recursion = counter.and_then(|counter| {
                let call = this.call_with(function, Some(format!("{counter} - 1")), 1)?;
                Some(format!("if {counter} > 0 then {{ {}; }} else none;\n", this.shown(call, function)))
            });
            recursion.unwrap_or_default()
        };
        let result = |this: &mut Self| match &function.result {
            // Every parameter counts, each with another weight, so that their order shows.
            Some(Shape::Int) => {
                let numbers = parameters.iter().filter(|it| it.shape == Shape::Int && this.sees(it));
                let numbers: Vec<Term> = numbers.map(|it| Term::operand(it.name.clone(), 0, LIMIT)).collect();
                let weighted =
                    numbers.into_iter().zip(2..).map(|(term, weight)| Term::constant(weight).apply('*', term));
                weighted.fold(this.int(1), |sum, term| sum.apply('+', term)).stored(0).text + ";\n"
            }
            Some(scalar) => this.value(scalar, 0, 1) + ";\n",
            None => {
                format!("show({});\n", this.int(1).stored(0).text)
            }
        };
        let body = self.body(depth, 2, nesting + 1, "", recursion, result);
        let heading: Vec<String> = parameters.iter().map(|it| format!("{} : {}", it.name, it.shape.text())).collect();
        let result = function.result.as_ref().map_or("void".to_owned(), Shape::text);
        format!("fun {}({}) : {result} = {body}\n", function.name, heading.join(", "))
    }

    fn sees(&self, variable: &Variable) -> bool {
        self.variables.iter().any(|it| it.name == variable.name && it.level == variable.level)
    }

    /// The body of a function, with up to `most` statements of its own. `first` comes before all others,
    /// `middle` after its own, and `last` after its variables have been shown.
    pub(super) fn body(
        &mut self,
        depth: u32,
        most: usize,
        nesting: u32,
        first: &str,
        middle: impl FnOnce(&mut Self) -> String,
        last: impl FnOnce(&mut Self) -> String,
    ) -> String {
        let counters = self.counters.len();
        self.within(|this| {
            let mut scope = this.scope(depth, 1 + usize::from(this.grade > 4), nesting);
            let own = this.statements(depth, most);
            let statements =
                [first.to_owned(), scope.start.clone(), own, middle(this), this.ending(&scope), last(this)].concat();
            if this.has(Feature::Locals) {
                scope.declarations.splice(..0, this.counters.drain(counters..));
            }
            scope.around(&statements)
        })
    }

    /// A call of some function with this result, or with any.
    pub(super) fn call(&mut self, result: Option<&Shape>, depth: u32) -> Option<String> {
        let suits = |it: &&Function| (result.is_none() || it.result.as_ref() == result) && self.budget.affords(it.cost);
        let function = self.dice.recent(self.functions.iter().filter(suits))?;
        self.call_with(&function, None, depth)
    }

    /// A statement that calls the function with this index, and shows its result.
    pub(super) fn call_and_show(&mut self, index: usize) -> Option<String> {
        let function = self.functions[index].clone();
        let call = self.call_with(&function, None, 0)?;
        Some(self.shown(call, &function))
    }

    fn shown(&mut self, call: String, function: &Function) -> String {
        match &function.result {
            Some(scalar) => self.show_value(call, scalar, 0),
            None => call,
        }
    }

    fn call_with(&mut self, function: &Function, count: Option<String>, depth: u32) -> Option<String> {
        if function.parameters.iter().any(|shape| matches!(shape, Shape::Pointer(_)) && !self.can_address(shape)) {
            return None;
        }
        self.budget.charge(function.cost);
        let count = count.or_else(|| function.is_recursive.then(|| self.dice.between(1, DEEPEST).to_string()));
        let mut arguments = Vec::from_iter(count);
        for shape in &function.parameters {
            let address = self.address(shape, self.level, depth);
            arguments.push(address.unwrap_or_else(|| self.value(shape, 0, depth)));
        }
        Some(format!("{}({})", function.name, arguments.join(", ")))
    }
}
