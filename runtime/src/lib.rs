//! The C runtime of programs that prevc compiles.
