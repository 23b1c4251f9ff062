//! Which objects each value of the whole program can point into, by where it came from.
//!
//! Types say nothing and pointers may pass through integers, so every operator but a comparison hands on the objects
//! of both operands. The analysis ignores the order of instructions. It follows a pointer's distance from its object's
//! start modulo 64 cells, so a write to `t^.height` leaves `u^.left` alone without any help from types.
//!
//! An address is *observed* if the program can learn something of its bits: by any operator but the addition of a
//! number, by a test, or by printing it. Unless addresses are promised to be plain, such an address may be rebuilt in
//! ways that cannot be followed. Its object then joins [`WILD`], as one that C can see does, and an access through any
//! number may touch that.

mod graph;
mod numbers;
mod reader;
mod spot;

use std::sync::atomic::AtomicU32;

use cranelift_entity::{EntityRef, SecondaryMap};
use prev_ir::flow::{Function, Linkage, Object, Objects, Op, Value, ValueKind, WILD, Width};
use prev_ir::{Dataflow, FuncId, GlobalId, Runtime};

use graph::{Graph, Node, Target};
use numbers::Number;
use reader::{Reader, Reading};
use spot::Spot;

use super::measure::of_each;

const ANYWHERE: Target = Target { object: WILD, spot: Spot::ANY };

#[derive(Default)]
pub(crate) struct PointsTo {
    graph: Graph,
    first_value: SecondaryMap<FuncId, Node>,
    first_slot: SecondaryMap<FuncId, Object>,
    /// The nodes in which numbers arise, if an address may be rebuilt.
    numbers: Vec<(Node, Number)>,
    /// The pointer of each access, likewise.
    followed: Vec<Node>,
}

impl PointsTo {
    pub(crate) fn of(program: &Dataflow) -> PointsTo {
        let mut this = PointsTo { graph: Graph::new(!program.plain_addresses), ..PointsTo::default() };
        this.graph.new_objects(program.globals.len());
        for (id, function) in &program.functions {
            this.first_value[id] = this.graph.new_nodes(function.values.count());
            this.first_slot[id] = this.graph.new_objects(function.slots.len());
        }
        this.graph.bounds = bounds_table(program).map(PointsTo::of_global);
        let nodes = AtomicU32::new(this.graph.node_count() as Node);
        let readings = of_each(program, |id, _| Reader::read(&this, program, id, &nodes));
        this.graph.new_nodes(nodes.into_inner() as usize - this.graph.node_count());
        this.take_in(&readings);
        this.graph.solve();
        let has_c = program.functions.values().any(|function| function.linkage != Linkage::Local);
        while this.graph.rebuilds && (has_c || this.graph.is_merged(WILD)) && this.follow_numbers(program) {}
        this
    }

    pub(crate) fn object_count(&self) -> usize {
        self.graph.object_count()
    }

    fn of_global(global: GlobalId) -> Object {
        1 + global.index() as Object
    }

    pub(crate) fn global(&self, global: GlobalId) -> Object {
        self.graph.leader(PointsTo::of_global(global))
    }

    /// The objects that a function's slots are, or were merged into.
    pub(crate) fn slots(&self, id: FuncId, function: &Function) -> impl Iterator<Item = Object> {
        (self.first_slot[id]..).take(function.slots.len()).map(|slot| self.graph.leader(slot))
    }

    /// Whether the object is one of the function's slots, and nothing else.
    pub(crate) fn is_slot_of(&self, id: FuncId, function: &Function, object: Object) -> bool {
        (self.first_slot[id]..self.first_slot[id] + function.slots.len() as Object).contains(&object)
            && !self.is_merged(object)
    }

    pub(crate) fn is_merged(&self, object: Object) -> bool {
        self.graph.is_merged(object)
    }

    pub(crate) fn is_observed(&self, object: Object) -> bool {
        self.graph.is_observed(object)
    }

    pub(crate) fn bounds(&self) -> Option<Objects> {
        self.graph.bounds.map(Objects::one)
    }

    /// What an access through `address` can touch: one of this width, or without one any cells from there.
    pub(crate) fn objects(&self, id: FuncId, address: Value, width: Option<Width>) -> Objects {
        let mut objects = Objects::default();
        for Target { object, spot } in self.graph.targets(self.node(id, address)) {
            // The address of a block's bounds is computed from a pointer into the block, yet is no part of it.
            if Some(object) == self.graph.bounds {
                return Objects::one(object);
            }
            objects.add(&Objects::part(object, width.and_then(|width| spot.whole_cells(width)).unwrap_or(u64::MAX)));
        }
        if objects.is_empty() { Objects::one(WILD) } else { objects }
    }

    /// Whether a pointer is at a whole number of cells from the start of its object, whichever that is.
    pub(crate) fn is_aligned(&self, id: FuncId, pointer: Value) -> bool {
        self.graph.targets(self.node(id, pointer)).all(|target| target.spot.whole_cells(Width::Cell).is_some())
    }

    /// The objects that a value may point into.
    pub(crate) fn pointees(&self, id: FuncId, value: Value) -> impl Iterator<Item = Object> {
        self.graph.targets(self.node(id, value)).map(|target| target.object)
    }

    fn node(&self, id: FuncId, value: Value) -> Node {
        self.first_value[id] + value.index() as u32
    }

    /// The edges go first, so that no pointer is sent along one twice.
    fn take_in(&mut self, readings: &SecondaryMap<FuncId, Reading>) {
        for reading in readings.values() {
            reading.edges.iter().for_each(|&(node, edge)| self.graph.edge(node, edge));
        }
        for reading in readings.values() {
            for &node in &reading.blocks {
                let block = self.graph.new_objects(1);
                self.graph.add(node, start_of(block));
            }
            reading.pointers.iter().for_each(|&(node, target)| self.graph.add(node, target));
            self.numbers.extend(&reading.numbers);
            self.followed.extend(&reading.followed);
        }
    }

    /// Makes each access through a number wild. Tells whether that was news.
    fn follow_numbers(&mut self, program: &Dataflow) -> bool {
        let mut starts = vec![Number::Zero; self.object_count()];
        for (id, _) in program.globals.iter().filter(|(_, global)| !global.start.is_empty()) {
            starts[self.global(id) as usize] = Number::Any;
        }
        let contents = self.graph.contents().map(|(object, node)| (node, starts[object as usize]));
        let numbers = numbers::spread(&self.graph, contents.chain(self.numbers.iter().copied()).collect());
        let rebuilt: Vec<_> = self.followed.extract_if(.., |node| numbers[*node as usize] == Number::Any).collect();
        rebuilt.iter().for_each(|&node| self.graph.add(node, ANYWHERE));
        self.graph.solve();
        !rebuilt.is_empty()
    }
}

fn start_of(object: Object) -> Target {
    Target { object, spot: Spot::START }
}

/// The global that a program with checks hands to the runtime when it starts.
fn bounds_table(program: &Dataflow) -> Option<GlobalId> {
    program.functions.values().find_map(|function| {
        let start = function.body.insts.iter().find(|inst| inst.op == Op::Runtime(Runtime::CheckStart))?;
        if let ValueKind::Global(table) = function.values.kind(start.args[0]) { Some(table) } else { None }
    })
}
