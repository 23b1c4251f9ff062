//! The data that the units of a program share, the code that fills and sums it, and the trials.
//!
//! | Name | What it is |
//! |---|---|
//! | `a`, `b`, `g` | Two arrays and a variable of integers |
//! | `text`, `marks` | Arrays of chars and of bools |
//! | `links`, `linked` | Pointers to cells of `b` or nil, and which of them are not nil |
//! | `m`, `o`, `slim` | Two square matrices, and one with short rows |
//! | `rows`, `flat` | Pointers to rows of `m` or `o`, some to the same; and to all cells of one of them |
//! | `pool`, `nodes` | Records, and pointers to those or to blocks. `next` is never nil, and `down` leads to nil. |
//! | `n`, `w`, `z` | Bounds of loops |
//! | `k`, `e`, `stride`, `lo` | An index, a value that few cells exceed, the distance of rows in `flat`, a huge number |
//! | `p`, `q`, `r`, `v`, `view` | Pointers to a cell, into an array, to two records, and to a record that holds `q` and `n` |

use prev_testgen::dice::Dice;

use super::{Author, Theme, variables, words};
use crate::stress::numbers::trip_count;

/// How far an index may lie from its variable, and a pointer into an array from the array's start.
pub(super) const REACH: i64 = 9;
/// The longest step of a loop.
pub(super) const MOST_STEP: i64 = 3;
/// The length of a row of `slim`.
pub(super) const SLIM: i64 = 4;

/// What each trial sets anew, and a unit may take as parameters.
pub(super) const GIVEN: &[(&str, &str)] = &[
    ("n", "int"),
    ("w", "int"),
    ("z", "int"),
    ("k", "int"),
    ("e", "int"),
    ("stride", "int"),
    ("lo", "int"),
    ("p", "^int"),
    ("q", "^[1]int"),
    ("flat", "^[1]int"),
    ("r", "^node"),
    ("v", "^node"),
    ("view", "^span"),
];

/// The numbers of a trial, in the order of the input.
const TRIAL: [&str; 11] = ["n", "w", "z", "k", "e", "stride", "spread", "slope", "aim", "shift", "seed"];

/// Adding an index to one of these never wraps, but scaling it may.
const HUGE: &[i64] = &[1 << 62, -(1 << 62), 1 << 61, 3 << 60, i64::MAX - 999, i64::MIN + 99, (1 << 31) - 20, 1 << 32];

pub(super) struct Data {
    /// Loops run from `first` to at most `top`.
    pub(super) first: i64,
    pub(super) top: i64,
    /// The most iterations of the loop that `z` bounds, which keeps a nest of three short.
    most_third: i64,
    /// Of each array.
    pub(super) length: i64,
    /// Of each matrix.
    pub(super) side: i64,
    pub(super) limit: Limit,
    /// Whether it all belongs to `main`, with the units nested in that.
    pub(super) is_local: bool,
    /// Whether the arrays and matrices come from `new`.
    is_on_heap: bool,
    /// Whether `nodes` point to blocks of their own.
    has_blocks: bool,
    is_signed: bool,
    huge: i64,
}

/// How the integers in memory are kept small, so that their arrays can be narrowed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Limit {
    None,
    Remainder(i64),
    Byte,
    Clamp(i64, i64),
}

/// The parts of a program that serve all units.
pub(super) struct Shared {
    /// With the functions `fill`, `mix` and `show`.
    pub(super) declarations: String,
    /// Statements for the start of the program, of a trial and of a unit.
    pub(super) start: String,
    pub(super) read_trial: String,
    pub(super) aim: String,
}

impl Limit {
    /// An expression for an integer that is brought within the limit. It may use the variable `clamped`.
    pub(super) fn apply(self, value: &str) -> String {
        match self {
            Limit::None => value.to_owned(),
            Limit::Remainder(modulus) => format!("({value}) % {modulus}"),
            Limit::Byte => format!("(({value} : char) : int)"),
            Limit::Clamp(low, high) => format!(
                "{{ clamped = {value}; if clamped > {high} then clamped = {high} else none; \
                 if clamped < {low} then clamped = {low} else none; clamped; }}"
            ),
        }
    }

