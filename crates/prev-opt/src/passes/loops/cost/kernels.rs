//! Which plans a kernel gets, and from how many iterations on it is called.
//!
//! Costs count simple instructions, of which some four run each cycle. A plan knows its own.

use prev_ir::flow::{Function, Op, Region};
use prev_ir::{BinOp, CELL};
use prev_target::HALF_VECTORS;
use prev_vector::{Access, Kernel, Plan, Position, Scalar};

use super::LEAST_ITERATIONS;
use crate::Options;
use crate::analysis::nest::Obstacle;

pub(crate) const NO_VECTORS: Obstacle = "the processor has no vectors";

/// The call and the choice ahead of it.
const OVERHEAD: f64 = 30.0;
/// What vectors may take of the scalar loop's time, at most.
const MARGIN: f64 = 0.8;
/// The same for elements that go in and out of vectors one by one, at a cost that differs much between processors.
const MARGIN_ONE_BY_ONE: f64 = 0.5;
/// The same for a processor that takes two steps for each.
const MARGIN_IN_HALVES: f64 = 0.45;
/// What is left of an iteration's cost when its loop is unrolled fully.
const UNROLLED: f64 = 0.6;
/// The most bytes for which it pays to demand that arrays be that far apart.
const TESTED_BYTES: i64 = 128;

/// A kernel that is worth calling, and the terms of the call.
pub(crate) struct Planned {
    pub(crate) function: Function,
    /// The bytes of a lane.
    pub(crate) lane: i64,
    pub(crate) side_by_side: u32,
    /// Arguments that have to be multiples of so many bytes.
    pub(crate) alignments: Vec<(usize, i64)>,
    /// It takes only a multiple of this many iterations, a power of two.
    pub(crate) multiple: i64,
    /// The least answer of `has_vectors`. Without one, the lanes are the parts of a word.
    pub(crate) least_vectors: Option<i64>,
    pub(crate) least_iterations: i64,
    /// The same for each run of the innermost loop, in a kernel that holds a nest.
    pub(crate) least_in_a_run: i64,
}

impl Planned {
    pub(crate) fn search(kernel: &Kernel, options: &Options) -> Result<Planned, Obstacle> {
        Ok(Planned::with(kernel, plans(kernel, options)?, true))
    }

    /// The kernel competes with `body`, which may be [going to be unrolled](super::super::flatten).
    pub(crate) fn work(
        kernel: &Kernel,
        body: &Region,
        is_unrolled: bool,
        needs_tests: bool,
        options: &Options,
    ) -> Result<Planned, Obstacle> {
        if !options.has_vectors() {
            return Planned::in_words(kernel).ok_or(NO_VECTORS);
        }
        let scalar = scalar_cost(body) * if is_unrolled { UNROLLED } else { 1.0 };
        let mut plans = plans(kernel, options)?;
        if needs_tests {
            plans.iter_mut().for_each(|plan| plan.limit(TESTED_BYTES));
        }
        let is_dense = |access: &Access| match access.position {
            Position::Stride(stride) => stride.abs() <= CELL,
            Position::Indexed { .. } => false,
            Position::Ahead => true,
        };
        let are_dense = kernel.accesses().all(is_dense);
        plans.retain(|plan| {
            let margin = if are_dense || plan.unit.has_length { MARGIN } else { MARGIN_ONE_BY_ONE };
            plan.cost_per_iteration() + stalls(kernel, plan) <= margin * scalar
        });
        let Some(narrowest) = plans.first() else {
            return Err(match are_dense {
                true => "vectors would be no faster",
                false => "its elements do not lie side by side, and fetching them would cost more than vectors save",
            });
        };
        let gain = scalar - narrowest.cost_per_iteration();
        let to_pay = |cost: f64| ((cost / gain) as i64).max(LEAST_ITERATIONS);
        let tests = if needs_tests { 3.0 } else { 0.0 };
        let least_in_a_run = to_pay(narrowest.cost_per_run());
        let least_iterations = to_pay(OVERHEAD + tests + narrowest.fixed_cost() + narrowest.cost_per_run());
        // Such a processor multiplies 8-byte lanes no faster than it does their words one by one.
        let suits_halves = narrowest.cost_per_iteration() <= MARGIN_IN_HALVES * scalar && !narrowest.multiplies_words;
        Ok(Planned { least_iterations, least_in_a_run, ..Planned::with(kernel, plans, suits_halves) })
    }

    fn with(kernel: &Kernel, plans: Vec<Plan>, suits_halves: bool) -> Planned {
        let side_by_side = plans.iter().fold(1, |most, plan| plan.side_by_side.max(most));
        let grade = plans[0].unit.grade;
        Planned {
            lane: plans[0].lane,
            side_by_side,
            alignments: plans.iter().flat_map(|plan| &plan.alignments).copied().collect(),
            multiple: if plans.iter().any(Plan::needs_whole_vectors) { side_by_side.into() } else { 1 },
            least_vectors: Some(if suits_halves && grade == HALF_VECTORS + 1 { HALF_VECTORS } else { grade }),
            least_iterations: 1,
            least_in_a_run: 1,
            function: kernel.with_plans(plans),
        }
    }

    fn in_words(kernel: &Kernel) -> Option<Planned> {
        const LEAST_WORDS: i64 = 4;
        let lane = kernel.accesses().next()?.width.bytes();
        let in_a_word = CELL / lane;
        Some(Planned {
            function: kernel.in_words()?,
            lane,
            side_by_side: in_a_word as u32,
            alignments: kernel.accesses().map(|access| (access.base, CELL)).collect(),
            multiple: in_a_word,
            least_vectors: None,
            least_iterations: LEAST_WORDS * in_a_word + LEAST_ITERATIONS,
            least_in_a_run: 1,
        })
    }
}

/// A plan for each of the target's vector units that can run the kernel, and at least one.
fn plans(kernel: &Kernel, options: &Options) -> Result<Vec<Plan>, Obstacle> {
    let mut plans = Vec::new();
    let mut obstacle = NO_VECTORS;
    for unit in options.units() {
        match Plan::new(kernel, unit) {
            Ok(plan) => plans.push(plan),
            Err(found) => obstacle = found.reason(),
        }
    }
    if plans.is_empty() { Err(obstacle) } else { Ok(plans) }
}

/// What an iteration waits for a load that straddles vectors which were only just stored. The processor cannot hand those
/// on to it, so it waits until they have reached the cache.
fn stalls(kernel: &Kernel, plan: &Plan) -> f64 {
    const STALL: f64 = 60.0;
    let lanes = i64::from(plan.side_by_side);
    let straddles = |store: &Access, load: &Access| {
        let Position::Stride(stride) = store.position else { return false };
        let lag = i64::from(store.offset - load.offset) / stride;
        load.base == store.base && (1..2 * lanes).contains(&lag) && lag != lanes
    };
    let stalls = kernel.nodes.values().any(|node| match &node.operation {
        Scalar::Store(store, _) => {
            kernel.accesses().any(|load| load.source.results.len() == 1 && straddles(store, load))
        }
        _ => false,
    });
    if stalls && !plan.unit.has_length { STALL / lanes as f64 } else { 0.0 }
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
