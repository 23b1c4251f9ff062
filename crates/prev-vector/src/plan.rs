//! How one vector unit runs a kernel: steps on vectors, each of which the unit has instructions for.
//!
//! ```text
//! setup
//! outer loops:
//!     entry
//!     while a whole vector of iterations is left: body
//!     remainder
//! finish
//! ```

use std::any::Any;

use cranelift_entity::PrimaryMap;
use prev_ir::BinOp;
use prev_ir::flow::{Attachment, Function, Width};
use prev_source::{Span, typed_id};
use prev_target::VectorUnit;
use smallvec::SmallVec;

use crate::kernel::OuterLoop;

#[derive(Clone, Debug)]
pub struct Plan {
    pub unit: &'static VectorUnit,
    /// The bytes of a lane: 1, 2, 4 or 8. A lane holds the low bits of its value.
    pub lane: i64,
    /// The most iterations that run side by side. It is a power of two.
    pub side_by_side: u32,
    /// `(parameter, bytes)`: the caller has to see to it that the one is a multiple of the other.
    pub alignments: Vec<(usize, i64)>,
    /// The first lane has the last of the iterations at hand.
    pub is_reversed: bool,
    /// It makes products of whole words from those of their halves.
    pub multiplies_words: bool,
    pub outer_loops: Vec<OuterLoop>,
    pub pointers: Vec<Pointer>,
    pub vectors: PrimaryMap<Vector, Kind>,
    pub setup: Vec<Step>,
    pub entry: Vec<Step>,
    pub body: Vec<Step>,
    pub remainder: Remainder,
    pub finish: Vec<Step>,
    /// Each result is the first lane of a vector, read with this width.
    pub results: Vec<(Vector, Width)>,
}

/// What is done about the iterations that do not fill a vector.
#[derive(Clone, Debug)]
pub enum Remainder {
    /// The body runs once more, with a shorter length.
    Shortened,
    /// These steps run, if any iteration is left.
    Masked(Vec<Step>),
    /// There must be none: the trip count has to be a multiple of [`Plan::side_by_side`].
    Forbidden,
    /// The kernel is a search, which ends at the first lane of this mask. It reads on into the slack, and ignores what it
    /// finds there.
    Search(Vector),
}

/// Why a kernel has no plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.reason())]
pub enum Obstacle {
    Dependence,
    LaneTooNarrow,
    Operation,
    Access,
    Alignment,
    Registers,
}

impl Obstacle {
    /// For a remark on a loop.
    pub fn reason(self) -> &'static str {
        match self {
            Obstacle::Dependence => "an iteration depends on one shortly before it",
            Obstacle::LaneTooNarrow => "its values do not fit the lanes",
            Obstacle::Operation => "it has an operation that vectors lack",
            Obstacle::Access => "vectors cannot reach its elements without touching others",
            Obstacle::Alignment => "its elements may not be aligned",
            Obstacle::Registers => "it has too many arrays and variables",
        }
    }
}

/// A parameter of the kernel, plus so many bytes for each iteration.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pointer {
    pub base: usize,
    pub stride: i64,
    /// In its accesses, the first lane has the last of the iterations at hand.
    pub is_reversed: bool,
}

typed_id! {
    /// A row of lanes, or a mask.
    pub struct Vector = "x"
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Lanes,
    /// A truth for each lane.
    Mask,
    /// Lanes that last from one iteration to the next. No other vector is the result of several steps.
    Variable,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub result: Vector,
    pub operation: Operation,
    pub operands: SmallVec<[Vector; 2]>,
    /// For an access, the lanes that take part if not all do. For a selection or a test, its condition.
    pub mask: Option<Vector>,
    /// The bytes of the lanes that it works on, which need not be those of the plan.
    pub lane: i64,
    pub span: Span,
}

/// What a step does, with its operands in parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// These five are the same in each lane.
    Constant(i64),
    Parameter(usize),
    LoadAhead {
        base: usize,
        offset: i32,
        width: Width,
    },
    LaneCount,
    IterationsLeft,
    /// Which of the iterations at hand each lane has, from zero.
    LaneNumbers,
    Copy,
    Binary(LaneOp),
    /// `Shl`, `Shr` or `Sar`, by fewer bits than a lane has.
    Shift(BinOp, u32),
    Abs,
    Reverse,
    /// These six give masks. `AndNot` negates its second operand.
    Equal,
    Greater(Sign),
    Both,
    Either,
    AndNot,
    Not,
    /// `(yes, no)`.
    Select,
    /// `(yes)`: zero where the mask does not hold.
    Keep,
    /// All ones where the mask holds, and zero elsewhere.
    Ones,
    /// `(index…)`. A lane that takes no part gets anything.
    Load(Place),
    /// `(index…, value)`.
    Store(Place),
    /// Skips the steps up to the next `EndIf`, unless the mask holds in some lane.
    IfAny,
    EndIf,
    /// `(sum, terms)`: adds all lanes to a sum that is a word.
    AddWide(Sign),
    /// Sums unsigned bytes to lanes of 8, or signed pairs of bytes to lanes of 4.
    AddNeighbours,
    /// Gives each lane all lanes combined.
    Across(LaneOp),
    /// Gives each lane one that is so many bytes away, within a block of twice as many or, cyclically, of 16.
    Swap(i64),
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
    /// The upper half of the unsigned product.
    MulHigh,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Signed,
    Unsigned,
}

/// An element for each lane, at an offset from one of the plan's pointers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub pointer: usize,
    pub offset: i32,
    pub width: Width,
    pub layout: Layout,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Layout {
    /// Side by side. The first lane has the lowest address, whichever way the pointer moves.
    Consecutive,
    /// Each lane has the element of its iteration.
    Strided,
    /// At the index times this. Stores go lane after lane.
    Indexed(u8),
}

/// What a kernel's function carries.
#[derive(Debug)]
pub(crate) struct Plans(pub(crate) Vec<Plan>);

impl Attachment for Plans {}

impl Plan {
    /// The plans that a function carries.
    pub fn all_of(function: &Function) -> &[Plan] {
        let plans = function.kernel.as_ref().and_then(|kernel| (&*kernel.plans as &dyn Any).downcast_ref::<Plans>());
        plans.map_or(&[], |plans| &plans.0)
    }

    /// Whether the trip count has to be a multiple of [`side_by_side`](Self::side_by_side).
    pub fn needs_whole_vectors(&self) -> bool {
        matches!(self.remainder, Remainder::Forbidden)
    }

    /// Runs no more than so many bytes side by side, if the unit can do with fewer. Overlap tests then pass more often.
    pub fn limit(&mut self, bytes: i64) {
        let lanes = bytes.max(self.unit.bytes) / self.lane;
        self.side_by_side = self.side_by_side.min(1 << lanes.ilog2());
    }

    /// The steps of a masked remainder.
    pub fn masked_steps(&self) -> &[Step] {
        if let Remainder::Masked(steps) = &self.remainder { steps } else { &[] }
    }

    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        [&self.setup, &self.entry, &self.body, self.masked_steps(), &self.finish].into_iter().flatten()
    }
}

impl Step {
    pub fn inputs(&self) -> impl Iterator<Item = Vector> {
        self.operands.iter().copied().chain(self.mask)
    }
}
