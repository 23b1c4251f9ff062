//! pest's pairs for one item, as a flat array without comments and with exact ends.
//!
//! In the grammar a token takes the gap after it, so a pair ends where the next token starts. Here a node ends where
//! its last token does. A node that matched nothing thus *ends before it starts*: `end` is where the missing text
//! belongs, and `start` is what was found instead.

use std::ops::Range;

use pest::{Parser, Token, error::InputLocation};
use prev_source::internal::with_enough_stack;

pub(crate) use grammar::{Grammar, Rule};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "grammar.pest"]
    pub(crate) struct Grammar;
}

/// Enough for [`MAX_NESTING`](crate::MAX_NESTING) levels even without optimisation. pest stops by itself before its
/// stack runs out.
const PARSER_STACK: usize = 64 << 20;

/// One parsed item: a declaration, and any stray text after it.
pub(crate) struct Item {
    nodes: Vec<Entry>,
    /// Comments and spaces of other languages, which were read as gaps.
    pub(crate) foreign_gaps: Vec<(Rule, Range<usize>)>,
    /// Where the next item starts.
    pub(crate) end: usize,
}

#[derive(Clone, Copy)]
struct Entry {
    rule: Rule,
    start: u32,
    end: u32,
    /// The number of entries of this node and of all below it.
    size: u32,
}

impl Item {
    /// Parses the first item of `text[range]`.
    ///
    /// The grammar accepts every text, so the only error is a lack of stack, with the position that was reached.
    pub(crate) fn parse(text: &str, range: Range<usize>) -> Result<Item, usize> {
        let pairs =
            with_enough_stack(PARSER_STACK, || Grammar::parse(Rule::item, &text[range.clone()])).map_err(|error| {
                match error.location {
                    InputLocation::Pos(at) | InputLocation::Span((at, _)) => range.start + at,
                }
            })?;
        let mut item = Item { nodes: Vec::new(), foreign_gaps: Vec::new(), end: range.start };
        let mut open = Vec::new();
        // The last stretch that is known to hold no token.
        let mut gap = range.start..range.start;
        for token in pairs.tokens() {
            match token {
                Token::Start { rule, pos } => {
                    open.push(item.nodes.len());
                    item.nodes.push(Entry { rule, start: (range.start + pos.pos()) as u32, end: 0, size: 0 });
                }
                Token::End { rule, pos } => {
                    let index = open.pop().expect("pairs are well nested");
                    let start = item.nodes[index].start as usize;
                    item.end = range.start + pos.pos();
                    if matches!(rule, Rule::comment | Rule::foreign_comment | Rule::foreign_space) {
                        item.nodes.pop();
                        gap = gap_before(text, start, gap).start..item.end;
                        item.foreign_gaps.extend((rule != Rule::comment).then_some((rule, start..item.end)));
                    } else {
                        gap = gap_before(text, item.end, gap);
                        let size = (item.nodes.len() - index) as u32;
                        item.nodes[index] = Entry { rule, start: start as u32, end: gap.start as u32, size };
                    }
                }
            }
        }
        Ok(item)
    }

    /// Whether the declaration ends too early or too late, as it would with a wrong brace.
    pub(crate) fn is_ragged(&self) -> bool {
        use Rule::{no_declarations, no_rbrace, stray_separator, stray_text};
        self.nodes.iter().any(|node| matches!(node.rule, no_rbrace | no_declarations | stray_separator | stray_text))
    }

    /// Moves it within its file.
    pub(crate) fn shift(&mut self, distance: isize) {
        let moved = |at: usize| at.wrapping_add_signed(distance);
        for node in &mut self.nodes {
            (node.start, node.end) = (moved(node.start as usize) as u32, moved(node.end as usize) as u32);
        }
        self.foreign_gaps.iter_mut().for_each(|(_, gap)| *gap = moved(gap.start)..moved(gap.end));
        self.end = moved(self.end);
    }

    pub(crate) fn root(&self) -> Node<'_> {
        Node(&self.nodes)
    }
}

/// The gap that ends at `end`, given the last one that is known.
fn gap_before(text: &str, end: usize, known: Range<usize>) -> Range<usize> {
    match text.as_bytes()[known.end..end].trim_ascii_end().len() {
        0 => known.start..end,
        length => known.end + length..end,
    }
}

/// A node with all below it. Positions are indices into the file's text.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a>(&'a [Entry]);

impl<'a> Node<'a> {
    pub(crate) fn rule(self) -> Rule {
        self.0[0].rule
    }

    pub(crate) fn start(self) -> usize {
        self.0[0].start as usize
    }

    pub(crate) fn end(self) -> usize {
        self.0[0].end as usize
    }

    pub(crate) fn is_empty(self) -> bool {
        self.end() <= self.start()
    }

    /// The text that the node matched.
    pub(crate) fn range(self) -> Range<usize> {
        self.start().min(self.end())..self.end()
    }

    pub(crate) fn children(self) -> Children<'a> {
        Children(&self.0[1..])
    }
}

#[derive(Clone)]
pub(crate) struct Children<'a>(&'a [Entry]);

impl<'a> Children<'a> {
    pub(crate) fn peek(&self) -> Option<Node<'a>> {
        self.clone().next()
    }

    /// Takes the next child if its rule is one of these.
    pub(crate) fn next_of(&mut self, rules: &[Rule]) -> Option<Node<'a>> {
        if rules.contains(&self.0.first()?.rule) { self.next() } else { None }
    }

    /// Takes a child that the grammar promises.
    pub(crate) fn required(&mut self) -> Node<'a> {
        self.next().expect("the grammar gives this rule another child")
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = Node<'a>;

    fn next(&mut self) -> Option<Node<'a>> {
        let (child, rest) = self.0.split_at(self.0.first()?.size as usize);
        self.0 = rest;
        Some(Node(child))
    }
}
