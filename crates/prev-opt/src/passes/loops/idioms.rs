//! Replaces a loop that only fills or copies cells by the runtime's fill or copy, which move many at a time.
//!
//! Needs: `count`.

use prev_ir::flow::{Area, Function, Inst, Op, Value, Values, Width};
use prev_ir::{BinOp, CELL, Runtime};

use crate::analysis::defs::Defs;
use crate::analysis::nest::{Formulas, Induction, Progressions};
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{define_as, replace_loops};

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let (defs, values) = (Defs::of(function), &mut function.values);
    let mut changed = Changed::No;
    replace_loops(&mut function.body, |inst, out| match replace(&inst, &defs, values, context, out) {
        Some(()) => changed = Changed::Yes,
        None => out.push(inst),
    });
    changed
}

fn replace(the_loop: &Inst, defs: &Defs, values: &mut Values, context: &Context, out: &mut Vec<Inst>) -> Option<()> {
    let (body, span) = (&the_loop.regions[0], the_loop.span);
    let is_arithmetic = |inst: &&Inst| matches!(inst.op, Op::Binary(op) if !op.is_division());
    let accesses: Vec<&Inst> = body.insts.iter().filter(|inst| !is_arithmetic(inst)).take(3).collect();
    let store = *accesses.last().filter(|store| store.op == Op::Store(Width::Cell))?;
    let induction = Induction::of(the_loop, defs);
    let counter = induction.exact_counter(values, context.memory)?;
    let steps: Vec<Value> = (0..body.params.len()).map(|index| induction.step(index)).collect::<Option<_>>()?;
    let stride = induction.stride(store.args[0], values).filter(|stride| stride.unsigned_abs() == CELL as u64)?;
    let keeps_pace = |address: Value| induction.stride(address, values) == Some(stride);
    let source = match accesses[..] {
        [_] if !induction.inside.varies(store.args[1]) => None,
        [load, _]
            if load.op == Op::Load(Width::Cell) && load.results[0] == store.args[1] && keeps_pace(load.args[0]) =>
        {
            Some(load.args[0])
        }
        _ => return None,
    };
    if induction.is_short(values, context.memory) {
        return None;
    }

    let progressions = &Progressions::of(&induction, values);
    let addresses = [store.args[0], source.unwrap_or(store.args[0])];
    addresses.iter().try_for_each(|&address| progressions.operators(address).map(drop))?;
    let rounds = counter.rounds(&the_loop.args, values, out, span);
    // The runtime wants the lowest address, which going down is the last round's.
    let (further, down) = (values.with_constant(out, BinOp::Add, rounds, -1, span), values.constant(stride.min(0)));
    let mut ahead = Formulas { progressions, start: &the_loop.args, values, out, span };
    let [to, from] = addresses.map(|address| {
        let first = ahead.first(address);
        ahead.after(further, first, down)
    });
    let finals: Vec<Value> = the_loop.args.iter().zip(steps).map(|(&it, step)| ahead.after(rounds, it, step)).collect();
    let (function, args, area) = match source {
        Some(_) => (if stride > 0 { Runtime::Copy } else { Runtime::CopyDown }, [to, from, rounds], Area::default()),
        None => (Runtime::Fill, [to, rounds, store.args[1]], store.area),
    };
    context.remark(span, format_args!("replaced the loop by a {}", if source.is_some() { "copy" } else { "fill" }));
    out.push(Inst { area, ..Inst::new(Op::Runtime(function), &args, &[], span) });
    define_as(out, &the_loop.results, &finals, span);
    Some(())
}
