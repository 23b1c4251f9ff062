//! The files of one program, and the way from an offset to a line and a column.

use std::fmt;
use std::sync::OnceLock;

use crate::{Diagnostic, Span, decode::decode, position::Lines, saved::Saved};

/// The most bytes that the files of one program may hold together.
pub const MAX_SOURCE_BYTES: usize = 64 << 20;

const TAB_STOP: u32 = 8;

/// The distance in bytes between remembered positions. `locate` reads no more text than this, however long a line is.
const MARK_DISTANCE: u32 = 128;

/// All the files of one program.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
    saved_bytes: usize,
}

impl Sources {
    /// No files yet.
    pub fn new() -> Sources {
        Sources::default()
    }

    /// Decodes and adds a file. `name` is what messages call it.
    ///
    /// # Errors
    /// If the files would exceed [`MAX_SOURCE_BYTES`] together. One byte more than that is all a caller need read.
    pub fn add(&mut self, name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Result<&SourceFile, Diagnostic> {
        let (name, bytes) = (name.into(), bytes.as_ref());
        if self.saved_bytes + bytes.len() > MAX_SOURCE_BYTES {
            let message = format!("`{name}` is too large: the limit for the source of a program is 64 MiB");
            return Err(Diagnostic::error("E0001", Span::NONE, message));
        }
        self.saved_bytes += bytes.len();
        // The gap of one keeps the end of a file apart from the start of the next.
        let start = self.files.last().map_or(0, SourceFile::end) + 1;
        let text = decode(bytes);
        let saved = (text.as_bytes() != bytes).then(|| Saved::new(bytes));
        self.files.push(SourceFile { name, text, start, saved, marks: OnceLock::new(), lines: OnceLock::new() });
        Ok(&self.files[self.files.len() - 1])
    }

    /// The files in the order in which they were added.
    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    /// The file in which a span starts. There is none for [`Span::NONE`].
    pub fn file(&self, span: Span) -> Option<&SourceFile> {
        let following = self.files.partition_point(|file| file.start <= span.start());
        self.files[..following].last().filter(|file| span.start() <= file.end())
    }

    /// The text that a span covers; empty if it lies in no file.
    pub fn text(&self, span: Span) -> &str {
        self.file(span).map_or("", |file| file.slice(span))
    }

    /// Where a span starts.
    pub fn locate(&self, span: Span) -> Option<Location<'_>> {
        self.file(span).map(|file| file.locate(span.start()))
    }
}

/// One decoded file.
#[derive(Clone, Debug)]
pub struct SourceFile {
    name: String,
    text: String,
    start: u32,
    /// Absent if the file was saved just as its text reads.
    pub(crate) saved: Option<Saved>,
    /// Both are built on first use: a correct program rarely needs them.
    marks: OnceLock<Vec<Mark>>,
    pub(crate) lines: OnceLock<Lines>,
}

/// A position in the text.
#[derive(Clone, Copy, Debug)]
struct Mark {
    index: u32,
    line: u32,
    column: u32,
}

impl Mark {
    /// The position after the character `c`, which stands at this one.
    fn after(self, c: char) -> Mark {
        let (line, column) = if c == '\n' { (self.line + 1, 1) } else { (self.line, next_column(self.column, c)) };
        Mark { index: self.index + c.len_utf8() as u32, line, column }
    }
}

impl SourceFile {
    /// What messages call the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text that a span covers in this file.
    pub fn slice(&self, span: Span) -> &str {
        &self.text[self.index(span.start())..self.index(span.end())]
    }

    /// The span of `text()[start..end]`.
    pub fn span(&self, start: usize, end: usize) -> Span {
        let offset = |index: usize| self.start + index.min(self.text.len()) as u32;
        Span::new(offset(start), offset(end))
    }

    /// The text of a line, counted from 1, without its line end; empty if there is no such line.
    #[doc(hidden)]
    pub fn line(&self, number: u32) -> &str {
        let rest = &self.text[self.line_start(number)..];
        rest.split_once('\n').map_or(rest, |(line, _)| line)
    }

