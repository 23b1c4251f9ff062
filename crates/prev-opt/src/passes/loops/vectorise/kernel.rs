//! Describes the rounds of a loop as a kernel.

use cranelift_entity::PrimaryMap;
use prev_ir::BinOp::*;
use prev_ir::CELL;
use prev_ir::flow::{Function, Op, Value, ValueKind};
use prev_source::Span;
use prev_source::internal::deep;
use prev_vector::{Carried, Definition, Member, Node, Position, Range, Scalar};
use rustc_hash::FxHashMap;

use super::recurrences::{CHAINED, Choice, Recurrence};
use crate::analysis::facts::Facts;
use crate::analysis::linear::Linear;
use crate::analysis::nest::{Access, MOST_ROUNDS, Obstacle, Round, Stream};

pub(super) struct Kernel<F = Function> {
    pub(super) function: F,
    /// After the number of rounds, its arguments are what these values are in the first round.
    pub(super) args: Vec<Value>,
    /// The counters that it keeps in lanes.
    pub(super) counters: Vec<Value>,
    /// The variable that each result is for.
    pub(super) results: Vec<usize>,
}

pub(super) type Draft = Kernel<prev_vector::Kernel>;

impl Draft {
    pub(super) fn with(self, function: Function) -> Kernel {
        Kernel { function, args: self.args, counters: self.counters, results: self.results }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Form {
    pub(super) independent_iterations: u32,
    pub(super) may_read_slack: bool,
    pub(super) may_write_back: bool,
}

/// A base, plus an index times a scale, plus an offset. Without an index it goes by the round.
#[derive(Clone, Copy)]
pub(super) struct Address {
    pub(super) base: Value,
    index: Option<Value>,
    scale: i64,
    offset: i64,
}

impl Address {
    pub(super) fn of(access: &Access, stream: Option<Stream>, round: &mut Round, facts: &mut Facts) -> Address {
        if let Some(Stream { base, offset, stride, .. }) = stream.filter(|it| it.stride.abs() >= access.width.bytes()) {
            return Address { base, index: None, scale: stride, offset };
        }
        let (mut varying, steady) = round.parts(access.inst.args[0], facts);
        let scale = 1 << varying.terms.iter().map(|term| term.1.trailing_zeros()).fold(3, u32::min);
        varying.terms.iter_mut().for_each(|term| term.1 /= scale);
        let offset = if steady.constant.unsigned_abs() < 1 << 29 { steady.constant } else { 0 };
        let base = round.sum(&Linear { constant: steady.constant - offset, ..steady }, facts);
        Address { base, index: Some(round.sum(&varying, facts)), scale, offset }
    }

    pub(super) fn is_scattered(&self) -> bool {
        self.index.is_some() || self.scale.abs() > CELL
    }
}

pub(super) struct Builder<'a> {
    round: &'a Round,
    facts: &'a Facts<'a>,
    recurrences: &'a [Recurrence],
    draft: Draft,
    names: FxHashMap<Value, Node>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(round: &'a Round, facts: &'a Facts, recurrences: &'a [Recurrence], form: Form) -> Builder<'a> {
        let function = prev_vector::Kernel {
            span: round.span,
            parameters: vec![(1, MOST_ROUNDS)],
            outer_loops: Vec::new(),
            nodes: PrimaryMap::new(),
            carried: Vec::new(),
            goes_on: None,
            independent_iterations: form.independent_iterations,
            may_read_slack: form.may_read_slack,
            may_write_back: form.may_write_back,
        };
        let draft = Kernel { function, args: Vec::new(), counters: Vec::new(), results: Vec::new() };
        Builder { round, facts, recurrences, draft, names: FxHashMap::default() }
    }

    /// Adds the accesses, in their order.
    pub(super) fn accesses(mut self, accesses: &[(&Access, Address)]) -> Result<Builder<'a>, Obstacle> {
        for &(access, address) in accesses {
            let position = match address.index {
                Some(index) => Position::Indexed { index: self.value(index)?, scale: address.scale as u8 },
                None => Position::Stride(address.scale),
            };
            let made = prev_vector::Access {
                base: self.parameter(address.base),
                offset: address.offset.try_into().map_err(|_| prev_vector::Obstacle::Access.reason())?,
                position,
                width: access.width,
                mask: access.mask.map(|mask| self.value(mask)).transpose()?,
                source: access.inst.clone(),
            };
            if let Some(&loaded) = access.inst.results.first() {
                let node = self.add(Scalar::Load(made), self.facts.of(loaded).range(), access.inst.span);
                self.names.insert(loaded, node);
            } else {
                let stored = self.value(access.inst.args[1])?;
                self.add(Scalar::Store(made, stored), (0, 0), access.inst.span);
            }
        }
        Ok(self)
    }

    /// The kernel that tells how many rounds pass all of the tests.
    pub(super) fn search(mut self, tests: &[Value]) -> Result<Draft, Obstacle> {
        let tests: Vec<Node> = tests.iter().map(|&test| self.value(test)).collect::<Result<_, _>>()?;
        let both = |a, b| self.add(Scalar::Binary(And, a, b), (0, 1), self.round.span);
        self.draft.function.goes_on = Some(tests.into_iter().reduce(both).ok_or(CHAINED)?);
        Ok(self.draft)
    }

    /// The kernel that does the work of the rounds.
    pub(super) fn work(mut self) -> Result<Draft, Obstacle> {
        for (index, &recurrence) in self.recurrences.iter().enumerate() {
            let (op, term) = match recurrence {
                Recurrence::Reduction { op, term, .. } => (op, self.value(term)?),
                Recurrence::Latch { when, .. } => (Or, self.value(when)?),
                Recurrence::Pick { choice, .. } if !self.draft.results.contains(&index) => {
                    self.pick(choice)?;
                    continue;
                }
                _ => continue,
            };
            self.draft.function.carried.push(Carried::Reduction { op, term });
            self.draft.results.push(index);
        }
        Ok(self.draft)
    }

    /// Adds all variables that go by this choice, the key first.
    fn pick(&mut self, choice: Choice) -> Result<(), Obstacle> {
        let offer = |(index, recurrence): (usize, &Recurrence)| match *recurrence {
            Recurrence::Pick { choice: own, offered } if own == choice => Some((index, offered)),
            _ => None,
        };
        let mut offers: Vec<(usize, Value)> = self.recurrences.iter().enumerate().filter_map(offer).collect();
        offers.sort_by_key(|offer| choice.key.is_none_or(|key| key.0 != offer.0));
        let when = choice.when.map(|when| self.value(when)).transpose()?;
        let mut members = Vec::new();
        for (index, offered) in offers {
            members
                .push(Member { start: self.start_of(self.round.variables[index].param), offer: self.value(offered)? });
            self.draft.results.push(index);
        }
        self.draft.function.carried.push(Carried::Selection { when, key: choice.key.map(|key| key.1), members });
        Ok(())
    }

    fn add(&mut self, operation: Scalar, range: Range, span: Span) -> Node {
        self.draft.function.nodes.push(Definition { operation, range, span })
    }

    /// The parameter that has what a value is in the first round.
    fn parameter(&mut self, value: Value) -> usize {
        let Kernel { function, args, .. } = &mut self.draft;
        if !args.contains(&value) {
            function.parameters.push((i64::MIN, i64::MAX));
            args.push(value);
        }
        1 + args.iter().take_while(|&&arg| arg != value).count()
    }

    /// The same for a value that goes into lanes, so that its range matters.
    fn start_of(&mut self, value: Value) -> Node {
        let (parameter, range) = (self.parameter(value), self.facts.of(value).range());
        self.draft.function.parameters[parameter] = range;
        self.add(Scalar::Parameter(parameter), range, self.round.span)
    }

    fn value(&mut self, value: Value) -> Result<Node, Obstacle> {
        if let Some(&name) = self.names.get(&value) {
            return Ok(name);
        }
        let range = self.facts.of(value).range();
        let name = match (self.facts.values.kind(value), self.round.def(value)) {
            (ValueKind::Constant(constant), _) => self.add(Scalar::Constant(constant), range, self.round.span),
            _ if self.round.is_steady(value) => self.start_of(value),
            (_, Some(inst)) if !inst.op.is_access() => {
                let args: Vec<Node> =
                    inst.args.iter().map(|&arg| deep(|| self.value(arg))).collect::<Result<_, _>>()?;
                let operation = match inst.op {
                    Op::Binary(op) => Scalar::Binary(op, args[0], args[1]),
                    _ => Scalar::Select(args[0], args[1], args[2]),
                };
                self.add(operation, range, inst.span)
            }
            _ => {
                let recurrence = self.round.variable_of(value).map(|index| self.recurrences[index]);
                let Some(Recurrence::Counter(step)) = recurrence else { return Err(CHAINED) };
                let induction = Scalar::Induction { start: self.start_of(value), step: self.value(step)? };
                self.draft.counters.push(value);
                self.add(induction, range, self.round.span)
            }
        };
        self.names.insert(value, name);
        Ok(name)
    }
}
