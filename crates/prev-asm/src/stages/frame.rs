//! The stack frame: its layout, and the places where it is set up.
//!
//! From the stack pointer upwards lie outgoing arguments, spills, slots from the smallest to the largest, and saved
//! registers. There is no frame pointer. The frame is set up only on the way to a block that needs it, so a path
//! that makes no call and touches neither the stack nor a preserved register runs without one.

use cranelift_entity::EntityRef;
use prev_ir::{CELL, FuncId, SlotId, flow};
use prev_source::Span;

use crate::shared::mir::{Anchor, FramePart, Function, Inst, Op, Operand, Reg, RegSet};
use crate::shared::unit::Unit;

/// The distance between the probes of a large frame: no guard below a stack is smaller.
pub(crate) const PAGE: i64 = 4096;
/// A frame of this size cannot step over the guard of the runtime's stack, with room to spare.
const WITHIN_RUNTIME_GUARD: i64 = 1 << 20;

/// The stack that the runtime gives a program by default.
pub(crate) const STACK: i64 = 1 << 30;
/// A recursion without end touches all of its stack, so there is a limit.
const LARGEST_STACK: i64 = 4 * STACK;

/// The stack on which an optimised function recurses at least as deep as it would on the default without optimisation.
/// Its frame may be larger by the registers that it saves, and by the work that it has taken in.
pub(crate) fn stack_for(function: &flow::Function, frame_bytes: i64) -> i64 {
    let needed = |plain: u64| (STACK / CELL * frame_bytes / plain as i64).min(LARGEST_STACK);
    function.plain_frame.map_or(STACK, needed)
}

#[derive(Default)]
pub(crate) struct Frame {
    /// The registers that the prologue saves, from the highest address down.
    pub(crate) saved: Vec<Reg>,
    /// How far the prologue moves the stack pointer.
    pub(crate) size: i64,
    /// How far a call has moved it before.
    pub(crate) pushed_by_call: i64,
    /// Whether the prologue must touch each page, lest it step over the guard below the stack.
    pub(crate) probed: bool,
    /// The first saved register, if it is to get a copy of the stack pointer for a debugger to see.
    pub(crate) mark: Option<Reg>,
    spills: i64,
    slots: Vec<Option<i64>>,
}

impl Frame {
    /// For a function that calls none, and keeps so many bytes from the stack pointer up.
    pub(crate) fn of_leaf(unit: &Unit, bytes: i64, saved: Vec<Reg>) -> Frame {
        let pushed_by_call = if unit.spec.link.is_some() { 0 } else { CELL };
        let size = bytes + saved.len() as i64 * CELL;
        Frame { saved, size: size + size % 16, pushed_by_call, probed: size >= PAGE, ..Frame::default() }
    }

    /// The slots that have room in the frame, with their offsets. Optimised code has none for those it never uses.
    pub(crate) fn slots(&self) -> impl Iterator<Item = (SlotId, i64)> {
        self.slots.iter().enumerate().filter_map(|(index, &offset)| Some((SlotId::new(index), offset?)))
    }

    /// The distance of a part of the frame from the stack pointer, once the frame is set up.
    pub(crate) fn offset(&self, part: FramePart) -> i64 {
        match part {
            FramePart::Outgoing => 0,
            FramePart::Spills => self.spills,
            FramePart::Slot(slot) => self.slots[slot.index()].expect("a slot that is used has room"),
            FramePart::Incoming => self.size + self.pushed_by_call,
        }
    }
}

/// Lays the frame out, and puts an [`Op::Prologue`] on each way into the blocks that need it.
pub(crate) fn build(unit: &Unit, id: FuncId, func: &mut Function, optimise: bool) -> Frame {
    let spec = unit.spec;
    let preserved = spec.globals_pointer.iter().fold(RegSet::of(spec.callee_saved), |set, &reg| set | reg);
    let slots = &unit.program.functions[id].slots;
    let (mut written, mut calls, mut used_slots) = (RegSet::EMPTY, false, vec![false; slots.len()]);
    let mut needs_frame = vec![false; func.blocks.len()];
    for (block, needs_frame) in func.blocks.iter().zip(&mut needs_frame) {
        for inst in &block.insts {
            let is_call = matches!(inst.op, Op::Call(_) | Op::Trap(_));
            let changed = RegSet::of(&inst.results) & preserved;
            *needs_frame |= is_call || !changed.is_empty() || inst.reads(spec.stack_pointer);
            (written, calls) = (written | changed, calls || is_call);
            for arg in &inst.args {
                if let Operand::Addr(address) | Operand::Mem(address) = arg
                    && let Anchor::Frame(FramePart::Slot(slot)) = address.anchor
                {
                    used_slots[slot.index()] = true;
                }
            }
        }
    }
    needs_frame[0] |= !optimise;
    place_prologues(func, &needs_frame, unit.program.functions[id].span);

    let spills = func.outgoing_cells as i64 * CELL;
    let mut size = spills + func.spill_cells as i64 * CELL;
    let mut order: Vec<SlotId> = slots.keys().filter(|slot| !optimise || used_slots[slot.index()]).collect();
    order.sort_by_key(|&slot| slots[slot].cells);
    let mut offsets = vec![None; slots.len()];
    for slot in order {
        offsets[slot.index()] = Some(size);
        size += slots[slot].cells.max(1) as i64 * CELL;
    }
    let mark = spec.prologue_mark.filter(|_| unit.program.debug.is_some() && !unit.options.optimise);
    let others = written.iter().filter(|&reg| Some(reg) != mark);
    let saved: Vec<Reg> = mark.into_iter().chain(spec.link.filter(|_| calls)).chain(others).collect();
    size += saved.len() as i64 * CELL;
    let pushed_by_call = if spec.link.is_some() { 0 } else { CELL };
    if calls || spec.link.is_some() {
        size += (size + pushed_by_call) % 16;
    }
    let probed = size >= if unit.program.entry.is_some() { WITHIN_RUNTIME_GUARD } else { PAGE };
    Frame { saved, size, pushed_by_call, probed, mark, spills, slots: offsets }
}

fn place_prologues(func: &mut Function, needs_frame: &[bool], span: Span) {
    // Once set up, the frame stays until the function is left.
    let mut inside = needs_frame.to_vec();
    let mut work: Vec<usize> = (0..inside.len()).filter(|&id| inside[id]).collect();
    while let Some(id) = work.pop() {
        work.extend(func.blocks[id].succs.iter().filter(|&&succ| !std::mem::replace(&mut inside[succ], true)));
    }
    let prologue = Inst::new(Op::Prologue, &[], &[], span);
    for (id, preds) in func.preds().into_iter().enumerate().filter(|&(id, _)| inside[id]) {
        if preds.iter().any(|&pred| inside[pred]) {
            func.blocks[id].framed = true;
            for pred in preds.into_iter().filter(|&pred| !inside[pred]) {
                func.blocks[pred].insert_before_exit([prologue.clone()]);
            }
        } else {
            func.blocks[id].insts.insert(0, prologue.clone());
        }
    }
}
