//! Variables that are seen through other types, and stores that would miss their variable if they ever ran.

use prev_testgen::generator::{Generator, only};

use super::Author;

impl Author<'_> {
    /// A variable of one to three cells that is written by name and read through a pointer, or the other way round.
    pub(super) fn punned_slot(&mut self, depth: u32) -> String {
        let (name, pointer, cells) = (self.dice.name("u"), self.dice.name("p"), self.dice.pick(&[1, 1, 2, 3]));
        let (ty, cell) = match cells {
            1 => ("int".to_owned(), name.clone()),
            _ => (format!("[{cells}]int"), format!("{name}[{}]", self.dice.between(0, cells - 1))),
        };
        let stray = |this: &mut Self, percent| this.dice.chance(percent).then(|| this.stray_store(&name, cells));
        let [before, after] = [70, 20].map(|percent| self.part("stray", |this| stray(this, percent)));
        let (condition, other) = self.purely(|this| (this.condition(0), this.pointer(1, u32::MAX, 0)));
        let aim = match self.dice.below(4) {
            0 => format!("if zero == 0 then {pointer} = ^{cell} else {pointer} = {other}"),
            1 => format!("if {condition} then {pointer} = ^{cell} else {pointer} = (new 8 : ^int)"),
            2 => format!("{pointer} = either({condition}, ^{cell}, {other})"),
            _ => format!("{pointer} = ^{cell}"),
        };
        let mut places = vec![cell.clone(), format!("{pointer}^")];
        let (value, pun) = (self.int(1), self.part("pun", |this| this.pun(&cell)));
        let mut rest = String::new();
        if self.dice.chance(35) {
            places.push(self.view(&name, cells));
            rest = self.tangle_of(&places, depth, |this| this.dice.chance(25).then(|| this.pun(&cell))) + ";\n";
        }
        format!(
            "({{\n{}{cell} = {value};\n{}{aim};\n{pun};\nshow({pointer}^);\n{rest}}} \
             where {{ var {name} : {ty} var {pointer} : ^int }})",
            before.unwrap_or_default(),
            after.unwrap_or_default()
        )
    }

    /// A store outside the variable, in a branch that never runs.
    fn stray_store(&mut self, name: &str, cells: i64) -> String {
        let place = match self.dice.below(4) {
            0 => format!("(^{name} : ^quad)^.{}", ["b", "c", "d"][cells as usize - 1]),
            1 => format!("(^{name} : ^[1]int)^[{}]", self.dice.pick(&[cells, cells + 1, -1, 63, 64, 65])),
            2 => format!("((^{name} : int) + {} : ^int)^", 8 * cells + self.dice.pick(&[0, 8, -3, 512])),
            _ => format!("(^{name} : ^[1]int)^[{cells} + zero]"),
        };
        let store = format!("{place} = {}", self.int(0));
        match self.dice.below(4) {
            0 | 1 => format!("if zero > {} then {store} else none;\n", self.dice.between(0, 2)),
            2 => format!("if zero * {} == 0 then none else {store};\n", self.int_variable()),
            _ => format!("while zero != 0 do {store};\n"),
        }
    }

    /// Eight bytes of the variable as an integer, which need not be one of its cells.
    fn view(&mut self, name: &str, cells: i64) -> String {
        let index = self.dice.between(0, cells - 1);
        match self.dice.below(3) {
            0 => format!("(^{name} : ^quad)^.{}", ["a", "b", "c"][index as usize]),
            1 => format!("(^{name} : ^[1]int)^[{index} + zero]"),
            _ => format!("((^{name} : int) + {} : ^int)^", self.dice.between(0, 8 * (cells - 1))),
        }
    }

    /// Often, a use of an integer cell as something else.
    fn pun(&mut self, cell: &str) -> String {
        match self.dice.weighted(&[(6, 0), (1, 1), (1, 2), (1, 3), (1, 4), (only(self.dialect.has_casts, 2), 5)]) {
            0 => "none".to_owned(),
            1 => format!("show(((^{cell} : ^char)^ : int))"),
            2 => format!("(^{cell} : ^char)^ = ({} : char)", self.int(0)),
            3 => format!("if (^{cell} : ^bool)^ then show(1) else show(0)"),
            4 => format!("(^{cell} : ^bool)^ = {}", self.condition(0)),
            _ => {
                let (target, value) = self.purely(|this| (this.pointer(1, u32::MAX, 0), this.dice.integer()));
                // The address is gone again before anything can show it.
                format!(
                    "({{ to = {target}; (^{cell} : ^^int)^ = to; ({cell} : ^int)^ = {value}; {cell} = to^; }} \
                     where {{ var to : ^int }})"
                )
            }
        }
    }
}
