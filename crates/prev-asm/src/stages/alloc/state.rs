//! Which value is in which register at one point of the walk.
//!
//! A live value is in at most one register. One that is in none is in its spill slot, or is a constant.

use crate::shared::mir::{Reg, RegSet};

#[derive(Clone, Copy, Default)]
pub(super) struct State {
    values: [Option<Reg>; Reg::PHYSICAL],
    occupied: RegSet,
    /// The registers whose value is nowhere else.
    dirty: RegSet,
}

impl State {
    pub(super) fn occupied(&self) -> RegSet {
        self.occupied
    }

    pub(super) fn value_in(&self, reg: Reg) -> Option<Reg> {
        self.values[reg.index()]
    }

    pub(super) fn register_of(&self, value: Reg) -> Option<Reg> {
        self.occupied.iter().find(|&reg| self.value_in(reg) == Some(value))
    }

    /// Each occupied register with its value.
    pub(super) fn contents(&self) -> impl Iterator<Item = (Reg, Reg)> + use<> {
        let values = self.values;
        self.occupied.iter().filter_map(move |reg| Some((reg, values[reg.index()]?)))
    }

    pub(super) fn is_dirty(&self, reg: Reg) -> bool {
        self.dirty.contains(reg)
    }

    pub(super) fn put(&mut self, reg: Reg, value: Reg, dirty: bool) {
        self.values[reg.index()] = Some(value);
        self.occupied |= reg;
        self.dirty = if dirty { self.dirty | reg } else { self.dirty - reg };
    }

    pub(super) fn clear(&mut self, reg: Reg) {
        self.values[reg.index()] = None;
        (self.occupied, self.dirty) = (self.occupied - reg, self.dirty - reg);
    }

    pub(super) fn transfer(&mut self, from: Reg, to: Reg) {
        if let Some(value) = self.value_in(from) {
            let dirty = self.is_dirty(from);
            self.clear(from);
            self.put(to, value, dirty);
        }
    }
}
