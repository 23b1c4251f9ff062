//! `prevc reduce`.

use std::path::PathBuf;
use std::process::ExitCode;

use prev_source::{Diagnostic, Span};
use prev_testgen::shrink::{Draft, shrink};
use rayon::prelude::*;

use super::contender::{Contender, Program};
use super::expectation::Expectation;
use super::verdict::{Fault, Verdict};
use super::{counted, show_progress};
use crate::files::is_dash;
use crate::output::Output;
use crate::session::{Failure, harmless, say};
use crate::signals;

#[derive(clap::Args)]
pub(crate) struct Reduce {
    /// The program on which the command fails; NAME.in is its input
    file: PathBuf,
    #[command(flatten)]
    contender: Contender,
    /// Where to keep the smallest failing program so far; `-` is standard output
    #[arg(short, long, value_name = "PATH", allow_hyphen_values = true)]
    output: PathBuf,
}

pub(super) fn reduce(call: &Reduce) -> Result<ExitCode, Failure> {
    let output = match is_dash(&call.output) {
        true => Output::Standard,
        false => Output::to_file(call.output.clone(), std::slice::from_ref(&call.file))?,
    };
    let program = Program::read(&call.file)?;
    signals::postponed(|| {
        let fault = match Verdict::of(&program, &Expectation::of(&program, &call.contender)?, &call.contender)? {
            Verdict::Failed(fault) => fault,
            Verdict::Passed => return Err(nothing_to_reduce(call, "the command does the right thing with it")),
            Verdict::SetAside(reason) => return Err(nothing_to_reduce(call, &reason)),
        };
        let mut reduction = Reduction { call, output: &output, best: program.source.clone(), program, fault };
        let (before, searched) = (reduction.lines(), reduction.search());
        show_progress("");
        searched?;
        output.write(&reduction.best, false)?;
        let (name, after) = (harmless(&call.output.to_string_lossy()), counted(reduction.lines(), "line"));
        say(&format!("{name} ({after}, from {before}): {}", reduction.fault.describe()));
        Ok(ExitCode::SUCCESS)
    })
}

fn nothing_to_reduce(call: &Reduce, reason: &str) -> Failure {
    Diagnostic::error("E3009", Span::NONE, format!("cannot reduce `{}`: {reason}", call.file.display())).into()
}

struct Reduction<'a> {
    call: &'a Reduce,
    output: &'a Output,
    program: Program,
    /// The smallest failing text so far, and how it fails.
    best: Vec<u8>,
    fault: Fault,
}

impl Reduction<'_> {
    fn search(&mut self) -> Result<(), Diagnostic> {
        self.save()?;
        let input = self.call.output.with_extension("in");
        if !self.program.input.is_empty() && self.call.output.is_file() && !input.exists() {
            Output::File(input).write(&self.program.input, false)?;
        }
        let Some(draft) = Draft::new(&self.program.source, &self.program.input) else { return Ok(()) };
        let threads = self.call.contender.threads()?;
        let mut first_failing = |drafts: &[Draft], text: fn(&Draft) -> String| {
            let tried: Vec<_> = threads.install(|| drafts.par_iter().map(|it| self.attempt(it, text(it))).collect());
            let mut tried = tried.into_iter().enumerate();
            let Some((index, found)) = tried.find_map(|(index, it)| Some((index, it.transpose()?))) else {
                return Ok(None);
            };
            (self.best, self.fault) = found?;
            self.save().map(|()| Some(index))
        };
        // A fault in a lexer may need the very comments and white space that the program came with.
        let (draft, text): (Draft, fn(&Draft) -> String) = match draft.bare() {
            Some(bare) if first_failing(std::slice::from_ref(&bare), Draft::formatted)?.is_some() => {
                (bare, Draft::formatted)
            }
            _ => (draft, |draft| draft.text().to_owned()),
        };
        let width = threads.current_num_threads();
        shrink(draft, width, || !signals::is_pending(), |drafts| first_failing(drafts, text)).map(drop)
    }

    /// The text of a version and its fault, if it fails in the same way.
    fn attempt(&self, draft: &Draft, text: String) -> Result<Option<(Vec<u8>, Fault)>, Diagnostic> {
        let program =
            Program { path: self.program.path.clone(), source: text.into(), input: self.program.input.clone() };
        let expectation = match draft.run() {
            Some(run) => Expectation::of_run(run, |_| String::new(), &program, &self.call.contender)?,
            None => Expectation::of(&program, &self.call.contender)?,
        };
        Ok(match Verdict::of(&program, &expectation, &self.call.contender)? {
            Verdict::Failed(fault) if fault.is_like(&self.fault) => Some((program.source, fault)),
            _ => None,
        })
    }

    /// A stream would collect every version, so it gets only the last.
    fn save(&self) -> Result<(), Diagnostic> {
        show_progress(&format!("{} so far", counted(self.lines(), "line")));
        match self.output {
            Output::File(path) if path.is_file() || !path.exists() => self.output.write(&self.best, false),
            _ => Ok(()),
        }
    }

    fn lines(&self) -> usize {
        self.best.split_inclusive(|&byte| byte == b'\n').count()
    }
}
