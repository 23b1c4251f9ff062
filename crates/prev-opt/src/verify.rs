//! What `--verify` checks after each pass: the invariants of the IR, and that the cache has been told the truth.

use std::hash::{Hash, Hasher};

use prev_ir::flow::Function;
use prev_ir::{Dataflow, FuncId};
use rustc_hash::{FxHashSet, FxHasher};

use crate::cache::{Changed, Changes};

/// For each function before a pass, a hash of its code, and whether it is a kernel.
pub(crate) struct Snapshot(Vec<(u64, bool)>);

impl Snapshot {
    pub(crate) fn of(program: &Dataflow) -> Snapshot {
        Snapshot(program.functions.values().map(|function| (hash(function), function.kernel.is_some())).collect())
    }

    pub(crate) fn check(&self, program: &Dataflow, changes: &Changes) -> Result<(), String> {
        program.verify().map_err(|error| error.to_string())?;
        if program.functions.len() < self.0.len() {
            // The functions have new numbers.
            return Ok(());
        }
        let reported: FxHashSet<FuncId> = changes.iter().filter(|it| it.1 != Changed::No).map(|it| it.0).collect();
        for ((id, function), &(before, is_kernel)) in program.functions.iter().zip(&self.0) {
            if (is_kernel || !reported.contains(&id)) && hash(function) != before {
                let fault = if is_kernel { "which is a kernel" } else { "and did not report that" };
                return Err(format!("it changed `{}`, {fault}", function.name));
            }
        }
        Ok(())
    }
}

fn hash(function: &Function) -> u64 {
    let mut hasher = FxHasher::default();
    (function.kernel.is_some(), &function.body.params, &function.body.yields).hash(&mut hasher);
    function.body.walk(&mut |inst| {
        (inst.op, &inst.args, &inst.results).hash(&mut hasher);
        inst.regions.iter().for_each(|region| (region.insts.len(), &region.yields).hash(&mut hasher));
        if function.kernel.is_some() {
            inst.results.iter().for_each(|&result| function.values.claim(result).hash(&mut hasher));
        }
    });
    hasher.finish()
}
