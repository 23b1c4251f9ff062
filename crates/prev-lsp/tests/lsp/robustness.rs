//! Any text and any message.

use std::io::Write;

use serde_json::{Value, json};

use crate::{Editor, URI};

const INTERNAL_ERROR: i32 = -32603;
const METHODS: &str = "hover definition references prepareRename rename completion signatureHelp documentSymbol \
                       semanticTokens/full formatting codeAction";

/// Asks everything about a text. A panic would show as an internal error, or as diagnostics that never come.
fn ask_everything(text: &str) {
    let mut editor = Editor::new();
    let params = editor.open(URI, text);
    editor.codes(URI);
    for method in METHODS.split(' ') {
        let answer = editor.request(&format!("textDocument/{method}"), params.clone());
        assert!(answer.get("result").is_some() || method.ends_with("ename"), "{method}: {answer}\n{text}");
        assert_ne!(answer["error"]["code"], INTERNAL_ERROR, "{method}\n{text}");
    }
}

#[test]
fn damaged_text_gets_every_answer() {
    let sample = "typ t = { a : [2]int , n : ^ t } fun f ( p : ^ t , x : int ) : int = { while p ^ . n != ( nil : ^ t ) do \
                  p = p ^ . n ; if x > 0 then y = f ( p , p ^ . a [ 1 ] ) else none ; y ; } where { var y : int }";
    let pieces =
        ["{", "}", "(", ")", ".", ",", ";", "\"", "'", "#", "//", "->", "\r", "\n", "\0", "🦀", "\u{FEFF}", "fun", "x"];
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut tokens: Vec<&str> = sample.split(' ').collect();
        for _ in 0..rng.usize(..4) {
            let at = rng.usize(..tokens.len());
            tokens.splice(at..at + rng.usize(..2), rng.choice(pieces).filter(|_| rng.bool()));
        }
        tokens.truncate(rng.usize(..tokens.len() * 3));
        tokens.insert(rng.usize(..=tokens.len()), "‸");
        ask_everything(&tokens.join(" ").replace(" ‸", "‸"));
    }
}

#[test]
fn extreme_text_gets_every_answer() {
    let nested = |depth: usize| format!("{}‸x{}", "fun f(x : int) : int = x where { ".repeat(depth), "}".repeat(depth));
    for text in ["", "\u{FEFF}‸", "a\0b\0c\0‸", "\u{1A}", &nested(300), &"(".repeat(20_000)] {
        ask_everything(text);
    }
}

#[test]
fn a_malformed_message_is_refused_and_the_next_is_served() {
    let mut editor = Editor::new();
    for (body, id, code) in [
        (&b"{"[..], Value::Null, -32700),
        (b"\xFF", Value::Null, -32700),
        (b"[]", Value::Null, -32600),
        (br#"{"id":7,"method":5}"#, json!(7), -32600),
        (br#"{"id":{},"method":"shutdown"}"#, Value::Null, -32600),
        (br#"{"id":"a","method":"unknown"}"#, json!("a"), -32601),
        (br#"{"id":8,"method":"textDocument/hover","params":{"position":-1}}"#, json!(8), -32602),
    ] {
        editor.send(body);
        let answer = editor.receive();
        assert_eq!((&answer["id"], &answer["error"]["code"]), (&id, &json!(code)));
    }
    editor.to_server.write_all(b"noise\r\n\r\nContent-Length: 99999999999999\r\n\r\nmore").unwrap();
    editor.notify("textDocument/didOpen", json!(3));
    editor.send(r#"{"method":"textDocument/didOpen","params":{"textDocument":{"uri":"untitled:test","languageId":"","version":1,"text":"var x : y # \ud83e \\ud83e \ud83e\udd80"}}}"#);
    assert_eq!(editor.codes(URI), ["E0201"]);
    assert_eq!(editor.notifications[0]["method"], "window/logMessage");
    let elsewhere =
        json!({ "textDocument": { "uri": "untitled:closed" }, "position": { "line": u32::MAX, "character": 0 } });
    assert_eq!(editor.request("textDocument/hover", elsewhere).get("result"), Some(&Value::Null));
}

#[test]
fn the_life_cycle_is_kept() {
    assert_eq!(Editor::unstarted().request("shutdown", Value::Null)["error"]["code"], -32002);
    for is_orderly in [true, false] {
        let mut editor = Editor::new();
        if is_orderly {
            editor.request("shutdown", Value::Null);
            assert_eq!(editor.request("textDocument/hover", Value::Null)["error"]["code"], -32600);
        }
        editor.notify("exit", Value::Null);
        assert_eq!(editor.server.join().unwrap().unwrap(), is_orderly);
    }
}
