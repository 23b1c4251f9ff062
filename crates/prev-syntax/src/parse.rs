//! Parses the files of a program, one outermost declaration at a time.

use prev_source::{Diagnostic, SourceFile, Sources};

use crate::build::Builder;
use crate::mistakes::{Wording, braces};
use crate::tree::Item;
use crate::{Ast, MAX_ERRORS};

/// How deep brackets, statements, prefix and postfix operators, types and declarations may be nested.
pub const MAX_NESTING: usize = 5000;

/// Enough for [`MAX_NESTING`] levels even without optimisation. pest stops by itself before its stack runs out.
const PARSER_STACK: usize = 192 << 20;

/// Parses all files as one program. The tree is that of a valid text only if there are no diagnostics.
pub fn parse(sources: &Sources) -> (Ast, Vec<Diagnostic>) {
    let mut ast = Ast::default();
    let mut diagnostics = Vec::new();
    stacker::maybe_grow(PARSER_STACK, PARSER_STACK, || {
        for file in sources.files() {
            let mut found = parse_file(file, &mut ast);
            if !found.is_empty() && is_binary(file.text()) {
                found = vec![Wording::new(file).not_text()];
                ast.abandoned = true;
            }
            found.sort_by_key(Diagnostic::span);
            diagnostics.append(&mut found);
        }
    });
    (ast, diagnostics)
}

fn parse_file(file: &SourceFile, ast: &mut Ast) -> Vec<Diagnostic> {
    let text = file.text();
    let mut builder = Builder::new(file, ast);
    let mut start = 0;
    while start < text.len() && !builder.has_given_up() {
        let mut item = Item::parse(text, start..text.len());
        // A `{` that is never closed takes in the rest of the file. Give back what looks like the next declaration.
        if let Some(end) = item.as_ref().and_then(|item| braces::swallowed_declaration(text, item.root())) {
            item = Item::parse(text, start..end);
        }
        match item {
            Some(item) => {
                builder.item(&item);
                start = item.end;
            }
            None => builder.give_up_nested(start),
        }
    }
    let mut diagnostics = builder.finish();
    diagnostics.truncate(MAX_ERRORS);
    diagnostics
}

/// Whether control characters are too frequent for a text. A valid program is never asked: comments hold any bytes.
fn is_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(4096)];
    let controls = sample.iter().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()).count();
    controls >= 4 && controls * 100 > sample.len()
}
