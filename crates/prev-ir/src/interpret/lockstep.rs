//! E-ContextIndependent: checks the accesses of a loop whose iterations are assumed to be able to run in step.
//!
//! In step, an access that is written earlier in the body runs for a later iteration before one that is written later runs
//! for an earlier iteration. That must change nothing: two such accesses share no byte, or both only read.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::audit::Access;
use crate::{CELL, Expr};

pub(super) struct Lockstep {
    /// The place of the loop among the enclosing constructs.
    pub(super) event: usize,
    window: u64,
    iteration: u64,
    /// The recent accesses to each aligned cell.
    cells: FxHashMap<i64, SmallVec<[Touch; 2]>>,
}

struct Touch {
    iteration: u64,
    expr: Expr,
    access: Access,
    /// A bit for each byte of the cell.
    bytes: u8,
}

impl Lockstep {
    pub(super) fn new(event: usize, window: u32) -> Lockstep {
        Lockstep { event, window: window.into(), iteration: 0, cells: FxHashMap::default() }
    }

    pub(super) fn next_iteration(&mut self) {
        self.iteration += 1;
        if self.iteration.is_multiple_of(4 * self.window.max(64)) {
            self.cells.retain(|_, touches| touches.iter().any(|touch| self.iteration - touch.iteration < self.window));
        }
    }

    /// Notes an access, and tells whether it may run in step with the earlier ones.
    pub(super) fn allows(&mut self, expr: Expr, access: Access, address: i64, bytes: i64) -> bool {
        let iteration = self.iteration;
        let bits = ((1u16 << bytes) - 1) << address.rem_euclid(CELL);
        let parts = (address.div_euclid(CELL)..).zip(bits.to_le_bytes()).filter(|&(_, bytes)| bytes != 0);
        parts.fold(true, |allowed, (cell, bytes)| {
            let touches = self.cells.entry(cell).or_default();
            touches.retain(|touch| iteration - touch.iteration < self.window);
            let is_overtaken = |touch: &Touch| {
                touch.iteration < iteration
                    && touch.expr > expr
                    && touch.bytes & bytes != 0
                    && (touch.access, access) != (Access::Read, Access::Read)
            };
            let allowed = allowed && !touches.iter().any(is_overtaken);
            touches.push(Touch { iteration, expr, access, bytes });
            allowed
        })
    }
}
