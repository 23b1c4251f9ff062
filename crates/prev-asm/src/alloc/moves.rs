//! Turns moves that happen all at once into instructions.

use prev_ir::flow::Width;
use prev_source::Span;
use rustc_hash::FxHashMap;

use crate::mir::{Inst, Op, Operand, Reg, RegSet};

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
