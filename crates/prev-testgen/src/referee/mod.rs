//! Runs a program on its syntax tree, and tells whether every correct compiler has to print the same.
//!
//! It follows prevc's rulings, notes each one that the run relies on, and stops at what even prevc leaves undefined.
//! The IR's interpreter cannot do this: lowering has already zeroed the variables and dropped the bounds of arrays.

mod memory;
mod walk;

use std::collections::BTreeSet;

use prev_sema::Analysis;
use prev_source::Span;
use prev_syntax::{Ast, ExprId, ExprKind, PrefixOp, StmtKind};
use rustc_hash::FxHashMap;

use memory::Placement;

/// The steps that are worth taking here, before compiling the program is quicker.
pub const FUEL: u64 = 2_000_000;

/// Something that prevc settles and the definition does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Liberty {
    /// Reads what has not been set.
    UnsetValue,
    /// Divides with a negative operand.
    NegativeDivision,
    Overflow,
    /// Makes a char of a negative number or one beyond ASCII, or prints a control character.
    OddChar,
    /// Casts between addresses and numbers, or orders addresses.
    Addresses,
    /// Sees memory through another type, or goes past the length of an array or the first char of a string.
    Layout,
    /// Frees `nil`, or allocates nothing.
    EmptyBlock,
    /// Calls a function of the runtime other than `putChar`.
    Runtime,
    /// Has an lvalue in parentheses.
    EnclosedLvalue,
}

/// What a program did.
pub struct Run {
    pub output: Vec<u8>,
    pub end: End,
    pub liberties: BTreeSet<Liberty>,
    pub(crate) steps: u64,
    /// The first value of each expression that was evaluated.
    pub(crate) first_values: FxHashMap<ExprId, i64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    /// With this exit status.
    Exit(u8),
    /// Where and what, worded to follow "it".
    Undefined(Span, &'static str),
    NoMain,
    /// It runs too long, takes too much memory, calls C or reads across cells.
    Unknown,
}

/// Runs a program without errors for at most `fuel` steps.
pub fn run(ast: &Ast, analysis: &Analysis, input: &[u8], fuel: u64) -> Run {
    let mut run = walk::run(ast, analysis, input, fuel, Placement::ASCENDING);
    if run.liberties.contains(&Liberty::Addresses) && matches!(run.end, End::Exit(_)) {
        let other = walk::run(ast, analysis, input, fuel, Placement::DESCENDING);
        if (&other.output, other.end) != (&run.output, run.end) {
            run.end = End::Undefined(Span::NONE, "depends on where its variables lie in memory");
        }
    }
    run.liberties.extend(has_enclosed_lvalue(ast).then_some(Liberty::EnclosedLvalue));
    run
}

fn has_enclosed_lvalue(ast: &Ast) -> bool {
    let reached = ast.expressions().filter_map(|expr| match ast[expr].kind {
        ExprKind::Index(place, _) | ExprKind::Component(place, _) | ExprKind::Prefix(PrefixOp::Address, place) => {
            Some(place)
        }
        _ => None,
    });
    let assigned = ast.statements().filter_map(|statement| match ast[statement].kind {
        StmtKind::Assign(place, _) => Some(place),
        _ => None,
    });
    reached.chain(assigned).any(|place| matches!(ast[place].kind, ExprKind::Enclosed(_)))
}
