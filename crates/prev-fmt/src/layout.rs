//! A file as a row of tokens, each with the rule for the gap before it.

use std::ops::Range;

use prev_source::{SourceFile, Span};
use prev_syntax::{Token, TokenKind};

pub(crate) struct Layout<'a> {
    /// The tokens, and an empty one at the end of the file.
    pub(crate) words: Vec<Word<'a>>,
    /// Stretches of `words` whose gaps end lines all together, unless the stretch fits on its line.
    pub(crate) groups: Vec<Range<usize>>,
}

/// A token, and what stands between it and the one before.
pub(crate) struct Word<'a> {
    pub(crate) piece: Piece<'a>,
    pub(crate) comments: Vec<Piece<'a>>,
    pub(crate) gap: Gap,
}

/// A token or a comment, as it stands in the source.
pub(crate) struct Piece<'a> {
    pub(crate) text: &'a str,
    /// The white space before it.
    pub(crate) blank: Span,
    /// The number of line ends in that.
    pub(crate) line_ends: usize,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Gap {
    /// Whether it is a space, if it ends no line.
    pub(crate) is_space: bool,
    pub(crate) rule: Rule,
    /// Whether it ends a line however much room there is, and so breaks every group around it.
    pub(crate) is_forced: bool,
    pub(crate) indent: Option<Indent>,
}

/// When a gap ends a line.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Rule {
    /// Only after a comment.
    #[default]
    Never,
    /// If the words up to this one do not fit on the line.
    Fill(usize),
    /// If this group does not fit.
    With(usize),
    /// The same, between two statements or declarations.
    Between(usize),
    /// The same, unless the line holds nothing but the `}` before it.
    AfterBrace(usize),
}

/// How far a new line is indented: by `levels` more than the line on which the word `anchor` stands.
#[derive(Clone, Copy, Default)]
pub(crate) struct Indent {
    pub(crate) anchor: usize,
    pub(crate) levels: usize,
}

impl<'a> Layout<'a> {
    /// The words of a file, with no space between any two.
    pub(crate) fn new(file: &'a SourceFile, tokens: &[Token]) -> Layout<'a> {
        let end = (file.span(usize::MAX, usize::MAX), false);
        let (mut words, mut comments, mut previous) = (Vec::new(), Vec::new(), file.span(0, 0));
        for (span, is_comment) in tokens.iter().map(|token| (token.span, token.kind == TokenKind::Comment)).chain([end])
        {
            let blank = Span::new(previous.end(), span.start());
            let piece = Piece { text: file.slice(span), blank, line_ends: file.slice(blank).matches('\n').count() };
            if is_comment {
                comments.push(piece);
            } else {
                let gap = Gap { is_forced: !comments.is_empty(), ..Gap::default() };
                words.push(Word { piece, comments: std::mem::take(&mut comments), gap });
            }
            previous = span;
        }
        Layout { words, groups: Vec::new() }
    }
}

impl Piece<'_> {
    /// Whether it is a string that ends in a backslash, and so would run on to any later quote on its line.
    pub(crate) fn is_open_ended(&self) -> bool {
        self.text.ends_with("\\\"")
    }
}
