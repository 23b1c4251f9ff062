//! Writes programs that mean the same to every correct compiler, because they rely on the definition alone.
//!
//! - Every integer expression carries its range, so none overflows, and none that may be negative is divided. What is
//!   stored, passed or returned is first brought below a thousand.
//! - A variable is set as its scope begins, before anything can name it.
//! - Each scope has a level, and a pointer only holds addresses of its own level or an outer one.
//! - Loops count, recursion counts down, and a function can otherwise call only those made before it.

mod data;
mod expressions;
mod feature;
mod functions;
mod statements;
mod term;

use std::collections::BTreeSet;

pub use feature::Feature;
pub(crate) use feature::closure;

use crate::dice::Dice;
use crate::generator::{Budget, Declaration, Generator, used};
use crate::referee::{self, End};
use crate::text;
use data::Variable;
use functions::Function;

pub const HIGHEST_GRADE: u32 = 10;
const MOST_COST: u64 = 1500;

/// A program and what it prints.
pub struct Sample {
    pub text: String,
    pub output: Vec<u8>,
}

/// The program with this index in the series of a seed. The first has a few lines, and the first hundred grow.
///
/// # Panics
/// If the referee finds the program unfair, which is a bug here.
pub fn generate(seed: u64, index: u64, features: &[Feature]) -> Sample {
    let grade = index.isqrt().min(HIGHEST_GRADE.into()) as u32;
    let text = text::formatted(&write(&mut dice_for(seed, index), grade, features));
    let checked = text::sources(&text).and_then(|sources| prev_sema::analyse(&sources).ok());
    let checked = checked.unwrap_or_else(|| panic!("a generated program is invalid:\n{text}"));
    let run = referee::run(checked.ast(), checked.analysis(), &[], referee::FUEL);
    assert!(run.end == End::Exit(0) && run.liberties.is_empty(), "{:?} with {:?}:\n{text}", run.end, run.liberties);
    Sample { text, output: run.output }
}

/// Neighbouring seeds share no programs.
pub(crate) fn dice_for(seed: u64, index: u64) -> Dice {
    Dice::random(fastrand::Rng::with_seed(seed).u64(..).wrapping_add(index))
}

/// The text of a program. The higher its grade, the longer it is and the more of the allowed features it has.
pub fn write(dice: &mut Dice, grade: u32, allowed: &[Feature]) -> String {
    let percent = if allowed.len() <= 3 { 100 } else { 10 * u64::from(grade) };
    let features = closure(allowed.iter().copied().filter(|_| dice.chance(percent)).collect());
    let budget = Budget::new(10 + 6 * grade, MOST_COST);
    let (variables, functions, outermost, counters) = Default::default();
    let mut author = Author { dice, grade, features, budget, variables, functions, outermost, counters, level: 0 };

    let depth = 1 + grade.min(6) / 2;
    let globals = author.scope(depth, 1 + grade as usize / 3, 0);
    let end = |author: &mut Author| {
        let newline = if author.has(Feature::Functions) { "" } else { "putChar((10 : char));\n" };
        format!("{}{newline}0;\n", author.ending(&globals))
    };
    let body = author.body(depth, 2 + grade as usize / 2, 1, &globals.start, |_| String::new(), end);
    let main = format!("fun main() : int = {body}\n");
    let rest = author.counters.concat() + &globals.declarations.concat();
    // A name is visible before its declaration too.
    let rest =
        if grade > 2 && author.dice.chance(25) { format!("\n{main}\n{rest}") } else { format!("{rest}\n{main}") };
    let prelude = [author.show_function()].into_iter().chain(author.outermost).collect::<Vec<_>>();
    format!("fun putChar(c : char) : void\n\n{}{rest}", used(&prelude, &rest))
}

struct Author<'a> {
    dice: &'a mut Dice,
    grade: u32,
    features: BTreeSet<Feature>,
    budget: Budget,
    /// What can be named here.
    variables: Vec<Variable>,
    functions: Vec<Function>,
    /// The declarations of the named types.
    outermost: Vec<Declaration>,
    /// The declarations of the loop counters that the present function has to hold, or without `where` the program.
    counters: Vec<String>,
    /// How many scopes are around the present place.
    level: u32,
}

impl Generator for Author<'_> {
    fn dice(&mut self) -> &mut Dice {
        self.dice
    }
}

impl Author<'_> {
    fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// The weight of an option that needs a feature.
    fn with(&self, feature: Feature, weight: u32) -> u32 {
        crate::generator::only(self.has(feature), weight)
    }
}