    pub(crate) fn line_start(&self, number: u32) -> usize {
        let marks = self.marks();
        let Some(mark) = marks[..marks.partition_point(|mark| mark.line < number)].last() else { return 0 };
        let mut line_ends = self.text[mark.index as usize..].match_indices('\n');
        line_ends
            .nth((number - mark.line - 1) as usize)
            .map_or(self.text.len(), |(end, _)| mark.index as usize + end + 1)
    }

    /// Whether an offset lies in this file, or at its end.
    pub fn contains(&self, offset: u32) -> bool {
        (self.start..=self.end()).contains(&offset)
    }

    /// The index into the text for an offset, moved into the file and onto the start of a character.
    pub fn index(&self, offset: u32) -> usize {
        self.text.floor_char_boundary(offset.saturating_sub(self.start) as usize)
    }

    pub(crate) fn locate(&self, offset: u32) -> Location<'_> {
        let (index, marks) = (self.index(offset), self.marks());
        let mark = marks[marks.partition_point(|mark| mark.index as usize <= index) - 1];
        let Mark { line, column, .. } = self.text[mark.index as usize..index].chars().fold(mark, Mark::after);
        Location { file: &self.name, line, column }
    }

    fn end(&self) -> u32 {
        self.start + self.text.len() as u32
    }

    fn marks(&self) -> &[Mark] {
        self.marks.get_or_init(|| {
            let mut here = Mark { index: 0, line: 1, column: 1 };
            let mut marks = vec![here];
            for c in self.text.chars() {
                here = here.after(c);
                if here.index - marks[marks.len() - 1].index >= MARK_DISTANCE {
                    marks.push(here);
                }
            }
            marks
        })
    }
}

/// The column that follows the character `c` at `column`.
pub(crate) fn next_column(column: u32, c: char) -> u32 {
    if c == '\t' { column.next_multiple_of(TAB_STOP) + 1 } else { column + 1 }
}

/// A place as people count it. Displays as `FILE:LINE:COLUMN`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location<'a> {
    pub(crate) file: &'a str,
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl<'a> Location<'a> {
    /// The file's name.
    pub fn file(&self) -> &'a str {
        self.file
    }

    /// The line, from 1.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// The column, from 1, in characters and with tab stops 8 apart.
    pub fn column(&self) -> u32 {
        self.column
    }
}

impl fmt::Display for Location<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn place_of_x(text: &str) -> String {
        let mut sources = Sources::new();
        sources.add("first", "other\n").unwrap();
        let index = text.find('x').unwrap();
        let span = sources.add("f", text).unwrap().span(index, index + 1);
        assert_eq!(sources.text(span), "x");
        sources.locate(span).unwrap().to_string()
    }

    #[test]
    fn columns_count_characters_and_tab_stops() {
        assert_eq!(place_of_x("x"), "f:1:1");
        assert_eq!(place_of_x("a\n\nčš x"), "f:3:4");
        assert_eq!(place_of_x("\tx"), "f:1:9");
        assert_eq!(place_of_x("1234567\tx"), "f:1:9");
        assert_eq!(place_of_x("12345678\tx"), "f:1:17");
        assert_eq!(place_of_x(&format!("\n{}x", "ž\t".repeat(1000))), "f:2:8001");
    }

    #[test]
    fn every_line_is_found_by_its_number() {
        let lines: Vec<String> = (0..200).map(|length| "ž".repeat(length % 7 * (length % 23))).collect();
        let mut sources = Sources::new();
        let file = sources.add("f", lines.join("\n")).unwrap();
        assert!((1..=200).map(|number| file.line(number)).eq(&lines));
        assert_eq!(file.line(201), "");
    }

    #[test]
    fn a_span_outside_every_file_has_no_place() {
        let mut sources = Sources::new();
        let end = sources.add("f", "").unwrap().span(0, 0);
        assert_eq!(sources.locate(end).unwrap().to_string(), "f:1:1");
        assert_eq!(sources.locate(Span::NONE), None);
        assert_eq!(sources.locate(Span::new(2, 3)), None);
    }

    #[test]
    fn the_size_limit_covers_all_files_together() {
        let mut sources = Sources::new();
        sources.add("small", "ab").unwrap();
        assert_eq!(sources.add("large", vec![b' '; MAX_SOURCE_BYTES - 1]).unwrap_err().code(), "E0001");
    }
}
