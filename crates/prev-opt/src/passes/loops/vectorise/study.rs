//! Finds out whether a loop can run on vectors, and makes its kernels.

use prev_ir::flow::{Inst, Op, Region, Value, Values, Width};
use prev_ir::{BinOp, CELL};
use prev_target::VectorUnit;
use prev_vector::Plan;

use super::cost;
use super::kernel::{Address, Builder, Draft, Form, Kernel};
use super::recurrences::{self, Recurrence};
use crate::analysis::facts::Facts;
use crate::analysis::measure::size;
use crate::analysis::nest::{Access, Bound, CARRIED, Dependences, Induction, Obstacle, Pair, Round};
use crate::analysis::place::Place;
use crate::context::{Context, Slots};

const MOST_INSTRUCTIONS: usize = 300;
/// A search is copied for its first rounds.
const MOST_IN_A_SEARCH: usize = 40;
/// The most bytes that scalable vectors take at a time, and the most for which it pays to demand that arrays be apart.
const LONGEST_GROUP: i64 = 512;
const TESTED_GROUP: i64 = 128;
const LEAST_WINDOW: i64 = 8;
const NO_VECTORS: Obstacle = "the processor has no vectors";
const TOO_SHORT: Obstacle = "it makes too few rounds";

pub(super) struct Study {
    pub(super) round: Round,
    pub(super) recurrences: Vec<Recurrence>,
    pub(super) dependences: Dependences,
    pub(super) bounds: Vec<Bound>,
    /// The tests that are the same in each round.
    pub(super) steady_tests: Vec<Value>,
    pub(super) search: Option<Search>,
    pub(super) work: Option<Work>,
    /// The bytes of a lane.
    pub(super) lane: i64,
    /// Without any, the lanes are parts of a word.
    pub(super) units: &'static [&'static VectorUnit],
    /// The least answer of `has_vectors`.
    pub(super) least_vectors: i64,
    /// Addresses that have to be tested for being multiples of a size.
    pub(super) alignments: Vec<(Value, i64)>,
}

pub(super) struct Search {
    pub(super) kernel: Kernel,
    pub(super) window: u32,
    pub(super) threats: Vec<Pair>,
    /// So many rounds run as they are, since many a search ends there.
    pub(super) first_rounds: usize,
}

pub(super) struct Work {
    pub(super) kernel: Kernel,
    pub(super) window: u32,
    pub(super) least_rounds: i64,
    /// It takes only whole vectors of rounds, since the last ones would have to go element by element.
    pub(super) leaves_rest: bool,
}

/// What holds for all loops of a function.
pub(super) struct Setting<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) slots: &'a Slots,
}

