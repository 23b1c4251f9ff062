//! Places in memory, and whether two accesses can meet.

use prev_ir::flow::{Area, Inst, Objects, Op, Value, Values, Width};
use prev_ir::{CELL, Runtime};

use super::defs::Defs;
use super::effects::Memory;

/// The bytes that a load or a store touches.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub(crate) base: Value,
    pub(crate) offset: i64,
    pub(crate) width: Width,
    pub(crate) area: Area,
    /// The base is the address of a global or of a slot.
    is_named: bool,
}

impl Place {
    pub(crate) fn of(inst: &Inst, defs: &Defs, values: &Values) -> Option<Place> {
        let (Op::Load(width) | Op::Store(width)) = inst.op else { return None };
        Some(Place::at(inst.args[0], width, inst.area, defs, values))
    }

    pub(crate) fn at(address: Value, width: Width, area: Area, defs: &Defs, values: &Values) -> Place {
        let (base, offset) = defs.offset(address, values);
        let is_named = !values.is_computed(base) && values.as_constant(base).is_none();
        Place { base, offset, width, area, is_named }
    }

    pub(crate) fn is(&self, other: &Place) -> bool {
        (self.base, self.offset, self.width, self.area) == (other.base, other.offset, other.width, other.area)
    }

    /// For a place in a global or a slot. In a branch that never runs, an address can be simplified out of its area.
    pub(crate) fn is_in_its_area(&self, memory: &Memory) -> bool {
        memory.objects(self.area).cells() >> self.offset.div_euclid(CELL).rem_euclid(64) & 1 != 0
    }

    pub(crate) fn may_overlap(&self, other: &Place, memory: &Memory) -> bool {
        if self.base == other.base {
            let distance = other.offset.wrapping_sub(self.offset);
            -other.width.bytes() < distance && distance < self.width.bytes()
        } else {
            !(self.is_named && other.is_named) && self.may_be_in(memory.objects(other.area), memory)
        }
    }

    pub(crate) fn may_be_in(&self, objects: &Objects, memory: &Memory) -> bool {
        memory.objects(self.area).overlaps(objects)
    }
}

/// Some bytes in a row.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub(crate) start: Place,
    pub(crate) bytes: i64,
}

impl Extent {
    /// What a store, or a fill of a constant length, surely writes.
    pub(crate) fn written_by(inst: &Inst, Locator { defs, values, .. }: Locator) -> Option<Extent> {
        let (width, bytes) = match inst.op {
            Op::Store(width) => (width, width.bytes()),
            Op::Runtime(Runtime::Fill) => (Width::Cell, values.as_constant(inst.args[1])?.max(0).checked_mul(CELL)?),
            _ => return None,
        };
        Some(Extent { start: Place::at(inst.args[0], width, inst.area, defs, values), bytes })
    }

    pub(crate) fn covers(&self, other: &Extent) -> bool {
        let distance = other.start.offset.wrapping_sub(self.start.offset);
        self.start.base == other.start.base && distance >= 0 && distance <= self.bytes.saturating_sub(other.bytes)
    }

    /// The two as one, if `other` starts where this ends.
    pub(crate) fn followed_by(&self, other: &Extent) -> Option<Extent> {
        let adjoins = self.start.base == other.start.base
            && self.start.offset.checked_add(self.bytes) == Some(other.start.offset);
        Some(Extent { start: self.start, bytes: self.bytes.checked_add(other.bytes).filter(|_| adjoins)? })
    }
}

impl From<Place> for Extent {
    fn from(start: Place) -> Extent {
        Extent { start, bytes: start.width.bytes() }
    }
}

/// What it takes to tell where an instruction reaches.
#[derive(Clone, Copy)]
pub(crate) struct Locator<'a> {
    pub(crate) defs: &'a Defs,
    pub(crate) values: &'a Values,
    pub(crate) memory: &'a Memory,
}

impl Locator<'_> {
    pub(crate) fn place(&self, inst: &Inst) -> Option<Place> {
        Place::of(inst, self.defs, self.values)
    }
}
