//! Numbers at which loops and their arithmetic change their ways.

use prev_testgen::dice::Dice;

/// A trip count up to `most`, often at or beside a multiple of a vector's length.
pub(super) fn trip_count(dice: &mut Dice, most: i64) -> i64 {
    match dice.below(8) {
        0 | 1 => dice.between(0, most),
        2 | 3 => dice.between(most / 2, most),
        4 => dice.between(0, 4).min(most),
        5 => most,
        _ => (dice.pick(&[4, 8, 16, 32, 64, 128, 256]) + dice.between(-1, 1)).min(most),
    }
}

/// A divisor of any sign and size, but not zero.
pub(super) fn divisor(dice: &mut Dice) -> i64 {
    let size = match dice.below(8) {
        0..3 => dice.pick(&[2, 3, 4, 5, 7, 8, 9, 10, 16, 100, 255, 256, 65_536, 998_244_353, 1_000_000_007]),
        3 => dice.pick(&[1, 1, i64::MAX, i64::MIN, (1 << 31) - 1, 1 << 31, (1 << 32) - 1, 1 << 32]),
        4 | 5 => (1 << dice.between(1, 62)) + dice.between(-1, 1),
        _ => Some(dice.integer()).filter(|&integer| integer != 0).unwrap_or(6),
    };
    if dice.chance(20) { size.wrapping_neg() } else { size }
}
