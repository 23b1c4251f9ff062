//! Which objects each value of the whole program can point into, by where it came from.
//!
//! Types say nothing and pointers may pass through integers, so every operator but a comparison hands on the objects
//! of both operands. The analysis ignores the order of instructions. An object escapes when C code may see it, or when
//! one value could point into too many; the value then counts as wild.
//!
//! A pointer that no operator has touched is at its object's start. Accesses at constant offsets from such pointers are
//! told apart, so a write to `t^.height` leaves `u^.left` alone without any help from types.

use std::ops::Range;

use cranelift_entity::{EntityRef, SecondaryMap};
use prev_ir::flow::{Function, Inst, Linkage, Op, Value, ValueKind, Values, Width};
use prev_ir::{CELL, Dataflow, FuncId, Runtime};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::defs::Defs;
use super::linear::Linear;
use super::objects::{Object, Objects};

/// Stands for any escaped object. What is stored in it escapes, and what is loaded from it is wild.
const WILD: Object = 0;
const MOST_TARGETS: usize = 24;

/// A set of objects: of a value, of what an object holds, or of what a copy moves.
type Node = u32;

/// Where a pointer may be.
#[derive(Clone, Copy, PartialEq)]
struct Target {
    object: Object,
    at_start: bool,
}

const ANYWHERE: Target = Target { object: WILD, at_start: false };

/// Which cell an access touches, counted from its pointer, if it is one of the first few.
type Field = Option<u8>;

#[derive(Clone, Copy)]
enum Edge {
    /// The node's objects go to this one.
    Flows(Node),
    /// The same, through an operator.
    Shifts(Node),
    /// What the node's objects hold goes to this one.
    Loads(Node, Field),
    /// This one's objects go into the node's objects.
    Stores(Node, Field),
}

