//! Draws a diagnostic with ariadne.
//!
//! ariadne never cuts a line, passes control characters on, and has its own idea of lines and columns. So it is never
//! given a file, only excerpts of cleaned [`Window`]s, and the line numbers that it prints are replaced by ours.

use std::ops::Range;

use ariadne::{Color, Config, Fmt, Report, ReportKind, Source};

use super::{printable, window::Window};
use crate::{Diagnostic, Fix, Location, SourceFile, Sources, Span};

/// The grey in which ariadne draws its frame.
const FRAME: Color = Color::Fixed(246);

pub(super) fn render(sources: &Sources, diagnostic: &Diagnostic, color: bool) -> String {
    let paint = |hue: Color| color.then_some(hue);
    let hue = paint(if diagnostic.is_error() { Color::Red } else { Color::Yellow });
    let heading = format!("{}[{}]", diagnostic.severity(), printable(diagnostic.code()));
    let mut out = format!("{}: {}\n", heading.fg(hue), printable(diagnostic.message()));

    let words = if diagnostic.primary_label().is_empty() { "here" } else { diagnostic.primary_label() };
    let related = diagnostic.labels().iter().map(|label| (label.span, &*label.message, paint(Color::Blue)));
    let mut excerpts: Vec<Excerpt> = Vec::new();
    for (span, message, hue) in [(diagnostic.span(), words, hue)].into_iter().chain(related) {
        let Some(place) = Place::new(sources, span) else { continue };
        let mark = Mark { place, message: printable(message), hue };
        match excerpts.iter_mut().find(|excerpt| excerpt.has_room_for(&mark.place)) {
            Some(excerpt) => excerpt.marks.push(mark),
            None => excerpts.push(Excerpt { marks: vec![mark] }),
        }
    }
    out.extend(excerpts.iter().map(|excerpt| excerpt.draw(color)));

    let placeless = diagnostic.labels().iter().filter(|label| sources.file(label.span).is_none());
    for note in placeless.map(|label| &label.message).chain(diagnostic.notes()) {
        let lines: Vec<String> = note.lines().map(printable).collect();
        out += &format!("  {}: {}\n", "note".fg(paint(Color::Cyan)), lines.join("\n        "));
    }
    if let Some(fix) = diagnostic.fix() {
        out += &format!("  {}: {}\n", "help".fg(paint(Color::Green)), printable(&fix.message));
        if let Some(line) = mended_line(sources, fix) {
            out += &format!("        {}\n", line.fg(paint(Color::Green)));
        }
    }
    out
}

/// A span, cut to its first line.
struct Place<'a> {
    file: &'a SourceFile,
    location: Location<'a>,
    line: &'a str,
    bytes: Range<usize>,
}

impl<'a> Place<'a> {
    fn new(sources: &'a Sources, span: Span) -> Option<Place<'a>> {
        let file = sources.file(span)?;
        let location = file.locate(span.start());
        let (line, line_start) = (file.line(location.line), file.line_start(location.line));
        let within = |offset| (file.index(offset) - line_start).min(line.len());
        Some(Place { file, location, line, bytes: within(span.start())..within(span.end()) })
    }

    fn is_on_line_of(&self, other: &Place) -> bool {
        std::ptr::eq(self.file, other.file) && self.location.line == other.location.line
    }

    fn window(&self) -> Window {
        Window::new(self.line, self.bytes.start)
    }
}

struct Mark<'a> {
    place: Place<'a>,
    message: String,
    hue: Option<Color>,
}

/// Marks that are drawn in one frame, which is headed by the place of the first.
struct Excerpt<'a> {
    marks: Vec<Mark<'a>>,
}

impl Excerpt<'_> {
    fn has_room_for(&self, place: &Place) -> bool {
        let first = &self.marks[0].place;
        std::ptr::eq(first.file, place.file) && self.window(place).shows(place.bytes.start)
    }

    /// The window on the line of `place`. The first mark on a line decides what is shown of it.
    fn window(&self, place: &Place) -> Window {
        self.marks.iter().map(|mark| &mark.place).find(|other| other.is_on_line_of(place)).unwrap_or(place).window()
    }

    fn draw(&self, color: bool) -> String {
        let mut marks: Vec<&Mark> = self.marks.iter().collect();
        marks.sort_by_key(|mark| (mark.place.location.line, std::cmp::Reverse(mark.place.bytes.start)));
        // `numbers` holds the true number of each line of `text`.
        let (mut text, mut numbers, mut labels) = (String::new(), Vec::<u32>::new(), Vec::new());
        for on_line in marks.chunk_by(|a, b| a.place.is_on_line_of(&b.place)) {
            let (window, line) = (self.window(&on_line[0].place), on_line[0].place.location.line);
            if numbers.last().is_some_and(|last| last + 1 < line) {
                // An empty line stands for all that are left out.
                text.push('\n');
                numbers.push(line - 1);
            }
            numbers.push(line);
            let before = text.chars().count();
            text += &window.text;
            text.push('\n');
            for mark in on_line {
                let chars = window.chars(&mark.place.bytes);
                let label = ariadne::Label::new(before + chars.start..before + chars.end);
                let label = label.with_message(&mark.message).with_order(labels.len() as i32);
                labels.push(if let Some(hue) = mark.hue { label.with_color(hue) } else { label });
            }
        }

        let config = Config::default().with_color(color);
        let report = Report::build(ReportKind::Error, 0..0).with_config(config).with_labels(labels).finish();
        let mut drawn = Vec::new();
        report.write(Source::from(text), &mut drawn).expect("writing to memory does not fail");
        self.renumbered(&String::from_utf8_lossy(&drawn), &numbers, color.then_some(FRAME))
    }

    /// Puts our place where ariadne's heading has `<unknown>:LINE:COLUMN`, and the true numbers in its margin.
    fn renumbered(&self, drawn: &str, numbers: &[u32], hue: Option<Color>) -> String {
        let width = numbers.last().map_or(1, |last| last.to_string().len()) + 2;
        let place = printable(&self.marks[0].place.location.to_string());
        let mut out = format!("{:width$}{} {place} {}\n", "", "╭─[".fg(hue), "]".fg(hue));
        for (margin, rest) in drawn.lines().filter_map(|line| line.split_once('│')) {
            // The `m` ends a colour code.
            let own_number = margin.rsplit('m').next().and_then(|digits| digits.trim().parse::<usize>().ok());
            let number = own_number.map(|own| format!("{} ", numbers[own - 1])).unwrap_or_default();
            out += &format!("{}{}\n", format!("{number:>width$}│").fg(hue), rest.trim_end());
        }
        out + &format!("{}\n", format!("{}╯", "─".repeat(width)).fg(hue))
    }
}

/// The line as it reads after a fix, if the fix changes just one.
fn mended_line(sources: &Sources, fix: &Fix) -> Option<String> {
    let first = Place::new(sources, fix.edits.first()?.span)?;
    let (mut mended, mut copied) = (String::new(), 0);
    for edit in &fix.edits {
        let place = Place::new(sources, edit.span).filter(|place| place.is_on_line_of(&first))?;
        if edit.replacement.contains('\n') || sources.text(edit.span).contains('\n') {
            return None;
        }
        mended += first.line.get(copied..place.bytes.start)?;
        mended += &edit.replacement;
        copied = place.bytes.end;
    }
    mended += &first.line[copied..];
    Some(Window::new(&mended, first.bytes.start).text.trim().to_owned()).filter(|line| !line.is_empty())
}
