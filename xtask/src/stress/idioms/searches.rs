//! Loops that end early. A cell that ends the search is planted last in the window, and nothing after it may be read.

use super::Author;
use super::lanes::Scalar;
use super::windows::Window;
use crate::stress::numbers::trip_count;

impl Author<'_> {
    pub(super) fn search(&mut self) -> String {
        let most = self.most_rounds;
        let lengths = self.each_trial(|dice| trip_count(dice, most));
        let places = lengths.iter().map(|&length| self.dice.between(0, length)).collect();
        let (n, i) = (self.given("n", lengths), self.local("i"));
        let (array, extent) = (self.array(|array| array.lane.scalar != Scalar::Bool), format!("({n} + 1)"));
        let text = self.window(&array, &extent);
        let end = self.dice.pick(&[0, 0, 0, text.lane.high, text.lane.low]);
        let (here, next) = (text.read(&i), format!("{i} = {i} + 1"));
        let mut prepare = String::new();
        if self.dice.chance(85) {
            let other = set(&text, &i, if end == 0 { text.lane.high } else { 1 });
            prepare =
                format!("{i} = 0;\nwhile {i} < {n} do {{ if {here} == {end} then {other} else none; {next}; }};\n");
        }
        let plant = format!("{};\n{i} = 0;\n", set(&text, &n, end));
        let search = match self.dice.below(8) {
            0 | 1 => format!("{plant}while {here} != {end} do {next};\n"),
            2 => {
                let (comparison, edge) = (self.comparison(), text.lane.edge(self.dice));
                format!("{plant}while {i} < {n} & {here} {comparison} {edge} do {next};\n")
            }
            // The bound promises more cells than there are.
            3 => {
                let found = self.local("s");
                format!(
                    "{plant}{found} = -1;\nwhile {found} < 0 & {i} < {n} + {} do {{\n\
                     if {here} == {end} then {found} = {i} else none;\n{next};\n}};\nshow({found});\n",
                    self.dice.pick(&[1, 0, 100])
                )
            }
            4 => format!("{};\n{i} = {n};\nwhile {here} != {end} do {i} = {i} - 1;\n", set(&text, "0", end)),
            5 => {
                let total = self.local("s");
                format!(
                    "{plant}{total} = 0;\nwhile {here} != {end} do {{ {total} = {total} + {here}; {next}; }};\n\
                     show({total});\n"
                )
            }
            form => {
                let second = self.array(|other| other.lane.scalar == array.lane.scalar);
                let (copy, place) = (self.window(&second, &extent), self.given("d", places));
                let assign = format!("{} = {}", copy.cell(&i), text.cell(&i));
                match form {
                    // The copy may overwrite the end of its source, so it needs the bound.
                    6 => format!("{plant}while {here} != {end} & {i} < {n} do {{ {assign}; {next}; }};\n"),
                    _ => format!(
                        "{i} = 0;\nwhile {i} <= {n} do {{ {assign}; {next}; }};\n{};\n\
                         {plant}while {here} == {} & {here} != {end} do {next};\n",
                        set(&copy, &place, 7),
                        copy.read(&i)
                    ),
                }
            }
        };
        format!("{prepare}{search}show({i});\n")
    }
}

fn set(window: &Window, index: &str, value: i64) -> String {
    format!("{} = {}", window.cell(index), window.lane.typed(&value.to_string()))
}
