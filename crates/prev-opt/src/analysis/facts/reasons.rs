//! Which assumption a fact is owed to, so that a remark names one only if it was needed.

use cranelift_entity::SecondaryMap;
use prev_ir::flow::{Inst, Op, Value};

use super::Facts;
use crate::analysis::known::Known;

pub(crate) type Reason = Option<&'static str>;

#[derive(Default)]
pub(super) struct Reasons {
    /// What is known of each value without any assumption.
    pub(super) plain: SecondaryMap<Value, Known>,
    /// The latest assumption that has told something of each value, or of one that it is computed from.
    pub(super) owed_to: SecondaryMap<Value, Reason>,
    /// The assumption that is being taken in.
    pub(super) current: Reason,
}

impl Facts<'_> {
    /// What would be known of a value without any assumption.
    pub(crate) fn plainly(&self, value: Value) -> Known {
        let known = || self.reasons.as_ref().map_or(Known::ANY, |reasons| reasons.plain[value]);
        self.values.as_constant(value).map_or_else(known, Known::exactly)
    }

    /// The assumption that something about these values is owed to, unless it also `holds_plainly`.
    pub(crate) fn reason(&self, values: &[Value], holds_plainly: bool) -> Reason {
        let reasons = self.reasons.as_ref().filter(|_| !holds_plainly)?;
        values.iter().find_map(|&value| reasons.owed_to[value])
    }

    /// The same for the truth of a condition.
    pub(crate) fn reason_for_truth(&self, condition: Value) -> Reason {
        let (_, a, b) = self.defs.comparison(condition).unwrap_or((prev_ir::BinOp::Ne, condition, condition));
        let plain = self.plainly(condition);
        self.reason(&[condition, a, b], plain.constant().is_some() || !plain.contains(0))
    }

    /// Notes what the result of an operator or a select owes to its operands.
    pub(super) fn explain_arithmetic(&mut self, inst: &Inst) {
        if self.reasons.is_none() {
            return;
        }
        let plain = match inst.op {
            Op::Binary(op) => Known::apply_or_compare(op, self.plainly(inst.args[0]), self.plainly(inst.args[1])),
            _ => self.plainly(inst.args[1]).join(self.plainly(inst.args[2])),
        };
        let owed_to = self.reason(&inst.args, false);
        if let Some(reasons) = &mut self.reasons {
            reasons.plain[inst.results[0]] = plain;
            reasons.owed_to[inst.results[0]] = owed_to;
        }
    }
}
