//! The syntax tree: nodes in arenas, named by typed ids.

use std::ops::Index;

use cranelift_entity::PrimaryMap;
use prev_source::{Span, typed_id};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{InfixOp, PrefixOp};

/// The declarations of all files of a program. Index it with an id to get the node, or with a [`Name`] for its text.
///
/// Displays as an indented listing, for people to read.
///
/// # Panics
/// An id means something only to the tree that gave it out. Another may panic at it, as a slice does at a bad index.
#[derive(Clone, Debug)]
pub struct Ast {
    pub(crate) outermost: Vec<DeclId>,
    pub(crate) decls: PrimaryMap<DeclId, Decl>,
    pub(crate) types: PrimaryMap<TypeExprId, TypeExpr>,
    pub(crate) exprs: PrimaryMap<ExprId, Expr>,
    pub(crate) stmts: PrimaryMap<StmtId, Stmt>,
    spellings: PrimaryMap<Name, Box<str>>,
    names: FxHashMap<Box<str>, Name>,
    pub(crate) skipped_names: FxHashSet<Name>,
    pub(crate) abandoned: bool,
    pub(crate) has_mistakes: bool,
    /// For an `Error` expression, what could be read of the text that it stands for.
    pub(crate) remains: FxHashMap<ExprId, StmtId>,
}

impl Ast {
    pub(crate) fn new() -> Ast {
        Ast {
            outermost: Vec::new(),
            decls: PrimaryMap::new(),
            types: PrimaryMap::new(),
            exprs: PrimaryMap::new(),
            stmts: PrimaryMap::new(),
            spellings: PrimaryMap::new(),
            names: FxHashMap::default(),
            skipped_names: FxHashSet::default(),
            abandoned: false,
            has_mistakes: false,
            remains: FxHashMap::default(),
        }
    }

    /// The declarations of the outermost scope, in source order.
    pub fn declarations(&self) -> &[DeclId] {
        &self.outermost
    }

    /// Every declaration at any depth, parameters included.
    pub fn all_declarations(&self) -> impl Iterator<Item = DeclId> {
        self.decls.keys()
    }

    /// Every expression, each after the ones inside it.
    pub fn expressions(&self) -> impl Iterator<Item = ExprId> {
        self.exprs.keys()
    }

    /// Every statement, each after the ones inside it.
    pub fn statements(&self) -> impl Iterator<Item = StmtId> {
        self.stmts.keys()
    }

    /// Every type expression, each after the ones inside it.
    pub fn type_expressions(&self) -> impl Iterator<Item = TypeExprId> {
        self.types.keys()
    }

    /// What could be read of the text that an [`ExprKind::Error`] stands for, such as the `p^` of `p^.`.
    pub fn remains(&self, error: ExprId) -> Option<StmtId> {
        self.remains.get(&error).copied()
    }

    /// Whether parsing reported anything, so that the tree may differ from the text.
    pub fn has_mistakes(&self) -> bool {
        self.has_mistakes
    }

    /// The expression inside any number of parentheses.
    pub fn without_parentheses(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Enclosed(inner) = self[expr].kind {
            expr = inner;
        }
        expr
    }

    /// Whether the name stands in text that could not be parsed, which may have been its declaration.
    #[doc(hidden)]
    pub fn was_skipped(&self, name: Name) -> bool {
        self.skipped_names.contains(&name)
    }

    /// Whether the parser gave up before the end of the source, so that any declaration may be missing.
    #[doc(hidden)]
    pub fn is_abandoned(&self) -> bool {
        self.abandoned
    }

    pub(crate) fn intern(&mut self, spelling: &str) -> Name {
        if let Some(&name) = self.names.get(spelling) {
            return name;
        }
        let name = self.spellings.push(spelling.into());
        self.names.insert(spelling.into(), name);
        name
    }
}

