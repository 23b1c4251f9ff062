//! The released items of `prev-source`.

use std::fmt::{Debug, Display};
use std::hash::Hash;

use prev_source::{
    Diagnostic, EXPLANATIONS, Edit, Explanation, Fix, Format, Label, Location, MAX_SOURCE_BYTES, Renderer, Severity,
    SourceFile, Sources, Span,
};
use prev_source::{Errors, Position, Unit};

const _: &[Explanation] = EXPLANATIONS;
const _: usize = MAX_SOURCE_BYTES;

implements!(Diagnostic: Clone + Debug + Display + Eq + Send + Sync + std::error::Error);
fn _diagnostic_error(code: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(code, span, message)
}
fn _diagnostic_warning(code: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::warning(code, span, message)
}
fn _diagnostic_with_primary_label(it: Diagnostic, message: impl Into<String>) -> Diagnostic {
    Diagnostic::with_primary_label(it, message)
}
fn _diagnostic_with_label(it: Diagnostic, span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::with_label(it, span, message)
}
fn _diagnostic_with_note(it: Diagnostic, note: impl Into<String>) -> Diagnostic {
    Diagnostic::with_note(it, note)
}
fn _diagnostic_with_help(it: Diagnostic, message: impl Into<String>) -> Diagnostic {
    Diagnostic::with_help(it, message)
}
fn _diagnostic_with_fix<S: Into<String>>(
    it: Diagnostic,
    message: impl Into<String>,
    edits: impl IntoIterator<Item = (Span, S)>,
) -> Diagnostic {
    Diagnostic::with_fix(it, message, edits)
}
const _: fn(&Diagnostic) -> Severity = Diagnostic::severity;
const _: fn(&Diagnostic) -> bool = Diagnostic::is_error;
const _: fn(&Diagnostic) -> &'static str = Diagnostic::code;
const _: fn(&Diagnostic) -> &str = Diagnostic::message;
const _: fn(&Diagnostic) -> Span = Diagnostic::span;
const _: fn(&Diagnostic) -> &str = Diagnostic::primary_label;
const _: fn(&Diagnostic) -> &[Label] = Diagnostic::labels;
const _: fn(&Diagnostic) -> &[String] = Diagnostic::notes;
const _: fn(&Diagnostic) -> Option<&Fix> = Diagnostic::fix;

implements!(Edit: Clone + Debug + Eq + Send + Sync);
const _: fn(&Edit) -> Span = Edit::span;
const _: fn(&Edit) -> &str = Edit::replacement;

implements!(Explanation: Copy + Debug + Display + Eq + Send + Sync);
const _: fn(&Explanation) -> &'static str = Explanation::code;
const _: fn(&Explanation) -> &'static str = Explanation::title;
const _: fn(&Explanation) -> Option<&'static str> = Explanation::wrong;
const _: fn(&Explanation) -> Option<&'static str> = Explanation::right;

implements!(Fix: Clone + Debug + Eq + Send + Sync);
const _: fn(&Fix) -> &str = Fix::message;
const _: fn(&Fix) -> &[Edit] = Fix::edits;

implements!(Format: Copy + Debug + Default + Eq + Send + Sync);
const _: &[Format] = &[Format::Human, Format::Short, Format::Json];

implements!(Label: Clone + Debug + Eq + Send + Sync);
const _: fn(&Label) -> Span = Label::span;
const _: fn(&Label) -> &str = Label::message;

implements!(Location<'static>: Copy + Debug + Display + Eq + Send + Sync);
fn _location_file<'a>(it: &Location<'a>) -> &'a str {
    Location::file(it)
}
fn _location_line<'a>(it: &Location<'a>) -> u32 {
    Location::line(it)
}
fn _location_column<'a>(it: &Location<'a>) -> u32 {
    Location::column(it)
}

implements!(Renderer: Copy + Debug + Default + Send + Sync);
const _: fn(Format) -> Renderer = Renderer::new;
const _: fn(Renderer, bool) -> Renderer = Renderer::with_color;
const _: fn(&Renderer, &Sources, &Diagnostic) -> String = Renderer::render;
const _: fn(&Renderer, &Sources, &[Diagnostic]) -> String = Renderer::render_all;

implements!(Severity: Copy + Debug + Display + Ord + Send + Sync);
const _: &[Severity] = &[Severity::Error, Severity::Warning];

implements!(SourceFile: Clone + Debug + Send + Sync);
const _: fn(&SourceFile) -> &str = SourceFile::name;
const _: fn(&SourceFile) -> &str = SourceFile::text;
const _: fn(&SourceFile, usize, usize) -> Span = SourceFile::span;

implements!(Sources: Clone + Debug + Default + Send + Sync);
const _: fn() -> Sources = Sources::new;
fn _sources_add(it: &mut Sources, name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Result<&SourceFile, Diagnostic> {
    Sources::add(it, name, bytes)
}
const _: fn(&Sources) -> &[SourceFile] = Sources::files;
const _: fn(&Sources, Span) -> Option<&SourceFile> = Sources::file;
const _: fn(&Sources, Span) -> &str = Sources::text;
const _: fn(&Sources, Span) -> Option<Location<'_>> = Sources::locate;

implements!(Span: Copy + Debug + Default + Hash + Ord + Send + Sync);
const _: Span = Span::NONE;
const _: fn(u32, u32) -> Span = Span::new;
const _: fn(Span) -> u32 = Span::start;
const _: fn(Span) -> u32 = Span::end;
const _: fn(Span, Span) -> Span = Span::to;

// From the second release.
fn _edit_new(span: Span, replacement: impl Into<String>) -> Edit {
    Edit::new(span, replacement)
}
const _: fn(&Fix, &SourceFile) -> Vec<u8> = Fix::apply;
implements!(Errors: Clone + Debug + std::fmt::Display + From<Diagnostic> + From<Vec<Diagnostic>> + std::error::Error);
const _: fn(&Errors) -> &[Diagnostic] = Errors::diagnostics;
implements!(Position: Copy + Debug + Default + Ord + Send + Sync);
const _: fn(u32, u32) -> Position = |line, column| Position { line, column };
implements!(Unit: Copy + Debug + Eq + Send + Sync);
const _: fn(Unit) = |(Unit::Utf8 | Unit::Utf16 | Unit::Char)| ();
const _: fn(&SourceFile, u32, Unit) -> Position = SourceFile::position;
const _: fn(&SourceFile, Position, Unit) -> u32 = SourceFile::offset;
const _: fn(&SourceFile) -> &[u8] = SourceFile::saved_bytes;
const _: fn(&SourceFile, u32) -> usize = SourceFile::saved_index;
const _: fn(&SourceFile, usize) -> u32 = SourceFile::offset_of_saved;
const _: fn(&SourceFile, &[Edit]) -> Vec<u8> = SourceFile::edited;
const _: fn(&SourceFile, u32) -> &'static str = SourceFile::line_end;
const _: fn(&SourceFile, Span) -> &str = SourceFile::slice;
const _: fn(&SourceFile, u32) -> bool = SourceFile::contains;
const _: fn(&SourceFile, u32) -> usize = SourceFile::index;
