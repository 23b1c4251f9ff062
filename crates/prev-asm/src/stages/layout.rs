//! The order of the blocks in the text.
//!
//! Blocks are chained along their most frequent edges, so that those fall through, and cold chains go last. A plain
//! jump counts for more than a branch, since it vanishes altogether; that rotates a loop whose test is not at its
//! end. A jump that remains is replaced by a copy of its target, if that is short and ends in a branch of its own.

use crate::shared::mir::{BlockId, Function, Op};
use crate::stages::graph::Graph;

/// How much more it is worth to fall through in place of a jump than in place of a branch.
const JUMP_WEIGHT: f32 = 1.3;
/// The longest block that is copied to save a jump, and the same for one that dispatches through a table.
const LONGEST_COPY: usize = 6;
const LONGEST_DISPATCH_COPY: usize = 16;
/// The most successors of a dispatch that is copied.
const WIDEST_DISPATCH_COPY: usize = 256;

pub(crate) struct Layout {
    pub(crate) order: Vec<BlockId>,
    /// For the top of a loop without inner ones, which is worth aligning, the instructions up to its first jump back.
    pub(crate) loop_tops: Vec<Option<usize>>,
}

pub(crate) fn run(func: &mut Function, graph: &Graph, optimise: bool) -> Layout {
    let mut edges = Vec::new();
    for (id, block) in func.blocks.iter().enumerate() {
        let is_jump = block.jump_target().is_some();
        edges.extend(block.succs.iter().map(|&succ| graph.frequency[if is_jump { id } else { succ }]));
    }
    skip_empty_blocks(func);
    let reached = reachable(func);
    let mut order = if optimise {
        chain(func, graph, &edges, &reached)
    } else {
        let mut order: Vec<BlockId> = (0..reached.len()).filter(|&id| reached[id]).collect();
        order.sort_by_key(|&id| matches!(func.blocks[id].exit().op, Op::Trap(_)) && graph.cold[id]);
        order
    };
    let mut loop_tops = Vec::new();
    if optimise {
        copy_jump_targets(func, graph, &order);
        let reached = reachable(func);
        order.retain(|&id| reached[id]);
        loop_tops = find_loop_tops(func, graph, &order);
        order = copy_dispatches(func, graph, &order);
    }
    loop_tops.resize(func.blocks.len(), None);
    Layout { order, loop_tops }
}

/// Lets every edge to a block that only jumps go where that block goes.
fn skip_empty_blocks(func: &mut Function) {
    let mut targets: Vec<BlockId> = (0..func.blocks.len()).collect();
    for (id, block) in func.blocks.iter().enumerate().rev() {
        if let (1, Some(target)) = (block.insts.len(), block.jump_target()) {
            targets[id] = targets[target];
        }
    }
    func.blocks.iter_mut().flat_map(|block| &mut block.succs).for_each(|succ| *succ = targets[*succ]);
}

fn reachable(func: &Function) -> Vec<bool> {
    let mut reached = vec![false; func.blocks.len()];
    crate::stages::graph::reverse_postorder(func).into_iter().for_each(|id| reached[id] = true);
    reached
}

/// Orders the reached blocks, given the frequency of every edge.
fn chain(func: &Function, graph: &Graph, frequencies: &[f32], reached: &[bool]) -> Vec<BlockId> {
    let all = func.blocks.iter().enumerate().flat_map(|(id, block)| block.succs.iter().map(move |&succ| (id, succ)));
    let mut edges = Vec::new();
    for ((from, to), &frequency) in all.zip(frequencies) {
        if reached[from] && graph.cold[from] == graph.cold[to] {
            // A cold side never follows, so the other side of such a branch needs a jump unless it does.
            let is_only_way = || func.blocks[from].succs.iter().all(|&succ| succ == to || graph.cold[succ]);
            match func.blocks[from].exit().op {
                Op::Jump => edges.push((frequency * JUMP_WEIGHT, from, to)),
                Op::Branch(_) if to > from && is_only_way() => edges.push((frequency * JUMP_WEIGHT, from, to)),
                // A branch back to the top of a loop is where the loop should be cut.
                Op::Branch(_) if to > from => edges.push((frequency, from, to)),
                _ => {}
            }
        }
    }
    edges.sort_by(|a, b| b.0.total_cmp(&a.0));

    let count = func.blocks.len();
    let (mut next, mut has_previous) = (vec![None; count], vec![false; count]);
    // For the first and the last block of each chain, the block at its other end.
    let mut other_end: Vec<BlockId> = (0..count).collect();
    for (_, from, to) in edges {
        if next[from].is_none() && !has_previous[to] && other_end[from] != to {
            (next[from], has_previous[to]) = (Some(to), true);
            let (first, last) = (other_end[from], other_end[to]);
            (other_end[first], other_end[last]) = (last, first);
        }
    }
    let members = |first: BlockId| std::iter::successors(Some(first), |&id| next[id]);
    let mut firsts: Vec<BlockId> = (0..count).filter(|&id| reached[id] && !has_previous[id]).collect();
    firsts.sort_by_cached_key(|&first| (graph.cold[first], members(first).min()));
    firsts.into_iter().flat_map(members).collect()
}

