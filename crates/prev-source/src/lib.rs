//! Source files, spans and diagnostics for the prevc compiler. Knows no language.
//!
//! Invariants:
//! - The text of a [`SourceFile`] is valid UTF-8 without a byte-order mark or CRLF, however the file was saved.
//! - All files of one [`Sources`] share one space of offsets, which starts at 1, so a [`Span`] tells its file.
//! - A [`Diagnostic`] is data. A [`Renderer`] turns it into text that is safe to send to a terminal.
//!
//! ```
//! use prev_source::{Diagnostic, Format, Renderer, Sources};
//!
//! let mut sources = Sources::new();
//! let file = sources.add("sum.p22", b"var x : int\r\nvar y : itn\r\n")?;
//! let mistake = Diagnostic::error("E0201", file.span(20, 23), "`itn` is not declared");
//!
//! let text = Renderer::new(Format::Short).render(&sources, &mistake);
//! assert_eq!(text, "sum.p22:2:9: error[E0201]: `itn` is not declared\n");
//! # Ok::<(), Diagnostic>(())
//! ```

mod decode;
mod diagnostic;
mod errors;
mod explanation;
#[doc(hidden)]
pub mod internal;
mod patient;
mod position;
mod render;
mod saved;
mod sources;
mod span;

pub use diagnostic::{Diagnostic, Edit, Fix, Label, Severity};
pub use errors::Errors;
pub use explanation::Explanation;
pub use position::{Position, Unit};
pub use render::{Format, Renderer};
pub use sources::{Location, MAX_SOURCE_BYTES, SourceFile, Sources};
pub use span::Span;

/// The codes that this crate reports.
pub const EXPLANATIONS: &[Explanation] = &[Explanation::new(
    "E0001",
    "the source is too large",
    "The files of one program may hold 64 MiB together. A larger input is rarely a program: check the file's name, \
     or have the program read its data at run time.",
)];
