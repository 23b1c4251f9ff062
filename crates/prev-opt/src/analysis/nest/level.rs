//! One loop of a nest: what varies in it, and by what step.
//!
//! An *induction variable* is a parameter to which each iteration adds the same amount. A value has a *step* if it is
//! a sum of induction variables times invariants, such as the address `a + 8 * (i * n + j)`, whose step is `8` in the
//! loop over `j` and `8 * n` in that over `i`.

use prev_ir::BinOp::{self, *};
use prev_ir::flow::{Inst, Op, Region, Value, Values};
use prev_source::internal::deep;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};

use super::Sum;

/// How many definitions are followed to find one step.
const MOST_DEFINITIONS: u32 = 32;
/// Into how many tests a condition is taken apart.
const MOST_TESTS: usize = 8;

pub(crate) struct Level<'a> {
    pub(crate) inst: &'a Inst,
    pub(crate) body: &'a Region,
    /// All values that the loop defines, at any depth.
    definitions: FxHashMap<Value, Definition<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Definition<'a> {
    pub(crate) inst: &'a Inst,
    /// The value is this parameter of the instruction, which is a loop, and not its result.
    pub(crate) parameter: Option<usize>,
    /// The operands of an operator, where they are constants.
    constants: [Option<i64>; 2],
    variance: Variance,
}

/// How a value differs between iterations, the least first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Variance {
    /// It is the same in all, and can be computed ahead of the loop.
    Invariant,
    /// It is taken for invariant, but comes from a load that an earlier store of the same iteration may reach. Computed
    /// ahead of the loop it may be stale until a test has ruled that out, so nothing may be loaded through it there.
    Assumed,
    /// It is the same in all, but only the loop can compute it: say, an induction variable of a loop inside.
    Uniform,
    Varying,
}

impl<'a> Level<'a> {
    /// Takes all that the loop defines to vary, which is cheap, and true enough after `hoist`.
    pub(crate) fn of(the_loop: &'a Inst, values: &Values) -> Level<'a> {
        let body = &the_loop.regions[0];
        let mut definitions = FxHashMap::with_capacity_and_hasher(2 * body.insts.len(), FxBuildHasher);
        let mut define = |inst: &'a Inst, results: &[Value]| {
            let constants = match inst.op {
                Op::Binary(_) => [values.as_constant(inst.args[0]), values.as_constant(inst.args[1])],
                _ => [None; 2],
            };
            let definition = Definition { inst, parameter: None, constants, variance: Variance::Varying };
            for &result in results {
                definitions.insert(result, definition);
            }
            for (index, &param) in inst.regions.iter().flat_map(|region| &region.params).enumerate() {
                definitions.insert(param, Definition { parameter: Some(index), ..definition });
            }
        };
        define(the_loop, &[]);
        body.walk(&mut |inst| define(inst, &inst.results));
        Level { inst: the_loop, body, definitions }
    }

    /// Takes a load from an invariant address to be invariant, whatever the loop stores. That is only good for a guess.
    pub(crate) fn assume_loads_invariant(&mut self) {
        self.find_invariants(&|_| Variance::Invariant);
    }

    /// Looks closer. `of_load` tells how a load would vary if its address were invariant.
    pub(super) fn find_invariants(&mut self, of_load: &impl Fn(&Inst) -> Variance) {
        for (&param, &next) in self.body.params.iter().zip(&self.body.yields[1..]) {
            if param == next {
                self.set_variance(param, Variance::Invariant);
            }
        }
        self.find_invariants_in(self.body, of_load);
    }

    fn find_invariants_in(&mut self, region: &Region, of_load: &impl Fn(&Inst) -> Variance) {
        for inst in &region.insts {
            let own = match inst.op {
                // A division stays below the test that keeps its divisor from being zero.
                Op::Binary(op) if op.is_division() => match self.definitions[&inst.results[0]].constants[1] {
                    None | Some(0) => Variance::Uniform,
                    Some(_) => Variance::Invariant,
                },
                Op::Binary(_) | Op::Select => Variance::Invariant,
                Op::Load(_) if self.may_be_stale(inst.args[0]) => Variance::Varying,
                Op::Load(_) => of_load(inst),
                Op::Loop => {
                    self.find_uniform_parameters(inst, of_load);
                    continue;
                }
                _ => {
                    inst.regions.iter().for_each(|inner| deep(|| self.find_invariants_in(inner, of_load)));
                    continue;
                }
            };
            let variance = inst.args.iter().map(|&arg| self.variance(arg)).fold(own, Variance::max);
            self.set_variance(inst.results[0], variance);
        }
    }

    /// A parameter of an inner loop is uniform if it starts so, and then stays so.
    fn find_uniform_parameters(&mut self, inner: &Inst, of_load: &impl Fn(&Inst) -> Variance) {
        let body = &inner.regions[0];
        for (&param, &start) in body.params.iter().zip(&inner.args) {
            self.set_variance(param, self.variance(start).max(Variance::Uniform));
        }
        loop {
            self.find_invariants_in(body, of_load);
            let mut pairs = body.params.iter().zip(&body.yields[1..]);
            let Some((&param, _)) = pairs.find(|&(&param, &next)| !self.varies(param) && self.varies(next)) else {
                return;
            };
            self.set_variance(param, Variance::Varying);
        }
    }

