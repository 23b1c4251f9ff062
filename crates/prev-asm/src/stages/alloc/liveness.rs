//! Where each value is live.
//!
//! Positions count through the whole function. A block's parameters are defined at its first position, and each
//! instruction then takes two: it reads at the first and writes at the second.

use std::ops::Range;

use smallvec::SmallVec;

use super::{virtual_results, virtual_uses};
use crate::shared::mir::{BlockId, Function, Reg};
use crate::stages::graph::Graph;

pub(crate) type Position = usize;
/// Disjoint, in ascending order.
pub(crate) type Ranges = SmallVec<[Range<Position>; 2]>;

pub(crate) struct Liveness {
    /// The values from other blocks that are live at the start of each, in ascending order.
    pub(crate) live_in: Vec<SmallVec<[Reg; 12]>>,
    /// The first position of each block, and then the end of the function.
    pub(crate) starts: Vec<Position>,
}

impl Liveness {
    pub(crate) fn new(func: &Function, graph: &Graph) -> Liveness {
        let defined_in = defining_blocks(func);
        let mut far_uses: Vec<(Reg, BlockId)> = Vec::new();
        let mut starts = vec![0];
        for (id, block) in func.blocks.iter().enumerate() {
            let uses = block.insts.iter().flat_map(virtual_uses);
            far_uses.extend(uses.filter(|value| defined_in[value.index()] != id).map(|value| (value, id)));
            starts.push(starts[id] + 1 + 2 * block.insts.len());
        }
        far_uses.sort_unstable();
        far_uses.dedup();
        let mut live_in: Vec<SmallVec<[Reg; 12]>> = vec![SmallVec::new(); func.blocks.len()];
        let mut work = Vec::new();
        for (value, user) in far_uses {
            work.push(user);
            while let Some(id) = work.pop() {
                if id != defined_in[value.index()] && live_in[id].last() != Some(&value) {
                    live_in[id].push(value);
                    work.extend(&graph.preds[id]);
                }
            }
        }
        Liveness { live_in, starts }
    }

    pub(super) fn is_live_in(&self, block: BlockId, value: Reg) -> bool {
        self.live_in[block].binary_search(&value).is_ok()
    }

    /// The position at which an instruction reads.
    pub(super) fn position(&self, block: BlockId, index: usize) -> Position {
        self.starts[block] + 1 + 2 * index
    }

    /// The positions at which each value is live.
    pub(crate) fn ranges(&self, func: &Function) -> Vec<Ranges> {
        // Built backwards, so the last range of each list is the earliest so far.
        let mut ranges = vec![Ranges::new(); func.reg_count];
        for (id, block) in func.blocks.iter().enumerate().rev() {
            let start = self.starts[id];
            let live_until = |ranges: &mut Ranges, end: Position| match ranges.last_mut() {
                Some(last) if last.start <= end => last.start = start,
                _ => ranges.push(start..end),
            };
            let define = |ranges: &mut Ranges, position: Position| match ranges.last_mut() {
                Some(last) => last.start = position,
                None => ranges.push(position..position + 1),
            };
            for value in block.succs.iter().flat_map(|&succ| &self.live_in[succ]) {
                live_until(&mut ranges[value.index()], self.starts[id + 1]);
            }
            for (index, inst) in block.insts.iter().enumerate().rev() {
                let position = self.position(id, index);
                virtual_results(inst).for_each(|value| define(&mut ranges[value.index()], position + 1));
                virtual_uses(inst).for_each(|value| live_until(&mut ranges[value.index()], position + 1));
            }
            block.params.iter().for_each(|param| define(&mut ranges[param.index()], start));
        }
        ranges.iter_mut().for_each(|ranges| ranges.reverse());
        ranges
    }
}

fn defining_blocks(func: &Function) -> Vec<BlockId> {
    let mut defined_in = vec![0; func.reg_count];
    for (id, block) in func.blocks.iter().enumerate() {
        let results = block.insts.iter().flat_map(virtual_results);
        results.chain(block.params.iter().copied()).for_each(|value| defined_in[value.index()] = id);
    }
    defined_in
}

/// Whether each value is a parameter, or is used outside the block that defines it.
pub(super) fn crosses_blocks(func: &Function) -> Vec<bool> {
    let (defined_in, mut crosses) = (defining_blocks(func), vec![false; func.reg_count]);
    for (id, block) in func.blocks.iter().enumerate() {
        for value in block.insts.iter().flat_map(virtual_uses) {
            crosses[value.index()] |= defined_in[value.index()] != id;
        }
        block.params.iter().for_each(|param| crosses[param.index()] = true);
    }
    crosses
}
