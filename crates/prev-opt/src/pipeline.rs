//! The passes, and the one loop that runs, times, verifies and dumps them.

use std::time::{Duration, Instant};

use prev_ir::Dataflow;
use prev_ir::flow::Function;

use crate::analysis::{alias, starts};
use crate::cache::{Cache, Changed, Changes, Notes};
use crate::context::{ASSUMPTIONS, Context};
use crate::edit::for_each_function;
use crate::own::{self, OwnPass};
use crate::passes::{analyses, branches, calls, loops, memory, values};
use crate::verify::Snapshot;
use crate::{Error, Options, Report, budget, tidy};

#[derive(Clone, Copy)]
struct Pass<'a> {
    name: &'static str,
    run: Run<'a>,
    /// It brings in no branch on data, no address that depends on data, and no call of the runtime.
    keeps_constant_time: bool,
    /// It may split `(x - lo) * 8` into terms that are right only modulo 2⁶⁴, which ends the promise of plain addresses.
    splits_offsets: bool,
}

#[derive(Clone, Copy)]
enum Run<'a> {
    OnProgram(fn(&mut Dataflow, &mut Cache) -> Changes),
    /// On each function, in parallel.
    OnFunction(fn(&mut Function, &Context) -> Changed),
    Own(&'a OwnPass),
}

impl<'a> Pass<'a> {
    const fn new(name: &'static str, run: Run<'a>) -> Self {
        Pass { name, run, keeps_constant_time: true, splits_offsets: false }
    }

    const fn program(name: &'static str, run: fn(&mut Dataflow, &mut Cache) -> Changes) -> Self {
        Pass::new(name, Run::OnProgram(run))
    }

    const fn function(name: &'static str, run: fn(&mut Function, &Context) -> Changed) -> Self {
        Pass::new(name, Run::OnFunction(run))
    }

    const fn splits_offsets(self) -> Self {
        Pass { splits_offsets: true, ..self }
    }

    const fn varies_time(self) -> Self {
        Pass { keeps_constant_time: false, ..self }
    }
}

const PASSES: &[Pass] = &[
    Pass::function("simplify", tidy::simplify),
    Pass::function("ranges", values::simplify::run_with_ranges),
    Pass::function("dce", tidy::dce),
    Pass::function("reassociate", values::reassociate::run).splits_offsets(),
    Pass::function("divide", values::divide::run).varies_time(),
    Pass::function("sink", values::sink::run),
    Pass::program("prune", calls::prune::run),
    Pass::program("inline", calls::inline::run),
    Pass::program("signatures", calls::signatures::run),
    Pass::program("specialise", calls::specialise::run),
    Pass::program("share", calls::share::run).varies_time(),
    Pass::function("tail", calls::tail::run).varies_time(),
    Pass::program("recurse", calls::recurse::run).varies_time(),
    Pass::function("promote", memory::promote::run),
    Pass::program("effects", analyses::effects),
    Pass::program("alias", analyses::alias),
    Pass::program("bounds", analyses::bounds),
    Pass::program("narrow", memory::narrow::run).varies_time(),
    Pass::function("forward", memory::forward::run),
    Pass::function("dead-stores", memory::dead_stores::run),
    Pass::function("hold", memory::hold::run),
    Pass::function("carry", memory::carry::run),
    Pass::function("merge", branches::merge::run),
    Pass::function("select", branches::select::run),
    Pass::function("switch", branches::switch::run).varies_time(),
    Pass::function("split", branches::split::run).varies_time(),
    Pass::function("rotate", loops::rotate::run),
    Pass::function("flatten", loops::flatten::run),
    Pass::function("hoist", loops::hoist::run),
    Pass::function("evaluate", loops::evaluate::run).varies_time(),
    Pass::function("factor", loops::factor::run).splits_offsets(),
    Pass::function("interchange", loops::driver::reshape).splits_offsets().varies_time(),
    Pass::program("vectorise", loops::driver::vectorise).splits_offsets().varies_time(),
    Pass::function("reciprocals", loops::reciprocals::run).varies_time(),
    Pass::function("count", loops::count::run),
    Pass::function("idioms", loops::idioms::run).varies_time(),
    Pass::function("reduce", loops::reduce::run).splits_offsets(),
    Pass::function("unroll", loops::unroll::run),
    // Does nothing. Released versions had such a pass, so scripts may name it.
    Pass::function("shorten", |_, _| Changed::No),
];

