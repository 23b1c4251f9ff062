//! What the caller asks of the optimiser.

use std::sync::Arc;

use prev_target::{Costs, VectorUnit};

use crate::own::OwnPass;
use crate::{Cursor, Machine};

/// How hard to try.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Level {
    /// No pass runs.
    O0,
    /// The passes that cost little time.
    O1,
    /// Every pass.
    #[default]
    O2,
}

/// The choices for one run of [`optimise`](crate::optimise).
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) level: Level,
    pub(crate) machine: Machine,
    pub(crate) only: Option<Vec<String>>,
    pub(crate) skipped: Vec<String>,
    pub(crate) dumped: Vec<String>,
    pub(crate) verify: bool,
    pub(crate) remarks: bool,
    pub(crate) vectors: Option<bool>,
    vector_units: Option<&'static [&'static VectorUnit]>,
    pub(crate) extrema: bool,
    pub(crate) own: Vec<OwnPass>,
}

impl Options {
    /// Runs the passes of `level`.
    pub fn new(level: Level) -> Options {
        Options { level, ..Options::default() }
    }

    /// Tunes for this machine.
    #[must_use]
    pub fn machine(self, machine: Machine) -> Options {
        Options { machine, ..self }
    }

    /// Whether the processor may have vectors. By default an x86-64 may. Without them no loop gets a kernel.
    #[must_use]
    pub fn vectors(self, vectors: bool) -> Options {
        Options { vectors: Some(vectors), ..self }
    }

    /// Plans kernels for these units alone, given by rising grade. By default it does for all that the machine may have.
    #[doc(hidden)]
    #[must_use]
    pub fn vector_units(self, units: &'static [&'static VectorUnit]) -> Options {
        Options { vectors: Some(!units.is_empty()), vector_units: Some(units).filter(|it| !it.is_empty()), ..self }
    }

    /// Whether a RISC-V processor has instructions for the minimum and the maximum, as with Zbb.
    #[must_use]
    pub fn extrema(self, extrema: bool) -> Options {
        Options { extrema, ..self }
    }

    /// Runs these passes in this order, in place of the level's.
    #[must_use]
    pub fn only(self, passes: impl IntoIterator<Item: Into<String>>) -> Options {
        Options { only: Some(passes.into_iter().map(Into::into).collect()), ..self }
    }

    /// Adds a pass that calls `visit` at each instruction in turn, at those in a branch or a loop before their owner.
    /// Functions are visited in parallel.
    ///
    /// At `-O1` and `-O2` it runs once, after inlining and before loops are reshaped. Its name, which should be none of
    /// [`pass_names`](crate::pass_names), can also be given to [`only`](Self::only), [`skip`](Self::skip) and
    /// [`dump_after`](Self::dump_after). It is left out for constant-time code.
    #[must_use]
    pub fn own_pass(mut self, name: &'static str, visit: impl Fn(&mut Cursor<'_>) + Send + Sync + 'static) -> Options {
        self.own.push(OwnPass { name, visit: Arc::new(visit) });
        self
    }

    /// Leaves these passes out.
    #[must_use]
    pub fn skip(mut self, passes: impl IntoIterator<Item: Into<String>>) -> Options {
        self.skipped.extend(passes.into_iter().map(Into::into));
        self
    }

    /// Keeps a copy of the program after each run of this pass, for [`Report::dumps`](crate::Report::dumps).
    #[must_use]
    pub fn dump_after(mut self, pass: impl Into<String>) -> Options {
        self.dumped.push(pass.into());
        self
    }

    /// Whether to check the program's invariants after each pass. An interpreter of the result then also checks what
    /// the passes believed about memory.
    #[must_use]
    pub fn verify(self, verify: bool) -> Options {
        Options { verify, ..self }
    }

    /// Whether to collect [`Report::remarks`](crate::Report::remarks).
    #[must_use]
    pub fn remarks(self, remarks: bool) -> Options {
        Options { remarks, ..self }
    }

    /// The names of the passes that will run, in order. Most run more than once.
    #[doc(hidden)]
    pub fn pipeline(&self) -> Vec<&str> {
        let names: Vec<&str> = match &self.only {
            Some(names) => names.iter().map(String::as_str).collect(),
            None => crate::stages::of_level(self.level, &self.own),
        };
        names.into_iter().filter(|name| !self.skips(name)).collect()
    }

    pub(crate) fn has_vectors(&self) -> bool {
        self.vectors.unwrap_or(Costs::of(self.machine, self.extrema).picks_vectors)
    }

    /// The units that kernels get plans for, by rising grade.
    pub(crate) fn units(&self) -> &'static [&'static VectorUnit] {
        let all = Costs::of(self.machine, self.extrema).vector_units;
        if self.has_vectors() { self.vector_units.unwrap_or(all) } else { &[] }
    }

    pub(crate) fn runs(&self, pass: &str) -> bool {
        !self.skips(pass) && self.only.as_ref().is_none_or(|only| only.iter().any(|name| name == pass))
    }

    pub(crate) fn skips(&self, pass: &str) -> bool {
        self.skipped.iter().any(|name| name == pass)
    }
}
