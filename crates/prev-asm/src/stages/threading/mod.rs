//! Jump threading: turns conditions that were computed as values into control flow.
//!
//! Regions have no jumps, so a loop that stops in the middle, or `a & b`, yields a flag that the next branch tests.
//! Where a block jumps towards such a branch and already knows the outcome, it gets a copy of the few instructions on
//! the way, and goes straight to the right side. Where it knows that the flag is a comparison, it gets a copy of the
//! branch as well, to fuse with. A return is copied too, which lays open tail calls and exits that need no frame.
//!
//! Needs: sorted blocks, and comparisons fused into the branches that test them directly.
//! Guarantees: SSA form. No path is threaded through a loop's header, so the graph stays reducible.

mod repair;

use prev_ir::BinOp;
use rustc_hash::FxHashMap;

use crate::shared::mir::{Block, BlockId, Cond, Function, Inst, Op, Operand, Reg};
use crate::stages::graph::{Dominators, Graph};

/// The most instructions, besides jumps and moves, that one block may get copies of.
const MOST_COPIED: usize = 8;
/// The same for a path that only gains a return of its own.
const MOST_COPIED_TO_RETURN: usize = 4;
/// The most blocks and block arguments that a path may pass.
const LONGEST_PATH: usize = 400;
/// How many of the branches around a block are asked about a condition.
const MOST_FACTS: usize = 32;

/// A comparison and its operands.
type Question = (BinOp, Operand, Operand);

pub(crate) fn run(func: &mut Function, graph: &Graph) {
    let knowledge = Knowledge::new(func, graph);
    let mut redefined = vec![false; func.reg_count];
    let mut changed = false;
    // A path only leads to later blocks, so each is planned and copied on blocks that are still as they were.
    for id in 0..func.blocks.len() {
        if let Some(path) = plan(func, graph, &knowledge, id) {
            follow(func, id, &path, &mut redefined);
            changed = true;
        }
    }
    if changed {
        repair::run(func, &redefined);
    }
}

struct Knowledge {
    /// The comparison that defines each register.
    comparisons: FxHashMap<Reg, Question>,
    /// For each block, the last fact on every path to it.
    last_fact: Vec<Option<usize>>,
    /// A comparison that holds, and the fact before it.
    facts: Vec<(Question, Option<usize>)>,
}

impl Knowledge {
    fn new(func: &Function, graph: &Graph) -> Knowledge {
        let mut comparisons = FxHashMap::default();
        for inst in func.insts() {
            if let Op::Binary(op) = inst.op
                && op.is_comparison()
            {
                comparisons.insert(inst.results[0], (op, inst.args[0], inst.args[1]));
            }
        }
        let (mut last_fact, mut facts) = (vec![None; func.blocks.len()], Vec::new());
        for (id, dominator) in Dominators::new(graph).parents.into_iter().enumerate().skip(1) {
            last_fact[id] = last_fact[dominator];
            let before = &func.blocks[dominator];
            if let (Op::Branch(cond), &[_]) = (before.exit().op, &graph.preds[id][..])
                && let Cond::Is(op) = if before.succs[0] == id { cond } else { cond.negated() }
            {
                facts.push(((op, before.exit().args[0], before.exit().args[1]), last_fact[id]));
                last_fact[id] = Some(facts.len() - 1);
            }
        }
        Knowledge { comparisons, last_fact, facts }
    }

    /// The answer to a question, if it is known at the end of a block.
    fn answer(&self, block: BlockId, (op, left, right): Question) -> Option<bool> {
        if let (Operand::Imm(left), Operand::Imm(right)) = (left, right) {
            return Some(op.apply(left, right) == Some(1));
        }
        let facts = std::iter::successors(self.last_fact[block], |&fact| self.facts[fact].1);
        facts.take(MOST_FACTS).find_map(|fact| {
            let known = match self.facts[fact].0 {
                (known, a, b) if (a, b) == (left, right) => known,
                (known, a, b) if (b, a) == (left, right) => known.swapped()?,
                _ => return None,
            };
            (known == op || known.negated() == Some(op)).then_some(known == op)
        })
    }
}

