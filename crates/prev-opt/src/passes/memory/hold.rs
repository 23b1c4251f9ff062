//! Scalar promotion: keeps a cell that a loop writes, such as a global sum, in a register for the whole loop.
//!
//! ```text
//! do { total = total + a[i] }      =>      t = total;  do { t = t + a[i] };  total = t
//! ```
//!
//! That is right if no other access of the loop can reach the cell, if the cell is sure to be there, and if nobody can
//! tell when it gets what it holds written to it again. A call that may touch the cell gets it written back and read
//! again, if such calls are rare enough to leave a gain.
//!
//! Needs: `alias`.

use prev_ir::BinOp;
use prev_ir::flow::{Function, Inst, Op, Region, Values};
use prev_source::internal::deep;

use crate::analysis::defs::Defs;
use crate::analysis::effects::Memory;
use crate::analysis::measure::{has_call, has_loop, is_shallow_loop};
use crate::analysis::nest::Level;
use crate::analysis::place::Place;
use crate::cache::Changed;
use crate::context::{Context, Slots};
use crate::passes::loops::steps::promote::{Promoted, Promotion};

/// How many different cells of a loop are weighed.
const CANDIDATES: usize = 24;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    if !has_loop(&function.body) {
        return Changed::No;
    }
    let defs = Defs::of(function);
    let mut pass = Pass { values: &mut function.values, slots: &function.slots, defs, context, changed: Changed::No };
    pass.region(&mut function.body);
    pass.changed
}

struct Pass<'a> {
    values: &'a mut Values,
    slots: &'a Slots,
    defs: Defs,
    context: &'a Context<'a>,
    changed: Changed,
}

impl Pass<'_> {
    /// Outer loops first: a cell that is held there is out of the inner loops too.
    fn region(&mut self, region: &mut Region) {
        for mut inst in region.take_insts() {
            let places = if is_shallow_loop(&inst) { self.worth_holding(&inst) } else { Vec::new() };
            let stores: Vec<Inst> = places.iter().map(|place| self.hold(place, &mut inst, &mut region.insts)).collect();
            inst.regions.iter_mut().for_each(|inner| deep(|| self.region(inner)));
            region.insts.push(inst);
            region.insts.extend(stores);
        }
    }

    fn place(&self, inst: &Inst) -> Option<Place> {
        Place::of(inst, &self.defs, self.values)
    }

    fn worth_holding(&self, the_loop: &Inst) -> Vec<Place> {
        let level = Level::of(the_loop, self.values);
        let memory = self.context.memory;
        let sure = level.body.insts.iter().take_while(|inst| !memory.is_barrier(inst)).filter(|inst| !inst.is_peek);
        // C's memory may be read-only, and C may write at any time to what it holds. So a store has to be the program's.
        let may_be_stored = |inst: &&Inst| matches!(inst.op, Op::Store(_)) || memory.may_write_back(inst.area);
        let sure: Vec<Place> =
            sure.filter(may_be_stored).filter_map(|inst| self.place(inst)).take(CANDIDATES).collect();
        let may_hold = |place: &Place| {
            self.context.is_always_there(place, self.values, self.slots) && !self.is_shared(place)
                || sure.iter().any(|other| other.is(place))
        };
        let mut places: Vec<Place> = Vec::new();
        level.body.walk(&mut |inst| {
            let Some(place) = self.place(inst).filter(|_| inst.is_lossless && places.len() < CANDIDATES) else {
                return;
            };
            if level.is_invariant(place.base) && !places.iter().any(|other| other.is(&place)) && may_hold(&place) {
                places.push(place);
            }
        });
        let with_gain = |place| self.gain(&place, level.body, 1.0).filter(|&gain| gain > 0.0).map(|gain| (gain, place));
        let mut gains: Vec<(f64, Place)> = places.into_iter().filter_map(with_gain).collect();
        gains.sort_by(|a, b| b.0.total_cmp(&a.0));
        let costs = self.context.costs;
        let room = if has_call(level.body) { costs.saved_registers } else { costs.registers * 2 / 3 };
        gains.into_iter().take(room).map(|(_, place)| place).collect()
    }

    /// About how many accesses an iteration saves, if `region` runs `often` times in it. `None` if it cannot be held.
    fn gain(&self, place: &Place, region: &Region, often: f64) -> Option<f64> {
        let memory = self.context.memory;
        let mut gain = 0.0;
        for inst in &region.insts {
            match self.place(inst) {
                Some(other) if other.is(place) && (inst.is_lossless || !inst.results.is_empty()) => gain += often,
                Some(other) if other.may_overlap(place, memory) => return None,
                _ if !is_touched_by(inst, place, memory) => {}
                _ if self.may_free(inst, place) || self.is_shared(place) => return None,
                _ => gain -= 4.0 * often,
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

    /// Whether a call that touches the place may free it, after which it can be neither read again nor written back.
    fn may_free(&self, inst: &Inst, place: &Place) -> bool {
        let effects = self.context.memory.effects(inst);
        effects.acts
            && place.may_be_in(&effects.writes, self.context.memory)
            && !self.context.is_always_there(place, self.values, self.slots)
    }

    /// Appends the load ahead of the loop, and gives the store for after it.
    fn hold(&mut self, place: &Place, the_loop: &mut Inst, before: &mut Vec<Inst>) -> Inst {
        let span = the_loop.span;
        let memory = self.context.memory;
        self.context.remark(span, "kept a variable in a register throughout the loop");
        self.changed = Changed::Yes;
        let mut addresses = Vec::new();
        let mut claim = None;
        the_loop.regions[0].walk(&mut |inst| {
            if self.place(inst).is_some_and(|other| other.is(place)) {
                addresses.push(inst.args[0]);
                claim = claim.or(inst.results.first().and_then(|&loaded| self.values.claim(loaded)));
            }
        });
        let address = self.values.with_constant(before, BinOp::Add, place.base, place.offset, span);
        self.defs.record(&before[before.len() - 1]);
        // The claim of a load is that of its area. But a slot may not have been written yet.
        let claim = claim.filter(|_| memory.has_no_slot[place.area.0 as usize]);
        let cell = Promoted { address, width: place.width, area: place.area, claim };
        let start = self.values.fresh();
        before.push(cell.load(start, self.values, span));
        let needs_memory = &|inst: &Inst| is_touched_by(inst, place, memory);
        Promotion { cell, addresses: &addresses, needs_memory }.apply(the_loop, start, self.values);
        cell.store(the_loop.results[the_loop.results.len() - 1], span)
    }
}

/// Whether a call, or the one that a guard may make, reads or writes the place.
fn is_touched_by(inst: &Inst, place: &Place, memory: &Memory) -> bool {
    if !inst.op.is_call() && !matches!(inst.op, Op::Guard(_)) {
        return false;
    }
    let effects = memory.effects(inst);
    place.may_be_in(&effects.reads, memory) || place.may_be_in(&effects.writes, memory)
}
