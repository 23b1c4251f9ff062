//! Generates PREV'22 programs that are well typed, end soon, and do nothing undefined.
//!
//! - A pointer variable is set before anything can use it, and promises a number of cells. Each scope has a level,
//!   and a pointer only ever holds addresses of its own level or an outer one, so none dangles.
//! - An index is a constant, a counter whose range is known, or a remainder.
//! - No address is printed, and the output never depends on where objects lie.
//! - Loops count, and recursion counts down. A function can call only those made before it, if the cost allows.

mod aggregates;
mod expressions;
mod foreign;
mod functions;
mod hazards;
mod loops;
mod memory;
mod neighbours;
mod puns;
mod rebuilt;
mod scope;
mod statements;
mod tables;

use prev_testgen::dice::Dice;
use prev_testgen::generator::{Budget, Declaration, Generator, indent, mentions, used};

use super::dialect::Dialect;
use super::helpers;
use scope::Scope;

const SIZE_PER_LEVEL: u32 = 120;
const MOST_COST: u64 = 4000;

/// Declarations that are printed if they are used. Each uses only those before it.
const PRELUDE: &[(&str, &str)] = &[
    ("putChar", "fun putChar(c : char) : void"),
    ("putInt", "fun putInt(n : int) : void"),
    ("putString", "fun putString(s : ^char) : void"),
    ("getInt", "fun getInt() : int"),
    ("getChar", "fun getChar() : int"),
    ("exit", "fun exit(status : int) : void"),
    ("show", "fun show(n : int) : void = { putInt(n); putChar(' '); }"),
    ("zero", "var zero : int"),
    ("sum", "var sum : int"),
    ("quad", "typ quad = { a : int, b : int, c : int, d : int }"),
    ("node", "typ node = { value : int, next : ^node, at : ^int }"),
    ("list", "var list : ^node"),
    ("spare", "var spare : [80]int"),
    ("fresh", "fun fresh(cells : int) : ^int = (new (8 * cells) : ^int)"),
    ("either", "fun either(c : bool, p : ^int, q : ^int) : ^int = { if c then none else p = q; p; }"),
];

/// A program and its input.
pub(super) fn generate(dice: &mut Dice, dialect: Dialect) -> (String, String) {
    // The first number of the input sets `zero`, which the compiler cannot know.
    let input = format!("0 {}", dice.input());
    let budget = Budget::new(SIZE_PER_LEVEL, MOST_COST);
    let (scope, globals) = Default::default();
    let mut author = Author { dice, dialect, budget, scope, globals, slots: 0, level: 0, is_pure: false };
    let (mut declarations, start) = author.declarations(5);
    let body = author.scoped(4, 6, |author| author.int(1));
    // Among other statements these are rare, and a small program has none.
    let temptations = author.several("temptation", 2, Author::temptation).concat();
    let dumps = author.dumps(&Scope::default());
    let mut main = format!("{start}r = {body};\n{temptations}{dumps}");
    let all = |main: &str| declarations.iter().fold(main.to_owned(), |all, (_, text)| all + text);
    if mentions(&all(&main), "sum") {
        main += "show(sum);\n";
    }
    if mentions(&all(&main), "spare") {
        main.insert_str(0, "r = 0; while r < 80 do { spare[r] = r * r % 13 - 4; r = r + 1; };\n");
        main +=
            "{ k = 0; while k < 80 do { sum = sum * 31 + spare[k]; k = k + 1; }; show(sum); } where { var k : int };\n";
    }
    if mentions(&all(&main), "zero") {
        main.insert_str(0, "zero = getInt();\n");
    }
    let main = format!("fun main() : int = {{\n{main}r;\n}} where {{ var r : int }}\n");
    let fixed = [PRELUDE, helpers::DECLARATIONS, rebuilt::DECLARATIONS].concat();
    let fixed = fixed.into_iter().map(|(name, text)| (name.to_owned(), text.to_owned()));
    declarations.splice(..0, fixed.chain(author.globals));
    (indent(&(used(&declarations, &main) + &main), '{', '}'), input)
}

struct Author<'a> {
    dice: &'a mut Dice,
    dialect: Dialect,
    budget: Budget,
    scope: Scope,
    /// The global variables that statements have declared for their own use.
    globals: Vec<Declaration>,
    /// How many of C's slots for pointers are taken.
    slots: u32,
    /// How many scopes are around the present place.
    level: u32,
    /// Whether to write only what has no effect.
    is_pure: bool,
}

/// One of the ways to write a statement or an expression, given how deep it may be.
type Make<'a> = fn(&mut Author<'a>, u32) -> String;

impl Generator for Author<'_> {
    fn dice(&mut self) -> &mut Dice {
        self.dice
    }
}

impl Author<'_> {
    /// Whatever `inside` writes has no effect, so it can be evaluated any number of times.
    fn purely<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let was_pure = std::mem::replace(&mut self.is_pure, true);
        let made = inside(self);
        self.is_pure = was_pure;
        made
    }
}
