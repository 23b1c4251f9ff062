//! The operators, with their spellings and precedence.

use std::fmt;

/// An operator before its operand. Displays as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrefixOp {
    /// `!`.
    Not,
    /// `+`.
    Plus,
    /// `-`.
    Minus,
    /// `^`.
    Address,
    /// `new`.
    New,
    /// `del`.
    Del,
}

/// An operator between its operands. Displays as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InfixOp {
    /// `|`.
    Or,
    /// `&`.
    And,
    /// `==`.
    Eq,
    /// `!=`.
    Ne,
    /// `<`.
    Lt,
    /// `>`.
    Gt,
    /// `<=`.
    Le,
    /// `>=`.
    Ge,
    /// `+`.
    Add,
    /// `-`.
    Sub,
    /// `*`.
    Mul,
    /// `/`.
    Div,
    /// `%`.
    Rem,
}

/// Gives an operator type its spellings, in both directions.
macro_rules! spellings {
    ($op:ident: $($variant:ident $spelling:literal),*) => {
        impl $op {
            pub(crate) fn from_spelling(spelling: &str) -> Option<$op> {
                match spelling {
                    $($spelling => Some($op::$variant),)*
                    _ => None,
                }
            }
        }

        impl fmt::Display for $op {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self {
                    $($op::$variant => $spelling,)*
                })
            }
        }
    };
}

spellings!(PrefixOp: Not "!", Plus "+", Minus "-", Address "^", New "new", Del "del");
spellings!(InfixOp: Or "|", And "&", Eq "==", Ne "!=", Lt "<", Gt ">", Le "<=", Ge ">=",
    Add "+", Sub "-", Mul "*", Div "/", Rem "%");

impl InfixOp {
    /// Whether it is one of `==`, `!=`, `<`, `>`, `<=` and `>=`.
    pub fn is_comparison(self) -> bool {
        self.precedence() == Self::Eq.precedence()
    }

    /// The greater, the tighter the operator binds.
    pub(crate) fn precedence(self) -> u8 {
        match self {
            Self::Or => 0,
            Self::And => 1,
            Self::Eq | Self::Ne | Self::Lt | Self::Gt | Self::Le | Self::Ge => 2,
            Self::Add | Self::Sub => 3,
            Self::Mul | Self::Div | Self::Rem => 4,
        }
    }
}
