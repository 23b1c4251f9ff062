//! Operands, and the addresses that they can hold.

use prev_ir::{GlobalId, SlotId};

use super::Reg;

/// An address that only the linker knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Global(GlobalId),
    /// The middle of the globals that are reached from a register.
    NearGlobals,
    /// The data that the fast paths of runtime functions work on.
    RuntimeState,
    /// The byte that says which vectors the processor has; zero for none.
    Vectors,
    /// One of the function's jump tables.
    Table(u32),
}

/// A part of the frame. It stands for its distance from the stack pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum FramePart {
    Slot(SlotId),
    Spills,
    /// The function's own arguments and results, as far as registers do not hold them.
    Incoming,
    /// Those of the functions that it calls.
    Outgoing,
}

/// The term of an address that is not known until later.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Anchor {
    #[default]
    None,
    Symbol(Symbol),
    Frame(FramePart),
}

/// The sum `anchor + base + (index << shift) + offset`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Address {
    pub(crate) anchor: Anchor,
    pub(crate) base: Option<Reg>,
    pub(crate) index: Option<Reg>,
    pub(crate) shift: u8,
    pub(crate) offset: i32,
}

impl Address {
    pub(crate) fn at(base: Reg, offset: i32) -> Address {
        Address { base: Some(base), offset, ..Address::default() }
    }

    pub(crate) const fn of(symbol: Symbol) -> Address {
        Address { anchor: Anchor::Symbol(symbol), base: None, index: None, shift: 0, offset: 0 }
    }

    pub(crate) fn regs(&self) -> impl Iterator<Item = Reg> + use<> {
        self.base.into_iter().chain(self.index)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    Reg(Reg),
    Imm(i64),
    /// The address itself.
    Addr(Address),
    /// What memory holds at the address.
    Mem(Address),
}

impl Operand {
    pub(crate) const ZERO: Operand = Operand::Imm(0);

    pub(crate) fn as_reg(&self) -> Option<Reg> {
        match *self {
            Operand::Reg(reg) => Some(reg),
            _ => None,
        }
    }

    /// The register of an operand that selection has put in one.
    pub(crate) fn reg(&self) -> Reg {
        self.as_reg().expect("the target accepts only a register here")
    }

    /// The registers that it reads.
    pub(crate) fn regs(&self) -> impl Iterator<Item = Reg> + use<> {
        let (first, second) = match *self {
            Operand::Reg(reg) => (Some(reg), None),
            Operand::Imm(_) => (None, None),
            Operand::Addr(address) | Operand::Mem(address) => (address.base, address.index),
        };
        first.into_iter().chain(second)
    }

    pub(crate) fn reads(&self, reg: Reg) -> bool {
        self.regs().any(|read| read == reg)
    }

    pub(crate) fn regs_mut(&mut self) -> impl Iterator<Item = &mut Reg> {
        let (first, second) = match self {
            Operand::Reg(reg) => (Some(reg), None),
            Operand::Imm(_) => (None, None),
            Operand::Addr(address) | Operand::Mem(address) => (address.base.as_mut(), address.index.as_mut()),
        };
        first.into_iter().chain(second)
    }

    /// Whether it has the same value throughout the function.
    pub(crate) fn is_constant(&self) -> bool {
        matches!(self, Operand::Imm(_) | Operand::Addr(_)) && !self.regs().any(Reg::is_virtual)
    }
}

impl From<Reg> for Operand {
    fn from(reg: Reg) -> Operand {
        Operand::Reg(reg)
    }
}
