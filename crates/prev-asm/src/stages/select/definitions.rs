//! The operator that defines each register, for selection to look through.

use prev_ir::BinOp;

use crate::shared::mir::{Function, Op, Operand, Reg};
use crate::stages::graph::{Graph, LoopId};

/// The operation that defines a register.
#[derive(Clone, Copy)]
pub(super) struct Definition {
    pub(super) op: BinOp,
    pub(super) left: Operand,
    pub(super) right: Operand,
    pub(super) inside: Option<LoopId>,
}

pub(super) struct Definitions {
    /// For each register, one more than its position in `list`, or zero.
    positions: Vec<u32>,
    list: Vec<Definition>,
}

impl Definitions {
    pub(super) fn new(func: &Function, graph: &Graph) -> Definitions {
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

    pub(super) fn of(&self, reg: Reg) -> Option<&Definition> {
        self.list.get((self.positions[reg.index()] as usize).checked_sub(1)?)
    }

    /// The definition of an operand, if it is in this very loop.
    pub(super) fn within(&self, operand: Operand, inside: Option<LoopId>) -> Option<&Definition> {
        self.of(operand.as_reg()?).filter(|definition| definition.inside == inside)
    }
}
