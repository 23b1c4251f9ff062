//! Interprocedural value range propagation: makes the ranges of parameters, results and memory the claims of values.
//!
//! This is `InFunc` and `AfterWrite` at work. A parameter has the range of all calls' arguments, through recursion,
//! and a load has the range of all that is ever written to its cells. Every range starts empty, or at the start value
//! of its memory, and each function is walked again until nothing that it reads has grown.

use cranelift_entity::{EntityRef, SecondaryMap};
use prev_ir::flow::{Area, Function, Inst, Linkage, Object, Op, Value, WILD, Width};
use prev_ir::{Dataflow, FuncId, Runtime};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::analysis::call_graph::is_open;
use crate::analysis::effects::Memory;
use crate::analysis::facts::Facts;
use crate::analysis::known::Known;
use crate::analysis::measure::of_each;
use crate::analysis::points_to::PointsTo;
use crate::analysis::ranges;
use crate::analysis::unknowns::{Unknown, Unknowns, join};
use crate::cache::Cache;
use crate::context::Context;
use crate::edit::for_each_function;

/// After so many walks a function is walked once more, knowing nothing. That keeps the time linear.
const MOST_WALKS: u32 = 24;

/// Gives all that each object ever holds.
pub(crate) fn analyse(program: &mut Dataflow, points_to: &PointsTo, cache: &Cache) -> Vec<Known> {
    let mut system = System::new(program, points_to, &cache.memory);
    let mut tasks = for_each_function(program, |id, function| system.task(id, function));
    for task in &tasks {
        let sources = task.inputs.iter().flat_map(|input| &input.sources);
        sources.for_each(|&unknown| system.unknowns.add_reader(unknown, task.id));
    }
    let mut pending: Vec<usize> = (0..tasks.len()).collect();
    while !pending.is_empty() {
        let mut batch = pick(&mut tasks, &pending);
        batch.retain(|task| task.walks <= MOST_WALKS && system.is_called(task));
        batch.par_iter_mut().for_each(|task| task.walk(&system, &cache.context(task.id)));
        pending.clear();
        for task in batch {
            for (&unknown, &seen) in &task.flows {
                pending.extend(system.unknowns.grow(unknown, seen, &task.limits).iter().map(|id| id.index()));
            }
        }
        pending.sort_unstable();
        pending.dedup();
    }
    system.unknowns.tighten(tasks.iter().flat_map(|task| task.flows.iter().map(|(&unknown, &seen)| (unknown, seen))));
    tasks.into_par_iter().for_each(|mut task| {
        task.claim(|sources| system.of(sources).unwrap_or_default());
    });
    (0..points_to.object_count()).map(|object| system.contents(object)).collect()
}

/// The items at these ascending positions.
fn pick<'a, T>(mut items: &'a mut [T], positions: &[usize]) -> Vec<&'a mut T> {
    let mut passed = 0;
    let item = |&position: &usize| {
        let (item, rest) = std::mem::take(&mut items)[position - passed..].split_first_mut()?;
        (items, passed) = (rest, position + 1);
        Some(item)
    };
    positions.iter().filter_map(item).collect()
}

type Sources = SmallVec<[Unknown; 2]>;

struct System<'a> {
    points_to: &'a PointsTo,
    memory: &'a Memory,
    unknowns: Unknowns,
    /// The first unknown of each function's parameters, and of its results.
    signatures: SecondaryMap<FuncId, (Unknown, Unknown)>,
    /// For each object, its start values and then each set of cells that is written.
    parts: Vec<SmallVec<[(u64, Unknown); 2]>>,
}

