//! The way of a program, and of each of its functions, through the stages.

use cranelift_entity::EntityRef;
use prev_ir::flow::{self, Linkage};
use prev_ir::{Dataflow, FuncId};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::data::{Data, MOST_CELLS};
use crate::debug::Debug;
use crate::error::Refusal;
use crate::graph::Graph;
use crate::machine::{Constraints, Convention, Machine, Traits};
use crate::mir::{Callee, Inst, Op, RegSet};
use crate::symbols::Symbols;
use crate::{Error, Options, alloc, clean, frame, layout, lower, print, select, thread};

/// The length of text from which a program counts as large for the linker.
const LARGE_PROGRAM: usize = 1 << 20;

/// What all functions of a program share.
pub(crate) struct Unit<'a> {
    pub(crate) program: &'a Dataflow,
    pub(crate) options: &'a Options,
    pub(crate) machine: &'static dyn Machine,
    pub(crate) traits: &'static Traits,
    pub(crate) symbols: Symbols,
    pub(crate) data: Data,
    pub(crate) debug: Option<Debug<'a>>,
    /// The registers that each function may change. It is all that C allows until the function has been compiled.
    clobbers: Vec<RegSet>,
}

pub(crate) fn compile(program: &Dataflow, options: &Options) -> Result<String, Error> {
    let machine = options.target.machine();
    let traits = machine.traits();
    let (symbols, data) = (Symbols::new(program)?, Data::new(program, traits)?);
    let clobbers = vec![RegSet::of(traits.caller_saved); program.functions.len()];
    let mut unit = Unit { program, options, machine, traits, symbols, data, debug: Debug::of(program), clobbers };

    let defined: Vec<FuncId> =
        program.functions.keys().filter(|&id| program.functions[id].linkage != Linkage::External).collect();
    for function in defined.iter().map(|&id| &program.functions[id]) {
        if function.slots.values().fold(0u64, |sum, slot| sum.saturating_add(slot.cells)) > MOST_CELLS {
            return Err(Refusal::FrameTooLarge(function.name.clone()).at(function.span));
        }
    }
    let mut texts = vec![String::new(); program.functions.len()];
    let batches = if options.optimise { callees_first(program, &defined) } else { vec![defined] };
    for batch in batches {
        let compiled: Vec<(String, RegSet)> = batch.par_iter().map(|&id| compile_function(&unit, id)).collect();
        for (index, (text, clobbers)) in batch.iter().map(|id| id.index()).zip(compiled) {
            (texts[index], unit.clobbers[index]) = (text, clobbers);
        }
    }

    let length: usize = texts.iter().map(String::len).sum();
    let mut out = String::with_capacity(length + 1024);
    if let Some(directive) = traits.large_program_directive.filter(|_| length > LARGE_PROGRAM) {
        out.extend(["\t", directive, "\n"]);
    }
    out.push_str("\t.text\n");
    unit.debug.iter().for_each(|debug| debug.begin(&mut out));
    out.extend(texts);
    unit.debug.iter().for_each(|debug| debug.end(&unit, &mut out));
    unit.data.print(&mut out, program, &unit.symbols).expect("writing to a string cannot fail");
    out.push_str("\n\t.section\t.note.GNU-stack,\"\",@progbits\n");
    Ok(out)
}

/// Groups the functions so that each comes after those that it calls, as far as recursion allows.
fn callees_first(program: &Dataflow, defined: &[FuncId]) -> Vec<Vec<FuncId>> {
    let callees = |id: FuncId| {
        let mut callees = Vec::new();
        program.functions[id].body.walk(&mut |inst| {
            if let flow::Op::Call(callee) = inst.op {
                callees.push(callee);
            }
        });
        callees
    };
    let callees: FxHashMap<FuncId, Vec<FuncId>> = defined.par_iter().map(|&id| (id, callees(id))).collect();
    let (mut seen, mut heights) = (FxHashSet::default(), FxHashMap::default());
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

/// The text of a function, and the registers that a call of it may change.
fn compile_function(unit: &Unit, id: FuncId) -> (String, RegSet) {
    let mut func = lower::run(unit, id);
    let mut graph = Graph::sort(&mut func);
    let optimise = unit.options.optimise && !alloc::is_huge(&func);
    select::fuse_conditions(&mut func, &graph);
    if optimise {
        clean::remove_dead_code(&mut func);
        thread::run(&mut func, &graph);
        graph = clean::run(&mut func);
        select::fuse_conditions(&mut func, &graph);
        lower::make_tail_calls(unit, id, &mut func);
    }
    select::run(unit, &mut func, &graph, optimise);
    alloc::run(unit, id, &mut func, &graph, optimise);
    let frame = frame::build(unit, id, &mut func, optimise);
    let layout = layout::run(&mut func, &graph, optimise);
    let changed = func.insts().fold(RegSet::EMPTY, |set, inst| match inst.op {
        Op::Entry => set,
        Op::TailCall(callee) => set | unit.clobbers(callee),
        _ => set | RegSet::of(&inst.results) | unit.constraints(id, inst).clobbers,
    });
    (print::function(unit, id, &func, &frame, &layout), changed & RegSet::of(unit.traits.caller_saved))
}

impl Unit<'_> {
    /// Whether C code can call the function, or it is C code itself.
    pub(crate) fn is_shared_with_c(&self, id: FuncId) -> bool {
        self.program.functions[id].linkage != Linkage::Local || self.program.entry == Some(id)
    }

    pub(crate) fn convention(&self, callee: Callee) -> &'static Convention {
        match callee {
            Callee::Function(id) if !self.is_shared_with_c(id) => &self.traits.own_convention,
            _ => &self.traits.c_convention,
        }
    }

    fn clobbers(&self, callee: Callee) -> RegSet {
        match callee {
            // On the way to an exported function, a linker may put code of its own.
            Callee::Function(id) if !self.is_shared_with_c(id) => self.clobbers[id.index()],
            _ => RegSet::of(self.traits.caller_saved),
        }
    }

    /// What an instruction of the function `id` demands of its registers.
    pub(crate) fn constraints(&self, id: FuncId, inst: &Inst) -> Constraints {
        let own = || self.convention(Callee::Function(id));
        match inst.op {
            Op::Entry => Constraints { results: own().args, ..Constraints::default() },
            Op::Return => Constraints { args: own().results, ..Constraints::default() },
            Op::TailCall(callee) | Op::Trap(callee) => {
                Constraints { args: self.convention(callee).args, ..Constraints::default() }
            }
            Op::Call(callee) => {
                let Convention { args, results } = *self.convention(callee);
                let results = &results[..inst.results.len()];
                let clobbers = self.clobbers(callee) - RegSet::of(results);
                Constraints { args, results, clobbers, ..Constraints::default() }
            }
            _ => self.machine.constraints(inst),
        }
    }
}
