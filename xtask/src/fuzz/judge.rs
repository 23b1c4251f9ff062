//! Compares what a program does straight from its front end with what it does once optimised and compiled.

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

/// A case as it was compiled in one setting.
struct Build<'a> {
    /// The index of the case.
    index: usize,
    case: &'a Case,
    setting: &'a Setting,
    assembly: String,
}

/// The first failure of each case in any of its settings, going no further than the stage `last`.
///
/// `begin` learns the index of each case as it is compiled, and when that is over.
pub(super) fn judge(
    cases: &[(&Case, Vec<Setting>)],
    last: Stage,
    begin: impl Fn(Option<usize>),
) -> Result<Vec<Option<Failure>>> {
    let reference = Setting::reference();
    let mut failures = vec![None; cases.len()];
    let mut expected = vec![None; cases.len()];
    let mut builds = Vec::new();
    for (index, (case, settings)) in cases.iter().enumerate() {
        begin(Some(index));
        let settings: Vec<&Setting> = (!case.is_brief).then_some(&reference).into_iter().chain(settings).collect();
        match compile(case, &settings, last) {
            Ok((interpreted, assemblies)) => {
                expected[index] = interpreted;
                let native = settings.into_iter().filter(|setting| setting.is_native);
                builds.extend(native.zip(assemblies).map(|(setting, assembly)| Build {
                    index,
                    case,
                    setting,
                    assembly,
                }));
            }
            Err(failure) => failures[index] = Some(failure),
        }
    }
    begin(None);
    for (build, outcome) in builds.iter().zip(run_natively(&builds)?) {
        if let Err(failure) = judge_native(build, outcome, &mut expected[build.index]) {
            failures[build.index].get_or_insert(failure);
        }
    }
    Ok(failures)
}

/// What each build does, with as few links as can be.
fn run_natively(builds: &[Build]) -> Result<Vec<Result<Behaviour, String>>> {
    let mut outcomes = Vec::new();
    let mut waiting: Vec<(usize, &Build)> = builds.iter().enumerate().collect();
    while let Some(&(_, &Build { setting: first, .. })) = waiting.first() {
        // A program with checks has the runtime to itself.
        let end = if first.checks { 1 } else { waiting.len() };
        let kind = |setting: &Setting| (setting.target, setting.checks, setting.machines());
        let (positions, linked): (Vec<usize>, Vec<&Build>) =
            waiting.extract_if(..end, |(_, build)| kind(build.setting) == kind(first)).unzip();
        let jobs: Vec<Job> =
            linked.iter().map(|build| Job { assembly: &build.assembly, input: &build.case.input }).collect();
        outcomes.extend(positions.into_iter().zip(native::run(first.target, &first.machines(), &jobs)?));
    }
    outcomes.sort_by_key(|(position, _)| *position);
    Ok(outcomes.into_iter().map(|(_, outcome)| outcome).collect())
}

/// If nothing is `expected` yet, this build is the reference.
fn judge_native(
    build: &Build,
    outcome: Result<Behaviour, String>,
    expected: &mut Option<Behaviour>,
) -> Result<(), Failure> {
    let found = attempt(Stage::BackEnd, build.setting, || outcome)?.without_places(&build.case.file_name());
    match expected {
        Some(expected) => attempt(Stage::NativeCode, build.setting, || compare(expected, &found)),
        // Only free-form programs get here, and none of them ends in an error.
        None => attempt(Stage::FrontEnd, build.setting, || match expected.insert(found).status {
            0 => Ok(()),
            status => Err(format!("it ends with status {status} without any optimisation")),
        }),
    }
}

/// Does all that needs no tool. Gives the right behaviour, if the interpreter can tell, and the assembly for each native
/// setting, if `last` calls for it.
fn compile(case: &Case, settings: &[&Setting], last: Stage) -> Result<(Option<Behaviour>, Vec<String>), Failure> {
    let first = settings[0];
    let program = attempt(Stage::FrontEnd, first, || lower_case(case, &Setting { checks: false, ..first.clone() }))?;
    let interpret = || case.is_brief.then(|| interpret_source(case, &program, first)).transpose();
    let expected = attempt(Stage::FrontEnd, first, interpret)?;
    let mut assemblies = Vec::new();
    for &setting in settings {
        // Without passes, the IR is the same for every target.
        let is_new = setting.level != Level::O0 || setting.target == first.target;
        let comparable = expected.as_ref().filter(|_| is_new && !setting.checks && !case.calls_c());
        let check = |program: &dyn Fn() -> Program| match comparable {
            Some(expected) => attempt(Stage::OptimisedIr, setting, || {
                compare(expected, &Behaviour::interpreted(&program(), &case.input)?)
            }),
            None => Ok(()),
        };

        let checked =
            attempt(Stage::FrontEnd, setting, || setting.checks.then(|| lower_case(case, setting)).transpose())?;
        let mut flow = optimise(checked.as_ref().unwrap_or(&program), setting)?;
        check(&|| flow.to_program())?;
        if setting.goes_through_text {
            let printed = attempt(Stage::Optimiser, setting, || {
                let text = flow.to_program().to_text().map_err(|error| error.to_string())?;
                lower("printed.pir", &text, &setting.options())
            })?;
            flow = optimise(&printed, setting)?;
            check(&|| printed.clone())?;
            check(&|| flow.to_program())?;
        }
        if setting.is_native && matches!(last, Stage::BackEnd | Stage::NativeCode | Stage::FrontEnd) {
            let emit = || prevc::emit(&flow, &setting.options()).map_err(|error| error.to_string());
            assemblies.push(attempt(Stage::BackEnd, setting, emit)?);
        }
    }
    Ok((expected, assemblies))
}

fn optimise(program: &Program, setting: &Setting) -> Result<Dataflow, Failure> {
    attempt(Stage::Optimiser, setting, || {
        let (flow, _) = prevc::optimise(program, &setting.options()).map_err(|error| error.to_string())?;
        flow.verify().map_err(|error| error.to_string())?;
        Ok(flow)
    })
}

/// The program as its front end gives it.
pub(super) fn lower_case(case: &Case, setting: &Setting) -> Result<Program, String> {
    lower(&case.file_name(), &case.text, &setting.options().checks(setting.checks))
}

fn lower(name: &str, text: &str, options: &prevc::Options) -> Result<Program, String> {
    let mut sources = Sources::new();
    sources.add(name, text).map_err(|error| error.to_string())?;
    prevc::lower(&sources, options).map(|(program, _)| program).map_err(|error| error.to_string())
}

fn interpret_source(case: &Case, program: &Program, setting: &Setting) -> Result<Behaviour, String> {
    let twin = case.calls_c().then(|| lower("twin.p22", &helpers::twin(&case.text), &setting.options())).transpose()?;
    Behaviour::interpreted(twin.as_ref().unwrap_or(program), &case.input)
}

/// What a case has to do, unless it fails without any optimisation.
pub(super) fn right_behaviour(case: &Case) -> Result<Option<Behaviour>> {
    let setting = Setting::reference();
    let Ok((interpreted, assemblies)) = compile(case, &[&setting], Stage::NativeCode) else { return Ok(None) };
    if interpreted.is_some() {
        return Ok(interpreted);
    }
    let job = Job { assembly: &assemblies[0], input: &case.input };
    Ok(native::run(setting.target, &setting.machines(), &[job])?.remove(0).ok())
}

fn attempt<T>(stage: Stage, setting: &Setting, step: impl FnOnce() -> Result<T, String>) -> Result<T, Failure> {
    panics::catch(step).map_err(|detail| Failure { stage, setting: setting.clone(), detail })
}
