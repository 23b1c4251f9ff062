//! Finds an `==` that was meant as `=`, as in the statement `count == 0;`.

use prev_source::Diagnostic;
use prev_syntax::{ExprKind, InfixOp, Operation, StmtId, StmtKind};

use super::Lints;

impl Lints<'_> {
    /// The statements whose value nothing can use.
    pub(super) fn dropped_statements(&self) -> impl Iterator<Item = StmtId> {
        let ast = self.ast;
        let in_blocks = ast.expressions().flat_map(|expr| match &ast[expr].kind {
            ExprKind::Block(statements) => &statements[..statements.len() - 1],
            _ => &[],
        });
        let in_statements = ast.statements().flat_map(|stmt| {
            let (arms, last) = match &ast[stmt].kind {
                StmtKind::If(arms, otherwise) => (&arms[..], Some(*otherwise)),
                StmtKind::While(_, body) => (&[][..], Some(*body)),
                _ => (&[][..], None),
            };
            arms.iter().map(|arm| arm.body).chain(last)
        });
        // A block that is dropped drops its last statement.
        in_blocks.copied().chain(in_statements).map(|mut stmt| {
            while let StmtKind::Expr(expr) = ast[stmt].kind
                && let ExprKind::Block(statements) = &ast[expr].kind
            {
                stmt = statements[statements.len() - 1];
            }
            stmt
        })
    }

    pub(super) fn dropped_comparison(&self, stmt: StmtId) -> Option<Diagnostic> {
        let StmtKind::Expr(expr) = self.ast[stmt].kind else { return None };
        let ExprKind::Infix(left, chain) = &self.ast[expr].kind else { return None };
        let Operation { op: InfixOp::Eq, span, .. } = chain[0] else { return None };
        self.analysis.is_lvalue(self.ast, *left).then(|| {
            Diagnostic::warning("W0006", span, "the result of this comparison is not used")
                .with_primary_label("`==` compares")
                .with_fix("to assign, write `=`", [(span, "=")])
        })
    }
}
