//! One round of an innermost loop as straight code, for study. Branches become selects and masks, and a place that does
//! not move becomes one more variable. The values are fresh ones, and the loop itself stays as it is.

use prev_ir::BinOp::{self, *};
use prev_ir::flow::{Guess, Inst, Op, Region, Value, Width};
use prev_source::Span;
use prev_source::internal::deep;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Induction;
use crate::analysis::facts::Facts;
use crate::analysis::known::Known;
use crate::analysis::place::Place;

/// Why a loop stays as it is, in words for a remark.
pub(crate) type Obstacle = &'static str;

/// What is found of a round holds for fewer rounds than this, so that a counter can live in half a word.
pub(crate) const MOST_ROUNDS: i64 = 1 << 29;
const MOST_VARIABLES: usize = 32;
/// In a set of variables, stands for what the round loads.
const LOADED: u64 = 1 << 63;

#[derive(Clone, Copy)]
pub(crate) struct Variable {
    pub(crate) param: Value,
    pub(crate) next: Value,
    /// Its range is known only if it starts within [`MOST_ROUNDS`] of zero.
    pub(crate) is_presumed_small: bool,
}

#[derive(Clone)]
pub(crate) struct Access {
    pub(crate) inst: Inst,
    pub(crate) width: Width,
    /// It is made only if this is 1.
    pub(crate) mask: Option<Value>,
}

impl Access {
    pub(crate) fn writes(&self) -> bool {
        self.inst.results.is_empty()
    }
}

#[derive(Default)]
pub(crate) struct Round {
    /// The loop's parameters, and then one for each of `cells`.
    pub(crate) variables: Vec<Variable>,
    /// For each further variable, the load that gives its start. A mask means that no round is sure to go there.
    pub(crate) cells: Vec<Access>,
    pub(crate) accesses: Vec<Access>,
    /// The loop goes on if all of these are 1.
    pub(crate) tests: Vec<Value>,
    pub(crate) span: Span,
    insts: Vec<Inst>,
    places: FxHashMap<Value, usize>,
    known: FxHashMap<(Op, SmallVec<[Value; 3]>), Value>,
    /// A bit for each variable that a value is computed from.
    sources: FxHashMap<Value, u64>,
}

impl Round {
    /// `facts` are those just ahead of the loop. A branch that can only lead to the loop's end is left out, and its
    /// condition becomes one of the tests: the round is then one after which the loop goes on.
    pub(crate) fn of(the_loop: &Inst, facts: &mut Facts) -> Result<Round, Obstacle> {
        let induction = Induction::of(the_loop, &facts.defs);
        let steps: Vec<Option<i64>> =
            (0..the_loop.args.len()).map(|it| facts.values.as_constant(induction.step(it)?)).collect();
        let (is_counted, inside) = (induction.counter(facts.values).is_some(), induction.inside);
        let read = |facts: &mut Facts, taken: &[(Value, bool)], is_trial: bool| {
            let (round, names) = (Round { span: the_loop.span, ..Round::default() }, FxHashMap::default());
            let mut reader = Reader {
                round,
                facts,
                names,
                taken,
                is_trial,
                varies: &|value| inside.varies(value),
                fixed: Vec::new(),
            };
            reader.body(&the_loop.regions[0], &steps).map(|()| reader.round)
        };
        let (mut taken, mut conditions) = (Vec::new(), Vec::new());
        the_loop.regions[0]
            .walk(&mut |inst| conditions.extend(inst.args.first().filter(|_| inst.op == Op::If && !is_counted)));
        for condition in conditions.into_iter().filter(|&it| inside.varies(it)).take(4) {
            for holds in [true, false] {
                let mark = facts.mark();
                let trial = read(facts, &[&taken[..], &[(condition, holds)]].concat(), true);
                let ends = trial.map(|round| round.tests.last().is_some_and(|&test| facts.truth(test) == Some(false)));
                facts.rewind(mark);
                if ends? {
                    taken.push((condition, !holds));
                    break;
                }
            }
        }
        let mut round = read(facts, &taken, false)?;
        round.tests =
            std::mem::take(&mut round.tests).into_iter().flat_map(|test| round.conjuncts(test, facts)).collect();
        Ok(round)
    }

