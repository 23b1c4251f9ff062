//! Constant folding, algebraic simplification and global value numbering, in one walk that also settles what assumptions
//! decide. As `ranges` it first analyses the loops, and so knows that an induction variable is never negative.
//!
//! ```text
//! if n > 0 { a = n * 4; b = n * 4; if n >= 0 { f(a + b) } }   =>   if n > 0 { f(n * 8) }
//! ```
//!
//! A value stands in for an equal one only in its own region and those below, where it is defined. A fact holds only in
//! the region whose assumption gave it, and is taken back at the end of that.
//!
//! Guarantees: a constant is the right operand, `x - c` is `x + -c`, and a product by a power of two is a shift. No
//! condition is a comparison with zero that its operand could stand for. Dead code is left for `dce`.

use std::collections::hash_map::Entry;

use prev_ir::BinOp;
use prev_ir::flow::{Assumption, Function, Inst, Op, Region, Value, Values};
use prev_source::Span;
use prev_source::internal::deep;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::algebra::Rewritten;
use crate::analysis::facts::{Facts, Reason};
use crate::analysis::known::Known;
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::Substitution;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    Simplifier::new("simplify", context.facts(&mut function.values, &function.body), context)
        .region(&mut function.body);
    Changed::Simplified
}

pub(crate) fn run_with_ranges(function: &mut Function, context: &Context) -> Changed {
    let facts = context.facts_with_new_ranges(&mut function.values, &function.body);
    Simplifier::new("ranges", facts, context).region(&mut function.body);
    Changed::Simplified
}

/// An operator or a select, with its operands.
type Key = (Op, [Value; 3]);

fn key(op: BinOp, a: Value, b: Value) -> Key {
    match op.swapped() {
        Some(swapped) if b < a => (Op::Binary(swapped), [b, a, a]),
        _ => (Op::Binary(op), [a, b, b]),
    }
}

pub(super) struct Simplifier<'a> {
    pub(super) facts: Facts<'a>,
    pub(super) context: &'a Context<'a>,
    pass: &'static str,
    /// Of the instruction being simplified.
    pub(super) span: Span,
    substitution: Substitution,
    /// What has been computed in this region and those around it; `computed` has the keys in order.
    numbers: FxHashMap<Key, Value>,
    computed: Vec<Key>,
    /// For remarks: the values that became constants, with the assumption that this is owed to.
    folded: FxHashMap<Value, &'static str>,
    /// The new instructions of the regions around, and then those of this one.
    out: Vec<Inst>,
}

