//! Removes writes that nothing reads: those overwritten first, those to a slot just before its function returns, and
//! those to objects that the whole program never reads. A start value that the program replaces is the common case.
//!
//! Needs: `alias`.

use prev_ir::flow::{Function, Inst, Op, Region, ValueKind, Width};
use prev_ir::{BinOp, CELL, Runtime};
use prev_source::internal::deep;

use crate::analysis::defs::{Defs, Linear};
use crate::analysis::place::{Access, Footprint, Locator, Place};
use crate::context::Context;
use crate::edit::is_shallow_loop;

pub(crate) fn run(function: &mut Function, context: &Context) {
    let defs = Defs::of(function);
    let locator = Locator { defs: &defs, values: &function.values, memory: &context.memory };
    let mut doomed: Vec<Extent> = Vec::new();
    function.body.walk(&mut |inst| {
        let Some(Extent { start, .. }) = Extent::written_by(inst, locator) else { return };
        let is_new = !doomed.iter().any(|extent| extent.start.base == start.base) && doomed.len() < CAPACITY / 2;
        if is_new && matches!(locator.values.kind(start.base), ValueKind::Slot(_)) {
            let bytes = context.bytes_at(start.base, locator.values, &function.slots).unwrap_or(0);
            doomed.push(Extent { start: Place::at(start.base, Width::Cell, start.area, &defs, locator.values), bytes });
        }
    });
    sweep(&mut function.body, &mut doomed, locator, context);
}

const CAPACITY: usize = 32;

#[derive(Clone, Copy)]
struct Extent {
    start: Place,
    bytes: i64,
}

impl Extent {
    fn written_by(inst: &Inst, Locator { defs, values, .. }: Locator) -> Option<Extent> {
        let (width, bytes) = match inst.op {
            Op::Store(width) => (width, width.bytes()),
            Op::Runtime(Runtime::Fill) => (Width::Cell, values.as_constant(inst.args[1])?.max(0).checked_mul(CELL)?),
            _ => return None,
        };
        Some(Extent { start: Place::at(inst.args[0], width, inst.area, defs, values), bytes })
    }

    /// What a loop overwrites cell by cell, where it counts up by one between constants.
    fn walked_by(the_loop: &Inst, Locator { defs, values, .. }: Locator) -> Vec<Extent> {
        let body = &the_loop.regions[0];
        let walked = |store: &Inst| {
            let (BinOp::Lt | BinOp::Ne, next, end) = defs.with_constant(body.yields[0], values)? else { return None };
            let index = body.yields[1..].iter().position(|&value| value == next)?;
            let (counter, first) = (body.params[index], values.as_constant(the_loop.args[index])?);
            let Linear { terms, constant } = Linear::of(store.args[0], defs, values);
            let (&[(base, 1), step] | &[step, (base, 1)]) = &terms[..] else { return None };
            let mut start = Place::at(base, Width::Cell, store.area, defs, values);
            start.offset = constant.checked_add(first.checked_mul(CELL)?)?;
            let is_walk =
                step == (counter, CELL) && defs.offset(next, values) == (counter, 1) && !values.is_computed(base);
            Some(Extent {
                start,
                bytes: end.checked_sub(first)?.checked_mul(CELL).filter(|&bytes| is_walk && bytes > CELL)?,
            })
        };
        body.insts.iter().filter(|inst| inst.op == Op::Store(Width::Cell)).filter_map(walked).collect()
    }

    fn covers(&self, other: &Extent) -> bool {
        let distance = other.start.offset.wrapping_sub(self.start.offset);
        self.start.base == other.start.base && distance >= 0 && distance <= self.bytes - other.bytes
    }

    /// The two as one, if `other` starts where this ends.
    fn followed_by(&self, other: &Extent) -> Option<Extent> {
        let adjoins = self.start.base == other.start.base
            && self.start.offset.checked_add(self.bytes) == Some(other.start.offset);
        Some(Extent { start: self.start, bytes: self.bytes.checked_add(other.bytes).filter(|_| adjoins)? })
    }
}

/// Walks backwards. `doomed` holds what is overwritten or gone before anything reads it.
fn sweep(region: &mut Region, doomed: &mut Vec<Extent>, locator: Locator, context: &Context) {
    let memory = locator.memory;
    region.insts.reverse();
    region.insts.retain_mut(|inst| {
        let written = Extent::written_by(inst, locator);
        let only_writes = matches!(inst.op, Op::Store(_) | Op::Runtime(Runtime::Fill));
        if only_writes && memory.never_read[inst.area.0 as usize]
            || written.is_some_and(|written| doomed.iter().any(|extent| extent.covers(&written)))
        {
            context.remark(inst.span, "removed a write that nothing reads");
            return false;
        }
        match (inst.op, written) {
            (Op::Binary(_) | Op::Select | Op::Guard(_), _) => {}
            (_, Some(written)) => add(doomed, written),
            (Op::If | Op::Switch, _) => {
                let mut starts = vec![doomed.clone(); inst.regions.len()];
                for (inner, doomed) in inst.regions.iter_mut().zip(&mut starts) {
                    deep(|| sweep(inner, doomed, locator, context));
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
                // What follows a loop may name its last round's values only as results, so none of those is in `doomed`.
                inst.regions.iter_mut().for_each(|body| deep(|| sweep(body, &mut doomed.clone(), locator, context)));
                if is_shallow_loop(inst) {
                    let unread = |extent: &Extent| !reads.touches_any(memory.objects(extent.start.area), memory);
                    Extent::walked_by(inst, locator).into_iter().filter(unread).for_each(|extent| add(doomed, extent));
                }
            }
        }
        true
    });
    region.insts.reverse();
}

fn add(doomed: &mut Vec<Extent>, written: Extent) {
    let joined = doomed.iter().find_map(|extent| extent.followed_by(&written).or_else(|| written.followed_by(extent)));
    for extent in [Some(written), joined].into_iter().flatten() {
        if doomed.len() == CAPACITY {
            doomed.remove(0);
        }
        doomed.push(extent);
    }
}
