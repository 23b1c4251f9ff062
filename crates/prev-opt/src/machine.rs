//! The processors that the passes can be tuned for, and what each costs.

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
    /// Its vectors can load and store elements that lie apart, and under a mask.
    pub(crate) strided_vectors: bool,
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
                strided_vectors: false,
                avoid_division: true,
            },
            Machine::Riscv64 => Costs {
                registers: 24,
                saved_registers: 11,
                cheap_select: false,
                scaled_addresses: false,
                strided_vectors: true,
                avoid_division: false,
            },
        }
    }
}
