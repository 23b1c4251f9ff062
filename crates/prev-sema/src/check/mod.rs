//! The one walk over the tree that binds names and gives types.
//!
//! A name is visible in its whole scope, so a scope is checked in rounds: its names, its types, the types of its
//! variables and functions, and only then the expressions.

mod decl;
mod expr;
mod scopes;
mod stmt;
mod type_expr;

use prev_source::{Diagnostic, Span};
use prev_syntax::{Ast, DeclId, ExprId, MAX_ERRORS, Name};
use rustc_hash::FxHashMap;

use crate::mistakes::Wording;
use crate::types::Equalities;
use crate::{Analysis, Builtin, Type, TypeKind};

pub(crate) fn run(ast: &Ast) -> (Analysis, Vec<Diagnostic>) {
    let mut checker = Checker {
        ast,
        analysis: Analysis::new(),
        diagnostics: Vec::new(),
        scopes: scopes::Scopes::default(),
        equalities: Equalities::default(),
        function: None,
        is_quiet: false,
        variable_cells: 0,
        unfinished: type_expr::Unfinished::default(),
        undeclared: FxHashMap::default(),
        misdeclared_builtins: FxHashMap::default(),
    };
    if !ast.is_abandoned() {
        checker.scope(ast.declarations(), |_| ());
    }
    checker.respell_every_use();
    (checker.analysis, checker.diagnostics)
}

struct Checker<'a> {
    ast: &'a Ast,
    analysis: Analysis,
    diagnostics: Vec<Diagnostic>,
    scopes: scopes::Scopes,
    equalities: Equalities,
    /// The innermost function whose body is being checked.
    function: Option<DeclId>,
    /// Set inside the remains of a syntax mistake, which get their names and types but no message.
    is_quiet: bool,
    /// The size so far of that function's variables, or of the global ones.
    variable_cells: u64,
    unfinished: type_expr::Unfinished,
    /// The names that were reported as undeclared, each with the function that will not report it again.
    undeclared: FxHashMap<(Name, Option<DeclId>), scopes::Undeclared>,
    /// Declarations with a runtime function's name but not its types. Only a call makes that a mistake.
    misdeclared_builtins: FxHashMap<DeclId, Builtin>,
}

impl Checker<'_> {
    fn has_given_up(&self) -> bool {
        self.diagnostics.len() >= MAX_ERRORS
    }

    /// Reports a mistake, and gives the type of whatever has one.
    fn report(&mut self, describe: impl FnOnce(&Wording) -> Diagnostic) -> Type {
        if !self.has_given_up() && !self.is_quiet {
            self.diagnostics.push(describe(&Wording::new(self.ast, &self.analysis)));
        }
        Type::ERROR
    }

    fn kind(&self, ty: Type) -> &TypeKind {
        self.analysis.kind(ty)
    }

    fn is_error(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Error)
    }

    fn equal(&mut self, a: Type, b: Type) -> bool {
        // Each failed comparison may take linear time, so none is made once nobody would hear of it.
        self.has_given_up() || self.equalities.equal(&self.analysis.types, a, b)
    }
}

/// Why an expression must have a certain type.
#[derive(Clone, Copy)]
pub(crate) enum Demand {
    /// It is assigned to this expression.
    Assignment(ExprId),
    /// It is passed for this parameter.
    Argument(DeclId),
    /// It is the body of this function.
    Result(DeclId),
    /// It is compared with the expression at this place.
    Comparison(Span),
    Condition,
    Index,
    Size,
}
