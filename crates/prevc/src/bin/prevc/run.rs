//! `prevc run`: builds a program and becomes it, or interprets it.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::ExitCode;

use prev_ir::{FaultKind, Interpreter};
use prev_source::Span;
use prevc::Options;
use rustix::io::{FdFlags, fcntl_setfd};

use crate::args::Run;
use crate::files::Inputs;
use crate::session::{Failure, Session, harmless, say, wrong_call};
use crate::{compile, counted};

/// The status with which the runtime reports an error.
pub(crate) const RUNTIME_ERROR: u8 = 70;

/// The status that a shell gives for SIGPIPE, which is how a native program would end.
pub(crate) const CLOSED_PIPE: u8 = 141;

pub(crate) fn run(session: &mut Session, mut args: Run) -> Result<ExitCode, Failure> {
    // In `prevc run -- -odd.p22`, the dashes only end the options.
    if args.build.files.is_empty() && !args.args.is_empty() {
        args.build.files.push(args.args.remove(0).into());
    }
    let (mut inputs, options) = (Inputs::of(&args.build)?, session.configure(&args.build)?);
    inputs.load_from_here();
    if counted::is_among(&inputs.sources) {
        return counted::run(session, &args, &inputs, &options);
    }
    if args.steps || args.trace {
        return wrong_call("only a .ct file runs on the step machine");
    }
    if args.interpret {
        return interpret(session, &args, &inputs, &options);
    }
    // The first place on standard error is to be that of the fault.
    if args.build.checks {
        session.hide_warnings();
    }
    let executable = compile::executable(session, &inputs, &options)?;
    replace_process(session, &executable, &args.args, &options)
}

pub(crate) fn replace_process(
    session: &mut Session,
    executable: &File,
    args: &[OsString],
    options: &Options,
) -> Result<ExitCode, Failure> {
    session.show_times();

    // The program takes the place of this process, so that input, output, signals and status are all its own and
    // nothing is left to clean up. It is reached through its descriptor, which QEMU has to inherit.
    let toolchain = options.toolchain();
    fcntl_setfd(executable, FdFlags::empty()).map_err(|cause| toolchain.start_error(&cause.into()))?;
    let path = format!("/proc/self/fd/{}", executable.as_raw_fd());
    let cause = toolchain.command(Path::new(&path)).args(args).exec();
    Err(toolchain.start_error(&cause).into())
}

fn interpret(session: &mut Session, args: &Run, inputs: &Inputs, options: &Options) -> Result<ExitCode, Failure> {
    if !inputs.for_linker.is_empty() {
        return wrong_call("the interpreter cannot use C files or libraries");
    }
    if args.build.checks {
        return wrong_call("the interpreter cannot run a program with --checks; leave out --interpret");
    }
    session.read(&inputs.sources)?;
    let program = session.optimise_to_expr(&args.build, options)?;
    session.show_times();
    if !program.has_entry() {
        return Err(compile::no_entry().into());
    }
    // Standard output by itself is written at each newline, which is right only for a terminal.
    let stdout = io::stdout().lock();
    let is_terminal = stdout.is_terminal();
    let mut output =
        BufWriter::with_capacity(if is_terminal { 0 } else { 1 << 16 }, Tracked { stdout, mid_line: false });
    match Interpreter::new(&program)?.run(&mut io::stdin().lock(), &mut output) {
        Ok(status) => Ok(ExitCode::from(status as u8)),
        Err(fault) if *fault.kind() == FaultKind::Output(io::ErrorKind::BrokenPipe) => Ok(ExitCode::from(CLOSED_PIPE)),
        Err(fault) => {
            if is_terminal && output.get_ref().mid_line && io::stderr().is_terminal() {
                say("\n");
            }
            Ok(runtime_error(session, fault.span(), &fault.to_string()))
        }
    }
}

/// Standard output, and whether its last line lacks its end.
struct Tracked {
    stdout: io::StdoutLock<'static>,
    mid_line: bool,
}

impl Write for Tracked {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.stdout.write(bytes)?;
        self.mid_line = bytes[..written].last().map_or(self.mid_line, |&last| last != b'\n');
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush()
    }
}

/// Reports an error of a program that prevc runs by itself, as the runtime would.
pub(crate) fn runtime_error(session: &Session, span: Span, message: &str) -> ExitCode {
    say(&(harmless(&format!("{}runtime error: {message}", session.place(span))) + "\n"));
    ExitCode::from(RUNTIME_ERROR)
}
