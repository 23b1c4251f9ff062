//! The one name that the optimiser and the back ends share for a processor, since neither builds on the other.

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
