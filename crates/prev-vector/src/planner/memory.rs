//! Loads and stores in lanes.

use prev_ir::BinOp::{self, Sar, Shl};
use prev_ir::flow::Width;

use super::arithmetic::{Form, Mask};
use super::{Planner, Result, Section};
use crate::kernel::{Access, Kernel, Node, Position, Scalar};
use crate::plan::{LaneOp, Layout, Obstacle, Operation, Place, Pointer, Sign, Vector};

/// With these, the displacement of any lane fits 32 bits.
const MOST_OFFSET: u32 = 1 << 30;
const MOST_STRIDE: u64 = 1 << 24;

/// Whether every access goes down through memory, so that the lanes are best in the opposite order of the iterations.
pub(super) fn only_descends(kernel: &Kernel) -> bool {
    let mut in_loop = kernel.accesses().filter(|access| access.position != Position::Ahead).peekable();
    in_loop.peek().is_some() && in_loop.all(|access| matches!(access.position, Position::Stride(..0)))
}

impl Planner<'_> {
    pub(super) fn accesses(&mut self) -> Result<()> {
        for (node, definition) in &self.kernel.nodes {
            self.span = definition.span;
            let loaded = match definition.operation {
                Scalar::Load(ref access) => self.access(access, None)?,
                Scalar::Store(ref access, value) => self.access(access, Some(value))?,
                _ => continue,
            };
            self.forms.insert(node, Form::Lanes(loaded));
        }
        self.span = self.kernel.span;
        Ok(())
    }

    fn access(&mut self, access: &Access, stored: Option<Node>) -> Result<Vector> {
        let &Access { base, offset, width, .. } = access;
        let (stride, layout, index) = match access.position {
            Position::Ahead => return Ok(self.step(Operation::LoadAhead { base, offset, width }, &[])),
            Position::Stride(stride) => (stride, Layout::Strided, None),
            Position::Indexed { index, scale } => (0, Layout::Indexed(scale), Some(self.index(index, scale)?)),
        };
        if offset.unsigned_abs() > MOST_OFFSET || stride.unsigned_abs() > MOST_STRIDE {
            return Err(Obstacle::Access);
        }
        self.note_alignment(access)?;
        let mask = self.active_where(access.mask)?;
        let stored = stored.map(|value| self.lanes(value)).transpose()?;
        if stride.abs() == width.bytes() {
            let pointer = self.pointer(Pointer { base, stride, is_reversed: stride < 0 });
            let place = Place { pointer, offset, width, layout: Layout::Consecutive };
            return self.consecutive(place, mask, access.mask.is_some(), stored);
        }

        let pointer = self.pointer(Pointer { base, stride, is_reversed: self.plan.is_reversed });
        let place = Place { pointer, offset, width, layout };
        let reads_beyond = stored.is_none() && !self.unit.extends_elements && width.bytes() < self.lane;
        let lacks_mask = mask.is_some() && layout == Layout::Strided && !self.unit.masks_strided;
        if lacks_mask || reads_beyond && !self.kernel.may_read_slack {
            return Err(Obstacle::Access);
        }
        let mask = mask.map(|mask| self.plain(mask));
        let operands: Vec<Vector> = index.into_iter().chain(stored).collect();
        let operation = if stored.is_some() { Operation::Store(place) } else { Operation::Load(place) };
        let result = self.push(Section::Current, operation, &operands, mask);
        Ok(if reads_beyond { self.extended(result, width) } else { result })
    }

    fn index(&mut self, index: Node, scale: u8) -> Result<Vector> {
        let (low, high) = self.range(index);
        // In whole words a distance wraps just as the address does.
        let is_exact = if self.unit.has_unsigned_distances && self.lane < 8 {
            self.fits((low, high.saturating_mul(scale.into())), Sign::Unsigned)
        } else {
            self.fits((low, high), Sign::Signed)
        };
        if is_exact { self.lanes(index) } else { Err(Obstacle::LaneTooNarrow) }
    }

    fn pointer(&mut self, pointer: Pointer) -> usize {
        let pointers = &mut self.plan.pointers;
        pointers.iter().position(|known| *known == pointer).unwrap_or_else(|| {
            pointers.push(pointer);
            pointers.len() - 1
        })
    }

    /// All elements are aligned if each term of their address is.
    fn note_alignment(&mut self, access: &Access) -> Result<()> {
        let bytes = access.width.bytes();
        let factor = match access.position {
            _ if !self.unit.needs_alignment || bytes == 1 => return Ok(()),
            Position::Stride(stride) => stride,
            Position::Indexed { scale, .. } => scale.into(),
            Position::Ahead => 0,
        };
        if factor % bytes != 0 || i64::from(access.offset) % bytes != 0 {
            return Err(Obstacle::Alignment);
        }
        for parameter in self.steps_of(access.base).chain([access.base]) {
            if !self.plan.alignments.contains(&(parameter, bytes)) {
                self.plan.alignments.push((parameter, bytes));
            }
        }
        Ok(())
    }

    /// A unit without masks for this takes the whole vector, and writes back what must not change. That stays within
    /// the slack if some lane takes part, as the first of the remainder does unless the access is conditional.
    fn consecutive(
        &mut self,
        place: Place,
        mask: Option<Mask>,
        is_conditional: bool,
        stored: Option<Vector>,
    ) -> Result<Vector> {
        let is_turned = self.plan.pointers[place.pointer].is_reversed != self.plan.is_reversed;
        let turn = |this: &mut Self, vector| if is_turned { this.step(Operation::Reverse, &[vector]) } else { vector };
        let stored = stored.map(|value| turn(self, value));
        let mut mask = mask.map(|mask| if is_turned { self.turned(mask) } else { mask });
        let emulated = mask.take_if(|_| !self.unit.masks_consecutive);
        if emulated.is_some() && !(self.kernel.may_read_slack && (self.kernel.may_write_back || stored.is_none())) {
            return Err(Obstacle::Access);
        }
        let mask = mask.map(|mask| self.plain(mask));
        let guard = emulated.filter(|_| is_conditional).map(|mask| self.plain(mask));
        if guard.is_some() {
            self.push(Section::Current, Operation::IfAny, &[], guard);
        }
        let result = match (stored, emulated) {
            (None, _) => self.push(Section::Current, Operation::Load(place), &[], mask),
            (Some(value), None) => self.push(Section::Current, Operation::Store(place), &[value], mask),
            // The blend may be skipped, but no later step can find it, since `old` is new.
            (Some(value), Some(emulated)) => {
                let old = self.push(Section::Current, Operation::Load(place), &[], None);
                let blend = self.choose(emulated, value, old);
                self.push(Section::Current, Operation::Store(place), &[blend], None)
            }
        };
        if guard.is_some() {
            self.push(Section::Current, Operation::EndIf, &[], None);
        }
        Ok(if stored.is_none() { turn(self, result) } else { result })
    }

    fn turned(&mut self, mask: Mask) -> Mask {
        let flags = self.ones_where(mask);
        let flags = self.step(Operation::Reverse, &[flags]);
        let ones = self.splat(-1);
        self.compare(BinOp::Eq, Sign::Signed, flags, ones)
    }

    /// The element in the low bytes of each lane.
    fn extended(&mut self, lanes: Vector, width: Width) -> Vector {
        if !width.is_signed() {
            return self.with(LaneOp::And, lanes, width.range().1);
        }
        let spare = self.bits() - 8 * width.bytes() as u32;
        let high = self.shift(Shl, lanes, spare);
        self.shift(Sar, high, spare)
    }
}
