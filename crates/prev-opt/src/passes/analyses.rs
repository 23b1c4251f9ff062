//! The passes that only ask the cache for an analysis of the whole program. Passes on one function cannot, since they
//! run side by side; they go by the areas, summaries and claims that the last of these has left.

use prev_ir::Dataflow;

use crate::cache::{Cache, Changes};

/// [Side-effect analysis](crate::analysis::alias::summarise) alone.
pub(crate) fn effects(program: &mut Dataflow, cache: &mut Cache) -> Changes {
    cache.summarise(program);
    Changes::new()
}

/// [Alias analysis](crate::analysis::alias).
pub(crate) fn alias(program: &mut Dataflow, cache: &mut Cache) -> Changes {
    cache.points_to(program);
    Changes::new()
}

/// [Interprocedural value range propagation](crate::analysis::bounds).
pub(crate) fn bounds(program: &mut Dataflow, cache: &mut Cache) -> Changes {
    cache.contents(program);
    Changes::new()
}
