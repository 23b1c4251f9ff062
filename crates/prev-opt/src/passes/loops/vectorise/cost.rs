//! Whether vectors pay, and from how many rounds. Costs count simple instructions, of which some four run each cycle.

use prev_ir::BinOp;
use prev_ir::flow::lanes::{Apart, FULL_VECTORS, Family, HALF_VECTORS, LaneOp, Operation, Plan, Step};
use prev_ir::flow::{Op, Region};

/// The narrowest vectors that a plan may get, in bytes.
const VECTOR: i64 = 32;
/// The tests, the call and the last rounds under a mask.
const OVERHEAD: f64 = 30.0;
/// However much a round does, the branch that chooses and the wait for stored vectors eat up the gain below this.
const LEAST_ROUNDS: i64 = 8;
/// What vectors may take of the scalar loop's time, at most.
const MARGIN: f64 = 0.8;
/// The same for a processor that takes two steps for each.
const MARGIN_IN_HALVES: f64 = 0.45;

/// When a plan is clearly faster than its scalar loop.
#[derive(Clone, Copy)]
pub(super) struct Worth {
    pub(super) least_rounds: i64,
    /// The least answer of `has_vectors`.
    pub(super) least_vectors: i64,
}

/// Nothing, if the plan is never clearly faster than `body`.
pub(super) fn worth(plan: &Plan, family: Family, body: &Region, tests: usize) -> Option<Worth> {
    let lanes = (VECTOR / plan.lane) as f64;
    let one = |step: &Step| match family {
        Family::Fixed => vector_cost(step.operation, plan.lane, lanes),
        Family::Scalable => scalable_cost(step.operation, lanes),
    };
    let cost = |steps: &[Step]| steps.iter().map(one).sum::<f64>();
    let (scalar, vector) = (scalar_cost(body), (cost(&plan.rounds) + 2.0) / lanes);
    let fixed = OVERHEAD + 3.0 * tests as f64 + cost(&plan.setup) + cost(&plan.last_rounds) + cost(&plan.finish);
    // Such a processor multiplies 8-byte lanes no faster than it does their words one by one.
    let is_long_product = |step: &Step| plan.lane == 8 && matches!(step.operation, Operation::Binary(LaneOp::Mul, ..));
    let suits_halves = vector <= MARGIN_IN_HALVES * scalar && !plan.rounds.iter().any(is_long_product);
    (vector <= MARGIN * scalar).then(|| Worth {
        least_rounds: ((fixed / (scalar - vector)) as i64).max(LEAST_ROUNDS),
        least_vectors: if suits_halves { HALF_VECTORS } else { FULL_VECTORS },
    })
}

fn scalar_cost(region: &Region) -> f64 {
    let costs = region.insts.iter().map(|inst| match inst.op {
        // Mostly a part of an address.
        Op::Binary(BinOp::Shl | BinOp::Add) => 0.6,
        Op::Binary(BinOp::Mul) => 3.0,
        Op::Binary(op) if op.is_division() => 7.0,
        // One branch runs, and now and then the processor has guessed the other.
        Op::If => 2.0 + inst.regions.iter().map(scalar_cost).sum::<f64>() / 3.0,
        Op::Store(_) => 2.0,
        _ => 1.0,
    });
    costs.sum()
}

fn vector_cost(operation: Operation, lane: i64, lanes: f64) -> f64 {
    match operation {
        Operation::LoadApart(Apart { mask: None, .. }) => 2.0 * lanes,
        Operation::StoreApart(Apart { mask: None, .. }, _) => 3.5 * lanes,
        Operation::LoadApart(_) | Operation::StoreApart(..) => 9.0 * lanes,
        Operation::Gather(_) => 9.0 * lanes,
        Operation::Scatter(..) => 14.0 * lanes,
        Operation::Binary(LaneOp::Mul, ..) if lane == 8 => 4.0,
        Operation::Binary(LaneOp::MulHigh, ..) if lane == 4 => 5.0,
        Operation::Store(..) | Operation::AddWide(..) => 3.0,
        Operation::Across(..) => 30.0,
        _ => 1.2,
    }
}

fn scalable_cost(operation: Operation, lanes: f64) -> f64 {
    match operation {
        Operation::LoadApart(_) | Operation::StoreApart(..) => 1.2 * lanes,
        Operation::Gather(_) | Operation::Scatter(..) => 3.0 * lanes,
        Operation::Binary(LaneOp::Mul | LaneOp::MulHigh, ..) | Operation::AddWide(..) | Operation::Reverse(_) => 3.0,
        Operation::Across(..) => 16.0,
        _ => 1.0,
    }
}
