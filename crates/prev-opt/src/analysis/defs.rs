//! The operator that defines each value.

use cranelift_entity::SecondaryMap;
use prev_ir::BinOp;
use prev_ir::flow::{Function, Inst, Op, Value, Values};

use super::measure::table_for;

/// An operator with its operands.
pub(crate) type Binary = (BinOp, Value, Value);

#[derive(Default)]
pub(crate) struct Defs(SecondaryMap<Value, Option<Binary>>);

impl Defs {
    pub(crate) fn of(function: &Function) -> Defs {
        let mut defs = Defs::for_values(&function.values);
        function.body.walk(&mut |inst| defs.record(inst));
        defs
    }

    /// An empty table with room for these values.
    pub(crate) fn for_values(values: &Values) -> Defs {
        Defs(table_for(values))
    }

    pub(crate) fn record(&mut self, inst: &Inst) {
        if let Op::Binary(op) = inst.op {
            self.0[inst.results[0]] = Some((op, inst.args[0], inst.args[1]));
        }
    }

    pub(crate) fn get(&self, value: Value) -> Option<Binary> {
        self.0[value]
    }

    /// The operator, left operand and constant right operand that define `value`.
    pub(crate) fn with_constant(&self, value: Value, values: &Values) -> Option<(BinOp, Value, i64)> {
        let (op, left, right) = self.get(value)?;
        Some((op, left, values.as_constant(right)?))
    }

    pub(crate) fn comparison(&self, value: Value) -> Option<Binary> {
        self.get(value).filter(|(op, ..)| op.is_comparison())
    }

    /// `value` as another value plus a constant.
    pub(crate) fn offset(&self, value: Value, values: &Values) -> (Value, i64) {
        match self.with_constant(value, values) {
            Some((BinOp::Add, base, offset)) => (base, offset),
            _ => (value, 0),
        }
    }

    /// `value` as another value times a constant.
    pub(crate) fn scaled(&self, value: Value, values: &Values) -> (Value, i64) {
        match self.with_constant(value, values) {
            Some((BinOp::Mul, base, factor)) => (base, factor),
            Some((BinOp::Shl, base, count)) => (base, 1 << (count & 63)),
            _ => (value, 1),
        }
    }
}
