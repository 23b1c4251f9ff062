//! Tests of the whole front end, from text to diagnostics.

mod fixes;
mod limits;
mod messages;
mod mutations;
mod queries;
mod slips;

use prev_source::{Diagnostic, Format, Renderer, Sources};

/// A text with its errors, or else its warnings.
struct Outcome {
    sources: Sources,
    diagnostics: Vec<Diagnostic>,
}

impl Outcome {
    fn of(text: impl AsRef<[u8]>) -> Outcome {
        let mut sources = Sources::new();
        sources.add("test.p22", text).unwrap();
        let diagnostics = prev_sema::analyse(&sources).map_or_else(|errors| errors, |valid| valid.warnings().to_vec());
        Outcome { sources, diagnostics }
    }

    fn codes(&self) -> Vec<&'static str> {
        self.diagnostics.iter().map(Diagnostic::code).collect()
    }

    fn rendered(&self, format: Format) -> String {
        Renderer::new(format).render_all(&self.sources, &self.diagnostics)
    }
}
