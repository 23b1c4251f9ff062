//! The values of a loop that gain the same amount each round, even one that is known only at run time, and the code
//! that computes their starts and steps.

use prev_ir::BinOp::{self, *};
use prev_ir::flow::{Inst, Op, Value, Values};
use prev_source::Span;
use prev_source::internal::deep;
use rustc_hash::FxHashMap;

use super::Induction;

/// Bounds the code that computes a start or a step.
const MOST_OPERATORS: u32 = 12;

pub(crate) struct Progressions<'a> {
    induction: &'a Induction<'a>,
    /// How many operators lead from the loop's parameters to each.
    operators: FxHashMap<Value, u32>,
}

impl<'a> Progressions<'a> {
    /// Those of the loop itself and of its branches.
    pub(crate) fn of(induction: &'a Induction<'a>, values: &Values) -> Progressions<'a> {
        let params = induction.body.params.iter().enumerate().filter(|&(index, _)| induction.step(index).is_some());
        let mut found = Progressions { induction, operators: params.map(|(_, &param)| (param, 0)).collect() };
        found.add(&induction.body.insts, values);
        found
    }

    fn add(&mut self, insts: &[Inst], values: &Values) {
        for inst in insts {
            match (inst.op, &inst.args[..]) {
                (Op::Binary(op), &[a, b]) => {
                    let operators = self.operators_of(op, a, b, values);
                    self.operators.extend(operators.map(|operators| (inst.results[0], operators)));
                }
                (Op::If, _) => inst.regions.iter().for_each(|branch| deep(|| self.add(&branch.insts, values))),
                _ => {}
            }
        }
    }

    fn operators_of(&self, op: BinOp, a: Value, b: Value, values: &Values) -> Option<u32> {
        let (left, right, varies) = (self.operators(a), self.operators(b), |it| self.induction.inside.varies(it));
        let operators = match (op, left, right) {
            (Add | Sub, Some(left), Some(right)) => left + right,
            (Add | Sub | Mul, Some(left), None) if !varies(b) => left,
            (Add | Sub | Mul, None, Some(right)) if !varies(a) => right,
            (Shl, Some(left), None) if !values.is_computed(b) => left,
            _ => return None,
        };
        (operators < MOST_OPERATORS).then_some(operators + 1)
    }

    /// How many operators lead to the value, if it is a progression.
    pub(crate) fn operators(&self, value: Value) -> Option<u32> {
        self.operators.get(&value).copied()
    }
}

/// Writes code ahead of a loop whose parameters begin as `start`.
pub(crate) struct Formulas<'a> {
    pub(crate) progressions: &'a Progressions<'a>,
    pub(crate) start: &'a [Value],
    pub(crate) values: &'a mut Values,
    pub(crate) out: &'a mut Vec<Inst>,
    pub(crate) span: Span,
}

impl Formulas<'_> {
    /// What a progression is in the first round.
    pub(crate) fn first(&mut self, value: Value) -> Value {
        match (self.param_index(value), self.definition(value)) {
            (Some(index), _) => self.start[index],
            (_, Some((op, a, b))) => {
                let (a, b) = (self.first(a), self.first(b));
                self.binary(op, a, b)
            }
            _ => value,
        }
    }

    /// What each round adds to a progression.
    pub(crate) fn step(&mut self, value: Value) -> Value {
        let induction = self.progressions.induction;
        if let Some(step) = self.param_index(value).and_then(|index| induction.step(index)) {
            return step;
        }
        let (op, a, b) = match self.definition(value) {
            None => return Values::ZERO,
            Some((op @ (Add | Sub), a, b)) => (op, self.step(a), self.step(b)),
            Some((op, a, b)) if induction.inside.varies(a) => (op, self.step(a), b),
            Some((op, a, b)) => (op, a, self.step(b)),
        };
        self.binary(op, a, b)
    }

    /// What has become of `first` after so many steps.
    pub(crate) fn after(&mut self, rounds: Value, first: Value, step: Value) -> Value {
        let way = self.binary(Mul, rounds, step);
        self.binary(Add, first, way)
    }

    fn param_index(&self, value: Value) -> Option<usize> {
        self.progressions.induction.body.params.iter().position(|&param| param == value)
    }

    fn definition(&self, value: Value) -> Option<(BinOp, Value, Value)> {
        let Induction { inside, defs, .. } = self.progressions.induction;
        defs.get(value).filter(|_| inside.varies(value))
    }

    fn binary(&mut self, op: BinOp, a: Value, b: Value) -> Value {
        self.values.binary(self.out, op, a, b, self.span)
    }
}
