//! Turns diagnostics into text. Nothing from a source or a path reaches a terminal as a control character.

mod human;
mod json;
mod window;

use crate::{Diagnostic, Sources, decode::is_unprintable};

/// The most diagnostics that [`Renderer::render_all`] shows.
const MAX_SHOWN: usize = 50;

/// The most characters of one message, which may quote a name of any length.
const MAX_MESSAGE_CHARS: usize = 600;

/// The ways to show a diagnostic. Each gives `FILE:LINE:COLUMN`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// With the source lines drawn, for people.
    #[default]
    Human,
    /// One line each, for editors and `grep`.
    Short,
    /// One JSON object on each line, for tools.
    Json,
}

/// Turns diagnostics into text.
#[derive(Clone, Copy, Debug, Default)]
pub struct Renderer {
    format: Format,
    color: bool,
}

impl Renderer {
    /// A renderer without colour.
    pub fn new(format: Format) -> Renderer {
        Renderer { format, color: false }
    }

    /// Turns colour on or off. Only [`Format::Human`] uses it.
    #[must_use]
    pub fn with_color(self, color: bool) -> Renderer {
        Renderer { color, ..self }
    }

    /// One diagnostic, ending in a newline.
    pub fn render(&self, sources: &Sources, diagnostic: &Diagnostic) -> String {
        match self.format {
            Format::Human => human::render(sources, diagnostic, self.color),
            Format::Short => short(sources, diagnostic),
            Format::Json => json::render(sources, diagnostic),
        }
    }

    /// The diagnostics of one run: errors before warnings, otherwise in the given order, and 50 at most.
    pub fn render_all(&self, sources: &Sources, diagnostics: &[Diagnostic]) -> String {
        let mut shown: Vec<&Diagnostic> = diagnostics.iter().collect();
        shown.sort_by_key(|diagnostic| diagnostic.severity());
        shown.truncate(MAX_SHOWN);
        let mut pieces: Vec<String> = shown.iter().map(|diagnostic| self.render(sources, diagnostic)).collect();
        if diagnostics.len() > MAX_SHOWN && self.format != Format::Json {
            pieces.push(format!("note: too many messages; only the first {MAX_SHOWN} are shown\n"));
        }
        pieces.join(if self.format == Format::Human { "\n" } else { "" })
    }
}

fn short(sources: &Sources, diagnostic: &Diagnostic) -> String {
    let place = sources.locate(diagnostic.span()).map(|at| printable(&format!("{at}: "))).unwrap_or_default();
    let help = diagnostic.fix().map(|fix| format!(" (help: {})", printable(&fix.message))).unwrap_or_default();
    format!("{place}{}{help}\n", printable(&diagnostic.to_string()))
}

/// Makes one line of text safe to show, and cuts the middle out of an endless one.
fn printable(text: &str) -> String {
    let mut chars: Vec<char> = text.chars().map(visible).collect();
    if chars.len() > MAX_MESSAGE_CHARS {
        chars.splice(MAX_MESSAGE_CHARS / 2..chars.len() - MAX_MESSAGE_CHARS / 2, ['…']);
    }
    chars.into_iter().collect()
}

fn visible(c: char) -> char {
    match c {
        '\t' | '\n' | '\r' => ' ',
        _ if is_unprintable(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}

#[cfg(test)]
mod tests;
