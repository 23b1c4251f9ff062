//! Mistakes in the use of names and components.

use prev_source::internal::most_similar;
use prev_source::{Diagnostic, Span};
use prev_syntax::{DeclId, DeclKind, ExprId, Ident, Name};

use super::Wording;
use crate::{Access, Builtin, CELL_BYTES, Type, TypeKind};

/// The most components that a note lists.
const LISTED_COMPONENTS: usize = 12;

const SIZES: &str = "count 8 bytes for each `int`, `char`, `bool` and pointer";

/// Whether this is another language's word for `nil`.
pub(crate) fn is_null(name: &str) -> bool {
    matches!(name, "null" | "NULL" | "Null" | "nullptr" | "None" | "Nil" | "NIL")
}

impl Wording<'_> {
    /// `visible` holds the declarations that could be used in this way here, in the body of `function`.
    pub(crate) fn undeclared(
        &self,
        ident: Ident,
        access: Access,
        visible: &[DeclId],
        function: Option<DeclId>,
    ) -> Diagnostic {
        let name = &self.ast[ident.name];
        if let Some(help) = foreign_statement(name).filter(|_| access != Access::Type) {
            return Diagnostic::error("E0118", ident.span, format!("PREV'22 has no `{name}`")).with_help(help);
        }
        let diagnostic = Diagnostic::error("E0201", ident.span, format!("`{name}` is not declared"))
            .with_primary_label("not found in this scope");
        if let Some(builtin) = Builtin::named(name).filter(|_| access == Access::Call) {
            let declaration = format!("fun {name}{}", builtin.signature());
            let first = self.ast[self.ast.declarations()[0]].span.start();
            return diagnostic
                .with_note("the runtime has this function, but a program must declare it, without a body")
                .with_fix(format!("add `{declaration}`"), [(Span::new(first, first), declaration + "\n")]);
        }
        if let Some(elsewhere) = function.and_then(|function| self.declared_within(function, ident)) {
            return diagnostic
                .with_label(self.ast[elsewhere].name.span, "declared here, for another part of the function")
                .with_help("a `where` covers only the expression before it; move the declaration further out");
        }
        let own = visible.iter().map(|&decl| (self.name(decl), Some(decl)));
        // `done` and `hint` are names in their own right, not slips for `none` and `int`.
        let words = reserved_words(access).iter().filter(|word| name.to_lowercase().starts_with(&word[..1]));
        let words = words.map(|&word| (word, None));
        match (counterpart(name, access), most_similar(name, own.chain(words), |entry| entry.0)) {
            (Some("nil"), _) => diagnostic
                .with_note("`nil` needs a cast to the pointer's type, as in `(nil : ^int)`")
                .with_fix("did you mean `nil`?", [(ident.span, "nil")]),
            (Some(word), _) | (_, Some((word, None))) => {
                diagnostic.with_fix(format!("did you mean `{word}`?"), [(ident.span, word)])
            }
            (_, Some((similar, Some(decl)))) => diagnostic
                .with_label(self.ast[decl].name.span, format!("`{similar}` is declared here"))
                .with_fix(format!("did you mean `{similar}`?"), [(ident.span, similar)]),
            (None, None) => diagnostic.with_help(advice(name, access)),
        }
    }

    /// `name` stands for the pointer to nothing, of the type `expected`.
    pub(crate) fn null(&self, expr: ExprId, name: Name, expected: Type) -> Diagnostic {
        let nil = format!("(nil : {})", self.show(expected));
        Diagnostic::error("E0201", self.span(expr), format!("`{}` is not declared", &self.ast[name]))
            .with_primary_label("not found in this scope")
            .with_fix(format!("the pointer to nothing is `{nil}`"), [(self.span(expr), nil)])
    }

    /// `sizeof` of something that has the type `ty`.
    pub(crate) fn size_of(&self, call: ExprId, name: Ident, ty: Type) -> Diagnostic {
        let diagnostic = Diagnostic::error("E0201", name.span, format!("there is no `{}`", &self.ast[name.name]));
        match (self.analysis.kind(ty), self.analysis.cells(ty).checked_mul(CELL_BYTES)) {
            (TypeKind::Error, _) | (_, None) => diagnostic.with_help(SIZES),
            (_, Some(bytes)) => diagnostic
                .with_fix(format!("`{}` takes {bytes} bytes", self.show(ty)), [(self.span(call), bytes.to_string())]),
        }
    }

    /// A declaration of this name somewhere inside `function`.
    fn declared_within(&self, function: DeclId, ident: Ident) -> Option<DeclId> {
        let outer = self.ast[function].span;
        let is_inside = |decl: DeclId| outer.to(self.ast[decl].span) == outer;
        self.ast.all_declarations().find(|&decl| self.ast[decl].name.name == ident.name && is_inside(decl))
    }

    pub(crate) fn declared_twice(&self, second: DeclId, first: DeclId) -> Diagnostic {
        let message = format!("`{}` is declared twice in one scope", self.name(second));
        let diagnostic = Diagnostic::error("E0202", self.ast[second].name.span, message)
            .with_primary_label("declared again here")
            .with_label(self.ast[first].name.span, "first declared here");
        match (&self.ast[first].kind, &self.ast[second].kind) {
            (DeclKind::Function { body: None, .. }, DeclKind::Function { .. })
            | (DeclKind::Function { .. }, DeclKind::Function { body: None, .. }) => diagnostic
                .with_note("a name is visible in its whole scope, and all files share the outermost one")
                .with_help("remove a declaration that has no body"),
            (a, b) if std::mem::discriminant(a) != std::mem::discriminant(b) => diagnostic
                .with_note("types, variables and functions share one namespace")
                .with_help("rename one of the two"),
            _ => diagnostic.with_help("rename or remove one of the two"),
        }
    }

    pub(crate) fn wrong_kind_of_name(&self, ident: Ident, decl: DeclId, access: Access) -> Diagnostic {
        let (name, kind) = (self.name(decl), &self.ast[decl].kind);
        let is = match kind {
            DeclKind::Type(_) => "a type",
            DeclKind::Function { .. } => "a function",
            DeclKind::Parameter(_) => "a parameter",
            DeclKind::Variable(_) | DeclKind::Error => "a variable",
        };
        let needed = match access {
            Access::Type => "a type",
            Access::Call => "a function",
            _ => "a value",
        };
        let diagnostic = Diagnostic::error("E0203", ident.span, format!("`{name}` is {is}, not {needed}"))
            .with_primary_label(format!("{needed} is needed here"))
            .with_label(self.ast[decl].name.span, format!("declared as {is} here"));
        match (kind, access) {
            (DeclKind::Function { parameters, .. }, Access::Use) if parameters.is_empty() => {
                self.surround(diagnostic, format!("to call it, write `{name}()`"), ident.span, ["", "()"])
            }
            (DeclKind::Function { .. }, Access::Use) => {
                diagnostic.with_help(format!("a function can only be called: `{name}(…)`"))
            }
            (DeclKind::Type(_), Access::Call) => diagnostic.with_help(format!("a cast is written `(value : {name})`")),
            (DeclKind::Type(_), _) => match self.allocation_of(decl) {
                Some(allocation) => diagnostic.with_note(format!("to allocate one, write `{allocation}`")),
                None => diagnostic,
            },
            (DeclKind::Function { .. }, _) => diagnostic,
            (_, Access::Call)
                if matches!(self.analysis.kind(self.analysis.declared_type(decl)), TypeKind::Array(..)) =>
            {
                diagnostic.with_help(format!("an index stands in square brackets: `{name}[…]`"))
            }
            _ => diagnostic.with_note("a variable hides any type or function of the same name in the scopes around it"),
        }
    }

    /// `new node`, where `node` is the type that `decl` declares.
    pub(crate) fn new_of_type(&self, new: ExprId, operand: ExprId, decl: DeclId) -> Diagnostic {
        let name = self.name(decl);
        let diagnostic = Diagnostic::error("E0203", self.span(operand), format!("`{name}` is a type, not a value"))
            .with_primary_label("`new` takes a number of bytes");
        match self.allocation_of(decl) {
            Some(allocation) => {
                diagnostic.with_fix("ask for its size, and cast the result", [(self.span(new), allocation)])
            }
            None => diagnostic,
        }
    }

    /// The expression that allocates one of the type that `decl` declares, unless its size overflows.
    fn allocation_of(&self, decl: DeclId) -> Option<String> {
        let bytes = self.analysis.cells(self.analysis.declared_type(decl)).checked_mul(CELL_BYTES)?;
        Some(format!("(new {bytes} : ^{})", self.name(decl)))
    }

    pub(crate) fn function_assigned(&self, target: ExprId, function: DeclId) -> Diagnostic {
        Diagnostic::error(
            "E0203",
            self.span(target),
            format!("`{}` is a function, not a variable", self.name(function)),
        )
        .with_primary_label("only a variable can be assigned to")
        .with_help("a function gives the value of its body, and a block that of its last statement")
    }

    pub(crate) fn component_twice(&self, second: Ident, first: Span) -> Diagnostic {
        Diagnostic::error("E0204", second.span, format!("this record has two components `{}`", &self.ast[second.name]))
            .with_primary_label("declared again here")
            .with_label(first, "first declared here")
            .with_help("rename one of the two")
    }

    pub(crate) fn no_component(&self, record: Type, ident: Ident) -> Diagnostic {
        let name = &self.ast[ident.name];
        let diagnostic =
            Diagnostic::error("E0205", ident.span, format!("`{}` has no component `{name}`", self.show(record)))
                .with_primary_label("unknown component");
        let TypeKind::Record(fields) = self.analysis.kind(record) else { return diagnostic };
        let names = fields.iter().map(|field| (&self.ast[field.name.name], field.name.span));
        if let Some((similar, declared)) = most_similar(name, names.clone(), |entry| entry.0) {
            return diagnostic
                .with_label(declared, format!("`{similar}` is declared here"))
                .with_fix(format!("did you mean `{similar}`?"), [(ident.span, similar)]);
        }
        let listed: Vec<String> = names.take(LISTED_COMPONENTS).map(|(name, _)| format!("`{name}`")).collect();
        let more = if fields.len() > listed.len() { ", …" } else { "" };
        diagnostic.with_note(format!("its components are {}{more}", listed.join(", ")))
    }
}

