//! The big-step rules: with argument α and state σ, an expression gives a value and a new state.
//!
//! The program has been checked, so no rule looks at types except to tell what a pointer points to and how to print.
//! The rules that touch σ are in `effects`.

use super::FaultKind;
use super::assumptions::Event;
use super::lockstep::Lockstep;
use super::machine::{Cell, Machine, Run};
use crate::expr::{Node, Step};
use crate::{BinOp, Expr, FuncId, Type};

/// The choice of the rule.
impl Machine<'_> {
    /// Evaluates any expression, and leaves the cells of its value on the stack.
    pub(super) fn eval(&mut self, expr: Expr) -> Run {
        self.nested(expr, |this| match *this.program.node(expr) {
            Node::Arg(_) => this.e_arg(),
            Node::Empty => Ok(()),
            Node::Single(element) => this.e_single(element),
            Node::Concat(_, left, right) => this.e_concat(left, right),
            Node::If(condition, yes, no) => this.e_if(condition, yes, no),
            Node::Switch(index, ref branches) => this.e_switch(expr, index, branches),
            Node::Match(index, ref cases, default) => this.e_match(index, cases, default),
            Node::Let(input, body) => this.e_let(input, body),
            Node::DoWhile(input, body) => this.e_do_while(input, body),
            Node::Do(ref steps, result) => this.e_do(steps, result),
            Node::Call(function, argument) => this.e_call(expr, function, argument),
            Node::Assume(assumption, body) => this.check(expr, assumption).and_then(|()| this.eval(body)),
            Node::Print(value) => this.e_print(expr, value),
            Node::Read(width, pointer) => this.e_read(expr, width, pointer),
            Node::Peek(width, pointer) => this.e_peek(expr, width, pointer),
            Node::Write(width, pointer, value) => this.e_write(expr, width, pointer, value),
            Node::Runtime(function, arguments) => this.e_runtime(expr, function, arguments),
            _ => this.cell(expr).map(|cell| this.stack.push(cell)),
        })
    }

    /// Evaluates an expression that is no tuple.
    #[inline(always)]
    pub(super) fn cell(&mut self, expr: Expr) -> Run<Cell> {
        Ok(match *self.program.node(expr) {
            Node::Int(word) => Cell::int(word),
            Node::Name(name) => self.names[self.frame.names + name as usize],
            Node::Slot(slot) => Cell { word: self.address_of(slot), ty: Type::ADDRESS },
            _ => return self.compound_cell(expr),
        })
    }

    fn compound_cell(&mut self, expr: Expr) -> Run<Cell> {
        self.nested(expr, |this| match *this.program.node(expr) {
            Node::Bool(truth) => Ok(Cell::of(truth.into(), Type::BOOL)),
            Node::Global(global) => Ok(Cell { word: this.memory.global(global), ty: Type::ADDRESS }),
            Node::Binary(op, left, right) => this.e_binary(expr, op, left, right),
            Node::Offset(pointer, bytes) => this.e_binary(expr, BinOp::Add, pointer, bytes),
            Node::Not(operand) => this.cell(operand).map(|cell| Cell { word: cell.word ^ 1, ..cell }),
            Node::Cast(operand, ty) => this.cell(operand).map(|cell| Cell::of(cell.word, ty)),
            Node::Select(condition, yes, no) => this.e_select(condition, yes, no),
            Node::Get(tuple, index) => this.e_get(tuple, index as usize),
            Node::Alloc(count, element) => this.e_alloc(expr, count, element),
            Node::Read(width, pointer) => this.e_read(expr, width, pointer).map(|()| this.pop()),
            _ => this.eval(expr).map(|()| this.pop()),
        })
    }
}

/// The rules for values.
impl Machine<'_> {
    /// E-Arg.
    fn e_arg(&mut self) -> Run {
        self.stack.extend_from_slice(&self.arguments[self.argument..]);
        Ok(())
    }

    /// E-Add, and the same rule for every other operator.
    #[inline(always)]
    fn e_binary(&mut self, expr: Expr, op: BinOp, left: Expr, right: Expr) -> Run<Cell> {
        let (left, right) = (self.cell(left)?, self.cell(right)?);
        let word = op.apply(left.word, right.word).ok_or_else(|| self.fault(expr, FaultKind::DivideByZero))?;
        Ok(Cell { word, ty: if op.is_comparison() { Type::BOOL } else { left.ty } })
    }

    /// E-Select.
    fn e_select(&mut self, condition: Expr, yes: Expr, no: Expr) -> Run<Cell> {
        let (condition, yes, no) = (self.cell(condition)?, self.cell(yes)?, self.cell(no)?);
        Ok(if condition.word != 0 { yes } else { no })
    }

    /// E-Single.
    fn e_single(&mut self, element: Expr) -> Run {
        self.cell(element).map(|cell| self.stack.push(cell))
    }

    /// E-ConcatSeq. `Parallel` may run either side first, and runs the left.
    fn e_concat(&mut self, left: Expr, right: Expr) -> Run {
        self.eval(left)?;
        self.eval(right)
    }

    /// E-Get.
    fn e_get(&mut self, tuple: Expr, index: usize) -> Run<Cell> {
        if let Node::Arg(_) = self.program.node(tuple) {
            return Ok(self.arguments[self.argument + index]);
        }
        let start = self.stack.len();
        self.eval(tuple)?;
        let element = self.stack[start + index];
        self.stack.truncate(start);
        Ok(element)
    }
}

