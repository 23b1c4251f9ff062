//! `prevc explain`: the long explanation of a code, or the list of all codes.

use std::process::ExitCode;

use crate::print;
use crate::session::{Failure, wrong_call};

pub(crate) fn explain(code: Option<&str>) -> Result<ExitCode, Failure> {
    let Some(code) = code else {
        let mut lines: Vec<String> = prevc::explanations().map(|e| format!("{}  {}\n", e.code(), e.title())).collect();
        lines.sort();
        return print(lines.concat());
    };
    match prevc::explanations().find(|explanation| explanation.code() == spelled_out(code)) {
        Some(explanation) => print(explanation.to_string()),
        None => wrong_call(format!("there is no code `{code}`; `prevc explain` lists them all")),
    }
}

/// `e201` and `201` both mean `E0201`.
fn spelled_out(code: &str) -> String {
    let number = code.trim_start_matches(char::is_alphabetic);
    let letter = code[..code.len() - number.len()].to_uppercase();
    format!("{}{number:0>4}", if letter.is_empty() { "E" } else { &letter })
}
