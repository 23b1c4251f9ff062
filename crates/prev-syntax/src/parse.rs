//! Parses the files of a program, one outermost declaration at a time.

use std::cell::LazyCell;
use std::ops::Deref;

use prev_source::internal::looks_binary;
use prev_source::{Diagnostic, SourceFile, Sources};

use crate::ahead::Ahead;
use crate::build::Builder;
use crate::mistakes::Wording;
use crate::outline::{Fault, Outline};
use crate::pairs::Item;
use crate::reparse::{Memory, Reparser};
use crate::respelling::respelt;
use crate::{Ast, MAX_ERRORS};

/// How deep brackets, statements, prefix and postfix operators, types and declarations may be nested.
pub const MAX_NESTING: usize = 5000;

/// Parses all files as one program. The tree is that of a valid text only if there are no diagnostics.
pub fn parse(sources: &Sources) -> (Ast, Vec<Diagnostic>) {
    parse_program(sources, None)
}

pub(crate) fn parse_program(sources: &Sources, reparser: Option<&mut Reparser>) -> (Ast, Vec<Diagnostic>) {
    let (mut ast, mut diagnostics) = parse_files(sources.files(), reparser);
    if ast.outermost.is_empty() && diagnostics.is_empty() {
        diagnostics.extend(sources.files().first().map(|file| Wording::new(file).empty_program()));
        ast.has_mistakes = !diagnostics.is_empty();
    }
    (ast, diagnostics)
}

/// Parses one file of a program, which unlike a whole program may be empty.
pub fn parse_file(file: &SourceFile) -> (Ast, Vec<Diagnostic>) {
    parse_files(std::slice::from_ref(file), None)
}

fn parse_files(files: &[SourceFile], mut reparser: Option<&mut Reparser>) -> (Ast, Vec<Diagnostic>) {
    let mut ast = Ast::new();
    let mut diagnostics = Vec::new();
    for file in files {
        let mut found = build_file(file, &mut ast, reparser.as_mut().map(|reparser| reparser.memory(file.name())));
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

fn build_file(file: &SourceFile, ast: &mut Ast, mut memory: Option<&mut Memory>) -> Vec<Diagnostic> {
    let mut builder = Builder::new(file, ast);
    let text = &*respelt(file.text());
    let outline = LazyCell::new(|| Outline::new(text));
    let known = memory.as_mut().map(|memory| memory.revise(text)).filter(|known| !known.is_empty());
    let is_edit = known.is_some();
    std::thread::scope(|scope| {
        let mut ahead = known.map_or_else(|| Ahead::start(text, scope), Ahead::knowing);
        let mut build_next = |start: usize, builder: &mut Builder| {
            let item = match ahead.item_at(start) {
                Some(item) => item,
                None if is_edit && let Some(end) = build_unclosed(text, start, &outline, builder) => return Ok(end),
                None => Item::parse(text, start..text.len())?,
            };
            let end = build_item(text, &item, &outline, builder);
            if let Some(memory) = &mut memory {
                memory.items.push(item);
            }
            end
        };
        let mut start = 0;
        while start < text.len() && !builder.has_given_up() {
            match build_next(start, &mut builder) {
                Ok(end) => start = end,
                Err(reached) => builder.give_up_nested(reached),
            }
        }
    });
    let mut diagnostics = builder.finish();
    diagnostics.truncate(MAX_ERRORS);
    diagnostics
}

/// Builds the item at `start` if it lacks a `}`, and gives its end. The grammar would read on to the end of the file.
fn build_unclosed(text: &str, start: usize, outline: &Outline, builder: &mut Builder) -> Option<usize> {
    let code =
        text[start..].split_inclusive('\n').take_while(|line| matches!(line.trim().chars().next(), None | Some('#')));
    let first = text.len() - text[start + code.map(str::len).sum::<usize>()..].trim_start().len();
    let section = outline.section(first);
    let fault = section.fault.filter(|fault| matches!(fault, Fault::Unclosed { .. }))?;
    let item = Item::parse(text, start..section.end).ok()?;
    let is_unclosed = item.is_ragged() && item.end == section.end && item.root().children().next()?.start() == first;
    is_unclosed.then(|| builder.item_with_wrong_brace(&item, fault, section.end))?;
    Some(section.end)
}

/// Builds an item. Gives where the next one starts, or else the position at which it is nested too deeply.
fn build_item<'a>(
    text: &str,
    whole: &Item,
    outline: &impl Deref<Target = Outline<'a>>,
    builder: &mut Builder,
) -> Result<usize, usize> {
    let shortened;
    let mut item = whole;
    if let Some(first) = item.root().children().next().filter(|_| item.is_ragged()) {
        let section = outline.section(first.start());
        if section.end < item.end {
            shortened = Item::parse(text, item.root().start()..section.end)?;
            item = &shortened;
        }
        if let Some(fault) = section.fault {
            builder.item_with_wrong_brace(item, fault, section.end);
            return Ok(section.end);
        }
    }
    builder.item(item);
    Ok(item.end)
}
