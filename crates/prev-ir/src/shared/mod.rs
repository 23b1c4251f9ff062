//! What both forms of a program have in common: its declarations, and how it touches memory. Uses neither form.

mod beliefs;
mod width;

use prev_source::{Span, typed_id};

pub use beliefs::{Area, Beliefs, Effects, Object, Objects, WILD};
pub use width::Width;

typed_id! {
    /// A function of a [`Program`](crate::Program).
    pub struct FuncId = "f"
}

typed_id! {
    /// Memory that lives as long as the program.
    pub struct GlobalId = "g"
}

typed_id! {
    /// Memory that lives for one call of its function.
    pub struct SlotId = "s"
}

/// Who can call a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linkage {
    /// Only this program.
    Local,
    /// C as well.
    Exported,
    /// It is a C function, defined elsewhere.
    External,
}

/// Memory that lives as long as the program.
#[derive(Clone, Debug)]
pub struct Global {
    pub name: String,
    pub span: Span,
    pub cells: u64,
    /// What the first cells start with. The rest start as zero.
    pub start: Vec<i64>,
    /// The area of all its cells.
    pub area: Area,
}

/// Memory that lives for one call of its function, and starts with unspecified contents.
#[derive(Clone, Debug)]
pub struct Slot {
    pub name: String,
    pub span: Span,
    pub cells: u64,
    /// The area of all its cells.
    pub area: Area,
    /// The program writes all of it before it reads any.
    pub is_set_first: bool,
}

impl Slot {
    pub fn new(name: &str, span: Span, cells: u64) -> Slot {
        Slot { name: name.to_owned(), span, cells, area: Area::default(), is_set_first: false }
    }
}
