//! Facts of the form `a ≤ b + k`, in true integers. Chains of them make order transitive.

use prev_ir::flow::Value;
use rustc_hash::FxHashMap;

/// How many facts one question may look at.
const EFFORT: u32 = 32;
const LONGEST_CHAIN: u32 = 6;

#[derive(Default)]
pub(super) struct Differences {
    facts: Vec<Fact>,
    /// For each value, the position of the latest fact that bounds it.
    latest: FxHashMap<Value, usize>,
}

struct Fact {
    lesser: Value,
    greater: Value,
    offset: i128,
    before: Option<usize>,
}

impl Differences {
    pub(super) fn is_empty(&self) -> bool {
        self.facts.is_empty()
    }

    pub(super) fn push(&mut self, lesser: Value, greater: Value, offset: i128) {
        let before = self.latest.insert(lesser, self.facts.len());
        self.facts.push(Fact { lesser, greater, offset, before });
    }

    pub(super) fn pop(&mut self) {
        match self.facts.pop() {
            Some(Fact { lesser, before: Some(before), .. }) => self.latest.insert(lesser, before),
            Some(Fact { lesser, .. }) => self.latest.remove(&lesser),
            None => None,
        };
    }

    /// The most that `a - b` can be.
    pub(super) fn most(&self, a: Value, b: Value) -> Option<i128> {
        self.search(a, b, LONGEST_CHAIN, &mut { EFFORT })
    }

    fn search(&self, a: Value, b: Value, length: u32, effort: &mut u32) -> Option<i128> {
        if a == b {
            return Some(0);
        }
        let mut best = None;
        let mut next = self.latest.get(&a).copied().filter(|_| length > 0);
        while let Some(fact) = next.map(|at| &self.facts[at]).filter(|_| *effort > 0) {
            *effort -= 1;
            let found = self.search(fact.greater, b, length - 1, effort).map(|rest| rest + fact.offset);
            (best, next) = (best.into_iter().chain(found).min(), fact.before);
        }
        best
    }
}
