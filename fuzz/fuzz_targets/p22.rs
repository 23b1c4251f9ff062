//! PREV'22 text is rejected with a diagnostic, or lowered to well-typed IR.

#![no_main]

use prevc_fuzz::{assert_explained, assert_printable, sources};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let sources = sources(bytes);
    let checked = match prev_sema::analyse(&sources) {
        Ok(checked) => checked,
        Err(errors) => return assert_explained(&sources, &errors),
    };
    assert_printable(&sources, checked.warnings());
    assert_eq!(checked.dump_typed().lines().count(), checked.ast().to_string().lines().count());
    let options = prev_lower::Options::default().checks(bytes.len().is_multiple_of(2));
    match prev_lower::lower(&checked, &sources, &options) {
        Ok(program) => program.check().expect("a checked program lowers to well-typed IR"),
        Err(error) => assert_explained(&sources, &[error]),
    }
});
