//! Instruction selection: folds computations into the operands of their users as far as the target allows, then puts
//! in registers whatever it does not.
//!
//! Nothing is folded across the edge of a loop, since that would trade one register that lives there for two.

mod address;
mod conditions;
mod constants;
mod definitions;
mod increments;
mod memory;

use prev_ir::BinOp;
use prev_ir::flow::Width;

pub(crate) use conditions::fuse_conditions;

use crate::shared::machine::is_place;
use crate::shared::mir::{Function, Inst, Op, Operand};
use crate::shared::unit::Unit;
use crate::stages::clean;
use crate::stages::graph::{Dominators, Graph, LoopId};
use conditions::{fuse_bit_test, put_constant_right};
use definitions::{Definition, Definitions};

pub(crate) fn run(unit: &Unit, func: &mut Function, graph: &Graph, optimise: bool) {
    let definitions = Definitions::new(func, graph);
    let uses = func.use_counts();
    let matcher = address::Matcher::new(unit, func, &definitions, &uses);
    for (block, &inside) in func.blocks.iter_mut().zip(&graph.loop_of) {
        for inst in &mut block.insts {
            put_constant_right(inst);
            if unit.spec.tests_bits {
                fuse_bit_test(inst, &definitions, &uses, inside);
            }
            if is_place(inst.op, 0) {
                inst.args[0] = matcher.place(inst.args[0], inside).map_or(inst.args[0], Operand::Mem);
            } else if let Some(sum) = matcher.sum(inst, inside) {
                *inst = Inst::new(Op::Move, &inst.results, &[Operand::Addr(sum)], inst.span);
            }
            if let Op::Store(width) = inst.op
                && width != Width::Cell
            {
                narrow_stored(inst, width, &definitions, inside);
            }
        }
    }
    clean::remove_dead_code(func);
    memory::fold_loads(unit, func);
    let dominators = optimise.then(|| Dominators::new(graph));
    if let Some(dominators) = &dominators {
        increments::run(unit, func, graph, dominators);
    }
    constants::run(unit, func, graph, dominators.as_ref());
}

/// A narrow store needs no mask.
fn narrow_stored(inst: &mut Inst, width: Width, definitions: &Definitions, inside: Option<LoopId>) {
    if let Some(&Definition { op: BinOp::And, left, right: Operand::Imm(mask), .. }) =
        definitions.within(inst.args[1], inside)
        && width.extend(mask) == width.extend(-1)
    {
        inst.args[1] = left;
    }
    if let Operand::Imm(value) = &mut inst.args[1] {
        *value = width.extend(*value);
    }
}
