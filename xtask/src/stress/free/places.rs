//! The few places that a function reads and writes. Each index is within its array for all values of its variables.

use prev_testgen::generator::{Generator, only};

use super::data::{MOST_STEP, REACH, SLIM};
use super::loops::Level;
use super::{Author, Theme};

/// What the statements of a function may use.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub(super) places: Vec<Place>,
    /// The induction variables of the loops around the present statement, from the outermost on.
    pub(super) indices: Vec<Index>,
    /// If not, it only assigns to variables, as searches and reductions do.
    pub(super) writes_memory: bool,
    /// If not, its values have one operator at most. Plain loops are the ones that get transformed.
    pub(super) is_rich: bool,
    /// Whether it has many places and statements, to exceed the limits of passes.
    pub(super) is_long: bool,
    /// Whether the iteration has begun by giving `now` a value, for the rest of it to use.
    pub(super) has_temporary: bool,
    /// Whether the loop around the innermost wants a sum in `s`.
    pub(super) is_summing: bool,
    /// The loop that mostly gives the row of a matrix.
    row_level: usize,
    /// The variable of the loop that keeps `running` equal to this index of a matrix, by stepping it down a column.
    pub(super) running: Option<(&'static str, String)>,
    /// Whether a place uses `cursor`, and no statement advances that yet. One may, so that it stays within bounds.
    pub(super) may_advance: bool,
    /// The functions that it may call, how many more calls it may have, and the depth that it passes them.
    pub(super) callees: Vec<String>,
    pub(super) calls_left: u32,
    pub(super) depth: String,
}

/// An lvalue.
#[derive(Clone)]
pub(super) struct Place {
    pub(super) text: String,
    pub(super) kind: Kind,
    /// How many loops of the nest must be around a statement that uses it.
    pub(super) depth: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// An integer of the function's own.
    Variable,
    /// An integer of the shared data.
    Cell,
    Char,
    Bool,
}

/// An expression with its least and greatest value.
#[derive(Clone)]
pub(super) struct Index {
    pub(super) text: String,
    pub(super) low: i64,
    pub(super) high: i64,
}

impl Index {
    pub(super) fn new(text: impl Into<String>, low: i64, high: i64) -> Index {
        Index { text: text.into(), low, high }
    }

    pub(super) fn plus(&self, offset: i64) -> Index {
        let text = match offset {
            0 => self.text.clone(),
            1.. => format!("{} + {offset}", self.text),
            _ => format!("{} - {}", self.text, -offset),
        };
        Index::new(text, self.low + offset, self.high + offset)
    }

    /// Moved by as little as brings it within `0..length`, if that can be done.
    fn within(&self, length: i64) -> Option<Index> {
        let offset = (-self.low).max(0) + (length - 1 - self.high).min(0);
        (self.high - self.low < length).then(|| self.plus(offset))
    }
}

