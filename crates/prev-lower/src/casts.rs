//! Finds out whether a program can turn an address into a number, or a number into an address.
//!
//! If it cannot, the optimiser need not reckon with addresses that are rebuilt.

use prev_sema::{Analysis, Type, TypeKind};
use prev_source::internal::deep;
use prev_syntax::{Ast, ExprId, ExprKind, InfixOp, PrefixOp};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) fn has_plain_addresses(ast: &Ast, analysis: &Analysis) -> bool {
    let mut survey = Survey { ast, analysis, steps: FxHashSet::default(), holds_pointer: FxHashMap::default() };
    let casts: Vec<(ExprId, ExprId)> = (ast.expressions())
        .filter_map(|cast| if let ExprKind::Cast(operand, _) = ast[cast].kind { Some((cast, operand)) } else { None })
        .collect();
    casts.iter().all(|&(cast, operand)| survey.target(cast).is_none_or(|to| survey.makes_plain_pointer(operand, to)))
        && casts.iter().all(|&(cast, operand)| {
            survey.target(cast).is_some() || survey.target(operand).is_none() || survey.steps.contains(&cast)
        })
}

struct Survey<'a> {
    ast: &'a Ast,
    analysis: &'a Analysis,
    /// The casts of a pointer to `int` that only serve a constant step, as in `((s : int) + 8 : ^char)`.
    steps: FxHashSet<ExprId>,
    holds_pointer: FxHashMap<Type, bool>,
}

impl<'a> Survey<'a> {
    fn kind(&self, expr: ExprId) -> &'a ExprKind {
        &self.ast[self.ast.without_parentheses(expr)].kind
    }

    /// What an expression points to, if it is a pointer.
    fn target(&self, expr: ExprId) -> Option<Type> {
        match *self.analysis.kind(self.analysis.type_of(expr)) {
            TypeKind::Pointer(target) => Some(target),
            _ => None,
        }
    }

    /// Whether casting `operand` to a pointer to `to` opens no way between numbers and addresses.
    fn makes_plain_pointer(&mut self, operand: ExprId, to: Type) -> bool {
        match (self.kind(operand), self.target(operand)) {
            (ExprKind::Nil | ExprKind::Int(0) | ExprKind::Prefix(PrefixOp::New, _), _) => true,
            (_, Some(from)) => {
                matches!(self.analysis.kind(to), TypeKind::Void)
                    || self.analysis.equal(from, to)
                    || !self.holds_pointer(from) && !self.holds_pointer(to)
            }
            (ExprKind::Infix(first, terms), None) => {
                let (ExprKind::Cast(pointer, _), [step]) = (self.kind(*first), &terms[..]) else { return false };
                self.steps.insert(self.ast.without_parentheses(*first));
                matches!((step.op, self.kind(step.operand)), (InfixOp::Add | InfixOp::Sub, ExprKind::Int(_)))
                    && self.target(*pointer).is_some_and(|from| !self.holds_pointer(from) && !self.holds_pointer(to))
            }
            _ => false,
        }
    }

    /// Whether memory of this type may have a pointer in it.
    fn holds_pointer(&mut self, ty: Type) -> bool {
        if let Some(&known) = self.holds_pointer.get(&ty) {
            return known;
        }
        let holds = deep(|| match self.analysis.kind(ty) {
            TypeKind::Int | TypeKind::Char | TypeKind::Bool => false,
            TypeKind::Array(_, element) => self.holds_pointer(*element),
            TypeKind::Record(fields) => fields.iter().any(|field| self.holds_pointer(field.ty())),
            TypeKind::Pointer(_) | TypeKind::Void | TypeKind::Error => true,
        });
        self.holds_pointer.insert(ty, holds);
        holds
    }
}
