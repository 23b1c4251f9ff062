//! Generates PREV'22 programs without templates: a few statements over a few places, which so meet in every order.
//!
//! A program has one set of [data], and many small *units* that work on it. Each unit is a function with a
//! loop, a nest or some calls. The input holds a list of *trials*, which give the trip counts and aim the pointers. In
//! each trial, each unit gets fresh data, and a checksum follows it. The units share that code, so that most of the
//! compiler's time goes into them.

mod calls;
mod data;
mod loops;
mod places;
mod statements;

use prev_testgen::dice::Dice;
use prev_testgen::generator::{Generator, indent};
use rustc_hash::FxHashSet;

use data::Data;
use places::Scope;

/// What the units of a program are made of.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Theme {
    Loops,
    Nests,
    Calls,
    Records,
}

/// The variables of a unit, and their types.
const LOCALS: &[(&str, &str)] = &[
    ("i", "int"),
    ("j", "int"),
    ("l", "int"),
    ("s", "int"),
    ("t", "int"),
    ("u", "int"),
    ("cursor", "int"),
    ("best", "int"),
    ("now", "int"),
    ("running", "int"),
    ("ahead", "^int"),
    ("saved0", "int"),
    ("saved1", "int"),
    ("saved2", "int"),
    ("clamped", "int"),
    ("going0", "bool"),
    ("going1", "bool"),
    ("going2", "bool"),
    ("flag", "bool"),
    ("own", "[4]int"),
    ("pair", "{ x : int, y : int }"),
    ("walker", "^node"),
];

/// Those that go into the checksum.
const RESULTS: &[&str] = &["s", "t", "u", "i", "j", "cursor", "best"];

/// A program and its input. A `brief` one is short enough for the interpreter.
pub(super) fn generate(dice: &mut Dice, theme: Theme, is_brief: bool) -> (String, String) {
    let data = Data::draw(dice, theme, is_brief);
    let may_read_beside = dice.chance(25);
    let mut author = Author { dice, theme, data, scope: Scope::default(), may_read_beside };
    let (most_units, most_trials) = match (theme, is_brief) {
        (Theme::Nests, true) => (4, 1),
        (Theme::Nests, false) => (16, 6),
        (_, true) => (8, 4),
        (_, false) => (24, 30),
    };
    let units = author.several("unit", most_units, Author::unit);
    let mut trials = author.several("trial", most_trials, Author::trial);
    trials.push(author.part("trial", Author::trial));
    (author.program(&units), format!("{} {}", trials.len(), trials.join(" ")))
}

struct Author<'a> {
    dice: &'a mut Dice,
    theme: Theme,
    data: Data,
    /// Of the function that is being written.
    scope: Scope,
    /// Whether a condition may read beside an array, which `--checks` would report.
    may_read_beside: bool,
}

struct Unit {
    declarations: String,
    call: String,
}

impl Generator for Author<'_> {
    fn dice(&mut self) -> &mut Dice {
        self.dice
    }
}

impl Author<'_> {
    fn unit(&mut self) -> Unit {
        let name = self.dice.name("unit");
        self.scope = Scope::default();
        self.scope.writes_memory = !self.dice.chance(35);
        self.scope.is_rich = self.dice.chance(35);
        self.scope.is_long = self.theme != Theme::Calls && self.dice.chance(3);
        let depth = if self.theme == Theme::Nests { self.dice.pick(&[2, 2, 2, 3]) } else { 1 };
        let levels = self.levels(depth);
        self.choose_places(&levels);
        let helpers = if self.theme == Theme::Calls { self.helpers(&levels) } else { calls::Helpers::default() };
        let starts = self.part("starts", Author::starts);
        let work = starts + &self.nest(&levels);

        let text = format!("{work}{}", helpers.nested);
        let mentioned = words(&text);
        let results = RESULTS.iter().filter(|name| mentioned.contains(*name));
        let mut results: String = results.map(|name| format!("mix({name}); ")).collect();
        for (name, shown) in [
            ("flag", "if flag then mix(1) else none; "),
            ("own", "mix(own[0] + 3 * own[1] + 5 * own[2] + 7 * own[3]); "),
            ("pair", "mix(pair.x + 3 * pair.y); "),
        ] {
            if mentioned.contains(name) {
                results += shown;
            }
        }
        // What is not passed is found in the variable of the same name.
        let is_passed = !self.dice.chance(15);
        let passed: Vec<_> = data::GIVEN.iter().filter(|(name, _)| is_passed && mentioned.contains(name)).collect();
        let parameters: Vec<String> = passed.iter().map(|(name, ty)| format!("{name} : {ty}")).collect();
        let arguments: Vec<&str> = passed.iter().map(|(name, _)| *name).collect();
        let declarations = format!(
            "{}fun {name}({}) : void = {{\n{work}{results}\n}} where {{\nvar unused : int {}\n{}}}\n",
            helpers.outer,
            parameters.join(", "),
            variables(LOCALS, &mentioned),
            helpers.nested,
        );
        Unit { declarations, call: format!("{name}({})", arguments.join(", ")) }
    }

    fn program(&self, units: &[Unit]) -> String {
        let functions: String = units.iter().map(|unit| &*unit.declarations).collect();
        let shared = self.data.code(&functions);
        let choice =
            units.iter().enumerate().map(|(index, unit)| format!("if unit == {index} then {} else\n", unit.call));
        let body = format!(
            "{{\n{}trials = getInt();\nwhile trials > 0 do {{\n{}unit = 0;\nwhile unit < {} do {{\n\
             fill();\n{}{}none;\nshow();\nunit = unit + 1;\n}};\nputChar(10);\ntrials = trials - 1;\n}};\n}}",
            shared.start,
            shared.read_trial,
            units.len(),
            shared.aim,
            choice.collect::<String>(),
        );
        let declarations = shared.declarations + &functions;
        let (global, local) = if self.data.is_local { ("", &*declarations) } else { (&*declarations, "") };
        let header = if self.may_read_beside { "# undefined: a condition may read beside an array\n" } else { "" };
        let text = format!(
            "{header}fun getInt() : int\nfun putInt(n : int) : void\nfun putChar(c : int) : void\n{global}\
             fun main() : void = {body} where {{\nvar trials : int var unit : int\n{local}}}\n"
        );
        indent(&text, '{', '}')
    }
}

/// The names and numbers in a text.
fn words(text: &str) -> FxHashSet<&str> {
    text.split(|letter: char| !letter.is_ascii_alphanumeric()).collect()
}

/// Declares those of the variables that are mentioned.
fn variables(all: &[(&str, &str)], mentioned: &FxHashSet<&str>) -> String {
    all.iter().filter(|(name, _)| mentioned.contains(name)).map(|(name, ty)| format!("var {name} : {ty} ")).collect()
}