impl<'a> Simplifier<'a> {
    fn new(pass: &'static str, facts: Facts<'a>, context: &'a Context<'a>) -> Simplifier<'a> {
        // Enough for most functions, so that the tables seldom grow.
        const ROOM: usize = 56;
        let numbers = FxHashMap::with_capacity_and_hasher(ROOM, FxBuildHasher);
        let computed = Vec::with_capacity(ROOM);
        let folded = FxHashMap::default();
        let out = Vec::with_capacity(ROOM);
        let substitution = Substitution::for_values(facts.values);
        Simplifier { facts, context, pass, span: Span::NONE, substitution, numbers, computed, folded, out }
    }

    pub(super) fn remark(&self, reason: Reason, message: impl std::fmt::Display) {
        self.context.remark_of(self.pass, reason, self.span, message);
    }

    /// The assumption to which it is owed that an instruction's operands, or their comparison, are settled.
    fn reason_for(&self, inst: &Inst) -> Reason {
        let args: SmallVec<[Value; 4]> = inst.args.iter().map(|&arg| self.substitution.resolve(arg)).collect();
        let own = match (inst.op, &args[..]) {
            (Op::Binary(op), &[a, b]) => {
                let plain = Known::apply_or_compare(op, self.facts.plainly(a), self.facts.plainly(b));
                self.facts.reason(&args, a == b || plain.constant().is_some())
            }
            (Op::If | Op::Guard(_), _) => self.facts.reason_for_truth(self.bare(args[0]).0),
            _ => return None,
        };
        own.or_else(|| inst.args.iter().find_map(|arg| self.folded.get(arg).copied()))
    }

    fn region(&mut self, region: &mut Region) {
        if region.insts.is_empty() {
            return self.substitution.apply(&mut region.yields);
        }
        let scope = self.computed.len();
        let first = self.out.len();
        self.splice(region);
        region.insts.extend(self.out.drain(first..));
        for key in self.computed.drain(scope..) {
            self.numbers.remove(&key);
        }
    }

    /// Moves the region's instructions, simplified, to the end of the current region.
    fn splice(&mut self, region: &mut Region) {
        for inst in region.insts.drain(..) {
            self.inst(inst);
        }
        self.substitution.apply(&mut region.yields);
    }

    fn inst(&mut self, mut inst: Inst) {
        self.span = inst.span;
        let reason = self.context.options.remarks.then(|| self.reason_for(&inst)).flatten();
        for arg in &mut inst.args {
            *arg = self.operand(*arg);
        }
        match inst.op {
            Op::Binary(op) => {
                let value = self.binary_as(op, inst.args[0], inst.args[1], Some(inst.results[0]));
                self.substitution.replace(inst.results[0], value);
                self.folded
                    .extend(reason.filter(|_| !self.facts.values.is_computed(value)).map(|it| (inst.results[0], it)));
            }
            Op::Select => {
                let value = self.select(inst.args[0], inst.args[1], inst.args[2], Some(inst.results[0]));
                self.substitution.replace(inst.results[0], value);
            }
            Op::Guard(_) => self.guard(inst, reason),
            Op::If => deep(|| self.if_else(inst, reason)),
            Op::Switch => deep(|| self.switch(inst)),
            Op::Loop => deep(|| self.do_while(inst)),
            _ => self.keep(inst),
        }
    }

    fn keep(&mut self, inst: Inst) {
        self.facts.observe(&inst);
        self.out.push(inst);
    }

    fn operand(&mut self, value: Value) -> Value {
        let value = self.substitution.resolve(value);
        match self.facts.of(value).constant() {
            Some(constant) if self.facts.values.is_computed(value) => self.constant(constant),
            _ => value,
        }
    }

    pub(super) fn constant(&mut self, constant: i64) -> Value {
        self.facts.values.constant(constant)
    }

    /// The value of `a op b`, computed here if need be.
    pub(super) fn binary(&mut self, op: BinOp, a: Value, b: Value) -> Value {
        self.binary_as(op, a, b, None)
    }

    /// Like [`binary`](Self::binary). A new instruction defines `name`, so that values do not multiply with each run.
    fn binary_as(&mut self, mut op: BinOp, mut a: Value, mut b: Value, name: Option<Value>) -> Value {
        loop {
            match self.rewrite(op, a, b) {
                Some(Rewritten::Value(value)) => return value,
                Some(Rewritten::Binary(binary)) => (op, a, b) = binary,
                None => break,
            }
        }
        self.number(key(op, a, b), Op::Binary(op), [a, b], name)
    }

    /// The value of `a op b`, if it has been computed.
    pub(super) fn at_hand(&self, op: BinOp, a: Value, b: Value) -> Option<Value> {
        self.numbers.get(&key(op, a, b)).copied()
    }

    fn number<const N: usize>(&mut self, key: Key, op: Op, args: [Value; N], name: Option<Value>) -> Value {
        let value = match self.numbers.entry(key) {
            Entry::Occupied(known) => return *known.get(),
            Entry::Vacant(new) => *new.insert(name.unwrap_or_else(|| self.facts.values.fresh())),
        };
        self.keep(Inst::new(op, &args, &[value], self.span));
        self.computed.push(key);
        value
    }

    /// A condition without its comparisons with zero, and whether it now means the opposite.
    fn bare(&self, mut condition: Value) -> (Value, bool) {
        let mut negated = false;
        while let Some((op @ (BinOp::Eq | BinOp::Ne), operand, 0)) =
            self.facts.defs.with_constant(condition, self.facts.values)
        {
            (condition, negated) = (operand, negated != (op == BinOp::Eq));
        }
        (condition, negated)
    }

    /// The condition for a guard or a loop, which have no branches to exchange.
    fn bare_if_same(&self, condition: Value) -> Value {
        let (bare, negated) = self.bare(condition);
        if negated { condition } else { bare }
    }

    fn select(&mut self, condition: Value, yes: Value, no: Value, name: Option<Value>) -> Value {
        let (condition, negated) = self.bare(condition);
        let (yes, no) = if negated { (no, yes) } else { (yes, no) };
        match (self.facts.truth(condition), self.facts.values.as_constant(yes), self.facts.values.as_constant(no)) {
            (Some(false), ..) => no,
            (Some(true), ..) => yes,
            _ if yes == no => yes,
            (_, Some(1), Some(0)) => self.binary(BinOp::Ne, condition, Values::ZERO),
            (_, Some(0), Some(1)) => self.binary(BinOp::Eq, condition, Values::ZERO),
            _ => self.number((Op::Select, [condition, yes, no]), Op::Select, [condition, yes, no], name),
        }
    }

    fn guard(&mut self, mut inst: Inst, reason: Reason) {
        inst.args[0] = self.bare_if_same(inst.args[0]);
        if self.facts.truth(inst.args[0]) == Some(true) {
            self.remark(reason, "removed a check that cannot fail");
        } else {
            self.keep(inst);
        }
    }

    fn if_else(&mut self, mut inst: Inst, reason: Reason) {
        let (condition, negated) = self.bare(inst.args[0]);
        inst.args[0] = condition;
        if negated {
            inst.regions.swap(0, 1);
            inst.regions[0].assumption = Assumption::InIf(true);
            inst.regions[1].assumption = Assumption::InIf(false);
        }
        if let Some(holds) = self.facts.truth(condition) {
            self.remark(reason, format_args!("the condition is always {} here", holds != negated));
            return self.take(&mut inst, usize::from(!holds));
        }
        if let Some(fails) = inst.regions.iter().position(only_stops) {
            return self.make_guard(inst, fails);
        }
        self.branches(&mut inst);
        if let [yes, no] = &inst.regions[..]
            && yes.insts.is_empty()
            && no.insts.is_empty()
        {
            self.span = inst.span;
            for ((&result, &yes), &no) in inst.results.iter().zip(&yes.yields).zip(&no.yields) {
                let constants = [yes, no].map(|value| self.facts.values.as_constant(value));
                if matches!(constants, [Some(1), Some(0)] | [Some(0), Some(1)]) {
                    let value = self.select(condition, yes, no, None);
                    self.substitution.replace(result, value);
                }
            }
        }
        self.out.push(inst);
    }

    /// Turns an `If` with a branch that only ends the program into a guard, followed by its other branch.
    fn make_guard(&mut self, mut inst: Inst, fails: usize) {
        let stop = &inst.regions[fails].insts[0];
        let Op::Runtime(function) = stop.op else { unreachable!("`only_stops` found a runtime call") };
        let mut guard = Inst::new(Op::Guard(function), &stop.args, &[], stop.span);
        guard
            .args
            .insert(0, if fails == 0 { self.binary(BinOp::Eq, inst.args[0], Values::ZERO) } else { inst.args[0] });
        self.inst(guard);
        self.take(&mut inst, 1 - fails);
    }

    fn switch(&mut self, mut inst: Inst) {
        let index = self.facts.of(inst.args[0]);
        let mut regions = inst.regions.into_vec();
        regions.retain(|region| !matches!(region.assumption, Assumption::InSwitch(case) if !index.contains(case)));
        inst.regions = regions.into();
        if index.constant().is_some() || inst.regions.len() == 1 {
            return self.take(&mut inst, 0);
        }
        self.branches(&mut inst);
        self.out.push(inst);
    }

    /// Replaces an instruction by the one of its regions that runs.
    fn take(&mut self, inst: &mut Inst, index: usize) {
        let region = &mut inst.regions[index];
        self.splice(region);
        let yields = &region.yields[region.yields.len() - inst.results.len()..];
        inst.results.iter().zip(yields).for_each(|(&result, &value)| self.substitution.replace(result, value));
    }

    /// Simplifies the regions of an `If` or a `Switch`, and bypasses results that they all agree on.
    fn branches(&mut self, inst: &mut Inst) {
        let mut outcome = None;
        let mut agreed: SmallVec<[Option<Value>; 8]> = SmallVec::new();
        for index in 0..inst.regions.len() {
            let mark = self.facts.enter(inst, index);
            let region = &mut inst.regions[index];
            self.region(region);
            if index == 0 {
                agreed = region.yields.iter().copied().map(Some).collect();
            }
            for (agreed, value) in agreed.iter_mut().zip(&mut region.yields) {
                *agreed = agreed.filter(|agreed| agreed == value);
                // A constant flag lets the back end jump straight on. Any other constant would cost an instruction.
                if self.facts.defs.comparison(*value).is_some() {
                    *value = self.operand(*value);
                }
            }
            self.facts.leave(mark, region, &mut outcome);
        }
        self.facts.conclude(&inst.results, outcome);
        for (&result, agreed) in inst.results.iter().zip(agreed) {
            // Only a value from outside the regions can be yielded by two of them.
            self.substitution.replace(result, agreed.unwrap_or(result));
        }
    }

    fn do_while(&mut self, mut inst: Inst) {
        let body = &mut inst.regions[0];
        let runs_once = self.facts.values.as_constant(self.substitution.resolve(body.yields[0])) == Some(0);
        for (index, (&param, &start)) in body.params.iter().zip(&inst.args).enumerate() {
            let next = self.substitution.resolve(body.yields[index + 1]);
            if runs_once || next == param || next == start {
                self.substitution.replace(param, start);
                self.substitution.replace(inst.results[index], if runs_once { inst.results[index] } else { start });
            }
        }
        if runs_once {
            return self.take(&mut inst, 0);
        }
        // The loop's test is read ahead of the walk.
        body.insts.iter_mut().for_each(|inner| self.substitution.apply(&mut inner.args));
        self.substitution.apply(&mut body.yields);
        let mark = self.facts.enter(&inst, 0);
        let body = &mut inst.regions[0];
        for &param in &body.params {
            let known = self.operand(param);
            self.substitution.replace(param, known);
        }
        self.region(body);
        let condition = self.bare_if_same(body.yields[0]);
        body.yields[0] = self.facts.truth(condition).map_or(condition, |holds| self.constant(holds.into()));
        let mut outcome = None;
        self.facts.leave(mark, body, &mut outcome);
        self.facts.conclude(&inst.results, outcome);
        self.out.push(inst);
    }
}

fn only_stops(region: &Region) -> bool {
    matches!(&region.insts[..], [Inst { op: Op::Runtime(function), .. }] if function.never_returns())
}
