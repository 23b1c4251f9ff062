//! The way of a program, and of each of its functions, through the stages.

use cranelift_entity::EntityRef;
use prev_ir::flow::Linkage;
use prev_ir::{Dataflow, FuncId};
use prev_source::Span;
use prev_vector::Plan;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::shared::data::MOST_CELLS;
use crate::shared::error::Refusal;
use crate::shared::mir::{Op, RegSet};
use crate::shared::symbols::{PROGRAM, STACK_BYTES};
use crate::shared::unit::Unit;
use crate::split::STACK_NOTE;
use crate::stages::debug::DebugWriter;
use crate::stages::graph::Graph;
use crate::stages::print::Writer;
use crate::stages::watch::{Trace, Watch};
use crate::stages::{alloc, clean, frame, layout, lower, print, select, threading, vector};
use crate::{Error, Options, Target};

/// The length of text from which a program counts as large for the linker.
const LARGE_PROGRAM: usize = 1 << 20;

pub(crate) fn compile(program: &Dataflow, options: &Options) -> Result<(String, Vec<Trace>), Error> {
    if let Some(cpu) = options.settings.cpu.filter(|&cpu| Target::of(cpu) != options.target) {
        return Err(Refusal::CpuOfOtherTarget(cpu.to_string(), options.target.name()).at(Span::NONE));
    }
    let mut unit = Unit::new(program, options.settings, options.target.machine(options.settings.cpu))?;
    let debug = DebugWriter::of(program);
    let writer = Writer { emitter: options.target.emitter(), debug: debug.as_ref() };
    let defined: Vec<FuncId> =
        program.functions.keys().filter(|&id| program.functions[id].linkage != Linkage::External).collect();
    for function in defined.iter().map(|&id| &program.functions[id]) {
        if function.slots.values().fold(0u64, |sum, slot| sum.saturating_add(slot.cells)) > MOST_CELLS {
            return Err(Refusal::FrameTooLarge(function.name.clone()).at(function.span));
        }
    }
    let mut texts = vec![String::new(); program.functions.len()];
    let mut stack = frame::STACK;
    let mut traces = Vec::new();
    let batches = if options.settings.optimise { callees_first(program, &defined) } else { vec![defined] };
    for batch in batches {
        let compile = |&id: &FuncId| {
            widen(&unit, writer, options.target, id)
                .unwrap_or_else(|| compile_function(&unit, writer, options.target, id))
        };
        let compiled: Vec<Compiled> = batch.par_iter().map(compile).collect();
        for (&id, Compiled { text, clobbers, frame_bytes, trace }) in batch.iter().zip(compiled) {
            traces.extend(trace.map(|trace| (id, trace)));
            stack = stack.max(frame::stack_for(&program.functions[id], frame_bytes));
            texts[id.index()] = text;
            unit.set_clobbers(id, clobbers);
        }
    }

    let length: usize = texts.iter().map(String::len).sum();
    let mut out = String::with_capacity(length + 1024);
    if let Some(directive) = unit.spec.large_program_directive.filter(|_| length > LARGE_PROGRAM) {
        out.extend(["\t", directive, "\n"]);
    }
    out.push_str(&unit.machine.directives());
    out.push_str("\t.text\n");
    if let Some(debug) = &debug {
        debug.begin(&mut out);
    }
    out.extend(texts);
    if let Some(debug) = &debug {
        debug.end(&unit, &mut out);
    }
    if stack > frame::STACK && program.entry.is_some() {
        out.push_str(&format!(
            "\n\t.section\t.rodata\n\t.balign\t8\n\t.weak\t{STACK_BYTES}\n{STACK_BYTES}:\n\t.quad\t{stack}\n"
        ));
    }
    if program.entry.is_some() {
        out.push_str(&format!("\n\t.globl\t{PROGRAM}\n\t.set\t{PROGRAM}, 0\n"));
    }
    options.target.write_start_up(&unit, &mut out);
    unit.runtime.write_stand_ins(&mut out, program, unit.spec);
    unit.data.print(&mut out, program, &unit.symbols).expect("writing to a string cannot fail");
    if let Some(protection) = unit.branch_protection() {
        out.extend(["\n\t", protection.note, "\n"]);
    }
    out.push_str(STACK_NOTE);
    traces.sort_by_key(|&(id, _)| id);
    Ok((out, traces.into_iter().map(|(_, trace)| trace).collect()))
}

