//! Mistakes in declarations and in written types.

use prev_source::internal::most_similar;
use prev_source::{Diagnostic, Span};
use prev_syntax::{Ast, DeclId, DeclKind, ExprId, Ident, TypeExprId, TypeExprKind};

use super::Wording;
use crate::constant::constant_value;
use crate::{Builtin, CELL_BYTES, MAX_VARIABLE_BYTES, Type};

pub(crate) fn no_main(ast: &Ast, start: Span) -> Diagnostic {
    let error = |span| Diagnostic::error("E0401", span, "the program has no function `main`");
    let named = ast.all_declarations().filter(|&decl| !matches!(ast[decl].kind, DeclKind::Parameter(_)));
    let is_function = |decl: DeclId| matches!(ast[decl].kind, DeclKind::Function { .. });
    let candidates = named.map(|decl| (&ast[ast[decl].name.name], decl));
    let candidates = candidates.filter(|&(name, decl)| name == "main" || is_function(decl));
    let Some((name, decl)) = most_similar("main", candidates, |entry| entry.0) else {
        return error(start)
            .with_primary_label("a program starts by calling `main`")
            .with_help("add `fun main() : int = 0`, or name the file that has it");
    };
    let span = ast[decl].name.span;
    match ast[decl].kind {
        _ if name != "main" => error(span).with_primary_label("a similar name").with_fix("rename it", [(span, "main")]),
        DeclKind::Function { body: None, .. } => error(span).with_primary_label("this one has no body"),
        DeclKind::Function { .. } => error(span).with_primary_label("this one is inside another function"),
        _ => error(span).with_primary_label("this is not a function"),
    }
}

impl Wording<'_> {
    /// `role` is what was declared `void`, such as "a variable".
    pub(crate) fn void_data(&self, role: &str, written: TypeExprId, ty: Type) -> Diagnostic {
        let diagnostic =
            Diagnostic::error("E0309", self.ast[written].span, format!("{role} cannot have the type `void`"))
                .with_primary_label("this type has no values to keep");
        self.spelling_out(ty, diagnostic)
    }

    pub(crate) fn aggregate_passed(&self, role: &str, written: TypeExprId, ty: Type) -> Diagnostic {
        let span = self.ast[written].span;
        let diagnostic = Diagnostic::error("E0308", span, format!("{role} cannot be {}", self.aggregate(ty)))
            .with_primary_label("only `int`, `char`, `bool` and pointers are passed and returned");
        self.surround(self.spelling_out(ty, diagnostic), "use a pointer to it".to_owned(), span, ["^", ""])
    }

    pub(crate) fn bad_length(&self, length: ExprId) -> Diagnostic {
        let span = self.span(length);
        let error = |message| Diagnostic::error("E0310", span, message);
        let not_constant = || error("the length of an array must be an integer constant");
        match constant_value(self.ast, length) {
            Some(..=0) => error("the length of an array must be positive"),
            Some(value) => not_constant().with_fix("write the result", [(span, value.to_string())]),
            None => not_constant()
                .with_note("there are no named constants")
                .with_help("write the number; for a length known only at run time, use `(new (8 * n) : ^[1]int)`"),
        }
    }

    pub(crate) fn infinite_type(&self, decl: DeclId) -> Diagnostic {
        let (name, span) = (self.name(decl), self.ast[decl].name.span);
        let DeclKind::Type(definition) = self.ast[decl].kind else { unreachable!("only a `typ` names a type") };
        let message = match self.ast[definition].kind {
            TypeExprKind::Named(_) => format!("the type `{name}` is defined as itself"),
            _ => format!("the type `{name}` contains itself"),
        };
        let diagnostic = Diagnostic::error("E0311", span, message).with_primary_label("its size would have no end");
        match self.direct_use(definition, decl) {
            Some(inner) if inner != self.ast[definition].span => {
                let diagnostic = diagnostic.with_label(inner, format!("another whole `{name}`"));
                self.surround(diagnostic, format!("use a pointer, `^{name}`"), inner, ["^", ""])
            }
            _ => diagnostic.with_help("a type can lead back to itself only through a pointer"),
        }
    }

    /// A place in a written type that names `decl` outside any pointer.
    fn direct_use(&self, written: TypeExprId, decl: DeclId) -> Option<Span> {
        let mut pending = vec![written];
        while let Some(next) = pending.pop() {
            match &self.ast[next].kind {
                TypeExprKind::Named(name) if *name == self.ast[decl].name.name => return Some(self.ast[next].span),
                TypeExprKind::Array(_, element) => pending.push(*element),
                TypeExprKind::Record(components) => pending.extend(components.iter().rev().map(|part| part.ty)),
                _ => {}
            }
        }
        None
    }

    pub(crate) fn misdeclared_builtin(&self, function: DeclId, builtin: Builtin, call: Ident) -> Diagnostic {
        let (name, span) = (self.name(function), self.ast[function].span);
        let right = format!("fun {name}{}", builtin.signature());
        Diagnostic::error("E0402", span, format!("this does not match the runtime's `{name}`"))
            .with_primary_label("the parameters or the result differ")
            .with_label(call.span, "called here")
            .with_fix(format!("declare it as `{right}`"), [(span, right)])
    }

    /// `variable` is the one with which the variables of its function, or the global ones, pass the limit.
    pub(crate) fn too_large(&self, variable: DeclId) -> Diagnostic {
        let bytes = self.analysis.cells(self.analysis.declared_type(variable)).saturating_mul(CELL_BYTES);
        let whose = match self.analysis.owner(variable) {
            Some(function) => format!("the variables of `{}`", self.name(function)),
            None => "the global variables".to_owned(),
        };
        let label = match bytes {
            u64::MAX => "this alone is larger than any memory".to_owned(),
            _ if bytes > MAX_VARIABLE_BYTES => format!("this alone takes {bytes} bytes"),
            _ => format!("with these {bytes} bytes they pass the limit"),
        };
        Diagnostic::error("E0403", self.ast[variable].name.span, format!("{whose} are too large: the limit is 1 GiB"))
            .with_primary_label(label)
            .with_help("get the memory from `new`, and keep a pointer to it")
    }
}