impl<'a> System<'a> {
    fn new(program: &Dataflow, points_to: &'a PointsTo, memory: &'a Memory) -> System<'a> {
        let mut starts = vec![Known::exactly(0); points_to.object_count()];
        let bounds = points_to.bounds().unwrap_or_default();
        [WILD].iter().chain(bounds.members()).for_each(|&object| starts[object as usize] = Known::ANY);
        for (id, global) in &program.globals {
            let start = &mut starts[points_to.global(id) as usize];
            *start = global.start.iter().fold(*start, |all, &word| all.join(Known::exactly(word)));
        }
        let mut unknowns = Unknowns::default();
        let mut signatures = SecondaryMap::new();
        for (id, function) in &program.functions {
            let unset = points_to.slots(id, function).zip(function.slots.values()).filter(|(_, it)| !it.is_set_first);
            unset.for_each(|(object, _)| starts[object as usize] = Known::ANY);
            let is_foreign = function.linkage == Linkage::External;
            let params = unknowns.add(function.body.params.len(), is_open(program, id).then_some(Known::ANY));
            signatures[id] = (params, unknowns.add(function.body.yields.len(), is_foreign.then_some(Known::ANY)));
        }
        let parts = starts.into_iter().map(|start| smallvec![(u64::MAX, unknowns.add(1, Some(start)))]).collect();
        let mut system = System { points_to, memory, unknowns, signatures, parts };
        let written = of_each(program, |_, function| {
            let mut areas = Vec::new();
            function.body.walk(&mut |inst| {
                if let Op::Store(_) = inst.op {
                    areas.push(inst.area);
                }
            });
            areas
        });
        written.values().flatten().for_each(|&area| system.add_parts(area));
        system
    }

    fn add_parts(&mut self, written: Area) {
        let area = self.memory.objects(written);
        for &object in area.members() {
            let parts = &mut self.parts[object as usize];
            if parts.iter().all(|part| part.0 != area.cells()) {
                parts.push((area.cells(), self.unknowns.add(1, None)));
            }
        }
    }

    /// The parts of an instruction's area whose cells pass the test.
    fn parts_of(&self, inst: &Inst, test: impl Fn(u64, u64) -> bool) -> Sources {
        let area = self.memory.objects(inst.area);
        let parts = area.members().iter().flat_map(|&object: &Object| &self.parts[object as usize]);
        parts.filter(|part| test(part.0, area.cells())).map(|part| part.1).collect()
    }

    fn is_whole_cell(&self, id: FuncId, inst: &Inst) -> bool {
        matches!(inst.op, Op::Load(Width::Cell) | Op::Store(Width::Cell) | Op::Runtime(Runtime::Fill))
            && self.points_to.is_aligned(id, inst.args[0])
    }

    fn task<'f>(&self, id: FuncId, function: &'f mut Function) -> Task<'f> {
        let mut sources: Vec<(Value, Sources)> = Vec::new();
        let mut limits = Vec::new();
        let each = |values: &'_ [Value], first: Unknown| {
            Vec::from_iter(values.iter().zip(first..).map(|(&value, it)| (value, smallvec![it])))
        };
        sources.extend(each(&function.body.params, self.signatures[id].0));
        function.body.walk(&mut |inst| match inst.op {
            Op::Call(callee) => sources.extend(each(&inst.results, self.signatures[callee].1)),
            Op::Load(_) if self.is_whole_cell(id, inst) && !inst.is_peek => {
                sources.push((inst.results[0], self.parts_of(inst, |written, read| written & read != 0)));
            }
            Op::Binary(op) if op.is_comparison() => {
                let large = function.values.as_constant(inst.args[1]).filter(|&limit| limit > i8::MAX.into());
                limits.extend(large.into_iter().flat_map(|limit| [limit - 1, limit]));
            }
            _ => {}
        });
        limits.sort_unstable();
        if function.kernel.is_some() {
            // Its lanes were chosen by the claims that it has. It is walked once, with those.
            sources.clear();
        }
        let input = |(value, sources)| {
            let claimed = Known::claimed(value, &function.values);
            Input { value, sources, claimed }
        };
        let inputs = sources.into_iter().map(input).collect();
        Task { id, function, inputs, limits, flows: FxHashMap::default(), invariants: FxHashMap::default(), walks: 0 }
    }

    fn is_called(&self, task: &Task) -> bool {
        task.function.linkage != Linkage::External
            && (task.inputs.is_empty()
                || task.function.body.params.is_empty()
                || self.unknowns.get(self.signatures[task.id].0).is_some())
    }

    fn of(&self, sources: &[Unknown]) -> Option<Known> {
        sources.iter().filter_map(|&unknown| self.unknowns.get(unknown)).fold(None, join)
    }

    fn contents(&self, object: usize) -> Known {
        self.of(&self.parts[object].iter().map(|part| part.1).collect::<Sources>()).unwrap_or_default()
    }

    /// Tells `flow` what an instruction hands to which unknowns.
    fn observe(&self, id: FuncId, facts: &Facts, inst: &Inst, mut flow: impl FnMut(Unknown, Known)) {
        match inst.op {
            Op::Call(callee) => {
                (self.signatures[callee].0..).zip(&inst.args).for_each(|(param, &arg)| flow(param, facts.of(arg)));
            }
            Op::Store(_) | Op::Runtime(Runtime::Fill | Runtime::Copy | Runtime::CopyDown) => {
                let value = inst.args[inst.args.len() - 1];
                let written = if self.is_whole_cell(id, inst) { facts.of(value) } else { Known::ANY };
                self.parts_of(inst, |part, cells| part == cells).into_iter().for_each(|part| flow(part, written));
            }
            _ => {}
        }
    }
}

/// A value that comes from outside its function's operators.
struct Input {
    value: Value,
    sources: Sources,
    /// What was claimed of it before.
    claimed: Known,
}

struct Task<'a> {
    id: FuncId,
    function: &'a mut Function,
    inputs: Vec<Input>,
    limits: Vec<i64>,
    /// What its last walk handed to each unknown.
    flows: FxHashMap<Unknown, Known>,
    /// What that walk found of its loops. Ranges only grow, so the next one starts from there.
    invariants: FxHashMap<Value, Known>,
    walks: u32,
}

impl Task<'_> {
    /// Tells whether any claim has changed.
    fn claim(&mut self, known: impl Fn(&[Unknown]) -> Known) -> bool {
        let values = &mut self.function.values;
        let mut changed = false;
        for Input { value, sources, claimed } in &self.inputs {
            let range = claimed.meet(known(sources)).range();
            if values.claim(*value).unwrap_or(Known::ANY.range()) != range {
                values.set_claim(*value, Some(range));
                changed = true;
            }
        }
        changed
    }

    fn walk(&mut self, system: &System, context: &Context) {
        // Any word will do for the result of a function that has not been walked yet.
        let knows = self.walks < MOST_WALKS;
        let changed =
            self.claim(|sources| if knows { system.of(sources).unwrap_or(Known::exactly(0)) } else { Known::ANY });
        self.walks += 1;
        if !changed && self.walks > 1 {
            return;
        }
        let Task { id, function: Function { values, body, .. }, flows, invariants, .. } = self;
        flows.clear();
        let mut flow = |unknown, known: Known| {
            flows.entry(unknown).and_modify(|all| *all = all.join(known)).or_insert(known);
        };
        let mut facts = context.facts(values, body);
        facts.invariants = std::mem::take(invariants);
        ranges::solve(&mut facts, body, &mut |facts, inst| system.observe(*id, facts, inst, &mut flow));
        (system.signatures[*id].1..).zip(&body.yields).for_each(|(result, &value)| flow(result, facts.of(value)));
        *invariants = facts.invariants;
    }
}
