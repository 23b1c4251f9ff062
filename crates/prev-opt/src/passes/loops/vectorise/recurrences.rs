//! How each variable of a loop comes from its value in the round before, and whether lanes can each keep their own.

use prev_ir::BinOp::{self, *};
use prev_ir::flow::{Op, Value, Values};
use prev_source::internal::deep;

use crate::analysis::facts::Facts;
use crate::analysis::linear::Linear;
use crate::analysis::nest::{MOST_ROUNDS, Obstacle, Round, Variable};

pub(super) const CHAINED: Obstacle = "a round needs a value that the round before computes";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Recurrence {
    /// It gains this steady value.
    Counter(Value),
    /// Each round sets it afresh, from nothing that earlier rounds have computed.
    Overwritten,
    /// It is combined with a term. With a modulus it is a sum that is reduced each time, and no part of it is negative.
    Reduction { op: BinOp, term: Value, modulus: Option<i64> },
    /// It becomes a steady value if any round has a 1 here, like a flag.
    Latch { when: Value, offered: Value },
    /// It becomes `offered` in the rounds that the choice picks.
    Pick { choice: Choice, offered: Value },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Choice {
    /// What is offered to this variable must stand in this relation to it.
    pub(super) key: Option<(usize, BinOp)>,
    pub(super) when: Option<Value>,
}

pub(super) fn of(round: &mut Round, facts: &mut Facts) -> Result<Vec<Recurrence>, Obstacle> {
    carry_best(round, facts)?;
    let steps: Vec<Option<Linear>> = (0..round.variables.len()).map(|index| round.step(index, facts)).collect();
    let chained: Vec<usize> = (0..steps.len()).filter(|&index| steps[index].is_none()).collect();
    let mut found = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let Variable { param, next, .. } = round.variables[index];
        let mut reader = Reader { round, facts, index, param };
        found.push(match step {
            Some(step) => Recurrence::Counter(round.sum(step, facts)),
            None if !chained.iter().any(|&other| reader.round.depends_on(next, other)) => {
                // The loop resumes after a kernel with an old value here, so no round may look at it.
                if reader.round.accesses_depend_on(index) {
                    return Err(CHAINED);
                }
                Recurrence::Overwritten
            }
            None if !reader.is_own(next) => return Err(CHAINED),
            None => reader.reduction(next).or_else(|| reader.pick(next, &chained)).ok_or(CHAINED)?,
        });
    }
    // The variables that go by a key must take the same rounds as the key itself.
    let is_led = |recurrence: &Recurrence| match *recurrence {
        Recurrence::Pick { choice: own @ Choice { key: Some((key, _)), .. }, .. } => {
            matches!(found[key], Recurrence::Pick { choice, .. } if choice == own)
        }
        _ => true,
    };
    found.iter().all(is_led).then_some(found).ok_or(CHAINED)
}

/// Finds `a[best]` where `best` takes an index `i` for which the round loads `a[i]`, and keeps that element in a variable.
fn carry_best(round: &mut Round, facts: &mut Facts) -> Result<(), Obstacle> {
    if round.accesses.iter().any(|it| it.writes()) || round.cells().any(|(.., is_written)| is_written) {
        return Ok(());
    }
    let found = round.accesses.iter().enumerate().filter(|(_, it)| it.mask.is_none() && !it.inst.is_peek).find_map(
        |(at, best)| {
            let (varying, mut wanted) = round.parts(best.inst.args[0], facts);
            let [(param, factor)] = varying.terms[..] else { return None };
            let select =
                round.def(round.variables[round.variable_of(param)?].next).filter(|inst| inst.op == Op::Select)?;
            let kept = (1..3).find(|&side| select.args[side] == param)?;
            wanted.add(select.args[3 - kept], factor, &facts.defs, facts.values);
            let is_wanted = |address| Linear::of(address, &facts.defs, facts.values) == wanted;
            let offered = round
                .accesses
                .iter()
                .find(|it| it.mask.is_none() && it.width == best.width && is_wanted(it.inst.args[0]))?;
            let mut args = [select.args[0], offered.inst.results[0], offered.inst.results[0]];
            args[kept] = best.inst.results[0];
            Some((at, args))
        },
    );
    let Some((at, args)) = found else { return Ok(()) };
    let next = round.compute(Op::Select, &args, facts);
    round.carry(at, next)
}

pub(super) fn identity(op: BinOp) -> i64 {
    match op {
        Mul => 1,
        And => -1,
        _ => 0,
    }
}

struct Reader<'a, 'f> {
    round: &'a mut Round,
    facts: &'a mut Facts<'f>,
    index: usize,
    param: Value,
}

impl Reader<'_, '_> {
    fn is_own(&self, value: Value) -> bool {
        self.round.depends_on(value, self.index)
    }

