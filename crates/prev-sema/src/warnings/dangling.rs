//! Finds a function whose result is the address of one of its own variables.

use prev_source::Diagnostic;
use prev_syntax::{DeclId, DeclKind, ExprId, ExprKind, PrefixOp, StmtKind};
use rustc_hash::FxHashMap;

use super::Lints;
use crate::{Access, TypeKind};

impl Lints<'_> {
    pub(super) fn dangling_results(&self) -> impl Iterator<Item = Diagnostic> {
        let Lints { ast, analysis } = *self;
        let values = self.only_values();
        ast.all_declarations().filter_map(move |function| {
            let DeclKind::Function { body: Some(body), .. } = ast[function].kind else { return None };
            let TypeKind::Pointer(_) = analysis.kind(analysis.declared_type(function)) else { return None };
            let is_own = |&decl: &DeclId| analysis.owner(decl) == Some(function);
            let result = self.origin(body);
            let holder = analysis
                .binding(result)
                .filter(|decl| is_own(decl) && matches!(ast[*decl].kind, DeclKind::Variable(_)));
            let address = holder.map_or(Some(result), |holder| *values.get(&holder)?)?;
            let variable = ast[self.addressed_variable(self.origin(address)).filter(is_own)?].name;
            let message = format!("the result is the address of the local variable `{}`", &ast[variable.name]);
            let warning = Diagnostic::warning("W0011", ast[result].span, message)
                .with_primary_label("this points to nothing once the function has returned")
                .with_label(variable.span, "this lives only as long as the call");
            Some(warning.with_help("get the memory from `new`, or let the caller pass a pointer"))
        })
    }

    /// For each variable that may be set, the value that it gets if only one statement can set it.
    fn only_values(&self) -> FxHashMap<DeclId, Option<ExprId>> {
        let addressed = self.analysis.references().iter().filter(|reference| reference.access == Access::Address);
        let mut values: FxHashMap<_, _> = addressed.map(|reference| (reference.declaration, None)).collect();
        for stmt in self.ast.statements() {
            if let StmtKind::Assign(target, value) = self.ast[stmt].kind
                && let Some(variable) = self.analysis.binding(self.ast.without_parentheses(target))
            {
                values.entry(variable).and_modify(|only| *only = None).or_insert(Some(value));
            }
        }
        values
    }

    /// The part of an expression that gives it its value.
    fn origin(&self, mut expr: ExprId) -> ExprId {
        loop {
            expr = match &self.ast[expr].kind {
                ExprKind::Enclosed(inner) | ExprKind::Where(inner, _) | ExprKind::Cast(inner, _) => *inner,
                ExprKind::Block(statements)
                    if let StmtKind::Expr(last) = self.ast[statements[statements.len() - 1]].kind =>
                {
                    last
                }
                _ => return expr,
            };
        }
    }

    /// The variable of which, or of a part of which, an expression takes the address.
    fn addressed_variable(&self, expr: ExprId) -> Option<DeclId> {
        let ExprKind::Prefix(PrefixOp::Address, mut place) = self.ast[expr].kind else { return None };
        while let ExprKind::Enclosed(whole) | ExprKind::Index(whole, _) | ExprKind::Component(whole, _) =
            self.ast[place].kind
        {
            place = whole;
        }
        self.analysis.binding(place)
    }
}
