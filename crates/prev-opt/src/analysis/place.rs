//! Places in memory, and whether two accesses can meet.

use prev_ir::flow::{Area, Inst, Op, Region, Value, Values, Width};
use prev_source::internal::deep;

use super::defs::Defs;
use super::effects::Memory;
use super::objects::Objects;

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
        (self.base, self.offset, self.width) == (other.base, other.offset, other.width)
    }

    /// Whether it lies within the first `bytes` bytes of `start`.
    pub(crate) fn is_within(&self, start: &Place, bytes: i64) -> bool {
        let distance = self.offset.wrapping_sub(start.offset);
        self.base == start.base && distance >= 0 && distance <= bytes.saturating_sub(self.width.bytes())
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

/// The memory that some instructions write, or read: place by place while those are few, and by object beyond that.
#[derive(Default)]
pub(crate) struct Footprint {
    places: Vec<Place>,
    rest: Objects,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Access {
    Read,
    Write,
}

/// What it takes to tell where an instruction reaches.
#[derive(Clone, Copy)]
pub(crate) struct Locator<'a> {
    pub(crate) defs: &'a Defs,
    pub(crate) values: &'a Values,
    pub(crate) memory: &'a Memory,
}

impl Footprint {
    const MOST_PLACES: usize = 32;

    pub(crate) fn of(region: &Region, access: Access, locator: Locator) -> Footprint {
        let mut footprint = Footprint::default();
        region.insts.iter().for_each(|inst| footprint.add(inst, access, locator));
        footprint
    }

    /// Adds what the instruction and its regions access.
    pub(crate) fn add(&mut self, inst: &Inst, access: Access, locator: Locator) {
        match (inst.op, access) {
            (Op::Binary(_) | Op::Select, _) | (Op::Load(_), Access::Write) | (Op::Store(_), Access::Read) => {}
            (Op::Load(_) | Op::Store(_), _) if self.places.len() < Footprint::MOST_PLACES => {
                self.places.extend(Place::of(inst, locator.defs, locator.values));
            }
            (Op::If | Op::Switch | Op::Loop, _) => {
                for inner in inst.regions.iter().flat_map(|region| &region.insts) {
                    deep(|| self.add(inner, access, locator));
                }
            }
            (_, Access::Read) => self.rest.add(&locator.memory.effects(inst).reads),
            (_, Access::Write) => self.rest.add(&locator.memory.effects(inst).writes),
        }
    }

    pub(crate) fn touches(&self, place: &Place, memory: &Memory) -> bool {
        place.may_be_in(&self.rest, memory) || self.places.iter().any(|other| other.may_overlap(place, memory))
    }

    /// Whether it touches any cell of one of the objects.
    pub(crate) fn touches_any(&self, objects: &Objects, memory: &Memory) -> bool {
        let parts = self.places.iter().map(|place| memory.objects(place.area));
        parts.chain([&self.rest]).any(|part| part.shares_an_object(objects))
    }
}
