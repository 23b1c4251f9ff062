//! The values of one function.

use cranelift_entity::PrimaryMap;
use prev_source::{Span, typed_id};
use rustc_hash::FxHashMap;

use super::{Inst, Op};
use crate::{BinOp, GlobalId, SlotId};

typed_id! {
    /// A 64-bit word with a name.
    pub struct Value = "v"
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ValueKind {
    /// A parameter of a region or a result of an instruction.
    Computed,
    Constant(i64),
    /// The address of a global.
    Global(GlobalId),
    /// The address of a slot.
    Slot(SlotId),
}

/// The table of a function's values. Equal constants and addresses are the same value.
#[derive(Clone, Debug)]
pub struct Values {
    kinds: PrimaryMap<Value, ValueKind>,
    interned: FxHashMap<ValueKind, Value>,
    claims: FxHashMap<Value, (i64, i64)>,
}

impl Default for Values {
    fn default() -> Values {
        let mut values =
            Values { kinds: PrimaryMap::new(), interned: FxHashMap::default(), claims: FxHashMap::default() };
        values.constant(0);
        values
    }
}

impl Values {
    /// The constant 0, which every function has.
    pub const ZERO: Value = Value(0);

    /// A new value, for the caller to define.
    pub fn fresh(&mut self) -> Value {
        self.kinds.push(ValueKind::Computed)
    }

    pub fn constant(&mut self, constant: i64) -> Value {
        self.of_kind(ValueKind::Constant(constant))
    }

    /// The value of a constant or an address, or a fresh one for [`ValueKind::Computed`].
    pub fn of_kind(&mut self, kind: ValueKind) -> Value {
        match kind {
            ValueKind::Computed => self.fresh(),
            _ => *self.interned.entry(kind).or_insert_with(|| self.kinds.push(kind)),
        }
    }

    #[inline]
    pub fn kind(&self, value: Value) -> ValueKind {
        self.kinds[value]
    }

    #[inline]
    pub fn as_constant(&self, value: Value) -> Option<i64> {
        match self.kinds[value] {
            ValueKind::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    #[inline]
    pub fn is_computed(&self, value: Value) -> bool {
        self.kinds[value] == ValueKind::Computed
    }

    /// The least and the greatest word that a value is claimed to be wherever it is defined: `InRange`.
    #[inline]
    pub fn claim(&self, value: Value) -> Option<(i64, i64)> {
        self.claims.get(&value).copied()
    }

    pub fn set_claim(&mut self, value: Value, claim: Option<(i64, i64)>) {
        match claim.filter(|&claim| claim != (i64::MIN, i64::MAX)) {
            Some(claim) => self.claims.insert(value, claim),
            None => self.claims.remove(&value),
        };
    }

    /// How many values were ever made: the size of a table indexed by them.
    pub fn count(&self) -> usize {
        self.kinds.len()
    }

    /// Appends an instruction with one result to `insts`, and gives that result.
    #[inline]
    pub fn emit(&mut self, insts: &mut Vec<Inst>, op: Op, args: &[Value], span: Span) -> Value {
        let result = self.fresh();
        insts.push(Inst::new(op, args, &[result], span));
        result
    }

    /// Appends `left op right` to `insts`.
    pub fn binary(&mut self, insts: &mut Vec<Inst>, op: BinOp, left: Value, right: Value, span: Span) -> Value {
        self.emit(insts, Op::Binary(op), &[left, right], span)
    }

    /// Appends `left op constant` to `insts`.
    pub fn with_constant(&mut self, insts: &mut Vec<Inst>, op: BinOp, left: Value, constant: i64, span: Span) -> Value {
        let right = self.constant(constant);
        self.binary(insts, op, left, right, span)
    }
}
