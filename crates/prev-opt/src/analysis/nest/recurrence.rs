//! How each variable of an innermost loop comes from its value in the iteration before.
//!
//! The kinds here are those for which each lane of a vector can keep its own copy, to be combined at the end. Wrapping
//! sums and products are exact in any order. A variable of a kind that needs combining has no true value in between, so
//! whoever puts an iteration into lanes must refuse all other uses of it.

use prev_ir::BinOp::{self, *};
use prev_ir::flow::{Op, Value, Values};
use prev_source::internal::deep;

use super::{Iteration, MOST_ITERATIONS, Nest, Obstacle, Sum};
use crate::analysis::facts::Facts;
use crate::analysis::linear::Linear;

pub(crate) const CHAINED: Obstacle = "an iteration needs a value that the one before computes";

#[derive(Clone, PartialEq)]
pub(crate) enum Recurrence {
    /// It gains this step.
    Induction(Sum),
    /// Each iteration sets it, and none looks at it.
    LastValue,
    /// It is combined with a term. With a modulus it is a sum that is reduced each time, and no part of it is negative.
    Reduction { op: BinOp, term: Value, modulus: Option<i64> },
    /// It becomes this invariant of the loop if any iteration has a 1 in `when`.
    Flag { when: Value, offer: Value },
    /// It becomes `offer` in the iterations that the choice picks, as a minimum and its index do.
    Selection { choice: Choice, offer: Value },
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Choice {
    /// What is offered to this variable must stand in this relation to it.
    pub(crate) key: Option<(usize, BinOp)>,
    pub(crate) when: Option<Value>,
}

impl Recurrence {
    /// One for each variable of the iteration.
    pub(crate) fn of_all(
        iteration: &mut Iteration,
        nest: &Nest,
        facts: &mut Facts,
    ) -> Result<Vec<Recurrence>, Obstacle> {
        carry_best_element(iteration, nest, facts);
        let level = nest.innermost();
        let steps: Vec<Option<Sum>> =
            iteration.variables.iter().map(|variable| level.step(variable.original)).collect();
        let chained: Vec<usize> = (0..steps.len()).filter(|&index| steps[index].is_none()).collect();
        let mut found = Vec::new();
        for (index, step) in steps.into_iter().enumerate() {
            let variable = iteration.variables[index];
            let mut is_used = false;
            if step.is_none() {
                level.body.for_each_use(&mut |value| is_used |= value == variable.original);
            }
            let mut matcher = Matcher { iteration, facts, index, param: variable.param };
            found.push(match step {
                Some(step) => Recurrence::Induction(step),
                None if !is_used => Recurrence::LastValue,
                None => matcher.reduction(variable.next).or_else(|| matcher.selection(&chained)).ok_or(CHAINED)?,
            });
        }
        // The variables that go by a key must take their offers in the same iterations as the key itself.
        for recurrence in &found {
            if let &Recurrence::Selection { choice: own @ Choice { key: Some((key, _)), .. }, .. } = recurrence
                && !matches!(found[key], Recurrence::Selection { choice, .. } if choice == own)
            {
                return Err(CHAINED);
            }
        }
        Ok(found)
    }
}

/// In `if a[i] < a[best] then best = i`, makes a variable of `a[best]`, which takes `a[i]` when `best` takes `i`.
fn carry_best_element(iteration: &mut Iteration, nest: &Nest, facts: &mut Facts) {
    // Only in a loop without stores does the element stay what it was when it was loaded.
    if nest.inner_accesses().any(|(_, access)| access.writes()) {
        return;
    }
    let address = |at: usize| {
        let pointer = nest.accesses[iteration.accesses[at].access].pointer();
        Linear::of(iteration.name(pointer), &facts.defs, facts.values)
    };
    let access = |at: usize| &nest.accesses[iteration.accesses[at].access];
    let is_sure = |&at: &usize| iteration.accesses[at].mask.is_none() && !access(at).inst.is_peek;
    let sure: Vec<usize> = (0..iteration.accesses.len()).filter(is_sure).collect();
    let next_element = |best: usize| {
        let mut wanted = address(best);
        let varying: Vec<_> = wanted.terms.iter().filter(|term| iteration.as_invariant(term.0).is_none()).collect();
        let [&(index, factor)] = varying[..] else { return None };
        let select = iteration.definition(iteration.variables[iteration.variable_of(index)?].next)?;
        let kept = (1..3).find(|&side| select.op == Op::Select && select.args[side] == index)?;
        wanted.terms.retain(|term| term.0 != index);
        wanted.add(select.args[3 - kept], factor, &facts.defs, facts.values);
        let offered = sure.iter().find(|&&at| access(at).width == access(best).width && address(at) == wanted)?;
        let mut args = [select.args[0], iteration.accesses[*offered].value, iteration.accesses[*offered].value];
        args[kept] = iteration.accesses[best].value;
        Some((best, access(best).inst.results[0], args))
    };
    if let Some((best, original, args)) = sure.iter().copied().find_map(next_element) {
        let next = iteration.compute(Op::Select, &args, facts);
        iteration.carry(best, original, next);
    }
}

/// Reads the next value of one variable.
struct Matcher<'a, 'f> {
    iteration: &'a mut Iteration,
    facts: &'a mut Facts<'f>,
    index: usize,
    param: Value,
}

impl Matcher<'_, '_> {
    /// Bounds a walk, since selects share their operands.
    const FUEL: u32 = 64;

    fn is_own(&self, value: Value) -> bool {
        self.iteration.depends_on(value, self.index)
    }

