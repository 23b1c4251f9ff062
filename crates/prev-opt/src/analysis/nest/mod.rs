//! The one model of loops, which every loop pass reads.
//!
//! | To know | Ask |
//! |---|---|
//! | What varies in a loop, and by what step | [`Level`] |
//! | How many iterations it makes | [`TripCount`] |
//! | Which loads and stores a whole nest makes, and where | [`Nest`] |
//! | Whether they may change their order, and under what tests | [`legality`] |
//! | What an innermost loop computes, without its branches | [`Iteration`] |
//! | How each of its variables comes from the iteration before | [`Recurrence`] |
//!
//! [`Ahead`] writes code from the answers.

mod ahead;
mod iteration;
pub(crate) mod legality;
mod level;
mod recurrence;
mod sum;
mod trip_count;

use prev_ir::flow::{Inst, Op, Region, Value, Values, Width};
use prev_source::internal::deep;

pub(crate) use ahead::Ahead;
pub(crate) use iteration::{Iteration, MOST_ITERATIONS, Masked};
pub(crate) use level::Level;
pub(crate) use recurrence::{CHAINED, Choice, Recurrence};
pub(crate) use sum::Sum;
pub(crate) use trip_count::{Bound, Control, TripCount};

use super::effects::Memory;
use super::linear::Linear;
use super::place::Locator;
use level::Variance;

/// Why a loop stays as it is, in words for a remark.
pub(crate) type Obstacle = &'static str;

/// In bytes. These limits keep the distances that are computed from strides and offsets far from wrapping round.
const LONGEST_STRIDE: u64 = 1 << 24;
const LONGEST_OFFSET: u64 = 1 << 29;

/// Loops of which each but the last holds the next, outside any branch.
pub(crate) struct Nest<'a> {
    /// The outermost first.
    pub(crate) levels: Vec<Level<'a>>,
    /// All loads and stores, as they are written and in that order.
    pub(crate) accesses: Vec<Access<'a>>,
    /// It makes calls, after an inner loop. They touch no memory and do return, as output does.
    pub(crate) has_calls: bool,
}

pub(crate) struct Access<'a> {
    pub(crate) inst: &'a Inst,
    pub(crate) width: Width,
    pub(crate) address: Linear,
    /// The first access of its *group*: of those whose addresses differ by a constant, which is the `offset`.
    pub(crate) leader: usize,
    pub(crate) offset: i64,
    /// The innermost level that it is in.
    pub(crate) depth: usize,
    /// It follows the inner loop of that level.
    pub(crate) is_after: bool,
    /// It is in a branch.
    pub(crate) is_conditional: bool,
    /// Loading from its address cannot fail, even ahead of the nest, if that address is invariant.
    pub(crate) is_safe_ahead: bool,
}

impl Access<'_> {
    pub(crate) fn writes(&self) -> bool {
        matches!(self.inst.op, Op::Store(_))
    }

    pub(crate) fn pointer(&self) -> Value {
        self.inst.args[0]
    }

    /// Whether the two touch just the same bytes within an iteration.
    pub(crate) fn is_at(&self, other: &Access) -> bool {
        (self.leader, self.offset, self.width) == (other.leader, other.offset, other.width)
    }

    /// Whether the two may touch a common byte within an iteration.
    pub(crate) fn may_overlap(&self, other: &Access, memory: &Memory) -> bool {
        if self.leader != other.leader {
            return self.may_alias(other, memory);
        }
        self.offset < other.offset + other.width.bytes() && other.offset < self.offset + self.width.bytes()
    }

    /// Whether the two may touch a common byte in any iterations, by where their pointers come from.
    pub(crate) fn may_alias(&self, other: &Access, memory: &Memory) -> bool {
        memory.objects(self.inst.area).overlaps(memory.objects(other.inst.area))
    }
}

