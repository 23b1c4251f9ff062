//! Whether vectors pay, and from how many rounds. Costs count simple instructions, of which some four run each cycle.

use prev_ir::BinOp;
use prev_ir::flow::{Op, Region};
use prev_target::HALF_VECTORS;
use prev_vector::Plan;

/// The tests, the call and the last rounds under a mask.
const OVERHEAD: f64 = 30.0;
/// However much a round does, the branch that chooses and the wait for stored vectors eat up the gain below this.
const LEAST_ROUNDS: i64 = 8;
/// What vectors may take of the scalar loop's time, at most.
const MARGIN: f64 = 0.8;
/// The same for a processor that takes two steps for each.
const MARGIN_IN_HALVES: f64 = 0.45;

/// From how many rounds on the plan is clearly faster than `body`, if it ever is.
pub(super) fn least_rounds(plan: &Plan, body: &Region, tests: usize) -> Option<i64> {
    let (scalar, vector) = (scalar_cost(body), plan.cost_per_iteration());
    let fixed = OVERHEAD + 3.0 * tests as f64 + plan.fixed_cost() + plan.cost_per_run();
    (vector <= MARGIN * scalar).then(|| ((fixed / (scalar - vector)) as i64).max(LEAST_ROUNDS))
}

/// The least answer of `has_vectors` for which to run the plan. A search has no `body` to be compared with.
pub(super) fn least_vectors(plan: &Plan, body: Option<&Region>) -> i64 {
    // Such a processor multiplies 8-byte lanes no faster than it does their words one by one.
    let gains = |body| plan.cost_per_iteration() <= MARGIN_IN_HALVES * scalar_cost(body) && !plan.multiplies_words;
    if plan.unit.grade == HALF_VECTORS + 1 && body.is_none_or(gains) { HALF_VECTORS } else { plan.unit.grade }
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
