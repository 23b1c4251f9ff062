//! Compares what a program does in the interpreter, straight from its front end, with what it does once compiled.

use std::cell::RefCell;
use std::fmt;
use std::panic::{self, AssertUnwindSafe};

use anyhow::Result;
use prev_ir::{Dataflow, FaultKind, Interpreter, Program};
use prevc::{Level, Sources, Target};

use super::Case;
use super::native::{self, Job};

/// Far more calls and rounds than the generators allow themselves.
const FUEL: u64 = 1_000_000;
const ERROR_PREFIX: &str = "runtime error: ";
const RUN_TIME_ERROR: u8 = 70;

/// One way to compile.
#[derive(Clone)]
pub(super) struct Setting {
    pub(super) target: Target,
    pub(super) level: Level,
    /// In place of those of the level.
    pub(super) passes: Option<Vec<String>>,
    pub(super) is_position_independent: bool,
    /// Whether the optimised IR is printed and read again before it is interpreted.
    pub(super) goes_through_text: bool,
    /// Whether it is compiled with checks, none of which may raise an alarm. Such IR cannot be interpreted.
    pub(super) checks: bool,
}

impl Setting {
    fn options(&self) -> prevc::Options {
        let options = prevc::Options::new(self.target, self.level).position_independent(self.is_position_independent);
        match &self.passes {
            Some(passes) => options.optimiser(|optimiser| optimiser.only(passes)),
            None => options,
        }
    }

    pub(super) fn pipeline(&self) -> Vec<String> {
        let of_level = || prev_opt::Options::new(self.level).pipeline().into_iter().map(str::to_owned).collect();
        self.passes.clone().unwrap_or_else(of_level)
    }
}

/// As options of prevc.
impl fmt::Display for Setting {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "-t {} -{:?}", self.target, self.level)?;
        if self.checks {
            write!(out, " --checks")?;
        }
        self.passes.iter().try_for_each(|passes| write!(out, " --passes {}", passes.join(",")))
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct Behaviour {
    pub(super) status: u8,
    /// Followed by the line of a run-time error, if there is one.
    pub(super) output: Vec<u8>,
}

impl Behaviour {
    /// Cuts the report of a check down to the line that a program without checks writes.
    fn without_places(mut self, case: &Case) -> Behaviour {
        let name = case.file_name();
        if let Some(start) = self.output.windows(name.len()).position(|window| window == name.as_bytes()) {
            let report = String::from_utf8_lossy(&self.output.split_off(start)).into_owned();
            let cause = report.split_once(": ").and_then(|(_, rest)| rest.split_inclusive('\n').next());
            self.output.extend(cause.unwrap_or(&report).bytes());
        }
        self
    }

    pub(super) fn standard_output(&self) -> &[u8] {
        let error = self.output.windows(ERROR_PREFIX.len()).rposition(|window| window == ERROR_PREFIX.as_bytes());
        &self.output[..error.unwrap_or(self.output.len())]
    }
}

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