    pub(crate) fn def(&self, value: Value) -> Option<&Inst> {
        self.places.get(&value).map(|&place| &self.insts[place])
    }

    pub(crate) fn variable_of(&self, param: Value) -> Option<usize> {
        self.variables.iter().position(|variable| variable.param == param)
    }

    fn sources(&self, value: Value) -> u64 {
        self.sources.get(&value).copied().unwrap_or(0)
    }

    pub(crate) fn depends_on(&self, value: Value, variable: usize) -> bool {
        self.sources(value) >> variable & 1 != 0
    }

    pub(crate) fn depends_on_memory(&self, value: Value) -> bool {
        self.sources(value) & LOADED != 0
    }

    /// Whether it is the same in all rounds.
    pub(crate) fn is_steady(&self, value: Value) -> bool {
        let changes = |(index, it): (usize, &Variable)| it.next != it.param && self.depends_on(value, index);
        self.sources(value) == 0 || !self.depends_on_memory(value) && !self.variables.iter().enumerate().any(changes)
    }

    /// The result of arithmetic that is added to the round, unless it is there already.
    pub(crate) fn compute(&mut self, op: Op, args: &[Value], facts: &mut Facts) -> Value {
        let constants: SmallVec<[Option<i64>; 3]> = args.iter().map(|&arg| facts.values.as_constant(arg)).collect();
        match (op, &constants[..]) {
            (Op::Binary(op), &[Some(a), Some(b)]) if let Some(result) = op.apply(a, b) => {
                return facts.values.constant(result);
            }
            (Op::Binary(Add | Sub | Or | Xor), [_, Some(0)]) | (Op::Binary(Mul), [_, Some(1)]) => return args[0],
            (Op::Binary(Add | Or | Xor), [Some(0), _])
            | (Op::Binary(Mul), [Some(1), _])
            | (Op::Binary(And), [Some(-1), _]) => return args[1],
            (Op::Select, &[Some(condition), ..]) => return args[if condition != 0 { 1 } else { 2 }],
            (Op::Select, _) if args[1] == args[2] => return args[1],
            _ => {}
        }
        let key = (op, SmallVec::from_slice(args));
        self.known.get(&key).copied().unwrap_or_else(|| {
            let result = facts.values.fresh();
            self.known.insert(key, result);
            self.define(Inst::new(op, args, &[result], self.span), facts);
            result
        })
    }

    pub(crate) fn binary(&mut self, op: BinOp, a: Value, b: Value, facts: &mut Facts) -> Value {
        self.compute(Op::Binary(op), &[a, b], facts)
    }

    fn define(&mut self, inst: Inst, facts: &mut Facts) {
        facts.observe(&inst);
        self.trace(&inst);
        self.places.insert(inst.results[0], self.insts.len());
        self.insts.push(inst);
    }

    fn trace(&mut self, inst: &Inst) {
        let own = if inst.op.is_access() { LOADED } else { 0 };
        self.sources.insert(inst.results[0], inst.args.iter().fold(own, |all, &arg| all | self.sources(arg)));
    }

    /// 1 if the condition is as `holds` says, else 0.
    pub(crate) fn truth(&mut self, condition: Value, holds: bool, facts: &mut Facts) -> Value {
        match facts.defs.comparison(condition) {
            _ if holds && facts.of(condition).is_boolean() => condition,
            Some((op, a, b)) if let Some(negated) = op.negated() => self.binary(negated, a, b, facts),
            _ => self.binary(if holds { Ne } else { Eq }, condition, prev_ir::flow::Values::ZERO, facts),
        }
    }

    /// The truths that must all hold for this one to.
    pub(crate) fn conjuncts(&mut self, truth: Value, facts: &mut Facts) -> Vec<Value> {
        let (mut pending, mut found) = (vec![truth], Vec::new());
        while let Some(truth) = pending.pop() {
            match facts.defs.get(truth).filter(|_| found.len() + pending.len() < 8) {
                Some((And, a, b)) if facts.of(a).is_boolean() && facts.of(b).is_boolean() => pending.extend([a, b]),
                _ if facts.values.as_constant(truth) == Some(1) => {}
                _ => found.push(truth),
            }
        }
        found
    }

