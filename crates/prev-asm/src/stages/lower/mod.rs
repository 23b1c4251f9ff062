//! From nested regions to a graph of blocks.
//!
//! A value keeps its number as a register. The results of an `If` or a `Switch` become the parameters of the block
//! after it, and every edge of a branch gets a block of its own.

mod arithmetic;
mod calls;
mod fast_paths;
mod fresh;
mod switch;

use cranelift_entity::EntityRef;
use prev_ir::flow::{self, Region, Value, ValueKind};
use prev_ir::{BinOp, FuncId};
use prev_source::Span;
use prev_source::internal::deep;
use smallvec::SmallVec;

pub(crate) use calls::make_tail_calls;

use crate::shared::mir::{Block, BlockId, Cond, FramePart, Function, Inst, Op, Operand, Reg};
use crate::shared::unit::Unit;

type Operands = SmallVec<[Operand; 4]>;

pub(crate) fn run(unit: &Unit, id: FuncId) -> Function {
    let source = &unit.program.functions[id];
    let func = Function {
        blocks: vec![Block::default()],
        reg_count: Reg::PHYSICAL + source.values.count(),
        tables: Vec::new(),
        outgoing_cells: 0,
        spill_cells: 0,
    };
    let mut builder = Builder { unit, source, func, current: 0, span: source.span, loops: 0, seldom: false };
    builder.enter(id);
    let results = builder.region(&source.body);
    builder.leave(id, &results);
    builder.func
}

struct Builder<'a> {
    unit: &'a Unit<'a>,
    source: &'a flow::Function,
    func: Function,
    /// The block that instructions are added to.
    current: BlockId,
    span: Span,
    /// How many loops are around it.
    loops: usize,
    /// Whether it is in a rare region.
    seldom: bool,
}

fn reg(value: Value) -> Reg {
    Reg::new(Reg::PHYSICAL + value.index())
}

fn regs(values: &[Value]) -> SmallVec<[Reg; 4]> {
    values.iter().map(|&value| reg(value)).collect()
}

