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
        self.values.emit(self.out, Op::Select, &[condition, yes, no], self.span)
    }
}