    fn draw(dice: &mut Dice) -> Limit {
        // The values that fit 1, 2 or 4 bytes, signed or not, and those with one more.
        let half = 1 << dice.pick(&[7, 15, 31]);
        let (low, high) = dice.pick(&[(-half, half - 1), (0, 2 * half - 1), (-half - 1, half - 1), (0, 2 * half)]);
        match dice.below(10) {
            0..6 => Limit::None,
            6 | 7 => Limit::Remainder(dice.pick(&[101, 2, 30011, 1_000_000_007, half, half + 1, 2 * half])),
            8 => Limit::Byte,
            _ => Limit::Clamp(low, high),
        }
    }
}

impl Data {
    pub(super) fn draw(dice: &mut Dice, theme: Theme, is_brief: bool) -> Data {
        let first = dice.pick(&[REACH, 0, 1, REACH]);
        let most_iterations = match theme {
            Theme::Nests if is_brief => 26,
            Theme::Nests => dice.pick(&[36, 36, 36, 70, 70, 135]),
            Theme::Calls => 20,
            _ if is_brief => 40,
            _ => dice.pick(&[70, 70, 135, 270]),
        };
        let top = first + most_iterations;
        Data {
            first,
            top,
            most_third: if most_iterations == 36 { 36 } else { 9 },
            length: 2 * (top + MOST_STEP) + 3 * REACH,
            side: top + MOST_STEP + 3,
            limit: Limit::draw(dice),
            is_local: dice.chance(20),
            is_on_heap: dice.chance(30),
            has_blocks: dice.chance(50),
            is_signed: dice.chance(50),
            huge: dice.pick(HUGE),
        }
    }

    /// The lvalue of an array or a matrix.
    pub(super) fn whole(&self, name: &str) -> String {
        if self.is_on_heap { format!("{name}^") } else { name.to_owned() }
    }

