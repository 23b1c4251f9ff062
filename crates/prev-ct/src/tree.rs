//! A program whose names are resolved.

use cranelift_entity::PrimaryMap;
use prev_ir::BinOp;
use prev_source::{Diagnostic, Span, typed_id};

/// A program without mistakes of syntax, names, arity or array lengths.
#[derive(Clone, Debug)]
pub struct Checked {
    /// In source order, so the exposed one is last.
    pub(crate) functions: PrimaryMap<FuncId, Function>,
    pub(crate) vars: PrimaryMap<VarId, Var>,
    pub(crate) stmts: PrimaryMap<StmtId, Stmt>,
    pub(crate) exprs: PrimaryMap<ExprId, Expr>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Checked {
    /// The program before its first function has been read. No caller ever sees it so.
    pub(crate) fn empty() -> Checked {
        let (functions, vars, stmts, exprs, warnings) = Default::default();
        Checked { functions, vars, stmts, exprs, warnings }
    }

    /// The name of the exposed function.
    pub fn name(&self) -> &str {
        &self.exposed().name
    }

    /// What is legal in its text, but probably not what was meant.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub(crate) fn exposed(&self) -> &Function {
        self.functions.last().expect("a checked program exposes a function").1
    }
}

typed_id! { pub(crate) struct FuncId = "func" }
typed_id! { pub(crate) struct VarId = "var" }
typed_id! { pub(crate) struct StmtId = "stmt" }
typed_id! { pub(crate) struct ExprId = "expr" }

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub(crate) name: String,
    /// Of the name.
    pub(crate) span: Span,
    pub(crate) params: Vec<VarId>,
    /// The variables that its `def`s make.
    pub(crate) defined: Vec<VarId>,
    pub(crate) body: StmtId,
    pub(crate) result: ExprId,
}

#[derive(Clone, Debug)]
pub(crate) struct Var {
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) role: Role,
    pub(crate) shape: Shape,
}

impl Var {
    /// How many bytes it has, if it is an array.
    pub(crate) fn length(&self) -> Option<usize> {
        if let Shape::Array(length) = self.shape { Some(length) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Parameter,
    /// The variable of a loop.
    Counter,
    /// Made by `def`: the only kind that lives in μ, and that costs a step to read.
    Defined,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Number,
    Array(usize),
    /// Of something whose mistake is already reported. It is in no checked program.
    Unknown,
}

#[derive(Clone, Debug)]
pub(crate) struct Stmt {
    pub(crate) kind: StmtKind,
    /// Of the name that it sets, or of the head of a loop.
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum StmtKind {
    Skip,
    /// At least two.
    Sequence(Box<[StmtId]>),
    Def(VarId, ExprId),
    Assign(VarId, ExprId),
    Store(Element, ExprId),
    For(Loop),
}

/// `array[index]`, where `array` is a name.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Element {
    pub(crate) array: ExprId,
    pub(crate) index: ExprId,
}

/// Each bound is a number, or the name of a parameter or a counter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Loop {
    pub(crate) counter: VarId,
    pub(crate) from: ExprId,
    pub(crate) to: ExprId,
    pub(crate) body: StmtId,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    Number(u64),
    Name(VarId),
    Array(Literal),
    Get(Element),
    Unary(Unary, ExprId),
    Binary(Binary, ExprId, ExprId),
    Call(FuncId, Box<[ExprId]>),
}

#[derive(Clone, Debug)]
pub(crate) enum Literal {
    List(Box<[u8]>),
    Repeat(u8, usize),
}

impl Literal {
    pub(crate) fn len(&self) -> usize {
        match self {
            Literal::List(bytes) => bytes.len(),
            Literal::Repeat(_, count) => *count,
        }
    }

    /// A new array with a cell for each byte.
    pub(crate) fn cells<T: Clone>(&self, cell: impl Fn(u8) -> T) -> Vec<T> {
        match self {
            Literal::List(bytes) => bytes.iter().copied().map(cell).collect(),
            Literal::Repeat(byte, count) => vec![cell(*byte); *count],
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Unary {
    Negate,
    Complement,
}

impl Unary {
    pub(crate) fn apply(self, operand: u64) -> u64 {
        match self {
            Unary::Negate => operand.wrapping_neg(),
            Unary::Complement => !operand,
        }
    }

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Unary::Negate => "-",
            Unary::Complement => "~",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Binary(u8);

/// Each operator's symbol, how tightly it binds, and its meaning in the IR.
const OPERATORS: [(&str, u8, BinOp); 14] = [
    ("*", 7, BinOp::Mul),
    ("+", 6, BinOp::Add),
    ("-", 6, BinOp::Sub),
    ("<<", 5, BinOp::Shl),
    (">>", 5, BinOp::Shr),
    ("&", 4, BinOp::And),
    ("^", 3, BinOp::Xor),
    ("|", 2, BinOp::Or),
    ("==", 1, BinOp::Eq),
    ("!=", 1, BinOp::Ne),
    ("<", 1, BinOp::ULt),
    ("<=", 1, BinOp::ULe),
    (">", 1, BinOp::UGt),
    (">=", 1, BinOp::UGe),
];

impl Binary {
    pub(crate) fn from_symbol(symbol: &str) -> Option<Binary> {
        OPERATORS.iter().position(|row| row.0 == symbol).map(|row| Binary(row as u8))
    }

    pub(crate) fn symbol(self) -> &'static str {
        OPERATORS[usize::from(self.0)].0
    }

    pub(crate) fn precedence(self) -> u8 {
        OPERATORS[usize::from(self.0)].1
    }

    pub(crate) fn in_ir(self) -> BinOp {
        OPERATORS[usize::from(self.0)].2
    }

    pub(crate) fn apply(self, left: u64, right: u64) -> u64 {
        self.in_ir().apply(left as i64, right as i64).expect("there is no division") as u64
    }
}
