//! The C functions that generated programs call.
//!
//! The interpreter cannot call C. So each function in `helpers.c` has a twin in `helpers.p22`, and the program with
//! those in their place says what is right.

use std::path::{Path, PathBuf};

pub(super) fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src/fuzz/helpers.c")
}

/// A generated program with the twins in place of the C functions.
pub(super) fn twin(text: &str) -> String {
    let has_no_body = |line: &str| line.starts_with("fun ") && !line.contains('=');
    let own: String = text.split_inclusive('\n').filter(|line| !has_no_body(line)).collect();
    own.replace("exit(", "leave(").replace("fun main(", "fun program(") + include_str!("helpers.p22")
}
