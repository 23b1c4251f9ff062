//! The C functions that stress programs call. The fuzzer supplies them.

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

pub(super) fn are_called_by(text: &str) -> bool {
    DECLARATIONS.iter().any(|(_, declaration)| text.contains(declaration))
}
