//! Respells two habits before parsing, so that the text around them is read as it was meant. No valid text changes,
//! and every token stays where it was. The tree builder sees the original, and reports the difference.

use std::borrow::Cow;
use std::ops::Range;

use crate::TokenKind;
use crate::tokens::lexemes;

/// The text with `/` for each `//` that divides, and with `fun` and `typ` for other languages' keywords.
pub(crate) fn respelt(text: &str) -> Cow<'_, str> {
    let (mut respelt, mut start) = (Cow::Borrowed(text), 0);
    let has_slashes = text.contains("//");
    for line in text.split_inclusive('\n') {
        let mut replace =
            |at: usize, new: &str| respelt.to_mut().replace_range(start + at..start + at + new.len(), new);
        if let Some((word, keyword)) = foreign_keyword(line) {
            replace(0, &format!("{keyword:0$}", word.len()));
        }
        if has_slashes && line.contains("//") {
            divisions(line)
                .into_iter()
                .for_each(|at| replace(at, if line[at..].starts_with("//=") { "/= " } else { "/ " }));
        }
        start += line.len();
    }
    respelt
}

/// The word and the keyword that it stands for, if the line starts a declaration that is otherwise ours.
fn foreign_keyword(line: &str) -> Option<(&'static str, &'static str)> {
    let spellings = [("function", "fun"), ("func", "fun"), ("def", "fun"), ("type", "typ")];
    let (word, keyword) = spellings.into_iter().find(|(word, _)| line.starts_with(word))?;
    let tokens: Vec<(TokenKind, &str)> = lexemes(line).map(|(kind, range)| (kind, &line[range])).collect();
    let [(_, first), (TokenKind::Name, _), (_, third), ..] = tokens[..] else { return None };
    let has_equals = tokens.iter().any(|&(_, text)| text == "=");
    (first == word && has_equals && third == if keyword == "fun" { "(" } else { "=" }).then_some((word, keyword))
}

/// Where the `//` of a line stand that are Python's division, up to the first that is C's comment.
fn divisions(line: &str) -> Vec<usize> {
    let tokens: Vec<(TokenKind, Range<usize>)> =
        lexemes(line).filter(|(kind, _)| *kind != TokenKind::Comment).collect();
    let text = |index: usize| &line[tokens[index].1.clone()];
    let is_word = |index: usize| matches!(tokens[index].0, TokenKind::Name | TokenKind::Int);
    let is_slashes = |&index: &usize| text(index) == "/" && line[tokens[index].1.start..].starts_with("//");
    let slashes: Vec<usize> = (0..tokens.len()).filter(is_slashes).collect();
    let ends = slashes.iter().copied().skip(1).chain([tokens.len()]);
    let divides = |&(&at, end): &(&usize, usize)| {
        let after = at + 2..end;
        let is_type = at >= 2 && text(at - 2) == ":";
        let follows_operand = at > 0 && !is_type && (is_word(at - 1) || matches!(text(at - 1), ")" | "]" | "^"));
        let is_prose = after.clone().skip(1).any(|index| is_word(index - 1) && is_word(index));
        let is_code = |index| matches!(text(index), ";" | ")" | "]" | "then" | "do" | "where");
        follows_operand
            && !after.is_empty()
            && !is_prose
            && (tokens[after.start].0 == TokenKind::Int || end < tokens.len() || after.clone().any(is_code))
    };
    slashes.iter().zip(ends).take_while(divides).map(|(&at, _)| tokens[at].1.start).collect()
}
