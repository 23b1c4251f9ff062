//! The walk that gives each operand its register.
//!
//! A value stays where it is until something needs that place, and is loaded only when it is needed. So an argument
//! moves to a preserved register only on the way to a call, and a call on a rare path costs the other paths nothing.

use prev_source::Span;
use smallvec::SmallVec;

use super::liveness::{Position, crosses_blocks};
use super::moves::{self, Move};
use super::plan::Plan;
use super::spills::Spills;
use super::state::State;
use super::{Placements, Task, as_value, virtual_results, virtual_uses};
use crate::shared::machine::Constraints;
use crate::shared::mir::{BlockId, Function, Inst, Op, Operand, Reg, RegSet};

/// In place of the index of a value's next use in its block: there is none, or there is one in a later block.
const DEAD: u32 = u32::MAX;
const LATER: u32 = u32::MAX - 1;

/// How many positions ahead a register should be nobody's home, for a value that only borrows it.
const LOOKAHEAD: usize = 24;

pub(super) fn run(task: &Task, func: &mut Function, optimise: bool) -> Placements {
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
        spills: Spills::new(values, optimise),
        placements: Vec::new(),
    };
    (0..blocks).for_each(|id| walk.block(id));
    walk.hoist_spills();
    let Walk { out, spills, placements, .. } = walk;
    func.spill_cells = spills.cells();
    for (block, insts) in func.blocks.iter_mut().zip(out) {
        block.insts = insts;
        block.params.clear();
    }
    placements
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
    pub(super) spills: Spills,
    placements: Placements,
}

impl Walk<'_> {
    fn block(&mut self, id: BlockId) {
        let block = &self.func.blocks[id];
        self.enter(id);
        (self.block, self.span) = (id, Span::NONE);
        self.out[id].reserve(block.insts.len() + 2);
        let mut later_uses = self.find_next_uses(id);
        for (reg, value) in self.state.contents().filter(|(_, value)| block.params.contains(value)) {
            self.note_definition(value, reg);
        }
        self.note_placement();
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
            self.note_placement();
        }
        self.leave(id);
    }

    fn note_placement(&mut self) {
        if self.task.unit.options.is_watched {
            self.placements.push(self.state.contents().collect());
        }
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
        let mut later_uses = Vec::with_capacity(3 * block.insts.len());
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
        locked =
            virtual_uses(&inst).filter_map(|value| self.state.register_of(value)).fold(locked, |set, reg| set | reg);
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
                None => self.note_definition(*value, reg),
            }
            self.release_if_dead(*value);
        }
        // Under a limit, parameters and results may arrive in registers in which they cannot stay.
        for reg in (self.state.occupied() - self.allocatable()).iter() {
            match self.borrow(self.allocatable() - self.state.occupied() - self.unpaid()) {
                Some(refuge) => {
                    self.out[self.block].push(moves::single(refuge.into(), reg.into(), self.span));
                    self.state.transfer(reg, refuge);
                }
                None => self.evict(reg),
            }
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
            let lives_on = self.is_used_later(value);
            if (is_lost_before && (is_read || lives_on)) || (changed.contains(reg) && lives_on) {
                let free = self.allocatable() - self.state.occupied() - fixed - changed;
                // A preserved register that is free now is most likely the home of something that follows.
                let spare = if is_call { RegSet::of(self.task.unit.spec.caller_saved) } else { free };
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
        if is_wanted_soon || self.state.register_of(value).is_some() || self.task.constant(value).is_some() {
            return None;
        }
        Some(self.slot(value)).filter(|slot| self.task.unit.machine.accepts(inst, position, slot))
    }

    /// The register of a value, after loading it into one that is not `locked` if need be.
    fn load(&mut self, value: Reg, locked: RegSet) -> Reg {
        if let Some(reg) = self.state.register_of(value) {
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
        // Under a limit, the operands of one instruction may need a preserved register too.
        let reg = victim.map(|(reg, _)| reg).or_else(|| self.borrow(free));
        let reg = reg.expect("an instruction has fewer operands than there are registers");
        self.evict(reg);
        reg
    }

    /// The best of the `free` registers for a value that has no claim on any.
    pub(super) fn borrow(&self, free: RegSet) -> Option<Reg> {
        let spec = self.task.unit.spec;
        let first =
            |set: RegSet| spec.caller_saved.iter().chain(spec.callee_saved).copied().find(|&reg| set.contains(reg));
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
        self.task.unit.pool.all
    }

    /// The preserved registers that should not be touched here.
    fn unpaid(&self) -> RegSet {
        let paid = self.plan.as_ref().filter(|_| !self.early[self.block]).map_or(RegSet::EMPTY, |plan| plan.paid);
        RegSet::of(self.task.unit.spec.callee_saved) - paid
    }

    pub(super) fn home(&self, value: Reg) -> Option<Reg> {
        self.plan.as_ref()?.home(value)
    }

    fn usable_home(&self, value: Reg) -> Option<Reg> {
        self.home(value).filter(|&home| !self.early[self.block] || !self.unpaid().contains(home))
    }

    fn release_if_dead(&mut self, value: Reg) {
        if !self.is_used_later(value) {
            if let Some(reg) = self.state.register_of(value) {
                self.state.clear(reg);
            }
            if self.is_local(value) {
                self.spills.release(value);
            }
        }
    }

    /// Where an operand's value can be read from.
    pub(super) fn source(&mut self, operand: Operand) -> Operand {
        let Some(value) = as_value(&operand) else { return operand };
        let quick = self.state.register_of(value).map(Operand::Reg).or(self.task.constant(value));
        quick.unwrap_or_else(|| self.slot(value))
    }

    /// Whether the value is known to live and die within its block.
    pub(super) fn is_local(&self, value: Reg) -> bool {
        self.in_memory.get(value.index()) == Some(&false)
    }

    pub(super) fn is_used_later(&self, value: Reg) -> bool {
        self.next_use[value.index()] != DEAD
    }
}
