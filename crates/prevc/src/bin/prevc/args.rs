//! The command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};
use prevc::{Cpu, Level, Target};

const EXAMPLES: &str = "\
Examples:
  prevc run hello.p22                     build and run
  prevc run -t riscv64 hello.p22          the same for RISC-V, under QEMU
  prevc hello.p22                         write hello.s
  prevc main.p22 lib.p22 -o main          make an executable of two files
  prevc main.p22 helper.c -lm -o main     call C
  prevc --emit ir --remarks hello.p22     see what the optimiser did
  prevc check equal.ct                    prove that a routine takes constant time
  prevc explain E3005                     read about an error

Environment:
  PREVC_CC, PREVC_QEMU    the C compiler and the emulator to use
  NO_COLOR                turns colour off

Exit status: 0 for success, 1 for a rejected program or a failed tool, 2 for a wrong call.
`prevc run` ends with the status of the program.";

/// An optimising compiler from PREV'22 to x86-64 and RISC-V
#[derive(Parser)]
#[command(name = "prevc", version, after_help = EXAMPLES)]
#[command(args_conflicts_with_subcommands = true, arg_required_else_help = true, args_override_self = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,
    #[command(flatten)]
    pub(crate) compile: Compile,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Build a program and run it
    Run(Box<Run>),
    /// Only look for mistakes; the program needs no main
    Check {
        /// The source files of one program, or `-` for standard input
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        messages: Messages,
    },
    /// Format source files
    Fmt(crate::fmt::Fmt),
    #[command(flatten)]
    Trial(crate::trial::Trial),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp {
        /// Changes nothing; some editors pass it
        #[arg(long)]
        stdio: bool,
    },
    /// Explain an error's code, with a wrong and a right example
    Explain {
        /// Such as E3005; without one, all codes are listed
        code: Option<String>,
    },
    /// Print the completions for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(crate) struct Compile {
    /// Where to write; the ending picks what: .s, .o, .pir, .dot, .html, .h, or else an executable. `-` is standard output
    #[arg(short, long, value_name = "PATH", allow_hyphen_values = true)]
    pub(crate) output: Option<PathBuf>,
    /// What to write, whatever the ending; text goes to standard output unless -o is given
    #[arg(long, value_name = "KIND")]
    pub(crate) emit: Option<Kind>,
    /// Print the names of the passes
    #[arg(long, help_heading = "Optimiser")]
    pub(crate) list_passes: bool,
    #[command(flatten)]
    pub(crate) build: Build,
}

#[derive(Args)]
pub(crate) struct Run {
    /// Run the IR in the interpreter, which needs no other tool
    #[arg(long)]
    pub(crate) interpret: bool,
    /// Run a .ct file on the step machine, and count its steps
    #[arg(long, conflicts_with = "interpret")]
    pub(crate) steps: bool,
    /// As --steps, and show each step's count, rules and term
    #[arg(long, conflicts_with = "interpret")]
    pub(crate) trace: bool,
    #[command(flatten)]
    pub(crate) build: Build,
    /// The program's arguments
    #[arg(last = true)]
    pub(crate) args: Vec<OsString>,
}

/// What compiling and running share.
#[derive(Args)]
pub(crate) struct Build {
    /// The sources of one program, or `-` for standard input; .c, .s, .o, .a and .so files go to the linker
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// x86_64, riscv64, one of their aliases, or a Linux triple [default: this machine]
    #[arg(short, long)]
    pub(crate) target: Option<NamedTarget>,
    /// Generate for this processor alone: x86-64, x86-64-v2, -v3, -v4, native, or a RISC-V ISA string such as
    /// rv64gcv_zba_zbb. Also spelt -march=NAME [default: RV64GC, or any x86-64 with the vectors that it turns out to have]
    #[arg(long, value_name = "NAME")]
    pub(crate) cpu: Option<Cpu>,
    /// How hard to optimise; 1 has the passes that cost little time
    #[arg(short = 'O', value_name = "LEVEL", default_value = "2", value_parser = level())]
    pub(crate) level: Level,
    /// Let the allocator use only so many registers: at least 5 on x86_64, and 4 on riscv64
    #[arg(long, value_name = "N")]
    pub(crate) registers: Option<usize>,
    /// Stop at a bad index, pointer or `del`, or a division by zero, and report its line
    #[arg(long)]
    pub(crate) checks: bool,
    /// Write debug information; variables need -O0
    #[arg(short = 'g')]
    pub(crate) debug: bool,
    /// Link with a library
    #[arg(short = 'l', value_name = "NAME", value_parser = library())]
    pub(crate) libraries: Vec<OsString>,
    /// Look for libraries in a folder
    #[arg(short = 'L', value_name = "FOLDER")]
    pub(crate) library_folders: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) optimiser: Optimiser,
    #[command(flatten)]
    pub(crate) messages: Messages,
}

/// A target, and what the command line called it.
#[derive(Clone)]
pub(crate) struct NamedTarget {
    pub(crate) target: Target,
    pub(crate) name: String,
}

impl FromStr for NamedTarget {
    type Err = prev_asm::Error;

