//! Arrays of pointers, whose entries are moved one by one and by loops that can become fills and copies.
//!
//! The optimiser takes a pointer of no known origin to touch anything, so losing sight of a move does no harm if the
//! entry held nothing before. Each table therefore starts out full of an address of its own.

use prev_testgen::generator::Generator;

use super::Author;

/// Arrays of one length and one type of entry.
struct Tables {
    /// Lvalues.
    arrays: Vec<String>,
    length: i64,
    /// The type of an entry, which may be `int`.
    entry: &'static str,
    /// The lvalues whose addresses the entries hold.
    targets: Vec<String>,
}

impl Author<'_> {
    /// Moves addresses between tables, and uses their cells both by name and through the entries.
    pub(super) fn pointer_tables(&mut self, depth: u32) -> String {
        // Loops over the shortest stay loops.
        let length = self.dice.pick(&[3, 36, 40, 70]);
        let entry = if self.dialect.has_casts { self.dice.pick(&["^int", "int"]) } else { "^int" };
        let mut tables = Tables { arrays: Vec::new(), length, entry, targets: Vec::new() };
        let (declarations, start): (String, String) =
            (0..self.dice.between(2, 3)).map(|_| self.part("table", |this| this.add_table(&mut tables))).unzip();
        let moves = self.several("move", 4, |this| this.move_entries(&tables) + ";\n").concat();
        let mut places = tables.targets.clone();
        for array in &tables.arrays {
            places.push(format!("({array}[{}] : ^int)^", self.purely(|this| this.index(length, 0))));
        }
        let crossing = self.crossing(&places);
        let tangle = self.tangle_of(&places, depth, |this| this.dice.chance(15).then(|| this.move_entries(&tables)));
        format!("({{\n{start}{moves}{crossing};\n{tangle};\n}} where {{\n{declarations}var k : int\n}})")
    }

    /// Adds a table in a variable, in a record or on the heap. Gives its declaration and the statements that fill it.
    fn add_table(&mut self, tables: &mut Tables) -> (String, String) {
        let (name, length, entry) = (self.dice.name("q"), tables.length, tables.entry);
        let ty = format!("[{length}]{entry}");
        let (array, declared, allocation) = match self.dice.below(4) {
            0 | 1 => (name.clone(), ty, String::new()),
            2 => (format!("{name}.to"), format!("{{ tag : char, to : {ty} }}"), String::new()),
            _ => (format!("{name}^"), format!("^{ty}"), format!("{name} = (new {} : ^{ty});\n", 8 * length)),
        };
        // A place from outside is often in the same object as another target.
        let target = if self.dice.chance(40) { self.purely(|this| this.target(0)) } else { format!("{name}t") };
        self.budget.charge(4 * length as u64);
        let start = format!(
            "{allocation}{name}p = (^{target} : {entry});\n\
             k = 0; while k < {length} do {{ {array}[k] = {name}p; k = k + 1; }};\n"
        );
        tables.arrays.push(array);
        tables.targets.push(target);
        (format!("var {name} : {declared} var {name}p : {entry} var {name}t : int\n"), start)
    }

    /// Sets one entry or a run of them, to the address of a target or from a table, which may be the same.
    fn move_entries(&mut self, tables: &Tables) -> String {
        let (to, from, length) = (self.dice.pick(&tables.arrays), self.dice.pick(&tables.arrays), tables.length);
        let address = format!("(^{} : {})", self.dice.pick(&tables.targets), tables.entry);
        let is_copy = self.dice.chance(80);
        let assignment = |written: &str, read: &str| match is_copy {
            true => format!("{to}[{written}] = {from}[{read}]"),
            false => format!("{to}[{written}] = {address}"),
        };
        match self.dice.below(5) {
            0 => assignment(&self.index(length, 0), &self.index(length, 0)),
            1 => {
                let rounds = (length - self.dice.between(0, 2)).min(self.most_rounds());
                self.counting(rounds, false, |this| {
                    this.budget.charge(4);
                    assignment(&this.along(length), &this.along(length)) + ";\n"
                })
            }
            // Few loops of a free shape become one fill or copy; these two do.
            _ => {
                self.budget.charge(4 * length as u64);
                let (written, read) = self.dice.pick(&[("k", "k"), ("k + 1", "k"), ("k", "k + 1")]);
                let (last, round) = (length - 2, assignment(written, read));
                match self.dice.chance(40) {
                    true => format!("{{ k = {last}; while k >= 0 do {{ {round}; k = k - 1; }}; }}"),
                    false => format!("{{ k = 0; while k <= {last} do {{ {round}; k = k + 1; }}; }}"),
                }
            }
        }
    }
}
