//! Register allocation, by regalloc2. Nothing else in the crate knows of that library.
//!
//! Needs: SSA form, sorted blocks, and operands that the target accepts.
//! Guarantees: physical registers only, and no block parameters.

use prev_ir::FuncId;
use prev_ir::flow::Width;
use regalloc2 as ra;
use regalloc2::{OperandConstraint, OperandKind, OperandPos, PReg, PRegSet, RegClass, VReg};

use crate::graph::Graph;
use crate::mir::{Area, Function, Inst, Op, Operand, Reg};
use crate::pipeline::Unit;

/// Whether the function is too large for the stages whose time grows with the length of its live ranges.
pub(crate) fn is_huge(func: &Function) -> bool {
    let mut defined_at = vec![0; func.reg_count];
    let (mut position, mut area) = (0u64, 0u64);
    for block in &func.blocks {
        block.params.iter().for_each(|param| defined_at[param.index()] = position);
        for inst in &block.insts {
            position += 1;
            for reg in inst.uses().filter(|reg| reg.is_virtual()) {
                area += position - std::mem::replace(&mut defined_at[reg.index()], position);
            }
            inst.results.iter().for_each(|result| defined_at[result.index()] = position);
        }
    }
    position > 50_000 || area > 4_000_000
}

pub(crate) fn run(unit: &Unit, id: FuncId, func: &mut Function, graph: &Graph, optimise: bool) {
    let problem = Problem::new(unit, id, func, graph);
    let set = |regs: &[Reg]| regs.iter().fold(PRegSet::empty(), |set, &reg| set.with(physical(reg)));
    let none = PRegSet::empty();
    let machine = ra::MachineEnv {
        preferred_regs_by_class: [set(unit.traits.caller_saved), none, none],
        non_preferred_regs_by_class: [set(unit.traits.callee_saved), none, none],
        scratch_by_class: [None; 3],
        fixed_stack_slots: Vec::new(),
    };
    let algorithm = if optimise { ra::Algorithm::Ion } else { ra::Algorithm::Fastalloc };
    let options = ra::RegallocOptions { verbose_log: false, validate_ssa: cfg!(test), algorithm };
    let output = ra::run(&problem, &machine, &options).expect("selection leaves a function that can be allocated");
    if cfg!(test) {
        let mut checker = ra::checker::Checker::new(&problem, &machine);
        checker.prepare(&output);
        checker.run().expect("the allocation keeps every value");
    }
    apply(unit, id, func, &problem, &output);
}

fn physical(reg: Reg) -> PReg {
    PReg::new(reg.index(), RegClass::Int)
}

fn value(reg: Reg) -> VReg {
    VReg::new(reg.index(), RegClass::Int)
}

fn apply(unit: &Unit, id: FuncId, func: &mut Function, problem: &Problem, output: &ra::Output) {
    let place = |allocation: ra::Allocation| match allocation.as_stack() {
        Some(slot) => Operand::Mem(unit.traits.frame_cell(Area::Spills, slot.index())),
        None => Operand::Reg(Reg::new(allocation.index())),
    };
    func.spill_cells = output.num_spillslots;
    for (index, block) in func.blocks.iter_mut().enumerate() {
        block.params.clear();
        let mut old = std::mem::take(&mut block.insts).into_iter();
        for item in output.block_insts_and_edits(problem, ra::Block::new(index)) {
            let at = match item {
                ra::InstOrEdit::Inst(at) => at,
                ra::InstOrEdit::Edit(&ra::Edit::Move { from, to }) => {
                    let span = prev_source::Span::NONE;
                    block.insts.push(match (place(to), place(from)) {
                        (Operand::Reg(to), from @ Operand::Reg(_)) => Inst::new(Op::Move, &[to], &[from], span),
                        (Operand::Reg(to), from) => Inst::new(Op::Load(Width::Cell), &[to], &[from], span),
                        (to, from) => Inst::new(Op::Store(Width::Cell), &[], &[to, from], span),
                    });
                    continue;
                }
            };
            let mut inst = old.next().expect("the allocator lists each instruction once");
            if inst.op == Op::Jump {
                inst.args.clear();
            }
            let uses = inst.args.iter_mut().flat_map(Operand::regs_mut);
            let regs = uses.chain(&mut inst.results).filter(|reg| reg.is_virtual());
            regs.zip(output.inst_allocs(at)).for_each(|(reg, &allocation)| *reg = place(allocation).reg());
            if matches!(inst.op, Op::Call(_) | Op::TailCall(_) | Op::Trap(_) | Op::Return) {
                let constraints = unit.constraints(id, &inst);
                for (arg, &reg) in inst.args.iter_mut().zip(constraints.args).filter(|(arg, _)| arg.as_reg().is_none())
                {
                    block.insts.push(Inst::new(Op::Move, &[reg], &[std::mem::replace(arg, reg.into())], inst.span));
                }
            }
            if inst.op != Op::Move || inst.args[0] != inst.results[0].into() {
                block.insts.push(inst);
            }
        }
    }
}

