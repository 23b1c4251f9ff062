//! Loops and nests: where each begins and ends, which way it goes, and how it may be left early.

use prev_testgen::generator::{Generator, only};

use super::data::{MOST_STEP, SLIM};
use super::places::Index;
use super::{Author, Theme};

/// One loop of a nest.
#[derive(Clone)]
pub(super) struct Level {
    pub(super) variable: &'static str,
    /// The value of the variable, less `lo` if it starts there. The bounds hold in the loop's condition too, if it
    /// goes up.
    pub(super) index: Index,
    /// The variable takes values from `from` to before `to`.
    from: String,
    to: String,
    /// Whether it ends when `walker` is nil. It then goes up by one.
    pub(super) walks_list: bool,
}

/// The text of a loop: `start; while condition do { head; rest }`.
struct Parts {
    start: String,
    condition: String,
    head: String,
    /// What an early exit skips.
    rest: String,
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
                (24, 0),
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
                (1, _) => to = (first + self.dice.pick(&[top - first, 16, 17, 8, 5, 3, 1, 0])).to_string(),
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
        let (level, inner) = levels.split_first().expect("a nest has a loop");
        self.scope.indices.push(level.index.clone());
        let text = self.part("loop", |this| this.one_loop(level, inner));
        self.scope.indices.pop();
        text
    }

    fn one_loop(&mut self, level: &Level, inner: &[Level]) -> String {
        let mut parts = self.part("stepping", |this| this.stepping(level, inner.is_empty()));
        let is_search = inner.is_empty() && !self.scope.writes_memory && self.theme != Theme::Calls;
        let has_exits = self.dice.chance(match self.theme {
            Theme::Nests if is_search => 25,
            _ if is_search => 80,
            _ => 12,
        });
        if inner.is_empty() && self.dice.chance(if has_exits { 65 } else { 20 }) {
            self.part("temporary", |this| this.add_temporary(level, &mut parts));
        }
        let body = match inner {
            [] if self.theme == Theme::Calls => self.calling_body(),
            [] if has_exits => self.now_and_then(45, |this| this.statements(2)),
            [] if self.theme == Theme::Nests && (self.scope.is_summing || self.dice.chance(35)) => {
                self.accumulation(self.scope.is_summing) + &self.now_and_then(30, Self::line)
            }
            [] => self.statements(3),
            [_] if self.dice.chance(30) => {
                let [before, after] = self.part("sum", Self::sum_over_inner_loop);
                self.scope.is_summing = true;
                let summing = self.nest(inner);
                self.scope.is_summing = false;
                before + &summing + &after
            }
            _ => {
                let before = self.now_and_then(30, Self::line);
                let mut loops = self.nest(inner);
                if self.dice.chance(8) {
                    loops = format!("if {} then {{\n{loops}}} else none;\n", self.part("test", |this| this.test(1)));
                }
                loops += &self.now_and_then(10, |this| this.nest(inner));
                before + &loops + &self.now_and_then(30, Self::line)
            }
        };
        parts.rest.insert_str(0, &body);
        if has_exits {
            self.part("exits", |this| this.add_exits(&mut parts));
        }
        self.scope.has_temporary = false;
        let Parts { start, condition, head, rest } = parts;
        format!("{start}while {condition} do {{\n{head}{rest}}};\n")
    }

    /// A loop that only steps its variable.
    fn stepping(&mut self, level: &Level, is_innermost: bool) -> Parts {
        let Level { variable, from, to, index, .. } = level;
        let stride = if level.walks_list { 1 } else { self.dice.weighted(&[(16, 1), (1, 2), (1, MOST_STEP)]) };
        let running = self.scope.running.clone().filter(|(row, _)| row == variable);
        let [up, down] = ["+", "-"].map(|sign| {
            let follow = running.as_ref().map(|_| format!("running = running {sign} {stride} * stride;\n"));
            format!("{variable} = {variable} {sign} {stride};\n{}", follow.unwrap_or_default())
        });
        let start = format!("{variable} = {from};\n");
        let mut parts = Parts { start, condition: format!("{variable} < {to}"), head: String::new(), rest: up };
        if level.walks_list {
            parts.start += &format!("walker = nodes[{from}];\n");
            parts.condition = "walker != (nil : ^node)".to_owned();
            parts.rest += "walker = walker^.down;\n";
            return parts;
        }
        // The variable is then used after it has passed its bound, by less than a step. `index` has to allow for that.
        let may_overshoot = is_innermost && index.high >= self.data.top + MOST_STEP;
        let starts_in_bounds = *from == self.data.first.to_string();
        match self.dice.weighted(&[
            (20, 0),
            (3, 1),
            (only(stride == 1, 1), 2),
            (1, 3),
            (only(may_overshoot, 1), 4),
            (only(may_overshoot && starts_in_bounds, 2), 5),
            (only(stride == 1 && starts_in_bounds && ["n", "w", "z"].contains(&&**to), 1), 6),
        ]) {
            0 => {}
            1 => {
                parts.start = format!("{variable} = {to} - 1;\n");
                parts.condition = format!("{variable} >= {from}");
                parts.rest = down;
            }
            2 => {
                parts.start = format!("{variable} = {to};\n");
                parts.condition = format!("{variable} > {from}");
                parts.head = down;
                parts.rest.clear();
            }
            3 => parts.condition = format!("{variable} <= {to} - 1"),
            4 => std::mem::swap(&mut parts.head, &mut parts.rest),
            5 if self.dice.chance(60) => parts.condition += &format!(" & !({})", self.part("test", Self::rare_test)),
            5 => parts.condition += &format!(" & {}", self.part("test", |this| this.test(1))),
            _ => parts.condition = format!("{variable} != {to}"),
        }
        if let Some((_, index)) = running {
            parts.start += &format!("running = {index};\n");
        }
        parts
    }

    /// Begins the iteration with a value for the rest of it. That may lie behind a pointer which only a flag says is not
    /// nil, and the iteration before may have fetched the pointer.
    fn add_temporary(&mut self, level: &Level, parts: &mut Parts) {
        // A loop that goes down ends with its variable below the bound.
        let index = level.index.plus(MOST_STEP + 1).text;
        let value = self.value(1);
        let otherwise = self.dice.pick(&["-1", &value]);
        let guarded = |pointer: &str| format!("if linked[{index}] then now = {pointer}^ else now = {otherwise};\n");
        match self.dice.below(6) {
            0 | 1 => parts.head += &format!("now = {value};\n"),
            2 => parts.head += &guarded(&format!("links[{index}]")),
            _ => {
                let fetch = format!("ahead = links[{index}];\n");
                if parts.head.is_empty() {
                    parts.start += &fetch;
                    parts.rest += &fetch;
                } else {
                    parts.head += &fetch;
                }
                parts.head += &guarded("ahead");
            }
        }
        self.scope.has_temporary = true;
    }

    fn calling_body(&mut self) -> String {
        self.scope.calls_left = 2;
        let call = self.call();
        let before = self.now_and_then(60, Self::line);
        let after = self.now_and_then(60, Self::line);
        self.scope.calls_left = 0;
        format!("{before}s = s + {call};\n{after}")
    }

    /// Puts tests that clear a flag before the rest of an iteration.
    fn add_exits(&mut self, parts: &mut Parts) {
        let flag = format!("going{}", self.scope.indices.len() - 1);
        let Parts { start, condition, head, rest } = parts;
        if rest.is_empty() {
            *rest += "none;\n";
        }
        for _ in 0..self.dice.between(1, 2) {
            let before = self.now_and_then(if self.scope.is_rich { 45 } else { 15 }, Self::line);
            let test = self.part("test", Self::rare_test);
            let last = if self.dice.chance(15) { self.line() } else { self.now_and_then(90, Self::note) };
            *rest = format!("{before}if {test} then {{\n{last}{flag} = false;\n}} else {{\n{rest}}};\n");
        }
        *start += &format!("{flag} = true;\n");
        *condition = match self.dice.below(4) {
            0 | 1 => format!("{condition} & {flag}"),
            2 => format!("{flag} & {condition}"),
            _ => {
                *rest = format!("if {condition} then {{\n{}{rest}}} else {flag} = false;\n", std::mem::take(head));
                flag
            }
        };
    }
}
