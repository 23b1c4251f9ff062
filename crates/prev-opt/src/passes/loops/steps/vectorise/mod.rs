//! Vectorisation: the iterations of an innermost loop go to a *kernel*, a function whose back end runs them in lanes.
//!
//! ```text
//! do { c[i] = a[i] + b[i]; i = i + 1 } while i < n
//!
//! if there are vectors, n - i is large enough, and c does not overlap a or b { kernel(n - i, &c[i], &a[i], &b[i]) }
//! else { the loop }
//! ```
//!
//! The kernel may also take the loops around that one, which then keep their order. A loop that may end early gets two:
//! a *search* finds out how many iterations go on, the other does their work, and the loop itself makes the last.
//!
//! This file goes through the questions, [`kernel`] describes the kernels, and [`dispatch`] writes the code above.

mod dispatch;
mod kernel;

use prev_ir::BinOp::{Eq, Ne};
use prev_ir::flow::{Function, Inst, Value};
use prev_vector::Kernel;

use super::promote::{Promoted, Promotion};
use super::specialise;
use crate::analysis::defs::Binary;
use crate::analysis::facts::Facts;
use crate::analysis::measure::has_loop;
use crate::analysis::nest::legality::{self, CARRIED, Leading, SideBySide, Test};
use crate::analysis::nest::{Access, Bound, Iteration, Nest, Obstacle, Recurrence, TripCount};
use crate::context::{Context, Slots};
use crate::edit::Branch;
use crate::passes::loops::cost::{self, Planned};
use crate::passes::loops::flatten;
use kernel::{Call, Translator};

const NOT_IN_A_REGISTER: Obstacle = "it uses a variable that cannot be kept in a register";

pub(crate) struct Vectorised {
    /// What takes the place of the nest.
    pub(crate) code: Branch,
    pub(crate) kernels: Vec<Function>,
    pub(crate) remark: String,
}

/// What holds for all loops of a function.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub(crate) context: &'a Context<'a>,
    pub(crate) slots: &'a Slots,
}

/// All that is decided about a nest.
struct Study<'a> {
    /// What runs if a test fails, and makes the iterations that the kernels leave.
    original: &'a Inst,
    /// The original, or a copy without its exits or without the tests that its outer loop repeats.
    written: &'a Nest<'a>,
    has_exits: bool,
    entry_tests: Vec<Binary>,
    /// That, with the cells as the last parameters. Its values have the same names.
    nest: &'a Nest<'a>,
    cells: Vec<Cell>,
    iteration: Iteration,
    recurrences: Vec<Recurrence>,
    /// For each level. The innermost may also have the other two kinds of test.
    trip_counts: Vec<TripCount>,
    invariant_tests: Vec<Value>,
    search: Option<Search>,
    work: Option<Work>,
}

struct Cell {
    promoted: Promoted,
    /// It can be loaded ahead of the kernel and stored after it, even if no iteration touches it.
    is_safe: bool,
}

struct Search {
    call: Call,
    planned: Planned,
    leading: Vec<Leading>,
    /// So many iterations run as they are, since many a search ends there.
    first_iterations: usize,
}

struct Work {
    call: Call,
    planned: Planned,
    /// For overlap.
    tests: Vec<Test>,
}

