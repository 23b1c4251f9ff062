//! The words for each mistake of meaning, and its fix.

mod declarations;
mod mismatch;
mod names;
mod operands;

use prev_source::{Diagnostic, Span};
use prev_syntax::{Ast, DeclId, ExprId, ExprKind, PrefixOp, StmtId, StmtKind};

pub(crate) use declarations::no_main;
pub(crate) use names::is_null;
pub(crate) use operands::Operand;

use crate::{Analysis, Type, TypeKind};

/// Turns mistakes into diagnostics, from what has been checked so far.
pub(crate) struct Wording<'a> {
    ast: &'a Ast,
    analysis: &'a Analysis,
}

impl<'a> Wording<'a> {
    pub(crate) fn new(ast: &'a Ast, analysis: &'a Analysis) -> Wording<'a> {
        Wording { ast, analysis }
    }

    fn name(&self, decl: DeclId) -> &'a str {
        &self.ast[self.ast[decl].name.name]
    }

    fn span(&self, expr: ExprId) -> Span {
        self.ast[expr].span
    }

    fn show(&self, ty: Type) -> String {
        self.analysis.display(self.ast, ty)
    }

    fn kind_of(&self, expr: ExprId) -> &'a TypeKind {
        self.analysis.kind(self.analysis.type_of(expr))
    }

    /// An error at an expression, labelled with its type.
    fn at_typed(&self, code: &'static str, expr: ExprId, message: impl Into<String>) -> Diagnostic {
        let ty = self.analysis.type_of(expr);
        let diagnostic = Diagnostic::error(code, self.span(expr), message);
        self.spelling_out(ty, diagnostic.with_primary_label(format!("this has type `{}`", self.show(ty))))
    }

    /// Adds what a type stands for, if it is a name or points to one.
    fn spelling_out(&self, ty: Type, diagnostic: Diagnostic) -> Diagnostic {
        let named = match *self.analysis.kind(ty) {
            TypeKind::Pointer(target) if self.analysis.type_name(ty).is_none() => target,
            _ => ty,
        };
        let note = format!("`{}` is `{}`", self.show(named), self.show(self.analysis.types.resolved(named)));
        let is_news = self.analysis.type_name(named).is_some() && !diagnostic.notes().contains(&note);
        if is_news { diagnostic.with_note(note) } else { diagnostic }
    }

    /// A fix that writes `before` and `after` around an expression.
    fn surround(&self, diagnostic: Diagnostic, help: String, span: Span, [before, after]: [&str; 2]) -> Diagnostic {
        // A type that was cut short for display cannot be written into the program.
        if after.contains('…') {
            return diagnostic.with_help(help);
        }
        let edits = [(Span::new(span.start(), span.start()), before), (Span::new(span.end(), span.end()), after)];
        diagnostic.with_fix(help, edits.into_iter().filter(|(_, text)| !text.is_empty()))
    }

    /// A fix that follows a pointer.
    fn add_caret(&self, diagnostic: Diagnostic, pointer: ExprId) -> Diagnostic {
        let text = if self.is_operand(pointer) { ["", "^"] } else { ["(", ")^"] };
        self.surround(diagnostic, "follow the pointer with `^`".to_owned(), self.span(pointer), text)
    }

    /// The fix for a `^p` that was meant as `p^`, if that would have the type `expected`.
    fn move_caret(&self, diagnostic: Diagnostic, expr: ExprId, expected: Type) -> Diagnostic {
        let ExprKind::Prefix(PrefixOp::Address, pointer) = self.ast[expr].kind else { return diagnostic };
        match *self.kind_of(pointer) {
            TypeKind::Pointer(target) if self.analysis.equal(target, expected) => {
                let (whole, inner) = (self.span(expr), self.span(pointer));
                let edits = [(Span::new(whole.start(), inner.start()), ""), (Span::new(inner.end(), inner.end()), "^")];
                diagnostic.with_fix("`^` in front takes an address; to follow a pointer, write it behind", edits)
            }
            _ => diagnostic,
        }
    }

    /// Whether an operator next to the expression would apply to all of it.
    fn is_operand(&self, expr: ExprId) -> bool {
        !matches!(self.ast[expr].kind, ExprKind::Prefix(..) | ExprKind::Infix(..) | ExprKind::Where(..))
    }

    /// The part of an expression that gives it its value: an expression, or else a statement that has none.
    fn source_of_value(&self, mut expr: ExprId) -> Result<ExprId, StmtId> {
        loop {
            expr = match &self.ast[expr].kind {
                ExprKind::Enclosed(inner) | ExprKind::Where(inner, _) => *inner,
                ExprKind::Block(statements) => match statements[statements.len() - 1] {
                    last if let StmtKind::Expr(inner) = self.ast[last].kind => inner,
                    last => return Err(last),
                },
                _ => return Ok(expr),
            };
        }
    }
}
