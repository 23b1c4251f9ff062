//! Why a run ended early. The run-time errors are worded as the native runtime words them.

use prev_source::Span;

/// What stopped a run. Displays as one line that names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind}")]
pub struct Fault {
    kind: FaultKind,
    span: Span,
}

impl Fault {
    /// The cause.
    pub fn kind(&self) -> &FaultKind {
        &self.kind
    }

    /// The place of the expression that failed; [`Span::NONE`] if there is none.
    pub fn span(&self) -> Span {
        self.span
    }
}

/// The cause of a [`Fault`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FaultKind {
    /// A division or a remainder by zero.
    #[error("division by zero")]
    DivideByZero,
    /// A `Switch` had no branch for this index.
    #[error("switch index {0} is out of range")]
    BadSwitch(i64),
    /// A block of this many bytes could not be had.
    #[error("out of memory: new cannot allocate {0} bytes")]
    OutOfMemory(i64),
    /// A block of this many bytes, fewer than none, was asked for.
    #[error("new was asked for a negative size, {0} bytes")]
    NegativeSize(i64),
    /// Calls were nested deeper than the interpreter allows, or their slots took more than 1 GiB.
    #[error("stack overflow")]
    StackOverflow,
    /// An access outside all memory.
    #[error("memory fault: access through nil or a bad pointer")]
    BadAddress,
    /// The assumption of this name, such as `InLet`, did not hold.
    #[error("the assumption {0} is false")]
    FalseAssumption(&'static str),
    /// The optimiser was asked to verify, and believed this wrongly. Either it has a bug or the program is undefined.
    #[error("the optimiser wrongly believed that {0}; the program leaves its object, or this is a bug in prevc")]
    FalseBelief(&'static str),
    /// The C function with this symbol was called.
    #[error("the interpreter cannot call the external function `{0}`")]
    External(String),
    /// The program was made with checks, which need the native runtime.
    #[error("the interpreter cannot run a program that was made with --checks")]
    Checks,
    /// The program was to be run, but has no entry.
    #[error("the program has no entry")]
    NoEntry,
    /// There is no exported function with this name and as many cells in its argument.
    #[error("there is no function `{0}` to call with these arguments")]
    NoFunction(String),
    /// The limit of [`Interpreter::with_fuel`](super::Interpreter::with_fuel) was reached.
    #[error("out of fuel")]
    OutOfFuel,
    /// The output could not be written.
    #[error("cannot write the output: {0}")]
    Output(std::io::ErrorKind),
}

impl FaultKind {
    pub(super) fn at(self, span: Span) -> Fault {
        Fault { kind: self, span }
    }
}
