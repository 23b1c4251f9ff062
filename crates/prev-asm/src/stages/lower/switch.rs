//! The dispatch of a `Switch`: jump tables where the cases are dense, and a binary search between those.

use prev_ir::BinOp;
use prev_ir::flow::{Assumption, Region, Width};

use super::Builder;
use crate::shared::mir::{Address, BlockId, Op, Operand, Symbol};

/// Fewer cases than this are tested one by one.
const FEWEST_IN_TABLE: usize = 4;
/// A table has at most this many entries for each case.
const SPARSEST_TABLE: u64 = 8;

#[derive(Clone, Copy)]
struct Case {
    index: i64,
    arm: BlockId,
}

impl Builder<'_> {
    /// Ends the current block, and gives an empty one for each region, which is reached when that region is to run.
    pub(super) fn switch(&mut self, index: Operand, regions: &[Region]) -> Vec<BlockId> {
        let arms: Vec<BlockId> = regions.iter().map(|_| self.block(&[])).collect();
        let mut cases = Vec::new();
        for (region, &arm) in regions.iter().zip(&arms) {
            if let Assumption::InSwitch(index) = region.assumption {
                cases.push(Case { index, arm });
            }
        }
        cases.sort_by_key(|case| case.index);
        self.search(index, &cases, arms[arms.len() - 1]);
        arms
    }

    fn search(&mut self, index: Operand, cases: &[Case], default: BlockId) {
        if cases.len() < FEWEST_IN_TABLE {
            for case in cases {
                let [equal, other] = self.branch(BinOp::Eq, index, Operand::Imm(case.index));
                self.current = equal;
                self.jump(case.arm, &[]);
                self.current = other;
            }
            return self.jump(default, &[]);
        }
        let spread = cases[cases.len() - 1].index.abs_diff(cases[0].index);
        if spread < SPARSEST_TABLE * cases.len() as u64 && !self.unit.program.constant_time {
            return self.table(index, cases, default);
        }
        let (low, high) = cases.split_at(cases.len() / 2);
        let halves = self.branch(BinOp::Lt, index, Operand::Imm(high[0].index));
        for (block, half) in halves.into_iter().zip([low, high]) {
            self.current = block;
            self.search(index, half, default);
        }
    }

    fn table(&mut self, mut index: Operand, cases: &[Case], default: BlockId) {
        // A few more entries are cheaper than a subtraction.
        let first = if (0..8).contains(&cases[0].index) { 0 } else { cases[0].index };
        if first != 0 {
            index = self.binary(BinOp::Add, index, Operand::Imm(first.wrapping_neg()));
        }
        let last = cases[cases.len() - 1].index - first;
        let [outside, inside] = self.branch(BinOp::UGt, index, Operand::Imm(last));
        self.current = outside;
        self.jump(default, &[]);

        let mut succs: Vec<BlockId> = cases.iter().map(|case| case.arm).collect();
        let mut entries = vec![cases.len(); last as usize + 1];
        for (position, case) in cases.iter().enumerate() {
            entries[(case.index - first) as usize] = position;
        }
        if entries.len() > cases.len() {
            self.current = self.block(&[]);
            succs.push(self.current);
            self.jump(default, &[]);
        }
        let table = self.func.tables.len() as u32;
        self.func.tables.push(entries);

        self.current = inside;
        let offset = self.binary(BinOp::Shl, index, Operand::Imm(3));
        let entry = self.binary(BinOp::Add, Operand::Addr(Address::of(Symbol::Table(table))), offset);
        let target = self.compute(Op::Load(Width::Cell), &[entry]);
        self.exit(Op::Dispatch(table), &[target], &succs);
    }
}
