//! Kernels, and the operations on vectors that run many of their rounds at a time.
//!
//! A *kernel* is a function that is one scalar loop, and means just that. Its first parameter is the number of rounds,
//! which is positive, and the loop's first parameter counts them from zero. The body has no branch but an `If` around a
//! single access. Each value claims its range, by which the lanes are chosen. Any other parameter of the loop is:
//!
//! - a *counter*, which gains the same each round;
//! - a *reduction* `r op x` that starts from the operator's identity; or
//! - part of a *pick* `select(take, x, r)`, where `take` may compare `x` with `r`: a minimum and its index, say.
//!
//! An address is a parameter of the function, plus the round or another value times a constant, plus a constant.
//!
//! A *search* has a further test `go` in its condition, and gives how many rounds passed that: `select(go, next, round)`.
//!
//! The optimiser asks for a [`Plan`] to judge a kernel, and a back end asks for it again to write the code.

mod arithmetic;
mod division;
mod memory;
mod planner;
mod state;

use cranelift_entity::PrimaryMap;
use prev_source::{Span, typed_id};

pub use division::reciprocal;

use super::{Function, Width};
use crate::BinOp;

/// In bytes.
pub const WIDEST_VECTOR: i64 = 64;

/// What `has_vectors` gives on a processor that works on a vector in two halves, and so gains little by it.
pub const HALF_VECTORS: i64 = 1;
/// The least that it gives on any other that has vectors.
pub const FULL_VECTORS: i64 = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Kernel {
    /// So many rounds may run in step: `Independent`.
    pub independent_rounds: u32,
    /// All that it accesses has [`SLACK`](super::SLACK) around it, and no other thread can be writing there.
    pub has_slack: bool,
}

/// The two families of vector instructions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Family {
    /// As AVX2 and AVX-512: no product of 8-byte lanes has its upper half, and an access may be unaligned.
    #[default]
    Fixed,
    /// As RISC-V's: it has all products, and accesses at any pitch that extend their elements. Those must be aligned.
    Scalable,
}

impl Family {
    /// How many arrays, and how many arguments in all, a kernel may have for its back end to find registers.
    pub fn most_bases_and_args(self) -> (usize, usize) {
        match self {
            Family::Fixed => (10, 32),
            Family::Scalable => (9, 9),
        }
    }
}

typed_id! {
    /// A row of lanes, or a mask that has a truth for each lane.
    pub struct Vector = "x"
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Signed,
    Unsigned,
}

/// An operator on two vectors, lane by lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LaneOp {
    Add,
    Sub,
    Mul,
    And,
    Or,
    Xor,
    Min(Sign),
    Max(Sign),
    /// The whole product of the lower halves of 8-byte lanes.
    MulHalves(Sign),
    /// The upper half of the unsigned product, in lanes of 2 or 4 bytes, or of 8 in the scalable family.
    MulHigh,
}

/// Elements side by side, one for each lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stream {
    /// The parameter of the function that points to the element of round zero, less the offset.
    pub base: usize,
    pub offset: i32,
    pub width: Width,
    /// Each round's element lies below that of the round before. The first lane has the lowest address all the same.
    pub descends: bool,
    /// The lanes that take part, if not all do.
    pub mask: Option<Vector>,
    /// Some lane is sure to take part.
    pub is_sure: bool,
}

/// An element for each round, at a constant distance from the last: a component in an array of records, or a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Apart {
    pub base: usize,
    pub offset: i32,
    pub width: Width,
    /// In bytes.
    pub pitch: i32,
    pub mask: Option<Vector>,
}

/// An element anywhere for each lane, at `base + offset + scale * index` with a signed index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scattered {
    pub base: usize,
    pub offset: i32,
    pub width: Width,
    pub index: Vector,
    pub scale: u8,
    pub mask: Option<Vector>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// The same in each lane: a number, a parameter of the function, the number of lanes, the rounds still to go.
    Constant(i64),
    Parameter(usize),
    LaneCount,
    RoundsLeft,
    /// Which of the rounds at hand each lane has, from zero.
    Rounds,
    Copy(Vector),
    Binary(LaneOp, Vector, Vector),
    /// `Shl`, `Shr` or `Sar`, by fewer bits than a lane has. Not in lanes of one byte.
    Shift(BinOp, Vector, u32),
    Abs(Vector),
    Reverse(Vector),
    /// These give masks. `AndNot` negates its second operand.
    Equal(Vector, Vector),
    Greater(Sign, Vector, Vector),
    Both(Vector, Vector),
    Either(Vector, Vector),
    AndNot(Vector, Vector),
    Not(Vector),
    /// `(mask, yes, no)`.
    Select(Vector, Vector, Vector),
    /// `(mask, yes)`: zero where the mask does not hold.
    Keep(Vector, Vector),
    /// Extends each element to a lane. A lane that takes no part gets anything.
    Load(Stream),
    Store(Stream, Vector),
    /// In the fixed family these two kinds need lanes of 4 or 8 bytes, and load a whole lane of which the low bytes count.
    LoadApart(Apart),
    StoreApart(Apart, Vector),
    Gather(Scattered),
    /// Stores lane after lane, from lanes of 8 bytes.
    Scatter(Scattered, Vector),
    /// `(sums, x)`: adds all lanes of `x` to 8-byte lanes, no matter to which. Bytes are unsigned, and pairs signed.
    AddWide(Sign, Vector, Vector),
    /// Gives each lane all lanes combined, where lanes have this many bytes.
    Across(LaneOp, i64, Vector),
}

/// An operation and its result. Only the vectors that last from round to round are the result of several.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub result: Vector,
    pub operation: Operation,
    pub span: Span,
}

/// A result of the kernel: the first lane of a vector.
#[derive(Clone, Copy, Debug)]
pub struct Output {
    pub vector: Vector,
    pub width: Width,
}

#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// The bytes of a lane: 1, 2, 4 or 8. A lane holds the low bits of its value.
    pub lane: i64,
    /// The first lane has the last of the rounds at hand.
    pub is_reversed: bool,
    pub is_mask: PrimaryMap<Vector, bool>,
    pub setup: Vec<Step>,
    /// As many rounds as there are lanes.
    pub rounds: Vec<Step>,
    /// Fewer, but at least one. A search has none: it reads into the slack, and ignores what it finds there.
    pub last_rounds: Vec<Step>,
    pub finish: Vec<Step>,
    pub outputs: Vec<Output>,
    /// For a search, the lanes that do not pass.
    pub stops: Option<Vector>,
}

impl Plan {
    /// The plan with the narrowest lanes, if the function is a kernel and has one.
    pub fn of(function: &Function, family: Family) -> Option<Plan> {
        let kernel = function.kernel?;
        let is_allowed = |lane: &i64| WIDEST_VECTOR / lane <= kernel.independent_rounds.into();
        [1, 2, 4, 8].into_iter().filter(is_allowed).find_map(|lane| planner::plan(function, kernel, family, lane))
    }
}
