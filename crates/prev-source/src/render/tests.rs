//! Rendering, above all of the inputs that ariadne alone would get wrong.

use super::*;
use crate::Span;

const FORMATS: [Format; 3] = [Format::Human, Format::Short, Format::Json];

/// Renders an error at the last `x` of `text` that points back at the first.
fn rendered(text: &str, renderer: Renderer) -> String {
    let mut sources = Sources::new();
    let file = sources.add("a.p22", text).unwrap();
    let [first, last] = [text.find('x'), text.rfind('x')].map(|index| file.span(index.unwrap(), index.unwrap() + 1));
    let diagnostic = Diagnostic::error("E0202", last, "`x` is declared twice")
        .with_primary_label("again")
        .with_label(first, "first")
        .with_note("a note")
        .with_fix("rename it", [(last, "y")]);
    renderer.render(&sources, &diagnostic)
}

#[test]
fn human_form_draws_both_places_and_the_fix() {
    let expected = "\
error[E0202]: `x` is declared twice
   ╭─[ a.p22:3:13 ]
   │
 1 │ var x : int # ž
   │     ┬
   │     ╰── first
   │
 3 │         var x : int
   │             ┬
   │             ╰── again
───╯
  note: a note
  help: rename it
        var y : int
";
    assert_eq!(rendered("var x : int # ž\n\n\tvar x : int", Renderer::new(Format::Human)), expected);
}

#[test]
fn json_form_has_every_part() {
    let json: serde_json::Value = rendered("x\n x", Renderer::new(Format::Json)).parse().unwrap();
    assert_eq!(json["location"], "a.p22:2:2");
    assert_eq!(json["end_column"], 3);
    assert_eq!(json["related"][0]["line"], 1);
    assert_eq!(json["fix"]["edits"][0]["replacement"], "y");
}

#[test]
fn a_long_line_is_cut_and_keeps_its_column() {
    let text = rendered(&format!("x{0}x{0}", "ž".repeat(100_000)), Renderer::new(Format::Human));
    assert!(text.len() < 2500 && text.contains("a.p22:1:100002") && text.contains("first"), "{text}");
}

#[test]
fn distant_lines_keep_their_numbers() {
    let text = rendered(&format!("x{}x", "\u{C}\r\u{2028} \n".repeat(9000)), Renderer::new(Format::Human));
    assert!(text.contains(" 9001 │ x") && text.contains(" 1 │ x"), "{text}");
}

#[test]
fn escapes_appear_only_as_colour_that_was_asked_for() {
    let colored = rendered("\n\n\nx x", Renderer::new(Format::Human).with_color(true));
    assert!(colored.contains('\u{1B}') && colored.contains(" 4 │"), "{colored}");
    let nasty = "\u{1B}[2J\u{7}\u{9B}\u{7F}\u{202E}";
    let mut sources = Sources::new();
    let span = sources.add(nasty, nasty).unwrap().span(0, 3);
    let diagnostic = Diagnostic::error("E0", span, nasty).with_label(span, nasty).with_note(nasty).with_help(nasty);
    for format in FORMATS {
        let text = Renderer::new(format).render(&sources, &diagnostic);
        assert!(!text.chars().any(|c| c != '\n' && is_unprintable(c)), "{text:?}");
    }
}

#[test]
fn any_span_can_be_drawn() {
    for text in ["", "\n", "ž\t€\n\nb"] {
        let mut sources = Sources::new();
        sources.add("f", text).unwrap();
        for span in (0..13).flat_map(|start| (start..13).map(move |end| Span::new(start, end))) {
            let diagnostic = Diagnostic::error("E0", span, "message").with_fix("fix", [(span, "")]);
            for format in FORMATS {
                let text = Renderer::new(format).render(&sources, &diagnostic);
                let place = sources.locate(span).map(|at| at.to_string()).unwrap_or_default();
                assert!(text.contains("message") && text.contains(&place), "{text}");
            }
        }
    }
}

#[test]
fn errors_come_first_and_the_count_is_capped() {
    let mut diagnostics = vec![Diagnostic::warning("W0", Span::NONE, "odd"); 70];
    diagnostics.push(Diagnostic::error("E0", Span::NONE, "wrong"));
    let text = Renderer::new(Format::Short).render_all(&Sources::new(), &diagnostics);
    assert!(text.starts_with("error[E0]: wrong\n"));
    assert_eq!(text.lines().count(), MAX_SHOWN + 1);
}

#[test]
fn a_label_without_a_place_is_a_note_and_a_code_is_cleaned() {
    let diagnostic = Diagnostic::error("\x1b[2J", Span::NONE, "wrong").with_label(Span::NONE, "because");
    let text = Renderer::new(Format::Human).render(&Sources::new(), &diagnostic);
    assert_eq!(text, "error[\u{fffd}[2J]: wrong\n  note: because\n");
}

#[test]
fn a_combining_accent_gets_its_mark() {
    for (text, at) in [("cafe\u{301} x", 4), ("\u{301}x", 0)] {
        let mut sources = Sources::new();
        let span = sources.add("f", text).unwrap().span(at, at + 2);
        let drawn = Renderer::new(Format::Human).render(&sources, &Diagnostic::error("E0", span, "wrong"));
        assert!(drawn.contains('┬') && drawn.contains('╰'), "{drawn}");
    }
}
