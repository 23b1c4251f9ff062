//! Chooses home registers.
//!
//! The bundles with the most use for their length choose first. Each takes the cheapest register that is free
//! wherever it is live, counting the saves around the calls that it would cross and the moves that it would avoid.
//! If memory is cheaper it stays homeless. A loop that this leaves short is planned again on its own when the walk
//! reaches it, which splits live ranges at its edge.

use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::bundles::Bundles;
use super::liveness::{Liveness, Position};
use super::{Task, as_value, virtual_results, virtual_uses};
use crate::shared::mir::{BlockId, Function, Inst, Reg, RegSet};

// Costs, in units of a move between registers.
const RELOAD: f32 = 2.0;
const SPILL: f32 = 2.0;
const REMAKE: f32 = 1.0;
/// Saving and restoring one more preserved register, given that some calls return before the prologue.
const PRESERVE: f32 = 2.5;

/// How many plans may nest, which keeps the time linear.
const DEEPEST: usize = 8;

pub(super) struct Plan<'a> {
    task: &'a Task<'a>,
    func: &'a Function,
    pub(super) liveness: Liveness,
    pub(super) bundles: Bundles,
    /// For each leader.
    homes: Vec<Option<Reg>>,
    /// For each position, the homes of the bundles that are live there.
    taken: Vec<RegSet>,
    /// The preserved registers whose saving is paid for.
    pub(super) paid: RegSet,
    /// The plans that those of loops have replaced, the innermost last.
    outer: Vec<Replaced>,
}

struct Replaced {
    /// The block after the loop.
    until: BlockId,
    /// Leaders, and their homes outside the loop.
    homes: Vec<(Reg, Option<Reg>)>,
}

/// What a bundle wants in one part of the function.
#[derive(Default)]
struct Wishes {
    /// The cost of having no register.
    weight: f32,
    /// Registers and other bundles, each with the cost of not being in the same place.
    likes: SmallVec<[(Reg, f32); 2]>,
}

/// An instruction that changes particular registers.
struct Clobber {
    position: Position,
    regs: RegSet,
    /// The bundles that it wants in one of those, and leaves there.
    kept: SmallVec<[(Reg, Reg); 2]>,
    frequency: f32,
}

