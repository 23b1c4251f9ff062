//! Writes code ahead of a loop that computes with the loop's own values: their firsts, their steps and their lasts.

use std::ops::{Deref, DerefMut};

use prev_ir::BinOp::*;
use prev_ir::flow::{Inst, Op, Value, Values};
use prev_source::internal::deep;
use rustc_hash::FxHashMap;

use super::{Level, Sum};
use crate::edit::{Branch, Builder};

pub(crate) struct Ahead<'a> {
    pub(crate) level: &'a Level<'a>,
    code: Builder<'a>,
    /// The firsts that are at hand.
    firsts: FxHashMap<Value, Value>,
}

impl<'a> Ahead<'a> {
    pub(crate) fn new(level: &'a Level<'a>, values: &'a mut Values, out: &'a mut Vec<Inst>) -> Ahead<'a> {
        Ahead { level, code: Builder { values, out, span: level.inst.span }, firsts: FxHashMap::default() }
    }

    /// Takes these parameters to start as these values, in place of the operands of their loop.
    pub(crate) fn starting(mut self, params: &[Value], starts: &[Value]) -> Ahead<'a> {
        self.firsts.extend(params.iter().copied().zip(starts.iter().copied()));
        self
    }

    /// What a value is in the first iteration, of the loop and of those inside it.
    ///
    /// It repeats the instructions that lead to the value. So that must not vary, or have a step, or be one that the
    /// first iteration is sure to compute before it changes memory.
    pub(crate) fn first(&mut self, value: Value) -> Value {
        if let Some(&first) = self.firsts.get(&value) {
            return first;
        }
        let Some(definition) = self.level.definition(value) else { return value };
        let inst = definition.inst;
        if let Some(index) = definition.parameter {
            return self.first(inst.args[index]);
        }
        assert!(inst.op.is_pure(), "only arithmetic and loads can be repeated ahead of a loop");
        let args = inst.args.iter().map(|&arg| deep(|| self.first(arg))).collect();
        let first = self.values.fresh();
        // The loop itself may make a load only under a condition.
        let is_peek = matches!(inst.op, Op::Load(_));
        self.out.push(Inst { args, results: [first][..].into(), is_peek, ..inst.clone() });
        self.firsts.insert(value, first);
        first
    }

    /// A sum of firsts.
    pub(crate) fn sum(&mut self, sum: &Sum) -> Value {
        let mut total = (sum.constant != 0).then(|| self.values.constant(sum.constant));
        for term in &sum.terms {
            let mut product = self.first(term.values[0]);
            for &value in &term.values[1..] {
                let factor = self.first(value);
                product = self.binary(Mul, product, factor);
            }
            if term.factor != 1 {
                product = self.with(Mul, product, term.factor);
            }
            total = Some(total.map_or(product, |total| self.binary(Add, product, total)));
        }
        total.unwrap_or(Values::ZERO)
    }

    /// What a value with this step is after so many iterations.
    pub(crate) fn after(&mut self, iterations: Value, value: Value, step: &Sum) -> Value {
        let first = self.first(value);
        let step = self.sum(step);
        let way = self.binary(Mul, iterations, step);
        self.binary(Add, first, way)
    }

    /// The code that `write` appends, for a branch of its own, with what it gives.
    pub(crate) fn branch(&mut self, write: impl FnOnce(&mut Self) -> Vec<Value>) -> Branch {
        let firsts = self.firsts.clone();
        let start = self.out.len();
        let yields = write(self);
        self.firsts = firsts;
        (self.out.split_off(start), yields)
    }
}

impl<'a> Deref for Ahead<'a> {
    type Target = Builder<'a>;

    fn deref(&self) -> &Builder<'a> {
        &self.code
    }
}

impl DerefMut for Ahead<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.code
    }
}
