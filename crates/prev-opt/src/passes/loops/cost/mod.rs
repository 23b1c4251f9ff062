//! The one place that decides whether a step on a nest pays. Nothing here bears on whether it is right.

mod interchange;
mod kernels;

use prev_ir::flow::{Inst, Op, Region, Value, Values, Width};
use prev_ir::{BinOp, CELL};

pub(super) use interchange::{Gain, LONG_ROW};
pub(super) use kernels::{NO_VECTORS, Planned};

use super::idioms::Idiom;
use super::steps::specialise::Guess;
use super::steps::split::Crossing;
use crate::analysis::facts::Facts;
use crate::analysis::linear::Linear;
use crate::analysis::measure::{contains, has_call, size};
use crate::analysis::nest::{Access, Level, Masked, Nest, Obstacle};
use crate::analysis::place::Locator;
use crate::context::{Context, Slots};

/// No vectors hold more lanes, and fewer are not worth having.
pub(super) const MOST_LANES: u32 = 512;
pub(super) const LEAST_LANES: u32 = 4;
/// However much an iteration does, the branch that chooses and the wait for stored vectors eat up the gain below this.
const LEAST_ITERATIONS: i64 = 8;
/// With fewer iterations left, a search is not worth a call.
pub(super) const LEAST_SEARCHED: i64 = 4;

/// A shorter loop is not worth splitting.
pub(super) const LEAST_SPLIT: i64 = 32;

/// Whether a loop walks through something of a few cells, so that nothing which takes setting up pays.
pub(super) fn is_short(level: &Level, Locator { defs, values, memory }: Locator) -> bool {
    const SHORT_ROW: std::ops::RangeInclusive<u64> = 5..=8;
    level.body.insts.iter().filter(|inst| inst.op.is_access()).any(|access| {
        let Some(stride) = level.constant_step(access.args[0]).filter(|&stride| stride != 0) else { return false };
        let is_row = |&(_, factor): &(Value, i64)| SHORT_ROW.contains(&(factor.unsigned_abs() / stride.unsigned_abs()));
        memory.is_small[access.area.0 as usize] || Linear::of(access.args[0], defs, values).terms.iter().any(is_row)
    })
}

/// Whether a loop with so few iterations, inside another, might be better off in a kernel than written out.
pub(super) fn may_fill_vectors(
    the_loop: &Inst,
    iterations: usize,
    locator: Locator,
    slots: &Slots,
    context: &Context,
) -> bool {
    let Locator { defs, values, .. } = locator;
    let body = &the_loop.regions[0];
    let has_driver = || context.options.runs("interchange") && context.options.runs("vectorise");
    if !context.options.has_vectors()
        || context.constant_time
        || (iterations as i64) < LEAST_ITERATIONS
        || has_call(body)
    {
        return false;
    }
    let mut level = Level::of(the_loop, values);
    level.assume_loads_invariant();
    // Written out, the loop would let such a variable become values.
    let is_in_small_variable = |access: &Inst| {
        let terms = Linear::of(access.args[0], defs, values).terms;
        terms.iter().any(|term| context.bytes_at(term.0, values, slots).is_some_and(|bytes| bytes <= 16 * CELL))
    };
    let is_dense = |access: &Inst| level.constant_step(access.args[0]).is_some_and(|step| (1..=CELL).contains(&step));
    contains(body, &|inst| inst.op.is_access() && is_dense(inst) && !is_in_small_variable(inst)) && has_driver()
}

/// Whether a processor without vectors might take the loop's narrow elements a word at a time. It is a quick look.
pub(super) fn may_suit_words(body: &Region) -> bool {
    let stores_narrow = |inst: &Inst| matches!(inst.op, Op::Store(width) if width != Width::Cell);
    let is_plain = |inst: &Inst| inst.op.is_access() || matches!(inst.op, Op::Binary(_));
    body.insts.iter().any(stores_narrow) && body.insts.iter().all(is_plain)
}

/// Whether `idioms` will make a copy or a fill with zeros of it. The runtime has ways for huge ones that a kernel lacks.
pub(super) fn is_for_the_runtime(nest: &Nest) -> bool {
    Idiom::of(nest.innermost()).is_some_and(|idiom| idiom.load.is_some() || idiom.store.args[1] == Values::ZERO)
}

