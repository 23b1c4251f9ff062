//! Why a program or a target's name was refused.

use prev_source::Span;

/// Why no assembly could be generated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The name is of no target that there is a back end for.
    #[error("`{}` is not a supported target; use `x86_64` or `riscv64`, on Linux", .0.escape_debug())]
    UnknownTarget(String),
    /// The globals together are out of the reach of 32-bit relocations.
    #[error("the global variables take more than 1.5 GiB; the largest is `{}`", .name.escape_debug())]
    #[non_exhaustive]
    GlobalsTooLarge {
        /// The name of the largest global.
        name: String,
        /// Where it is declared.
        span: Span,
    },
    /// A function's slots are out of the reach of 32-bit offsets.
    #[error("the local variables of `{}` take more than 1.5 GiB", .name.escape_debug())]
    #[non_exhaustive]
    FrameTooLarge {
        /// The function's name.
        name: String,
        /// Where it is declared.
        span: Span,
    },
    /// An exported or external function cannot be a C function.
    #[error("`{}` cannot be shared with C: {reason}", .name.escape_debug())]
    #[non_exhaustive]
    NotForC {
        /// The function's name.
        name: String,
        /// Where it is declared.
        span: Span,
        /// What stands in the way.
        reason: &'static str,
    },
}

impl Error {
    /// The declaration at fault, or [`Span::NONE`].
    pub fn span(&self) -> Span {
        match *self {
            Error::UnknownTarget(_) => Span::NONE,
            Error::GlobalsTooLarge { span, .. } | Error::FrameTooLarge { span, .. } | Error::NotForC { span, .. } => {
                span
            }
        }
    }
}