    fn reduction(&mut self, next: Value) -> Option<Recurrence> {
        for op in [Add, Or, And, Xor, Mul] {
            if let Some(term) = self.term(next, op, &mut { Matcher::FUEL }) {
                return Some(Recurrence::Reduction { op, term, modulus: None });
            }
        }
        let mut modulus = None;
        let term = self.modular_term(next, &mut modulus, &mut { Matcher::FUEL })?;
        Some(Recurrence::Reduction { op: Add, term, modulus })
    }

    /// The `t` for which the value is `param op t`.
    fn term(&mut self, value: Value, op: BinOp, fuel: &mut u32) -> Option<Value> {
        if value == self.param {
            return Some(self.facts.values.constant(op.identity()?));
        }
        *fuel = fuel.checked_sub(1)?;
        let inst = self.iteration.definition(value).filter(|_| self.is_own(value))?.clone();
        match (inst.op, &inst.args[..]) {
            (Op::Select, &[condition, yes, no]) if !self.is_own(condition) => {
                let args = [condition, deep(|| self.term(yes, op, fuel))?, self.term(no, op, fuel)?];
                Some(self.iteration.compute(Op::Select, &args, self.facts))
            }
            (Op::Binary(own), &[a, b]) if own == op || (own, op) == (Sub, Add) => {
                let (inner, other) = if self.is_own(a) || own == Sub { (a, b) } else { (b, a) };
                let term = deep(|| self.term(inner, op, fuel)).filter(|_| !self.is_own(other))?;
                Some(self.iteration.binary(own, term, other, self.facts))
            }
            _ => None,
        }
    }

    /// The same for `(param + t) % modulus`. If nothing is negative, one remainder at the end gives the same.
    fn modular_term(&mut self, value: Value, modulus: &mut Option<i64>, fuel: &mut u32) -> Option<Value> {
        // The terms of all iterations must add up without wrapping.
        const LARGEST_TERM: i64 = i64::MAX / 2 / MOST_ITERATIONS;
        if value == self.param {
            return Some(Values::ZERO);
        }
        *fuel = fuel.checked_sub(1)?;
        let inst = self.iteration.definition(value)?.clone();
        match (inst.op, &inst.args[..]) {
            (Op::Select, &[condition, yes, no]) if !self.is_own(condition) => {
                let args = [condition, self.modular_term(yes, modulus, fuel)?, self.modular_term(no, modulus, fuel)?];
                Some(self.iteration.compute(Op::Select, &args, self.facts))
            }
            (Op::Binary(Rem | URem), &[sum, divisor]) => {
                let own = self.facts.values.as_constant(divisor).filter(|own| (1..=LARGEST_TERM).contains(own))?;
                let term = self.term(sum, Add, fuel)?;
                let known = self.facts.of(term);
                if *modulus.get_or_insert(own) != own || !known.is_natural() || !known.can_add(own) {
                    return None;
                }
                Some(if known.high > LARGEST_TERM {
                    self.iteration.binary(Rem, term, divisor, self.facts)
                } else {
                    term
                })
            }
            _ => None,
        }
    }

    /// `chained` are the variables that are no induction variables.
    fn selection(&mut self, chained: &[usize]) -> Option<Recurrence> {
        let (mut tests, offer) = self.offer(self.index)?;
        tests.sort_unstable();
        let is_keyed = |test: &Value| chained.iter().any(|&other| self.iteration.depends_on(*test, other));
        let (keyed, plain): (Vec<Value>, Vec<Value>) = tests.into_iter().partition(is_keyed);
        let when = plain.into_iter().reduce(|a, b| self.iteration.binary(And, a, b, self.facts));
        match (&keyed[..], when, self.iteration.as_invariant(offer)) {
            ([], Some(when), Some(offer)) => Some(Recurrence::Flag { when, offer }),
            ([], Some(_), None) => Some(Recurrence::Selection { choice: Choice { key: None, when }, offer }),
            (&[test], ..) => Some(Recurrence::Selection { choice: Choice { key: Some(self.key(test)?), when }, offer }),
            _ => None,
        }
    }

    /// The tests under which a variable takes a new value, and that value.
    fn offer(&mut self, index: usize) -> Option<(Vec<Value>, Value)> {
        let param = self.iteration.variables[index].param;
        let mut value = self.iteration.variables[index].next;
        let mut tests = Vec::new();
        while self.iteration.depends_on(value, index) {
            let select = self.iteration.definition(value).filter(|inst| inst.op == Op::Select)?;
            let condition = select.args[0];
            let kept = (1..3).rfind(|&side| select.args[side] == param)?;
            value = select.args[3 - kept];
            let truth = self.iteration.truth(condition, kept == 2, self.facts);
            self.add_conjuncts(truth, &mut tests);
        }
        Some((tests, value))
    }

    /// Adds the truths that must all hold for this one to.
    fn add_conjuncts(&self, truth: Value, found: &mut Vec<Value>) {
        let mut pending = vec![truth];
        while let Some(truth) = pending.pop() {
            match self.facts.defs.get(truth).filter(|_| found.len() + pending.len() < 8) {
                Some((And, a, b)) if self.facts.of(a).is_boolean() && self.facts.of(b).is_boolean() => {
                    pending.extend([a, b]);
                }
                _ => found.push(truth),
            }
        }
    }

    /// The variable that the test compares with what is offered to it.
    fn key(&mut self, test: Value) -> Option<(usize, BinOp)> {
        let (op, a, b) = self.facts.defs.comparison(test).filter(|(op, ..)| matches!(op, Lt | Le | Gt | Ge))?;
        [(op, a, b), (op.swapped()?, b, a)].into_iter().find_map(|(op, new, old)| {
            let key = self.iteration.variable_of(old)?;
            (self.offer(key)?.1 == new).then_some((key, op))
        })
    }
}
