//! IR text is rejected with a diagnostic, or has a sound dataflow form and can be printed and read again.

#![no_main]

use prev_ir::{Dataflow, Program};
use prevc_fuzz::{assert_explained, sources};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = sources(bytes);
    let read =
        Program::from_text(&input.files()[0]).and_then(|program| Ok((Dataflow::from_program(&program)?, program)));
    let (flow, program) = match read {
        Ok(both) => both,
        Err(error) => return assert_explained(&input, &error.diagnostics()),
    };
    flow.verify().expect("the dataflow form is sound");
    let printed = sources(program.to_text().expect("a well-typed program can be printed").as_bytes());
    Program::from_text(&printed.files()[0]).and_then(|again| again.check()).expect("printed text can be read");
});
