//! Finds the `{` that lacks its `}`.
//!
//! The grammar pairs each `}` with the nearest `{`, so it is always the outermost that seems unclosed. The indentation
//! usually knows better.

use prev_source::Diagnostic;

use super::{Wording, starts_line};
use crate::tree::{Node, Rule};

pub(crate) struct Unclosed {
    /// The position of the `{`.
    open: usize,
    /// The position at which its `}` most likely belongs.
    pub(crate) belongs: usize,
}

/// The start of the first declaration inside unclosed braces that is indented like the item around them.
pub(crate) fn swallowed_declaration(text: &str, item: Node) -> Option<usize> {
    let mut groups = item.descendants().filter(|&node| is_unclosed(node)).peekable();
    groups.peek()?;
    let outermost = indentation(text, item.children().next()?.start());
    groups
        .flat_map(Node::children)
        .filter(|node| matches!(node.rule(), Rule::type_decl | Rule::var_decl | Rule::fun_decl))
        .map(Node::start)
        .filter(|&start| starts_line(text, start) && indentation(text, start) <= outermost)
        .min()
}

pub(crate) fn unclosed(text: &str, item: Node) -> Option<Unclosed> {
    let last_unclosed = item.descendants().rfind(|&node| is_unclosed(node))?;
    let is_closed_too_far_left = |group: Node| {
        let close = group.end() - 1;
        !is_unclosed(group) && starts_line(text, close) && indentation(text, close) < indentation(text, group.start())
    };
    let suspects = last_unclosed.descendants().filter(|&node| is_group(node) && is_closed_too_far_left(node));
    let group = suspects.min_by_key(|group| group.end()).unwrap_or(last_unclosed);
    let belongs = end_by_indentation(text, group).unwrap_or(last_unclosed.end());
    Some(Unclosed { open: group.start(), belongs })
}

/// The end of the last line that is indented further than the group's first, if its lines are indented at all.
fn end_by_indentation(text: &str, group: Node) -> Option<usize> {
    let outer = indentation(text, group.start());
    let mut lines = text[group.range()].split_inclusive('\n');
    let mut start = group.start() + lines.next()?.len();
    let mut end = None;
    for line in lines {
        if !line.trim().is_empty() && !line.trim_start().starts_with('#') {
            if indentation(text, start) <= outer {
                break;
            }
            end = Some(start + line.trim_end().len());
        }
        start += line.len();
    }
    end
}

fn is_group(node: Node) -> bool {
    matches!(node.rule(), Rule::block | Rule::declarations)
}

fn is_unclosed(node: Node) -> bool {
    is_group(node) && node.descendants().next_back().is_some_and(|last| last.rule() == Rule::no_rbrace)
}

/// The width of the white space that starts the line of `at`.
fn indentation(text: &str, at: usize) -> usize {
    let line = &text[text[..at].rfind('\n').map_or(0, |end| end + 1)..];
    let blanks = line.bytes().take_while(|byte| matches!(byte, b' ' | b'\t'));
    blanks.fold(0, |width, byte| if byte == b'\t' { width / 8 * 8 + 8 } else { width + 1 })
}

impl Wording<'_> {
    pub(crate) fn unclosed_brace(&self, unclosed: &Unclosed) -> Diagnostic {
        Diagnostic::error("E0113", self.point(unclosed.belongs), "missing `}`")
            .with_primary_label("expected `}` after this")
            .with_label(self.span(unclosed.open..unclosed.open + 1), "this `{` is never closed")
            .with_help("add the `}`")
    }

    /// A `}` in the stray text after the outermost declaration of `item`.
    pub(super) fn extra_brace(&self, brace: Node, item: Node) -> Diagnostic {
        let diagnostic = Diagnostic::error("E0113", self.span_of(brace), "this `}` has no `{` to close")
            .with_primary_label("nothing is open here");
        match item.children().next().filter(|&first| self.text_of(first).ends_with('}') && first.end() < brace.end()) {
            Some(decl) => diagnostic
                .with_label(self.span(decl.end() - 1..decl.end()), "the declaration already ends here")
                .with_help("add the `{` that is missing further up, or remove one `}`"),
            None => diagnostic.with_help("add the `{` that is missing further up, or remove the `}`"),
        }
    }
}
