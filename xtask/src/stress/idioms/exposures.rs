//! Uses of an array that show how it is stored, and ways by which a value at the edge of its lane gets into it.

use prev_testgen::generator::only;

use super::Author;
use super::arrays::Array;
use super::lanes::Scalar;
use crate::stress::numbers::{divisor, trip_count};

impl Author<'_> {
    pub(super) fn exposure(&mut self) -> String {
        let (array, most) = (self.array(Array::is_contiguous), self.most_rounds);
        let counts = self.each_trial(|dice| trip_count(dice, most));
        let index = self.given("n", counts);
        let expose = self.dice.weighted::<fn(&mut Self, &Array, &str) -> String>(&[
            (3, Self::pun),
            (3, Self::walk),
            (2, Self::print),
            (5, Self::relay),
            (only(self.dialect.has_c, 8), Self::lend),
        ]);
        expose(self, &array, &index)
    }

    fn pun(&mut self, array: &Array, index: &str) -> String {
        let (address, value) = (array.from(index), array.lane.edge(self.dice));
        let (cell, scalar) = match self.dice.below(5) {
            0 => (format!("({address} : ^int)^"), Scalar::Int),
            1 => (format!("({address} : ^char)^"), Scalar::Char),
            2 => (format!("({address} : ^bool)^"), Scalar::Bool),
            3 => (format!("({address} : ^{{ x : char, y : int }})^.y"), Scalar::Int),
            _ => (format!("(({address} : int) + {} : ^int)^", self.dice.between(1, 15)), Scalar::Int),
        };
        let mut lane = array.lane;
        lane.scalar = scalar;
        let write = self.dice.chance(60).then(|| format!("{cell} = {};\n", lane.typed(&value.to_string())));
        format!("show({});\n{}", lane.read(&cell), write.unwrap_or_default())
    }

    /// A pointer that steps through the array by casts.
    fn walk(&mut self, array: &Array, count: &str) -> String {
        let (ty, s, lane) = (format!("^{}", array.element), self.local("s"), array.lane);
        let [first, last] = ["0", count].map(|index| format!("({} : {ty})", array.from(index)));
        let visit = match self.dice.chance(50) {
            true => {
                lane.store(self.dice, "at^", &format!("({} + {s})", lane.read("at^"))) + &format!("; {s} = {s} + 1")
            }
            false => format!("{s} = {s} + {}", lane.read("at^")),
        };
        let walk = match self.dice.below(4) {
            0 => format!("at = {first};\nwhile at != {last} do {{ {visit}; at = ((at : int) + 8 : {ty}); }}"),
            1 => format!("at = {first};\nwhile at < {last} do {{ {visit}; at = ((at : int) + 16 : {ty}); }}"),
            2 => format!("at = {last};\nwhile at > {first} do {{ at = ((at : int) - 8 : {ty}); {visit}; }}"),
            _ => {
                let i = self.local("i");
                format!(
                    "at = {first}; {i} = 0;\n\
                     while {i} < {count} do {{ {visit}; at = ((at : int) + 8 : {ty}); {i} = {i} + 1; }}"
                )
            }
        };
        let shows_distance = self.dialect.has_casts && self.dice.chance(50);
        let distance = if shows_distance { format!("show((at : int) - ({first} : int));\n") } else { String::new() };
        format!("{s} = 0;\n({{\n{walk};\n{distance}}} where {{ var at : {ty} }});\nshow({s});\n")
    }

    fn print(&mut self, array: &Array, end: &str) -> String {
        let start = array.from(&self.dice.pick(&["0".to_owned(), format!("{end} / 2")]));
        format!("{} = {};\nputString(({start} : ^char));\n", array.cell(end), array.lane.typed("0"))
    }

    /// C reads and writes cells of the array, through a pointer that it keeps.
    fn lend(&mut self, array: &Array, index: &str) -> String {
        let (cell, value) = (array.cell(index), array.lane.edge(self.dice));
        let write = match self.dice.below(3) {
            0 => String::new(),
            1 => format!("cPoke(0, {value});\n"),
            _ => format!("(cKept(0) : ^[1]int)^[3] = {value};\n"),
        };
        format!("cKeep(0, (^{cell} : ^int));\nshow(cPeek(0));\n{write}show({});\n", array.lane.read(&cell))
    }

    /// A value that reaches the array through parameters, a result, a recursion or a global, and is then judged.
    fn relay(&mut self, array: &Array, index: &str) -> String {
        let (name, lane, step) = (self.dice.name("f"), array.lane, self.dice.pick(&[1, -1]));
        let body = match self.dice.below(4) {
            0 => format!("if depth > 0 then r = {name}(x + {step}, depth - 1) else r = x"),
            1 => format!("if depth > 0 then r = {name}(x, depth - 1) + {step} else r = x"),
            2 => {
                let global = self.dice.name("g");
                self.functions.push(super::variable(&global, "int"));
                format!("r = {global}; {global} = x + {step} * depth")
            }
            _ => format!("r = x + {step} * depth"),
        };
        let declaration = format!("fun {name}(x : int, depth : int) : int = {{ {body}; r; }} where {{ var r : int }}");
        self.functions.push((name.clone(), declaration));
        let mut text = String::new();
        for place in 0..self.dice.between(2, 3) {
            let depth = self.dice.between(0, 3);
            let start = lane.edge(self.dice).wrapping_sub(step * depth);
            let cell = array.cell(&format!("{index} + {place}"));
            let (read, edge) = (lane.read(&cell), lane.edge(self.dice));
            text += &format!("{cell} = {};\n", lane.typed(&format!("{name}({start}, {depth})")));
            text += &match self.dice.chance(50) {
                true => format!("if {read} {} {edge} then show(1) else show(0);\n", self.comparison()),
                false => format!("show({read} {} {});\n", self.dice.pick(&["/", "%"]), divisor(self.dice)),
            };
        }
        text
    }
}
