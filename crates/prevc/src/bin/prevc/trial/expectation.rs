//! What a correct compiler has to make of a program.

use prev_source::{Diagnostic, Sources, Span};
use prev_testgen::invalid;
use prev_testgen::referee::{self, Run};

use super::contender::{Contender, Program};
use super::process::End;
use super::verdict::first_line;
use crate::run::RUNTIME_ERROR;

pub(super) enum Expectation {
    /// The status is that of prevc's run, if there was one.
    Prints { output: Vec<u8>, status: Option<i32> },
    /// For this mistake.
    Fails(String),
    /// Nothing, for this reason.
    Undefined(String),
    /// prevc could not run it to its end, for this reason.
    Unknown(String),
}

impl Expectation {
    pub(super) fn of(program: &Program, contender: &Contender) -> Result<Expectation, Diagnostic> {
        let mut sources = Sources::new();
        let heading = match sources.add("", &program.source) {
            Ok(file) => file.text().lines().next().unwrap_or_default(),
            Err(error) => return Ok(Expectation::Fails(error.message().to_owned())),
        };
        if let Some(mistake) = heading.strip_prefix(invalid::MARK) {
            return Ok(Expectation::Fails(mistake.trim().to_owned()));
        }
        let line =
            |span: Span| sources.locate(span).map(|place| format!("line {}: ", place.line())).unwrap_or_default();
        match prev_sema::analyse(&sources) {
            Ok(checked) => {
                let run = referee::run(checked.ast(), checked.analysis(), &program.input, referee::FUEL);
                Expectation::of_run(&run, line, program, contender)
            }
            Err(errors) => Ok(Expectation::Fails(line(errors[0].span()) + errors[0].message())),
        }
    }

    /// By the referee's run of a valid program or, if that has no answer, by compiling it with checks.
    pub(super) fn of_run(
        run: &Run,
        line: impl Fn(Span) -> String,
        program: &Program,
        contender: &Contender,
    ) -> Result<Expectation, Diagnostic> {
        Ok(match run.end {
            referee::End::Exit(status) => {
                Expectation::Prints { output: run.output.clone(), status: Some(status.into()) }
            }
            referee::End::Undefined(span, what) => Expectation::Undefined(format!("{}it {what}", line(span))),
            referee::End::NoMain => Expectation::Unknown("it has no `main`".into()),
            referee::End::Unknown => {
                let outcome = contender.run_reference(program)?;
                match (outcome.end, first_line(&outcome.stderr)) {
                    (End::Status(status), Some(report)) if status == i32::from(RUNTIME_ERROR) => {
                        Expectation::Undefined(report)
                    }
                    (End::Status(1..), Some(error)) => Expectation::Unknown(format!("prevc cannot run it: {error}")),
                    (End::Status(status), _) => Expectation::Prints { output: outcome.stdout, status: Some(status) },
                    _ => Expectation::Unknown("prevc's own run of it does not end within the limits".into()),
                }
            }
        })
    }
}
