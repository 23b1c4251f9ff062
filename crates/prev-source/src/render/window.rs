//! The part of a source line that is shown: tabs expanded, control characters replaced, and a long line cut.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::visible;
use crate::sources::next_column;

/// The most bytes of a line that are shown.
const WIDTH: usize = 140;

/// How many of them stand before the place of interest, if the line is cut.
const LEAD: usize = 60;

pub(super) struct Window {
    pub(super) text: String,
    /// The bytes of the line that are shown.
    shown: Range<usize>,
    /// For each of these bytes and for their end, the number of characters of `text` before it.
    positions: Vec<usize>,
}

impl Window {
    /// The part of `line` around the byte `focus`.
    pub(super) fn new(line: &str, focus: usize) -> Window {
        let start = line.floor_char_boundary(focus.saturating_sub(LEAD).min(line.len().saturating_sub(WIDTH)));
        let end = line.ceil_char_boundary(start + WIDTH);
        let mut text = String::from(if start > 0 { "…" } else { "" });
        let mut column = 1 + u32::from(start > 0);
        let mut positions = Vec::new();
        for c in line[start..end].chars() {
            let next = next_column(column, c);
            positions.extend(std::iter::repeat_n(column as usize - 1, c.len_utf8()));
            text.extend((column..next).map(|_| visible(c)));
            column = next;
        }
        positions.push(column as usize - 1);
        // The space gives a label at the end of the line something to point at.
        text.push(if end < line.len() { '…' } else { ' ' });
        Window { text, shown: start..end, positions }
    }

    pub(super) fn shows(&self, byte: usize) -> bool {
        (self.shown.start..=self.shown.end).contains(&byte)
    }

    /// The characters of `text` that show these bytes of the line: at least one.
    pub(super) fn chars(&self, bytes: &Range<usize>) -> Range<usize> {
        let position = |byte: usize| self.positions[byte.clamp(self.shown.start, self.shown.end) - self.shown.start];
        let start = position(bytes.start);
        let end = position(bytes.end).max(start + 1);
        // An accent takes no room, so the arrow in the middle of a mark cannot point at one. It points at the letter.
        let chars: Vec<char> = self.text.chars().collect();
        let has_width = |&index: &usize| chars.get(index).is_none_or(|c| c.width() != Some(0));
        if has_width(&(start + (end - start) / 2)) {
            return start..end;
        }
        let base = (0..=start).rfind(has_width).or_else(|| (start..).find(has_width)).unwrap_or(start);
        base..base + 1
    }
}
