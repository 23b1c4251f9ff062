//! Reads messages. `lsp_server`'s own reader gives up at the first malformed one, and believes any length.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use prev_source::MAX_SOURCE_BYTES;
use serde_json::{Value, json};

/// Enough for the largest source, even if JSON escapes every byte of it.
const MAX_FRAME_BYTES: u64 = 8 * MAX_SOURCE_BYTES as u64;

/// The body of the next message, passing over all that does not announce one. There is none at the end of the input.
pub(crate) fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let (mut length, mut line) = (None, Vec::new());
    while input.by_ref().take(MAX_FRAME_BYTES).read_until(b'\n', &mut line)? > 0 {
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // The rest of a message that was longer than it said may stand before the header.
        if let Some((_, digits)) = header.rsplit_once("content-length:") {
            length = digits.trim().parse().ok().filter(|&length| length <= MAX_FRAME_BYTES);
        } else if let Some(length) = length.filter(|_| header.trim().is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body)?;
            return Ok(Some(body));
        }
        line.clear();
    }
    Ok(None)
}

/// The message in a frame, or else the answer that refuses it.
pub(crate) fn parse(frame: &[u8]) -> Result<Message, Value> {
    let refusal = |id: Value, code: ErrorCode, error: serde_json::Error| json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": error.to_string() } });
    let text = String::from_utf8_lossy(frame);
    let value: Value = serde_json::from_str(&text)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)))
        .map_err(|error| refusal(Value::Null, ErrorCode::ParseError, error))?;
    let id = value.get("id").cloned();
    let message = match (&id, value.get("method")) {
        (None, _) => serde_json::from_value(value).map(Message::Notification),
        (_, None) => serde_json::from_value(value).map(Message::Response),
        _ => serde_json::from_value(value).map(Message::Request),
    };
    let id = id.filter(|id| id.is_number() || id.is_string()).unwrap_or_default();
    message.map_err(|error| refusal(id, ErrorCode::InvalidRequest, error))
}

/// An editor's text may hold half of a surrogate pair, which a Rust string cannot. U+FFFD has the same width.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |at: usize| u16::from_str_radix(json.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let (mut mended, mut next) = (json.to_owned(), 0);
    for (at, _) in json.match_indices('\\') {
        match (unit(at), unit(at + 6)) {
            _ if at < next => {}
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => next = at + 12,
            (Some(0xD800..0xE000), _) => mended.replace_range(at..at + 6, "\\ufffd"),
            _ => next = at + 2,
        }
    }
    mended
}

/// Writes what [`Message`] cannot hold: an answer whose id is not known.
pub(crate) fn write_frame(output: &mut impl Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