macro_rules! id {
    ($(#[$doc:meta])* $id:ident, $prefix:literal, $arena:ident, $node:ty) => {
        typed_id! { $(#[$doc])* pub struct $id = $prefix }

        impl Index<$id> for Ast {
            type Output = $node;

            fn index(&self, id: $id) -> &$node {
                &self.$arena[id]
            }
        }
    };
}

id! {
    /// A [`Decl`] of an [`Ast`].
    DeclId, "decl", decls, Decl
}
id! {
    /// A [`TypeExpr`] of an [`Ast`].
    TypeExprId, "type", types, TypeExpr
}
id! {
    /// An [`Expr`] of an [`Ast`].
    ExprId, "expr", exprs, Expr
}
id! {
    /// A [`Stmt`] of an [`Ast`].
    StmtId, "stmt", stmts, Stmt
}
id! {
    /// The spelling of an identifier. Equal spellings are equal names.
    Name, "name", spellings, str
}

/// A name at one place in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ident {
    /// The name.
    pub name: Name,
    /// The place.
    pub span: Span,
}

/// The declaration of a type, a variable, a parameter or a function.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decl {
    /// The name that is declared.
    pub name: Ident,
    /// What it is declared to be.
    pub kind: DeclKind,
    /// The whole declaration.
    pub span: Span,
}

/// What a name is declared to be.
#[derive(Clone, Debug)]
pub enum DeclKind {
    /// `typ name = type`.
    Type(TypeExprId),
    /// `var name : type`.
    Variable(TypeExprId),
    /// `name : type`, in a function's heading.
    Parameter(TypeExprId),
    /// `fun name(parameters) : result = body`.
    Function {
        /// Declarations of the kind [`Parameter`](Self::Parameter).
        parameters: Box<[DeclId]>,
        /// The type of the result.
        result: TypeExprId,
        /// Absent for an external function.
        body: Option<ExprId>,
    },
    /// A declaration of which only the name could be read.
    Error,
}

/// A type as it is written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TypeExpr {
    /// Its form.
    pub kind: TypeExprKind,
    /// Its place.
    pub span: Span,
}

/// The form of a written type. Parentheses leave no trace.
#[derive(Clone, Debug)]
pub enum TypeExprKind {
    /// `void`.
    Void,
    /// `char`.
    Char,
    /// `int`.
    Int,
    /// `bool`.
    Bool,
    /// The name of a type.
    Named(Name),
    /// `[length] element`.
    Array(ExprId, TypeExprId),
    /// `^target`.
    Pointer(TypeExprId),
    /// `{ name : type, … }`.
    Record(Box<[Component]>),
    /// A type that could not be read.
    Error,
}

/// One `name : type` of a record type.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Component {
    /// The component's name.
    pub name: Ident,
    /// Its type.
    pub ty: TypeExprId,
}

/// An expression.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expr {
    /// Its form.
    pub kind: ExprKind,
    /// Its place.
    pub span: Span,
}

/// The form of an expression.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// `none`.
    None,
    /// `nil`.
    Nil,
    /// `true` or `false`.
    Bool(bool),
    /// An integer constant, with its sign.
    Int(i64),
    /// A char constant.
    Char(u8),
    /// A string constant, without its quotes and escapes.
    String(Box<str>),
    /// The name of a variable or a parameter.
    Name(Name),
    /// `function(arguments)`.
    Call(Ident, Box<[ExprId]>),
    /// `op operand`.
    Prefix(PrefixOp, ExprId),
    /// An operand and one or more operations of one precedence, which apply from left to right: `a + b - c`.
    Infix(ExprId, Box<[Operation]>),
    /// `array[index]`.
    Index(ExprId, ExprId),
    /// `pointer^`.
    Deref(ExprId),
    /// `record.name`.
    Component(ExprId, Ident),
    /// `(operand : type)`.
    Cast(ExprId, TypeExprId),
    /// `(inner)`.
    Enclosed(ExprId),
    /// `{ statement; … }`, with at least one statement.
    Block(Box<[StmtId]>),
    /// `body where { declarations }`.
    Where(ExprId, Box<[DeclId]>),
    /// An expression that could not be read.
    Error,
}

/// An infix operator with its right operand.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Operation {
    /// The operator.
    pub op: InfixOp,
    /// The place of the operator.
    pub span: Span,
    /// The right operand.
    pub operand: ExprId,
}

/// A statement.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stmt {
    /// Its form.
    pub kind: StmtKind,
    /// Its place, without the `;` after it.
    pub span: Span,
}

/// The form of a statement.
#[derive(Clone, Debug)]
pub enum StmtKind {
    /// An expression.
    Expr(ExprId),
    /// `target = value`.
    Assign(ExprId, ExprId),
    /// `if … then … else if … then … else otherwise`, with at least one arm.
    If(Box<[Arm]>, StmtId),
    /// `while condition do body`.
    While(ExprId, StmtId),
}

/// One `if condition then body` of an else-if chain.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Arm {
    /// The condition.
    pub condition: ExprId,
    /// What runs if it holds.
    pub body: StmtId,
}
