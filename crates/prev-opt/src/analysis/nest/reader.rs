//! Reads the body of a loop into a [`Round`].

use prev_ir::BinOp::And;
use prev_ir::flow::{Inst, Op, Region, Value, Width};
use prev_source::internal::deep;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Access, Induction, MOST_ROUNDS, Obstacle, Round};
use crate::analysis::effects::Memory;
use crate::analysis::facts::Facts;
use crate::analysis::known::Known;
use crate::analysis::place::Place;

impl Round {
    /// `facts` are those just ahead of the loop. A branch that can only lead to the loop's end is left out, and its
    /// condition becomes one of the tests: the round is then one after which the loop goes on.
    pub(crate) fn of(the_loop: &Inst, facts: &mut Facts, memory: &Memory) -> Result<Round, Obstacle> {
        let induction = Induction::of(the_loop, &facts.defs);
        let steps: Vec<Option<i64>> =
            (0..the_loop.args.len()).map(|it| facts.values.as_constant(induction.step(it)?)).collect();
        let (is_counted, inside) = (induction.counter(facts.values).is_some(), induction.inside);
        let read = |facts: &mut Facts, taken: &[(Value, bool)], is_trial: bool| {
            let (round, varies) = (Round::new(the_loop.span), &|value| inside.varies(value));
            let (names, fixed, seen) = Default::default();
            let mut reader = Reader { round, facts, memory, names, taken, is_trial, varies, fixed, seen };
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
        round.is_partial = !taken.is_empty();
        round.tests =
            std::mem::take(&mut round.tests).into_iter().flat_map(|test| round.conjuncts(test, facts)).collect();
        Ok(round)
    }
}

struct Reader<'a, 'f> {
    round: Round,
    facts: &'a mut Facts<'f>,
    memory: &'a Memory,
    names: FxHashMap<Value, Value>,
    /// The way that some branches are taken to go.
    taken: &'a [(Value, bool)],
    /// The facts may assume that they do. Such a round serves only to see whether the loop ends.
    is_trial: bool,
    varies: &'a dyn Fn(Value) -> bool,
    /// The place of each cell.
    fixed: Vec<Place>,
    seen: Vec<Seen>,
}

/// A place that the round is sure to have accessed, and what it holds now.
struct Seen {
    place: Place,
    value: Value,
    /// The round has written that, and nothing has read it by another way.
    is_unread: bool,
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
        let (mut args, mut mask) = (args.to_vec(), mask);
        let place = Place::at(args[0], width, source.area, &self.facts.defs, self.facts.values);
        match (self.seen.iter().find(|seen| seen.place.is(&place)), source.results.first()) {
            (Some(seen), Some(&result)) => return Ok(_ = self.names.insert(result, seen.value)),
            // Several stores to one place, each under its condition, become one without any.
            (Some(seen), None) if source.is_lossless && self.memory.may_write_back(source.area) => {
                if let Some(mask) = mask.take() {
                    args[1] = self.round.compute(Op::Select, &[mask, args[1], seen.value], self.facts);
                }
                let is_there = |it: &Access| {
                    Place::of(&it.inst, &self.facts.defs, self.facts.values).is_some_and(|it| it.is(&place))
                };
                if let Some(dead) =
                    self.round.accesses.iter().rposition(|it| it.writes() && is_there(it)).filter(|_| seen.is_unread)
                {
                    self.round.accesses.remove(dead);
                }
            }
            _ => {}
        }
        let mut inst = Inst {
            args: args[..].into(),
            results: source.results.iter().map(|_| self.facts.values.fresh()).collect(),
            ..source.clone()
        };
        if let Some(&result) = inst.results.first() {
            // Past a branch that was taken for granted, the last round may not have asked for it.
            if self.round.tests.is_empty() {
                self.facts.values.set_claim(result, self.facts.values.claim(source.results[0]));
            } else {
                inst.is_peek = true;
            }
            self.names.insert(source.results[0], result);
            self.round.define(inst.clone(), self.facts);
        }
        self.note(&inst, place, mask.is_none() && !inst.is_peek);
        self.round.accesses.push(Access { inst, width, mask });
        Ok(())
    }

    fn note(&mut self, access: &Inst, place: Place, is_sure: bool) {
        let (writes, memory) = (access.results.is_empty(), self.memory);
        self.seen.retain(|seen| !writes || !seen.place.may_overlap(&place, memory));
        self.seen.iter_mut().for_each(|seen| seen.is_unread &= !seen.place.may_overlap(&place, memory));
        let value = access.results.first().or(access.args.get(1).filter(|_| access.is_lossless));
        self.seen.extend(value.filter(|_| is_sure).map(|&value| Seen { place, value, is_unread: writes }));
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
            let inst = Inst {
                area: source.area,
                is_peek: !self.memory.has_no_slot[source.area.0 as usize] && doubt.is_some(),
                ..load
            };
            self.round.cells.push(Access { inst, width, mask: doubt });
            self.fixed.push(place);
        }
        self.round.cells[cell].inst.is_peek |= source.is_peek;
        self.round.cells[cell].mask = self.round.cells[cell].mask.and(doubt);
        let variable = self.round.variables.len() - self.fixed.len() + cell;
        let held = self.round.variables[variable].next;
        self.round.variables[variable].is_stored |= source.results.is_empty();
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
