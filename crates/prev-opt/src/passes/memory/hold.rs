//! Keeps a cell that a loop writes, such as a global counter, in a register for the whole loop.
//!
//! The loop's accesses go to a new slot, which is loaded before the loop, stored after it, and promoted. A call that
//! may touch the cell gets it written back and read again, if such calls are rare enough to leave a gain.
//!
//! Needs: `alias`.

use cranelift_entity::EntityRef;
use prev_ir::BinOp;
use prev_ir::flow::{Function, Inst, Op, Region, Slot, Value, ValueKind, Values, Width};
use prev_source::Span;
use prev_source::internal::deep;

use super::promote::promote;
use crate::analysis::defs::Defs;
use crate::analysis::measure::{has_call, is_shallow_loop};
use crate::analysis::nest::Inside;
use crate::analysis::place::Place;
use crate::cache::Changed;
use crate::context::{Context, Slots};
use crate::edit::for_each_region;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let (defs, slot_count) = (Defs::of(function), function.slots.len());
    Holder {
        values: &mut function.values,
        slots: &mut function.slots,
        defs,
        context,
        first_own: slot_count,
        claim: None,
    }
    .region(&mut function.body);
    if function.slots.len() == slot_count {
        return Changed::No;
    }
    promote(function);
    Changed::Yes
}

struct Holder<'a> {
    values: &'a mut Values,
    slots: &'a mut Slots,
    defs: Defs,
    context: &'a Context<'a>,
    /// The slots from this one on are the pass's own.
    first_own: usize,
    /// What the loads of the cell that is being held claim.
    claim: Option<(i64, i64)>,
}

/// How many different cells of a loop are weighed.
const CANDIDATES: usize = 24;