    fn from_str(name: &str) -> Result<NamedTarget, Self::Err> {
        Ok(NamedTarget { target: name.parse()?, name: name.to_owned() })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Optimiser")]
pub(crate) struct Optimiser {
    /// Run these passes, in this order, instead of the level's
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = pass(), hide_possible_values = true)]
    pub(crate) passes: Option<Vec<String>>,
    /// Leave these passes out
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = pass(), hide_possible_values = true)]
    pub(crate) skip_passes: Vec<String>,
    /// Show the IR after each run of this pass, or the code after a stage of the back end: lower, clean,
    /// instructions, allocate or frame
    #[arg(long, value_name = "PASS", value_delimiter = ',', value_parser = pass_or_stage(), hide_possible_values = true)]
    pub(crate) print_after: Vec<String>,
    /// Show the time that each stage and pass takes
    #[arg(long)]
    pub(crate) time_passes: bool,
    /// Check the IR after each pass
    #[arg(long)]
    pub(crate) verify: bool,
    /// Say what was optimised, and under which assumption
    #[arg(long)]
    pub(crate) remarks: bool,
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Messages")]
pub(crate) struct Messages {
    /// Show no warnings
    #[arg(short = 'w', long)]
    pub(crate) no_warnings: bool,
    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub(crate) color: ColorChoice,
    /// How to show errors and warnings
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    pub(crate) error_format: ErrorFormat,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(crate) enum ErrorFormat {
    #[default]
    Human,
    Short,
    Json,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Kind {
    /// The tokens
    Tokens,
    /// The syntax tree
    Ast,
    /// The syntax tree with its types and bindings
    Typed,
    /// The frames of the functions at -O0, and the layout of the records
    Frames,
    /// The IR, after the passes
    Ir,
    /// The IR as a listing of instructions, with its source lines
    Flow,
    /// One page that shows all forms side by side, and what each pass does
    Html,
    /// The IR as a graph, for Graphviz
    Dot,
    /// Assembly
    Asm,
    /// An object file, without the runtime
    Obj,
    /// An executable
    Exe,
    /// A C header for the function that a .ct file exposes
    Header,
    /// The C source of the runtime
    Runtime,
}

/// Rewrites `-march=NAME`, which is how C compilers spell `--cpu=NAME`.
pub(crate) fn respell(mut words: Vec<OsString>) -> Vec<OsString> {
    for at in 1..words.iter().position(|word| word == "--").unwrap_or(words.len()) {
        if let Some(name) =
            words[at].to_str().and_then(|word| word.strip_prefix("-march=")).filter(|_| words[at - 1] != "-o")
        {
            words[at] = format!("--cpu={name}").into();
        }
    }
    words
}

/// Lets options stand before the command too, as in `prevc -O0 run a.p22`.
pub(crate) fn command_first(mut words: Vec<OsString>) -> Vec<OsString> {
    let is_command = |pair: &[OsString]| {
        let is_value = ["-o", "--output", "-l", "-L"].iter().any(|option| pair[0] == *option);
        ["run", "check"].iter().any(|command| pair[1] == *command) && !is_value && !Path::new(&pair[1]).is_file()
    };
    if words.get(1).is_some_and(|first| first.as_encoded_bytes().starts_with(b"-"))
        && let Some(before) = words.windows(2).take_while(|pair| pair[0] != "--").position(is_command)
    {
        words[1..=before + 1].rotate_right(1);
    }
    words
}

/// Says what to write for an option of another command, or of a C compiler.
pub(crate) fn with_tip(mut error: clap::Error) -> clap::Error {
    let (ErrorKind::UnknownArgument, Some(ContextValue::String(option))) =
        (error.kind(), error.get(ContextKind::InvalidArg))
    else {
        return error;
    };
    let tip = match option.as_str() {
        "--interpret" | "--steps" | "--trace" => format!("it belongs to `run`: prevc run {option} FILE"),
        "-o" | "--output" | "--emit" => format!("it goes with no command: prevc FILE {option} ..."),
        "-c" => "for an object file, write `--emit obj` or `-o NAME.o`".into(),
        "-S" => "assembly is the default output".into(),
        _ => return error,
    };
    error.remove(ContextKind::SuggestedArg);
    error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    error
}

fn level() -> impl TypedValueParser<Value = Level> {
    PossibleValuesParser::new(["0", "1", "2"]).map(|digit| match digit.as_str() {
        "0" => Level::O0,
        "1" => Level::O1,
        _ => Level::O2,
    })
}

fn pass() -> PossibleValuesParser {
    PossibleValuesParser::new(prev_opt::pass_names())
}

fn pass_or_stage() -> PossibleValuesParser {
    PossibleValuesParser::new(prev_opt::pass_names().into_iter().chain(prev_asm::STAGES))
}

/// A bare `-l` would take the C compiler's next argument as its name.
fn library() -> impl TypedValueParser<Value = OsString> {
    OsStringValueParser::new().try_map(|name| if name.is_empty() { Err("the name is empty") } else { Ok(name) })
}
