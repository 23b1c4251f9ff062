//! Function cloning: gives calls their own copy of a function, where the other passes then know more.
//!
//! ```text
//! reduce(a, 7); reduce(b, 10); reduce(a, 7)   =>   reduce(a, 7); reduce.2(b, 10); reduce(a, 7)
//! ```
//!
//! That is so for constants that it divides by or tests in a loop, for the arrays that its loops go through and the
//! offsets at which they start, and for the blocks that it makes and returns: each copy has a `new` of its own. Calls
//! that agree in these share a copy. A copy is exact, so any call may go to any.
//!
//! Needs: `signatures` afterwards, which takes the constants in.

use cranelift_entity::{EntitySet, SecondaryMap};
use prev_ir::flow::{Function, Inst, Linkage, Op, Region, Value, ValueKind};
use prev_ir::{BinOp, CELL, Dataflow, FuncId, Runtime};
use prev_source::internal::deep;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::analysis::call_graph::{CallGraph, is_open};
use crate::analysis::measure::{contains, size};
use crate::cache::{Cache, Changed, Changes, may_change};

const LARGEST: usize = 300;
const MOST_COPIES: usize = 6;
/// Offsets gain the least, so they leave some copies for the rest.
const MOST_VERSIONS_FOR_OFFSETS: usize = 3;
/// A smaller block is a node, and those of different calls are linked together anyway.
const LARGE_BLOCK: i64 = 16 * CELL;

pub(crate) fn run(program: &mut Dataflow, cache: &mut Cache) -> Changes {
    let graph = CallGraph::of(program);
    let mut wishes: SecondaryMap<FuncId, Wishes> = SecondaryMap::new();
    for layer in graph.layers() {
        let wish = |id: FuncId| {
            let function = &program.functions[id];
            (graph.group_size(id) == 1
                && function.linkage == Linkage::Local
                && may_change(function)
                && size(&function.body) <= LARGEST)
                .then(|| (id, Wishes::of(id, function, &wishes, cache.uses_assumptions)))
        };
        let found: Vec<(FuncId, Wishes)> = layer.into_par_iter().filter_map(wish).collect();
        found.into_iter().for_each(|(id, own)| wishes[id] = own);
    }
    let may_choose = |id: &&FuncId| graph.callees[**id].iter().any(|&callee| !wishes[callee].is_empty());
    // Callers first, so that a function is copied before its own calls are aimed at copies.
    let callers: Vec<FuncId> = graph.groups.iter().rev().flatten().filter(may_choose).copied().collect();
    let mut pass = Pass { wishes, versions: SecondaryMap::new(), chosen: FxHashMap::default(), calls: 0, cache };
    let mut changes = Changes::new();
    for original in callers {
        let copies = pass.versions[original].iter().copied().filter(|&copy| copy != original);
        for id in [original].into_iter().chain(copies).collect::<Vec<_>>() {
            let mut body = std::mem::take(&mut program.functions[id].body);
            body.walk_mut(&mut |inst| {
                let Op::Call(callee) = inst.op else { return };
                let version = match callee {
                    _ if callee == original => id,
                    _ if is_open(program, callee) => callee,
                    _ => pass.version_for(id, inst, callee, program),
                };
                changes.push((id, Changed::from(version != callee)));
                inst.op = Op::Call(version);
            });
            program.functions[id].body = body;
        }
    }
    changes
}

/// What a function would gain from.
#[derive(Clone, Default)]
struct Wishes {
    /// The positions of the parameters that are best constants, constant indices, and one array.
    constants: Vec<usize>,
    indices: Vec<usize>,
    arrays: Vec<usize>,
    makes_block: bool,
}

impl Wishes {
    fn is_empty(&self) -> bool {
        self.constants.is_empty() && self.indices.is_empty() && self.arrays.is_empty() && !self.makes_block
    }

    fn of(id: FuncId, function: &Function, others: &SecondaryMap<FuncId, Wishes>, uses_assumptions: bool) -> Wishes {
        let Function { values, body, .. } = function;
        let mut survey = Survey::default();
        survey.region(body, others, contains(body, &|inst| inst.op == Op::Call(id)));
        // A recursion must hand a parameter on as it is.
        let stays = |at: usize| !contains(body, &|inst| inst.op == Op::Call(id) && inst.args[at] != body.params[at]);
        let positions = |set: &EntitySet<Value>| {
            (0..body.params.len()).filter(|&at| set.contains(body.params[at]) && stays(at)).collect()
        };
        let makes_block = |inst: &Inst| match inst.op {
            Op::Runtime(Runtime::New) => values.as_constant(inst.args[0]).is_none_or(|bytes| bytes >= LARGE_BLOCK),
            Op::Call(callee) => others[callee].makes_block,
            _ => false,
        };
        Wishes {
            constants: if uses_assumptions { positions(&survey.constants) } else { Vec::new() },
            indices: if uses_assumptions { positions(&survey.indices) } else { Vec::new() },
            arrays: positions(&survey.addresses),
            makes_block: contains(body, &makes_block),
        }
    }
}

