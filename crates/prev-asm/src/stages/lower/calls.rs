//! Both sides of a call. What does not fit in registers becomes loads and stores at the bottom of the caller's frame.

use prev_ir::flow::{Linkage, Width};
use prev_ir::{FuncId, Runtime};

use super::{Builder, regs};
use crate::shared::mir::{Address, Anchor, Callee, FramePart, Function, Op, Operand, Reg, Symbol};
use crate::shared::unit::Unit;

/// Splits a list into what travels in the given registers and the rest.
fn split<'a, T>(list: &'a [T], regs: &[Reg]) -> (&'a [T], &'a [T]) {
    list.split_at(list.len().min(regs.len()))
}

/// The register that a function must point at the globals, because C code may have left anything in it.
fn globals_pointer_to_set(unit: &Unit, id: FuncId) -> Option<Reg> {
    unit.spec.globals_pointer.filter(|_| unit.is_shared_with_c(id) && unit.data.has_near_globals())
}

impl Builder<'_> {
    pub(super) fn enter(&mut self, id: FuncId) {
        let params = regs(&self.source.body.params);
        let (in_regs, on_stack) = split(&params, self.unit.convention(Callee::Function(id)).args);
        self.push(Op::Entry, in_regs, &[]);
        if let Some(pointer) = globals_pointer_to_set(self.unit, id) {
            self.push(Op::Move, &[pointer], &[Operand::Addr(Address::of(Symbol::NearGlobals))]);
        }
        self.load_cells(FramePart::Incoming, on_stack);
    }

    pub(super) fn leave(&mut self, id: FuncId, results: &[Operand]) {
        if self.source.linkage == Linkage::Exported && self.unit.runtime.may_print(id) {
            self.call(Callee::Flush, &[], &[]);
        }
        let (in_regs, on_stack) = split(results, self.unit.convention(Callee::Function(id)).results);
        self.store_cells(FramePart::Incoming, on_stack);
        self.exit(Op::Return, in_regs, &[]);
    }

    pub(super) fn call_function(&mut self, callee: FuncId, results: &[Reg], args: &[Operand]) {
        let program = self.unit.program;
        if program.functions[callee].linkage == Linkage::External && self.unit.runtime.flushes_before_c {
            self.call(Callee::Flush, &[], &[]);
        }
        self.call(Callee::Function(callee), results, args);
    }

    pub(super) fn call_runtime(&mut self, function: Runtime, results: &[Reg], args: &[Operand]) {
        if function == Runtime::HasVectors {
            self.has_vectors(results[0]);
        } else if function.never_returns() {
            self.trap(function, args);
            self.current = self.block(&[]);
        } else {
            self.call(Callee::Runtime(function), results, args);
        }
    }

    fn has_vectors(&mut self, result: Reg) {
        if self.unit.picks_vectors() {
            self.push(Op::Load(Width::Byte), &[result], &[Operand::Addr(Address::of(Symbol::Vectors))]);
        } else {
            let units = self.unit.required_cpu().map_or(&[][..], |cpu| cpu.vector_units());
            self.push(Op::Move, &[result], &[Operand::Imm(units.first().map_or(0, |unit| unit.grade))]);
        }
    }

    /// Ends the current block with a call that never returns.
    pub(super) fn trap(&mut self, function: Runtime, args: &[Operand]) {
        let callee = Callee::Runtime(function);
        let in_regs = self.pass(callee, args);
        self.exit(Op::Trap(callee), in_regs, &[]);
    }

    pub(super) fn call(&mut self, callee: Callee, results: &[Reg], args: &[Operand]) {
        let args = self.pass(callee, args);
        let (in_regs, on_stack) = split(results, self.unit.convention(callee).results);
        self.push(Op::Call(callee), in_regs, args);
        self.func.outgoing_cells = self.func.outgoing_cells.max(on_stack.len());
        self.load_cells(FramePart::Outgoing, on_stack);
    }

    /// Stores the arguments that travel on the stack, and gives the others.
    fn pass<'a>(&mut self, callee: Callee, args: &'a [Operand]) -> &'a [Operand] {
        let (in_regs, on_stack) = split(args, self.unit.convention(callee).args);
        self.func.outgoing_cells = self.func.outgoing_cells.max(on_stack.len());
        self.store_cells(FramePart::Outgoing, on_stack);
        in_regs
    }

    fn load_cells(&mut self, part: FramePart, results: &[Reg]) {
        for (cell, &result) in results.iter().enumerate() {
            self.push(Op::Load(Width::Cell), &[result], &[Operand::Addr(self.unit.spec.frame_cell(part, cell))]);
        }
    }

    fn store_cells(&mut self, part: FramePart, values: &[Operand]) {
        for (cell, &value) in values.iter().enumerate() {
            self.push(Op::Store(Width::Cell), &[], &[Operand::Addr(self.unit.spec.frame_cell(part, cell)), value]);
        }
    }
}

/// Turns a call whose results are returned at once into a jump, unless the callee could still need this frame.
pub(crate) fn make_tail_calls(unit: &Unit, id: FuncId, func: &mut Function) {
    let is_slot =
        |arg: &Operand| matches!(arg, Operand::Addr(Address { anchor: Anchor::Frame(FramePart::Slot(_)), .. }));
    if globals_pointer_to_set(unit, id).is_some() || func.insts().flat_map(|inst| &inst.args).any(is_slot) {
        return;
    }
    for block in &mut func.blocks {
        let [.., call, exit] = &mut block.insts[..] else { continue };
        let (Op::Call(callee), Op::Return) = (call.op, exit.op) else { continue };
        let convention = unit.convention(callee);
        let uses_stack = match callee {
            Callee::Function(callee) => {
                let body = &unit.program.functions[callee].body;
                body.params.len() > convention.args.len() || body.yields.len() > convention.results.len()
            }
            Callee::Runtime(function) => function.arity() > convention.args.len(),
            Callee::Flush => false,
        };
        let returned = exit.args.iter().map(Operand::as_reg);
        if !uses_stack && returned.eq(call.results.iter().take(exit.args.len()).map(|&result| Some(result))) {
            call.op = Op::TailCall(callee);
            call.results.clear();
            block.insts.pop();
        }
    }
}
