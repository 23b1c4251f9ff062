//! The code that takes a loop's place: tests, the calls of its kernels, and the loop itself for all that they leave.

use cranelift_entity::EntityRef;
use prev_ir::BinOp::*;
use prev_ir::flow::{Function, Inst, Op, Value, Values};
use prev_ir::{CELL, FuncId, Runtime};

use super::kernel::Kernel;
use super::recurrences::Recurrence;
use super::study::{Search, Study, Work};
use crate::analysis::nest::{Ahead, Dependences, MOST_ROUNDS};
use crate::edit::{Branch, Copier, define_as, fresh_values, if_else, while_loop};

/// With fewer rounds left, a search is not worth a call.
const LEAST_SEARCHED: i64 = 4;

/// Appends the new code, and gives the kernels. It calls them by the numbers from `first_kernel` on.
pub(super) fn write(
    study: Study,
    the_loop: Inst,
    first_kernel: usize,
    values: &mut Values,
    out: &mut Vec<Inst>,
) -> Vec<Function> {
    let first_rounds = study.search.as_ref().map_or(0, |search| search.first_rounds);
    let (results, span) = (the_loop.results.clone(), the_loop.span);
    let writer = Writer { study: &study, first_kernel };
    let (insts, last) = match study.aligned_first() {
        Some(base) => writer.after_aligning(base, the_loop, values),
        None => writer.after_rounds(first_rounds, the_loop, values),
    };
    out.extend(insts);
    define_as(out, &results, &last, span);
    let kernels = study.search.map(|it| it.kernel).into_iter().chain(study.work.map(|it| it.kernel));
    kernels.map(|kernel| kernel.function).collect()
}

struct Writer<'a> {
    study: &'a Study,
    first_kernel: usize,
}

