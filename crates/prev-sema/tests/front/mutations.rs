//! Damaged copies of a valid program get diagnostics or are accepted: never a panic, and rarely a cascade.

use std::ops::Range;

use prev_source::{Diagnostic, Format, Sources, Span};
use prev_syntax::{Ast, Reparser};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::Outcome;

const SAMPLE: &str = include_str!("sample.p22");

const PIECES: &str = "( ) { } [ ] ; , : . ^ = == - ! && -> ++ += ' \" \\ # // /* \n \t “ č \u{A0} \0 0 007 9223372036854775808 \
                      if then else while do where fun var typ new del nil none int void node head push return for not";

/// The places of the sample's words and punctuation, outside its comment.
fn tokens() -> Vec<Range<usize>> {
    let mut tokens: Vec<Range<usize>> = Vec::new();
    let is_word = |index: usize| SAMPLE.as_bytes()[index].is_ascii_alphanumeric();
    for index in SAMPLE.find('\n').unwrap()..SAMPLE.len() {
        match tokens.last_mut() {
            Some(last) if is_word(index) && is_word(index - 1) => last.end += 1,
            _ if SAMPLE.as_bytes()[index].is_ascii_whitespace() => {}
            _ => tokens.push(index..index + 1),
        }
    }
    tokens
}

fn assert_well_formed(text: &[u8]) {
    let outcome = Outcome::of(text);
    for format in [Format::Human, Format::Short, Format::Json] {
        let rendered = outcome.rendered(format);
        assert!(!rendered.contains(|c: char| c.is_control() && c != '\n'), "{rendered:?}");
        assert!(!rendered.contains("no_") && !rendered.contains("stray_"), "a rule of the grammar shows: {rendered}");
    }
    crate::slips::assert_sound_edits(&outcome);
    assert!(outcome.diagnostics.iter().all(|diagnostic| outcome.sources.locate(diagnostic.span()).is_some()));
}

/// Places, each with the number of tokens to take out there and a piece to put in.
fn token_changes() -> impl Strategy<Value = Vec<(Index, usize, &'static str)>> {
    prop::collection::vec((any::<Index>(), 0..3usize, select(PIECES.split(' ').collect::<Vec<_>>())), 1..6)
}

fn comparable((ast, mistakes): (Ast, Vec<Diagnostic>)) -> (String, Vec<Span>, Vec<Diagnostic>) {
    (ast.to_string(), ast.expressions().map(|expr| ast[expr].span).collect(), mistakes)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn changed_tokens(changes in token_changes()) {
        let mut pieces: Vec<&str> = SAMPLE.split_inclusive(|c: char| !c.is_ascii_alphanumeric()).collect();
        for (place, removed, inserted) in changes {
            let at = place.index(pieces.len() - removed);
            pieces.splice(at..at + removed, [inserted, " "]);
        }
        assert_well_formed(pieces.concat().as_bytes());
    }

    #[test]
    fn parsing_again_gives_the_same(changes in token_changes()) {
        let mut pieces: Vec<&str> = SAMPLE.split_inclusive(|c: char| !c.is_ascii_alphanumeric()).collect();
        let mut reparser = Reparser::default();
        for (place, removed, inserted) in changes {
            let at = place.index(pieces.len() - removed);
            pieces.splice(at..at + removed, [inserted]);
            let mut sources = Sources::new();
            sources.add("test.p22", pieces.concat()).unwrap();
            assert_eq!(comparable(reparser.parse(&sources)), comparable(prev_syntax::parse(&sources)));
        }
    }

    #[test]
    fn changed_bytes(changes in prop::collection::vec((any::<Index>(), any::<u8>()), 1..6)) {
        let mut bytes = SAMPLE.as_bytes().to_vec();
        for (place, byte) in changes {
            *place.get_mut(&mut bytes) = byte;
        }
        assert_well_formed(&bytes);
    }
}

#[test]
fn the_sample_is_valid() {
    assert_eq!(Outcome::of(SAMPLE).rendered(Format::Short), "");
}

#[test]
fn hiding_a_cascade_never_hides_the_only_error() {
    assert_eq!(Outcome::of("fun main() : void = { x = var var : int; }").codes(), ["E0110"]);
}

#[test]
fn every_beginning_of_the_sample_is_handled() {
    (0..SAMPLE.len()).for_each(|end| assert_well_formed(&SAMPLE.as_bytes()[..end]));
}

#[test]
fn a_lost_bracket_or_semicolon_is_one_error() {
    for token in tokens().into_iter().filter(|token| "(){}[];".contains(&SAMPLE[token.clone()])) {
        let (before, after) = (&SAMPLE[..token.start], &SAMPLE[token.end..]);
        // A brace that starts its line goes without moving the rest; elsewhere a space keeps two words apart.
        let text = if before.trim_end_matches(' ').ends_with('\n') {
            [before, after.trim_start_matches(' ')].concat()
        } else {
            [before, after].join(" ")
        };
        let outcome = Outcome::of(text);
        assert_eq!(outcome.diagnostics.len(), 1, "{}", outcome.rendered(Format::Human));
    }
}

#[test]
fn a_declaration_that_reaches_over_others_is_parsed_again() {
    let others: String = (0..8).map(|n| format!("fun g{n}() : int = {n}\n")).collect();
    let mut reparser = Reparser::default();
    for last in ["1 + 2 + 3", "1 + 2", "1", "1 }"] {
        let mut sources = Sources::new();
        sources.add("test.p22", format!("fun f() : int = {{ 1;\n{others}fun h() : int = {last}")).unwrap();
        assert_eq!(comparable(reparser.parse(&sources)), comparable(prev_syntax::parse(&sources)));
    }
}
