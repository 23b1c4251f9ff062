//! The walk through a kernel that makes its plan for one size of lane. It gives up where that size will not do.

use prev_source::Span;
use rustc_hash::FxHashMap;

use super::state::Variable;
use super::{Family, Kernel, Operation, Plan, Sign, Step, Vector};
use crate::BinOp;
use crate::flow::{Function, Inst, Op, Region, Value, Width};

pub(super) type Range = (i64, i64);

/// A mask, or its opposite. Negating is put off, since most users can take it for free.
#[derive(Clone, Copy)]
pub(super) struct Mask {
    pub(super) vector: Vector,
    pub(super) is_negated: bool,
}

impl std::ops::Not for Mask {
    type Output = Mask;

    fn not(self) -> Mask {
        Mask { is_negated: !self.is_negated, ..self }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Form {
    Lanes(Vector),
    Truth(Mask),
}

pub(super) struct Planner<'a> {
    pub(super) function: &'a Function,
    pub(super) kernel: Kernel,
    pub(super) family: Family,
    pub(super) the_loop: &'a Inst,
    pub(super) body: &'a Region,
    pub(super) defs: FxHashMap<Value, &'a Inst>,
    pub(super) plan: Plan,
    /// The steps that are being written, and their results by operation.
    pub(super) steps: Vec<Step>,
    known: FxHashMap<Operation, Vector>,
    fixed: FxHashMap<Operation, Vector>,
    pub(super) forms: FxHashMap<Value, Form>,
    /// In the last rounds, the lanes that have one.
    pub(super) active: Option<Mask>,
    pub(super) span: Span,
}

pub(super) fn plan(function: &Function, kernel: Kernel, family: Family, lane: i64) -> Option<Plan> {
    let [the_loop @ Inst { op: Op::Loop, .. }] = &function.body.insts[..] else { return None };
    let body = &the_loop.regions[0];
    let defs = body.insts.iter().filter_map(|inst| Some((*inst.results.first()?, inst))).collect();
    let (steps, known, fixed, forms) = Default::default();
    let (plan, span) = (Plan { lane, ..Plan::default() }, function.span);
    let mut planner = Planner {
        function,
        kernel,
        family,
        the_loop,
        body,
        defs,
        plan,
        steps,
        known,
        fixed,
        forms,
        active: None,
        span,
    };
    match planner.condition()? {
        Some(go) => planner.search(go)?,
        None => planner.counted()?,
    }
    Some(planner.plan)
}

impl<'a> Planner<'a> {
    /// Checks that the loop counts its rounds, and gives its further test if it has one.
    fn condition(&self) -> Option<Option<Value>> {
        let (&rounds, &[condition, next, ..]) = (self.function.body.params.first()?, &self.body.yields[..]) else {
            return None;
        };
        let (go, counts) = self.operands(condition, BinOp::And).map_or((None, condition), |[go, it]| (Some(go), it));
        let counted = self.operands(counts, BinOp::Ne).filter(|&[_, bound]| bound == rounds)?[0];
        let is_next = match (go, self.defs.get(&next)?) {
            (Some(go), select) => select.op == Op::Select && select.args[..] == [go, counted, self.body.params[0]],
            (None, _) => next == counted,
        };
        let [round, one] = self.operands(counted, BinOp::Add)?;
        let counts_up = round == self.body.params[0] && self.constant(one) == Some(1);
        (is_next && counts_up && self.constant(self.the_loop.args[0]) == Some(0)).then_some(go)
    }

    fn counted(&mut self) -> Option<()> {
        self.plan.is_reversed = self.only_descends();
        let variables = self.variables()?;
        self.plan.rounds = self.round(&variables)?;
        let (left, rounds) = (self.step(Operation::RoundsLeft), self.fixed(Operation::Rounds));
        self.active = Some(self.mask(Operation::Greater(Sign::Signed, left, rounds)));
        self.plan.last_rounds = self.round(&variables)?;
        self.active = None;
        for result in &self.function.body.yields {
            let index = self.the_loop.results.iter().position(|own| own == result)?;
            let output = self.output(&variables, index)?;
            self.plan.outputs.push(output);
        }
        self.plan.finish = self.end_section();
        Some(())
    }