impl Writer<'_> {
    /// Runs so many rounds as they are, and then the rest.
    fn after_rounds(&self, count: usize, mut the_loop: Inst, values: &mut Values) -> Branch {
        let (mut out, span, results) = (Vec::new(), the_loop.span, fresh_values(values, the_loop.args.len()));
        if count == 0 {
            the_loop.results = results[..].into();
            return self.versions(the_loop, values);
        }
        let body = &the_loop.regions[0];
        let yields = Copier::binding(&body.params, &the_loop.args).splice(body, values, &mut out);
        the_loop.args = yields[1..].into();
        let rest = self.after_rounds(count - 1, the_loop, values);
        out.push(if_else(yields[0], rest, (Vec::new(), yields[1..].to_vec()), &results, span));
        (out, results)
    }

    /// If the loop is long, runs rounds as they are until `base` is at the start of a word. Then runs the rest.
    fn after_aligning(&self, base: Value, mut the_loop: Inst, values: &mut Values) -> Branch {
        let (round, span, count) = (&self.study.round, the_loop.span, the_loop.args.len());
        let and_is_odd = |test: Value, ahead: &mut Ahead| {
            let base = ahead.first(base);
            let odd = ahead.with(And, base, CELL - 1);
            let is_odd = ahead.with(Ne, odd, 0);
            ahead.binary(And, test, is_odd)
        };
        let mut ahead = Ahead::new(round, &the_loop.args, values);
        let rounds = self.passes(&mut ahead).0;
        let is_long = ahead.with(Ge, rounds, self.study.work.as_ref().map_or(0, |it| it.least_rounds) + CELL);
        let (enters, mut out) = (and_is_odd(is_long, &mut ahead), ahead.out);

        // One more parameter says whether the loop itself would go on.
        let (body, params, mut insts) = (&the_loop.regions[0], fresh_values(values, count + 1), Vec::new());
        let mut yields = Copier::binding(&body.params, &params).splice(body, values, &mut insts);
        let mut next = Ahead::new(round, &yields[1..], values);
        let goes_on = next.with(Ne, yields[0], 0);
        yields[0] = and_is_odd(goes_on, &mut next);
        yields.push(goes_on);
        insts.extend(next.out);
        let start = [&the_loop.args[..], &[values.constant(1)]].concat();
        let state = while_loop(enters, &start, (params, (insts, yields)), values, &mut out, span);
        out.last_mut().into_iter().for_each(|choice| choice.regions[0].rare = true);

        the_loop.args = state[..count].into();
        let (rest, results) = (self.after_rounds(0, the_loop, values), fresh_values(values, count));
        out.push(if_else(state[count], rest, (Vec::new(), state[..count].to_vec()), &results, span));
        (out, results)
    }

    fn versions(&self, mut the_loop: Inst, values: &mut Values) -> Branch {
        let (study, start) = (self.study, the_loop.args.to_vec());
        let mut ahead = Ahead::new(&study.round, &start, values);
        let (mut rounds, mut tests) = self.passes(&mut ahead);
        if let Some(search) = &study.search {
            rounds = self.search(search, rounds, std::mem::take(&mut tests), &mut ahead);
        }
        let last = the_loop.results.to_vec();
        // The kernels give no value of a single round, so the loop itself makes the last round that sets one.
        let overwrites = study.recurrences.contains(&Recurrence::Overwritten);
        if overwrites && study.round.is_partial {
            let any = ahead.with(Ne, rounds, 0);
            rounds = ahead.binary(Sub, rounds, any);
        }
        let makes_last = overwrites || study.search.is_some() || study.round.is_partial;
        if let Some(work) = study.work.as_ref().filter(|work| !makes_last && !work.leaves_rest) {
            let rounds = ahead.with(Add, rounds, 1);
            let results = self.work(work, rounds, tests, (vec![the_loop], last), &mut ahead);
            return (ahead.out, results);
        }
        the_loop.args = match &study.work {
            Some(work) => {
                let rounds = if work.leaves_rest { ahead.with(And, rounds, -i64::from(work.window)) } else { rounds };
                self.work(work, rounds, tests, (Vec::new(), start), &mut ahead)
            }
            None => self.advance(rounds, &[], &mut ahead),
        }
        .into();
        ahead.out.push(the_loop);
        (ahead.out, last)
    }

    /// How many rounds pass the bounds, and the tests on which that and the kernels rely.
    fn passes(&self, ahead: &mut Ahead) -> (Value, Vec<Value>) {
        let study = self.study;
        let mut tests = Vec::new();
        if !study.units.is_empty() {
            let vectors = ahead.emit(Op::Runtime(Runtime::HasVectors), &[]);
            tests.push(ahead.with(Ge, vectors, study.least_vectors));
        }
        tests.extend(study.steady_tests.iter().map(|&test| ahead.first(test)));
        for alike in study.alignments.chunk_by(|a, b| a.1 == b.1) {
            let bits = alike.iter().fold(Values::ZERO, |bits, &(base, _)| {
                let base = ahead.first(base);
                ahead.binary(Or, bits, base)
            });
            let odd = ahead.with(And, bits, alike[0].1 - 1);
            tests.push(ahead.with(Eq, odd, 0));
        }
        let mut passes: Vec<Value> = study.bounds.iter().map(|bound| bound.passes(ahead, &mut tests)).collect();
        passes.extend(study.search.as_ref().map(|_| ahead.values.constant(MOST_ROUNDS)));
        let kernels = study.search.iter().map(|it| &it.kernel).chain(study.work.iter().map(|it| &it.kernel));
        let counters: Vec<Value> = kernels.flat_map(|kernel| kernel.counters.iter().copied()).collect();
        for (variable, recurrence) in study.round.variables.iter().zip(&study.recurrences) {
            let start = ahead.first(variable.param);
            if variable.is_presumed_small && counters.contains(&variable.param) {
                tests.push(ahead.is_within(start, -MOST_ROUNDS, MOST_ROUNDS));
            }
            if let Recurrence::Reduction { modulus: Some(modulus), .. } = recurrence {
                tests.push(ahead.is_within(start, 0, modulus - 1));
            }
        }
        (passes.into_iter().reduce(|a, b| ahead.least(a, b)).unwrap_or(Values::ZERO), tests)
    }

    /// How many of the rounds are sure to pass all tests.
    fn search(&self, search: &Search, rounds: Value, tests: Vec<Value>, ahead: &mut Ahead) -> Value {
        let rounds =
            search.threats.iter().fold(rounds, |rounds, &pair| Dependences::rounds_before(pair, rounds, ahead));
        let is_long = ahead.with(Ge, rounds, LEAST_SEARCHED);
        let call = ahead.apart(|ahead| call(&search.kernel, self.first_kernel, rounds, ahead));
        self.choose(is_long, tests, call, (Vec::new(), vec![Values::ZERO]), ahead)[0]
    }

    /// The loop's parameters after these rounds, or what `otherwise` gives.
    fn work(
        &self,
        work: &Work,
        rounds: Value,
        mut tests: Vec<Value>,
        otherwise: Branch,
        ahead: &mut Ahead,
    ) -> Vec<Value> {
        let is_long = ahead.is_within(rounds, work.least_rounds, MOST_ROUNDS);
        // A cell that each round overwrites is stale until the loop itself has made a round, so that one is tested too.
        let tested = ahead.with(Add, rounds, self.study.recurrences.contains(&Recurrence::Overwritten).into());
        tests.extend(self.study.dependences.tests(work.window, tested, ahead));
        let call = ahead.apart(|ahead| {
            let results =
                call(&work.kernel, self.first_kernel + usize::from(self.study.search.is_some()), rounds, ahead);
            let results: Vec<(usize, Value)> = work.kernel.results.iter().copied().zip(results).collect();
            self.advance(rounds, &results, ahead)
        });
        self.choose(is_long, tests, call, otherwise, ahead)
    }

    fn choose(
        &self,
        first: Value,
        tests: Vec<Value>,
        call: Branch,
        otherwise: Branch,
        ahead: &mut Ahead,
    ) -> Vec<Value> {
        let condition = tests.into_iter().fold(first, |all, test| ahead.binary(And, all, test));
        let results = fresh_values(ahead.values, call.1.len());
        let mut choice = if_else(condition, call, otherwise, &results, self.study.round.span);
        // A call that is made has many rounds to pay for it. The registers are to suit the code around.
        choice.regions[0].rare = true;
        ahead.out.push(choice);
        results
    }

    /// The loop's parameters after these rounds, given the results of the kernel. Stores the cells.
    fn advance(&self, rounds: Value, results: &[(usize, Value)], ahead: &mut Ahead) -> Vec<Value> {
        let (round, mut state) = (&self.study.round, Vec::new());
        for (index, &recurrence) in self.study.recurrences.iter().enumerate() {
            let start = ahead.first(round.variables[index].param);
            let result = results.iter().find(|it| it.0 == index).map_or(start, |it| it.1);
            state.push(match recurrence {
                Recurrence::Counter(step) => {
                    let step = ahead.first(step);
                    let way = ahead.binary(Mul, rounds, step);
                    ahead.binary(Add, start, way)
                }
                Recurrence::Reduction { op, modulus, .. } => {
                    let total = ahead.binary(op, start, result);
                    modulus.map_or(total, |modulus| ahead.with(URem, total, modulus))
                }
                Recurrence::Latch { offered, .. } => {
                    let offered = ahead.first(offered);
                    ahead.emit(Op::Select, &[result, offered, start])
                }
                Recurrence::Pick { .. } | Recurrence::Overwritten => result,
            });
        }
        for (cell, index, is_written) in round.cells() {
            if is_written && self.study.recurrences[index] != Recurrence::Overwritten {
                let args = [ahead.first(cell.inst.args[0]), state[index]];
                let store = Inst::new(Op::Store(cell.width), &args, &[], round.span);
                ahead.out.push(Inst { area: cell.inst.area, is_lossless: true, ..store });
            }
        }
        state.truncate(state.len() - round.cells.len());
        state
    }
}

fn call(kernel: &Kernel, number: usize, rounds: Value, ahead: &mut Ahead) -> Vec<Value> {
    let args: Vec<Value> = std::iter::once(rounds).chain(kernel.args.iter().map(|&arg| ahead.first(arg))).collect();
    let results = fresh_values(ahead.values, kernel.function.body.yields.len());
    ahead.out.push(Inst::new(Op::Call(FuncId::new(number)), &args, &results, kernel.function.span));
    results
}
