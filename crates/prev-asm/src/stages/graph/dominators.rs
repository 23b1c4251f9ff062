//! Which blocks lie on every path to which.

use std::ops::Range;

use super::Graph;
use crate::shared::mir::BlockId;

pub(crate) struct Dominators {
    /// The last other block on every path to each block. The entry has itself.
    pub(crate) parents: Vec<BlockId>,
    /// The numbers of each block and all below it, in a preorder of that tree.
    subtrees: Vec<Range<usize>>,
}

impl Dominators {
    /// One pass is enough, since the back edges of a reducible graph change nothing.
    pub(crate) fn new(graph: &Graph) -> Dominators {
        let count = graph.preds.len();
        let mut parents = vec![0; count];
        for (id, preds) in graph.preds.iter().enumerate().skip(1) {
            let forward = preds.iter().copied().filter(|&pred| pred < id);
            parents[id] = forward.reduce(|a, b| common(&parents, a, b)).unwrap_or(0);
        }
        let mut sizes = vec![1; count];
        (1..count).rev().for_each(|id| sizes[parents[id]] += sizes[id]);
        let mut subtrees = vec![0..1; count];
        for id in 1..count {
            let start = subtrees[parents[id]].end;
            subtrees[parents[id]].end += sizes[id];
            subtrees[id] = start..start + 1;
        }
        Dominators { parents, subtrees }
    }

    /// Whether every path to `later` passes `earlier`, or they are the same.
    pub(crate) fn dominates(&self, earlier: BlockId, later: BlockId) -> bool {
        self.subtrees[earlier].contains(&self.subtrees[later].start)
    }
}

fn common(parents: &[BlockId], mut a: BlockId, mut b: BlockId) -> BlockId {
    while a != b {
        if a > b { a = parents[a] } else { b = parents[b] }
    }
    a
}
