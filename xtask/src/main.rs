//! Tests, benchmarks and fuzzing for prevc.

fn main() {}
