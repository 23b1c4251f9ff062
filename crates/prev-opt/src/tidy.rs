//! Runs `simplify` and `dce` only on functions that have changed since. They follow each row of passes, and most rows
//! leave most functions alone.

use std::hash::{Hash, Hasher};

use prev_ir::Dataflow;
use prev_ir::flow::{Function, Region};
use rustc_hash::FxHasher;

use crate::context::Context;
use crate::passes::values;

pub(crate) fn simplify(function: &mut Function, context: &Context) {
    if fingerprint(&function.body) != function.tidied[0] {
        values::simplify::run(function, context);
        function.tidied[0] = fingerprint(&function.body);
    }
}

/// `ranges` does all that `simplify` does.
pub(crate) fn ranges(function: &mut Function, context: &Context) {
    values::simplify::run_with_ranges(function, context);
    function.tidied[0] = fingerprint(&function.body);
}

pub(crate) fn dce(function: &mut Function, context: &Context) {
    let before = fingerprint(&function.body);
    if before != function.tidied[1] {
        values::dce::run(function, context);
        let after = fingerprint(&function.body);
        // Taking out dead code leaves simple code simple.
        function.tidied = [if function.tidied[0] == before { after } else { 0 }, after];
    }
}

/// For when something has been learnt that the code does not show.
pub(crate) fn forget(program: &mut Dataflow) {
    program.functions.values_mut().for_each(|function| function.tidied = [0; 2]);
}

/// For when more is known of what calls do.
pub(crate) fn forget_dce(program: &mut Dataflow) {
    program.functions.values_mut().for_each(|function| function.tidied[1] = 0);
}

/// Two bodies with the same one only cost a chance to tidy.
fn fingerprint(body: &Region) -> u64 {
    let mut hasher = FxHasher::default();
    body.walk(&mut |inst| {
        (inst.op, &inst.args[..]).hash(&mut hasher);
        inst.regions.iter().for_each(|region| (region.insts.len(), &region.yields).hash(&mut hasher));
    });
    body.yields.hash(&mut hasher);
    hasher.finish() | 1
}
