//! Two arrays of which one may end where the other starts, so that equal addresses have different origins.
//!
//! The program tests whether they touch, and does the same to the same cell either way. So its output does not depend
//! on the layout.

use prev_testgen::generator::Generator;

use super::Author;

/// How a program holds addresses.
#[derive(Clone, Copy)]
enum Addresses {
    Pointers,
    Numbers,
}

impl Addresses {
    fn ty(self) -> &'static str {
        ["^int", "int"][self as usize]
    }

    fn of(self, array: &str, index: i64) -> String {
        match self {
            Addresses::Pointers => format!("(^(^{array} : ^[1]int)^[{index}])"),
            Addresses::Numbers => format!("((^{array} : int) + {})", 8 * index),
        }
    }

    fn moved(self, address: &str, cells: i64) -> String {
        match self {
            Addresses::Pointers => format!("(({address} : int) + {} : ^int)", 8 * cells),
            Addresses::Numbers => format!("({address} + {})", 8 * cells),
        }
    }
}

impl Author<'_> {
    pub(super) fn neighbours(&mut self, _depth: u32) -> String {
        let (names, cells) = ([(); 2].map(|()| self.dice.name("e")), self.dice.pick(&[4, 1, 2, 6, 20]));
        let (mut locals, mut start) = (String::new(), String::new());
        let storage = self.dice.below(4);
        let [first, second] = names.map(|name| {
            match storage {
                0 | 1 => self.globals.push((name.clone(), format!("var {name} : [{cells}]int"))),
                2 => locals += &format!("var {name} : [{cells}]int "),
                _ => {
                    locals += &format!("var {name} : ^[{cells}]int ");
                    start += &format!("{name} = (new {} : ^[{cells}]int);\n", 8 * cells);
                    return format!("{name}^");
                }
            }
            name
        });
        let addresses =
            if self.dialect.has_casts && self.dice.chance(70) { Addresses::Numbers } else { Addresses::Pointers };
        self.budget.charge(8 * cells as u64 + 40);
        // Which of the two comes first in memory is the compiler's choice.
        let meetings = [(&first, &second), (&second, &first)]
            .map(|(low, high)| self.part("meeting", |this| this.meeting(low, high, cells, addresses)));
        format!("({{\n{start}{}}} where {{ {locals}var at : {} var more : bool }})", meetings.concat(), addresses.ty())
    }

    /// Uses a cell beside the place where `low` may end and `high` start. If they do, it gets there by way of `at`.
    fn meeting(&mut self, low: &str, high: &str, cells: i64, addresses: Addresses) -> String {
        let (end, start) = (addresses.of(low, cells), addresses.of(high, 0));
        let is_in_low = !self.dice.chance(35);
        // `at` gets the origin of `own`, and the value of both.
        let (own, other, from, step, named) = match is_in_low {
            true => (&end, &start, addresses.of(low, 0), 1, format!("{low}[{}]", cells - 1)),
            false => (&start, &end, addresses.of(high, cells), -1, format!("{high}[0]")),
        };
        let (next, short_of) = (addresses.moved("at", step), if is_in_low { "<" } else { ">" });
        let (ahead, inside) = match self.dice.below(8) {
            0 | 1 => {
                (None, format!("at = {from}; more = true; while more do {{ at = {next}; more = at != {other}; }}"))
            }
            2 => (None, format!("at = {from}; while at != {other} do at = {next}")),
            3 => (None, format!("at = {from}; while at {short_of} {other} do at = {next}")),
            4 => (None, format!("at = {own}")),
            5 => (Some(format!("if {own} == {other} then at = {own} else at = {other}")), "none".to_owned()),
            6 => (Some(format!("if {own} != {other} then at = {other} else at = {own}")), "none".to_owned()),
            _ => (Some(format!("if {own} {short_of} {other} then at = {other} else at = {own}")), "none".to_owned()),
        };
        let reached = format!("({} : ^int)^", addresses.moved("at", -i64::from(is_in_low)));
        let (value, writes_by_name) = (self.purely(|this| this.int(0)), !self.dice.chance(40));
        let using = |cell: &str| {
            let (written, read) = if writes_by_name { (&*named, cell) } else { (cell, &*named) };
            format!("{read} = 1; {written} = {value} + 2; show({read}); {written} = 3;")
        };
        format!(
            "{}if {end} == {start} then {{\n{inside};\n{}\n}} else {{\n{}\n}};\n",
            ahead.map(|ahead| ahead + ";\n").unwrap_or_default(),
            using(&reached),
            using(&named)
        )
    }
}
