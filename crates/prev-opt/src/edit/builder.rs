//! Appends arithmetic to a list of instructions.

use prev_ir::BinOp;
use prev_ir::flow::{Inst, Op, Value, Values};
use prev_source::Span;

pub(crate) struct Builder<'a> {
    pub(crate) values: &'a mut Values,
    pub(crate) out: &'a mut Vec<Inst>,
    pub(crate) span: Span,
}

impl Builder<'_> {
    pub(crate) fn binary(&mut self, op: BinOp, a: Value, b: Value) -> Value {
        self.values.binary(self.out, op, a, b, self.span)
    }

    /// `a op constant`.
    pub(crate) fn with(&mut self, op: BinOp, a: Value, constant: i64) -> Value {
        self.values.with_constant(self.out, op, a, constant, self.span)
    }

    pub(crate) fn select(&mut self, condition: Value, yes: Value, no: Value) -> Value {
        self.emit(Op::Select, &[condition, yes, no])
    }

    pub(crate) fn emit(&mut self, op: Op, args: &[Value]) -> Value {
        self.values.emit(self.out, op, args, self.span)
    }

    /// `a` if `a op b`, else `b`: the lesser for `Lt`, the greater for `Gt`.
    pub(crate) fn extremum(&mut self, op: BinOp, a: Value, b: Value) -> Value {
        let holds = self.binary(op, a, b);
        self.select(holds, a, b)
    }

    pub(crate) fn absolute(&mut self, value: Value) -> Value {
        let negated = self.binary(BinOp::Sub, Values::ZERO, value);
        self.extremum(BinOp::Gt, value, negated)
    }

    /// Whether `low <= value <= high`.
    pub(crate) fn is_within(&mut self, value: Value, low: i64, high: i64) -> Value {
        let above = self.with(BinOp::Sub, value, low);
        self.with(BinOp::ULe, above, high - low)
    }

    /// Whether all of these hold. Each must be 0 or 1.
    pub(crate) fn all(&mut self, truths: &[Value]) -> Value {
        let all = truths.iter().copied().reduce(|a, b| self.binary(BinOp::And, a, b));
        all.unwrap_or_else(|| self.values.constant(1))
    }
}
