//! The tokens and comments of a file, for tools that keep or colour its text. The parser does not use them.

use std::ops::Range;

use pest::Parser;
use prev_source::{SourceFile, Span};

use crate::pairs::{Grammar, Rule};

/// The reserved words.
pub const KEYWORDS: &[&str] = &[
    "bool", "char", "del", "do", "else", "false", "fun", "if", "int", "new", "nil", "none", "then", "true", "typ",
    "var", "void", "where", "while",
];

/// A word, a constant, a symbol or a comment. None spans two lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// What it is.
    pub kind: TokenKind,
    /// Its place.
    pub span: Span,
}

/// The kinds of [`Token`]. A malformed constant has the kind that it looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenKind {
    /// One of the [`KEYWORDS`].
    Keyword,
    /// An identifier.
    Name,
    /// An integer constant, with its sign where an operand is expected.
    Int,
    /// A char constant.
    Char,
    /// A string constant.
    String,
    /// An operator, a bracket or a separator.
    Symbol,
    /// From a `#` to the last visible character of its line.
    Comment,
    /// A character that PREV'22 does not use.
    Unknown,
}

/// All tokens and comments of any text, in order. Only white space lies between them.
pub fn tokens(file: &SourceFile) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let (mut line_start, mut follows_operand, mut open_sign) = (0, false, None);
    for line in file.text().split_inclusive('\n') {
        for (kind, range) in lexemes(line) {
            let (mut start, text) = (line_start + range.start, &line[range]);
            let end = start + if kind == TokenKind::Comment { text.trim_ascii_end().len() } else { text.len() };
            if kind == TokenKind::Int && open_sign == Some(start) {
                tokens.pop();
                start -= 1;
            }
            open_sign = (matches!(text, "+" | "-") && !follows_operand).then_some(end);
            follows_operand = match kind {
                TokenKind::Comment => follows_operand,
                // A `^` follows an operand if it is postfix, and is then the end of one.
                TokenKind::Symbol => matches!(text, ")" | "]" | "}") || text == "^" && follows_operand,
                TokenKind::Keyword => matches!(text, "true" | "false" | "nil" | "none"),
                _ => true,
            };
            tokens.push(Token { kind, span: file.span(start, end) });
        }
        line_start += line.len();
    }
    tokens
}

/// The tokens of one line, with each sign apart from its constant.
pub(crate) fn lexemes(line: &str) -> impl Iterator<Item = (TokenKind, Range<usize>)> {
    let pairs = Grammar::parse(Rule::lexemes, line).into_iter().flatten();
    pairs.map(|pair| (kind_of(pair.as_rule(), pair.as_str()), pair.as_span().start()..pair.as_span().end()))
}

fn kind_of(rule: Rule, text: &str) -> TokenKind {
    match rule {
        Rule::word if KEYWORDS.contains(&text) => TokenKind::Keyword,
        Rule::word => TokenKind::Name,
        Rule::integer => TokenKind::Int,
        Rule::character => TokenKind::Char,
        Rule::string => TokenKind::String,
        Rule::symbol => TokenKind::Symbol,
        Rule::line_comment => TokenKind::Comment,
        _ => TokenKind::Unknown,
    }
}

#[cfg(test)]
mod tests {
    use prev_source::Sources;

    use super::*;

    fn listed(text: &str) -> Vec<String> {
        let mut sources = Sources::new();
        let found = tokens(sources.add("f", text).unwrap());
        found.iter().map(|token| format!("{:?} {}", token.kind, sources.text(token.span))).collect()
    }

    #[test]
    fn a_sign_joins_a_constant_only_where_an_operand_is_expected() {
        assert_eq!(listed("p^-1*-2"), ["Name p", "Symbol ^", "Symbol -", "Int 1", "Symbol *", "Int -2"]);
        assert_eq!(listed("do - 1 # c\n+2"), ["Keyword do", "Symbol -", "Int 1", "Comment # c", "Symbol +", "Int 2"]);
    }

    #[test]
    fn a_comment_starts_only_outside_constants() {
        let expected = ["Char '#'", "Symbol <=", "String \"#\\\"\"", "Unknown $", "Comment # 'a'"];
        assert_eq!(listed("'#'<=\"#\\\"\" $ # 'a' \r\n"), expected);
    }
}
