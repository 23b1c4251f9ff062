//! The forms of a program that are only for people to read.

mod frames;
mod page;

use std::collections::{HashMap, HashSet};

use prev_asm::Trace;
use prev_ir::Dataflow;
use prev_sema::Checked;
use prev_source::{Diagnostic, Sources, Span};
use prev_syntax::{DeclKind, TokenKind};
use prevc::Language;

use crate::session::{Failure, Session, harmless, wrong_call};
pub(crate) use frames::frames;
pub(crate) use page::page;

/// The codes of the mistakes that a lexer finds.
const LEXICAL: std::ops::RangeInclusive<&str> = "E0101"..="E0105";
/// The most characters of a source line that a listing quotes.
const LONGEST_QUOTE: usize = 100;

/// Lines of text, each with the place in the source that it comes from.
type Rows = Vec<(Span, String)>;

/// Mistakes of syntax do not matter here.
pub(crate) fn tokens(session: &Session) -> Result<String, Failure> {
    let sources = prev_sources(session, "tokens")?;
    let (mut listing, mut checked) = (String::new(), HashSet::new());
    for token in sources.files().iter().flat_map(prev_syntax::tokens) {
        let text = sources.text(token.span);
        if checked.insert(text) {
            check_token(text, token.span)?;
        }
        let kind = match token.kind {
            TokenKind::Comment => continue,
            TokenKind::Keyword if matches!(text, "true" | "false" | "nil" | "none") => "constant".to_owned(),
            kind => format!("{kind:?}").to_lowercase(),
        };
        listing += &format!("{} {kind} {}\n", position(sources, token.span), harmless(text));
    }
    Ok(listing)
}

/// The parser words the mistakes in tokens, but passes over the text after a mistake of syntax. So it gets each alone.
fn check_token(text: &str, span: Span) -> Result<(), Diagnostic> {
    let mut alone = Sources::new();
    alone.add("", format!("fun f() : int = {text}"))?;
    let mistake = prev_syntax::parse(&alone).1.into_iter().find(|mistake| LEXICAL.contains(&mistake.code()));
    mistake.map_or(Ok(()), |mistake| Err(Diagnostic::error(mistake.code(), span, mistake.message())))
}

pub(crate) fn tree(session: &Session) -> Result<String, Failure> {
    let sources = prev_sources(session, "a syntax tree")?;
    let (ast, diagnostics) = prev_syntax::parse(sources);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics.into());
    }
    Ok(ast.rows(&|_| None).into_iter().map(|(span, row)| format!("{row} @{}\n", position(sources, span))).collect())
}

pub(crate) fn typed_tree(session: &Session) -> Result<String, Failure> {
    let checked = prev_sema::analyse(prev_sources(session, "a syntax tree")?)?;
    session.show(checked.warnings());
    let rows = typed_rows(&session.sources, &checked, |span| format!(" @{}", position(&session.sources, span)));
    Ok(rows.into_iter().map(|(_, row)| row + "\n").collect())
}

/// The tree with the type of each expression, what `place` says of each node, and the declaration of each name.
fn typed_rows(sources: &Sources, checked: &Checked, place: impl Fn(Span) -> String) -> Rows {
    let (ast, analysis) = (checked.ast(), checked.analysis());
    let bound: HashMap<u32, _> = analysis.references().iter().map(|it| (it.span().start(), it.declaration())).collect();
    let mut rows = ast.rows(&|expr| Some(format!(" : {}", analysis.display(ast, analysis.type_of(expr)))));
    for (span, row) in &mut rows {
        *row += &place(*span);
        // The nodes around a name may start where it does.
        let is_use = matches!(row.trim_start().split(' ').next(), Some("name" | "call"));
        if let Some(&decl) = bound.get(&span.start()).filter(|_| is_use) {
            let kind = match ast[decl].kind {
                DeclKind::Type(_) => "typ",
                DeclKind::Parameter(_) => "parameter",
                DeclKind::Function { .. } => "fun",
                DeclKind::Variable(_) | DeclKind::Error => "var",
            };
            *row += &format!(" -> {kind} @{}", position(sources, ast[decl].span));
        }
    }
    rows
}

pub(crate) fn flow(sources: &Sources, flow: &Dataflow) -> String {
    flow.rows(true).iter().map(|(_, rows)| with_source_lines(sources, rows)).collect()
}

/// The code of all functions after a stage of the back end. Empty if it ran for none.
pub(crate) fn stage(sources: &Sources, traces: &[Trace], stage: &str) -> String {
    let listing = |trace: &Trace| {
        let (_, rows) = trace.stages.iter().find(|(name, _)| *name == stage)?;
        Some(format!("fn {}:\n{}", harmless(&trace.name), with_source_lines(sources, rows)))
    };
    traces.iter().filter_map(listing).collect()
}

/// Quotes a source line in a comment wherever the rows move on to another.
fn with_source_lines(sources: &Sources, rows: &[(Span, String)]) -> String {
    let (mut text, mut last) = (String::new(), None);
    for (span, row) in rows {
        if let (Some(file), Some(place)) = (sources.file(*span), sources.locate(*span))
            && last.replace((place.file(), place.line())) != Some((place.file(), place.line()))
        {
            let indent = &row[..row.len() - row.trim_start().len()];
            let quote: String = file.line(place.line()).trim().chars().take(LONGEST_QUOTE).collect();
            text += &(harmless(&format!("{indent}; {}:{}: {quote}", place.file(), place.line())) + "\n");
        }
        text += &(harmless(row) + "\n");
    }
    text
}

/// `LINE:COLUMN`, after the file's name if there are several.
fn position(sources: &Sources, span: Span) -> String {
    match sources.locate(span) {
        Some(place) if sources.files().len() > 1 => harmless(&place.to_string()),
        Some(place) => format!("{}:{}", place.line(), place.column()),
        None => String::new(),
    }
}

fn prev_sources<'a>(session: &'a Session, what: &str) -> Result<&'a Sources, Failure> {
    match Language::of(&session.sources)? {
        Language::Prev => Ok(&session.sources),
        _ => wrong_call(format!("only PREV'22 has {what} to show")),
    }
}
