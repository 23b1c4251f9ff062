//! A kernel: a loop whose iterations may run side by side, and maybe loops around it, as the optimiser describes it.

use cranelift_entity::PrimaryMap;
use prev_ir::BinOp;
use prev_ir::flow::{Inst, Width};
use prev_source::{Span, typed_id};

typed_id! {
    /// A value of one iteration, or a store.
    pub struct Node = "n"
}

/// The least and the greatest word that a value can be.
pub type Range = (i64, i64);

#[derive(Clone, Debug)]
pub struct Kernel {
    pub span: Span,
    /// The range of each argument. The first is the trip count of the vector loop, which is positive.
    pub parameters: Vec<Range>,
    /// The loops around the vector loop, the outermost first. They run in their own order.
    pub outer_loops: Vec<OuterLoop>,
    /// One iteration as straight-line code. Operands come before their users, and accesses in program order.
    pub nodes: PrimaryMap<Node, Definition>,
    /// What it carries through all iterations of all its loops. They give its results, in this order.
    pub carried: Vec<Carried>,
    /// Makes it a search, which only loads and has no outer loop. Its one result is the number of iterations before the
    /// first in which this is zero, or the trip count.
    pub goes_on: Option<Node>,
    /// So many consecutive iterations may run side by side: each access for all of them before the next for any.
    pub independent_iterations: u32,
    /// The slack beside all that it accesses can be read.
    pub may_read_slack: bool,
    /// Nobody can tell if it writes to a cell, or to the slack, what is there already.
    pub may_write_back: bool,
}

#[derive(Clone, Debug)]
pub struct OuterLoop {
    /// The parameter that holds it. It is positive.
    pub trip_count: usize,
    /// `(parameter, step)`: in iteration k, the first parameter stands for its value on entry to this loop plus k times the
    /// second. Any parameter may step, also the trip count of a loop further in; a step parameter never does.
    pub steps: Vec<(usize, usize)>,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub operation: Scalar,
    /// Holds in every iteration, even where a mask is off (a masked load excepted, whose value is then never used).
    pub range: Range,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Scalar {
    Constant(i64),
    Parameter(usize),
    /// `start + iteration * step`. Both are the same in all iterations of the vector loop.
    Induction {
        start: Node,
        step: Node,
    },
    /// A division is by a constant other than zero.
    Binary(BinOp, Node, Node),
    /// `(condition, yes, no)`.
    Select(Node, Node, Node),
    Load(Access),
    Store(Access, Node),
}

#[derive(Clone, Debug)]
pub struct Access {
    /// The parameter to which the offset and the position are added.
    pub base: usize,
    pub offset: i32,
    pub position: Position,
    pub width: Width,
    /// It is made only if this is not zero.
    pub mask: Option<Node>,
    /// For the scalar form: the load or store that it comes from, whose area and marks it keeps.
    pub source: Inst,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Position {
    /// So many bytes further in each iteration; at least the width, up or down.
    Stride(i64),
    /// This value times 1, 2, 4 or 8.
    Indexed { index: Node, scale: u8 },
    /// An unmasked load that is made once ahead of each run of the vector loop. Such loads come before all other accesses.
    Ahead,
}

#[derive(Clone, Debug)]
pub enum Carried {
    /// All terms combined by `Add`, `Mul`, `And`, `Or` or `Xor`, from the operator's identity. One result.
    Reduction { op: BinOp, term: Node },
    /// Variables that all take their offers in the same iterations, such as a minimum and its index. A result for each.
    /// Only in a kernel without outer loops, unless it has one member and a key.
    Selection {
        /// Must hold, if there is one.
        when: Option<Node>,
        /// The first member's offer must stand in this relation to what it holds: `Lt`, `Le`, `Gt` or `Ge`.
        key: Option<BinOp>,
        members: Vec<Member>,
    },
}

#[derive(Clone, Debug)]
pub struct Member {
    /// A constant or a parameter.
    pub start: Node,
    pub offer: Node,
}

impl Kernel {
    /// Its loads and stores, in their order.
    pub fn accesses(&self) -> impl Iterator<Item = &Access> {
        self.nodes.values().filter_map(|definition| match &definition.operation {
            Scalar::Load(access) | Scalar::Store(access, _) => Some(access),
            _ => None,
        })
    }
}

/// What a reduction starts from.
pub(crate) fn identity(op: BinOp) -> i64 {
    match op {
        BinOp::Mul => 1,
        BinOp::And => -1,
        _ => 0,
    }
}
