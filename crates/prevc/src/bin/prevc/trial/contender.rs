//! The compiler under test, and how it is run on one program.

use std::ffi::OsString;
use std::fs::{self, File};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, io};

use clap::builder::NonEmptyStringValueParser;
use prev_source::{Diagnostic, Span};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::process::{self, Limits, Outcome};
use crate::files::{self, plain};
use crate::scratch::scratch_error;

/// The most that prevc's own run of a program may print.
const MOST_REFERENCE_OUTPUT: usize = 64 << 20;
/// A name leaves room for the endings that a compiler adds.
const LONGEST_NAME: usize = 100;

#[derive(clap::Args)]
pub(super) struct Contender {
    /// A shell command that compiles and runs the program `{}`, in a scratch folder [default: prevc itself]
    #[arg(long, value_name = "COMMAND", value_parser = NonEmptyStringValueParser::new())]
    with: Option<String>,
    /// How long the command may take on one program
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// How much it may print beyond what is expected
    #[arg(long, value_name = "BYTES", default_value_t = 1 << 20)]
    max_output: usize,
    /// How many commands to run at once [default: one for each processor]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

/// A program, and its input.
pub(super) struct Program {
    pub(super) path: PathBuf,
    pub(super) source: Vec<u8>,
    pub(super) input: Vec<u8>,
}

impl Program {
    pub(super) fn read(path: &Path) -> Result<Program, Diagnostic> {
        let (source, input) = (files::read_source(path)?.1, beside(path, "in")?.unwrap_or_default());
        Ok(Program { path: path.to_owned(), source, input })
    }

    /// Its name in letters that mean nothing to a shell, however often a script expands it.
    fn plain_name(&self) -> String {
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        let plain = stem.chars().take(LONGEST_NAME).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' });
        plain.collect::<String>() + ".p22"
    }
}

/// The contents of the file with this ending beside a program, if there is one.
pub(super) fn beside(program: &Path, ending: &str) -> Result<Option<Vec<u8>>, Diagnostic> {
    let path = program.with_extension(ending);
    path.exists().then(|| files::read_source(&path).map(|(_, bytes)| bytes)).transpose()
}

impl Contender {
    pub(super) fn is_prevc(&self) -> bool {
        self.with.is_none()
    }

    pub(super) fn threads(&self) -> Result<ThreadPool, Diagnostic> {
        let pool = ThreadPoolBuilder::new().num_threads(self.jobs.map_or(0, NonZeroUsize::get)).build();
        pool.map_err(|cause| cannot_start(&io::Error::other(cause)))
    }

    pub(super) fn run(&self, program: &Program, expected_bytes: usize) -> Result<Outcome, Diagnostic> {
        let limits = Limits { time: self.timeout, output_bytes: expected_bytes.saturating_add(self.max_output) };
        let Some(script) = &self.with else { return run_prevc(program, &[], limits) };
        in_scratch(program, limits, |path| {
            let (script, words) = shell_script(script, path);
            let mut shell = Command::new("sh");
            shell.arg("-c").arg(script).arg("sh").args(words);
            Ok(shell)
        })
    }

    /// What the program does when prevc compiles it with `--checks`.
    pub(super) fn run_reference(&self, program: &Program) -> Result<Outcome, Diagnostic> {
        run_prevc(program, &["--checks"], Limits { time: self.timeout, output_bytes: MOST_REFERENCE_OUTPUT })
    }
}

fn run_prevc(program: &Program, options: &[&str], limits: Limits) -> Result<Outcome, Diagnostic> {
    in_scratch(program, limits, |_| {
        let mut prevc = Command::new(env::current_exe()?);
        prevc.args(["run", "-w", "--error-format", "short"]).args(options).arg(program.plain_name());
        Ok(prevc)
    })
}

/// Runs a command in a new folder, on a copy of the program there, since compilers write beside their source.
fn in_scratch(
    program: &Program,
    limits: Limits,
    command: impl FnOnce(&Path) -> io::Result<Command>,
) -> Result<Outcome, Diagnostic> {
    let scratch = tempfile::TempDir::with_prefix("prevc-").map_err(scratch_error)?;
    let folder = std::path::absolute(&scratch).map_err(scratch_error)?;
    let path = folder.join(program.plain_name());
    let input = path.with_extension("in");
    fs::write(&path, &program.source).and_then(|()| fs::write(&input, &program.input)).map_err(scratch_error)?;
    let input = File::open(input).map_err(scratch_error)?;
    // A command that is ended cannot remove its own scratch files.
    let run =
        |mut command: Command| process::run(command.current_dir(&folder).env("TMPDIR", &folder).stdin(input), limits);
    let mut outcome = command(&path).and_then(run).map_err(|cause| cannot_start(&cause))?;
    outcome.stderr = String::from_utf8_lossy(&outcome.stderr).replace(&format!("{}/", folder.display()), "").into();
    Ok(outcome)
}

/// The script for `sh -c`, and the paths that it gets as `$1` and so on, which keeps them text. The script runs in
/// another folder, so besides `{}` each word that names a file from here is one of them.
fn shell_script(command: &str, program: &Path) -> (String, Vec<OsString>) {
    let command = if command.contains("{}") { command.to_owned() } else { format!("{command} {{}}") };
    let is_border = |c: char| c.is_whitespace() || ";&|()<>'\"".contains(c);
    let pieces: Vec<&str> = command.split_inclusive(is_border).collect();
    let (mut script, mut paths, mut made) = (String::new(), vec![program.into()], vec!["a.out"]);
    let mut quote = None;
    for piece in pieces {
        let word = piece.trim_end_matches(is_border);
        let (before, name) = (script.trim_end_matches([' ', '"', '\'']), word.trim_start_matches("./"));
        let is_command = before.is_empty() || before.ends_with([';', '&', '|', '(', '\n']);
        made.extend((before.ends_with('>') || before.ends_with(" -o")).then_some(name));
        let path = Path::new(word);
        let is_from_here =
            if word.contains('/') { path.is_relative() && path.exists() } else { !is_command && path.is_file() };
        let parameter = |number: usize| match quote {
            None => format!("\"${{{number}}}\""),
            Some('"') => format!("${{{number}}}"),
            Some(_) => format!("'\"${{{number}}}\"'"),
        };
        match std::path::absolute(path) {
            Ok(path) if is_from_here && !made.contains(&name) => {
                paths.push(path.into());
                script += &(parameter(paths.len()) + &piece[word.len()..]);
            }
            _ => script += &piece.replace("{}", &parameter(1)),
        }
        let mark = piece.chars().next_back().filter(|last| "'\"".contains(*last) && !word.ends_with('\\'));
        quote = if quote == mark { None } else { quote.or(mark) };
    }
    (script, paths)
}

fn cannot_start(cause: &io::Error) -> Diagnostic {
    Diagnostic::error("E3010", Span::NONE, format!("cannot run the command: {}", plain(cause)))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a number of seconds above zero")
}
