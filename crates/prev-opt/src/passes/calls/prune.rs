//! Removes the functions that nothing outside can reach. A program with no entry and no export keeps them all.

use cranelift_entity::{EntitySet, SecondaryMap};
use prev_ir::flow::{Linkage, Op};
use prev_ir::{Dataflow, FuncId};

use crate::analysis::measure::of_each;
use crate::context::Context;
use crate::edit::for_each_function;

pub(crate) fn run(program: &mut Dataflow, context: &mut Context) {
    let exported = program.functions.iter().filter(|(_, function)| function.linkage == Linkage::Exported);
    let mut pending: Vec<FuncId> = exported.map(|(id, _)| id).chain(program.entry).collect();
    let (mut reached, callees) = (EntitySet::new(), of_each(program, |_, function| function.body.callees()));
    while let Some(id) = pending.pop() {
        if reached.insert(id) {
            pending.extend(&callees[id]);
        }
    }
    if reached.is_empty() || program.functions.keys().all(|id| reached.contains(id)) {
        return;
    }

    let mut new_ids: SecondaryMap<FuncId, Option<FuncId>> = SecondaryMap::new();
    for (old, function) in std::mem::take(&mut program.functions).into_iter().filter(|(id, _)| reached.contains(*id)) {
        let new = program.functions.push(function);
        new_ids[old] = Some(new);
        // Ids only go down, so this overwrites no summary that is still to be moved.
        context.memory.beliefs.summaries[new] = context.memory.summary(old).clone();
        context.results[new] = context.results[old];
    }
    // The ids that are free now go to new functions, of which nothing is known.
    context.memory.beliefs.summaries.resize(program.functions.len());
    context.results.resize(program.functions.len());
    program.entry = program.entry.and_then(|entry| new_ids[entry]);
    for_each_function(program, |_, function| {
        function.body.walk_mut(&mut |inst| {
            if let Op::Call(callee) = &mut inst.op {
                *callee = new_ids[*callee].expect("what a reached function calls is reached");
            }
        });
    });
}
