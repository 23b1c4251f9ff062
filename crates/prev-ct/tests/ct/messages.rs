//! The wording of every code, its explanation, and its fixes.

use std::fs;
use std::path::Path;

use prev_ct::EXPLANATIONS;
use prev_source::{Diagnostic, Format, Renderer, Sources};

/// All that any stage has to say of a file, and how it is shown.
fn diagnose(name: &str, text: &str) -> (Vec<Diagnostic>, String) {
    let mut sources = Sources::new();
    let found = prev_ct::analyse(sources.add(name, text).unwrap()).and_then(|program| {
        let proof = program.prove()?;
        Ok(proof.header().err().into_iter().chain(proof.name_warning()).chain(program.warnings().to_vec()).collect())
    });
    let (Ok(found) | Err(found)) = found;
    let shown = Renderer::new(Format::Human).render_all(&sources, &found);
    (found, shown)
}

#[test]
fn each_explanation_has_a_wrong_and_a_right_example() {
    let mut all = String::new();
    for explanation in EXPLANATIONS {
        let (Some(wrong), Some(right)) = (explanation.wrong(), explanation.right()) else {
            assert_eq!(explanation.code(), "E2003");
            continue;
        };
        let (found, shown) = diagnose("wrong.ct", wrong);
        assert_eq!(found.iter().map(Diagnostic::code).collect::<Vec<_>>(), [explanation.code()], "{shown}");
        assert_eq!(diagnose("right.ct", right).1, "");
        all += &(shown + "\n");
    }
    insta::assert_snapshot!("explanations", all);
}

#[test]
fn one_run_reports_every_independent_mistake() {
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/ct/mistakes")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        insta::assert_snapshot!(name, diagnose(&format!("{name}.ct"), &fs::read_to_string(&path).unwrap()).1);
    }
}

#[test]
fn a_fix_mends_the_program() {
    let wrong = [
        "expose fdef f(): def x = 1; x = 2 @ x",
        "expose fdef f(): def x := 1 # one\n def y := 2\n x := y @ x",
        "expose fdef f(): (skip; ); skip; # done\n @ 0",
        "expose fdef f(): @ 0",
        "fdef g(): skip @ 0 # zero\nfdef f(): skip @ g();",
        "fdef double(value): skip @ valeu * 2; expose fdef f(): skip @ Double(1)",
    ];
    for text in wrong {
        let (found, shown) = diagnose("wrong.ct", text);
        assert!(!found.is_empty(), "{text}");
        let mut mended = text.to_owned();
        for edit in found.iter().rev().flat_map(|mistake| mistake.fix().expect(&shown).edits()) {
            mended.replace_range(edit.span().start() as usize - 1..edit.span().end() as usize - 1, edit.replacement());
        }
        assert_eq!(diagnose("mended.ct", &mended).1, "");
    }
}

#[test]
fn a_change_of_kind_that_a_later_round_would_see_is_refused() {
    for body in [
        "def t := 1; for i from 0 to 2: (def s := t; def t := [1])",
        "for j from 0 to 2: (for i from 0 to 2: skip; def i := 1)",
        "def i := 1; for i from 0 to 2: skip",
        "for i from 0 to 2: def i := 1",
    ] {
        assert_eq!(crate::codes(format!("expose fdef f(): {body} @ 0")), ["E2102"], "{body}");
    }
}

#[test]
fn only_misleading_indentation_gets_a_warning() {
    for (body, count) in [
        ("\n  for i from 0 to 2:\n    skip;\n  skip", 0),
        ("\n  for i from 0 to 2: skip; skip", 0),
        (" for i from 0 to 2: skip;\n  skip", 0),
        (" for i from 0 to 2:\n  skip;\n  skip", 1),
        ("\n\tfor i from 0 to 2: skip;\n\t\tskip", 1),
        ("\n  for i from 0 to 2:\n    for j from 0 to 2: (skip);\n    skip", 1),
    ] {
        let (found, shown) = diagnose("loop.ct", &format!("expose fdef f():{body} @ 0"));
        assert_eq!(found.iter().map(Diagnostic::code).collect::<Vec<_>>(), vec!["W2002"; count], "{body}\n{shown}");
    }
}
