//! Turns a file, however an editor saved it, into clean text.
//!
//! Decoding never fails, since a comment may hold any bytes. A byte that is no UTF-8 becomes a private-use character
//! that remembers it, so that a message can name the byte without a guess at the code page.

use std::borrow::Cow;

use unicode_width::UnicodeWidthChar;

/// The character that stands for the undecodable byte 0.
const RAW_BYTES: u32 = 0x10FE00;

/// How characters are saved as bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Encoding {
    Utf8,
    Utf16(Order),
    Utf32(Order),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Order {
    Little,
    Big,
}

impl Order {
    fn read(self, bytes: &[u8]) -> u32 {
        let append = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        match self {
            Order::Little => bytes.iter().rev().fold(0, append),
            Order::Big => bytes.iter().fold(0, append),
        }
    }

    fn write(self, unit: u32, width: usize, out: &mut Vec<u8>) {
        match self {
            Order::Little => out.extend(&unit.to_le_bytes()[..width]),
            Order::Big => out.extend(&unit.to_be_bytes()[4 - width..]),
        }
    }
}

impl Encoding {
    pub(crate) fn of(bytes: &[u8]) -> Encoding {
        match bytes {
            [0xFF, 0xFE, 0, 0, ..] => Encoding::Utf32(Order::Little),
            [0, 0, 0xFE, 0xFF, ..] => Encoding::Utf32(Order::Big),
            [0xFF, 0xFE, ..] => Encoding::Utf16(Order::Little),
            [0xFE, 0xFF, ..] => Encoding::Utf16(Order::Big),
            _ if is_ascii_in_utf16(bytes, u16::from_le_bytes) => Encoding::Utf16(Order::Little),
            _ if is_ascii_in_utf16(bytes, u16::from_be_bytes) => Encoding::Utf16(Order::Big),
            _ => Encoding::Utf8,
        }
    }

    /// Each character, with the number of bytes that it takes.
    pub(crate) fn chars(self, bytes: &[u8]) -> Box<dyn Iterator<Item = (char, usize)> + '_> {
        let character = |code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
        match self {
            Encoding::Utf8 => Box::new(bytes.utf8_chunks().flat_map(move |chunk| {
                let raw = chunk.invalid().iter().map(move |&byte| (character(RAW_BYTES + u32::from(byte)), 1));
                chunk.valid().chars().map(|c| (c, c.len_utf8())).chain(raw)
            })),
            Encoding::Utf16(order) => {
                let chars = char::decode_utf16(bytes.chunks_exact(2).map(move |unit| order.read(unit) as u16));
                Box::new(chars.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).map(|c| (c, 2 * c.len_utf16())))
            }
            Encoding::Utf32(order) => Box::new(bytes.chunks_exact(4).map(move |unit| (character(order.read(unit)), 4))),
        }
    }

    pub(crate) fn encode(self, text: &str, out: &mut Vec<u8>) {
        match self {
            Encoding::Utf8 => out.extend(text.as_bytes()),
            Encoding::Utf16(order) => text.encode_utf16().for_each(|unit| order.write(unit.into(), 2, out)),
            Encoding::Utf32(order) => text.chars().for_each(|c| order.write(c.into(), 4, out)),
        }
    }
}

pub(crate) fn decode(bytes: &[u8]) -> String {
    let text: Cow<str> = match (Encoding::of(bytes), str::from_utf8(bytes)) {
        (Encoding::Utf8, Ok(text)) => text.into(),
        (encoding, _) => encoding.chars(bytes).map(|(c, _)| c).collect(),
    };
    // DOS tools end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    if text.contains('\n') { text.replace("\r\n", "\n") } else { text.replace('\r', "\n") }
}

/// Recognises UTF-16 without a byte-order mark: source text is mostly ASCII, so every other byte is zero.
fn is_ascii_in_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let (pairs, []) = bytes.as_chunks() else { return false };
    let sample = &pairs[..pairs.len().min(4096)];
    let ascii = sample.iter().filter(|&&pair| matches!(unit(pair), 9..=126)).count();
    ascii * 3 > sample.len() && !sample.contains(&[0, 0])
}

fn raw_byte(c: char) -> Option<u8> {
    u8::try_from(u32::from(c).checked_sub(RAW_BYTES)?).ok()
}

/// Whether a terminal would obey the character, reorder text because of it, or show nothing for it.
pub(crate) fn is_unprintable(c: char) -> bool {
    c.is_control()
        || raw_byte(c).is_some()
        || matches!(c, '\u{AD}' | '\u{61C}' | '\u{FEFF}')
        || matches!(c, '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2060}'..='\u{2069}')
}

/// Names a character of a source file for a message.
pub fn describe_char(c: char) -> String {
    match raw_byte(c) {
        Some(byte) => format!("byte 0x{byte:02X}"),
        None if is_unprintable(c) || c.is_whitespace() => format!("U+{:04X}", u32::from(c)),
        None if c.width() == Some(0) => format!("`◌{c}` (U+{:04X})", u32::from(c)),
        None if c.is_ascii() => format!("`{c}`"),
        None => format!("`{c}` (U+{:04X})", u32::from(c)),
    }
}

/// Whether control characters are too frequent for a text. Ask only of a wrong program: comments hold any bytes.
pub fn looks_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(4096)];
    let controls = sample.iter().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()).count();
    controls >= 4 && controls * 100 > sample.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "# žaba\nvar x : int\n";

    #[test]
    fn every_saved_form_reads_as_the_clean_file() {
        for mark in ["", "\u{FEFF}"] {
            for line_end in ["\n", "\r\n", "\r"] {
                let text = format!("{mark}{}", CLEAN.replace('\n', line_end));
                assert_eq!(decode(text.as_bytes()), CLEAN);
                for order in [u16::to_le_bytes, u16::to_be_bytes] {
                    assert_eq!(decode(&text.encode_utf16().flat_map(order).collect::<Vec<_>>()), CLEAN);
                }
            }
        }
        for order in [u32::to_le_bytes, u32::to_be_bytes] {
            let bytes: Vec<u8> = format!("\u{FEFF}{CLEAN}").chars().map(u32::from).flat_map(order).collect();
            assert_eq!(decode(&bytes), CLEAN);
        }
    }

    #[test]
    fn a_lone_carriage_return_ends_no_line_among_line_feeds() {
        assert_eq!(decode(b"# a\rb\nc"), "# a\rb\nc");
    }

    #[test]
    fn only_a_printable_character_is_quoted() {
        assert_eq!(['$', '“', '\u{1B}'].map(describe_char), ["`$`", "`“` (U+201C)", "U+001B"]);
    }

    #[test]
    fn a_byte_of_a_code_page_keeps_its_value() {
        let names: Vec<String> = decode(b"\x93a").chars().map(describe_char).collect();
        assert_eq!(names, ["byte 0x93", "`a`"]);
    }
}
