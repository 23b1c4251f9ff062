//! Scalar replacement of aggregates, with SSA construction: turns the cells of a slot into values.
//!
//! ```text
//! s[0] = a; if c { s[0] = b }; print(s[0])   =>   x = if c { b } else { a }; print(x)
//! ```
//!
//! The slot's address must serve only to access whole cells at constant offsets, so that every access is in sight. That
//! covers scalars, records, and arrays with constant indices.
//!
//! Guarantees: slots that nothing uses are gone. Loops get a parameter for every cell that they write; `dce` removes
//! those that are not needed.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use prev_ir::flow::{Function, Inst, Op, Region, Value, ValueKind, Values, Width};
use prev_ir::{BinOp, CELL, Runtime, SlotId};
use prev_source::internal::deep;
use rustc_hash::FxHashMap;

use crate::cache::Changed;
use crate::context::{Context, Slots};
use crate::edit::{Substitution, add_loop_param};

pub(crate) fn run(function: &mut Function, _: &Context) -> Changed {
    if !promote(function) {
        return Changed::No;
    }
    // An address that was kept in a promoted slot is in plain sight the second time.
    promote(function);
    Changed::Yes
}

/// Tells whether any slot went.
pub(crate) fn promote(function: &mut Function) -> bool {
    if function.slots.is_empty() {
        return false;
    }
    let survey = Survey::of(function);
    if function.slots.keys().all(|slot| survey.stays.contains(slot)) {
        return false;
    }
    let current = vec![Values::ZERO; survey.variables.len()];
    let substitution = Substitution::for_values(&function.values);
    let values = &mut function.values;
    let mut loops = Vec::new();
    survey.list_writes(&function.body, values, &mut Vec::new(), &mut loops);
    Renamer { survey: &survey, values, substitution, current, undo: Vec::new(), loops: loops.into_iter() }
        .region(&mut function.body);
    renumber_slots(function, &survey.stays);
    true
}

fn renumber_slots(function: &mut Function, stays: &EntitySet<SlotId>) {
    let old = std::mem::take(&mut function.slots);
    let mut slots = Slots::new();
    let ids: Vec<Option<SlotId>> =
        old.into_iter().map(|(id, slot)| stays.contains(id).then(|| slots.push(slot))).collect();
    function.slots = slots;
    if !function.slots.is_empty() {
        let values = &mut function.values;
        function.body.map_uses(&mut |value| match values.kind(value) {
            ValueKind::Slot(slot) => ids[slot.index()].map_or(value, |id| values.of_kind(ValueKind::Slot(id))),
            _ => value,
        });
    }
}

/// A slot and an offset in bytes.
type SlotOffset = (SlotId, i64);

#[derive(Default)]
struct Survey {
    /// The cell that each computed address points to.
    addresses: SecondaryMap<Value, Option<SlotOffset>>,
    /// The number of each cell that is read.
    variables: FxHashMap<SlotOffset, usize>,
    /// The offsets of those cells in each slot.
    offsets: SecondaryMap<SlotId, Vec<i64>>,
    stays: EntitySet<SlotId>,
}

impl Survey {
    fn of(function: &Function) -> Survey {
        let mut survey = Survey::default();
        function.body.walk(&mut |inst| survey.inst(inst, function));
        // Only now is it known which of the values that regions yield are addresses.
        let mut regions = vec![&function.body];
        function.body.walk(&mut |inst| regions.extend(&inst.regions));
        regions.iter().flat_map(|region| &region.yields).for_each(|&value| survey.escapes(value, &function.values));
        survey.spare_deep_writes(function);
        survey
    }

    /// A write adds a result to every region around it. Where a long else-if chain writes another variable in each
    /// branch that would be quadratic, so such variables stay in memory.
    fn spare_deep_writes(&mut self, function: &Function) {
        const DEEP: usize = 64;
        const MOST_RESULTS: usize = 100_000;
        let mut depths: FxHashMap<SlotOffset, usize> = FxHashMap::default();
        let mut pending = vec![(&function.body, 0)];
        while let Some((region, depth)) = pending.pop() {
            for inst in &region.insts {
                pending.extend(inst.regions.iter().map(|inner| (inner, depth + 1)));
                if let (Op::Store(_), DEEP.., Some(cell)) = (inst.op, depth, self.promoted(inst, &function.values)) {
                    depths.entry(cell).and_modify(|deepest| *deepest = depth.max(*deepest)).or_insert(depth);
                }
            }
        }
        if depths.values().sum::<usize>() > MOST_RESULTS {
            self.stays.extend(depths.keys().map(|&(slot, _)| slot));
        }
    }

    fn cell(&self, value: Value, values: &Values) -> Option<SlotOffset> {
        match values.kind(value) {
            ValueKind::Slot(slot) => Some((slot, 0)),
            _ => self.addresses[value],
        }
    }

    fn escapes(&mut self, value: Value, values: &Values) {
        if let Some((slot, _)) = self.cell(value, values) {
            self.stays.insert(slot);
        }
    }

