//! Warnings: legal programs that almost certainly do not do what was meant. Needs a program without errors.

mod dangling;
mod dropped;
mod guard;
mod habits;

use cranelift_entity::EntitySet;
use prev_source::{Diagnostic, Span};
use prev_syntax::{Ast, DeclId, DeclKind, ExprId, ExprKind, InfixOp, MAX_ERRORS, Operation, PrefixOp};
use rustc_hash::FxHashSet;

use crate::constant::constant_value;
use crate::{Analysis, Builtin, CELL_BYTES, Type, TypeKind};

pub(crate) fn find(ast: &Ast, analysis: &Analysis) -> Vec<Diagnostic> {
    let lints = Lints { ast, analysis };
    let mut warnings = lints.unused_variables();
    warnings.extend(ast.all_declarations().filter_map(|decl| lints.external(decl)).take(MAX_ERRORS));
    let dropped = |stmt| lints.dropped_comparison(stmt).or_else(|| lints.dropped_increment(stmt));
    warnings.extend(lints.dropped_statements().filter_map(dropped).take(MAX_ERRORS));
    warnings.extend(lints.dangling_results().take(MAX_ERRORS));
    let addressed: FxHashSet<ExprId> = ast.expressions().filter_map(|expr| lints.place_addressed_by(expr)).collect();
    for expr in ast.expressions() {
        if warnings.len() >= MAX_ERRORS {
            break;
        }
        match &ast[expr].kind {
            ExprKind::Index(array, index) => {
                warnings.extend(lints.index_out_of_range(*array, *index, addressed.contains(&expr)));
            }
            ExprKind::Cast(operand, _) => warnings.extend(lints.block_too_small(*operand, analysis.type_of(expr))),
            ExprKind::Infix(first, chain) => {
                warnings.extend(chain.iter().find_map(|operation| lints.division_by_zero(operation)));
                warnings.extend(lints.false_guard(*first, chain));
                warnings.extend(lints.compared_string(*first, chain));
            }
            ExprKind::String(text) => warnings.extend(lints.escape_in_string(expr, text)),
            _ => {}
        }
    }
    warnings
}

/// The warning for an external function that is known to return twice.
pub fn returns_twice(symbol: &str, span: Span) -> Option<Diagnostic> {
    const KNOWN: [&str; 7] = ["setjmp", "sigsetjmp", "qsetjmp", "setjmp_syscall", "savectx", "getcontext", "vfork"];
    // C libraries have several of them under more names, as `_setjmp` and `__sigsetjmp`.
    KNOWN.contains(&symbol.trim_start_matches('_')).then(|| {
        Diagnostic::warning("W0008", span, format!("`{symbol}` returns twice, which is not supported"))
            .with_primary_label("after its second return, variables may hold anything")
            .with_help("call it in a C helper, which then returns only once")
    })
}

/// A C function whose name is that of a runtime function, but for its capitals.
fn miscased_builtin(name: &str, span: Span) -> Option<Diagnostic> {
    let (meant, _) = Builtin::NAMES.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?;
    // C's `putchar` does what ours does.
    (name != meant && name != "putchar").then(|| {
        Diagnostic::warning("W0007", span, format!("`{name}` is not the runtime's `{meant}`"))
            .with_primary_label("this is looked for in C")
            .with_help(format!("write `{meant}`, here and at each call"))
    })
}

struct Lints<'a> {
    ast: &'a Ast,
    analysis: &'a Analysis,
}

