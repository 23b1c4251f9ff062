//! `prevc lsp`.

use std::io::{self, BufReader, BufWriter};
use std::process::ExitCode;

use prev_source::internal::Patient;
use prev_source::{Diagnostic, Sources};

use crate::files::plain;
use crate::session::say;
use crate::threads;

/// The protocol asks for the status 1 if the editor leaves without `shutdown`.
pub(crate) fn serve() -> ExitCode {
    threads::start(0);
    match prev_lsp::serve(BufReader::new(Patient(io::stdin())), BufWriter::new(Patient(io::stdout())), check) {
        Ok(true) => return ExitCode::SUCCESS,
        Ok(false) => {}
        Err(cause) => say(&format!("error: the connection to the editor failed: {}\n", plain(&cause))),
    }
    ExitCode::FAILURE
}

fn check(sources: &Sources) -> Vec<Diagnostic> {
    prevc::check(sources).unwrap_or_else(|error| error.diagnostics().to_vec())
}