    fn inst(&mut self, inst: &Inst, function: &Function) {
        let values = &function.values;
        let first_is_understood =
            inst.args.first().and_then(|&arg| self.cell(arg, values)).is_some_and(|(slot, offset)| {
                let fits = |cells: i64| {
                    offset >= 0
                        && offset % CELL == 0
                        && cells >= 0
                        && (offset / CELL) as u64 + cells as u64 <= function.slots[slot].cells
                };
                match (inst.op, inst.args.get(1).and_then(|&arg| values.as_constant(arg))) {
                    (Op::Binary(BinOp::Add), Some(bytes)) => {
                        self.addresses[inst.results[0]] = Some((slot, offset.wrapping_add(bytes)));
                        true
                    }
                    (Op::Load(Width::Cell), _) if fits(1) => {
                        let number = self.variables.len();
                        if *self.variables.entry((slot, offset)).or_insert(number) == number {
                            self.offsets[slot].push(offset);
                        }
                        true
                    }
                    (Op::Store(Width::Cell), _) => fits(1),
                    (Op::Runtime(Runtime::Fill), Some(cells)) => fits(cells),
                    _ => false,
                }
            });
        inst.args.iter().skip(first_is_understood.into()).for_each(|&value| self.escapes(value, values));
    }

    /// The cell that an instruction's first operand points to, if its slot is being promoted.
    fn promoted(&self, inst: &Inst, values: &Values) -> Option<SlotOffset> {
        self.cell(*inst.args.first()?, values).filter(|&(slot, _)| !self.stays.contains(slot))
    }

    /// Adds the variables that a region writes to `written`, and a list of those for each of its loops to `loops`.
    fn list_writes(&self, region: &Region, values: &Values, written: &mut Vec<usize>, loops: &mut Vec<Vec<usize>>) {
        for inst in &region.insts {
            self.for_each_written(inst, values, |variable| written.push(variable));
            let first = written.len();
            let position = loops.len();
            if inst.op == Op::Loop {
                loops.push(Vec::new());
            }
            inst.regions.iter().for_each(|inner| deep(|| self.list_writes(inner, values, written, loops)));
            if inst.op == Op::Loop {
                loops[position] = written.split_off(first);
                loops[position].sort_unstable();
                loops[position].dedup();
                written.extend(&loops[position]);
            }
        }
    }

    /// Visits the variables that an instruction writes.
    fn for_each_written(&self, inst: &Inst, values: &Values, mut visit: impl FnMut(usize)) {
        let Some((slot, start)) = self.promoted(inst, values) else { return };
        match inst.op {
            Op::Store(_) if let Some(&variable) = self.variables.get(&(slot, start)) => visit(variable),
            Op::Runtime(Runtime::Fill) => {
                let cells = values.as_constant(inst.args[1]).unwrap_or(0);
                let filled =
                    self.offsets[slot].iter().filter(|&&offset| (0..cells).contains(&((offset - start) / CELL)));
                filled.for_each(|&offset| visit(self.variables[&(slot, offset)]));
            }
            _ => {}
        }
    }
}

struct Renamer<'a> {
    survey: &'a Survey,
    values: &'a mut Values,
    substitution: Substitution,
    /// What each variable holds here.
    current: Vec<Value>,
    /// Variables with what they held before each write.
    undo: Vec<(usize, Value)>,
    /// The variables that each loop writes, in the order in which the loops are met.
    loops: std::vec::IntoIter<Vec<usize>>,
}

impl Renamer<'_> {
    fn region(&mut self, region: &mut Region) {
        region.insts.retain_mut(|inst| {
            if let Some(cell) = self.survey.promoted(inst, self.values) {
                self.access(inst, cell);
                return false;
            }
            self.substitution.apply(&mut inst.args);
            match inst.op {
                Op::If | Op::Switch => deep(|| self.branches(inst)),
                Op::Loop => deep(|| self.do_while(inst)),
                _ => {}
            }
            true
        });
        self.substitution.apply(&mut region.yields);
    }

    fn access(&mut self, inst: &Inst, cell: SlotOffset) {
        if let Op::Load(_) = inst.op {
            return self.substitution.replace(inst.results[0], self.current[self.survey.variables[&cell]]);
        }
        let value = self.substitution.resolve(inst.args[inst.args.len() - 1]);
        self.survey.for_each_written(inst, self.values, |variable| {
            self.undo.push((variable, std::mem::replace(&mut self.current[variable], value)));
        });
    }

    fn set(&mut self, variable: usize, value: Value) {
        self.undo.push((variable, std::mem::replace(&mut self.current[variable], value)));
    }

    fn branches(&mut self, inst: &mut Inst) {
        // Each variable that some region changes, with that region and the value that it leaves.
        let mut changes: Vec<(usize, usize, Value)> = Vec::new();
        for (index, region) in inst.regions.iter_mut().enumerate() {
            let mark = self.undo.len();
            self.region(region);
            changes.extend(self.undo[mark..].iter().map(|&(variable, _)| (variable, index, self.current[variable])));
            self.undo.drain(mark..).rev().for_each(|(variable, old)| self.current[variable] = old);
        }
        changes.sort_unstable();
        for changes in changes.chunk_by(|a, b| a.0 == b.0) {
            let variable = changes[0].0;
            let position = inst.results.len();
            inst.regions.iter_mut().for_each(|region| region.yields.push(self.current[variable]));
            changes.iter().for_each(|&(_, index, value)| inst.regions[index].yields[position] = value);
            inst.results.push(self.values.fresh());
            self.set(variable, inst.results[position]);
        }
    }

    fn do_while(&mut self, inst: &mut Inst) {
        let written = self.loops.next().expect("every loop was listed");
        let entries: Vec<(Value, Value)> =
            written.iter().map(|&variable| (self.values.fresh(), self.current[variable])).collect();
        written.iter().zip(&entries).for_each(|(&variable, &(param, _))| self.set(variable, param));
        let mark = self.undo.len();
        self.region(&mut inst.regions[0]);
        self.undo.truncate(mark);
        for (variable, (param, start)) in written.into_iter().zip(entries) {
            add_loop_param(self.values, inst, param, start, self.current[variable]);
            self.current[variable] = inst.results[inst.results.len() - 1];
        }
    }
}
