//! What can go wrong on the whole way.

use std::fmt;

use prev_ir::Dataflow;
use prev_ir::flow::Linkage;
use prev_source::{Diagnostic, Span};

/// Why a program could not be compiled or linked.
#[derive(Clone, Debug)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
    tool_output: String,
}

impl Error {
    pub(crate) fn from_tool(diagnostic: Diagnostic, tool_output: String) -> Error {
        Error { diagnostics: vec![diagnostic], tool_output }
    }

    /// The errors, and the warnings that were found with them. This crate gives no `Error` without one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// What the C compiler printed, if it is what failed.
    pub fn tool_output(&self) -> &str {
        &self.tool_output
    }

    /// Whether the linker did not find this symbol.
    #[doc(hidden)]
    pub fn misses(&self, symbol: &str) -> bool {
        undefined_symbols(&self.tool_output).contains(symbol)
    }

    /// Whether the linker did not find something that the runtime has.
    #[doc(hidden)]
    pub fn misses_runtime(&self) -> bool {
        undefined_symbols(&self.tool_output).iter().any(|symbol| symbol.starts_with("prev_"))
    }

    /// Restates a failure to link this program: each external function that the linker did not find is shown at
    /// its declaration.
    #[must_use]
    #[doc(hidden)]
    pub fn at_declarations(self, flow: &Dataflow) -> Error {
        let mut missing = undefined_symbols(&self.tool_output);
        let externals = flow.functions.values().filter(|function| function.linkage == Linkage::External);
        let found = externals.filter(|function| missing.remove(function.name.as_str())).map(|function| {
            Diagnostic::error("E3005", function.span, format!("`{}` is called, but defined nowhere", function.name))
                .with_primary_label("declared without a body, so it has to come from C")
                .with_note("the runtime has putChar, getChar, putInt, getInt, putString and exit")
                .with_help("give it a body, or add the .c file or the -l library that defines it to the command")
        });
        let mut diagnostics: Vec<Diagnostic> = found.collect();
        diagnostics.sort_by_key(Diagnostic::span);
        // If C code misses something too, only the linker's own words say where.
        if diagnostics.is_empty() || !missing.is_empty() {
            diagnostics.extend(self.diagnostics);
            return Error { diagnostics, tool_output: self.tool_output };
        }
        diagnostics.into()
    }
}

/// Reads the words of GNU ld and gold, and of lld and mold.
fn undefined_symbols(linker_output: &str) -> std::collections::BTreeSet<&str> {
    let after = |line| str::split_once(line, "undefined reference to ").or(line.split_once("undefined symbol: "));
    linker_output.lines().filter_map(after).map(|(_, symbol)| symbol.trim_matches(['`', '\''])).collect()
}

/// The first error, followed by what a failed tool printed.
impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostics.iter().filter(|found| found.is_error()).take(1).try_for_each(|first| first.fmt(out))?;
        self.tool_output.lines().try_for_each(|line| write!(out, "\n{line}"))
    }
}

impl std::error::Error for Error {}

impl From<Vec<Diagnostic>> for Error {
    fn from(diagnostics: Vec<Diagnostic>) -> Error {
        Error { diagnostics, tool_output: String::new() }
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        vec![diagnostic].into()
    }
}

impl From<prev_ir::Error> for Error {
    fn from(error: prev_ir::Error) -> Error {
        error.diagnostics().into()
    }
}

impl From<prev_opt::Error> for Error {
    fn from(error: prev_opt::Error) -> Error {
        Diagnostic::error("E3007", Span::NONE, format!("the optimiser stopped: {error}")).into()
    }
}

impl From<prev_asm::Error> for Error {
    fn from(error: prev_asm::Error) -> Error {
        Diagnostic::error("E3007", error.span(), error.to_string()).into()
    }
}
