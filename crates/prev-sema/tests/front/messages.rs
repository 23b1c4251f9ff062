//! Snapshots of what users read. `INSTA_UPDATE=always cargo test` rewrites them.

use std::fs;
use std::path::Path;

use prev_source::{Explanation, Format, Sources};

use crate::Outcome;

fn explanations() -> impl Iterator<Item = &'static Explanation> {
    [prev_source::EXPLANATIONS, prev_syntax::EXPLANATIONS, prev_sema::EXPLANATIONS].into_iter().flatten()
}

/// The outcome for a program that should get `code`, or should no longer.
fn outcome(code: &str, program: &[u8]) -> Outcome {
    let mut outcome = Outcome::of(program);
    match code {
        "E0001" => outcome.diagnostics.extend(Sources::new().add("test.p22", vec![0; (64 << 20) + 1]).err()),
        "E0401" => outcome.diagnostics.extend(prev_sema::analyse(&outcome.sources).unwrap().main().err()),
        _ => {}
    }
    outcome
}

#[test]
fn every_wrong_example_gets_its_code_alone() {
    for explanation in explanations() {
        let code = explanation.code();
        let wrong = match (explanation.wrong(), code) {
            (Some(wrong), _) => wrong.into(),
            (None, "E0001") => b"var small : int".to_vec(),
            (None, "E0002") => b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0".to_vec(),
            (None, "E0003") => format!("typ t = {}int", "^".repeat(6000)).into(),
            (None, _) => panic!("{code} has no examples"),
        };
        let outcome = outcome(code, &wrong);
        assert_eq!(outcome.codes(), [code]);
        insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
            insta::assert_snapshot!(code, outcome.rendered(Format::Human));
        });
    }
}

#[test]
fn every_right_example_is_clean() {
    for explanation in explanations() {
        let Some(right) = explanation.right() else { continue };
        assert_eq!(outcome(explanation.code(), right.as_bytes()).rendered(Format::Short), "");
    }
}

#[test]
fn each_code_is_explained_once_and_listed_in_the_manual() {
    let manual = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/diagnostics.md")).unwrap();
    for explanation in explanations() {
        assert_eq!(explanations().filter(|other| other.code() == explanation.code()).count(), 1);
        let row = format!("| {} | {} |", explanation.code(), explanation.title().replace('|', "\\|"));
        assert!(manual.contains(&row), "docs/diagnostics.md lacks the row {row}");
    }
}

/// Each file of `mistakes/` holds several mistakes of the kind that newcomers make.
#[test]
fn files_with_several_mistakes_get_one_message_for_each() {
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/front/mistakes")).unwrap() {
        let path = entry.unwrap().path();
        let outcome = Outcome::of(fs::read(&path).unwrap());
        insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
            insta::assert_snapshot!(path.file_stem().unwrap().to_str(), outcome.rendered(Format::Human));
        });
    }
}

#[test]
fn legal_programs_that_look_like_mistakes_get_no_message() {
    for program in [
        "var a : [4]int  fun end() : ^int = ^a[4]",
        "fun switch(n : int) : int = { switch(n) where { typ t = int }; switch({ n; }); }",
        "fun putchar(c : int) : int  fun same(a : int) : bool = { same(a) == true; a == 1; }",
    ] {
        assert_eq!(Outcome::of(program).rendered(Format::Short), "", "{program}");
    }
    assert_eq!(Outcome::of("var a : [4]int  fun end() : ^int = ^a[5]").codes(), ["W0002"]);
}
