//! If-to-switch conversion, of a chain of `If`s that compare one value with constants.
//!
//! ```text
//! if x == 1 { a } else if x == 5 { b } … else { z }   =>   switch x { 1: a, 5: b, … default: z }
//! ```
//!
//! The constants differ and only comparisons lie between the tests, so the order of the tests does not matter.

use prev_ir::BinOp;
use prev_ir::flow::{Assumption, Function, Inst, Op, Region, Value, Values};
use prev_source::internal::deep;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::defs::Defs;
use crate::cache::Changed;
use crate::context::Context;

/// Fewer tests than this are as quick as a jump through a table.
const FEWEST_CASES: usize = 4;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let defs = Defs::of(function);
    Pass { defs: &defs, values: &function.values, context }.region(&mut function.body)
}

struct Pass<'a> {
    defs: &'a Defs,
    values: &'a Values,
    context: &'a Context<'a>,
}

/// An `If` that runs its region number `equal` when `index` is `case`.
#[derive(Clone, Copy)]
struct Test {
    index: Value,
    case: i64,
    equal: usize,
}

impl Pass<'_> {
    fn region(&self, region: &mut Region) -> Changed {
        let mut changed = Changed::No;
        for mut inst in region.take_insts() {
            let chain = self.chain(&inst);
            if chain.len() >= FEWEST_CASES {
                self.context.remark(inst.span, format_args!("turned {} tests into a switch", chain.len()));
                changed = Changed::Yes;
                inst = make_switch(inst, &chain, &mut region.insts);
            }
            inst.regions.iter_mut().for_each(|inner| changed |= deep(|| self.region(inner)));
            region.insts.push(inst);
        }
        changed
    }

    fn test(&self, inst: &Inst) -> Option<Test> {
        let condition = *inst.args.first().filter(|_| inst.op == Op::If)?;
        Some(match self.defs.with_constant(condition, self.values) {
            Some((op @ (BinOp::Eq | BinOp::Ne), index, case)) => {
                Test { index, case, equal: usize::from(op == BinOp::Ne) }
            }
            _ => Test { index: condition, case: 0, equal: 1 },
        })
    }

    /// The tests of `inst` and of each `If` that is all there is to do when the one before fails.
    fn chain(&self, mut inst: &Inst) -> Vec<Test> {
        let mut chain = Vec::<Test>::new();
        let mut cases = FxHashSet::default();
        while let Some(test) =
            self.test(inst).filter(|test| chain.first().is_none_or(|first| first.index == test.index))
        {
            if !cases.insert(test.case) {
                break;
            }
            chain.push(test);
            match inst.regions[1 - test.equal].insts.split_last() {
                Some((next, before))
                    if before.iter().all(|inst| matches!(inst.op, Op::Binary(BinOp::Eq | BinOp::Ne))) =>
                {
                    inst = next
                }
                _ => break,
            }
        }
        chain
    }
}

/// The comparisons between the tests go to `out`, in case a branch still uses one.
fn make_switch(mut inst: Inst, chain: &[Test], out: &mut Vec<Inst>) -> Inst {
    let switch = Inst::new(Op::Switch, &[chain[0].index], &inst.results, inst.span);
    // What the switch must yield, in terms of the results of `inst`.
    let mut wanted = inst.results.to_vec();
    let mut regions = Vec::new();
    for (number, test) in chain.iter().enumerate() {
        let positions: FxHashMap<Value, usize> = inst.results.iter().copied().zip(0..).collect();
        for region in &mut inst.regions {
            region.yields =
                wanted.iter().map(|value| positions.get(value).map_or(*value, |&at| region.yields[at])).collect();
        }
        let [mut case, mut rest] = [test.equal, 1 - test.equal].map(|at| std::mem::take(&mut inst.regions[at]));
        case.assumption = Assumption::InSwitch(test.case);
        regions.push(case);
        if let Some(next) = rest.insts.pop_if(|_| number + 1 < chain.len()) {
            out.append(&mut rest.insts);
            (inst, wanted) = (next, std::mem::take(&mut rest.yields).into_vec());
        } else {
            rest.assumption = Assumption::InDefault;
            regions.push(rest);
        }
    }
    switch.with_regions(regions)
}
