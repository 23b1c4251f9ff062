//! The state that a block starts with, and the moves that bring each way into it to that state.

use smallvec::SmallVec;

use super::as_value;
use super::assign::Walk;
use super::moves::Move;
use super::state::State;
use crate::shared::mir::{BlockId, Inst, Op, Operand, Reg, RegSet};

/// A parameter, or a value that is live at the start of a block, and where the ways into the block have it.
struct Arrival {
    value: Reg,
    /// Registers, each with the frequency of the ways that have the value there, the most frequent first.
    places: SmallVec<[(Reg, f32); 2]>,
    /// The frequency of the ways that would have to load it.
    missing: f32,
    dirty: bool,
}

impl Walk<'_> {
    /// Sets the state for the start of a block.
    pub(super) fn enter(&mut self, id: BlockId) {
        self.state = State::default();
        let graph = self.task.graph;
        let Some(plan) = &mut self.plan else { return };
        plan.reach(id);
        match graph.preds[id][..] {
            [] => {}
            [pred] if self.func.blocks[pred].jump_target().is_none() => {
                self.state = self.states[pred];
                let dead = self.state.contents().filter(|&(_, value)| !plan.liveness.is_live_in(id, value));
                dead.for_each(|(reg, _)| self.state.clear(reg));
            }
            ref preds => {
                let forward = &preds[..preds.partition_point(|&pred| pred < id)];
                let arrivals = self.arrivals(id, forward);
                let state = match graph.headed_by(id) {
                    Some(entered) => self.loop_state(graph.loops[entered].blocks.clone(), &arrivals),
                    None => self.join_state(id, &arrivals),
                };
                for &pred in forward {
                    (self.block, self.state) = (pred, self.states[pred]);
                    self.jump(&state);
                }
                self.state = state;
            }
        }
    }

    /// Keeps the state at the end of a block, and writes its jump if the state that it must reach is known.
    pub(super) fn leave(&mut self, id: BlockId) {
        let target = self.func.blocks[id].jump_target();
        if self.plan.is_none() {
            if target.is_some() {
                self.jump(&State::default());
            }
            return;
        }
        self.states[id] = self.state;
        if let Some(Ok(entered)) = target.map(|target| self.headers.binary_search_by_key(&target, |&(id, _)| id)) {
            let state = self.headers[entered].1;
            self.jump(&state);
        }
    }

    fn is_live_in(&self, block: BlockId, value: Reg) -> bool {
        self.plan.as_ref().is_some_and(|plan| plan.liveness.is_live_in(block, value))
    }

    /// The parameters, and the values that any of `preds` has in a register.
    fn arrivals(&self, id: BlockId, preds: &[BlockId]) -> Vec<Arrival> {
        let mut values: Vec<Reg> =
            preds.iter().flat_map(|&pred| self.states[pred].contents()).map(|(_, value)| value).collect();
        values.sort_unstable();
        values.dedup();
        values.retain(|&value| self.is_live_in(id, value));
        let params = self.func.blocks[id].params.iter().enumerate().map(|(position, &param)| (param, Some(position)));
        let arrival = |(value, position): (Reg, Option<usize>)| {
            let mut arrival = Arrival { value, places: SmallVec::new(), missing: 0.0, dirty: position.is_some() };
            for &pred in preds {
                let (state, frequency) = (&self.states[pred], self.task.graph.frequency[pred]);
                let given = position.map_or(Some(value), |at| as_value(&self.func.blocks[pred].exit().args[at]));
                match given.map(|given| state.register_of(given)) {
                    Some(Some(reg)) => {
                        arrival.dirty |= state.is_dirty(reg);
                        match arrival.places.iter_mut().find(|(place, _)| *place == reg) {
                            Some((_, sum)) => *sum += frequency,
                            None => arrival.places.push((reg, frequency)),
                        }
                    }
                    Some(None) => arrival.missing += frequency,
                    // A constant argument has to be made in any case.
                    None => {}
                }
            }
            arrival.places.sort_by(|a, b| b.1.total_cmp(&a.1));
            arrival
        };
        params.chain(values.into_iter().map(|value| (value, None))).map(arrival).collect()
    }

    /// A loop starts with the values that it uses at home, and with no homeless one in a register.
    fn loop_state(&mut self, blocks: std::ops::Range<BlockId>, arrivals: &[Arrival]) -> State {
        let (header, mut state) = (blocks.start, State::default());
        let plan = self.plan.as_mut().expect("only a plan keeps values in registers across blocks");
        let arriving: Vec<_> = arrivals.iter().filter_map(|it| Some((it.value, it.places.first()?.0))).collect();
        let used = plan.enter_loop(blocks, &arriving);
        let is_used = |value| used.as_ref().is_some_and(|used| used.binary_search(&plan.bundles.leader(value)).is_ok());
        let loaded = plan.liveness.live_in[header].iter().filter(|&&value| is_used(value)).map(|&value| (value, false));
        for (value, dirty) in arrivals.iter().map(|arrival| (arrival.value, arrival.dirty)).chain(loaded) {
            if let Some(home) = plan.home(value).filter(|&home| state.value_in(home).is_none()) {
                state.put(home, value, dirty);
            }
        }
        self.headers.push((header, state));
        state
    }

    /// Where ways meet, a value stays in the register that most have it in, with a lean towards its home.
    fn join_state(&self, id: BlockId, arrivals: &[Arrival]) -> State {
        let pool = &self.task.unit.pool;
        let usable = if self.early[id] { RegSet::of(pool.caller_saved) } else { pool.all };
        let mut choices: Vec<(f32, &Arrival, Reg)> = Vec::new();
        let mut unplaced = Vec::new();
        for arrival in arrivals {
            let home = self.home(arrival.value).filter(|&home| usable.contains(home));
            let present: f32 = arrival.places.iter().map(|&(_, frequency)| frequency).sum();
            let tolerance = match home {
                _ if !arrival.dirty => 0.1,
                Some(_) => 4.0,
                None => 0.5,
            };
            // A value that a loop keeps at home has to be back by the end of the iteration anyway.
            let tolerance = if home.is_some() && self.task.graph.loop_of[id].is_some() { 4.0 } else { tolerance };
            if arrival.missing <= present * tolerance {
                let lean = |reg| if Some(reg) == home { 3.0 } else { 1.0 };
                choices.extend(arrival.places.iter().map(|&(reg, frequency)| (frequency * lean(reg), arrival, reg)));
                choices.extend(home.map(|home| (present * 0.6, arrival, home)));
                unplaced.extend(Some(arrival).filter(|arrival| arrival.dirty));
            }
        }
        choices.sort_by(|a, b| b.0.total_cmp(&a.0));
        let last_resorts = unplaced.into_iter().flat_map(|it| pool.caller_saved.iter().map(move |&reg| (0.0, it, reg)));
        let mut state = State::default();
        for (_, arrival, reg) in choices.into_iter().chain(last_resorts) {
            if state.value_in(reg).is_none() && state.register_of(arrival.value).is_none() {
                state.put(reg, arrival.value, arrival.dirty);
            }
        }
        state
    }

    /// Ends the current block with its jump, after the moves from the current state to `wanted`.
    fn jump(&mut self, wanted: &State) {
        let (block, func) = (&self.func.blocks[self.block], self.func);
        let (target, args) = (block.succs[0], &block.exit().args);
        self.span = block.exit().span;
        for (reg, value) in self.state.contents() {
            if self.is_live_in(target, value) && !wanted.register_of(value).is_some_and(|reg| wanted.is_dirty(reg)) {
                self.save(reg);
            }
        }
        let mut moves: Vec<Move> = Vec::new();
        for (&param, &arg) in func.blocks[target].params.iter().zip(args) {
            let to = wanted.register_of(param).map_or_else(|| self.slot(param), Operand::Reg);
            let leader = |value| self.plan.as_ref().map(|plan| plan.bundles.leader(value));
            match as_value(&arg)
                .filter(|&arg| to.as_reg().is_none() && leader(arg).is_some() && leader(arg) == leader(param))
            {
                Some(arg) if let Some(reg) = self.state.register_of(arg) => self.save(reg),
                Some(_) => {}
                None => moves.push((to, self.source(arg))),
            }
        }
        for (reg, value) in wanted.contents() {
            if self.is_live_in(target, value) {
                moves.push((reg.into(), self.source(value.into())));
            }
        }
        moves.retain(|(to, from)| to != from);
        if !moves.is_empty() {
            self.emit_moves(&moves, wanted.occupied());
        }
        self.out[self.block].push(Inst::new(Op::Jump, &[], &[], self.span));
    }
}
