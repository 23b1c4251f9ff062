//! The way of a program, and of each of its functions, through the stages.

use prev_ir::flow::Linkage;
use prev_ir::{Dataflow, FuncId};
use rayon::prelude::*;

use crate::data::{Data, MOST_CELLS};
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
}

pub(crate) fn compile(program: &Dataflow, options: &Options) -> Result<String, Error> {
    let machine = options.target.machine();
    let traits = machine.traits();
    let (symbols, data) = (Symbols::new(program)?, Data::new(program, traits)?);
    let unit = Unit { program, options, machine, traits, symbols, data };

    let defined: Vec<FuncId> =
        program.functions.keys().filter(|&id| program.functions[id].linkage != Linkage::External).collect();
    for function in defined.iter().map(|&id| &program.functions[id]) {
        if function.slots.values().fold(0u64, |sum, slot| sum.saturating_add(slot.cells)) > MOST_CELLS {
            return Err(Error::FrameTooLarge { name: function.name.clone(), span: function.span });
        }
    }
    let texts: Vec<String> = defined.par_iter().map(|&id| compile_function(&unit, id)).collect();

    let length: usize = texts.iter().map(String::len).sum();
    let mut out = String::with_capacity(length + 1024);
    if let Some(directive) = traits.large_program_directive.filter(|_| length > LARGE_PROGRAM) {
        out.extend(["\t", directive, "\n"]);
    }
    out.push_str("\t.text\n");
    out.extend(texts);
    unit.data.print(&mut out, program, &unit.symbols).expect("writing to a string cannot fail");
    out.push_str("\n\t.section\t.note.GNU-stack,\"\",@progbits\n");
    Ok(out)
}

fn compile_function(unit: &Unit, id: FuncId) -> String {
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
    print::function(unit, id, &func, &frame, &layout)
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
                let clobbers = RegSet::of(self.traits.caller_saved) - RegSet::of(results);
                Constraints { args, results, clobbers, ..Constraints::default() }
            }
            _ => self.machine.constraints(inst),
        }
    }
}
