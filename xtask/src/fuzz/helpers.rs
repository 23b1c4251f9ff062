//! The C functions that generated programs call.
//!
//! The interpreter cannot call C. So each function in `helpers.c` has a twin in `helpers.p22`, and the program with
//! those in their place says what is right.

use std::path::{Path, PathBuf};

/// How many pointers C can keep, and how many it can watch.
pub(super) const SLOTS: u32 = 64;
/// How many cells `cConstants` gives. Each is below this number.
pub(super) const CONSTANTS: i64 = 80;

pub(super) const DECLARATIONS: &[(&str, &str)] = &[
    ("cKeep", "fun cKeep(slot : int, cell : ^int) : void"),
    ("cKeepNumber", "fun cKeepNumber(slot : int, address : int) : void"),
    ("cKeepFrom", "fun cKeepFrom(slot : int, holder : ^^int) : void"),
    ("cKept", "fun cKept(slot : int) : ^int"),
    ("cKeptNumber", "fun cKeptNumber(slot : int) : int"),
    ("cKeptInto", "fun cKeptInto(slot : int, holder : ^^int) : void"),
    ("cPeek", "fun cPeek(slot : int) : int"),
    ("cPoke", "fun cPoke(slot : int, value : int) : void"),
    ("cWatch", "fun cWatch(slot : int, cell : ^int) : void"),
    ("cFenced", "fun cFenced(cells : int, atEnd : bool) : ^[1]int"),
    ("cConstants", "fun cConstants() : ^[1]int"),
];

pub(super) fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src/fuzz/helpers.c")
}

pub(super) fn are_called_by(text: &str) -> bool {
    DECLARATIONS.iter().any(|(_, declaration)| text.contains(declaration))
}

/// A generated program with the twins in place of the C functions.
pub(super) fn twin(text: &str) -> String {
    let has_no_body = |line: &str| line.starts_with("fun ") && !line.contains('=');
    let own: String = text.split_inclusive('\n').filter(|line| !has_no_body(line)).collect();
    own.replace("exit(", "leave(").replace("fun main(", "fun program(") + include_str!("helpers.p22")
}
