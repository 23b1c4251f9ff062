//! What all stages work on, and what they may know of the program and the target. Each uses only those before it.

pub(crate) mod error;

pub(crate) mod cpu;

pub(crate) mod mir;

pub(crate) mod isa;
pub(crate) mod machine;

pub(crate) mod pool;

pub(crate) mod symbols;

pub(crate) mod data;

pub(crate) mod runtime;

pub(crate) mod unit;
