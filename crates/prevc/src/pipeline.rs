//! The stages from source text to assembly.

use std::path::Path;

use prev_asm::{Cpu, Target};
use prev_ir::flow::Linkage;
use prev_ir::{Dataflow, Program};
use prev_opt::{Level, Report};
use prev_sema::returns_twice;
use prev_source::{Diagnostic, SourceFile, Sources, Span};

use crate::{Error, Toolchain};

/// How to compile.
#[derive(Clone, Debug)]
pub struct Options {
    target: Target,
    cpu: Option<Cpu>,
    checks: bool,
    debug: bool,
    needs_no_main: bool,
    optimiser: prev_opt::Options,
    back_end: prev_asm::Options,
}

impl Options {
    /// Compiles for this target, at this level.
    pub fn new(target: Target, level: Level) -> Options {
        let optimiser = prev_opt::Options::new(level).machine(target.into());
        let back_end = prev_asm::Options::new(target).optimise(level != Level::O0);
        Options { target, cpu: None, checks: false, debug: false, needs_no_main: false, optimiser, back_end }
    }

    /// Generates code for this processor alone, which must be one of the target's. By default the code runs on all of
    /// them, and picks its vector loops when it starts.
    #[must_use]
    pub fn cpu(self, cpu: Cpu) -> Options {
        let optimiser = self.optimiser.vector_units(cpu.vector_units()).extrema(cpu.has_extrema());
        Options { cpu: Some(cpu), optimiser, back_end: self.back_end.cpu(cpu), ..self }
    }

    /// Changes what the optimiser does, as in `options.optimiser(|passes| passes.verify(true))`.
    #[must_use]
    pub fn optimiser(self, change: impl FnOnce(prev_opt::Options) -> prev_opt::Options) -> Options {
        Options { optimiser: change(self.optimiser), ..self }
    }

    /// Whether the code has to link with a plain `cc`, as it does by default. Otherwise it is a little faster, and
    /// needs [`Toolchain::link`](crate::Toolchain::link) or `cc -no-pie`.
    #[must_use]
    pub fn position_independent(self, wanted: bool) -> Options {
        Options { back_end: self.back_end.position_independent(wanted), ..self }
    }

    /// Whether a PREV'22 program is to stop, with a report, at whatever the language leaves undefined.
    #[must_use]
    pub fn checks(self, checks: bool) -> Options {
        Options { checks, ..self }
    }

    /// Whether to write debug information: lines at every level, and variables at [`Level::O0`]. It is gathered
    /// by [`lower`], so a program that was built another way needs [`Program::debug_lines`].
    #[must_use]
    pub fn debug(self, debug: bool) -> Options {
        Options { debug, ..self }
    }

    /// Lets the allocator hand out no more than this many registers, and at least [`Target::least_registers`].
    #[must_use]
    pub fn registers(self, count: usize) -> Options {
        Options { back_end: self.back_end.registers(count), ..self }
    }

    /// Lets a PREV'22 program do without `main`, so that its forms can be shown.
    #[must_use]
    #[doc(hidden)]
    pub fn needs_no_main(self) -> Options {
        Options { needs_no_main: true, ..self }
    }

    /// What the stages of the back end make of each function.
    #[doc(hidden)]
    pub fn inspect(&self, flow: &Dataflow) -> Result<Vec<prev_asm::Trace>, Error> {
        Ok(prev_asm::inspect(flow, &self.back_end)?)
    }

    /// The tools that link and run such a program.
    pub fn toolchain(&self) -> Toolchain {
        self.cpu.into_iter().fold(Toolchain::new(self.target), Toolchain::cpu).for_debugger(self.debug)
    }

    /// The processor that the code is for.
    pub fn target(&self) -> Target {
        self.target
    }
}

/// The languages that prevc reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// PREV'22: any file whose ending names no other language.
    Prev,
    /// The text of the IR, in a file that ends in `.pir`.
    Ir,
    /// The counted language, in a file that ends in `.ct`.
    Counted,
}

