//! The binary operators of both forms, and the one definition of what they compute.

/// An operator on two 64-bit words. Arithmetic wraps, and a comparison gives 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum BinOp {
    /// The sum.
    Add,
    /// The difference.
    Sub,
    /// The low 64 bits of the product.
    Mul,
    /// The high 64 bits of the signed product.
    MulHigh,
    /// The high 64 bits of the unsigned product.
    UMulHigh,
    /// The quotient, rounded toward zero. The least integer divided by -1 is itself.
    Div,
    /// The remainder of [`Div`](Self::Div), with the dividend's sign.
    Rem,
    /// The unsigned quotient.
    UDiv,
    /// The unsigned remainder.
    URem,
    /// Conjunction of two booleans, or of two integers bit by bit.
    And,
    /// Disjunction of two booleans, or of two integers bit by bit.
    Or,
    /// Exclusive or of two booleans, or of two integers bit by bit.
    Xor,
    /// Shift left. All shift counts are taken modulo 64.
    Shl,
    /// Shift right, bringing in zeros.
    Shr,
    /// Shift right, bringing in copies of the sign.
    Sar,
    /// Equal.
    Eq,
    /// Not equal.
    Ne,
    /// Signed less than.
    Lt,
    /// Signed less than or equal.
    Le,
    /// Signed greater than.
    Gt,
    /// Signed greater than or equal.
    Ge,
    /// Unsigned less than.
    ULt,
    /// Unsigned less than or equal.
    ULe,
    /// Unsigned greater than.
    UGt,
    /// Unsigned greater than or equal.
    UGe,
}

impl BinOp {
    /// Applies the operator. Only a division by zero has no result.
    pub fn apply(self, a: i64, b: i64) -> Option<i64> {
        let (ua, ub) = (a as u64, b as u64);
        Some(match self {
            Self::Div | Self::Rem | Self::UDiv | Self::URem if b == 0 => return None,
            Self::Add => a.wrapping_add(b),
            Self::Sub => a.wrapping_sub(b),
            Self::Mul => a.wrapping_mul(b),
            Self::MulHigh => ((i128::from(a) * i128::from(b)) >> 64) as i64,
            Self::UMulHigh => ((u128::from(ua) * u128::from(ub)) >> 64) as i64,
            Self::Div => a.wrapping_div(b),
            Self::Rem => a.wrapping_rem(b),
            Self::UDiv => (ua / ub) as i64,
            Self::URem => (ua % ub) as i64,
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Shl => a << (b & 63),
            Self::Shr => (ua >> (b & 63)) as i64,
            Self::Sar => a >> (b & 63),
            Self::Eq => i64::from(a == b),
            Self::Ne => i64::from(a != b),
            Self::Lt => i64::from(a < b),
            Self::Le => i64::from(a <= b),
            Self::Gt => i64::from(a > b),
            Self::Ge => i64::from(a >= b),
            Self::ULt => i64::from(ua < ub),
            Self::ULe => i64::from(ua <= ub),
            Self::UGt => i64::from(ua > ub),
            Self::UGe => i64::from(ua >= ub),
        })
    }

    /// Whether the result is a truth value.
    #[doc(hidden)]
    pub fn is_comparison(self) -> bool {
        self.negated().is_some()
    }

    /// The operand that leaves the other as it is, for an operator that is associative and commutative.
    #[doc(hidden)]
    pub fn identity(self) -> Option<i64> {
        match self {
            Self::Add | Self::Or | Self::Xor => Some(0),
            Self::Mul => Some(1),
            Self::And => Some(-1),
            _ => None,
        }
    }

    /// Whether a zero on the right has no result.
    #[doc(hidden)]
    pub fn is_division(self) -> bool {
        matches!(self, Self::Div | Self::Rem | Self::UDiv | Self::URem)
    }

    /// The comparison that holds exactly when this one does not.
    #[doc(hidden)]
    pub fn negated(self) -> Option<BinOp> {
        Some(match self {
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            Self::Lt => Self::Ge,
            Self::Le => Self::Gt,
            Self::Gt => Self::Le,
            Self::Ge => Self::Lt,
            Self::ULt => Self::UGe,
            Self::ULe => Self::UGt,
            Self::UGt => Self::ULe,
            Self::UGe => Self::ULt,
            _ => return None,
        })
    }

    /// The operator that gives the same result with its operands exchanged, if there is one.
    #[doc(hidden)]
    pub fn swapped(self) -> Option<BinOp> {
        Some(match self {
            Self::Add | Self::Mul | Self::MulHigh | Self::UMulHigh => self,
            Self::And | Self::Or | Self::Xor | Self::Eq | Self::Ne => self,
            Self::Lt => Self::Gt,
            Self::Le => Self::Ge,
            Self::Gt => Self::Lt,
            Self::Ge => Self::Le,
            Self::ULt => Self::UGt,
            Self::ULe => Self::UGe,
            Self::UGt => Self::ULt,
            Self::UGe => Self::ULe,
            _ => return None,
        })
    }
}
