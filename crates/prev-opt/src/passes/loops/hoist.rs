//! Loop-invariant code motion: what is the same in every iteration is computed once, ahead of the loop.
//!
//! ```text
//! do { a[i] = x * y; … }      =>      t = x * y;  do { a[i] = t; … }
//! ```
//!
//! What can fail (a load, a division, a guard, a call) moves only if the first iteration surely reaches it with nothing
//! observable before, or if it is known to be harmless. Each hoisted value takes a register for the whole loop, so when
//! those run short only what is dear to compute still moves.
//!
//! Needs: `alias` for loads and calls.

use prev_ir::flow::{Function, Inst, Op, Region, Value, Values};
use prev_ir::{BinOp, Runtime};
use prev_source::internal::deep;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::defs::Defs;
use crate::analysis::footprint::{Access, Footprint};
use crate::analysis::measure::has_call;
use crate::analysis::nest::Level;
use crate::analysis::place::Locator;
use crate::cache::Changed;
use crate::context::{Context, Slots};
use crate::edit::replace_loops;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let defs = Defs::of(function);
    let values = &mut function.values;
    let mut changed = Changed::No;
    replace_loops(&mut function.body, |mut inst, out| {
        let body = &inst.regions[0];
        let locator = context.locator(&defs, values);
        let level = Level::of(&inst, values);
        let writes = Footprint::of(body, Access::Write, locator);
        let mut survey = Survey { locator, context, slots: &function.slots, level, writes, found: Found::default() };
        survey.region(body, true, 0);
        survey.note_uses(&body.yields, None, 0);
        let speculated = std::mem::take(&mut survey.found.speculated);
        let first = out.len();
        let (chosen, guards) = survey.choose(body);
        if !chosen.is_empty() || !guards.is_empty() {
            changed = Changed::Yes;
            context.remark_of("hoist", None, inst.span, "moved what does not vary out of the loop");
            extract(&mut inst.regions[0], &chosen, &guards, out);
            for moved in out[first..].iter_mut().filter(|moved| moved.results.iter().any(|it| speculated.contains(it)))
            {
                context.speculate(moved, true, values);
            }
        }
        out.push(inst);
    });
    changed
}

/// An instruction with one result that does not vary.
struct Invariant {
    operands: Vec<Value>,
    /// What an iteration saves if it moves, with its operands: about one for each simple instruction.
    cost: u32,
    /// Its users take it for free, so alone it is not worth a register.
    is_comparison: bool,
    is_offset: bool,
}

#[derive(Default)]
struct Found {
    invariants: FxHashMap<Value, Invariant>,
    /// The invariants that something varying uses, with the number of branches around that use.
    wanted: Vec<(Value, u32)>,
    /// The invariant loads that an iteration may not make.
    speculated: FxHashSet<Value>,
    /// The guards that can move.
    guards: Vec<Inst>,
    /// The computed values from outside that the loop uses already.
    live_through: FxHashSet<Value>,
}

struct Survey<'a> {
    locator: Locator<'a>,
    context: &'a Context<'a>,
    slots: &'a Slots,
    level: Level<'a>,
    writes: Footprint,
    found: Found,
}

