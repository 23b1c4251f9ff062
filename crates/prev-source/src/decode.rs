//! Turns a file, however an editor saved it, into clean text.
//!
//! Decoding never fails, since a comment may hold any bytes. A byte that is no UTF-8 becomes a private-use character
//! that remembers it, so that a message can name the byte without a guess at the code page.

/// The character that stands for the undecodable byte 0.
const RAW_BYTES: u32 = 0x10FE00;

pub(crate) fn decode(bytes: &[u8]) -> String {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        _ if is_ascii_in_utf16(bytes, u16::from_le_bytes) => utf16(bytes, u16::from_le_bytes),
        _ if is_ascii_in_utf16(bytes, u16::from_be_bytes) => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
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

fn utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().filter_map(|&byte| char::from_u32(RAW_BYTES + u32::from(byte))));
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    units.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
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
