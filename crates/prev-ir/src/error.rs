//! What can be wrong with a program or with its text, as data, and the words for it.

use std::fmt;

use prev_source::internal::describe_char;
use prev_source::{Diagnostic, Explanation, Span};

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
        Problem { mistake: self, span }
    }
}

impl Problem {
    fn describe(&self) -> Diagnostic {
        let error = |code, message: &str| Diagnostic::error(code, self.span, message);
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
                error("E1004", &format!("`{name}` is declared twice")).with_label(*first, "first declared here")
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

/// The codes that this crate reports. The examples are IR text.
pub const EXPLANATIONS: &[Explanation] = &[
    Explanation::new(
        "E1001",
        "IR text is not made of balanced lists",
        "A `.pir` file holds parentheses, words and white space, and every `(` needs its `)`. A comment runs from `;` \
         to the end of its line, and may hold anything.",
    )
    .with_examples(
        "(Function main (TupleT) (TupleT)\n  (Print (Int 1))",
        "(Function main (TupleT) (TupleT)\n  (Print (Int 1)))",
    ),
    Explanation::new(
        "E1002",
        "a list in IR text is no known form",
        "A list starts with the name of a declaration, a type, an expression or an assumption, and goes on with just \
         the operands that this takes. A constant is an expression only with its constructor: `(Int 1)`.",
    )
    .with_examples(
        "(Function main (TupleT) (TupleT)\n  (Print (Add (Int 1) (Int 2) (Int 3))))",
        "(Function main (TupleT) (TupleT)\n  (Print (Add (Int 1) (Add (Int 2) (Int 3)))))",
    ),
    Explanation::new(
        "E1003",
        "a name in IR text is not declared",
        "Functions and globals are known in the whole file, and slots in their function. A name from `Bind` is known \
         in the rest of its `Do`, and a label in the rest of its function.",
    )
    .with_examples(
        "(Function main (TupleT) (TupleT)\n  (Do (Bind x (Int 1)) (Print y)))",
        "(Function main (TupleT) (TupleT)\n  (Do (Bind x (Int 1)) (Print x)))",
    ),
    Explanation::new(
        "E1004",
        "something is declared twice in IR",
        "Functions, globals, exported symbols, and the slots and labels of one function each need a name of their \
         own, and the branches of a `Match` need different indices.",
    )
    .with_examples(
        "(Function main (TupleT) IntT (Int 1))\n(Function main (TupleT) IntT (Int 0))",
        "(Function one (TupleT) IntT (Int 1))\n(Function main (TupleT) IntT (Int 0))",
    ),
    Explanation::new(
        "E1005",
        "an IR expression has the wrong type",
        "Nothing is converted silently. `Cast` turns one cell into another, `Single` makes a tuple of one element, \
         and `Get` takes an element out of a tuple. Tuples are flat, and all branches of a choice have one type.",
    )
    .with_examples(
        "(Function main (TupleT) (TupleT)\n  (Print (Add (Int 1) (Bool true))))",
        "(Function main (TupleT) (TupleT)\n  (Print (Add (Int 1) (Cast (Bool true) IntT))))",
    ),
    Explanation::new(
        "E1006",
        "an IR declaration cannot be met",
        "A global has no more start values than cells. A function that C calls, or that C defines, has an identifier \
         as its symbol and a result of at most one cell. Every other function has a body.\n\
         A front end that uses the builder also gets this code for an id that belongs to another program.",
    )
    .with_examples(
        "(Global pair 1 10 20)\n(Function main (TupleT) (TupleT) (Print (Read (Global pair))))",
        "(Global pair 2 10 20)\n(Function main (TupleT) (TupleT) (Print (Read (Global pair))))",
    ),
    Explanation::new(
        "E1007",
        "an IR program is past a limit",
        "The globals may take 1 GiB together, and so may the slots of one function. Text may be nested 500,000 \
         deep.\n\
         A shared expression is compiled anew at each place where it stands. With its shared expressions and tuples \
         unfolded, a program may have four million parts, and 32 more for each expression that is written.",
    )
    .with_examples(
        "(Global table 1000000000)\n(Function main (TupleT) (TupleT) (Print (Read (Global table))))",
        "(Global table 1000)\n(Function main (TupleT) (TupleT) (Print (Read (Global table))))",
    ),
];
