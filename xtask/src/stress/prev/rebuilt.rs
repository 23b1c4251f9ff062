//! Addresses that are taken apart and put together again, often so that no data flows from the old to the new.

use super::Author;

/// Functions that give back their argument, if it is not negative, and what they need.
pub(super) const DECLARATIONS: &[(&str, &str)] = &[
    (
        "byBits",
        "fun byBits(a : int) : int = { bit = 1; while a > 0 do { if a % 2 == 1 then r = r + bit else none; \
         a = a / 2; bit = bit * 2; }; r; } where { var r : int var bit : int }",
    ),
    (
        "byTable",
        "fun byTable(a : int) : int = { while k < 16 do { digits[k] = k; k = k + 1; }; k = 1; \
         while a > 0 do { r = r + k * digits[a % 16]; a = a / 16; k = k * 16; }; r; } \
         where { var r : int var k : int var digits : [16]int }",
    ),
    (
        "byCounting",
        "fun byCounting(a : int) : int = { unit = 1; while a > 0 do { k = 0; \
         while k != a % 4 do { k = k + 1; r = r + unit; }; a = a / 4; unit = unit * 4; }; r; } \
         where { var r : int var k : int var unit : int }",
    ),
    (
        "bySearch",
        "fun bySearch(a : int) : int = { bit = 4611686018427387904; \
         while bit > 0 do { if r + bit <= a then r = r + bit else none; bit = bit / 2; }; r; } \
         where { var r : int var bit : int }",
    ),
    (
        "xor",
        "fun xor(a : int, b : int) : int = { bit = 1; while a > 0 | b > 0 do { \
         if a % 2 != b % 2 then r = r + bit else none; a = a / 2; b = b / 2; bit = bit * 2; }; r; } \
         where { var r : int var bit : int }",
    ),
];

/// How many expressions it takes to rebuild an address, at most.
pub(super) const COST: u64 = 1000;

impl Author<'_> {
    /// One cell by its name and through its rebuilt address, which may be merged with a plain one.
    pub(super) fn rebuilt_address(&mut self, depth: u32) -> String {
        self.budget.charge(COST);
        let (name, pointer) = (self.dice.name("u"), self.dice.name("p"));
        let (cell, locals, start) = self.lone_cell(&name, true);
        let other = format!("{pointer}o");
        let (number, partner) = (format!("(^{cell} : int)"), format!("(^{other} : int)"));
        let rebuilt = match self.dice.below(10) {
            0 => format!("byBits({number})"),
            1 => format!("byTable({number})"),
            2 => format!("byCounting({number})"),
            3 => format!("bySearch({number})"),
            4 => format!("xor(xor({number}, {partner}), {partner})"),
            5 => format!("xor(xor({number}, 1365), 1365 + zero)"),
            6 => format!("byBits({number} / 4096) * 4096 + byTable({number} % 4096)"),
            7 => format!("{number} / 256 * 256 + (({number} : char) : int)"),
            8 => format!("byBits({number} + 8) - 8"),
            _ => format!("0 - (zero - {number})"),
        };
        let (rebuilt, condition) = (format!("({rebuilt} : ^int)"), self.purely(|this| this.condition(0)));
        let aim = match self.dice.below(5) {
            0 | 1 => format!("{pointer} = {rebuilt}"),
            2 => format!("{pointer} = either({condition}, {rebuilt}, ^{other})"),
            3 => format!("if zero == 0 then {pointer} = {rebuilt} else {pointer} = ^{other}"),
            _ => format!("{pointer} = ^{other}; (^{pointer} : ^int)^ = ({rebuilt} : int)"),
        };
        let places = [cell, format!("{pointer}^"), other.clone()];
        let uses = match self.dice.below(3) {
            // Nothing reads the cell by its name.
            0 => format!("{} = {}; show({})", places[0], self.int(1), places[1]),
            1 => self.crossing(&places),
            _ => self.tangle_of(&places, depth, |_| None),
        };
        format!("({{\n{start}{aim};\n{uses};\n}} where {{ {locals}var {pointer} : ^int var {other} : int }})")
    }

    /// A cell of a new object that nothing else names: its lvalue, its local declarations, and what makes it.
    pub(super) fn lone_cell(&mut self, name: &str, may_be_local: bool) -> (String, String, String) {
        let (ty, path) = self.dice.pick(&[("int", ""), ("quad", ".c"), ("[9]int", "[7]")]);
        match self.dice.below(2 + usize::from(may_be_local)) {
            0 => {
                self.globals.push((name.to_owned(), format!("var {name} : {ty}")));
                (format!("{name}{path}"), String::new(), String::new())
            }
            1 => (format!("{name}^{path}"), format!("var {name} : ^{ty} "), format!("{name} = (new 72 : ^{ty});\n")),
            _ => (format!("{name}{path}"), format!("var {name} : {ty} "), String::new()),
        }
    }
}
