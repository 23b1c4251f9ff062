//! Register allocation.
//!
//! [`plan`] looks at a whole function or loop, and gives the values that deserve one a *home* register. [`assign`]
//! then walks the instructions, follows that advice as far as it can, and adds the moves, spills and reloads that
//! make the result right whatever the advice was. Without optimisation there is no plan and no analysis across
//! blocks, and the time is linear.
//!
//! Needs: SSA form, sorted blocks, and operands that the target accepts.
//! Guarantees: physical registers only, and no block parameters.

mod assign;
mod bundles;
mod check;
mod edges;
mod liveness;
mod moves;
mod plan;
mod sharing;
mod spills;
mod state;

use prev_ir::FuncId;

use crate::shared::machine::Constraints;
use crate::shared::mir::{Function, Inst, Op, Operand, Reg};
use crate::shared::unit::Unit;
use crate::stages::graph::Graph;
pub(crate) use liveness::Liveness;

/// Each register in use with its value, at the start of each block and after each instruction, if that is watched.
pub(crate) type Placements = Vec<Vec<(Reg, Reg)>>;

pub(crate) fn run(unit: &Unit, id: FuncId, func: &mut Function, graph: &Graph, optimise: bool) -> Placements {
    let mut constants = vec![None; func.reg_count];
    for inst in func.insts().filter(|inst| inst.op == Op::Move && inst.args[0].is_constant()) {
        constants[inst.results[0].index()] = Some(inst.args[0]).filter(|_| inst.results[0].is_virtual());
    }
    let task = Task { unit, id, graph, constants };
    let before = cfg!(debug_assertions).then(|| func.clone());
    let placements = assign::run(&task, func, optimise);
    if unit.options.optimise && func.spill_cells > 1 {
        sharing::run(func, graph);
    }
    if let Some(before) = before {
        check::run(&task, &before, func);
    }
    placements
}

/// Whether the function is too large for the stages whose time grows with the length of its live ranges.
pub(crate) fn is_huge(func: &Function) -> bool {
    /// The sum of those lengths that any function may have, and how many values may be live on average beyond that.
    const FREE_AREA: u64 = 1_000_000;
    const MOST_LIVE: u64 = 100;
    let mut last_seen = vec![0; func.reg_count];
    let (mut position, mut area) = (0u64, 0u64);
    for block in &func.blocks {
        block.params.iter().for_each(|param| last_seen[param.index()] = position);
        for inst in &block.insts {
            position += 1;
            for reg in virtual_uses(inst) {
                area += position - std::mem::replace(&mut last_seen[reg.index()], position);
            }
            inst.results.iter().for_each(|result| last_seen[result.index()] = position);
        }
    }
    area > FREE_AREA + MOST_LIVE * position
}

/// What every part of the allocator knows.
struct Task<'a> {
    unit: &'a Unit<'a>,
    id: FuncId,
    graph: &'a Graph,
    /// The constant that each register holds. Such a value is made again rather than spilled.
    constants: Vec<Option<Operand>>,
}

impl Task<'_> {
    fn constraints(&self, inst: &Inst) -> Constraints {
        self.unit.constraints(self.id, inst)
    }

    fn constant(&self, value: Reg) -> Option<Operand> {
        self.constants[value.index()]
    }
}

fn virtual_uses(inst: &Inst) -> impl Iterator<Item = Reg> {
    inst.uses().filter(|reg| reg.is_virtual())
}

fn virtual_results(inst: &Inst) -> impl Iterator<Item = Reg> {
    inst.results.iter().copied().filter(|reg| reg.is_virtual())
}

/// The value that an operand is, if it is one.
fn as_value(operand: &Operand) -> Option<Reg> {
    operand.as_reg().filter(|reg| reg.is_virtual())
}
