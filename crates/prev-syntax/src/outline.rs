//! Finds the brace that is missing or too many, from the indentation.
//!
//! The grammar pairs each `}` with the nearest `{`, so one wrong brace misleads it about all that follow, and it notices
//! only at the end of the file. The layout usually knows better: where a declaration ends, and which braces belong
//! together. It is asked only about a declaration that has a mistake, and only believed if the braces do not add up.

/// How many oddly placed `}` are looked at. Each look reads to the end of its line.
const MAX_SUSPECTS: usize = 20;

/// The braces of a file, and the lines that start with a declaration.
pub(crate) struct Outline<'a> {
    text: &'a str,
    marks: Vec<Mark>,
}

#[derive(Clone, Copy)]
struct Mark {
    kind: Kind,
    at: usize,
    /// The indentation of its line.
    indent: usize,
    starts_line: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Open,
    Close,
    Declaration,
}

/// The text of an outermost declaration, as the layout shows it.
pub(crate) struct Section {
    pub(crate) end: usize,
    pub(crate) fault: Option<Fault>,
}

#[derive(Clone, Copy)]
pub(crate) enum Fault {
    /// The `{` at `open` lacks its `}`, which belongs at `belongs`.
    Unclosed { open: usize, belongs: usize },
    /// The `}` at `close` lacks its `{`, which belongs on the line that starts at `line`, if that is known.
    Unopened { close: usize, line: Option<usize> },
}

