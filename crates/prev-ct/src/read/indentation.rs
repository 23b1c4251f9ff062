//! Finds a statement that is indented as if it were in the loop before it.

use prev_source::{Diagnostic, SourceFile};

use super::build::child;
use super::{Pair, Rule};

const TAB_STOP: usize = 8;

/// The warning for the statement `next`, which follows `previous` in a sequence.
pub(super) fn outside_its_loop(file: &SourceFile, previous: &Pair, next: &Pair) -> Option<Diagnostic> {
    let (text, start) = (file.text(), |pair: &Pair| pair.as_span().start());
    let head = child(previous, Rule::loop_head)?;
    let body = previous.clone().into_inner().nth(1).filter(|body| body.as_rule() != Rule::block)?;
    let indent = indentation(text, start(next))?;
    let before_loop = &text[text[..start(&head)].rfind('\n').map_or(0, |end| end + 1)..start(&head)];
    let loop_indent = width(&before_loop[..before_loop.len() - before_loop.trim_start().len()]);
    let is_under_body = indent > loop_indent && indentation(text, start(&body)).is_some_and(|body| indent >= body);
    (indent > width(before_loop) || is_under_body).then(|| {
        let first_token = |pair: &Pair| {
            let length = pair.as_str().find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(1);
            file.span(start(pair), start(pair) + length.max(1))
        };
        Diagnostic::warning(
            "W2002",
            first_token(next),
            "this statement is indented as part of the loop, but is not in it",
        )
        .with_primary_label("this runs once, after the loop")
        .with_label(first_token(&head), "this loop repeats only one statement")
        .with_help("put the statements of the loop between `(` and `)`")
    })
}

/// The width of the white space before `at`, if nothing else stands there on its line.
fn indentation(text: &str, at: usize) -> Option<usize> {
    let before = text[..at].trim_end_matches([' ', '\t']);
    before.ends_with('\n').then(|| width(&text[before.len()..at]))
}

fn width(text: &str) -> usize {
    text.chars().fold(0, |width, c| if c == '\t' { (width + 1).next_multiple_of(TAB_STOP) } else { width + 1 })
}
