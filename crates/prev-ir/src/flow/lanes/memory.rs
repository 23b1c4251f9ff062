//! Loads and stores in lanes.

use super::planner::{Form, Mask, Planner};
use super::{Apart, Family, LaneOp, Operation, Scattered, Sign, Stream, Vector};
use crate::BinOp;
use crate::flow::{Inst, Op, Value, Width};

/// A parameter of the function, plus a value times a constant, plus a constant.
struct Address {
    base: usize,
    index: Value,
    scale: i64,
    offset: i32,
}

impl Planner<'_> {
    fn address(&self, access: &Inst) -> Option<Address> {
        let [sum, offset] = self.operands(*access.args.first()?, BinOp::Add)?;
        let [base, product] = self.operands(sum, BinOp::Add)?;
        let [index, scale] = self.operands(product, BinOp::Mul)?;
        let offset = i32::try_from(self.constant(offset)?).ok().filter(|offset| offset.unsigned_abs() < 1 << 30)?;
        Some(Address { base: self.parameter(base)?, index, scale: self.constant(scale)?, offset })
    }

    /// Whether every access goes down through memory, so that the lanes are best in the opposite order of the rounds.
    pub(super) fn only_descends(&self) -> bool {
        let mut accesses =
            self.body.insts.iter().flat_map(|inst| inst.inner().chain([inst])).filter(|it| it.op.is_access());
        accesses.all(|inst| self.address(inst).is_some_and(|it| it.index == self.body.params[0] && it.scale < 0))
    }

    pub(super) fn access(&mut self, inst: &Inst, result: Option<&Value>, condition: Option<Mask>) -> Option<()> {
        let (Op::Load(width) | Op::Store(width)) = inst.op else { return None };
        // Without slack, only whole lanes can be left out on every processor.
        (width.bytes() <= self.plan.lane && (self.kernel.has_slack || width == Width::Cell)).then_some(())?;
        self.span = inst.span;
        let (address, mask) = (self.address(inst)?, self.when_active(condition));
        let stored = match inst.args.get(1) {
            Some(&value) => Some(self.lanes(value)?),
            None => None,
        };
        let loaded = match address.scale.unsigned_abs() {
            _ if address.index != self.body.params[0] => self.scattered(&address, width, mask, stored)?,
            1 | 2 | 4 | 8 if is_in_one_record(&address, width, self.family) => {
                self.stream(&address, width, mask, condition.is_none(), stored)?
            }
            _ => self.apart(&address, width, mask, stored)?,
        };
        self.forms.extend(result.map(|&result| (result, Form::Lanes(loaded))));
        Some(())
    }

    /// An element may be a part of a small record, which is then loaded and stored whole.
    fn stream(
        &mut self,
        address: &Address,
        width: Width,
        mask: Option<Mask>,
        is_sure: bool,
        stored: Option<Vector>,
    ) -> Option<Vector> {
        let (size, descends) = (address.scale.checked_abs()?, address.scale < 0);
        let is_part = size != width.bytes();
        let whole = Width::ALL.into_iter().find(|whole| whole.bytes() == size).filter(|_| size <= self.plan.lane)?;
        let within = if is_part { i64::from(address.offset).rem_euclid(size) } else { 0 };
        let is_turned = descends != self.plan.is_reversed;
        let turned = |this: &mut Self, vector| if is_turned { this.step(Operation::Reverse(vector)) } else { vector };
        let mask = mask.map(|mask| if is_turned { self.turned(mask) } else { self.plain(mask) });
        let (base, offset) = (address.base, address.offset - within as i32);
        let stream = Stream { base, offset, width: if is_part { whole } else { width }, descends, mask, is_sure };
        let Some(value) = stored else {
            let loaded = self.effect(Operation::Load(stream));
            let loaded = if is_part { self.part_of(loaded, within, width)? } else { loaded };
            return Some(turned(self, loaded));
        };
        let mut value = turned(self, value);
        if is_part {
            let (old, bits) = (self.effect(Operation::Load(stream)), ((1 << (8 * width.bytes())) - 1) << (8 * within));
            let placed = self.shift(BinOp::Shl, value, 8 * within as u32)?;
            let (new, rest) = (self.with(LaneOp::And, placed, bits), self.with(LaneOp::And, old, !bits));
            value = self.binary(LaneOp::Or, new, rest);
        }
        Some(self.effect(Operation::Store(stream, value)))
    }

    fn apart(&mut self, address: &Address, width: Width, mask: Option<Mask>, stored: Option<Vector>) -> Option<Vector> {
        let is_apart = |pitch: &i32| (width.bytes()..=1 << 24).contains(&pitch.unsigned_abs().into());
        let pitch = i32::try_from(address.scale)
            .ok()
            .filter(is_apart)
            .filter(|_| self.plan.lane >= 4 || self.family == Family::Scalable)?;
        let place =
            Apart { base: address.base, offset: address.offset, width, pitch, mask: mask.map(|mask| self.plain(mask)) };
        match stored {
            Some(value) => Some(self.effect(Operation::StoreApart(place, value))),
            None => {
                let loaded = self.effect(Operation::LoadApart(place));
                self.extended(loaded, width)
            }
        }
    }

    fn turned(&mut self, mask: Mask) -> Vector {
        let (ones, zero) = (self.splat(-1), self.splat(0));
        let lanes = self.choose(mask, ones, zero);
        let lanes = self.step(Operation::Reverse(lanes));
        self.step(Operation::Equal(lanes, ones))
    }

    fn extended(&mut self, loaded: Vector, width: Width) -> Option<Vector> {
        if self.family == Family::Fixed { self.part_of(loaded, 0, width) } else { Some(loaded) }
    }

    /// The element that starts so many bytes into each lane.
    fn part_of(&mut self, lanes: Vector, within: i64, width: Width) -> Option<Vector> {
        let spare = self.bits() - 8 * width.bytes() as u32;
        if !width.is_signed() && spare > 0 {
            let low = self.shift(BinOp::Shr, lanes, 8 * within as u32)?;
            return Some(self.with(LaneOp::And, low, width.range().1));
        }
        let high = self.shift(BinOp::Shl, lanes, spare - 8 * within as u32)?;
        self.shift(BinOp::Sar, high, spare)
    }

    fn scattered(
        &mut self,
        address: &Address,
        width: Width,
        mask: Option<Mask>,
        stored: Option<Vector>,
    ) -> Option<Vector> {
        let least_lane = if stored.is_some() { 8 } else { 4 };
        let range @ (low, high) = self.range(address.index);
        // The scalable family takes distances in bytes, without a sign.
        let is_exact = match self.family {
            Family::Scalable if self.plan.lane < 8 => {
                self.fits((low, high.saturating_mul(address.scale)), Sign::Unsigned)
            }
            _ => self.fits(range, Sign::Signed),
        };
        (self.plan.lane >= least_lane && is_exact && matches!(address.scale, 1 | 2 | 4 | 8)).then_some(())?;
        let (index, mask) = (self.lanes(address.index)?, mask.map(|mask| self.plain(mask)));
        let place =
            Scattered { base: address.base, offset: address.offset, width, index, scale: address.scale as u8, mask };
        match stored {
            Some(value) => Some(self.effect(Operation::Scatter(place, value))),
            None => {
                let loaded = self.effect(Operation::Gather(place));
                self.extended(loaded, width)
            }
        }
    }
}

/// Whether the element fills the bytes that each round moves on, or lies within them.
fn is_in_one_record(address: &Address, width: Width, family: Family) -> bool {
    let size = address.scale.abs();
    size == width.bytes()
        || family == Family::Fixed && i64::from(address.offset).rem_euclid(size) + width.bytes() <= size
}
