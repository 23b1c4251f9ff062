//! Alias and side-effect analysis: marks each access with its area, and sums up what each function does.
//!
//! Its findings stay true when later passes copy or move code, since an object stands for all copies of its slot or its
//! `new`; running it again after inlining only tells those copies apart.

use cranelift_entity::EntityRef;
use prev_ir::flow::{Area, Effects, Function, Inst, Linkage, Object, Objects, Op, Value, ValueKind, WILD, Width};
use prev_ir::{BinOp, Dataflow, FuncId, Runtime};
use rustc_hash::FxHashMap;

use crate::analysis::call_graph::CallGraph;
use crate::analysis::defs::Defs;
use crate::analysis::effects::Memory;
use crate::analysis::measure::{is_shallow_loop, of_each};
use crate::analysis::nest::Level;
use crate::analysis::points_to::PointsTo;
use crate::edit::for_each_function;

const FEW_CELLS: u64 = 32;

pub(crate) fn analyse(program: &mut Dataflow, points_to: &PointsTo) -> Memory {
    let (mut memory, marks) = find_areas(program, points_to);
    for_each_function(program, |id, function| {
        let mut marks = marks[id.index()].iter().copied();
        function.body.walk_mut(&mut |inst| inst.area = reach(inst).and_then(|_| marks.next()).unwrap_or(inst.area));
    });
    summarise(program, &mut memory, |id, object| points_to.is_slot_of(id, &program.functions[id], object));
    memory
}

/// Removes the marks of an earlier run of the optimiser, whose areas are gone.
pub(crate) fn clear_areas(program: &mut Dataflow) {
    program.beliefs = None;
    program.audits_beliefs = false;
    program.globals.values_mut().for_each(|global| global.area = Area::default());
    for_each_function(program, |_, function| {
        function.slots.values_mut().for_each(|slot| slot.area = Area::default());
        function.body.walk_mut(&mut |inst| inst.area = Area::default());
    });
}

/// Marks the globals and the slots. Also gives the areas of each function's accesses, in order.
fn find_areas(program: &mut Dataflow, points_to: &PointsTo) -> (Memory, Vec<Vec<Area>>) {
    let mut memory = Memory::default();
    let mut areas: FxHashMap<Objects, Area> = FxHashMap::default();
    let mut area_of = |objects: &Objects| {
        areas.get(objects).copied().unwrap_or_else(|| {
            let area = Area(memory.beliefs.areas.len() as u32);
            memory.beliefs.areas.push(objects.clone());
            areas.insert(objects.clone(), area);
            area
        })
    };
    let mut is_read = vec![false; points_to.object_count()];
    let mut is_small = vec![false; points_to.object_count()];
    let mut has_slot = vec![false; points_to.object_count()];
    let mut variable = |object: Object, cells: u64| {
        is_small[object as usize] = cells <= FEW_CELLS && !points_to.is_merged(object);
        area_of(&Objects::one(object))
    };
    program.globals.iter_mut().for_each(|(id, global)| global.area = variable(points_to.global(id), global.cells));
    for (id, function) in &mut program.functions {
        let objects: Vec<Object> = points_to.slots(id, function).collect();
        objects.iter().for_each(|&object| has_slot[object as usize] = true);
        function.slots.values_mut().zip(objects).for_each(|(slot, object)| slot.area = variable(object, slot.cells));
    }
    let touched = of_each(program, |id, function| {
        let mut touched = Vec::new();
        function.body.walk(&mut |inst| {
            let Some((addresses, width, reads)) = reach(inst) else { return };
            let mut objects = Objects::default();
            addresses.iter().for_each(|&address| objects.add(&points_to.objects(id, address, width)));
            touched.push((objects, reads));
        });
        touched
    });
    let mut area_and_reads = |(objects, reads): &(Objects, bool)| {
        objects.members().iter().for_each(|&object| is_read[object as usize] |= reads);
        area_of(objects)
    };
    let marks: Vec<Vec<Area>> =
        program.functions.keys().map(|id| touched[id].iter().map(&mut area_and_reads).collect()).collect();
    memory.scratch = area_of(&Objects::one(points_to.object_count() as Object));
    for (table, entry) in [(&mut is_read, true), (&mut is_small, false), (&mut has_slot, true)] {
        table.push(entry);
    }
    memory.bounds = points_to.bounds().as_ref().map(area_of);
    let for_all = |test: &dyn Fn(usize) -> bool| {
        let holds = |objects: &[Object]| objects.iter().all(|&object| test(object as usize));
        memory.beliefs.areas.iter().map(|area| area.exactly().is_some_and(holds)).collect()
    };
    (memory.never_read, memory.is_small, memory.has_no_slot) =
        (for_all(&|it| !is_read[it]), for_all(&|it| is_small[it]), for_all(&|it| !has_slot[it]));
    // C code reaches only what has escaped, unless it can call back into the program.
    if program.functions.values().all(|function| function.linkage != Linkage::Exported) {
        memory.reach_of_c = Objects::one(WILD);
    }
    let has_c = program.functions.values().any(|function| function.linkage != Linkage::Local);
    memory.shares_with_c = memory.reach_of_c.is_all() || has_c && points_to.is_merged(WILD);
    memory.origins_matter = (0..points_to.object_count() as Object).any(|object| points_to.is_observed(object));
    (memory, marks)
}

