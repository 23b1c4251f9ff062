//! The operators that may take more than one instruction.

use prev_ir::BinOp;

use super::Builder;
use crate::shared::mir::{Cond, Op, Operand, Reg};

impl Builder<'_> {
    pub(super) fn select(&mut self, result: Reg, condition: Operand, yes: Operand, no: Operand) {
        if !self.unit.program.constant_time {
            return self.push(Op::Select(Cond::Is(BinOp::Ne)), &[result], &[condition, Operand::ZERO, yes, no]);
        }
        // A target may branch to select, so the choice is made with a mask.
        let holds = self.binary(BinOp::Ne, condition, Operand::ZERO);
        let mask = self.binary(BinOp::Sub, Operand::ZERO, holds);
        let difference = self.binary(BinOp::Xor, yes, no);
        let change = self.binary(BinOp::And, difference, mask);
        self.push(Op::Binary(BinOp::Xor), &[result], &[change, no]);
    }

    pub(super) fn multiplication(&mut self, result: Reg, left: Operand, right: Operand) {
        let Operand::Imm(factor @ 3..) = right else {
            return self.push(Op::Binary(BinOp::Mul), &[result], &[left, right]);
        };
        let zeros = factor.trailing_zeros();
        let is_small_sum = matches!(factor >> zeros, 3 | 5 | 9);
        if is_small_sum && zeros > 0 && self.unit.machine.has_shifted_add() {
            let scaled = self.binary(BinOp::Shl, left, Operand::Imm((factor >> zeros).ilog2().into()));
            let sum = self.binary(BinOp::Add, scaled, left);
            return self.push(Op::Binary(BinOp::Shl), &[result], &[sum, Operand::Imm(zeros.into())]);
        }
        // A rich address computes a product by 3, 5 or 9 in one go.
        for (power, op) in [(factor as u64 - 1, BinOp::Add), (factor as u64 + 1, BinOp::Sub)] {
            if power.is_power_of_two() && !(self.unit.spec.rich_addresses && is_small_sum) {
                let shifted = self.binary(BinOp::Shl, left, Operand::Imm(power.ilog2().into()));
                return self.push(Op::Binary(op), &[result], &[shifted, left]);
            }
        }
        self.push(Op::Binary(BinOp::Mul), &[result], &[left, right]);
    }

    /// Keeps a divisor of -1 away from the instruction, which would trap on the least integer.
    pub(super) fn signed_division(&mut self, op: BinOp, result: Reg, left: Operand, right: Operand) {
        let by_minus_one = |this: &mut Self| {
            if op == BinOp::Div { this.binary(BinOp::Sub, Operand::ZERO, left) } else { Operand::ZERO }
        };
        if right == Operand::Imm(-1) {
            let value = by_minus_one(self);
            return self.push(Op::Move, &[result], &[value]);
        }
        if matches!(right, Operand::Imm(_)) || matches!(left, Operand::Imm(dividend) if dividend != i64::MIN) {
            return self.push(Op::Binary(op), &[result], &[left, right]);
        }
        let join = self.block(&[result]);
        self.rarely(BinOp::Eq, right, Operand::Imm(-1), |this| {
            let value = by_minus_one(this);
            this.jump(join, &[value]);
        });
        let value = self.binary(op, left, right);
        self.jump(join, &[value]);
        self.current = join;
    }
}
