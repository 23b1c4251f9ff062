//! A generated program, with what it takes to make it again.

use super::dialect::Dialect;
use super::dice::{Dice, Record};
use super::{helpers, ir, loops, prev};

/// A program of one of the generators, and its input.
pub(super) struct Case {
    pub(super) seed: u64,
    pub(super) language: Language,
    pub(super) text: String,
    pub(super) input: String,
    pub(super) record: Record,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Language {
    /// PREV'22 of all kinds
    Prev,
    /// PREV'22 with arrays and clean loops
    Loops,
    /// IR text
    Ir,
}

impl Case {
    pub(super) fn new(seed: u64, language: Language, mut dice: Dice) -> Case {
        let dialect = Dialect::draw(&mut dice);
        let (text, input) = match language {
            Language::Prev => prev::generate(&mut dice, dialect),
            Language::Loops => loops::generate(&mut dice, dialect),
            Language::Ir => ir::generate(&mut dice),
        };
        Case { seed, language, text, input, record: dice.into_record() }
    }

    pub(super) fn calls_c(&self) -> bool {
        helpers::are_called_by(&self.text)
    }

    /// Whether `--checks` applies to it and has nothing to report.
    pub(super) fn passes_checks(&self) -> bool {
        self.language != Language::Ir && !self.text.starts_with("# undefined:")
    }

    pub(super) fn size(&self) -> usize {
        self.text.len() + self.input.len()
    }

    pub(super) fn file_name(&self) -> String {
        format!("seed_{}.{}", self.seed, if self.language == Language::Ir { "pir" } else { "p22" })
    }

    /// The text under these comments and the one that gives a test its input.
    pub(super) fn with_header(&self, comments: &str) -> String {
        let sign = if self.language == Language::Ir { ';' } else { '#' };
        let input = format!("stdin: {}", self.input);
        comments.lines().chain([&*input]).map(|line| format!("{sign} {line}\n")).collect::<String>() + &self.text
    }
}
