//! One iteration of an innermost loop as straight-line code: if-conversion, for study only.
//!
//! ```text
//! x = if c { store p, v; yield a } else { yield b }      =>      store p, v under the mask c;  x = select c, a, b
//! ```
//!
//! Its values are fresh ones, since what was known of the loop's own holds only in the branches that compute them.

use prev_ir::BinOp::{self, *};
use prev_ir::flow::{Inst, Op, Region, Value, Values, Width};
use prev_source::Span;
use prev_source::internal::deep;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Access, Nest, Obstacle};
use crate::analysis::effects::Memory;
use crate::analysis::facts::Facts;
use crate::analysis::known::Known;

/// What is found of an iteration holds for so many of them, so that an induction variable can live in half a word.
pub(crate) const MOST_ITERATIONS: i64 = 1 << 29;
const MOST_VARIABLES: usize = 32;

#[derive(Default)]
pub(crate) struct Iteration {
    /// The loop's parameters, and maybe then a load that has become one.
    pub(crate) variables: Vec<Variable>,
    /// In their order, without the invariant loads.
    pub(crate) accesses: Vec<Masked>,
    /// For each value of the loop, the one that stands for it here.
    names: FxHashMap<Value, Value>,
    /// The reverse, for the values that are invariant.
    invariants: FxHashMap<Value, Value>,
    definitions: FxHashMap<Value, Inst>,
    computed: FxHashMap<(Op, SmallVec<[Value; 3]>), Value>,
    /// For each value, a bit for each variable that it is computed from.
    sources: FxHashMap<Value, u64>,
    span: Span,
}

#[derive(Clone, Copy)]
pub(crate) struct Variable {
    pub(crate) param: Value,
    pub(crate) next: Value,
    /// The value of the loop that it stands for.
    pub(crate) original: Value,
    /// Its range is known only if it starts within [`MOST_ITERATIONS`] of zero.
    pub(crate) is_presumed_small: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Masked {
    /// Its place among the accesses of the nest.
    pub(crate) access: usize,
    is_store: bool,
    /// What it loads or stores.
    pub(crate) value: Value,
    /// It is made only if this is 1.
    pub(crate) mask: Option<Value>,
}

impl Iteration {
    /// `facts` have been through the loop. It must not store to an address that does not move.
    pub(crate) fn of(nest: &Nest, facts: &mut Facts, memory: &Memory) -> Result<Iteration, Obstacle> {
        let body = nest.innermost().body;
        if body.params.len() >= MOST_VARIABLES {
            return Err("it has too many variables");
        }
        let iteration = Iteration { span: nest.innermost().inst.span, ..Iteration::default() };
        let mut converter = Converter { iteration, nest, facts, memory, contents: Vec::new() };
        for &param in &body.params {
            converter.parameter(param);
        }
        converter.region(body, None)?;
        let mut iteration = converter.iteration;
        for (index, &next) in body.yields[1..].iter().enumerate() {
            iteration.variables[index].next = iteration.name(next);
        }
        Ok(iteration)
    }

    /// The value that stands for one of the loop.
    pub(crate) fn name(&self, value: Value) -> Value {
        self.names.get(&value).copied().unwrap_or(value)
    }

    /// The value of the loop, or from outside it, that this one stands for, if it is invariant.
    pub(crate) fn as_invariant(&self, value: Value) -> Option<Value> {
        let is_from_outside = !self.sources.contains_key(&value);
        self.invariants.get(&value).copied().or(is_from_outside.then_some(value))
    }

    /// The arithmetic that gives a value.
    pub(crate) fn definition(&self, value: Value) -> Option<&Inst> {
        self.definitions.get(&value)
    }

    pub(crate) fn variable_of(&self, param: Value) -> Option<usize> {
        self.variables.iter().position(|variable| variable.param == param)
    }

    pub(crate) fn depends_on(&self, value: Value, variable: usize) -> bool {
        self.sources.get(&value).is_some_and(|sources| sources >> variable & 1 != 0)
    }

    /// The loads that these values are computed from, in their order.
    pub(crate) fn loads_behind(&self, values: &[Value]) -> Vec<Masked> {
        let mut behind = FxHashSet::default();
        let mut pending = values.to_vec();
        while let Some(value) = pending.pop() {
            if behind.insert(value) {
                pending.extend(self.definition(value).iter().flat_map(|inst| &inst.args));
            }
        }
        self.accesses.iter().filter(|access| !access.is_store && behind.contains(&access.value)).copied().collect()
    }