    fn search(&mut self, go: Value) -> Option<()> {
        let variables = self.variables()?;
        let only_reads = self.body.insts.iter().all(|inst| inst.op.is_pure());
        let only_counts = variables.iter().all(|variable| matches!(variable, Variable::Counter { .. }));
        (self.kernel.has_slack
            && only_reads
            && only_counts
            && self.function.body.yields[..] == self.the_loop.results[..1])
            .then_some(())?;
        self.accesses(&variables)?;
        let stops = !self.truth(go)?;
        self.plan.stops = Some(self.plain(stops));
        self.advance(&variables)?;
        self.plan.rounds = self.end_section();
        let is_scattered = |step: &Step| matches!(step.operation, Operation::Gather(_) | Operation::LoadApart(_));
        (!self.plan.rounds.iter().any(is_scattered)).then_some(())
    }

    fn round(&mut self, variables: &[Variable]) -> Option<Vec<Step>> {
        self.accesses(variables)?;
        self.advance(variables)?;
        Some(self.end_section())
    }

    /// Plans the accesses in their order. All else is planned when it is first needed.
    fn accesses(&mut self, variables: &[Variable]) -> Option<()> {
        self.forms = variables.iter().flat_map(|variable| variable.counter(self.body)).collect();
        self.body.insts.iter().try_for_each(|inst| match (inst.op, &inst.regions[..]) {
            (Op::Binary(_) | Op::Select, _) => Some(()),
            (Op::Load(_) | Op::Store(_), _) => self.access(inst, inst.results.first(), None),
            (Op::If, [yes, no])
                if yes.insts.len() == 1 && no.insts.is_empty() && yes.yields[..] == yes.insts[0].results[..] =>
            {
                // What a load gives where it is not made is never used.
                let mask = self.truth(inst.args[0])?;
                self.access(&yes.insts[0], inst.results.first(), Some(mask))
            }
            _ => None,
        })
    }

    fn end_section(&mut self) -> Vec<Step> {
        self.known.clear();
        std::mem::take(&mut self.steps)
    }

    pub(super) fn bits(&self) -> u32 {
        8 * self.plan.lane as u32
    }

    pub(super) fn constant(&self, value: Value) -> Option<i64> {
        self.function.values.as_constant(value)
    }

    pub(super) fn parameter(&self, value: Value) -> Option<usize> {
        self.function.body.params.iter().position(|&param| param == value)
    }

    /// The operands of a value that this operator defines.
    pub(super) fn operands(&self, value: Value, op: BinOp) -> Option<[Value; 2]> {
        self.defs.get(&value).filter(|inst| inst.op == Op::Binary(op)).map(|inst| [inst.args[0], inst.args[1]])
    }

    pub(super) fn range(&self, value: Value) -> Range {
        let claim = || self.function.values.claim(value).unwrap_or((i64::MIN, i64::MAX));
        self.constant(value).map_or_else(claim, |constant| (constant, constant))
    }

    /// The width of a lane, read with this sign.
    pub(super) fn width(&self, sign: Sign) -> Width {
        let suits = |width: &Width| width.bytes() == self.plan.lane && width.is_signed() == (sign == Sign::Signed);
        Width::ALL.into_iter().find(suits).unwrap_or(Width::Cell)
    }

    pub(super) fn fits(&self, (low, high): Range, sign: Sign) -> bool {
        let (least, most) = self.width(sign).range();
        least <= low && high <= most && (sign == Sign::Signed || low >= 0)
    }

    /// How to read lanes so that they give all of these values exactly.
    pub(super) fn sign_of(&self, values: &[Value]) -> Option<Sign> {
        [Sign::Signed, Sign::Unsigned]
            .into_iter()
            .find(|&sign| values.iter().all(|&it| self.fits(self.range(it), sign)))
    }

    fn new_step(&mut self, operation: Operation) -> Step {
        use Operation::*;
        let is_mask = matches!(operation, Equal(..) | Greater(..) | Both(..) | Either(..) | AndNot(..) | Not(_));
        Step { result: self.plan.is_mask.push(is_mask), operation, span: self.span }
    }

