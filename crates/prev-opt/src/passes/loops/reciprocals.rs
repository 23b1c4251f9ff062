//! Division by a loop invariant becomes a product with its reciprocal, which is made once ahead of the loop.
//!
//! ```text
//! do { q = x / d }      =>      m = reciprocal of d;  do { q = upper word of x * m, corrected }
//! ```
//!
//! With `m = (2⁶⁴ - 1) / |d|`, the upper word of `x·m` is the quotient that rounds toward zero, or one less. The
//! remainder that it leaves tells which.

use prev_ir::BinOp::{self, *};
use prev_ir::flow::{Function, Inst, Op, Region, Value, Values};
use prev_source::internal::deep;
use rustc_hash::FxHashMap;

use super::cost;
use crate::analysis::defs::Defs;
use crate::analysis::known::Known;
use crate::analysis::measure::{contains, is_shallow_loop};
use crate::analysis::nest::Level;
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{Builder, define_as};

/// Each takes a few registers.
const MOST_DIVISORS: usize = 2;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let values = &function.values;
    let is_candidate = |inst: &Inst| is_division(inst) && values.is_computed(inst.args[1]);
    if !contains(&function.body, &is_candidate) {
        return Changed::No;
    }
    let mut ranges = FxHashMap::default();
    let mut facts = context.facts_with_ranges(&mut function.values, &function.body);
    facts.walk(&function.body, &mut |facts, inst| {
        if is_division(inst) {
            ranges.insert(inst.results[0], [facts.of(inst.args[0]), facts.of(inst.args[1])]);
        }
    });
    let defs = facts.defs;
    let value_count = function.values.count();
    Pass { values: &mut function.values, defs, ranges, context }.region(&mut function.body);
    Changed::from(function.values.count() > value_count)
}

fn is_division(inst: &Inst) -> bool {
    matches!(inst.op, Op::Binary(op) if op.is_division())
}

struct Pass<'a> {
    values: &'a mut Values,
    defs: Defs,
    /// For the result of each division, what is known of its operands.
    ranges: FxHashMap<Value, [Known; 2]>,
    context: &'a Context<'a>,
}

/// The loop that divisors are being taken out of.
struct Outside<'a> {
    /// The loop as it was, with all that it defines.
    level: Level<'a>,
    out: &'a mut Vec<Inst>,
    made: FxHashMap<Value, Reciprocal>,
}

#[derive(Clone, Copy)]
struct Reciprocal {
    /// The absolute value of the divisor, and that less one.
    size: Value,
    most_left: Value,
    /// -1 for a negative divisor, else 0.
    sign: Value,
    /// Zero for a size of one, whose reciprocal no word can hold.
    factor: Value,
    /// -1 for a size of one, else 0.
    is_unit: Value,
}

impl Pass<'_> {
    /// Outer loops first, so that a reciprocal is made as seldom as can be.
    fn region(&mut self, region: &mut Region) {
        for mut inst in region.take_insts() {
            if is_shallow_loop(&inst) && contains(&inst.regions[0], &is_division) {
                let original = inst.clone();
                let level = Level::of(&original, self.values);
                if !cost::is_short(&level, self.context.locator(&self.defs, self.values)) {
                    let mut outside = Outside { level, out: &mut region.insts, made: FxHashMap::default() };
                    self.replace(&mut inst.regions[0], &mut outside, 0);
                }
            }
            inst.regions.iter_mut().for_each(|inner| deep(|| self.region(inner)));
            region.insts.push(inst);
        }
    }

    /// Leaves what lies in many branches alone, since it may hardly ever run.
    fn replace(&mut self, region: &mut Region, outside: &mut Outside, branches: u32) {
        for mut inst in region.take_insts() {
            let branches = if inst.op == Op::Loop { 0 } else { branches + u32::from(!inst.regions.is_empty()) };
            for inner in inst.regions.iter_mut().filter(|inner| branches <= 2 && !inner.rare) {
                deep(|| self.replace(inner, outside, branches));
            }
            match self.divide(&inst, outside, &mut region.insts) {
                Some(result) => define_as(&mut region.insts, &inst.results, &[result], inst.span),
                None => region.insts.push(inst),
            }
        }
    }

    fn divide(&mut self, inst: &Inst, outside: &mut Outside, out: &mut Vec<Inst>) -> Option<Value> {
        let (Op::Binary(op), &[x, divisor]) = (inst.op, &inst.args[..]) else { return None };
        let [dividends, divisors] = *self.ranges.get(&inst.results[0])?;
        let is_signed = matches!(op, Div | Rem) || dividends.is_natural() && divisors.is_natural();
        let has_room = outside.made.len() < MOST_DIVISORS || outside.made.contains_key(&divisor);
        if !is_signed
            || !has_room
            || !self.values.is_computed(divisor)
            || outside.level.varies(divisor)
            || !outside.level.varies(x)
        {
            return None;
        }
        self.context.remark(inst.span, "divided by a reciprocal: the divisor does not vary in the loop");
        let made = || Builder { values: self.values, out: outside.out, span: inst.span }.reciprocal(divisor);
        let mut reciprocal = *outside.made.entry(divisor).or_insert_with(made);
        if divisors.is_natural() {
            reciprocal.sign = Values::ZERO;
        }
        if divisors.low > 1 {
            reciprocal.is_unit = Values::ZERO;
        }
        Some(Builder { values: self.values, out, span: inst.span }.divide(op, x, dividends, reciprocal))
    }
}

impl Builder<'_> {
    fn with_sign(&mut self, value: Value, sign: Value) -> Value {
        let flipped = self.binary(Xor, value, sign);
        self.binary(Sub, flipped, sign)
    }

    /// A divisor of zero counts as one: its guard stops the program before the result is used.
    fn reciprocal(&mut self, divisor: Value) -> Reciprocal {
        let sign = self.with(Sar, divisor, 63);
        let size = self.with_sign(divisor, sign);
        let is_small = self.with(ULe, size, 1);
        let [one, all_ones] = [1, -1].map(|constant| self.values.constant(constant));
        let size = self.select(is_small, one, size);
        let quotient = self.binary(UDiv, all_ones, size);
        let is_unit = self.binary(Sub, Values::ZERO, is_small);
        Reciprocal {
            size,
            most_left: self.with(Add, size, -1),
            sign,
            factor: self.binary(Xor, quotient, is_unit),
            is_unit,
        }
    }

    fn divide(&mut self, op: BinOp, x: Value, range: Known, by: Reciprocal) -> Value {
        let estimate = self.binary(MulHigh, x, by.factor);
        let whole = self.binary(And, x, by.is_unit);
        let rest = self.binary(Sub, x, whole);
        let product = self.binary(Mul, estimate, by.size);
        let left = self.binary(Sub, rest, product);
        let most_left = if range.is_natural() {
            by.most_left
        } else {
            let is_negative = self.with(Lt, x, 0);
            self.select(is_negative, Values::ZERO, by.most_left)
        };
        let is_short = self.binary(Gt, left, most_left);
        if matches!(op, Rem | URem) {
            let reduced = self.binary(Sub, left, by.size);
            return self.select(is_short, reduced, left);
        }
        let quotient = self.binary(Add, estimate, whole);
        let quotient = self.binary(Add, quotient, is_short);
        self.with_sign(quotient, by.sign)
    }
}
