//! Slips that people bring from C, Java, Python and Pascal, one on each line of `slips.txt`.
//!
//! A line holds statements, or declarations if it starts with `>`.

use std::fmt::Write;

use prev_source::{Diagnostic, Format};

use crate::Outcome;

const CONTEXT: &str = "
typ cell = { a : int, next : ^cell }
var s : cell  var q : ^cell  var p : ^int  var str : ^char  var a : [4]int
var x : int  var y : int  var count : int  var c : char  var b : bool
fun f(a : int, b : int) : int = a
fun getChar() : char  fun putInt(n : int) : void  fun putChar(c : char) : void  fun putString(s : ^char) : void
";

/// Each slip, and a program that has it on its second line.
fn slips() -> impl Iterator<Item = (&'static str, Outcome)> {
    include_str!("slips.txt").lines().map(|slip| match slip.strip_prefix("> ") {
        Some(declarations) => (slip, Outcome::of(format!("\n{}{CONTEXT}", declarations.replace("\\n", "\n")))),
        None => (slip, Outcome::of(format!("fun t() : void = {{\n{slip}\nnone;\n}}{CONTEXT}"))),
    })
}

/// The program after the edits of a diagnostic, if it has any.
fn mended(outcome: &Outcome, diagnostic: &Diagnostic) -> Option<Outcome> {
    let fix = diagnostic.fix().filter(|fix| !fix.edits().is_empty())?;
    Some(Outcome::of(fix.apply(&outcome.sources.files()[0])))
}

/// Asserts that each offered edit removes its error and adds none.
pub(crate) fn assert_sound_edits(outcome: &Outcome) {
    for (index, diagnostic) in outcome.diagnostics.iter().enumerate() {
        let Some(after) = mended(outcome, diagnostic) else { continue };
        let mut others = outcome.codes();
        others.remove(index);
        for error in after.diagnostics.iter().filter(|error| error.is_error()) {
            let known = others.iter().position(|&code| code == error.code());
            others.remove(known.unwrap_or_else(|| panic!("{diagnostic} becomes\n{}", after.rendered(Format::Human))));
        }
    }
}

#[test]
fn an_offered_edit_removes_its_error_and_adds_none() {
    slips().for_each(|(_, outcome)| assert_sound_edits(&outcome));
}

#[test]
fn each_slip_gets_its_advice() {
    let mut all = String::new();
    for (slip, outcome) in slips() {
        writeln!(all, "{slip}").unwrap();
        for diagnostic in &outcome.diagnostics {
            let help = diagnostic.fix().map_or(String::new(), |fix| format!(" ({})", fix.message()));
            writeln!(all, "    {} {}{help}", diagnostic.code(), diagnostic.message()).unwrap();
            if let Some(after) = mended(&outcome, diagnostic) {
                writeln!(all, "      => {}", after.sources.files()[0].line(2)).unwrap();
            }
        }
    }
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!("slips", all);
    });
}