    /// The code for as much of the data as the units use.
    pub(super) fn code(&self, units: &str) -> Shared {
        let aim = self.aim(units);
        let users = format!("{units}{aim}");
        let mut used = words(&users);
        if used.contains("rows") {
            used.extend(["m", "o"]);
        }
        if used.contains("links") {
            used.insert("b");
        }
        if used.contains("nodes") {
            used.insert("pool");
        }
        let Data { length, side, .. } = *self;
        let number = self.limit.apply("draw(x)");
        let mut declarations = String::from(
            "typ node = { x : int, y : int, next : ^node, id : int, down : ^node }\n\
             typ span = { count : int, cells : ^[1]int }\n",
        );
        let (mut start, mut fill, mut sum) = (String::new(), String::new(), String::new());
        let each = |count: i64, step: &str| format!("x = 0;\nwhile x < {count} do {{ {step} x = x + 1; }};\n");
        let each_cell = |columns: i64, step: &str| {
            format!("y = 0;\nwhile y < {side} do {{\n{}y = y + 1;\n}};\n", each(columns, step))
        };

        let (mut fill_arrays, mut sum_arrays) = (String::new(), String::new());
        for (name, columns, element) in [
            ("a", None, "int"),
            ("b", None, "int"),
            ("text", None, "char"),
            ("marks", None, "bool"),
            ("pool", None, "node"),
            ("m", Some(side), "int"),
            ("o", Some(side), "int"),
            ("slim", Some(SLIM), "int"),
        ] {
            if !used.contains(name) {
                continue;
            }
            let (ty, cells) = match columns {
                Some(columns) => (format!("[{side}][{columns}]int"), side * columns),
                None => (format!("[{length}]{element}"), if element == "node" { 5 * length } else { length }),
            };
            if self.is_on_heap {
                declarations += &format!("var {name} : ^{ty}\n");
                start += &format!("{name} = (new {} : ^{ty});\n", 8 * cells);
            } else {
                declarations += &format!("var {name} : {ty}\n");
            }
            let whole = self.whole(name);
            if let Some(columns) = columns {
                fill += &each_cell(columns, &format!("{whole}[y][x] = {number};"));
                sum += &each_cell(columns, &format!("mix({whole}[y][x]);"));
                continue;
            }
            let cell = format!("{whole}[x]");
            let (filled, summed) = match element {
                "int" => (format!("{cell} = {number}; "), format!("mix({cell}); ")),
                "char" => (format!("{cell} = (draw(x) : char); "), format!("mix(({cell} : int)); ")),
                "bool" => (format!("{cell} = draw(x) >= e; "), format!("if {cell} then mix(x) else none; ")),
                _ => self.record_code(&cell),
            };
            fill_arrays += &filled;
            sum_arrays += &summed;
        }
        if used.contains("pool") {
            declarations += &format!("var nodes : [{length}]^node\n");
            let pool = self.whole("pool");
            let target = if self.has_blocks { "(new 40 : ^node)".to_owned() } else { format!("^{pool}[x]") };
            start += &each(length, &format!("nodes[x] = {target};"));
            if self.has_blocks {
                let (filled, summed) = self.record_code("nodes[x]^");
                fill_arrays += &filled;
                sum_arrays += &summed;
            }
        }
        if used.contains("links") {
            declarations += &format!("var links : [{length}]^int\nvar linked : [{length}]bool\n");
            fill_arrays += &format!(
                "\nlinked[x] = noise > 0; if noise > 0 then links[x] = ^{}[x] else links[x] = (nil : ^int); ",
                self.whole("b")
            );
        }
        if used.contains("rows") {
            declarations += &format!("var rows : [{side}]^[{side}]int\n");
            let (m, o) = (self.whole("m"), self.whole("o"));
            let row = format!("if aim % 3 == 0 then rows[x] = ^{o}[x] else rows[x] = ^{m}[x / (aim % 3)];");
            fill += &each(side, &row);
        }

        let bias = if self.is_signed { "" } else { " + 1073741824" };
        used.extend(TRIAL);
        declarations += &format!(
            "{}\nvar spread : int var slope : int var aim : int var shift : int var seed : int\n\
             var g : int var noise : int var hash : int var viewed : span\n\
             fun draw(x : int) : int = {{\nnoise = noise * 6364136223846793005 + 1442695040888963407;\n\
             if spread == 0 then drawn = noise else drawn = (noise / 8589934592{bias}) % spread + slope * x;\n\
             drawn;\n}} where {{ var drawn : int }}\n\
             fun mix(x : int) : void = {{ hash = (hash + hash / 4294967296) * 1000003 + x; }}\n\
             fun fill() : void = {{\nnoise = seed;\ng = {number};\n{}{fill}\
             }} where {{ var x : int var y : int var clamped : int }}\n\
             fun show() : void = {{\nmix(g);\n{}{sum}putInt(hash); putChar(32); hash = 0;\n\
             }} where {{ var x : int var y : int }}\n",
            variables(GIVEN, &used),
            each(length, &fill_arrays),
            each(length, &sum_arrays),
        );
        let read_trial = TRIAL.map(|name| format!("{name} = getInt(); ")).concat() + "\n";
        Shared { declarations, start: format!("({{\n{start}none;\n}} where {{ var x : int }});\n"), read_trial, aim }
    }

    /// Statements that fill the record with the index `x`, and that sum it.
    fn record_code(&self, record: &str) -> (String, String) {
        let (number, length) = (self.limit.apply("draw(x)"), self.length);
        let fill = format!(
            "\n{record}.x = {number}; {record}.y = {number}; {record}.id = x;\n\
             {record}.next = nodes[(x * (aim % 3) + shift) % {length}];\n\
             if x < n then {record}.down = nodes[x + 1] else {record}.down = (nil : ^node);\n"
        );
        (fill, format!("mix({record}.x); mix({record}.y); mix({record}.next^.id); "))
    }