impl Setting<'_> {
    /// `facts` have been through the nest. Its code calls the kernels by the numbers from `first_kernel` on.
    pub(crate) fn vectorise(
        self,
        original: &Inst,
        first_kernel: usize,
        facts: &mut Facts,
    ) -> Result<Vectorised, Obstacle> {
        let is_nest = has_loop(&original.regions[0]);
        let (copy, entry_tests) = if is_nest {
            specialise::without_invariant_tests(original, facts).unzip()
        } else {
            // The copy is made only of a loop that the model can read.
            self.nest(original, facts)?;
            (specialise::without_exits(original, facts), None)
        };
        copy.iter().for_each(|copy| facts.go_through(copy));
        let written = self.nest(copy.as_ref().unwrap_or(original), facts)?;
        let terms = legality::side_by_side(&written, cost::MOST_LANES, self.context.memory)?;
        if terms.iterations < cost::LEAST_LANES || is_nest && !terms.hold_throughout(&written, self.context.memory) {
            return Err(CARRIED);
        }

        let mut promoted = None;
        let cells = self.promote(&written, &mut promoted, facts)?;
        let promoted = promoted.as_ref().map(|promoted| self.nest(promoted, facts)).transpose()?;
        let nest = promoted.as_ref().unwrap_or(&written);
        let mut iteration = Iteration::of(nest, facts, self.context.memory)?;
        let recurrences = Recurrence::of_all(&mut iteration, nest, facts)?;
        for (cell, recurrence) in cells.iter().zip(&recurrences[written.innermost().body.params.len()..]) {
            // No kernel gives the last value that the stores would have left. A reduction can do without the first.
            let can_wait = matches!(recurrence, Recurrence::Reduction { modulus: None, .. });
            if *recurrence == Recurrence::LastValue || !cell.is_safe && !can_wait {
                return Err(NOT_IN_A_REGISTER);
            }
        }

        let mut study = Study {
            original,
            written: &written,
            has_exits: copy.is_some() && !is_nest,
            entry_tests: entry_tests.unwrap_or_default(),
            nest,
            cells,
            iteration,
            recurrences,
            trip_counts: Vec::new(),
            invariant_tests: Vec::new(),
            search: None,
            work: None,
        };
        let ends = study.read_tests(facts)?;
        if is_nest {
            study.check_outer_loops(&ends)?;
        }
        if !ends.is_empty() {
            study.search = Some(self.search(&mut study, &ends, facts)?);
        }
        let is_passive = |it: &Recurrence| matches!(it, Recurrence::Induction(_) | Recurrence::LastValue);
        if nest.accesses.iter().any(Access::writes) || !study.recurrences.iter().all(is_passive) {
            study.work = Some(self.work(&mut study, &terms, facts)?);
        } else if study.search.is_none() {
            return Err("only its last iteration matters");
        } else if terms.needs_tests() {
            // Its cells may meet, and only a kernel that does work is tested for that.
            return Err(NOT_IN_A_REGISTER);
        }
        let code = dispatch::write(&study, first_kernel, facts.values);
        let remark = study.describe();
        let planned = study.search.map(|it| it.planned).into_iter().chain(study.work.map(|it| it.planned));
        let kernels = planned.map(|planned| planned.function).collect();
        Ok(Vectorised { code, kernels, remark })
    }

    pub(crate) fn nest<'a>(self, the_loop: &'a Inst, facts: &Facts) -> Result<Nest<'a>, Obstacle> {
        let locator = self.context.locator(&facts.defs, facts.values);
        Nest::of(the_loop, locator, &|access| self.is_always_there(access, facts))
    }

    fn is_always_there(self, access: &Inst, facts: &Facts) -> bool {
        let place = self.context.locator(&facts.defs, facts.values).place(access);
        place.is_some_and(|place| self.context.is_always_there(&place, facts.values, self.slots))
    }

    /// Promotes each cell that the loop stores to at a fixed address, in a copy that it makes if there is one.
    fn promote(self, nest: &Nest, copy: &mut Option<Inst>, facts: &mut Facts) -> Result<Vec<Cell>, Obstacle> {
        let memory = self.context.memory;
        let mut cells = Vec::new();
        let mut done: Vec<&Access> = Vec::new();
        for store in nest.accesses.iter().filter(|access| access.writes() && nest.stride(access) == Some(0)) {
            if done.iter().any(|done| done.is_at(store)) {
                continue;
            }
            done.push(store);
            let own: Vec<&Access> = nest.accesses.iter().filter(|access| access.is_at(store)).collect();
            let is_loaded = own.iter().any(|access| !access.writes() && access.is_safe_ahead)
                && !nest.innermost().may_be_stale(store.pointer());
            let is_safe =
                (is_loaded || self.is_always_there(store.inst, facts)) && memory.may_write_back(store.inst.area);
            let is_plain = |it: &&Access| it.inst.area == store.inst.area && (it.inst.is_lossless || !it.writes());
            if nest.levels.len() > 1 || !own.iter().all(is_plain) {
                return Err(NOT_IN_A_REGISTER);
            }
            // The claim of a load holds ahead of the loop if that starts with it, or if it holds of the cell at all times.
            let holds_always = memory.loads_have_claims && memory.has_no_slot[store.inst.area.0 as usize];
            let starts_with_load = !own[0].writes() && !own[0].is_conditional && !own[0].inst.is_peek;
            let load =
                own.iter().find(|it| !it.writes() && !it.inst.is_peek).filter(|_| holds_always || starts_with_load);
            let claim = load.and_then(|load| facts.values.claim(load.inst.results[0]));
            let cell = Promoted { address: store.pointer(), width: store.width, area: store.inst.area, claim };

            let addresses: Vec<Value> = own.iter().map(|access| access.pointer()).collect();
            let copy = copy.get_or_insert_with(|| nest.levels[0].inst.clone());
            let start = facts.values.fresh();
            Promotion { cell, addresses: &addresses, needs_memory: &|_| false }.apply(copy, start, facts.values);
            let param = copy.regions[0].params[copy.args.len() - 1];
            facts.values.set_claim(param, claim.or(Some(store.width.range())));
            cells.push(Cell { promoted: cell, is_safe });
        }
        copy.iter().for_each(|copy| facts.go_through(copy));
        Ok(cells)
    }

    /// The search for the first iteration that fails one of the tests `ends`.
    fn search(self, study: &mut Study, ends: &[Value], facts: &mut Facts) -> Result<Search, Obstacle> {
        let nest = study.nest;
        let ends: Vec<Value> = ends.iter().map(|&test| study.iteration.name(test)).collect();
        let loads = study.iteration.loads_behind(&ends);
        let is_ordering = |&test: &Value| {
            let is_order = facts.defs.comparison(test).is_some_and(|(op, ..)| !matches!(op, Eq | Ne));
            is_order && !study.iteration.loads_behind(&[test]).is_empty()
        };
        let locator = self.context.locator(&facts.defs, facts.values);
        let first_iterations = cost::before_search(nest, &loads, ends.iter().any(is_ordering), locator)?;
        let leading = legality::search_ahead(study.written, self.context.memory)?;

        let mut call = Translator::new(nest, &mut study.iteration, &study.recurrences, facts).search(&ends, &loads)?;
        self.permit(&mut call.kernel, cost::MOST_LANES, nest);
        if !call.kernel.may_read_slack {
            return Err("it may end early, and reading on could leave memory that C has given");
        }
        let planned = Planned::search(&call.kernel, self.context.options)?;
        Ok(Search { call, planned, leading, first_iterations })
    }

    fn work(self, study: &mut Study, terms: &SideBySide, facts: &mut Facts) -> Result<Work, Obstacle> {
        let nest = study.nest;
        if study.search.is_none() && study.cells.is_empty() && cost::is_for_the_runtime(nest) {
            return Err("it only clears or copies cells, which the runtime does");
        }
        let mut call = Translator::new(nest, &mut study.iteration, &study.recurrences, facts).work()?;
        self.permit(&mut call.kernel, terms.iterations, nest);
        let is_unrolled = flatten::iterations(nest.innermost().inst, facts.values).is_some() && nest.levels.len() > 1;
        let body = nest.innermost().body;
        let mut planned = Planned::work(&call.kernel, body, is_unrolled, terms.needs_tests(), self.context.options)?;
        let mut least = planned.least_iterations;
        if nest.levels.len() > 1 {
            least = planned.least_in_a_run;
            // The nest itself could not make what the kernel leaves of each run.
            if planned.multiple > 1
                && nest.constant_trip_count(facts.values).is_none_or(|it| it % planned.multiple != 0)
            {
                return Err("its last iterations would not fill a vector");
            }
            planned.multiple = 1;
        }
        if cost::most_iterations(nest, facts, self.slots, self.context) < least {
            return Err("it makes too few iterations");
        }
        Ok(Work { call, tests: terms.tests(planned.side_by_side), planned })
    }

    /// Tells a kernel what it may do.
    fn permit(self, kernel: &mut Kernel, independent_iterations: u32, nest: &Nest) {
        let memory = self.context.memory;
        kernel.independent_iterations = independent_iterations;
        kernel.may_read_slack = nest.accesses.iter().all(|access| memory.may_write_back(access.inst.area));
        let mut stores = nest.accesses.iter().filter(|access| access.writes());
        kernel.may_write_back = kernel.may_read_slack && stores.all(|it| memory.may_write_back_slack(it.inst.area));
    }
}

