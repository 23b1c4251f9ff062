//! Source files, spans and diagnostics for the prevc compiler.

mod span;

pub use span::Span;
