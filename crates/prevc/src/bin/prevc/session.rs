//! One call of prevc: its sources, the stages that compiling and running share, and all that goes to standard error.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{env, mem};

use clap::ColorChoice;
use prev_ir::{Dataflow, Program};
use prev_source::internal::Patient;
use prev_source::{Diagnostic, Format, Renderer, Sources, Span};
use prevc::{Cpu, Level, Options, Target};

use crate::args::{Build, ErrorFormat, Messages};
use crate::{files, threads, views};

/// The most lines of another program's complaints that are passed on.
const MOST_TOOL_LINES: usize = 100;

/// Why a command did not do its work.
pub(crate) enum Failure {
    /// The command line asks for something that makes no sense.
    WrongCall(String),
    Error(prevc::Error),
}

impl<E: Into<prevc::Error>> From<E> for Failure {
    fn from(error: E) -> Failure {
        Failure::Error(error.into())
    }
}

pub(crate) fn wrong_call<T>(message: impl Into<String>) -> Result<T, Failure> {
    Err(Failure::WrongCall(message.into()))
}

pub(crate) struct Session {
    pub(crate) sources: Sources,
    messages: Messages,
    /// The stages and passes so far, if their times are to be shown.
    times: Option<Vec<(String, Duration)>>,
    /// The passes after which the IR is to be shown.
    watched: Vec<String>,
    /// The stages of the back end after which the code has yet to be shown.
    watched_stages: Vec<String>,
    /// Whether the IR is shown as a listing of the dataflow form, and not as text that can be read back.
    pub(crate) lists_flow: bool,
}

impl Session {
    /// Runs a command, reports its failure, and gives the exit status.
    pub(crate) fn conduct(
        messages: Messages,
        command: impl FnOnce(&mut Session) -> Result<ExitCode, Failure>,
    ) -> ExitCode {
        let mut session = Session {
            sources: Sources::new(),
            messages,
            times: None,
            watched: Vec::new(),
            watched_stages: Vec::new(),
            lists_flow: false,
        };
        match command(&mut session) {
            Ok(status) => {
                session.watched_stages.iter().for_each(|stage| session.show_idle(stage));
                session.show_times();
                status
            }
            Err(Failure::WrongCall(message)) => {
                say(&format!("error: {}\n\nFor more information, try '--help'.\n", harmless(&message)));
                ExitCode::from(2)
            }
            Err(Failure::Error(error)) => {
                session.show_tool_output(error.tool_output());
                session.show(error.diagnostics());
                ExitCode::FAILURE
            }
        }
    }

    pub(crate) fn read(&mut self, paths: &[PathBuf]) -> Result<(), Failure> {
        if paths.is_empty() {
            return wrong_call("no source file is given");
        }
        for path in paths {
            let (name, bytes) = files::read_source(path)?;
            self.sources.add(name, bytes)?;
        }
        threads::start(self.sources.files().iter().map(|file| file.text().len()).sum());
        Ok(())
    }

