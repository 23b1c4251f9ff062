//! Builds the plan of a kernel. It tries each size of lane, the narrowest first, and gives up where that will not do.
//!
//! Accesses are planned in their order, and any other node when it is first needed. A step goes to the outermost
//! section in which its operands are known.

mod arithmetic;
mod carried;
mod division;
mod expansion;
mod memory;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use prev_ir::BinOp;
use prev_ir::flow::Width;
use prev_source::Span;
use prev_target::VectorUnit;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::cost;
use crate::kernel::{Kernel, Node, Position, Range, Scalar};
use crate::plan::{Kind, Layout, Obstacle, Operation, Plan, Remainder, Sign, Step, Vector};
use arithmetic::{Form, Mask};
use carried::Induction;
pub use division::reciprocal;

type Result<T> = std::result::Result<T, Obstacle>;

/// The sum of so many bytes fits two, and a signed byte can number them.
const MOST_LANES: i64 = 128;
/// How far a search reads at a time. The slack has room for that beside a peek.
const SEARCHED_BYTES: i64 = prev_ir::flow::SLACK / 2;

impl Plan {
    /// The plan with the narrowest lanes. The obstacle is that of the widest.
    pub fn new(kernel: &Kernel, unit: &'static VectorUnit) -> Result<Plan> {
        let in_loop = kernel.accesses().filter(|access| access.position != Position::Ahead);
        let widest = in_loop.map(|access| access.width.bytes()).max().unwrap_or(1);
        let mut plan = Err(Obstacle::Dependence);
        for lane in [1, 2, 4, 8] {
            if plan.is_err() && lane >= widest && unit.bytes / lane <= kernel.independent_iterations.into() {
                plan = Planner::new(kernel, unit, lane).plan();
            }
        }
        plan
    }
}

/// Where a step goes.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd, Eq, Ord)]
enum Section {
    #[default]
    Setup,
    Entry,
    /// The body, the remainder or the finish: whichever is being written.
    Current,
}

/// All that the result of a step depends on: its operation, operands, mask and lane.
type Key = (Operation, SmallVec<[Vector; 2]>, Option<Vector>, i64);

struct Planner<'a> {
    kernel: &'a Kernel,
    unit: &'static VectorUnit,
    plan: Plan,
    current: Vec<Step>,
    /// The lanes and the span of the next step.
    lane: i64,
    span: Span,
    /// The first section from which on each vector does not change.
    sections: SecondaryMap<Vector, Section>,
    known: FxHashMap<Key, Vector>,
    forms: FxHashMap<Node, Form>,
    inductions: Vec<Induction>,
    /// In the remainder, the lanes that have an iteration.
    active: Option<Mask>,
}

