//! The processors that the passes can be tuned for, and what each costs.

use prev_ir::flow::lanes::Family;

/// The processor whose costs guide the passes. The result runs right on any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Machine {
    /// A wide out-of-order x86-64.
    #[default]
    X86_64,
    /// A simple RV64GC core, on which a product takes some 3 cycles, a wrong guess at a branch 5, and a division 20.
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
    /// So is a minimum or a maximum.
    pub(crate) cheap_extrema: bool,
    /// An access can add an index times 1, 2, 4 or 8 to its base for free.
    pub(crate) scaled_addresses: bool,
    /// Several instructions run each cycle, so what counts is the longest chain of them.
    pub(crate) is_wide: bool,
    pub(crate) vectors: Family,
}

impl Machine {
    pub(crate) fn costs(self, has_extrema: bool) -> Costs {
        match self {
            Machine::X86_64 => Costs {
                registers: 13,
                saved_registers: 6,
                cheap_select: true,
                cheap_extrema: true,
                scaled_addresses: true,
                is_wide: true,
                vectors: Family::Fixed,
            },
            Machine::Riscv64 => Costs {
                registers: 24,
                saved_registers: 11,
                cheap_select: false,
                cheap_extrema: has_extrema,
                scaled_addresses: false,
                is_wide: false,
                vectors: Family::Scalable,
            },
        }
    }
}
