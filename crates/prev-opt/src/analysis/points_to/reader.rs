//! Turns the instructions of a function into edges of the graph.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering};

use cranelift_entity::{EntityRef, EntitySet};
use prev_ir::flow::{Function, Inst, Linkage, Op, Value, ValueKind, Width};
use prev_ir::{BinOp, CELL, Dataflow, FuncId, Runtime};

use super::graph::{Edge, Node, Target};
use super::numbers::Number;
use super::{ANYWHERE, PointsTo, start_of};
use crate::analysis::alignment::{Alignment, Alignments};
use crate::analysis::defs::Defs;

/// Any number of cells.
const CELLS: Alignment = Alignment { bits: 3, rest: 0 };
/// The tag that `--checks` keeps in the top of a pointer, and shifts out.
const TAG_BITS: i64 = 16;
/// No memory lies this near to nil.
const NEAR_NIL: Range<i64> = 0..512 * CELL;

/// What one function adds to the graph.
#[derive(Clone, Default)]
pub(super) struct Reading {
    pub(super) edges: Vec<(Node, Edge)>,
    pub(super) pointers: Vec<(Node, Target)>,
    /// The nodes that hold the start of a new block.
    pub(super) blocks: Vec<Node>,
    pub(super) numbers: Vec<(Node, Number)>,
    pub(super) followed: Vec<Node>,
}

pub(super) struct Reader<'a> {
    analysis: &'a PointsTo,
    reading: Reading,
    /// The next free node. Which function gets which has no bearing on the result.
    nodes: &'a AtomicU32,
    program: &'a Dataflow,
    id: FuncId,
    defs: Defs,
    alignments: Alignments<'a>,
    /// In a program with checks, the values that serve anything else. What only a check sees is not observed.
    needed: Option<EntitySet<Value>>,
}

impl<'a> Reader<'a> {
    pub(super) fn read(analysis: &'a PointsTo, program: &'a Dataflow, id: FuncId, nodes: &'a AtomicU32) -> Reading {
        let function = &program.functions[id];
        let needed = analysis.graph.bounds.map(|_| needed_beside_checks(function));
        let defs = Defs::of(function);
        let alignments = Alignments::new(&function.values);
        let mut reader = Reader { analysis, reading: Reading::default(), nodes, program, id, defs, alignments, needed };
        reader.function(function);
        reader.seed(function);
        reader.reading
    }

    /// Gives the constants and the addresses of a function their contents.
    fn seed(&mut self, function: &Function) {
        for value in (0..function.values.count()).map(Value::new) {
            match function.values.kind(value) {
                ValueKind::Global(global) => self.holds(value, start_of(PointsTo::of_global(global))),
                ValueKind::Slot(slot) if function.slots.is_valid(slot) => {
                    self.holds(value, start_of(self.analysis.first_slot[self.id] + slot.index() as u32));
                }
                ValueKind::Constant(constant) if self.analysis.graph.rebuilds => {
                    let number = if constant == 0 { Number::Zero } else { Number::Any };
                    self.reading.numbers.push((self.node(value), number));
                }
                _ => {}
            }
        }
    }

    fn new_node(&self) -> Node {
        self.nodes.fetch_add(1, Ordering::Relaxed)
    }

    fn function(&mut self, function: &Function) {
        if function.linkage == Linkage::Exported {
            function.body.params.iter().for_each(|&param| self.holds(param, ANYWHERE));
            function.body.yields.iter().for_each(|&value| self.edge(value, Edge::Escape));
        }
        if self.program.entry == Some(self.id) {
            function.body.yields.iter().for_each(|&status| self.edge(status, Edge::Observed));
        }
        function.body.walk(&mut |inst| self.inst(inst));
    }

    fn node(&self, value: Value) -> Node {
        self.analysis.node(self.id, value)
    }

    fn constant(&self, value: Value) -> Option<i64> {
        self.program.functions[self.id].values.as_constant(value)
    }

    fn holds(&mut self, value: Value, target: Target) {
        self.reading.pointers.push((self.node(value), target));
    }

