//! Writes rounds of a loop as a kernel: a function of its own, in the form that [`prev_ir::flow::lanes`] describes.

use prev_ir::BinOp::{self, *};
use prev_ir::CELL;
use prev_ir::flow::lanes;
use prev_ir::flow::{Assumption, Function, Inst, Op, Region, Value, ValueKind, Values, Width};
use prev_source::internal::deep;
use rustc_hash::FxHashMap;

use super::recurrences::{CHAINED, Choice, Recurrence, identity};
use crate::analysis::facts::Facts;
use crate::analysis::linear::Linear;
use crate::analysis::nest::{Access, MOST_ROUNDS, Obstacle, Round, Stream};
use crate::edit::{do_while, fresh_values, if_else};

pub(super) struct Kernel {
    pub(super) function: Function,
    /// After the number of rounds, its arguments are what these values are in the first round.
    pub(super) args: Vec<Value>,
    /// How many of the first arguments are bases of addresses.
    pub(super) bases: usize,
    /// The counters that it keeps in lanes.
    pub(super) counters: Vec<Value>,
    /// The variable that each result is for.
    pub(super) results: Vec<usize>,
}

/// A base, plus an index times a scale, plus an offset. Without an index it goes by the round.
#[derive(Clone, Copy)]
pub(super) struct Address {
    base: Value,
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

    /// The base and a size, if the elements are aligned whenever the one is a multiple of the other.
    pub(super) fn alignment(&self, width: Width) -> Option<(Value, i64)> {
        ((self.scale | self.offset) % width.bytes() == 0).then_some((self.base, width.bytes()))
    }

    /// The base, if the elements go up from a whole number of words past it, side by side.
    pub(super) fn start_of_words(&self, bytes: i64) -> Option<Value> {
        (self.index.is_none() && self.scale == bytes && self.offset % CELL == 0).then_some(self.base)
    }

    pub(super) fn is_scattered(&self) -> bool {
        self.index.is_some() || self.scale.abs() > CELL
    }
}

