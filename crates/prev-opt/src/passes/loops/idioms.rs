//! Replaces a loop that only fills or copies cells by the runtime's fill or copy, which move many at a time.
//!
//! Needs: `count`.

use prev_ir::flow::{Area, Function, Inst, Op, Value, Values, Width};
use prev_ir::{BinOp, CELL, Runtime};

use crate::analysis::defs::Defs;
use crate::analysis::nest::Induction;
use crate::context::Context;
use crate::edit::{Copier, define_as, replace_loops};

pub(crate) fn run(function: &mut Function, context: &Context) {
    let (defs, values) = (Defs::of(function), &mut function.values);
    replace_loops(&mut function.body, |inst, out| {
        if replace(&inst, &defs, values, context, out).is_none() {
            out.push(inst);
        }
    });
}

fn replace(the_loop: &Inst, defs: &Defs, values: &mut Values, context: &Context, out: &mut Vec<Inst>) -> Option<()> {
    let (body, span) = (&the_loop.regions[0], the_loop.span);
    let is_arithmetic = |inst: &&Inst| matches!(inst.op, Op::Binary(op) if !op.is_division());
    let accesses: Vec<&Inst> = body.insts.iter().filter(|inst| !is_arithmetic(inst)).take(3).collect();
    let store = *accesses.last().filter(|store| store.op == Op::Store(Width::Cell))?;
    let induction = Induction::of(the_loop, defs);
    let counter = induction.exact_counter(values, &context.memory)?;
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
    if induction.is_short(values, &context.memory) {
        return None;
    }

    let mut first_round = Copier::binding(&body.params, &the_loop.args);
    let arithmetic: Vec<Inst> = body.insts.iter().filter(is_arithmetic).cloned().collect();
    if source.is_some() && arithmetic.iter().any(|inst| inst.args.contains(&store.args[1])) {
        return None;
    }
    first_round.append(&arithmetic, values, out);
    let rounds = counter.rounds(&the_loop.args, values, out, span);
    // The runtime wants the lowest address, which going down is the last round's.
    let further = values.with_constant(out, BinOp::Add, rounds, -1, span);
    let below = values.with_constant(out, BinOp::Mul, further, stride.min(0), span);
    let [to, from] = [store.args[0], source.unwrap_or(store.args[0])]
        .map(|address| values.binary(out, BinOp::Add, first_round.value(address), below, span));
    let (function, args, area) = match source {
        Some(_) => (if stride > 0 { Runtime::Copy } else { Runtime::CopyDown }, [to, from, rounds], Area::default()),
        None => (Runtime::Fill, [to, rounds, store.args[1]], store.area),
    };
    context.remark(span, format_args!("replaced the loop by a {}", if source.is_some() { "copy" } else { "fill" }));
    out.push(Inst { area, ..Inst::new(Op::Runtime(function), &args, &[], span) });
    for ((&result, &start), step) in the_loop.results.iter().zip(&the_loop.args).zip(steps) {
        let total = values.binary(out, BinOp::Mul, rounds, step, span);
        let last = values.binary(out, BinOp::Add, start, total, span);
        define_as(out, &[result], &[last], span);
    }
    Some(())
}
