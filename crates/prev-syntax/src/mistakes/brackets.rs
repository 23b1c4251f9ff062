//! Brackets that are never closed, or never opened.

use prev_source::Diagnostic;

use super::Wording;
use crate::outline::Fault;
use crate::pairs::{Node, Rule};

impl Wording<'_> {
    pub(crate) fn unmatched_brace(&self, fault: Fault) -> Diagnostic {
        match fault {
            Fault::Unclosed { open, belongs } => Diagnostic::error("E0113", self.point(belongs), "missing `}`")
                .with_primary_label("expected `}` after this")
                .with_label(self.span(open..open + 1), "this `{` is never closed")
                .with_help("add the `}`"),
            Fault::Unopened { close, line: None } => self.unopened_bracket(close),
            Fault::Unopened { close, line: Some(line) } => {
                let end = line + self.text[line..].lines().next().unwrap_or_default().trim_end().len();
                self.unopened_bracket(close)
                    .with_label(self.point(end), "by the indentation, it belongs to this line")
                    .with_help("add the missing `{`, or remove the `}`")
            }
        }
    }

    pub(super) fn unclosed_bracket(&self, node: Node, group: Node) -> Diagnostic {
        let (open, close) = match node.rule() {
            Rule::no_rparen => ('(', ")"),
            Rule::no_rbracket => ('[', "]"),
            _ => ('{', "}"),
        };
        let is_list = matches!(group.rule(), Rule::arguments | Rule::parameters | Rule::record_type);
        let what = if is_list { format!("`,` or `{close}`") } else { format!("`{close}`") };
        let is_closed_later = match group.rule() {
            Rule::array_type => self.text[node.start()..].matches(['[', ']', '\n']).next() == Some("]"),
            _ => self.text[node.start().min(group.end())..group.end()].ends_with(close),
        };
        if is_closed_later {
            // The mistake is what stands before the closing bracket.
            return match (self.word_at(node.start()), close) {
                (",", "]") if group.rule() == Rule::array_type => {
                    self.expected(&what, node).with_help("each length has brackets of its own: `[10][10]int`")
                }
                (":", ")") if group.rule() == Rule::enclosed_type => {
                    self.expected(&what, node).with_help("a record type has braces: `{ x : int, y : int }`")
                }
                (":", "]") => self.expected(&what, node).with_help("there are no slices; copy the elements in a loop"),
                (",", "]") => self.expected(&what, node).with_help("each index has brackets of its own: `a[i][j]`"),
                (";", "}") => self.expected(&what, node).with_fix("remove the `;`", [(self.head(node), "")]),
                _ => self.after_expression(&what, node).with_label(self.head(group), format!("inside this `{open}`")),
            };
        }
        let (span, edit) = match self.word_at(node.start()) {
            ")" | "]" => (self.head(node), self.head(node)),
            _ => (self.point(node.end()), self.point(node.end())),
        };
        Diagnostic::error("E0113", span, format!("missing `{close}`"))
            .with_primary_label(format!("expected {what}"))
            .with_label(self.head(group), format!("this `{open}` is never closed"))
            .with_fix(format!("close it with `{close}`"), [(edit, close)])
    }

    pub(super) fn unopened_bracket(&self, at: usize) -> Diagnostic {
        let (span, close) = (self.span(at..at + 1), self.word_at(at));
        let open = match close {
            ")" => '(',
            "]" => '[',
            _ => '{',
        };
        Diagnostic::error("E0113", span, format!("this `{close}` has no `{open}` to close"))
            .with_fix(format!("remove it, or add the missing `{open}`"), [(span, "")])
    }
}