/// The addresses that an instruction goes to, how wide if it is one access, and whether it reads there.
fn reach(inst: &Inst) -> Option<(&[Value], Option<Width>, bool)> {
    Some(match inst.op {
        Op::Load(width) => (&inst.args[..1], Some(width), true),
        Op::Store(width) => (&inst.args[..1], Some(width), false),
        Op::Runtime(Runtime::New) => (&inst.results[..], None, false),
        Op::Runtime(Runtime::PutString | Runtime::PutBytes) => (&inst.args[..1], None, true),
        Op::Runtime(Runtime::Copy | Runtime::CopyDown | Runtime::CheckString) => (&inst.args[..2], None, true),
        Op::Runtime(Runtime::Fill | Runtime::Del | Runtime::CheckStart | Runtime::CheckNew) => {
            (&inst.args[..1], None, false)
        }
        Op::Runtime(Runtime::CheckDel) => (&inst.args[..2], None, false),
        _ => return None,
    })
}

/// Sums up each function by the areas that its accesses have now.
pub(crate) fn summarise(program: &Dataflow, memory: &mut Memory, is_slot_of: impl Fn(FuncId, Object) -> bool + Sync) {
    let own = of_each(program, |id, function| own_effects(function, memory, |object| is_slot_of(id, object)));
    let graph = CallGraph::of(program);
    for group in &graph.groups {
        let mut effects = Effects::default();
        if program.functions[group[0]].linkage == Linkage::External {
            let reach = &memory.reach_of_c;
            effects = Effects { reads: reach.clone(), writes: reach.clone(), acts: true, may_stop: true };
        }
        group.iter().for_each(|&id| memory.beliefs.summaries[id] = Effects::default());
        for &id in group {
            effects.add(&own[id]);
            graph.callees[id].iter().for_each(|&callee| effects.add(memory.summary(callee)));
        }
        if graph.is_recursive(group[0]) {
            effects.may_stop = true;
        } else {
            // Its slots are gone when it returns. Those of a recursive function may be an outer call's.
            let is_gone = |object| is_slot_of(group[0], object);
            effects.reads.remove(is_gone);
            effects.writes.remove(is_gone);
        }
        group.iter().for_each(|&id| memory.beliefs.summaries[id] = effects.clone());
    }
}

/// What a function does apart from its calls.
fn own_effects(function: &Function, memory: &Memory, is_own_slot: impl Fn(Object) -> bool) -> Effects {
    let defs = Defs::of(function);
    let values = &function.values;
    let mut effects = Effects::default();
    function.body.walk(&mut |inst: &Inst| match inst.op {
        Op::Binary(_) | Op::Call(_) => {}
        Op::Loop => {
            effects.may_stop = effects.may_stop || !is_shallow_loop(inst) || !Level::of(inst, values).ends(values)
        }
        Op::Load(_) | Op::Store(_) | Op::Runtime(Runtime::Fill) => {
            let bases = std::iter::successors(Some(inst.args[0]), |&address| match defs.get(address) {
                Some((BinOp::Add, base, _)) => Some(base),
                _ => None,
            });
            let is_own = bases.take(8).any(|base| matches!(values.kind(base), ValueKind::Slot(_)))
                && matches!(memory.objects(inst.area).members(), &[only] if is_own_slot(only));
            if !is_own {
                effects.add(&memory.effects(inst));
            }
        }
        _ => effects.add(&memory.effects(inst)),
    });
    effects
}
