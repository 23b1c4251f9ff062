//! Whether the two loops of a nest should change places.

use prev_ir::flow::{Inst, Op, Value, Values};
use prev_ir::{BinOp, CELL};

use crate::analysis::measure::contains;
use crate::analysis::nest::legality::{Extent, Test};
use crate::analysis::nest::{Access, Level, Nest, Sum, TripCount};
use crate::context::Context;

/// An inner loop with this trip count fills vectors well enough as it is.
pub(crate) const LONG_ROW: i64 = 48;

/// Why the two loops of a nest change places.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Gain {
    /// The inner loop crosses rows.
    Rows,
    /// Either loop does.
    Tiles,
    /// The inner loop waits for its own products, and the columns can overlap those.
    Latency,
    /// Vectors suit the longer of the two loops.
    Length,
    /// The columns walk through the same array, so a few of them are jammed into one inner loop.
    Reuse,
}

impl Gain {
    /// `carried` parameters of the inner loop differ between columns, and would have to lie in memory.
    pub(crate) fn of(nest: &Nest, carried: usize, values: &Values, context: &Context) -> Option<Gain> {
        const MOST_CARRIED: usize = 4;
        let [outer, inner] = &nest.levels[..] else { return None };
        let is_dense = |step: &Option<Sum>| {
            let bytes = step.as_ref().and_then(Sum::as_constant);
            bytes.is_some_and(|bytes| (1..=CELL as u64).contains(&bytes.unsigned_abs()))
        };
        let is_far = |step: &Option<Sum>| !is_dense(step) && !step.as_ref().is_some_and(Sum::is_zero);
        let addresses = nest.inner_accesses().map(|(_, access)| access.pointer());
        let steps: Vec<_> = addresses.map(|it| (outer.step_beside_uniform(it), inner.step(it))).collect();
        let crosses_rows = steps.iter().any(|(across, along)| is_dense(across) && is_far(along));
        if carried > MOST_CARRIED {
            return None;
        }
        if steps.iter().any(|(across, _)| is_far(across)) {
            let is_regular = steps.iter().all(|(across, _)| across.is_some());
            return (crosses_rows && is_regular && carried == 0).then_some(Gain::Tiles);
        }
        if crosses_rows {
            return Some(Gain::Rows);
        }

        let divides =
            |inst: &Inst| matches!(inst.op, Op::Binary(op) if op.is_division() && values.is_computed(inst.args[1]));
        if !context.options.has_vectors() || contains(inner.body, &divides) {
            return None;
        }
        let mut variables = inner.body.params.iter().zip(&inner.body.yields[1..]);
        if variables.any(|(&param, &next)| outer.varies(param) && is_slow(next, param, inner, 6) == Some(true)) {
            return Some(Gain::Latency);
        }
        let is_rectangular = TripCount::of(inner).is_some_and(|trip_count| trip_count.is_alike_in(&nest.levels[..1]));
        (carried > 0 && is_rectangular && steps.iter().any(|(across, _)| is_dense(across))).then_some(Gain::Length)
    }

    /// The same question for unroll-and-jam.
    pub(crate) fn of_jam(nest: &Nest, carried: usize, values: &Values, context: &Context) -> Option<Gain> {
        const LARGEST: usize = 24;
        let [outer, inner] = &nest.levels[..] else { return None };
        let is_plain = |inst: &Inst| inst.regions.is_empty() && !matches!(inst.op, Op::Binary(op) if op.is_division());
        let is_long = nest.constant_trip_count(values).is_none_or(|iterations| iterations >= LONG_ROW);
        if carried > 1 || inner.body.insts.len() > LARGEST || !inner.body.insts.iter().all(is_plain) || !is_long {
            return None;
        }
        let is_shared = |access: &Access| outer.step(access.pointer()).is_some_and(|step| step.is_zero());
        let walks = |access: &Access| nest.stride(access).is_some_and(|stride| stride.abs() == access.width.bytes());
        let (shared, own): (Vec<&Access>, Vec<&Access>) =
            nest.inner_accesses().map(|it| it.1).partition(|it| is_shared(it));
        // The stores of the columns become one only if nothing between them may read it.
        let is_in_the_way =
            |own: &&Access| own.writes() || shared.iter().any(|it| it.writes() && own.may_alias(it, context.memory));
        let all_walk = shared.iter().chain(&own).all(|access| walks(access));
        let pays = all_walk && !shared.is_empty() && (1..=2).contains(&own.len()) && !own.iter().any(is_in_the_way);
        pays.then_some(Gain::Reuse)
    }

    /// Whether a test that legality demands has a fair chance to hold.
    pub(crate) fn may_pass(self, test: &Test, nest: &Nest, context: &Context) -> bool {
        let group =
            |extent: &Extent| nest.accesses.iter().filter(|it| nest.base(it) == extent.address).collect::<Vec<_>>();
        let origin = |access: &Access| {
            let terms = access.address.terms.iter().filter(|term| nest.levels[0].definition(term.0).is_none());
            terms.copied().find(|term| term.1 == 1)
        };
        let stays_in_a_row = |access: &&Access| {
            let is_near =
                |level: &Level| level.constant_step(access.pointer()).is_some_and(|it| it.unsigned_abs() <= 8);
            nest.levels.iter().all(is_near)
        };
        match test {
            &Test::MostPasses(most) => most >= self.least_columns(context),
            // Within one array, what is written down its columns lies among all else.
            Test::Disjoint(a, b) if origin(group(a)[0]).is_some_and(|it| Some(it) == origin(group(b)[0])) => {
                group(a).iter().chain(&group(b)).filter(|access| access.writes()).all(stays_in_a_row)
            }
            Test::Disjoint(..) | Test::Distance { .. } | Test::Injective(_) => true,
        }
    }

    /// The most columns in a strip.
    pub(crate) fn strip(self) -> i64 {
        match self {
            Gain::Reuse => 4,
            Gain::Tiles => 16,
            Gain::Rows | Gain::Latency | Gain::Length => 512,
        }
    }

    pub(crate) fn least_columns(self, context: &Context) -> i64 {
        match self {
            Gain::Rows | Gain::Latency if context.options.has_vectors() => 24,
            Gain::Reuse => 8,
            Gain::Length => 64,
            _ => 128,
        }
    }

    pub(crate) fn remark(self) -> &'static str {
        match self {
            Gain::Reuse => "unrolled the loop by 4, and jammed the copies of the one inside it",
            Gain::Tiles => "cut the nest into tiles",
            _ => "exchanged the loop with the one inside it, so that the inner one walks along memory",
        }
    }
}

/// If `value` is computed from `source`, whether that takes a product or a division.
fn is_slow(value: Value, source: Value, level: &Level, depth: u32) -> Option<bool> {
    if value == source {
        return Some(false);
    }
    let (op, a, b) = level.operator(value).filter(|_| depth > 0)?;
    let operands = [a, b].map(|operand| is_slow(operand, source, level, depth - 1));
    let is_slow_before = operands.into_iter().flatten().max()?;
    Some(is_slow_before || op == BinOp::Mul || op.is_division())
}