/// Groups the functions so that each comes after those that it calls, as far as recursion allows.
fn callees_first(program: &Dataflow, defined: &[FuncId]) -> Vec<Vec<FuncId>> {
    let callees: FxHashMap<FuncId, Vec<FuncId>> =
        defined.par_iter().map(|&id| (id, program.functions[id].body.callees())).collect();
    let mut seen = FxHashSet::default();
    let mut heights = FxHashMap::default();
    let mut batches: Vec<Vec<FuncId>> = Vec::new();
    let mut stack: Vec<(FuncId, bool)> = defined.iter().map(|&id| (id, false)).collect();
    while let Some((id, is_finished)) = stack.pop() {
        let Some(callees) = callees.get(&id) else { continue };
        if is_finished {
            let height = callees.iter().filter_map(|callee| heights.get(callee)).max().map_or(0, |most| most + 1);
            heights.insert(id, height);
            batches.resize_with(batches.len().max(height + 1), Vec::new);
            batches[height].push(id);
        } else if seen.insert(id) {
            stack.push((id, true));
            stack.extend(callees.iter().map(|&callee| (callee, false)));
        }
    }
    batches
}

struct Compiled {
    text: String,
    /// The registers that a call may change.
    clobbers: RegSet,
    /// The stack that a call takes.
    frame_bytes: i64,
    trace: Option<Trace>,
}

/// A kernel goes past the stages: it has a scalar interface, and registers of its own kind.
fn widen(unit: &Unit, writer: Writer, target: Target, id: FuncId) -> Option<Compiled> {
    let function = &unit.program.functions[id];
    let plans: Vec<&Plan> = Plan::all_of(function).iter().filter(|it| unit.vector_units().contains(&it.unit)).collect();
    if plans.is_empty() {
        return None;
    }
    let versions = target.write_kernel(unit, id, &plans);
    let text = vector::print(unit, writer, id, &versions);
    let clobbers = versions.iter().fold(RegSet::EMPTY, |all, version| all | version.clobbers);
    let trace = Watch::new(unit, id, || target.register_names()).finish(&text);
    Some(Compiled { text, clobbers, frame_bytes: 0, trace })
}

fn compile_function(unit: &Unit, writer: Writer, target: Target, id: FuncId) -> Compiled {
    let mut watch = Watch::new(unit, id, || target.register_names());
    let mut func = lower::run(unit, id);
    let mut graph = Graph::sort(&mut func);
    watch.after("lower", &func, &graph);
    let optimise = unit.options.optimise && !alloc::is_huge(&func);
    select::fuse_conditions(&mut func, &graph);
    if optimise {
        clean::remove_dead_code(&mut func);
        threading::run(&mut func, &graph);
        graph = clean::run(&mut func);
        select::fuse_conditions(&mut func, &graph);
        lower::make_tail_calls(unit, id, &mut func);
        watch.after("clean", &func, &graph);
    }
    select::run(unit, &mut func, &graph, optimise);
    watch.after("instructions", &func, &graph);
    let placements = alloc::run(unit, id, &mut func, &graph, optimise);
    watch.after_allocation(&func, &placements);
    let frame = frame::build(unit, id, &mut func, optimise);
    watch.after_frame(&func, &frame);
    let layout = layout::run(&mut func, &graph, optimise);
    let changed = func.insts().fold(RegSet::EMPTY, |set, inst| match inst.op {
        Op::Entry => set,
        Op::TailCall(callee) => set | unit.clobbers(callee),
        _ => set | RegSet::of(&inst.results) | unit.constraints(id, inst).clobbers,
    });
    let text = print::function(unit, writer, id, &func, &frame, &layout);
    Compiled {
        trace: watch.finish(&text),
        text,
        clobbers: changed & RegSet::of(unit.spec.caller_saved),
        frame_bytes: frame.size + frame.pushed_by_call,
    }
}