    fn add_variable(&mut self, param: Value, is_presumed_small: bool) -> Result<(), Obstacle> {
        (self.variables.len() < MOST_VARIABLES).then_some(()).ok_or("it has too many variables")?;
        self.sources.insert(param, 1 << self.variables.len());
        self.variables.push(Variable { param, next: param, is_presumed_small });
        Ok(())
    }

    /// Makes a variable of what an access loads, given what it will load in the next round.
    pub(crate) fn carry(&mut self, access: usize, next: Value) -> Result<(), Obstacle> {
        let load = self.accesses.remove(access);
        let param = load.inst.results[0];
        self.add_variable(param, false)?;
        self.variables.last_mut().into_iter().for_each(|variable| variable.next = next);
        self.places.remove(&param);
        self.cells.push(load);
        self.insts.clone().iter().filter(|inst| inst.results[0] != param).for_each(|inst| self.trace(inst));
        Ok(())
    }
}

struct Reader<'a, 'f> {
    round: Round,
    facts: &'a mut Facts<'f>,
    names: FxHashMap<Value, Value>,
    /// The way that some branches are taken to go.
    taken: &'a [(Value, bool)],
    /// The facts may assume that they do. Such a round serves only to see whether the loop ends.
    is_trial: bool,
    varies: &'a dyn Fn(Value) -> bool,
    /// The place of each cell.
    fixed: Vec<Place>,
}

impl Reader<'_, '_> {
    fn name(&self, value: Value) -> Value {
        self.names.get(&value).copied().unwrap_or(value)
    }

    fn body(&mut self, body: &Region, steps: &[Option<i64>]) -> Result<(), Obstacle> {
        for (&param, step) in body.params.iter().zip(steps) {
            let (fresh, known) = (self.facts.values.fresh(), self.facts.of(param));
            let is_wide = !known.fits(Width::I32) && known.low < MOST_ROUNDS && known.high > -MOST_ROUNDS;
            let way = step
                .filter(|step| is_wide && !self.is_trial && step.unsigned_abs() < 1 << 20)
                .map(|step| step * MOST_ROUNDS);
            let small =
                way.map_or(Known::ANY, |way| Known::between(way.min(0) - MOST_ROUNDS, way.max(0) + MOST_ROUNDS));
            self.facts.learn(fresh, known.meet(small));
            self.names.insert(param, fresh);
            self.round.add_variable(fresh, way.is_some())?;
        }
        self.region(body, None)?;
        for (index, &next) in body.yields[1..].iter().enumerate() {
            self.round.variables[index].next = self.name(next);
        }
        let test = self.round.truth(self.name(body.yields[0]), true, self.facts);
        self.round.tests.push(test);
        Ok(())
    }

    fn region(&mut self, region: &Region, mask: Option<Value>) -> Result<(), Obstacle> {
        for inst in &region.insts {
            let args: SmallVec<[Value; 3]> = inst.args.iter().map(|&arg| self.name(arg)).collect();
            let outer = std::mem::replace(&mut self.round.span, inst.span);
            match inst.op {
                Op::Binary(op)
                    if op.is_division() && self.facts.values.as_constant(args[1]).is_none_or(|it| it == 0) =>
                {
                    return Err("it divides by a number that is not a constant");
                }
                Op::Binary(_) | Op::Select => {
                    let result = self.round.compute(inst.op, &args, self.facts);
                    self.names.insert(inst.results[0], result);
                }
                Op::Load(width) | Op::Store(width) => self.access(inst, &args, width, mask)?,
                Op::If => deep(|| self.branch(inst, mask))?,
                Op::Switch => return Err("it chooses among many cases"),
                Op::Guard(_) => return Err("it may stop the program, as by a check or a division by zero"),
                Op::Call(_) | Op::Runtime(_) | Op::Loop => return Err("it calls a function"),
            }
            self.round.span = outer;
            // What was known of a value holds only in the rounds that compute it.
            for &result in inst.results.iter().filter(|_| mask.is_none() && self.taken.is_empty()) {
                if self.round.def(self.name(result)).is_some() {
                    self.facts.learn(self.name(result), self.facts.of(result));
                }
            }
        }
        Ok(())
    }

