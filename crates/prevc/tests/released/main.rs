//! Names each released public item with its type, so that this stops compiling when one goes or changes.
//!
//! A function is pinned as a constant of its type or, if it is generic, by a caller with the same signature. An enum
//! or a struct that promised to be complete is matched or built in full. A release adds lines; none is ever changed.

// The signatures are spelled as they were released.
#![allow(clippy::type_complexity, clippy::needless_lifetimes)]

/// Compiles only if the type has these traits.
macro_rules! implements {
    ($type:ty: $($traits:tt)+) => {
        const _: () = {
            const fn check<T: $($traits)+>() {}
            check::<$type>()
        };
    };
}

mod asm;
mod ct;
mod driver;
mod fmt;
mod ir;
mod lower;
#[cfg(feature = "command")]
mod lsp;
mod opt;
mod runtime;
mod sema;
mod source;
mod syntax;