#[derive(Default)]
struct Survey {
    constants: EntitySet<Value>,
    addresses: EntitySet<Value>,
    /// What is added to an address ahead of its loop, and what that is a multiple of.
    offsets: EntitySet<Value>,
    indices: EntitySet<Value>,
}

impl Survey {
    /// Goes backwards, from each use to what it is computed from. A loop that writes output is slow anyway.
    fn region(&mut self, region: &Region, others: &SecondaryMap<FuncId, Wishes>, repeats: bool) {
        for inst in region.insts.iter().rev() {
            let prints =
                |body: &Region| body.insts.iter().any(|inst| matches!(inst.op, Op::Runtime(it) if !it.has_result()));
            let repeats_inside = |inner: &Region| if inst.op == Op::Loop { !prints(inner) } else { repeats };
            inst.regions.iter().for_each(|inner| deep(|| self.region(inner, others, repeats_inside(inner))));
            match inst.op {
                Op::Binary(op) if op.is_division() && repeats => self.constants.extend([inst.args[1]]),
                Op::Binary(op) if op.is_comparison() && repeats => self.constants.extend(inst.args.iter().copied()),
                Op::If | Op::Switch if repeats => self.constants.extend([inst.args[0]]),
                Op::Load(_) | Op::Store(_) if repeats => self.addresses.extend([inst.args[0]]),
                Op::Binary(BinOp::Add) | Op::Load(_) if self.addresses.contains(inst.results[0]) => {
                    self.addresses.insert(inst.args[0]);
                    self.offsets.extend(inst.args.get(1).copied().filter(|_| !repeats));
                }
                Op::Binary(BinOp::Shl | BinOp::Mul) if self.offsets.contains(inst.results[0]) => {
                    self.indices.extend([inst.args[0]])
                }
                Op::Call(callee) => {
                    self.constants.extend(others[callee].constants.iter().map(|&at| inst.args[at]));
                    self.indices.extend(others[callee].indices.iter().map(|&at| inst.args[at]));
                    self.addresses.extend(others[callee].arrays.iter().map(|&at| inst.args[at]));
                }
                _ => {}
            }
        }
    }
}

/// What a call passes, as far as it matters.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Passed {
    Fixed(ValueKind),
    Value(FuncId, Value),
    Anything,
    /// It is the call with this number, and like no other.
    Call(usize),
}

struct Pass<'a, 'c> {
    wishes: SecondaryMap<FuncId, Wishes>,
    /// Each function that has been called, and its copies.
    versions: SecondaryMap<FuncId, Vec<FuncId>>,
    chosen: FxHashMap<(FuncId, Vec<Passed>), FuncId>,
    calls: usize,
    cache: &'a mut Cache<'c>,
}

impl Pass<'_, '_> {
    fn version_for(&mut self, caller: FuncId, call: &Inst, callee: FuncId, program: &mut Dataflow) -> FuncId {
        let wishes = &self.wishes[callee];
        let values = &program.functions[caller].values;
        let passed = |at: usize, otherwise| match values.kind(call.args[at]) {
            kind @ (ValueKind::Constant(_) | ValueKind::Global(_)) => Passed::Fixed(kind),
            _ => otherwise,
        };
        self.calls += 1;
        let constants = wishes.constants.iter().map(|&at| passed(at, Passed::Anything));
        let arrays = wishes.arrays.iter().map(|&at| passed(at, Passed::Value(caller, call.args[at])));
        let mut key: Vec<_> =
            constants.chain(arrays).chain(wishes.makes_block.then_some(Passed::Call(self.calls))).collect();
        let versions = &mut self.versions[callee];
        let without_indices = key.len();
        key.extend(wishes.indices.iter().map(|&at| passed(at, Passed::Anything)));
        if versions.len() >= MOST_VERSIONS_FOR_OFFSETS && !self.chosen.contains_key(&(callee, key.clone())) {
            key[without_indices..].fill(Passed::Anything);
        }
        *self.chosen.entry((callee, key)).or_insert_with(|| {
            let function = &program.functions[callee];
            let growth = size(&function.body);
            let is_copied = !versions.is_empty()
                && versions.len() <= MOST_COPIES
                && self.cache.context(callee).budget(function).spend(growth);
            if !is_copied {
                if versions.is_empty() {
                    versions.push(callee);
                }
                return callee;
            }
            self.cache.remarks.add(None, call.span, format_args!("gave this call its own copy of `{}`", function.name));
            self.cache.notes[callee].size_limit -= growth;
            let copy = program.functions.push(function.clone());
            self.cache.copy_function(callee, copy);
            versions.push(copy);
            copy
        })
    }
}
