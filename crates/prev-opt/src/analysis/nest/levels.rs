//! A loop around a loop: how its values move at either level, and whether the levels may change places.

use prev_ir::BinOp::*;
use prev_ir::flow::{Inst, Op, Region, Value, Values, Width};
use rustc_hash::FxHashMap;

use super::{Induction, Inside};
use crate::analysis::defs::Defs;
use crate::analysis::effects::Memory;
use crate::analysis::linear::Linear;
use crate::analysis::measure::{contains, has_loop};

const MOST_DOUBTS: usize = 6;

/// What a value does from one round of a loop to the next.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Motion {
    Still,
    /// It gains this constant, or else some amount that is the same throughout the nest.
    Gains(Option<i64>),
    Other,
}

/// The parts of an outer round.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Level {
    Before,
    Inner,
    After,
}

/// A load or a store of the nest.
pub(crate) struct Site<'a> {
    pub(crate) inst: &'a Inst,
    pub(crate) width: Width,
    pub(crate) level: Level,
    /// It is in no branch.
    is_sure: bool,
}

impl Site<'_> {
    pub(crate) fn writes(&self) -> bool {
        self.inst.results.is_empty()
    }

    fn may_meet(&self, other: &Site, memory: &Memory) -> bool {
        (self.writes() || other.writes()) && memory.objects(self.inst.area).overlaps(memory.objects(other.inst.area))
    }
}

pub(crate) struct Nest<'a> {
    pub(crate) outer: &'a Region,
    pub(crate) before: &'a [Inst],
    pub(crate) inner: &'a Inst,
    pub(crate) after: &'a [Inst],
    pub(crate) sites: Vec<Site<'a>>,
    /// The sites that have to be tested for staying apart. One that is paired with itself must not return to a place in
    /// another round of the outer loop.
    pub(crate) doubts: Vec<(usize, usize)>,
    across: FxHashMap<Value, Motion>,
    along: FxHashMap<Value, Motion>,
}

impl<'a> Nest<'a> {
    /// If each round of the inner loop may run for all rounds of the outer one before the next does.
    pub(crate) fn of(the_loop: &'a Inst, defs: &Defs, values: &Values, memory: &Memory) -> Option<Nest<'a>> {
        let outer = &the_loop.regions[0];
        let (before, rest) = outer.insts.split_at(outer.insts.iter().position(|inst| !inst.regions.is_empty())?);
        let (inner, after) =
            rest.split_first().filter(|(inner, _)| inner.op == Op::Loop && !has_loop(&inner.regions[0]))?;
        let (sites, doubts, across, along) = Default::default();
        let mut nest = Nest { outer, before, inner, after, sites, doubts, across, along };
        for (insts, level) in
            [(before, Level::Before), (&inner.regions[0].insts[..], Level::Inner), (after, Level::After)]
        {
            nest.add_sites(insts, level, true, memory)?;
        }
        let inside = Inside::of(outer);
        nest.across = nest.motions(the_loop, &inside, defs, values, memory);
        nest.along = nest.motions(inner, &inside, defs, values, memory);
        // What the outer loop carries, other than its counters, is known only to what comes after the inner loop.
        let is_carried = |value: &Value| outer.params.contains(value) && nest.across(*value) == Motion::Other;
        let mut early = before.iter().chain([inner]);
        let needs_carried =
            early.any(|inst| inst.args.iter().any(is_carried) || inst.regions.iter().any(|it| uses(it, &is_carried)));
        (!needs_carried && nest.across(inner.regions[0].yields[0]) == Motion::Still).then_some(())?;
        nest.find_doubts(&inside, defs, values, memory)?;
        Some(nest)
    }

    /// With the outer loop. Whatever is still there is also beyond the reach of the nest's stores.
    pub(crate) fn across(&self, value: Value) -> Motion {
        self.across.get(&value).copied().unwrap_or(Motion::Still)
    }

    /// With the inner loop.
    pub(crate) fn along(&self, value: Value) -> Motion {
        self.along.get(&value).copied().unwrap_or(Motion::Still)
    }

    fn add_sites(&mut self, insts: &'a [Inst], level: Level, is_sure: bool, memory: &Memory) -> Option<()> {
        for inst in insts {
            match inst.op {
                Op::Load(width) | Op::Store(width) => self.sites.push(Site { inst, width, level, is_sure }),
                Op::Binary(_) | Op::Select => {}
                Op::If => inst.regions.iter().try_for_each(|it| self.add_sites(&it.insts, level, false, memory))?,
                // Output keeps its order, since that part of each round does.
                _ => {
                    let effects = memory.effects(inst);
                    let is_apart = effects.reads.is_empty() && effects.writes.is_empty() && !effects.may_stop;
                    (level == Level::After && inst.op.is_call() && is_apart).then_some(())?;
                }
            }
        }
        Some(())
    }

    fn motions(
        &self,
        the_loop: &Inst,
        nest: &Inside,
        defs: &Defs,
        values: &Values,
        memory: &Memory,
    ) -> FxHashMap<Value, Motion> {
        let (body, induction) = (&the_loop.regions[0], Induction::of(the_loop, defs));
        let step = |index| induction.step(index).and_then(|step| values.as_constant(step));
        let own = |(index, &param)| (param, step(index).map_or(Motion::Other, |step| Motion::Gains(Some(step))));
        let mut walk = Walk {
            motions: body.params.iter().enumerate().map(own).collect(),
            sites: &self.sites,
            nest,
            values,
            memory,
        };
        walk.insts(&body.insts);
        walk.motions
    }

    fn find_doubts(&mut self, inside: &Inside, defs: &Defs, values: &Values, memory: &Memory) -> Option<()> {
        let sums: Vec<Linear> = self.sites.iter().map(|site| Linear::of(site.inst.args[0], defs, values)).collect();
        // The first site with the same address stands for the others.
        let leader = |at: usize| {
            (0..at).find(|&it| sums[it] == sums[at] && self.sites[it].width == self.sites[at].width).unwrap_or(at)
        };
        let base = |at: usize| sums[at].terms.iter().filter(|term| !inside.varies(term.0)).collect::<Vec<_>>();
        let mut doubts = Vec::new();
        for (second, b) in self.sites.iter().enumerate() {
            for (first, a) in self.sites[..=second].iter().enumerate().filter(|(_, a)| a.may_meet(b, memory)) {
                if a.level == b.level
                    && (a.level == Level::After || a.level == Level::Before && a.writes() && b.writes())
                {
                    continue;
                }
                let pair = (leader(first), leader(second));
                // What is loaded before the inner loop is loaded again later, and must not have changed by then.
                let is_reloaded = [(a, b), (b, a)]
                    .iter()
                    .any(|(it, other)| it.level == Level::Before && !it.writes() && other.level != Level::After);
                let is_hopeless =
                    if pair.0 == pair.1 { is_reloaded } else { !base(first).is_empty() && base(first) == base(second) };
                let is_traced = |site: &Site| site.is_sure && self.across(site.inst.args[0]) != Motion::Other;
                (!is_hopeless && is_traced(&self.sites[pair.0]) && is_traced(&self.sites[pair.1])).then_some(())?;
                doubts.push(pair);
            }
        }
        doubts.sort_unstable();
        doubts.dedup();
        self.doubts = doubts;
        (self.doubts.len() <= MOST_DOUBTS).then_some(())
    }
}

fn uses(region: &Region, is_wanted: &impl Fn(&Value) -> bool) -> bool {
    let mut found = false;
    region.for_each_use(&mut |value| found |= is_wanted(&value));
    found
}

struct Walk<'a> {
    motions: FxHashMap<Value, Motion>,
    sites: &'a [Site<'a>],
    nest: &'a Inside,
    values: &'a Values,
    memory: &'a Memory,
}

