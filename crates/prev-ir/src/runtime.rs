//! The functions that the runtime offers to every program.

/// A function of the runtime. Its arguments are words: integers, booleans or pointers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Runtime {
    /// `(c)`: writes the low 8 bits of `c`.
    PutChar,
    /// `()`: reads a byte, or gives -1 at the end of input.
    GetChar,
    /// `(n)`: writes `n` in decimal.
    PutInt,
    /// `()`: skips white space and reads a signed decimal, or gives 0 if there is none.
    GetInt,
    /// `(p)`: writes the low 8 bits of each cell from `p` up to a zero cell.
    PutString,
    /// `(n)`: writes a line with `n` in decimal.
    PrintInt,
    /// `(b)`: writes a line with `false` for zero, else `true`.
    PrintBool,
    /// `(bytes)`: gives the address of a new zeroed block. A negative or impossible size is a run-time error.
    New,
    /// `(p)`: frees the block at `p`, unless `p` is zero.
    Del,
    /// `(p, cells, value)`: writes `value` to each of the cells from `p`; to none if `cells` is not positive.
    Fill,
    /// `(to, from, cells)`: copies one cell after another, upwards; none if `cells` is not positive.
    Copy,
    /// `(to, from, cells)`: the same, but from the last cell down to the first.
    CopyDown,
    /// `(status)`: ends the program.
    Exit,
    /// `()`: the run-time error for a division by zero.
    DivideByZero,
    /// `(index)`: the run-time error for a `Switch` index out of range.
    BadSwitch,
    /// `(bounds, sites, functions, text, calls_c)`: starts a program with checks. This function and the next six serve
    /// `prevc --checks`, take tables that only prevc makes, and cannot be interpreted.
    ///
    /// An address computed from the global `bounds` is taken to be that of a block's bounds, which can always be read.
    #[doc(hidden)]
    CheckStart,
    /// `(bounds, site, bytes, chain, chain)`: [`New`](Self::New) for a block with bounds.
    #[doc(hidden)]
    CheckNew,
    /// `(bounds, p, site, chain, chain)`: [`Del`](Self::Del), or a report if `p` is no live block.
    #[doc(hidden)]
    CheckDel,
    /// `(bounds, p, site, chain, chain)`: a report, unless a zero cell follows `p` within its block.
    #[doc(hidden)]
    CheckString,
    /// `(site, p, offset, chain, chain)`: reports an access outside a block.
    #[doc(hidden)]
    FailAccess,
    /// `(site, index, length, chain, chain)`: reports an index outside an array.
    #[doc(hidden)]
    FailIndex,
    /// `(site, chain, chain)`: reports a division by zero.
    #[doc(hidden)]
    FailDivision,
    /// `(p)`: writes each byte from `p` up to a zero.
    #[doc(hidden)]
    PutBytes,
    /// `()`: 0 if the processor lacks the vectors that the back end uses, and the higher the better they are. The back
    /// end answers it by itself.
    #[doc(hidden)]
    HasVectors,
}

/// How a runtime function ends.
#[derive(Clone, Copy, PartialEq)]
enum Returns {
    Nothing,
    Word,
    Never,
}

impl Runtime {
    /// Every function, for readers of names.
    #[doc(hidden)]
    pub const ALL: &[Runtime] = &[
        Self::PutChar,
        Self::GetChar,
        Self::PutInt,
        Self::GetInt,
        Self::PutString,
        Self::PrintInt,
        Self::PrintBool,
        Self::New,
        Self::Del,
        Self::Fill,
        Self::Copy,
        Self::CopyDown,
        Self::Exit,
        Self::DivideByZero,
        Self::BadSwitch,
        Self::CheckStart,
        Self::CheckNew,
        Self::CheckDel,
        Self::CheckString,
        Self::FailAccess,
        Self::FailIndex,
        Self::FailDivision,
        Self::PutBytes,
        Self::HasVectors,
    ];

    fn signature(self) -> (&'static str, usize, Returns) {
        match self {
            Self::PutChar => ("put_char", 1, Returns::Nothing),
            Self::GetChar => ("get_char", 0, Returns::Word),
            Self::PutInt => ("put_int", 1, Returns::Nothing),
            Self::GetInt => ("get_int", 0, Returns::Word),
            Self::PutString => ("put_string", 1, Returns::Nothing),
            Self::PutBytes => ("put_bytes", 1, Returns::Nothing),
            Self::HasVectors => ("has_vectors", 0, Returns::Word),
            Self::PrintInt => ("print_int", 1, Returns::Nothing),
            Self::PrintBool => ("print_bool", 1, Returns::Nothing),
            Self::New => ("new", 1, Returns::Word),
            Self::Del => ("del", 1, Returns::Nothing),
            Self::Fill => ("fill", 3, Returns::Nothing),
            Self::Copy => ("copy", 3, Returns::Nothing),
            Self::CopyDown => ("copy_down", 3, Returns::Nothing),
            Self::Exit => ("exit", 1, Returns::Never),
            Self::DivideByZero => ("divide_by_zero", 0, Returns::Never),
            Self::BadSwitch => ("bad_switch", 1, Returns::Never),
            Self::CheckStart => ("check_start", 5, Returns::Nothing),
            Self::CheckNew => ("check_new", 5, Returns::Word),
            Self::CheckDel => ("check_del", 5, Returns::Nothing),
            Self::CheckString => ("check_string", 5, Returns::Nothing),
            Self::FailAccess => ("fail_access", 5, Returns::Never),
            Self::FailIndex => ("fail_index", 5, Returns::Never),
            Self::FailDivision => ("fail_division", 3, Returns::Never),
        }
    }

    /// Its name in IR text. Its C symbol is this after `prev_`.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        self.signature().0
    }

    /// How many arguments it takes.
    #[doc(hidden)]
    pub fn arity(self) -> usize {
        self.signature().1
    }

    /// Whether it gives an integer, rather than the empty tuple.
    #[doc(hidden)]
    pub fn has_result(self) -> bool {
        self.signature().2 == Returns::Word
    }

    /// Whether it ends the program.
    #[doc(hidden)]
    pub fn never_returns(self) -> bool {
        self.signature().2 == Returns::Never
    }
}
