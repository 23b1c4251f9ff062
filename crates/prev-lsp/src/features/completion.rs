//! Completion of names, components, keywords and the runtime's functions.

use lsp_types::{CompletionItem, CompletionItemKind as Kind, TextEdit};
use prev_sema::TypeKind;
use prev_source::{Edit, Span};
use prev_syntax::{DeclId, DeclKind, ExprKind, KEYWORDS, Token, TokenKind};

use super::Cursor;
use super::symbol::{Symbol, comment_above};
use crate::program::{Program, text_edit};

const TYPE_WORDS: [&str; 4] = ["bool", "char", "int", "void"];

/// All that could stand at the cursor. The editor picks what fits the letters typed so far.
pub(crate) fn complete(cursor: Cursor) -> Vec<CompletionItem> {
    let touched = cursor.tokens_before(cursor.offset).next();
    let start = match touched.map(|token| (token.kind, token.span)) {
        Some((TokenKind::Comment, span))
            if !cursor.file.slice(Span::new(span.start(), cursor.offset)).contains('\n') =>
        {
            return Vec::new();
        }
        Some((TokenKind::String | TokenKind::Char | TokenKind::Int, span)) if cursor.offset <= span.end() => {
            return Vec::new();
        }
        Some((TokenKind::Name | TokenKind::Keyword, span)) if cursor.offset <= span.end() => span.start(),
        _ => cursor.offset,
    };
    let mut before = cursor.code_before(start);
    let previous = before.clone().next();
    // Half-typed code ends with its last token, so the scope is asked for there.
    let place = previous.filter(|_| start == cursor.offset).map_or(start, |token| token.span.end());
    let visible = cursor.program.analysis.names_in_scope(&cursor.program.ast, place);
    let mut items = match previous.map_or("", |token| cursor.text(token)) {
        "." => previous.zip(before.nth(1)).and_then(|(dot, last)| components(cursor, dot, last)).unwrap_or_default(),
        "var" | "typ" => Vec::new(),
        "fun" => missing_runtime(cursor.program, &visible)
            .map(|(name, declaration)| runtime_heading(name, declaration, "fun "))
            .collect(),
        _ if expects_type(cursor, before) => {
            let types = visible.into_iter().filter(|&decl| matches!(cursor.program.ast[decl].kind, DeclKind::Type(_)));
            types.map(|decl| declared(cursor.program, decl)).chain(TYPE_WORDS.map(keyword)).collect()
        }
        _ => anything(cursor, start, &visible),
    };
    // Nearer names come first.
    items.iter_mut().enumerate().for_each(|(index, item)| item.sort_text = Some(format!("{index:06}")));
    items
}

/// Whether the tokens, read backwards, are the beginning of a type.
fn expects_type(cursor: Cursor, before: impl Iterator<Item = Token>) -> bool {
    let is_prefix = |token: &Token| token.kind == TokenKind::Int || matches!(cursor.text(*token), "^" | "[" | "]");
    let introduction: Vec<&str> = before.skip_while(is_prefix).take(3).map(|token| cursor.text(token)).collect();
    matches!(introduction[..], [":", ..] | ["=", _, "typ"])
}

/// The components of the operand that ends with `last`. For a pointer, choosing one adds the `^`.
fn components(cursor: Cursor, dot: Token, last: Token) -> Option<Vec<CompletionItem>> {
    let Program { ast, analysis, .. } = cursor.program;
    let operand = ast
        .expressions()
        .find(|&expr| ast[expr].span.end() == last.span.end() && !matches!(ast[expr].kind, ExprKind::Error))?;
    let (record, caret) = match *analysis.kind(analysis.type_of(operand)) {
        TypeKind::Pointer(target) => (target, Some(vec![insertion(cursor, dot.span.start(), "^")])),
        _ => (analysis.type_of(operand), None),
    };
    let TypeKind::Record(fields) = analysis.kind(record) else { return None };
    let items = fields.iter().map(|&field| CompletionItem {
        additional_text_edits: caret.clone(),
        ..item(&ast[field.name().name], Kind::FIELD, Some(Symbol::Component(record, field).heading(cursor.program)))
    });
    Some(items.collect())
}

/// What may stand outside a type. Choosing a function of the runtime declares it.
fn anything(cursor: Cursor, start: u32, visible: &[DeclId]) -> Vec<CompletionItem> {
    let Cursor { program, file, .. } = cursor;
    let spans = program.ast.declarations().iter().map(|&decl| program.ast[decl].span);
    let first = spans.into_iter().find(|span| file.contains(span.start()) && span.start() < start);
    let place = first.map(|first| file.span(comment_above(file, first).1, usize::MAX).start());
    let runtime = missing_runtime(program, visible).map(|(name, declaration)| match place {
        Some(place) => CompletionItem {
            additional_text_edits: Some(vec![insertion(cursor, place, &format!("{declaration}\n"))]),
            ..item(name, Kind::FUNCTION, Some(declaration))
        },
        None => runtime_heading(name, declaration, ""),
    });
    let names = visible.iter().map(|&decl| declared(program, decl));
    names.chain(runtime).chain(KEYWORDS.iter().copied().map(keyword)).collect()
}

fn missing_runtime(program: &Program, visible: &[DeclId]) -> impl Iterator<Item = (&'static str, String)> {
    prev_sema::runtime_functions().filter(|&(name, _)| visible.iter().all(|&decl| program.name(decl) != name))
}

/// An item that writes a declaration, of which `typed` is there already.
fn runtime_heading(name: &str, declaration: String, typed: &str) -> CompletionItem {
    let insert_text = declaration.strip_prefix(typed).map(str::to_owned);
    CompletionItem { insert_text, ..item(name, Kind::FUNCTION, Some(declaration)) }
}

fn declared(program: &Program, decl: DeclId) -> CompletionItem {
    let kind = match program.ast[decl].kind {
        DeclKind::Type(_) => Kind::STRUCT,
        DeclKind::Function { .. } => Kind::FUNCTION,
        _ => Kind::VARIABLE,
    };
    item(program.name(decl), kind, Some(Symbol::Declared(decl).heading(program)))
}

fn keyword(word: &str) -> CompletionItem {
    item(word, Kind::KEYWORD, None)
}

fn item(label: &str, kind: Kind, detail: Option<String>) -> CompletionItem {
    CompletionItem { label: label.to_owned(), kind: Some(kind), detail, ..Default::default() }
}

fn insertion(cursor: Cursor, offset: u32, text: &str) -> TextEdit {
    text_edit(cursor.file, &Edit::new(Span::new(offset, offset), text))
}
