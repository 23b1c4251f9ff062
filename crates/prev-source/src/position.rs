//! Lines and columns as editors count them. [`Location`](crate::Location) counts them for people.

use crate::SourceFile;

/// A place in a file as it was saved: a line and a column, both from 0.
///
/// LF, CRLF and a lone CR each end a line. A tab is one character, and so is a byte-order mark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The number of lines before it.
    pub line: u32,
    /// The number of [`Unit`]s before it on its line.
    pub column: u32,
}

/// What the column of a [`Position`] counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// Bytes of UTF-8.
    Utf8,
    /// Units of UTF-16, as the Language Server Protocol does.
    Utf16,
    /// Characters.
    Char,
}

impl Unit {
    fn of(self, c: char) -> usize {
        match self {
            Unit::Utf8 => c.len_utf8(),
            Unit::Utf16 => c.len_utf16(),
            Unit::Char => 1,
        }
    }
}

/// What makes finding a position quick, however long a line is.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lines {
    /// The index into the text of each line's end.
    breaks: Vec<u32>,
    /// For each character beyond ASCII, the length of the text up to its end in each [`Unit`].
    wide: Vec<[u32; 3]>,
}

impl Lines {
    fn new(text: &str) -> Lines {
        let (mut lines, mut lengths) = (Lines::default(), [0; 3]);
        for c in text.chars() {
            lines.breaks.extend(matches!(c, '\n' | '\r').then_some(lengths[0]));
            lengths = [Unit::Utf8, Unit::Utf16, Unit::Char].map(|unit| lengths[unit as usize] + unit.of(c) as u32);
            lines.wide.extend((!c.is_ascii()).then_some(lengths));
        }
        lines
    }

    /// The length of the text before `index`.
    fn length(&self, index: usize, unit: Unit) -> usize {
        let before = &self.wide[..self.wide.partition_point(|lengths| lengths[0] as usize <= index)];
        before.last().map_or(index, |lengths| index - (lengths[0] - lengths[unit as usize]) as usize)
    }
}

impl SourceFile {
    /// The position of an offset. One outside the file counts as the nearer end.
    pub fn position(&self, offset: u32, unit: Unit) -> Position {
        let index = self.index(offset);
        let line = self.line_breaks().partition_point(|&at| (at as usize) < index);
        let length = |index| self.lines().length(index, unit);
        let column = self.hidden_columns(line, unit) + length(index) - length(self.start_of_line(line));
        Position { line: line as u32, column: column as u32 }
    }

    /// The offset of the character at a position. One past the end of its line, or of the file, counts as that end.
    pub fn offset(&self, position: Position, unit: Unit) -> u32 {
        let (line, text) = (position.line as usize, self.text());
        let start = self.start_of_line(line);
        let end = self.line_breaks().get(line).map_or(text.len(), |&at| at as usize);
        let mut column = self.hidden_columns(line, unit);
        let found = text[start..end].find(|c: char| {
            column += unit.of(c);
            column > position.column as usize
        });
        let index = found.map_or(end, |within| start + within);
        self.span(index, index).start()
    }

    fn start_of_line(&self, line: usize) -> usize {
        let Some(previous) = line.checked_sub(1) else { return 0 };
        self.line_breaks().get(previous).map_or(self.text().len(), |&at| at as usize + 1)
    }

    /// The width of what was saved at the start of a line, but is not in the text.
    fn hidden_columns(&self, line: usize, unit: Unit) -> usize {
        self.saved.as_ref().filter(|_| line == 0).map_or(0, |saved| saved.marks() * unit.of('\u{FEFF}'))
    }

    /// The index into the text of each line's end.
    pub(crate) fn line_breaks(&self) -> &[u32] {
        &self.lines().breaks
    }

    fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| Lines::new(self.text()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Sources;

    #[test]
    fn positions_follow_the_saved_file_in_each_unit() {
        for (text, line, columns) in [
            ("a\r\n\tž🦀x", 1, [7, 4, 3]),
            ("\u{FEFF}ax", 0, [4, 2, 2]),
            ("\u{FEFF}a\rx", 1, [0, 0, 0]),
            ("a\rb\r\r\nx\n", 3, [0, 0, 0]),
        ] {
            let mut sources = Sources::new();
            sources.add("other", "text").unwrap();
            let file = sources.add("f", text).unwrap();
            let offset = file.span(file.text().find('x').unwrap(), usize::MAX).start();
            for (unit, column) in [Unit::Utf8, Unit::Utf16, Unit::Char].into_iter().zip(columns) {
                assert_eq!(file.position(offset, unit), Position { line, column }, "{text:?}");
                assert_eq!(file.offset(Position { line, column }, unit), offset, "{text:?}");
            }
        }
    }

    #[test]
    fn a_position_that_is_nowhere_moves_into_the_text() {
        let mut sources = Sources::new();
        let file = sources.add("f", "🦀\nab").unwrap();
        let index = |line, column| file.index(file.offset(Position { line, column }, Unit::Utf16));
        assert_eq!([index(0, 1), index(0, 99), index(u32::MAX, u32::MAX)], [0, 4, 7]);
    }
}
