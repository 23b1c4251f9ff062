//! Writes the machine's term: the focus inside its context, with the substitutions made.

use std::fmt::{self, Formatter, Result};

use prev_source::internal::deep;

use super::{Call, Focus, Frame, Machine, Rounds, Value};
use crate::tree::{Element, ExprId, ExprKind, Literal, Loop, Role, StmtId, StmtKind, VarId};

/// How tightly a place binds what stands in it, on the scale of the binary operators.
const WHOLE: u8 = 0;
/// Any other place of an expression: only `s @ e` needs brackets there.
const ENCLOSED: u8 = 1;
const UNARY: u8 = 8;

pub(super) fn write(machine: &Machine, out: &mut Formatter) -> Result {
    Writer { machine, out, unentered: Vec::new() }.context(&machine.context, WHOLE)
}

struct Writer<'a, 'b> {
    machine: &'a Machine<'a>,
    out: &'a mut Formatter<'b>,
    /// The counters of the loops that are being written out, which are still names.
    unentered: Vec<VarId>,
}

impl Writer<'_, '_> {
    fn context(&mut self, frames: &[Frame], place: u8) -> Result {
        let [frame, inner @ ..] = frames else { return self.focus(place) };
        let strength = match frame {
            Frame::Body(_) | Frame::Result(_) => WHOLE,
            Frame::Left(op, _) | Frame::Right(op, _) => op.precedence(),
            _ => UNARY,
        };
        self.bracketed(strength < place, |this| this.frame(frame, inner))
    }

    fn frame(&mut self, frame: &Frame, inner: &[Frame]) -> Result {
        let hole = |this: &mut Self| this.context(inner, ENCLOSED);
        match *frame {
            Frame::Array(at, stored) => {
                hole(self)?;
                self.index(|this| this.expr(at.index, ENCLOSED), stored)
            }
            Frame::Index(_, array, stored) => {
                write!(self.out, "{}", Value::Array(array))?;
                self.index(hole, stored)
            }
            Frame::Store(_, array, index) => {
                write!(self.out, "{}[{index}] := ", Value::Array(array))?;
                hole(self)
            }
            Frame::Unary(op) => {
                self.out.write_str(op.symbol())?;
                self.context(inner, UNARY)
            }
            Frame::Left(op, right) => {
                self.context(inner, op.precedence())?;
                write!(self.out, " {} ", op.symbol())?;
                self.expr(right, op.precedence() + 1)
            }
            Frame::Right(op, left) => {
                write!(self.out, "{left} {} ", op.symbol())?;
                self.context(inner, op.precedence() + 1)
            }
            Frame::Argument(call) => self.call(call, Some(inner)),
            Frame::Body(callee) => {
                hole(self)?;
                self.out.write_str(" @ ")?;
                self.expr(callee.function.result, ENCLOSED)
            }
            Frame::Result(_) => {
                self.out.write_str("skip @ ")?;
                hole(self)
            }
            Frame::Then(rest) => {
                self.first_statement(inner)?;
                self.sequence(rest)
            }
            Frame::Again(rounds) => {
                self.first_statement(inner)?;
                self.rounds(rounds)
            }
            Frame::Def(var) | Frame::Assign(var) => {
                self.target(matches!(frame, Frame::Def(_)), var)?;
                hole(self)
            }
        }
    }

    fn focus(&mut self, place: u8) -> Result {
        match self.machine.focus {
            Focus::Expr(expr) => self.expr(expr, place),
            Focus::Value(value) => write!(self.out, "{value}"),
            Focus::Call(call) => self.call(call, None),
            Focus::Stmt(stmt) => self.stmt(stmt),
            Focus::Sequence(stmts) => self.sequence(stmts),
            Focus::Rounds(rounds) => self.rounds(rounds),
            Focus::Skip => self.out.write_str("skip"),
        }
    }

    /// Writes the `□; ` of a sequence, in brackets if it is a sequence itself.
    fn first_statement(&mut self, inner: &[Frame]) -> Result {
        let is_sequence = match (inner.first(), self.machine.focus) {
            (Some(frame), _) => matches!(frame, Frame::Then(_) | Frame::Again(_)),
            (None, Focus::Stmt(stmt) | Focus::Sequence(&[stmt])) => self.is_sequence(stmt),
            (None, focus) => matches!(focus, Focus::Sequence(_)),
        };
        self.bracketed(is_sequence, |this| this.context(inner, ENCLOSED))?;
        self.out.write_str("; ")
    }

    fn call(&mut self, call: Call, hole: Option<&[Frame]>) -> Result {
        let function = call.callee.function;
        let finished = function.params.len() - call.pending.len() - usize::from(hole.is_some());
        let values: Vec<String> =
            self.machine.arguments[call.first..][..finished].iter().map(Value::to_string).collect();
        write!(self.out, "{}({}", function.name, values.join(", "))?;
        if let Some(hole) = hole {
            self.out.write_str(if finished > 0 { ", " } else { "" })?;
            self.context(hole, ENCLOSED)?;
        }
        self.last_arguments(call.pending, call.pending.len() < function.params.len())
    }

