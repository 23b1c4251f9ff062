//! Inlining: replaces calls by the bodies of their callees, from the leaves of the call graph up.
//!
//! ```text
//! fn twice(x) { x + x }   y = twice(a)   =>   y = a + a
//! ```
//!
//! The copy gets values and slots of its own. Its slots then outlive the call, which no defined program can tell.
//!
//! A callee about as small as its call goes in anywhere. A larger one goes in where the call is likely to run often, or
//! where it gets the address of a slot, which can then become a value: that is how nested functions come to cost
//! nothing. A callee with nested loops stays out, since its call costs nothing beside them and it is better off with
//! all the registers. So does one with slots from a recursion, which would pay for them at every level.

use cranelift_entity::{EntitySet, SecondaryMap};
use prev_ir::flow::{Function, Inst, Linkage, Op, Region, ValueKind, Values};
use prev_ir::{Dataflow, FuncId, SlotId};
use prev_source::internal::deep;
use rayon::prelude::*;

use crate::analysis::call_graph::{CallGraph, is_open};
use crate::analysis::measure::{calls, contains, has_loop, of_each, size};
use crate::budget::{Budget, frame_cells};
use crate::cache::{Cache, Changed, Changes, may_change};
use crate::context::{Context, Slots};
use crate::edit::{Copier, define_as};
use crate::tidy;

/// Sizes of callees, in instructions.
const TINY: usize = 12;
const SMALL: usize = 40;
const MEDIUM: usize = 120;
const LARGE: usize = 400;
/// A caller of this size takes only tiny callees.
const FULL: usize = 2000;
const PARAMETERS_IN_REGISTERS: usize = 8;
/// The most cells that a callee may add to its caller's frame.
const FRAME: u64 = 256;

pub(crate) fn run(program: &mut Dataflow, cache: &mut Cache) -> Changes {
    let graph = CallGraph::of(program);
    let mut plan = Plan::new(program, &graph);
    let mut changes = Changes::new();
    for layer in graph.layers() {
        let inline = |&id: &FuncId| inline_into(program, &plan, &cache.context(id));
        let mut replaced = Vec::new();
        for Inlined { id, function, shape, size_limit } in layer.par_iter().filter_map(inline).collect::<Vec<_>>() {
            plan.shapes[id] = shape;
            cache.notes[id].size_limit = size_limit;
            changes.push((id, Changed::Tidied));
            replaced.push(std::mem::replace(&mut program.functions[id], function));
        }
        replaced.into_par_iter().for_each(drop);
    }
    changes
}

/// Appends the body of `callee` in place of `call`.
pub(super) fn expand(call: &Inst, callee: &Function, values: &mut Values, slots: &mut Slots, out: &mut Vec<Inst>) {
    let own_slots: Vec<SlotId> = callee.slots.values().map(|slot| slots.push(slot.clone())).collect();
    let yields = Copier::importing(callee, &call.args, &own_slots, values).splice(&callee.body, values, out);
    define_as(out, &call.results, &yields, call.span);
}

#[derive(Clone, Copy, Default)]
struct Shape {
    can_inline: bool,
    size: usize,
    params: usize,
    has_slots: bool,
    has_loop: bool,
    has_nested_loops: bool,
}

impl Shape {
    fn of(id: FuncId, function: &Function) -> Shape {
        let body = &function.body;
        Shape {
            can_inline: may_change(function) && frame_cells(function) <= FRAME && !calls(body, id),
            params: body.params.len(),
            has_slots: !function.slots.is_empty(),
            size: size(body),
            has_loop: has_loop(body),
            has_nested_loops: contains(body, &|inst| inst.op == Op::Loop && has_loop(&inst.regions[0])),
        }
    }
}

struct Plan<'a> {
    graph: &'a CallGraph,
    shapes: SecondaryMap<FuncId, Shape>,
    call_counts: SecondaryMap<FuncId, u32>,
    /// The functions that are recursive, or called from a loop or from another of these.
    busy: EntitySet<FuncId>,
}

