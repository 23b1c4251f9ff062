//! Unroll-and-jam: a few columns, which are iterations of the outer loop, share one run of the inner loop.
//!
//! ```text
//! for k { for j { c[j] += a[k] * b[k][j] } }
//!
//! for k by 2 { for j { c[j] += a[k] * b[k][j]; c[j] += a[k + 1] * b[k + 1][j] } }
//! ```
//!
//! What the columns have in common, here `c[j]`, is then loaded and stored once for all of them. The accesses come in the
//! order of an [interchange](super::interchange) whose strips are that narrow, so it takes the same shape and legality.

use prev_ir::BinOp::*;
use prev_ir::flow::{Value, Values};

use super::interchange::{parts, pick, places};
use crate::analysis::nest::{Ahead, Nest};
use crate::edit::{Branch, Copier, do_while, fresh_like, fresh_values};

/// The code for the first `groups` times `width` columns, and the outer loop's parameters after them.
pub(crate) fn write(nest: &Nest, width: usize, groups: Value, values: &mut Values) -> Branch {
    let outer = &nest.levels[0];
    let span = outer.inst.span;
    let (before, after) = parts(nest);
    let state = fresh_like(&outer.body.params, values);
    let left = values.fresh();
    let mut insts = Vec::new();
    let mut group = Ahead::new(outer, values, &mut insts).starting(&outer.body.params, &state);

    let mut columns = Vec::new();
    for number in 0..width {
        let number = group.values.constant(number as i64);
        let mut column = Copier::default();
        // Any other parameter is used only after the inner loop.
        for &param in &outer.body.params {
            if let Some(step) = outer.step(param) {
                column.bind(&[param], &[group.after(number, param, &step)]);
            }
        }
        let code = &mut *group;
        column.append(before, code.values, code.out);
        columns.push(column);
    }
    inner_loop(nest, &mut columns, &mut group);
    let mut next = state.clone();
    for column in &mut columns {
        column.bind(&outer.body.params, &next);
        let code = &mut *group;
        column.append(after, code.values, code.out);
        next = column.values(&outer.body.yields[1..]);
    }
    let rest = group.with(Sub, left, 1);
    let goes_on = group.with(Ne, rest, 0);

    let start = [&outer.inst.args[..], &[groups]].concat();
    let yields = [&[goes_on], &next[..], &[rest]].concat();
    let mut results = fresh_values(values, start.len());
    let the_loop = do_while(&start, [&state[..], &[left]].concat(), (insts, yields), &results, span);
    results.pop();
    (vec![the_loop], results)
}

/// Appends one inner loop for all columns, and tells each what its results are.
fn inner_loop(nest: &Nest, columns: &mut [Copier], group: &mut Ahead) {
    let inner = nest.levels[1].inst;
    let body = &inner.regions[0];
    let shared_places = places(nest, true);
    let own_places = places(nest, false);
    let shared = fresh_like(&pick(&body.params, &shared_places), group.values);
    let shared_results = fresh_values(group.values, shared.len());

    let mut start = columns[0].values(&pick(&inner.args, &shared_places));
    let mut params = shared.clone();
    let mut results = shared_results.clone();
    let mut insts = Vec::new();
    let mut own_next = Vec::new();
    for column in columns.iter_mut() {
        let own = fresh_like(&pick(&body.params, &own_places), group.values);
        let own_results = fresh_values(group.values, own.len());
        start.extend(column.values(&pick(&inner.args, &own_places)));
        column.bind(&pick(&body.params, &shared_places), &shared);
        column.bind(&pick(&body.params, &own_places), &own);
        column.append(&body.insts, group.values, &mut insts);
        own_next.extend(column.values(&pick(&body.yields[1..], &own_places)));
        column.bind(&pick(&inner.results, &shared_places), &shared_results);
        column.bind(&pick(&inner.results, &own_places), &own_results);
        params.extend(own);
        results.extend(own_results);
    }
    let mut yields = columns[0].values(&[&body.yields[..1], &pick(&body.yields[1..], &shared_places)].concat());
    yields.extend(own_next);
    group.out.push(do_while(&start, params, (insts, yields), &results, inner.span));
}
