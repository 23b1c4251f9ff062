//! Finds habits of other languages that are legal here, and mean something else.

use prev_source::Diagnostic;
use prev_syntax::{ExprId, ExprKind, InfixOp, Operation, PrefixOp, StmtId, StmtKind};

use super::Lints;

impl Lints<'_> {
    pub(super) fn escape_in_string(&self, string: ExprId, text: &str) -> Option<Diagnostic> {
        let (letter, code) = text.split("\\\\").find_map(|part| {
            [('n', 10), ('t', 9)].into_iter().find(|(letter, _)| part.contains(&format!("\\{letter}")))
        })?;
        let message = format!("`\\{letter}` in a string is two characters, a backslash and `{letter}`");
        let warning = Diagnostic::warning("W0009", self.ast[string].span, message)
            .with_primary_label("the only escape in a string is `\\\"`");
        Some(warning.with_help(format!("write the character by its code: `putChar(({code} : char))`")))
    }

    pub(super) fn compared_string(&self, first: ExprId, chain: &[Operation]) -> Option<Diagnostic> {
        let Operation { op: op @ (InfixOp::Eq | InfixOp::Ne), span, operand, .. } = chain[0] else { return None };
        let is_string =
            |&side: &ExprId| matches!(self.ast[self.ast.without_parentheses(side)].kind, ExprKind::String(_));
        let string = [operand, first].into_iter().find(is_string)?;
        let warning =
            Diagnostic::warning("W0010", span, format!("`{op}` compares addresses, not the chars of strings"))
                .with_primary_label("this compares two pointers")
                .with_label(self.ast[string].span, "a string constant has an address of its own");
        Some(warning.with_help("compare the chars one by one, in a loop"))
    }

    /// The statement `++n` or `--n`.
    pub(super) fn dropped_increment(&self, stmt: StmtId) -> Option<Diagnostic> {
        let StmtKind::Expr(expr) = self.ast[stmt].kind else { return None };
        let ExprKind::Prefix(op @ (PrefixOp::Plus | PrefixOp::Minus), inner) = self.ast[expr].kind else { return None };
        let ExprKind::Prefix(second, operand) = self.ast[inner].kind else { return None };
        (op == second && self.analysis.is_lvalue(self.ast, operand)).then(|| {
            Diagnostic::warning("W0012", self.ast[expr].span, format!("`{op}{op}` is two signs, and changes nothing"))
                .with_primary_label("this value is not used")
                .with_help(format!("write the assignment in full: `n = n {op} 1`"))
        })
    }
}