/// How many iterations should run as they are before a search is tried. `loads` decide when the loop ends.
pub(super) fn before_search(
    nest: &Nest,
    loads: &[Masked],
    ends_by_order: bool,
    locator: Locator,
) -> Result<usize, Obstacle> {
    const UNLIKELY: Obstacle = "it may end early, and is unlikely to go far";
    // The body is copied for each of those iterations.
    const LARGEST: usize = 40;
    let level = nest.innermost();
    let is_dense = |load: &Masked| nest.stride(&nest.accesses[load.access]).is_some_and(|stride| stride.abs() <= CELL);
    if loads.is_empty() {
        return Err("its trip count is not known when it starts");
    }
    if size(level.body) > LARGEST || is_short(level, locator) {
        return Err(UNLIKELY);
    }
    if !loads.iter().all(|load| load.mask.is_none() && is_dense(load)) {
        return Err("it may end early, and does not just walk along arrays until then");
    }
    // An order ends most searches soon, as in quicksort. An insertion that moves what it passes may go far.
    match (ends_by_order, nest.accesses.iter().any(|access| access.writes())) {
        (false, _) => Ok(2),
        (true, true) => Ok(6),
        (true, false) => Err(UNLIKELY),
    }
}

/// A guess at the most iterations of the innermost loop: from the range of an induction variable, or the size of a
/// variable, row or record that it walks through.
pub(super) fn most_iterations(nest: &Nest, facts: &Facts, slots: &Slots, context: &Context) -> i64 {
    let level = nest.innermost();
    let by_range = level.body.params.iter().filter_map(|&param| {
        let known = facts.of(param);
        let step = level.constant_step(param)?.checked_abs()?;
        Some(known.high.saturating_sub(known.low).checked_div(step)?.saturating_add(1))
    });
    let by_size = nest.inner_accesses().filter(|(_, access)| !access.is_conditional).filter_map(|(_, access)| {
        let stride = nest.stride(access).map(i64::abs).filter(|&stride| stride > 0)?;
        let size = |&(term, factor): &(Value, i64)| {
            let row = Some(factor).filter(|&factor| factor > 4 * stride);
            row.or_else(|| context.bytes_at(term, facts.values, slots))
        };
        Some(access.address.terms.iter().filter(|term| !level.varies(term.0)).filter_map(size).min()? / stride)
    });
    by_range.chain(by_size).min().unwrap_or(i64::MAX)
}

/// What would make an innermost loop faster in lanes, is not known, and is likely: that the step of an induction variable
/// is one, or that an invariant fits half a word, as what it multiplies does.
pub(super) fn guesses(level: &Level, facts: &Facts, context: &Context) -> Vec<Guess> {
    let has_half_products = context.options.units().iter().any(|unit| unit.multiply_halves.is_finite());
    let steps = level.body.params.iter().filter_map(|&param| level.step(param)?.as_value());
    let mut guesses: Vec<Guess> = steps.map(|step| (step, (1, 1))).collect();
    level.body.walk(&mut |inst| {
        if inst.op == Op::Binary(BinOp::Mul) && has_half_products {
            for [factor, other] in [[inst.args[0], inst.args[1]], [inst.args[1], inst.args[0]]] {
                if !level.varies(factor) && facts.of(other).fits(Width::I32) && level.step(other).is_none() {
                    guesses.push((factor, Width::I32.range()));
                }
            }
        }
    });
    guesses.retain(|&(value, (low, high))| {
        let known = facts.of(value);
        known.low <= high && low <= known.high && (known.low < low || high < known.high)
    });
    guesses.sort_unstable();
    guesses.dedup_by_key(|guess| guess.0);
    guesses
}

/// A store that walks along the very row in which a load stays put, so that it is likely to pass that load's cell.
pub(super) fn crossing(nest: &Nest) -> Option<Crossing> {
    let level = nest.innermost();
    nest.accesses.iter().filter(|access| access.writes()).find_map(|store| {
        let stride = nest.stride(store).filter(|stride| stride.abs() == store.width.bytes())?;
        let row: Vec<_> = store.address.terms.iter().filter(|term| !level.varies(term.0)).collect();
        let is_in_row = |load: &&Access| {
            let has_own_index = load.address.terms.len() > row.len();
            has_own_index && nest.stride(load) == Some(0) && row.iter().all(|term| load.address.terms.contains(term))
        };
        let cell = nest.accesses.iter().filter(|access| !access.writes()).find(is_in_row)?;
        Some(Crossing { cell: cell.pointer(), store: store.pointer(), stride })
    })
}