impl Plan<'_> {
    fn new<'a>(program: &Dataflow, graph: &'a CallGraph) -> Plan<'a> {
        let mut plan = Plan {
            graph,
            shapes: of_each(program, Shape::of),
            call_counts: SecondaryMap::new(),
            busy: EntitySet::new(),
        };
        let in_loops = of_each(program, |id, function| {
            let mut callees = Vec::new();
            if !graph.callees[id].is_empty() {
                find_calls_in_loops(&function.body, &mut callees);
            }
            callees
        });
        for &id in graph.groups.iter().rev().flatten() {
            if graph.is_recursive(id) || program.functions[id].linkage == Linkage::Exported {
                plan.busy.insert(id);
            }
            graph.callees[id].iter().for_each(|&callee| plan.call_counts[callee] += 1);
            let busy = if plan.busy.contains(id) { &graph.callees[id] } else { &in_loops[id] };
            plan.busy.extend(busy.iter().copied());
        }
        plan
    }

    /// The size of the largest callee that is worth inlining at a call.
    fn limit(&self, caller: FuncId, callee: FuncId, often: bool, passes_slot: bool) -> usize {
        let shape = self.shapes[callee];
        let only_call = self.call_counts[callee] == 1;
        let within_recursion = self.graph.in_one_group(caller, callee);
        let is_small_group = self.graph.group_size(callee) <= 8;
        match (often, only_call) {
            _ if within_recursion => {
                if shape.has_loop || !is_small_group {
                    0
                } else {
                    SMALL
                }
            }
            // The arguments would go through the stack.
            (_, true) if shape.params > PARAMETERS_IN_REGISTERS => LARGE,
            (_, true) if passes_slot => LARGE,
            (true, _) if passes_slot => MEDIUM,
            _ if shape.has_nested_loops => 0,
            (true, true) if !shape.has_loop => LARGE,
            (true, true) => MEDIUM,
            (true, false) if !shape.has_loop => MEDIUM,
            (true, false) => SMALL,
            (false, _) if shape.has_loop => 0,
            (false, _) if passes_slot => SMALL,
            (false, _) => TINY,
        }
    }
}

fn find_calls_in_loops(region: &Region, callees: &mut Vec<FuncId>) {
    for inst in &region.insts {
        match inst.op {
            Op::Loop => callees.extend(inst.regions[0].callees()),
            _ => inst.regions.iter().for_each(|inner| deep(|| find_calls_in_loops(inner, callees))),
        }
    }
}

/// A function with calls inlined.
struct Inlined {
    id: FuncId,
    function: Function,
    shape: Shape,
    size_limit: usize,
}

fn inline_into(program: &Dataflow, plan: &Plan, context: &Context) -> Option<Inlined> {
    let id = context.id;
    let may_go_in = |&callee: &FuncId| {
        let shape = plan.shapes[callee];
        let ways = [(false, false), (false, true), (true, false), (true, true)];
        shape.can_inline && ways.iter().any(|&(often, slot)| shape.size <= plan.limit(id, callee, often, slot))
    };
    if !plan.graph.callees[id].iter().any(may_go_in) {
        return None;
    }
    let mut function = program.functions[id].clone();
    let mut inliner = Inliner {
        program,
        plan,
        context,
        size: plan.shapes[id].size,
        size_limit: context.notes.get().size_limit,
        budget: context.budget(&function),
        recurs: function.plain_frame.is_some(),
        values: &mut function.values,
        slots: &mut function.slots,
        changed: false,
    };
    inliner.region(&mut function.body, plan.busy.contains(id));
    let Inliner { changed: true, size_limit, .. } = inliner else { return None };
    tidy::after_copying(&mut function, context);
    Some(Inlined { id, shape: Shape::of(id, &function), function, size_limit })
}

struct Inliner<'a> {
    program: &'a Dataflow,
    plan: &'a Plan<'a>,
    context: &'a Context<'a>,
    values: &'a mut Values,
    slots: &'a mut Slots,
    size: usize,
    size_limit: usize,
    budget: Budget,
    recurs: bool,
    changed: bool,
}

impl Inliner<'_> {
    fn region(&mut self, region: &mut Region, often: bool) {
        for mut inst in region.take_insts() {
            match inst.op {
                Op::Call(callee) if self.wants(&inst, callee, often) && self.affords(callee) => {
                    self.size += self.plan.shapes[callee].size;
                    self.changed = true;
                    let callee = &self.program.functions[callee];
                    self.context.remark(inst.span, format_args!("inlined `{}`", callee.name));
                    expand(&inst, callee, self.values, self.slots, &mut region.insts);
                }
                op => {
                    inst.regions.iter_mut().for_each(|inner| deep(|| self.region(inner, often || op == Op::Loop)));
                    region.insts.push(inst);
                }
            }
        }
    }

    fn wants(&self, call: &Inst, callee: FuncId, often: bool) -> bool {
        let passes_slot = call.args.iter().any(|&arg| matches!(self.values.kind(arg), ValueKind::Slot(_)));
        let limit = self.plan.limit(self.context.id, callee, often, passes_slot);
        let shape = self.plan.shapes[callee];
        shape.can_inline
            && !(self.recurs && shape.has_slots)
            && shape.size <= if self.size < FULL { limit } else { limit.min(TINY) }
    }

    /// A callee with no other call moves rather than being copied, and brings its budget along.
    fn affords(&mut self, callee: FuncId) -> bool {
        let moves = self.plan.call_counts[callee] == 1 && !is_open(self.program, callee);
        if moves {
            self.size_limit += self.context.cache.notes[callee].size_limit;
        }
        moves || self.budget.spend(self.plan.shapes[callee].size)
    }
}
