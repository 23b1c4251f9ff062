//! The ways in which a run gets stuck. The machine and the proof report them alike.

use prev_source::{Diagnostic, Span};

use crate::tree::{Checked, Element, ExprKind, Var, VarId};

impl Checked {
    /// The name that stands in an array's place.
    pub(crate) fn array_of(&self, element: Element) -> VarId {
        match self.exprs[element.array].kind {
            ExprKind::Name(var) => var,
            _ => unreachable!("only a name can be indexed"),
        }
    }

    pub(crate) fn out_of_range(&self, element: Element, index: u64) -> Diagnostic {
        let array = &self.vars[self.array_of(element)];
        let message = format!("the index {index} is out of range for `{}`", array.name);
        Diagnostic::error("E2203", self.exprs[element.index].span, message)
            .with_primary_label(format!("this comes to {index}"))
            .with_label(array.span, format!("`{}` has {}", array.name, count(array.length().unwrap_or(0), "byte")))
    }
}

pub(crate) fn backward_loop(head: Span, from: u64, to: u64) -> Diagnostic {
    Diagnostic::error("E2204", head, format!("this loop starts at {from}, above its end {to}"))
        .with_help("a loop counts upwards; to go down, subtract its variable from the last index")
}

pub(crate) fn undefined(var: &Var, at: Span) -> Diagnostic {
    Diagnostic::error("E2205", at, format!("`{}` is read before it has a value", var.name))
        .with_label(var.span, "this is in a loop that had no rounds")
        .with_help("define it before that loop")
}

/// `1 byte` or `2 bytes`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