impl<'a> Nest<'a> {
    /// `is_always_there` tells of an access to a place that exists whatever the program does.
    pub(crate) fn of(
        the_loop: &'a Inst,
        locator: Locator,
        is_always_there: &dyn Fn(&Inst) -> bool,
    ) -> Result<Nest<'a>, Obstacle> {
        let mut nest =
            Nest { levels: vec![Level::of(the_loop, locator.values)], accesses: Vec::new(), has_calls: false };
        nest.read(&the_loop.regions[0], 0, false, locator)?;
        for access in &mut nest.accesses {
            access.is_safe_ahead = !access.is_conditional && !access.inst.is_peek || is_always_there(access.inst);
        }
        let innermost = nest.levels.len() - 1;
        for (depth, level) in nest.levels.iter_mut().enumerate() {
            level.find_invariants(&|load| variance_of(load, &nest.accesses, depth, depth == innermost, locator.memory));
        }
        Ok(nest)
    }

    fn read(
        &mut self,
        region: &'a Region,
        depth: usize,
        is_conditional: bool,
        locator: Locator,
    ) -> Result<(), Obstacle> {
        for inst in &region.insts {
            let is_after = self.levels.len() > depth + 1;
            match inst.op {
                Op::Binary(_) | Op::Select => {}
                Op::Load(width) | Op::Store(width) => {
                    let address = Linear::of(inst.args[0], locator.defs, locator.values);
                    let (leader, offset) = self.group_of(&address);
                    let is_safe_ahead = false;
                    let access =
                        Access { inst, width, address, leader, offset, depth, is_after, is_conditional, is_safe_ahead };
                    self.accesses.push(access);
                }
                Op::If => inst.regions.iter().try_for_each(|inner| deep(|| self.read(inner, depth, true, locator)))?,
                Op::Loop if is_after || is_conditional => return Err("it holds several loops, or one in a branch"),
                Op::Loop => {
                    self.levels.push(Level::of(inst, locator.values));
                    self.read(&inst.regions[0], depth + 1, false, locator)?;
                }
                Op::Switch => return Err("it chooses among many cases"),
                Op::Guard(_) => return Err("it may stop the program, as by a check or a division by zero"),
                Op::Call(_) | Op::Runtime(_) => {
                    let effects = locator.memory.effects(inst);
                    if !is_after || effects.may_stop || !effects.reads.is_empty() || !effects.writes.is_empty() {
                        return Err("it calls a function");
                    }
                    self.has_calls = true;
                }
            }
        }
        Ok(())
    }

    /// The leader and the offset for the next access.
    fn group_of(&self, address: &Linear) -> (usize, i64) {
        let is_leader = |&(at, access): &(usize, &Access)| access.leader == at && access.address.terms == address.terms;
        let leaders = self.accesses.iter().enumerate().filter(is_leader);
        let mut offsets = leaders.map(|(at, leader)| (at, address.constant.wrapping_sub(leader.address.constant)));
        offsets.find(|(_, offset)| offset.unsigned_abs() < LONGEST_OFFSET).unwrap_or((self.accesses.len(), 0))
    }

    pub(crate) fn innermost(&self) -> &Level<'a> {
        &self.levels[self.levels.len() - 1]
    }

    /// The accesses of the innermost loop, with their places.
    pub(crate) fn inner_accesses(&self) -> impl Iterator<Item = (usize, &Access<'a>)> + Clone {
        self.accesses.iter().enumerate().filter(|(_, access)| access.depth == self.levels.len() - 1)
    }

    /// What each outer level adds to the first of a sum, if that is the same throughout the nest.
    pub(crate) fn outer_steps(&self, sum: &Sum) -> Option<Vec<Sum>> {
        let outer = &self.levels[..self.levels.len() - 1];
        let mut steps = vec![Sum::default(); outer.len()];
        for term in &sum.terms {
            match term.values[..] {
                [value] => {
                    for (step, level) in steps.iter_mut().zip(outer) {
                        *step = std::mem::take(step).plus(level.step(value)?.scaled(term.factor));
                    }
                }
                _ if term.values.iter().all(|&value| self.starts_alike(value)) => {}
                _ => return None,
            }
        }
        let mut factors = steps.iter().flat_map(|step| &step.terms).flat_map(|term| &term.values);
        factors.all(|&factor| self.levels[0].is_invariant(factor)).then_some(steps)
    }

    /// Of the innermost loop.
    pub(crate) fn constant_trip_count(&self, values: &Values) -> Option<i64> {
        TripCount::of(self.innermost())?.constant(values)?.try_into().ok()
    }

    /// Whether a value is the same each time that the innermost loop starts.
    pub(crate) fn starts_alike(&self, value: Value) -> bool {
        self.levels[..self.levels.len() - 1].iter().all(|level| level.step(value).is_some_and(|step| step.is_zero()))
    }

    /// The parameter of the innermost loop that one of the outermost is handed to, and comes back from, level by level.
    pub(crate) fn handed_to_innermost(&self, mut at: usize) -> Option<usize> {
        for [outer, inner] in self.levels.array_windows() {
            let next = outer.body.yields[at + 1];
            let param = outer.body.params[at];
            at = inner
                .inst
                .results
                .iter()
                .position(|&result| result == next)
                .filter(|&at| inner.inst.args[at] == param)?;
        }
        Some(at)
    }

    /// The address of an access's leader.
    pub(crate) fn base(&self, access: &Access) -> Value {
        self.accesses[access.leader].pointer()
    }

    /// The bytes by which each iteration of the innermost loop moves an access, if that is a constant. Zero is a stride.
    pub(crate) fn stride(&self, access: &Access) -> Option<i64> {
        self.innermost().constant_step(self.base(access)).filter(|stride| stride.unsigned_abs() <= LONGEST_STRIDE)
    }
}

/// How a load from an invariant address varies in the level at this depth.
///
/// In the innermost level it is *assumed* invariant even beside a store that only may reach it. Whoever relies on that
/// has to ask [`legality::side_by_side`], whose tests keep every store away from an access that does not move.
fn variance_of(load: &Inst, accesses: &[Access], depth: usize, is_innermost: bool, memory: &Memory) -> Variance {
    let at = accesses.iter().position(|access| std::ptr::eq(access.inst, load)).expect("the nest has all its accesses");
    let load = &accesses[at];
    let changes_it = |store: &Access| match is_innermost {
        true => store.leader == load.leader && store.may_overlap(load, memory),
        false => store.may_alias(load, memory),
    };
    if accesses.iter().filter(|access| access.writes() && access.depth >= depth).any(changes_it) {
        Variance::Varying
    } else if !load.is_safe_ahead {
        Variance::Uniform
    } else if accesses[..at]
        .iter()
        .any(|store| store.writes() && store.depth >= depth && store.may_overlap(load, memory))
    {
        Variance::Assumed
    } else {
        Variance::Invariant
    }
}
