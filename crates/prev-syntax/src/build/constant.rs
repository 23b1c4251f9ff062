//! Reads the values of constants. The grammar takes in whatever looks like one, so each is judged here.

use super::Builder;
use crate::ExprKind;
use crate::pairs::{Node, Rule};

impl Builder<'_> {
    pub(super) fn constant(&mut self, node: Node) -> ExprKind {
        let text = self.text_of(node);
        let value = match (node.rule(), text) {
            (Rule::word_constant, "none") => Some(ExprKind::None),
            (Rule::word_constant, "nil") => Some(ExprKind::Nil),
            (Rule::word_constant, _) => Some(ExprKind::Bool(text == "true")),
            (Rule::integer, _) => integer(text).map(ExprKind::Int),
            (Rule::character, _) => character(text).map(ExprKind::Char),
            (Rule::string, _) => string(text).map(ExprKind::String),
            _ => None,
        };
        value.unwrap_or_else(|| {
            // A quote that is never closed has taken text that was not meant for it.
            if ['"', '\''].iter().any(|&quote| text.starts_with(quote) && !text[1..].ends_with(quote)) {
                self.lose_track(|wording| wording.bad_constant(node));
            } else {
                self.understood(|wording| wording.bad_constant(node));
            }
            ExprKind::Error
        })
    }
}

fn integer(text: &str) -> Option<i64> {
    let digits = text.trim_start_matches(['+', '-']);
    if digits.len() > 1 && digits.starts_with('0') { None } else { text.parse().ok() }
}

fn character(text: &str) -> Option<u8> {
    match *text.as_bytes() {
        [b'\'', b'\\', b'\'', b'\''] => Some(b'\''),
        [b'\'', c @ b' '..=b'~', b'\''] if c != b'\'' => Some(c),
        _ => None,
    }
}

fn string(text: &str) -> Option<Box<str>> {
    let inside = text[1..].strip_suffix('"')?;
    inside.bytes().all(|c| matches!(c, b' '..=b'~')).then(|| inside.replace("\\\"", "\"").into())
}
