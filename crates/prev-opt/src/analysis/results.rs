//! What is known of the result of each function, such as that it is a boolean.

use cranelift_entity::SecondaryMap;
use prev_ir::flow::Linkage;
use prev_ir::{Dataflow, FuncId};

use super::call_graph::CallGraph;
use super::facts::Facts;
use super::known::Known;

/// For each function that has one result.
pub(crate) type Results = SecondaryMap<FuncId, Known>;

/// Callees go first. Within a recursion, a call that has not been looked at yet may give anything.
pub(crate) fn analyse(program: &mut Dataflow, graph: &CallGraph, uses_assumptions: bool) -> Results {
    let mut results = Results::new();
    for &id in graph.groups.iter().flatten() {
        let function = &mut program.functions[id];
        if let (&[result], Linkage::Local) = (&function.body.yields[..], function.linkage) {
            let mut facts = Facts::new(&mut function.values, &results, uses_assumptions);
            facts.enter_function(&function.body);
            facts.rewrite(&mut function.body, &mut |_, inst, out| out.push(inst));
            results[id] = facts.of(result);
        }
    }
    results
}