/// The rules for control and binding. Each records what happened, for the assumptions.
impl Machine<'_> {
    /// E-IfTrue and E-IfFalse.
    fn e_if(&mut self, condition: Expr, yes: Expr, no: Expr) -> Run {
        let holds = self.cell(condition)?.word != 0;
        self.within(Event::If { condition, holds, at: self.argument_range() }, if holds { yes } else { no })
    }

    /// E-Switch.
    fn e_switch(&mut self, expr: Expr, index: Expr, branches: &[Expr]) -> Run {
        let case = self.cell(index)?.word;
        let branch = branches.get(case as usize).ok_or_else(|| self.fault(expr, FaultKind::BadSwitch(case)))?;
        self.within(Event::Switch { index, case, is_default: false, at: self.argument_range() }, *branch)
    }

    /// E-Match and E-MatchDefault.
    fn e_match(&mut self, index: Expr, cases: &[(i64, Expr)], default: Expr) -> Run {
        let case = self.cell(index)?.word;
        let branch = cases.iter().find(|(listed, _)| *listed == case).map(|&(_, branch)| branch);
        let event = Event::Switch { index, case, is_default: branch.is_none(), at: self.argument_range() };
        self.within(event, branch.unwrap_or(default))
    }

    /// E-Let.
    fn e_let(&mut self, input: Expr, body: Expr) -> Run {
        let (at, start) = (self.argument_range(), self.stack.len());
        let extension = self.program.extension(input);
        self.eval(extension.unwrap_or(input))?;
        if extension.is_none() {
            self.argument = self.arguments.len();
        }
        self.arguments.extend(self.stack.drain(start..));
        self.within(Event::Let { input, at }, body)?;
        self.return_to(at);
        Ok(())
    }

    /// E-DoWhileTrue and E-DoWhileFalse. The first argument stays below those of the iterations.
    fn e_do_while(&mut self, input: Expr, body: Expr) -> Run {
        let (at, start) = (self.argument_range(), self.stack.len());
        self.eval(input)?;
        self.arguments.extend_from_slice(&self.stack[start..]);
        self.argument = self.arguments.len();
        self.arguments.extend(self.stack.drain(start..));
        self.events.push(Event::Loop { input, body, at });
        loop {
            self.burn_fuel(body)?;
            self.eval(body)?;
            if self.stack[start].word == 0 {
                break;
            }
            self.arguments[self.argument..].copy_from_slice(&self.stack[start + 1..]);
            self.stack.truncate(start);
            self.locksteps
                .last_mut()
                .filter(|it| it.event + 1 == self.events.len())
                .into_iter()
                .for_each(Lockstep::next_iteration);
        }
        self.stack.remove(start);
        self.events.pop();
        self.locksteps.pop_if(|lockstep| lockstep.event == self.events.len());
        self.return_to(at);
        Ok(())
    }

    /// E-Do.
    fn e_do(&mut self, steps: &[Step], result: Expr) -> Run {
        for Step { names, value } in steps {
            self.eval(*value)?;
            names.clone().rev().for_each(|name| self.names[self.frame.names + name as usize] = self.pop());
        }
        self.eval(result)
    }

    /// E-Call.
    fn e_call(&mut self, expr: Expr, function: FuncId, argument: Expr) -> Run {
        let start = self.stack.len();
        self.eval(argument)?;
        let callee = &self.program.functions[function];
        let body = callee.body.ok_or_else(|| self.fault(expr, FaultKind::External(callee.name.clone())))?;
        self.enter(function, body, start, expr)
    }

    fn within(&mut self, event: Event, body: Expr) -> Run {
        self.events.push(event);
        self.eval(body)?;
        self.events.pop();
        Ok(())
    }
}
