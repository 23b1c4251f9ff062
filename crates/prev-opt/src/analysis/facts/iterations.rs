//! What every iteration of a loop knows at its start: the test that let it in, and which way its induction variables have gone.

use prev_ir::BinOp;
use prev_ir::flow::{Region, Value, Values};
use smallvec::{SmallVec, smallvec};

use super::{Facts, REACH};

/// How many operators of a loop's condition are looked at.
const MOST_TESTS: usize = 8;

/// An operand of a loop's test.
struct Operand {
    /// What it would be ahead of the first iteration.
    first: Value,
    /// What the iteration that it lets in calls it.
    current: Value,
    step: Option<i64>,
}

impl Facts<'_> {
    pub(super) fn enter_iteration(&mut self, body: &Region, start: &[Value]) {
        for &param in &body.params {
            self.define(param, self.invariants.get(&param).copied().unwrap_or_default(), Some("InLoop"));
        }
        if !self.uses_assumptions {
            return;
        }
        body.insts.iter().for_each(|inst| self.defs.record(inst));
        let mut tests: SmallVec<[Value; 4]> = smallvec![body.yields[0]];
        for _ in 0..MOST_TESTS {
            let Some(test) = tests.pop() else { break };
            match self.defs.get(test) {
                Some((BinOp::And, a, b)) => tests.extend([a, b]),
                Some((op, a, b)) if op.is_comparison() => self.carry_over(op, [a, b], body, start),
                _ => self.carry_over(BinOp::Ne, [test, Values::ZERO], body, start),
            }
        }
        for ((&param, &next), &first) in body.params.iter().zip(&body.yields[1..]).zip(start) {
            if let Some(step) = self.step(param, next).filter(|&step| self.of(param).can_add(step)) {
                self.relate(if step > 0 { BinOp::Ge } else { BinOp::Le }, param, first, REACH);
            }
        }
    }

    fn step(&self, param: Value, next: Value) -> Option<i64> {
        let (base, step) = self.defs.offset(next, self.values);
        (base == param).then_some(step)
    }

    /// A comparison that every later iteration has passed holds in all iterations, if it also holds ahead of the first.
    fn carry_over(&mut self, op: BinOp, operands: [Value; 2], body: &Region, start: &[Value]) {
        let [Some(a), Some(b)] = operands.map(|operand| self.operand_of_test(operand, body, start)) else { return };
        // An induction variable that goes by one until it meets its limit stays on its side of it.
        let stricter = match (op, a.step, b.step) {
            (BinOp::Ne, Some(1), Some(0)) | (BinOp::Ne, Some(0), Some(-1)) => BinOp::Lt,
            (BinOp::Ne, Some(-1), Some(0)) | (BinOp::Ne, Some(0), Some(1)) => BinOp::Gt,
            _ => op,
        };
        if let Some(op) = [stricter, op].into_iter().find(|&op| self.decide(op, a.first, b.first) == Some(true)) {
            self.relate(op, a.current, b.current, REACH);
        }
    }

    fn operand_of_test(&self, value: Value, body: &Region, start: &[Value]) -> Option<Operand> {
        let is_inside = self.values.is_computed(value)
            && (body.insts.iter().rev().any(|inst| inst.results.contains(&value)) || body.params.contains(&value));
        if !is_inside {
            return Some(Operand { first: value, current: value, step: Some(0) });
        }
        let index = body.yields[1..].iter().position(|&next| next == value)?;
        let current = body.params[index];
        Some(Operand { first: start[index], current, step: self.step(current, value) })
    }
}
