//! The memory that a stretch of code reads or writes.

use prev_ir::flow::{Inst, Objects, Op, Region};
use prev_source::internal::deep;

use super::effects::Memory;
use super::measure::is_shallow_loop;
use super::place::{Locator, Place};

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
                self.places.extend(locator.place(inst));
            }
            (Op::Loop, _) if !is_shallow_loop(inst) => self.rest = Objects::all(),
            (Op::If | Op::Switch | Op::Loop, _) => {
                for inner in inst.inner() {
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
