//! `prevc fmt`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use prev_source::{Diagnostic, SourceFile, Sources};
use similar::TextDiff;

use crate::args::Messages;
use crate::files::{self, ending, is_dash};
use crate::output::Output;
use crate::session::{Failure, Session, harmless, wrong_call};

/// After this time, a difference is shown in larger pieces than need be.
const DIFF_TIME: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub(crate) struct Fmt {
    /// Files, folders to search for .p22 files, or `-` for standard input and output
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Change nothing, show what would change, and end with 1 if anything would
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    pub(crate) messages: Messages,
}

/// A file that cannot be formatted does not keep the others from it.
pub(crate) fn fmt(session: &mut Session, call: &Fmt) -> Result<ExitCode, Failure> {
    files::refuse_second_dash(&call.files)?;
    let is_foreign = |path: &&PathBuf| !path.is_dir() && matches!(&*ending(path), "pir" | "ct" | "c" | "h" | "s");
    if let Some(path) = call.files.iter().find(is_foreign) {
        return wrong_call(format!("`{}` is no PREV'22 file, and only those can be formatted", path.display()));
    }
    let mut status = ExitCode::SUCCESS;
    for found in call.files.iter().flat_map(|path| files::sources_at(path)) {
        session.sources = Sources::new();
        let outcome = found.map_err(Failure::from).and_then(|path| format(session, &path, call.check));
        match outcome {
            Ok(true) => continue,
            Ok(false) => {}
            Err(Failure::Error(error)) => session.show(error.diagnostics()),
            Err(wrong_call) => return Err(wrong_call),
        }
        status = ExitCode::FAILURE;
    }
    Ok(status)
}

/// Tells whether the file is formatted afterwards.
fn format(session: &mut Session, path: &Path, only_check: bool) -> Result<bool, Failure> {
    let (name, bytes) = files::read_source(path)?;
    let file = session.sources.add(name, &bytes)?;
    let formatted = prev_fmt::format(file)?;
    if only_check && formatted != bytes {
        Output::Standard.write(difference(file, &formatted)?.as_bytes(), false)?;
        return Ok(false);
    }
    if !only_check && is_dash(path) {
        Output::Standard.write(&formatted, false)?;
    } else if formatted != bytes {
        Output::File(path.to_owned()).write(&formatted, false)?;
    }
    Ok(true)
}

/// A unified diff that is safe to show on a terminal.
fn difference(file: &SourceFile, formatted: &[u8]) -> Result<String, Diagnostic> {
    let mut sources = Sources::new();
    let diff = TextDiff::configure().timeout(DIFF_TIME).diff_lines(file.text(), sources.add("", formatted)?.text());
    let text = diff.unified_diff().header(file.name(), file.name()).to_string();
    Ok(text.lines().map(|line| harmless(line) + "\n").collect())
}
