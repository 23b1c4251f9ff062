//! Nests over matrices: products, sums of columns, transposes and stencils.
//!
//! Rounds depend on each other where one matrix has two roles, where a stride is shorter than a row, and where two
//! row pointers are the same.

use prev_testgen::generator::Generator;

use super::arrays::{Cells, Object};
use super::lanes::Lane;
use super::terms::{Round, divisor};
use super::{Author, rounds};

#[derive(Clone)]
struct Matrix {
    /// The lvalue of a cell, with `@` for its row and `$` for its column.
    pattern: String,
    lane: Lane,
}

impl Matrix {
    fn cell(&self, row: &str, column: &str) -> String {
        self.pattern.replace('@', row).replace('$', column)
    }

    fn load(&self, row: &str, column: &str) -> (String, Lane) {
        (self.lane.read(&self.cell(row, column)), self.lane)
    }
}

/// One loop of a nest.
#[derive(Clone)]
struct Axis {
    counter: String,
    rounds: String,
    most: i64,
}

impl Author<'_> {
    pub(super) fn nest(&mut self) -> String {
        self.kernel.trials = self.kernel.trials.min(2);
        self.dice.pick::<fn(&mut Self) -> String>(&[Self::column_sum, Self::product, Self::transpose, Self::stencil])(
            self,
        )
    }

    fn axes<const N: usize>(&mut self, sizes: &[[i64; N]]) -> [Axis; N] {
        let mut sizes = self.dice.pick(sizes);
        sizes.rotate_left(self.dice.below(N));
        sizes.map(|most| {
            // A nest with an idle loop does nothing, so the greater of two.
            let counts = self.each_trial(|dice| rounds(dice, most).max(rounds(dice, most / 2)));
            Axis { counter: self.local("i"), rounds: self.given("n", counts), most }
        })
    }

    fn plane(&mut self) -> [Axis; 2] {
        let sizes = if self.dice.chance(4) { &[[70, 70]][..] } else { &[[9, 9], [20, 20], [70, 6], [35, 11]] };
        self.axes(sizes)
    }

    fn matrix(&mut self, rows: i64, columns: i64) -> Matrix {
        self.part("matrix", |this| {
            let (lane, cells) = (Lane::draw(this.dice), rows * columns);
            let (mut object, pattern, full) = match this.dice.below(6) {
                0 | 1 => {
                    let (object, whole, _) = this.storage(&format!("[{columns}]{}", lane.ty()), rows, cells);
                    (object, format!("{whole}[@][$]"), None)
                }
                2 => {
                    let object = this.row_pointers(lane, rows, columns);
                    let pattern = format!("{}[@]^[$]", object.name);
                    (object, pattern, None)
                }
                form => {
                    let (object, whole, _) = this.storage(lane.ty(), cells, cells);
                    let full = format!("{whole}[(@) * {columns} + $]");
                    let pattern = if form == 3 { full.clone() } else { this.strided(&whole, rows, columns) };
                    (object, pattern, Some(full))
                }
            };
            let cell = Matrix { pattern: full.unwrap_or(pattern.clone()), lane }
                .cell(if rows == 1 { "0" } else { "row" }, "k");
            let cells = Cells { cell, lane, rows, columns };
            object.start += &this.fill(&cells);
            this.objects.push(object);
            this.kernel.checksums.push(cells.checksum());
            Matrix { pattern, lane }
        })
    }

    /// The pattern of a flat matrix whose stride is read, and may be short, zero or negative.
    fn strided(&mut self, whole: &str, rows: i64, columns: i64) -> String {
        let sign = if self.dice.chance(15) { -1 } else { 1 };
        let strides = self.each_trial(|dice| sign * if dice.chance(30) { dice.between(0, columns) } else { columns });
        let first = if sign < 0 { format!(" + {}", (rows - 1) * columns) } else { String::new() };
        format!("{whole}[(@) * {} + ${first}]", self.given("w", strides))
    }

    fn row_pointers(&mut self, lane: Lane, rows: i64, columns: i64) -> Object {
        let (name, pointer) = (self.dice.name("a"), format!("^[1]{}", lane.ty()));
        let block = self.dice.pick(&[format!("new {}", 8 * columns), format!("make({columns})")]);
        let mut start =
            format!("row = 0;\nwhile row < {rows} do {{ {name}[row] = ({block} : {pointer}); row = row + 1; }};\n");
        if self.dice.chance(25) {
            let [to, from] = [(); 2].map(|()| self.dice.between(0, rows.min(4) - 1));
            start += &format!("{name}[{to}] = {name}[{from}];\n");
        }
        let (ty, is_local) = (format!("[{rows}]{pointer}"), self.dice.chance(45));
        Object { name, ty, is_local, is_too_small: false, start, end: String::new() }
    }

    /// A new matrix, or sometimes `other` if that `fits`.
    fn matrix_or(&mut self, other: &Matrix, fits: bool, rows: i64, columns: i64) -> Matrix {
        if fits && self.dice.chance(35) { other.clone() } else { self.matrix(rows, columns) }
    }

    /// The loops around a body, in any order. One may end at the counter of the loop around it.
    fn around(&mut self, axes: &[&Axis], body: String) -> String {
        let (mut left, mut text) = (axes.to_vec(), body);
        while !left.is_empty() {
            let inner = left.remove(left.len() - 1 - self.dice.below(left.len()));
            let rounds = match left.iter().find(|outer| outer.most <= inner.most) {
                Some(outer) if self.dice.chance(12) => &outer.counter,
                _ => &inner.rounds,
            };
            text = self.counting(&inner.counter, rounds, &text);
        }
        text
    }

    fn round(&self, loads: Vec<(String, Lane)>, axes: &[&Axis]) -> Round {
        let counters = axes.iter().map(|axis| axis.counter.clone()).collect();
        Round { loads, counters, is_idle: vec![false; self.kernel.trials] }
    }

    fn store(&mut self, matrix: &Matrix, row: &str, column: &str, value: &str) -> String {
        matrix.lane.store(self.dice, &matrix.cell(row, column), value)
    }

    /// Loops that gather `term` over `inner` into one cell for each round of `outer`.
    fn gather(&mut self, outer: &[&Axis], inner: &Axis, to: &Matrix, [row, column]: [&str; 2], term: &str) -> String {
        let (old, all) = (to.load(row, column).0, [outer, &[inner]].concat());
        let factor = if self.dice.chance(15) { " * 3" } else { "" };
        let added = self.store(to, row, column, &format!("({old}{factor} + {term})")) + ";\n";
        match self.dice.below(6) {
            0 | 1 => self.around(&all, added),
            2 => {
                let (comparison, store) = (self.dice.pick(&["<", ">"]), self.store(to, row, column, term));
                self.around(&all, format!("if {term} {comparison} {old} then {store} else none;\n"))
            }
            3 => {
                let body = self.store(to, row, column, "0") + ";\n" + &self.around(&[inner], added);
                self.around(outer, body)
            }
            _ => {
                let s = self.local("s");
                let sum = self.around(&[inner], format!("{s} = {s}{factor} + {term};\n"));
                let body = format!("{s} = 0;\n{sum}{};\n", self.store(to, row, column, &s));
                self.around(outer, body)
            }
        }
    }

    fn product(&mut self) -> String {
        let [i, j, k] = &self.axes(&[[5, 5, 5], [11, 11, 11], [70, 5, 4], [35, 17, 3]]);
        let (c, is_cube) = (self.matrix(i.most, j.most), i.most == j.most && j.most == k.most);
        let (a, is_transposed) = (self.matrix_or(&c, is_cube, i.most, k.most), self.dice.chance(25));
        let right = match is_transposed {
            true => self.matrix_or(&a, is_cube, j.most, k.most).load(&j.counter, &k.counter),
            false => self.matrix_or(&a, is_cube, k.most, j.most).load(&k.counter, &j.counter),
        };
        let left = a.load(&i.counter, &k.counter);
        let term = match self.dice.below(5) {
            0..3 => format!("({} * {})", left.0, right.0),
            3 => format!("({} + {})", left.0, right.0),
            _ => self.term(&self.round(vec![left, right], &[i, j, k]), 2),
        };
        self.gather(&[i, j], k, &c, [&i.counter, &j.counter], &term)
    }

    fn column_sum(&mut self) -> String {
        let [i, j] = &self.plane();
        let a = self.matrix(i.most, j.most);
        let depth = self.dice.pick(&[0, 0, 2]);
        let term = self.term(&self.round(vec![a.load(&i.counter, &j.counter)], &[i, j]), depth);
        if self.dice.chance(25) {
            let (s, factor) = (self.local("s"), self.dice.pick(&[1, 1, 3]));
            let nest = self.around(&[j, i], format!("{s} = {s} * {factor} + {term};\n"));
            return format!("{s} = 0;\n{nest}show({s});\n");
        }
        let sums = self.matrix_or(&a, true, 1, j.most);
        self.gather(&[j], i, &sums, ["0", &j.counter], &term)
    }

    fn transpose(&mut self) -> String {
        let [i, j] = &self.plane();
        let a = self.matrix(i.most, j.most);
        let b = self.matrix_or(&a, i.most == j.most, j.most, i.most);
        let (from, to) = (a.load(&i.counter, &j.counter), b.load(&j.counter, &i.counter));
        let body = match self.dice.below(4) {
            0 | 1 => self.store(&b, &j.counter, &i.counter, &from.0),
            2 => {
                let value = self.term(&self.round(vec![from, to], &[i, j]), 2);
                self.store(&b, &j.counter, &i.counter, &value)
            }
            _ => {
                let held = self.local("s");
                let there = self.store(&b, &j.counter, &i.counter, &from.0);
                format!("{held} = {};\n{there};\n{}", to.0, self.store(&a, &i.counter, &j.counter, &held))
            }
        };
        self.around(&[i, j], body + ";\n")
    }

    fn stencil(&mut self) -> String {
        let [i, j] = &self.plane();
        let a = self.matrix(i.most + 2, j.most + 2);
        let b = self.matrix_or(&a, true, i.most + 2, j.most + 2);
        let at = |axis: &Axis, offset: i64| format!("{} + {offset}", axis.counter);
        let loads: Vec<(String, Lane)> = (0..self.dice.pick(&[1, 2, 2, 4, 9]))
            .map(|_| a.load(&at(i, self.dice.between(0, 2)), &at(j, self.dice.between(0, 2))))
            .collect();
        let total = loads.iter().map(|(load, _)| &**load).collect::<Vec<_>>().join(" + ");
        let value = match self.dice.below(4) {
            0 => format!("({total} + 1)"),
            1 => format!("(({total}) / {})", loads.len()),
            2 => format!("(({total}) % {})", divisor(self.dice)),
            _ => self.term(&self.round(loads, &[i, j]), 2),
        };
        let body = self.store(&b, &at(i, 1), &at(j, 1), &value);
        self.around(&[i, j], body + ";\n")
    }
}
