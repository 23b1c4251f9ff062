//! Instruction selection: folds computations into the operands of their users as far as the target allows, then puts
//! in registers whatever it does not.
//!
//! Nothing is folded across the edge of a loop, since that would trade one register that lives there for two.

mod address;
mod constants;
mod counters;
mod memory;

use prev_ir::BinOp;
use prev_ir::flow::Width;

use crate::clean;
use crate::dominators::Dominators;
use crate::graph::{Graph, LoopId};
use crate::machine::is_place;
use crate::mir::{Cond, Function, Inst, Op, Operand, Reg};
use crate::pipeline::Unit;

const ZERO: Operand = Operand::Imm(0);

pub(crate) fn run(unit: &Unit, func: &mut Function, graph: &Graph, optimise: bool) {
    let definitions = Definitions::new(func, graph);
    let uses = func.use_counts();
    let matcher = address::Matcher::new(unit, func, &definitions, &uses);
    for (block, &inside) in func.blocks.iter_mut().zip(&graph.loop_of) {
        for inst in &mut block.insts {
            put_constant_right(inst);
            if unit.traits.tests_bits {
                fuse_bit_test(inst, &definitions, &uses, inside);
            }
            if is_place(inst.op, 0) {
                inst.args[0] = matcher.place(inst.args[0], inside).map_or(inst.args[0], Operand::Mem);
            } else if let Some(sum) = matcher.sum(inst, inside) {
                *inst = Inst::new(Op::Move, &inst.results, &[Operand::Addr(sum)], inst.span);
            }
            if inst.op == Op::Store(Width::Byte) {
                narrow_stored_byte(inst, &definitions, inside);
            }
        }
    }
    clean::remove_dead_code(func);
    memory::fold_loads(unit, func);
    let dominators = optimise.then(|| Dominators::new(graph));
    if let Some(dominators) = &dominators {
        counters::run(unit, func, graph, dominators);
    }
    constants::run(unit, func, graph, dominators.as_ref());
}

/// The operation that defines a register.
#[derive(Clone, Copy)]
struct Definition {
    op: BinOp,
    left: Operand,
    right: Operand,
    inside: Option<LoopId>,
}

struct Definitions {
    /// For each register, one more than its position in `list`, or zero.
    positions: Vec<u32>,
    list: Vec<Definition>,
}

impl Definitions {
    fn new(func: &Function, graph: &Graph) -> Definitions {
        let (mut positions, mut list) = (vec![0; func.reg_count], Vec::new());
        for (block, &inside) in func.blocks.iter().zip(&graph.loop_of) {
            for inst in &block.insts {
                if let Op::Binary(op) = inst.op {
                    list.push(Definition { op, left: inst.args[0], right: inst.args[1], inside });
                    positions[inst.results[0].index()] = list.len() as u32;
                }
            }
        }
        Definitions { positions, list }
    }

    fn of(&self, reg: Reg) -> Option<&Definition> {
        self.list.get((self.positions[reg.index()] as usize).checked_sub(1)?)
    }

    /// The definition of an operand, if it is in this very loop.
    fn within(&self, operand: Operand, inside: Option<LoopId>) -> Option<&Definition> {
        self.of(operand.as_reg()?).filter(|definition| definition.inside == inside)
    }
}

fn condition(inst: &mut Inst) -> Option<(&mut Cond, &mut [Operand])> {
    match &mut inst.op {
        Op::Branch(cond) | Op::Select(cond) => Some((cond, &mut inst.args[..2])),
        _ => None,
    }
}

/// Makes each branch and select that tests the result of a comparison do that comparison itself.
pub(crate) fn fuse_conditions(func: &mut Function, graph: &Graph) {
    let definitions = Definitions::new(func, graph);
    let comparison = |operand, inside| definitions.within(operand, inside).filter(|found| found.op.is_comparison());
    for (block, &inside) in func.blocks.iter_mut().zip(&graph.loop_of) {
        for (cond, args) in block.insts.iter_mut().filter_map(condition) {
            // Each round looks through one negation; the bound keeps a long chain of them linear.
            for _ in 0..8 {
                let (Cond::Is(test @ (BinOp::Eq | BinOp::Ne)), ZERO) = (*cond, args[1]) else { break };
                let Some(found) = comparison(args[0], inside) else { break };
                *cond = if test == BinOp::Ne { Cond::Is(found.op) } else { Cond::Is(found.op).negated() };
                args.copy_from_slice(&[found.left, found.right]);
            }
        }
    }
}

/// Moves a constant to the right, and compares with zero where that is as good, since both targets do that best.
fn put_constant_right(inst: &mut Inst) {
    let should_swap = |args: &[Operand]| args[0].is_constant() && !matches!(args[1], Operand::Imm(_));
    if let Op::Binary(op) = &mut inst.op
        && let Some(swapped) = op.swapped().filter(|_| should_swap(&inst.args))
    {
        *op = swapped;
        inst.args.swap(0, 1);
    }
    let Some((cond, args)) = condition(inst) else { return };
    if should_swap(args) {
        *cond = cond.swapped();
        args.swap(0, 1);
    }
    let with_zero = match (*cond, args[1]) {
        (Cond::Is(BinOp::Lt), Operand::Imm(1)) => BinOp::Le,
        (Cond::Is(BinOp::Ge), Operand::Imm(1)) => BinOp::Gt,
        (Cond::Is(BinOp::Gt), Operand::Imm(-1)) => BinOp::Ge,
        (Cond::Is(BinOp::Le), Operand::Imm(-1)) => BinOp::Lt,
        (Cond::Is(BinOp::ULt), Operand::Imm(1)) => BinOp::Eq,
        (Cond::Is(BinOp::UGe), Operand::Imm(1)) => BinOp::Ne,
        _ => return,
    };
    (*cond, args[1]) = (Cond::Is(with_zero), ZERO);
}

/// Turns `a & b != 0` into a test of bits.
fn fuse_bit_test(inst: &mut Inst, definitions: &Definitions, uses: &[u32], inside: Option<LoopId>) {
    if let Some((cond, args)) = condition(inst)
        && let (Cond::Is(test @ (BinOp::Eq | BinOp::Ne)), ZERO) = (*cond, args[1])
        && let Some(&Definition { op: BinOp::And, left, right, .. }) = definitions.within(args[0], inside)
        && uses[args[0].reg().index()] == 1
        // That mask is better spent on a narrower load.
        && right != Operand::Imm(0xff)
    {
        *cond = if test == BinOp::Ne { Cond::AnyBits } else { Cond::NoBits };
        args.copy_from_slice(&[left, right]);
    }
}

/// A store of a byte needs no mask.
fn narrow_stored_byte(inst: &mut Inst, definitions: &Definitions, inside: Option<LoopId>) {
    if let Some(&Definition { op: BinOp::And, left, right: Operand::Imm(0xff), .. }) =
        definitions.within(inst.args[1], inside)
    {
        inst.args[1] = left;
    }
    if let Operand::Imm(value) = &mut inst.args[1] {
        *value &= 0xff;
    }
}
