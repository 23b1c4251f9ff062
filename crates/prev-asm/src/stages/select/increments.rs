//! Keeps the old and the new value of a loop's variable from being live together, which costs a move each iteration.
//!
//! The new value is computed after the last use of the old one in its block, where nothing needs it sooner. Failing
//! that, if it is the old one plus a constant, later addresses are expressed through it.

use prev_ir::BinOp;
use rustc_hash::FxHashMap;

use crate::shared::mir::{Address, Anchor, BlockId, Function, Inst, Op, Operand, Reg};
use crate::shared::unit::Unit;
use crate::stages::graph::{Dominators, Graph};

/// How many instructions a definition may sink past.
const REACH: usize = 48;

pub(super) fn run(unit: &Unit, func: &mut Function, graph: &Graph, dominators: &Dominators) {
    let replaced = replaced_params(func, graph);
    let mut steps: FxHashMap<Reg, Step> = FxHashMap::default();
    for (id, block) in func.blocks.iter_mut().enumerate().filter(|&(id, _)| graph.loop_of[id].is_some()) {
        (0..block.insts.len()).rev().for_each(|position| sink(&mut block.insts[position..], &replaced));
        for inst in &mut block.insts {
            let step_of = |reg: Reg| {
                let is_in_force = |step: &Step| {
                    dominators.dominates(step.block, id)
                        && graph.loops_around(id).take(4).any(|it| Some(it) == graph.loop_of[step.block])
                };
                steps.get(&reg).copied().filter(is_in_force)
            };
            rebase(unit, inst, step_of);
            if let (Op::Binary(BinOp::Add), &[Operand::Reg(old), Operand::Imm(amount)]) = (inst.op, &inst.args[..])
                && replaced.contains_key(&inst.results[0])
                && let Ok(amount) = i16::try_from(amount)
            {
                steps.insert(old, Step { new: inst.results[0], amount: amount.into(), block: id });
            }
        }
    }
}

/// A value that is an older one plus a constant.
#[derive(Clone, Copy)]
struct Step {
    new: Reg,
    amount: i32,
    block: BlockId,
}

/// For each value that goes round a loop, the parameter of the loop that it becomes.
fn replaced_params(func: &Function, graph: &Graph) -> FxHashMap<Reg, Reg> {
    let mut replaced = FxHashMap::default();
    for (id, block) in func.blocks.iter().enumerate().rev().filter(|&(id, _)| graph.loop_of[id].is_some()) {
        let Some(target) = block.jump_target() else { continue };
        for (param, arg) in func.blocks[target].params.iter().zip(&block.exit().args) {
            let last = if target <= id { Some(*param) } else { replaced.get(param).copied() };
            if let (Some(value), Some(last)) = (arg.as_reg(), last) {
                replaced.entry(value).or_insert(last);
            }
        }
    }
    replaced
}

/// Moves the first instruction below the uses of the parameter that its result replaces.
fn sink(insts: &mut [Inst], replaced: &FxHashMap<Reg, Reg>) {
    let [first, between @ .., _] = &*insts else { return };
    let Some((new, &old)) = first.results.first().and_then(|&new| Some((new, replaced.get(&new)?))) else { return };
    // A constant address is no memory operand until it has a register.
    let reads_memory = matches!(first.op, Op::Load(_)) || first.args.iter().any(|arg| matches!(arg, Operand::Mem(_)));
    let can_pass =
        |inst: &&Inst| !(inst.reads(new) || matches!(inst.op, Op::Call(_)) || reads_memory && inst.op.writes_memory());
    // A load is not put off for long, since its result is slow to come.
    let passed = between.iter().take(if reads_memory { 4 } else { REACH }).take_while(can_pass);
    let last_use = passed.enumerate().filter(|(_, inst)| inst.reads(old)).last();
    if let Some((distance, _)) = last_use.filter(|_| first.op.is_removable()) {
        insts[..distance + 2].rotate_left(1);
    }
}

fn rebase(unit: &Unit, inst: &mut Inst, step_of: impl Fn(Reg) -> Option<Step>) {
    if let (Op::Binary(BinOp::Add), [Operand::Reg(old), Operand::Imm(amount @ -1000..1000)]) =
        (inst.op, &mut inst.args[..])
        && let Some(step) = step_of(*old).filter(|step| step.amount.abs() < 1000)
    {
        (*old, *amount) = (step.new, *amount - i64::from(step.amount));
    }
    // Without rich addresses, a shifted sum is an instruction that has no offset.
    let is_shifted_sum = |arg: &Operand| matches!(arg, Operand::Addr(address) if address.index.is_some());
    for arg in inst.args.iter_mut().filter(|arg| unit.spec.rich_addresses || !is_shifted_sum(arg)) {
        let (Operand::Mem(address) | Operand::Addr(address)) = arg else { continue };
        let Address { mut base, mut index, shift, .. } = *address;
        let mut offset = i64::from(address.offset);
        for (reg, shift) in [(&mut base, 0), (&mut index, shift)] {
            if let Some(step) = reg.and_then(&step_of) {
                (*reg, offset) = (Some(step.new), offset - (i64::from(step.amount) << shift));
            }
        }
        let is_safe = |offset: &i32| {
            unit.spec.offsets.contains(offset) && (address.anchor == Anchor::None || offset.abs() < 1 << 20)
        };
        if let Some(offset) = i32::try_from(offset).ok().filter(is_safe) {
            *address = Address { base, index, offset, ..*address };
        }
    }
}
