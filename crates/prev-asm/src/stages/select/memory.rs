//! Folds a load into its user: as a narrower load, as a memory operand, or as an update of a cell in place.
//!
//! A load moves only to its single use, within its block, and past nothing that writes memory.

use prev_ir::BinOp;
use prev_ir::flow::Width;
use rustc_hash::FxHashMap;

use crate::shared::mir::{Function, Inst, Op, Operand, Reg};
use crate::shared::unit::Unit;

pub(super) fn fold_loads(unit: &Unit, func: &mut Function) {
    let uses = func.use_counts();
    let mut folder = Folder { unit, movable: FxHashMap::default(), folded: vec![false; func.reg_count] };
    for block in &mut func.blocks {
        folder.forget();
        for position in 0..block.insts.len() {
            let (earlier, rest) = block.insts.split_at_mut(position);
            let inst = &mut rest[0];
            if !folder.movable.is_empty() {
                folder.fold_into(inst, earlier);
            }
            if inst.op.writes_memory() {
                folder.forget();
            } else if matches!(inst.op, Op::Load(_) | Op::Binary(_)) && uses[inst.results[0].index()] == 1 {
                folder.movable.insert(inst.results[0], position);
            }
        }
        block.insts.retain(|inst| !inst.results.first().is_some_and(|result| folder.folded[result.index()]));
    }
}

struct Folder<'a> {
    unit: &'a Unit<'a>,
    /// The positions of the instructions since the last write whose result has one use.
    movable: FxHashMap<Reg, usize>,
    folded: Vec<bool>,
}

impl Folder<'_> {
    fn forget(&mut self) {
        // Clearing takes as long as the map was ever large.
        if self.movable.capacity() > 64 {
            self.movable = FxHashMap::default();
        }
        self.movable.clear();
    }

    fn source<'a>(&self, operand: Operand, earlier: &'a [Inst]) -> Option<&'a Inst> {
        self.movable.get(&operand.as_reg()?).map(|&position| &earlier[position])
    }

    /// The place that an operand is loaded from.
    fn loaded(&self, operand: Operand, earlier: &[Inst]) -> Option<Operand> {
        let load = self.source(operand, earlier).filter(|source| source.op == Op::Load(Width::Cell))?;
        matches!(load.args[0], Operand::Mem(_)).then_some(load.args[0])
    }

    fn fold_into(&mut self, inst: &mut Inst, earlier: &[Inst]) {
        match inst.op {
            // Both targets are little-endian.
            Op::Binary(BinOp::And) if inst.args[1] == Operand::Imm(0xff) => {
                if let Some(place) = self.loaded(inst.args[0], earlier) {
                    self.folded[inst.args[0].reg().index()] = true;
                    *inst = Inst::new(Op::Load(Width::Byte), &inst.results, &[place], inst.span);
                }
            }
            Op::Store(Width::Cell) => self.fold_update(inst, earlier),
            Op::Binary(_) | Op::Branch(_) | Op::Select(_) | Op::Dispatch(_) => {
                // Of two loads the later is folded, so that they stay in order.
                let later = |position: &usize| inst.args[*position].as_reg().and_then(|reg| self.movable.get(&reg));
                let mut positions = [0, inst.args.len().min(2) - 1];
                positions.sort_by_key(|position| std::cmp::Reverse(later(position)));
                positions.into_iter().any(|position| self.fold_operand(inst, position, earlier));
            }
            _ => {}
        }
    }

    fn fold_operand(&mut self, inst: &mut Inst, position: usize, earlier: &[Inst]) -> bool {
        let operand = inst.args[position];
        let Some(place) = self.loaded(operand, earlier) else { return false };
        let fits = self.unit.machine.accepts(inst, position, &place);
        if fits {
            inst.args[position] = place;
            self.folded[operand.reg().index()] = true;
        }
        fits
    }

    fn fold_update(&mut self, store: &mut Inst, earlier: &[Inst]) {
        let place = store.args[0];
        let Some(source) = self.source(store.args[1], earlier) else { return };
        let Op::Binary(op) = source.op else { return };
        let orders = [(source.args[0], source.args[1]), (source.args[1], source.args[0])];
        for &(cell, other) in &orders[..if op.swapped() == Some(op) { 2 } else { 1 }] {
            let update = Inst::new(Op::Update(op), &[], &[place, other], store.span);
            let is_same_cell = self.loaded(cell, earlier).unwrap_or(cell) == place && matches!(place, Operand::Mem(_));
            if is_same_cell && self.unit.machine.accepts(&update, 0, &place) {
                cell.as_reg().iter().chain(&source.results).for_each(|reg| self.folded[reg.index()] = true);
                *store = update;
                return;
            }
        }
    }
}
