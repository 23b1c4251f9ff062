//! What the fuzz targets share. Each feeds bytes to one reader, which must accept them or say what is wrong.
//! `docs/testing.md` says how to run them.

use prev_source::{Diagnostic, Format, Renderer, Sources};

/// The bytes as the only file of a program.
pub fn sources(bytes: &[u8]) -> Sources {
    let mut sources = Sources::new();
    sources.add("input", bytes).expect("the fuzzer's inputs are small");
    sources
}

/// Checks that a rejection says why, in every format, and with no control character.
pub fn assert_explained(sources: &Sources, diagnostics: &[Diagnostic]) {
    assert!(diagnostics.iter().any(Diagnostic::is_error));
    assert_printable(sources, diagnostics);
}

/// Checks the first and the last diagnostic. Drawing all would take most of the time, and find little more.
pub fn assert_printable(sources: &Sources, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics.first().into_iter().chain(diagnostics.iter().skip(1).next_back()) {
        for format in [Format::Human, Format::Short, Format::Json] {
            let text = Renderer::new(format).render(sources, diagnostic);
            assert!(
                text.contains(diagnostic.code()) && !text.contains(|c: char| c.is_control() && c != '\n'),
                "{text:?}"
            );
        }
    }
}
