//! Code sinking: moves a computation, or a call without effects, into the one branch that uses it. It also moves the
//! increment of an induction variable below the last use of its old value.
//!
//! ```text
//! x = a * b; if c { f(x) } else { g() }   =>   if c { x = a * b; f(x) } else { g() }
//! ```
//!
//! What moves could have been removed if it were unused, so the other branches lose nothing. A load passes no write that
//! could reach it, and nothing moves into a loop.

use cranelift_entity::SecondaryMap;
use prev_ir::flow::{Assumption, Function, Inst, Op, Region, Value};
use prev_source::internal::deep;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::analysis::defs::Defs;
use crate::analysis::footprint::{Access, Footprint};
use crate::analysis::measure::{count_uses, size};
use crate::analysis::place::Locator;
use crate::cache::Changed;
use crate::context::Context;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let defs = Defs::of(function);
    let locator = context.locator(&defs, &function.values);
    let mut uses = count_uses(function);
    sink_within(&mut function.body, &mut uses, locator, 0);
    // It runs last, so finding out whether anything has moved would save nothing.
    Changed::Yes
}

/// How many instructions ahead of a branch are looked at.
const WINDOW: usize = 48;
/// Branches are read once for each one around them, so the deep end of a long chain is left alone.
const DEEPEST: usize = 48;

fn sink_within(region: &mut Region, uses: &mut SecondaryMap<Value, u32>, locator: Locator, depth: usize) {
    if region.insts.iter().any(is_branch) {
        for mut inst in region.take_insts() {
            if is_branch(&inst) && may_feed_only(&inst, &region.insts) {
                pull_into(&mut inst, &mut region.insts, uses, locator);
            }
            region.insts.push(inst);
        }
    }
    if region.assumption == Assumption::InLoop && size(region) <= 16 * WINDOW {
        delay_increments(region, locator);
    }
    if depth < DEEPEST {
        for inner in region.insts.iter_mut().flat_map(|inst| &mut inst.regions) {
            deep(|| sink_within(inner, uses, locator, depth + 1));
        }
    }
}

fn is_branch(inst: &Inst) -> bool {
    matches!(inst.op, Op::If | Op::Switch)
}

/// A quick look: whether any instruction in the window has a result that neither the rest of it nor the condition needs.
fn may_feed_only(branch: &Inst, before: &[Inst]) -> bool {
    let mut needed: SmallVec<[Value; 32]> = SmallVec::from_slice(&branch.args);
    before.iter().rev().take(WINDOW).any(|inst| {
        let is_free = !inst.results.is_empty() && !inst.results.iter().any(|result| needed.contains(result));
        needed.extend_from_slice(&inst.args);
        is_free
    })
}

/// Moves instructions from the end of `before` into the regions of `branch`.
fn pull_into(branch: &mut Inst, before: &mut Vec<Inst>, uses: &SecondaryMap<Value, u32>, locator: Locator) {
    let mut uses_in: Vec<FxHashMap<Value, u32>> = vec![FxHashMap::default(); branch.regions.len()];
    for (region, uses) in branch.regions.iter().zip(&mut uses_in) {
        region.for_each_use(&mut |value| *uses.entry(value).or_default() += 1);
    }
    let mut passed = Footprint::default();
    for at in (before.len().saturating_sub(WINDOW)..before.len()).rev() {
        let inst = &before[at];
        if inst.regions.iter().any(|region| region.insts.len() > WINDOW) {
            break;
        }
        let has_every_use = |inside: &FxHashMap<Value, u32>| {
            !inst.results.is_empty() && inst.results.iter().all(|result| inside.get(result) == Some(&uses[*result]))
        };
        match uses_in.iter().position(has_every_use).filter(|_| can_move(inst, &passed, locator)) {
            Some(index) => {
                let mut note = |value: Value| *uses_in[index].entry(value).or_default() += 1;
                inst.args.iter().copied().for_each(&mut note);
                inst.regions.iter().for_each(|region| region.for_each_use(&mut note));
                branch.regions[index].insts.insert(0, before.remove(at));
            }
            None => passed.add(inst, Access::Write, locator),
        }
    }
}

/// Whether the instruction does nothing but give results, and gives the same ones after the writes that it passes.
fn can_move(inst: &Inst, passed: &Footprint, locator: Locator) -> bool {
    let memory = locator.memory;
    if let (Op::Load(_), Some(place)) = (inst.op, locator.place(inst)) {
        return !passed.touches(&place, memory);
    }
    let effects = memory.effects(inst);
    let mut inside = inst.inner();
    effects.is_removable()
        && !passed.touches_any(&effects.reads, memory)
        && inside.all(|inner| deep(|| can_move(inner, passed, locator)))
}

/// If the old and the new value of an induction variable are not both needed at once, they can share a register.
fn delay_increments(body: &mut Region, locator: Locator) {
    for (param, next) in body.params.iter().zip(&body.yields[1..]) {
        let is_increment = locator.defs.offset(*next, locator.values).0 == *param;
        let Some(at) = body.insts.iter().position(|inst| is_increment && inst.results[..] == [*next]) else { continue };
        let needs_next = |inst: &Inst| {
            let mut found = inst.args.contains(next);
            inst.regions.iter().for_each(|region| region.for_each_use(&mut |value| found |= value == *next));
            found
        };
        let distance = body.insts[at + 1..].iter().take_while(|inst| !needs_next(inst)).count();
        body.insts[at..=at + distance].rotate_left(1);
    }
}