/// The first failure of each case in any of its settings, going no further than the stage `last`.
///
/// `begin` learns the index of each case as it is compiled, and when that is over.
pub(super) fn judge(
    cases: &[(&Case, Vec<Setting>)],
    last: Stage,
    begin: impl Fn(Option<usize>),
) -> Result<Vec<Option<Failure>>> {
    let mut failures = vec![None; cases.len()];
    let (mut jobs, mut expectations) = (Vec::new(), Vec::new());
    for (index, (case, settings)) in cases.iter().enumerate() {
        begin(Some(index));
        match compile(case, settings, last) {
            Ok((expected, assemblies)) => {
                jobs.extend(assemblies.into_iter().zip(settings).map(|(assembly, setting)| (index, setting, assembly)));
                expectations.push(Some(expected));
            }
            Err(failure) => {
                failures[index] = Some(failure);
                expectations.push(None);
            }
        }
    }
    begin(None);
    while let Some(&(_, first, _)) = jobs.first() {
        // A program with checks has the runtime to itself.
        let (target, end) = (first.target, if first.checks { 1 } else { jobs.len() });
        let (owners, jobs): (Vec<_>, Vec<_>) = jobs
            .extract_if(..end, |(_, setting, _)| (setting.target, setting.checks) == (target, first.checks))
            .map(|(index, setting, assembly)| ((index, setting), Job { assembly, input: &cases[index].0.input }))
            .unzip();
        for ((index, setting), outcome) in owners.into_iter().zip(native::run(target, &jobs)?) {
            let expected = expectations[index].as_ref().expect("only a case that ran has jobs");
            let fault = match outcome {
                Ok(found) => compare(expected, &found.without_places(cases[index].0))
                    .err()
                    .map(|detail| (Stage::NativeCode, detail)),
                Err(detail) => Some((Stage::BackEnd, detail)),
            };
            if let Some((stage, detail)) = fault {
                failures[index].get_or_insert(Failure { stage, setting: setting.clone(), detail });
            }
        }
    }
    Ok(failures)
}

/// Does all that needs no tool. Gives the right behaviour, and the assembly for each setting if `last` calls for it.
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
        if !setting.checks && (setting.level != Level::O0 || setting.target == settings[0].target) {
            attempt(Stage::OptimisedIr, setting, || compare(&expected, &interpret_flow(&flow, case, setting)?))?;
        }
        if matches!(last, Stage::BackEnd | Stage::NativeCode) {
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
    let behaviour = interpret(&program, case)?;
    Ok((program, behaviour))
}

fn interpret_flow(flow: &Dataflow, case: &Case, setting: &Setting) -> Result<Behaviour, String> {
    let mut program = flow.to_program();
    if setting.goes_through_text {
        program = lower("printed.pir", &program.to_text().map_err(|error| error.to_string())?, &setting.options())?;
    }
    interpret(&program, case)
}

fn interpret(program: &Program, case: &Case) -> Result<Behaviour, String> {
    let interpreter = Interpreter::new(program).map_err(|error| error.to_string())?.with_fuel(FUEL);
    let mut output = Vec::new();
    let status = match interpreter.run(&mut case.input.as_bytes(), &mut output) {
        Ok(status) => status as u8,
        Err(fault) if matches!(fault.kind(), FaultKind::DivideByZero | FaultKind::BadSwitch(_)) => {
            output.extend(format!("{ERROR_PREFIX}{fault}\n").bytes());
            RUN_TIME_ERROR
        }
        Err(fault) => return Err(format!("the interpreter stopped: {fault}")),
    };
    Ok(Behaviour { status, output })
}

fn compare(expected: &Behaviour, found: &Behaviour) -> Result<(), String> {
    if expected == found {
        return Ok(());
    }
    let same = expected.output.iter().zip(&found.output).take_while(|(expected, found)| expected == found).count();
    let from = same.saturating_sub(20);
    let show = |Behaviour { status, output }: &Behaviour| {
        format!("status {status} and \"{}\"", output[from..output.len().min(same + 60)].escape_ascii())
    };
    Err(format!("from byte {from} of the output, expected {}, but found {}", show(expected), show(found)))
}

thread_local! {
    /// While a step is attempted on this thread: the message of its panic, or nothing yet.
    static PANIC: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Has the panics of attempted steps kept for their reports, instead of printed.
pub(super) fn catch_panics() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        PANIC.with_borrow_mut(|kept| match kept {
            Some(message) => *message = panic.to_string(),
            None => usual(panic),
        });
    }));
}

fn attempt<T>(stage: Stage, setting: &Setting, step: impl FnOnce() -> Result<T, String>) -> Result<T, Failure> {
    PANIC.set(Some(String::new()));
    let outcome = panic::catch_unwind(AssertUnwindSafe(step));
    let message = PANIC.take().unwrap_or_default();
    outcome.unwrap_or(Err(message)).map_err(|detail| Failure { stage, setting: setting.clone(), detail })
}
