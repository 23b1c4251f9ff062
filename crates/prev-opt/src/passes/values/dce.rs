//! Aggressive dead code elimination: removes the instructions, results and loop parameters that no effect depends on.
//!
//! ```text
//! loop (i, k) { print(i); next i + 1, k * 3 }   =>   loop (i) { print(i); next i + 1 }
//! ```
//!
//! All is dead until an effect or a result of the function needs it, so a value that feeds only itself goes too. Effects
//! keep their order, and a loop that may not end counts as one.
//!
//! Needs: `effects` or `alias`, to tell which calls may go.

use cranelift_entity::{EntitySet, SecondaryMap};
use prev_ir::flow::{Function, Inst, Op, Region, Value, Values};
use prev_source::internal::deep;
use smallvec::SmallVec;

use crate::analysis::measure::{is_shallow_loop, size, table_for};
use crate::analysis::nest::Level;
use crate::context::Context;
use crate::edit::retain_by;

pub(crate) fn run(function: &mut Function, context: &Context) {
    let nodes = Vec::with_capacity(size(&function.body));
    let sources = table_for(&function.values);
    let live = EntitySet::with_capacity(function.values.count());
    let mut marker = Marker { nodes, sources, live, pending: Vec::with_capacity(64) };
    marker.list(&function.body, None);
    marker.mark_effects(function, context);
    let Marker { nodes, live, .. } = marker;
    let fates: Vec<(bool, usize)> = nodes.iter().map(|node| (node.needed, node.end)).collect();
    Sweeper { fates, live, next: 0, values: &mut function.values }.region(&mut function.body);
}

/// An instruction, in a list where each is followed by those in its regions.
struct Node<'a> {
    inst: &'a Inst,
    owner: Option<usize>,
    /// The first node that is not in its regions.
    end: usize,
    needed: bool,
}

#[derive(Clone, Copy, Default)]
enum Source {
    #[default]
    Outside,
    /// A node, and a position among its results.
    Result(u32, u32),
    Param(u32, u32),
}

struct Marker<'a> {
    nodes: Vec<Node<'a>>,
    sources: SecondaryMap<Value, Source>,
    live: EntitySet<Value>,
    pending: Vec<Value>,
}

impl<'a> Marker<'a> {
    fn list(&mut self, region: &'a Region, owner: Option<usize>) {
        for inst in &region.insts {
            let node = self.nodes.len();
            self.nodes.push(Node { inst, owner, end: 0, needed: false });
            for (index, &result) in inst.results.iter().enumerate() {
                self.sources[result] = Source::Result(node as u32, index as u32);
            }
            for inner in &inst.regions {
                for (index, &param) in inner.params.iter().enumerate() {
                    self.sources[param] = Source::Param(node as u32, index as u32);
                }
                deep(|| self.list(inner, Some(node)));
            }
            self.nodes[node].end = self.nodes.len();
        }
    }

    fn mark_effects(&mut self, function: &Function, context: &Context) {
        self.pending.extend(&function.body.yields);
        for node in 0..self.nodes.len() {
            let inst = self.nodes[node].inst;
            let is_plain = inst.op.is_pure() || !inst.regions.is_empty();
            if !is_plain && !context.memory.effects(inst).is_removable() {
                self.need(node);
            }
        }
        self.follow();
        // Few loops are left by now, so only those are asked whether they end.
        for node in 0..self.nodes.len() {
            let Node { inst, needed, .. } = self.nodes[node];
            let ends = || is_shallow_loop(inst) && Level::of(inst, &function.values).ends(&function.values);
            if inst.op == Op::Loop && !needed && !ends() {
                self.need(node);
            }
        }
        self.follow();
    }

    /// Keeps a node and those around it, with what decides whether they run.
    fn need(&mut self, node: usize) {
        let mut next = Some(node);
        while let Some(node) = next.map(|node| &mut self.nodes[node]).filter(|node| !node.needed) {
            node.needed = true;
            match node.inst.op {
                Op::Loop => self.pending.push(node.inst.regions[0].yields[0]),
                _ => self.pending.extend(node.inst.args.iter().copied()),
            }
            next = node.owner;
        }
    }

    fn follow(&mut self) {
        while let Some(value) = self.pending.pop() {
            if !self.live.insert(value) {
                continue;
            }
            let (Source::Result(node, index) | Source::Param(node, index)) = self.sources[value] else { continue };
            let inst = self.nodes[node as usize].inst;
            let index = index as usize;
            self.need(node as usize);
            let first = usize::from(inst.op == Op::Loop);
            self.pending.extend(inst.regions.iter().map(|region| region.yields[first + index]));
            if let Source::Param(..) = self.sources[value] {
                self.pending.push(inst.args[index]);
            }
        }
    }
}

struct Sweeper<'a> {
    values: &'a mut Values,
    /// For each node, whether it stays and where its regions end.
    fates: Vec<(bool, usize)>,
    live: EntitySet<Value>,
    next: usize,
}

impl Sweeper<'_> {
    fn region(&mut self, region: &mut Region) {
        region.insts.retain_mut(|inst| {
            let (needed, end) = self.fates[self.next];
            self.next += 1;
            if needed && !inst.regions.is_empty() {
                self.drop_dead_results(inst);
                inst.regions.iter_mut().for_each(|inner| deep(|| self.region(inner)));
            }
            self.next = end;
            needed
        });
    }

    fn drop_dead_results(&mut self, inst: &mut Inst) {
        let mut keep: SmallVec<[bool; 16]> = inst.results.iter().map(|&result| self.live.contains(result)).collect();
        if inst.op == Op::Loop {
            for (index, &param) in inst.regions[0].params.iter().enumerate() {
                if self.live.contains(param) {
                    keep[index] = true;
                } else {
                    inst.args[index] = Values::ZERO;
                    self.values.set_claim(param, None);
                }
            }
        }
        if keep.iter().all(|&keep| keep) {
            return;
        }
        retain_by(&mut inst.results, &keep);
        if inst.op == Op::Loop {
            retain_by(&mut inst.args, &keep);
            retain_by(&mut inst.regions[0].params, &keep);
            keep.insert(0, true);
        }
        inst.regions.iter_mut().for_each(|region| retain_by(&mut region.yields, &keep));
    }
}
