//! Guesses how often each block runs, from the loops around it and the branches that lead to it.

use prev_ir::BinOp;
use smallvec::SmallVec;

use super::Graph;
use crate::shared::mir::{BlockId, Cond, Function, Op, Operand};

/// The trip count that a loop is taken to have.
const TRIP_COUNT: f32 = 8.0;
/// The chance that a branch goes to a rare block.
const RARE: f32 = 1.0 / 1024.0;

impl Graph {
    /// Fills in `frequency` and `cold`.
    pub(super) fn guess_frequencies(&mut self, func: &mut Function) {
        spread_rarity(func);
        self.frequency[0] = 1.0;
        let mut exits: Vec<SmallVec<[BlockId; 2]>> = vec![SmallVec::new(); self.loops.len()];
        for (id, block) in func.blocks.iter().enumerate() {
            let mut entering = self.preds[id].iter().filter(|&&pred| pred < id);
            self.cold[id] = id > 0 && (self.is_rare_choice(func, id) || entering.all(|&pred| self.cold[pred]));
            let iterations = if self.headed_by(id).is_some() { TRIP_COUNT } else { 1.0 };
            self.frequency[id] = (self.frequency[id] * iterations).clamp(1e-12, 1e12);

            let weight = |position| self.weight(func, id, position);
            let weights: SmallVec<[f32; 2]> = (0..block.succs.len()).map(weight).collect();
            let total: f32 = weights.iter().sum();
            for (&succ, weight) in block.succs.iter().zip(weights).filter(|&(&succ, _)| succ > id) {
                self.frequency[succ] += self.frequency[id] * weight / total;
                let left = self.loops_around(id).take_while(|&left| succ >= self.loops[left].blocks.end);
                left.filter(|_| !func.blocks[succ].rare).for_each(|left| exits[left].push(succ));
            }

            // A loop is left as often as it is entered, however many exits it has.
            let mut ended = self.loop_of[id];
            while let Some(current) = ended.filter(|&current| self.loops[current].blocks.end == id + 1) {
                let entered = self.frequency[self.loops[current].blocks.start] / TRIP_COUNT;
                let left: f32 = exits[current].iter().map(|&exit| self.frequency[exit]).sum();
                exits[current].iter().for_each(|&exit| self.frequency[exit] *= entered / left.max(1e-12));
                ended = self.loops[current].parent;
            }
        }
    }

    /// Whether the block is rare, and the branch that leads to it has a way that is not.
    fn is_rare_choice(&self, func: &Function, id: BlockId) -> bool {
        func.blocks[id].rare && self.preds[id].iter().any(|&pred| !func.blocks[pred].rare)
    }

    /// How likely a block is to go to one of its successors, compared with the others.
    fn weight(&self, func: &Function, id: BlockId, position: usize) -> f32 {
        let block = &func.blocks[id];
        let succ = block.succs[position];
        if func.blocks[succ].rare {
            return RARE;
        }
        if self.loop_of[id].is_some_and(|inner| !self.loops[inner].blocks.contains(&succ)) {
            return 1.0 / (TRIP_COUNT - 1.0);
        }
        let exit = block.exit();
        let Op::Branch(cond) = exit.op else { return 1.0 };
        // Two numbers are seldom equal, and a number is seldom negative. A comparison with zero tests a flag as often.
        match (if position == 0 { cond } else { cond.negated() }, exit.args[1]) {
            (Cond::Is(BinOp::Eq), Operand::ZERO) => 0.9,
            (Cond::Is(BinOp::Eq), _) | (Cond::Is(BinOp::Lt | BinOp::Le), Operand::ZERO) => 0.5,
            _ => 1.0,
        }
    }
}

/// Marks the blocks that can only go on to a rare block or to a trap.
fn spread_rarity(func: &mut Function) {
    for id in (0..func.blocks.len()).rev() {
        let block = &func.blocks[id];
        let leads_to_rare = match block.exit().op {
            Op::Trap(_) => true,
            _ => !block.succs.is_empty() && block.succs.iter().all(|&succ| succ > id && func.blocks[succ].rare),
        };
        func.blocks[id].rare |= leads_to_rare;
    }
}
