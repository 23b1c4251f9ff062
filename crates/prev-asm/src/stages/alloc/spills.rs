//! The values that have to leave the registers: their slots in the frame, and where they are stored.
//!
//! A value is stored when it first has to leave, or once at its definition if that is less often.

use prev_source::Span;

use super::assign::Walk;
use super::moves::{self, Move};
use crate::shared::mir::{BlockId, FramePart, Operand, Reg, RegSet};

/// A place in the output, and the register that holds a value there.
#[derive(Clone, Copy)]
struct Site {
    block: BlockId,
    index: usize,
    reg: Reg,
}

pub(super) struct Spills {
    /// The slot of each bundle.
    slots: Vec<Option<usize>>,
    cells: usize,
    free_slots: Vec<usize>,
    /// For moves that find no register to pass through.
    spare_slots: [Option<usize>; 2],
    /// The stores so far, each with its value.
    stores: Vec<(Reg, Site)>,
    /// Where each value is defined, if stores may move there.
    definitions: Vec<Option<Site>>,
}

impl Spills {
    pub(super) fn new(values: usize, optimise: bool) -> Spills {
        let (slots, definitions) = (vec![None; values], vec![None; if optimise { values } else { 0 }]);
        Spills { slots, cells: 0, free_slots: Vec::new(), spare_slots: [None; 2], stores: Vec::new(), definitions }
    }

    /// The size of all slots.
    pub(super) fn cells(&self) -> usize {
        self.cells
    }

    /// Lets another value have the slot of this dead one.
    pub(super) fn release(&mut self, value: Reg) {
        self.free_slots.extend(self.slots[value.index()].take());
    }
}

fn next_cell(cells: &mut usize) -> usize {
    *cells += 1;
    *cells - 1
}

impl Walk<'_> {
    pub(super) fn slot(&mut self, value: Reg) -> Operand {
        let leader = self.plan.as_ref().map_or(value, |plan| plan.bundles.leader(value));
        // Only a value that lives and dies within the block may have a slot that another has left.
        let may_reuse = self.is_local(value) && self.is_used_later(value);
        let Spills { slots, cells, free_slots, .. } = &mut self.spills;
        let cell = slots[leader.index()]
            .get_or_insert_with(|| free_slots.pop_if(|_| may_reuse).unwrap_or_else(|| next_cell(cells)));
        Operand::Mem(self.task.unit.spec.frame_cell(FramePart::Spills, *cell))
    }

    /// Makes sure that the value in a register is also in memory.
    pub(super) fn save(&mut self, reg: Reg) {
        if let Some(value) = self.state.value_in(reg).filter(|_| self.state.is_dirty(reg)) {
            let slot = self.slot(value);
            self.spills.stores.push((value, self.site(reg)));
            self.out[self.block].push(moves::single(slot, reg.into(), self.span));
            self.state.put(reg, value, false);
        }
    }

    pub(super) fn evict(&mut self, reg: Reg) {
        self.save(reg);
        self.state.clear(reg);
    }

    pub(super) fn note_definition(&mut self, value: Reg, reg: Reg) {
        self.spills.definitions[value.index()] = Some(self.site(reg));
    }

    fn site(&self, reg: Reg) -> Site {
        Site { block: self.block, index: self.out[self.block].len(), reg }
    }

    pub(super) fn emit_moves(&mut self, moves: &[Move], live: RegSet) {
        let (spec, Spills { spare_slots, cells, .. }) = (self.task.unit.spec, &mut self.spills);
        let spare = |which: usize| {
            let cell = spare_slots[which].get_or_insert_with(|| next_cell(cells));
            Operand::Mem(spec.frame_cell(FramePart::Spills, *cell))
        };
        moves::sequence(&mut self.out[self.block], moves, (self.task.unit.pool.caller_saved, live), spare, self.span);
    }

    /// Replaces the stores of a value by one at its definition, where that runs less often.
    pub(super) fn hoist_spills(&mut self) {
        let frequency = |site: &Site| self.task.graph.frequency[site.block];
        let mut all = std::mem::take(&mut self.spills.stores);
        all.sort_by_key(|&(value, _)| value);
        // A place, and the store to add there, or none to remove the one that is there.
        let mut edits: Vec<(Site, Option<Reg>)> = Vec::new();
        for stores in all.chunk_by(|a, b| a.0 == b.0) {
            let value = stores[0].0;
            let Some(&Some(definition)) = self.spills.definitions.get(value.index()) else { continue };
            if stores.iter().map(|(_, site)| frequency(site)).sum::<f32>() > frequency(&definition) * 1.01 {
                edits.push((definition, Some(value)));
                edits.extend(stores.iter().map(|&(_, site)| (site, None)));
            }
        }
        edits.sort_by_key(|&(site, value)| (site.block, site.index, value.is_none()));
        for edits in edits.chunk_by(|a, b| a.0.block == b.0.block) {
            let (block, mut edits) = (edits[0].0.block, edits.iter().peekable());
            for (index, inst) in std::mem::take(&mut self.out[block]).into_iter().enumerate() {
                let mut kept = Some(inst);
                while let Some(&(site, value)) = edits.next_if(|(site, _)| site.index == index) {
                    match value.map(|value| self.slot(value)) {
                        Some(slot) => self.out[block].push(moves::single(slot, site.reg.into(), Span::NONE)),
                        None => kept = None,
                    }
                }
                self.out[block].extend(kept);
            }
        }
    }
}
