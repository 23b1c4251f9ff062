//! Runs other programs, and quotes what they print.

use std::fs::File;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::{Command, Output};

use anyhow::{Context, Result, ensure};

/// Runs a command that has to succeed, and gives what it printed.
pub(crate) fn succeed(command: &mut Command) -> Result<Output> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?}: {}\n{}", output.status, excerpt(&output.stderr));
    Ok(output)
}

/// A command that is stopped, with all its children, after some seconds. Its status is then 124.
pub(crate) fn with_timeout(seconds: u32, program: impl AsRef<Path>) -> Command {
    let mut command = Command::new("timeout");
    command.arg(seconds.to_string()).arg(program.as_ref());
    command
}

/// A nameless file to serve as a program's input.
pub(crate) fn file_with(contents: &[u8]) -> Result<File> {
    let mut file = tempfile::tempfile()?;
    file.write_all(contents)?;
    file.rewind()?;
    Ok(file)
}

/// The beginning of what a program printed.
pub(crate) fn excerpt(output: &[u8]) -> String {
    String::from_utf8_lossy(&output[..output.len().min(2000)]).into_owned()
}