impl Holder<'_> {
    /// Outer loops first: a cell that is held there is out of the inner loops too.
    fn region(&mut self, region: &mut Region) {
        for mut inst in region.take_insts() {
            let mut after = Vec::new();
            if is_shallow_loop(&inst) {
                for place in self.worth_holding(&inst.regions[0]) {
                    self.hold(place, &mut inst, &mut region.insts, &mut after);
                }
            }
            inst.regions.iter_mut().for_each(|inner| deep(|| self.region(inner)));
            region.insts.push(inst);
            region.insts.append(&mut after);
        }
    }

    /// The place of a load or a store, unless it is one of the pass's own slots.
    fn place(&self, inst: &Inst) -> Option<Place> {
        let is_own = |base| matches!(self.values.kind(base), ValueKind::Slot(slot) if slot.index() >= self.first_own);
        Place::of(inst, &self.defs, self.values).filter(|place| !is_own(place.base))
    }

    fn worth_holding(&self, body: &Region) -> Vec<Place> {
        let inside = Inside::of(body);
        let memory = self.context.memory;
        let sure = body.insts.iter().take_while(|inst| !memory.is_barrier(inst));
        // C's memory may be read-only, and C may write at any time to what it holds. So a store has to be the program's.
        let may_be_stored = |inst: &&Inst| matches!(inst.op, Op::Store(_)) || memory.may_write_back(inst.area);
        let sure = sure.filter(|inst| !inst.is_peek).filter(may_be_stored);
        let surely_accessed: Vec<Place> = sure.filter_map(|inst| self.place(inst)).take(CANDIDATES).collect();
        let mut places: Vec<Place> = Vec::new();
        body.walk(&mut |inst| {
            let Some(place) = self.place(inst).filter(|_| inst.is_lossless) else { return };
            if !inside.varies(place.base)
                && places.len() < CANDIDATES
                && !places.iter().any(|other| other.is(&place))
                && (self.context.is_always_there(&place, self.values, self.slots) && !self.is_shared(&place)
                    || surely_accessed.iter().any(|other| other.is(&place)))
            {
                places.push(place);
            }
        });
        let mut gains: Vec<(f64, Place)> =
            places.into_iter().filter_map(|place| Some((self.gain(&place, body, 1.0)?, place))).collect();
        gains.retain(|&(gain, _)| gain > 0.0);
        gains.sort_by(|a, b| b.0.total_cmp(&a.0));
        let costs = self.context.costs;
        let room = if has_call(body) { costs.saved_registers } else { costs.registers * 2 / 3 };
        gains.into_iter().take(room).map(|(_, place)| place).collect()
    }

    /// About how many accesses a round saves, if `region` runs `often` times in it. `None` if another access may meet it.
    fn gain(&self, place: &Place, region: &Region, often: f64) -> Option<f64> {
        let mut gain = 0.0;
        for inst in &region.insts {
            match self.place(inst) {
                Some(other) if other.is(place) && (inst.is_lossless || !inst.results.is_empty()) => gain += often,
                Some(other) if other.may_overlap(place, self.context.memory) => return None,
                _ if self.touches(inst, place) && (self.may_free(inst, place) || self.is_shared(place)) => return None,
                _ if self.touches(inst, place) => gain -= 4.0 * often,
                _ => {}
            }
            let often = if inst.op == Op::Loop { often * 4.0 } else { often / inst.regions.len().max(1) as f64 };
            for inner in &inst.regions {
                gain += deep(|| self.gain(place, inner, often.clamp(1e-6, 1e6)))?;
            }
        }
        Some(gain)
    }

    /// Whether C could tell if the place got what it holds written to it again.
    fn is_shared(&self, place: &Place) -> bool {
        self.context.memory.shares_with_c && !self.context.memory.may_write_back(place.area)
    }

    /// Whether a call, or the one that a guard may make, reads or writes the place.
    fn touches(&self, inst: &Inst, place: &Place) -> bool {
        let memory = self.context.memory;
        (inst.op.is_call() || matches!(inst.op, Op::Guard(_))) && {
            let effects = memory.effects(inst);
            place.may_be_in(&effects.reads, memory) || place.may_be_in(&effects.writes, memory)
        }
    }

    /// Whether a call that touches the place may free it, after which it can be neither read again nor written back.
    fn may_free(&self, inst: &Inst, place: &Place) -> bool {
        let effects = self.context.memory.effects(inst);
        effects.acts
            && place.may_be_in(&effects.writes, self.context.memory)
            && !self.context.is_always_there(place, self.values, self.slots)
    }

    fn hold(&mut self, place: Place, the_loop: &mut Inst, before: &mut Vec<Inst>, after: &mut Vec<Inst>) {
        let span = the_loop.span;
        self.context.remark(span, "kept a variable in a register throughout the loop");
        let slot = self.slots.push(Slot::new("held", span, 1));
        let slot = self.values.of_kind(ValueKind::Slot(slot));
        self.claim = None;
        the_loop.regions[0].walk(&mut |inst| {
            if matches!(inst.op, Op::Load(_)) && self.place(inst).is_some_and(|other| other.is(&place)) {
                self.claim = self.claim.or(self.values.claim(inst.results[0]));
            }
        });
        self.transfer(&place, slot, true, before, span);
        self.transfer(&place, slot, false, after, span);
        for_each_region(&mut the_loop.regions[0], &mut |region| {
            for mut inst in region.take_insts() {
                if self.place(&inst).is_some_and(|other| other.is(&place)) {
                    inst.args[0] = slot;
                    inst.op = if inst.results.is_empty() { Op::Store(Width::Cell) } else { Op::Load(Width::Cell) };
                } else if self.touches(&inst, &place) {
                    self.transfer(&place, slot, false, &mut region.insts, span);
                    region.insts.push(inst);
                    self.transfer(&place, slot, true, &mut region.insts, span);
                    continue;
                }
                region.insts.push(inst);
            }
        });
    }

    /// Copies the place into the slot, or back.
    fn transfer(&mut self, place: &Place, slot: Value, inwards: bool, out: &mut Vec<Inst>, span: Span) {
        let address = self.values.with_constant(out, BinOp::Add, place.base, place.offset, span);
        self.defs.record(&out[out.len() - 1]);
        let (outer, inner) = ((address, place.width), (slot, Width::Cell));
        let (from, to) = if inwards { (outer, inner) } else { (inner, outer) };
        let value = self.values.fresh();
        self.values.set_claim(value, self.claim.filter(|_| inwards));
        let mut load = Inst { area: place.area, ..Inst::new(Op::Load(from.1), &[from.0], &[value], span) };
        // The loop may only write the cell, and then no summary says that it is read.
        self.context.speculate(&mut load, self.claim.is_some() || !inwards, self.values);
        out.push(load);
        out.push(Inst { area: place.area, is_lossless: true, ..Inst::new(Op::Store(to.1), &[to.0, value], &[], span) });
    }
}