impl Setting<'_> {
    pub(super) fn study(&self, the_loop: &Inst, facts: &mut Facts) -> Result<Study, Obstacle> {
        let (body, memory) = (&the_loop.regions[0], self.context.memory);
        let units = self.context.options.units();
        (!units.is_empty() || may_suit_words(body)).then_some(()).ok_or(NO_VECTORS)?;
        (size(body) <= MOST_INSTRUCTIONS).then_some(()).ok_or("it is too long")?;
        let mut round = Round::of(the_loop, facts, memory)?;
        let recurrences = recurrences::of(&mut round, facts)?;
        self.check_cells(&round, facts)?;
        let dependences = Dependences::of(&round, LONGEST_GROUP as u32, facts, memory)?;
        (i64::from(dependences.window) >= LEAST_WINDOW).then_some(()).ok_or(CARRIED)?;
        let bounds = round.tests.iter().filter_map(|&test| round.bound(test, facts)).collect();
        let others = round.tests.iter().filter(|&&test| round.bound(test, facts).is_none());
        let (steady_tests, ends): (Vec<Value>, Vec<Value>) = others.partition(|&&test| round.is_steady(test));
        let accesses = round.accesses.clone();
        let address = |(access, &stream)| (access, Address::of(access, stream, &mut round, facts));
        let accesses: Vec<(&Access, Address)> = accesses.iter().zip(&dependences.streams).map(address).collect();
        let form = Form {
            independent_iterations: dependences.window,
            may_read_slack: round.accesses.iter().all(|it| memory.may_write_back(it.inst.area)),
            may_write_back: round.accesses.iter().all(|it| !it.writes() || memory.may_write_back_slack(it.inst.area)),
        };
        let mut study = Study {
            round,
            recurrences,
            dependences,
            bounds,
            steady_tests,
            search: None,
            work: None,
            lane: 0,
            units,
            least_vectors: 0,
            alignments: Vec::new(),
        };
        if !ends.is_empty() {
            let is_short = Induction::of(the_loop, &facts.defs).is_short(facts.values, memory);
            (size(body) <= MOST_IN_A_SEARCH && !is_short)
                .then_some(())
                .ok_or("it may end early, and is unlikely to go far")?;
            study.add_search(&ends, &accesses, form, facts)?;
        } else if study.bounds.is_empty() {
            return Err("its number of rounds is not known when it starts");
        }
        let is_passive = |it: &Recurrence| matches!(it, Recurrence::Counter(_) | Recurrence::Overwritten);
        if accesses.iter().any(|it| it.0.writes()) || !study.recurrences.iter().all(is_passive) {
            match units {
                [] => study.add_words(&accesses, form, facts).ok_or(NO_VECTORS)?,
                _ => study.add_work(the_loop, &accesses, form, facts)?,
            }
        }
        match &study.work {
            None if study.search.is_none() => Err("only its last round matters"),
            Some(_) if study.search.is_none() && is_for_the_runtime(&study) => {
                Err("it only clears or copies cells, which the runtime does")
            }
            Some(work) if self.most_rounds(&study, facts) < work.least_rounds => Err(TOO_SHORT),
            _ => Ok(study),
        }
    }

    /// Each cell is loaded ahead of the rounds, and stored after them whether or not a round would have.
    fn check_cells(&self, round: &Round, facts: &Facts) -> Result<(), Obstacle> {
        let is_safe = round.cells().all(|(cell, _, is_written)| {
            let place = Place::of(&cell.inst, &facts.defs, facts.values);
            let is_inside = place.is_some_and(|it| self.context.is_always_there(&it, facts.values, self.slots));
            let may_write = self.context.memory.may_write_back(cell.inst.area) && (is_inside || !cell.inst.is_peek);
            (is_inside || cell.mask.is_none()) && (may_write || !is_written)
        });
        is_safe.then_some(()).ok_or("it uses a variable that cannot be kept in a register")
    }

    /// A guess, for costs only: from the range of a counter, or the size of a variable, row or record that the loop walks through.
    fn most_rounds(&self, study: &Study, facts: &Facts) -> i64 {
        let by_counter = study.round.variables.iter().filter_map(|variable| {
            let (known, stride) = (facts.of(variable.param), study.round.stride(variable.param, facts)?);
            Some(known.high.saturating_sub(known.low).checked_div(stride.abs())?.saturating_add(1))
        });
        let by_size = study.round.accesses.iter().filter(|it| it.mask.is_none()).filter_map(|access| {
            let (address, round) = (access.inst.args[0], &study.round);
            let stride = round.stride(address, facts).map(i64::abs).filter(|&stride| stride > 0)?;
            let size = |&(term, factor): &(Value, i64)| {
                let row = Some(factor).filter(|&factor| factor > 4 * stride);
                row.or_else(|| self.context.bytes_at(term, facts.values, self.slots))
            };
            Some(round.parts(address, facts).1.terms.iter().filter_map(size).min()? / stride)
        });
        by_counter.chain(by_size).min().unwrap_or(i64::MAX)
    }
}

impl Study {
    /// The address that rounds of the loop itself bring to the start of a word, if its lanes are parts of one.
    pub(super) fn aligned_first(&self) -> Option<Value> {
        self.alignments.first().filter(|_| self.units.is_empty() && self.round.cells.is_empty()).map(|it| it.0)
    }

    fn add_search(
        &mut self,
        ends: &[Value],
        accesses: &[(&Access, Address)],
        form: Form,
        facts: &Facts,
    ) -> Result<(), Obstacle> {
        let mut needed = ends.to_vec();
        for at in (0..).take(4 * MOST_IN_A_SEARCH) {
            let Some(&value) = needed.get(at) else { break };
            let args = self.round.def(value).map_or(&[][..], |inst| &inst.args);
            needed.extend(args.iter().filter(|arg| !needed.contains(arg)).collect::<Vec<_>>());
        }
        let is_needed = |at: &usize| accesses[*at].0.inst.results.iter().any(|result| needed.contains(result));
        let places: Vec<usize> = (0..accesses.len()).filter(is_needed).collect();
        let loads: Vec<(&Access, Address)> = places.iter().map(|&at| accesses[at]).collect();
        if loads.is_empty() || loads.iter().any(|(load, address)| load.mask.is_some() || address.is_scattered()) {
            return Err("it may end early, and does not just walk along arrays until then");
        }
        form.may_read_slack
            .then_some(())
            .ok_or("it may end early, and reading on could leave memory that C has given")?;
        // An order ends most searches soon, as in quicksort. An insertion that moves what it passes may go far.
        let is_ordering = |&test: &Value| {
            let is_order = |op| !matches!(op, BinOp::Eq | BinOp::Ne);
            self.round.depends_on_memory(test) && facts.defs.comparison(test).is_some_and(|(op, ..)| is_order(op))
        };
        let first_rounds = match (ends.iter().any(is_ordering), accesses.iter().any(|it| it.0.writes())) {
            (false, _) => 2,
            (true, true) => 6,
            (true, false) => return Err("it may end early, and is unlikely to go far"),
        };
        let form = Form { independent_iterations: 64, ..form };
        let draft = Builder::new(&self.round, facts, &self.recurrences, form).accesses(&loads)?.search(ends)?;
        let plans = self.plans(&draft)?;
        let (kernel, window) = self.adopt(draft, plans, None);
        self.search = Some(Search { kernel, window, threats: self.dependences.threats_to(&places)?, first_rounds });
        Ok(())
    }

