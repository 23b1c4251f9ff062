//! An expression of one type where another is needed: why that one is needed, and how to get from one to the other.

use prev_source::{Diagnostic, Span};
use prev_syntax::{DeclId, DeclKind, ExprId, ExprKind, PrefixOp, StmtId, StmtKind};

use super::Wording;
use crate::check::Demand;
use crate::{CELL_BYTES, Type, TypeKind};

impl Wording<'_> {
    pub(crate) fn mismatch(&self, expr: ExprId, expected: Type, demand: Demand) -> Diagnostic {
        let found = self.analysis.type_of(expr);
        let (wanted, got) = (self.show(expected), self.show(found));
        let message = match demand {
            Demand::Condition => format!("a condition must be a `bool`, but this is `{got}`"),
            Demand::Index => format!("an index must be an `int`, but this is `{got}`"),
            Demand::Size => format!("`new` takes a number of bytes, but this is `{got}`"),
            Demand::Comparison(_) => format!("cannot compare `{wanted}` with `{got}`"),
            _ => format!("expected `{wanted}`, found `{got}`"),
        };
        let diagnostic = match self.source_of_value(expr) {
            Ok(source) => match self.untyped_pointer(source, expected) {
                Some(word) => self.needs_cast(source, word, expected),
                None => {
                    let diagnostic = self.spelling_out(expected, self.at_typed("E0301", source, message));
                    self.with_conversion(diagnostic, source, expected, demand)
                }
            },
            Err(statement) => self.no_value(statement, message),
        };
        match self.reason(demand, &wanted) {
            Some((span, why)) => diagnostic.with_label(span, why),
            None => diagnostic,
        }
    }

    /// The place that asks for the type, and what it says.
    fn reason(&self, demand: Demand, wanted: &str) -> Option<(Span, String)> {
        let declared = |decl: DeclId, verb| match self.ast[decl].kind {
            DeclKind::Variable(ty) | DeclKind::Parameter(ty) | DeclKind::Function { result: ty, .. } => {
                Some((self.ast[ty].span, format!("`{}` is declared to {verb} `{wanted}`", self.name(decl))))
            }
            _ => None,
        };
        match demand {
            Demand::Assignment(target) => match self.analysis.binding(target) {
                Some(variable) => declared(variable, "be"),
                None => Some((self.span(target), format!("this has type `{wanted}`"))),
            },
            Demand::Argument(parameter) => declared(parameter, "be"),
            Demand::Result(function) => declared(function, "return"),
            Demand::Comparison(other) => Some((other, format!("this has type `{wanted}`"))),
            Demand::Condition | Demand::Index | Demand::Size => None,
        }
    }

    /// `nil` or `new`, if that is what stands where a pointer is needed.
    fn untyped_pointer(&self, expr: ExprId, expected: Type) -> Option<&'static str> {
        match (&self.ast[expr].kind, self.analysis.kind(expected)) {
            (ExprKind::Nil, TypeKind::Pointer(_)) => Some("nil"),
            (ExprKind::Prefix(PrefixOp::New, _), TypeKind::Pointer(_)) => Some("new"),
            _ => None,
        }
    }

    fn needs_cast(&self, expr: ExprId, word: &str, expected: Type) -> Diagnostic {
        let wanted = self.show(expected);
        let diagnostic = self.at_typed("E0302", expr, format!("`{word}` needs a cast to become `{wanted}`"));
        let help = format!("write `({} : {wanted})`", if word == "new" { "new …" } else { word });
        self.surround(diagnostic, help, self.span(expr), ["(", &format!(" : {wanted})")])
    }

    fn no_value(&self, statement: StmtId, message: String) -> Diagnostic {
        let (what, span) = match (&self.ast[statement].kind, self.ast[statement].span) {
            (StmtKind::If(..), span) => ("an `if`", Span::new(span.start(), span.start() + 2)),
            (StmtKind::While(..), span) => ("a `while`", Span::new(span.start(), span.start() + 5)),
            (_, span) => ("an assignment", span),
        };
        Diagnostic::error("E0301", span, message)
            .with_primary_label(format!("the block ends with {what}, which has no value"))
            .with_help("keep the result in a variable, and name that as the block's last statement")
    }

    /// Extends the fix for arithmetic on chars, whose `result` is to be a char again.
    pub(crate) fn cast_back(&self, diagnostic: &Diagnostic, result: ExprId) -> Option<Diagnostic> {
        let span = self
            .span(self.source_of_value(result).ok().filter(|&sum| matches!(self.ast[sum].kind, ExprKind::Infix(..)))?);
        let fix = diagnostic.fix().filter(|fix| fix.edits().iter().any(|edit| edit.replacement() == " : int)"))?;
        let inner = fix.edits().iter().map(|edit| (edit.span(), edit.replacement()));
        let [open, close] = [(span.start(), "("), (span.end(), " : char)")].map(|(at, text)| (Span::new(at, at), text));
        let help = "cast a `char` to `int` to compute with its code, and the result back";
        (span.to(diagnostic.span()) == span)
            .then(|| diagnostic.clone().with_fix(help, [open].into_iter().chain(inner).chain([close])))
    }

    /// Whether a pointer to `view` is a usual way to point to a `target`.
    fn is_view_of(&self, view: Type, target: Type) -> bool {
        let element = |ty| if let TypeKind::Array(_, element) = *self.analysis.kind(ty) { element } else { ty };
        matches!(self.analysis.kind(view), TypeKind::Void)
            || [target, element(target)].into_iter().any(|part| self.analysis.equal(element(view), part))
    }

    /// Adds the fix that turns `expr` into a value of the type `expected`, where there is an obvious one.
    fn with_conversion(&self, diagnostic: Diagnostic, expr: ExprId, expected: Type, demand: Demand) -> Diagnostic {
        use TypeKind::{Array, Bool, Char, Int, Pointer, Void};
        let (found, span, wanted) = (self.analysis.type_of(expr), self.span(expr), self.show(expected));
        let cast = |diagnostic| {
            self.surround(diagnostic, format!("cast it to `{wanted}`"), span, ["(", &format!(" : {wanted})")])
        };
        let compare = |diagnostic, zero: &str| {
            self.surround(diagnostic, format!("compare it with `{zero}`"), span, ["", &format!(" != {zero}")])
        };
        let is_lvalue = self.analysis.is_lvalue(self.ast, expr);
        match (&self.ast[expr].kind, self.analysis.kind(found), self.analysis.kind(expected)) {
            // Only the body of a function is ever asked to be `void`.
            (_, kind, Void) if kind.is_aggregate() => diagnostic.with_help("end the body with `none;`"),
            (_, _, Void) => diagnostic
                .with_help(format!("end the body with `none;`, or declare the result as `{}`", self.show(found))),
            (_, &Pointer(target), _) if matches!(demand, Demand::Size) => {
                let name = if let ExprKind::Name(name) = self.ast[expr].kind { &self.ast[name] } else { "p" };
                let bytes = self.analysis.cells(target).max(1).saturating_mul(CELL_BYTES);
                diagnostic.with_help(format!(
                    "`new` returns the block; write `{name} = (new {bytes} : {})`",
                    self.show(found)
                ))
            }
            (ExprKind::String(text), _, Char) if text.len() == 1 && &**text != "'" => {
                diagnostic.with_fix("a char has single quotes", [(span, format!("'{text}'"))])
            }
            (ExprKind::String(_), _, Char | Int) => diagnostic,
            (&ExprKind::Char(c), _, &Pointer(target)) if c != b'"' && self.analysis.equal(target, Type::CHAR) => {
                diagnostic.with_fix("a string has double quotes", [(span, format!("\"{}\"", char::from(c)))])
            }
            (ExprKind::Int(0), _, Pointer(_)) | (ExprKind::None, _, Pointer(_)) if !wanted.contains('…') => {
                diagnostic.with_fix("the pointer to nothing is `nil`", [(span, format!("(nil : {wanted})"))])
            }
            (&ExprKind::Int(value @ (0 | 1)), _, Bool) => {
                diagnostic.with_fix(format!("write `{}`", value == 1), [(span, (value == 1).to_string())])
            }
            (ExprKind::Prefix(PrefixOp::Address, _), _, Int | Char | Bool) => {
                self.move_caret(diagnostic, expr, expected)
            }
            (_, &Pointer(target), _) if self.analysis.equal(target, expected) => self.add_caret(diagnostic, expr),
            (_, kind, &Pointer(target)) if is_lvalue && self.analysis.equal(target, found) => match (kind, demand) {
                (Char, Demand::Argument(_)) => {
                    diagnostic.with_help("a char is no string, and its address is none either; `putChar` prints one")
                }
                (_, Demand::Result(_)) => {
                    diagnostic.with_help("return a pointer that outlives the call, as one from `new` does")
                }
                (_, Demand::Assignment(_) | Demand::Comparison(_)) if !kind.is_aggregate() => {
                    diagnostic.with_help("either follow the pointer, as in `p^`, or take this address, as in `^x`")
                }
                _ => self.surround(diagnostic, "take its address with `^`".to_owned(), span, ["^", ""]),
            },
            (_, &Array(_, element), &Pointer(target)) if is_lvalue && self.analysis.equal(target, element) => {
                self.surround(diagnostic, "take the address of its first element".to_owned(), span, ["^", "[0]"])
            }
            (_, Int, Bool) => compare(diagnostic, "0"),
            (_, Char, Bool) => compare(diagnostic, "(0 : char)"),
            (_, Pointer(_), Bool) => compare(diagnostic, &format!("(nil : {})", self.show(found))),
            (_, Bool, Int) if matches!(demand, Demand::Comparison(_)) => {
                diagnostic.with_help("an `int` is neither true nor false; compare it with a number, as in `n != 0`")
            }
            (_, Bool, Int | Char) => diagnostic.with_help("a `bool` cannot be cast; choose the number with an `if`"),
            _ if wanted == self.show(found) => diagnostic.with_note("two different types have the same name here"),
            (_, &Pointer(from), &Pointer(to)) if !self.is_view_of(from, to) && !self.is_view_of(to, from) => {
                diagnostic.with_note("a cast would read the same memory as another type, and convert nothing")
            }
            (_, Int, Char) | (_, Char, Int) | (_, Pointer(_), Pointer(_)) => cast(diagnostic),
            _ => diagnostic,
        }
    }
}
