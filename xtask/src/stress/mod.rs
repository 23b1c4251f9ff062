//! Programs for prevc's own fuzzer, each with what it takes to make it again. They tempt the optimiser, and rely on
//! any of prevc's rulings.

mod dialect;
mod free;
mod helpers;
mod idioms;
mod ir;
mod numbers;
mod prev;
mod shrink;

use prev_testgen::dice::{Dice, Record};
use prev_testgen::fair;

use dialect::Dialect;
use free::Theme;

/// A program of one of the generators, and its input.
pub(crate) struct Case {
    pub(crate) seed: u64,
    pub(crate) language: Language,
    pub(crate) text: String,
    pub(crate) input: String,
    /// Whether it may cast between addresses and numbers.
    #[cfg_attr(not(test), expect(dead_code))]
    pub(crate) has_casts: bool,
    /// Whether its run is short enough for the interpreter.
    pub(crate) is_brief: bool,
    record: Record,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Language {
    /// Small loops without templates
    Loops,
    /// Nests of such loops
    Nests,
    /// Such loops with calls and recursion
    Calls,
    /// Such loops over records behind pointers
    Records,
    /// Loops from templates
    Idioms,
    /// PREV'22 of all kinds
    Prev,
    /// IR text
    Ir,
    /// PREV'22 as `prevc generate` writes it
    Fair,
}

impl Language {
    pub(crate) fn is_free_form(self) -> bool {
        matches!(self, Language::Loops | Language::Nests | Language::Calls | Language::Records)
    }
}

impl Case {
    pub(crate) fn new(seed: u64, language: Language) -> Case {
        Case::drawn(seed, language, Dice::random(seed))
    }

    fn drawn(seed: u64, language: Language, mut dice: Dice) -> Case {
        let dialect = Dialect::draw(&mut dice);
        let is_brief = !language.is_free_form() || dice.chance(15);
        let (text, input) = match language {
            Language::Loops => free::generate(&mut dice, Theme::Loops, is_brief),
            Language::Nests => free::generate(&mut dice, Theme::Nests, is_brief),
            Language::Calls => free::generate(&mut dice, Theme::Calls, is_brief),
            Language::Records => free::generate(&mut dice, Theme::Records, is_brief),
            Language::Prev => prev::generate(&mut dice, dialect),
            Language::Idioms => idioms::generate(&mut dice, dialect),
            Language::Ir => ir::generate(&mut dice),
            Language::Fair => (fair::write(&mut dice, fair::HIGHEST_GRADE, &fair::Feature::ALL), String::new()),
        };
        Case { seed, language, text, input, has_casts: dialect.has_casts, is_brief, record: dice.into_record() }
    }

    pub(crate) fn calls_c(&self) -> bool {
        helpers::are_called_by(&self.text)
    }

    /// Whether `--checks` applies to it and has nothing to report.
    pub(crate) fn passes_checks(&self) -> bool {
        self.language != Language::Ir && !self.text.starts_with("# undefined:")
    }

    pub(crate) fn size(&self) -> usize {
        self.text.len() + self.input.len()
    }

    pub(crate) fn file_name(&self) -> String {
        format!("seed_{}.{}", self.seed, if self.language == Language::Ir { "pir" } else { "p22" })
    }

    /// The text under these comments and the one that gives a test its input.
    pub(crate) fn with_header(&self, comments: &str) -> String {
        let sign = if self.language == Language::Ir { ';' } else { '#' };
        let input = format!("stdin: {}", self.input);
        comments.lines().chain([&*input]).map(|line| format!("{sign} {line}\n")).collect::<String>() + &self.text
    }
}

#[test]
fn a_record_replays_to_the_same_program() {
    let languages = <Language as clap::ValueEnum>::value_variants();
    for case in (0..40).map(|seed| Case::new(seed, languages[seed as usize % languages.len()])) {
        let again = Case::drawn(case.seed, case.language, Dice::replay(case.record.clone()));
        assert_eq!((again.text, again.input), (case.text, case.input));
    }
}
