//! The grammar, parser and syntax tree of PREV'22. Knows nothing of names or types.
//!
//! Invariants:
//! - [`parse`] gives a tree for every input. What it could not read is an `Error` node, and has a diagnostic.
//! - Operator chains and else-if chains are flat lists, so only real nesting makes the tree deep.
//! - The language is fixed, so the tree's enums will not grow, and a `match` on one needs no wildcard.
//!
//! ```
//! use prev_source::Sources;
//!
//! let mut sources = Sources::new();
//! sources.add("twice.p22", "var n : int  fun twice() : int = { n + n }")?;
//! let (ast, mistakes) = prev_syntax::parse(&sources);
//!
//! let names: Vec<&str> = ast.declarations().iter().map(|&decl| &ast[ast[decl].name.name]).collect();
//! assert_eq!(names, ["n", "twice"]);
//! assert_eq!(mistakes[0].message(), "missing `;` after this statement");
//! # Ok::<(), prev_source::Diagnostic>(())
//! ```

mod ahead;
mod ast;
mod build;
mod dump;
mod explanations;
mod mistakes;
mod operator;
mod outline;
mod pairs;
mod parse;
mod reparse;
mod respelling;
mod tokens;

pub use ast::{
    Arm, Ast, Component, Decl, DeclId, DeclKind, Expr, ExprId, ExprKind, Ident, Name, Operation, Stmt, StmtId,
    StmtKind, TypeExpr, TypeExprId, TypeExprKind,
};
pub use explanations::EXPLANATIONS;
pub use operator::{InfixOp, PrefixOp};
pub use parse::{MAX_NESTING, parse, parse_file};
pub use prev_source;
pub use reparse::Reparser;
pub use tokens::{KEYWORDS, Token, TokenKind, tokens};

/// The number of errors after which the front end stops looking for more.
#[doc(hidden)]
pub const MAX_ERRORS: usize = 100;
