//! The walk that gives each operand its register.
//!
//! A value stays where it is until something needs that place, and is loaded only when it is needed. So an argument
//! moves to a preserved register only on the way to a call, and a call on a rare path costs the other paths nothing.
//! A value is stored when it first has to leave the registers, or once at its definition if that is less often.

use prev_source::Span;
use smallvec::SmallVec;

use super::liveness::{Position, crosses_blocks};
use super::moves::{self, Move};
use super::plan::Plan;
use super::state::State;
use super::{Task, as_value, virtual_results, virtual_uses};
use crate::machine::Constraints;
use crate::mir::{Area, BlockId, Function, Inst, Op, Operand, Reg, RegSet};

/// In place of the index of a value's next use in its block: there is none, or there is one in a later block.
const DEAD: u32 = u32::MAX;
const LATER: u32 = u32::MAX - 1;

/// How many positions ahead a register should be nobody's home, for a value that only borrows it.
const LOOKAHEAD: usize = 24;

pub(super) fn run(task: &Task, func: &mut Function, optimise: bool) {
    let (values, blocks) = (func.reg_count, func.blocks.len());
    let mut walk = Walk {
        task,
        func,
        plan: optimise.then(|| Plan::new(task, func)),
        in_memory: if optimise { Vec::new() } else { crosses_blocks(func) },
        early: if optimise { early_blocks(task, func) } else { vec![false; blocks] },
        state: State::default(),
        states: vec![State::default(); if optimise { blocks } else { 0 }],
        headers: Vec::new(),
        out: vec![Vec::new(); blocks],
        block: 0,
        index: 0,
        span: Span::NONE,
        next_use: vec![DEAD; values],
        slots: vec![None; values],
        slot_count: 0,
        free_slots: Vec::new(),
        spare_slots: [None; 2],
        spills: Vec::new(),
        definitions: vec![None; if optimise { values } else { 0 }],
    };
    (0..blocks).for_each(|id| walk.block(id));
    walk.hoist_spills();
    let (out, slot_count) = (walk.out, walk.slot_count);
    func.spill_cells = slot_count;
    for (block, insts) in func.blocks.iter_mut().zip(out) {
        block.insts = insts;
        block.params.clear();
    }
}

/// The blocks that come before any call or loop, and from which the function may return without one.
///
/// They keep off the preserved registers, so that they need no frame.
fn early_blocks(task: &Task, func: &Function) -> Vec<bool> {
    let graph = task.graph;
    let mut early = vec![false; func.blocks.len()];
    for (id, block) in func.blocks.iter().enumerate() {
        early[id] = graph.preds[id].iter().all(|&pred| early[pred])
            && !block.insts.iter().any(|inst| matches!(inst.op, Op::Call(_) | Op::Trap(_)));
    }
    for (id, block) in func.blocks.iter().enumerate().rev() {
        early[id] &= block.succs.is_empty() || block.succs.iter().any(|&succ| early[succ]);
    }
    early
}

/// A place in the output, and the register that holds a value there.
#[derive(Clone, Copy)]
pub(super) struct Site {
    block: BlockId,
    index: usize,
    reg: Reg,
}

pub(super) struct Walk<'a> {
    pub(super) task: &'a Task<'a>,
    pub(super) func: &'a Function,
    pub(super) plan: Option<Plan<'a>>,
    /// Without a plan: the values that are stored as soon as they are defined, for other blocks to load.
    in_memory: Vec<bool>,
    pub(super) early: Vec<bool>,
    pub(super) state: State,
    /// The state at the end of each block that has been walked.
    pub(super) states: Vec<State>,
    /// The headers of the loops that have been entered, in order, and the state that each starts with.
    pub(super) headers: Vec<(BlockId, State)>,
    pub(super) out: Vec<Vec<Inst>>,
    pub(super) block: BlockId,
    index: usize,
    pub(super) span: Span,
    next_use: Vec<u32>,
    /// The spill slot of each bundle.
    slots: Vec<Option<usize>>,
    slot_count: usize,
    free_slots: Vec<usize>,
    spare_slots: [Option<usize>; 2],
    /// The stores of values that had to leave their registers.
    spills: Vec<(Reg, Site)>,
    definitions: Vec<Option<Site>>,
}

