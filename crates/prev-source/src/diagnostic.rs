//! A mistake or a warning, as data.

use std::fmt;

use crate::Span;

/// Whether a diagnostic rejects the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The program is rejected.
    Error,
    /// The program is legal, but probably not what was meant.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        })
    }
}

/// One mistake or warning: what it is, where it is, which other places bear on it, and how to mend it.
///
/// Codes are stable. `E0xxx` and `W0xxx` belong to PREV'22, `E1xxx` to the IR, `E2xxx` to the counted language and
/// `E3xxx` to the driver and the linker.
///
/// ```
/// # use prev_source::{Diagnostic, Span};
/// # let (second, first) = (Span::new(20, 21), Span::new(5, 6));
/// let mistake = Diagnostic::error("E0202", second, "`a` is declared twice")
///     .with_primary_label("declared again here")
///     .with_label(first, "first declared here")
///     .with_help("rename one of the two");
/// assert_eq!(mistake.labels().len(), 1);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Parts>); // Boxed, so that a `Result` that may hold one stays small.

#[derive(Clone, Debug, PartialEq, Eq)]
struct Parts {
    severity: Severity,
    code: &'static str,
    message: String,
    primary: Label,
    labels: Vec<Label>,
    notes: Vec<String>,
    fix: Option<Fix>,
}

/// A remark on a place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub(crate) span: Span,
    pub(crate) message: String,
}

impl Label {
    /// The place.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The remark.
    pub fn message(&self) -> &str {
        &self.message
    }
}

/// How to mend a mistake.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub(crate) message: String,
    pub(crate) edits: Vec<Edit>,
}

impl Fix {
    /// The advice in words.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The changes that follow the advice, in source order; none if it takes a person.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }
}

/// One change to the source. An empty span inserts and an empty replacement deletes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub(crate) span: Span,
    pub(crate) replacement: String,
}

impl Edit {
    /// A change for [`SourceFile::edited`](crate::SourceFile::edited). Lines of the replacement end in `\n`.
    pub fn new(span: Span, replacement: impl Into<String>) -> Edit {
        Edit { span, replacement: replacement.into() }
    }

    /// The text to take out.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The text to put in.
    pub fn replacement(&self) -> &str {
        &self.replacement
    }
}

impl Diagnostic {
    /// An error at `span`, which is [`Span::NONE`] if it has no place in the source.
    pub fn error(code: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Error, code, span, message.into())
    }

    /// A warning at `span`.
    pub fn warning(code: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Warning, code, span, message.into())
    }

    fn new(severity: Severity, code: &'static str, span: Span, message: String) -> Diagnostic {
        let primary = Label { span, message: String::new() };
        Diagnostic(Box::new(Parts { severity, code, message, primary, labels: vec![], notes: vec![], fix: None }))
    }

    /// Sets the words that are drawn at the diagnostic's own span.
    #[must_use]
    pub fn with_primary_label(mut self, message: impl Into<String>) -> Diagnostic {
        self.0.primary.message = message.into();
        self
    }

    /// Adds a related place, such as an earlier declaration.
    #[must_use]
    pub fn with_label(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.0.labels.push(Label { span, message: message.into() });
        self
    }

    /// Adds background, such as the rule that was broken.
    #[must_use]
    pub fn with_note(mut self, note: impl Into<String>) -> Diagnostic {
        self.0.notes.push(note.into());
        self
    }

    /// Sets a fix that is only advice.
    #[must_use]
    pub fn with_help(mut self, message: impl Into<String>) -> Diagnostic {
        self.0.fix = Some(Fix { message: message.into(), edits: Vec::new() });
        self
    }

    /// Sets a fix with its edits: spans that do not overlap, each with its replacement.
    #[must_use]
    pub fn with_fix<S: Into<String>>(
        mut self,
        message: impl Into<String>,
        edits: impl IntoIterator<Item = (Span, S)>,
    ) -> Diagnostic {
        let mut edits: Vec<Edit> = edits.into_iter().map(|(span, replacement)| Edit::new(span, replacement)).collect();
        edits.sort_by_key(|edit| edit.span);
        self.0.fix = Some(Fix { message: message.into(), edits });
        self
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// Whether it rejects the program.
    pub fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }

    /// The stable code, such as `E0201`.
    pub fn code(&self) -> &'static str {
        self.0.code
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it is wrong.
    pub fn span(&self) -> Span {
        self.0.primary.span
    }

    /// The words at [`span`](Self::span); may be empty.
    pub fn primary_label(&self) -> &str {
        &self.0.primary.message
    }

    /// The related places.
    pub fn labels(&self) -> &[Label] {
        &self.0.labels
    }

    /// The background notes.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// How to mend it, if that is known.
    pub fn fix(&self) -> Option<&Fix> {
        self.0.fix.as_ref()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]: {}", self.severity(), self.code(), self.message())
    }
}

impl std::error::Error for Diagnostic {}
