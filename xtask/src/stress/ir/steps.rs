//! The steps of a `Do`: bindings, and effects on memory and the output.

use prev_testgen::generator::{Generator, only};

use super::types::{Cell, NOTHING, Type};
use super::{Author, Make};

impl Author<'_> {
    /// A `Do` of up to `most` steps, which shows much of what it binds.
    pub(super) fn steps(&mut self, result: &Type, depth: u32, most: usize) -> String {
        let outer = self.named.len();
        let steps = self.several("step", most, |this| {
            if !this.dice.chance(50) {
                return this.effect(depth) + "\n";
            }
            let ty = this.any_type(true);
            let value = this.expr(&ty, depth);
            this.bind(ty.cells(), &value)
        });
        let shown = self.named[outer..].to_vec();
        let shown = shown.iter().filter(|_| self.dice.chance(60)).map(|(name, cell)| match cell {
            Cell::Pointer => format!("(Print (Read {name}))\n"),
            _ => format!("(Print {name})\n"),
        });
        let text = format!("(Do\n{}{}{})", steps.concat(), shown.collect::<String>(), self.expr(result, depth.min(2)));
        self.named.truncate(outer);
        text
    }

    pub(super) fn bind(&mut self, cells: &[Cell], value: &str) -> String {
        let names: Vec<String> = cells.iter().map(|_| self.dice.name("v")).collect();
        let step = format!("(Bind ({}) {value})\n", names.join(" "));
        self.named.extend(names.into_iter().zip(cells.iter().copied()));
        step
    }

    pub(super) fn effect(&mut self, depth: u32) -> String {
        self.part("effect", |this| {
            let depth = this.budget.spend(depth);
            let make = this.dice.weighted::<Make<()>>(&[
                (4, |this, (), depth| format!("(Print {})", this.int(depth + 1))),
                (5, |this, (), depth| {
                    let (pointer, value) = (this.dice.name("#"), this.dice.name("#"));
                    let write = format!("(Write {pointer}={} {value}={})", this.address(1, depth), this.int(depth));
                    format!("(Do {write} (Assume (AfterWrite {pointer} {value}) (Empty)))")
                }),
                (2, |this, (), depth| format!("(WriteByte {} {})", this.byte_address(depth), this.int(depth))),
                (2, |this, (), depth| {
                    let ty = Type::Tuple(vec![Cell::Int, Cell::Bool, Cell::Int]);
                    format!(
                        "(Write (Cast {} (PointerT {})) {})",
                        this.address(3, depth),
                        ty.text(),
                        this.expr(&ty, depth)
                    )
                }),
                (1, |this, (), depth| {
                    format!("(Runtime fill (Tuple {} {} {}))", this.address(4, 0), this.cell_count(), this.int(depth))
                }),
                (1, |this, (), _| {
                    let (to, from) = (this.address(4, 0), this.address(4, 0));
                    this.copy(&to, &from)
                }),
                (3, |this, (), _| this.mixed_widths()),
                (2, |this, (), _| this.pointer_tables()),
                (1, |this, (), depth| format!("(Runtime put_char {})", this.int(depth))),
                (1, |this, (), depth| {
                    format!("(If (Equal {} (Int 5)) (Runtime exit {}) (Empty))", this.bounded(16, depth), this.int(0))
                }),
                (only(depth > 0, 10), |this, (), depth| this.control(&NOTHING, depth)),
            ]);
            make(this, (), depth.saturating_sub(1))
        })
    }

    /// Copies up to four cells, upwards or downwards.
    pub(super) fn copy(&mut self, to: &str, from: &str) -> String {
        format!("(Runtime {} (Tuple {to} {from} {}))", self.dice.pick(&["copy", "copy_down"]), self.cell_count())
    }

    /// Reads and writes of cells and bytes that overlap at the start of one block.
    fn mixed_widths(&mut self) -> String {
        let pointer = self.cell(Cell::Pointer, 0);
        let accesses = self.several("access", 6, |this| this.access("block"));
        format!("(Do (Bind block {pointer})\n{}(Empty))", accesses.concat())
    }

    /// A step that reads or writes a cell or a byte near the start of a block.
    pub(super) fn access(&mut self, block: &str) -> String {
        let (suffix, offset) =
            if self.dice.chance(50) { ("Byte", self.dice.between(0, 9)) } else { ("", self.dice.pick(&[0, 0, 8])) };
        let address = format!("(Offset {block} (Int {offset}))");
        match self.dice.chance(50) {
            true => format!("(Write{suffix} {address} {})\n", self.int(0)),
            false => format!("(Print (Read{suffix} {address}))\n"),
        }
    }
}