impl Builder<'_> {
    /// Adds the region's instructions, and gives what it yields.
    fn region(&mut self, region: &Region) -> Operands {
        for (position, inst) in region.insts.iter().enumerate() {
            if inst.span != Span::NONE {
                self.span = inst.span;
            }
            self.inst(inst, &region.insts[position + 1..]);
            if !inst.regions.is_empty() {
                // What follows belongs to no line of the branch that happened to come last.
                self.span = Span::NONE;
            }
        }
        self.operands(&region.yields)
    }

    fn inst(&mut self, inst: &flow::Inst, following: &[flow::Inst]) {
        let (args, results) = (self.operands(&inst.args), regs(&inst.results));
        match inst.op {
            flow::Op::Binary(op @ (BinOp::Div | BinOp::Rem)) if self.unit.spec.division_overflow_traps => {
                self.signed_division(op, results[0], args[0], args[1]);
            }
            flow::Op::Binary(BinOp::Mul) => self.multiplication(results[0], args[0], args[1]),
            flow::Op::Binary(op) => self.push(Op::Binary(op), &results, &args),
            flow::Op::Select => self.select(results[0], args[0], args[1], args[2]),
            flow::Op::Load(width) => self.push(Op::Load(width), &results, &args),
            flow::Op::Store(width) => self.push(Op::Store(width), &[], &args),
            flow::Op::Call(callee) => self.call_function(callee, &results, &args),
            flow::Op::Runtime(function) if self.fast_path(function, &inst.results, &args, following) => {}
            flow::Op::Runtime(function) => self.call_runtime(function, &results, &args),
            flow::Op::Guard(function) => {
                let [holds, fails] = self.branch(BinOp::Ne, args[0], Operand::ZERO);
                self.current = fails;
                self.trap(function, &args[1..]);
                self.current = holds;
            }
            flow::Op::If => {
                let arms = self.branch(BinOp::Ne, args[0], Operand::ZERO);
                self.arms(&arms, &inst.regions, &results);
            }
            flow::Op::Switch => {
                let arms = self.switch(args[0], &inst.regions);
                self.arms(&arms, &inst.regions, &results);
            }
            flow::Op::Loop => self.do_while(&inst.regions[0], &args, &results),
        }
    }

    /// Fills each block with its region, and continues where they meet.
    fn arms(&mut self, blocks: &[BlockId], regions: &[Region], results: &[Reg]) {
        let join = self.block(results);
        for (&block, region) in blocks.iter().zip(regions) {
            self.current = block;
            self.func.blocks[block].rare = region.rare;
            let outside = self.seldom;
            self.seldom |= region.rare;
            let yields = deep(|| self.region(region));
            self.seldom = outside;
            self.jump(join, &yields);
        }
        self.current = join;
    }

    fn do_while(&mut self, body: &Region, start: &[Operand], results: &[Reg]) {
        let header = self.block(&regs(&body.params));
        self.jump(header, start);
        self.current = header;
        self.loops += 1;
        let yields = deep(|| self.region(body));
        self.loops -= 1;
        let [again, done] = self.branch(BinOp::Ne, yields[0], Operand::ZERO);
        self.current = again;
        self.jump(header, &yields[1..]);
        self.current = done;
        for (&result, &value) in results.iter().zip(&yields[1..]) {
            self.push(Op::Move, &[result], &[value]);
        }
    }

    fn operands(&self, values: &[Value]) -> Operands {
        let operand = |&value: &Value| match self.source.values.kind(value) {
            ValueKind::Computed => Operand::Reg(reg(value)),
            ValueKind::Constant(constant) => Operand::Imm(constant),
            ValueKind::Global(global) => Operand::Addr(self.unit.data.address(global)),
            ValueKind::Slot(slot) => Operand::Addr(self.unit.spec.frame_cell(FramePart::Slot(slot), 0)),
        };
        values.iter().map(operand).collect()
    }

    fn block(&mut self, params: &[Reg]) -> BlockId {
        self.func.blocks.push(Block { params: params.to_vec(), ..Block::default() });
        self.func.blocks.len() - 1
    }

    fn push(&mut self, op: Op, results: &[Reg], args: &[Operand]) {
        self.func.blocks[self.current].insts.push(Inst::new(op, results, args, self.span));
    }

    fn compute(&mut self, op: Op, args: &[Operand]) -> Operand {
        let result = self.func.fresh();
        self.push(op, &[result], args);
        result.into()
    }

    fn binary(&mut self, op: BinOp, left: Operand, right: Operand) -> Operand {
        self.compute(Op::Binary(op), &[left, right])
    }

    fn exit(&mut self, op: Op, args: &[Operand], succs: &[BlockId]) {
        self.push(op, &[], args);
        self.func.blocks[self.current].succs = SmallVec::from_slice(succs);
    }

    fn jump(&mut self, target: BlockId, args: &[Operand]) {
        self.exit(Op::Jump, args, &[target]);
    }

    /// Ends the current block, and gives new ones for when the comparison holds and for when it does not.
    fn branch(&mut self, op: BinOp, left: Operand, right: Operand) -> [BlockId; 2] {
        let succs = [self.block(&[]), self.block(&[])];
        match (left, right) {
            (Operand::Imm(left), Operand::Imm(right)) => {
                self.jump(succs[usize::from(op.apply(left, right) == Some(0))], &[]);
            }
            _ => self.exit(Op::Branch(Cond::Is(op)), &[left, right], &succs),
        }
        succs
    }

    /// Branches to a rare path, which `path` must fill and end, and continues where the comparison does not hold.
    fn rarely(&mut self, op: BinOp, left: Operand, right: Operand, path: impl FnOnce(&mut Self)) {
        let [rare, usual] = self.branch(op, left, right);
        self.func.blocks[rare].rare = true;
        self.current = rare;
        path(self);
        self.current = usual;
    }
}
