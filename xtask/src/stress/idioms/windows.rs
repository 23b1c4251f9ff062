//! The part of an array that a loop goes along, and how the loop names it. Two windows on one array may overlap.

use prev_testgen::dice::Dice;
use prev_testgen::generator::{Generator, only};

use super::Author;
use super::arrays::{Array, MARGIN};
use super::lanes::Lane;

/// Where a window starts if it is shifted by nothing.
const MIDDLE: i64 = MARGIN / 2;
/// The most cells by which it is shifted either way.
const MOST_SHIFT: i64 = 9;

#[derive(Clone)]
pub(super) struct Window {
    /// The lvalue of a cell is its index between these two.
    before: String,
    after: String,
    pub(super) lane: Lane,
}

impl Window {
    pub(super) fn cell(&self, index: &str) -> String {
        format!("{}{index}{}", self.before, self.after)
    }

    pub(super) fn read(&self, index: &str) -> String {
        self.lane.read(&self.cell(index))
    }
}

impl Author<'_> {
    /// `extent` cells of an array, which are at most one more than the most rounds.
    pub(super) fn window(&mut self, array: &Array, extent: &str) -> Window {
        self.part("window", |this| {
            let Array { whole, element, component, lane, .. } = array;
            let (is_flat, has_casts) = (array.is_contiguous(), this.dialect.has_casts);
            let form = this.dice.weighted(&[
                (12, 0),
                (10, 1),
                (2, 2),
                (only(is_flat, 1), 3),
                (only(is_flat && has_casts, 2), 4),
            ]);
            let (start, ty) = (this.start(array, extent), format!("^[1]{element}"));
            let pointer = match form {
                0 => {
                    let shift = if start == "0" { String::new() } else { format!(" + {start}") };
                    return Window { before: format!("{whole}["), after: format!("{shift}]{component}"), lane: *lane };
                }
                1 => this.bind("p", &ty, |name| format!("{name} = {}", array.from(&start))),
                2 => {
                    let other = this.array(|other| other.element == *element && other.component == *component);
                    let (choices, other_start) =
                        (this.each_trial(|dice| dice.between(0, 1)), this.start(&other, extent));
                    let (choice, first, second) =
                        (this.given("c", choices), array.from(&start), other.from(&other_start));
                    this.bind("p", &ty, |name| format!("if {choice} == 0 then {name} = {first} else {name} = {second}"))
                }
                3 => {
                    let offsets = this.each_trial(|dice| 8 * MIDDLE + dice.between(-8 * MOST_SHIFT, 8 * MOST_SHIFT));
                    let bytes = if has_casts { this.given("d", offsets) } else { offsets[0].to_string() };
                    this.bind("p", &ty, |name| format!("{name} = ((^{whole} : int) + {bytes} : {ty})"))
                }
                _ => {
                    let (before, after) = (format!("((^{whole} : int) + 8 * ("), format!(" + {start}) : ^{element})^"));
                    return Window { before, after, lane: *lane };
                }
            };
            Window { before: format!("{pointer}^["), after: format!("]{component}"), lane: *lane }
        })
    }

    /// The index at which a window starts. Beside an unmapped page, it mostly touches that.
    fn start(&mut self, array: &Array, extent: &str) -> String {
        let [first, last] = [false, true].map(|side| if array.fence == Some(side) { 40 } else { 2 });
        let shifted = |dice: &mut Dice| MIDDLE + dice.between(-MOST_SHIFT, MOST_SHIFT);
        match self.dice.weighted(&[(first, 0), (last, 1), (4, 2), (3, 3), (3, 4)]) {
            0 => "0".to_owned(),
            1 => format!("({} - {extent})", array.length),
            2 => MIDDLE.to_string(),
            3 => shifted(self.dice).to_string(),
            _ => {
                let starts = self.each_trial(shifted);
                self.given("d", starts)
            }
        }
    }
}
