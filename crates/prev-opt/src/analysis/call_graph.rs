//! Who calls whom.

use cranelift_entity::{EntityRef, SecondaryMap};
use petgraph::graph::DiGraph;
use prev_ir::flow::Linkage;
use prev_ir::{Dataflow, FuncId};

use super::measure::of_each;

pub(crate) struct CallGraph {
    pub(crate) callees: SecondaryMap<FuncId, Vec<FuncId>>,
    /// Groups of functions that call each other, callees before their callers.
    pub(crate) groups: Vec<Vec<FuncId>>,
    group_of: SecondaryMap<FuncId, usize>,
    /// The program calls C, and C can call the program.
    pub(crate) recurs_through_c: bool,
}

impl CallGraph {
    pub(crate) fn of(program: &Dataflow) -> CallGraph {
        let callees = callees(program);
        let mut graph = DiGraph::<(), ()>::new();
        for _ in program.functions.keys() {
            graph.add_node(());
        }
        for id in program.functions.keys() {
            graph.extend_with_edges(callees[id].iter().map(|callee| (id.index() as u32, callee.index() as u32)));
        }
        let components = petgraph::algo::kosaraju_scc(&graph).into_iter();
        let groups: Vec<Vec<FuncId>> =
            components.map(|nodes| nodes.iter().map(|node| FuncId::new(node.index())).collect()).collect();
        let mut group_of = SecondaryMap::new();
        for (index, group) in groups.iter().enumerate() {
            group.iter().for_each(|&id| group_of[id] = index);
        }
        let has = |linkage| program.functions.values().any(|function| function.linkage == linkage);
        let recurs_through_c = has(Linkage::Exported) && has(Linkage::External);
        CallGraph { callees, groups, group_of, recurs_through_c }
    }

    pub(crate) fn in_one_group(&self, a: FuncId, b: FuncId) -> bool {
        self.group_of[a] == self.group_of[b]
    }

    pub(crate) fn group_size(&self, id: FuncId) -> usize {
        self.groups[self.group_of[id]].len()
    }

    pub(crate) fn is_recursive(&self, id: FuncId) -> bool {
        self.callees[id].iter().any(|&callee| self.in_one_group(id, callee))
    }

    /// Whether no other function, and no C code, can lead from it back to it.
    pub(crate) fn recurs_only_directly(&self, id: FuncId) -> bool {
        self.group_size(id) == 1 && !self.recurs_through_c
    }

    /// The functions in layers, such that each calls only those of earlier layers and of its own group.
    pub(crate) fn layers(&self) -> Vec<Vec<FuncId>> {
        let mut heights = vec![0; self.groups.len()];
        let mut layers: Vec<Vec<FuncId>> = Vec::new();
        for (index, group) in self.groups.iter().enumerate() {
            let below = group.iter().flat_map(|&id| &self.callees[id]).map(|&callee| self.group_of[callee]);
            heights[index] = below.filter(|&other| other != index).map(|other| heights[other] + 1).max().unwrap_or(0);
            layers.resize(layers.len().max(heights[index] + 1), Vec::new());
            layers[heights[index]].extend(group);
        }
        layers
    }
}

/// One entry for each call that a function holds.
pub(crate) fn callees(program: &Dataflow) -> SecondaryMap<FuncId, Vec<FuncId>> {
    of_each(program, |_, function| function.body.callees())
}

/// Whether the runtime or C code may call the function, or defines it.
pub(crate) fn is_open(program: &Dataflow, id: FuncId) -> bool {
    program.entry == Some(id) || program.functions[id].linkage != Linkage::Local
}
