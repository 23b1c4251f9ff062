//! The commands that test another compiler: `generate`, `judge` and `reduce`.

mod contender;
mod expectation;
mod generate;
mod judge;
mod process;
mod reduce;
mod verdict;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use crate::args::Messages;
use crate::session::{Session, say};

#[derive(clap::Subcommand)]
pub(crate) enum Trial {
    /// Write test programs that are fair to any correct compiler
    Generate(generate::Generate),
    /// Test a compiler on programs
    Judge(judge::Judge),
    /// Shrink a program on which a compiler fails
    Reduce(reduce::Reduce),
}

impl Trial {
    pub(crate) fn conduct(&self) -> ExitCode {
        Session::conduct(Messages::default(), |_| match self {
            Trial::Generate(call) => generate::generate(call),
            Trial::Judge(call) => judge::judge(call),
            Trial::Reduce(call) => reduce::reduce(call),
        })
    }
}

/// On a terminal, puts this in the place of the last such line. An empty one clears it.
fn show_progress(line: &str) {
    if io::stderr().is_terminal() {
        say(&format!("\r{line}\x1b[K"));
    }
}

fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}
