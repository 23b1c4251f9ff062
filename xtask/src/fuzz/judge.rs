//! Compares what a program does in the interpreter, straight from its front end, with what it does once compiled.

use anyhow::Result;
use prev_ir::{Dataflow, Program};
use prevc::{Level, Sources};

use super::behaviour::{Behaviour, compare};
use super::native::{self, Job};
use super::setting::Setting;
use super::{helpers, panics};
use crate::stress::Case;

/// Where a program went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    /// It was rejected, or did what no generated program does. The generator itself may be at fault.
    FrontEnd,
    /// A pass panicked or left invalid IR.
    Optimiser,
    /// The optimised IR behaves differently in the interpreter.
    OptimisedIr,
    /// A back end panicked, or wrote what cannot be assembled.
    BackEnd,
    /// The native code behaves differently.
    NativeCode,
}

#[derive(Clone)]
pub(super) struct Failure {
    pub(super) stage: Stage,
    pub(super) setting: Setting,
    pub(super) detail: String,
}

/// A case as it was compiled in one setting, and what it has to do.
struct Build<'a> {
    /// The index of the case.
    index: usize,
    case: &'a Case,
    setting: &'a Setting,
    assembly: String,
    expected: Behaviour,
}

/// The first failure of each case in any of its settings, going no further than the stage `last`.
///
/// `begin` learns the index of each case as it is compiled, and when that is over.
pub(super) fn judge(
    cases: &[(&Case, Vec<Setting>)],
    last: Stage,
    begin: impl Fn(Option<usize>),
) -> Result<Vec<Option<Failure>>> {
    let mut failures = vec![None; cases.len()];
    let mut builds = Vec::new();
    for (index, (case, settings)) in cases.iter().enumerate() {
        begin(Some(index));
        match compile(case, settings, last) {
            Ok((expected, assemblies)) => {
                for (assembly, setting) in
                    assemblies.into_iter().zip(settings.iter().filter(|setting| setting.is_native))
                {
                    builds.push(Build { index, case, setting, assembly, expected: expected.clone() });
                }
            }
            Err(failure) => failures[index] = Some(failure),
        }
    }
    begin(None);
    while let Some(&Build { setting: first, .. }) = builds.first() {
        // A program with checks has the runtime to itself.
        let end = if first.checks { 1 } else { builds.len() };
        let kind = |setting: &Setting| (setting.target, setting.checks, setting.emulated());
        let can_share_a_link = |build: &mut Build| kind(build.setting) == kind(first);
        let linked: Vec<Build> = builds.extract_if(..end, can_share_a_link).collect();
        let jobs: Vec<Job> =
            linked.iter().map(|build| Job { assembly: &build.assembly, input: &build.case.input }).collect();
        for (build, outcome) in linked.iter().zip(native::run(first.target, &first.emulated(), &jobs)?) {
            if let Err(failure) = judge_native(build, outcome) {
                failures[build.index].get_or_insert(failure);
            }
        }
    }
    Ok(failures)
}

fn judge_native(build: &Build, outcome: Result<Behaviour, String>) -> Result<(), Failure> {
    let found = attempt(Stage::BackEnd, build.setting, || outcome)?.without_places(&build.case.file_name());
    attempt(Stage::NativeCode, build.setting, || compare(&build.expected, &found))
}

/// Does all that needs no tool. Gives the right behaviour, and the assembly for each native setting, if `last` calls
/// for it.
fn compile(case: &Case, settings: &[Setting], last: Stage) -> Result<(Behaviour, Vec<String>), Failure> {
    let (program, expected) = attempt(Stage::FrontEnd, &settings[0], || reference(case, &settings[0]))?;
    let mut assemblies = Vec::new();
    for setting in settings {
        let with_checks = || lower(&case.file_name(), &case.text, &setting.options().checks(true));
        let checked = attempt(Stage::FrontEnd, setting, || setting.checks.then(with_checks).transpose())?;
        let program = checked.as_ref().unwrap_or(&program);
        let flow = attempt(Stage::Optimiser, setting, || {
            let (flow, _) = prevc::optimise(program, &setting.options()).map_err(|error| error.to_string())?;
            flow.verify().map(|()| flow).map_err(|error| error.to_string())
        })?;
        // Without passes, the IR is the same for every target.
        let is_new = setting.level != Level::O0 || setting.target == settings[0].target;
        if is_new && !setting.checks && !case.calls_c() {
            attempt(Stage::OptimisedIr, setting, || interpret_flow(&flow, case, setting, &expected))?;
        }
        if setting.is_native && matches!(last, Stage::BackEnd | Stage::NativeCode) {
            let emit = || prevc::emit(&flow, &setting.options()).map_err(|error| error.to_string());
            assemblies.push(attempt(Stage::BackEnd, setting, emit)?);
        }
    }
    Ok((expected, assemblies))
}

fn lower(name: &str, text: &str, options: &prevc::Options) -> Result<Program, String> {
    let mut sources = Sources::new();
    sources.add(name, text).map_err(|error| error.to_string())?;
    prevc::lower(&sources, options).map(|(program, _)| program).map_err(|error| error.to_string())
}

/// The program as its front end gives it, and what it does.
pub(super) fn reference(case: &Case, setting: &Setting) -> Result<(Program, Behaviour), String> {
    let program = lower(&case.file_name(), &case.text, &setting.options())?;
    let twin = case.calls_c().then(|| lower("twin.p22", &helpers::twin(&case.text), &setting.options())).transpose()?;
    let behaviour = Behaviour::interpreted(twin.as_ref().unwrap_or(&program), &case.input)?;
    Ok((program, behaviour))
}

fn interpret_flow(flow: &Dataflow, case: &Case, setting: &Setting, expected: &Behaviour) -> Result<(), String> {
    let check = |program: &Program| compare(expected, &Behaviour::interpreted(program, &case.input)?);
    let program = flow.to_program();
    // The text has no beliefs, so it cannot stand in for the program.
    check(&program)?;
    if setting.goes_through_text {
        check(&lower("printed.pir", &program.to_text().map_err(|error| error.to_string())?, &setting.options())?)?;
    }
    Ok(())
}

fn attempt<T>(stage: Stage, setting: &Setting, step: impl FnOnce() -> Result<T, String>) -> Result<T, Failure> {
    panics::catch(step).map_err(|detail| Failure { stage, setting: setting.clone(), detail })
}
