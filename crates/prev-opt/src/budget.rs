//! How much code and stack each function may come to take.
//!
//! All passes that copy code draw on one budget, so the cost of compiling stays in proportion to the program.

use cranelift_entity::SecondaryMap;
use prev_ir::flow::Function;
use prev_ir::{Dataflow, FuncId};

use crate::analysis::call_graph::CallGraph;
use crate::analysis::measure::{of_each, size};

/// How many times its first size a function may have, in instructions.
const FACTOR: usize = 2;
/// What all functions may gain beyond that, in equal shares: a small program is free to grow much more.
const SHARED: usize = 40_000;
/// The least and the most of such a share.
const SHARE: (usize, usize) = (100, 4000);

/// The number of instructions up to which each function may grow, from its size before any pass has run.
pub(crate) fn size_limits(program: &Dataflow) -> SecondaryMap<FuncId, usize> {
    let share = (SHARED / program.functions.len().max(1)).clamp(SHARE.0, SHARE.1);
    of_each(program, |_, function| FACTOR * size(&function.body) + share)
}

/// The same for a function that a pass has made.
pub(crate) fn size_limit_of_new(function: &Function) -> usize {
    FACTOR * size(&function.body) + SHARE.0
}

/// Notes the stack that each recursive function takes before any pass has run.
pub(crate) fn note_plain_frames(program: &mut Dataflow) {
    let graph = CallGraph::of(program);
    for (id, function) in &mut program.functions {
        if graph.recurs_through_c || graph.is_recursive(id) {
            // The slots and the return address, in a frame that is aligned to two cells.
            let cells = frame_cells(function).saturating_add(2) & !1;
            function.plain_frame.get_or_insert(cells);
        }
    }
}

pub(crate) fn frame_cells(function: &Function) -> u64 {
    function.slots.values().fold(0, |cells: u64, slot| cells.saturating_add(slot.cells))
}

/// How many instructions a function may still gain.
pub(crate) struct Budget(pub(crate) usize);

impl Budget {
    /// Takes this many instructions, if they are there.
    pub(crate) fn spend(&mut self, instructions: usize) -> bool {
        let Some(left) = self.0.checked_sub(instructions) else { return false };
        self.0 = left;
        true
    }
}