    fn reduction(&mut self, next: Value) -> Option<Recurrence> {
        let plain = [Add, Or, And, Xor, Mul].into_iter().find_map(|op| Some((op, self.term(next, op, &mut 64)?)));
        if let Some((op, term)) = plain {
            return Some(Recurrence::Reduction { op, term, modulus: None });
        }
        let mut modulus = None;
        let term = self.modular_term(next, &mut modulus, &mut 64)?;
        Some(Recurrence::Reduction { op: Add, term, modulus })
    }

    /// The `t` for which the value is `param op t`. `fuel` bounds the walk, since selects share their operands.
    fn term(&mut self, value: Value, op: BinOp, fuel: &mut u32) -> Option<Value> {
        if value == self.param {
            return Some(self.facts.values.constant(identity(op)));
        }
        *fuel = fuel.checked_sub(1)?;
        let inst = self.round.def(value).filter(|_| self.is_own(value))?.clone();
        match (inst.op, &inst.args[..]) {
            (Op::Select, &[condition, yes, no]) if !self.is_own(condition) => {
                let args = [condition, deep(|| self.term(yes, op, fuel))?, self.term(no, op, fuel)?];
                Some(self.round.compute(Op::Select, &args, self.facts))
            }
            (Op::Binary(own), &[a, b]) if own == op || (own, op) == (Sub, Add) => {
                let (inner, other) = if self.is_own(a) || own == Sub { (a, b) } else { (b, a) };
                let term = deep(|| self.term(inner, op, fuel)).filter(|_| !self.is_own(other))?;
                Some(self.round.binary(own, term, other, self.facts))
            }
            _ => None,
        }
    }

    /// The same for `(param + t) % modulus`. The terms of all rounds must add up without wrapping.
    fn modular_term(&mut self, value: Value, modulus: &mut Option<i64>, fuel: &mut u32) -> Option<Value> {
        const MOST: i64 = i64::MAX / 2 / MOST_ROUNDS;
        if value == self.param {
            return Some(Values::ZERO);
        }
        *fuel = fuel.checked_sub(1)?;
        let inst = self.round.def(value)?.clone();
        match (inst.op, &inst.args[..]) {
            (Op::Select, &[condition, yes, no]) if !self.is_own(condition) => {
                let args = [condition, self.modular_term(yes, modulus, fuel)?, self.modular_term(no, modulus, fuel)?];
                Some(self.round.compute(Op::Select, &args, self.facts))
            }
            (Op::Binary(Rem | URem), &[sum, divisor]) => {
                let own = self.facts.values.as_constant(divisor).filter(|own| (1..=MOST).contains(own))?;
                let term = self.term(sum, Add, fuel).filter(|_| *modulus.get_or_insert(own) == own)?;
                let known = Some(self.facts.of(term)).filter(|known| known.is_natural() && known.can_add(own))?;
                Some(if known.high > MOST { self.round.binary(Rem, term, divisor, self.facts) } else { term })
            }
            _ => None,
        }
    }

    fn pick(&mut self, next: Value, chained: &[usize]) -> Option<Recurrence> {
        let (mut tests, offered) = self.offer(next, self.index)?;
        tests.sort_unstable();
        let is_keyed = |test: &Value| chained.iter().any(|&other| self.round.depends_on(*test, other));
        let (keyed, plain): (Vec<Value>, Vec<Value>) = tests.into_iter().partition(is_keyed);
        let when = plain.into_iter().reduce(|a, b| self.round.binary(And, a, b, self.facts));
        let key = match keyed[..] {
            [] if self.round.is_steady(offered) => return Some(Recurrence::Latch { when: when?, offered }),
            [] => when.map(|_| None)?,
            [test] => Some(self.key(test)?),
            _ => return None,
        };
        Some(Recurrence::Pick { choice: Choice { key, when }, offered })
    }

    /// The tests under which a variable takes a new value, and that value.
    fn offer(&mut self, mut value: Value, index: usize) -> Option<(Vec<Value>, Value)> {
        let (param, mut tests) = (self.round.variables[index].param, Vec::new());
        while self.round.depends_on(value, index) {
            let inst = self.round.def(value).filter(|inst| inst.op == Op::Select)?;
            let (condition, holds) = (inst.args[0], inst.args[2] == param);
            value = if holds { inst.args[1] } else { (inst.args[1] == param).then_some(inst.args[2])? };
            let truth = self.round.truth(condition, holds, self.facts);
            tests.extend(self.round.conjuncts(truth, self.facts));
        }
        Some((tests, value))
    }

    /// The variable that the test compares with what is offered to it.
    fn key(&mut self, test: Value) -> Option<(usize, BinOp)> {
        let (op, a, b) = self.facts.defs.comparison(test).filter(|(op, ..)| matches!(op, Lt | Le | Gt | Ge))?;
        [(op, a, b), (op.swapped()?, b, a)].into_iter().find_map(|(op, new, old)| {
            let key = self.round.variable_of(old)?;
            (self.offer(self.round.variables[key].next, key)?.1 == new).then_some((key, op))
        })
    }
}
