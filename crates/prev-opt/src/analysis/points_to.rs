//! Which objects each value of the whole program can point into, by where it came from.
//!
//! Types say nothing and pointers may pass through integers, so every operator but a comparison hands on the objects
//! of both operands. The analysis ignores the order of instructions and the parts of an object. An object escapes when
//! C code may see it, or when one value could point into too many; the value then counts as wild.

use std::ops::Range;

use cranelift_entity::{EntityRef, SecondaryMap};
use prev_ir::flow::{Function, Inst, Linkage, Op, Value, ValueKind};
use prev_ir::{Dataflow, FuncId, Runtime};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::objects::{Object, Objects};

/// Stands for any escaped object. What is stored in it escapes, and what is loaded from it is wild.
const WILD: Object = 0;
const MOST_TARGETS: usize = 16;

/// A set of objects: of a value, of what an object holds, or of what a copy moves.
type Node = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Edge {
    /// The node's objects go to this one.
    Flows(Node),
    /// What the node's objects hold goes to this one.
    Loads(Node),
    /// This one's objects go into the node's objects.
    Stores(Node),
}

#[derive(Default)]
pub(crate) struct PointsTo {
    targets: Vec<SmallVec<[Object; 2]>>,
    edges: Vec<SmallVec<[Edge; 1]>>,
    /// For each object, the node of what it holds.
    contents: Vec<Node>,
    escaped: Vec<bool>,
    first_value: SecondaryMap<FuncId, Node>,
    first_slot: SecondaryMap<FuncId, Object>,
    /// The table from which checks find the bounds of a block.
    bounds: Option<Object>,
    pending: Vec<(Node, Object)>,
    /// The edges that loads and stores have added.
    derived: FxHashSet<(Node, Node)>,
}

impl PointsTo {
    pub(crate) fn of(program: &Dataflow) -> PointsTo {
        let mut analysis = PointsTo::default();
        analysis.new_objects(1 + program.globals.len());
        for (id, function) in &program.functions {
            analysis.first_value[id] = analysis.new_nodes(function.values.count());
            analysis.first_slot[id] = analysis.new_objects(function.slots.len());
        }
        for (id, function) in &program.functions {
            analysis.function(program, id, function);
        }
        analysis.solve();
        analysis
    }

    pub(crate) fn object_count(&self) -> usize {
        self.contents.len()
    }

    /// The cells of each global and slot, by object. Blocks come after these.
    pub(crate) fn sizes(program: &Dataflow) -> Vec<u64> {
        let globals = program.globals.values().map(|global| global.cells);
        let slots = program.functions.values().flat_map(|function| function.slots.values().map(|slot| slot.cells));
        [u64::MAX].into_iter().chain(globals).chain(slots).collect()
    }

    pub(crate) fn has_escaped(&self, object: Object) -> bool {
        self.escaped[object as usize]
    }

    pub(crate) fn slots_of(&self, id: FuncId, function: &Function) -> Range<Object> {
        self.first_slot[id]..self.first_slot[id] + function.slots.len() as Object
    }

    /// What an access through `address` can touch. A pointer from nowhere, such as nil, may touch anything.
    pub(crate) fn objects(&self, id: FuncId, address: Value) -> Objects {
        let targets = &self.targets[self.node(id, address) as usize];
        // The address of a block's bounds is computed from a pointer into the block, yet is no part of it.
        if let Some(bounds) = self.bounds.filter(|bounds| targets.contains(bounds)) {
            return Objects::one(bounds, false);
        }
        let mut objects = Objects::default();
        for &target in targets {
            objects.add(&if target == WILD { Objects::wild() } else { Objects::one(target, self.has_escaped(target)) });
        }
        if objects.is_empty() { Objects::all() } else { objects }
    }

    pub(crate) fn bounds(&self) -> Option<Objects> {
        self.bounds.map(|bounds| Objects::one(bounds, false))
    }

    fn node(&self, id: FuncId, value: Value) -> Node {
        self.first_value[id] + value.as_u32()
    }

    fn new_nodes(&mut self, count: usize) -> Node {
        let first = self.targets.len();
        self.targets.resize(first + count, SmallVec::new());
        self.edges.resize(first + count, SmallVec::new());
        first as Node
    }

    fn new_objects(&mut self, count: usize) -> Object {
        let (first, node) = (self.contents.len(), self.new_nodes(count));
        self.contents.extend(node..node + count as Node);
        self.escaped.resize(first + count, false);
        first as Object
    }

    fn function(&mut self, program: &Dataflow, id: FuncId, function: &Function) {
        for value in (0..function.values.count()).map(Value::new) {
            match function.values.kind(value) {
                ValueKind::Global(global) => self.add(self.node(id, value), 1 + global.as_u32()),
                ValueKind::Slot(slot) if function.slots.is_valid(slot) => {
                    self.add(self.node(id, value), self.first_slot[id] + slot.as_u32());
                }
                _ => {}
            }
        }
        if function.linkage == Linkage::Exported {
            function.body.params.iter().for_each(|&param| self.add(self.node(id, param), WILD));
            function.body.yields.iter().for_each(|&value| self.escapes(self.node(id, value)));
        }
        function.body.walk(&mut |inst| self.inst(program, id, inst));
    }

