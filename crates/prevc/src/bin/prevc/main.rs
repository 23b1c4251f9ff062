//! The `prevc` command: reads the command line and the files, calls the library, and is the only part that prints.

mod args;
mod compile;
mod counted;
mod explain;
mod files;
mod fmt;
mod lsp;
mod output;
mod run;
mod scratch;
mod session;
mod signals;
mod threads;
mod trial;
mod views;

use std::backtrace::{Backtrace, BacktraceStatus};
use std::io::{self, Write};
use std::panic;
use std::process::{self, ExitCode};
use std::sync::Once;

use clap::{CommandFactory, Parser};

use args::{Cli, Command, Messages};
use output::Output;
use session::{Failure, Session, say};

/// With the C library's allocator, a quarter of the time of a large compilation goes into allocating.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    panic::set_hook(Box::new(report_bug));
    prev_source::internal::on_reserved_stack(obey_command_line)
}

fn obey_command_line() -> ExitCode {
    let cli = match Cli::try_parse_from(args::command_first(args::respell(std::env::args_os().collect()))) {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() => args::with_tip(error).exit(),
        Err(help) => {
            return Session::conduct(Messages::default(), |_| {
                Output::Standard.judge(help.print().and_then(|()| io::stdout().flush()))?;
                Ok(ExitCode::SUCCESS)
            });
        }
    };
    match cli.command {
        None => Session::conduct(cli.compile.build.messages, |session| compile::compile(session, &cli.compile)),
        Some(Command::Run(run)) => Session::conduct(run.build.messages, |session| run::run(session, *run)),
        Some(Command::Check { files, messages }) => Session::conduct(messages, |session| {
            let sources = files::Inputs::of_files(&files)?.sources;
            session.read(&sources)?;
            if counted::is_among(&sources) {
                return counted::check(session);
            }
            session.show(&prevc::check(&session.sources)?);
            Ok(ExitCode::SUCCESS)
        }),
        Some(Command::Fmt(call)) => Session::conduct(call.messages, |session| fmt::fmt(session, &call)),
        Some(Command::Trial(trial)) => trial.conduct(),
        Some(Command::Lsp { .. }) => lsp::serve(),
        Some(Command::Explain { code }) => Session::conduct(Messages::default(), |_| explain::explain(code.as_deref())),
        Some(Command::Completions { shell }) => Session::conduct(Messages::default(), |_| {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "prevc", &mut script);
            print(&script)
        }),
    }
}

/// Ends a command by writing its result to standard output.
fn print(text: impl AsRef<[u8]>) -> Result<ExitCode, Failure> {
    Output::Standard.write(text.as_ref(), false)?;
    Ok(ExitCode::SUCCESS)
}

fn report_bug(panic: &panic::PanicHookInfo) {
    // Several threads may run into the same bug.
    static REPORTED: Once = Once::new();
    REPORTED.call_once(|| {
        // stacker has no other way to say that the kernel refuses it more stack.
        if panic.location().is_some_and(|place| place.file().contains("mmap_stack_restore_guard")) {
            say("error: out of memory: the limits that `ulimit` shows are too low, or the program is nested too deeply\n");
            process::exit(1);
        }
        say("error: prevc crashed. This is a bug in prevc itself, not a mistake in your program.\n");
        say("Please report it, with the source files and these lines:\n");
        say(&format!("  version: {}\n", env!("CARGO_PKG_VERSION")));
        say(&format!("  command: {:?}\n", std::env::args_os().collect::<Vec<_>>()));
        say(&format!("  cause: {}\n", panic.to_string().replace('\n', " ")));
        let trace = Backtrace::capture();
        if trace.status() == BacktraceStatus::Captured {
            say(&trace.to_string());
        }
    });
}
