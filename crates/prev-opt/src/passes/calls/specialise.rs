//! Gives calls their own copy of a function, where the other passes then know more.
//!
//! That is so for constants that it divides by or tests in a loop, for the arrays that its loops go through, and for
//! the blocks that it makes and returns: each copy has a `new` of its own. Calls that agree in these share a copy.
//!
//! Needs: `signatures` afterwards, which takes the constants in.

use cranelift_entity::{EntitySet, SecondaryMap};
use prev_ir::flow::{Function, Inst, Linkage, Op, Region, Value, ValueKind};
use prev_ir::{BinOp, CELL, Dataflow, FuncId, Runtime};
use prev_source::internal::deep;
use rustc_hash::FxHashMap;

use crate::analysis::call_graph::{CallGraph, is_open};
use crate::analysis::measure::{contains, size};
use crate::budget::Budget;
use crate::context::Context;

const LARGEST: usize = 300;
const MOST_COPIES: usize = 6;
/// A smaller block is a node, and those of different calls are linked together anyway.
const LARGE_BLOCK: i64 = 16 * CELL;

pub(crate) fn run(program: &mut Dataflow, context: &mut Context) {
    let graph = CallGraph::of(program);
    let mut wishes: SecondaryMap<FuncId, Wishes> = SecondaryMap::new();
    for &id in graph.groups.iter().filter(|group| group.len() == 1).flatten() {
        let function = &program.functions[id];
        if function.linkage == Linkage::Local && size(&function.body) <= LARGEST {
            wishes[id] = Wishes::of(id, function, &wishes, context.uses_assumptions);
        }
    }
    let mut pass = Pass { wishes, versions: SecondaryMap::new(), chosen: FxHashMap::default(), calls: 0, context };
    // Callers first, so that a function is copied before its own calls are aimed at copies.
    for &original in graph.groups.iter().rev().flatten().filter(|&&id| !graph.callees[id].is_empty()) {
        let copies = pass.versions[original].iter().copied().filter(|&copy| copy != original);
        for id in [original].into_iter().chain(copies).collect::<Vec<_>>() {
            let mut body = std::mem::take(&mut program.functions[id].body);
            body.walk_mut(&mut |inst| match inst.op {
                Op::Call(callee) if callee == original => inst.op = Op::Call(id),
                Op::Call(callee) if !is_open(program, callee) => {
                    inst.op = Op::Call(pass.version_for(id, inst, callee, program))
                }
                _ => {}
            });
            program.functions[id].body = body;
        }
    }
    for (original, versions) in pass.versions.iter() {
        for &copy in versions {
            context.memory.beliefs.summaries[copy] = context.memory.summary(original).clone();
            context.results[copy] = context.results[original];
        }
    }
}

/// What a function would gain from.
#[derive(Clone, Default)]
struct Wishes {
    /// The places of the parameters that are best constants, and of those that are best one array.
    constants: Vec<usize>,
    arrays: Vec<usize>,
    makes_block: bool,
}

impl Wishes {
    fn of(id: FuncId, function: &Function, others: &SecondaryMap<FuncId, Wishes>, uses_assumptions: bool) -> Wishes {
        let Function { values, body, .. } = function;
        let mut survey = Survey { others, constants: EntitySet::new(), addresses: EntitySet::new() };
        survey.region(body, contains(body, &|inst| inst.op == Op::Call(id)));
        // A recursion must hand a parameter on as it is.
        let stays = |at: usize| !contains(body, &|inst| inst.op == Op::Call(id) && inst.args[at] != body.params[at]);
        let places = |set: &EntitySet<Value>| {
            (0..body.params.len()).filter(|&at| set.contains(body.params[at]) && stays(at)).collect()
        };
        let makes_block = |inst: &Inst| match inst.op {
            Op::Runtime(Runtime::New) => values.as_constant(inst.args[0]).is_none_or(|bytes| bytes >= LARGE_BLOCK),
            Op::Call(callee) => others[callee].makes_block,
            _ => false,
        };
        Wishes {
            constants: if uses_assumptions { places(&survey.constants) } else { Vec::new() },
            arrays: places(&survey.addresses),
            makes_block: contains(body, &makes_block),
        }
    }
}

