//! The released items of `prev-fmt`.

use prev_fmt::prev_source::{Diagnostic, Edit, Explanation, SourceFile};

const _: &[Explanation] = prev_fmt::EXPLANATIONS;
const _: fn(&str) -> Result<String, Vec<Diagnostic>> = prev_fmt::format_text;
const _: fn(&SourceFile) -> Result<Vec<u8>, Vec<Diagnostic>> = prev_fmt::format;
const _: fn(&SourceFile) -> Result<Vec<Edit>, Vec<Diagnostic>> = prev_fmt::edits;
