//! What a PREV'22 program may use of the things that make the optimiser careful.

use prev_testgen::dice::Dice;

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    /// Whether addresses may become numbers and numbers addresses. Without that, a pointer is only stepped by a
    /// constant, and a cast neither makes nor hides a pointer in memory.
    pub(super) has_casts: bool,
    pub(super) has_c: bool,
}

impl Dialect {
    /// More than half of the programs have neither, since those are analysed most boldly.
    pub(super) fn draw(dice: &mut Dice) -> Dialect {
        let (has_casts, has_c) = match dice.below(20) {
            0..11 => (false, false),
            11..16 => (true, false),
            16..18 => (false, true),
            _ => (true, true),
        };
        Dialect { has_casts, has_c }
    }
}
