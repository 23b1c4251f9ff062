//! Tuples, single cells and addresses.

use prev_testgen::generator::{Generator, only};

use super::types::{Cell, Type};
use super::{Author, CELLS, Make};

pub(super) const ARITHMETIC: &[&str] =
    &["Add", "Sub", "Mul", "And", "Or", "Xor", "Shl", "Shr", "Sar", "Add", "MulHigh", "UMulHigh"];
const DIVISIONS: &[&str] = &["Div", "Rem", "UDiv", "URem"];
const COMPARISONS: &[&str] = &[
    "Equal",
    "NotEqual",
    "LessThan",
    "LessEqual",
    "GreaterThan",
    "GreaterEqual",
    "ULessThan",
    "ULessEqual",
    "UGreaterThan",
    "UGreaterEqual",
];

impl Author<'_> {
    pub(super) fn expr(&mut self, ty: &Type, depth: u32) -> String {
        match ty {
            Type::One(cell) => self.cell(*cell, depth),
            Type::Tuple(cells) => self.tuple(cells, depth),
        }
    }

    pub(super) fn tuple(&mut self, cells: &[Cell], depth: u32) -> String {
        self.part("tuple", |this| {
            let (depth, ty) = (this.budget.spend(depth), Type::Tuple(cells.to_vec()));
            let inner = depth.saturating_sub(1 + cells.len() as u32 / 6);
            match this.dice.weighted(&[
                (6, 0),
                (only(this.argument == ty, 2), 1),
                (only(depth > 0, 3), 2),
                (only(depth > 0, 5), 3),
            ]) {
                0 if cells.is_empty() && depth > 0 => this.effect(inner),
                0 => format!(
                    "(Tuple {})",
                    cells.iter().map(|&cell| this.cell(cell, inner)).collect::<Vec<_>>().join(" ")
                ),
                1 => "(Arg)".to_owned(),
                2 => {
                    let (left, right) = cells.split_at(this.dice.below(cells.len() + 1));
                    let left = this.tuple(left, inner);
                    // Either side of a parallel pair may run first, so one has only constants and names.
                    if this.dice.chance(30) && !right.contains(&Cell::Pointer) {
                        let leaves: Vec<String> = right.iter().map(|&cell| this.leaf(cell)).collect();
                        return format!("(Concat Parallel {left} (Tuple {}))", leaves.join(" "));
                    }
                    format!("(Concat Sequential {left} {})", this.tuple(right, inner))
                }
                _ => this.control(&ty, inner),
            }
        })
    }

    pub(super) fn int(&mut self, depth: u32) -> String {
        self.cell(Cell::Int, depth)
    }

    pub(super) fn cell(&mut self, cell: Cell, depth: u32) -> String {
        self.part(["int", "bool", "pointer"][cell as usize], |this| {
            let depth = this.budget.spend(depth);
            let deep = |weight| only(depth > 0, weight);
            let (int, bool) = (u32::from(cell == Cell::Int), u32::from(cell == Cell::Bool));
            let make = this.dice.weighted::<Make<Cell>>(&[
                (10, |this, cell, _| this.leaf(cell)),
                (int, |_, _, _| "(Runtime get_int (Empty))".to_owned()),
                (only(cell == Cell::Pointer, 2), |_, _, _| format!("(Alloc (Int {CELLS}) IntT)")),
                (deep(5), |this, cell, depth| this.control(&Type::One(cell), depth)),
                (deep(2), |this, cell, depth| {
                    format!(
                        "(Select {} {} {})",
                        this.cell(Cell::Bool, depth),
                        this.cell(cell, depth),
                        this.cell(cell, depth)
                    )
                }),
                (deep(1), |this, cell, depth| format!("(Get {} 1)", this.tuple(&[Cell::Int, cell], depth))),
                (deep(16 * int), |this, _, depth| {
                    format!("({} {} {})", this.dice.pick(ARITHMETIC), this.int(depth), this.int(depth))
                }),
                (deep(5 * int), |this, _, depth| this.division(depth)),
                (deep(4 * int), |this, _, depth| format!("(Read {})", this.address(1, depth))),
                (deep(2 * int), |this, _, depth| format!("(ReadByte {})", this.byte_address(depth))),
                (deep(2 * int), |this, _, depth| format!("(Cast {} IntT)", this.cell(Cell::Bool, depth))),
                (deep(30 * bool), |this, _, depth| {
                    format!("({} {} {})", this.dice.pick(COMPARISONS), this.int(depth), this.int(depth))
                }),
                (deep(8 * bool), |this, cell, depth| {
                    format!(
                        "({} {} {})",
                        this.dice.pick(&["And", "Or", "Xor", "Equal"]),
                        this.cell(cell, depth),
                        this.cell(cell, depth)
                    )
                }),
                (deep(3 * bool), |this, cell, depth| format!("(Not {})", this.cell(cell, depth))),
                (deep(3 * bool), |this, _, depth| format!("(Cast {} BoolT)", this.int(depth))),
                (deep(bool), |this, _, depth| {
                    format!("(Get (Read (Cast {} (PointerT (TupleT IntT BoolT)))) 1)", this.address(2, depth))
                }),
            ]);
            make(this, cell, depth.saturating_sub(1))
        })
    }

    fn leaf(&mut self, cell: Cell) -> String {
        let positions: Vec<usize> =
            (0..self.argument.cells().len()).filter(|&at| self.argument.cells()[at] == cell).collect();
        match self.dice.below(4) {
            1 if self.argument == Type::One(cell) => format!("(Arg {})", self.argument.text()),
            1 if let Some(position) = self.dice.recent(positions.iter()) => format!("(Get (Arg) {position})"),
            1.. if let Some((name, _)) = self.dice.recent(self.named.iter().filter(|named| named.1 == cell)) => name,
            _ => match cell {
                Cell::Int => format!("(Int {})", self.dice.integer()),
                Cell::Bool => format!("(Bool {})", self.dice.chance(50)),
                Cell::Pointer if self.has_slot && self.dice.chance(50) => "(Slot own)".to_owned(),
                Cell::Pointer => self.dice.pick(&["(Global set)", "(Global zeroed)"]).to_owned(),
            },
        }
    }

    fn division(&mut self, depth: u32) -> String {
        let (operator, dividend) = (self.dice.pick(DIVISIONS), self.int(depth));
        let divisor = match self.dice.weighted(&[(20, 0), (8, 1), (1, 2)]) {
            0 => format!("(Int {})", Some(self.dice.integer()).filter(|&divisor| divisor != 0).unwrap_or(3)),
            1 => format!("(Or {} (Int 1))", self.int(depth)),
            _ => self.int(depth),
        };
        format!("({operator} {dividend} {divisor})")
    }

    /// An integer from 0 up to but not including `limit`.
    pub(super) fn bounded(&mut self, limit: i64, depth: u32) -> String {
        match self.dice.chance(60) {
            true => format!("(URem {} (Int {limit}))", self.int(depth)),
            false => format!("(Int {})", self.dice.between(0, limit - 1)),
        }
    }

    /// A number of cells up to four, which may be negative.
    pub(super) fn cell_count(&mut self) -> String {
        format!("(Rem {} (Int 5))", self.int(0))
    }

    /// The address of `cells` cells within a block.
    pub(super) fn address(&mut self, cells: i64, depth: u32) -> String {
        // Accesses meet more often if most are to the first cells.
        let starts = self.dice.pick(&[1, 2, CELLS - cells + 1]);
        format!("(Offset {} (Shl {} (Int 3)))", self.cell(Cell::Pointer, depth), self.bounded(starts, depth))
    }

    pub(super) fn byte_address(&mut self, depth: u32) -> String {
        let bytes = self.dice.pick(&[10, 8 * CELLS]);
        format!("(Offset {} {})", self.cell(Cell::Pointer, depth), self.bounded(bytes, depth))
    }
}
