//! Finds the slots that are written whole before anything can read them, as those of a PREV'22 program are.

use cranelift_entity::SecondaryMap;
use prev_ir::flow::{Function, Op, ValueKind, Width};
use prev_ir::{CELL, Runtime, SlotId};

use super::defs::Defs;

/// Looks at the writes with which the function begins, which must go through each slot in order.
pub(crate) fn mark_set_slots(function: &mut Function) {
    let values = &function.values;
    let mut defs = Defs::default();
    let mut written: SecondaryMap<SlotId, i64> = SecondaryMap::new();
    for inst in &function.body.insts {
        defs.record(inst);
        let start = inst.args.first().map(|&address| defs.offset(address, values));
        let cells = match (inst.op, start.map(|(base, _)| values.kind(base))) {
            (Op::Binary(_), _) | (Op::Load(_), Some(ValueKind::Global(_))) => continue,
            (Op::Store(Width::Cell), _) => 1,
            (Op::Runtime(Runtime::Fill), _) => values.as_constant(inst.args[1]).unwrap_or(0).max(0),
            _ => break,
        };
        if let Some((base, offset)) = start
            && let ValueKind::Slot(slot) = values.kind(base)
            && written[slot].checked_mul(CELL) == Some(offset)
        {
            written[slot] = written[slot].saturating_add(cells);
        }
    }
    function.slots.iter_mut().for_each(|(id, slot)| slot.is_set_first |= written[id] as u64 >= slot.cells);
}
