//! The commands for a `.ct` file, where they differ from those for a program with a `main`.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use prev_ct::{Argument, Checked, Machine, Outcome};
use prev_ir::Interpreter;
use prev_source::internal::Patient;
use prevc::{Language, LinkInput, Options, Toolchain};

use crate::args::Run;
use crate::files::{self, Inputs};
use crate::run::{self, CLOSED_PIPE};
use crate::scratch::scratch_error;
use crate::session::{Failure, Session, say, wrong_call};
use crate::{compile, print};

/// The exposed function's symbol when prevc calls it. Its own name might be one that the C library needs.
const SYMBOL: &str = "prev_exposed";

pub(crate) fn is_among(sources: &[PathBuf]) -> bool {
    sources.iter().any(|path| files::ending(path) == "ct")
}

/// `prevc check`: prints the count that holds for all inputs.
pub(crate) fn check(session: &mut Session) -> Result<ExitCode, Failure> {
    let program = analyse(session)?;
    let proof = program.prove()?;
    session.show(proof.name_warning().as_slice());
    print(format!("steps: {}\n", proof.steps()))
}

pub(crate) fn header(session: &mut Session) -> Result<String, Failure> {
    if Language::of(&session.sources)? != Language::Counted {
        return wrong_call("only a .ct file has a C header");
    }
    let program = analyse(session)?;
    let proof = program.prove()?;
    let header = proof.header()?;
    session.show(proof.name_warning().as_slice());
    Ok(header)
}

/// Links the exposed function with the given C files, or else with a `main` that passes it the command line.
pub(crate) fn executable(session: &mut Session, inputs: &Inputs, options: &Options) -> Result<File, Failure> {
    session.read(&inputs.sources)?;
    let program = analyse(session)?;
    link(session, &program, inputs, options)
}

pub(crate) fn run(session: &mut Session, args: &Run, inputs: &Inputs, options: &Options) -> Result<ExitCode, Failure> {
    let is_native = !(args.steps || args.trace || args.interpret);
    if !is_native && !inputs.for_linker.is_empty() {
        return wrong_call("only native code can use C files or libraries");
    }
    session.read(&inputs.sources)?;
    let program = analyse(session)?;
    let words: Vec<_> = args.args.iter().map(|word| word.to_string_lossy()).collect();
    let arguments = || program.parse_arguments(&words).or_else(|error| wrong_call(error.to_string()));
    if is_native {
        let executable = link(session, &program, inputs, options)?;
        if !has_caller(inputs) {
            arguments()?;
        }
        run::replace_process(session, &executable, &args.args, options)
    } else if args.interpret {
        let ir = session.timed("proof", |_| program.prove())?.lower_as(SYMBOL);
        let ir = session.optimise(ir, options)?.to_program();
        interpret(session, &ir, arguments()?)
    } else {
        let machine = Machine::new(&program, arguments()?).or_else(|error| wrong_call(error.to_string()))?;
        step(session, machine, args.trace)
    }
}

fn analyse(session: &mut Session) -> Result<Checked, Failure> {
    // This refuses other sources beside it.
    Language::of(&session.sources)?;
    let program = session.timed("front end", |sources| prev_ct::analyse(&sources.files()[0]))?;
    session.show(program.warnings());
    Ok(program)
}

fn has_caller(inputs: &Inputs) -> bool {
    inputs.for_linker.iter().any(|input| matches!(input, LinkInput::File(_)))
}

fn link(session: &mut Session, program: &Checked, inputs: &Inputs, options: &Options) -> Result<File, Failure> {
    let proof = session.timed("proof", |_| program.prove())?;
    let ir = if has_caller(inputs) {
        session.show(proof.name_warning().as_slice());
        proof.lower()
    } else {
        proof.lower_as(SYMBOL)
    };
    let flow = session.optimise(ir, options)?;
    let assembly = session.emit(&flow, options)?;
    compile::linked(session, |executable| {
        let mut others = inputs.for_linker.clone();
        if !has_caller(inputs) {
            let runner = executable.with_file_name("runner.c");
            fs::write(&runner, proof.runner(SYMBOL)).map_err(scratch_error)?;
            others.insert(0, LinkInput::File(runner));
        }
        Toolchain::new(options.target()).link_without_runtime(&assembly, &others, executable)
    })
}

fn interpret(session: &Session, ir: &prev_ir::Program, mut arguments: Vec<Argument>) -> Result<ExitCode, Failure> {
    let lent = arguments.iter_mut().map(|argument| match argument {
        Argument::Number(number) => prev_ir::Argument::Word(*number as i64),
        Argument::Bytes(bytes) => prev_ir::Argument::Bytes(bytes),
    });
    match Interpreter::new(ir)?.call(SYMBOL, &mut lent.collect::<Vec<_>>()) {
        Ok(result) => print(Outcome::new(result as u64, arguments).to_string()),
        Err(fault) => Ok(run::runtime_error(session, fault.span(), &fault.to_string())),
    }
}

fn step(session: &mut Session, mut machine: Machine, traces: bool) -> Result<ExitCode, Failure> {
    if traces && trace(&mut machine, &mut BufWriter::new(Patient(io::stderr().lock()))).is_err() {
        return Ok(ExitCode::from(CLOSED_PIPE));
    }
    match session.timed("machine", |_| machine.run()) {
        Ok(outcome) => print(outcome.to_string()).inspect(|_| say(&format!("steps: {}\n", machine.steps()))),
        Err(stuck) => Ok(run::runtime_error(session, stuck.span(), stuck.message())),
    }
}

/// Shows each step, until the machine ends or gets stuck.
fn trace(machine: &mut Machine, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "κ=0  {}", machine.term())?;
    while machine.step() == Ok(true) {
        let rules: Vec<String> = machine.rules().map(|rule| rule.to_string()).collect();
        writeln!(out, "κ={}  {}  ⟶  {}", machine.steps(), rules.join(" "), machine.term())?;
    }
    out.flush()
}
