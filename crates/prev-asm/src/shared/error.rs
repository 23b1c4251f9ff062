//! Why a program or a target's name was refused.

use prev_source::Span;

/// Why no assembly could be generated, or why a name is that of no [`Target`](crate::Target).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{refusal}")]
pub struct Error {
    refusal: Refusal,
    span: Span,
}

impl Error {
    /// The declaration at fault, or [`Span::NONE`].
    pub fn span(&self) -> Span {
        self.span
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("`{}` is not a supported target; use `x86_64` or `riscv64`, on Linux", .0.escape_debug())]
    UnknownTarget(String),
    #[error("`{}` is not a known processor; use `x86-64`, `x86-64-v2`, `x86-64-v3`, `x86-64-v4`, `native`, or an ISA string such as `rv64gcv_zba_zbb`", .0.escape_debug())]
    UnknownCpu(String),
    #[error("`{}` is not a usable ISA string: {}", .0.escape_debug(), .1)]
    BadIsa(String, String),
    #[error("the processor `{0}` is not one of the target `{1}`")]
    CpuOfOtherTarget(String, &'static str),
    /// They would be out of the reach of 32-bit relocations.
    #[error("the global variables take more than 1.5 GiB; the largest is `{}`", .0.escape_debug())]
    GlobalsTooLarge(String),
    /// They would be out of the reach of 32-bit offsets.
    #[error("the local variables of `{}` take more than 1.5 GiB", .0.escape_debug())]
    FrameTooLarge(String),
    #[error("`{0}` cannot be shared with C: the runtime needs that name")]
    NeededByRuntime(String),
    #[error("the target needs at least {0} registers")]
    TooFewRegisters(usize),
}

impl Refusal {
    pub(crate) fn at(self, span: Span) -> Error {
        Error { refusal: self, span }
    }
}
