//! What a pass may consult besides the function that it works on.

use std::cell::Cell;
use std::fmt::Display;

use cranelift_entity::PrimaryMap;
use prev_ir::flow::{Function, Inst, Region, Slot, Value, ValueKind, Values};
use prev_ir::{CELL, FuncId, SlotId};
use prev_source::Span;
use prev_target::Costs;

use crate::Options;
use crate::analysis::defs::Defs;
use crate::analysis::effects::Memory;
use crate::analysis::facts::{Facts, Reason};
use crate::analysis::measure::size;
use crate::analysis::place::{Locator, Place};
use crate::analysis::ranges;
use crate::budget::Budget;
use crate::cache::{Cache, Notes};

/// Not a pass, but skipped like one: without it, no pass draws on an assumption.
pub(crate) const ASSUMPTIONS: &str = "assumptions";

pub(crate) type Slots = PrimaryMap<SlotId, Slot>;

/// The cache, as it is seen from one function.
pub(crate) struct Context<'a> {
    pub(crate) id: FuncId,
    pub(crate) options: &'a Options,
    pub(crate) costs: &'a Costs,
    pub(crate) memory: &'a Memory,
    pub(crate) uses_assumptions: bool,
    /// No branch or address may come to be computed from values that it was not computed from before.
    pub(crate) constant_time: bool,
    pub(crate) notes: Cell<Notes>,
    pub(crate) cache: &'a Cache<'a>,
}

impl Context<'_> {
    /// How many instructions the function may still gain.
    pub(crate) fn budget(&self, function: &Function) -> Budget {
        Budget(self.notes.get().size_limit.saturating_sub(size(&function.body)))
    }

    /// The facts at the start of the function's `body`.
    pub(crate) fn facts<'v>(&'v self, values: &'v mut Values, body: &Region) -> Facts<'v> {
        Facts::new(values, body, self.uses_assumptions, self.options.remarks)
    }

    /// Like [`facts`](Self::facts), and they know what holds in every iteration of the loops of `body`.
    pub(crate) fn facts_with_ranges<'v>(&'v self, values: &'v mut Values, body: &Region) -> Facts<'v> {
        if self.notes.get().has_loop_ranges {
            self.facts(values, body)
        } else {
            self.facts_with_new_ranges(values, body)
        }
    }

    /// The same, but it analyses the loops even if their parameters have claims from an earlier time.
    pub(crate) fn facts_with_new_ranges<'v>(&'v self, values: &'v mut Values, body: &Region) -> Facts<'v> {
        self.notes.update(|notes| Notes { has_loop_ranges: true, ..notes });
        let mut facts = self.facts(values, body);
        if self.uses_assumptions {
            ranges::analyse(&mut facts, body);
        }
        facts
    }

    pub(crate) fn locator<'v>(&'v self, defs: &'v Defs, values: &'v Values) -> Locator<'v> {
        Locator { defs, values, memory: self.memory }
    }

    /// The size of the global or slot that `base` is the address of.
    pub(crate) fn bytes_at(&self, base: Value, values: &Values, slots: &Slots) -> Option<i64> {
        let cells = match values.kind(base) {
            ValueKind::Global(global) => self.cache.global_cells[global],
            ValueKind::Slot(slot) => slots[slot].cells,
            _ => return None,
        };
        i64::try_from(cells).ok()?.checked_mul(CELL)
    }

    /// Whether the place is part of a global, a slot or the bounds of checks, so that accessing it cannot fail.
    pub(crate) fn is_always_there(&self, place: &Place, values: &Values, slots: &Slots) -> bool {
        let bytes = self.bytes_at(place.base, values, slots);
        bytes.is_some_and(|bytes| {
            (0..=bytes - place.width.bytes()).contains(&place.offset) && place.is_in_its_area(self.memory)
        }) || self.memory.bounds == Some(place.area)
    }

    /// Notes that a load now also runs where the program may not have made it. It becomes a peek unless it is sure to
    /// stay inside its area, and to find there something that was written: a slot starts with anything.
    pub(crate) fn speculate(&self, load: &mut Inst, stays_inside: bool, values: &mut Values) {
        if !stays_inside || !self.memory.has_no_slot[load.area.0 as usize] {
            load.is_peek = true;
            values.set_claim(load.results[0], None);
        }
    }

    pub(crate) fn remark(&self, span: Span, message: impl Display) {
        self.remark_under(None, span, message);
    }

    pub(crate) fn remark_under(&self, assumption: Reason, span: Span, message: impl Display) {
        self.cache.remarks.add(assumption, span, message);
    }

    /// For a pass that another one calls to tidy up.
    pub(crate) fn remark_of(&self, pass: &'static str, assumption: Reason, span: Span, message: impl Display) {
        self.cache.remarks.add_of(pass, assumption, span, message);
    }
}
