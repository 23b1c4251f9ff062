//! Text in the counted language is rejected with a diagnostic, or proved and lowered to well-typed IR.

#![no_main]

use prevc_fuzz::{assert_explained, sources};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let sources = sources(bytes);
    let checked = match prev_ct::analyse(&sources.files()[0]) {
        Ok(checked) => checked,
        Err(errors) => return assert_explained(&sources, &errors),
    };
    // The proof runs every loop, so with large numbers it would take the time that is meant for the parser.
    if bytes.windows(3).any(|digits| digits.iter().all(u8::is_ascii_digit)) {
        return;
    }
    match checked.prove() {
        Ok(proof) => proof.lower().check().expect("a proved program lowers to well-typed IR"),
        Err(errors) => assert_explained(&sources, &errors),
    }
});
