//! Groups values that are best in one register: a parameter with its arguments, and a result with the operand that
//! the instruction overwrites. The values of a bundle are never live together, so they share a spill slot as well.

use super::liveness::Ranges;
use super::{Task, as_value};
use crate::shared::mir::{Function, Reg};

/// Two bundles with more ranges than this stay apart, which keeps the merging linear.
const MOST_RANGES: usize = 1000;

pub(super) struct Bundles {
    /// For each value, the one that stands for its bundle.
    leaders: Vec<Reg>,
    /// For each leader, where its bundle is live.
    ranges: Vec<Ranges>,
}

impl Bundles {
    pub(super) fn new(task: &Task, func: &Function, ranges: Vec<Ranges>) -> Bundles {
        let mut pairs: Vec<(f32, Reg, Reg)> = Vec::new();
        for (block, &frequency) in func.blocks.iter().zip(&task.graph.frequency) {
            for inst in &block.insts {
                for position in task.constraints(inst).tied {
                    pairs.extend(as_value(&inst.args[*position]).map(|value| (frequency, inst.results[0], value)));
                }
            }
            if let Some(target) = block.jump_target() {
                // A move on an edge may cost a jump as well.
                for (&param, arg) in func.blocks[target].params.iter().zip(&block.exit().args) {
                    pairs.extend(as_value(arg).map(|value| (frequency * 1.5, param, value)));
                }
            }
        }
        pairs.retain(|&(_, _, value)| task.constant(value).is_none());
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));

        let mut bundles = Bundles { leaders: (0..func.reg_count).map(Reg::new).collect(), ranges };
        for (_, a, b) in pairs {
            let (a, b) = (bundles.find(a), bundles.find(b));
            if let Some(both) = (a != b).then(|| union(bundles.ranges(a), bundles.ranges(b))).flatten() {
                bundles.ranges[a.index()] = both;
                bundles.ranges[b.index()] = Ranges::new();
                bundles.leaders[b.index()] = a;
            }
        }
        for index in 0..func.reg_count {
            bundles.leaders[index] = bundles.find(Reg::new(index));
        }
        bundles
    }

    pub(super) fn leader(&self, value: Reg) -> Reg {
        self.leaders[value.index()]
    }

    pub(super) fn ranges(&self, leader: Reg) -> &Ranges {
        &self.ranges[leader.index()]
    }

    fn find(&mut self, mut value: Reg) -> Reg {
        while self.leader(value) != value {
            self.leaders[value.index()] = self.leader(self.leader(value));
            value = self.leader(value);
        }
        value
    }
}

/// The ranges of both, unless they overlap.
fn union(a: &Ranges, b: &Ranges) -> Option<Ranges> {
    if a.len() + b.len() > MOST_RANGES {
        return None;
    }
    let mut all: Ranges = a.iter().chain(b).cloned().collect();
    all.sort_by_key(|range| range.start);
    if all.windows(2).any(|pair| pair[0].end > pair[1].start) {
        return None;
    }
    all.dedup_by(|later, earlier| {
        let touches = earlier.end == later.start;
        if touches {
            earlier.end = later.end;
        }
        touches
    });
    Some(all)
}