pub(super) struct Builder<'a> {
    round: &'a Round,
    facts: &'a Facts<'a>,
    recurrences: &'a [Recurrence],
    values: Values,
    /// The parameters of the function, and the values of the round that all but the first start as.
    params: Vec<Value>,
    args: Vec<Value>,
    bases: usize,
    counters: Vec<Value>,
    names: FxHashMap<Value, Value>,
    insts: Vec<Inst>,
    /// The loop's parameters, each with its start and its next value. The first counts the rounds.
    state: Vec<[Value; 3]>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(round: &'a Round, facts: &'a Facts, recurrences: &'a [Recurrence]) -> Builder<'a> {
        let mut values = Values::default();
        let [rounds, counter] = [values.fresh(), values.fresh()];
        values.set_claim(rounds, Some((1, MOST_ROUNDS)));
        let (args, counters, names, insts) = Default::default();
        Builder {
            round,
            facts,
            recurrences,
            values,
            params: vec![rounds],
            args,
            bases: 0,
            counters,
            names,
            insts,
            state: vec![[counter, Values::ZERO, counter]],
        }
    }

    /// Adds the accesses, in their order.
    pub(super) fn accesses(mut self, accesses: &[(&Access, Address)]) -> Result<Builder<'a>, Obstacle> {
        // The bases go first, since the first parameters come in registers.
        let bases: Vec<Value> = accesses.iter().map(|(_, address)| self.parameter(address.base)).collect();
        self.bases = self.args.len();
        for (&(access, address), base) in accesses.iter().zip(bases) {
            let index = address.index.map_or(Ok(self.state[0][0]), |index| self.value(index))?;
            let way = self.with(Mul, index, address.scale);
            let sum = self.binary(Add, base, way);
            let mut inst = access.inst.clone();
            inst.args[0] = self.with(Add, sum, address.offset);
            if let Some(&stored) = inst.args.get(1) {
                inst.args[1] = self.value(stored)?;
            }
            inst.results = access.inst.results.iter().map(|&loaded| self.twin(loaded)).collect();
            if let Some(mask) = access.mask {
                let (loaded, span) = (inst.results.to_vec(), inst.span);
                let results: Vec<Value> = access.inst.results.iter().map(|&loaded| self.twin(loaded)).collect();
                let anything =
                    access.inst.results.iter().map(|&it| self.values.constant(self.facts.of(it).low)).collect();
                inst = if_else(self.value(mask)?, (vec![inst], loaded), (Vec::new(), anything), &results, span);
            }
            self.names.extend(access.inst.results.iter().copied().zip(inst.results.iter().copied()));
            self.insts.push(inst);
        }
        Ok(self)
    }

    /// The kernel that tells how many rounds pass all of the tests.
    pub(super) fn search(mut self, tests: &[Value], form: lanes::Kernel) -> Result<Kernel, Obstacle> {
        let tests: Vec<Value> = tests.iter().map(|&test| self.value(test)).collect::<Result<_, _>>()?;
        let go = tests.into_iter().reduce(|a, b| self.both(a, b)).ok_or(CHAINED)?;
        let (counted, goes_on) = self.count();
        let condition = self.binary(And, go, goes_on);
        self.state[0][2] =
            self.values.emit(&mut self.insts, Op::Select, &[go, counted, self.state[0][0]], self.round.span);
        Ok(self.finish(condition, &[0], Vec::new(), form))
    }

    /// The kernel that does the work of the rounds.
    pub(super) fn work(mut self, form: lanes::Kernel) -> Result<Kernel, Obstacle> {
        let (mut results, mut carried) = (Vec::new(), Vec::new());
        for (index, &recurrence) in self.recurrences.iter().enumerate() {
            let (op, term) = match recurrence {
                Recurrence::Reduction { op, term, .. } => (op, self.value(term)?),
                Recurrence::Latch { when, .. } => (Or, self.value(when)?),
                Recurrence::Pick { choice, .. } if !results.contains(&index) => {
                    self.pick(choice, &mut results, &mut carried)?;
                    continue;
                }
                _ => continue,
            };
            let (total, start) = (self.values.fresh(), self.values.constant(identity(op)));
            carried.push([total, start, self.binary(op, total, term)]);
            results.push(index);
        }
        let places: Vec<usize> = (self.state.len()..).take(carried.len()).collect();
        self.state.append(&mut carried);
        let (counted, goes_on) = self.count();
        self.state[0][2] = counted;
        Ok(self.finish(goes_on, &places, results, form))
    }

    /// Adds all variables that go by this choice, the key first.
    fn pick(
        &mut self,
        choice: Choice,
        results: &mut Vec<usize>,
        carried: &mut Vec<[Value; 3]>,
    ) -> Result<(), Obstacle> {
        let member = |(index, recurrence): (usize, &Recurrence)| match *recurrence {
            Recurrence::Pick { choice: own, offered } if own == choice => Some((index, offered)),
            _ => None,
        };
        let mut members: Vec<(usize, Value)> = self.recurrences.iter().enumerate().filter_map(member).collect();
        members.sort_by_key(|member| choice.key.is_none_or(|key| key.0 != member.0));
        let (when, mut take) = (choice.when.map(|when| self.value(when)).transpose()?, None);
        for (index, offered) in members {
            let param = self.round.variables[index].param;
            let (best, start, offered) = (self.values.fresh(), self.start_of(param), self.value(offered)?);
            if take.is_none() {
                let is_better = choice.key.map(|(_, op)| self.binary(op, offered, best));
                take = is_better.into_iter().chain(when).reduce(|a, b| self.both(a, b));
            }
            let next =
                self.values.emit(&mut self.insts, Op::Select, &[take.ok_or(CHAINED)?, offered, best], self.round.span);
            carried.push([best, start, next]);
            results.push(index);
        }
        Ok(())
    }

    fn count(&mut self) -> (Value, Value) {
        let counted = self.with(Add, self.state[0][0], 1);
        (counted, self.binary(Ne, counted, self.params[0]))
    }

    fn finish(mut self, condition: Value, places: &[usize], results: Vec<usize>, form: lanes::Kernel) -> Kernel {
        let column = |at: usize| self.state.iter().map(|variable| variable[at]).collect::<Vec<_>>();
        let (params, start, yields) = (column(0), column(1), [vec![condition], column(2)].concat());
        let last = fresh_values(&mut self.values, params.len());
        let the_loop = do_while(&start, params, (self.insts, yields), &last, self.round.span);
        let body = Region::new(Assumption::InFunc, vec![the_loop], places.iter().map(|&at| last[at]).collect());
        let function = Function::new(String::new(), self.round.span, self.values, body.with_params(self.params));
        Kernel {
            function: Function { kernel: Some(form), ..function },
            args: self.args,
            bases: self.bases,
            counters: self.counters,
            results,
        }
    }

    fn binary(&mut self, op: BinOp, a: Value, b: Value) -> Value {
        self.values.binary(&mut self.insts, op, a, b, self.round.span)
    }

    fn with(&mut self, op: BinOp, a: Value, constant: i64) -> Value {
        self.values.with_constant(&mut self.insts, op, a, constant, self.round.span)
    }

    fn both(&mut self, a: Value, b: Value) -> Value {
        let both = self.binary(And, a, b);
        self.values.set_claim(both, Some((0, 1)));
        both
    }

    /// A new value that claims what is known of this one.
    fn twin(&mut self, value: Value) -> Value {
        let twin = self.values.fresh();
        self.values.set_claim(twin, Some(self.facts.of(value).range()));
        twin
    }

    /// The parameter that has what a value is in the first round.
    fn parameter(&mut self, value: Value) -> Value {
        let at = self.args.iter().position(|&arg| arg == value).unwrap_or_else(|| {
            self.params.push(self.values.fresh());
            self.args.push(value);
            self.args.len() - 1
        });
        self.params[at + 1]
    }

    /// The same for a value that goes into lanes, so that its range matters.
    fn start_of(&mut self, value: Value) -> Value {
        let param = self.parameter(value);
        self.values.set_claim(param, Some(self.facts.of(value).range()));
        param
    }

    fn value(&mut self, value: Value) -> Result<Value, Obstacle> {
        if let Some(&name) = self.names.get(&value) {
            return Ok(name);
        }
        let name = match (self.facts.values.kind(value), self.round.def(value)) {
            (ValueKind::Constant(constant), _) => self.values.constant(constant),
            _ if self.round.is_steady(value) => self.start_of(value),
            (_, Some(inst)) if !inst.op.is_access() => {
                let args: Vec<Value> =
                    inst.args.iter().map(|&arg| deep(|| self.value(arg))).collect::<Result<_, _>>()?;
                let result = self.twin(value);
                self.insts.push(Inst::new(inst.op, &args, &[result], inst.span));
                result
            }
            _ => {
                let recurrence = self.round.variable_of(value).map(|index| self.recurrences[index]);
                let Some(Recurrence::Counter(step)) = recurrence else { return Err(CHAINED) };
                let (counter, start, step) = (self.twin(value), self.start_of(value), self.value(step)?);
                let next = self.binary(Add, counter, step);
                self.counters.push(value);
                self.state.push([counter, start, next]);
                counter
            }
        };
        self.names.insert(value, name);
        Ok(name)
    }
}