    fn edge(&mut self, value: Value, edge: Edge) {
        // A constant holds no pointer, and as a number it counts only if addresses are rebuilt.
        if self.analysis.graph.rebuilds || self.constant(value).is_none() {
            self.reading.edges.push((self.node(value), edge));
        }
    }

    fn flows(&mut self, from: &[Value], to: &[Value]) {
        from.iter().zip(to).for_each(|(&source, &sink)| self.edge(source, Edge::Flows(self.node(sink))));
    }

    fn is_number(&mut self, value: Value) {
        if self.analysis.graph.rebuilds {
            self.reading.numbers.push((self.node(value), Number::Any));
        }
    }

    fn inst(&mut self, inst: &Inst) {
        self.alignments.record(inst);
        let (args, results) = (&inst.args[..], &inst.results[..]);
        match inst.op {
            Op::Binary(op) => self.binary(op, args[0], args[1], results[0]),
            Op::Select => {
                self.edge(args[0], Edge::ObservedIfMoved);
                self.flows(&args[1..], &[results[0]; 2]);
            }
            Op::Load(width) => self.access(args[0], Edge::Loads(self.node(results[0]), width)),
            Op::Store(width) => self.access(args[0], Edge::Stores(self.node(args[1]), width)),
            Op::Runtime(function) => self.runtime(function, args, results),
            Op::Guard(function) if is_check(function) => {}
            Op::Guard(_) | Op::Switch => args.iter().for_each(|&arg| self.edge(arg, Edge::Observed)),
            Op::If => self.edge(args[0], Edge::ObservedIfMoved),
            Op::Call(callee) if self.program.functions[callee].linkage == Linkage::External => {
                args.iter().for_each(|&arg| self.edge(arg, Edge::Escape));
                results.iter().for_each(|&result| self.holds(result, ANYWHERE));
            }
            Op::Call(callee) => {
                let body = &self.program.functions[callee].body;
                for (&arg, &param) in args.iter().zip(&body.params) {
                    self.edge(arg, Edge::Flows(self.analysis.node(callee, param)));
                }
                for (&value, &result) in body.yields.iter().zip(results) {
                    self.reading.edges.push((self.analysis.node(callee, value), Edge::Flows(self.node(result))));
                }
            }
            Op::Loop => {
                let body = &inst.regions[0];
                self.edge(body.yields[0], Edge::ObservedIfMoved);
                self.flows(args, &body.params);
                self.flows(&body.yields[1..], &body.params);
            }
        }
        for region in &inst.regions {
            self.flows(&region.yields[region.yields.len() - results.len()..], results);
        }
    }

    fn binary(&mut self, op: BinOp, a: Value, b: Value, result: Value) {
        let values = &self.program.functions[self.id].values;
        let sum = self.node(result);
        let is_seen = self.needed.as_ref().is_none_or(|needed| needed.contains(result));
        let moves = |other: Value, by| Edge::Moves { sum, other: self.node(other), by };
        match (op, self.constant(b), self.defs.with_constant(a, values)) {
            (BinOp::Add | BinOp::Sub, Some(0), _) => self.flows(&[a], &[result]),
            (BinOp::Shr, Some(TAG_BITS), Some((BinOp::Shl, tagged, TAG_BITS))) if self.needed.is_some() => {
                self.flows(&[tagged], &[result]);
            }
            (BinOp::Add, ..) if is_seen => {
                let (first, second) = (moves(b, self.alignments.of(b)), moves(a, self.alignments.of(a)));
                self.edge(a, first);
                self.edge(b, second);
            }
            (BinOp::Sub, ..) if is_seen => {
                let (first, second) = (moves(b, self.alignments.of(b).negated()), moves(a, Alignment::default()));
                self.edge(a, first);
                self.edge(b, second);
                self.edge(b, Edge::Observed);
            }
            _ => {
                // Whether two pointers are the same, or one is nil, says nothing of where they are.
                let is_identity = matches!(op, BinOp::Eq | BinOp::Ne)
                    && (!self.analysis.graph.rebuilds || [a, b].iter().any(|&it| self.constant(it) == Some(0)));
                for operand in [a, b] {
                    if is_seen {
                        self.edge(operand, if is_identity { Edge::ObservedIfMoved } else { Edge::Observed });
                    }
                    if !op.is_comparison() {
                        self.edge(operand, Edge::Mangles(sum));
                    }
                }
                self.is_number(result);
            }
        }
    }

