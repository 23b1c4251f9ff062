//! Operators in lanes. Sums, products and logic are right in the low bits whatever the rest are; all else needs
//! operands that fit.

use super::planner::{Form, Mask, Planner, Range};
use super::{Family, LaneOp, Operation, Sign, Vector};
use crate::BinOp::{self, *};
use crate::flow::{Inst, Op, Value, Width};

impl Planner<'_> {
    pub(super) fn compute(&mut self, inst: &Inst) -> Option<Form> {
        match (inst.op, &inst.args[..]) {
            (Op::Select, &[condition, yes, no]) => self.select(condition, yes, no),
            (Op::Binary(op), &[a, b]) if op.is_comparison() => self.comparison(op, a, b).map(Form::Truth),
            (Op::Binary(op @ (And | Or)), &[a, b]) if self.are_truths(a, b)? => {
                let (a, b) = (self.truth(a)?, self.truth(b)?);
                Some(Form::Truth(if op == And { self.both(a, b) } else { !self.both(!a, !b) }))
            }
            (Op::Binary(op), &[a, b]) => self.operator(op, a, b).map(Form::Lanes),
            _ => None,
        }
    }

    fn is_boolean(&self, value: Value) -> bool {
        matches!(self.range(value), (0.., ..=1))
    }

    /// Whether both are 0 or 1, and one is a mask already.
    fn are_truths(&mut self, a: Value, b: Value) -> Option<bool> {
        let has_mask = [self.form(a)?, self.form(b)?].iter().any(|form| matches!(form, Form::Truth(_)));
        Some(has_mask && self.is_boolean(a) && self.is_boolean(b))
    }

    pub(super) fn binary(&mut self, op: LaneOp, a: Vector, b: Vector) -> Vector {
        self.step(Operation::Binary(op, a, b))
    }

    pub(super) fn with(&mut self, op: LaneOp, a: Vector, constant: i64) -> Vector {
        let constant = self.splat(constant);
        self.binary(op, a, constant)
    }

    fn operator(&mut self, op: BinOp, a: Value, b: Value) -> Option<Vector> {
        let (x, range) = (self.lanes(a)?, self.range(a));
        match (op, self.constant(b)) {
            (Div | Rem, Some(divisor)) => self.divide(x, range, divisor, op == Div),
            (UDiv | URem, Some(divisor @ 1..)) if range.0 >= 0 => self.divide(x, range, divisor, op == UDiv),
            (Shl, Some(count)) => self.shift(Shl, x, count as u32 & 63),
            (Shr | Sar, Some(count)) if self.fits(range, Sign::Unsigned) => self.shift(Shr, x, count as u32 & 63),
            (Sar, Some(count)) if self.fits(range, Sign::Signed) => self.shift(Sar, x, count as u32 & 63),
            (Shr, Some(count)) if self.plan.lane == 8 => self.shift(Shr, x, count as u32 & 63),
            (Mul, _) => self.lanes(b).and_then(|y| self.multiply(x, range, y, self.range(b))),
            _ => self.lanes(b).zip(lane_op(op)).map(|(y, op)| self.binary(op, x, y)),
        }
    }

    pub(super) fn shift(&mut self, op: BinOp, x: Vector, count: u32) -> Option<Vector> {
        Some(match count {
            0 => x,
            1 if op == Shl => self.binary(LaneOp::Add, x, x),
            _ if self.plan.lane == 1 => return None,
            _ if count >= self.bits() && op != Sar => self.splat(0),
            _ => self.step(Operation::Shift(op, x, count.min(self.bits() - 1))),
        })
    }

    pub(super) fn multiply(&mut self, a: Vector, a_range: Range, b: Vector, b_range: Range) -> Option<Vector> {
        let fit = |width: Width| [a_range, b_range].iter().all(|it| width.range().0 <= it.0 && it.1 <= width.range().1);
        let op = match self.plan.lane {
            1 => return None,
            _ if self.family == Family::Scalable => LaneOp::Mul,
            8 if fit(Width::U32) => LaneOp::MulHalves(Sign::Unsigned),
            8 if fit(Width::I32) => LaneOp::MulHalves(Sign::Signed),
            _ => LaneOp::Mul,
        };
        Some(self.binary(op, a, b))
    }

    fn comparison(&mut self, op: BinOp, a: Value, b: Value) -> Option<Mask> {
        if let (Eq | Ne, Some(0)) = (op, self.constant(b)) {
            return self.truth(a).map(|holds| if op == Ne { holds } else { !holds });
        }
        let sign = match op {
            ULt | ULe | UGt | UGe => self.keeps_unsigned_order(a, b).then_some(Sign::Unsigned)?,
            _ => self.sign_of(&[a, b])?,
        };
        let (a, b) = (self.lanes(a)?, self.lanes(b)?);
        Some(self.compare(op, sign, a, b))
    }

    pub(super) fn compare(&mut self, op: BinOp, sign: Sign, a: Vector, b: Vector) -> Mask {
        match op {
            Eq => self.mask(Operation::Equal(a, b)),
            Ne => !self.mask(Operation::Equal(a, b)),
            Gt | UGt => self.mask(Operation::Greater(sign, a, b)),
            Lt | ULt => self.mask(Operation::Greater(sign, b, a)),
            Le | ULe => !self.mask(Operation::Greater(sign, a, b)),
            _ => !self.mask(Operation::Greater(sign, b, a)),
        }
    }

    /// A test for a range subtracts its lower end, and what is then negative has only to stay above the upper one.
    fn keeps_unsigned_order(&self, a: Value, b: Value) -> bool {
        let ((low, high), bound, most) = (self.range(a), self.range(b), self.width(Sign::Unsigned).range().1);
        self.sign_of(&[a, b]).is_some() || self.fits(bound, Sign::Unsigned) && high <= most && low >= bound.1 - most
    }

    fn select(&mut self, condition: Value, yes: Value, no: Value) -> Option<Form> {
        if let Some(op) = self.extremum(condition, yes, no) {
            let (a, b) = (self.lanes(yes)?, self.lanes(no)?);
            return Some(Form::Lanes(self.binary(op, a, b)));
        }
        let mask = self.truth(condition)?;
        Some(match (self.constant(yes), self.constant(no)) {
            (_, Some(0)) if self.are_truths(yes, no)? => {
                self.truth(yes).map(|yes| Form::Truth(self.both(mask, yes)))?
            }
            (Some(0), _) if self.are_truths(yes, no)? => self.truth(no).map(|no| Form::Truth(self.both(!mask, no)))?,
            _ => {
                let (yes, no) = (self.lanes(yes)?, self.lanes(no)?);
                Form::Lanes(self.choose(mask, yes, no))
            }
        })
    }

    /// The minimum or the maximum that a select is.
    fn extremum(&self, condition: Value, yes: Value, no: Value) -> Option<LaneOp> {
        let inst = self.defs.get(&condition)?;
        let Op::Binary(op @ (Lt | Le | Gt | Ge)) = inst.op else { return None };
        let is_least = matches!(op, Lt | Le) == (inst.args[0] == yes);
        let sign = self.sign_of(&[yes, no]).filter(|_| inst.args[..] == [yes, no] || inst.args[..] == [no, yes])?;
        Some(if is_least { LaneOp::Min(sign) } else { LaneOp::Max(sign) })
    }
}

pub(super) fn lane_op(op: BinOp) -> Option<LaneOp> {
    Some(match op {
        Add => LaneOp::Add,
        Sub => LaneOp::Sub,
        Mul => LaneOp::Mul,
        And => LaneOp::And,
        Or => LaneOp::Or,
        Xor => LaneOp::Xor,
        _ => return None,
    })
}