impl Author<'_> {
    /// Chooses the places of a function that has these loops.
    pub(super) fn choose_places(&mut self, levels: &[Level]) {
        self.scope.row_level = self.dice.below(levels.len());
        let variables = &["s", "t", "u"][..self.dice.pick(&[1, 1, 2, 2, 3])];
        let as_place = |name: &&str| Place { text: (*name).to_owned(), kind: Kind::Variable, depth: 0 };
        let mut places: Vec<Place> = variables.iter().map(as_place).collect();
        let most_fixed = if self.scope.is_rich { 2 } else { 1 };
        places.extend(self.several("place", most_fixed, |this| this.place(&[])));
        for depth in 1..levels.len() {
            places.extend(self.several("place", 1, |this| this.place(&levels[..depth])));
        }
        places.push(self.part("place", |this| this.place(levels)));
        places.extend(self.several("place", levels.len().min(2), |this| this.place(levels)));
        if self.scope.is_long {
            places.extend(self.several("place", 12, |this| this.place(levels)));
            places.extend(self.several("place", 8, |this| this.place(&[])));
        }
        self.scope.places = places;
    }

    /// A place that moves with these loops, or a fixed one if there are none.
    fn place(&mut self, levels: &[Level]) -> Place {
        let (is_fixed, has_records) = (levels.is_empty(), self.theme == Theme::Records);
        let make = self.dice.weighted::<fn(&mut Self, &[Level]) -> (String, Kind)>(&[
            (10, Self::element),
            (only(is_fixed, 5), Self::scalar),
            (only(self.theme == Theme::Nests, if is_fixed { 2 } else { 20 }), Self::matrix_cell),
            (if has_records { 25 } else { only(self.scope.is_rich, 2) }, Self::component),
        ]);
        let (text, kind) = make(self, levels);
        Place { text, kind, depth: levels.len() }
    }

    fn scalar(&mut self, _: &[Level]) -> (String, Kind) {
        let (text, kind) = self.dice.weighted(&[
            (6, ("p^", Kind::Cell)),
            (3, ("g", Kind::Cell)),
            (1, ("flag", Kind::Bool)),
            (1, ("pair.x", Kind::Variable)),
            (1, ("own[1]", Kind::Variable)),
            (1, ("own[k % 4]", Kind::Variable)),
        ]);
        (text.to_owned(), kind)
    }

    fn element(&mut self, levels: &[Level]) -> (String, Kind) {
        let (array, kind) = match self.dice.weighted(&[(16, 0), (4, 1), (4, 2), (1, 3), (1, 4), (1, 5)]) {
            0 => (self.data.whole("a"), Kind::Cell),
            1 => (self.data.whole("b"), Kind::Cell),
            2 => ("q^".to_owned(), Kind::Cell),
            3 => ("view^.cells^".to_owned(), Kind::Cell),
            4 => (self.data.whole("text"), Kind::Char),
            _ => (self.data.whole("marks"), Kind::Bool),
        };
        (format!("{array}[{}]", self.index(levels, self.data.length - REACH)), kind)
    }

    fn matrix_cell(&mut self, levels: &[Level]) -> (String, Kind) {
        let side = self.data.side;
        if let [.., outer, inner] = levels
            && let (Some(row), Some(column)) = (inner.index.within(side - 1), outer.index.within(side))
            && self.scope.running.as_ref().is_none_or(|running| running.0 == inner.variable)
            && self.dice.chance(15)
        {
            self.scope.running = Some((inner.variable, format!("({}) * stride + {}", row.text, column.text)));
            return ("flat^[running]".to_owned(), Kind::Cell);
        }
        // Mostly two different loops give the row and the column, and the same two as for the other places.
        let row_level = if self.dice.chance(40) { self.dice.below(levels.len().max(1)) } else { self.scope.row_level };
        let row_level = row_level % levels.len().max(1);
        let mut others = levels.to_vec();
        if levels.len() > 1 && !self.dice.chance(10) {
            others.remove(row_level);
        }
        let row = self.index(levels.get(row_level..=row_level).unwrap_or_default(), side - 1);
        let shape = self.dice.weighted(&[(10, 0), (4, 1), (3, 2), (3, 3), (1, 4)]);
        let column = self.index(&others, if shape == 4 { SLIM } else { side });
        let text = match shape {
            0 => format!("{}[{row}][{column}]", self.data.whole("m")),
            1 => format!("{}[{row}][{column}]", self.data.whole("o")),
            2 => format!("flat^[({row}) * stride + {column}]"),
            3 => format!("rows[{row}]^[{column}]"),
            _ => format!("{}[{row}][{column}]", self.data.whole("slim")),
        };
        (text, Kind::Cell)
    }

    fn component(&mut self, levels: &[Level]) -> (String, Kind) {
        let index = self.index(levels, self.data.length);
        let mut records = vec![format!("{}[{index}]", self.data.whole("pool"))];
        if self.theme == Theme::Records {
            records.extend([format!("nodes[{index}]^"), "r^".to_owned(), "v^".to_owned(), "r^.next^".to_owned()]);
        }
        if levels.iter().any(|level| level.walks_list) {
            records.extend(["walker^", "walker^", "walker^", "walker^.next^"].map(str::to_owned));
        }
        (format!("{}.{}", self.dice.pick(&records), self.dice.pick(&["x", "x", "y"])), Kind::Cell)
    }

    /// An index below `length`, which mostly depends on one of these loops.
    pub(super) fn index(&mut self, levels: &[Level], length: i64) -> String {
        let (first, top) = (self.data.first, self.data.top);
        let k = Index::new("k", first, top);
        let constant = self.dice.pick(&[first, first + 1, first + 7, top - 1]).min(length - 1);
        let constant = Index::new(constant.to_string(), constant, constant);
        let last = Index::new("n", first, top).plus(-1);
        let fixed = self.dice.pick(&[&k, &k, &k, &constant, &last]).clone();
        let variables: Vec<&Index> = levels.iter().map(|level| &level.index).collect();
        let Some(variable) = self.dice.recent(variables.iter()) else {
            return fixed.within(length).unwrap_or(constant).text;
        };
        let Index { text, low, high } = variable;
        let other = self.dice.pick(&[&variables[..variables.len() - 1], &[&k]].concat());
        let has_cursor = self.theme == Theme::Loops;
        let plain = if self.scope.is_rich {
            15
        } else if self.theme == Theme::Nests {
            100
        } else {
            60
        };
        let shapes = [
            (plain, 0),
            (plain / 4 + 4, 1),
            (2, 2),
            (2, 3),
            (2, 4),
            (1, 5),
            (1, 6),
            (2, 7),
            (1, 8),
            (only(has_cursor, 1), 9),
        ];
        let index = match self.dice.weighted(&shapes) {
            0 => variable.clone(),
            1 => variable.plus(self.dice.pick(&[1, -1, 1, -1, 2, -2, -3, 4, -4, -8, REACH])),
            2 => Index::new(format!("2 * {text}"), 2 * low, 2 * high).plus(self.dice.pick(&[0, 1, -first])),
            3 => Index::new(format!("{text} + {}", other.text), low + other.low, high + other.high).plus(-first),
            4 => Index::new(format!("{} - {text}", top + first), top + first - high, top + first - low),
            5 => Index::new(format!("{} - {text}", other.text), other.low - high, other.high - low),
            6 => match self.dice.pick(&[2, 3, 4]) {
                divisor if self.dice.chance(50) => Index::new(format!("{text} / {divisor}"), 0, high / divisor),
                divisor => Index::new(format!("{text} % {divisor}"), 0, divisor - 1),
            },
            7 => {
                let cell = format!("{}[{text}]", self.data.whole(self.dice.pick(&["a", "b"])));
                Index::new(format!("{} % 8", self.dice.pick(&[&*cell, &*cell, "s"])), -7, 7).plus(first + 7)
            }
            8 => fixed,
            _ => {
                self.scope.may_advance = true;
                Index::new("cursor", first, top + MOST_STEP)
            }
        };
        index.within(length).or_else(|| variable.within(length)).unwrap_or(constant).text
    }
}