/// The help for a statement of another language, which reads as a name here.
fn foreign_statement(name: &str) -> Option<&'static str> {
    match name {
        "return" => Some("a function gives the value of its body, and a block that of its last statement"),
        "break" => Some("to leave a loop early, keep a `bool` that its condition tests"),
        "endif" | "endwhile" | "fi" | "od" | "wend" => {
            Some("an `if` or a `while` ends with its one statement; put several between `{` and `}`")
        }
        "continue" => Some("put the rest of the loop's body in a branch of an `if`"),
        _ => None,
    }
}

fn reserved_words(access: Access) -> &'static [&'static str] {
    match access {
        Access::Type => &["int", "char", "bool", "void"],
        Access::Call => &[],
        _ => &["true", "false", "none", "nil"],
    }
}

/// PREV'22's word for that of another language.
fn counterpart(name: &str, access: Access) -> Option<&'static str> {
    match (name.to_lowercase().as_str(), access) {
        ("integer" | "long" | "short" | "i64" | "i32", Access::Type) => Some("int"),
        ("boolean", Access::Type) => Some("bool"),
        ("string" | "str", Access::Type) => Some("^char"),
        ("null" | "nullptr", Access::Use) => Some("nil"),
        ("pass" | "skip", Access::Use) => Some("none"),
        _ => None,
    }
}

