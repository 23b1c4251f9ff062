//! What every stage may ask about the program and the target.

use cranelift_entity::EntityRef;
use prev_ir::flow::Linkage;
use prev_ir::{Dataflow, FuncId};
use prev_source::Span;
use prev_target::VectorUnit;

use crate::shared::cpu::Cpu;
use crate::shared::data::Data;
use crate::shared::error::Error;
use crate::shared::machine::{BranchProtection, Constraints, Convention, Machine, Spec};
use crate::shared::mir::{Callee, Inst, Op, RegSet};
use crate::shared::pool::Pool;
use crate::shared::runtime::RuntimeUse;
use crate::shared::symbols::Symbols;

/// The caller's choices, apart from the target.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) optimise: bool,
    pub(crate) position_independent: bool,
    /// The one processor that the code is for. Without it, the code runs on any of its target.
    pub(crate) cpu: Option<Cpu>,
    /// The most registers that the allocator may hand out.
    pub(crate) registers: usize,
    /// Whether each function leaves a trace, and its text tells the place of each instruction.
    pub(crate) is_watched: bool,
}

/// What all functions of a program share.
pub(crate) struct Unit<'a> {
    pub(crate) program: &'a Dataflow,
    pub(crate) options: Settings,
    pub(crate) machine: Box<dyn Machine>,
    pub(crate) spec: &'static Spec,
    pub(crate) pool: Pool,
    pub(crate) symbols: Symbols,
    pub(crate) data: Data,
    pub(crate) runtime: RuntimeUse,
    has_kernels: bool,
    /// The registers that each function may change. It is all that C allows until the function has been compiled.
    clobbers: Vec<RegSet>,
}

impl<'a> Unit<'a> {
    pub(crate) fn new(program: &'a Dataflow, options: Settings, machine: Box<dyn Machine>) -> Result<Unit<'a>, Error> {
        let spec = machine.spec();
        let symbols = Symbols::new(program)?;
        let data = Data::new(program, spec)?;
        let clobbers = vec![RegSet::of(spec.caller_saved); program.functions.len()];
        let has_kernels = program.functions.values().any(|function| function.kernel.is_some());
        let runtime = RuntimeUse::of(program);
        let pool = Pool::new(spec, options.registers).map_err(|refusal| refusal.at(Span::NONE))?;
        Ok(Unit { program, options, machine, spec, pool, symbols, data, runtime, has_kernels, clobbers })
    }

    /// The rules that a library keeps. A program does not: its stack is far deeper than a shadow stack would be.
    pub(crate) fn branch_protection(&self) -> Option<&'static BranchProtection> {
        self.spec.branch_protection.as_ref().filter(|_| self.program.entry.is_none())
    }

    /// Whether the code finds out when it is loaded which vectors the processor has, and does without those it lacks.
    pub(crate) fn picks_vectors(&self) -> bool {
        self.has_kernels && self.required_cpu().is_none() && !self.vector_units().is_empty()
    }

    /// The units whose plans are emitted.
    pub(crate) fn vector_units(&self) -> &'static [&'static VectorUnit] {
        self.options.cpu.map_or(self.spec.vector_units, Cpu::vector_units)
    }

    /// The processor without which a program refuses to start. A library has none, since it must not end its host.
    pub(crate) fn required_cpu(&self) -> Option<Cpu> {
        self.options.cpu.filter(|_| self.program.entry.is_some())
    }

    /// Whether C code can call the function, or it is C code itself.
    pub(crate) fn is_shared_with_c(&self, id: FuncId) -> bool {
        self.program.functions[id].linkage != Linkage::Local || self.program.entry == Some(id)
    }

    pub(crate) fn convention(&self, callee: Callee) -> &'static Convention {
        match callee {
            Callee::Function(id) if !self.is_shared_with_c(id) => &self.spec.own_convention,
            _ => &self.spec.c_convention,
        }
    }

    /// Notes the registers that a compiled function really changes.
    pub(crate) fn set_clobbers(&mut self, id: FuncId, clobbers: RegSet) {
        self.clobbers[id.index()] = clobbers;
    }

    pub(crate) fn clobbers(&self, callee: Callee) -> RegSet {
        match callee {
            // On the way to an exported function, a linker may put code of its own.
            Callee::Function(id) if !self.is_shared_with_c(id) => self.clobbers[id.index()],
            _ => RegSet::of(self.spec.caller_saved),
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
