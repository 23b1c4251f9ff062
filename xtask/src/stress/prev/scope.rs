//! Scopes and their declarations.

use prev_testgen::generator::{Declaration, Generator, only, used};

use super::Author;
use super::functions::Function;
use super::memory::{Block, Pointer};

/// What can be named at some place.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub(super) variables: Vec<Variable>,
    pub(super) counters: Vec<Counter>,
    pub(super) blocks: Vec<Block>,
    pub(super) pointers: Vec<Pointer>,
    pub(super) functions: Vec<Function>,
    /// Integer expressions that were written before, to be written again.
    pub(super) repeats: Vec<String>,
    /// Lvalues that statements should prefer, because they may be the same cell.
    pub(super) hot_places: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    Int,
    Bool,
    Char,
}

impl Scalar {
    pub(super) fn name(self) -> &'static str {
        ["int", "bool", "char"][self as usize]
    }
}

/// A scalar variable, or one cell of a small record or array.
#[derive(Clone)]
pub(super) struct Variable {
    pub(super) name: String,
    pub(super) scalar: Scalar,
    /// How many cells its address reaches: itself, and those after it in its record or array.
    pub(super) cells: i64,
    pub(super) level: u32,
}

/// An integer variable that nothing but its loop or its call changes, and the values that it can have.
#[derive(Clone)]
pub(super) struct Counter {
    pub(super) name: String,
    pub(super) least: i64,
    pub(super) most: i64,
}

impl Author<'_> {
    /// Whatever `inside` adds to the scope is gone afterwards.
    pub(super) fn within<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        self.level += 1;
        let made = inside(self);
        self.level -= 1;
        self.scope = outer;
        made
    }

    /// A block with declarations of its own, whose value is that of `result`.
    pub(super) fn scoped(&mut self, depth: u32, statements: usize, result: impl FnOnce(&mut Self) -> String) -> String {
        let outer = self.scope.clone();
        self.within(|this| {
            let (declarations, start) = this.declarations(depth);
            let first_unseen = if this.level == 1 { 0 } else { outer.functions.len() };
            let statements = this.statements(depth, statements) + &this.call_each(first_unseen) + &this.dumps(&outer);
            let owned = this.scope.pointers[outer.pointers.len()..].iter().filter(|pointer| pointer.is_owner);
            let frees: String = owned.map(|pointer| format!("del {};\n", pointer.place)).collect();
            // The result must not use what has been freed, so nothing of this scope is left for it.
            if !frees.is_empty() {
                this.scope = Scope { variables: std::mem::take(&mut this.scope.variables), ..outer.clone() };
            }
            let body = format!("{{\n{start}{statements}{frees}{};\n}}", result(this));
            match used(&declarations, &body).as_str() {
                "" => body,
                used => format!("({body} where {{\n{used}}})"),
            }
        })
    }

    /// Declares variables and then functions. Also gives the statements that set the variables.
    pub(super) fn declarations(&mut self, depth: u32) -> (Vec<Declaration>, String) {
        type Declare<'a> = fn(&mut Author<'a>) -> (Declaration, String);
        let is_crowded = self.budget.size < 200 && self.dice.chance(4);
        let variables = self.several("variable", if is_crowded { 40 } else { depth.min(4) as usize + 2 }, |this| {
            let other = only(!is_crowded, 3);
            this.dice.weighted::<Declare>(&[
                (6, Self::variable),
                (other, Self::block),
                (only(!is_crowded, 1), Self::aggregate),
                (other, Self::pointer_variable),
            ])(this)
        });
        let (mut declarations, start): (Vec<Declaration>, String) = variables.into_iter().unzip();
        let count = if self.level == 0 { 4 } else { usize::from(depth > 1 && self.budget.size < 250) };
        declarations.extend(self.several("function", count, |this| this.function(depth.min(4).saturating_sub(1))));
        (declarations, start)
    }

    fn variable(&mut self) -> (Declaration, String) {
        let (name, scalar) =
            (self.dice.name("v"), self.dice.weighted(&[(8, Scalar::Int), (1, Scalar::Bool), (1, Scalar::Char)]));
        let declaration = format!("var {name} : {}", scalar.name());
        let start = self.introduce(Variable { name: name.clone(), scalar, cells: 1, level: self.level });
        ((name, declaration), start)
    }

    /// Brings a variable into scope. Mostly, gives a statement that sets it.
    pub(super) fn introduce(&mut self, variable: Variable) -> String {
        let start = match self.dice.below(5) {
            0 => String::new(),
            1 | 2 if variable.scalar == Scalar::Int => format!("{} = getInt();\n", variable.name),
            _ => format!("{} = {};\n", variable.name, self.value(variable.scalar, 1)),
        };
        self.scope.variables.push(variable);
        start
    }

    /// Statements that let the output depend on what the variables that are not in `outer` hold.
    pub(super) fn dumps(&mut self, outer: &Scope) -> String {
        let variables =
            self.scope.variables[outer.variables.len()..].iter().map(|Variable { name, scalar, .. }| match scalar {
                Scalar::Int => format!("show({name});\n"),
                Scalar::Char => format!("show(({name} : int));\n"),
                Scalar::Bool => format!("if {name} then show(1) else show(0);\n"),
            });
        let blocks = self.scope.blocks[outer.blocks.len()..].iter().map(Block::dump);
        let pointers = self.scope.pointers[outer.pointers.len()..].iter().map(Pointer::dump);
        let dumps: Vec<(String, u64)> = variables.map(|dump| (dump, 1)).chain(blocks).chain(pointers).collect();
        self.part("dumps", |this| {
            let mut text = String::new();
            for (dump, cost) in dumps {
                if this.dice.chance(75) && this.budget.affords(cost) {
                    this.budget.charge(cost);
                    text += &dump;
                }
            }
            text
        })
    }
}
