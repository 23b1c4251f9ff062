//! What is known of the result of each function, such as that it is a boolean.

use cranelift_entity::{EntityRef, SecondaryMap};
use prev_ir::flow::{Function, Linkage};
use prev_ir::{Dataflow, FuncId};
use rayon::prelude::*;

use super::call_graph::CallGraph;
use super::facts::Facts;
use super::known::Known;

/// For each function that has one result.
pub(crate) type Results = SecondaryMap<FuncId, Known>;

/// Callees go first. A call within a recursion may give anything.
pub(crate) fn analyse(program: &mut Dataflow, graph: &CallGraph, uses_assumptions: bool) -> Results {
    let mut results = Results::new();
    let mut functions: Vec<Option<&mut Function>> = program.functions.values_mut().map(Some).collect();
    for layer in graph.layers() {
        let layer: Vec<_> = layer.into_iter().filter_map(|id| Some((id, functions[id.index()].take()?))).collect();
        let result_of = |(id, function): (FuncId, &mut Function)| {
            let (&[result], Linkage::Local) = (&function.body.yields[..], function.linkage) else { return None };
            if let Some(constant) = function.values.as_constant(result) {
                return Some((id, Known::exactly(constant)));
            }
            let mut facts = Facts::new(&mut function.values, &results, uses_assumptions);
            facts.enter_function(&function.body);
            facts.walk(&function.body, &mut |_, _| {});
            Some((id, facts.of(result)))
        };
        let found: Vec<(FuncId, Known)> = layer.into_par_iter().filter_map(result_of).collect();
        found.into_iter().for_each(|(id, known)| results[id] = known);
    }
    results
}
