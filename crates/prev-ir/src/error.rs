//! What can be wrong with a program or with its text, as data, and the words for it.

use std::fmt;

use prev_source::internal::describe_char;
use prev_source::{Diagnostic, Span};

/// Why a [`Program`](crate::Program), or its text, was rejected: one mistake or more.
#[derive(Clone, Debug)]
pub struct Error {
    problems: Vec<Problem>,
}

impl Error {
    pub(crate) fn new(mut problems: Vec<Problem>) -> Error {
        problems.sort_by_key(|problem| problem.span);
        Error { problems }
    }

    /// A diagnostic for each mistake, in source order.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.problems.iter().map(Problem::describe).collect()
    }
}

/// The first mistake.
impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.problems.iter().take(1).try_for_each(|problem| problem.describe().fmt(out))
    }
}

impl std::error::Error for Error {}

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    mistake: Mistake,
    span: Span,
    /// The function or global at fault, if there is no span to show it.
    owner: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Mistake {
    Character(char),
    Unopened,
    Unclosed,
    Expected(&'static str),
    Unknown { word: String, wanted: &'static str, nearest: Option<&'static str> },
    Operands { head: String, operands: &'static str },
    Undeclared { kind: &'static str, name: String },
    Redeclared { name: String, first: Span },
    RepeatedCase(i64),
    Type { wanted: String, found: String },
    NestedTuple,
    NoElement { index: usize, length: usize },
    NoBranch,
    Declaration(&'static str),
    Limit(&'static str),
}

impl Mistake {
    pub(crate) fn at(self, span: Span) -> Problem {
        Problem { mistake: self, span, owner: None }
    }
}

impl Problem {
    pub(crate) fn within(self, owner: &str) -> Problem {
        Problem { owner: (self.span == Span::NONE).then(|| owner.to_owned()), ..self }
    }

    fn describe(&self) -> Diagnostic {
        let error = |code, message: &str| match &self.owner {
            Some(owner) => Diagnostic::error(code, self.span, format!("in `{owner}`: {message}")),
            None => Diagnostic::error(code, self.span, message),
        };
        match &self.mistake {
            Mistake::Character(found) => error("E1001", &format!("{} cannot stand here", describe_char(*found)))
                .with_note("IR text is made of parentheses, words and `;` comments"),
            Mistake::Unopened => error("E1001", "this `)` closes nothing"),
            Mistake::Unclosed => error("E1001", "this `(` is never closed"),
            Mistake::Expected(wanted) => error("E1002", &format!("expected {wanted}")),
            Mistake::Unknown { word, wanted, nearest } => {
                let unknown = error("E1002", &format!("`{word}` is not {wanted}"));
                match nearest {
                    Some(nearest) => unknown.with_fix(format!("did you mean `{nearest}`?"), [(self.span, *nearest)]),
                    None => unknown,
                }
            }
            Mistake::Operands { head, operands } => {
                let form = format!("{head} {operands}");
                error("E1002", &format!("`{head}` has the wrong number of operands"))
                    .with_help(format!("write `({})`", form.trim_end()))
            }
            Mistake::Undeclared { kind, name } => error("E1003", &format!("there is no {kind} named `{name}` here")),
            Mistake::Redeclared { name, first } => {
                let twice = error("E1004", &format!("`{name}` is declared twice"));
                if *first == Span::NONE { twice } else { twice.with_label(*first, "first declared here") }
            }
            Mistake::RepeatedCase(case) => error("E1004", &format!("this `Match` has two branches for {case}")),
            Mistake::Type { wanted, found } => error("E1005", &format!("expected {wanted}, found {found}"))
                .with_primary_label(format!("this is {found}")),
            Mistake::NestedTuple => error("E1005", "a tuple cannot hold a tuple").with_note("tuples are flat"),
            Mistake::NoElement { index, length } => {
                error("E1005", &format!("a tuple of {length} has no element {index}")).with_note("`Get` counts from 0")
            }
            Mistake::NoBranch => error("E1005", "a `Switch` without a branch has no type"),
            Mistake::Declaration(why) => error("E1006", why),
            Mistake::Limit(why) => error("E1007", why),
        }
    }
}