    /// The result of an operation that only computes.
    pub(super) fn step(&mut self, operation: Operation) -> Vector {
        if let Some(&known) = self.known.get(&operation) {
            return known;
        }
        let result = self.effect(operation);
        self.known.insert(operation, result);
        result
    }

    pub(super) fn effect(&mut self, operation: Operation) -> Vector {
        let step = self.new_step(operation);
        self.steps.push(step);
        step.result
    }

    /// The result of an operation that is done once, ahead of the rounds.
    pub(super) fn fixed(&mut self, operation: Operation) -> Vector {
        if let Some(&known) = self.fixed.get(&operation) {
            return known;
        }
        let result = self.lasting(operation);
        self.fixed.insert(operation, result);
        result
    }

    /// A vector that starts as this, and that the rounds may assign to.
    pub(super) fn lasting(&mut self, operation: Operation) -> Vector {
        let step = self.new_step(operation);
        self.plan.setup.push(step);
        step.result
    }

    pub(super) fn assign(&mut self, result: Vector, operation: Operation) {
        self.steps.push(Step { result, operation, span: self.span });
    }

    pub(super) fn splat(&mut self, constant: i64) -> Vector {
        self.fixed(Operation::Constant(self.width(Sign::Signed).extend(constant)))
    }

    pub(super) fn mask(&mut self, operation: Operation) -> Mask {
        Mask { vector: self.step(operation), is_negated: false }
    }

    pub(super) fn plain(&mut self, mask: Mask) -> Vector {
        if mask.is_negated { self.step(Operation::Not(mask.vector)) } else { mask.vector }
    }

    pub(super) fn both(&mut self, a: Mask, b: Mask) -> Mask {
        match (a.is_negated, b.is_negated) {
            (false, false) => self.mask(Operation::Both(a.vector, b.vector)),
            (false, true) => self.mask(Operation::AndNot(a.vector, b.vector)),
            (true, false) => self.mask(Operation::AndNot(b.vector, a.vector)),
            (true, true) => !self.mask(Operation::Either(a.vector, b.vector)),
        }
    }

    /// The lanes in which the mask holds, and which have a round.
    pub(super) fn when_active(&mut self, mask: Option<Mask>) -> Option<Mask> {
        match (mask, self.active) {
            (Some(mask), Some(active)) => Some(self.both(mask, active)),
            (mask, active) => mask.or(active),
        }
    }

    pub(super) fn choose(&mut self, mask: Mask, yes: Vector, no: Vector) -> Vector {
        let (yes, no) = if mask.is_negated { (no, yes) } else { (yes, no) };
        let is_zero = self.fixed.get(&Operation::Constant(0)) == Some(&no);
        self.step(if is_zero { Operation::Keep(mask.vector, yes) } else { Operation::Select(mask.vector, yes, no) })
    }

    pub(super) fn form(&mut self, value: Value) -> Option<Form> {
        if let Some(&form) = self.forms.get(&value) {
            return Some(form);
        }
        let form = match (self.constant(value), self.parameter(value)) {
            (Some(constant), _) => Form::Lanes(self.splat(constant)),
            (_, Some(index)) => Form::Lanes(self.fixed(Operation::Parameter(index))),
            _ => prev_source::internal::deep(|| self.compute(self.defs.get(&value)?))?,
        };
        self.forms.insert(value, form);
        Some(form)
    }

    pub(super) fn lanes(&mut self, value: Value) -> Option<Vector> {
        Some(match self.form(value)? {
            Form::Lanes(vector) => vector,
            Form::Truth(mask) => {
                let (one, zero) = (self.splat(1), self.splat(0));
                self.choose(mask, one, zero)
            }
        })
    }

    pub(super) fn truth(&mut self, value: Value) -> Option<Mask> {
        match self.form(value)? {
            Form::Truth(mask) => Some(mask),
            Form::Lanes(vector) => {
                let zero = self.sign_of(&[value]).map(|_| self.splat(0))?;
                Some(!self.mask(Operation::Equal(vector, zero)))
            }
        }
    }
}