impl<'a> Planner<'a> {
    fn new(kernel: &'a Kernel, unit: &'static VectorUnit, lane: i64) -> Planner<'a> {
        let most_bytes = if kernel.goes_on.is_some() { unit.most_bytes.min(SEARCHED_BYTES) } else { unit.most_bytes };
        let most_lanes = (most_bytes / lane).min(MOST_LANES).min(kernel.independent_iterations.into());
        let plan = Plan {
            unit,
            lane,
            side_by_side: 1 << most_lanes.ilog2(),
            alignments: Vec::new(),
            is_reversed: kernel.goes_on.is_none() && memory::only_descends(kernel),
            multiplies_words: false,
            outer_loops: kernel.outer_loops.clone(),
            pointers: Vec::new(),
            vectors: PrimaryMap::new(),
            setup: Vec::new(),
            entry: Vec::new(),
            body: Vec::new(),
            remainder: Remainder::Forbidden,
            finish: Vec::new(),
            results: Vec::new(),
        };
        Planner {
            kernel,
            unit,
            plan,
            current: Vec::new(),
            lane,
            span: kernel.span,
            sections: SecondaryMap::new(),
            known: FxHashMap::default(),
            forms: FxHashMap::default(),
            inductions: Vec::new(),
            active: None,
        }
    }

    fn plan(mut self) -> Result<Plan> {
        match self.kernel.goes_on {
            Some(goes_on) => self.search(goes_on)?,
            None => self.counted()?,
        }
        let (mut plan, unit) = (self.plan, self.unit);
        let used: FxHashSet<Vector> = plan.steps().flat_map(Step::inputs).collect();
        plan.setup.retain(|step| used.contains(&step.result) || !step.operands.is_empty());
        if plan.steps().any(|step| cost::of_operation(unit, step.operation, step.lane).is_infinite()) {
            return Err(Obstacle::Operation);
        }
        let has_scalars = plan.scalar_registers() <= unit.scalar_registers && plan.results.len() <= unit.most_results;
        if !has_scalars || unit.most_live_vectors.is_some_and(|most| plan.live_vectors() > most) {
            return Err(Obstacle::Registers);
        }
        Ok(plan)
    }

    fn counted(&mut self) -> Result<()> {
        let variables = self.variables()?;
        self.accesses()?;
        self.carry(&variables)?;
        self.advance_inductions();
        self.plan.body = self.end_section();

        // A shorter length leaves out the last lanes, which have to be those of the last iterations.
        if self.unit.has_length && !self.plan.pointers.iter().any(|pointer| pointer.is_reversed) {
            self.plan.remainder = Remainder::Shortened;
        } else {
            let left = self.push(Section::Current, Operation::IterationsLeft, &[], None);
            let numbers = self.step(Operation::LaneNumbers, &[]);
            self.active = Some(self.compare(BinOp::Gt, Sign::Signed, left, numbers));
            let planned = self.accesses().and_then(|()| self.carry(&variables));
            let steps = self.end_section();
            self.plan.remainder = if planned.is_ok() { Remainder::Masked(steps) } else { Remainder::Forbidden };
        }

        for variable in &variables {
            self.finish(variable)?;
        }
        self.plan.finish = self.end_section();
        Ok(())
    }

    fn search(&mut self, goes_on: Node) -> Result<()> {
        self.accesses()?;
        let stops = !self.truth(goes_on)?;
        self.plan.remainder = Remainder::Search(self.plain(stops));
        self.advance_inductions();
        self.plan.body = self.end_section();
        // Only what lies side by side with an element that is really read is sure to be within the slack.
        let strays = |step: &Step| matches!(step.operation, Operation::Load(it) if it.layout != Layout::Consecutive);
        let has_masks = self.kernel.accesses().any(|access| access.mask.is_some());
        if !self.kernel.may_read_slack || has_masks || self.plan.body.iter().any(strays) {
            return Err(Obstacle::Access);
        }
        Ok(())
    }

    fn end_section(&mut self) -> Vec<Step> {
        self.forms.clear();
        self.known.retain(|_, vector| self.sections[*vector] != Section::Current);
        std::mem::take(&mut self.current)
    }

    /// Appends a step, whether or not there is one like it.
    fn push(&mut self, section: Section, operation: Operation, operands: &[Vector], mask: Option<Vector>) -> Vector {
        use Operation::{AndNot, Both, Either, Equal, Greater, Not};
        let is_mask = matches!(operation, Equal | Greater(_) | Both | Either | AndNot | Not);
        let result = self.plan.vectors.push(if is_mask { Kind::Mask } else { Kind::Lanes });
        self.sections[result] = section;
        let steps = match section {
            Section::Setup => &mut self.plan.setup,
            Section::Entry => &mut self.plan.entry,
            Section::Current => &mut self.current,
        };
        steps.push(Step { result, operation, operands: operands.into(), mask, lane: self.lane, span: self.span });
        result
    }

    /// The result of an operation that only computes.
    fn step(&mut self, operation: Operation, operands: &[Vector]) -> Vector {
        self.masked_step(operation, operands, None)
    }

    fn masked_step(&mut self, operation: Operation, operands: &[Vector], mask: Option<Vector>) -> Vector {
        let key = (operation, operands.into(), mask, self.lane);
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let section = match operation {
            Operation::Parameter(index) if self.steps_of(index).next().is_some() => Section::Entry,
            Operation::LoadAhead { .. } => Section::Entry,
            _ => operands.iter().chain(&mask).map(|&input| self.sections[input]).max().unwrap_or(Section::Setup),
        };
        let expanded = if self.has(operation) { None } else { self.expand(operation, operands) };
        let result = expanded.unwrap_or_else(|| self.push(section, operation, operands, mask));
        self.known.insert(key, result);
        result
    }

    fn has(&self, operation: Operation) -> bool {
        cost::of_operation(self.unit, operation, self.lane).is_finite()
    }

    /// Plans some steps on lanes of another size.
    fn in_lanes_of<T>(&mut self, lane: i64, plan: impl FnOnce(&mut Self) -> T) -> T {
        let usual = std::mem::replace(&mut self.lane, lane);
        let result = plan(self);
        self.lane = usual;
        result
    }

    fn splat(&mut self, constant: i64) -> Vector {
        self.step(Operation::Constant(self.width(Sign::Signed).extend(constant)), &[])
    }

    /// The parameters by which the outer loops step this one.
    fn steps_of(&self, parameter: usize) -> impl Iterator<Item = usize> + use<'a> {
        let steps = self.kernel.outer_loops.iter().flat_map(|outer| &outer.steps);
        steps.filter(move |step| step.0 == parameter).map(|step| step.1)
    }

    fn constant(&self, node: Node) -> Option<i64> {
        if let Scalar::Constant(constant) = self.kernel.nodes[node].operation { Some(constant) } else { None }
    }

    fn range(&self, node: Node) -> Range {
        self.constant(node).map_or(self.kernel.nodes[node].range, |constant| (constant, constant))
    }

    fn bits(&self) -> u32 {
        8 * self.lane as u32
    }

    /// The width of a lane, read with this sign.
    fn width(&self, sign: Sign) -> Width {
        let suits = |width: &Width| width.bytes() == self.lane && width.is_signed() == (sign == Sign::Signed);
        Width::ALL.into_iter().find(suits).unwrap_or(Width::Cell)
    }

    fn fits(&self, (low, high): Range, sign: Sign) -> bool {
        let (least, most) = self.width(sign).range();
        least <= low && high <= most && (sign == Sign::Signed || low >= 0)
    }

    /// How to read lanes so that they give all of these values exactly.
    fn sign_of(&self, nodes: &[Node]) -> Result<Sign> {
        let suits = |&sign: &Sign| nodes.iter().all(|&node| self.fits(self.range(node), sign));
        [Sign::Signed, Sign::Unsigned].into_iter().find(suits).ok_or(Obstacle::LaneTooNarrow)
    }
}
