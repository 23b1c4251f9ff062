//! The code that takes a nest's place: tests, the calls of its kernels, and the nest itself for all that they leave.

use cranelift_entity::EntityRef;
use prev_ir::BinOp::*;
use prev_ir::flow::{Inst, Op, Value, Values};
use prev_ir::{CELL, FuncId, Runtime};

use super::kernel::{Argument, Call};
use super::{Search, Study, Work};
use crate::analysis::nest::legality::Test;
use crate::analysis::nest::{Ahead, MOST_ITERATIONS, Recurrence};
use crate::edit::{Branch, Builder, define_as, fresh_values, if_else};
use crate::passes::loops::cost::{self, Planned};
use crate::passes::loops::steps::promote::Promoted;
use crate::passes::loops::steps::{peel, specialise, version};

/// It calls the kernels by the numbers from `first_kernel` on.
pub(super) fn write(study: &Study, first_kernel: usize, values: &mut Values) -> Branch {
    let writer = Writer { study, first_kernel };
    if !study.entry_tests.is_empty() {
        // The other tests may load what only the inner loop would.
        let span = study.original.span;
        let mut out = Vec::new();
        let mut code = Builder { values, out: &mut out, span };
        let tests: Vec<Value> = study.entry_tests.iter().map(|&(op, a, b)| code.binary(op, a, b)).collect();
        let is_entered = code.all(&tests);
        let otherwise = specialise::unchanged(study.original, values);
        let results = fresh_values(values, otherwise.1.len());
        let versions = writer.versions(&study.original.args, values);
        out.push(if_else(is_entered, versions, otherwise, &results, span));
        return (out, results);
    }
    let rest = &mut |start: &[Value], values: &mut Values| writer.versions(start, values);
    // Peeling computes an address even after the last iteration, which must not take a load that the loop may change.
    let can_align = |work: &Work| {
        !study.has_exits && study.cells.is_empty() && !work.tests.iter().any(|it| matches!(it, Test::Disjoint(..)))
    };
    let Some(work) = study.work.as_ref().filter(|work| work.planned.least_vectors.is_none() && can_align(work)) else {
        let count = study.search.as_ref().map_or(0, |search| search.first_iterations);
        return peel::first_iterations(study.original, &study.original.args, count, values, rest);
    };
    // Its lanes are the parts of a word, so it cannot start anywhere else.
    let level = study.nest.innermost();
    let address = study.nest.base(&study.nest.accesses[study.iteration.accesses[0].access]);
    let mut out = Vec::new();
    let mut ahead = Ahead::new(level, values, &mut out);
    let passes = study.trip_counts[0].passes(&mut ahead);
    let is_long = ahead.with(Ge, passes, work.planned.least_iterations + CELL);
    let (code, results) = peel::until_aligned(level, address, is_long, values, rest);
    out.extend(code);
    (out, results)
}

struct Writer<'a> {
    study: &'a Study<'a>,
    first_kernel: usize,
}

