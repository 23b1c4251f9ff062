//! The names that are visible at the point being checked, and the binding of a use to one of them.

use cranelift_entity::SecondaryMap;
use prev_source::Span;
use prev_syntax::{DeclId, DeclKind, ExprId, ExprKind, Ident, Name};

use super::Checker;
use crate::{Access, Builtin, Reference};

/// One table for all scopes, so that a look-up does not depend on their depth.
#[derive(Default)]
pub(super) struct Scopes {
    visible: SecondaryMap<Name, Option<Binding>>,
    /// What each declaration of the open scopes has hidden.
    hidden: Vec<(Name, Option<Binding>)>,
}

#[derive(Clone, Copy)]
struct Binding {
    decl: DeclId,
    /// The length of `hidden` when its scope was opened, which identifies the scope among the open ones.
    scope: usize,
    /// The name is declared twice in that scope, so it is not known which declaration a use means.
    is_ambiguous: bool,
}

/// A name without a declaration.
pub(super) struct Undeclared {
    /// The index of its diagnostic.
    diagnostic: usize,
    uses: Vec<Span>,
}

impl Checker<'_> {
    /// Runs `inside` with the names of `decls` visible.
    pub(super) fn with_names<T>(&mut self, decls: &[DeclId], inside: impl FnOnce(&mut Self) -> T) -> T {
        let scope = self.scopes.hidden.len();
        for &decl in decls {
            self.analysis.owners[decl] = self.function.into();
            let name = self.ast[decl].name.name;
            match &mut self.scopes.visible[name] {
                Some(first) if first.scope == scope => {
                    first.is_ambiguous = true;
                    let first = first.decl;
                    self.report(|wording| wording.declared_twice(decl, first));
                }
                entry => self.scopes.hidden.push((name, entry.replace(Binding { decl, scope, is_ambiguous: false }))),
            }
        }
        let result = inside(self);
        for (name, binding) in self.scopes.hidden.drain(scope..) {
            self.scopes.visible[name] = binding;
        }
        result
    }

    /// What a bare name, or a call of one, is declared to be, whether or not that suits its use.
    pub(super) fn named_by(&self, expr: ExprId) -> Option<(DeclId, &DeclKind)> {
        let (ExprKind::Name(name) | ExprKind::Call(Ident { name, .. }, _)) = self.ast[expr].kind else { return None };
        let binding = self.scopes.visible[name].filter(|binding| !binding.is_ambiguous)?;
        Some((binding.decl, &self.ast[binding.decl].kind))
    }

    /// The declaration that a use of a name means, if there is one and it is of the kind that `access` needs.
    pub(super) fn bind(&mut self, ident: Ident, access: Access) -> Option<DeclId> {
        let Some(Binding { decl, is_ambiguous, .. }) = self.scopes.visible[ident.name] else {
            self.undeclared(ident, access);
            return None;
        };
        let kind = &self.ast[decl].kind;
        if is_ambiguous || matches!(kind, DeclKind::Error) {
            return None;
        }
        if !suits(kind, access) {
            self.report(|wording| wording.wrong_kind_of_name(ident, decl, access));
            return None;
        }
        let function = self.function;
        self.analysis.references.push(Reference { span: ident.span, declaration: decl, function, access });
        Some(decl)
    }

    fn undeclared(&mut self, ident: Ident, access: Access) {
        // One declaration mends every call of a runtime function. Any other name may be a new mistake in each function.
        let reach = self.function.filter(|_| Builtin::named(&self.ast[ident.name]).is_none());
        let is_silent = self.has_given_up() || self.is_quiet || self.ast.was_skipped(ident.name);
        if is_silent {
            return;
        }
        let diagnostic = self.diagnostics.len();
        let known = self.undeclared.entry((ident.name, reach)).or_insert(Undeclared { diagnostic, uses: Vec::new() });
        known.uses.push(ident.span);
        if known.uses.len() > 1 {
            return;
        }
        // Innermost first, so that of two equally similar names the nearer is suggested.
        let visible = self.scopes.hidden.iter().rev().filter_map(|&(name, _)| Some(self.scopes.visible[name]?.decl));
        let candidates: Vec<DeclId> = visible.filter(|&decl| suits(&self.ast[decl].kind, access)).collect();
        let function = self.function;
        self.report(|wording| wording.undeclared(ident, access, &candidates, function));
    }

    /// Extends each fix that respells an undeclared name to the uses that were not reported.
    pub(super) fn respell_every_use(&mut self) {
        for Undeclared { diagnostic, uses } in self.undeclared.values() {
            let diagnostic = &mut self.diagnostics[*diagnostic];
            if let Some(fix) = diagnostic.fix()
                && let [edit] = fix.edits()
                && edit.span() == uses[0]
            {
                *diagnostic =
                    diagnostic.clone().with_fix(fix.message(), uses.iter().map(|&span| (span, edit.replacement())));
            }
        }
    }

    /// Whether nothing is known of a name, though something should be.
    pub(super) fn is_unknown(&self, name: Name) -> bool {
        self.scopes.visible[name].is_none() && !self.ast.was_skipped(name)
    }
}

fn suits(kind: &DeclKind, access: Access) -> bool {
    match kind {
        DeclKind::Type(_) => access == Access::Type,
        DeclKind::Function { .. } => access == Access::Call,
        DeclKind::Variable(_) | DeclKind::Parameter(_) => access == Access::Use,
        DeclKind::Error => false,
    }
}
