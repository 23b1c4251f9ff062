//! Finds an `&` or a `|` that is used as if it guarded its right side, as in `p != (nil : list) & p^.key < k`.

use prev_source::{Diagnostic, Span};
use prev_syntax::{ExprId, ExprKind, InfixOp, Operation, PrefixOp};

use super::Lints;
use crate::TypeKind;
use crate::constant::constant_value;

/// How many earlier tests of a chain are remembered, and how many nodes of an operand are searched. Both keep the
/// work linear.
const REMEMBERED_TESTS: usize = 8;
const SEARCHED_NODES: usize = 64;

/// `subject op bound`: what the writer takes for granted further right.
#[derive(Clone, Copy)]
struct Test {
    span: Span,
    subject: ExprId,
    op: InfixOp,
    bound: ExprId,
}

impl Lints<'_> {
    pub(super) fn false_guard(&self, first: ExprId, chain: &[Operation]) -> Option<Diagnostic> {
        let joint = Some(chain[0].op).filter(|op| matches!(op, InfixOp::And | InfixOp::Or))?;
        let mut tests = Vec::new();
        let mut previous = first;
        for operation in chain {
            tests.extend(self.tests(previous, joint).into_iter().flatten());
            previous = operation.operand;
            let recent = &tests[tests.len().saturating_sub(REMEMBERED_TESTS)..];
            let Some((test, span, danger)) = recent.iter().find_map(|test| self.danger(test, operation.operand)) else {
                continue;
            };
            let message = format!("`{joint}` does not guard its right side");
            let warning = Diagnostic::warning("W0005", operation.span, message)
                .with_primary_label("both sides are always evaluated")
                .with_label(test.span, format!("even when this is {}", joint == InfixOp::Or))
                .with_label(span, danger)
                .with_help("test the left side in an `if` of its own");
            return Some(warning);
        }
        None
    }

    /// What would hold right of `operand` if `joint` skipped that side, read from either end of the comparison.
    fn tests(&self, operand: ExprId, joint: InfixOp) -> Option<[Test; 2]> {
        use InfixOp::{Eq, Ge, Gt, Le, Lt, Ne};
        let ExprKind::Infix(left, chain) = &self.ast[self.ast.without_parentheses(operand)].kind else { return None };
        let Operation { op, operand: right, .. } = chain[0];
        let (op, mirrored) = match (op, joint == InfixOp::And) {
            (Ne, true) | (Eq, false) => (Ne, Ne),
            (Lt, true) | (Ge, false) => (Lt, Gt),
            (Le, true) | (Gt, false) => (Le, Ge),
            (Gt, true) | (Le, false) => (Gt, Lt),
            (Ge, true) | (Lt, false) => (Ge, Le),
            _ => return None,
        };
        let span = self.ast[operand].span;
        Some([
            Test { span, subject: *left, op, bound: right },
            Test { span, subject: right, op: mirrored, bound: *left },
        ])
    }

    /// A part of `operand` that is safe only where `test` holds.
    fn danger<'t>(&self, test: &'t Test, operand: ExprId) -> Option<(&'t Test, Span, &'static str)> {
        let is_subject = |expr| self.same(expr, test.subject, SEARCHED_NODES);
        let excludes_zero = matches!(test.op, InfixOp::Ne | InfixOp::Gt) && self.is_zero(test.bound);
        let mut pending = vec![operand];
        for _ in 0..SEARCHED_NODES {
            let expr = pending.pop()?;
            let found = |danger| Some((test, self.ast[expr].span, danger));
            match &self.ast[expr].kind {
                ExprKind::Deref(pointer) if excludes_zero && is_subject(*pointer) => {
                    return found("this may follow `nil`");
                }
                ExprKind::Index(array, index) if self.bounds_index(test, *array, *index) => {
                    return found("this index may be out of range");
                }
                ExprKind::Infix(first, chain) => {
                    let chain = &chain[..chain.len().min(SEARCHED_NODES)];
                    let divides = |o: &Operation| matches!(o.op, InfixOp::Div | InfixOp::Rem) && is_subject(o.operand);
                    if excludes_zero && chain.iter().any(divides) {
                        return found("this may divide by zero");
                    }
                    pending.extend(chain.iter().map(|operation| operation.operand).chain([*first]));
                }
                ExprKind::Index(array, index) => pending.extend([*array, *index]),
                ExprKind::Call(_, arguments) => pending.extend(arguments.iter().take(SEARCHED_NODES)),
                // Taking an address reads nothing.
                ExprKind::Prefix(PrefixOp::Address, _) => {}
                ExprKind::Prefix(_, inner)
                | ExprKind::Deref(inner)
                | ExprKind::Component(inner, _)
                | ExprKind::Cast(inner, _)
                | ExprKind::Enclosed(inner) => pending.push(*inner),
                _ => {}
            }
        }
        None
    }

    /// Whether `test` is just what keeps `index` inside `array`: `i >= 0`, `i < length`, or `i > 0` for `i - 1`.
    fn bounds_index(&self, test: &Test, array: ExprId, index: ExprId) -> bool {
        let is_subject = |expr| self.same(expr, test.subject, SEARCHED_NODES);
        let bound = constant_value(self.ast, test.bound);
        let &TypeKind::Array(length, _) = self.analysis.kind(self.analysis.type_of(array)) else { return false };
        match (test.op, bound, &self.ast[index].kind) {
            (InfixOp::Gt, Some(0), ExprKind::Infix(first, chain)) => {
                matches!(**chain, [Operation { op: InfixOp::Sub, operand, .. }] if constant_value(self.ast, operand) == Some(1))
                    && is_subject(*first)
            }
            (InfixOp::Ge, Some(0), _) | (InfixOp::Gt, Some(-1), _) => is_subject(index),
            (InfixOp::Lt, Some(end), _) => is_subject(index) && end == length as i64,
            (InfixOp::Le, Some(last), _) => is_subject(index) && last == length as i64 - 1,
            // `i < j & a[i] < x` walks towards another index, so only a bound that is named like a length counts.
            (InfixOp::Lt, None, _) => is_subject(index) && self.is_named_like_length(test.bound),
            _ => false,
        }
    }

    fn is_named_like_length(&self, expr: ExprId) -> bool {
        let name = match self.ast[expr].kind {
            ExprKind::Name(name) => self.ast[name].to_lowercase(),
            ExprKind::Component(_, component) => self.ast[component.name].to_lowercase(),
            _ => return false,
        };
        name == "n" || ["len", "length", "size", "count"].iter().any(|ending| name.ends_with(ending))
    }

    /// Whether an expression is `0` or `nil`, perhaps with a cast.
    fn is_zero(&self, mut expr: ExprId) -> bool {
        while let ExprKind::Cast(inner, _) | ExprKind::Enclosed(inner) = self.ast[expr].kind {
            expr = inner;
        }
        matches!(self.ast[expr].kind, ExprKind::Nil | ExprKind::Int(0))
    }

    /// Whether two expressions, casts aside, name the same place by a path of at most `depth` steps.
    fn same(&self, a: ExprId, b: ExprId, depth: usize) -> bool {
        use ExprKind::{Cast, Component, Deref, Enclosed, Index, Int, Name};
        let Some(depth) = depth.checked_sub(1) else { return false };
        match (&self.ast[a].kind, &self.ast[b].kind) {
            (Enclosed(a) | Cast(a, _), _) => self.same(*a, b, depth),
            (_, Enclosed(b) | Cast(b, _)) => self.same(a, *b, depth),
            (Name(_), Name(_)) => self.analysis.binding(a) == self.analysis.binding(b),
            (Int(a), Int(b)) => a == b,
            (Deref(a), Deref(b)) => self.same(*a, *b, depth),
            (Component(a, x), Component(b, y)) => x.name == y.name && self.same(*a, *b, depth),
            (Index(a, i), Index(b, j)) => self.same(*i, *j, depth / 2) && self.same(*a, *b, depth / 2),
            _ => false,
        }
    }
}