    fn trace(&mut self, value: Value, operands: &[Value]) {
        let sources = operands.iter().filter_map(|operand| self.sources.get(operand)).fold(0, |all, own| all | own);
        self.sources.insert(value, sources);
    }

    /// The result of arithmetic that is added to the iteration, unless it is trivial or there already.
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
        if let Some(&known) = self.computed.get(&key) {
            return known;
        }
        let result = facts.values.fresh();
        let inst = Inst::new(op, args, &[result], self.span);
        facts.observe(&inst);
        self.trace(result, args);
        self.definitions.insert(result, inst);
        self.computed.insert(key, result);
        result
    }

    pub(crate) fn binary(&mut self, op: BinOp, a: Value, b: Value, facts: &mut Facts) -> Value {
        self.compute(Op::Binary(op), &[a, b], facts)
    }

    /// 1 if the condition is as `holds` says, else 0.
    pub(crate) fn truth(&mut self, condition: Value, holds: bool, facts: &mut Facts) -> Value {
        // The operands of an invariant comparison need not come into the lanes.
        let comparison = facts.defs.comparison(condition).filter(|_| self.as_invariant(condition).is_none());
        match comparison {
            _ if holds && facts.of(condition).is_boolean() => condition,
            Some((op, a, b)) if let Some(negated) = op.negated() => self.binary(negated, a, b, facts),
            _ => self.binary(if holds { Ne } else { Eq }, condition, Values::ZERO, facts),
        }
    }

    /// Makes a variable of what one of the accesses loads, given what it will load in the next iteration.
    pub(super) fn carry(&mut self, load: usize, original: Value, next: Value) {
        let param = self.accesses.remove(load).value;
        self.sources.insert(param, 1 << self.variables.len());
        self.variables.push(Variable { param, next, original, is_presumed_small: false });
        // Each value was made after its operands.
        let mut definitions: Vec<Inst> = self.definitions.values().cloned().collect();
        definitions.sort_by_key(|inst| inst.results[0]);
        definitions.iter().for_each(|inst| self.trace(inst.results[0], &inst.args));
    }
}

struct Converter<'a, 'f> {
    iteration: Iteration,
    nest: &'a Nest<'a>,
    facts: &'a mut Facts<'f>,
    memory: &'a Memory,
    contents: Vec<Content<'a>>,
}

/// What the iteration is sure to have loaded or stored at an address, which holds it still.
struct Content<'a> {
    access: &'a Access<'a>,
    value: Value,
    /// It was stored, and nothing can have read it since.
    is_unread: bool,
}

