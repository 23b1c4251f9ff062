//! What `prevc explain` says about the driver's codes, and the list of all codes.

use prev_source::Explanation;

/// The explanation of each code that any part of the compiler reports.
pub fn explanations() -> impl Iterator<Item = &'static Explanation> {
    [
        prev_source::EXPLANATIONS,
        prev_syntax::EXPLANATIONS,
        prev_fmt::EXPLANATIONS,
        prev_sema::EXPLANATIONS,
        prev_ir::EXPLANATIONS,
        prev_ct::EXPLANATIONS,
        EXPLANATIONS,
    ]
    .into_iter()
    .flatten()
}

const EXPLANATIONS: &[Explanation] = &[
    Explanation::new(
        "E3001",
        "an input cannot be read",
        "Each FILE of the command line has to exist, be readable and not be a folder. To name a file that begins \
         with a dash, or that is called like a command, write `./` before it.",
    ),
    Explanation::new(
        "E3002",
        "an output cannot be written",
        "The folder of the output has to exist. It has to be writable too, unless the file is there, is writable and \
         has no hard links. Scratch files go to the folder that TMPDIR names, or to /tmp.",
    ),
    Explanation::new(
        "E3003",
        "a tool is missing",
        "prevc writes assembly, and leaves assembling and linking to a C compiler: `cc` for this machine, and a \
         cross compiler for the other target. Programs for the other target run under QEMU.\n\
         On Debian and Ubuntu the packages are gcc, gcc-riscv64-linux-gnu and qemu-user. PREVC_CC and PREVC_QEMU \
         name other commands. `prevc run --interpret` needs none of them.",
    ),
    Explanation::new(
        "E3004",
        "the C compiler failed",
        "What it printed stands above the error. The usual causes are a mistake in a .c file, a library that is not \
         installed, and an object file for another target.",
    ),
    Explanation::new(
        "E3005",
        "a function is called, but defined nowhere",
        "A function without a body is external. The runtime has putChar (also named putc), getChar (getc), putInt, \
         getInt, putString and exit. Any other has to be a C function of the same name: in the C library, or in a \
         .c, .o or .a file or -l library on the command line.",
    )
    .with_examples(
        "fun printInt(n : int) : void\nfun main() : void = printInt(42)",
        "fun putInt(n : int) : void\nfun main() : void = putInt(42)",
    ),
    Explanation::new(
        "E3006",
        "sources of different languages are mixed",
        "Several PREV'22 files make one program. A file of any other language is a whole program, and has to be \
         the only source on the command line.",
    ),
    Explanation::new(
        "E3007",
        "the optimiser or the back end stopped",
        "Unless the message names a limit, a symbol or a wrong option, this is a bug in prevc. Please report it, \
         with the program and the command line. Another level of optimisation may get past it.",
    ),
    Explanation::new(
        "E3008",
        "an IR program without an entry is to be run",
        "A program starts at its function `main`. IR without one can still become assembly or an object file, or \
         be linked with a C file that has a `main`.",
    )
    .with_examples("(Function start (TupleT) IntT (Int 0))", "(Function main (TupleT) IntT (Int 0))"),
    Explanation::new(
        "E3009",
        "there is no failure to reduce",
        "`prevc reduce` starts from a program on which the command does something else than prevc, and which does \
         nothing undefined. `prevc judge` finds such programs.",
    ),
    Explanation::new(
        "E3010",
        "the command under test cannot be started",
        "`prevc judge` and `prevc reduce` run their command with `sh`, several at a time. If the system refuses more \
         processes or threads, ask for fewer with `-j 1`.",
    ),
    Explanation::new(
        "W3001",
        "C files or libraries are not used",
        "They go to the linker, which runs only for an executable: with `prevc run`, with `--emit exe`, or with -o \
         and a name that has none of the other outputs' endings.",
    ),
    Explanation::new(
        "W3002",
        "the C compiler printed something",
        "With `--error-format json`, the C compiler's lines are the notes of this warning, so that all of standard \
         error is JSON. The other formats pass them on as they are.",
    ),
    Explanation::new(
        "W3003",
        "a pass to print after did not run",
        "`--print-after` shows the IR only if the level or `--passes` has the pass, and `--skip-passes` does not. A \
         .ct file also goes without the passes that might make its time depend on its inputs.",
    ),
    Explanation::new(
        "W3004",
        "a triple of another system",
        "prevc writes code only for Linux, as ELF. Of a triple such as `riscv64-unknown-elf` it takes the processor \
         alone, so the runtime and an executable still need Linux and its C library.",
    ),
];
