//! Loop idiom recognition: a loop that only fills or copies cells becomes a call of the runtime, which moves many at a time.
//!
//! ```text
//! do { a[i] = b[i]; i = i + 1 } while i != n      =>      copy(&a[i], &b[i], n - i); i = n
//! ```
//!
//! The runtime's copies act as if they went cell by cell in the loop's direction, so the arrays may overlap.
//!
//! Needs: `count`.

use prev_ir::flow::{Area, Function, Inst, Op, Value, Values, Width};
use prev_ir::{BinOp, CELL, Runtime};

use super::cost;
use crate::analysis::defs::Defs;
use crate::analysis::nest::{Ahead, Level, Sum};
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{define_as, replace_loops};

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let defs = Defs::of(function);
    let mut changed = Changed::No;
    replace_loops(&mut function.body, |inst, out| match replace(&inst, &defs, &mut function.values, context, out) {
        Some(()) => changed = Changed::Yes,
        None => out.push(inst),
    });
    changed
}

/// A loop's one store of a cell, the load that it takes the cell from, and their stride.
pub(super) struct Idiom<'a> {
    pub(super) store: &'a Inst,
    pub(super) load: Option<&'a Inst>,
    stride: i64,
}

impl<'a> Idiom<'a> {
    pub(super) fn of(level: &Level<'a>) -> Option<Idiom<'a>> {
        let others: Vec<&Inst> = level.body.insts.iter().filter(|inst| !inst.op.is_arithmetic()).take(3).collect();
        let (&store, before) = others.split_last().filter(|(store, _)| store.op == Op::Store(Width::Cell))?;
        let stride = level.constant_step(store.args[0]).filter(|stride| stride.unsigned_abs() == CELL as u64)?;
        let is_copied = |load: &Inst| {
            load.op == Op::Load(Width::Cell)
                && load.results[0] == store.args[1]
                && level.constant_step(load.args[0]) == Some(stride)
        };
        let load = match *before {
            [] if level.is_invariant(store.args[1]) => None,
            [load] if is_copied(load) => Some(load),
            _ => return None,
        };
        level.body.params.iter().all(|&param| level.step(param).is_some()).then_some(Idiom { store, load, stride })
    }
}

fn replace(the_loop: &Inst, defs: &Defs, values: &mut Values, context: &Context, out: &mut Vec<Inst>) -> Option<()> {
    // A quick look, before the loop is studied.
    if the_loop.inner().filter(|inst| !inst.op.is_arithmetic()).nth(2).is_some() {
        return None;
    }
    let level = Level::of(the_loop, values);
    let Idiom { store, load, stride } = Idiom::of(&level)?;
    let control = level.control_by_equality().filter(|it| level.meets_limit(it.step, context.memory))?;
    if cost::is_short(&level, context.locator(defs, values)) || load.is_some_and(|load| load.is_peek) {
        return None;
    }

    let mut ahead = Ahead::new(&level, values, out);
    let iterations = control.trip_count(&mut ahead);
    let passes = ahead.with(BinOp::Sub, iterations, 1);
    // The runtime wants the lowest address, which going down is the last iteration's.
    let mut lowest = |access: &Inst| ahead.after(passes, access.args[0], &Sum::of_constant(stride.min(0)));
    let to = lowest(store);
    let copy = if stride > 0 { Runtime::Copy } else { Runtime::CopyDown };
    let (function, args, area) = match load {
        Some(load) => (copy, [to, lowest(load), iterations], Area::default()),
        None => (Runtime::Fill, [to, iterations, store.args[1]], store.area),
    };
    let last = |&param: &Value| level.step(param).map(|step| ahead.after(iterations, param, &step));
    let lasts: Vec<Value> = level.body.params.iter().filter_map(last).collect();
    context
        .remark(the_loop.span, format_args!("replaced the loop by a {}", if load.is_some() { "copy" } else { "fill" }));
    out.push(Inst { area, ..Inst::new(Op::Runtime(function), &args, &[], the_loop.span) });
    define_as(out, &the_loop.results, &lasts, the_loop.span);
    Some(())
}
