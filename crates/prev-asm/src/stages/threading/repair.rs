//! Restores SSA form after blocks were copied.
//!
//! Each definition of a register that now has several gets a register of its own. A use looks backwards for the one
//! that reaches it, and adds a parameter to each block where paths meet. Those that turn out needless are left for
//! [`clean`](crate::stages::clean).

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::shared::mir::{Block, BlockId, Function, Op, Reg};
use crate::stages::graph::{reorder, reverse_postorder};

pub(super) fn run(func: &mut Function, redefined: &[bool]) {
    reorder(func, &reverse_postorder(func));
    split_critical_edges(func);
    let is_redefined = |reg: Reg| redefined.get(reg.index()) == Some(&true);

    let mut search = Search {
        preds: func.preds(),
        at_end: FxHashMap::default(),
        at_start: FxHashMap::default(),
        new_params: Vec::new(),
    };
    let mut blocks = std::mem::take(&mut func.blocks);
    for (id, block) in blocks.iter_mut().enumerate() {
        let mut define = |reg: &mut Reg, at_end: &mut FxHashMap<_, _>| {
            if is_redefined(*reg) {
                let fresh = func.fresh();
                at_end.insert((id, std::mem::replace(reg, fresh)), fresh);
            }
        };
        block.params.iter_mut().for_each(|param| define(param, &mut search.at_end));
        for inst in &mut block.insts {
            for reg in inst.args.iter_mut().flat_map(|arg| arg.regs_mut()).filter(|reg| is_redefined(**reg)) {
                *reg = search.at_end.get(&(id, *reg)).copied().unwrap_or(*reg);
            }
            inst.results.iter_mut().for_each(|result| define(result, &mut search.at_end));
        }
    }
    for (id, block) in blocks.iter_mut().enumerate() {
        let uses = block.insts.iter_mut().flat_map(|inst| &mut inst.args).flat_map(|arg| arg.regs_mut());
        uses.filter(|reg| is_redefined(**reg)).for_each(|reg| *reg = search.value_at_start(func, id, *reg));
    }
    while let Some((id, original, param)) = search.new_params.pop() {
        blocks[id].params.push(param);
        for pred in search.preds[id].clone() {
            let defined = search.at_end.get(&(pred, original)).copied();
            let value = defined.unwrap_or_else(|| search.value_at_start(func, pred, original));
            blocks[pred].exit_mut().args.push(value.into());
        }
    }
    func.blocks = blocks;
}

struct Search {
    preds: Vec<SmallVec<[BlockId; 2]>>,
    /// The last definition of an original register in a block.
    at_end: FxHashMap<(BlockId, Reg), Reg>,
    /// The definition that reaches a block.
    at_start: FxHashMap<(BlockId, Reg), Reg>,
    /// A block, an original register, and the parameter for it that still lacks its arguments.
    new_params: Vec<(BlockId, Reg, Reg)>,
}

impl Search {
    fn value_at_start(&mut self, func: &mut Function, mut block: BlockId, original: Reg) -> Reg {
        let mut passed: SmallVec<[BlockId; 8]> = SmallVec::new();
        let value = loop {
            if let Some(&value) = self.at_start.get(&(block, original)) {
                break value;
            }
            passed.push(block);
            let &[pred] = &self.preds[block][..] else {
                debug_assert!(block != 0, "every path to a use passes a definition");
                let param = func.fresh();
                self.new_params.push((block, original, param));
                break param;
            };
            if let Some(&value) = self.at_end.get(&(pred, original)) {
                break value;
            }
            block = pred;
        };
        self.at_start.extend(passed.into_iter().map(|block| ((block, original), value)));
        value
    }
}

/// Puts a block on each edge from a branch to a block with several predecessors.
fn split_critical_edges(func: &mut Function) {
    let preds = func.preds();
    for id in 0..func.blocks.len() {
        for position in 0..func.blocks[id].succs.len() {
            let succ = func.blocks[id].succs[position];
            if func.blocks[id].exit().op != Op::Jump && preds[succ].len() > 1 {
                func.blocks[id].succs[position] = func.blocks.len();
                func.blocks.push(Block::jump_to(succ));
            }
        }
    }
}
