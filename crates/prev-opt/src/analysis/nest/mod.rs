//! The one analysis of loops and nests: what varies and by how much, how many rounds there are, which of them depend on
//! which, and what test at run time would settle the rest.

mod dependence;
mod induction;
mod levels;
mod motion;
mod progression;
mod reader;
mod round;
mod trip;

pub(crate) use dependence::{CARRIED, Dependences, Pair, Stream};
pub(crate) use induction::{Counter, Induction, Inside};
pub(crate) use levels::{Level, Motion, Nest, Site};
pub(crate) use motion::{Ahead, Bound};
pub(crate) use progression::{Formulas, Progressions};
pub(crate) use round::{Access, MOST_ROUNDS, Obstacle, Round, Variable};
pub(crate) use trip::Trip;