    fn set_variance(&mut self, value: Value, variance: Variance) {
        self.definitions.entry(value).and_modify(|definition| definition.variance = variance);
    }

    fn variance(&self, value: Value) -> Variance {
        self.definitions.get(&value).map_or(Variance::Invariant, |definition| definition.variance)
    }

    pub(crate) fn varies(&self, value: Value) -> bool {
        self.variance(value) == Variance::Varying
    }

    pub(crate) fn is_invariant(&self, value: Value) -> bool {
        self.variance(value) <= Variance::Assumed
    }

    pub(crate) fn may_be_stale(&self, value: Value) -> bool {
        self.variance(value) == Variance::Assumed
    }

    /// Nothing, for a value from outside the loop.
    pub(crate) fn definition(&self, value: Value) -> Option<&Definition<'a>> {
        self.definitions.get(&value)
    }

    /// The operator and the operands of a value that the loop computes.
    pub(crate) fn operator(&self, value: Value) -> Option<(BinOp, Value, Value)> {
        let inst = self.definition(value)?.inst;
        let Op::Binary(op) = inst.op else { return None };
        Some((op, inst.args[0], inst.args[1]))
    }

    /// What each iteration adds to a value. If there is an answer, the value's first can be computed ahead of the loop.
    pub(crate) fn step(&self, value: Value) -> Option<Sum> {
        self.find_step(value, Variance::Assumed, &mut { MOST_DEFINITIONS })
    }

    /// The same for a value that may also be made of uniform ones, such as an address in a row that is looked up.
    pub(crate) fn step_beside_uniform(&self, value: Value) -> Option<Sum> {
        self.find_step(value, Variance::Uniform, &mut { MOST_DEFINITIONS })
    }

    pub(crate) fn constant_step(&self, value: Value) -> Option<i64> {
        self.step(value)?.as_constant()
    }

    /// Values of the variance `still`, or less, have the step zero.
    fn find_step(&self, value: Value, still: Variance, fuel: &mut u32) -> Option<Sum> {
        let Some(definition) = self.definition(value).filter(|definition| definition.variance > still) else {
            return Some(Sum::default());
        };
        *fuel = fuel.checked_sub(1)?;
        let inst = definition.inst;
        if let Some(index) = definition.parameter {
            let increment = self.increment(&inst.regions[0], index)?;
            // An inner induction variable is its start plus the same increments, whatever the iteration of this loop.
            return if std::ptr::eq(inst, self.inst) {
                Some(increment)
            } else {
                self.find_step(inst.args[index], still, fuel)
            };
        }
        let (op, a, b) = self.operator(value)?;
        let mut step = |operand| self.find_step(operand, still, fuel);
        match (op, definition.constants) {
            (Add, _) => Some(step(a)?.plus(step(b)?)),
            (Sub, _) => Some(step(a)?.plus(step(b)?.scaled(-1))),
            (Shl, [_, Some(count)]) => Some(step(a)?.scaled(1 << (count & 63))),
            (Mul, [_, Some(factor)]) => Some(step(a)?.scaled(factor)),
            (Mul, [Some(factor), _]) => Some(step(b)?.scaled(factor)),
            (Mul, _) if self.is_invariant(b) => Some(step(a)?.times(b)),
            (Mul, _) if self.is_invariant(a) => Some(step(b)?.times(a)),
            _ => None,
        }
    }

    /// The invariant that each iteration of `body` adds to one of its parameters.
    fn increment(&self, body: &Region, index: usize) -> Option<Sum> {
        let param = body.params[index];
        let next = body.yields[index + 1];
        if next == param {
            return Some(Sum::default());
        }
        let (side, sign) = match self.operator(next)? {
            (Add, a, _) if a == param => (1, 1),
            (Add, _, b) if b == param => (0, 1),
            (Sub, a, _) if a == param => (1, -1),
            _ => return None,
        };
        let definition = self.definition(next)?;
        let amount = definition.inst.args[side];
        if !self.is_invariant(amount) {
            return None;
        }
        Some(definition.constants[side].map_or_else(|| Sum::of_value(amount), Sum::of_constant).scaled(sign))
    }

    /// The tests that all have to hold for the loop to go on.
    pub(crate) fn tests(&self) -> SmallVec<[Value; 4]> {
        self.tests_given(&|_| false)
    }

    /// The same, where `is_boolean` knows of more values that are 0 or 1. Only for those is `&` a conjunction.
    pub(crate) fn tests_given(&self, is_boolean: &dyn Fn(Value) -> bool) -> SmallVec<[Value; 4]> {
        let is_truth = |value| is_boolean(value) || self.is_made_of_comparisons(value, 4);
        let mut tests: SmallVec<[Value; 4]> = smallvec![self.body.yields[0]];
        let mut at = 0;
        while let Some(&test) = tests.get(at) {
            match self.operator(test) {
                Some((And, a, b)) if tests.len() < MOST_TESTS && is_truth(a) && is_truth(b) => {
                    tests[at] = a;
                    tests.push(b);
                }
                _ => at += 1,
            }
        }
        tests
    }

    fn is_made_of_comparisons(&self, value: Value, depth: u32) -> bool {
        match self.operator(value) {
            Some((And | Or, a, b)) if depth > 0 => [a, b].iter().all(|&it| self.is_made_of_comparisons(it, depth - 1)),
            operator => operator.is_some_and(|(op, ..)| op.is_comparison()),
        }
    }
}
