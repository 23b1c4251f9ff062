//! Gives branches and selects the comparison, or the test of bits, that the target does best.

use prev_ir::BinOp;

use super::definitions::{Definition, Definitions};
use crate::shared::mir::{Cond, Function, Inst, Op, Operand};
use crate::stages::graph::{Graph, LoopId};

fn condition(inst: &mut Inst) -> Option<(&mut Cond, &mut [Operand])> {
    match &mut inst.op {
        Op::Branch(cond) | Op::Select(cond) => Some((cond, &mut inst.args[..2])),
        _ => None,
    }
}

/// Makes each branch and select that tests the result of a comparison do that comparison itself.
pub(crate) fn fuse_conditions(func: &mut Function, graph: &Graph) {
    let definitions = Definitions::new(func, graph);
    let comparison = |operand, inside| definitions.within(operand, inside).filter(|found| found.op.is_comparison());
    for (block, &inside) in func.blocks.iter_mut().zip(&graph.loop_of) {
        for (cond, args) in block.insts.iter_mut().filter_map(condition) {
            // Each step looks through one negation; the bound keeps a long chain of them linear.
            for _ in 0..8 {
                let (Cond::Is(test @ (BinOp::Eq | BinOp::Ne)), Operand::ZERO) = (*cond, args[1]) else { break };
                let Some(found) = comparison(args[0], inside) else { break };
                *cond = if test == BinOp::Ne { Cond::Is(found.op) } else { Cond::Is(found.op).negated() };
                args.copy_from_slice(&[found.left, found.right]);
            }
        }
    }
}

/// Moves a constant to the right, and compares with zero where that is as good, since both targets do that best.
pub(super) fn put_constant_right(inst: &mut Inst) {
    let should_swap = |args: &[Operand]| args[0].is_constant() && !matches!(args[1], Operand::Imm(_));
    if let Op::Binary(op) = &mut inst.op
        && let Some(swapped) = op.swapped().filter(|_| should_swap(&inst.args))
    {
        *op = swapped;
        inst.args.swap(0, 1);
    }
    let Some((cond, args)) = condition(inst) else { return };
    if should_swap(args) {
        *cond = cond.swapped();
        args.swap(0, 1);
    }
    let with_zero = match (*cond, args[1]) {
        (Cond::Is(BinOp::Lt), Operand::Imm(1)) => BinOp::Le,
        (Cond::Is(BinOp::Ge), Operand::Imm(1)) => BinOp::Gt,
        (Cond::Is(BinOp::Gt), Operand::Imm(-1)) => BinOp::Ge,
        (Cond::Is(BinOp::Le), Operand::Imm(-1)) => BinOp::Lt,
        (Cond::Is(BinOp::ULt), Operand::Imm(1)) => BinOp::Eq,
        (Cond::Is(BinOp::UGe), Operand::Imm(1)) => BinOp::Ne,
        _ => return,
    };
    (*cond, args[1]) = (Cond::Is(with_zero), Operand::ZERO);
}

/// Turns `a & b != 0` into a test of bits.
pub(super) fn fuse_bit_test(inst: &mut Inst, definitions: &Definitions, uses: &[u32], inside: Option<LoopId>) {
    if let Some((cond, args)) = condition(inst)
        && let (Cond::Is(test @ (BinOp::Eq | BinOp::Ne)), Operand::ZERO) = (*cond, args[1])
        && let Some(&Definition { op: BinOp::And, left, right, .. }) = definitions.within(args[0], inside)
        && uses[args[0].reg().index()] == 1
        // That mask is better spent on a narrower load.
        && right != Operand::Imm(0xff)
    {
        *cond = if test == BinOp::Ne { Cond::AnyBits } else { Cond::NoBits };
        args.copy_from_slice(&[left, right]);
    }
}
