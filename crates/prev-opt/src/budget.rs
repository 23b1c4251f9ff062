//! How much code and stack each function may come to take.
//!
//! All passes that copy code draw on one budget, so the cost of compiling stays in proportion to the program.

use prev_ir::Dataflow;
use prev_ir::flow::Function;

use crate::analysis::call_graph::CallGraph;
use crate::analysis::measure::size;
use crate::edit::for_each_function;

/// How many times its first size a function may have, in instructions.
const FACTOR: usize = 2;
/// What all functions may gain beyond that, in equal shares: a small program is free to grow much more.
const SHARED: usize = 40_000;
/// The least and the most of such a share.
const SHARE: (usize, usize) = (100, 4000);

/// Sets each function's limits, before any pass has run.
pub(crate) fn allot(program: &mut Dataflow) {
    let share = (SHARED / program.functions.len().max(1)).clamp(SHARE.0, SHARE.1);
    let graph = CallGraph::of(program);
    for_each_function(program, |id, function| {
        function.size_limit = FACTOR * size(&function.body) + share;
        // The slots and the return address, in a frame that is aligned to two cells.
        let plain = || frame_cells(function).saturating_add(2) & !1;
        function.plain_frame = (graph.recurs_through_c || graph.is_recursive(id)).then(plain);
    });
}

pub(crate) fn frame_cells(function: &Function) -> u64 {
    function.slots.values().fold(0, |cells: u64, slot| cells.saturating_add(slot.cells))
}

/// How many instructions a function may still gain.
pub(crate) struct Budget(usize);

impl Budget {
    pub(crate) fn of(function: &Function) -> Budget {
        Budget(function.size_limit.saturating_sub(size(&function.body)))
    }

    /// Takes this many instructions, if they are there.
    pub(crate) fn spend(&mut self, instructions: usize) -> bool {
        self.0.checked_sub(instructions).map(|left| self.0 = left).is_some()
    }
}
