//! Vector kernels and their plans. For prevc's own crates; no part of the public promise.
//!
//! The optimiser describes a loop as a [`Kernel`]. Its meaning is the scalar function that it gives. A [`Plan`] says how
//! one vector unit runs it: the plan is built once, then costed, printed, and emitted by a back end step for step.
//! A plan that a back end cannot emit is a bug.

#![allow(missing_docs)]

mod cost;
mod display;
mod function;
mod kernel;
pub mod plan;
mod planner;
mod words;

pub use kernel::{Access, Carried, Definition, Kernel, Member, Node, OuterLoop, Position, Range, Scalar};
pub use plan::{Obstacle, Plan};
pub use planner::reciprocal;
