//! Loop peeling: some first iterations run on their own, in their order. That is always right.

use prev_ir::BinOp::*;
use prev_ir::CELL;
use prev_ir::flow::{Inst, Value, Values};

use crate::analysis::nest::{Ahead, Level};
use crate::edit::{Branch, Copier, fresh_values, if_else, while_loop};

/// Writes what is left of a loop, given the parameters that its first iterations have led to.
pub(crate) type Rest<'a> = &'a mut dyn FnMut(&[Value], &mut Values) -> Branch;

/// Writes out so many iterations from `start`, each followed by the loop's test, and then the rest.
pub(crate) fn first_iterations(
    the_loop: &Inst,
    start: &[Value],
    count: usize,
    values: &mut Values,
    rest: Rest,
) -> Branch {
    if count == 0 {
        return rest(start, values);
    }
    let body = &the_loop.regions[0];
    let mut out = Vec::new();
    let yields = Copier::binding(&body.params, start).splice(body, values, &mut out);
    let later = first_iterations(the_loop, &yields[1..], count - 1, values, rest);
    let results = fresh_values(values, start.len());
    out.push(if_else(yields[0], later, (Vec::new(), yields[1..].to_vec()), &results, the_loop.span));
    (out, results)
}

/// If `is_worthwhile` holds, runs iterations until an address with a step is at the start of a word. Then the rest.
pub(crate) fn until_aligned(
    level: &Level,
    address: Value,
    is_worthwhile: Value,
    values: &mut Values,
    rest: Rest,
) -> Branch {
    let Level { inst: the_loop, body, .. } = *level;
    let count = body.params.len();
    let and_is_unaligned = |test: Value, state: &[Value], values: &mut Values, out: &mut Vec<Inst>| {
        let mut ahead = Ahead::new(level, values, out).starting(&body.params, state);
        let address = ahead.first(address);
        let low_bits = ahead.with(And, address, CELL - 1);
        let is_unaligned = ahead.with(Ne, low_bits, 0);
        ahead.binary(And, test, is_unaligned)
    };

    // One more parameter says whether the loop itself would go on.
    let params = fresh_values(values, count + 1);
    let mut insts = Vec::new();
    let mut yields = Copier::binding(&body.params, &params).splice(body, values, &mut insts);
    let goes_on = values.with_constant(&mut insts, Ne, yields[0], 0, the_loop.span);
    yields[0] = and_is_unaligned(goes_on, &yields[1..], values, &mut insts);
    yields.push(goes_on);

    let mut out = Vec::new();
    let enters = and_is_unaligned(is_worthwhile, &the_loop.args, values, &mut out);
    let start = [&the_loop.args[..], &[values.constant(1)]].concat();
    let mut state = while_loop(enters, &start, (params, (insts, yields)), values, &mut out, the_loop.span);
    if let Some(choice) = out.last_mut() {
        choice.regions[0].rare = true;
    }
    let goes_on = state.pop().expect("it has one more parameter");
    let later = rest(&state, values);
    let results = fresh_values(values, count);
    out.push(if_else(goes_on, later, (Vec::new(), state), &results, the_loop.span));
    (out, results)
}