    fn inst(&mut self, program: &Dataflow, id: FuncId, inst: &Inst) {
        let first = self.first_value[id];
        let arg = |index: usize| first + inst.args[index].as_u32();
        let result = || first + inst.results[0].as_u32();
        match inst.op {
            Op::Binary(op) if op.is_comparison() => {}
            Op::Binary(_) | Op::Select => {
                for index in inst.args.len() - 2..inst.args.len() {
                    if program.functions[id].values.as_constant(inst.args[index]).is_none() {
                        self.edge(arg(index), Edge::Flows(result()));
                    }
                }
            }
            Op::Load(_) => self.edge(arg(0), Edge::Loads(result())),
            Op::Store(_) => self.edge(arg(0), Edge::Stores(arg(1))),
            Op::Runtime(Runtime::Fill) => self.edge(arg(0), Edge::Stores(arg(2))),
            Op::Runtime(Runtime::Copy) => {
                let moved = self.new_nodes(1);
                self.edge(arg(1), Edge::Loads(moved));
                self.edge(arg(0), Edge::Stores(moved));
            }
            Op::Runtime(Runtime::CheckStart) => {
                if let ValueKind::Global(table) = program.functions[id].values.kind(inst.args[0]) {
                    self.bounds = Some(1 + table.as_u32());
                }
                // The runtime keeps the other tables.
                (1..inst.args.len()).for_each(|index| self.escapes(arg(index)));
            }
            Op::Runtime(Runtime::New | Runtime::CheckNew) => {
                let block = self.new_objects(1);
                self.add(result(), block);
            }
            Op::Runtime(_) | Op::Guard(_) => {}
            Op::Call(callee) if program.functions[callee].linkage == Linkage::External => {
                (0..inst.args.len()).for_each(|index| self.escapes(arg(index)));
                inst.results.iter().for_each(|&value| self.add(self.node(id, value), WILD));
            }
            Op::Call(callee) => {
                let body = &program.functions[callee].body;
                self.flows((id, &inst.args), (callee, &body.params));
                self.flows((callee, &body.yields), (id, &inst.results));
            }
            Op::If | Op::Switch => {
                inst.regions.iter().for_each(|region| self.flows((id, &region.yields), (id, &inst.results)))
            }
            Op::Loop => {
                let body = &inst.regions[0];
                self.flows((id, &inst.args), (id, &body.params));
                self.flows((id, &body.yields[1..]), (id, &body.params));
                self.flows((id, &body.yields[1..]), (id, &inst.results));
            }
        }
    }

    fn flows(&mut self, from: (FuncId, &[Value]), to: (FuncId, &[Value])) {
        for (&source, &sink) in from.1.iter().zip(to.1) {
            self.edge(self.node(from.0, source), Edge::Flows(self.node(to.0, sink)));
        }
    }

    fn escapes(&mut self, node: Node) {
        self.edge(node, Edge::Flows(self.contents[WILD as usize]));
    }

    fn edge(&mut self, node: Node, edge: Edge) {
        self.edges[node as usize].push(edge);
    }

    fn add(&mut self, node: Node, object: Object) {
        if node == self.contents[WILD as usize] {
            if object != WILD && !std::mem::replace(&mut self.escaped[object as usize], true) {
                self.pending.push((node, object));
            }
            return;
        }
        let targets = &mut self.targets[node as usize];
        if targets.contains(&object) {
            return;
        }
        if targets.len() < MOST_TARGETS || object == WILD || Some(object) == self.bounds {
            targets.push(object);
            self.pending.push((node, object));
        } else {
            self.add(self.contents[WILD as usize], object);
            self.add(node, WILD);
        }
    }

    fn solve(&mut self) {
        let escaped = self.contents[WILD as usize];
        while let Some((node, object)) = self.pending.pop() {
            let held = self.contents[object as usize];
            if node == escaped {
                self.add(held, WILD);
                self.derive(held, escaped);
                continue;
            }
            for index in 0..self.edges[node as usize].len() {
                match self.edges[node as usize][index] {
                    Edge::Flows(sink) => self.add(sink, object),
                    Edge::Loads(sink) if object == WILD => self.add(sink, WILD),
                    Edge::Loads(sink) => self.derive(held, sink),
                    Edge::Stores(source) => self.derive(source, held),
                }
            }
        }
    }

    fn derive(&mut self, source: Node, sink: Node) {
        if self.derived.insert((source, sink)) {
            self.edge(source, Edge::Flows(sink));
            self.targets[source as usize].clone().into_iter().for_each(|object| self.add(sink, object));
        }
    }
}
