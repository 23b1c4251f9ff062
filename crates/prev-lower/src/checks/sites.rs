//! The table of the places that a report may name, in the form that the runtime's `bounds.h` declares.

use prev_source::{Sources, Span};
use rustc_hash::FxHashMap;

/// The most characters of the source that a report quotes.
const LONGEST_QUOTE: usize = 60;

/// The runtime's `enum site_kind`.
#[derive(Clone, Copy)]
pub(crate) enum SiteKind {
    Start,
    Call,
    Read,
    Write,
    Index,
    Division,
    New,
    NewInBytes,
    Del,
    Global,
    String,
    Local,
    Return,
}

pub(super) struct Sites<'a> {
    sources: &'a Sources,
    rows: Vec<[u32; 6]>,
    /// Strings that each end in a zero byte, and where each starts.
    text: Vec<u8>,
    offsets: FxHashMap<String, u32>,
}

impl<'a> Sites<'a> {
    pub(super) fn new(sources: &'a Sources) -> Sites<'a> {
        // The number 0 stands for no site.
        Sites { sources, rows: vec![[0; 6]], text: vec![0], offsets: FxHashMap::default() }
    }

    /// The number that the next site will get.
    pub(super) fn next(&self) -> u32 {
        self.rows.len() as u32
    }

    pub(super) fn add(&mut self, kind: SiteKind, function: u32, span: Span, subject: Span) -> u32 {
        let (file, line, column) =
            self.sources.locate(span).map_or(("", 0, 0), |at| (at.file(), at.line(), at.column()));
        let row = [kind as u32, function, self.intern(file), line, column, self.quote(subject)];
        self.rows.push(row);
        self.next() - 1
    }

    /// Adds the start of some source text, and gives its offset.
    pub(super) fn quote(&mut self, span: Span) -> u32 {
        let text = self.sources.text(span);
        let shown: String = text.chars().take(LONGEST_QUOTE).take_while(|&c| c != '\n').collect();
        if shown.len() < text.len() { self.intern(&format!("{}...", shown.trim_end())) } else { self.intern(text) }
    }

    fn intern(&mut self, text: &str) -> u32 {
        if let Some(&offset) = self.offsets.get(text) {
            return offset;
        }
        let offset = self.text.len() as u32;
        // A control character could command the terminal.
        self.text.extend(text.replace(char::is_control, " ").bytes().chain([0]));
        self.offsets.insert(text.to_owned(), offset);
        offset
    }

    /// The cells of the sites, and those of the text.
    pub(super) fn into_tables(self) -> (Vec<i64>, Vec<i64>) {
        let rows: Vec<u8> = self.rows.into_iter().flatten().flat_map(u32::to_le_bytes).collect();
        (pack(&rows), pack(&self.text))
    }
}

/// The cells that hold these bytes.
pub(super) fn pack(bytes: &[u8]) -> Vec<i64> {
    bytes.chunks(8).map(|cell| cell.iter().rfold(0, |word, &byte| word << 8 | i64::from(byte))).collect()
}
