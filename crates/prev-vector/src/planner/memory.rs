//! Loads and stores in lanes.

use prev_ir::BinOp::{self, Sar, Shl, Shr};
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
        if let Some((offset, width)) = self.record_around(access, stride.abs(), stored.is_some()) {
            let pointer = self.pointer(Pointer { base, stride, is_reversed: stride < 0 });
            return self.consecutive(
                access,
                Place { pointer, offset, width, layout: Layout::Consecutive },
                mask,
                stored,
            );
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
        Ok(if reads_beyond { self.part_of(result, 0, width) } else { result })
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

    /// The offset and the width of consecutive records of `size` bytes, which are the elements or hold them.
    fn record_around(&self, access: &Access, size: i64, writes: bool) -> Option<(i32, Width)> {
        if size == access.width.bytes() {
            return Some((access.offset, access.width));
        }
        let width = Width::ALL.into_iter().find(|width| width.bytes() == size)?;
        let within = access.offset.rem_euclid(size as i32);
        let fits = size <= self.lane && i64::from(within) + access.width.bytes() <= size;
        (fits && self.may_touch_others(writes) && !self.unit.needs_alignment).then_some((access.offset - within, width))
    }

    /// Whether an access may read what lies beside its elements, and write that back.
    fn may_touch_others(&self, writes: bool) -> bool {
        self.kernel.may_read_slack && (self.kernel.may_write_back || !writes)
    }

    /// Accesses whole records, of which the access may mean only a part.
    fn consecutive(
        &mut self,
        access: &Access,
        place: Place,
        mask: Option<Mask>,
        stored: Option<Vector>,
    ) -> Result<Vector> {
        let is_part = place.width.bytes() != access.width.bytes();
        let within = 8 * (access.offset - place.offset) as u32;
        let is_turned = self.plan.pointers[place.pointer].is_reversed != self.plan.is_reversed;
        let turned =
            |this: &mut Self, vector| if is_turned { this.step(Operation::Reverse, &[vector]) } else { vector };
        let mut mask = mask.map(|mask| if is_turned { self.turned(mask) } else { mask });
        let stored = stored.map(|value| turned(self, value));

        // Without a mask in the instruction it takes the whole vector, and writes back what must not change. That stays
        // within the slack if some lane takes part, as the first of the remainder does unless there is a condition.
        let emulated = mask.take_if(|_| !self.unit.masks_consecutive);
        if emulated.is_some() && !self.may_touch_others(stored.is_some()) {
            return Err(Obstacle::Access);
        }
        let mask = mask.map(|mask| self.plain(mask));
        let guard = emulated.filter(|_| access.mask.is_some()).map(|mask| self.plain(mask));
        if guard.is_some() {
            self.push(Section::Current, Operation::IfAny, &[], guard);
        }
        let mut result = match stored {
            Some(value) if !is_part && emulated.is_none() => value,
            _ => self.push(Section::Current, Operation::Load(place), &[], mask),
        };
        let first = self.current.len();
        if let Some(value) = stored {
            let new = if is_part { self.with_part(result, within, access.width, value) } else { value };
            let merged = emulated.map_or(new, |mask| self.choose(mask, new, result));
            self.push(Section::Current, Operation::Store(place), &[merged], mask);
        }
        if guard.is_some() {
            // A step that may be skipped must not serve a later one.
            self.known.retain(|_, known| self.current[first..].iter().all(|step| step.result != *known));
            self.push(Section::Current, Operation::EndIf, &[], None);
        }
        if stored.is_none() {
            result = if is_part { self.part_of(result, within, access.width) } else { result };
            result = turned(self, result);
        }
        Ok(result)
    }

    fn turned(&mut self, mask: Mask) -> Mask {
        let flags = self.ones_where(mask);
        let flags = self.step(Operation::Reverse, &[flags]);
        let ones = self.splat(-1);
        self.compare(BinOp::Eq, Sign::Signed, flags, ones)
    }

    /// The element that starts so many bits into each lane.
    fn part_of(&mut self, lanes: Vector, within: u32, width: Width) -> Vector {
        if !width.is_signed() {
            let low = self.shift(Shr, lanes, within);
            return self.with(LaneOp::And, low, width.range().1);
        }
        let spare = self.bits() - 8 * width.bytes() as u32;
        let high = self.shift(Shl, lanes, spare - within);
        self.shift(Sar, high, spare)
    }

    /// The lanes, with `value` for that element.
    fn with_part(&mut self, lanes: Vector, within: u32, width: Width, value: Vector) -> Vector {
        let bits = ((1 << (8 * width.bytes())) - 1) << within;
        let placed = self.shift(Shl, value, within);
        let new = self.with(LaneOp::And, placed, bits);
        let rest = self.with(LaneOp::And, lanes, !bits);
        self.binary(LaneOp::Or, new, rest)
    }
}