impl<'a> Outline<'a> {
    pub(crate) fn new(text: &'a str) -> Outline<'a> {
        let mut marks = Vec::new();
        for line in lines(text, 0) {
            let mut mark = |kind, index| {
                marks.push(Mark { kind, at: line.start + index, indent: line.indent, starts_line: index == 0 });
            };
            if matches!(line.text.split([' ', '\t']).next(), Some("fun" | "var" | "typ")) {
                mark(Kind::Declaration, 0);
            }
            let mut index = 0;
            while let Some(&byte) = line.text.as_bytes().get(index) {
                match byte {
                    b'{' => mark(Kind::Open, index),
                    b'}' => mark(Kind::Close, index),
                    b'#' => break,
                    b'/' if line.text[index..].starts_with("//") => break,
                    b'\'' if line.text[index..].starts_with(r"'\''") => index += 3,
                    b'\'' if line.text.as_bytes().get(index + 2) == Some(&b'\'') => index += 2,
                    b'"' => index += string_length(&line.text[index..]) - 1,
                    _ => {}
                }
                index += 1;
            }
        }
        Outline { text, marks }
    }

    /// The section of the declaration that starts at `start`.
    pub(crate) fn section(&self, start: usize) -> Section {
        let marks = &self.marks[self.marks.partition_point(|mark| mark.at <= start)..];
        let indent = lines(self.text, line_start(self.text, start)).next().map_or(0, |line| line.indent);
        let is_boundary = |mark: &Mark| mark.kind == Kind::Declaration && mark.indent <= indent;
        let position = |index: usize| marks.get(index).map_or(self.text.len(), |mark| mark.at);

        // In a program without indentation a local declaration looks like a boundary, but its braces close later.
        // So each open brace remembers the first boundary directly inside it, which counts only if it stays open.
        let mut open = Vec::new();
        let closed = marks.iter().enumerate().position(|(index, mark)| {
            match mark.kind {
                Kind::Open => open.push(None),
                Kind::Close => _ = open.pop(),
                Kind::Declaration if is_boundary(mark) => match open.last_mut() {
                    Some(first) => _ = first.get_or_insert(index),
                    None => return true,
                },
                Kind::Declaration => {}
            }
            false
        });
        let length = closed.or(open.iter().find_map(|&first| first)).unwrap_or(marks.len());
        let (marks, end) = (&marks[..length], position(length));
        let fault = self.unopened(marks, start).or_else(|| self.unclosed(marks, end));
        Section { end, fault }
    }

    fn unclosed(&self, marks: &[Mark], end: usize) -> Option<Fault> {
        let (pairs, left_open) = pair(marks);
        let left_open = left_open?;
        let too_far_left =
            pairs.iter().find_map(|&(open, close)| open.filter(|open| close.starts_line && close.indent < open.indent));
        let open = too_far_left.unwrap_or(left_open);
        let mut following = lines(&self.text[..end], open.at).filter(Line::has_code);
        let first = following.next()?;
        let is_indented = marks.iter().any(|mark| mark.indent != open.indent);
        let inside = |line: &Line| line.indent > open.indent;
        let last = match following.next() {
            Some(second) if inside(&second) => following.take_while(inside).last().unwrap_or(second),
            Some(second) if !is_indented => following.last().unwrap_or(second),
            _ => first,
        };
        Some(Fault::Unclosed { open: open.at, belongs: last.start + last.text.len() })
    }

    fn unopened(&self, marks: &[Mark], start: usize) -> Option<Fault> {
        let (pairs, _) = pair(marks);
        let &(_, unpaired) = pairs.iter().find(|(open, _)| open.is_none())?;
        let too_far_right = pairs
            .iter()
            .filter_map(|&(open, close)| Some((open?, close)))
            .filter(|(open, close)| close.indent > open.indent);
        // A `}` at the end of a line is in order if the next line moves back to the left.
        let goes_on = |open: Mark, close: Mark| {
            lines(self.text, close.at).filter(Line::has_code).nth(1).is_some_and(|next| next.indent > open.indent)
        };
        let suspect = too_far_right.take(MAX_SUSPECTS).find(|&(open, close)| close.starts_line || goes_on(open, close));
        let close = suspect.map_or(unpaired, |(_, close)| close);

        // The line that should open it is indented like the `}`, and has lines under it.
        let (mut opener, mut latest) = (None, None);
        for line in lines(&self.text[..close.at], line_start(self.text, start)).filter(Line::has_code) {
            (opener, latest) = match line.indent > close.indent {
                true => (latest, latest),
                false => (None, Some(line.start).filter(|_| line.indent == close.indent)),
            };
        }
        Some(Fault::Unopened { close: close.at, line: opener.filter(|_| close.starts_line) })
    }
}

/// Each `}` with the `{` that the grammar gives it, and the innermost `{` that is left open.
fn pair(marks: &[Mark]) -> (Vec<(Option<Mark>, Mark)>, Option<Mark>) {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for &mark in marks {
        match mark.kind {
            Kind::Open => open.push(mark),
            Kind::Close => pairs.push((open.pop(), mark)),
            Kind::Declaration => {}
        }
    }
    (pairs, open.pop())
}

/// The length of the string at the start of `line`, or 1 if it is not closed.
fn string_length(line: &str) -> usize {
    let mut length = 1;
    for (index, _) in line.match_indices('"').skip(1) {
        if length > 1 && !line[length..index].bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            break;
        }
        length = index + 1;
        if !line[..index].ends_with('\\') {
            break;
        }
    }
    length
}

/// A line without the white space around it.
struct Line<'a> {
    start: usize,
    text: &'a str,
    indent: usize,
}

impl Line<'_> {
    fn has_code(&self) -> bool {
        !self.text.is_empty() && !self.text.starts_with('#')
    }
}

/// The start of the line in which `at` lies.
pub(crate) fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind('\n').map_or(0, |end| end + 1)
}

fn lines(text: &str, mut next: usize) -> impl Iterator<Item = Line<'_>> {
    text[next..].split_inclusive('\n').map(move |whole| {
        let blanks = &whole[..whole.len() - whole.trim_start_matches([' ', '\t']).len()];
        let indent = blanks.bytes().fold(0, |width, byte| if byte == b'\t' { width / 8 * 8 + 8 } else { width + 1 });
        let start = next + blanks.len();
        next += whole.len();
        Line { start, text: whole[blanks.len()..].trim_end(), indent }
    })
}