impl Writer<'_> {
    /// The nest from a time when its parameters are `start`.
    fn versions(&self, start: &[Value], values: &mut Values) -> Branch {
        let study = self.study;
        let outermost = &study.nest.levels[0];
        let mut out = Vec::new();
        let mut ahead = Ahead::new(outermost, values, &mut out).starting(&outermost.body.params, start);
        for (at, cell) in (start.len()..).zip(&study.cells) {
            let content = outermost.inst.args[at];
            match study.recurrences[at] {
                Recurrence::Reduction { op, .. } if !cell.is_safe => {
                    let identity = ahead.values.constant(op.identity().expect("it is a reduction"));
                    define_as(ahead.out, &[content], &[identity], outermost.inst.span);
                }
                _ => {
                    let promoted = Promoted { address: ahead.first(cell.promoted.address), ..cell.promoted };
                    let load = promoted.load(content, ahead.values, outermost.inst.span);
                    ahead.out.push(load);
                }
            }
        }
        let mut tests = self.tests(&mut ahead);
        let passes: Vec<Value> = study.trip_counts.iter().map(|trip_count| trip_count.passes(&mut ahead)).collect();

        // No kernel gives a value of one iteration, or makes the one that takes an exit.
        let has_last_value = study.recurrences.contains(&Recurrence::LastValue) && passes.len() == 1;
        let leaves_last = has_last_value || study.has_exits || study.search.is_some();
        if let Some(work) = study.work.as_ref().filter(|work| !leaves_last && work.planned.multiple == 1) {
            let trip_counts: Vec<Value> = passes.iter().map(|&passes| ahead.with(Add, passes, 1)).collect();
            let otherwise = ahead.branch(|ahead| self.original(start, ahead));
            let results = self.work(work, &trip_counts, tests, otherwise, &mut ahead);
            return (out, results);
        }

        let mut iterations = passes[0];
        if let Some(search) = &study.search {
            // If a test fails it finds no iterations, so the work need not repeat them.
            iterations = self.search(search, iterations, std::mem::take(&mut tests), &mut ahead);
        }
        if has_last_value && study.has_exits {
            // An iteration that takes an exit may not set the variable, so the loop also makes the one before.
            let any = ahead.with(Ne, iterations, 0);
            iterations = ahead.binary(Sub, iterations, any);
        }
        let state = match &study.work {
            Some(work) => {
                let iterations = ahead.with(And, iterations, -work.planned.multiple);
                self.work(work, &[iterations], tests, (Vec::new(), start.to_vec()), &mut ahead)
            }
            None => self.advance(iterations, &[], &mut ahead),
        };
        let results = self.original(&state, &mut ahead);
        (out, results)
    }

    fn original(&self, start: &[Value], ahead: &mut Ahead) -> Vec<Value> {
        let results = fresh_values(ahead.values, start.len());
        ahead.out.push(Inst { args: start.into(), results: results[..].into(), ..self.study.original.clone() });
        results
    }

    /// The tests on which the trip counts and the kernels rely, apart from those for overlap.
    fn tests(&self, ahead: &mut Ahead) -> Vec<Value> {
        let study = self.study;
        let mut tests = Vec::new();
        let search = study.search.iter().map(|it| (&it.call, &it.planned));
        let kernels: Vec<(&Call, &Planned)> =
            search.chain(study.work.iter().map(|it| (&it.call, &it.planned))).collect();
        if let Some(least) = kernels.iter().filter_map(|(_, planned)| planned.least_vectors).max() {
            let vectors = ahead.emit(Op::Runtime(Runtime::HasVectors), &[]);
            tests.push(ahead.with(Ge, vectors, least));
        }
        for &test in &study.invariant_tests {
            let test = ahead.first(test);
            tests.push(ahead.with(Ne, test, 0));
        }
        tests.extend(study.trip_counts.iter().map(|trip_count| trip_count.provisos(ahead)));

        for (index, variable) in study.iteration.variables.iter().enumerate() {
            let range = match study.recurrences[index] {
                Recurrence::Reduction { modulus: Some(modulus), .. } => (0, modulus - 1),
                _ if variable.is_presumed_small && kernels.iter().any(|(call, _)| call.inductions.contains(&index)) => {
                    (-MOST_ITERATIONS, MOST_ITERATIONS)
                }
                _ => continue,
            };
            let start = ahead.first(variable.original);
            tests.push(ahead.is_within(start, range.0, range.1));
        }
        // The low bits of all addresses that need the same alignment are tested at once.
        for bytes in [2, 4, 8] {
            let mut bits = Values::ZERO;
            for (call, planned) in &kernels {
                for &(parameter, _) in planned.alignments.iter().filter(|alignment| alignment.1 == bytes) {
                    let Argument::First(sum) = &call.arguments[parameter] else { unreachable!("it is no trip count") };
                    let address = ahead.sum(sum);
                    bits = ahead.binary(Or, bits, address);
                }
            }
            if bits != Values::ZERO {
                let low_bits = ahead.with(And, bits, bytes - 1);
                tests.push(ahead.with(Eq, low_bits, 0));
            }
        }
        tests
    }

    /// How many iterations are sure to go on, of those that pass the bounds.
    fn search(&self, search: &Search, passes: Value, mut tests: Vec<Value>, ahead: &mut Ahead) -> Value {
        let most = ahead.values.constant(MOST_ITERATIONS);
        let mut passes = ahead.extremum(ULt, passes, most);
        for leading in &search.leading {
            passes = version::passes_before(leading, passes, ahead);
        }
        tests.push(ahead.with(Ge, passes, cost::LEAST_SEARCHED));
        let call = ahead.branch(|ahead| call(&search.call, self.first_kernel, &[passes], 1, ahead));
        choose(&tests, call, (Vec::new(), vec![Values::ZERO]), ahead)[0]
    }

    /// The parameters of the outermost loop after these trip counts, or what `otherwise` gives.
    fn work(
        &self,
        work: &Work,
        trip_counts: &[Value],
        mut tests: Vec<Value>,
        otherwise: Branch,
        ahead: &mut Ahead,
    ) -> Vec<Value> {
        let (&innermost, outer) = trip_counts.split_last().expect("a nest has a loop");
        let mut total = innermost;
        for &trip_count in outer {
            tests.push(ahead.is_within(trip_count, 1, MOST_ITERATIONS));
            total = ahead.binary(Mul, total, trip_count);
        }
        let least = if outer.is_empty() { work.planned.least_iterations } else { work.planned.least_in_a_run };
        tests.push(ahead.is_within(innermost, least, MOST_ITERATIONS));
        if !outer.is_empty() {
            tests.push(ahead.with(UGe, total, work.planned.least_iterations));
        }
        let passes = ahead.with(Sub, trip_counts[0], 1);
        tests.push(version::hold(&work.tests, self.study.written, passes, ahead));

        let number = self.first_kernel + usize::from(self.study.search.is_some());
        let call = ahead.branch(|ahead| {
            let results = call(&work.call, number, trip_counts, work.call.results.len(), ahead);
            let results: Vec<(usize, Value)> = work.call.results.iter().copied().zip(results).collect();
            self.advance(trip_counts[0], &results, ahead)
        });
        choose(&tests, call, otherwise, ahead)
    }

    /// The parameters of the outermost loop after so many iterations, given the kernel's results. Stores the cells.
    fn advance(&self, iterations: Value, results: &[(usize, Value)], ahead: &mut Ahead) -> Vec<Value> {
        let study = self.study;
        let outermost = &study.nest.levels[0];
        let mut state = Vec::new();
        for (at, &param) in outermost.body.params.iter().enumerate() {
            if let Some(step) = outermost.step(param) {
                state.push(ahead.after(iterations, param, &step));
                continue;
            }
            let index = study.nest.handed_to_innermost(at).expect("the outer loops were checked");
            let start = ahead.first(param);
            let result = results.iter().find(|result| result.0 == index).map_or(start, |result| result.1);
            state.push(match study.recurrences[index] {
                Recurrence::Reduction { op, modulus, .. } => {
                    let total = ahead.binary(op, start, result);
                    modulus.map_or(total, |modulus| ahead.with(URem, total, modulus))
                }
                Recurrence::Flag { offer, .. } => {
                    let offer = ahead.first(offer);
                    ahead.select(result, offer, start)
                }
                // A last value stays stale until the loop itself has made an iteration.
                Recurrence::Selection { .. } | Recurrence::LastValue | Recurrence::Induction(_) => result,
            });
        }
        let span = outermost.inst.span;
        for (at, cell) in (study.original.args.len()..).zip(&study.cells) {
            let promoted = Promoted { address: ahead.first(cell.promoted.address), ..cell.promoted };
            match study.recurrences[at] {
                // If the terms amount to anything, an iteration has touched the cell.
                Recurrence::Reduction { op, .. } if !cell.is_safe => {
                    let is_touched = ahead.binary(Ne, state[at], outermost.inst.args[at]);
                    let update = ahead.branch(|ahead| {
                        let content = ahead.values.fresh();
                        let load = promoted.load(content, ahead.values, span);
                        ahead.out.push(load);
                        let total = ahead.binary(op, content, state[at]);
                        ahead.out.push(promoted.store(total, span));
                        Vec::new()
                    });
                    ahead.out.push(if_else(is_touched, update, Branch::default(), &[], span));
                }
                _ => ahead.out.push(promoted.store(state[at], span)),
            }
        }
        state.truncate(study.original.args.len());
        state
    }
}

fn call(call: &Call, number: usize, trip_counts: &[Value], results: usize, ahead: &mut Ahead) -> Vec<Value> {
    let argument = |argument: &Argument| match argument {
        Argument::TripCount(depth) => trip_counts[*depth],
        Argument::First(sum) => ahead.sum(sum),
    };
    let args: Vec<Value> = call.arguments.iter().map(argument).collect();
    let results = fresh_values(ahead.values, results);
    ahead.out.push(Inst::new(Op::Call(FuncId::new(number)), &args, &results, call.kernel.span));
    results
}

fn choose(tests: &[Value], call: Branch, otherwise: Branch, ahead: &mut Ahead) -> Vec<Value> {
    let condition = ahead.all(tests);
    let results = fresh_values(ahead.values, call.1.len());
    let mut choice = if_else(condition, call, otherwise, &results, ahead.span);
    // A call that is made has many iterations to pay for it. The registers are to suit the code around.
    choice.regions[0].rare = true;
    ahead.out.push(choice);
    results
}
