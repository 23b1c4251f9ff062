//! What the caller asks of the optimiser.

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

/// The processor whose costs guide the passes. The result runs right on any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Machine {
    /// A wide out-of-order x86-64.
    #[default]
    X86_64,
    /// RV64GC, where the aim is few instructions.
    Riscv64,
}

/// What passes may know of a machine.
#[derive(Clone, Copy)]
pub(crate) struct Costs {
    /// The registers that can hold values through a loop.
    pub(crate) registers: usize,
    /// Those of them that survive a call.
    pub(crate) saved_registers: usize,
    /// A select is one instruction, and far cheaper than a mispredicted branch.
    pub(crate) cheap_select: bool,
    /// An access can add an index times 1, 2, 4 or 8 to its base for free.
    pub(crate) scaled_addresses: bool,
    /// Half a dozen simple instructions are better than one division.
    pub(crate) avoid_division: bool,
}

impl Machine {
    pub(crate) fn costs(self) -> Costs {
        match self {
            Machine::X86_64 => Costs {
                registers: 13,
                saved_registers: 6,
                cheap_select: true,
                scaled_addresses: true,
                avoid_division: true,
            },
            Machine::Riscv64 => Costs {
                registers: 24,
                saved_registers: 11,
                cheap_select: false,
                scaled_addresses: false,
                avoid_division: false,
            },
        }
    }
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

    /// Runs these passes in this order, in place of the level's.
    #[must_use]
    pub fn only(self, passes: impl IntoIterator<Item: Into<String>>) -> Options {
        Options { only: Some(passes.into_iter().map(Into::into).collect()), ..self }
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

    /// Whether to check the program's invariants after each pass.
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
            None => crate::pipeline::of_level(self.level).collect(),
        };
        names.into_iter().filter(|name| !self.skips(name)).collect()
    }

    pub(crate) fn skips(&self, pass: &str) -> bool {
        self.skipped.iter().any(|name| name == pass)
    }
}
