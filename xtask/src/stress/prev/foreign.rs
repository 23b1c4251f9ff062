//! Calls of C: pointers that it keeps and uses later, cells that it reads at exit, and memory that is read-only.

use prev_testgen::generator::only;

use super::{Author, Make};
use crate::stress::helpers::{CONSTANTS, SLOTS};

impl Author<'_> {
    pub(super) fn foreign(&mut self, depth: u32) -> String {
        let has_slot = self.slots < SLOTS;
        let make = self.dice.weighted::<Make>(&[
            (2, Self::read_only),
            (only(has_slot, 5), Self::kept_pointer),
            (only(has_slot, 3), Self::watched_cell),
        ]);
        make(self, depth)
    }

    /// One that no other statement uses, so that C never follows a pointer that dangles.
    fn slot(&mut self) -> u32 {
        self.slots += 1;
        self.slots - 1
    }

    /// Hands C an address, and then uses the cell by name, through C, and through the address that C gives back.
    fn kept_pointer(&mut self, depth: u32) -> String {
        let (slot, name, pointer) = (self.slot(), self.dice.name("u"), self.dice.name("p"));
        let (cell, locals, start) = self.lone_cell(&name, true);
        let numbers = only(self.dialect.has_casts, 1);
        let give = match self.dice.weighted(&[(2, 0), (1, 1), (numbers, 2)]) {
            0 => format!("cKeep({slot}, ^{cell})"),
            1 => format!("{pointer} = ^{cell}; cKeepFrom({slot}, ^{pointer})"),
            _ => format!("cKeepNumber({slot}, (^{cell} : int))"),
        };
        let take = match self.dice.weighted(&[(2, 0), (1, 1), (numbers, 2), (1, 3)]) {
            0 => format!("{pointer} = cKept({slot})"),
            1 => format!("{pointer} = ^sum; cKeptInto({slot}, ^{pointer})"),
            2 => format!("{pointer} = (cKeptNumber({slot}) : ^int)"),
            _ => format!("{pointer} = either({}, cKept({slot}), ^sum)", self.condition(0)),
        };
        let through_c = |this: &mut Self| match this.dice.below(8) {
            0 | 1 => None,
            2 | 3 => Some(format!("{cell} = {}; show(cPeek({slot})); {cell} = 1", this.int(0))),
            4 | 5 => Some(format!("{cell} = 2; cPoke({slot}, {}); show({cell})", this.int(0))),
            6 if this.most_rounds() > 3 => Some(this.counting(3, false, |_| {
                format!("{cell} = {cell} + 1; if {cell} % 2 == 0 then cPoke({slot}, cPeek({slot}) * 3) else none;\n")
            })),
            _ => None,
        };
        let tangle = self.tangle_of(&[cell.clone(), format!("{pointer}^")], depth, through_c);
        format!("({{\n{start}{give};\n{take};\n{tangle};\n}} where {{ {locals}var {pointer} : ^int }})")
    }

    /// Writes to a cell that only an exit handler reads, around a place where the program may end.
    fn watched_cell(&mut self, _depth: u32) -> String {
        let (slot, name) = (self.slot(), self.dice.name("u"));
        let (cell, locals, start) = self.lone_cell(&name, false);
        let (value, last, rounds) = (self.int(1), self.dice.between(0, 12), self.dice.between(1, 5));
        self.budget.charge(40);
        let writes = match self.dice.below(3) {
            0 => format!("{cell} = {value}; if zero + {last} < 3 then exit(3) else none; {cell} = 2;"),
            1 => format!(
                "at = 0; while at < {rounds} + zero do {{ {cell} = {cell} + at + 1; \
                 if at == {last} then exit(4) else none; at = at + 1; }};"
            ),
            _ => format!("{cell} = {value};"),
        };
        format!("({{\n{start}cWatch({slot}, ^{cell});\n{writes}\n}} where {{ {locals}var at : int }})")
    }

    /// A loop over read-only cells, with a store to them that never runs.
    fn read_only(&mut self, _depth: u32) -> String {
        let rounds = self.dice.pick(&[5, 2, 19, 70]).min(self.most_rounds()).max(1);
        self.budget.charge(12 * rounds as u64);
        let cell = format!("table^[{}]", self.dice.pick(&["0", "7", "zero", "at"]));
        let round = match self.dice.below(4) {
            0 => format!("if at - {CONSTANTS} > {cell} then {cell} = at else none"),
            1 => format!("if {cell} > {CONSTANTS} then {cell} = {CONSTANTS} else none"),
            2 => format!("if zero != 0 then {cell} = {cell} + 1 else sum = sum + {cell}"),
            _ => format!("sum = sum * 3 + {cell}; if at < zero then {cell} = 0 else none"),
        };
        format!(
            "({{\ntable = cConstants(); at = 0;\nwhile at < {rounds} + zero do {{ {round}; at = at + 1; }};\n\
             show(table^[7]);\n}} where {{ var table : ^[1]int var at : int }})"
        )
    }
}
