//! Measures the time from an edit of a file of 10,000 lines to its diagnostics: `cargo bench -p prev-lsp`.

use std::io::{self, BufReader};
use std::time::{Duration, Instant};

use lsp_server::{Message, Notification, Request};
use serde_json::json;

const LINES: usize = 10_000;
const EDITS: usize = 41;
const GOAL: Duration = Duration::from_millis(50);

const FUNCTION: &str = "\
# The slot that holds the key, or the empty one where it belongs.
fun find@(m : ^map, key : int) : ^slot = {
    i = key * (key + 40503) / 8 % m^.capacity;
    while m^.slots^[i].key != 0 & m^.slots^[i].key != key do {
        i = i + 1;
        if i == m^.capacity then i = 0 else none;
    };
    ^m^.slots^[i];
} where { var i : int }

";

fn program() -> String {
    let types = "typ slot = { key : int, value : int }\ntyp map = { slots : ^[1]slot, capacity : int }\n";
    (0..LINES / FUNCTION.lines().count())
        .fold(types.to_owned(), |text, n| text + &FUNCTION.replace('@', &n.to_string()))
}

fn main() -> io::Result<()> {
    let ((server_input, mut to_server), (from_server, server_output)) = (io::pipe()?, io::pipe()?);
    std::thread::spawn(|| prev_lsp::serve(BufReader::new(server_input), server_output, |_| Vec::new()));
    let mut from_server = BufReader::new(from_server);
    let mut exchange = |message: Message| {
        let start = Instant::now();
        message.write(&mut to_server)?;
        io::Result::Ok((Message::read(&mut from_server)?, start.elapsed()))
    };
    let (text, uri) = (program(), "untitled:bench");
    exchange(Request::new(0.into(), "initialize".to_owned(), json!({})).into())?;
    let document = json!({ "uri": uri, "languageId": "prev", "version": 0, "text": text });
    exchange(Notification::new("textDocument/didOpen".to_owned(), json!({ "textDocument": document })).into())?;

    println!("{} lines, {} bytes; the goal is {GOAL:?}", text.lines().count(), text.len());
    for (name, typed, errors) in
        [("valid", "i = i + 2;", 0), ("half-typed", "i = m^.;", 1), ("open brace", "{ i = 1;", 1)]
    {
        let mut times = Vec::new();
        for version in 1..=EDITS {
            // Each edit is in another function than the last.
            let (at, old) = text.match_indices("i = i + 1;").nth(version * 20).expect("there are enough functions");
            let changes = json!([{ "text": ([&text[..at], typed, &text[at + old.len()..]].concat()) }]);
            let params = json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": changes });
            let (answer, time) = exchange(Notification::new("textDocument/didChange".to_owned(), params).into())?;
            assert_eq!(json!(answer)["params"]["diagnostics"].as_array().map(Vec::len), Some(errors));
            times.push(time);
        }
        times.sort();
        println!("{name:>10}: least {:.1?}, median {:.1?}, most {:.1?}", times[0], times[EDITS / 2], times[EDITS - 1]);
    }
    Ok(())
}
