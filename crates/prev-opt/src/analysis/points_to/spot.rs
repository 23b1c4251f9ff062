//! Where in its object a pointer may be.

use prev_ir::CELL;
use prev_ir::flow::Width;

use crate::analysis::alignment::Alignment;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Spot {
    /// A bit for each distance from the object's start, modulo 64 cells.
    cells: u64,
    /// An operator has touched it.
    pub(super) has_moved: bool,
    is_aligned: bool,
}

impl Spot {
    pub(super) const START: Spot = Spot { cells: 1, has_moved: false, is_aligned: true };
    pub(super) const ANY: Spot = Spot { cells: u64::MAX, has_moved: true, is_aligned: false };

    pub(super) fn moved(self, by: Alignment) -> Spot {
        let Some(stride) = by.bits.checked_sub(3).filter(|_| i64::from(by.rest) % CELL == 0) else { return Spot::ANY };
        let mut cells = self.cells.rotate_left((i64::from(by.rest) / CELL) as u32);
        (stride..6).for_each(|power| cells |= cells.rotate_left(1 << power));
        Spot { cells, has_moved: true, ..self }
    }

    /// A pointer that steps would gain its cells one at a time, so after a few it gets all at their common distance.
    pub(super) fn join(self, other: Spot) -> Spot {
        let has_moved = self.has_moved || other.has_moved;
        let is_aligned = self.is_aligned && other.is_aligned;
        let both = Spot { cells: self.cells | other.cells, has_moved, is_aligned };
        if both.cells == self.cells || self.cells.count_ones() < 4 {
            return both;
        }
        let from_first = both.cells >> both.cells.trailing_zeros();
        let distances = (1..64u8).filter(|cell| from_first >> cell & 1 == 1).fold(0, |bits, cell| bits | cell);
        both.moved(Alignment { bits: 3 + distances.trailing_zeros() as u8, rest: 0 })
    }

    /// The cells that an access from here can touch, if it is sure to touch a whole one.
    pub(super) fn whole_cells(self, width: Width) -> Option<u64> {
        (self.is_aligned && width == Width::Cell).then_some(self.cells)
    }
}
