//! How the values of a [`Round`] move from one round to the next, and code ahead of the loop that computes with them.

use prev_ir::BinOp::{self, *};
use prev_ir::flow::{Inst, Op, Value, Values};
use prev_source::internal::deep;
use rustc_hash::FxHashMap;

use super::Round;
use crate::analysis::facts::Facts;
use crate::analysis::linear::Linear;

/// So that no distance in bytes can wrap.
const LONGEST_STRIDE: u64 = 1 << 24;

impl Round {
    /// A value as the part that varies, and the steady rest.
    pub(crate) fn parts(&self, value: Value, facts: &Facts) -> (Linear, Linear) {
        let Linear { terms, constant } = Linear::of(value, &facts.defs, facts.values);
        let (steady, varying) = terms.into_iter().partition(|term| self.is_steady(term.0));
        (Linear { terms: varying, constant: 0 }, Linear { terms: steady, constant })
    }

    /// What each round adds to a variable, if that is steady.
    pub(crate) fn step(&self, index: usize, facts: &Facts) -> Option<Linear> {
        let variable = self.variables[index];
        if variable.next == variable.param {
            return Some(Linear::default());
        }
        let (varying, steady) = self.parts(variable.next, facts);
        (varying.terms[..] == [(variable.param, 1)]).then_some(steady)
    }

    /// What each round adds to a value, if that is a constant.
    pub(crate) fn stride(&self, value: Value, facts: &Facts) -> Option<i64> {
        let stride = self.parts(value, facts).0.terms.into_iter().try_fold(0i64, |stride, (term, factor)| {
            let step = self.step(self.variable_of(term)?, facts).filter(|step| step.terms.is_empty())?;
            Some(stride.wrapping_add(step.constant.wrapping_mul(factor)))
        });
        stride.filter(|stride| stride.unsigned_abs() <= LONGEST_STRIDE)
    }

    /// Adds a sum to the round.
    pub(crate) fn sum(&mut self, sum: &Linear, facts: &mut Facts) -> Value {
        sum.terms.iter().fold(facts.values.constant(sum.constant), |total, &(term, factor)| {
            let factor = facts.values.constant(factor);
            let product = self.binary(Mul, term, factor, facts);
            self.binary(Add, product, total, facts)
        })
    }

    /// The test as one between two values that draw nearer each round, if it is that.
    pub(crate) fn bound(&self, test: Value, facts: &Facts) -> Option<Bound> {
        let (op, a, b) = facts.defs.comparison(test)?;
        let (up, down) = (self.stride(a, facts)?, self.stride(b, facts)?);
        let ((op, low, high), (up, down)) =
            if up > down { ((op, a, b), (up, down)) } else { ((op.swapped()?, b, a), (down, up)) };
        (matches!(op, Lt | Le | Ne) && up > down && up >= 0 && down <= 0).then_some(Bound { op, low, high, up, down })
    }
}

/// A test `low op high`, where each round adds `up` to the one and `down` to the other.
#[derive(Clone, Copy)]
pub(crate) struct Bound {
    op: BinOp,
    low: Value,
    high: Value,
    up: i64,
    down: i64,
}

impl Bound {
    /// How many rounds pass it before one fails, as an unsigned word. That is so if the tests added to `provided` hold.
    pub(crate) fn passes(&self, ahead: &mut Ahead, provided: &mut Vec<Value>) -> Value {
        let (low, high, speed) = (ahead.first(self.low), ahead.first(self.high), self.up - self.down);
        let distance = ahead.binary(Sub, high, low);
        if self.op == Ne {
            let rest = ahead.with(URem, distance, speed);
            provided.push(ahead.with(Eq, rest, 0));
            return ahead.with(UDiv, distance, speed);
        }
        provided.push(ahead.binary(Le, low, high));
        // Neither side may wrap round as it passes the other.
        if speed > 1 || self.op == Le {
            provided.extend((self.up != 0).then(|| ahead.with(Le, high, i64::MAX - speed)));
            provided.extend((self.down != 0).then(|| ahead.with(Ge, low, i64::MIN + speed)));
        }
        let rounded = ahead.with(Add, distance, speed - i64::from(self.op == Lt));
        ahead.with(UDiv, rounded, speed)
    }
}

/// Writes code ahead of a loop.
pub(crate) struct Ahead<'a> {
    pub(crate) values: &'a mut Values,
    pub(crate) out: Vec<Inst>,
    round: &'a Round,
    names: FxHashMap<Value, Value>,
}

impl<'a> Ahead<'a> {
    /// For a loop whose parameters start as `start`. Loads the cells.
    pub(crate) fn new(round: &'a Round, start: &[Value], values: &'a mut Values) -> Ahead<'a> {
        let names = round.variables.iter().map(|variable| variable.param).zip(start.iter().copied()).collect();
        let mut ahead = Ahead { values, out: Vec::new(), round, names };
        for cell in &round.cells {
            let (address, result) = (ahead.first(cell.inst.args[0]), ahead.values.fresh());
            ahead.out.push(Inst { args: [address][..].into(), results: [result][..].into(), ..cell.inst.clone() });
            ahead.names.insert(cell.inst.results[0], result);
        }
        ahead
    }

    /// What a value that depends on no load is in the first round.
    pub(crate) fn first(&mut self, value: Value) -> Value {
        let Some(inst) = self.round.def(value).filter(|_| !self.names.contains_key(&value)) else {
            return self.names.get(&value).copied().unwrap_or(value);
        };
        let args: Vec<Value> = inst.args.iter().map(|&arg| deep(|| self.first(arg))).collect();
        let result = self.emit(inst.op, &args);
        self.names.insert(value, result);
        result
    }

    pub(crate) fn emit(&mut self, op: Op, args: &[Value]) -> Value {
        self.values.emit(&mut self.out, op, args, self.round.span)
    }

    pub(crate) fn binary(&mut self, op: BinOp, a: Value, b: Value) -> Value {
        self.emit(Op::Binary(op), &[a, b])
    }

    pub(crate) fn with(&mut self, op: BinOp, a: Value, constant: i64) -> Value {
        let constant = self.values.constant(constant);
        self.binary(op, a, constant)
    }

    /// The lesser of two unsigned words.
    pub(crate) fn least(&mut self, a: Value, b: Value) -> Value {
        let is_less = self.binary(ULt, a, b);
        self.emit(Op::Select, &[is_less, a, b])
    }

    /// Whether the value lies in this range.
    pub(crate) fn is_within(&mut self, value: Value, low: i64, high: i64) -> Value {
        let above = self.with(Sub, value, low);
        self.with(ULe, above, high - low)
    }

    /// The code that `write` adds, for a branch of its own. What it has computed is forgotten afterwards.
    pub(crate) fn apart<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (Vec<Inst>, T) {
        let (outer, names) = (std::mem::take(&mut self.out), self.names.clone());
        let result = write(self);
        self.names = names;
        (std::mem::replace(&mut self.out, outer), result)
    }
}