    fn access(&mut self, address: Value, edge: Edge) {
        self.edge(address, edge);
        self.note_followed(address);
    }

    fn note_followed(&mut self, address: Value) {
        if self.analysis.graph.rebuilds {
            let (base, offset) = self.defs.offset(address, &self.program.functions[self.id].values);
            let pointer = if NEAR_NIL.contains(&offset) { base } else { address };
            self.reading.followed.push(self.node(pointer));
        }
    }

    /// An access to any number of cells from `address` on.
    fn access_many(&mut self, address: Value, edge: Edge) {
        let (anywhere, nothing) = (self.new_node(), self.new_node());
        self.edge(address, Edge::Moves { sum: anywhere, other: nothing, by: CELLS });
        self.reading.edges.push((anywhere, edge));
        self.note_followed(address);
    }

    fn runtime(&mut self, function: Runtime, args: &[Value], results: &[Value]) {
        match function {
            Runtime::Fill => {
                self.access_many(args[0], Edge::Stores(self.node(args[2]), Width::Cell));
                self.edge(args[1], Edge::Observed);
            }
            Runtime::Copy | Runtime::CopyDown => {
                let moved = self.new_node();
                self.access_many(args[1], Edge::Loads(moved, Width::Cell));
                self.access_many(args[0], Edge::Stores(moved, Width::Cell));
                self.edge(args[2], Edge::Observed);
            }
            Runtime::PutString => {
                let printed = self.new_node();
                self.access_many(args[0], Edge::Loads(printed, Width::Cell));
                self.reading.edges.push((printed, Edge::Observed));
            }
            Runtime::PutBytes => {
                let printed = self.new_node();
                self.access(args[0], Edge::Loads(printed, Width::Byte));
            }
            Runtime::New | Runtime::CheckNew => {
                self.reading.blocks.push(self.node(results[0]));
                self.edge(args[if function == Runtime::New { 0 } else { 2 }], Edge::Observed);
            }
            Runtime::Del => self.note_followed(args[0]),
            Runtime::CheckDel | Runtime::CheckString => self.note_followed(args[1]),
            // The runtime keeps the tables.
            Runtime::CheckStart => args.iter().for_each(|&table| self.edge(table, Edge::Escape)),
            _ if is_check(function) => {}
            _ => {
                args.iter().for_each(|&arg| self.edge(arg, Edge::Observed));
                results.iter().for_each(|&result| self.is_number(result));
            }
        }
    }
}

fn is_check(function: Runtime) -> bool {
    function == Runtime::FailAccess
}

/// The values that are used by anything but checks of accesses and the shifts that remove a tag.
fn needed_beside_checks(function: &Function) -> EntitySet<Value> {
    let defs = Defs::of(function);
    let mut insts = Vec::new();
    let mut needed = EntitySet::new();
    function.body.walk(&mut |inst| {
        needed.extend(inst.regions.iter().flat_map(|region| &region.yields).copied());
        insts.push(inst);
    });
    needed.extend(function.body.yields.iter().copied());
    for inst in insts.into_iter().rev() {
        let shifted = |value| defs.with_constant(value, &function.values).filter(|&(.., count)| count == TAG_BITS);
        match (inst.op, inst.results.first().and_then(|&result| shifted(result))) {
            (Op::Guard(function) | Op::Runtime(function), _) if is_check(function) => {}
            (op, _) if op.is_pure() && !needed.contains(inst.results[0]) => {}
            (_, Some((BinOp::Shr, left, _))) if let Some((BinOp::Shl, tagged, _)) = shifted(left) => {
                needed.insert(tagged);
            }
            _ => needed.extend(inst.args.iter().copied()),
        }
    }
    needed
}
