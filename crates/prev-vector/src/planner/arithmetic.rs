//! Operators in lanes. Sums, products and logic are right in the low bits whatever the rest are; all else needs
//! operands that fit.

use prev_ir::BinOp::{self, *};
use prev_ir::flow::Width;

use super::{Planner, Result};
use crate::kernel::{Node, Range, Scalar};
use crate::plan::{LaneOp, Obstacle, Operation, Sign, Vector};

/// How the value of a node is held.
#[derive(Clone, Copy)]
pub(super) enum Form {
    Lanes(Vector),
    Truth(Mask),
}

/// A mask, or its opposite. Negating is put off, since most users can take it for free.
#[derive(Clone, Copy)]
pub(super) struct Mask {
    vector: Vector,
    is_negated: bool,
}

impl std::ops::Not for Mask {
    type Output = Mask;

    fn not(self) -> Mask {
        Mask { is_negated: !self.is_negated, ..self }
    }
}

impl Planner<'_> {
    pub(super) fn lanes(&mut self, node: Node) -> Result<Vector> {
        match self.form(node)? {
            Form::Lanes(vector) => Ok(vector),
            Form::Truth(mask) => {
                let (one, zero) = (self.splat(1), self.splat(0));
                Ok(self.choose(mask, one, zero))
            }
        }
    }

    pub(super) fn truth(&mut self, node: Node) -> Result<Mask> {
        match self.form(node)? {
            Form::Truth(mask) => Ok(mask),
            Form::Lanes(vector) => {
                let sign = self.sign_of(&[node])?;
                let zero = self.splat(0);
                Ok(self.compare(Ne, sign, vector, zero))
            }
        }
    }

    fn form(&mut self, node: Node) -> Result<Form> {
        if let Some(&form) = self.forms.get(&node) {
            return Ok(form);
        }
        let users_span = std::mem::replace(&mut self.span, self.kernel.nodes[node].span);
        let form = prev_source::internal::deep(|| self.compute(node))?;
        self.span = users_span;
        self.forms.insert(node, form);
        Ok(form)
    }

    fn compute(&mut self, node: Node) -> Result<Form> {
        Ok(match self.kernel.nodes[node].operation {
            Scalar::Constant(constant) => Form::Lanes(self.splat(constant)),
            Scalar::Parameter(index) => Form::Lanes(self.step(Operation::Parameter(index), &[])),
            Scalar::Induction { start, step } => {
                let (start, step) = (self.lanes(start)?, self.lanes(step)?);
                Form::Lanes(self.induction(start, step))
            }
            Scalar::Select(condition, yes, no) => self.select(condition, yes, no)?,
            Scalar::Binary(op, a, b) if op.is_comparison() => Form::Truth(self.comparison(op, a, b)?),
            Scalar::Binary(op @ (And | Or), a, b) if self.are_truths(a, b)? => {
                let (a, b) = (self.truth(a)?, self.truth(b)?);
                Form::Truth(if op == And { self.both(a, b) } else { !self.both(!a, !b) })
            }
            Scalar::Binary(op, a, b) => Form::Lanes(self.operator(op, a, b)?),
            Scalar::Load(_) | Scalar::Store(..) => unreachable!("an access is planned before its users"),
        })
    }

    /// Whether both are 0 or 1, and one is a mask already.
    fn are_truths(&mut self, a: Node, b: Node) -> Result<bool> {
        let has_mask = [self.form(a)?, self.form(b)?].iter().any(|form| matches!(form, Form::Truth(_)));
        Ok(has_mask && [a, b].iter().all(|&node| matches!(self.range(node), (0.., ..=1))))
    }

    fn operator(&mut self, op: BinOp, a: Node, b: Node) -> Result<Vector> {
        let x = self.lanes(a)?;
        let range = self.range(a);
        Ok(match (op, self.constant(b)) {
            (Div | Rem, Some(divisor)) => self.divide(x, range, divisor, op == Div)?,
            (UDiv | URem, Some(divisor @ 1..)) if range.0 >= 0 => self.divide(x, range, divisor, op == UDiv)?,
            (Shl, Some(count)) => self.shift(Shl, x, count as u32 & 63),
            (Shr | Sar, Some(count)) if self.fits(range, Sign::Unsigned) => self.shift(Shr, x, count as u32 & 63),
            (Sar, Some(count)) if self.fits(range, Sign::Signed) => self.shift(Sar, x, count as u32 & 63),
            (Shr, Some(count)) if self.lane == 8 => self.shift(Shr, x, count as u32 & 63),
            (Mul, _) => {
                let y = self.lanes(b)?;
                self.multiply(x, range, y, self.range(b))
            }
            _ => {
                let y = self.lanes(b)?;
                self.binary(lane_op(op)?, x, y)
            }
        })
    }

    pub(super) fn binary(&mut self, op: LaneOp, a: Vector, b: Vector) -> Vector {
        self.step(Operation::Binary(op), &[a, b])
    }

    pub(super) fn with(&mut self, op: LaneOp, a: Vector, constant: i64) -> Vector {
        let constant = self.splat(constant);
        self.binary(op, a, constant)
    }

    pub(super) fn negate(&mut self, x: Vector) -> Vector {
        let zero = self.splat(0);
        self.binary(LaneOp::Sub, zero, x)
    }

    pub(super) fn shift(&mut self, op: BinOp, x: Vector, count: u32) -> Vector {
        match count {
            0 => x,
            1 if op == Shl => self.binary(LaneOp::Add, x, x),
            _ if count >= self.bits() && op != Sar => self.splat(0),
            _ => self.step(Operation::Shift(op, count.min(self.bits() - 1)), &[x]),
        }
    }

    pub(super) fn multiply(&mut self, a: Vector, a_range: Range, b: Vector, b_range: Range) -> Vector {
        let fit = |width: Width| [a_range, b_range].iter().all(|it| width.range().0 <= it.0 && it.1 <= width.range().1);
        let has_halves = self.lane == 8 && self.unit.multiply_halves.is_finite();
        let op = if has_halves && fit(Width::U32) {
            LaneOp::MulHalves(Sign::Unsigned)
        } else if has_halves && fit(Width::I32) {
            LaneOp::MulHalves(Sign::Signed)
        } else {
            LaneOp::Mul
        };
        self.binary(op, a, b)
    }

    fn comparison(&mut self, op: BinOp, a: Node, b: Node) -> Result<Mask> {
        if let (Eq | Ne, Some(0)) = (op, self.constant(b)) {
            let holds = self.truth(a)?;
            return Ok(if op == Ne { holds } else { !holds });
        }
        let sign = match op {
            ULt | ULe | UGt | UGe if self.keeps_unsigned_order(a, b) => Sign::Unsigned,
            ULt | ULe | UGt | UGe => return Err(Obstacle::LaneTooNarrow),
            _ => self.sign_of(&[a, b])?,
        };
        let (a, b) = (self.lanes(a)?, self.lanes(b)?);
        Ok(self.compare(op, sign, a, b))
    }

    /// A test for a range subtracts its lower end, and what is then negative has only to stay above the upper one.
    fn keeps_unsigned_order(&self, a: Node, b: Node) -> bool {
        let (low, high) = self.range(a);
        let bound = self.range(b);
        let most = self.width(Sign::Unsigned).range().1;
        self.sign_of(&[a, b]).is_ok() || self.fits(bound, Sign::Unsigned) && high <= most && low >= bound.1 - most
    }

    pub(super) fn compare(&mut self, op: BinOp, sign: Sign, a: Vector, b: Vector) -> Mask {
        match op {
            Eq => self.mask(Operation::Equal, a, b),
            Ne => !self.mask(Operation::Equal, a, b),
            Gt | UGt => self.mask(Operation::Greater(sign), a, b),
            Lt | ULt => self.mask(Operation::Greater(sign), b, a),
            Le | ULe => !self.mask(Operation::Greater(sign), a, b),
            _ => !self.mask(Operation::Greater(sign), b, a),
        }
    }

    pub(super) fn is_negative(&mut self, x: Vector) -> Mask {
        let zero = self.splat(0);
        self.compare(Lt, Sign::Signed, x, zero)
    }

    fn select(&mut self, condition: Node, yes: Node, no: Node) -> Result<Form> {
        if let Scalar::Binary(op @ (Lt | Le | Gt | Ge), a, b) = self.kernel.nodes[condition].operation
            && ((a, b) == (yes, no) || (a, b) == (no, yes))
        {
            let sign = self.sign_of(&[a, b])?;
            let op = if matches!(op, Lt | Le) == (a == yes) { LaneOp::Min(sign) } else { LaneOp::Max(sign) };
            let (yes, no) = (self.lanes(yes)?, self.lanes(no)?);
            return Ok(Form::Lanes(self.binary(op, yes, no)));
        }
        // The condition goes last, so that a chain of selects needs one mask at a time.
        let are_truths = self.are_truths(no, yes)?;
        let mask = self.truth(condition)?;
        for (mask, taken, other) in [(mask, yes, no), (!mask, no, yes)] {
            if self.constant(other) == Some(0) && are_truths {
                let taken = self.truth(taken)?;
                return Ok(Form::Truth(self.both(mask, taken)));
            }
        }
        let (yes, no) = (self.lanes(yes)?, self.lanes(no)?);
        Ok(Form::Lanes(self.choose(mask, yes, no)))
    }

    pub(super) fn choose(&mut self, mask: Mask, yes: Vector, no: Vector) -> Vector {
        let (yes, no) = if mask.is_negated { (no, yes) } else { (yes, no) };
        if no == self.splat(0) {
            return self.masked_step(Operation::Keep, &[yes], Some(mask.vector));
        }
        self.masked_step(Operation::Select, &[yes, no], Some(mask.vector))
    }

    pub(super) fn ones_where(&mut self, mask: Mask) -> Vector {
        let mask = self.plain(mask);
        self.masked_step(Operation::Ones, &[], Some(mask))
    }

    fn mask(&mut self, operation: Operation, a: Vector, b: Vector) -> Mask {
        Mask { vector: self.step(operation, &[a, b]), is_negated: false }
    }

    pub(super) fn plain(&mut self, mask: Mask) -> Vector {
        if mask.is_negated { self.step(Operation::Not, &[mask.vector]) } else { mask.vector }
    }

    pub(super) fn both(&mut self, a: Mask, b: Mask) -> Mask {
        match (a.is_negated, b.is_negated) {
            (false, false) => self.mask(Operation::Both, a.vector, b.vector),
            (false, true) => self.mask(Operation::AndNot, a.vector, b.vector),
            (true, false) => self.mask(Operation::AndNot, b.vector, a.vector),
            (true, true) => !self.mask(Operation::Either, a.vector, b.vector),
        }
    }

    /// The lanes that have an iteration, and in which the condition holds. Nothing stands for all.
    pub(super) fn active_where(&mut self, condition: Option<Node>) -> Result<Option<Mask>> {
        let Some(condition) = condition else { return Ok(self.active) };
        let holds = self.truth(condition)?;
        Ok(Some(self.active.map_or(holds, |active| self.both(holds, active))))
    }
}

pub(super) fn lane_op(op: BinOp) -> Result<LaneOp> {
    match op {
        Add => Ok(LaneOp::Add),
        Sub => Ok(LaneOp::Sub),
        Mul => Ok(LaneOp::Mul),
        And => Ok(LaneOp::And),
        Or => Ok(LaneOp::Or),
        Xor => Ok(LaneOp::Xor),
        _ => Err(Obstacle::Operation),
    }
}