    fn add_words(&mut self, accesses: &[(&Access, Address)], form: Form, facts: &Facts) -> Option<()> {
        const LEAST_WORDS: i64 = 4;
        self.lane = accesses.first()?.0.width.bytes();
        self.alignments = accesses.iter().map(|(_, address)| (address.base, CELL)).collect();
        let draft = Builder::new(&self.round, facts, &self.recurrences, form).accesses(accesses).ok()?.work().ok()?;
        let function = draft.function.in_words()?;
        let window = CELL / self.lane;
        let least_rounds = LEAST_WORDS * window + 8;
        self.work = Some(Work { kernel: draft.with(function), window: window as u32, least_rounds, leaves_rest: true });
        Some(())
    }

    fn add_work(
        &mut self,
        the_loop: &Inst,
        accesses: &[(&Access, Address)],
        form: Form,
        facts: &Facts,
    ) -> Result<(), Obstacle> {
        let draft = Builder::new(&self.round, facts, &self.recurrences, form).accesses(accesses)?.work()?;
        let (body, has_doubts) = (&the_loop.regions[0], self.dependences.has_doubts());
        let mut plans = self.plans(&draft)?;
        if has_doubts {
            plans.iter_mut().for_each(|plan| plan.limit(TESTED_GROUP));
        }
        plans.retain(|plan| cost::least_rounds(plan, body, has_doubts.into()).is_some());
        let least_rounds = plans.first().and_then(|plan| cost::least_rounds(plan, body, has_doubts.into()));
        let least_rounds = least_rounds.ok_or(if accesses.iter().any(|it| it.1.is_scattered()) {
            "its elements do not lie side by side, and fetching them would cost more than vectors save"
        } else {
            "vectors would be no faster"
        })?;
        let leaves_rest = plans.iter().any(Plan::needs_whole_vectors);
        let (kernel, window) = self.adopt(draft, plans, Some(body));
        self.work = Some(Work { kernel, window, least_rounds, leaves_rest });
        Ok(())
    }

    /// At least one.
    fn plans(&self, draft: &Draft) -> Result<Vec<Plan>, Obstacle> {
        let (mut plans, mut obstacle) = (Vec::new(), NO_VECTORS);
        for unit in self.units {
            match Plan::new(&draft.function, unit) {
                Ok(plan) => plans.push(plan),
                Err(found) => obstacle = found.reason(),
            }
        }
        if plans.is_empty() { Err(obstacle) } else { Ok(plans) }
    }

    /// Notes what the plans demand. Gives the kernel, and how many rounds it runs side by side.
    fn adopt(&mut self, draft: Draft, plans: Vec<Plan>, body: Option<&Region>) -> (Kernel, u32) {
        self.lane = self.lane.max(plans[0].lane);
        self.least_vectors = self.least_vectors.max(cost::least_vectors(&plans[0], body));
        for &(parameter, bytes) in plans.iter().flat_map(|plan| &plan.alignments) {
            self.alignments.push((draft.args[parameter - 1], bytes));
        }
        let window = plans.iter().fold(1, |most, plan| plan.side_by_side.max(most));
        let function = draft.function.with_plans(plans);
        (draft.with(function), window)
    }
}

/// A quick look at whether a loop may take its elements a word at a time.
pub(super) fn may_suit_words(body: &Region) -> bool {
    let stores_narrow = |inst: &Inst| matches!(inst.op, Op::Store(width) if width != Width::Cell);
    body.insts.iter().any(stores_narrow)
        && body.insts.iter().all(|inst| inst.op.is_access() || matches!(inst.op, Op::Binary(_)))
}

/// Whether `idioms` makes a fill with zeros or a copy of it.
fn is_for_the_runtime(study: &Study) -> bool {
    let (accesses, streams) = (&study.round.accesses, &study.dependences.streams);
    let stride =
        |at: usize| streams[at].map(|it| it.stride).filter(|it| it.abs() == CELL && accesses[at].mask.is_none());
    let only_counts =
        study.recurrences.iter().all(|it| matches!(it, Recurrence::Counter(_))) && study.round.cells.is_empty();
    let insts: Vec<&Inst> = accesses.iter().map(|access| &access.inst).collect();
    let moves_cells = match insts[..] {
        [store] => store.args.get(1) == Some(&Values::ZERO),
        [load, store] => {
            load.op == Op::Load(Width::Cell) && store.args.get(1) == load.results.first() && stride(0) == stride(1)
        }
        _ => false,
    };
    only_counts && moves_cells && stride(0).is_some() && insts.last().is_some_and(|it| it.op == Op::Store(Width::Cell))
}
