//! The low bits of values, as far as operators alone tell them. They say which cells of an object a pointer can reach.

use cranelift_entity::SecondaryMap;
use prev_ir::BinOp;
use prev_ir::flow::{Inst, Op, Value, Values};

use super::measure::table_for;

/// A word whose lowest `bits` bits are those of `rest`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Alignment {
    pub(crate) bits: u8,
    pub(crate) rest: u16,
}

impl Alignment {
    /// Enough for 64 cells.
    const MOST_BITS: u32 = 9;

    pub(crate) fn exactly(constant: i64) -> Alignment {
        Alignment::new(Alignment::MOST_BITS, constant as u16)
    }

    fn new(bits: u32, rest: u16) -> Alignment {
        let bits = bits.min(Alignment::MOST_BITS);
        Alignment { bits: bits as u8, rest: rest & ((1 << bits) - 1) }
    }

    pub(crate) fn negated(self) -> Alignment {
        Alignment::new(self.bits.into(), self.rest.wrapping_neg())
    }

    fn plus(self, other: Alignment) -> Alignment {
        Alignment::new(self.bits.min(other.bits).into(), self.rest + other.rest)
    }

    fn times(self, other: Alignment) -> Alignment {
        let zeros = |it: Alignment| it.rest.trailing_zeros().min(it.bits.into());
        let bits = (u32::from(self.bits) + zeros(other)).min(u32::from(other.bits) + zeros(self));
        Alignment::new(bits, self.rest.wrapping_mul(other.rest))
    }
}

pub(crate) struct Alignments<'a> {
    values: &'a Values,
    table: SecondaryMap<Value, Alignment>,
}

impl Alignments<'_> {
    pub(crate) fn new(values: &Values) -> Alignments<'_> {
        Alignments { values, table: table_for(values) }
    }

    pub(crate) fn of(&self, value: Value) -> Alignment {
        self.values.as_constant(value).map_or_else(|| self.table[value], Alignment::exactly)
    }

    pub(crate) fn record(&mut self, inst: &Inst) {
        let (Op::Binary(op), &[a, b]) = (inst.op, &inst.args[..]) else { return };
        self.table[inst.results[0]] = match (op, self.values.as_constant(b)) {
            (BinOp::Add, _) => self.of(a).plus(self.of(b)),
            (BinOp::Sub, _) => self.of(a).plus(self.of(b).negated()),
            (BinOp::Mul, _) => self.of(a).times(self.of(b)),
            (BinOp::Shl, Some(count)) => self.of(a).times(Alignment::exactly(1 << (count & 63))),
            _ => Alignment::default(),
        };
    }
}