fn advice(name: &str, access: Access) -> String {
    let builtin = most_similar(name, Builtin::NAMES, |entry| entry.0);
    match (name, access, builtin) {
        ("float" | "double" | "real", Access::Type, _) => {
            "there are no fractions; the only numbers are `int`".to_owned()
        }
        (_, Access::Type, _) => format!("declare it as `typ {name} = …`"),
        (_, Access::Call, Some((similar, builtin))) => {
            format!("the runtime has `{similar}`; declare it as `fun {similar}{}`", builtin.signature())
        }
        ("print" | "println" | "printf" | "puts" | "write" | "writeln", Access::Call, _) => {
            "declare and call `putInt`, `putChar` or `putString`, as in `fun putInt(n : int) : void`".to_owned()
        }
        ("scanf" | "input" | "read" | "readln", Access::Call, _) => {
            "declare and call `getInt` or `getChar`, as in `fun getInt() : int`".to_owned()
        }
        ("malloc" | "calloc" | "free" | "dispose" | "delete", Access::Call, _) => {
            "use `new` and `del`: `p = (new 8 : ^int); del p;`".to_owned()
        }
        ("sizeof", Access::Call, _) => SIZES.to_owned(),
        ("len" | "length" | "strlen", Access::Call, _) => {
            "an array has the length of its type, and a string ends at `(0 : char)`; count its chars in a loop"
                .to_owned()
        }
        ("ord", Access::Call, _) => "a cast gives the code of a char: `(c : int)`".to_owned(),
        ("chr", Access::Call, _) => "a cast gives the char with a code: `(n : char)`".to_owned(),
        ("inc" | "dec", Access::Call, _) => "write the assignment in full: `n = n + 1`".to_owned(),
        ("not", Access::Call, _) => "negation is written `!`".to_owned(),
        ("this" | "self", Access::Use, _) => {
            "there are no methods; pass a pointer to the record as a parameter".to_owned()
        }
        (_, Access::Call, _) => format!("declare it as `fun {name}(…) : … = …`"),
        _ => format!("declare it after the block: `{{ … }} where {{ var {name} : … }}`"),
    }
}
