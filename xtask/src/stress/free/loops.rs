//! Loops and nests: where each begins and ends, which way it goes, and how it may be left early.

use prev_testgen::generator::{Generator, only};

use super::data::{MOST_STEP, SLIM};
use super::places::Index;
use super::{Author, Theme};

/// One loop of a nest.
#[derive(Clone)]
pub(super) struct Level {
    variable: &'static str,
    /// The value of the variable, less `lo` if it starts there. The bounds hold in the loop's condition too, if it
    /// goes up.
    pub(super) index: Index,
    /// The variable takes values from `from` to before `to`.
    from: String,
    to: String,
    /// Whether it ends when `walker` is nil. It then goes up by one.
    pub(super) walks_list: bool,
}

impl Author<'_> {
    pub(super) fn levels(&mut self, depth: usize) -> Vec<Level> {
        let (first, top) = (self.data.first, self.data.top);
        // Only two loops are long, so that a run is short.
        let mut bounds = ["n", "w", "z"];
        bounds[..depth].rotate_left(self.dice.below(depth));
        let mut levels: Vec<Level> = Vec::new();
        for (variable, bound) in ["i", "j", "l"].into_iter().zip(bounds).take(depth) {
            let mut index = Index::new(variable, first, top + MOST_STEP);
            let (mut from, mut to) = (first.to_string(), bound.to_owned());
            let outer = levels.last().map(|level| level.index.clone()).filter(|_| bound != "z");
            let is_flat = depth == 1;
            let shape = self.dice.weighted(&[
                (16, 0),
                (only(bound != "z", 2), 1),
                (only(!is_flat, 2), 2),
                (only(outer.is_some(), 3), 3),
                (only(outer.is_some(), 3), 4),
                (1, 5),
                (only(is_flat, 1), 6),
                (only(is_flat, 1), 7),
                (only(self.theme == Theme::Records, 8), 8),
            ]);
            match (shape, outer) {
                (1, _) => to = (first + self.dice.pick(&[top - first, 16, 17, 8, 5, 3])).to_string(),
                (2, _) => {
                    let count = self.dice.between(2, SLIM);
                    (from, to) = ("0".to_owned(), count.to_string());
                    index = Index::new(variable, 0, count - 1);
                }
                // The outer variable is below `top` wherever the inner loop runs.
                (3, Some(outer)) => {
                    from = outer.plus(self.dice.between(0, 1)).text;
                    index.low = outer.low;
                }
                (4, Some(outer)) => to = outer.plus(self.dice.between(0, 1)).text,
                (5, _) => from = "k".to_owned(),
                (6, _) => {
                    (from, to) = (format!("lo + {first}"), format!("lo + {bound}"));
                    index.text = format!("({variable} - lo)");
                }
                (7, _) => to = "view^.count".to_owned(),
                _ => {}
            }
            levels.push(Level { variable, index, from, to, walks_list: shape == 8 });
        }
        levels
    }

    /// The loops, one within the other, as statements.
    pub(super) fn nest(&mut self, levels: &[Level]) -> String {
        let Some((level, inner)) = levels.split_first() else { return self.statements(3) };
        self.scope.indices.push(level.index.clone());
        let text = self.part("loop", |this| this.one_loop(level, inner));
        self.scope.indices.pop();
        text
    }

    fn one_loop(&mut self, level: &Level, inner: &[Level]) -> String {
        let Level { variable, from, to, index, .. } = level;
        let body = match inner {
            [] if self.theme == Theme::Calls => {
                self.scope.calls_left = 2;
                let call = self.call();
                let body = format!(
                    "{}s = s + {call};\n{}",
                    self.now_and_then(60, Self::line),
                    self.now_and_then(60, Self::line)
                );
                self.scope.calls_left = 0;
                body
            }
            [] => self.nest(inner),
            _ => {
                let before = self.now_and_then(30, Self::line);
                let mut loops = self.nest(inner);
                loops += &self.now_and_then(10, |this| this.nest(inner));
                before + &loops + &self.now_and_then(30, Self::line)
            }
        };

        let stride = if level.walks_list { 1 } else { self.dice.weighted(&[(12, 1), (1, 2), (1, MOST_STEP)]) };
        // The variable then passes its bound by less than a step, which `index` allows for.
        let may_overshoot = index.high >= self.data.top + MOST_STEP && !level.walks_list;
        let (up, down) =
            (format!("{variable} = {variable} + {stride};\n"), format!("{variable} = {variable} - {stride};\n"));
        let shape = self.dice.weighted(&[
            (14, 0),
            (3, 1),
            (only(stride == 1, 1), 2),
            (1, 3),
            (only(may_overshoot && inner.is_empty(), 1), 4),
            (only(may_overshoot && inner.is_empty() && from == &self.data.first.to_string(), 3), 5),
        ]);
        let (mut start, mut condition) = (format!("{variable} = {from};\n"), format!("{variable} < {to}"));
        let (mut head, mut step) = (String::new(), up);
        match shape {
            _ if level.walks_list => {
                start += &format!("walker = nodes[{from}];\n");
                condition = "walker != (nil : ^node)".to_owned();
                step += "walker = walker^.down;\n";
            }
            1 => {
                (start, condition, step) = (format!("{variable} = {to} - 1;\n"), format!("{variable} >= {from}"), down)
            }
            2 => {
                (start, condition) = (format!("{variable} = {to};\n"), format!("{variable} > {from}"));
                (head, step) = (down, String::new());
            }
            3 => condition = format!("{variable} <= {to} - 1"),
            4 => head = std::mem::take(&mut step),
            5 => condition = format!("{condition} & {}", self.part("test", |this| this.test(1))),
            _ => {}
        }

        let mut iteration = body + &step;
        let is_search = !self.scope.writes_memory && inner.is_empty();
        let percent = if is_search {
            60
        } else if self.theme == Theme::Nests {
            4
        } else {
            12
        };
        let exits = self.part("exits", |this| this.dice.chance(percent).then(|| this.exits(&iteration, &condition)));
        if let Some((flag, with_exits, whole_condition)) = exits {
            start += &format!("{flag} = true;\n");
            (iteration, condition) = (with_exits, whole_condition);
        }
        format!("{start}while {condition} do {{\n{head}{iteration}}};\n")
    }

    /// Puts tests that clear a flag before the rest of an iteration. Gives the flag, the iteration and the condition.
    fn exits(&mut self, rest: &str, condition: &str) -> (String, String, String) {
        let flag = format!("going{}", self.scope.indices.len() - 1);
        let mut iteration = rest.to_owned();
        for _ in 0..self.dice.pick(&[1, 1, 2]) {
            let before = self.now_and_then(45, Self::line);
            let test = self.part("test", Self::rare_test);
            let last = self.now_and_then(70, Self::line);
            iteration = format!("{before}if {test} then {{\n{last}{flag} = false;\n}} else {{\n{iteration}}};\n");
        }
        match self.dice.below(4) {
            0 | 1 => (flag.clone(), iteration, format!("{condition} & {flag}")),
            2 => (flag.clone(), iteration, format!("{flag} & {condition}")),
            _ => (flag.clone(), format!("if {condition} then {{\n{iteration}}} else {flag} = false;\n"), flag),
        }
    }

    fn now_and_then(&mut self, percent: u64, make: impl FnOnce(&mut Self) -> String) -> String {
        self.part("maybe", |this| if this.dice.chance(percent) { make(this) } else { String::new() })
    }
}
