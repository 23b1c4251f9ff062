//! The way between a file's clean text and the bytes in which it was saved.

use std::sync::OnceLock;

use crate::decode::Encoding;
use crate::{Edit, Fix, SourceFile};

/// The bytes of a file that differ from its text.
#[derive(Clone, Debug)]
pub(crate) struct Saved {
    bytes: Box<[u8]>,
    encoding: Encoding,
    /// For each byte of the text and for its end, where its character starts in `bytes`. Built on first use.
    origins: OnceLock<Vec<u32>>,
}

impl Saved {
    pub(crate) fn new(bytes: &[u8]) -> Saved {
        Saved { bytes: bytes.into(), encoding: Encoding::of(bytes), origins: OnceLock::new() }
    }

    /// The number of byte-order marks before the text.
    pub(crate) fn marks(&self) -> usize {
        self.encoding.chars(&self.bytes).take_while(|&(c, _)| c == '\u{FEFF}').count()
    }

    fn origins(&self, text: &str) -> &[u32] {
        self.origins.get_or_init(|| {
            let mut saved = self.encoding.chars(&self.bytes).peekable();
            let mut at: usize = saved.by_ref().take(self.marks()).map(|(_, length)| length).sum();
            let mut origins = Vec::with_capacity(text.len() + 1);
            for c in text.chars() {
                origins.extend(std::iter::repeat_n(at as u32, c.len_utf8()));
                let Some((original, length)) = saved.next() else { continue };
                let line_feed = saved.next_if(|&(next, _)| (c, original, next) == ('\n', '\r', '\n'));
                at += length + line_feed.map_or(0, |(_, length)| length);
            }
            origins.push(at as u32);
            origins
        })
    }
}

impl SourceFile {
    /// The bytes that the file was made from.
    pub fn saved_bytes(&self) -> &[u8] {
        self.saved.as_ref().map_or(self.text().as_bytes(), |saved| &saved.bytes)
    }

    /// The index into [`saved_bytes`](Self::saved_bytes) for an offset.
    pub fn saved_index(&self, offset: u32) -> usize {
        self.origin(self.index(offset))
    }

    /// The offset of the character to which this one of the [`saved_bytes`](Self::saved_bytes) belongs.
    pub fn offset_of_saved(&self, saved_index: usize) -> u32 {
        let index = self.saved.as_ref().map_or(saved_index, |saved| {
            saved.origins(self.text()).partition_point(|&origin| origin as usize <= saved_index).saturating_sub(1)
        });
        self.span(self.text().floor_char_boundary(index), index).start()
    }

    /// The saved bytes after the edits that lie in this file, which must be in source order.
    ///
    /// New text gets the file's encoding, and the line end of the line that it is put in. No other byte changes.
    pub fn edited(&self, edits: &[Edit]) -> Vec<u8> {
        let encoding = self.saved.as_ref().map_or(Encoding::Utf8, |saved| saved.encoding);
        let (bytes, mut copied, mut edited) = (self.saved_bytes(), 0, Vec::new());
        for edit in edits.iter().filter(|edit| self.contains(edit.span.start())) {
            let start = self.saved_index(edit.span.start()).max(copied);
            edited.extend(&bytes[copied..start]);
            encoding.encode(&edit.replacement.replace('\n', self.line_end(edit.span.start())), &mut edited);
            copied = self.saved_index(edit.span.end()).max(start);
        }
        edited.extend(&bytes[copied..]);
        edited
    }

    /// How the line at an offset was ended: `"\n"`, `"\r\n"` or `"\r"`. The last line counts as the one before it.
    pub fn line_end(&self, offset: u32) -> &'static str {
        let Some(saved) = &self.saved else { return "\n" };
        let breaks = self.line_breaks();
        let next = breaks.partition_point(|&at| (at as usize) < self.index(offset));
        let Some(&at) = breaks.get(next).or(breaks.last()) else { return "\n" };
        let original = &saved.bytes[self.origin(at as usize)..self.origin(at as usize + 1)];
        let mut chars = saved.encoding.chars(original).map(|(c, _)| c);
        match (chars.next(), chars.next()) {
            (_, Some(_)) => "\r\n",
            // Among line feeds, a lone carriage return would end no line of the text.
            (Some('\r'), _) if self.text().as_bytes()[at as usize] == b'\n' => "\r",
            _ => "\n",
        }
    }

    fn origin(&self, index: usize) -> usize {
        self.saved.as_ref().map_or(index, |saved| saved.origins(self.text())[index] as usize)
    }
}

impl Fix {
    /// The bytes to save for a file after this fix, in the file's own encoding and with its own line ends.
    pub fn apply(&self, file: &SourceFile) -> Vec<u8> {
        file.edited(&self.edits)
    }
}

#[cfg(test)]
mod tests {
    use crate::{Diagnostic, Sources};

    /// Replaces the `x` of a file with two lines.
    fn mended(bytes: &[u8]) -> Vec<u8> {
        let mut sources = Sources::new();
        let other = sources.add("other", "x").unwrap().span(0, 1);
        let file = sources.add("f", bytes).unwrap();
        let at = file.text().find('x').unwrap();
        let x = file.span(at, at + 1);
        assert_eq!(file.offset_of_saved(file.saved_index(x.start())), x.start());
        Diagnostic::error("E0", x, "").with_fix("", [(other, "no"), (x, "y\nž")]).fix().unwrap().apply(file)
    }

    #[test]
    fn a_fix_keeps_the_saved_form() {
        let encodings: [fn(&str) -> Vec<u8>; 4] = [
            |text| text.into(),
            |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            |text| text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        ];
        for encode in encodings {
            for line_end in ["\n", "\r\n", "\r"] {
                let saved = |text: &str| encode(&format!("\u{FEFF}{text}\u{1A}").replace('\n', line_end));
                assert_eq!(mended(&saved("# 🦀\n\na x b")), saved("# 🦀\n\na y\nž b"));
            }
        }
    }

    #[test]
    fn stray_bytes_and_mixed_line_ends_stay() {
        assert_eq!(mended(b"# \xE8\xFF\na\r\r\nx\r\nb\n"), b"# \xE8\xFF\na\r\r\ny\r\n\xC5\xBE\r\nb\n");
    }
}
