//! What every reader of a list needs: its head and operands, names, and numbers.

use prev_source::Span;
use prev_source::internal::most_similar;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::sexp::Datum;
use crate::error::{Mistake, Problem};
use crate::naming::identifier;

pub(super) type Reading<T> = Result<T, Problem>;

/// A constructor with its operands.
pub(super) struct Form<'a> {
    pub(super) head: &'a str,
    pub(super) head_span: Span,
    pub(super) operands: SmallVec<[Datum<'a>; 3]>,
}

impl<'a> Form<'a> {
    pub(super) fn list(datum: Datum<'a>, wanted: &'static str) -> Reading<Form<'a>> {
        let mut items = datum.items();
        match items.next().and_then(|first| Some((first.word()?, first.span()))) {
            Some((head, head_span)) if datum.is_list() => Ok(Form { head, head_span, operands: items.collect() }),
            _ => Err(Mistake::Expected(wanted).at(datum.span())),
        }
    }

    /// A constructor without operands needs no parentheses.
    pub(super) fn list_or_word(datum: Datum<'a>, wanted: &'static str) -> Reading<Form<'a>> {
        match datum.word() {
            Some(head) => Ok(Form { head, head_span: datum.span(), operands: SmallVec::new() }),
            None => Form::list(datum, wanted),
        }
    }

    pub(super) fn misused<T>(&self, operands: &'static str) -> Reading<T> {
        Err(Mistake::Operands { head: self.head.to_owned(), operands }.at(self.head_span))
    }

    pub(super) fn unknown<T>(&self, wanted: &'static str, known: impl Iterator<Item = &'static str>) -> Reading<T> {
        let word: String = self.head.chars().take(40).collect();
        let nearest = most_similar(&word, known, |name| name);
        Err(Mistake::Unknown { word, wanted, nearest }.at(self.head_span))
    }
}

/// The declared names of one kind.
pub(super) struct Table<'a, T> {
    kind: &'static str,
    entries: FxHashMap<&'a str, (T, Span)>,
}

impl<'a, T: Copy> Table<'a, T> {
    pub(super) fn new(kind: &'static str) -> Self {
        Table { kind, entries: FxHashMap::default() }
    }

    pub(super) fn declare(&mut self, name: Datum<'a>, meaning: T) -> Reading<()> {
        self.insert(read_name(name)?, name.span(), meaning)
    }

    pub(super) fn insert(&mut self, name: &'a str, span: Span, meaning: T) -> Reading<()> {
        match *self.entries.entry(name).or_insert((meaning, span)) {
            (_, first) if first == span => Ok(()),
            (_, first) => Err(Mistake::Redeclared { name: name.to_owned(), first }.at(span)),
        }
    }

    pub(super) fn get(&self, name: &str) -> Option<T> {
        self.entries.get(name).map(|entry| entry.0)
    }

    pub(super) fn find(&self, datum: Datum<'a>) -> Reading<T> {
        let name = datum.word().ok_or_else(|| Mistake::Expected("a name").at(datum.span()))?;
        self.get(name).ok_or_else(|| Mistake::Undeclared { kind: self.kind, name: name.to_owned() }.at(datum.span()))
    }
}

pub(super) fn read_name(datum: Datum<'_>) -> Reading<&str> {
    let name = datum.word().filter(|word| word.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_'));
    name.ok_or_else(|| Mistake::Expected("a name, which starts with a letter or `_`").at(datum.span()))
}

/// What a name is called in assembly. The part after a dot only keeps it apart from others in the text.
pub(super) fn stem(name: Datum) -> Reading<String> {
    let name = read_name(name)?;
    Ok(identifier(name.split_once('.').map_or(name, |(stem, _)| stem)))
}

pub(super) fn integer(datum: Datum) -> Reading<i64> {
    number(datum, "a decimal integer that fits in 64 bits")
}

pub(super) fn count(datum: Datum) -> Reading<u64> {
    number(datum, "a count of cells")
}

pub(super) fn number<T: std::str::FromStr>(datum: Datum, wanted: &'static str) -> Reading<T> {
    datum.word().and_then(|word| word.parse().ok()).ok_or_else(|| Mistake::Expected(wanted).at(datum.span()))
}
