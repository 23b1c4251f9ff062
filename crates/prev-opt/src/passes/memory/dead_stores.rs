//! Dead store elimination: removes writes that are overwritten first, those to a slot just before its function returns,
//! and those to objects that the whole program never reads.
//!
//! ```text
//! *p = 0; x = *q; *p = x   =>   x = *q; *p = x      if q cannot be p
//! ```
//!
//! It walks backwards with the bytes that every path overwrites or drops before it reads them. A run-time error in
//! between shows no memory, and `exit` counts as reading what C can reach.
//!
//! Needs: `alias`.

use std::cell::LazyCell;

use prev_ir::flow::{Function, Inst, Op, Region, ValueKind, Width};
use prev_ir::{CELL, Runtime};
use prev_source::internal::deep;

use crate::analysis::defs::Defs;
use crate::analysis::footprint::{Access, Footprint};
use crate::analysis::linear::Linear;
use crate::analysis::measure::is_shallow_loop;
use crate::analysis::nest::{Level, TripCount};
use crate::analysis::place::{Extent, Locator, Place};
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::push_bounded;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let defs = Defs::of(function);
    let locator = context.locator(&defs, &function.values);
    let mut doomed: Vec<Extent> = Vec::new();
    function.body.walk(&mut |inst| {
        let Some(Extent { start, .. }) = Extent::written_by(inst, locator) else { return };
        let is_new = !doomed.iter().any(|extent| extent.start.base == start.base) && doomed.len() < CAPACITY / 2;
        if let (true, ValueKind::Slot(slot)) = (is_new, locator.values.kind(start.base)) {
            let bytes = context.bytes_at(start.base, locator.values, &function.slots).unwrap_or(0);
            let start = Place::at(start.base, Width::Cell, function.slots[slot].area, &defs, locator.values);
            doomed.push(Extent { start, bytes });
        }
    });
    sweep(&mut function.body, &mut doomed, locator, context)
}

const CAPACITY: usize = 32;

/// What a loop with a constant trip count overwrites cell by cell, going up through a global or a slot.
fn overwritten_by(the_loop: &Inst, Locator { defs, values, .. }: Locator) -> Vec<Extent> {
    let body = &the_loop.regions[0];
    let level = LazyCell::new(|| Level::of(the_loop, values));
    let walked = |store: &Inst| {
        let Linear { terms, constant } = Linear::of(store.args[0], defs, values);
        let (&[(base, 1), (index, CELL)] | &[(index, CELL), (base, 1)]) = &terms[..] else { return None };
        let first = values.as_constant(the_loop.args[body.params.iter().position(|&param| param == index)?])?;
        if values.is_computed(base) || level.constant_step(index) != Some(1) {
            return None;
        }
        let iterations = i64::try_from(TripCount::of(&level)?.constant(values)?).ok()?;
        let mut start = Place::at(base, Width::Cell, store.area, defs, values);
        start.offset = constant.checked_add(first.checked_mul(CELL)?)?;
        Some(Extent { start, bytes: iterations.checked_mul(CELL)? })
    };
    body.insts.iter().filter(|inst| inst.op == Op::Store(Width::Cell)).filter_map(walked).collect()
}

/// Walks backwards. `doomed` holds what is overwritten or gone before anything reads it.
fn sweep(region: &mut Region, doomed: &mut Vec<Extent>, locator: Locator, context: &Context) -> Changed {
    let memory = locator.memory;
    let mut changed = Changed::No;
    region.insts.reverse();
    region.insts.retain_mut(|inst| {
        let written = Extent::written_by(inst, locator);
        let only_writes = matches!(inst.op, Op::Store(_) | Op::Runtime(Runtime::Fill));
        if only_writes && memory.never_read[inst.area.0 as usize]
            || written.is_some_and(|written| doomed.iter().any(|extent| extent.covers(&written)))
        {
            context.remark(inst.span, "removed a write that nothing reads");
            changed = Changed::Yes;
            return false;
        }
        match (inst.op, written) {
            (Op::Binary(_) | Op::Select, _) => {}
            (_, Some(written)) => add(doomed, written),
            (Op::If | Op::Switch, _) => {
                let mut starts = vec![doomed.clone(); inst.regions.len()];
                for (inner, doomed) in inst.regions.iter_mut().zip(&mut starts) {
                    changed |= deep(|| sweep(inner, doomed, locator, context));
                }
                *doomed = starts.pop().unwrap_or_default();
                doomed.retain(|extent| starts.iter().all(|others| others.iter().any(|other| other.covers(extent))));
            }
            _ => {
                let mut reads = Footprint::default();
                reads.add(inst, Access::Read, locator);
                doomed.retain(|extent| match extent.start.width.bytes() == extent.bytes {
                    true => !reads.touches(&extent.start, memory),
                    false => !reads.touches_any(memory.objects(extent.start.area), memory),
                });
                // What follows a loop may name its last iteration's values only as results, so none of those is in `doomed`.
                inst.regions
                    .iter_mut()
                    .for_each(|body| changed |= deep(|| sweep(body, &mut doomed.clone(), locator, context)));
                if is_shallow_loop(inst) {
                    let unread = |extent: &Extent| !reads.touches_any(memory.objects(extent.start.area), memory);
                    overwritten_by(inst, locator).into_iter().filter(unread).for_each(|extent| add(doomed, extent));
                }
            }
        }
        true
    });
    region.insts.reverse();
    changed
}

fn add(doomed: &mut Vec<Extent>, written: Extent) {
    let joined = doomed.iter().find_map(|extent| extent.followed_by(&written).or_else(|| written.followed_by(extent)));
    push_bounded(doomed, written, CAPACITY);
    if let Some(joined) = joined {
        push_bounded(doomed, joined, CAPACITY);
    }
}