    /// The library's options for this command line.
    pub(crate) fn configure(&mut self, build: &Build) -> Result<Options, Failure> {
        let Some(target) =
            build.target.as_ref().map(|named| named.target).or(build.cpu.map(Target::of)).or(Target::host())
        else {
            return wrong_call("this machine is not one of the targets; choose one with -t x86_64 or -t riscv64");
        };
        if let Some(cpu) = build.cpu.filter(|&cpu| Target::of(cpu) != target) {
            return wrong_call(format!("`{cpu}` is a processor of the target {}, not of {target}", Target::of(cpu)));
        }
        let refusal = build.files.iter().filter(|_| build.checks).find_map(|file| match &*files::ending(file) {
            "pir" => Some("IR that was written with --checks keeps its checks"),
            "ct" => Some("the proof of a .ct file already rules out a bad index"),
            _ => None,
        });
        if let Some(instead) = refusal {
            return wrong_call(format!("--checks is for PREV'22 sources; {instead}"));
        }
        if let Some(named) = build.target.as_ref().filter(|named| Target::is_of_other_system(&named.name)) {
            let message = format!("`{}` is no Linux triple, but the code is for Linux", named.name);
            let help = format!("write `-t {target}` or `-t {target}-linux-gnu`");
            self.show(&[Diagnostic::warning("W3004", Span::NONE, message).with_help(help)]);
        }
        if build.registers.is_some_and(|count| count < target.least_registers()) {
            return wrong_call(format!("--registers must be at least {} for {target}", target.least_registers()));
        }
        let wanted = &build.optimiser;
        (self.watched_stages, self.watched) =
            wanted.print_after.iter().cloned().partition(|name| prev_asm::STAGES.contains(&name.as_str()));
        self.times = wanted.time_passes.then(Vec::new);
        let options = Options::new(target, build.level).checks(build.checks).debug(build.debug);
        let options = build.registers.into_iter().fold(options, Options::registers);
        let cpu = build.cpu.or_else(|| Cpu::of_triple(&build.target.as_ref()?.name));
        Ok(cpu.into_iter().fold(options, Options::cpu).optimiser(|mut optimiser| {
            if let Some(passes) = &wanted.passes {
                optimiser = optimiser.only(passes);
            }
            optimiser = self.watched.iter().fold(optimiser, |optimiser, pass| optimiser.dump_after(pass));
            optimiser.skip(&wanted.skip_passes).verify(wanted.verify).remarks(wanted.remarks)
        }))
    }

    /// Runs the front end, and shows the warnings.
    pub(crate) fn lower(&mut self, options: &Options) -> Result<Program, Failure> {
        let (program, warnings) = self.timed("front end", |sources| prevc::lower(sources, options))?;
        self.show(&warnings);
        Ok(program)
    }

    /// Runs the passes, and shows what they were asked to tell.
    pub(crate) fn optimise(&mut self, program: Program, options: &Options) -> Result<Dataflow, Failure> {
        let start = Instant::now();
        let (flow, report) = prevc::optimise(&program, options)?;
        if let Some(times) = &mut self.times {
            let in_passes = report.times().iter().map(|&(_, time)| time).sum();
            times.push(("dataflow form".into(), start.elapsed().saturating_sub(in_passes)));
            times.extend(report.times().iter().map(|(pass, time)| (format!("pass {pass}"), *time)));
        }
        self.show_dumps(report.dumps())?;
        let mut remarks = String::new();
        for remark in report.remarks() {
            let place = self.place(remark.span());
            let under = remark.assumption().map(|name| format!(", under {name}")).unwrap_or_default();
            remarks += &harmless(&format!("{place}remark[{}]: {}{under}", remark.pass(), remark.message()));
            remarks.push('\n');
        }
        say(&remarks);
        Ok(flow)
    }

    /// The program in expression form after the passes. If none are to run, it stays as the front end made it, so
    /// that the assumptions which someone wrote by hand are kept.
    pub(crate) fn optimise_to_expr(&mut self, build: &Build, options: &Options) -> Result<Program, Failure> {
        let program = self.lower(options)?;
        if build.level == Level::O0 && build.optimiser.passes.is_none() {
            self.show_dumps(&[])?;
            return Ok(program);
        }
        let flow = self.optimise(program, options)?;
        Ok(self.timed("expression form", |_| flow.to_program()))
    }

    fn show_dumps(&self, dumps: &[(&str, Dataflow)]) -> Result<(), Failure> {
        for (pass, flow) in dumps {
            let text = if self.lists_flow { views::flow(&self.sources, flow) } else { flow.to_program().to_text()? };
            say(&format!("; after {pass}\n{text}"));
        }
        for idle in self.watched.iter().filter(|watched| dumps.iter().all(|(pass, _)| pass != watched)) {
            self.show_idle(idle);
        }
        Ok(())
    }

