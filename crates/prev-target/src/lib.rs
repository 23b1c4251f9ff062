//! What the optimiser may know of each target, as plain data. Only [`Machine`] is part of the public promise.

#[allow(missing_docs)]
mod vectors;

#[doc(hidden)]
pub use vectors::{AVX2, AVX512, HALF_VECTORS, RVV, VectorUnit};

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
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Costs {
    /// The registers that can hold values through a loop.
    pub registers: usize,
    /// Those of them that survive a call.
    pub saved_registers: usize,
    /// A select is one instruction, and far cheaper than a mispredicted branch.
    pub cheap_select: bool,
    /// So is a minimum or a maximum.
    pub cheap_extrema: bool,
    /// An access can add an index times 1, 2, 4 or 8 to its base for free.
    pub scaled_addresses: bool,
    /// Several instructions run each cycle, so what counts is the longest chain of them.
    pub is_wide: bool,
    /// The vector units that it may have, by rising grade.
    pub vector_units: &'static [&'static VectorUnit],
    /// Code for any of its processors has vector loops too, and picks among them when it starts.
    pub picks_vectors: bool,
}

impl Costs {
    pub fn of(machine: Machine, has_extrema: bool) -> Costs {
        match machine {
            Machine::X86_64 => Costs {
                registers: 13,
                saved_registers: 6,
                cheap_select: true,
                cheap_extrema: true,
                scaled_addresses: true,
                is_wide: true,
                vector_units: &[&AVX2, &AVX512],
                picks_vectors: true,
            },
            Machine::Riscv64 => Costs {
                registers: 24,
                saved_registers: 11,
                cheap_select: false,
                cheap_extrema: has_extrema,
                scaled_addresses: false,
                is_wide: false,
                vector_units: &[&RVV],
                picks_vectors: false,
            },
        }
    }
}
