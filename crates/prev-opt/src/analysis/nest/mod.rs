//! The one analysis of loops and nests: what varies and by how much, and how many rounds there are.

mod induction;
mod trip;

pub(crate) use induction::{Counter, Induction, Inside};
pub(crate) use trip::Trip;