/// The names that [`Options`] accepts. Skipping `assumptions` keeps every pass from drawing on one.
pub fn pass_names() -> Vec<&'static str> {
    PASSES.iter().map(|pass| pass.name).chain([ASSUMPTIONS]).collect()
}

/// Runs the passes that `options` chooses.
///
/// # Errors
/// If the options name no pass, or ask to verify and a pass has a bug.
pub fn optimise(program: &mut Dataflow, options: &Options) -> Result<Report, Error> {
    let own = options.own.iter().map(|own| Pass::new(own.name, Run::Own(own)).varies_time());
    let known: Vec<Pass> = own.chain(PASSES.iter().copied()).collect();
    let find = |name: &str| known.iter().find(|pass| pass.name == name);
    let mut named = options.only.iter().flatten().chain(&options.skipped).chain(&options.dumped);
    if let Some(unknown) = named.find(|&name| name != ASSUMPTIONS && find(name).is_none()) {
        return Err(Error::UnknownPass(unknown.clone()));
    }
    let mut report = Report::default();
    alias::clear_areas(program);
    if options.pipeline().is_empty() {
        return Ok(report);
    }
    budget::note_plain_frames(program);
    for_each_function(program, |_, function| starts::mark_set_slots(function));
    let mut cache = Cache::new(program, options);
    let passes = options.pipeline().into_iter().filter_map(find);
    let passes: Vec<&Pass> = passes.filter(|pass| pass.keeps_constant_time || !program.constant_time).collect();
    // A function goes through a whole run of passes while the processor has it at hand, unless each pass is being watched.
    let is_watched = options.verify || options.remarks || !options.dumped.is_empty();
    let go_together =
        |a: &&Pass, b: &&Pass| !is_watched && matches!((&a.run, &b.run), (Run::OnFunction(_), Run::OnFunction(_)));
    for group in passes.chunk_by(go_together) {
        let name = group[0].name;
        cache.remarks.pass = name;
        let before = options.verify.then(|| Snapshot::of(program));
        let (changes, times) = run_group(group, program, &mut cache);
        cache.record(program, &changes);
        for (pass, time) in group.iter().zip(times) {
            match report.times.iter_mut().find(|(name, _)| *name == pass.name) {
                Some((_, total)) => *total += time,
                None => report.times.push((pass.name, time)),
            }
        }
        program.plain_addresses &= !group.iter().any(|pass| pass.splits_offsets);
        if let Some(before) = before {
            before.check(program, &changes).map_err(|reason| Error::Broken { pass: name, reason })?;
        }
        if options.dumped.iter().any(|dumped| dumped == name) {
            let mut dump = program.clone();
            dump.beliefs = Some(cache.memory.beliefs.clone().into());
            report.dumps.push((name, dump));
        }
    }
    program.beliefs = Some(cache.memory.beliefs.into());
    program.audits_beliefs = options.verify;
    report.remarks = cache.remarks.into_sorted();
    Ok(report)
}

/// Runs one pass on the program, or several on each function, and gives the time of each.
fn run_group(group: &[&Pass], program: &mut Dataflow, cache: &mut Cache) -> (Changes, Vec<Duration>) {
    if let Run::OnProgram(run) = group[0].run {
        let start = Instant::now();
        return (run(program, cache), vec![start.elapsed()]);
    }
    let mut changes = Changes::new();
    let mut totals = vec![Duration::ZERO; group.len()];
    let outcomes = cache.change_each(program, |function, context| run_on_function(group, function, context));
    for (id, (changed, notes, times)) in outcomes {
        changes.push((id, changed));
        cache.notes[id] = notes;
        totals.iter_mut().zip(times).for_each(|(total, time)| *total += time);
    }
    (changes, totals)
}

fn run_on_function(group: &[&Pass], function: &mut Function, context: &Context) -> (Changed, Notes, Vec<Duration>) {
    let mut changed = Changed::No;
    let mut times = Vec::with_capacity(group.len());
    for pass in group {
        let start = Instant::now();
        changed |= match pass.run {
            Run::OnFunction(run) => run(function, context),
            Run::Own(pass) => own::run(pass, function, context),
            Run::OnProgram(_) => unreachable!("a pass on the program runs alone"),
        };
        if changed != Changed::No {
            context.notes.update(|notes| Notes { last_change: changed, ..notes });
        }
        times.push(start.elapsed());
    }
    (changed, context.notes.get(), times)
}
