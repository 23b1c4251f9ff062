//! Checks an allocation in builds with debug assertions.
//!
//! The function is run before and after along the same made-up paths. An instruction's results are a hash of what it
//! read, and a register that it may change is filled with rubbish, so both runs read the same only if every value is
//! where it is looked for.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Task;
use crate::shared::mir::{Address, Anchor, FramePart, Function, Inst, Op, Operand, Reg};

const PATHS: u64 = 4;
const STEPS: usize = 200;

pub(super) fn run(task: &Task, before: &Function, after: &Function) {
    for inst in after.insts() {
        let constraints = task.constraints(inst);
        let misplaced = |position| constraints.fixed_arg(position).is_some_and(|reg| inst.args[position] != reg.into());
        assert!(!(0..inst.args.len()).any(misplaced), "an operand of {inst:?} is not in its register");
        assert!(!inst.uses().chain(inst.results.clone()).any(Reg::is_virtual), "{inst:?} has a virtual register");
    }
    for path in 0..PATHS {
        let name = task.unit.symbols.function(task.id);
        assert!(trace(task, before, path) == trace(task, after, path), "the allocation of `{name}` loses a value");
    }
}

fn hash(value: impl std::hash::Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

/// What each instruction on one path reads.
fn trace(task: &Task, func: &Function, path: u64) -> Vec<u64> {
    let mut run = Run { contents: FxHashMap::default(), trace: Vec::new() };
    let mut block = &func.blocks[0];
    for step in 0..STEPS {
        block.insts.iter().for_each(|inst| run.step(task, inst));
        let choice = (hash((path, step)) >> 20) as usize;
        let Some(choice) = choice.checked_rem(block.succs.len()) else { break };
        let args: Vec<u64> = block.exit().args.iter().map(|&arg| run.read(arg)).collect();
        block = &func.blocks[block.succs[choice]];
        run.contents.extend(block.params.iter().map(|&param| param.into()).zip(args));
    }
    run.trace
}

struct Run {
    /// Of the registers and spill slots.
    contents: FxHashMap<Operand, u64>,
    trace: Vec<u64>,
}

fn is_spill(operand: Operand) -> bool {
    matches!(operand, Operand::Mem(Address { anchor: Anchor::Frame(FramePart::Spills), .. }))
}

impl Run {
    fn read(&self, operand: Operand) -> u64 {
        match operand {
            Operand::Addr(address) | Operand::Mem(address) if !is_spill(operand) => {
                let [base, index] = [address.base, address.index].map(|reg| reg.map(|reg| self.read(reg.into())));
                hash((address.anchor, base, index, address.shift, address.offset))
            }
            _ => self.contents.get(&operand).copied().unwrap_or_else(|| hash(operand)),
        }
    }

    fn step(&mut self, task: &Task, inst: &Inst) {
        let (to, from) = match inst.op {
            Op::Jump => return,
            Op::Move => (inst.results[0].into(), inst.args[0]),
            Op::Load(_) if is_spill(inst.args[0]) => (inst.results[0].into(), inst.args[0]),
            Op::Store(_) if is_spill(inst.args[0]) => (inst.args[0], inst.args[1]),
            _ => return self.compute(task, inst),
        };
        self.contents.insert(to, self.read(from));
    }

    fn compute(&mut self, task: &Task, inst: &Inst) {
        let constraints = task.constraints(inst);
        let is_fixed = |position| constraints.fixed_arg(position).is_some();
        let mut read: Vec<u64> = inst.args.iter().map(|&arg| self.read(arg)).collect();
        self.contents.extend(constraints.changed(inst).iter().map(|reg| (reg.into(), 0)));
        for position in (0..read.len()).filter(|&position| constraints.clobbers_early && !is_fixed(position)) {
            read[position] = self.read(inst.args[position]);
        }
        let outcome = hash((self.trace.len(), read));
        self.trace.push(outcome);
        self.contents.extend(inst.results.iter().enumerate().map(|(nth, &reg)| (reg.into(), hash((outcome, nth)))));
    }
}