#[derive(Default)]
pub(crate) struct PointsTo {
    targets: Vec<SmallVec<[Target; 2]>>,
    edges: Vec<SmallVec<[Edge; 1]>>,
    /// For each object, the node of all that it holds. The next node is what is stored in it at unknown places.
    contents: Vec<Node>,
    fields: FxHashMap<(Object, u8), Node>,
    escaped: Vec<bool>,
    first_value: SecondaryMap<FuncId, Node>,
    first_slot: SecondaryMap<FuncId, Object>,
    /// The table from which checks find the bounds of a block.
    bounds: Option<Object>,
    pending: Vec<(Node, Target)>,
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
        if let Some(bounds) = self.bounds.filter(|bounds| targets.iter().any(|target| target.object == *bounds)) {
            return Objects::one(bounds, false);
        }
        let mut objects = Objects::default();
        for &Target { object, .. } in targets {
            objects.add(&if object == WILD { Objects::wild() } else { Objects::one(object, self.has_escaped(object)) });
        }
        if objects.is_empty() { Objects::all() } else { objects }
    }

    pub(crate) fn bounds(&self) -> Option<Objects> {
        self.bounds.map(|bounds| Objects::one(bounds, false))
    }

    /// Which cells of its objects an access to the cell at `address` can touch, in the form of [`Objects::only`].
    pub(crate) fn cells(&self, id: FuncId, address: &Linear) -> Option<u64> {
        let targets = |value: Value| &self.targets[self.node(id, value) as usize];
        let (pointers, indices): (Vec<&(Value, i64)>, Vec<_>) =
            address.terms.iter().partition(|term| !targets(term.0).is_empty());
        let &[&(pointer, 1)] = &pointers[..] else { return None };
        let stride = 1 << indices.iter().fold(64 * CELL, |bits, term| bits | term.1).trailing_zeros();
        let is_exact = targets(pointer).iter().all(|target| target.at_start) && (stride | address.constant) % CELL == 0;
        let from_start = || (0..64).step_by((stride / CELL) as usize).fold(0u64, |cells, cell| cells | 1 << cell);
        is_exact.then(|| from_start().rotate_left((address.constant / CELL).rem_euclid(64) as u32))
    }

    fn node(&self, id: FuncId, value: Value) -> Node {
        self.first_value[id] + value.index() as u32
    }

    fn new_nodes(&mut self, count: usize) -> Node {
        let first = self.targets.len();
        self.targets.resize(first + count, SmallVec::new());
        self.edges.resize(first + count, SmallVec::new());
        first as Node
    }

    fn new_objects(&mut self, count: usize) -> Object {
        let (first, node) = (self.contents.len(), self.new_nodes(2 * count));
        for held in (node..).step_by(2).take(count) {
            self.contents.push(held);
            self.edge(held + 1, Edge::Flows(held));
        }
        self.escaped.resize(first + count, false);
        first as Object
    }

    fn function(&mut self, program: &Dataflow, id: FuncId, function: &Function) {
        for value in (0..function.values.count()).map(Value::new) {
            match function.values.kind(value) {
                ValueKind::Global(global) => self.add(self.node(id, value), start_of(1 + global.index() as u32)),
                ValueKind::Slot(slot) if function.slots.is_valid(slot) => {
                    self.add(self.node(id, value), start_of(self.first_slot[id] + slot.index() as u32));
                }
                _ => {}
            }
        }
        if function.linkage == Linkage::Exported {
            function.body.params.iter().for_each(|&param| self.add(self.node(id, param), ANYWHERE));
            function.body.yields.iter().for_each(|&value| self.escapes(self.node(id, value)));
        }
        let defs = Defs::of(function);
        function.body.walk(&mut |inst| self.inst(program, id, inst, &defs));
    }

    fn inst(&mut self, program: &Dataflow, id: FuncId, inst: &Inst, defs: &Defs) {
        let first = self.first_value[id];
        let arg = |index: usize| first + inst.args[index].index() as u32;
        let result = || first + inst.results[0].index() as u32;
        match inst.op {
            Op::Binary(op) if op.is_comparison() => {}
            Op::Binary(_) | Op::Select => {
                for index in inst.args.len() - 2..inst.args.len() {
                    if program.functions[id].values.as_constant(inst.args[index]).is_none() {
                        self.edge(arg(index), if inst.op == Op::Select { Edge::Flows } else { Edge::Shifts }(result()));
                    }
                }
            }
            Op::Load(width) | Op::Store(width) => {
                let (pointer, field) = field_of(inst.args[0], width, defs, &program.functions[id].values);
                let edge =
                    if inst.results.is_empty() { Edge::Stores(arg(1), field) } else { Edge::Loads(result(), field) };
                self.edge(self.node(id, pointer), edge);
            }
            Op::Runtime(Runtime::Fill) => self.edge(arg(0), Edge::Stores(arg(2), None)),
            Op::Runtime(Runtime::Copy | Runtime::CopyDown) => {
                let moved = self.new_nodes(1);
                self.edge(arg(1), Edge::Loads(moved, None));
                self.edge(arg(0), Edge::Stores(moved, None));
            }
            Op::Runtime(Runtime::CheckStart) => {
                if let ValueKind::Global(table) = program.functions[id].values.kind(inst.args[0]) {
                    self.bounds = Some(1 + table.index() as u32);
                }
                // The runtime keeps the other tables.
                (1..inst.args.len()).for_each(|index| self.escapes(arg(index)));
            }
            Op::Runtime(Runtime::New | Runtime::CheckNew) => {
                let block = self.new_objects(1);
                self.add(result(), start_of(block));
            }
            Op::Runtime(_) | Op::Guard(_) => {}
            Op::Call(callee) if program.functions[callee].linkage == Linkage::External => {
                (0..inst.args.len()).for_each(|index| self.escapes(arg(index)));
                inst.results.iter().for_each(|&value| self.add(self.node(id, value), ANYWHERE));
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

    fn add(&mut self, node: Node, target: Target) {
        if node == self.contents[WILD as usize] {
            if target != ANYWHERE && !std::mem::replace(&mut self.escaped[target.object as usize], true) {
                self.pending.push((node, target));
            }
            return;
        }
        let targets = &mut self.targets[node as usize];
        if targets.contains(&target) {
            return;
        }
        if targets.len() < MOST_TARGETS || target == ANYWHERE || Some(target.object) == self.bounds {
            targets.push(target);
            self.pending.push((node, target));
        } else {
            self.add(self.contents[WILD as usize], target);
            self.add(node, ANYWHERE);
        }
    }

    fn solve(&mut self) {
        let escaped = self.contents[WILD as usize];
        while let Some((node, target)) = self.pending.pop() {
            let held = self.contents[target.object as usize];
            if node == escaped {
                self.add(held + 1, ANYWHERE);
                self.derive(held, escaped);
                continue;
            }
            for index in 0..self.edges[node as usize].len() {
                match self.edges[node as usize][index] {
                    Edge::Flows(sink) => self.add(sink, target),
                    Edge::Shifts(sink) => self.add(sink, Target { at_start: false, ..target }),
                    Edge::Loads(sink, _) if target == ANYWHERE => self.add(sink, ANYWHERE),
                    Edge::Loads(sink, field) => {
                        let source = self.field(target, field).unwrap_or(held);
                        self.derive(source, sink);
                    }
                    Edge::Stores(source, field) => {
                        let sink = self.field(target, field).unwrap_or(held + 1);
                        self.derive(source, sink);
                    }
                }
            }
        }
    }

    /// The node of what one cell of the target's object holds, if it is known which.
    fn field(&mut self, target: Target, field: Field) -> Option<Node> {
        let key = (target.object, field.filter(|_| target.at_start)?);
        if !self.fields.contains_key(&key) {
            let (node, held) = (self.new_nodes(1), self.contents[target.object as usize]);
            self.fields.insert(key, node);
            self.derive(held + 1, node);
            self.derive(node, held);
        }
        Some(self.fields[&key])
    }

    fn derive(&mut self, source: Node, sink: Node) {
        if self.derived.insert((source, sink)) {
            self.edge(source, Edge::Flows(sink));
            self.targets[source as usize].clone().into_iter().for_each(|target| self.add(sink, target));
        }
    }
}

fn start_of(object: Object) -> Target {
    Target { object, at_start: true }
}

/// An access as a pointer and a field.
fn field_of(address: Value, width: Width, defs: &Defs, values: &Values) -> (Value, Field) {
    let (pointer, offset) = defs.offset(address, values);
    (pointer, u8::try_from(offset / CELL).ok().filter(|_| width == Width::Cell && offset % CELL == 0))
}
