//! For a processor without vectors: a kernel that only moves narrow elements, or combines them bit by bit, takes a whole
//! word of them at a time. It is then a plain function.

use prev_ir::BinOp::*;
use prev_ir::CELL;
use prev_ir::flow::{Function, Inst, Op, Region, Value, Values, Width};
use rustc_hash::FxHashSet;

/// A quick look, before a loop is studied.
pub(super) fn may_suit(body: &Region) -> bool {
    let stores_narrow = |inst: &Inst| matches!(inst.op, Op::Store(width) if width != Width::Cell);
    body.insts.iter().any(stores_narrow)
        && body.insts.iter().all(|inst| inst.op.is_access() || matches!(inst.op, Op::Binary(_)))
}

/// Every access must walk up through elements of `bytes`. The rounds have to be a multiple of those in a word.
pub(super) fn pack(kernel: &mut Function, bytes: i64) -> Option<()> {
    let Function { values, body, span, .. } = kernel;
    let mut the_loop = body.insts.pop().filter(|the_loop| the_loop.args.len() == 1)?;
    let (ahead, params, round) = (&mut body.insts, &body.params, the_loop.regions[0].params[0]);
    let words = values.with_constant(ahead, Shr, params[0], (CELL / bytes).ilog2().into(), *span);
    let mut packed = FxHashSet::default();
    let mut pack = |value: &mut Value, packed: &FxHashSet<Value>, values: &mut Values| {
        if !packed.contains(value) {
            (params.contains(value) || !values.is_computed(*value)).then_some(())?;
            let all_ones = u64::MAX >> (64 - 8 * bytes);
            let element = values.with_constant(ahead, And, *value, all_ones as i64, *span);
            *value = values.with_constant(ahead, Mul, element, (u64::MAX / all_ones) as i64, *span);
        }
        Some(())
    };
    for inst in &mut the_loop.regions[0].insts {
        match inst.op {
            Op::Load(_) => inst.op = Op::Load(Width::Cell),
            Op::Store(_) => {
                pack(&mut inst.args[1], &packed, values)?;
                (inst.op, inst.is_lossless) = (Op::Store(Width::Cell), true);
            }
            Op::Binary(And | Or | Xor) => inst.args.iter_mut().try_for_each(|arg| pack(arg, &packed, values))?,
            Op::Binary(Mul) if inst.args[0] == round => inst.args[1] = values.constant(CELL),
            Op::Binary(Ne) if inst.args[1] == params[0] => inst.args[1] = words,
            _ => {}
        }
        inst.results.iter().for_each(|&result| values.set_claim(result, None));
        packed.extend(inst.results.iter().filter(|_| matches!(inst.op, Op::Load(_) | Op::Binary(And | Or | Xor))));
    }
    body.insts.push(the_loop);
    kernel.kernel = None;
    Some(())
}
