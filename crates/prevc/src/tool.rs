//! A program of the system that prevc calls, which an environment variable may replace.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::{env, io};

use prev_source::{Diagnostic, Span};

use crate::Error;

#[derive(Clone, Debug, Hash)]
pub(crate) struct Tool {
    /// The program and its first arguments.
    words: Vec<OsString>,
    /// What to do if it cannot be started.
    advice: String,
}

impl Tool {
    /// The command in `variable`, or else `default`, which Debian has in `package`.
    pub(crate) fn new(variable: &str, default: &str, package: &str) -> Tool {
        let words = env::var_os(variable).map(split_words).unwrap_or_default();
        let (words, advice) = match words.is_empty() {
            true => (vec![default.into()], format!("install the package {package}, or set {variable}")),
            false => (words, format!("correct {variable}, or unset it and install the package {package}")),
        };
        Tool { words, advice }
    }

    /// Adds an option and its value, unless the command has that option already.
    pub(crate) fn add_default(&mut self, option: &str, value: &str) {
        if !self.words.iter().any(|word| word == option) {
            self.words.extend([option.into(), value.into()]);
        }
    }

    pub(crate) fn command(&self) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]);
        command
    }

    /// The file that would be run.
    pub(crate) fn file(&self) -> Option<PathBuf> {
        let name = Path::new(&self.words[0]);
        if name.components().count() > 1 {
            return Some(name.to_owned());
        }
        env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(name)).find(|path| path.is_file())
    }

    /// Runs a [`command`](Self::command) of this tool, to do a `job` such as "link". Gives what it printed.
    pub(crate) fn run(&self, command: &mut Command, job: &str) -> Result<String, Error> {
        self.finish(start(command), job)
    }

    /// Runs several commands at the same time. None outlives the call, even if another fails.
    pub(crate) fn run_together(&self, commands: &mut [Command], job: &str) -> Result<(), Error> {
        let children: Vec<_> = commands.iter_mut().map(start).collect();
        let outcomes: Vec<_> = children.into_iter().map(|child| self.finish(child, job)).collect();
        outcomes.into_iter().try_for_each(|outcome| outcome.map(drop))
    }

    fn finish(&self, child: io::Result<Child>, job: &str) -> Result<String, Error> {
        let done = child.and_then(Child::wait_with_output).map_err(|cause| self.missing(&cause))?;
        let printed = String::from_utf8_lossy(&[done.stdout, done.stderr].concat()).into_owned();
        if done.status.success() {
            return Ok(printed);
        }
        let message = format!("`{}` could not {job} ({})", self.words[0].display(), done.status);
        let mut failure = Diagnostic::error("E3004", Span::NONE, message);
        if ["crt1.o: No such file", "fatal error: bits/", "stdint.h: No such file"].iter().any(|s| printed.contains(s))
        {
            failure = failure.with_help("install the C library: the package libc6-dev, or libc6-dev-riscv64-cross");
        }
        Err(Error::from_tool(failure, printed))
    }

    /// The error for a tool that could not be started.
    pub(crate) fn missing(&self, cause: &io::Error) -> Error {
        let name = self.words[0].display();
        let message = match cause.kind() {
            io::ErrorKind::NotFound => format!("`{name}` is not installed"),
            _ => format!("`{name}` cannot be run: {cause}"),
        };
        Diagnostic::error("E3003", Span::NONE, message).with_help(&self.advice).into()
    }
}

fn start(command: &mut Command) -> io::Result<Child> {
    // The linker's words are read later, so they must not be translated.
    command.env("LC_ALL", "C").stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()
}

/// A value such as `clang --target=riscv64-linux-gnu` is several words, unless a file has that very name.
fn split_words(value: OsString) -> Vec<OsString> {
    if Path::new(&value).is_file() {
        return vec![value];
    }
    let words = value.as_bytes().split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    words.map(|word| OsStr::from_bytes(word).to_owned()).collect()
}
