//! Tests of the server, through the protocol. In a text, `‸` marks the cursor.

mod features;
mod programs;
mod robustness;

use std::io::{self, BufRead, BufReader, PipeReader, PipeWriter, Read, Write};
use std::thread::{self, JoinHandle};

use prev_source::{Diagnostic, Span};
use serde_json::{Value, json};

const URI: &str = "untitled:test";

struct Editor {
    to_server: PipeWriter,
    from_server: BufReader<PipeReader>,
    server: JoinHandle<io::Result<bool>>,
    /// What the server has sent besides answers.
    notifications: Vec<Value>,
}

impl Editor {
    fn unstarted() -> Editor {
        let ((input, to_server), (from_server, output)) = (io::pipe().unwrap(), io::pipe().unwrap());
        let check_other = |_: &_| vec![Diagnostic::error("E9999", Span::NONE, "another language")];
        let server = thread::spawn(move || prev_lsp::serve(BufReader::new(input), output, check_other));
        Editor { to_server, from_server: BufReader::new(from_server), server, notifications: Vec::new() }
    }

    fn new() -> Editor {
        let mut editor = Editor::unstarted();
        editor.request("initialize", json!({ "capabilities": {} }));
        editor
    }

    fn send(&mut self, body: impl AsRef<[u8]>) {
        write!(self.to_server, "Content-Length: {}\r\n\r\n", body.as_ref().len()).unwrap();
        self.to_server.write_all(body.as_ref()).unwrap();
    }

    /// The next answer.
    fn receive(&mut self) -> Value {
        loop {
            let header: Vec<String> = self.from_server.by_ref().lines().take(2).map(Result::unwrap).collect();
            let length = header[0].strip_prefix("Content-Length: ").unwrap().parse().unwrap();
            let message: Value = serde_json::from_reader(self.from_server.by_ref().take(length)).unwrap();
            if message.get("id").is_some() {
                return message;
            }
            self.notifications.push(message);
        }
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }).to_string());
        self.receive()
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// Opens a file, and gives parameters that suit every request about its cursor.
    fn open(&mut self, uri: &str, text: &str) -> Value {
        let document = json!({ "uri": uri, "languageId": "prev", "version": 1, "text": text.replace('‸', "") });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        let before = text.split('‸').next().unwrap();
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({ "line": before.matches('\n').count(), "character": column });
        json!({
            "textDocument": { "uri": uri }, "position": position, "range": { "start": position, "end": position },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false },
            "options": { "tabSize": 2, "insertSpaces": true }, "newName": "fresh",
        })
    }

    /// The codes of the diagnostics that a file now shows.
    fn codes(&mut self, uri: &str) -> Vec<String> {
        self.request("$/wait", Value::Null);
        let latest = self.notifications.iter().rfind(|message| message["params"]["uri"] == uri).unwrap();
        each(&latest["params"]["diagnostics"], "code")
    }
}

/// The result of one request about a text.
fn ask(method: &str, text: &str) -> Value {
    let mut editor = Editor::new();
    let params = editor.open(URI, text);
    let answer = editor.request(&format!("textDocument/{method}"), params);
    answer.get("result").unwrap_or(&answer["error"]["message"]).clone()
}

fn each(list: &Value, field: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap().to_owned()).collect()
}

/// The text after edits in source order, applied as an editor would.
fn edited(text: &str, edits: &Value) -> String {
    let mut units: Vec<u16> = text.replace('‸', "").encode_utf16().collect();
    for edit in edits.as_array().unwrap().iter().rev() {
        let [start, end] = ["start", "end"].map(|end| {
            let [line, column] =
                ["line", "character"].map(|field| edit["range"][end][field].as_u64().unwrap() as usize);
            units.split_inclusive(|&unit| unit == 10).take(line).map(<[u16]>::len).sum::<usize>() + column
        });
        units.splice(start..end, edit["newText"].as_str().unwrap().encode_utf16());
    }
    String::from_utf16(&units).unwrap()
}