impl<'a> Converter<'a, '_> {
    fn parameter(&mut self, original: Value) {
        let level = self.nest.innermost();
        let known = self.facts.of(original);
        let is_wide = !known.fits(Width::I32) && known.low < MOST_ITERATIONS && known.high > -MOST_ITERATIONS;
        let step = level.constant_step(original).filter(|step| is_wide && (1..1 << 20).contains(&step.unsigned_abs()));
        let presumed = step.map_or(Known::ANY, |step| {
            let way = step * MOST_ITERATIONS;
            Known::between(way.min(0) - MOST_ITERATIONS, way.max(0) + MOST_ITERATIONS)
        });
        let param = self.facts.values.fresh();
        self.facts.learn(param, known.meet(presumed));
        let iteration = &mut self.iteration;
        iteration.sources.insert(param, 1 << iteration.variables.len());
        iteration.variables.push(Variable { param, next: param, original, is_presumed_small: step.is_some() });
        self.stand_in(original, param);
    }

    fn stand_in(&mut self, original: Value, value: Value) {
        self.iteration.names.insert(original, value);
        if self.nest.innermost().is_invariant(original) && self.iteration.sources.contains_key(&value) {
            self.iteration.invariants.insert(value, original);
        }
    }

    fn region(&mut self, region: &Region, mask: Option<Value>) -> Result<(), Obstacle> {
        for inst in &region.insts {
            let args: SmallVec<[Value; 3]> = inst.args.iter().map(|&arg| self.iteration.name(arg)).collect();
            self.iteration.span = inst.span;
            match inst.op {
                Op::Binary(op)
                    if op.is_division() && self.facts.values.as_constant(args[1]).is_none_or(|it| it == 0) =>
                {
                    return Err("it divides by a number that is not a constant");
                }
                Op::If => deep(|| self.branch(inst, args[0], mask))?,
                Op::Load(_) | Op::Store(_) => self.access(inst, &args, mask)?,
                op => {
                    let result = self.iteration.compute(op, &args, self.facts);
                    self.stand_in(inst.results[0], result);
                }
            }
            // Outside branches, what was known of a value holds in every iteration.
            for &result in inst.results.iter().filter(|_| mask.is_none()) {
                let name = self.iteration.name(result);
                if self.iteration.sources.contains_key(&name) {
                    self.facts.learn(name, self.facts.of(result));
                }
            }
        }
        Ok(())
    }

    fn branch(&mut self, inst: &Inst, condition: Value, mask: Option<Value>) -> Result<(), Obstacle> {
        for (region, holds) in inst.regions.iter().zip([true, false]).filter(|(region, _)| !region.insts.is_empty()) {
            let own = self.iteration.truth(condition, holds, self.facts);
            let mask = mask.map_or(own, |outer| self.iteration.binary(And, outer, own, self.facts));
            self.region(region, Some(mask))?;
        }
        for (at, &result) in inst.results.iter().enumerate() {
            let [yes, no] = [0, 1].map(|side| self.iteration.name(inst.regions[side].yields[at]));
            let chosen = self.iteration.compute(Op::Select, &[condition, yes, no], self.facts);
            self.stand_in(result, chosen);
        }
        Ok(())
    }

    fn access(&mut self, inst: &Inst, args: &[Value], mask: Option<Value>) -> Result<(), Obstacle> {
        let found = self.nest.inner_accesses().find(|(_, access)| std::ptr::eq(access.inst, inst));
        let (at, access) = found.expect("the nest has all its accesses");
        let content = self.contents.iter().position(|content| content.access.is_at(access));
        if access.writes() {
            self.store(at, content, args[1], mask);
            return Ok(());
        }
        let original = inst.results[0];
        if let Some(content) = content {
            self.stand_in(original, self.contents[content].value);
            return Ok(());
        }
        let value = self.facts.values.fresh();
        let is_invariant = self.nest.innermost().is_invariant(original);
        // An invariant load is made ahead of the loop whatever its mask, and may then find anything.
        if mask.is_none() || !is_invariant {
            self.facts.values.set_claim(value, self.facts.values.claim(original));
        }
        self.facts.observe(&Inst::new(inst.op, args, &[value], inst.span));
        self.iteration.trace(value, args);
        self.stand_in(original, value);
        if is_invariant {
            return Ok(());
        }
        if self.nest.stride(access) == Some(0) {
            return Err("it uses a variable that cannot be kept in a register");
        }
        self.add(Masked { access: at, is_store: false, value, mask });
        Ok(())
    }

    /// Several stores to one address, each under its mask, become one without any.
    ///
    /// That leaves each iteration's effect as it was, and adds no pair of accesses to those that legality has seen.
    fn store(&mut self, at: usize, content: Option<usize>, mut value: Value, mut mask: Option<Value>) {
        let store = &self.nest.accesses[at];
        if let Some(content) = content.map(|content| &self.contents[content])
            && store.inst.is_lossless
            && self.memory.may_write_back(store.inst.area)
        {
            if let Some(mask) = mask.take() {
                value = self.iteration.compute(Op::Select, &[mask, value, content.value], self.facts);
            }
            let is_overwritten =
                |it: &Masked| content.is_unread && std::ptr::eq(&self.nest.accesses[it.access], content.access);
            self.iteration.accesses.retain(|it| !is_overwritten(it));
        }
        self.add(Masked { access: at, is_store: true, value, mask });
    }

    fn add(&mut self, masked: Masked) {
        let access = &self.nest.accesses[masked.access];
        self.contents.retain_mut(|content| {
            let may_overlap = content.access.may_overlap(access, self.memory);
            content.is_unread &= !may_overlap;
            !(may_overlap && access.writes())
        });
        let shows_content = if access.writes() { access.inst.is_lossless } else { !access.inst.is_peek };
        if shows_content && masked.mask.is_none() {
            self.contents.push(Content { access, value: masked.value, is_unread: access.writes() });
        }
        self.iteration.accesses.push(masked);
    }
}
