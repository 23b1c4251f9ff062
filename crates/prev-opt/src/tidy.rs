//! Runs `simplify` and `dce` only on functions that have changed since. They follow each row of passes, and most rows
//! leave most functions alone.

use prev_ir::flow::Function;

use crate::cache::Changed;
use crate::context::Context;
use crate::passes::memory::promote::promote;
use crate::passes::values::{dce, simplify};

pub(crate) fn simplify(function: &mut Function, context: &Context) -> Changed {
    match context.notes.get().last_change {
        Changed::Simplified | Changed::Tidied => Changed::No,
        _ => simplify::run(function, context),
    }
}

pub(crate) fn dce(function: &mut Function, context: &Context) -> Changed {
    let last_change = context.notes.get().last_change;
    if last_change == Changed::Tidied {
        return Changed::No;
    }
    dce::run(function, context);
    // Taking out dead code leaves simple code simple.
    if last_change == Changed::Simplified { Changed::Tidied } else { Changed::Yes }
}

/// Tidies a function that code was just copied into, so that a pass can see its true size and shape.
pub(crate) fn after_copying(function: &mut Function, context: &Context) -> Changed {
    simplify::run(function, context);
    if promote(function) {
        simplify::run(function, context);
    }
    dce::run(function, context);
    Changed::Tidied
}
