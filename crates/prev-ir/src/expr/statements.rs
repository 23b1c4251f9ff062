//! The part of the builder for languages with statements. Each method stands for a few constructors.

use super::{Expr, Node, Program, Step};
use crate::FuncId;

/// A value that is computed once and used any number of times, from [`Program::name`].
#[derive(Debug)]
#[must_use = "the value is only computed where `Program::bind` puts it"]
pub struct Name {
    step: Step,
    reference: Expr,
}

impl Name {
    /// The expression that stands for the value. It may be used anywhere in the body that the name is bound in.
    pub fn get(&self) -> Expr {
        self.reference
    }
}

/// Statements, which are expressions that give the empty tuple, and named values.
impl Program {
    /// Runs the statements in order, and then gives `value`.
    pub fn block(&mut self, statements: &[Expr], value: Expr) -> Expr {
        self.add(Node::Do(statements.iter().map(|&value| Step { names: 0..0, value }).collect(), value))
    }

    /// The statement that evaluates `value`, of any type, for its effects alone.
    pub fn discard(&mut self, value: Expr) -> Expr {
        let nothing = self.empty();
        self.let_in(value, nothing)
    }

    /// The statement that runs the statement `body` for as long as `condition` holds, which may be never.
    ///
    /// Both have the empty tuple as their argument, so [`name`](Self::name) what they need of the one outside.
    pub fn while_loop(&mut self, condition: Expr, body: Expr) -> Expr {
        let (nothing, again, stop) = (self.empty(), self.bool(true), self.bool(false));
        let iteration = self.block(&[body], again);
        let goes_on = self.if_else(condition, iteration, stop);
        let goes_on = self.single(goes_on);
        self.do_while(nothing, goes_on)
    }

    /// A name in `function` for a value of one cell, to be given its scope by [`bind`](Self::bind).
    pub fn name(&mut self, function: FuncId, value: Expr) -> Name {
        let number = self.declared(function).map_or(0, |function| {
            function.names += 1;
            function.names - 1
        });
        Name { step: Step { names: number..number + 1, value }, reference: self.add(Node::Name(number)) }
    }

    /// `(Do (Bind name value) body)`: computes the name's value, and then gives `body`. The argument stays as it is.
    pub fn bind(&mut self, name: Name, body: Expr) -> Expr {
        self.add(Node::Do([name.step].into(), body))
    }
}
