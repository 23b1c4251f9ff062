//! Store-to-load forwarding and redundant load elimination. It also knows the zeros of a fill or a new block, removes a
//! store of what is there already, and shares repeated calls that only read.
//!
//! ```text
//! *p = x; *q = y; a = *p; b = *r; c = *r   =>   *p = x; *q = y; a = x; b = *r; c = b      if q cannot be p
//! ```
//!
//! It walks forwards with what some places hold, and forgets a place at each write that may overlap it. A loop forgets
//! beforehand all that any of its iterations may write.
//!
//! Needs: `alias`, or any write makes it forget all but the written base; `reassociate`, so that equal addresses have
//! equal bases.

use prev_ir::flow::{Function, Inst, Op, Operands, Region, Value, Values, Width};
use prev_ir::{CELL, FuncId, Runtime};
use prev_source::internal::deep;

use crate::analysis::defs::Defs;
use crate::analysis::footprint::{Access, Footprint};
use crate::analysis::place::{Extent, Place};
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{Substitution, push_bounded};

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let mut forwarder = Forwarder {
        defs: Defs::for_values(&function.values),
        substitution: Substitution::for_values(&function.values),
        values: &mut function.values,
        context,
        fills_seen: 0,
        changed: Changed::No,
    };
    forwarder.region(&mut function.body, &mut State::default());
    forwarder.changed
}

/// How many things of each kind are remembered, so that a branch costs a bounded copy.
const CAPACITY: usize = 32;

#[derive(Clone, Copy)]
struct Content {
    place: Place,
    value: Value,
    /// It comes from a store, on at least one path.
    written: bool,
    /// It comes from a peek, so nothing is known of it.
    is_peeked: bool,
}

/// Cells that hold one value, except for those that were written since.
#[derive(Clone)]
struct Filled {
    /// Tells it from a later fill of the same cells.
    number: u32,
    extent: Extent,
    value: Value,
    except: Vec<Place>,
}

#[derive(Clone)]
struct Called {
    callee: FuncId,
    args: Operands,
    results: Operands,
}

#[derive(Clone, Default)]
struct State {
    contents: Vec<Content>,
    fills: Vec<Filled>,
    calls: Vec<Called>,
}

struct Forwarder<'a> {
    values: &'a mut Values,
    context: &'a Context<'a>,
    defs: Defs,
    substitution: Substitution,
    fills_seen: u32,
    changed: Changed,
}

