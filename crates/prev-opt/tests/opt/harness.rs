//! Reading, optimising and running IR text.

use prev_ir::{Dataflow, FaultKind, Interpreter, Program};
use prev_opt::{Options, Report, optimise};
use prev_source::Sources;

/// Calls and rounds after which a program counts as endless.
const FUEL: u64 = 5_000;

/// All that can be seen of a run.
#[derive(Debug, PartialEq)]
pub(crate) struct Behaviour {
    pub(crate) output: String,
    pub(crate) ending: Result<i64, FaultKind>,
}

pub(crate) fn read(text: &str) -> Result<Dataflow, String> {
    let mut sources = Sources::new();
    let file = sources.add("case.pir", text).map_err(|error| error.to_string())?;
    Program::from_text(file).and_then(|program| Dataflow::from_program(&program)).map_err(|error| error.to_string())
}

/// A copy of the program after the passes, each of which must leave it valid.
pub(crate) fn optimised(program: &Dataflow, options: Options) -> Result<(Dataflow, Report), String> {
    let mut program = program.clone();
    let report = optimise(&mut program, &options.verify(true)).map_err(|error| format!("{error}\n{program}"))?;
    Ok((program, report))
}

/// What the program does on each input.
pub(crate) fn behaviours(program: &Dataflow, inputs: &[&str]) -> Result<Vec<Behaviour>, String> {
    let program = program.to_program();
    let interpreter = Interpreter::new(&program).map_err(|error| error.to_string())?.with_fuel(FUEL);
    let run = |input: &&str| {
        let mut output = Vec::new();
        let ending = interpreter.run(&mut input.as_bytes(), &mut output).map_err(|fault| fault.kind().clone());
        Behaviour { output: String::from_utf8_lossy(&output).into_owned(), ending }
    };
    Ok(inputs.iter().map(run).collect())
}
