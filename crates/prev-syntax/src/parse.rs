//! Parses the files of a program, one outermost declaration at a time.

use std::cell::LazyCell;
use std::ops::Deref;

use prev_source::internal::looks_binary;
use prev_source::{Diagnostic, SourceFile, Sources};

use crate::ahead::Ahead;
use crate::build::Builder;
use crate::mistakes::Wording;
use crate::outline::Outline;
use crate::pairs::Item;
use crate::respelling::respelt;
use crate::{Ast, MAX_ERRORS};

/// How deep brackets, statements, prefix and postfix operators, types and declarations may be nested.
pub const MAX_NESTING: usize = 5000;

/// Parses all files as one program. The tree is that of a valid text only if there are no diagnostics.
pub fn parse(sources: &Sources) -> (Ast, Vec<Diagnostic>) {
    let (mut ast, mut diagnostics) = parse_files(sources.files());
    if ast.outermost.is_empty() && diagnostics.is_empty() {
        diagnostics.extend(sources.files().first().map(|file| Wording::new(file).empty_program()));
        ast.has_mistakes = !diagnostics.is_empty();
    }
    (ast, diagnostics)
}

/// Parses one file of a program, which unlike a whole program may be empty.
pub fn parse_file(file: &SourceFile) -> (Ast, Vec<Diagnostic>) {
    parse_files(std::slice::from_ref(file))
}

fn parse_files(files: &[SourceFile]) -> (Ast, Vec<Diagnostic>) {
    let mut ast = Ast::new();
    let mut diagnostics = Vec::new();
    for file in files {
        let mut found = build_file(file, &mut ast);
        if !found.is_empty() && looks_binary(file.text()) {
            found = vec![Wording::new(file).not_text()];
            ast.abandoned = true;
        }
        found.sort_by_key(Diagnostic::span);
        diagnostics.append(&mut found);
    }
    ast.has_mistakes = !diagnostics.is_empty();
    (ast, diagnostics)
}

fn build_file(file: &SourceFile, ast: &mut Ast) -> Vec<Diagnostic> {
    let mut builder = Builder::new(file, ast);
    let text = &*respelt(file.text());
    let outline = LazyCell::new(|| Outline::new(text));
    std::thread::scope(|scope| {
        let mut ahead = Ahead::start(text, scope);
        let mut start = 0;
        while start < text.len() && !builder.has_given_up() {
            match ahead.item_at(start).and_then(|item| build_item(text, item, &outline, &mut builder)) {
                Ok(end) => start = end,
                Err(reached) => builder.give_up_nested(reached),
            }
        }
    });
    let mut diagnostics = builder.finish();
    diagnostics.truncate(MAX_ERRORS);
    diagnostics
}

/// Builds an item. Gives where the next one starts, or else the position at which it is nested too deeply.
fn build_item<'a>(
    text: &str,
    mut item: Item,
    outline: &impl Deref<Target = Outline<'a>>,
    builder: &mut Builder,
) -> Result<usize, usize> {
    if let Some(first) = item.root().children().next().filter(|_| item.is_ragged()) {
        let section = outline.section(first.start());
        if section.end < item.end {
            item = Item::parse(text, item.root().start()..section.end)?;
        }
        if let Some(fault) = section.fault {
            builder.item_with_wrong_brace(&item, fault, section.end);
            return Ok(section.end);
        }
    }
    builder.item(&item);
    Ok(item.end)
}
