//! Each feature, on one file.

use serde_json::{Value, json};

use crate::{Editor, URI, ask, each, edited};

const TYPES: &str = "typ node = { key : int, next : ^node }\n";

#[test]
fn diagnostics_follow_each_change() {
    let mut editor = Editor::new();
    editor.open(URI, "fun f() : int = { \"🦀\"; n; }");
    assert_eq!(editor.codes(URI), ["E0104", "E0201"]);
    let range = editor.notifications[0]["params"]["diagnostics"][1]["range"].clone();
    assert_eq!(range["start"], json!({ "line": 0, "character": 24 }));
    for (change, codes) in
        [(json!({ "range": range, "text": "1" }), &["E0104"][..]), (json!({ "text": "var a : int" }), &[])]
    {
        editor.notify(
            "textDocument/didChange",
            json!({ "textDocument": { "uri": URI, "version": 2 }, "contentChanges": [change] }),
        );
        assert_eq!(editor.codes(URI), codes);
    }
    editor.open("untitled:a.ct", "");
    assert_eq!(editor.codes("untitled:a.ct"), ["E9999"]);
    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": "untitled:a.ct" } }));
    assert_eq!(editor.codes("untitled:a.ct"), [""; 0]);
}

#[test]
fn a_sound_fix_is_a_code_action_with_the_files_line_ends() {
    let text = "fun f() : void =\r\n‸putInt(1)\r\n";
    let edits = &ask("codeAction", text)[0]["edit"]["changes"][URI];
    assert_eq!(edited(text, edits), "fun putInt(n : int) : void\r\nfun f() : void =\r\nputInt(1)\r\n");
    assert_eq!(ask("codeAction", "fun f(p : ^int) : void = { p‸++; }"), json!([]));
}

#[test]
fn hover_shows_types_and_sizes() {
    let hover = |text: &str| ask("hover", &format!("{TYPES}{text}"))["contents"]["value"].clone();
    assert_eq!(
        hover("# The head.\nvar ‸n : node"),
        format!("```prev\nvar n : node\n{TYPES}```\n\nSize: 16 bytes\n\nThe head.")
    );
    assert_eq!(
        hover("fun f(p : ^node) : int = p^.next‸^."),
        "```prev\nnext : ^node\n```\n\nSize: 8 bytes\n\nOffset: 8 bytes"
    );
    assert_eq!(hover("var a : ‸[3]node"), "```prev\n[3]node\n```\n\nSize: 48 bytes");
    assert_eq!(hover("fun f(a : int) : bool = a ‸< 1"), "```prev\nbool\n```\n\nSize: 8 bytes");
    assert_eq!(hover("fun f(a : int) : bool = ‸f(a)"), "```prev\nfun f(a : int) : bool\n```");
    assert_eq!(hover("fun f() : int = { 1; # a‸ comment\n }"), Value::Null);
}

#[test]
fn names_and_components_lead_to_their_declarations_and_uses() {
    let text = format!("{TYPES}var key : int\nfun f(p : ^node) : int = p^.‸key + key + p^.next^.key");
    assert_eq!(ask("definition", &text)["range"]["start"], json!({ "line": 0, "character": 13 }));
    let found = ask("references", &text);
    let columns: Vec<&Value> =
        found.as_array().unwrap().iter().map(|place| &place["range"]["start"]["character"]).collect();
    assert_eq!(columns, [13, 28, 49]);
}

#[test]
fn renaming_changes_every_mention_and_nothing_else() {
    for (text, expected) in [
        ("var x : int fun f(x : int) : int = ‸x + x", "var x : int fun f(fresh : int) : int = fresh + fresh"),
        ("typ ‸t = int var v : ^(t)", "typ fresh = int var v : ^(fresh)"),
        ("typ a = { ‸x : int } typ b = { x : int }", "typ a = { fresh : int } typ b = { x : int }"),
        ("fun f(p : ^{ ‸x : int }) : ^{ x : int } = p", "fun f(p : ^{ fresh : int }) : ^{ fresh : int } = p"),
        ("fun f(‸n : int) : int = { n + ; }", "fun f(fresh : int) : int = { fresh + ; }"),
    ] {
        assert_eq!(edited(text, &ask("rename", text)["changes"][URI]), expected);
    }
}

