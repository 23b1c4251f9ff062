//! Runs `simplify` and `dce` only on functions that have changed since. They follow each row of passes, and most rows
//! leave most functions alone.

use std::hash::{Hash, Hasher};

use prev_ir::flow::{Function, Region, Tidied};
use rustc_hash::FxHasher;

use crate::context::Context;
use crate::passes::memory::promote::promote;
use crate::passes::values;

pub(crate) fn simplify(function: &mut Function, context: &Context) {
    if fingerprint(&function.body) != function.tidied.simple {
        values::simplify::run(function, context);
        function.tidied.simple = fingerprint(&function.body);
    }
}

/// `ranges` does all that `simplify` does.
pub(crate) fn ranges(function: &mut Function, context: &Context) {
    values::simplify::run_with_ranges(function, context);
    function.tidied.simple = fingerprint(&function.body);
}

pub(crate) fn dce(function: &mut Function, context: &Context) {
    let before = fingerprint(&function.body);
    if before != function.tidied.live {
        values::dce::run(function, context);
        let after = fingerprint(&function.body);
        // Taking out dead code leaves simple code simple.
        function.tidied = Tidied { simple: if function.tidied.simple == before { after } else { 0 }, live: after };
    }
}

/// Tidies a function that code was just copied into, so that a pass can see its true size and shape.
pub(crate) fn after_copying(function: &mut Function, context: &Context) {
    simplify(function, context);
    if promote(function) {
        simplify(function, context);
    }
    dce(function, context);
}

/// For when something has been learnt that the code does not show.
pub(crate) fn forget(function: &mut Function) {
    function.tidied = Tidied::default();
}

/// For when more is known of what calls do.
pub(crate) fn forget_dce(function: &mut Function) {
    function.tidied.live = 0;
}

/// Two bodies with the same one only cost a chance to tidy.
fn fingerprint(body: &Region) -> u64 {
    let mut hasher = FxHasher::default();
    body.walk(&mut |inst| {
        inst.op.hash(&mut hasher);
        inst.args.iter().for_each(|arg| arg.hash(&mut hasher));
        inst.regions.iter().for_each(|region| (region.insts.len(), &region.yields).hash(&mut hasher));
    });
    body.yields.hash(&mut hasher);
    hasher.finish() | 1
}
