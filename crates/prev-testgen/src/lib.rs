//! Generates and shrinks test programs, for `prevc generate`, `judge` and `reduce` and for prevc's own fuzzer. Runs no
//! other program. Its items serve those two, and are no part of the public promise.
//!
//! Invariants:
//! - All programs are drawn with the same dice, so a seed always gives the same one.
//! - A fair program takes no liberty that the referee knows of. A stress program may take any.
//! - Shrinking only ever moves to a smaller program, so it ends.

mod dice;
#[doc(hidden)]
pub mod fair;
mod generator;
#[doc(hidden)]
pub mod invalid;
#[doc(hidden)]
pub mod referee;
#[doc(hidden)]
pub mod shrink;
#[doc(hidden)]
pub mod stress;
mod text;
