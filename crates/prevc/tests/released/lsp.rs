//! The released items of `prev-lsp`.

use std::io::{self, BufRead, Write};

use prev_lsp::prev_source::{Diagnostic, Sources};

fn _serve(input: impl BufRead, output: impl Write, check: fn(&Sources) -> Vec<Diagnostic>) -> io::Result<bool> {
    let check: prev_lsp::CheckOther = check;
    prev_lsp::serve(input, output, check)
}