    fn branch(&mut self, inst: &Inst, mask: Option<Value>) -> Result<(), Obstacle> {
        let condition = self.name(inst.args[0]);
        if let Some(&(_, holds)) = self.taken.iter().find(|taken| taken.0 == inst.args[0] && mask.is_none()) {
            let (test, region) = (self.round.truth(condition, holds, self.facts), &inst.regions[usize::from(!holds)]);
            self.round.tests.push(test);
            if self.is_trial {
                self.facts.assume(condition, holds);
            }
            self.region(region, None)?;
            let yields: Vec<Value> = region.yields.iter().map(|&value| self.name(value)).collect();
            self.names.extend(inst.results.iter().copied().zip(yields));
            return Ok(());
        }
        for (region, holds) in inst.regions.iter().zip([true, false]).filter(|(region, _)| !region.insts.is_empty()) {
            let own = self.round.truth(condition, holds, self.facts);
            let mask = mask.map_or(own, |outer| self.round.binary(And, outer, own, self.facts));
            self.region(region, Some(mask))?;
        }
        for (at, &result) in inst.results.iter().enumerate() {
            let args = [condition, self.name(inst.regions[0].yields[at]), self.name(inst.regions[1].yields[at])];
            let chosen = self.round.compute(Op::Select, &args, self.facts);
            self.names.insert(result, chosen);
        }
        Ok(())
    }

    fn access(&mut self, source: &Inst, args: &[Value], width: Width, mask: Option<Value>) -> Result<(), Obstacle> {
        let place = Place::at(source.args[0], width, source.area, &self.facts.defs, self.facts.values);
        if !(self.varies)(place.base) {
            return self.cell(source, args, place, mask);
        }
        let mut inst = Inst {
            args: args.into(),
            results: source.results.iter().map(|_| self.facts.values.fresh()).collect(),
            ..source.clone()
        };
        if let Some(&result) = inst.results.first() {
            // Past a branch that was taken for granted, the last round may not have asked for it.
            if self.round.tests.is_empty() {
                self.facts.values.set_claim(result, self.facts.values.claim(source.results[0]));
            } else {
                inst.guess = Guess::Beside;
            }
            self.names.insert(source.results[0], result);
            self.round.define(inst.clone(), self.facts);
        }
        self.round.accesses.push(Access { inst, width, mask });
        Ok(())
    }

    fn cell(&mut self, source: &Inst, args: &[Value], place: Place, mask: Option<Value>) -> Result<(), Obstacle> {
        let (width, doubt) = (place.width, mask.or(self.round.tests.first().copied()));
        let cell = self.fixed.iter().position(|other| other.is(&place)).unwrap_or(self.fixed.len());
        if cell == self.fixed.len() {
            let (param, known) = (self.facts.values.fresh(), source.results.first().filter(|_| doubt.is_none()));
            let known = known.map_or(Known::ANY, |&loaded| self.facts.of(loaded));
            self.facts.learn(param, known.meet(Known::between(width.range().0, width.range().1)));
            self.round.add_variable(param, false)?;
            let load = Inst::new(Op::Load(width), &args[..1], &[param], source.span);
            let inst = Inst { area: source.area, guess: source.guess.max(Guess::Inside), ..load };
            self.round.cells.push(Access { inst, width, mask: doubt });
            self.fixed.push(place);
        }
        self.round.cells[cell].mask = self.round.cells[cell].mask.and(doubt);
        let variable = self.round.variables.len() - self.fixed.len() + cell;
        let held = self.round.variables[variable].next;
        match (args.get(1), mask) {
            (None, _) => drop(self.names.insert(source.results[0], held)),
            _ if !source.is_lossless => return Err("it writes a part of a number"),
            (Some(&value), None) => self.round.variables[variable].next = value,
            (Some(&value), Some(mask)) => {
                self.round.variables[variable].next = self.round.compute(Op::Select, &[mask, value, held], self.facts)
            }
        }
        Ok(())
    }
}
