//! The graph along which pointers flow, and its solution.
//!
//! Objects that need not or cannot be told apart are merged: all that escape into [`WILD`], and those beyond the
//! first few of one value into each other.

use prev_ir::flow::{Object, WILD, Width};
use smallvec::SmallVec;

use super::spot::Spot;
use crate::analysis::alignment::Alignment;

const MOST_TARGETS: usize = 24;
/// For how many different sets of cells an object's contents are kept apart.
const MOST_PARTS: usize = 32;

/// Something that may hold pointers: a value, or some cells of an object.
pub(super) type Node = u32;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Target {
    pub(super) object: Object,
    pub(super) spot: Spot,
}

/// What becomes of the pointers in a node.
#[derive(Clone, Copy)]
pub(super) enum Edge {
    /// They go to this node.
    Flows(Node),
    /// They go to `sum`, with the number in `other` added, which has this alignment.
    Moves { sum: Node, other: Node, by: Alignment },
    /// They go to this node through some other operator.
    Mangles(Node),
    /// What they point to goes to this node.
    Loads(Node, Width),
    /// This node's pointers go into what they point to.
    Stores(Node, Width),
    /// The program can learn something of their bits.
    Observed,
    /// The same, unless they are at their object's start.
    ObservedIfMoved,
    /// C code can see them.
    Escape,
}

/// The contents of some cells of an object.
#[derive(Clone, Copy)]
struct Part {
    cells: u64,
    written: Node,
    read: Node,
}

#[derive(Default)]
struct Info {
    /// The object that it was merged into, or itself.
    leader: Object,
    is_merged: bool,
    is_observed: bool,
    parts: SmallVec<[Part; 1]>,
}

#[derive(Default)]
pub(super) struct Graph {
    /// For each node, the position in `lists` of its targets. Most have none, and share the first list, which stays empty.
    list_of: Vec<u32>,
    lists: Vec<SmallVec<[Target; 1]>>,
    /// For each node, one more than the position in `edges` of its latest edge. Each has the same for the one before.
    last_edge: Vec<u32>,
    edges: Vec<(Edge, u32)>,
    objects: Vec<Info>,
    pending: Vec<(Node, Target)>,
    /// The edges that loads and stores have added.
    derived: rustc_hash::FxHashSet<(Node, Node)>,
    /// An address may be rebuilt from what the program has learnt of it, so an observed object escapes.
    pub(super) rebuilds: bool,
    /// The table from which checks find the bounds of a block. It is never merged.
    pub(super) bounds: Option<Object>,
}

impl Graph {
    pub(super) fn new(rebuilds: bool) -> Graph {
        let mut graph = Graph { rebuilds, lists: vec![SmallVec::new()], ..Graph::default() };
        graph.new_objects(1);
        let Part { written, read, .. } = graph.part(WILD, u64::MAX);
        graph.edge(written, Edge::Escape);
        graph.add(read, Target { object: WILD, spot: Spot::ANY });
        graph
    }

    pub(super) fn new_nodes(&mut self, count: usize) -> Node {
        let first = self.node_count();
        self.list_of.resize(first + count, 0);
        self.last_edge.resize(first + count, 0);
        first as Node
    }

    pub(super) fn node_count(&self) -> usize {
        self.list_of.len()
    }

    fn held(&self, node: Node) -> &[Target] {
        &self.lists[self.list_of[node as usize] as usize]
    }

    fn held_mut(&mut self, node: Node) -> &mut SmallVec<[Target; 1]> {
        let list = &mut self.list_of[node as usize];
        if *list == 0 {
            *list = self.lists.len() as u32;
            self.lists.push(SmallVec::new());
        }
        &mut self.lists[*list as usize]
    }

    pub(super) fn new_objects(&mut self, count: usize) -> Object {
        let first = self.objects.len() as Object;
        self.objects.extend((first..).take(count).map(|leader| Info { leader, ..Info::default() }));
        first
    }

    pub(super) fn object_count(&self) -> usize {
        self.objects.len()
    }

    pub(super) fn leader(&self, mut object: Object) -> Object {
        while self.objects[object as usize].leader != object {
            object = self.objects[object as usize].leader;
        }
        object
    }

    pub(super) fn is_merged(&self, object: Object) -> bool {
        self.objects[object as usize].is_merged
    }

    pub(super) fn is_observed(&self, object: Object) -> bool {
        self.objects[self.leader(object) as usize].is_observed
    }

    pub(super) fn targets(&self, node: Node) -> impl Iterator<Item = Target> {
        self.held(node).iter().map(|&target| self.settled(target))
    }

    pub(super) fn edges(&self, node: Node) -> impl Iterator<Item = Edge> {
        let entry = |position: u32| Some(self.edges[position.checked_sub(1)? as usize]);
        std::iter::successors(entry(self.last_edge[node as usize]), move |&(_, before)| entry(before)).map(|it| it.0)
    }

    /// The nodes of what is written to any object. Each may also hold the number that the object started with.
    pub(super) fn contents(&self) -> impl Iterator<Item = (Object, Node)> {
        (0..).zip(&self.objects).flat_map(|(object, info)| info.parts.iter().map(move |part| (object, part.written)))
    }