    fn show_idle(&self, pass: &str) {
        self.show(&[Diagnostic::warning("W3003", Span::NONE, format!("the pass `{pass}` did not run"))]);
    }

    /// Runs the back end, and shows the code after the stages that are watched.
    pub(crate) fn emit(&mut self, flow: &Dataflow, options: &Options) -> Result<String, Failure> {
        let watched = mem::take(&mut self.watched_stages);
        let traces = if watched.is_empty() { Vec::new() } else { options.inspect(flow)? };
        for stage in prev_asm::STAGES.into_iter().filter(|stage| watched.iter().any(|name| name == stage)) {
            match views::stage(&self.sources, &traces, stage).as_str() {
                "" => self.show_idle(stage),
                text => say(&format!("; after {stage}\n{text}")),
            }
        }
        Ok(self.timed("back end", |_| prevc::emit(flow, options))?)
    }

    /// `FILE:LINE:COLUMN: ` to begin a line with, or nothing for a span without a place.
    pub(crate) fn place(&self, span: Span) -> String {
        self.sources.locate(span).map(|place| format!("{place}: ")).unwrap_or_default()
    }

    pub(crate) fn timed<T>(&mut self, stage: &str, work: impl FnOnce(&Sources) -> T) -> T {
        let start = Instant::now();
        let result = work(&self.sources);
        if let Some(times) = &mut self.times {
            times.push((stage.into(), start.elapsed()));
        }
        result
    }

    /// Shows the times of the stages, if that was asked for and has not been done.
    pub(crate) fn show_times(&mut self) {
        let Some(mut times) = mem::take(&mut self.times) else { return };
        times.push(("total".into(), times.iter().map(|&(_, time)| time).sum()));
        times.iter().for_each(|(stage, time)| say(&format!("{:10.3} ms  {stage}\n", time.as_secs_f64() * 1e3)));
    }

    pub(crate) fn hide_warnings(&mut self) {
        self.messages.no_warnings = true;
    }

    pub(crate) fn show(&self, diagnostics: &[Diagnostic]) {
        let wanted = |diagnostic: &&Diagnostic| diagnostic.is_error() || !self.messages.no_warnings;
        let shown: Vec<Diagnostic> = diagnostics.iter().filter(wanted).cloned().collect();
        let format = match self.messages.error_format {
            ErrorFormat::Human => Format::Human,
            ErrorFormat::Short => Format::Short,
            ErrorFormat::Json => Format::Json,
        };
        say(&Renderer::new(format).with_color(self.uses_color()).render_all(&self.sources, &shown));
    }

    /// Passes on the warnings of the C compiler.
    pub(crate) fn show_tool_warnings(&self, output: &str) {
        if !self.messages.no_warnings {
            self.show_tool_output(output);
        }
    }

    fn show_tool_output(&self, output: &str) {
        let lines = output.lines().take(MOST_TOOL_LINES);
        if self.messages.error_format != ErrorFormat::Json {
            lines.for_each(|line| say(&(harmless(line) + "\n")));
        } else if !output.is_empty() {
            let said = Diagnostic::warning("W3002", Span::NONE, "the C compiler printed this");
            say(&Renderer::new(Format::Json).render(&self.sources, &lines.fold(said, Diagnostic::with_note)));
        }
    }

    fn uses_color(&self) -> bool {
        let refused = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || env::var_os("TERM").is_some_and(|name| name == "dumb");
        match self.messages.color {
            ColorChoice::Auto => io::stderr().is_terminal() && !refused,
            choice => choice == ColorChoice::Always,
        }
    }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(crate) fn say(text: &str) {
    Patient(io::stderr()).write_all(text.as_bytes()).ok();
}

/// One line without the characters that would command a terminal.
pub(crate) fn harmless(line: &str) -> String {
    line.replace(|c: char| c.is_control() && c != '\t', "\u{fffd}")
}