struct Survey<'a> {
    others: &'a SecondaryMap<FuncId, Wishes>,
    constants: EntitySet<Value>,
    addresses: EntitySet<Value>,
}

impl Survey<'_> {
    /// Goes backwards, from each use to what it is computed from. A loop that writes output is slow anyway.
    fn region(&mut self, region: &Region, repeats: bool) {
        for inst in region.insts.iter().rev() {
            let prints =
                |body: &Region| body.insts.iter().any(|inst| matches!(inst.op, Op::Runtime(it) if !it.has_result()));
            let repeats_inside = |inner: &Region| if inst.op == Op::Loop { !prints(inner) } else { repeats };
            inst.regions.iter().for_each(|inner| deep(|| self.region(inner, repeats_inside(inner))));
            match inst.op {
                Op::Binary(op) if op.is_division() && repeats => _ = self.constants.insert(inst.args[1]),
                Op::Binary(op) if op.is_comparison() && repeats => self.constants.extend(inst.args.iter().copied()),
                Op::If | Op::Switch if repeats => _ = self.constants.insert(inst.args[0]),
                Op::Load(_) | Op::Store(_) if repeats => _ = self.addresses.insert(inst.args[0]),
                Op::Binary(BinOp::Add) | Op::Load(_) if self.addresses.contains(inst.results[0]) => {
                    _ = self.addresses.insert(inst.args[0])
                }
                Op::Call(callee) => {
                    self.constants.extend(self.others[callee].constants.iter().map(|&at| inst.args[at]));
                    self.addresses.extend(self.others[callee].arrays.iter().map(|&at| inst.args[at]));
                }
                _ => {}
            }
        }
    }
}

/// What a call passes, as far as it matters.
#[derive(PartialEq, Eq, Hash)]
enum Passed {
    Fixed(ValueKind),
    Value(FuncId, Value),
    Anything,
    /// It is the call with this number, and like no other.
    Call(usize),
}

struct Pass<'a> {
    wishes: SecondaryMap<FuncId, Wishes>,
    /// Each function that has been called, and its copies.
    versions: SecondaryMap<FuncId, Vec<FuncId>>,
    chosen: FxHashMap<(FuncId, Vec<Passed>), FuncId>,
    calls: usize,
    context: &'a Context<'a>,
}

impl Pass<'_> {
    fn version_for(&mut self, caller: FuncId, call: &Inst, callee: FuncId, program: &mut Dataflow) -> FuncId {
        let (wishes, values) = (&self.wishes[callee], &program.functions[caller].values);
        let passed = |at: usize, otherwise| match values.kind(call.args[at]) {
            kind @ (ValueKind::Constant(_) | ValueKind::Global(_)) => Passed::Fixed(kind),
            _ => otherwise,
        };
        self.calls += 1;
        let constants = wishes.constants.iter().map(|&at| passed(at, Passed::Anything));
        let arrays = wishes.arrays.iter().map(|&at| passed(at, Passed::Value(caller, call.args[at])));
        let key = constants.chain(arrays).chain(wishes.makes_block.then_some(Passed::Call(self.calls))).collect();
        let versions = &mut self.versions[callee];
        *self.chosen.entry((callee, key)).or_insert_with(|| {
            let function = &mut program.functions[callee];
            let growth = size(&function.body);
            let is_copied = !versions.is_empty() && versions.len() <= MOST_COPIES && Budget::of(function).spend(growth);
            if !is_copied {
                versions.extend(versions.is_empty().then_some(callee));
                return callee;
            }
            self.context.remark(call.span, format_args!("gave this call its own copy of `{}`", function.name));
            function.size_limit -= growth;
            let copy = function.clone();
            versions.push(program.functions.push(copy));
            versions[versions.len() - 1]
        })
    }
}