impl Survey<'_> {
    /// Inner loops have had their turn, and what they left in place is not wanted further out.
    fn region(&mut self, region: &Region, mut sure: bool, branches: u32) {
        // One failed division is like another, so its guard may pass theirs.
        let mut only_divisions = sure;
        for inst in &region.insts {
            let is_invariant =
                inst.args.iter().all(|arg| !self.level.varies(*arg) || self.found.invariants.contains_key(arg));
            if is_invariant && (sure && self.is_movable_guard(inst) || only_divisions && inst.op == DIVISION_GUARD) {
                self.found.guards.push(inst.clone());
            } else if let Some(cost) = self.cost_if_movable(inst, sure).filter(|_| is_invariant) {
                let operands: Vec<Value> = inst.args.to_vec();
                let cost = operands
                    .iter()
                    .filter_map(|arg| self.found.invariants.get(arg))
                    .fold(cost, |sum, operand| sum.saturating_add(operand.cost));
                let is_comparison = matches!(inst.op, Op::Binary(op) if op.is_comparison());
                let is_offset =
                    inst.op == Op::Binary(BinOp::Add) && self.locator.values.as_constant(inst.args[1]).is_some();
                if !sure && matches!(inst.op, Op::Load(_)) {
                    self.found.speculated.insert(inst.results[0]);
                }
                self.found.invariants.insert(inst.results[0], Invariant { operands, cost, is_comparison, is_offset });
            } else {
                self.note_uses(&inst.args, Some(inst.op), branches);
                for inner in &inst.regions {
                    if inst.op == Op::Loop {
                        inner.for_each_use(&mut |value| self.note_uses(&[value], None, 0));
                    } else {
                        deep(|| self.region(inner, false, branches + 1));
                        self.note_uses(&inner.yields, None, branches + 1);
                    }
                }
                sure = sure && !self.locator.memory.is_barrier(inst);
                only_divisions = only_divisions && self.stops_only_by_division(inst);
            }
        }
    }

    fn is_movable_guard(&self, inst: &Inst) -> bool {
        let memory = self.locator.memory;
        matches!(inst.op, Op::Guard(_)) && !self.writes.touches_any(&memory.effects(inst).reads, memory)
    }

    fn stops_only_by_division(&self, inst: &Inst) -> bool {
        match inst.op {
            Op::If => inst.inner().all(|inner| deep(|| self.stops_only_by_division(inner))),
            op => op == DIVISION_GUARD || !self.locator.memory.is_barrier(inst),
        }
    }

    fn cost_if_movable(&self, inst: &Inst, sure: bool) -> Option<u32> {
        let Locator { values, memory, .. } = self.locator;
        match inst.op {
            Op::Binary(op) if op.is_division() => (sure || is_nonzero(values, inst.args[1])).then_some(16),
            Op::Binary(BinOp::Mul | BinOp::MulHigh | BinOp::UMulHigh) => Some(3),
            Op::Binary(_) | Op::Select => Some(1),
            Op::Load(_) => {
                let place = self.locator.place(inst).filter(|place| !self.writes.touches(place, memory))?;
                // From the heap a spilled copy is no slower, and it lets what is computed from it move too.
                (sure || self.context.is_always_there(&place, values, self.slots)).then_some(1 + u32::from(sure))
            }
            Op::Call(callee) if sure && inst.results.len() == 1 => {
                let effects = memory.summary(callee);
                (effects.is_repeatable() && !self.writes.touches_any(&effects.reads, memory)).then_some(64)
            }
            _ => None,
        }
    }

    fn note_uses(&mut self, values: &[Value], user: Option<Op>, branches: u32) {
        for (index, &value) in values.iter().enumerate() {
            match (self.found.invariants.get(&value), user) {
                (Some(invariant), Some(Op::Load(_) | Op::Store(_)))
                    if index == 0 && invariant.is_offset && invariant.cost < 16 =>
                {
                    self.note_uses(&invariant.operands.clone(), None, branches);
                }
                (Some(_), _) => self.found.wanted.push((value, branches)),
                _ if !self.level.varies(value) && self.locator.values.is_computed(value) => {
                    self.found.live_through.insert(value);
                }
                _ => {}
            }
        }
    }

    /// The values and the guards to move.
    fn choose(self, body: &Region) -> (FxHashSet<Value>, Vec<Inst>) {
        let Found { invariants, mut wanted, guards, live_through, .. } = self.found;
        let mut pending: Vec<Value> = guards.iter().flat_map(|guard| &guard.args).copied().collect();
        let registers = if has_call(body) { self.context.costs.saved_registers } else { self.context.costs.registers };
        let mut room =
            registers.saturating_sub(live_through.len() + body.params.len() + TEMPORARIES.min(registers / 4));
        let worth = |&(value, branches): &(Value, u32)| (invariants[&value].cost.saturating_mul(4)) >> branches.min(4);
        wanted.sort_by_key(|want| std::cmp::Reverse(worth(want)));
        let mut chosen = FxHashSet::default();
        for want in &wanted {
            let is_cheap_test = invariants[&want.0].is_comparison && invariants[&want.0].cost == 1;
            if !chosen.contains(&want.0) && (worth(want) >= WORTH_A_SPILL || room > 0 && !is_cheap_test) {
                chosen.insert(want.0);
                pending.push(want.0);
                room = room.saturating_sub(1);
            }
        }
        // A call that moves may be the reason why what follows it is sure to run.
        pending.extend(body.insts.iter().filter(|inst| matches!(inst.op, Op::Call(_))).flat_map(|inst| &inst.results));
        let mut moved = FxHashSet::default();
        while let Some(value) = pending.pop() {
            if let Some(invariant) = invariants.get(&value).filter(|_| moved.insert(value)) {
                pending.extend(&invariant.operands);
            }
        }
        (moved, guards)
    }
}

const DIVISION_GUARD: Op = Op::Guard(Runtime::DivideByZero);
/// The registers that an iteration needs for its own passing values.
const TEMPORARIES: usize = 3;
/// Four times the cost of what is dearer than a load from the stack.
const WORTH_A_SPILL: u32 = 8;

fn is_nonzero(values: &Values, value: Value) -> bool {
    values.as_constant(value).is_some_and(|constant| constant != 0)
}

/// Moves the instructions that define `values`, and these guards, to `out`.
fn extract(region: &mut Region, values: &FxHashSet<Value>, guards: &[Inst], out: &mut Vec<Inst>) {
    for mut inst in region.take_insts() {
        let is_guard = || guards.iter().any(|guard| (guard.op, &guard.args) == (inst.op, &inst.args));
        if inst.results.first().map_or_else(is_guard, |result| values.contains(result)) {
            out.push(inst);
        } else {
            if inst.op != Op::Loop {
                inst.regions.iter_mut().for_each(|inner| deep(|| extract(inner, values, &[], out)));
            }
            region.insts.push(inst);
        }
    }
}