impl Study<'_> {
    fn describe(&self) -> String {
        let kernels = || self.search.iter().map(|it| &it.planned).chain(self.work.iter().map(|it| &it.planned));
        let first = kernels().next().expect("it has a kernel");
        let lane = kernels().fold(1, |widest, planned| planned.lane.max(widest));
        let mut remark = match self.nest.levels.len() - 1 {
            0 if self.search.is_some() => "vectorised the search".to_owned(),
            0 => "vectorised the loop".to_owned(),
            1 => "vectorised the loop, with the one around it,".to_owned(),
            outer => format!("vectorised the loop, with the {outer} around it,"),
        };
        let place = if first.least_vectors.is_none() { " of a word" } else { "" };
        remark += &format!(" in {lane}-byte lanes{place}, up to {} iterations at a time", first.side_by_side);
        if self.work.as_ref().is_some_and(|work| !work.tests.is_empty()) {
            remark += ", if its arrays turn out not to overlap";
        }
        remark
    }

    /// Sorts the tests of each loop's condition. Gives those that only a search can compute.
    fn read_tests(&mut self, facts: &Facts) -> Result<Vec<Value>, Obstacle> {
        let mut ends = Vec::new();
        for level in &self.nest.levels {
            let mut trip_count = TripCount { bounds: Default::default() };
            for test in level.tests_given(&|value| facts.of(value).is_boolean()) {
                match Bound::of(test, level) {
                    Some(bound) => trip_count.bounds.push(bound),
                    None if self.nest.levels[0].is_invariant(test) => self.invariant_tests.push(test),
                    None => ends.push(test),
                }
            }
            if trip_count.bounds.is_empty() && ends.is_empty() {
                return Err("its trip count is not known when it starts");
            }
            self.trip_counts.push(trip_count);
        }
        Ok(ends)
    }

    /// A kernel holds outer loops that do nothing but count, step and hand on what the innermost carries.
    fn check_outer_loops(&self, ends: &[Value]) -> Result<(), Obstacle> {
        let nest = self.nest;
        let outermost = &nest.levels[0];
        let is_rectangular =
            (1..nest.levels.len()).all(|depth| self.trip_counts[depth].is_alike_in(&nest.levels[..depth]));
        if !ends.is_empty() || !is_rectangular {
            return Err("the trip count of its inner loop varies");
        }
        let is_carried = |at: usize| {
            nest.handed_to_innermost(at).is_some_and(|index| match self.recurrences[index] {
                Recurrence::Reduction { modulus, .. } => modulus.is_none(),
                Recurrence::Flag { offer, .. } => outermost.is_invariant(offer),
                Recurrence::Selection { .. } => true,
                Recurrence::Induction(_) | Recurrence::LastValue => false,
            })
        };
        let params = &outermost.body.params;
        let steps_or_carries = (0..params.len()).all(|at| outermost.step(params[at]).is_some() || is_carried(at));
        let does_more = |access: &Access| {
            access.depth + 1 < nest.levels.len() && (access.writes() || access.is_after || access.is_conditional)
        };
        if !steps_or_carries || nest.has_calls || nest.accesses.iter().any(does_more) {
            return Err("its outer loop does more than run the inner one");
        }
        Ok(())
    }
}
