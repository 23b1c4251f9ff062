//! Generates PREV'22 programs that are well typed, end soon, and do nothing undefined.
//!
//! - A pointer variable is set before anything can use it, and promises a number of cells. Each scope has a level,
//!   and a pointer only ever holds addresses of its own level or an outer one, so none dangles.
//! - An index is a constant, a counter whose range is known, or a remainder.
//! - No address is printed, and only addresses within one variable are ordered or subtracted.
//! - Loops count, and recursion counts down. A function can call only those made before it, if the cost allows.
//!
//! This file has scopes and their declarations.

mod expressions;
mod functions;
mod hazards;
mod loops;
mod memory;
mod statements;

use super::dice::{Dice, Generator, indent, only};
use functions::Function;
use memory::{Block, Pointer};

/// Roughly how many expressions a program may evaluate in any one statement.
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
pub(super) fn generate(dice: &mut Dice) -> (String, String) {
    // The first number of the input sets `zero`, which the compiler cannot know.
    let input = format!("0 {}", dice.input());
    let mut author = Author { dice, scope: Scope::default(), level: 0, size: 0, rounds: 1, cost: 0, is_pure: false };
    let (mut declarations, start) = author.declarations(5);
    let body = author.scoped(4, 6, |author| author.int(1));
    let dumps = author.dumps(&Scope::default());
    let mut main = format!("{start}r = {body};\n{dumps}");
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
    declarations.splice(..0, PRELUDE.iter().map(|&(name, text)| (name.to_owned(), text.to_owned())));
    (indent(&(used(&declarations, &main) + &main), '{', '}'), input)
}

/// A name and the text that declares it.
type Declaration = (String, String);

/// The declarations that `body` needs, directly or through later ones.
fn used(declarations: &[Declaration], body: &str) -> String {
    let mut text = String::new();
    for (name, declaration) in declarations.iter().rev() {
        if mentions(body, name) || mentions(&text, name) {
            text = format!("{declaration}\n{text}");
        }
    }
    text
}

fn mentions(text: &str, name: &str) -> bool {
    text.match_indices(name).any(|(at, _)| !text[at + name.len()..].starts_with(|next: char| next.is_ascii_digit()))
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Int,
    Bool,
    Char,
}

impl Kind {
    fn name(self) -> &'static str {
        ["int", "bool", "char"][self as usize]
    }
}

#[derive(Clone)]
struct Variable {
    name: String,
    kind: Kind,
    level: u32,
}

/// An integer variable that nothing but its loop or its call changes, and the values that it can have.
#[derive(Clone)]
struct Counter {
    name: String,
    least: i64,
    most: i64,
}

/// What can be named at some place.
#[derive(Clone, Default)]
struct Scope {
    variables: Vec<Variable>,
    counters: Vec<Counter>,
    blocks: Vec<Block>,
    pointers: Vec<Pointer>,
    functions: Vec<Function>,
    /// Integer expressions that were written before, to be written again.
    repeats: Vec<String>,
    /// Lvalues that statements should prefer, because they may be the same cell.
    hot_places: Vec<String>,
}

struct Author<'a> {
    dice: &'a mut Dice,
    scope: Scope,
    level: u32,
    /// How many statements and expressions there are so far.
    size: u32,
    /// How often the present place runs in one call of its function, at most.
    rounds: u64,
    /// How many expressions one call of the present function evaluates so far, at most.
    cost: u64,
    /// Whether to write only what has no effect.
    is_pure: bool,
}

impl Generator for Author<'_> {
    fn dice(&mut self) -> &mut Dice {
        self.dice
    }
}