    /// The new edge also carries what the node holds already.
    pub(super) fn edge(&mut self, node: Node, edge: Edge) {
        self.edges.push((edge, self.last_edge[node as usize]));
        self.last_edge[node as usize] = self.edges.len() as u32;
        let known = &self.lists[self.list_of[node as usize] as usize];
        self.pending.extend(known.iter().map(|&target| (node, target)));
    }

    fn settled(&self, target: Target) -> Target {
        match self.leader(target.object) {
            WILD => Target { object: WILD, spot: Spot::ANY },
            object => Target { object, ..target },
        }
    }

    pub(super) fn add(&mut self, node: Node, target: Target) {
        let target = self.settled(target);
        let known = self.held(node);
        let mut position = known.iter().position(|other| self.leader(other.object) == target.object);
        if position.is_none() && known.len() >= MOST_TARGETS && self.is_mergeable(target.object) {
            position = known.iter().position(|other| self.is_mergeable(self.leader(other.object)));
            if let Some(position) = position {
                self.merge(self.held(node)[position].object, target.object);
            }
        }
        let known = self.held_mut(node);
        let Some(old) = position.map(|position| &mut known[position]) else {
            known.push(target);
            return self.pending.push((node, target));
        };
        let spot = old.spot.join(target.spot);
        if std::mem::replace(&mut old.spot, spot) != spot {
            let grown = *old;
            self.pending.push((node, grown));
        }
    }

    fn is_mergeable(&self, object: Object) -> bool {
        object != WILD && Some(object) != self.bounds
    }

    pub(super) fn solve(&mut self) {
        while let Some((node, target)) = self.pending.pop() {
            let mut position = self.last_edge[node as usize];
            while let Some(at) = position.checked_sub(1) {
                let edge;
                (edge, position) = self.edges[at as usize];
                self.follow(edge, self.settled(target));
            }
        }
    }

    fn follow(&mut self, edge: Edge, target: Target) {
        let Target { object, spot } = target;
        match edge {
            Edge::Flows(sink) => self.add(sink, target),
            Edge::Moves { sum, other, by } => {
                // Of two pointers, one is used as a number.
                let others: SmallVec<[Target; 2]> = self.targets(other).collect();
                if !others.is_empty() && !others.iter().chain([&target]).any(|it| Some(it.object) == self.bounds) {
                    others.into_iter().chain([target]).for_each(|target| self.observe(target.object));
                }
                self.add(sum, Target { object, spot: spot.moved(by) });
            }
            Edge::Mangles(sink) => self.add(sink, Target { object, spot: Spot::ANY }),
            Edge::Loads(value, width) | Edge::Stores(value, width) => {
                let cells = spot.whole_cells(width);
                let Part { written, read, .. } = self.part(object, cells.unwrap_or(u64::MAX));
                let (source, sink) = if matches!(edge, Edge::Loads(..)) { (read, value) } else { (value, written) };
                self.derive(source, sink);
                // A piece of a pointer is a number.
                if cells.is_none() && object != WILD && self.derived.insert((value, value)) {
                    self.edge(value, Edge::Observed);
                }
            }
            Edge::ObservedIfMoved if !spot.has_moved => {}
            Edge::Observed | Edge::ObservedIfMoved => self.observe(object),
            Edge::Escape => self.merge(WILD, object),
        }
    }

    fn observe(&mut self, object: Object) {
        let object = self.leader(object);
        self.objects[object as usize].is_observed = true;
        if self.rebuilds {
            self.merge(WILD, object);
        }
    }

    fn merge(&mut self, kept: Object, other: Object) {
        let (kept, other) = (self.leader(kept), self.leader(other));
        if kept == other || Some(other) == self.bounds {
            return;
        }
        let merged = Info { leader: kept, is_merged: true, ..Info::default() };
        let old = std::mem::replace(&mut self.objects[other as usize], merged);
        self.objects[kept as usize].is_merged = true;
        self.objects[kept as usize].is_observed |= old.is_observed;
        for part in old.parts {
            let Part { written, read, .. } = self.part(kept, part.cells);
            self.derive(part.written, written);
            self.derive(read, part.read);
        }
    }

    fn part(&mut self, object: Object, cells: u64) -> Part {
        // One merge can set off another, so the caller's leader may be one no longer.
        let object = self.leader(object);
        let parts = &self.objects[object as usize].parts;
        let cells = if object == WILD || parts.len() >= MOST_PARTS { u64::MAX } else { cells };
        if let Some(&part) = parts.iter().find(|part| part.cells == cells) {
            return part;
        }
        let written = self.new_nodes(2);
        let part = Part { cells, written, read: written + 1 };
        self.objects[object as usize].parts.push(part);
        for other in self.objects[object as usize].parts.clone().into_iter().filter(|other| other.cells & cells != 0) {
            self.derive(part.written, other.read);
            self.derive(other.written, part.read);
        }
        part
    }

    fn derive(&mut self, source: Node, sink: Node) {
        if source != sink && self.derived.insert((source, sink)) {
            self.edges.push((Edge::Flows(sink), self.last_edge[source as usize]));
            self.last_edge[source as usize] = self.edges.len() as u32;
            for target in SmallVec::<[Target; 2]>::from_slice(self.held(source)) {
                prev_source::internal::deep(|| self.add(sink, target));
            }
        }
    }
}