impl Walk<'_> {
    fn of(&self, value: Value) -> Motion {
        self.motions.get(&value).copied().unwrap_or(Motion::Still)
    }

    fn insts(&mut self, insts: &[Inst]) {
        for inst in insts {
            if inst.op == Op::Loop {
                self.inner_loop(inst);
                continue;
            }
            inst.regions.iter().for_each(|region| self.insts(&region.insts));
            let motion = self.result(inst);
            self.motions.extend(inst.results.iter().map(|&result| (result, motion)));
        }
    }

    /// A parameter of the inner loop is still if its start is, and if it then stays so.
    fn inner_loop(&mut self, inst: &Inst) {
        let body = &inst.regions[0];
        let mut moves: Vec<bool> = inst.args.iter().map(|&start| self.of(start) != Motion::Still).collect();
        loop {
            for ((&param, &result), &moves) in body.params.iter().zip(&inst.results).zip(&moves) {
                self.motions
                    .extend([param, result].map(|value| (value, if moves { Motion::Other } else { Motion::Still })));
            }
            self.insts(&body.insts);
            let now: Vec<bool> = body.yields[1..]
                .iter()
                .zip(&moves)
                .map(|(&next, &moves)| moves || self.of(next) != Motion::Still)
                .collect();
            if std::mem::replace(&mut moves, now) == moves {
                break;
            }
        }
    }

    fn result(&self, inst: &Inst) -> Motion {
        let is_changed = |inst: &Inst| match self.sites.iter().find(|site| std::ptr::eq(site.inst, inst)) {
            Some(site) => site.writes() || self.sites.iter().any(|other| other.may_meet(site, self.memory)),
            None => inst.op.is_call(),
        };
        let moves = |value: &Value| self.of(*value) != Motion::Still;
        let is_still = |region: &Region| !uses(region, &moves) && !contains(region, &is_changed);
        if !inst.args.iter().any(moves) && !is_changed(inst) && inst.regions.iter().all(is_still) {
            return Motion::Still;
        }
        let (Op::Binary(op), &[a, b]) = (inst.op, &inst.args[..]) else { return Motion::Other };
        let gain = |value| match self.of(value) {
            Motion::Still => Some(Some(0)),
            Motion::Gains(gain) => Some(gain),
            Motion::Other => None,
        };
        let Some((x, y)) = gain(a).zip(gain(b)) else { return Motion::Other };
        let both = |x: Option<i64>, y: Option<i64>| Motion::Gains(x.zip(y).and_then(|(x, y)| op.apply(x, y)));
        match op {
            Add | Sub => both(x, y),
            Mul | Shl if !self.nest.varies(b) => both(x, self.values.as_constant(b)),
            Mul if !self.nest.varies(a) => both(self.values.as_constant(a), y),
            _ => Motion::Other,
        }
    }
}