impl Author<'_> {
    /// Counts one more statement or expression, and tells how deep it may still be.
    fn spend(&mut self, depth: u32) -> u32 {
        self.size += 1;
        self.cost += self.rounds;
        depth.saturating_sub(self.size / 120)
    }

    /// Whatever `inside` adds to the scope is gone afterwards.
    fn within<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        self.level += 1;
        let made = inside(self);
        self.level -= 1;
        self.scope = outer;
        made
    }

    fn purely<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let was_pure = std::mem::replace(&mut self.is_pure, true);
        let made = inside(self);
        self.is_pure = was_pure;
        made
    }

    /// A block with declarations of its own, whose value is that of `result`.
    fn scoped(&mut self, depth: u32, statements: usize, result: impl FnOnce(&mut Self) -> String) -> String {
        let outer = self.scope.clone();
        self.within(|this| {
            let (declarations, start) = this.declarations(depth);
            let first_unseen = if this.level == 1 { 0 } else { outer.functions.len() };
            let statements = this.statements(depth, statements) + &this.call_each(first_unseen) + &this.dumps(&outer);
            let owned = this.scope.pointers[outer.pointers.len()..].iter().filter(|pointer| pointer.is_owner);
            let frees: String = owned.map(|pointer| format!("del {};\n", pointer.place)).collect();
            // The result must not use what has been freed, so nothing of this scope is left for it.
            if !frees.is_empty() {
                this.scope = Scope { variables: std::mem::take(&mut this.scope.variables), ..outer.clone() };
            }
            let body = format!("{{\n{start}{statements}{frees}{};\n}}", result(this));
            match used(&declarations, &body).as_str() {
                "" => body,
                used => format!("({body} where {{\n{used}}})"),
            }
        })
    }

    /// Declares variables and then functions. Also gives the statements that set the variables.
    fn declarations(&mut self, depth: u32) -> (Vec<Declaration>, String) {
        type Declare<'a> = fn(&mut Author<'a>) -> (Declaration, String);
        let is_crowded = self.size < 200 && self.dice.chance(4);
        let variables =
            self.several("variable", if is_crowded { 40 } else { depth.min(4) as usize + 2 }, |this| {
                let other = only(!is_crowded, 3);
                this.dice.weighted::<Declare>(&[
                    (6, Self::variable),
                    (other, Self::block),
                    (other, Self::pointer_variable),
                ])(this)
            });
        let (mut declarations, start): (Vec<Declaration>, String) = variables.into_iter().unzip();
        let count = if self.level == 0 { 4 } else { usize::from(depth > 1 && self.size < 250) };
        declarations.extend(self.several("function", count, |this| this.function(depth.min(4).saturating_sub(1))));
        (declarations, start)
    }

    fn variable(&mut self) -> (Declaration, String) {
        let (name, kind) = (self.name("v"), self.dice.weighted(&[(8, Kind::Int), (1, Kind::Bool), (1, Kind::Char)]));
        let start = match self.dice.below(5) {
            0 => String::new(),
            1 | 2 if kind == Kind::Int => format!("{name} = getInt();\n"),
            _ => format!("{name} = {};\n", self.value(kind, 1)),
        };
        let declaration = format!("var {name} : {}", kind.name());
        self.scope.variables.push(Variable { name: name.clone(), kind, level: self.level });
        ((name, declaration), start)
    }

    /// Statements that let the output depend on what the variables that are not in `outer` hold.
    fn dumps(&mut self, outer: &Scope) -> String {
        let variables =
            self.scope.variables[outer.variables.len()..].iter().map(|Variable { name, kind, .. }| match kind {
                Kind::Int => format!("show({name});\n"),
                Kind::Char => format!("show(({name} : int));\n"),
                Kind::Bool => format!("if {name} then show(1) else show(0);\n"),
            });
        let blocks = self.scope.blocks[outer.blocks.len()..].iter().map(Block::dump);
        let pointers = self.scope.pointers[outer.pointers.len()..].iter().map(Pointer::dump);
        let dumps: Vec<(String, u64)> = variables.map(|dump| (dump, 1)).chain(blocks).chain(pointers).collect();
        self.part("dumps", |this| {
            let mut text = String::new();
            for (dump, cost) in dumps {
                if this.dice.chance(75) && this.rounds * cost <= MOST_COST {
                    this.cost += this.rounds * cost;
                    text += &dump;
                }
            }
            text
        })
    }
}
