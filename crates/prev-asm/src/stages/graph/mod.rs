//! The order of the blocks, their loops, and a guess at how often each runs.
//!
//! Needs: a reducible graph, which is all that regions and jump threading can make.
//! Guarantees: every block is reachable, only the back edges of loops lead to an earlier block, and the blocks of a
//! loop are consecutive.

mod dominators;
mod frequency;

use std::ops::Range;

use smallvec::SmallVec;

pub(crate) use dominators::Dominators;

use crate::shared::mir::{Block, BlockId, Function};

/// The position of a loop in [`Graph::loops`].
pub(crate) type LoopId = usize;

pub(crate) struct Loop {
    /// The first is the header.
    pub(crate) blocks: Range<BlockId>,
    pub(crate) parent: Option<LoopId>,
}

pub(crate) struct Graph {
    /// In ascending order, so back edges come last.
    pub(crate) preds: Vec<SmallVec<[BlockId; 2]>>,
    /// Each comes after the one around it.
    pub(crate) loops: Vec<Loop>,
    /// The innermost loop of each block.
    pub(crate) loop_of: Vec<Option<LoopId>>,
    /// How often each block runs for one call of the function.
    pub(crate) frequency: Vec<f32>,
    /// Whether each block is only reached through a rare one.
    pub(crate) cold: Vec<bool>,
}

impl Graph {
    /// Puts the blocks in order, and drops those that nothing reaches.
    pub(crate) fn sort(func: &mut Function) -> Graph {
        reorder(func, &reverse_postorder(func));
        let mut preds = func.preds();
        let count = func.blocks.len();
        let (mut loops, mut loop_of) = (Vec::new(), vec![None; count]);
        if preds.iter().enumerate().any(|(id, preds)| preds.last().is_some_and(|&last| last >= id)) {
            let order;
            (order, loops, loop_of) = nest_loops(&preds);
            if !order.is_sorted() {
                reorder(func, &order);
                preds = func.preds();
            }
        }
        let mut graph = Graph { preds, loops, loop_of, frequency: vec![0.0; count], cold: vec![false; count] };
        graph.guess_frequencies(func);
        graph
    }

    /// The loop that starts with this block.
    pub(crate) fn headed_by(&self, block: BlockId) -> Option<LoopId> {
        self.loop_of[block].filter(|&id| self.loops[id].blocks.start == block)
    }

    /// The loops around a block, innermost first.
    pub(crate) fn loops_around(&self, block: BlockId) -> impl Iterator<Item = LoopId> {
        std::iter::successors(self.loop_of[block], |&id| self.loops[id].parent)
    }
}

/// Keeps the listed blocks, in that order.
pub(crate) fn reorder(func: &mut Function, order: &[BlockId]) {
    if order.len() == func.blocks.len() && order.is_sorted() {
        return;
    }
    let mut position = vec![0; func.blocks.len()];
    order.iter().enumerate().for_each(|(new, &old)| position[old] = new);
    let mut blocks: Vec<Block> = order.iter().map(|&old| std::mem::take(&mut func.blocks[old])).collect();
    blocks.iter_mut().flat_map(|block| &mut block.succs).for_each(|succ| *succ = position[*succ]);
    func.blocks = blocks;
}

/// The reachable blocks, with the first successor of a branch before the second.
pub(crate) fn reverse_postorder(func: &Function) -> Vec<BlockId> {
    let mut seen = vec![false; func.blocks.len()];
    let mut order = Vec::with_capacity(func.blocks.len());
    let mut stack = Vec::with_capacity(func.blocks.len());
    stack.push((0, func.blocks[0].succs.iter()));
    while let Some((id, succs)) = stack.last_mut() {
        match succs.next_back() {
            Some(&succ) if !std::mem::replace(&mut seen[succ], true) => {
                stack.push((succ, func.blocks[succ].succs.iter()));
            }
            Some(_) => {}
            None => {
                order.push(*id);
                stack.pop();
            }
        }
    }
    order.reverse();
    order
}

/// For each block in reverse postorder, the header of the innermost loop around it, not counting its own.
fn enclosing_headers(preds: &[SmallVec<[BlockId; 2]>]) -> Vec<Option<BlockId>> {
    let mut enclosing = vec![None; preds.len()];
    // Inner loops are found first, and each then stands for its blocks.
    let mut outermost: Vec<BlockId> = (0..preds.len()).collect();
    let mut work: Vec<BlockId> = Vec::new();
    for header in (0..preds.len()).rev() {
        work.extend(preds[header].iter().copied().filter(|&pred| pred >= header));
        while let Some(mut block) = work.pop() {
            while outermost[block] != block {
                outermost[block] = outermost[outermost[block]];
                block = outermost[block];
            }
            if block != header {
                (outermost[block], enclosing[block]) = (header, Some(header));
                work.extend(&preds[block]);
            }
        }
    }
    enclosing
}

/// An order in which each loop is in one piece, with the loops and each block's innermost one under that order.
fn nest_loops(preds: &[SmallVec<[BlockId; 2]>]) -> (Vec<BlockId>, Vec<Loop>, Vec<Option<LoopId>>) {
    let mut members = vec![SmallVec::<[BlockId; 6]>::new(); preds.len()];
    let mut stack = Vec::with_capacity(preds.len());
    for (block, header) in enclosing_headers(preds).into_iter().enumerate().rev() {
        match header {
            Some(header) => members[header].push(block),
            None => stack.push((block, None)),
        }
    }
    let (mut order, mut loop_of) = (Vec::with_capacity(preds.len()), Vec::with_capacity(preds.len()));
    let mut loops: Vec<Loop> = Vec::new();
    while let Some((block, mut inside)) = stack.pop() {
        if preds[block].last().is_some_and(|&last| last >= block) {
            loops.push(Loop { blocks: order.len()..order.len(), parent: inside });
            inside = Some(loops.len() - 1);
            stack.extend(members[block].iter().map(|&member| (member, inside)));
        }
        order.push(block);
        loop_of.push(inside);
        if let Some(inside) = inside {
            loops[inside].blocks.end = order.len();
        }
    }
    for id in (0..loops.len()).rev() {
        if let Some(parent) = loops[id].parent {
            loops[parent].blocks.end = loops[parent].blocks.end.max(loops[id].blocks.end);
        }
    }
    (order, loops, loop_of)
}
