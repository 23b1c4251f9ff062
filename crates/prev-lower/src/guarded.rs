//! Finds the code that can run as part of the right operand of `&` or `|`.
//!
//! Both operands are always evaluated, but people guard with them all the same, as in `i == 0 | seen[i - 1]`. So a read
//! in such code may lie beside its object, and becomes a `Peek`.

use std::ops::Range;

use prev_sema::Analysis;
use prev_source::Span;
use prev_syntax::{Ast, DeclId, DeclKind, ExprKind, InfixOp};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) struct Guarded {
    /// The outermost right operands, in the order of the source.
    operands: Vec<Range<u32>>,
    /// The functions that they call, directly or not.
    functions: FxHashSet<DeclId>,
}

impl Guarded {
    pub(crate) fn find(ast: &Ast, analysis: &Analysis) -> Guarded {
        let mut guarded = Guarded { operands: right_operands(ast), functions: FxHashSet::default() };
        let mut callees: FxHashMap<DeclId, Vec<DeclId>> = FxHashMap::default();
        let mut pending = Vec::new();
        for reference in analysis.references() {
            let callee = reference.declaration();
            let (DeclKind::Function { .. }, Some(caller)) = (&ast[callee].kind, reference.function()) else { continue };
            callees.entry(caller).or_default().push(callee);
            if guarded.is_in_operand(reference.span()) {
                pending.push(callee);
            }
        }
        while let Some(function) = pending.pop() {
            guarded.functions.insert(function);
            pending.extend(callees.remove(&function).unwrap_or_default());
        }
        guarded
    }

    /// Whether this part of this function is such code.
    pub(crate) fn contains(&self, function: Option<DeclId>, span: Span) -> bool {
        function.is_some_and(|function| self.functions.contains(&function)) || self.is_in_operand(span)
    }

    fn is_in_operand(&self, span: Span) -> bool {
        let first = self.operands.partition_point(|operand| operand.end <= span.start());
        self.operands.get(first).is_some_and(|operand| operand.contains(&span.start()))
    }
}

fn right_operands(ast: &Ast) -> Vec<Range<u32>> {
    let mut operands = Vec::new();
    for expr in ast.expressions() {
        let ExprKind::Infix(_, chain) = &ast[expr].kind else { continue };
        for operation in chain.iter().filter(|operation| matches!(operation.op, InfixOp::And | InfixOp::Or)) {
            let span = ast[operation.operand].span;
            operands.push(span.start()..span.end());
        }
    }
    operands.sort_by_key(|operand| operand.start);
    operands.dedup_by(|later, earlier| later.end <= earlier.end);
    operands
}
