//! Puts in a register each operand that its instruction does not accept as it is.
//!
//! In a nest of loops a constant is one value, defined ahead of them all. Elsewhere it is one value for a short
//! stretch of blocks. The allocator makes it again wherever it has no room for it.

use prev_ir::BinOp;
use prev_ir::flow::Width;
use prev_source::Span;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::shared::machine::is_place;
use crate::shared::mir::{Address, Anchor, BlockId, Function, Inst, Op, Operand, Reg};
use crate::shared::unit::Unit;
use crate::stages::graph::{Dominators, Graph, LoopId};

/// More constants than this would not find registers in one loop anyway.
const MOST_HOISTED: usize = 64;
/// Out of how many loops a constant is hoisted.
const DEEPEST: usize = 16;

/// For how many blocks a value is shared.
const STRETCH: usize = 24;

/// Without dominators, nothing is shared.
pub(super) fn run(unit: &Unit, func: &mut Function, graph: &Graph, dominators: Option<&Dominators>) {
    let mut blocks = std::mem::take(&mut func.blocks);
    let hoisted = vec![Vec::new(); graph.loops.len()];
    let (insts, made) = (Vec::new(), FxHashMap::default());
    let mut placer =
        Placer { unit, func, dominators, block: 0, calls: 0, insts, span: Span::NONE, made, hoisted, outermost: None };
    let mut calls: Vec<usize> = Vec::with_capacity(blocks.len());
    for (id, block) in blocks.iter_mut().enumerate() {
        let around = graph.loops_around(id).take_while(|&around| entry_of(graph, around).is_some());
        let hoists = dominators.is_some() && !graph.cold[id];
        (placer.block, placer.outermost) = (id, around.take(if hoists { DEEPEST } else { 0 }).last());
        // A sum that outlived a call or entered a loop would cost more than it saves.
        let ways = graph.preds[id].iter().filter(|&&pred| pred < id && (graph.cold[id] || !graph.cold[pred]));
        placer.calls = ways.map(|&pred| calls[pred]).max().unwrap_or(0) + usize::from(graph.headed_by(id).is_some());
        placer.insts.reserve(block.insts.len());
        std::mem::take(&mut block.insts).into_iter().for_each(|inst| placer.push(inst));
        block.insts = std::mem::take(&mut placer.insts);
        calls.push(placer.calls);
    }
    for (id, constants) in placer.hoisted.into_iter().enumerate() {
        if let Some(entry) = entry_of(graph, id) {
            let moves = constants.into_iter().map(|(value, reg)| Inst::new(Op::Move, &[reg], &[value], Span::NONE));
            blocks[entry].insert_before_exit(moves);
        }
    }
    func.blocks = blocks;
}

/// The one block that enters a loop.
fn entry_of(graph: &Graph, id: LoopId) -> Option<BlockId> {
    let header = graph.loops[id].blocks.start;
    (graph.preds[header][1] >= header).then(|| graph.preds[header][0])
}

/// A register, with the `block` and `calls` of the place that defines it.
struct Made {
    reg: Reg,
    block: BlockId,
    calls: usize,
}

struct Placer<'a> {
    unit: &'a Unit<'a>,
    func: &'a mut Function,
    dominators: Option<&'a Dominators>,
    block: BlockId,
    /// The most calls and loop headers on a way here.
    calls: usize,
    insts: Vec<Inst>,
    span: Span,
    /// The registers made for each constant or sum, the latest last.
    made: FxHashMap<Operand, SmallVec<[Made; 1]>>,
    /// The constants to make ahead of each loop.
    hoisted: Vec<Vec<(Operand, Reg)>>,
    /// The loop that the constants of this block are hoisted out of.
    outermost: Option<LoopId>,
}