/// The blocks to copy, and where to jump after them. Without a target, the last one's exit is copied as well.
struct Path {
    blocks: Vec<BlockId>,
    target: Option<BlockId>,
}

fn plan(func: &Function, graph: &Graph, knowledge: &Knowledge, start: BlockId) -> Option<Path> {
    let mut next = func.blocks[start].jump_target()?;
    let mut args = &func.blocks[start].exit().args[..];
    let mut values: FxHashMap<Reg, Operand> = FxHashMap::default();
    let value = |values: &FxHashMap<Reg, Operand>, operand: Operand| {
        operand.as_reg().and_then(|reg| values.get(&reg).copied()).unwrap_or(operand)
    };
    let (mut blocks, mut best) = (Vec::new(), None);
    let (mut copied, mut length) = (0, 0);
    while graph.headed_by(next).is_none() {
        let block = &func.blocks[next];
        length += args.len() + block.insts.len();
        if length > LONGEST_PATH {
            break;
        }
        let (exit, body) = (block.exit(), &block.insts[..block.insts.len() - 1]);
        copied += body.iter().map(cost).sum::<usize>();
        if copied > MOST_COPIED {
            break;
        }
        let moves = body.iter().filter(|inst| inst.op == Op::Move).map(|inst| (&inst.results[0], &inst.args[0]));
        for (&reg, &source) in block.params.iter().zip(args).chain(moves) {
            values.insert(reg, value(&values, source));
        }
        blocks.push(next);
        args = &[];
        match exit.op {
            Op::Jump => (next, args) = (block.succs[0], &exit.args),
            Op::Return if copied <= MOST_COPIED_TO_RETURN => return Some(Path { blocks, target: None }),
            Op::Branch(Cond::Is(op)) => {
                let (left, right) = (value(&values, exit.args[0]), value(&values, exit.args[1]));
                let is_flag = matches!(op, BinOp::Eq | BinOp::Ne) && right == Operand::ZERO && left != exit.args[0];
                let comparison = left.as_reg().filter(|_| is_flag).and_then(|flag| knowledge.comparisons.get(&flag));
                let of_comparison = || Some(knowledge.answer(start, *comparison?)? == (op == BinOp::Ne));
                match knowledge.answer(start, (op, left, right)).or_else(of_comparison) {
                    Some(holds) => next = block.succs[usize::from(!holds)],
                    None if comparison.is_some() => return Some(Path { blocks, target: None }),
                    None => break,
                }
                best = Some((blocks.len(), next));
            }
            _ => break,
        }
    }
    let (count, target) = best?;
    blocks.truncate(count);
    Some(Path { blocks, target: Some(target) })
}

fn cost(inst: &Inst) -> usize {
    match inst.op {
        Op::Move => 0,
        Op::Call(_) => MOST_COPIED / 2,
        _ => 1,
    }
}

/// Appends the path's blocks to `start`. The copies define the same registers as their originals.
fn follow(func: &mut Function, start: BlockId, path: &Path, redefined: &mut [bool]) {
    let mut insts = std::mem::take(&mut func.blocks[start].insts);
    let kept = insts.len() - 1;
    for &id in &path.blocks {
        let block = &func.blocks[id];
        let exit = insts.pop().filter(|exit| exit.op == Op::Jump);
        insts.extend(exit.map(|jump| Inst::new(Op::Move, &block.params, &jump.args, jump.span)));
        insts.extend_from_slice(&block.insts);
    }
    insts[kept..].iter().flat_map(|inst| &inst.results).for_each(|reg| redefined[reg.index()] = true);
    let succs = func.blocks[path.blocks[path.blocks.len() - 1]].succs.clone();
    let block: &mut Block = &mut func.blocks[start];
    (block.insts, block.succs) = (insts, succs);
    if let Some(target) = path.target {
        *block.exit_mut() = Inst::new(Op::Jump, &[], &[], block.exit().span);
        block.succs = [target][..].into();
    }
}
