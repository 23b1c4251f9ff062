//! Dead function elimination: removes the functions that no chain of calls leads to from the entry or an export.
//!
//! The IR has no pointers to functions, so there is no other way to them. A program with neither keeps them all.

use cranelift_entity::{EntitySet, SecondaryMap};
use prev_ir::flow::{Linkage, Op};
use prev_ir::{Dataflow, FuncId};
use rayon::prelude::*;

use crate::analysis::call_graph;
use crate::cache::{Cache, Changes};
use crate::edit::for_each_function;

/// Reports no function as changed: the cache follows each to its new number.
pub(crate) fn run(program: &mut Dataflow, cache: &mut Cache) -> Changes {
    let exported = program.functions.iter().filter(|(_, function)| function.linkage == Linkage::Exported);
    let mut pending: Vec<FuncId> = exported.map(|(id, _)| id).chain(program.entry).collect();
    let mut reached = EntitySet::new();
    let callees = call_graph::callees(program);
    while let Some(id) = pending.pop() {
        if reached.insert(id) {
            pending.extend(&callees[id]);
        }
    }
    if reached.is_empty() || program.functions.keys().all(|id| reached.contains(id)) {
        return Changes::new();
    }

    let mut new_ids: SecondaryMap<FuncId, Option<FuncId>> = SecondaryMap::new();
    let (kept, gone): (Vec<_>, Vec<_>) =
        std::mem::take(&mut program.functions).into_iter().partition(|(id, _)| reached.contains(*id));
    gone.into_par_iter().for_each(drop);
    for (old, function) in kept {
        let new = program.functions.push(function);
        new_ids[old] = Some(new);
        // Numbers only go down, so this overwrites nothing that is still to be moved.
        cache.copy_function(old, new);
    }
    program.entry = program.entry.and_then(|entry| new_ids[entry]);
    for_each_function(program, |_, function| {
        function.body.walk_mut(&mut |inst| {
            if let Op::Call(callee) = &mut inst.op {
                *callee = new_ids[*callee].expect("what a reached function calls is reached");
            }
        });
    });
    Changes::new()
}
