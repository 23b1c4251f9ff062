//! Works out constant expressions, for warnings and fixes. The language itself has none.

use prev_syntax::{Ast, ExprId, ExprKind, InfixOp, PrefixOp};

/// The value of an expression of integer constants, unless it is long or its arithmetic fails.
pub(crate) fn constant_value(ast: &Ast, expr: ExprId) -> Option<i64> {
    // The budget keeps the work linear, though each of many nested expressions may be asked.
    fn value(ast: &Ast, expr: ExprId, budget: &mut u32) -> Option<i64> {
        *budget = budget.checked_sub(1)?;
        match &ast[expr].kind {
            ExprKind::Int(value) => Some(*value),
            ExprKind::Enclosed(inner) | ExprKind::Prefix(PrefixOp::Plus, inner) => value(ast, *inner, budget),
            ExprKind::Prefix(PrefixOp::Minus, inner) => value(ast, *inner, budget)?.checked_neg(),
            ExprKind::Infix(first, chain) => chain.iter().try_fold(value(ast, *first, budget)?, |left, operation| {
                let right = value(ast, operation.operand, budget)?;
                match operation.op {
                    InfixOp::Add => left.checked_add(right),
                    InfixOp::Sub => left.checked_sub(right),
                    InfixOp::Mul => left.checked_mul(right),
                    InfixOp::Div => left.checked_div(right),
                    InfixOp::Rem => left.checked_rem(right),
                    _ => None,
                }
            }),
            _ => None,
        }
    }
    value(ast, expr, &mut 32)
}
