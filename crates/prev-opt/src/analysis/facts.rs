//! What holds of each value at one point of a walk through a function: the optimiser's dataflow framework.
//!
//! A walk shows each instruction to [`Facts::observe`], and brackets each region with [`Facts::enter`] and
//! [`Facts::leave`]. Entering a region adds its assumption; leaving takes back what followed from it. After
//! `if n % 2 == 0`, say, the first branch knows that the low bit of `n` is zero.
//!
//! Two values are related only by a comparison between them: `a < b` and `b < c` tell about `a` and `c` only what
//! the ranges carry over.

use cranelift_entity::SecondaryMap;
use prev_ir::flow::{Assumption, Inst, Op, Region, Value, Values, Width};
use prev_ir::{BinOp, Runtime};
use prev_source::internal::deep;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::defs::Defs;
use super::known::Known;
use super::measure::table_for;
use super::order::Orders;
use super::results::Results;

pub(crate) struct Facts<'a> {
    pub(crate) values: &'a mut Values,
    pub(crate) defs: Defs,
    /// What holds of loop parameters in every round; see [`ranges`](super::ranges).
    pub(super) invariants: FxHashMap<Value, Known>,
    results: &'a Results,
    known: SecondaryMap<Value, Known>,
    /// The lesser value comes first in a key.
    orders: FxHashMap<(Value, Value), Orders>,
    undo: Vec<Undo>,
    uses_assumptions: bool,
}

enum Undo {
    Known(Value, Known),
    Orders((Value, Value), Option<Orders>),
}

/// A point of the walk to come back to.
#[derive(Clone, Copy)]
pub(crate) struct Mark(usize);

/// What is known of an instruction's results, over its regions that have been left so far.
pub(crate) type Outcome = Option<SmallVec<[Known; 4]>>;

/// How many operators an assumption is followed back through.
const REACH: u32 = 6;

