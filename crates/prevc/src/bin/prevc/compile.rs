//! `prevc FILE...`: writes one of the forms that a program takes on its way.

use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use prev_ir::Dataflow;
use prev_source::{Diagnostic, Span};
use prevc::{Options, Toolchain};

use crate::args::{Compile, Kind};
use crate::files::{self, Inputs, is_dash};
use crate::output::Output;
use crate::scratch::{made_by, read_all};
use crate::session::{Failure, Session, wrong_call};
use crate::{counted, views};

pub(crate) fn compile(session: &mut Session, args: &Compile) -> Result<ExitCode, Failure> {
    if args.list_passes {
        return crate::print(prev_opt::pass_names().join("\n") + "\n");
    }
    let kind = args.emit.unwrap_or_else(|| kind_by_ending(args.output.as_deref()));
    let output = choose_output(args, kind)?;
    let (inputs, options) = (Inputs::of(&args.build)?, session.configure(&args.build)?);
    if !matches!(kind, Kind::Exe | Kind::Runtime) {
        session.read(&inputs.sources)?;
        if !inputs.for_linker.is_empty() {
            let unused = Diagnostic::warning("W3001", Span::NONE, "the C files and libraries are not used");
            session.show(&[unused.with_help("to make an executable, name it with -o")]);
        }
    }
    let bytes = match kind {
        Kind::Runtime => prev_runtime::source().into(),
        Kind::Tokens => views::tokens(session)?.into(),
        Kind::Ast => views::tree(session)?.into(),
        Kind::Typed => views::typed_tree(session)?.into(),
        Kind::Frames => views::frames(session, &options)?.into(),
        Kind::Flow => {
            session.lists_flow = true;
            let flow = dataflow(session, &options.needs_no_main())?;
            views::flow(&session.sources, &flow).into()
        }
        Kind::Html => views::page(session, options)?.into(),
        Kind::Header => counted::header(session)?.into(),
        Kind::Ir => session.optimise_to_expr(&args.build, &options.needs_no_main())?.to_text()?.into(),
        Kind::Dot => dataflow(session, &options.needs_no_main())?.to_dot().into(),
        Kind::Asm => {
            let (flow, assembly) = assembly(session, &options)?;
            // Freeing it would take a hundredth of the time, just before the end.
            std::mem::forget(flow);
            assembly.into()
        }
        Kind::Obj => {
            let (toolchain, (_, assembly)) = (Toolchain::new(options.target()), assembly(session, &options)?);
            read_all(session.timed("assembler", |_| made_by(|object| toolchain.assemble(&assembly, object)))?.0)?
        }
        Kind::Exe => read_all(executable(session, &inputs, &options)?)?,
    };
    output.write(&bytes, kind == Kind::Exe)?;
    Ok(ExitCode::SUCCESS)
}

fn kind_by_ending(output: Option<&Path>) -> Kind {
    match output.filter(|path| !is_dash(path)).map(files::ending).as_deref() {
        None | Some("s") => Kind::Asm,
        Some("o") => Kind::Obj,
        Some("pir") => Kind::Ir,
        Some("dot") => Kind::Dot,
        Some("html" | "htm") => Kind::Html,
        Some("h") => Kind::Header,
        Some(_) => Kind::Exe,
    }
}

fn choose_output(args: &Compile, kind: Kind) -> Result<Output, Failure> {
    let is_text = !matches!(kind, Kind::Obj | Kind::Exe);
    let path = match &args.output {
        Some(path) if !is_dash(path) => path.clone(),
        Some(_) if !is_text && io::stdout().is_terminal() => return wrong_call("a binary is not for the terminal"),
        Some(_) => return Ok(Output::Standard),
        None if is_text && args.emit.is_some() => return Ok(Output::Standard),
        None => {
            let Some(first) = args.build.files.first() else { return wrong_call("no source file is given") };
            let ending = match kind {
                _ if is_dash(first) && is_text => return Ok(Output::Standard),
                _ if is_dash(first) => {
                    return wrong_call("standard input has no name for the output; give one with -o");
                }
                Kind::Obj => "o",
                Kind::Exe => "",
                _ => "s",
            };
            PathBuf::from(first.file_name().unwrap_or_default()).with_extension(ending)
        }
    };
    // Most likely the name after -o was forgotten, and this is a source that is about to be lost.
    if let Ok(real) = fs::canonicalize(&path)
        && let Some(source) = [&path, &real].into_iter().find(|name| is_source_of_other_kind(name, kind))
    {
        return wrong_call(format!("the output would overwrite the source file `{}`", source.display()));
    }
    Output::to_file(path, &args.build.files)
}

fn is_source_of_other_kind(path: &Path, kind: Kind) -> bool {
    match &*files::ending(path) {
        "p22" | "prev" | "prev22" | "ct" => true,
        "c" => kind != Kind::Runtime,
        "pir" => kind != Kind::Ir,
        _ => false,
    }
}

fn dataflow(session: &mut Session, options: &Options) -> Result<Dataflow, Failure> {
    let program = session.lower(options)?;
    session.optimise(program, options)
}

fn assembly(session: &mut Session, options: &Options) -> Result<(Dataflow, String), Failure> {
    let flow = dataflow(session, options)?;
    let assembly = session.emit(&flow, options)?;
    Ok((flow, assembly))
}

/// Reads the sources and builds the executable, as a file that is open but has no name.
pub(crate) fn executable(session: &mut Session, inputs: &Inputs, options: &Options) -> Result<File, Failure> {
    if counted::is_among(&inputs.sources) {
        return counted::executable(session, inputs, options);
    }
    let (toolchain, others) = (options.toolchain(), &inputs.for_linker);
    // Without sources, the program is in assembly or an object file that was made earlier.
    if inputs.sources.is_empty() && inputs.has_compiled_code() {
        return linked(session, |path| match toolchain.link("", others, path) {
            Err(error) if error.misses("prev_main") => toolchain
                .link_library("", others, path)
                .map_err(|second| if second.misses("main") { error } else { second }),
            outcome => outcome,
        });
    }
    session.read(&inputs.sources)?;
    let (flow, assembly) = assembly(session, &options.clone().position_independent(false))?;
    if flow.entry.is_some() {
        return linked(session, |path| toolchain.link(&assembly, others, path).map_err(|e| e.at_declarations(&flow)));
    }
    if others.is_empty() {
        return Err(no_entry().into());
    }
    linked(session, |path| {
        let outcome = match prev_asm::check_runtime_names(&flow) {
            Ok(()) => toolchain.link_library(&assembly, others, path),
            // A library may export any name, as long as it does without the runtime.
            Err(clash) => toolchain
                .link_without_runtime(&assembly, others, path)
                .map_err(|error| if error.misses_runtime() { clash.into() } else { error }),
        };
        outcome.map_err(|error| if error.misses("main") { no_entry().into() } else { error.at_declarations(&flow) })
    })
}

/// Runs a link, which gives the C compiler's warnings, and takes over its executable.
pub(crate) fn linked(
    session: &mut Session,
    link: impl FnOnce(&Path) -> Result<String, prevc::Error>,
) -> Result<File, Failure> {
    let (file, warnings) = session.timed("assembler and linker", |_| made_by(link))?;
    session.show_tool_warnings(&warnings);
    Ok(file)
}

pub(crate) fn no_entry() -> Diagnostic {
    Diagnostic::error("E3008", Span::NONE, "the program has no `main`, so it cannot be run")
}