    fn last_arguments(&mut self, arguments: &[ExprId], follow_others: bool) -> Result {
        for (index, &argument) in arguments.iter().enumerate() {
            self.out.write_str(if follow_others || index > 0 { ", " } else { "" })?;
            self.expr(argument, ENCLOSED)?;
        }
        self.out.write_str(")")
    }

    fn stmt(&mut self, id: StmtId) -> Result {
        let kind = &self.machine.program.stmts[id].kind;
        match *kind {
            StmtKind::Skip => self.out.write_str("skip"),
            StmtKind::Sequence(ref stmts) => self.sequence(stmts),
            StmtKind::Def(var, value) | StmtKind::Assign(var, value) => {
                self.target(matches!(kind, StmtKind::Def(..)), var)?;
                self.expr(value, ENCLOSED)
            }
            StmtKind::Store(element, value) => self.element(element, Some(value)),
            StmtKind::For(ref of) => self.for_loop(of, |this| {
                this.expr(of.from, ENCLOSED)?;
                this.out.write_str(" to ")?;
                this.expr(of.to, ENCLOSED)
            }),
        }
    }

    fn sequence(&mut self, stmts: &[StmtId]) -> Result {
        for (index, &stmt) in stmts.iter().enumerate() {
            self.out.write_str(if index > 0 { "; " } else { "" })?;
            self.bracketed(index + 1 < stmts.len() && self.is_sequence(stmt), |this| this.stmt(stmt))?;
        }
        Ok(())
    }

    fn is_sequence(&self, stmt: StmtId) -> bool {
        matches!(self.machine.program.stmts[stmt].kind, StmtKind::Sequence(_))
    }

    fn rounds(&mut self, rounds: Rounds) -> Result {
        self.for_loop(rounds.of, |this| write!(this.out, "{} to {}", rounds.from, rounds.to))
    }

    fn for_loop(&mut self, of: &Loop, bounds: impl FnOnce(&mut Self) -> Result) -> Result {
        write!(self.out, "for {} from ", self.machine.program.vars[of.counter].name)?;
        bounds(self)?;
        self.out.write_str(": ")?;
        self.unentered.push(of.counter);
        self.bracketed(self.is_sequence(of.body), |this| this.stmt(of.body))?;
        self.unentered.pop();
        Ok(())
    }

    fn target(&mut self, is_def: bool, var: VarId) -> Result {
        write!(self.out, "{}{} := ", if is_def { "def " } else { "" }, self.machine.program.vars[var].name)
    }

    fn expr(&mut self, id: ExprId, place: u8) -> Result {
        let program = self.machine.program;
        match program.exprs[id].kind {
            ExprKind::Name(var) if program.vars[var].role == Role::Defined || self.unentered.contains(&var) => {
                self.out.write_str(&program.vars[var].name)
            }
            ExprKind::Name(_) | ExprKind::Number(_) => write!(self.out, "{}", self.machine.value(id)),
            ExprKind::Array(Literal::List(ref bytes)) => write!(self.out, "{bytes:?}"),
            ExprKind::Array(Literal::Repeat(byte, count)) => write!(self.out, "[{byte}; {count}]"),
            ExprKind::Get(element) => self.element(element, None),
            ExprKind::Unary(op, operand) => {
                self.out.write_str(op.symbol())?;
                deep(|| self.expr(operand, UNARY))
            }
            ExprKind::Binary(op, left, right) => self.bracketed(op.precedence() < place, |this| {
                this.expr(left, op.precedence())?;
                write!(this.out, " {} ", op.symbol())?;
                this.expr(right, op.precedence() + 1)
            }),
            ExprKind::Call(function, ref arguments) => {
                write!(self.out, "{}(", program.functions[function].name)?;
                deep(|| self.last_arguments(arguments, false))
            }
        }
    }

    fn element(&mut self, element: Element, stored: Option<ExprId>) -> Result {
        self.expr(element.array, ENCLOSED)?;
        self.index(|this| this.expr(element.index, ENCLOSED), stored)
    }

    fn index(&mut self, index: impl FnOnce(&mut Self) -> Result, stored: Option<ExprId>) -> Result {
        self.out.write_str("[")?;
        deep(|| index(self))?;
        self.out.write_str(if stored.is_some() { "] := " } else { "]" })?;
        stored.map_or(Ok(()), |stored| self.expr(stored, ENCLOSED))
    }

    fn bracketed(&mut self, needed: bool, inside: impl FnOnce(&mut Self) -> Result) -> Result {
        self.out.write_str(if needed { "(" } else { "" })?;
        deep(|| inside(self))?;
        self.out.write_str(if needed { ")" } else { "" })
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Value::Number(number) => write!(out, "{number}"),
            Value::Array(array) => write!(out, "${array}"),
        }
    }
}
