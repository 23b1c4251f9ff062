//! Reassociation: writes every address in one form, with what varies least first and the constant last.
//!
//! ```text
//! a + (i * n + j - 1) * 8   =>   ((a + i * n * 8) + j * 8) - 8
//! ```
//!
//! Then `hoist` can take the first sum out of the loop over `j`, the back end folds the rest into the access, and
//! neighbouring cells are seen to share their base. Other sums are regrouped only where two invariant terms meet.
//! Wrapping sums and products are exact in any order. Where origins matter, an address in which a term cancels is left
//! alone, since that term may be the pointer that it comes from.
//!
//! Needs: `simplify` afterwards, to share the new sums, and `dce` for the old ones.

use cranelift_entity::SecondaryMap;
use prev_ir::flow::{Function, Inst, Op, Region, Value, Values};
use prev_ir::{BinOp, Runtime};
use prev_source::Span;
use prev_source::internal::deep;
use smallvec::SmallVec;

use crate::analysis::defs::Defs;
use crate::analysis::linear::Linear;
use crate::analysis::measure::{count_uses, table_for};
use crate::cache::Changed;
use crate::context::Context;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let uses = count_uses(function);
    let origins_matter = context.memory.origins_matter;
    let defs = Defs::for_values(&function.values);
    let levels = table_for(&function.values);
    let mut pass = Pass { values: &mut function.values, defs, levels, uses, origins_matter, changed: Changed::No };
    pass.region(&mut function.body, 0);
    pass.changed
}

struct Pass<'a> {
    values: &'a mut Values,
    defs: Defs,
    /// The depth of the innermost loop in which each value varies.
    levels: SecondaryMap<Value, u32>,
    uses: SecondaryMap<Value, u32>,
    origins_matter: bool,
    changed: Changed,
}

impl Pass<'_> {
    const MOST_TERMS: usize = 5;

    fn region(&mut self, region: &mut Region, depth: u32) {
        region.params.iter().for_each(|&param| self.levels[param] = depth);
        // Each address is written anew, beside the old.
        let room = Vec::with_capacity(2 * region.insts.len());
        for mut inst in std::mem::replace(&mut region.insts, room) {
            let mut level = depth;
            match inst.op {
                Op::Load(_) | Op::Store(_) | Op::Runtime(Runtime::Fill) => {
                    inst.args[0] = self.address(inst.args[0], &mut region.insts, inst.span);
                }
                Op::Binary(op) => {
                    if op == BinOp::Add {
                        self.join_invariants(&mut inst, &mut region.insts);
                    }
                    level = self.levels[inst.args[0]].max(self.levels[inst.args[1]]);
                }
                _ => {}
            }
            let inner_depth = depth + u32::from(inst.op == Op::Loop);
            inst.regions.iter_mut().for_each(|inner| deep(|| self.region(inner, inner_depth)));
            inst.results.iter().for_each(|&result| self.levels[result] = level);
            self.defs.record(&inst);
            region.insts.push(inst);
        }
    }

    /// Turns `(x + a) + b` into `x + (a + b)` if `x` varies more than both.
    fn join_invariants(&mut self, sum: &mut Inst, out: &mut Vec<Inst>) {
        for (inner, b) in [(sum.args[0], sum.args[1]), (sum.args[1], sum.args[0])] {
            let Some((op @ (BinOp::Add | BinOp::Sub), x, a)) = self.defs.get(inner) else { continue };
            let invariant = |a: Value, x: Value| self.levels[a].max(self.levels[b]) < self.levels[x];
            let (outer, args) = match op {
                _ if self.uses[inner] != 1 => continue,
                _ if invariant(a, x) => (BinOp::Add, [x, self.emit(op, b, a, out, sum.span)]),
                BinOp::Add if invariant(x, a) => (BinOp::Add, [a, self.emit(op, x, b, out, sum.span)]),
                BinOp::Sub if invariant(x, a) => (BinOp::Sub, [self.emit(BinOp::Add, x, b, out, sum.span), a]),
                _ => continue,
            };
            self.changed = Changed::Yes;
            sum.op = Op::Binary(outer);
            sum.args.copy_from_slice(&args);
            return;
        }
    }

    fn address(&mut self, address: Value, out: &mut Vec<Inst>, span: Span) -> Value {
        if self.defs.get(address).is_none() {
            return address;
        }
        let Linear { mut terms, constant } = Linear::of(address, &self.defs, self.values);
        let loses_origin = self.origins_matter && Linear::cancels(address, &self.defs, self.values);
        if terms.is_empty() || terms.len() > Pass::MOST_TERMS || loses_origin {
            return address;
        }
        self.changed = Changed::Yes;
        // Within a level the bases go first, then the factors that no addressing mode can take.
        let rank = |&(value, factor): &(Value, i64)| {
            (self.levels[value], factor.unsigned_abs() != 1, std::cmp::Reverse(factor.unsigned_abs()))
        };
        terms.sort_by_key(|term| (rank(term), term.1 < 0, self.values.is_computed(term.0)));
        let groups: SmallVec<[_; Pass::MOST_TERMS]> = terms.chunk_by(|a, b| rank(a) == rank(b)).collect();
        let mut sum = None;
        for group in groups {
            let (mut part, mut factor) = group[0];
            for &(value, own) in &group[1..] {
                part = self.emit(if own == factor { BinOp::Add } else { BinOp::Sub }, part, value, out, span);
            }
            let mut op = BinOp::Add;
            if factor < 0 && sum.is_some() {
                (op, factor) = (BinOp::Sub, factor.wrapping_neg());
            }
            if factor != 1 {
                let factor = self.values.constant(factor);
                part = self.emit(BinOp::Mul, part, factor, out, span);
            }
            sum = Some(sum.map_or(part, |sum| self.emit(op, sum, part, out, span)));
        }
        let sum = sum.unwrap_or(address);
        if constant == 0 { sum } else { self.values.with_constant(out, BinOp::Add, sum, constant, span) }
    }

    fn emit(&mut self, op: BinOp, a: Value, b: Value, out: &mut Vec<Inst>, span: Span) -> Value {
        let value = self.values.binary(out, op, a, b, span);
        self.levels[value] = self.levels[a].max(self.levels[b]);
        value
    }
}
