//! What a pass may consult besides the code that it works on.

use std::sync::{Mutex, PoisonError};

use cranelift_entity::PrimaryMap;
use prev_ir::flow::{Inst, Region, Slot, Value, ValueKind, Values};
use prev_ir::{CELL, Dataflow, GlobalId, SlotId};
use prev_source::Span;

use crate::analysis::defs::Defs;
use crate::analysis::effects::Memory;
use crate::analysis::facts::{Facts, Reason};
use crate::analysis::known::Known;
use crate::analysis::place::{Locator, Place};
use crate::analysis::points_to::PointsTo;
use crate::analysis::ranges;
use crate::analysis::results::Results;
use crate::machine::Costs;
use crate::{Options, Remark};

/// Not a pass, but skipped like one: without it, no pass draws on an assumption.
pub(crate) const ASSUMPTIONS: &str = "assumptions";

pub(crate) type Slots = PrimaryMap<SlotId, Slot>;

pub(crate) struct Context<'a> {
    pub(crate) options: &'a Options,
    pub(crate) costs: Costs,
    pub(crate) memory: Memory,
    /// Filled in by `signatures`.
    pub(crate) results: Results,
    /// What `alias` and `bounds` have found, until another pass runs.
    pub(crate) fresh: Fresh,
    pub(crate) uses_assumptions: bool,
    /// No branch or address may come to be computed from values that it was not computed from before.
    pub(crate) constant_time: bool,
    /// The pass that is running.
    pub(crate) pass: &'static str,
    pub(crate) global_cells: PrimaryMap<GlobalId, u64>,
    remarks: Mutex<Vec<Remark>>,
}

#[derive(Default)]
pub(crate) struct Fresh {
    pub(crate) points_to: Option<PointsTo>,
    /// For each object, all that it ever holds.
    pub(crate) contents: Option<Vec<Known>>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(program: &Dataflow, options: &'a Options) -> Context<'a> {
        Context {
            options,
            costs: Costs::of(options.machine, options.extrema),
            memory: Memory::default(),
            results: Results::new(),
            fresh: Fresh::default(),
            uses_assumptions: !options.skips(ASSUMPTIONS),
            constant_time: program.constant_time,
            pass: "",
            global_cells: program.globals.values().map(|global| global.cells).collect(),
            remarks: Mutex::default(),
        }
    }

    /// The facts at the start of a function's `body`.
    pub(crate) fn facts<'v>(&'v self, values: &'v mut Values, body: &Region) -> Facts<'v> {
        let mut facts = Facts::new(values, &self.results, self.uses_assumptions).with_reasons(self.options.remarks);
        facts.enter_function(body);
        facts
    }

    /// Like [`facts`](Self::facts), and they know what holds in every round of the loops of `body`. Once `ranges` has
    /// run, the claims of the loops' parameters say that.
    pub(crate) fn facts_with_ranges<'v>(&'v self, values: &'v mut Values, body: &Region) -> Facts<'v> {
        if values.has_loop_claims { self.facts(values, body) } else { self.facts_with_new_ranges(values, body) }
    }

    pub(crate) fn facts_with_new_ranges<'v>(&'v self, values: &'v mut Values, body: &Region) -> Facts<'v> {
        let mut facts = self.facts(values, body);
        if self.uses_assumptions {
            ranges::analyse(&mut facts, body);
        }
        facts
    }

    pub(crate) fn locator<'v>(&'v self, defs: &'v Defs, values: &'v Values) -> Locator<'v> {
        Locator { defs, values, memory: &self.memory }
    }

    /// The size of the global or slot that `base` is the address of.
    pub(crate) fn bytes_at(&self, base: Value, values: &Values, slots: &Slots) -> Option<i64> {
        let cells = match values.kind(base) {
            ValueKind::Global(global) => self.global_cells[global],
            ValueKind::Slot(slot) => slots[slot].cells,
            _ => return None,
        };
        i64::try_from(cells).ok()?.checked_mul(CELL)
    }

    /// Whether the place is part of a global, a slot or the bounds of checks, so that accessing it cannot fail.
    pub(crate) fn is_always_there(&self, place: &Place, values: &Values, slots: &Slots) -> bool {
        let bytes = self.bytes_at(place.base, values, slots);
        bytes.is_some_and(|bytes| {
            (0..=bytes - place.width.bytes()).contains(&place.offset) && place.is_in_its_area(&self.memory)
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

    pub(crate) fn remark(&self, span: Span, message: impl std::fmt::Display) {
        self.remark_under(None, span, message);
    }

    pub(crate) fn remark_under(&self, assumption: Reason, span: Span, message: impl std::fmt::Display) {
        self.remark_of(self.pass, assumption, span, message);
    }

    /// For a pass that another one calls to tidy up.
    pub(crate) fn remark_of(
        &self,
        pass: &'static str,
        assumption: Reason,
        span: Span,
        message: impl std::fmt::Display,
    ) {
        if self.options.remarks && span != Span::NONE {
            let remark = Remark { span, pass, message: message.to_string(), assumption };
            self.remarks.lock().unwrap_or_else(PoisonError::into_inner).push(remark);
        }
    }

    /// The remarks in an order that does not depend on threads, and once each however often their code was copied.
    pub(crate) fn into_remarks(self) -> Vec<Remark> {
        let mut remarks = self.remarks.into_inner().unwrap_or_else(PoisonError::into_inner);
        remarks.sort();
        remarks.dedup();
        remarks
    }
}
