//! Recognises sums that fit the target's addressing modes.

use prev_ir::BinOp;

use super::definitions::{Definition, Definitions};
use crate::shared::machine::is_place;
use crate::shared::mir::{Address, Anchor, Function, Inst, Op, Operand, Reg};
use crate::shared::unit::Unit;
use crate::stages::graph::LoopId;

/// How many operations deep an address is searched: for an access, and for its own sake.
const DEPTH: u32 = 5;
const SUM_DEPTH: u32 = 3;
/// The offsets that can be added to a symbol or a part of the frame without leaving the range of 32 bits.
const ANCHORED_OFFSETS: std::ops::Range<i32> = -(1 << 20)..1 << 24;

pub(super) struct Matcher<'a> {
    unit: &'a Unit<'a>,
    definitions: &'a Definitions,
    uses: &'a [u32],
    /// Whether each register is needed for anything but addresses, and so is computed anyway.
    needed: Vec<bool>,
}

/// Where a sum is wanted, and what for.
#[derive(Clone, Copy)]
struct Site {
    inside: Option<LoopId>,
    is_access: bool,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(unit: &'a Unit, func: &Function, definitions: &'a Definitions, uses: &'a [u32]) -> Matcher<'a> {
        let mut needed = vec![false; func.reg_count];
        for inst in func.blocks.iter().rev().flat_map(|block| block.insts.iter().rev()) {
            let is_term = matches!(inst.op, Op::Binary(BinOp::Add | BinOp::Shl)) && !needed[inst.results[0].index()];
            for (_, arg) in inst.args.iter().enumerate().filter(|&(at, _)| !is_term && !is_place(inst.op, at)) {
                arg.regs().for_each(|reg| needed[reg.index()] = true);
            }
        }
        Matcher { unit, definitions, uses, needed }
    }

    /// The best address for an access. There is none for a constant that must be put in a register first.
    pub(super) fn place(&self, pointer: Operand, inside: Option<LoopId>) -> Option<Address> {
        let site = Site { inside, is_access: true };
        self.add(Address::default(), pointer, 0, DEPTH, site)
    }

    /// The address that an addition computes, if one instruction for that saves another.
    pub(super) fn sum(&self, inst: &Inst, inside: Option<LoopId>) -> Option<Address> {
        let (Op::Binary(BinOp::Add), &[left, right]) = (inst.op, &inst.args[..]) else { return None };
        let site = Site { inside, is_access: false };
        let terms = |depth| self.add(self.add(Address::default(), left, 0, depth, site)?, right, 0, depth, site);
        if !self.unit.spec.rich_addresses {
            let is_shifted_sum =
                |sum: &Address| sum.shift > 0 && sum.offset == 0 && !matches!(sum.anchor, Anchor::Frame(_));
            return terms(0)
                .filter(|&sum| Operand::Addr(sum).is_constant())
                .or_else(|| terms(1).filter(is_shifted_sum));
        }
        let sum = (0..SUM_DEPTH).rev().find_map(terms)?;
        let is_plain = sum.anchor == Anchor::None && Some(sum) == terms(0);
        (!is_plain).then_some(sum)
    }

    /// Adds `term << shift` to an address, looking through at most `depth` operations.
    fn add(&self, address: Address, term: Operand, shift: u8, depth: u32, site: Site) -> Option<Address> {
        let sum = match term {
            Operand::Imm(constant) => with_offset(address, constant.checked_mul(1 << shift)?),
            Operand::Addr(fixed) if shift == 0 && address.anchor == Anchor::None => {
                let anchored = with_offset(Address { anchor: fixed.anchor, ..address }, fixed.offset.into())?;
                fixed.base.map_or(Some(anchored), |base| with_reg(anchored, base, 0))
            }
            Operand::Reg(reg) => {
                let expanded = (depth > 0).then(|| self.expand(address, reg, shift, depth - 1, site)).flatten();
                expanded.or_else(|| with_reg(address, reg, shift))
            }
            _ => None,
        };
        sum.filter(|sum| self.fits(sum))
    }

    /// Adds the terms of a register's definition in its place.
    fn expand(&self, address: Address, reg: Reg, shift: u8, depth: u32, site: Site) -> Option<Address> {
        let &Definition { op, left, right, inside } = self.definitions.of(reg)?;
        let goes_away = if site.is_access { !self.needed[reg.index()] } else { self.uses[reg.index()] == 1 };
        let is_here = inside == site.inside;
        match (op, right) {
            (BinOp::Add, Operand::Imm(_)) if goes_away => {
                self.add(self.add(address, right, shift, 0, site)?, left, shift, depth, site)
            }
            (BinOp::Add, _) if goes_away && is_here && shift == 0 => {
                let both = |first, second| self.add(self.add(address, left, 0, first, site)?, right, 0, second, site);
                both(depth, depth).or_else(|| both(0, depth))
            }
            (BinOp::Shl, Operand::Imm(count @ 1..=3)) if is_here && shift + count as u8 <= 3 => {
                self.add(address, left, shift + count as u8, depth, site)
            }
            (BinOp::Mul, Operand::Imm(factor @ (3 | 5 | 9))) if goes_away && is_here && shift == 0 => {
                self.add(self.add(address, left, 0, 0, site)?, left, (factor - 1).ilog2() as u8, 0, site)
            }
            _ => None,
        }
    }

    /// Whether the target has this address, at least once its symbol is in a register, or once its index is added to
    /// a register that never changes, or shifted and added in one instruction.
    fn fits(&self, address: &Address) -> bool {
        let spec = self.unit.spec;
        let is_symbol = matches!(address.anchor, Anchor::Symbol(_));
        let regs = address.regs().count();
        let has_room = if spec.rich_addresses {
            !(is_symbol && self.unit.options.position_independent && regs == 2)
        } else {
            let is_pinned = address.base.is_some_and(|base| !base.is_virtual());
            (address.shift == 0 || self.unit.machine.has_shifted_add())
                && regs + usize::from(is_symbol) <= 1 + usize::from(is_pinned || address.shift > 0)
        };
        has_room
            && spec.offsets.contains(&address.offset)
            && (address.anchor == Anchor::None || ANCHORED_OFFSETS.contains(&address.offset))
    }
}

fn with_offset(address: Address, offset: i64) -> Option<Address> {
    Some(Address { offset: address.offset.checked_add(offset.try_into().ok()?)?, ..address })
}

fn with_reg(address: Address, reg: Reg, shift: u8) -> Option<Address> {
    match (address.base, address.index) {
        (None, _) if shift == 0 => Some(Address { base: Some(reg), ..address }),
        // The stack pointer cannot be an index.
        (Some(base), None) if !reg.is_virtual() => {
            base.is_virtual().then_some(Address { base: Some(reg), index: Some(base), ..address })
        }
        (_, None) => Some(Address { index: Some(reg), shift, ..address }),
        _ => None,
    }
}
