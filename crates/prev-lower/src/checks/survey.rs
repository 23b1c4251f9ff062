//! What the checks must know of the whole program before any of it is lowered.

use prev_ir::CELL;
use prev_sema::{Analysis, Builtin, TypeKind};
use prev_source::internal::deep;
use prev_syntax::{Ast, DeclId, DeclKind, ExprId, ExprKind, InfixOp, Operation, PrefixOp, StmtId, StmtKind};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(super) struct Survey {
    /// The variables of which an address is taken, be it that of a part.
    pub(super) boxed: FxHashSet<DeclId>,
    /// The functions that have a check of their own.
    pub(super) may_fail: Vec<DeclId>,
    /// The calls of each function that has a body.
    pub(super) calls: FxHashMap<DeclId, Vec<Call>>,
    pub(super) calls_c: bool,
    /// Each `new` whose size was evidently not meant as a count of elements.
    pub(super) sized_in_bytes: FxHashSet<ExprId>,
}

pub(super) struct Call {
    pub(super) expr: ExprId,
    pub(super) caller: DeclId,
}

impl Survey {
    pub(super) fn of(ast: &Ast, analysis: &Analysis) -> Survey {
        let mut survey = Survey::default();
        for function in ast.all_declarations() {
            if let DeclKind::Function { body: Some(body), .. } = ast[function].kind {
                let mut walk = Walk { ast, analysis, survey: &mut survey, function, may_fail: false };
                walk.expr(body);
                if walk.may_fail {
                    survey.may_fail.push(function);
                }
            }
        }
        survey
    }
}

/// Goes through one function's body, without the functions that are declared in it.
struct Walk<'a> {
    ast: &'a Ast,
    analysis: &'a Analysis,
    survey: &'a mut Survey,
    function: DeclId,
    may_fail: bool,
}

impl Walk<'_> {
    fn expr(&mut self, expr: ExprId) {
        self.note(expr);
        deep(|| match &self.ast[expr].kind {
            ExprKind::Prefix(_, inner)
            | ExprKind::Deref(inner)
            | ExprKind::Component(inner, _)
            | ExprKind::Cast(inner, _)
            | ExprKind::Enclosed(inner)
            | ExprKind::Where(inner, _) => self.expr(*inner),
            ExprKind::Index(array, index) => self.exprs([*array, *index]),
            ExprKind::Call(_, arguments) => self.exprs(arguments.iter().copied()),
            ExprKind::Infix(first, chain) => self.exprs([*first].into_iter().chain(chain.iter().map(|op| op.operand))),
            ExprKind::Block(statements) => statements.iter().for_each(|&statement| self.stmt(statement)),
            _ => {}
        });
    }

    fn exprs(&mut self, exprs: impl IntoIterator<Item = ExprId>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn stmt(&mut self, stmt: StmtId) {
        deep(|| match &self.ast[stmt].kind {
            StmtKind::Expr(expr) => self.expr(*expr),
            StmtKind::Assign(place, value) => self.exprs([*place, *value]),
            StmtKind::If(arms, otherwise) => {
                for arm in arms {
                    self.expr(arm.condition);
                    self.stmt(arm.body);
                }
                self.stmt(*otherwise);
            }
            StmtKind::While(condition, body) => {
                self.expr(*condition);
                self.stmt(*body);
            }
        });
    }

    fn note(&mut self, expr: ExprId) {
        let ast = self.ast;
        match &ast[expr].kind {
            ExprKind::Index(..) | ExprKind::Deref(_) | ExprKind::Prefix(PrefixOp::Del, _) => self.may_fail = true,
            ExprKind::Prefix(PrefixOp::New, size) => {
                self.may_fail = true;
                self.survey.sized_in_bytes.extend(has_factor_of_cells(ast, *size).then_some(expr));
            }
            ExprKind::Prefix(PrefixOp::Address, place) => self.survey.boxed.extend(self.variable_of(*place)),
            ExprKind::Infix(_, chain) => {
                let may_fail = |step: &Operation| {
                    matches!(step.op, InfixOp::Div | InfixOp::Rem) && !is_nonzero_constant(ast, step.operand)
                };
                self.may_fail |= chain.iter().any(may_fail);
            }
            ExprKind::Cast(operand, _) => self.note_cast(expr, ast.without_parentheses(*operand)),
            ExprKind::Call(..) => self.note_call(expr),
            _ => {}
        }
    }

    /// In `(new 24 : ^node)`, a size that is just that of an array or a record is one in bytes.
    fn note_cast(&mut self, cast: ExprId, operand: ExprId) {
        let (ast, analysis) = (self.ast, self.analysis);
        if let ExprKind::Prefix(PrefixOp::New, size) = ast[operand].kind
            && let ExprKind::Int(bytes) = ast[ast.without_parentheses(size)].kind
            && let TypeKind::Pointer(target) = *analysis.kind(analysis.type_of(cast))
            && analysis.cells(target) > 1
            && analysis.cells(target).checked_mul(CELL as u64) == Some(bytes as u64)
        {
            self.survey.sized_in_bytes.insert(operand);
        }
    }

    fn note_call(&mut self, expr: ExprId) {
        let Some(callee) = self.analysis.binding(expr) else { return };
        match (self.analysis.builtin(callee), &self.ast[callee].kind) {
            (Some(builtin), _) => self.may_fail |= builtin == Builtin::PutString,
            (None, DeclKind::Function { body: None, .. }) => self.survey.calls_c = true,
            (None, _) => self.survey.calls.entry(callee).or_default().push(Call { expr, caller: self.function }),
        }
    }

    /// The variable of which an lvalue is a part, unless it lies behind a pointer.
    fn variable_of(&self, mut place: ExprId) -> Option<DeclId> {
        loop {
            match self.ast[place].kind {
                ExprKind::Enclosed(inner) | ExprKind::Index(inner, _) | ExprKind::Component(inner, _) => place = inner,
                ExprKind::Name(_) => return self.analysis.binding(place),
                _ => return None,
            }
        }
    }
}

pub(super) fn is_nonzero_constant(ast: &Ast, expr: ExprId) -> bool {
    matches!(ast[ast.without_parentheses(expr)].kind, ExprKind::Int(value) if value != 0)
}

/// Whether it is a product such as `8 * n`, with a constant factor that is a whole number of cells.
pub(super) fn has_factor_of_cells(ast: &Ast, expr: ExprId) -> bool {
    let kind = |expr| &ast[ast.without_parentheses(expr)].kind;
    let ExprKind::Infix(first, chain) = kind(expr) else { return false };
    let is_cells = |factor| matches!(kind(factor), ExprKind::Int(bytes) if bytes % CELL == 0);
    chain.iter().all(|step| step.op == InfixOp::Mul)
        && (is_cells(*first) || chain.iter().any(|step| is_cells(step.operand)))
}
