//! The released items of `prev-syntax`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Index;

use prev_source::{Diagnostic, Explanation, Sources, Span};
use prev_syntax::{
    Arm, Ast, Component, Decl, DeclId, DeclKind, EXPLANATIONS, Expr, ExprId, ExprKind, Ident, InfixOp, MAX_NESTING,
    Name, Operation, PrefixOp, Stmt, StmtId, StmtKind, TypeExpr, TypeExprId, TypeExprKind, parse,
};
use prev_syntax::{Reparser, Token, TokenKind};

const _: &[Explanation] = EXPLANATIONS;
const _: usize = MAX_NESTING;
const _: fn(&Sources) -> (Ast, Vec<Diagnostic>) = parse;

const _: fn(prev_syntax::prev_source::Span) -> prev_source::Span = |same| same;

implements!(Arm: Copy + Debug + Send + Sync);
const _: fn(Arm) -> ExprId = |it| it.condition;
const _: fn(Arm) -> StmtId = |it| it.body;

implements!(Ast: Clone + Debug + Display + Index<DeclId, Output = Decl> + Index<ExprId, Output = Expr>);
implements!(Ast: Index<Name, Output = str> + Index<StmtId, Output = Stmt> + Index<TypeExprId, Output = TypeExpr>);
implements!(Ast: Send + Sync);
const _: fn(&Ast) -> &[DeclId] = Ast::declarations;
fn _ast_all_declarations(it: &Ast) -> impl Iterator<Item = DeclId> {
    Ast::all_declarations(it)
}
fn _ast_expressions(it: &Ast) -> impl Iterator<Item = ExprId> {
    Ast::expressions(it)
}
fn _ast_statements(it: &Ast) -> impl Iterator<Item = StmtId> {
    Ast::statements(it)
}
const _: fn(&Ast, ExprId) -> ExprId = Ast::without_parentheses;

implements!(Component: Copy + Debug + Send + Sync);
const _: fn(Component) -> Ident = |it| it.name;
const _: fn(Component) -> TypeExprId = |it| it.ty;

implements!(Decl: Clone + Debug + Send + Sync);
const _: fn(Decl) -> Ident = |it| it.name;
const _: fn(Decl) -> DeclKind = |it| it.kind;
const _: fn(Decl) -> Span = |it| it.span;

implements!(DeclId: Copy + Debug + Hash + Ord + Send + Sync);

implements!(DeclKind: Clone + Debug + Send + Sync);
const _: fn(TypeExprId) -> DeclKind = DeclKind::Type;
const _: fn(TypeExprId) -> DeclKind = DeclKind::Variable;
const _: fn(TypeExprId) -> DeclKind = DeclKind::Parameter;
const _: fn(Box<[DeclId]>, TypeExprId, Option<ExprId>) -> DeclKind =
    |parameters, result, body| DeclKind::Function { parameters, result, body };
const _: fn(DeclKind) = |it| match it {
    DeclKind::Type(..)
    | DeclKind::Variable(..)
    | DeclKind::Parameter(..)
    | DeclKind::Function { .. }
    | DeclKind::Error => {}
};

implements!(Expr: Clone + Debug + Send + Sync);
const _: fn(Expr) -> ExprKind = |it| it.kind;
const _: fn(Expr) -> Span = |it| it.span;

implements!(ExprId: Copy + Debug + Hash + Ord + Send + Sync);

implements!(ExprKind: Clone + Debug + Send + Sync);
const _: fn(bool) -> ExprKind = ExprKind::Bool;
const _: fn(i64) -> ExprKind = ExprKind::Int;
const _: fn(u8) -> ExprKind = ExprKind::Char;
const _: fn(Box<str>) -> ExprKind = ExprKind::String;
const _: fn(Name) -> ExprKind = ExprKind::Name;
const _: fn(Ident, Box<[ExprId]>) -> ExprKind = ExprKind::Call;
const _: fn(PrefixOp, ExprId) -> ExprKind = ExprKind::Prefix;
const _: fn(ExprId, Box<[Operation]>) -> ExprKind = ExprKind::Infix;
const _: fn(ExprId, ExprId) -> ExprKind = ExprKind::Index;
const _: fn(ExprId) -> ExprKind = ExprKind::Deref;
const _: fn(ExprId, Ident) -> ExprKind = ExprKind::Component;
const _: fn(ExprId, TypeExprId) -> ExprKind = ExprKind::Cast;
const _: fn(ExprId) -> ExprKind = ExprKind::Enclosed;
const _: fn(Box<[StmtId]>) -> ExprKind = ExprKind::Block;
const _: fn(ExprId, Box<[DeclId]>) -> ExprKind = ExprKind::Where;
const _: fn(ExprKind) = |it| match it {
    ExprKind::None
    | ExprKind::Nil
    | ExprKind::Bool(..)
    | ExprKind::Int(..)
    | ExprKind::Char(..)
    | ExprKind::String(..)
    | ExprKind::Name(..)
    | ExprKind::Call(..)
    | ExprKind::Prefix(..)
    | ExprKind::Infix(..)
    | ExprKind::Index(..)
    | ExprKind::Deref(..)
    | ExprKind::Component(..)
    | ExprKind::Cast(..)
    | ExprKind::Enclosed(..)
    | ExprKind::Block(..)
    | ExprKind::Where(..)
    | ExprKind::Error => {}
};