#[test]
fn renaming_refuses_to_change_the_meaning() {
    for (text, why) in [
        ("var ‸x : int var fresh : int", "declared twice"),
        ("typ t = { ‸x : int, fresh : int }", "two components"),
        ("var ‸x : int fun f(fresh : int) : int = x", "another declaration"),
        ("var fresh : int fun f(‸x : int) : int = fresh", "another declaration"),
        ("fun ‸putInt(n : int) : void", "no body"),
        ("fun ‸main() : int = 0", "starts at"),
        ("var ‸x : int fun f() : void = { for i in x do none; }", "mend that first"),
    ] {
        assert!(ask("rename", text).as_str().is_some_and(|refusal| refusal.contains(why)), "{text}");
    }
    let mut editor = Editor::new();
    let mut params = editor.open(URI, "var ‸x : int");
    for name in ["while", "", "1a", "a b", "a ", "č", "a#"] {
        params["newName"] = json!(name);
        assert_eq!(
            editor.request("textDocument/rename", params.clone())["error"]["message"],
            format!("`{name}` cannot be a name")
        );
    }
}

#[test]
fn completion_suits_the_place() {
    let labels = |body: &str| each(&ask("completion", &format!("{TYPES}fun f(p : ^node) : int = {body}")), "label");
    for body in ["p^.‸", "{ 1 + p^.next^.k‸ }", "{ if p^.‸", "{ f(p.‸\n p = p; }", "{ (p : ^node)^.‸; }"] {
        assert_eq!(labels(body), ["key", "next"], "{body}");
    }
    assert_eq!(labels("{ n = ‸ } where { var n : int }")[..5], ["n", "p", "node", "f", "putChar"]);
    assert_eq!(labels("‸")[0], "p");
    assert!(labels("{ wh‸ }").contains(&"while".to_owned()));
    assert_eq!(labels("(nil : ^‸)"), ["node", "bool", "char", "int", "void"]);
    assert_eq!([labels("1 # p^. ‸"), labels("\"p‸\"")], [[""; 0]; 2]);
}

#[test]
fn completing_a_function_of_the_runtime_declares_it() {
    let text = "# Title.\n\n# Greets.\nfun f() : void = put‸";
    let items = ask("completion", text);
    let item = items.as_array().unwrap().iter().find(|item| item["label"] == "putInt").unwrap();
    let expected = "# Title.\n\nfun putInt(n : int) : void\n# Greets.\nfun f() : void = put";
    assert_eq!(edited(text, &item["additionalTextEdits"]), expected);
    assert_eq!(ask("completion", "fun ‸")[0]["insertText"], "putChar(c : char) : void");
}

#[test]
fn signature_help_finds_the_open_call() {
    let help = |body: &str| {
        let help = ask("signatureHelp", &format!("fun f(a : int, b : int) : int = {body}"));
        json!([help["signatures"][0]["label"], help["activeParameter"]])
    };
    assert_eq!(help("{ f(f(1, ','), (2 + ‸"), json!(["fun f(a : int, b : int) : int", 1]));
    assert_eq!(help("f(1, putInt(‸))"), json!(["fun putInt(n : int) : void", 0]));
    assert_eq!(help("f(1, 2) + ‸"), json!([null, null]));
}

#[test]
fn the_outline_is_a_tree() {
    let outline =
        ask("documentSymbol", &format!("{TYPES}fun f(a : int) : int = 1 where {{ var n : int fun g() : int = 2 }}"));
    assert_eq!(each(&outline, "name"), ["node", "f"]);
    assert_eq!([0, 1].map(|index| each(&outline[index]["children"], "name")), [["key", "next"], ["n", "g"]]);
}

#[test]
fn semantic_tokens_tell_the_kinds_of_names() {
    let start = Editor::unstarted().request("initialize", json!({}));
    let legend = &start["result"]["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    let data = ask("semanticTokens/full", "typ t = { c : int } # 🦀\nfun f(p : ^t) : int = p^.c + 1")["data"].clone();
    let tokens: Vec<[usize; 5]> =
        data.as_array().unwrap().chunks(5).map(|token| serde_json::from_value(token.into()).unwrap()).collect();
    let kinds: Vec<&str> = tokens.iter().map(|token| legend[token[3]].as_str().unwrap()).collect();
    let expected = "keyword type operator property type comment \
                    keyword function parameter operator type type operator parameter operator property operator number";
    assert_eq!(kinds.join(" "), expected);
    assert_eq!(tokens[5..8], [[0, 6, 4, 1, 0], [1, 0, 3, 0, 0], [0, 4, 1, 6, 1]]);
}

#[test]
fn formatting_edits_only_a_file_without_syntax_mistakes() {
    let text = "var x:int # 🦀  \r\nvar y:int var z:int";
    assert_eq!(edited(text, &ask("formatting", text)), "var x : int   # 🦀\r\nvar y : int\r\nvar z : int\r\n");
    assert_eq!(ask("formatting", "var x int"), Value::Null);
}