impl<'a> Facts<'a> {
    pub(crate) fn new(values: &'a mut Values, results: &'a Results, uses_assumptions: bool) -> Facts<'a> {
        Facts {
            defs: Defs::for_values(values),
            invariants: FxHashMap::default(),
            results,
            known: table_for(values),
            values,
            orders: FxHashMap::default(),
            undo: Vec::new(),
            uses_assumptions,
        }
    }

    pub(crate) fn of(&self, value: Value) -> Known {
        self.values.as_constant(value).map_or_else(|| self.known[value], Known::exactly)
    }

    pub(crate) fn of_binary(&self, op: BinOp, a: Value, b: Value) -> Known {
        if op.is_comparison()
            && let Some(holds) = self.decide(op, a, b)
        {
            return Known::exactly(holds.into());
        }
        Known::apply(op, self.of(a), self.of(b))
    }

    /// Whether a comparison holds here, if that is certain.
    pub(crate) fn decide(&self, op: BinOp, a: Value, b: Value) -> Option<bool> {
        self.orders_of(a, b).decide(op, self.of(a), self.of(b))
    }

    /// Whether a condition holds here, if that is certain.
    pub(crate) fn truth(&self, condition: Value) -> Option<bool> {
        let by_operands = |(op, a, b)| self.decide(op, a, b);
        self.decide(BinOp::Ne, condition, Values::ZERO)
            .or_else(|| self.defs.comparison(condition).and_then(by_operands))
    }

    /// Takes note of an instruction without regions.
    pub(crate) fn observe(&mut self, inst: &Inst) {
        self.defs.record(inst);
        let known = match (inst.op, &inst.args[..]) {
            (Op::Binary(op), &[a, b]) => self.of_binary(op, a, b),
            (Op::Select, &[condition, yes, no]) => {
                self.of_under(yes, condition, true).join(self.of_under(no, condition, false))
            }
            (Op::Call(callee), _) if inst.results.len() == 1 => self.results[callee],
            (Op::Load(Width::Byte), _) => Known::between(0, 255),
            (Op::Runtime(Runtime::GetChar), _) => Known::between(-1, 255),
            (Op::Runtime(Runtime::New), _) => Known::between(1, i64::MAX),
            (Op::Guard(_), &[condition, ..]) => return self.assume(condition, true),
            _ => return,
        };
        self.known[inst.results[0]] = known;
    }

    /// Starts on a region whose owner has the operands `args`.
    pub(crate) fn enter(&mut self, region: &Region, args: &[Value]) -> Mark {
        let mark = self.mark();
        match region.assumption {
            Assumption::InIf(holds) => self.assume(args[0], holds),
            Assumption::InSwitch(case) if self.uses_assumptions => self.refine(args[0], Known::exactly(case), REACH),
            Assumption::InLoop => {
                for &param in &region.params {
                    self.known[param] = self.invariants.get(&param).copied().unwrap_or_default();
                }
            }
            _ => {}
        }
        mark
    }

    /// Ends a region, and adds what it gives its owner to `outcome`.
    pub(crate) fn leave(&mut self, mark: Mark, region: &Region, outcome: &mut Outcome) {
        let mut yields = &region.yields[..];
        if region.assumption == Assumption::InLoop {
            self.assume(yields[0], false);
            yields = &yields[1..];
        }
        let yielded = yields.iter().map(|&value| self.of(value));
        match outcome {
            Some(joined) => joined.iter_mut().zip(yielded).for_each(|(joined, known)| *joined = joined.join(known)),
            None => *outcome = Some(yielded.collect()),
        }
        self.rewind(mark);
    }

    /// Ends an instruction whose regions have all been left.
    pub(crate) fn conclude(&mut self, results: &[Value], outcome: Outcome) {
        for (&result, known) in results.iter().zip(outcome.unwrap_or_default()) {
            self.known[result] = known;
        }
    }

    /// Replaces each instruction by what `replace` appends, inner ones first. It sees the facts that hold just
    /// before the instruction, and those about its results, which it must define again.
    pub(crate) fn rewrite(&mut self, region: &mut Region, replace: &mut impl FnMut(&mut Facts, Inst, &mut Vec<Inst>)) {
        let insts = std::mem::take(&mut region.insts);
        region.insts.reserve(insts.len());
        for mut inst in insts {
            let mut outcome = None;
            for inner in &mut inst.regions {
                let mark = self.enter(inner, &inst.args);
                deep(|| self.rewrite(inner, replace));
                self.leave(mark, inner, &mut outcome);
            }
            self.conclude(&inst.results, outcome);
            self.observe(&inst);
            replace(self, inst, &mut region.insts);
        }
    }

    /// Whether a branch or a guard has added to what is known here.
    pub(crate) fn has_assumed(&self) -> bool {
        !self.undo.is_empty()
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark(self.undo.len())
    }

    /// Forgets what was assumed since `mark`.
    pub(crate) fn rewind(&mut self, mark: Mark) {
        for undo in self.undo.drain(mark.0..).rev() {
            match undo {
                Undo::Known(value, known) => self.known[value] = known,
                Undo::Orders(pair, Some(orders)) => drop(self.orders.insert(pair, orders)),
                Undo::Orders(pair, None) => drop(self.orders.remove(&pair)),
            }
        }
    }

    /// Takes it as given that a condition holds, or does not.
    pub(crate) fn assume(&mut self, condition: Value, holds: bool) {
        if self.uses_assumptions {
            self.assume_within(condition, holds, REACH);
        }
    }

    fn of_under(&mut self, value: Value, condition: Value, holds: bool) -> Known {
        let mark = self.mark();
        self.assume(condition, holds);
        let known = self.of(value);
        self.rewind(mark);
        known
    }

    fn assume_within(&mut self, condition: Value, holds: bool, reach: u32) {
        self.relate(if holds { BinOp::Ne } else { BinOp::Eq }, condition, Values::ZERO, reach);
    }

    fn orders_of(&self, a: Value, b: Value) -> Orders {
        let stored = |pair| self.orders.get(&pair).copied().unwrap_or(Orders::ANY);
        match a.cmp(&b) {
            std::cmp::Ordering::Equal => Orders::EQUAL,
            std::cmp::Ordering::Less => stored((a, b)),
            std::cmp::Ordering::Greater => stored((b, a)).swapped(),
        }
    }

    /// Takes it as given that `a op b`.
    fn relate(&mut self, op: BinOp, a: Value, b: Value, reach: u32) {
        let orders = self.orders_of(a, b).and(Orders::of(op));
        let Some((left, right)) = orders.narrow(self.of(a), self.of(b)) else { return };
        self.refine(a, Known::between(left.0, left.1), reach);
        self.refine(b, Known::between(right.0, right.1), reach);
        if Orders::ANY.decide(op, self.of(a), self.of(b)).is_none() {
            let (pair, orders) = if a < b { ((a, b), orders) } else { ((b, a), orders.swapped()) };
            self.undo.push(Undo::Orders(pair, self.orders.insert(pair, orders)));
        }
    }

    /// Takes `known` as given of `value`, and draws the conclusions for its operands.
    fn refine(&mut self, value: Value, known: Known, reach: u32) {
        let before = self.of(value);
        let known = before.meet(known);
        if known == before || self.values.as_constant(value).is_some() {
            return;
        }
        self.undo.push(Undo::Known(value, before));
        self.known[value] = known;
        let (Some((op, a, b)), Some(reach)) = (self.defs.get(value), reach.checked_sub(1)) else { return };
        match (op, known.constant(), op.negated()) {
            (_, Some(1), Some(_)) => self.relate(op, a, b, reach),
            (_, Some(0), Some(negated)) => self.relate(negated, a, b, reach),
            (BinOp::And, Some(0), _) => {
                let mask = self.of(b).constant().unwrap_or(0);
                self.refine(a, Known::ANY.with_zeros(mask as u64), reach);
            }
            (BinOp::And, Some(_), _) | (BinOp::Or, Some(0), _) => {
                self.assume_within(a, op == BinOp::And, reach);
                self.assume_within(b, op == BinOp::And, reach);
            }
            (BinOp::Add, ..) => self.refine(a, Known::apply(BinOp::Sub, known, self.of(b)), reach),
            _ => {}
        }
    }
}
