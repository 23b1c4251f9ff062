//! What holds of each value at one point of a walk through a function: the optimiser's dataflow framework.
//!
//! A walk shows each instruction to [`Facts::observe`], and brackets each region with [`Facts::enter`] and
//! [`Facts::leave`]. Entering a region adds its assumption; leaving takes back what followed from it. After
//! `if n % 2 == 0`, say, the first branch knows that the low bit of `n` is zero.
//!
//! Beside ranges it knows how values are ordered, through chains and small offsets. The ranges that `bounds` has found
//! for parameters, results and loads come in as the claims of their values.

mod differences;
mod iterations;
mod reasons;

use cranelift_entity::SecondaryMap;
use prev_ir::flow::{Assumption, Inst, Op, Region, Value, Values};
use prev_ir::{BinOp, Runtime};
use prev_source::internal::deep;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::defs::Defs;
use super::known::Known;
use super::measure::table_for;
use super::order::Orders;
use differences::Differences;
pub(crate) use reasons::Reason;
use reasons::Reasons;

pub(crate) struct Facts<'a> {
    pub(crate) values: &'a mut Values,
    pub(crate) defs: Defs,
    /// What holds of loop parameters in every iteration; see [`ranges`](super::ranges).
    pub(crate) invariants: FxHashMap<Value, Known>,
    known: SecondaryMap<Value, Known>,
    /// The lesser value comes first in a key.
    orders: FxHashMap<(Value, Value), Orders>,
    differences: Differences,
    /// Kept only for remarks.
    reasons: Option<Reasons>,
    undo: Vec<Undo>,
    uses_assumptions: bool,
}

enum Undo {
    Known(Value, Known),
    Orders((Value, Value), Option<Orders>),
    Difference,
    Reason(Value, Reason),
}

/// A point of the walk to come back to.
#[derive(Clone, Copy)]
pub(crate) struct Mark(usize);

/// What is known of an instruction's results, over its regions that have been left so far.
pub(crate) type Outcome = Option<SmallVec<[Known; 4]>>;

/// How many operators an assumption is followed back through.
const REACH: u32 = 6;
/// For how many cases of a switch its default knows that the index differs.
const MOST_CASES: usize = 32;

