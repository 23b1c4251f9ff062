//! Turns moves that happen all at once into instructions.

use prev_ir::flow::Width;
use prev_source::Span;
use rustc_hash::FxHashMap;

use crate::shared::mir::{Inst, Op, Operand, Reg, RegSet};

/// A register or spill slot, and what it is to hold: another one's contents, or a constant.
pub(super) type Move = (Operand, Operand);

/// The one instruction for a move that has a register on either side.
pub(super) fn single(to: Operand, from: Operand, span: Span) -> Inst {
    match (to, from) {
        (Operand::Reg(to), Operand::Mem(_)) => Inst::new(Op::Load(Width::Cell), &[to], &[from], span),
        (Operand::Reg(to), _) => Inst::new(Op::Move, &[to], &[from], span),
        _ => Inst::new(Op::Store(Width::Cell), &[], &[to, from], span),
    }
}

/// Appends instructions with the effect of `moves`, whose targets differ.
///
/// `usable` lists registers to pass values through, of which those in `live` must be kept. `spare` gives one of two
/// spill slots for when there are not enough.
pub(super) fn sequence(
    out: &mut Vec<Inst>,
    moves: &[Move],
    (usable, live): (&[Reg], RegSet),
    mut spare: impl FnMut(usize) -> Operand,
    span: Span,
) {
    if let &[(to @ Operand::Reg(_), from)] = moves {
        return out.extend((to != from).then(|| single(to, from, span)));
    }
    let mentioned = moves.iter().flat_map(|(to, from)| to.regs().chain(from.regs()));
    let busy = mentioned.fold(live, |busy, reg| busy | reg);
    let mut free = usable.iter().copied().filter(|&reg| !busy.contains(reg)).map(Operand::Reg);
    let mut for_cycles = None;
    let ordered = order(moves, || *for_cycles.get_or_insert_with(|| free.next().unwrap_or_else(|| spare(0))));
    let for_memory = free.next();
    for (to, from) in ordered {
        if to.as_reg().is_some() || from.as_reg().is_some() {
            out.push(single(to, from, span));
        } else if let Some(through) = for_memory {
            out.extend([single(through, from, span), single(to, through, span)]);
        } else {
            let (through, kept) = (Operand::Reg(usable[0]), spare(1));
            let steps = [(kept, through), (through, from), (to, through), (through, kept)];
            out.extend(steps.map(|(to, from)| single(to, from, span)));
        }
    }
}

/// The moves in an order in which none overwrites what a later one reads. A cycle is broken through `temporary`.
fn order(moves: &[Move], mut temporary: impl FnMut() -> Operand) -> Vec<Move> {
    let moves = || moves.iter().copied().filter(|(to, from)| to != from);
    let mut pending: FxHashMap<Operand, Operand> = moves().collect();
    let mut readers: FxHashMap<Operand, usize> = FxHashMap::default();
    moves().for_each(|(_, from)| *readers.entry(from).or_default() += 1);
    let mut ordered = Vec::with_capacity(pending.len());
    for (mut to, _) in moves() {
        while readers.get(&to).is_none_or(|&count| count == 0)
            && let Some(from) = pending.remove(&to)
        {
            ordered.push((to, from));
            readers.entry(from).and_modify(|count| *count -= 1);
            to = from;
        }
    }
    // What is left is cycles.
    for (start, _) in moves() {
        if pending.contains_key(&start) {
            let kept = temporary();
            ordered.push((kept, start));
            let mut to = start;
            while let Some(from) = pending.remove(&to) {
                ordered.push((to, if from == start { kept } else { from }));
                to = from;
            }
        }
    }
    ordered
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shared::mir::Address;

    /// Every way to fill three registers and two slots from those and a constant, with and without a register to spare.
    #[test]
    fn moves_happen_as_if_at_once() {
        let regs = [0, 1, 2, 3].map(Reg::new);
        let slot = |cell: usize| Operand::Mem(Address::at(Reg::new(31), cell as i32 * 8));
        let sources = [regs[0].into(), regs[1].into(), regs[2].into(), slot(0), slot(1), Operand::Imm(7)];
        let targets = &sources[..5];
        for choice in 0..sources.len().pow(5) {
            let source = |nth: usize| sources[choice / sources.len().pow(nth as u32) % sources.len()];
            let moves: Vec<Move> = targets.iter().enumerate().map(|(nth, &to)| (to, source(nth))).collect();
            for live in [RegSet::EMPTY, regs[3].into()] {
                let mut insts = Vec::new();
                sequence(&mut insts, &moves, (&regs, live), |which| slot(2 + which), Span::NONE);
                // What each place holds, named by where it was at the start.
                let mut holds: FxHashMap<Operand, Operand> = FxHashMap::default();
                for inst in &insts {
                    let to = inst.results.first().map_or(inst.args[0], |&reg| reg.into());
                    let from = inst.args[inst.args.len() - 1];
                    assert!(to.as_reg().is_some() || from.as_reg().is_some());
                    holds.insert(to, holds.get(&from).copied().unwrap_or(from));
                }
                let kept = live.iter().map(|reg| (reg.into(), reg.into()));
                for (to, from) in moves.iter().copied().chain(kept) {
                    assert_eq!(holds.get(&to).copied().unwrap_or(to), from, "{moves:?}");
                }
            }
        }
    }
}
