//! The widths of loads and stores.

/// How much memory an access touches, and how a load extends it to a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    Byte,
    I8,
    U16,
    I16,
    U32,
    I32,
    Cell,
}

impl Width {
    /// The narrowest first.
    pub const ALL: [Width; 7] = [Width::Byte, Width::I8, Width::U16, Width::I16, Width::U32, Width::I32, Width::Cell];

    pub fn bytes(self) -> i64 {
        match self {
            Width::Byte | Width::I8 => 1,
            Width::U16 | Width::I16 => 2,
            Width::U32 | Width::I32 => 4,
            Width::Cell => crate::CELL,
        }
    }

    pub fn is_signed(self) -> bool {
        !matches!(self, Width::Byte | Width::U16 | Width::U32)
    }

    /// What a load gives after a store of `word`.
    pub fn extend(self, word: i64) -> i64 {
        let spare = 64 - 8 * self.bytes();
        if self.is_signed() { word << spare >> spare } else { ((word << spare) as u64 >> spare) as i64 }
    }

    /// The least and the greatest word that a load can give.
    pub fn range(self) -> (i64, i64) {
        let sign = 1 << (8 * self.bytes() - 1);
        if self.is_signed() { (self.extend(sign), self.extend(!sign)) } else { (0, self.extend(-1)) }
    }

    /// What follows `Read` or `Write` in IR text.
    pub fn name(self) -> &'static str {
        ["Byte", "I8", "U16", "I16", "U32", "I32", ""][self as usize]
    }
}