impl<'a> Facts<'a> {
    /// The facts at the start of a function's `body`. For remarks, they keep track of which assumption each is owed to.
    pub(crate) fn new(values: &'a mut Values, body: &Region, uses_assumptions: bool, keeps_reasons: bool) -> Facts<'a> {
        let mut facts = Facts {
            defs: Defs::for_values(values),
            invariants: FxHashMap::default(),
            known: table_for(values),
            values,
            orders: FxHashMap::default(),
            differences: Differences::default(),
            reasons: keeps_reasons.then(Reasons::default),
            undo: Vec::with_capacity(32),
            uses_assumptions,
        };
        body.params.iter().for_each(|&param| facts.define(param, Known::ANY, Some("InFunc")));
        facts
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
        let known = Known::apply(op, self.of(a), self.of(b));
        if op != BinOp::Sub || (known.low, known.high) == (i64::MIN, i64::MAX) {
            return known;
        }
        let clamped = |end: i128| end.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        let (least, most) = self.difference(a, b);
        known.meet(Known::between(clamped(least), clamped(most)))
    }

    /// Whether a comparison holds here, if that is certain.
    pub(crate) fn decide(&self, op: BinOp, a: Value, b: Value) -> Option<bool> {
        let orders = self.orders_of(a, b);
        let left = self.of(a);
        let right = self.of(b);
        orders.decide(op, left, right).or_else(|| {
            let (least, most) = self.difference(a, b);
            let fewer = orders.and(Orders::with_difference(least, most));
            if fewer == orders { None } else { fewer.decide(op, left, right) }
        })
    }

    /// The least and the most that `a - b` can be in true integers, as far as the order of values tells.
    pub(crate) fn difference(&self, a: Value, b: Value) -> (i128, i128) {
        const FAR: i128 = 1 << 80;
        let ((a, a_offset), (b, b_offset)) = (self.exact_offset(a), self.exact_offset(b));
        if a != b && self.differences.is_empty() {
            return (-FAR, FAR);
        }
        let most = |a, b| self.differences.most(a, b).unwrap_or(FAR);
        (a_offset - b_offset - most(b, a), a_offset - b_offset + most(a, b))
    }

    /// `value` as another value plus a constant, whose addition does not wrap.
    fn exact_offset(&self, value: Value) -> (Value, i128) {
        let (base, offset) = self.defs.offset(value, self.values);
        let is_exact = offset == 0
            || self.of(base).can_add(offset)
            || offset.checked_neg().is_some_and(|back| self.of(value).can_add(back));
        if is_exact { (base, offset.into()) } else { (value, 0) }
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
        match inst.op {
            Op::Guard(_) => self.assume(inst.args[0], true),
            Op::Binary(_) | Op::Select => {
                self.known[inst.results[0]] = self.of_result(inst);
                self.explain_arithmetic(inst);
            }
            Op::Load(_) | Op::Call(_) | Op::Runtime(_) => {
                let known = self.of_result(inst);
                let source = if inst.op.is_call() { "InFunc" } else { "AfterWrite" };
                inst.results.iter().for_each(|&result| self.define(result, known, Some(source)));
            }
            Op::Store(_) | Op::If | Op::Switch | Op::Loop => {}
        }
    }

    fn of_result(&mut self, inst: &Inst) -> Known {
        match (inst.op, &inst.args[..]) {
            (Op::Binary(op), &[a, b]) => self.of_binary(op, a, b),
            (Op::Select, &[condition, yes, no]) => {
                self.of_under(yes, condition, true).join(self.of_under(no, condition, false))
            }
            (Op::Load(width), _) => Known::between(width.range().0, width.range().1),
            (Op::Runtime(Runtime::GetChar), _) => Known::between(-1, 255),
            (Op::Runtime(Runtime::New), _) => Known::between(1, i64::MAX),
            _ => Known::ANY,
        }
    }

    /// Adds to what holds of a value wherever it is defined.
    pub(crate) fn learn(&mut self, value: Value, known: Known) {
        self.known[value] = self.known[value].meet(known);
    }

    /// Starts a value off with `known` and with its claim, which are owed to `source`.
    fn define(&mut self, value: Value, known: Known, source: Reason) {
        let claim = self.values.claim(value).filter(|_| self.uses_assumptions);
        self.known[value] = claim.map_or(known, |(low, high)| known.meet(Known::between(low, high)));
        if let Some(reasons) = &mut self.reasons {
            reasons.owed_to[value] = source.filter(|_| claim.is_some() || self.invariants.contains_key(&value));
            reasons.plain[value] = if source == Some("InLoop") { Known::ANY } else { known };
        }
    }

    /// Notes that the assumption which is being taken in has told something of a value.
    fn credit(&mut self, value: Value) {
        if let Some(reasons) = self.reasons.as_mut().filter(|_| self.values.is_computed(value)) {
            self.undo.push(Undo::Reason(value, std::mem::replace(&mut reasons.owed_to[value], reasons.current)));
        }
    }

    fn take_in(&mut self, assumption: &'static str) {
        if let Some(reasons) = &mut self.reasons {
            reasons.current = Some(assumption);
        }
    }

    /// Starts on one of the regions of `owner`.
    pub(crate) fn enter(&mut self, owner: &Inst, index: usize) -> Mark {
        let mark = self.mark();
        let region = &owner.regions[index];
        match region.assumption {
            Assumption::InIf(holds) => self.assume(owner.args[0], holds),
            Assumption::InSwitch(case) if self.uses_assumptions => {
                self.take_in("InSwitch");
                self.refine(owner.args[0], Known::exactly(case), REACH);
            }
            Assumption::InDefault if self.uses_assumptions => self.enter_default(owner),
            Assumption::InLoop => {
                self.take_in("InLoop");
                self.enter_iteration(region, &owner.args);
            }
            _ => {}
        }
        mark
    }

    fn enter_default(&mut self, switch: &Inst) {
        self.take_in("InDefault");
        let case = |region: &Region| if let Assumption::InSwitch(case) = region.assumption { Some(case) } else { None };
        let mut cases: Vec<i64> = switch.regions.iter().filter_map(case).take(MOST_CASES).collect();
        cases.sort_unstable();
        // Upwards and then downwards, so that the range loses the cases at both its ends.
        for &case in cases.iter().chain(cases.iter().rev()) {
            let case = self.values.constant(case);
            self.relate(BinOp::Ne, switch.args[0], case, REACH);
        }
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
        let Some(outcome) = outcome else { return };
        for (&result, &known) in results.iter().zip(&outcome) {
            self.known[result] = known;
            if let Some(reasons) = &mut self.reasons {
                reasons.plain[result] = known;
            }
        }
    }

    /// Replaces each instruction by what `replace` appends, inner ones first. It sees the facts that hold just
    /// before the instruction, and those about its results, which it must define again.
    pub(crate) fn rewrite(&mut self, region: &mut Region, replace: &mut impl FnMut(&mut Facts, Inst, &mut Vec<Inst>)) {
        for mut inst in region.take_insts() {
            self.descend(&mut inst, |facts, inner| facts.rewrite(inner, replace));
            replace(self, inst, &mut region.insts);
        }
    }

    /// Offers each candidate to `replace` before any instruction inside it, with the facts about all its values.
    /// That appends code which defines the candidate's results, or says that it has not.
    pub(crate) fn rewrite_outer_first(
        &mut self,
        region: &mut Region,
        is_candidate: &impl Fn(&Inst, &Values) -> bool,
        replace: &mut impl FnMut(&mut Facts, &Inst, &mut Vec<Inst>) -> bool,
    ) {
        for mut inst in region.take_insts() {
            if is_candidate(&inst, self.values) {
                self.go_through(&inst);
                if replace(self, &inst, &mut region.insts) {
                    // It may have gone through a version that has the same names, and of which more holds.
                    self.go_through(&inst);
                    continue;
                }
            }
            self.descend(&mut inst, |facts, inner| facts.rewrite_outer_first(inner, is_candidate, replace));
            region.insts.push(inst);
        }
    }

    /// Takes note of an instruction, and lets `change` work on each of its regions under the facts that hold there.
    fn descend(&mut self, inst: &mut Inst, mut change: impl FnMut(&mut Facts, &mut Region)) {
        let mut outcome = None;
        for index in 0..inst.regions.len() {
            let mark = self.enter(inst, index);
            deep(|| change(self, &mut inst.regions[index]));
            self.leave(mark, &inst.regions[index], &mut outcome);
        }
        self.conclude(&inst.results, outcome);
        self.observe(inst);
    }

    /// Learns what holds of the values of one instruction, at any depth.
    pub(crate) fn go_through(&mut self, inst: &Inst) {
        self.walk_all(std::slice::from_ref(inst), &mut |_, _| {});
    }

    /// Like [`rewrite`](Self::rewrite), for only looking. It ends at the end of the region.
    pub(crate) fn walk(&mut self, region: &Region, visit: &mut impl FnMut(&Facts, &Inst)) {
        self.walk_all(&region.insts, visit);
    }

    fn walk_all(&mut self, insts: &[Inst], visit: &mut impl FnMut(&Facts, &Inst)) {
        for inst in insts {
            let mut outcome = None;
            for (index, inner) in inst.regions.iter().enumerate() {
                let mark = self.enter(inst, index);
                deep(|| self.walk(inner, visit));
                self.leave(mark, inner, &mut outcome);
            }
            self.conclude(&inst.results, outcome);
            self.observe(inst);
            visit(self, inst);
        }
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark(self.undo.len())
    }

    /// Forgets what was assumed since `mark`.
    pub(crate) fn rewind(&mut self, mark: Mark) {
        for undo in self.undo.drain(mark.0..).rev() {
            match undo {
                Undo::Known(value, known) => self.known[value] = known,
                Undo::Orders(pair, Some(orders)) => {
                    self.orders.insert(pair, orders);
                }
                Undo::Orders(pair, None) => {
                    self.orders.remove(&pair);
                }
                Undo::Difference => self.differences.pop(),
                Undo::Reason(value, reason) => self.reasons.get_or_insert_default().owed_to[value] = reason,
            }
        }
    }

    /// Takes it as given that a condition holds, or does not.
    pub(crate) fn assume(&mut self, condition: Value, holds: bool) {
        if self.uses_assumptions {
            self.take_in("InIf");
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
        for (value, range) in [(a, left), (b, right)] {
            if range != self.of(value).range() {
                self.refine(value, Known::between(range.0, range.1), reach);
            }
        }
        if Orders::ANY.decide(op, self.of(a), self.of(b)).is_none() {
            let (pair, orders) = if a < b { ((a, b), orders) } else { ((b, a), orders.swapped()) };
            self.undo.push(Undo::Orders(pair, self.orders.insert(pair, orders)));
            self.credit(a);
            self.credit(b);
        }
        if self.values.is_computed(a) && self.values.is_computed(b) {
            self.note_difference(orders, a, b);
            self.note_difference(orders.swapped(), b, a);
        }
    }

    /// Keeps what `orders` says if it says that `a` is at most `b`.
    fn note_difference(&mut self, orders: Orders, a: Value, b: Value) {
        let holds = |op| orders.decide(op, self.of(a), self.of(b)) == Some(true);
        if holds(BinOp::Le) {
            let ((lesser, a_offset), (greater, b_offset)) = (self.exact_offset(a), self.exact_offset(b));
            self.differences.push(lesser, greater, b_offset - a_offset - i128::from(holds(BinOp::Lt)));
            self.undo.push(Undo::Difference);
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
        self.credit(value);
        let Some((op, a, b)) = self.defs.get(value) else { return };
        let Some(reach) = reach.checked_sub(1) else { return };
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