fn copy_jump_targets(func: &mut Function, graph: &Graph, order: &[BlockId]) {
    for (position, &id) in order.iter().enumerate().filter(|&(_, &id)| !graph.cold[id]) {
        let next = order.get(position + 1).copied();
        // A dispatch is the second block of its header, after the check of the range.
        for _ in 0..3 {
            let Some(target) = func.blocks[id].jump_target().filter(|&to| Some(to) != next && to != id) else { break };
            let block = &func.blocks[target];
            let dispatches = |&id: &BlockId| matches!(func.blocks[id].exit().op, Op::Dispatch(_));
            let longest = if block.succs.iter().any(dispatches) { LONGEST_DISPATCH_COPY } else { LONGEST_COPY };
            if block.insts.len() > longest
                || block.succs.len() > WIDEST_DISPATCH_COPY
                || block.insts.iter().any(|inst| inst.op == Op::Prologue)
            {
                break;
            }
            let (insts, succs) = (block.insts.clone(), block.succs.clone());
            let block = &mut func.blocks[id];
            block.insts.pop();
            block.insts.extend(insts);
            block.succs = succs;
        }
    }
}

/// Gives each branch to a dispatch its own copy of it, so that the processor predicts each from its own past.
fn copy_dispatches(func: &mut Function, graph: &Graph, order: &[BlockId]) -> Vec<BlockId> {
    let mut longer = Vec::with_capacity(order.len());
    for (position, &id) in order.iter().enumerate() {
        longer.push(id);
        let wants_copy = |&succ: &BlockId| {
            let block = &func.blocks[succ];
            matches!(block.exit().op, Op::Dispatch(_))
                && block.insts.len() <= LONGEST_COPY
                && block.succs.len() <= WIDEST_DISPATCH_COPY
                && order.get(position + 1) != Some(&succ)
        };
        let is_branch = matches!(func.blocks[id].exit().op, Op::Branch(_)) && !graph.cold[id];
        if let Some(side) = func.blocks[id].succs.iter().position(wants_copy).filter(|_| is_branch) {
            let copy = func.blocks.len();
            let original = std::mem::replace(&mut func.blocks[id].succs[side], copy);
            func.blocks.push(func.blocks[original].clone());
            longer.push(copy);
        }
    }
    longer
}

fn find_loop_tops(func: &Function, graph: &Graph, order: &[BlockId]) -> Vec<Option<usize>> {
    let mut is_done = vec![false; graph.loops.len()];
    graph.loops.iter().filter_map(|inner| inner.parent).for_each(|outer| is_done[outer] = true);
    let (mut starts, mut tops, mut end) = (vec![None; func.blocks.len()], vec![None; func.blocks.len()], 0);
    for &id in order.iter().filter(|&&id| !graph.cold[id]) {
        let block = &func.blocks[id];
        starts[id] = Some(end);
        // A branch is a comparison and a jump.
        end += block.insts.len() + usize::from(block.succs.len() > 1);
        let Some(inside) = graph.loop_of[id] else { continue };
        for &top in block.succs.iter().filter(|&&top| graph.loop_of[top] == Some(inside)) {
            if let Some(start) = starts[top]
                && !std::mem::replace(&mut is_done[inside], true)
            {
                tops[top] = Some(end - start);
            }
        }
    }
    tops
}