impl Placer<'_> {
    fn push(&mut self, mut inst: Inst) {
        self.span = inst.span;
        for position in 0..inst.args.len() {
            let arg = inst.args[position];
            inst.args[position] = match (inst.op, arg) {
                (_, Operand::Mem(address)) => Operand::Mem(self.place(address)),
                (op, _) if is_place(op, position) => Operand::Mem(Address::at(self.register(arg), 0)),
                (Op::Move, Operand::Addr(address)) if !arg.is_constant() => Operand::Addr(self.address(address)),
                // These make a constant right where it is wanted.
                (Op::Move | Op::Jump | Op::Call(_) | Op::TailCall(_) | Op::Trap(_) | Op::Return, _) => arg,
                (_, Operand::Reg(_)) => arg,
                _ if self.unit.machine.accepts(&inst, position, &arg) => arg,
                _ => self.register(arg).into(),
            };
        }
        // Folding a load takes no account of the constants around it, which only now have their final form.
        for position in (0..inst.args.len()).filter(|&position| !is_place(inst.op, position)) {
            let arg = inst.args[position];
            if matches!(arg, Operand::Mem(_)) && !self.unit.machine.accepts(&inst, position, &arg) {
                inst.args[position] = self.compute(Op::Load(Width::Cell), &[arg]).into();
            }
        }
        self.calls += usize::from(matches!(inst.op, Op::Call(_)));
        self.insts.push(inst);
    }

    /// Moves a symbol that an address cannot have into its base.
    fn address(&mut self, mut address: Address) -> Address {
        let rich = self.unit.spec.rich_addresses;
        let is_absolute = !self.unit.options.position_independent;
        if let Anchor::Symbol(symbol) = address.anchor
            && !(rich && (is_absolute || address.regs().next().is_none()))
        {
            let base = Some(self.register(Operand::Addr(Address::of(symbol))));
            address = Address { anchor: Anchor::None, base, index: address.index.or(address.base), ..address };
        }
        address
    }

    fn place(&mut self, address: Address) -> Address {
        let address = self.address(address);
        let Some(index) = address.index.filter(|_| !self.unit.spec.rich_addresses) else { return address };
        let key = Operand::Addr(Address { anchor: Anchor::None, offset: 0, ..address });
        let sum = match (address.base, address.shift) {
            (Some(base), 0) => self.made_once(key, Op::Binary(BinOp::Add), &[index.into(), base.into()]),
            _ => self.made_once(key, Op::Move, &[key]),
        };
        Address { base: Some(sum), index: None, shift: 0, ..address }
    }

    fn register(&mut self, operand: Operand) -> Reg {
        if let Operand::Reg(reg) = operand {
            return reg;
        }
        if let Some(outermost) = self.outermost {
            let hoisted = &mut self.hoisted[outermost];
            if let Some(&(_, reg)) = hoisted.iter().find(|&&(value, _)| value == operand) {
                return reg;
            }
            if hoisted.len() < MOST_HOISTED {
                hoisted.push((operand, self.func.fresh()));
                return hoisted[hoisted.len() - 1].1;
            }
        }
        self.made_once(operand, Op::Move, &[operand])
    }

    fn made_once(&mut self, key: Operand, op: Op, args: &[Operand]) -> Reg {
        let Some(dominators) = self.dominators else { return self.compute(op, args) };
        let most_calls = if key.is_constant() { STRETCH } else { 0 };
        let latest = self.made.get(&key).into_iter().flat_map(|made| made.iter().rev().take(STRETCH));
        let usable = latest
            .take_while(|made| self.block - made.block <= STRETCH)
            .find(|made| dominators.dominates(made.block, self.block) && self.calls.abs_diff(made.calls) <= most_calls);
        if let Some(made) = usable {
            return made.reg;
        }
        let reg = self.compute(op, args);
        self.made.entry(key).or_default().push(Made { reg, block: self.block, calls: self.calls });
        reg
    }

    fn compute(&mut self, op: Op, args: &[Operand]) -> Reg {
        let result = self.func.fresh();
        self.insts.push(Inst::new(op, &[result], args, self.span));
        result
    }
}
