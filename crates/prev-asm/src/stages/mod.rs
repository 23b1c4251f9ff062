//! The stages in the order in which a function goes through them. Each uses only those before it.

pub(crate) mod lower;

pub(crate) mod graph;

pub(crate) mod threading;

pub(crate) mod clean;

pub(crate) mod select;

pub(crate) mod alloc;

pub(crate) mod frame;

pub(crate) mod layout;

pub(crate) mod debug;

pub(crate) mod print;

pub(crate) mod vector;

pub(crate) mod watch;
