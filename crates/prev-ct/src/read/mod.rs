//! From text to a checked program.
//!
//! The grammar matches every text, and `syntax` reports the gaps that it marked. Since everything is defined before
//! its use, one walk in `build` then makes the tree and checks it, with the names that `scope` keeps.

mod build;
mod expr;
mod indentation;
mod scope;
mod syntax;

use pest::Parser;
use pest::error::InputLocation;
use prev_source::internal::{looks_binary, with_enough_stack};
use prev_source::{Diagnostic, SourceFile, Span};

use crate::Checked;
use grammar::{Grammar, Rule};

mod grammar {
    #![allow(unreachable_pub)]

    #[derive(pest_derive::Parser)]
    #[grammar = "read/grammar.pest"]
    pub(super) struct Grammar;
}

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

/// How deep brackets, loops and unary operators may be nested.
const MAX_NESTING: usize = 5000;
/// The most bytes outside comments and white space. The parser needs up to 250 bytes for each.
const MAX_CODE: usize = 4 << 20;
const MAX_ERRORS: usize = 100;
/// Enough for [`MAX_NESTING`] levels even without optimisation. pest stops by itself before its stack runs out.
const PARSER_STACK: usize = 128 << 20;

/// Parses a file, and checks its names, arity and array lengths.
///
/// # Errors
/// Its independent mistakes in source order, 100 at most.
pub fn analyse(file: &SourceFile) -> Result<Checked, Vec<Diagnostic>> {
    if code_size(file.text()) > MAX_CODE {
        let message = "the program is too large: the limit is 4 MiB, not counting comments and white space";
        return Err(vec![Diagnostic::error("E2109", file.span(0, 0), message)]);
    }
    let pairs = with_enough_stack(PARSER_STACK, || Grammar::parse(Rule::program, file.text())).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        vec![too_deep(file.span(at, at))]
    })?;
    let damage = syntax::survey(file, pairs.clone());
    if !damage.mistakes.is_empty() && looks_binary(file.text()) {
        return Err(vec![Diagnostic::error("E2001", file.span(0, 0), "this is not a text file")]);
    }
    let (program, mut mistakes) = build::program(file, pairs, &damage);
    mistakes.extend(damage.mistakes);
    mistakes.sort_by_key(Diagnostic::span);
    mistakes.truncate(MAX_ERRORS);
    if mistakes.is_empty() { Ok(program) } else { Err(mistakes) }
}

fn code_size(text: &str) -> usize {
    let code = text.lines().flat_map(|line| line.bytes().take_while(|&byte| byte != b'#'));
    code.filter(|byte| !byte.is_ascii_whitespace()).count()
}

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error("E2003", span, format!("this is nested more than {MAX_NESTING} deep"))
        .with_help("move the inner part into a function or a `def`")
}

/// Reads a decimal or `0x` number of 64 bits.
pub(crate) fn parse_number(text: &str) -> Option<u64> {
    let (digits, radix) = digits_of(text)?;
    u64::from_str_radix(digits, radix).ok()
}

/// The digits and the radix of a well-formed number of any size.
fn digits_of(text: &str) -> Option<(&str, u32)> {
    let (digits, radix) = text.strip_prefix("0x").map_or((text, 10), |digits| (digits, 16));
    (!digits.is_empty() && digits.chars().all(|c| c.is_digit(radix))).then_some((digits, radix))
}
