//! A small linter for PREV'22, built on the syntax tree and the side tables.
//!
//! ```text
//! cargo run --example lint -- FILE...
//! ```

use std::collections::HashSet;
use std::error::Error;
use std::process::ExitCode;

use prev_sema::{Access, Checked};
use prev_source::{Diagnostic, Format, Renderer, Sources};
use prev_syntax::{DeclKind, ExprKind, InfixOp, Operation, StmtKind};

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let mut sources = Sources::new();
    for path in std::env::args().skip(1) {
        sources.add(&path, std::fs::read(&path).map_err(|error| format!("{path}: {error}"))?)?;
    }
    if sources.files().is_empty() {
        let sample = "fun spare() : int = 0\nfun main() : void = { if done == true then done = done else none; } \
                      where { var done : bool }";
        sources.add("sample.p22", sample)?;
    }
    let findings = match prev_sema::analyse(&sources) {
        Ok(program) => {
            [uncalled_functions, comparisons_with_true, self_assignments].map(|lint| lint(&program)).concat()
        }
        Err(errors) => errors,
    };
    print!("{}", Renderer::new(Format::Human).render_all(&sources, &findings));
    Ok(if findings.iter().any(Diagnostic::is_error) { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

/// Uses the table of references.
fn uncalled_functions(program: &Checked) -> Vec<Diagnostic> {
    let ast = program.ast();
    let calls = program.analysis().references().iter().filter(|reference| reference.access() == Access::Call);
    let called: HashSet<_> = calls.map(|call| call.declaration()).chain(program.main().ok()).collect();
    ast.all_declarations()
        .filter(|decl| matches!(ast[*decl].kind, DeclKind::Function { .. }) && !called.contains(decl))
        .map(|decl| ast[decl].name)
        .map(|name| Diagnostic::warning("L1", name.span, format!("`{}` is never called", &ast[name.name])))
        .collect()
}

/// Uses only the tree, and offers a fix.
fn comparisons_with_true(program: &Checked) -> Vec<Diagnostic> {
    let ast = program.ast();
    let mut findings = Vec::new();
    for expr in ast.expressions() {
        if let ExprKind::Infix(_, chain) = &ast[expr].kind
            && let [Operation { op: InfixOp::Eq, span, operand, .. }] = **chain
            && matches!(ast[operand].kind, ExprKind::Bool(true))
        {
            let needless = span.to(ast[operand].span);
            let warning = Diagnostic::warning("L2", needless, "comparison with `true`");
            findings.push(warning.with_fix("use the value itself", [(needless, "")]));
        }
    }
    findings
}

/// Uses the binding of names.
fn self_assignments(program: &Checked) -> Vec<Diagnostic> {
    let (ast, analysis) = (program.ast(), program.analysis());
    let mut findings = Vec::new();
    for stmt in ast.statements() {
        if let StmtKind::Assign(target, value) = ast[stmt].kind
            && analysis.binding(target).is_some()
            && analysis.binding(target) == analysis.binding(value)
        {
            findings.push(Diagnostic::warning("L3", ast[stmt].span, "a variable is assigned to itself"));
        }
    }
    findings
}