impl Forwarder<'_> {
    fn region(&mut self, region: &mut Region, state: &mut State) {
        region.insts.retain_mut(|inst| {
            self.substitution.apply(&mut inst.args);
            self.defs.record(inst);
            let stays = self.inst(inst, state);
            self.changed |= Changed::from(!stays);
            stays
        });
        self.substitution.apply(&mut region.yields);
    }

    /// Tells whether the instruction stays.
    fn inst(&mut self, inst: &mut Inst, state: &mut State) -> bool {
        match (inst.op, Place::of(inst, &self.defs, self.values)) {
            (Op::Load(_), Some(place)) => return self.load(inst, place, state),
            (Op::Store(_), Some(place)) => return self.store(inst, place, state),
            (Op::Call(callee), _) if self.context.memory.summary(callee).is_repeatable() => {
                return self.call(inst, callee, state);
            }
            (Op::Binary(_) | Op::Select | Op::Guard(_), _) => {}
            (Op::If | Op::Switch, _) => deep(|| self.branches(inst, state)),
            (Op::Loop, _) => {
                self.forget_writes(inst, state);
                let mut inside = state.clone();
                deep(|| self.region(&mut inst.regions[0], &mut inside));
            }
            _ => {
                self.forget_writes(inst, state);
                self.note_fill(inst, state);
            }
        }
        true
    }

    fn content(&self, place: &Place, state: &State) -> Option<Content> {
        let memory = self.context.memory;
        let filled = || {
            let covers = |fill: &&Filled| {
                place.width == Width::Cell
                    && fill.extent.covers(&Extent::from(*place))
                    && place.offset.wrapping_sub(fill.extent.start.offset) % CELL == 0
                    && !fill.except.iter().any(|written| written.may_overlap(place, memory))
            };
            state.fills.iter().find(covers).map(|fill| Content {
                place: *place,
                value: fill.value,
                written: true,
                is_peeked: false,
            })
        };
        state.contents.iter().find(|content| content.place.is(place)).copied().or_else(filled)
    }

    fn load(&mut self, inst: &Inst, place: Place, state: &mut State) -> bool {
        // A plain load has the range of its array, or is yet to get it, and that is worth more than the load costs.
        let value = inst.results[0];
        let has_range = !inst.is_peek && (!self.context.memory.loads_have_claims || self.values.claim(value).is_some());
        let Some(content) = self.content(&place, state).filter(|content| !(content.is_peeked && has_range)) else {
            state.contents.retain(|content| !content.place.is(&place));
            push_bounded(
                &mut state.contents,
                Content { place, value, written: false, is_peeked: inst.is_peek },
                CAPACITY,
            );
            return true;
        };
        if content.written {
            self.context.remark_under(Some("AfterWrite"), inst.span, "used the written value in place of a load");
        }
        self.substitution.replace(inst.results[0], content.value);
        false
    }

    fn store(&mut self, inst: &Inst, place: Place, state: &mut State) -> bool {
        let memory = self.context.memory;
        let value = inst.args[1];
        if self.content(&place, state).is_some_and(|content| content.value == value) {
            self.context.remark(inst.span, "removed a store of what the place holds already");
            return false;
        }
        state.contents.retain(|content| !content.place.may_overlap(&place, memory));
        state.calls.retain(|call| !place.may_be_in(&memory.summary(call.callee).reads, memory));
        state.fills.retain_mut(|fill| {
            if place.base == fill.extent.start.base || place.may_overlap(&fill.extent.start, memory) {
                fill.except.push(place);
            }
            fill.except.len() < CAPACITY
        });
        if self.context.uses_assumptions && inst.is_lossless {
            push_bounded(&mut state.contents, Content { place, value, written: true, is_peeked: false }, CAPACITY);
        }
        true
    }

    fn call(&mut self, inst: &Inst, callee: FuncId, state: &mut State) -> bool {
        let Some(earlier) = state.calls.iter().find(|call| call.callee == callee && call.args == inst.args) else {
            push_bounded(
                &mut state.calls,
                Called { callee, args: inst.args.clone(), results: inst.results.clone() },
                CAPACITY,
            );
            return true;
        };
        self.context.remark(inst.span, "used the result of an equal call");
        inst.results
            .iter()
            .zip(&earlier.results)
            .for_each(|(&result, &value)| self.substitution.replace(result, value));
        false
    }

    fn note_fill(&mut self, inst: &Inst, state: &mut State) {
        let constant = |index: usize| self.values.as_constant(inst.args[index]);
        let (address, area, bytes, value) = match inst.op {
            _ if !self.context.uses_assumptions => return,
            Op::Runtime(Runtime::Fill) => {
                (inst.args[0], inst.area, constant(1).and_then(|n| n.checked_mul(CELL)), inst.args[2])
            }
            Op::Runtime(Runtime::New) => (inst.results[0], inst.area, constant(0), Values::ZERO),
            _ => return,
        };
        if let Some(bytes) = bytes {
            let start = Place::at(address, Width::Cell, area, &self.defs, self.values);
            self.fills_seen += 1;
            push_bounded(
                &mut state.fills,
                Filled { number: self.fills_seen, extent: Extent { start, bytes }, value, except: Vec::new() },
                CAPACITY,
            );
        }
    }

    fn forget_writes(&self, inst: &Inst, state: &mut State) {
        let memory = self.context.memory;
        let mut writes = Footprint::default();
        writes.add(inst, Access::Write, self.context.locator(&self.defs, self.values));
        state.contents.retain(|content| !writes.touches(&content.place, memory));
        state.fills.retain(|fill| !writes.touches_any(memory.objects(fill.extent.start.area), memory));
        state.calls.retain(|call| !writes.touches_any(&memory.summary(call.callee).reads, memory));
    }

    /// Afterwards, what all regions know is known. Where they know different values, they yield them.
    fn branches(&mut self, inst: &mut Inst, state: &mut State) {
        let mut ends = vec![state.clone(); inst.regions.len()];
        inst.regions.iter_mut().zip(&mut ends).for_each(|(region, end)| self.region(region, end));
        let untouched = |fill: &Filled, end: &State| {
            end.fills.iter().any(|other| other.number == fill.number && other.except.len() == fill.except.len())
        };
        state.fills.retain(|fill| ends.iter().all(|end| untouched(fill, end)));
        let still_known = |call: &Called, end: &State| {
            end.calls
                .iter()
                .any(|other| (other.callee, &other.results) == (call.callee, &call.results) && other.args == call.args)
        };
        state.calls.retain(|call| ends.iter().all(|end| still_known(call, end)));
        state.contents.clear();
        for first in &ends[0].contents {
            let Some(all) = ends.iter().map(|end| self.content(&first.place, end)).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let written = all.iter().any(|content| content.written);
            let is_peeked = all.iter().any(|content| content.is_peeked);
            if all.iter().all(|content| content.value == first.value) {
                state.contents.push(Content { written, ..*first });
            } else if written {
                let value = self.values.fresh();
                self.changed = Changed::Yes;
                inst.results.push(value);
                inst.regions.iter_mut().zip(all).for_each(|(region, content)| region.yields.push(content.value));
                state.contents.push(Content { place: first.place, value, written, is_peeked });
            }
        }
    }
}
