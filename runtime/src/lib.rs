//! The C runtime of programs that prevc compiles: start-up, input and output, the heap and run-time errors.
//!
//! This crate only carries the source, so that an installed compiler needs no files beside it. `c/prev.h` describes
//! what compiled code may call. Build the source with any C compiler for Linux and link it after the program:
//!
//! ```
//! let source = prev_runtime::source();
//! assert!(source.contains("int main(void)"));
//! // std::fs::write("runtime.c", source), then: cc -O2 program.s runtime.c
//! ```

/// The headers come first, and `start.c` is the first to define data.
const FILES: &[&str] = &[
    include_str!("../c/dialect.h"),
    include_str!("../c/prev.h"),
    include_str!("../c/internal.h"),
    include_str!("../c/bounds.h"),
    include_str!("../c/start.c"),
    include_str!("../c/kernel.c"),
    include_str!("../c/error.c"),
    include_str!("../c/stack.c"),
    include_str!("../c/output.c"),
    include_str!("../c/input.c"),
    include_str!("../c/cells.c"),
    include_str!("../c/heap.c"),
    include_str!("../c/pages.c"),
    include_str!("../c/mappings.c"),
    include_str!("../c/large.c"),
    include_str!("../c/bounds.c"),
    include_str!("../c/report.c"),
];

/// The whole runtime as one C file, for either target.
pub fn source() -> String {
    let lines = FILES.iter().flat_map(|file| file.lines().chain([""]));
    lines.filter(|line| !line.starts_with("#include \"")).flat_map(|line| [line, "\n"]).collect()
}
