//! Marks each access with the objects that it can touch, and sums up what each function does.
//!
//! It changes no behaviour. Its findings stay true when later passes copy or move code, since an object stands for all
//! copies of its slot or its `new`; running it again after inlining only tells those copies apart.

use prev_ir::flow::{Area, Function, Inst, Linkage, Op, ValueKind, Width};
use prev_ir::{BinOp, Dataflow, FuncId, Runtime};
use rustc_hash::FxHashMap;

use crate::analysis::call_graph::CallGraph;
use crate::analysis::defs::Defs;
use crate::analysis::effects::{Effects, Memory};
use crate::analysis::induction::Induction;
use crate::analysis::linear::Linear;
use crate::analysis::measure::is_shallow_loop;
use crate::analysis::objects::Objects;
use crate::analysis::points_to::PointsTo;
use crate::context::Context;

const FEW_CELLS: u64 = 32;

pub(crate) fn run(program: &mut Dataflow, context: &mut Context) {
    let points_to = PointsTo::of(program);
    context.memory = mark_accesses(program, &points_to);
    summarise(program, &points_to, &mut context.memory);
}

/// Removes the marks of an earlier run of the optimiser, whose areas are gone.
pub(crate) fn forget(program: &mut Dataflow) {
    for function in program.functions.values_mut() {
        function.body.walk_mut(&mut |inst| inst.area = Area::default());
    }
}

fn mark_accesses(program: &mut Dataflow, points_to: &PointsTo) -> Memory {
    let mut memory = Memory::default();
    let mut areas: FxHashMap<Objects, Area> = FxHashMap::default();
    let mut is_read = vec![false; points_to.object_count()];
    for (id, function) in &mut program.functions {
        let (defs, values) = (Defs::of(function), &function.values);
        function.body.walk_mut(&mut |inst| {
            let (addresses, reads) = match inst.op {
                Op::Load(_) | Op::Runtime(Runtime::PutString) => (1, true),
                Op::Store(_) | Op::Runtime(Runtime::Fill | Runtime::Del) => (1, false),
                Op::Runtime(Runtime::Copy | Runtime::CopyDown | Runtime::CheckString) => (2, true),
                Op::Runtime(Runtime::CheckStart | Runtime::CheckNew) => (1, false),
                Op::Runtime(Runtime::CheckDel) => (2, false),
                _ => return,
            };
            let mut objects = Objects::default();
            inst.args[..addresses].iter().for_each(|&address| objects.add(&points_to.objects(id, address)));
            if let Op::Load(Width::Cell) | Op::Store(Width::Cell) = inst.op
                && let Some(cells) = points_to.cells(id, &Linear::of(inst.args[0], &defs, values))
                && objects.exactly().is_some()
            {
                objects = objects.only(cells);
            }
            if reads {
                objects.members().iter().for_each(|&object| is_read[object as usize] = true);
            }
            inst.area = *areas.entry(objects).or_insert_with_key(|objects| {
                memory.areas.push(objects.clone());
                Area(memory.areas.len() as u32 - 1)
            });
        });
    }
    memory.bounds = points_to.bounds().and_then(|bounds| areas.get(&bounds).copied());
    let never_read = |&object: &u32| !is_read[object as usize] && !points_to.has_escaped(object);
    let sizes = PointsTo::sizes(program);
    let is_small = |&object: &u32| sizes.get(object as usize).is_some_and(|&cells| cells <= FEW_CELLS);
    let for_all = |test: &dyn Fn(&u32) -> bool| {
        memory.areas.iter().map(|area| area.exactly().is_some_and(|objects| objects.iter().all(test))).collect()
    };
    (memory.never_read, memory.is_small) = (for_all(&never_read), for_all(&is_small));
    memory
}

fn summarise(program: &Dataflow, points_to: &PointsTo, memory: &mut Memory) {
    let graph = CallGraph::of(program);
    // C code reaches escaped objects only, unless it can call back into the program.
    let calls_back = program.functions.values().any(|function| function.linkage == Linkage::Exported);
    for group in &graph.groups {
        let first = &program.functions[group[0]];
        let mut effects = Effects::default();
        if first.linkage == Linkage::External {
            let reach = if calls_back { Objects::all() } else { Objects::wild() };
            effects = Effects { reads: reach.clone(), writes: reach, acts: true, may_stop: true };
        }
        group.iter().for_each(|&id| memory.summaries[id] = Effects::default());
        for &id in group {
            add_own_effects(&mut effects, id, &program.functions[id], points_to, memory);
        }
        if graph.is_recursive(group[0]) {
            effects.may_stop = true;
        } else {
            // Its slots are gone when it returns. Those of a recursive function may be an outer call's.
            let slots = points_to.slots_of(group[0], &program.functions[group[0]]);
            effects.reads.remove(&slots);
            effects.writes.remove(&slots);
        }
        group.iter().for_each(|&id| memory.summaries[id] = effects.clone());
    }
}

fn add_own_effects(effects: &mut Effects, id: FuncId, function: &Function, points_to: &PointsTo, memory: &Memory) {
    let (defs, slots) = (Defs::of(function), points_to.slots_of(id, function));
    let values = &function.values;
    function.body.walk(&mut |inst: &Inst| match inst.op {
        Op::Binary(_) => {}
        Op::Loop => {
            effects.may_stop = effects.may_stop || !is_shallow_loop(inst) || !Induction::of(inst, &defs).ends(values)
        }
        Op::Load(_) | Op::Store(_) | Op::Runtime(Runtime::Fill) => {
            let bases = std::iter::successors(Some(inst.args[0]), |&address| match defs.get(address) {
                Some((BinOp::Add, base, _)) => Some(base),
                _ => None,
            });
            let is_own = bases.take(8).any(|base| matches!(values.kind(base), ValueKind::Slot(_)))
                && matches!(memory.objects(inst.area).exactly(), Some([only]) if slots.contains(only));
            if !is_own {
                effects.add(&memory.effects(inst));
            }
        }
        _ => effects.add(&memory.effects(inst)),
    });
}