impl Lints<'_> {
    fn unused_variables(&self) -> Vec<Diagnostic> {
        let Lints { ast, analysis } = *self;
        let mut used = EntitySet::new();
        used.extend(analysis.references().iter().map(|reference| reference.declaration));
        let locals = ast
            .all_declarations()
            .filter(|&decl| matches!(ast[decl].kind, DeclKind::Variable(_)) && analysis.owner(decl).is_some());
        let unused = locals.filter(|&decl| !used.contains(decl) && !ast[ast[decl].name.name].starts_with('_'));
        let warnings = unused.map(|decl| {
            let name = ast[decl].name;
            Diagnostic::warning("W0001", name.span, format!("unused variable `{}`", &ast[name.name]))
                .with_primary_label("never used")
                .with_help("remove it, or start its name with `_`")
        });
        warnings.take(MAX_ERRORS).collect()
    }

    fn external(&self, decl: DeclId) -> Option<Diagnostic> {
        let DeclKind::Function { body: None, .. } = self.ast[decl].kind else { return None };
        let (span, name) = (self.ast[decl].name.span, &self.ast[self.ast[decl].name.name]);
        miscased_builtin(name, span).or_else(|| returns_twice(name, span))
    }

    fn place_addressed_by(&self, expr: ExprId) -> Option<ExprId> {
        let ExprKind::Prefix(PrefixOp::Address, place) = self.ast[expr].kind else { return None };
        Some(self.ast.without_parentheses(place))
    }

    /// With `may_end`, only the element's address is taken, which may lie just past the array.
    fn index_out_of_range(&self, array: ExprId, index: ExprId, may_end: bool) -> Option<Diagnostic> {
        let value = constant_value(self.ast, index)?;
        let length = self.binding_length(array)?;
        (!(0..length).contains(&value) && (value != length || !may_end)).then(|| {
            Diagnostic::warning("W0002", self.ast[index].span, format!("the index {value} is out of range"))
                .with_primary_label(format!("the indices run from 0 to {}", length - 1))
                .with_label(self.ast[array].span, format!("this array has length {length}"))
        })
    }

    /// The length of an array that is reached from a variable. One behind a pointer promises nothing.
    fn binding_length(&self, array: ExprId) -> Option<i64> {
        let TypeKind::Array(length, _) = *self.analysis.kind(self.analysis.type_of(array)) else { return None };
        let wholes = std::iter::successors(Some(array), |&part| match self.ast[part].kind {
            ExprKind::Enclosed(whole) | ExprKind::Index(whole, _) | ExprKind::Component(whole, _) => Some(whole),
            _ => None,
        });
        matches!(self.ast[wholes.take(32).last()?].kind, ExprKind::Name(_)).then_some(length as i64)
    }

    fn division_by_zero(&self, operation: &Operation) -> Option<Diagnostic> {
        let divides = matches!(operation.op, InfixOp::Div | InfixOp::Rem);
        (divides && constant_value(self.ast, operation.operand) == Some(0)).then(|| {
            Diagnostic::warning("W0003", operation.span.to(self.ast[operation.operand].span), "division by zero")
                .with_primary_label("this stops the program with a run-time error")
        })
    }

    /// `(new n : pointer)`, where `n` is a constant that cannot be the size of what the pointer points to.
    fn block_too_small(&self, operand: ExprId, pointer: Type) -> Option<Diagnostic> {
        let Lints { ast, analysis } = *self;
        let ExprKind::Prefix(PrefixOp::New, size) = ast[ast.without_parentheses(operand)].kind else { return None };
        let TypeKind::Pointer(target) = *analysis.kind(pointer) else { return None };
        let bytes = u64::try_from(constant_value(ast, size)?).ok().filter(|_| analysis.cells(target) > 0)?;
        let needed = match *analysis.kind(target) {
            // A length that is great, and greater than the size, only says "any number of these".
            TypeKind::Array(length, element) if length > bytes.max(64) => analysis.cells(element),
            _ => analysis.cells(target),
        };
        let needed = needed.saturating_mul(CELL_BYTES);
        let (span, shown) = (ast[size].span, analysis.display(ast, target));
        let warning = |message| {
            Diagnostic::warning("W0004", span, message)
                .with_note("`new` takes bytes, and each `int`, `char`, `bool` and pointer takes 8")
        };
        if bytes < needed {
            let warning = warning(format!("`new {bytes}` is too small for `{shown}`"));
            let warning = warning.with_primary_label(format!("{needed} bytes are needed"));
            Some(warning.with_fix(format!("ask for {needed} bytes"), [(span, needed.to_string())]))
        } else {
            (bytes % CELL_BYTES != 0).then(|| {
                warning(format!("`new {bytes}` is not a multiple of 8 bytes"))
                    .with_primary_label(format!("room for only {} whole cells", bytes / CELL_BYTES))
                    .with_help(format!("for {bytes} cells, ask for `(8 * {bytes})` bytes"))
            })
        }
    }
}
