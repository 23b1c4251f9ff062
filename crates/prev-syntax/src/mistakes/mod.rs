//! The words for each syntax mistake, and its fix.

mod brackets;
mod expected;
mod foreign;
mod habits;
mod lexical;

use std::ops::Range;

use prev_source::{Diagnostic, SourceFile, Span};

pub(crate) use foreign::companions;
pub(crate) use habits::meant_infix;
pub(crate) use lexical::comment_closer;

use crate::MAX_NESTING;
use crate::pairs::Node;

/// Turns the mistakes of one file into diagnostics.
pub(crate) struct Wording<'a> {
    file: &'a SourceFile,
    text: &'a str,
}

impl<'a> Wording<'a> {
    pub(crate) fn new(file: &'a SourceFile) -> Wording<'a> {
        Wording { file, text: file.text() }
    }

    pub(crate) fn not_text(&self) -> Diagnostic {
        Diagnostic::error("E0002", self.span(0..0), "this is a binary file, not the text of a program")
            .with_help("check the file's name, or save the program as plain text")
    }

    pub(crate) fn empty_program(&self) -> Diagnostic {
        Diagnostic::error("E0004", self.span(0..0), "the program is empty")
            .with_primary_label("expected a declaration")
            .with_help("start with `fun main() : int = 0`")
    }

    pub(crate) fn nested_too_deeply(&self, at: usize) -> Diagnostic {
        let start = self.text.len() - self.text[at..].trim_start().len();
        let message = format!("this is nested too deeply: the limit is {MAX_NESTING} levels");
        Diagnostic::error("E0003", self.span(self.token_at(start)), message)
            .with_help("move the inner part into a function or a named type")
    }

    /// Whether one of these words is the token at `at`, or the one before it.
    pub(crate) fn is_next_to_any(&self, at: usize, words: &[&str]) -> bool {
        [self.token_at(at), self.token_before(at)].into_iter().any(|token| words.contains(&&self.text[token]))
    }

    /// The word, the operator or the single character that starts at `start`; empty at the end of the file.
    fn token_at(&self, start: usize) -> Range<usize> {
        let rest = &self.text[start..];
        let length = match rest.chars().next() {
            Some(c) if is_word_char(c) => rest.find(|c| !is_word_char(c)).unwrap_or(rest.len()),
            Some(quote @ ('"' | '\'')) => {
                rest[1..].find([quote, '\n']).filter(|&end| rest[1 + end..].starts_with(quote)).map_or(1, |end| end + 2)
            }
            Some('=' | '!' | '<' | '>') if rest[1..].starts_with('=') => 2,
            Some('-') if rest.starts_with("->") => 2,
            other => other.map_or(0, char::len_utf8),
        };
        start..start + length
    }

    /// The word or the single character that ends at `end`, or before the white space there.
    fn token_before(&self, end: usize) -> Range<usize> {
        let before = self.text[..end].trim_end();
        let start = before.trim_end_matches(is_word_char).len();
        start.min(before.floor_char_boundary(before.len().saturating_sub(1)))..before.len()
    }

    pub(crate) fn word_before(&self, end: usize) -> &'a str {
        &self.text[self.token_before(end)]
    }

    /// The first token from `start` on.
    pub(crate) fn word_after(&self, start: usize) -> &'a str {
        self.word_at(self.text.len() - self.text[start..].trim_start().len())
    }

    pub(crate) fn word_at(&self, start: usize) -> &'a str {
        &self.text[self.token_at(start)]
    }

    fn text_of(&self, node: Node) -> &'a str {
        &self.text[node.range()]
    }

    fn span_of(&self, node: Node) -> Span {
        self.span(node.range())
    }

    /// The first token of a node.
    fn head(&self, node: Node) -> Span {
        self.span(self.token_at(node.start()))
    }

    /// The empty span at which to insert something.
    fn point(&self, at: usize) -> Span {
        self.span(at..at)
    }

    fn span(&self, range: Range<usize>) -> Span {
        self.file.span(range.start, range.end)
    }
}

/// Whether writing an expression twice might change what it does.
fn may_have_effects(expression: &str) -> bool {
    expression.contains('{')
        || expression.match_indices('(').any(|(at, _)| expression[..at].trim_end().ends_with(is_word_char))
}

pub(crate) fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Whether only white space stands before `at` on its line.
pub(crate) fn starts_line(text: &str, at: usize) -> bool {
    let before = text[..at].trim_end_matches([' ', '\t', '\r']);
    before.is_empty() || before.ends_with('\n')
}
