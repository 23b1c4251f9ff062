//! A generated program, with what it takes to make it again.

use super::dialect::Dialect;
use super::dice::{Dice, Record};
use super::{helpers, ir, prev};

/// A program in one of the two languages, and its input.
pub(super) struct Case {
    pub(super) seed: u64,
    pub(super) language: Language,
    pub(super) text: String,
    pub(super) input: String,
    pub(super) record: Record,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Language {
    Prev,
    Ir,
}

impl Case {
    pub(super) fn new(seed: u64, language: Language, mut dice: Dice) -> Case {
        let dialect = Dialect::draw(&mut dice);
        let (text, input) = match language {
            Language::Prev => prev::generate(&mut dice, dialect),
            Language::Ir => ir::generate(&mut dice),
        };
        Case { seed, language, text, input, record: dice.into_record() }
    }

    pub(super) fn calls_c(&self) -> bool {
        helpers::are_called_by(&self.text)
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
