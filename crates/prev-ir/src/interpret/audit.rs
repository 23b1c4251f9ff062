//! Checks the optimiser's [`Beliefs`] against what really happens: that each access lies in its area, and that each
//! function keeps to its summary.
//!
//! An access outside all objects is undefined, and passes.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;

use super::FaultKind;
use crate::shared::{Area, Beliefs, Effects, Object, Objects};
use crate::{CELL, FuncId};

type Verdict = Result<(), FaultKind>;

pub(super) struct Audit<'a> {
    beliefs: &'a Beliefs,
    /// The live objects, by their first address.
    live: BTreeMap<i64, Live>,
    /// The functions that are running, each once.
    running: Vec<FuncId>,
    /// For each of those the depth of its innermost call, which has the fewest slots of its own; else 0.
    depths: SecondaryMap<FuncId, u32>,
    depth: u32,
}

struct Live {
    end: i64,
    object: Object,
    /// For a slot, the depth of its call; else 0.
    depth: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Read,
    Write,
}

impl<'a> Audit<'a> {
    pub(super) fn new(beliefs: &'a Beliefs) -> Audit<'a> {
        Audit { beliefs, live: BTreeMap::new(), running: Vec::new(), depths: SecondaryMap::new(), depth: 0 }
    }

    /// Notes a global or a block.
    pub(super) fn create(&mut self, start: i64, bytes: i64, area: Area) {
        self.create_at(0, start, bytes, area);
    }

    /// Notes a slot of the innermost call.
    pub(super) fn create_slot(&mut self, start: i64, bytes: i64, area: Area) {
        self.create_at(self.depth, start, bytes, area);
    }

    fn create_at(&mut self, depth: u32, start: i64, bytes: i64, area: Area) {
        if let (&[object], 1..) = (self.beliefs.objects(area).members(), bytes) {
            self.live.insert(start, Live { end: start + bytes, object, depth });
        }
    }

    pub(super) fn destroy(&mut self, start: i64) {
        self.live.remove(&start);
    }

    /// Gives what [`leave`](Self::leave) needs.
    pub(super) fn enter(&mut self, function: FuncId) -> u32 {
        self.depth += 1;
        let outer = std::mem::replace(&mut self.depths[function], self.depth);
        self.running.extend((outer == 0).then_some(function));
        outer
    }

    pub(super) fn leave(&mut self, function: FuncId, outer: u32) {
        self.depth -= 1;
        self.depths[function] = outer;
        self.running.pop_if(|_| outer == 0);
    }

    pub(super) fn access(&self, access: Access, address: i64, bytes: i64, area: Area) -> Verdict {
        let found = self.live.range(..=address).next_back().filter(|(_, live)| address <= live.end - bytes);
        let Some((start, live)) = found else { return Ok(()) };
        let cell_of = |address: i64| Objects::part(live.object, 1 << ((address - start) / CELL % 64));
        let ends = [cell_of(address), cell_of(address + bytes - 1)];
        let covers = |objects: &Objects| ends.iter().all(|cell| objects.overlaps(cell));
        demand(covers(self.beliefs.objects(area)), "an access lies in its area")?;
        self.running.iter().filter(|&&function| live.depth < self.depths[function]).try_for_each(|&function| {
            let summary = &self.beliefs.summaries[function];
            match access {
                Access::Read => demand(covers(&summary.reads), "a function reads only what its summary says"),
                Access::Write => demand(covers(&summary.writes), "a function writes only what its summary says"),
            }
        })
    }

    pub(super) fn act(&self) -> Verdict {
        demand(self.all_running(|summary| summary.acts), "a function does no input, output, `new` or `del`")
    }

    pub(super) fn stop(&self) -> Verdict {
        demand(self.all_running(|summary| summary.may_stop), "a function returns")
    }

    fn all_running(&self, test: impl Fn(&Effects) -> bool) -> bool {
        self.running.iter().all(|&function| test(&self.beliefs.summaries[function]))
    }
}

fn demand(holds: bool, belief: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(FaultKind::FalseBelief(belief)) }
}
