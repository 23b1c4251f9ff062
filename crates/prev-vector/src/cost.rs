//! What a plan takes: time, counted in simple scalar instructions, and registers.

use prev_ir::BinOp;
use prev_target::VectorUnit;
use rustc_hash::FxHashSet;

use crate::plan::{LaneOp, Layout, Operation, Plan, Remainder, Sign, Step};

/// Counting and branching, in the vector loop or in one around it.
const LOOP: f64 = 2.0;

/// Infinite if the unit lacks the operation for these lanes.
pub(crate) fn of_operation(unit: &VectorUnit, operation: Operation, lane: i64) -> f64 {
    let size = lane.ilog2() as usize;
    let lanes = (unit.bytes / lane) as f64;
    match operation {
        Operation::Binary(LaneOp::Mul) => unit.multiply[size],
        Operation::Binary(LaneOp::MulHigh) => unit.multiply_high[size],
        Operation::Binary(LaneOp::MulHalves(_)) => unit.multiply_halves,
        Operation::Binary(LaneOp::Min(_) | LaneOp::Max(_)) => unit.extremum[size],
        Operation::Shift(BinOp::Sar, _) => unit.arithmetic_shift[size],
        Operation::Shift(..) => unit.shift[size],
        Operation::Abs => unit.absolute[size],
        Operation::Reverse => unit.reverse,
        Operation::Greater(Sign::Unsigned) => unit.unsigned_comparison,
        Operation::Load(place) => match place.layout {
            Layout::Consecutive => unit.simple,
            Layout::Strided => lanes * unit.strided_load[size],
            Layout::Indexed(_) => lanes * unit.gather[size],
        },
        Operation::Store(place) => match place.layout {
            Layout::Consecutive => unit.store,
            Layout::Strided => lanes * unit.strided_store[size],
            Layout::Indexed(_) => lanes * unit.scatter[size],
        },
        Operation::AddWide(_) => unit.add_wide,
        Operation::Across(_) => unit.across,
        Operation::Swap(_) => unit.swap,
        Operation::EndIf => 0.0,
        _ => unit.simple,
    }
}

impl Plan {
    /// The cost of one iteration of the vector loop.
    pub fn cost_per_iteration(&self) -> f64 {
        (self.cost_of(&self.body) + LOOP) / (self.unit.bytes / self.lane) as f64
    }

    /// What each run of the vector loop costs beside its iterations. Without outer loops there is one.
    pub fn cost_per_run(&self) -> f64 {
        let last = match &self.remainder {
            Remainder::Masked(steps) => &steps[..],
            // What the caller has to leave to its scalar loop takes at least as long as one more vector.
            Remainder::Shortened | Remainder::Forbidden => &self.body,
            Remainder::Search(_) => &[],
        };
        let outer = self.outer_loops.last().map_or(0.0, |it| LOOP + (it.steps.len() + self.pointers.len()) as f64);
        self.cost_of(&self.entry) + self.cost_of(last) + outer
    }

    /// What a call costs beside its runs.
    pub fn fixed_cost(&self) -> f64 {
        self.cost_of(&self.setup) + self.cost_of(&self.finish)
    }

    fn cost_of(&self, steps: &[Step]) -> f64 {
        steps.iter().map(|step| of_operation(self.unit, step.operation, step.lane)).sum()
    }

    /// How many of the unit's scalar registers it takes.
    pub fn scalar_registers(&self) -> usize {
        let sums = self.body.iter().filter(|step| matches!(step.operation, Operation::AddWide(_)));
        self.pointers.len() * self.unit.registers_per_pointer + sums.count()
    }

    /// No more vectors than this are live at once.
    pub(crate) fn live_vectors(&self) -> usize {
        let lasting: FxHashSet<_> = self.setup.iter().chain(&self.entry).map(|step| step.result).collect();
        let mut most = 0;
        for steps in [&self.body, self.masked_steps(), &self.finish] {
            let mut live = FxHashSet::default();
            for step in steps.iter().rev() {
                live.extend(step.inputs().filter(|input| !lasting.contains(input)));
                most = most.max(live.len());
                live.remove(&step.result);
            }
        }
        // What the results and a search need outlives the steps.
        lasting.len() + most + self.results.len().max(1)
    }
}