    /// Statements that aim the pointers which the units use. Each has several targets, and the input chooses.
    fn aim(&self, units: &str) -> String {
        let used = words(units);
        let [a, b, m, o, pool] = ["a", "b", "m", "o", "pool"].map(|name| self.whole(name));
        let mut cells = vec!["^g".to_owned(), format!("^{a}[k]"), format!("^{b}[n]"), format!("^{a}[w]")];
        let mut arrays = vec![format!("^{b}[0]"), format!("^{a}[0]"), format!("^{a}[shift]"), format!("^{b}[shift]")];
        if used.contains("m") {
            cells.push(format!("^{m}[k][w]"));
            arrays.push(format!("^{m}[shift][0]"));
        }
        if used.contains("r") || used.contains("pool") {
            cells.extend(["^nodes[k]^.x".to_owned(), format!("^{pool}[k].y")]);
        }
        let as_array = |address: &String| format!("({address} : ^[1]int)");
        // With a negative stride, the rows go up from the last but one.
        let row =
            format!("({{ if stride < 0 then row = {} else row = 0; row; }} where {{ var row : int }})", self.side - 2);
        let matrices = [format!("^{o}[{row}][0]"), format!("^{m}[{row}][0]"), format!("^{m}[{row}][shift % 3]")];
        let mut text = String::new();
        // The divisors make the choices independent of each other.
        for (name, divisor, targets) in [
            ("p", 1, cells),
            ("q", 7, arrays.iter().map(as_array).collect()),
            ("flat", 11, matrices.iter().map(as_array).collect()),
            ("r", 13, vec!["nodes[k]".to_owned(), format!("^{pool}[k]")]),
            ("v", 17, vec!["nodes[k]".to_owned(), "nodes[w]".to_owned(), "nodes[k]^.next".to_owned()]),
            ("lo", 19, vec!["0".to_owned(), self.huge.to_string()]),
        ] {
            if used.contains(name) || name == "q" && used.contains("view") {
                let (last, others) = targets.split_last().expect("each has targets");
                for (index, target) in others.iter().enumerate() {
                    text += &format!("if aim / {divisor} % {} == {index} then {name} = {target} else ", targets.len());
                }
                text += &format!("{name} = {last};\n");
            }
        }
        if used.contains("view") {
            text += "viewed.count = n; viewed.cells = q; view = ^viewed;\n";
        }
        text
    }
}

impl Author<'_> {
    /// The input of one trial.
    pub(super) fn trial(&mut self) -> String {
        let Data { first, top, side, most_third, .. } = self.data;
        let dice = &mut *self.dice;
        let [n, w] = [(); 2].map(|()| first + trip_count(dice, top - first));
        let z = first + trip_count(dice, most_third);
        // A fixed cell is most easily overlooked where a loop begins or ends.
        let anywhere = dice.between(first, n);
        let k = dice.pick(&[anywhere, anywhere, anywhere, n - 1, n - 1, first, n, n - 2, w - 1]).clamp(first, top);
        let spread = dice.pick(&[50, 3, 50, 997, 70000, 1 << 30, 0]);
        let slope = dice.pick(&[0, 0, 1]);
        let e = if slope == 0 { spread - 1 - spread / dice.pick(&[40, 4]) } else { spread + anywhere };
        let stride = dice.pick(&[side, side, w, w - first, w - first - 1, 1, 0, -side]);
        let aim = dice.between(0, 9999);
        let shift = dice.between(0, REACH);
        let seed = dice.between(0, 999);
        [n, w, z, k, e, stride, spread, slope, aim, shift, seed].map(|number| number.to_string()).join(" ")
    }
}
