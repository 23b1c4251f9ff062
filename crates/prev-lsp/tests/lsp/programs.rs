//! Programs of several files.

use std::fs;

use serde_json::json;
use tempfile::TempDir;

use crate::{Editor, edited};

const LIBRARY: &str = "fun ‸twice(n : int) : int = base + n + n";
const MAIN: &str = "# with: lib.p22 helper.c\nvar base : int\nfun main() : int = ‸twice(1)";

/// A folder with a library and two programs that use it, and the URIs of the three.
fn project() -> (TempDir, [String; 3]) {
    let folder = TempDir::with_prefix("a b").unwrap();
    let uris = [("lib.p22", LIBRARY), ("one.p22", MAIN), ("two.p22", MAIN)].map(|(name, text)| {
        fs::write(folder.path().join(name), text.replace('‸', "")).unwrap();
        format!("file://{}/{name}", folder.path().display()).replace(' ', "%20")
    });
    (folder, uris)
}

#[test]
fn a_named_file_is_read_from_the_disk_until_it_is_opened() {
    let ((_folder, [library, main, _]), mut editor) = (project(), Editor::new());
    let params = editor.open(&main, MAIN);
    assert_eq!(editor.codes(&main), [""; 0]);
    assert_eq!(editor.request("textDocument/definition", params)["result"]["uri"], library);
    editor.open(&library, "fun other() : int = 0");
    assert_eq!(editor.codes(&main), ["E0201"]);
    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": library } }));
    assert_eq!(editor.codes(&main), [""; 0]);
}

#[test]
fn a_library_finds_its_programs_and_is_renamed_in_all() {
    let ((_folder, [library, one, two]), mut editor) = (project(), Editor::new());
    let params = editor.open(&library, LIBRARY);
    assert_eq!(editor.codes(&library), [""; 0]);
    assert_eq!(editor.request("textDocument/references", params.clone())["result"].as_array().unwrap().len(), 3);
    let changes = &editor.request("textDocument/rename", params)["result"]["changes"];
    for (uri, text) in [(&library, LIBRARY), (&one, MAIN), (&two, MAIN)] {
        assert_eq!(edited(text, &changes[uri]), text.replace("‸twice", "fresh"));
    }
}

#[test]
fn a_rename_that_would_break_another_program_is_refused() {
    let ((_folder, [_, one, _]), mut editor) = (project(), Editor::new());
    let params = editor.open(&one, &MAIN.replace("base", "‸base"));
    let refusal = &editor.request("textDocument/rename", params)["error"]["message"];
    assert_eq!(refusal, "cannot rename it to `fresh`: `fresh` is not declared");
}

#[test]
fn a_missing_file_is_reported_where_it_is_named() {
    let ((_folder, [_, main, _]), mut editor) = (project(), Editor::new());
    editor.open(&main, "# with: ./one.p22 gone.p22\nvar x : int");
    assert_eq!(editor.codes(&main), ["E3001"]);
    assert_eq!(editor.notifications[0]["params"]["diagnostics"][0]["range"]["start"]["character"], 18);
}
