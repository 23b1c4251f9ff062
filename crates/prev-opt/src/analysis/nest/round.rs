//! One round of an innermost loop as straight code, for study. Branches become selects and masks, and a place that does
//! not move becomes one more variable. The values are fresh ones, and the loop itself stays as it is.

use prev_ir::BinOp::{self, *};
use prev_ir::flow::{Inst, Op, Value, Values, Width};
use prev_source::Span;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::analysis::facts::Facts;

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
    /// It is a cell that the loop stores to. Other accesses can see that even if each round restores it.
    pub(crate) is_stored: bool,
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
    /// A branch that ends the loop is left out, so the last round may do something else.
    pub(crate) is_partial: bool,
    pub(crate) span: Span,
    insts: Vec<Inst>,
    places: FxHashMap<Value, usize>,
    known: FxHashMap<(Op, SmallVec<[Value; 3]>), Value>,
    /// A bit for each variable that a value is computed from.
    sources: FxHashMap<Value, u64>,
}

impl Round {
    pub(super) fn new(span: Span) -> Round {
        Round { span, ..Round::default() }
    }

    /// Each cell, with its variable and whether the rounds write to it.
    pub(crate) fn cells(&self) -> impl Iterator<Item = (&Access, usize, bool)> {
        self.cells
            .iter()
            .zip(self.variables.len() - self.cells.len()..)
            .map(|(cell, index)| (cell, index, self.variables[index].is_stored))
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

    /// Whether a test, or the address, mask or value of an access, is computed from a variable.
    pub(crate) fn accesses_depend_on(&self, variable: usize) -> bool {
        let operands = self.accesses.iter().flat_map(|access| access.inst.args.iter().chain(&access.mask));
        let masks = self.cells.iter().flat_map(|cell| &cell.mask);
        operands.chain(masks).chain(&self.tests).any(|&value| self.depends_on(value, variable))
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

    pub(super) fn define(&mut self, inst: Inst, facts: &mut Facts) {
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
            _ => self.binary(if holds { Ne } else { Eq }, condition, Values::ZERO, facts),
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

    pub(super) fn add_variable(&mut self, param: Value, is_presumed_small: bool) -> Result<(), Obstacle> {
        (self.variables.len() < MOST_VARIABLES).then_some(()).ok_or("it has too many variables")?;
        self.sources.insert(param, 1 << self.variables.len());
        self.variables.push(Variable { param, next: param, is_presumed_small, is_stored: false });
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