impl Language {
    /// The language of a program, by the endings of its files, in capitals or small letters.
    ///
    /// # Errors
    /// If there are several files and not all are PREV'22.
    pub fn of(sources: &Sources) -> Result<Language, Error> {
        let of_file = |file: &SourceFile| match Path::new(file.name()).extension() {
            Some(ending) if ending.eq_ignore_ascii_case("pir") => Language::Ir,
            Some(ending) if ending.eq_ignore_ascii_case("ct") => Language::Counted,
            _ => Language::Prev,
        };
        match (sources.files(), sources.files().iter().find(|file| of_file(file) != Language::Prev)) {
            (_, None) => Ok(Language::Prev),
            ([only], _) => Ok(of_file(only)),
            (_, Some(file)) => {
                let message = format!("`{}` is a whole program, and cannot be joined with other sources", file.name());
                Err(Diagnostic::error("E3006", Span::NONE, message).into())
            }
        }
    }
}

/// Compiles a program to assembly, without its warnings.
pub fn compile(sources: &Sources, options: &Options) -> Result<String, Error> {
    let (program, _warnings) = lower(sources, options)?;
    let (flow, _report) = optimise(&program, options)?;
    drop(program);
    emit(&flow, options)
}

/// Looks for mistakes in a program, which need have no entry point. Gives its warnings.
pub fn check(sources: &Sources) -> Result<Vec<Diagnostic>, Error> {
    match Language::of(sources)? {
        Language::Prev => Ok(prev_sema::analyse(sources)?.warnings().to_vec()),
        Language::Ir => read_ir(sources).map(|(_, warnings)| warnings),
        Language::Counted => {
            let checked = prev_ct::analyse(&sources.files()[0])?;
            Ok(checked.warnings().iter().cloned().chain(checked.prove()?.name_warning()).collect())
        }
    }
}

/// Runs the front end of the program's language. Gives its IR and its warnings.
pub fn lower(sources: &Sources, options: &Options) -> Result<(Program, Vec<Diagnostic>), Error> {
    let (mut program, warnings) = run_front_end(sources, options)?;
    if options.debug {
        program.debug_lines(sources, &std::env::current_dir().unwrap_or_default());
    }
    Ok((program, warnings))
}

fn run_front_end(sources: &Sources, options: &Options) -> Result<(Program, Vec<Diagnostic>), Error> {
    match Language::of(sources)? {
        Language::Prev => {
            let checked = prev_sema::analyse(sources)?;
            let lowering = prev_lower::Options::default()
                .checks(options.checks)
                .debug(options.debug)
                .needs_no_main(options.needs_no_main);
            Ok((prev_lower::lower(&checked, sources, &lowering)?, checked.warnings().to_vec()))
        }
        Language::Ir => read_ir(sources),
        Language::Counted => {
            let checked = prev_ct::analyse(&sources.files()[0])?;
            let proof = checked.prove()?;
            Ok((proof.lower(), checked.warnings().iter().cloned().chain(proof.name_warning()).collect()))
        }
    }
}

fn read_ir(sources: &Sources) -> Result<(Program, Vec<Diagnostic>), Error> {
    let file = &sources.files()[0];
    let program = Program::from_text(file)?;
    // Only the dataflow form shows its functions, and making it is not free.
    let mut words = file.text().split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    if !words.any(|word| returns_twice(word, Span::NONE).is_some()) {
        return Ok((program, Vec::new()));
    }
    let flow = Dataflow::from_program(&program)?;
    let externals = flow.functions.values().filter(|function| function.linkage == Linkage::External);
    Ok((program, externals.filter_map(|function| returns_twice(&function.name, function.span)).collect()))
}

/// Brings a program into the dataflow form, and runs the passes on it.
pub fn optimise(program: &Program, options: &Options) -> Result<(Dataflow, Report), Error> {
    let mut flow = Dataflow::from_program(program)?;
    let report = prev_opt::optimise(&mut flow, &options.optimiser)?;
    Ok((flow, report))
}

/// Writes the assembly.
pub fn emit(flow: &Dataflow, options: &Options) -> Result<String, Error> {
    Ok(prev_asm::emit(flow, &options.back_end)?)
}
