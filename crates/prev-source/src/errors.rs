//! Several diagnostics as one error.

use std::fmt;

use crate::Diagnostic;

/// The mistakes of a program as a [`std::error::Error`], which a bare `Vec<Diagnostic>` cannot be.
///
/// In a function that fails with this, `?` takes one diagnostic or a list of them. Where the error is a
/// `Box<dyn Error>` or the like, write `.map_err(Errors::from)?`. Displays as a line for each diagnostic.
#[derive(Clone, Debug)]
pub struct Errors(Vec<Diagnostic>);

impl Errors {
    /// The mistakes, for a [`Renderer`](crate::Renderer) to show with their places.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl From<Vec<Diagnostic>> for Errors {
    fn from(diagnostics: Vec<Diagnostic>) -> Errors {
        Errors(diagnostics)
    }
}

impl From<Diagnostic> for Errors {
    fn from(diagnostic: Diagnostic) -> Errors {
        Errors(vec![diagnostic])
    }
}

impl fmt::Display for Errors {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for Errors {}

#[test]
fn each_mistake_takes_a_line() {
    let mistakes = ["one", "two"].map(|message| Diagnostic::error("E0001", crate::Span::NONE, message));
    assert_eq!(Errors::from(mistakes.to_vec()).to_string(), "error[E0001]: one\nerror[E0001]: two");
}
