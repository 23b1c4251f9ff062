//! The names of the rules.

use std::fmt;

macro_rules! rules {
    ($($(#[$doc:meta])* $rule:ident = $name:literal,)*) => {
        /// One of the 24 rules of the machine. Displays as its name, such as `EXR_VAR`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Rule {
            $($(#[$doc])* $rule,)*
        }

        impl Rule {
            /// Every rule.
            #[doc(hidden)]
            pub const ALL: &[Rule] = &[$(Rule::$rule,)*];
        }

        impl fmt::Display for Rule {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.pad(match self {
                    $(Rule::$rule => $name,)*
                })
            }
        }
    };
}

rules! {
    /// A defined name becomes its value in μ. Counts.
    Var = "EXR_VAR",
    /// A step within `a[e]`.
    ArrGetExpr = "EXR_ARR_GET_EXPR",
    /// `a[v]` becomes that byte of Γ. Counts.
    ArrGetVal = "EXR_ARR_GET_VAL",
    /// A step within the operand of a unary operator.
    UnopExpr = "EXR_UNOP_EXPR",
    /// A unary operator is applied. Counts.
    UnopVal = "EXR_UNOP_VAL",
    /// A step within the left operand.
    BinopL = "EXR_BINOP_L",
    /// A step within the right operand, once the left is a value.
    BinopR = "EXR_BINOP_R",
    /// A binary operator is applied. Counts.
    BinopVal = "EXR_BINOP_VAL",
    /// A step within the first argument that is not yet a value.
    FnExpr = "EXR_FN_EXPR",
    /// A call becomes the body from Λ with the arguments substituted, and μ gets a new frame. Counts.
    FnCall = "EXR_FN_CALL",
    /// A step within the result of `skip @ e`.
    SkipExpr = "EXR_SKIP_EXPR",
    /// `skip @ v` becomes `v`, and μ loses its frame.
    SkipVal = "EXR_SKIP_VAL",
    /// A step within the first statement of a sequence.
    Seq = "EXR_SEQ",
    /// `skip; s` becomes `s`.
    SeqSkip = "EXR_SEQ_SKIP",
    /// A step within the value of a `def`.
    DefExpr = "EXR_DEF_EXPR",
    /// `def x := v` enters `x` in μ. Counts.
    DefVal = "EXR_DEF_VAL",
    /// `def x := [...]` makes an array in Γ, and enters `x` in μ. Counts.
    DefArr = "EXR_DEF_ARR",
    /// A step within the value of an assignment.
    AssignExpr = "EXR_ASSIGN_EXPR",
    /// `x := v` changes μ. Counts.
    AssignVal = "EXR_ASSIGN_VAL",
    /// A step within the left side of `a[e] := e`.
    ArrAssignExprL = "EXR_ARR_ASSIGN_EXPR_L",
    /// A step within the right side of `a[v] := e`.
    ArrAssignExprR = "EXR_ARR_ASSIGN_EXPR_R",
    /// `a[v] := v` changes a byte of Γ. Counts.
    ArrAssignVal = "EXR_ARR_ASSIGN_VAL",
    /// A loop becomes its first round, followed by the loop of the others. Counts.
    For = "EXR_FOR",
    /// A loop without rounds becomes `skip`.
    ForBase = "EXR_FOR_BASE",
}