impl Walk<'_> {
    fn block(&mut self, id: BlockId) {
        let block = &self.func.blocks[id];
        self.enter(id);
        (self.block, self.span) = (id, Span::NONE);
        self.out[id].reserve(block.insts.len() + 2);
        let mut later_uses = self.find_next_uses(id);
        for (reg, value) in self.state.contents().filter(|(_, value)| block.params.contains(value)) {
            self.definitions[value.index()] = Some(self.site(reg));
        }
        for (index, inst) in block.insts.iter().enumerate() {
            (self.index, self.span) = (index, inst.span);
            for value in virtual_uses(inst).chain(virtual_results(inst)) {
                self.next_use[value.index()] = later_uses.pop().expect("each operand was visited");
            }
            match inst.op {
                Op::Jump => {}
                // A constant is made when it is first needed.
                Op::Move if self.task.constant(inst.results[0]).is_some() => {}
                _ => self.inst(inst),
            }
        }
        self.leave(id);
    }

    /// Sets `next_use` for the start of the block, and gives what it is to become after each use and definition, with
    /// the first of those last.
    fn find_next_uses(&mut self, id: BlockId) -> Vec<u32> {
        let block = &self.func.blocks[id];
        for value in block.insts.iter().flat_map(|inst| virtual_uses(inst).chain(virtual_results(inst))) {
            self.next_use[value.index()] = DEAD;
        }
        if let Some(plan) = &self.plan {
            let live_out = block.succs.iter().flat_map(|&succ| &plan.liveness.live_in[succ]);
            live_out.for_each(|value| self.next_use[value.index()] = LATER);
        }
        let mut later_uses = Vec::new();
        for (index, inst) in block.insts.iter().enumerate().rev() {
            let first = later_uses.len();
            later_uses
                .extend(virtual_uses(inst).chain(virtual_results(inst)).map(|value| self.next_use[value.index()]));
            later_uses[first..].reverse();
            virtual_uses(inst).for_each(|value| self.next_use[value.index()] = index as u32);
        }
        later_uses
    }

    fn inst(&mut self, original: &Inst) {
        let constraints = self.task.constraints(original);
        let mut inst = original.clone();
        let changed = constraints.changed(&inst);
        let fixed = self.satisfy(&mut inst, &constraints, changed);
        // The registers that the instruction reads or changes, which nothing may be moved into ahead of it.
        let mut locked = fixed | changed;
        locked = virtual_uses(&inst).filter_map(|value| self.state.place_of(value)).fold(locked, |set, reg| set | reg);
        for position in 0..inst.args.len() {
            let mut arg = inst.args[position];
            if let Some(slot) = self.memory_operand(&inst, position) {
                arg = slot;
            }
            for reg in arg.regs_mut().filter(|reg| reg.is_virtual()) {
                *reg = self.load(*reg, locked);
                locked |= *reg;
            }
            inst.args[position] = arg;
        }
        (changed & self.state.occupied()).iter().for_each(|reg| self.state.clear(reg));
        virtual_uses(original).for_each(|value| self.release_if_dead(value));

        for position in (0..inst.results.len()).filter(|&position| original.results[position].is_virtual()) {
            let value = inst.results[position];
            let tied = constraints.tied.iter().filter_map(|&position| inst.args[position].as_reg());
            let reg = match constraints.results.get(position) {
                Some(&reg) => reg,
                None => self.result_register(value, tied.collect(), fixed, locked),
            };
            self.state.put(reg, value, true);
            inst.results[position] = reg;
        }
        let results = inst.results.clone();
        self.out[self.block].push(inst);
        for (value, reg) in original.results.iter().zip(results).filter(|(value, _)| value.is_virtual()) {
            match self.in_memory.get(value.index()) {
                Some(true) => self.save(reg),
                Some(false) => {}
                None => self.definitions[value.index()] = Some(self.site(reg)),
            }
            self.release_if_dead(*value);
        }
    }

    /// Puts the operands that need a certain register there, and clears the way. Gives those registers.
    fn satisfy(&mut self, inst: &mut Inst, constraints: &Constraints, changed: RegSet) -> RegSet {
        if changed.is_empty() && constraints.args.is_empty() {
            return RegSet::EMPTY;
        }
        let mut moves: SmallVec<[Move; 8]> = SmallVec::new();
        let (mut fixed, mut in_place) = (RegSet::EMPTY, RegSet::EMPTY);
        let mut sources = RegSet::EMPTY;
        for (position, arg) in inst.args.iter_mut().enumerate() {
            if let Some(reg) = constraints.fixed_arg(position) {
                let source = self.source(*arg);
                moves.push((reg.into(), source));
                (fixed, *arg) = (fixed | reg, reg.into());
                in_place |= if source == reg.into() { reg.into() } else { RegSet::EMPTY };
                sources = source.regs().fold(sources, |set, reg| set | reg);
            }
        }
        let is_call = matches!(inst.op, Op::Call(_));
        for (reg, value) in self.state.contents() {
            let is_read = virtual_uses(inst).any(|used| used == value);
            let is_lost_before =
                (fixed - in_place).contains(reg) || (constraints.clobbers_early && changed.contains(reg));
            let lives_on = self.next_use[value.index()] != DEAD;
            if (is_lost_before && (is_read || lives_on)) || (changed.contains(reg) && lives_on) {
                let free = self.allocatable() - self.state.occupied() - fixed - changed;
                // A preserved register that is free now is most likely the home of something that follows.
                let spare = if is_call { RegSet::of(self.task.unit.traits.caller_saved) } else { free };
                match self.refuge(value, free, spare) {
                    Some(refuge) => {
                        moves.push((refuge.into(), reg.into()));
                        self.state.transfer(reg, refuge);
                    }
                    None => self.evict(reg),
                }
            } else if is_lost_before {
                self.state.clear(reg);
            }
        }
        self.emit_moves(&moves, self.state.occupied() | sources);
        fixed
    }

    /// A register out of `free` for a value that must leave its own, if that is better than memory.
    /// Apart from its home, it must be in `spare`.
    fn refuge(&self, value: Reg, free: RegSet, spare: RegSet) -> Option<Reg> {
        let home = self.home(value).filter(|&home| free.contains(home));
        let is_cheap = self.task.constant(value).is_some() || self.plan.is_none();
        home.or_else(|| self.borrow((free & spare) - self.unpaid()).filter(|_| !is_cheap))
    }

    /// The spill slot to use in place of an operand, if loading it would gain nothing.
    fn memory_operand(&mut self, inst: &Inst, position: usize) -> Option<Operand> {
        let value = as_value(&inst.args[position])?;
        let next_use = self.next_use[value.index()];
        let is_wanted_soon = next_use < LATER || (next_use == LATER && self.home(value).is_some());
        if is_wanted_soon || self.state.place_of(value).is_some() || self.task.constant(value).is_some() {
            return None;
        }
        Some(self.slot(value)).filter(|slot| self.task.unit.machine.accepts(inst, position, slot))
    }

    /// The register of a value, after loading it into one that is not `locked` if need be.
    fn load(&mut self, value: Reg, locked: RegSet) -> Reg {
        if let Some(reg) = self.state.place_of(value) {
            return reg;
        }
        let free = self.allocatable() - self.state.occupied() - locked;
        let home = self.usable_home(value).filter(|&home| free.contains(home));
        let reg = home.unwrap_or_else(|| self.any_register(free, locked));
        let source = self.source(value.into());
        self.out[self.block].push(moves::single(reg.into(), source, self.span));
        self.state.put(reg, value, false);
        reg
    }

    fn result_register(&mut self, value: Reg, tied: SmallVec<[Reg; 2]>, fixed: RegSet, locked: RegSet) -> Reg {
        let free = self.allocatable() - self.state.occupied() - fixed;
        if let Some(home) = self.usable_home(value).filter(|&home| !fixed.contains(home)) {
            if let Some(squatter) = self.state.value_in(home) {
                // The instruction still reads the squatter where it was.
                match self.refuge(squatter, free - locked, free) {
                    Some(refuge) => {
                        self.out[self.block].push(moves::single(refuge.into(), home.into(), self.span));
                        self.state.transfer(home, refuge);
                    }
                    None => self.evict(home),
                }
            }
            return home;
        }
        tied.into_iter().find(|&reg| free.contains(reg)).unwrap_or_else(|| self.any_register(free, fixed))
    }

    /// One of the `free` registers, or else one that is not `locked` and whose value is the least missed.
    fn any_register(&mut self, free: RegSet, locked: RegSet) -> Reg {
        if let Some(reg) = self.borrow(free - self.unpaid()) {
            return reg;
        }
        let candidates = self.state.contents().filter(|&(reg, _)| !locked.contains(reg));
        let victim = candidates.max_by_key(|&(reg, value)| {
            (self.home(value).is_none(), self.next_use[value.index()], !self.state.is_dirty(reg))
        });
        let (reg, _) = victim.expect("an instruction has fewer operands than there are registers");
        self.evict(reg);
        reg
    }

    /// The best of the `free` registers for a value that has no claim on any.
    pub(super) fn borrow(&self, free: RegSet) -> Option<Reg> {
        let traits = self.task.unit.traits;
        let first =
            |set: RegSet| traits.caller_saved.iter().chain(traits.callee_saved).copied().find(|&reg| set.contains(reg));
        let Some(plan) = &self.plan else { return first(free) };
        let (start, end) = (self.position(plan), plan.liveness.starts[self.block + 1]);
        [LOOKAHEAD, 4]
            .into_iter()
            .find_map(|ahead| first(free - plan.taken(start..end.min(start + ahead))))
            .or(first(free))
    }

    fn position(&self, plan: &Plan) -> Position {
        plan.liveness.position(self.block, self.index)
    }

    fn allocatable(&self) -> RegSet {
        self.task.unit.traits.allocatable
    }

    /// The preserved registers that should not be touched here.
    fn unpaid(&self) -> RegSet {
        let paid = self.plan.as_ref().filter(|_| !self.early[self.block]).map_or(RegSet::EMPTY, |plan| plan.paid);
        RegSet::of(self.task.unit.traits.callee_saved) - paid
    }

    pub(super) fn home(&self, value: Reg) -> Option<Reg> {
        self.plan.as_ref()?.home(value)
    }

    fn usable_home(&self, value: Reg) -> Option<Reg> {
        self.home(value).filter(|&home| !self.early[self.block] || !self.unpaid().contains(home))
    }

    fn release_if_dead(&mut self, value: Reg) {
        if self.next_use[value.index()] == DEAD {
            self.state.place_of(value).into_iter().for_each(|reg| self.state.clear(reg));
            if self.in_memory.get(value.index()) == Some(&false) {
                self.free_slots.extend(self.slots[value.index()].take());
            }
        }
    }

    /// Where an operand's value can be read from.
    pub(super) fn source(&mut self, operand: Operand) -> Operand {
        let Some(value) = as_value(&operand) else { return operand };
        let quick = self.state.place_of(value).map(Operand::Reg).or(self.task.constant(value));
        quick.unwrap_or_else(|| self.slot(value))
    }

    pub(super) fn slot(&mut self, value: Reg) -> Operand {
        let leader = self.plan.as_ref().map_or(value, |plan| plan.bundles.leader(value));
        // Only a value that lives and dies within the block may have a slot that another has left.
        let is_local = self.in_memory.get(value.index()) == Some(&false) && self.next_use[value.index()] != DEAD;
        let cell = *self.slots[leader.index()].get_or_insert_with(|| {
            self.free_slots.pop_if(|_| is_local).unwrap_or_else(|| {
                self.slot_count += 1;
                self.slot_count - 1
            })
        });
        Operand::Mem(self.task.unit.traits.frame_cell(Area::Spills, cell))
    }

    /// Makes sure that the value in a register is also in memory.
    pub(super) fn save(&mut self, reg: Reg) {
        if let Some(value) = self.state.value_in(reg).filter(|_| self.state.is_dirty(reg)) {
            let slot = self.slot(value);
            self.spills.push((value, self.site(reg)));
            self.out[self.block].push(moves::single(slot, reg.into(), self.span));
            self.state.put(reg, value, false);
        }
    }

    fn evict(&mut self, reg: Reg) {
        self.save(reg);
        self.state.clear(reg);
    }

    fn site(&self, reg: Reg) -> Site {
        Site { block: self.block, index: self.out[self.block].len(), reg }
    }

    pub(super) fn emit_moves(&mut self, moves: &[Move], live: RegSet) {
        let traits = self.task.unit.traits;
        let spare = |which: usize| {
            let cell = *self.spare_slots[which].get_or_insert_with(|| {
                self.slot_count += 1;
                self.slot_count - 1
            });
            Operand::Mem(traits.frame_cell(Area::Spills, cell))
        };
        moves::sequence(&mut self.out[self.block], moves, (traits.caller_saved, live), spare, self.span);
    }

    /// Replaces the stores of a value by one at its definition, where that runs less often.
    fn hoist_spills(&mut self) {
        let frequency = |site: &Site| self.task.graph.frequency[site.block];
        let mut spills = std::mem::take(&mut self.spills);
        spills.sort_by_key(|&(value, _)| value);
        // A place, and the store to add there, or none to remove the one that is there.
        let mut edits: Vec<(Site, Option<Reg>)> = Vec::new();
        for stores in spills.chunk_by(|a, b| a.0 == b.0) {
            let value = stores[0].0;
            let Some(&Some(definition)) = self.definitions.get(value.index()) else { continue };
            if stores.iter().map(|(_, site)| frequency(site)).sum::<f32>() > frequency(&definition) * 1.01 {
                edits.push((definition, Some(value)));
                edits.extend(stores.iter().map(|&(_, site)| (site, None)));
            }
        }
        edits.sort_by_key(|&(site, value)| (site.block, site.index, value.is_none()));
        for edits in edits.chunk_by(|a, b| a.0.block == b.0.block) {
            let (block, mut edits) = (edits[0].0.block, edits.iter().peekable());
            for (index, inst) in std::mem::take(&mut self.out[block]).into_iter().enumerate() {
                let mut kept = Some(inst);
                while let Some(&(site, value)) = edits.next_if(|(site, _)| site.index == index) {
                    match value.map(|value| self.slot(value)) {
                        Some(slot) => self.out[block].push(moves::single(slot, site.reg.into(), Span::NONE)),
                        None => kept = None,
                    }
                }
                self.out[block].extend(kept);
            }
        }
    }
}
