//! The variables of a kernel's loop: what each lane keeps of them, and how the lanes are put together at the end.

use super::arithmetic::lane_op;
use super::planner::{Form, Mask, Planner};
use super::{LaneOp, Operation, Output, Sign, Vector};
use crate::BinOp;
use crate::flow::{Op, Region, Value, Width};

/// Each has the place of its parameter, and the vector that lasts.
pub(super) enum Variable {
    Counter { index: usize, now: Vector, stride: Vector },
    Reduction { index: usize, total: Vector, op: LaneOp, term: Value },
    Pick(Pick),
}

/// Variables that all take a new value in the same rounds.
pub(super) struct Pick {
    take: Value,
    /// What must hold, beside the comparison.
    when: Option<Value>,
    /// The member whose new value must stand in this relation to its old one.
    key: Option<(usize, BinOp, Sign)>,
    members: Vec<Member>,
    /// The round in which each lane last took, or -1, and the counter of the rounds. A plain extremum has no need.
    rounds: Option<(Vector, Vector)>,
}

struct Member {
    index: usize,
    best: Vector,
    offered: Value,
}

impl Variable {
    pub(super) fn counter(&self, body: &Region) -> Option<(Value, Form)> {
        match *self {
            Variable::Counter { index, now, .. } if index > 0 => Some((body.params[index], Form::Lanes(now))),
            _ => None,
        }
    }
}

fn identity(op: LaneOp) -> i64 {
    match op {
        LaneOp::Mul => 1,
        LaneOp::And => -1,
        _ => 0,
    }
}