/// The function as regalloc2 wants to see it.
#[derive(Default)]
struct Problem {
    blocks: Vec<BlockFacts>,
    insts: Vec<InstFacts>,
    operands: Vec<ra::Operand>,
    regs: usize,
}

struct BlockFacts {
    insts: ra::InstRange,
    succs: Vec<ra::Block>,
    preds: Vec<ra::Block>,
    params: Vec<VReg>,
    args: Vec<VReg>,
    cold: bool,
}

struct InstFacts {
    operands: std::ops::Range<usize>,
    clobbers: PRegSet,
    op: Op,
}

impl Problem {
    fn new(unit: &Unit, id: FuncId, func: &Function, graph: &Graph) -> Problem {
        let mut problem = Problem { regs: func.reg_count, ..Problem::default() };
        let blocks = |ids: &[usize]| ids.iter().map(|&id| ra::Block::new(id)).collect();
        for (index, block) in func.blocks.iter().enumerate() {
            let start = ra::Inst::new(problem.insts.len());
            block.insts.iter().for_each(|inst| problem.push(unit, id, inst));
            problem.blocks.push(BlockFacts {
                insts: ra::InstRange::new(start, ra::Inst::new(problem.insts.len())),
                succs: blocks(&block.succs),
                preds: blocks(&graph.preds[index]),
                params: block.params.iter().copied().map(value).collect(),
                args: block.exit().uses().filter(|_| block.jump_target().is_some()).map(value).collect(),
                cold: graph.cold[index],
            });
        }
        problem
    }

    fn push(&mut self, unit: &Unit, id: FuncId, inst: &Inst) {
        let (start, constraints) = (self.operands.len(), unit.constraints(id, inst));
        let mut result = OperandConstraint::Reg;
        for (position, arg) in inst.args.iter().enumerate().filter(|_| inst.op != Op::Jump) {
            for reg in arg.regs().filter(|reg| reg.is_virtual()) {
                if constraints.tied == Some(position) && arg.as_reg().is_some() {
                    result = OperandConstraint::Reuse(self.operands.len() - start);
                }
                let (constraint, time) = match constraints.fixed_arg(position).filter(|_| arg.as_reg().is_some()) {
                    Some(fixed) => (OperandConstraint::FixedReg(physical(fixed)), OperandPos::Early),
                    None if constraints.clobbers_early => (OperandConstraint::Reg, OperandPos::Late),
                    None => (OperandConstraint::Reg, OperandPos::Early),
                };
                self.operands.push(ra::Operand::new(value(reg), constraint, OperandKind::Use, time));
            }
        }
        for (position, &reg) in inst.results.iter().enumerate().filter(|(_, reg)| reg.is_virtual()) {
            let fixed = constraints.results.get(position).map(|&fixed| OperandConstraint::FixedReg(physical(fixed)));
            self.operands.push(ra::Operand::new(
                value(reg),
                fixed.unwrap_or(result),
                OperandKind::Def,
                OperandPos::Late,
            ));
        }
        let clobbers = constraints.clobbers.iter().fold(PRegSet::empty(), |set, reg| set.with(physical(reg)));
        self.insts.push(InstFacts { operands: start..self.operands.len(), clobbers, op: inst.op });
    }
}

impl ra::Function for Problem {
    fn num_insts(&self) -> usize {
        self.insts.len()
    }

    fn num_blocks(&self) -> usize {
        self.blocks.len()
    }

    fn entry_block(&self) -> ra::Block {
        ra::Block::new(0)
    }

    fn block_insns(&self, block: ra::Block) -> ra::InstRange {
        self.blocks[block.index()].insts
    }

    fn block_succs(&self, block: ra::Block) -> &[ra::Block] {
        &self.blocks[block.index()].succs
    }

    fn block_preds(&self, block: ra::Block) -> &[ra::Block] {
        &self.blocks[block.index()].preds
    }

    fn block_params(&self, block: ra::Block) -> &[VReg] {
        &self.blocks[block.index()].params
    }

    fn is_block_cold(&self, block: ra::Block) -> bool {
        self.blocks[block.index()].cold
    }

    fn is_ret(&self, inst: ra::Inst) -> bool {
        matches!(self.insts[inst.index()].op, Op::Return | Op::TailCall(_) | Op::Trap(_))
    }

    fn is_branch(&self, inst: ra::Inst) -> bool {
        matches!(self.insts[inst.index()].op, Op::Jump | Op::Branch(_) | Op::Dispatch(_))
    }

    fn branch_blockparams(&self, block: ra::Block, _: ra::Inst, _: usize) -> &[VReg] {
        &self.blocks[block.index()].args
    }

    fn inst_operands(&self, inst: ra::Inst) -> &[ra::Operand] {
        &self.operands[self.insts[inst.index()].operands.clone()]
    }

    fn inst_clobbers(&self, inst: ra::Inst) -> PRegSet {
        self.insts[inst.index()].clobbers
    }

    fn num_vregs(&self) -> usize {
        self.regs
    }

    fn spillslot_size(&self, _: RegClass) -> usize {
        1
    }
}
