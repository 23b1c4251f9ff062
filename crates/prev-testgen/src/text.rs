//! The text of a program, on its way to and from the front end.

use prev_source::{SourceFile, Sources};
use prev_syntax::TokenKind;

/// The sources of a program that is this one text, unless it is too large or no text at all.
pub(crate) fn sources(text: impl AsRef<[u8]>) -> Option<Sources> {
    let mut sources = Sources::new();
    sources.add("program.p22", text).ok()?;
    Some(sources)
}

/// The text as `prevc fmt` lays it out, or as it is if it has a syntax mistake.
pub(crate) fn formatted(text: &str) -> String {
    prev_fmt::format_text(text).unwrap_or_else(|_| text.to_owned())
}

pub(crate) fn without_comments(file: &SourceFile) -> String {
    let (mut text, start) = (file.text().to_owned(), file.span(0, 0).start());
    for comment in prev_syntax::tokens(file).iter().rev().filter(|token| token.kind == TokenKind::Comment) {
        text.replace_range((comment.span.start() - start) as usize..(comment.span.end() - start) as usize, "");
    }
    text
}
