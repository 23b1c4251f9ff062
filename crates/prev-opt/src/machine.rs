//! The processors that the passes can be tuned for, and what each costs.

use prev_ir::flow::lanes::Family;
#[doc(inline)]
pub use prev_ir::machine::Machine;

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

impl Costs {
    /// A machine without costs of its own has those of x86-64.
    pub(crate) fn of(machine: Machine, has_extrema: bool) -> Costs {
        match machine {
            Machine::Riscv64 => Costs {
                registers: 24,
                saved_registers: 11,
                cheap_select: false,
                cheap_extrema: has_extrema,
                scaled_addresses: false,
                is_wide: false,
                vectors: Family::Scalable,
            },
            _ => Costs {
                registers: 13,
                saved_registers: 6,
                cheap_select: true,
                cheap_extrema: true,
                scaled_addresses: true,
                is_wide: true,
                vectors: Family::Fixed,
            },
        }
    }
}
