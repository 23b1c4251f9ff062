//! Picks the gaps that end lines, in one pass. Running sums tell in constant time whether a stretch of words fits.

use std::ops::Range;

use prev_source::{Edit, SourceFile, Span};

use crate::layout::{Indent, Layout, Piece, Rule, Word};

const WIDTH: usize = 120;
const INDENT: usize = 4;
/// Deeper lines are indented no further, so that the output stays linear in the input.
const MOST_INDENT: usize = 80;
/// The least distance between code and a comment after it.
const COMMENT_DISTANCE: usize = 3;

pub(crate) fn edits(file: &SourceFile, layout: &Layout) -> Vec<Edit> {
    let mut printer = Printer::new(layout);
    (0..layout.words.len()).for_each(|index| printer.word(index));
    printer.align_comments();
    let changed = printer.blanks.into_iter().filter(|(span, blank)| file.slice(*span) != blank);
    changed.map(|(span, blank)| Edit::new(span, blank)).collect()
}

/// Measures stretches of words as if they stood on one line.
struct Ruler {
    /// For each word, the width of all before it.
    widths: Vec<usize>,
    /// For each word, the number of forced line ends before those before it.
    forced: Vec<usize>,
    /// For each word, the first from it on that may start a line.
    stops: Vec<usize>,
}

impl Ruler {
    fn new(words: &[Word]) -> Ruler {
        let (mut widths, mut forced) = (vec![0], vec![0]);
        for (index, word) in words.iter().enumerate() {
            widths.push(widths[index] + usize::from(word.gap.is_space) + word.piece.text.len());
            forced.push(forced[index] + usize::from(word.gap.is_forced));
        }
        let mut stops: Vec<usize> = (0..=words.len()).collect();
        for (index, word) in words.iter().enumerate().rev() {
            if word.gap.rule == Rule::Never && !word.gap.is_forced {
                stops[index] = stops[index + 1];
            }
        }
        Ruler { widths, forced, stops }
    }

    /// Whether these words, and those that cling to them, fit on a line on which the first ends at `column`.
    fn fits(&self, words: Range<usize>, column: usize) -> bool {
        let (second, stop) = (words.start + 1, self.stops[words.end]);
        self.forced[stop] == self.forced[second] && column + self.widths[stop] - self.widths[second] <= WIDTH
    }
}

/// Where a word was put.
#[derive(Clone, Copy, Default)]
struct Place {
    /// The indentation of its line.
    indent: usize,
    /// The column just past it.
    end: usize,
    starts_line: bool,
}

/// A comment that follows code on its line.
struct Remark {
    /// The index of the white space before it.
    blank: usize,
    line: usize,
    code_width: usize,
}

struct Printer<'a> {
    layout: &'a Layout<'a>,
    ruler: Ruler,
    places: Vec<Place>,
    /// The white space before each token and comment: where it is, and what it should be.
    blanks: Vec<(Span, String)>,
    remarks: Vec<Remark>,
    line: usize,
    has_open_ended_string: bool,
}

impl<'a> Printer<'a> {
    fn new(layout: &'a Layout<'a>) -> Printer<'a> {
        let (places, blanks, remarks) = Default::default();
        Printer {
            layout,
            ruler: Ruler::new(&layout.words),
            places,
            blanks,
            remarks,
            line: 0,
            has_open_ended_string: false,
        }
    }

    fn word(&mut self, index: usize) {
        let Word { piece, comments, gap } = &self.layout.words[index];
        let previous = self.places.last().copied().unwrap_or_default();
        let Indent { anchor, levels } = gap.indent.unwrap_or_default();
        let anchor = self.places.get(anchor).map_or(0, |place| place.indent);
        let indent = |levels: usize| (anchor + levels * INDENT).min(MOST_INDENT);
        for comment in comments {
            if comment.line_ends == 0 && index > 0 {
                self.remark(comment, previous.end);
            } else {
                // A comment before a closing brace belongs inside.
                self.new_line(comment, indent(levels + usize::from(piece.text == "}")), true);
            }
        }
        let place = if self.starts_line(index, previous) {
            let indent = indent(levels);
            let keeps_blank_line = gap.is_forced && !piece.text.is_empty();
            self.new_line(piece, indent, keeps_blank_line);
            Place { indent, end: indent + piece.text.len(), starts_line: true }
        } else {
            let space = usize::from(gap.is_space);
            self.blanks.push((piece.blank, " ".repeat(space)));
            Place { end: previous.end + space + piece.text.len(), starts_line: false, ..previous }
        };
        self.places.push(place);
        self.has_open_ended_string |= piece.is_open_ended();
    }

    fn starts_line(&self, index: usize, previous: Place) -> bool {
        let Word { piece, comments, gap } = &self.layout.words[index];
        match gap.rule {
            Rule::AfterBrace(_) if previous.starts_line && comments.is_empty() => false,
            _ if gap.is_forced => true,
            Rule::Never => false,
            Rule::Fill(end) => !self.ruler.fits(index..end, previous.end + 1 + piece.text.len()),
            Rule::With(group) | Rule::Between(group) | Rule::AfterBrace(group) => {
                let words = self.layout.groups[group].clone();
                !self.ruler.fits(words.clone(), self.places[words.start].end)
            }
        }
    }

    fn new_line(&mut self, piece: &Piece, indent: usize, keeps_blank_line: bool) {
        let most = if keeps_blank_line { 2 } else { 1 };
        let line_ends = if self.blanks.is_empty() { 0 } else { piece.line_ends.clamp(1, most) };
        self.blanks.push((piece.blank, "\n".repeat(line_ends) + &" ".repeat(indent)));
        self.line += line_ends;
        self.has_open_ended_string = false;
    }

    fn remark(&mut self, comment: &Piece, code_width: usize) {
        // Only a tab keeps such a string from running on to a quote in the comment.
        if self.has_open_ended_string && comment.text.contains('"') {
            return self.blanks.push((comment.blank, "\t".to_owned()));
        }
        self.remarks.push(Remark { blank: self.blanks.len(), line: self.line, code_width });
        self.blanks.push((comment.blank, String::new()));
    }

    /// Starts the remarks of neighbouring lines in one column.
    fn align_comments(&mut self) {
        let are_aligned = |a: &Remark, b: &Remark| a.line + 1 == b.line && a.code_width.max(b.code_width) <= WIDTH;
        for neighbours in self.remarks.chunk_by(are_aligned) {
            let column = neighbours.iter().map(|remark| remark.code_width).fold(0, usize::max) + COMMENT_DISTANCE;
            neighbours.iter().for_each(|remark| self.blanks[remark.blank].1 = " ".repeat(column - remark.code_width));
        }
    }
}
