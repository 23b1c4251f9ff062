//! Checks statements: the rules S1 to S3.

use prev_source::internal::deep;
use prev_syntax::{DeclKind, ExprId, ExprKind, StmtId, StmtKind};

use super::{Checker, Demand};
use crate::{Access, Type, TypeKind};

impl Checker<'_> {
    pub(super) fn stmt(&mut self, stmt: StmtId) -> Type {
        match &self.ast[stmt].kind {
            StmtKind::Expr(expr) => return self.expr(*expr),
            &StmtKind::Assign(target, value)
                if matches!(self.ast[target].kind, ExprKind::Name(_))
                    && let Some((function, DeclKind::Function { .. })) = self.named_by(target) =>
            {
                self.expr(value);
                // The statement was most likely meant to give the result, so a missing one is no second mistake.
                return self.report(|wording| wording.function_assigned(target, function));
            }
            StmtKind::Assign(target, value) => self.assignment(*target, *value),
            StmtKind::If(arms, otherwise) => {
                arms.iter().for_each(|arm| self.guarded(arm.condition, arm.body));
                deep(|| self.stmt(*otherwise));
            }
            StmtKind::While(condition, body) => self.guarded(*condition, *body),
        }
        Type::VOID
    }

    fn guarded(&mut self, condition: ExprId, body: StmtId) {
        self.expect(condition, Type::BOOL, Demand::Condition);
        deep(|| self.stmt(body));
    }

    fn assignment(&mut self, target: ExprId, value: ExprId) {
        let mut ty = self.place(target, Access::Assign);
        if matches!(self.kind(ty), TypeKind::Void | TypeKind::Array(..) | TypeKind::Record(_)) {
            ty = self.report(|wording| wording.not_assignable(target));
        }
        self.expect(value, ty, Demand::Assignment(target));
    }
}