impl Planner<'_> {
    pub(super) fn variables(&mut self) -> Option<Vec<Variable>> {
        let mut variables = Vec::new();
        for index in 1..self.body.params.len() {
            let (param, next) = (self.body.params[index], *self.defs.get(&self.body.yields[index + 1])?);
            let is_result = self.function.body.yields.contains(&self.the_loop.results[index]);
            match (next.op, &next.args[..]) {
                (Op::Binary(BinOp::Add), &[own, step]) if own == param && !is_result => {
                    let (start, step) = (self.steady(self.the_loop.args[index])?, self.steady(step)?);
                    variables.push(self.counter(index, start, step)?);
                }
                (Op::Binary(op), &[own, term]) if own == param => {
                    variables.push(self.reduction(index, lane_op(op)?, term)?)
                }
                (Op::Select, &[take, offered, own]) if own == param => {
                    self.add_member(&mut variables, index, take, offered)?
                }
                _ => return None,
            }
        }
        let mut counters = Vec::new();
        for variable in &mut variables {
            if let Variable::Pick(pick) = variable
                && (pick.key.is_none() || pick.members.len() > 1)
            {
                self.fits(self.range(self.function.body.params[0]), Sign::Signed).then_some(())?;
                let (zero, one) = (self.splat(0), self.splat(1));
                counters.push(self.counter(0, zero, one)?);
                let Some(&Variable::Counter { now, .. }) = counters.last() else { return None };
                pick.rounds = Some((self.lasting_copy(-1), now));
            }
        }
        variables.append(&mut counters);
        Some(variables)
    }

    fn steady(&mut self, value: Value) -> Option<Vector> {
        (self.constant(value).is_some() || self.parameter(value).is_some()).then(|| self.lanes(value))?
    }

    fn lasting_copy(&mut self, constant: i64) -> Vector {
        let start = self.splat(constant);
        self.lasting(Operation::Copy(start))
    }

    fn counter(&mut self, index: usize, start: Vector, step: Vector) -> Option<Variable> {
        let (mut rounds, mut stride) = (self.fixed(Operation::Rounds), self.fixed(Operation::LaneCount));
        if step != self.splat(1) {
            (self.plan.lane > 1).then_some(())?;
            [rounds, stride] = [rounds, stride].map(|factor| self.fixed(Operation::Binary(LaneOp::Mul, factor, step)));
        }
        Some(Variable::Counter { index, now: self.lasting(Operation::Binary(LaneOp::Add, start, rounds)), stride })
    }

    fn reduction(&mut self, index: usize, op: LaneOp, term: Value) -> Option<Variable> {
        let has_room = match op {
            LaneOp::Sub => false,
            LaneOp::Mul => self.plan.lane == 8,
            LaneOp::Add => self.sign_of_terms(term).is_some(),
            _ => self.sign_of(&[term]).is_some(),
        };
        (has_room && self.constant(self.the_loop.args[index]) == Some(identity(op))).then_some(())?;
        Some(Variable::Reduction { index, total: self.lasting_copy(identity(op)), op, term })
    }

    fn sign_of_terms(&self, term: Value) -> Option<Sign> {
        let signs = match self.plan.lane {
            1 => &[Sign::Unsigned][..],
            2 => &[Sign::Signed],
            _ => &[Sign::Unsigned, Sign::Signed],
        };
        signs.iter().copied().find(|&sign| self.fits(self.range(term), sign))
    }

    fn add_member(&mut self, variables: &mut Vec<Variable>, index: usize, take: Value, offered: Value) -> Option<()> {
        let (param, start) = (self.body.params[index], self.the_loop.args[index]);
        let sign = self.sign_of(&[start, offered])?;
        let start = self.steady(start)?;
        let member = Member { index, best: self.lasting(Operation::Copy(start)), offered };
        if let Some(Variable::Pick(pick)) =
            variables.last_mut().filter(|it| matches!(it, Variable::Pick(pick) if pick.take == take))
        {
            pick.members.push(member);
            return Some(());
        }
        let relation = |test: Value| {
            let inst = self.defs.get(&test).filter(|inst| inst.args[..] == [offered, param])?;
            if let Op::Binary(op @ (BinOp::Lt | BinOp::Le | BinOp::Gt | BinOp::Ge)) = inst.op {
                Some((index, op, sign))
            } else {
                None
            }
        };
        let (key, when) = match self.operands(take, BinOp::And) {
            Some([test, when]) if relation(test).is_some() => (relation(test), Some(when)),
            _ => (relation(take), relation(take).is_none().then_some(take)),
        };
        variables.push(Variable::Pick(Pick { take, when, key, members: vec![member], rounds: None }));
        Some(())
    }

    /// Brings the variables up to the end of the rounds at hand.
    pub(super) fn advance(&mut self, variables: &[Variable]) -> Option<()> {
        for variable in variables {
            match *variable {
                Variable::Reduction { total, op, term, .. } => {
                    let mut terms = self.lanes(term)?;
                    if let Some(active) = self.active {
                        let nothing = self.splat(identity(op));
                        terms = self.choose(active, terms, nothing);
                    }
                    let widens = self.sign_of_terms(term).filter(|_| op == LaneOp::Add && self.plan.lane < 8);
                    self.assign(
                        total,
                        widens.map_or(Operation::Binary(op, total, terms), |it| Operation::AddWide(it, total, terms)),
                    );
                }
                Variable::Pick(ref pick) => self.advance_pick(pick)?,
                Variable::Counter { .. } => {}
            }
        }
        for variable in variables.iter().filter(|_| self.active.is_none()).collect::<Vec<_>>() {
            if let Variable::Counter { now, stride, .. } = *variable {
                self.assign(now, Operation::Binary(LaneOp::Add, now, stride));
            }
        }
        Some(())
    }

    fn advance_pick(&mut self, pick: &Pick) -> Option<()> {
        let offered: Vec<Vector> =
            pick.members.iter().map(|member| self.lanes(member.offered)).collect::<Option<_>>()?;
        let when = match pick.when {
            Some(when) => Some(self.truth(when)?),
            None => None,
        };
        let (mut take, best) = (self.when_active(when), pick.members[0].best);
        if let Some((_, op, sign)) = pick.key {
            if pick.rounds.is_none() {
                let offered = take.map_or(offered[0], |take| self.choose(take, offered[0], best));
                self.assign(best, Operation::Binary(extremum(op, sign), best, offered));
                return Some(());
            }
            let is_better = self.compare(op, sign, offered[0], best);
            take = Some(take.map_or(is_better, |take| self.both(take, is_better)));
        }
        let Mask { vector, is_negated } = take?;
        for (old, new) in pick.members.iter().map(|member| member.best).zip(offered).chain(pick.rounds) {
            self.assign(
                old,
                if is_negated { Operation::Select(vector, old, new) } else { Operation::Select(vector, new, old) },
            );
        }
        Some(())
    }

    /// The final value of the loop's parameter at this place.
    pub(super) fn output(&mut self, variables: &[Variable], wanted: usize) -> Option<Output> {
        let across = |this: &mut Self, op, vector| this.step(Operation::Across(op, this.plan.lane, vector));
        variables.iter().find_map(|variable| match *variable {
            Variable::Reduction { index, total, op: op @ (LaneOp::Add | LaneOp::Mul), .. } if index == wanted => {
                Some(Output { vector: self.step(Operation::Across(op, 8, total)), width: Width::Cell })
            }
            Variable::Reduction { index, total, op, term } if index == wanted => {
                Some(Output { vector: across(self, op, total), width: self.width(self.sign_of(&[term])?) })
            }
            Variable::Pick(ref pick) => {
                let member = pick.members.iter().find(|member| member.index == wanted)?;
                let width = self.width(self.sign_of(&[self.the_loop.args[wanted], member.offered])?);
                let vector = match pick.key {
                    Some((key, op, sign)) if key == wanted => across(self, extremum(op, sign), member.best),
                    _ => {
                        let (winners, zero) = (self.winners(pick)?, self.splat(0));
                        let only = self.choose(winners, member.best, zero);
                        across(self, LaneOp::Or, only)
                    }
                };
                Some(Output { vector, width })
            }
            _ => None,
        })
    }

    /// The lane whose round a scalar loop would have taken last, or all lanes if none has taken any.
    fn winners(&mut self, pick: &Pick) -> Option<Mask> {
        let (mut rounds, lane) = (pick.rounds?.0, self.plan.lane);
        let mut order = LaneOp::Max(Sign::Signed);
        let mut holders = None;
        if let Some((_, op, sign)) = pick.key {
            let keys = pick.members[0].best;
            let (best, never) = (self.step(Operation::Across(extremum(op, sign), lane, keys)), self.splat(-1));
            let holds_best = self.compare(BinOp::Eq, sign, keys, best);
            (rounds, holders) = (self.choose(holds_best, rounds, never), Some(holds_best));
            // A strict comparison keeps the first of equals.
            if matches!(op, BinOp::Lt | BinOp::Gt) {
                order = LaneOp::Min(Sign::Unsigned);
            }
        }
        let chosen = self.step(Operation::Across(order, lane, rounds));
        let is_chosen = self.compare(BinOp::Eq, Sign::Signed, rounds, chosen);
        Some(holders.map_or(is_chosen, |holders| self.both(holders, is_chosen)))
    }
}

fn extremum(op: BinOp, sign: Sign) -> LaneOp {
    if matches!(op, BinOp::Lt | BinOp::Le) { LaneOp::Min(sign) } else { LaneOp::Max(sign) }
}