implements!(Ident: Copy + Debug + Eq + Send + Sync);
const _: fn(Name, Span) -> Ident = |name, span| Ident { name, span };

implements!(InfixOp: Copy + Debug + Display + Eq + Send + Sync);
const _: fn(InfixOp) = |it| match it {
    InfixOp::Or
    | InfixOp::And
    | InfixOp::Eq
    | InfixOp::Ne
    | InfixOp::Lt
    | InfixOp::Gt
    | InfixOp::Le
    | InfixOp::Ge
    | InfixOp::Add
    | InfixOp::Sub
    | InfixOp::Mul
    | InfixOp::Div
    | InfixOp::Rem => {}
};
const _: fn(InfixOp) -> bool = InfixOp::is_comparison;

implements!(Name: Copy + Debug + Hash + Ord + Send + Sync);

implements!(Operation: Copy + Debug + Send + Sync);
const _: fn(Operation) -> InfixOp = |it| it.op;
const _: fn(Operation) -> Span = |it| it.span;
const _: fn(Operation) -> ExprId = |it| it.operand;

implements!(PrefixOp: Copy + Debug + Display + Eq + Send + Sync);
const _: fn(PrefixOp) = |it| match it {
    PrefixOp::Not | PrefixOp::Plus | PrefixOp::Minus | PrefixOp::Address | PrefixOp::New | PrefixOp::Del => {}
};

implements!(Stmt: Clone + Debug + Send + Sync);
const _: fn(Stmt) -> StmtKind = |it| it.kind;
const _: fn(Stmt) -> Span = |it| it.span;

implements!(StmtId: Copy + Debug + Hash + Ord + Send + Sync);

implements!(StmtKind: Clone + Debug + Send + Sync);
const _: fn(ExprId) -> StmtKind = StmtKind::Expr;
const _: fn(ExprId, ExprId) -> StmtKind = StmtKind::Assign;
const _: fn(Box<[Arm]>, StmtId) -> StmtKind = StmtKind::If;
const _: fn(ExprId, StmtId) -> StmtKind = StmtKind::While;
const _: fn(StmtKind) = |it| match it {
    StmtKind::Expr(..) | StmtKind::Assign(..) | StmtKind::If(..) | StmtKind::While(..) => {}
};

implements!(TypeExpr: Clone + Debug + Send + Sync);
const _: fn(TypeExpr) -> TypeExprKind = |it| it.kind;
const _: fn(TypeExpr) -> Span = |it| it.span;

implements!(TypeExprId: Copy + Debug + Hash + Ord + Send + Sync);

implements!(TypeExprKind: Clone + Debug + Send + Sync);
const _: fn(Name) -> TypeExprKind = TypeExprKind::Named;
const _: fn(ExprId, TypeExprId) -> TypeExprKind = TypeExprKind::Array;
const _: fn(TypeExprId) -> TypeExprKind = TypeExprKind::Pointer;
const _: fn(Box<[Component]>) -> TypeExprKind = TypeExprKind::Record;
const _: fn(TypeExprKind) = |it| match it {
    TypeExprKind::Void
    | TypeExprKind::Char
    | TypeExprKind::Int
    | TypeExprKind::Bool
    | TypeExprKind::Named(..)
    | TypeExprKind::Array(..)
    | TypeExprKind::Pointer(..)
    | TypeExprKind::Record(..)
    | TypeExprKind::Error => {}
};

// From the second release.
fn _ast_type_expressions(it: &Ast) -> impl Iterator<Item = TypeExprId> {
    Ast::type_expressions(it)
}
const _: fn(&Ast, ExprId) -> Option<StmtId> = Ast::remains;
const _: fn(&Ast) -> bool = Ast::has_mistakes;
const _: fn(&prev_source::SourceFile) -> (Ast, Vec<prev_source::Diagnostic>) = prev_syntax::parse_file;
implements!(Reparser: Default);
const _: fn(&mut Reparser, &prev_source::Sources) -> (Ast, Vec<prev_source::Diagnostic>) = Reparser::parse;
const _: &[&str] = prev_syntax::KEYWORDS;
const _: fn(&prev_source::SourceFile) -> Vec<Token> = prev_syntax::tokens;
implements!(Token: Copy + Debug + Eq + Send + Sync);
const _: fn(Token) -> (TokenKind, prev_source::Span) = |it| (it.kind, it.span);
const _: &[TokenKind] = &[
    TokenKind::Keyword,
    TokenKind::Name,
    TokenKind::Int,
    TokenKind::Char,
    TokenKind::String,
    TokenKind::Symbol,
    TokenKind::Comment,
    TokenKind::Unknown,
];
