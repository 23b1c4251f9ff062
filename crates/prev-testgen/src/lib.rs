//! Generates and shrinks test programs, for `prevc generate`, `judge` and `reduce` and lends its dice to prevc's own
//! fuzzer. Runs no other program. Its items serve those two, and are no part of the public promise.
//!
//! Invariants:
//! - All programs are drawn with the same dice, so a seed always gives the same one.
//! - A fair program takes no liberty that the referee knows of.
//! - Shrinking only ever moves to a smaller program, so it ends.

#[doc(hidden)]
pub mod dice;
#[doc(hidden)]
pub mod fair;
#[doc(hidden)]
pub mod generator;
#[doc(hidden)]
pub mod invalid;
#[doc(hidden)]
pub mod referee;
#[doc(hidden)]
pub mod shrink;
mod text;
