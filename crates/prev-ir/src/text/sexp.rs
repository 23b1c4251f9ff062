//! From characters to nested lists of words. Knows no constructor, and does not recurse.

use prev_source::{SourceFile, Span};

use crate::error::{Mistake, Problem};

/// An else-if chain takes three levels for each arm, so this is far more than a person would write.
const DEEPEST: usize = 500_000;

/// The data of one file.
pub(super) struct Forest<'a> {
    file: &'a SourceFile,
    /// Each list is followed by its items.
    entries: Vec<Entry>,
}

struct Entry {
    start: u32,
    end: u32,
    /// The index of the first entry that is no part of this one.
    next: u32,
}

/// A word or a list. The definition of a label, such as `#1=`, is a word that owns the datum after it.
#[derive(Clone, Copy)]
pub(super) struct Datum<'a> {
    forest: &'a Forest<'a>,
    index: usize,
}

pub(super) fn parse(file: &SourceFile) -> Result<Forest<'_>, Problem> {
    let mut parser = Parser { forest: Forest { file, entries: Vec::new() }, open: Vec::new() };
    let (text, mut at) = (file.text(), 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let length = match first {
            ';' => rest.find('\n').unwrap_or(rest.len()),
            '#' => {
                let name = 1 + word_length(&rest[1..], |letter| letter != '=');
                name + usize::from(rest[name..].starts_with('='))
            }
            _ => word_length(rest, |_| true).max(first.len_utf8()),
        };
        match first {
            ' ' | '\t' | '\n' | '\r' | ';' => {}
            ')' => parser.close(at)?,
            '(' => parser.open(at, at + 1)?,
            '#' if rest[..length].ends_with('=') => parser.open(at, at + length)?,
            // The comments of other languages.
            _ if matches!(&rest[..length], "#" | "//") => {
                return Err(Mistake::Character(first).at(file.span(at, at + 1)));
            }
            _ if is_in_word(first) => parser.word(at, at + length),
            _ => return Err(Mistake::Character(first).at(file.span(at, at + length))),
        }
        at += length;
    }
    parser.finish()
}

fn is_in_word(letter: char) -> bool {
    letter.is_ascii_graphic() && !"();\"'`,[]{}".contains(letter) || letter == '⊤' || letter == '⊥'
}

fn word_length(text: &str, goes_on: impl Fn(char) -> bool) -> usize {
    text.find(|letter| !is_in_word(letter) || !goes_on(letter)).unwrap_or(text.len())
}

struct Parser<'a> {
    forest: Forest<'a>,
    /// The lists and labels that have begun and not ended.
    open: Vec<usize>,
}

impl Parser<'_> {
    fn word(&mut self, start: usize, end: usize) {
        let next = self.forest.entries.len() as u32 + 1;
        self.forest.entries.push(Entry { start: start as u32, end: end as u32, next });
        self.close_labels();
    }

    fn open(&mut self, start: usize, end: usize) -> Result<(), Problem> {
        if self.open.len() == DEEPEST {
            return Err(Mistake::Limit("this is nested more than 500,000 deep").at(self.forest.file.span(start, end)));
        }
        self.open.push(self.forest.entries.len());
        self.forest.entries.push(Entry { start: start as u32, end: end as u32, next: 0 });
        Ok(())
    }

    fn close(&mut self, at: usize) -> Result<(), Problem> {
        let Some(index) = self.open.pop() else {
            return Err(Mistake::Unopened.at(self.forest.file.span(at, at + 1)));
        };
        if self.datum(index).label().is_some() {
            return Err(Mistake::Expected("an expression after this label").at(self.datum(index).span()));
        }
        let next = self.forest.entries.len() as u32;
        let list = &mut self.forest.entries[index];
        (list.end, list.next) = (at as u32 + 1, next);
        self.close_labels();
        Ok(())
    }

    fn close_labels(&mut self) {
        while let Some(&index) = self.open.last().filter(|&&index| !self.datum(index).is_list()) {
            self.forest.entries[index].next = self.forest.entries.len() as u32;
            self.open.pop();
        }
    }

    fn datum(&self, index: usize) -> Datum<'_> {
        Datum { forest: &self.forest, index }
    }
}

impl<'a> Parser<'a> {
    fn finish(self) -> Result<Forest<'a>, Problem> {
        match self.open.last().map(|&index| self.datum(index)) {
            None => Ok(self.forest),
            Some(list) if list.is_list() => Err(Mistake::Unclosed.at(list.span())),
            Some(label) => Err(Mistake::Expected("an expression after this label").at(label.span())),
        }
    }
}

impl Forest<'_> {
    pub(super) fn roots(&self) -> impl Iterator<Item = Datum<'_>> {
        self.between(0, self.entries.len())
    }

    fn between(&self, mut index: usize, end: usize) -> impl Iterator<Item = Datum<'_>> {
        std::iter::from_fn(move || {
            let datum = (index < end).then_some(Datum { forest: self, index })?;
            index = self.entries[index].next as usize;
            Some(datum)
        })
    }
}

impl<'a> Datum<'a> {
    pub(super) fn span(self) -> Span {
        self.forest.file.span(self.entry().start as usize, self.entry().end as usize)
    }

    pub(super) fn is_list(self) -> bool {
        self.text().starts_with('(')
    }

    pub(super) fn word(self) -> Option<&'a str> {
        (!self.is_list() && self.label().is_none()).then(|| self.text())
    }

    /// The label that this datum defines, such as `#1`, for its one item.
    pub(super) fn label(self) -> Option<&'a str> {
        self.text().strip_suffix('=').filter(|label| label.starts_with('#'))
    }

    pub(super) fn items(self) -> impl Iterator<Item = Datum<'a>> {
        self.forest.between(self.index + 1, self.entry().next as usize)
    }

    fn entry(self) -> &'a Entry {
        &self.forest.entries[self.index]
    }

    fn text(self) -> &'a str {
        &self.forest.file.text()[self.entry().start as usize..self.entry().end as usize]
    }
}
