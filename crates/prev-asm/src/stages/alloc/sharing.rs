//! Lets values that are spilled at different times share a cell, so that a frame does not grow with its function.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use prev_ir::CELL;

use crate::shared::mir::{Address, Anchor, BlockId, FramePart, Function, Operand};
use crate::stages::graph::Graph;

/// A block, and a place among its instructions.
type Point = (BlockId, usize);

pub(super) fn run(func: &mut Function, graph: &Graph) {
    let mut lives: Vec<Option<(Point, Point)>> = vec![None; func.spill_cells];
    for_each_spill(func, |point, address| lives[cell_of(address)].get_or_insert((point, point)).1 = point);
    let mut lives: Vec<_> = lives.into_iter().zip(0..).filter_map(|(life, cell)| Some((life?, cell))).collect();
    lives.sort_unstable();

    let (mut shared, mut count) = (vec![0; func.spill_cells], 0);
    let mut taken: BinaryHeap<Reverse<(Point, usize)>> = BinaryHeap::new();
    for ((first, last), cell) in lives {
        // A cell that is written ahead of a loop and used in it is needed in every iteration.
        let entered = graph.loops_around(last.0).map(|id| &graph.loops[id].blocks).take_while(|it| first.0 < it.start);
        let last = entered.last().map_or(last, |blocks| (blocks.end, 0));
        let is_free = taken.peek().is_some_and(|&Reverse((end, _))| end < first);
        shared[cell] = is_free.then(|| taken.pop()).flatten().map_or(count, |Reverse((_, free))| free);
        count = count.max(shared[cell] + 1);
        taken.push(Reverse((last, shared[cell])));
    }
    for_each_spill(func, |_, address| address.offset = shared[cell_of(address)] as i32 * CELL as i32);
    func.spill_cells = count;
}

fn cell_of(address: &Address) -> usize {
    address.offset as usize / CELL as usize
}

fn for_each_spill(func: &mut Function, mut visit: impl FnMut(Point, &mut Address)) {
    for (id, block) in func.blocks.iter_mut().enumerate() {
        for (index, inst) in block.insts.iter_mut().enumerate() {
            for arg in &mut inst.args {
                if let Operand::Mem(address @ Address { anchor: Anchor::Frame(FramePart::Spills), .. }) = arg {
                    visit((id, index), address);
                }
            }
        }
    }
}
