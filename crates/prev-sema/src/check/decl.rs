//! Checks declarations: the rules D1 to D4, and the limit on the size of variables.

use std::mem::replace;

use prev_source::internal::deep;
use prev_syntax::{DeclId, DeclKind, ExprId, TypeExprId};

use super::{Checker, Demand};
use crate::{Builtin, CELL_BYTES, MAX_VARIABLE_BYTES, Type, TypeKind};

impl Checker<'_> {
    /// Checks the declarations of one scope, and runs `inside` where they are visible.
    pub(super) fn scope<T>(&mut self, decls: &[DeclId], inside: impl FnOnce(&mut Self) -> T) -> T {
        let ast = self.ast;
        self.with_names(decls, |checker| {
            checker.type_declarations(decls);
            for &decl in decls {
                match &ast[decl].kind {
                    DeclKind::Variable(ty) => checker.variable(decl, *ty),
                    DeclKind::Function { parameters, result, body } => {
                        checker.heading(decl, parameters, *result);
                        if body.is_none() {
                            checker.external(decl, parameters);
                        }
                    }
                    _ => {}
                }
            }
            let result = inside(checker);
            for &decl in decls {
                if let DeclKind::Function { parameters, body, .. } = &ast[decl].kind {
                    deep(|| checker.body(decl, parameters, *body));
                }
            }
            result
        })
    }

    fn variable(&mut self, decl: DeclId, written: TypeExprId) {
        let mut ty = self.type_expr(written);
        if matches!(self.kind(ty), TypeKind::Void) {
            ty = self.report(|wording| wording.void_data("a variable", written, ty));
        }
        self.analysis.decl_types[decl] = ty;

        let limit = MAX_VARIABLE_BYTES / CELL_BYTES;
        let before = self.variable_cells;
        self.variable_cells = before.saturating_add(self.analysis.cells(ty));
        if before <= limit && self.variable_cells > limit {
            self.report(|wording| wording.too_large(decl));
        }
    }

    fn heading(&mut self, function: DeclId, parameters: &[DeclId], result: TypeExprId) {
        for &parameter in parameters {
            let DeclKind::Parameter(written) = self.ast[parameter].kind else { continue };
            let mut ty = self.passed_type("a parameter", written);
            if matches!(self.kind(ty), TypeKind::Void) {
                ty = self.report(|wording| wording.void_data("a parameter", written, ty));
            }
            self.analysis.decl_types[parameter] = ty;
        }
        self.analysis.decl_types[function] = self.passed_type("a result", result);
    }

    fn passed_type(&mut self, role: &str, written: TypeExprId) -> Type {
        let ty = self.type_expr(written);
        if self.kind(ty).is_aggregate() {
            self.report(|wording| wording.aggregate_passed(role, written, ty))
        } else {
            ty
        }
    }

    /// Decides whether a function without a body is the runtime's.
    fn external(&mut self, function: DeclId, parameters: &[DeclId]) {
        let name = &self.ast[self.ast[function].name.name];
        let Some(builtin) = Builtin::named(name) else { return };
        let kind_of = |decl: DeclId| self.kind(self.analysis.declared_type(decl));
        let kinds: Vec<&TypeKind> = parameters.iter().copied().map(kind_of).collect();
        // With a stream as their last parameter, these two are the C library's.
        let takes_stream = matches!((name, kinds.len()), ("putc", 2) | ("getc", 1));
        if builtin.fits(&kinds, kind_of(function)) {
            self.analysis.builtins.insert(function, builtin);
        } else if !takes_stream {
            self.misdeclared_builtins.insert(function, builtin);
        }
    }

    fn body(&mut self, function: DeclId, parameters: &[DeclId], body: Option<ExprId>) {
        let outer = (self.function.replace(function), replace(&mut self.variable_cells, 0));
        self.with_names(parameters, |checker| {
            if let Some(body) = body {
                checker.expect(body, checker.analysis.declared_type(function), Demand::Result(function));
            }
        });
        (self.function, self.variable_cells) = outer;
    }
}
