//! The types of generated expressions: a cell, or a tuple of cells.

use prev_testgen::generator::{Generator, only};

use super::Author;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cell {
    Int,
    Bool,
    Pointer,
}

#[derive(Clone, PartialEq)]
pub(super) enum Type {
    One(Cell),
    Tuple(Vec<Cell>),
}

pub(super) const NOTHING: Type = Type::Tuple(Vec::new());

impl Type {
    pub(super) fn cells(&self) -> &[Cell] {
        match self {
            Type::One(cell) => std::slice::from_ref(cell),
            Type::Tuple(cells) => cells,
        }
    }

    pub(super) fn text(&self) -> String {
        let name = |cell: &Cell| ["IntT", "BoolT", "(PointerT IntT)"][*cell as usize];
        match self {
            Type::One(cell) => name(cell).to_owned(),
            Type::Tuple(cells) => format!("(TupleT {})", cells.iter().map(name).collect::<Vec<_>>().join(" ")),
        }
    }
}

impl Author<'_> {
    pub(super) fn any_type(&mut self, with_pointers: bool) -> Type {
        let cell = |this: &mut Self| {
            this.dice.weighted(&[(6, Cell::Int), (2, Cell::Bool), (only(with_pointers, 2), Cell::Pointer)])
        };
        match self.dice.weighted(&[(6, 1), (8, 3), (1, 24)]) {
            1 => Type::One(cell(self)),
            most => Type::Tuple(self.several("cell", most, cell)),
        }
    }
}
