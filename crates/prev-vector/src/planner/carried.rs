//! What lasts from one iteration to the next: what each lane keeps of it, and how the lanes are put together at the end.

use prev_ir::BinOp;
use prev_ir::flow::Width;

use super::arithmetic::{Mask, lane_op};
use super::{Planner, Result, Section};
use crate::kernel::{Carried, Member, Node, Scalar, identity};
use crate::plan::{Kind, LaneOp, Obstacle, Operation, Sign, Vector};

pub(super) struct Induction {
    start: Vector,
    step: Vector,
    /// Its value in each lane.
    now: Vector,
}

pub(super) enum Variable {
    Reduction { total: Vector, op: BinOp, term: Node, sign: Sign },
    Selection(Selection),
}

pub(super) struct Selection {
    when: Option<Node>,
    key: Option<BinOp>,
    members: Vec<Held>,
    /// The iteration in which each lane last took, or -1. A plain minimum or maximum has no need of it.
    taken_in: Option<Vector>,
}

/// What each lane holds of a member.
struct Held {
    vector: Vector,
    offer: Node,
    sign: Sign,
}

impl Planner<'_> {
    pub(super) fn induction(&mut self, start: Vector, step: Vector) -> Vector {
        if let Some(known) = self.inductions.iter().find(|known| (known.start, known.step) == (start, step)) {
            return known.now;
        }
        let distances = self.times(Operation::LaneNumbers, step);
        let now = self.variable(Section::Entry, Operation::Binary(LaneOp::Add), &[start, distances]);
        self.inductions.push(Induction { start, step, now });
        now
    }

    pub(super) fn advance_inductions(&mut self) {
        for index in 0..self.inductions.len() {
            let Induction { step, now, .. } = self.inductions[index];
            let distance = self.times(Operation::LaneCount, step);
            self.assign(now, |this| this.binary(LaneOp::Add, now, distance));
        }
    }

    fn times(&mut self, count: Operation, step: Vector) -> Vector {
        let count = self.step(count, &[]);
        if step == self.splat(1) { count } else { self.binary(LaneOp::Mul, count, step) }
    }

    /// A vector that starts as this, and that the loop assigns to.
    fn variable(&mut self, section: Section, operation: Operation, operands: &[Vector]) -> Vector {
        let variable = self.push(section, operation, operands, None);
        self.plan.vectors[variable] = Kind::Variable;
        self.sections[variable] = Section::Current;
        variable
    }

    /// The value must come from the variable itself, so that no other step can have a use for it.
    fn assign(&mut self, variable: Vector, value: impl FnOnce(&mut Self) -> Vector) {
        let value = value(self);
        let step = self.current.last_mut().filter(|step| step.result == value);
        step.expect("the last step gives the new value").result = variable;
    }

    pub(super) fn variables(&mut self) -> Result<Vec<Variable>> {
        let kernel = self.kernel;
        let variable = |carried: &Carried| match *carried {
            Carried::Reduction { op, term } => self.reduction(op, term),
            Carried::Selection { when, key, ref members } => self.selection(when, key, members),
        };
        kernel.carried.iter().map(variable).collect()
    }

    fn reduction(&mut self, op: BinOp, term: Node) -> Result<Variable> {
        let signs = match (op, self.lane) {
            (_, 8) | (BinOp::Add, 2) => &[Sign::Signed][..],
            (BinOp::Add, 1) => &[Sign::Unsigned],
            (BinOp::Mul, _) => &[],
            _ => &[Sign::Unsigned, Sign::Signed],
        };
        let &sign = signs.iter().find(|&&sign| self.fits(self.range(term), sign)).ok_or(Obstacle::LaneTooNarrow)?;
        let start = self.splat(identity(op));
        Ok(Variable::Reduction { total: self.variable(Section::Setup, Operation::Copy, &[start]), op, term, sign })
    }

    fn selection(&mut self, when: Option<Node>, key: Option<BinOp>, members: &[Member]) -> Result<Variable> {
        let mut selection = Selection { when, key, members: Vec::new(), taken_in: None };
        for &Member { start, offer } in members {
            let sign = self.sign_of(&[start, offer])?;
            let start = match self.kernel.nodes[start].operation {
                // Its value before any outer loop has stepped it.
                Scalar::Parameter(index) => self.push(Section::Setup, Operation::Parameter(index), &[], None),
                _ => self.lanes(start)?,
            };
            let vector = self.variable(Section::Setup, Operation::Copy, &[start]);
            selection.members.push(Held { vector, offer, sign });
        }
        if key.is_none() || members.len() > 1 {
            if !self.fits(self.kernel.parameters[0], Sign::Signed) {
                return Err(Obstacle::LaneTooNarrow);
            }
            let never = self.splat(-1);
            selection.taken_in = Some(self.variable(Section::Setup, Operation::Copy, &[never]));
        }
        Ok(Variable::Selection(selection))
    }

    /// Brings the variables up to the end of the iterations at hand.
    pub(super) fn carry(&mut self, variables: &[Variable]) -> Result<()> {
        for variable in variables {
            match *variable {
                Variable::Reduction { total, op, term, sign } => {
                    let mut terms = self.lanes(term)?;
                    if let Some(active) = self.active {
                        let nothing = self.splat(identity(op));
                        terms = self.choose(active, terms, nothing);
                    }
                    let widens = op == BinOp::Add && self.lane < 8;
                    let operation = if widens { Operation::AddWide(sign) } else { Operation::Binary(lane_op(op)?) };
                    self.assign(total, |this| this.step(operation, &[total, terms]));
                }
                Variable::Selection(ref selection) => self.carry_selection(selection)?,
            }
        }
        Ok(())
    }

    fn carry_selection(&mut self, selection: &Selection) -> Result<()> {
        let mut offers = Vec::new();
        for member in &selection.members {
            offers.push((member.vector, self.lanes(member.offer)?));
        }
        let mut takes = self.active_where(selection.when)?;
        if let Some(op) = selection.key {
            let (best, offer) = offers[0];
            let sign = selection.members[0].sign;
            if selection.taken_in.is_none() {
                let offer = takes.map_or(offer, |takes| self.choose(takes, offer, best));
                self.assign(best, |this| this.binary(extremum(op, sign), best, offer));
                return Ok(());
            }
            let is_better = self.compare(op, sign, offer, best);
            takes = Some(takes.map_or(is_better, |takes| self.both(takes, is_better)));
        }
        let (zero, one) = (self.splat(0), self.splat(1));
        let takes = takes.unwrap_or_else(|| self.compare(BinOp::Eq, Sign::Signed, zero, zero));
        offers.extend(selection.taken_in.map(|taken_in| (taken_in, self.induction(zero, one))));
        for (held, offer) in offers {
            self.assign(held, |this| this.choose(takes, offer, held));
        }
        Ok(())
    }

    /// Adds the variable's results.
    pub(super) fn finish(&mut self, variable: &Variable) -> Result<()> {
        match *variable {
            Variable::Reduction { total, op, sign, .. } => {
                let width = if op == BinOp::Add { Width::Cell } else { self.width(sign) };
                let across = Operation::Across(lane_op(op)?);
                let result = self.in_lanes_of(width.bytes(), |this| this.step(across, &[total]));
                self.plan.results.push((result, width));
            }
            Variable::Selection(ref selection) => {
                for (index, member) in selection.members.iter().enumerate() {
                    let result = match (selection.key, selection.taken_in) {
                        (Some(op), _) if index == 0 => self.best(op, member),
                        (_, taken_in) => {
                            let winners = self.winners(selection, taken_in.expect("it is no plain extremum"));
                            let zero = self.splat(0);
                            let only = self.choose(winners, member.vector, zero);
                            self.step(Operation::Across(LaneOp::Or), &[only])
                        }
                    };
                    self.plan.results.push((result, self.width(member.sign)));
                }
            }
        }
        Ok(())
    }

    fn best(&mut self, op: BinOp, key: &Held) -> Vector {
        self.step(Operation::Across(extremum(op, key.sign)), &[key.vector])
    }

    /// The lane whose iteration a scalar loop would have taken last, or all lanes if none has taken any.
    fn winners(&mut self, selection: &Selection, mut taken_in: Vector) -> Mask {
        let mut holders = None;
        if let Some(op) = selection.key {
            let key = &selection.members[0];
            let best = self.best(op, key);
            let holds_best = self.compare(BinOp::Eq, key.sign, key.vector, best);
            let never = self.splat(-1);
            taken_in = self.choose(holds_best, taken_in, never);
            holders = Some(holds_best);
        }
        // A strict comparison keeps the first of equals. Either way, -1 loses to any iteration.
        let keeps_first = matches!(selection.key, Some(BinOp::Lt | BinOp::Gt));
        let order = if keeps_first { LaneOp::Min(Sign::Unsigned) } else { LaneOp::Max(Sign::Signed) };
        let chosen = self.step(Operation::Across(order), &[taken_in]);
        let is_chosen = self.compare(BinOp::Eq, Sign::Signed, taken_in, chosen);
        holders.map_or(is_chosen, |holders| self.both(holders, is_chosen))
    }
}

fn extremum(op: BinOp, sign: Sign) -> LaneOp {
    if matches!(op, BinOp::Lt | BinOp::Le) { LaneOp::Min(sign) } else { LaneOp::Max(sign) }
}
