//! The operator that defines each value, and values seen through it as sums.

use cranelift_entity::SecondaryMap;
use prev_ir::BinOp;
use prev_ir::flow::{Function, Inst, Op, Value, Values};
use smallvec::SmallVec;

use crate::edit::table_for;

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

/// A constant plus multiples of values. It is exact, since sums and products wrap alike in any order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    /// Sorted by value, and no factor is zero.
    pub(crate) terms: SmallVec<[(Value, i64); 4]>,
    pub(crate) constant: i64,
}

impl Linear {
    /// How many operators are looked through, so that a long sum costs no more than a short one.
    const OPERATORS: u32 = 12;

    pub(crate) fn of(value: Value, defs: &Defs, values: &Values) -> Linear {
        let mut sum = Linear::default();
        sum.add(value, 1, defs, values);
        sum
    }

    /// Adds `factor` times `value`.
    pub(crate) fn add(&mut self, value: Value, factor: i64, defs: &Defs, values: &Values) {
        let mut budget = Linear::OPERATORS;
        let mut pending: SmallVec<[(Value, i64); 8]> = smallvec::smallvec![(value, factor)];
        while let Some((value, factor)) = pending.pop() {
            if let Some(constant) = values.as_constant(value) {
                self.constant = self.constant.wrapping_add(constant.wrapping_mul(factor));
                continue;
            }
            match (defs.get(value), defs.scaled(value, values)) {
                _ if budget == 0 => self.add_term(value, factor),
                (Some((BinOp::Add, left, right)), _) => pending.extend([(left, factor), (right, factor)]),
                (Some((BinOp::Sub, left, right)), _) => {
                    pending.extend([(left, factor), (right, factor.wrapping_neg())])
                }
                (_, (base, scale)) if base != value => pending.push((base, factor.wrapping_mul(scale))),
                _ => {
                    self.add_term(value, factor);
                    continue;
                }
            }
            budget = budget.saturating_sub(1);
        }
    }

    fn add_term(&mut self, value: Value, factor: i64) {
        match self.terms.binary_search_by_key(&value, |term| term.0) {
            Ok(at) => self.terms[at].1 = self.terms[at].1.wrapping_add(factor),
            Err(at) => self.terms.insert(at, (value, factor)),
        }
        self.terms.retain(|term| term.1 != 0);
    }
}