/// What is known of a range of blocks.
struct Survey {
    span: Range<Position>,
    /// Each leader with its wishes, in the order of their first appearance.
    bundles: Vec<(Reg, Wishes)>,
    indices: FxHashMap<Reg, u32>,
    clobbers: Vec<Clobber>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(task: &'a Task, func: &'a Function) -> Plan<'a> {
        let liveness = Liveness::new(func, task.graph);
        let bundles = Bundles::new(task, func, liveness.ranges(func));
        let (homes, taken) = (vec![None; func.reg_count], vec![RegSet::EMPTY; liveness.starts[func.blocks.len()]]);
        let mut plan = Plan { task, func, liveness, bundles, homes, taken, paid: RegSet::EMPTY, outer: Vec::new() };
        let survey = plan.survey(0..func.blocks.len());
        plan.colour(survey);
        plan
    }

    pub(super) fn home(&self, value: Reg) -> Option<Reg> {
        self.homes[self.bundles.leader(value).index()]
    }

    /// The registers that are someone's home at any of these positions.
    pub(super) fn taken(&self, positions: Range<Position>) -> RegSet {
        self.taken[positions].iter().fold(RegSet::EMPTY, |all, &regs| all | regs)
    }

    /// Goes back to the outer plan if the block is past the loop that the present one is for.
    pub(super) fn reach(&mut self, block: BlockId) {
        while let Some(Replaced { homes, .. }) = self.outer.pop_if(|replaced| replaced.until <= block) {
            homes.into_iter().for_each(|(leader, home)| self.homes[leader.index()] = home);
        }
    }

    /// Plans a loop anew if the outer plan costs anything in it. `arriving` tells where values are on entry.
    ///
    /// Gives the bundles that the loop uses.
    pub(super) fn enter_loop(&mut self, blocks: Range<BlockId>, arriving: &[(Reg, Reg)]) -> Option<Vec<Reg>> {
        if self.task.graph.loops_around(blocks.start).nth(DEEPEST).is_some() {
            return None;
        }
        let mut survey = self.survey(blocks.clone());
        let mut used: Vec<Reg> = survey.bundles.iter().map(|&(leader, _)| leader).collect();
        used.sort_unstable();
        for &value in &self.liveness.live_in[blocks.start] {
            survey.wishes(self.bundles.leader(value));
        }
        let is_content = |(leader, wishes): &(Reg, Wishes)| match self.home(*leader) {
            Some(home) => self.clobber_costs(&survey, *leader)[home.index()] == 0.0,
            None => wishes.weight == 0.0,
        };
        if survey.bundles.iter().all(is_content) {
            return Some(used);
        }
        let graph = self.task.graph;
        let entering = graph.preds[blocks.start].iter().filter(|&&pred| pred < blocks.start);
        let entries: f32 = entering.map(|&pred| graph.frequency[pred]).sum();
        for &(value, reg) in arriving {
            let wishes = survey.wishes(self.bundles.leader(value));
            wishes.weight += entries * RELOAD;
            wishes.likes.push((reg, entries));
        }
        for (leader, wishes) in &mut survey.bundles {
            wishes.likes.extend(self.home(*leader).map(|home| (home, entries * 0.5)));
        }
        let homes = survey.bundles.iter().map(|&(leader, _)| (leader, self.homes[leader.index()].take())).collect();
        self.outer.push(Replaced { until: blocks.end, homes });
        self.colour(survey);
        Some(used)
    }

    fn survey(&self, blocks: Range<BlockId>) -> Survey {
        let span = self.liveness.starts[blocks.start]..self.liveness.starts[blocks.end];
        // About one bundle for each instruction.
        let room = span.len() / 2;
        let (bundles, indices) = (Vec::with_capacity(room), FxHashMap::with_capacity_and_hasher(room, FxBuildHasher));
        let mut survey = Survey { span, bundles, indices, clobbers: Vec::new() };
        for id in blocks {
            let (block, frequency) = (&self.func.blocks[id], self.task.graph.frequency[id]);
            for &param in &block.params {
                survey.wishes(self.bundles.leader(param));
            }
            for (index, inst) in block.insts.iter().enumerate() {
                match block.jump_target().filter(|_| index + 1 == block.insts.len()) {
                    Some(target) => self.survey_jump(&mut survey, inst, target, frequency),
                    None => self.survey_inst(&mut survey, inst, self.liveness.position(id, index), frequency),
                }
            }
        }
        survey
    }

    fn survey_jump(&self, survey: &mut Survey, jump: &Inst, target: BlockId, frequency: f32) {
        for (&param, arg) in self.func.blocks[target].params.iter().zip(&jump.args) {
            let (param, arg) = (self.bundles.leader(param), as_value(arg).map(|arg| self.bundles.leader(arg)));
            if arg != Some(param) {
                survey.wishes(param).weight += frequency;
                if let Some(arg) = arg {
                    survey.wishes(arg).weight += frequency;
                    survey.pair(param, arg, frequency);
                }
            }
        }
    }

    fn survey_inst(&self, survey: &mut Survey, inst: &Inst, position: Position, frequency: f32) {
        let constraints = self.task.constraints(inst);
        let leader = |value| self.bundles.leader(value);
        for value in virtual_uses(inst) {
            survey.wishes(leader(value)).weight += frequency * self.reload_cost(value);
        }
        for (index, value) in virtual_results(inst).enumerate() {
            let wishes = survey.wishes(leader(value));
            wishes.weight += if self.task.constant(value).is_some() { 0.0 } else { frequency * SPILL };
            wishes.likes.extend(constraints.results.get(index).map(|&reg| (reg, frequency)));
        }
        for (index, value) in inst.args.iter().enumerate().filter_map(|(index, arg)| Some((index, as_value(arg)?))) {
            if let Some(reg) = constraints.fixed_arg(index) {
                survey.wishes(leader(value)).likes.push((reg, frequency));
            } else if constraints.clobbers_early {
                survey
                    .wishes(leader(value))
                    .likes
                    .extend(constraints.changed(inst).iter().map(|reg| (reg, -frequency)));
            } else if let (0, Some(result)) = (index, virtual_results(inst).next()) {
                // Instructions are often shorter when they overwrite their first operand.
                survey.pair(leader(result), leader(value), frequency * 0.01);
            }
        }
        let changed = constraints.changed(inst);
        let fixed = inst.args.iter().enumerate().filter_map(|(index, arg)| Some((arg, constraints.fixed_arg(index)?)));
        let regs = fixed.clone().fold(changed, |set, (_, reg)| set | reg);
        if !regs.is_empty() {
            let kept = fixed.filter(|&(_, reg)| !changed.contains(reg));
            let kept = kept.filter_map(|(arg, reg)| Some((leader(as_value(arg)?), reg))).collect();
            survey.clobbers.push(Clobber { position, regs, kept, frequency });
        }
    }

    fn reload_cost(&self, value: Reg) -> f32 {
        if self.task.constant(value).is_some() { REMAKE } else { RELOAD }
    }

    /// The parts of a bundle's ranges that lie in the surveyed span.
    fn clipped(&self, leader: Reg, span: &Range<Position>) -> impl Iterator<Item = Range<Position>> {
        let ranges = self.bundles.ranges(leader);
        let inside = ranges[ranges.partition_point(|range| range.end <= span.start)..].iter();
        inside
            .take_while(|range| range.start < span.end)
            .map(|range| range.start.max(span.start)..range.end.min(span.end))
    }

    /// For each register, what it would cost a bundle to get out of the way of the instructions that change it.
    fn clobber_costs(&self, survey: &Survey, leader: Reg) -> [f32; Reg::PHYSICAL] {
        let mut costs = [0.0; Reg::PHYSICAL];
        let each = if self.task.constant(leader).is_some() { REMAKE } else { SPILL + RELOAD };
        for range in self.clipped(leader, &survey.span) {
            let first = survey.clobbers.partition_point(|clobber| clobber.position < range.start);
            for clobber in survey.clobbers[first..].iter().take_while(|clobber| clobber.position + 1 < range.end) {
                // A range that was merged with the instruction's own result does not cross it.
                if !self.is_result_at(leader, clobber.position) {
                    let changed = clobber.regs.iter().filter(|&reg| !clobber.kept.contains(&(leader, reg)));
                    changed.for_each(|reg| costs[reg.index()] += clobber.frequency * each);
                }
            }
        }
        costs
    }

    fn is_result_at(&self, leader: Reg, position: Position) -> bool {
        let block = self.liveness.starts.partition_point(|&start| start <= position) - 1;
        let inst = &self.func.blocks[block].insts[(position - self.liveness.starts[block]) / 2];
        virtual_results(inst).any(|result| self.bundles.leader(result) == leader)
    }

    fn colour(&mut self, survey: Survey) {
        let span = survey.span.clone();
        self.taken[span.clone()].fill(RegSet::EMPTY);
        // The registers that bundles would like, which others avoid if they can.
        let mut coveted = vec![RegSet::EMPTY; span.len()];
        let mut queue = Vec::with_capacity(survey.bundles.len());
        for &(leader, ref wishes) in &survey.bundles {
            let liked = wishes.likes.iter().filter(|(reg, _)| !reg.is_virtual()).max_by(|a, b| a.1.total_cmp(&b.1));
            let liked = liked.filter(|(reg, gain)| self.clobber_costs(&survey, leader)[reg.index()] < *gain);
            let mut length = 0;
            for range in self.clipped(leader, &span) {
                length += range.len();
                if let Some(&(reg, _)) = liked {
                    range.for_each(|position| coveted[position - span.start] |= reg);
                }
            }
            queue.push((wishes.weight / (length as f32).sqrt().max(1.0), leader, wishes));
        }
        queue.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, leader, wishes) in queue {
            let ranges: SmallVec<[Range<Position>; 4]> = self.clipped(leader, &span).collect();
            let taken = ranges.iter().fold(RegSet::EMPTY, |all, range| all | self.taken(range.clone()));
            let coveted = ranges.iter().map(|range| &coveted[range.start - span.start..range.end - span.start]);
            let coveted = coveted.flatten().fold(RegSet::EMPTY, |all, &regs| all | regs);
            if let Some(home) = self.cheapest(&survey, leader, wishes, taken, coveted) {
                self.homes[leader.index()] = Some(home);
                self.paid |= home;
                ranges.into_iter().for_each(|range| self.taken[range].iter_mut().for_each(|regs| *regs |= home));
            }
        }
    }

    fn cheapest(&self, survey: &Survey, leader: Reg, wishes: &Wishes, taken: RegSet, coveted: RegSet) -> Option<Reg> {
        let pool = &self.task.unit.pool;
        let mut costs = self.clobber_costs(survey, leader);
        for &(liked, gain) in &wishes.likes {
            if let Some(reg) = if liked.is_virtual() { self.home(liked) } else { Some(liked) } {
                costs[reg.index()] -= gain;
            }
        }
        for &reg in pool.callee_saved {
            // A paid one is still kept for a bundle that needs it.
            costs[reg.index()] += if self.paid.contains(reg) { wishes.weight * 1e-5 } else { PRESERVE };
        }
        coveted.iter().for_each(|reg| costs[reg.index()] += (wishes.weight * 0.01).min(0.1));
        let free = pool.caller_saved.iter().chain(pool.callee_saved).filter(|&&reg| !taken.contains(reg));
        let best = *free.min_by(|a, b| costs[a.index()].total_cmp(&costs[b.index()]))?;
        (costs[best.index()] <= wishes.weight).then_some(best)
    }
}

impl Survey {
    fn wishes(&mut self, leader: Reg) -> &mut Wishes {
        let index = *self.indices.entry(leader).or_insert_with(|| {
            self.bundles.push((leader, Wishes::default()));
            self.bundles.len() as u32 - 1
        });
        &mut self.bundles[index as usize].1
    }

    fn pair(&mut self, a: Reg, b: Reg, gain: f32) {
        if a != b {
            self.wishes(a).likes.push((b, gain));
            self.wishes(b).likes.push((a, gain));
        }
    }
}
