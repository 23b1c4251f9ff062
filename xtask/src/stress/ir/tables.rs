//! Blocks of pointers, whose entries are written, filled and copied.
//!
//! As in the PREV'22 generator, each table starts out full of an address of its own.

use prev_testgen::generator::Generator;

use super::Author;
use super::types::Cell;

/// One more than the cells that a fill or a copy moves, so that either can start at the second.
const ENTRIES: i64 = 5;

impl Author<'_> {
    /// Moves pointers between tables, and uses their blocks both by name and through the entries.
    pub(super) fn pointer_tables(&mut self) -> String {
        let (mut tables, mut blocks, mut text) = (Vec::new(), Vec::new(), String::new());
        for _ in 0..self.dice.between(2, 3) {
            let (table, block, pointer) = (self.dice.name("v"), self.dice.name("v"), self.cell(Cell::Pointer, 0));
            text += &format!(
                "(Bind {block} {pointer})\n(Bind {table} (Alloc (Int {ENTRIES}) (PointerT IntT)))\n\
                 (Runtime fill (Tuple {table} (Int {ENTRIES}) {block}))\n"
            );
            tables.push(table);
            blocks.push(block);
        }
        text += &self.several("move", 4, |this| this.move_entries(&tables, &blocks) + "\n").concat();
        text += &self.several("crossing", 4, |this| this.crossing(&tables, &blocks)).concat();
        format!("(Do\n{text}(Empty))")
    }

    /// Accesses through entries, between a write and a read of each block by name.
    fn crossing(&mut self, tables: &[String], blocks: &[String]) -> String {
        let mut text = String::new();
        for block in blocks {
            text += &format!("(Write {block} (Int {}))\n", self.dice.integer());
        }
        let accesses = self.several("access", 4, |this| {
            let entry = this.entry(tables, ENTRIES);
            this.access(&format!("(Read {entry})"))
        });
        text.extend(accesses);
        text.extend(blocks.iter().map(|block| format!("(Print (Read {block}))\n")));
        text
    }

    fn move_entries(&mut self, tables: &[String], blocks: &[String]) -> String {
        let (to, from) = (self.entry(tables, 2), self.entry(tables, 2));
        match self.dice.below(6) {
            0 => format!("(Write {to} {})", self.dice.pick(blocks)),
            1 => format!("(Write {to} (Read {from}))"),
            2 => format!("(Runtime fill (Tuple {to} {} {}))", self.cell_count(), self.dice.pick(blocks)),
            _ => self.copy(&to, &from),
        }
    }

    /// The address of one of the first `count` entries of a table.
    fn entry(&mut self, tables: &[String], count: i64) -> String {
        format!("(Offset {} (Shl {} (Int 3)))", self.dice.pick(tables), self.bounded(count, 0))
    }
}
