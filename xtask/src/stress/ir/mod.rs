//! Generates IR text, for what PREV'22 cannot say: tuples as arguments and results, `Switch`, bytes, bit
//! operations and unsigned arithmetic. Its assumptions are all true.
//!
//! Every pointer is to [`CELLS`] cells of integers. Pointers are passed down but never returned, and stored only
//! in tables that one step makes and uses, so none dangles. Loops count their rounds. A function calls only those
//! before it, and itself with a smaller first cell.

mod control;
mod expressions;
mod functions;
mod steps;
mod tables;
mod types;

use prev_testgen::dice::Dice;
use prev_testgen::generator::{Budget, Generator, indent};

use functions::Function;
use types::{Cell, NOTHING, Type};

const CELLS: i64 = 8;
const SIZE_PER_LEVEL: u32 = 150;
const MOST_COST: u64 = 3000;

/// A program and its input.
pub(super) fn generate(dice: &mut Dice) -> (String, String) {
    let input = dice.input();
    let budget = Budget::new(SIZE_PER_LEVEL, MOST_COST);
    let mut author =
        Author { dice, budget, functions: Vec::new(), argument: NOTHING, named: Vec::new(), has_slot: false };
    let start: Vec<String> = (0..CELLS).map(|_| author.dice.integer().to_string()).collect();
    let mut text = format!("(Global set {CELLS} {})\n(Global zeroed {CELLS})\n", start.join(" "));
    text += &author
        .several("function", 3, |author| {
            let (name, argument, result) = (author.dice.name("f"), author.any_type(true), author.any_type(false));
            author.function(name, argument, result)
        })
        .concat();
    text += &author.function("main".to_owned(), NOTHING, Type::One(Cell::Int));
    (indent(&text, '(', ')'), input)
}

struct Author<'a> {
    dice: &'a mut Dice,
    budget: Budget,
    functions: Vec<Function>,
    /// The type of `(Arg)` at the present place.
    argument: Type,
    /// The cells that `Bind` has named around the present place.
    named: Vec<(String, Cell)>,
    /// Whether the present function has the slot `own`.
    has_slot: bool,
}

/// One of the ways to write an expression, given what is wanted and how deep it may be.
type Make<'a, T> = fn(&mut Author<'a>, T, u32) -> String;

impl Generator for Author<'_> {
    fn dice(&mut self) -> &mut Dice {
        self.dice
    }
}
