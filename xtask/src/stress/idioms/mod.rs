//! Generates PREV'22 programs of arrays and of loops that are clean enough to be narrowed and vectorised.
//!
//! Their templates reach what free-form loops cannot: unmapped pages, odd bytes, puns, C, and the ends of the integers.
//!
//! A program fills a few arrays and runs a few kernels on them, each for up to three trials. Before a trial it reads
//! the kernel's sizes, offsets and divisors, and after it prints a checksum. The generator writes that input too, so it
//! knows that every access is in bounds where the compiler cannot.

mod arrays;
mod counters;
mod exposures;
mod lanes;
mod searches;
mod sweeps;
mod terms;
mod windows;

use prev_testgen::dice::Dice;
use prev_testgen::generator::{Declaration, Generator, indent, mentions, used};

use super::dialect::Dialect;
use super::helpers;
use arrays::{Array, Object};

/// Declarations that are printed if they are used. Each uses only those before it.
const PRELUDE: &[(&str, &str)] = &[
    ("putChar", "fun putChar(c : char) : void"),
    ("putInt", "fun putInt(n : int) : void"),
    ("putString", "fun putString(s : ^char) : void"),
    ("getInt", "fun getInt() : int"),
    ("show", "fun show(n : int) : void = { putInt(n); putChar(' '); }"),
    ("make", "fun make(cells : int) : ^[1]int = (new (8 * cells) : ^[1]int)"),
    ("obtain", "fun obtain(cells : int) : ^[1]int = { p = make(cells); p^[0] = 1; p; } where { var p : ^[1]int }"),
    ("skimp", "fun skimp(cells : int) : ^[1]int = (new cells : ^[1]int)"),
];

/// A program and its input.
pub(super) fn generate(dice: &mut Dice, dialect: Dialect) -> (String, String) {
    let most_rounds = if dice.chance(10) { 300 } else { 70 };
    let input = vec![dice.integer()];
    let (objects, arrays, functions, variables, kernel) = Default::default();
    let mut author = Author { dice, dialect, most_rounds, objects, arrays, functions, variables, input, kernel };
    author.part("array", |this| this.add_array(true));
    author.several("array", 4, |this| this.add_array(false));
    let kernels = author.several("kernel", 4, Author::kernel).concat() + &author.part("kernel", Author::kernel);
    let input: Vec<String> = author.input.iter().map(i64::to_string).collect();
    (author.program(&kernels), input.join(" "))
}

struct Author<'a> {
    dice: &'a mut Dice,
    dialect: Dialect,
    /// Of a loop along arrays.
    most_rounds: i64,
    objects: Vec<Object>,
    arrays: Vec<Array>,
    /// With the types and functions that they use before them.
    functions: Vec<Declaration>,
    /// Those of `main`, besides the objects.
    variables: Vec<Declaration>,
    input: Vec<i64>,
    kernel: Kernel,
}

/// What the kernel that is being written needs around it.
#[derive(Default)]
struct Kernel {
    trials: usize,
    /// Variables of `main` that are set before each trial.
    bindings: Vec<Binding>,
    /// For each number that a trial reads, its value in each trial.
    input: Vec<Vec<i64>>,
    /// Its own integer variables.
    locals: Vec<String>,
    /// Statements that show the objects which it uses.
    checksums: Vec<String>,
}

struct Binding {
    name: String,
    ty: String,
    setting: String,
}

impl Generator for Author<'_> {
    fn dice(&mut self) -> &mut Dice {
        self.dice
    }
}

impl Author<'_> {
    fn kernel(&mut self) -> String {
        self.kernel = Kernel { trials: self.dice.pick(&[1, 1, 2, 3, 3]), ..Kernel::default() };
        let body = self.dice.weighted::<fn(&mut Self) -> String>(&[
            (10, Self::sweep),
            (3, Self::search),
            (3, Self::closed_form),
            (2, Self::exposure),
        ])(self);
        let Kernel { trials, bindings, input, locals, checksums } = std::mem::take(&mut self.kernel);
        self.input.extend((0..trials).flat_map(|trial| input.iter().map(move |values| values[trial])));
        let locals: String = locals.iter().map(|name| format!("var {name} : int ")).collect();
        let mut run = format!("{{\n{body}}}");
        if !locals.is_empty() {
            run = format!("({run} where {{ {locals}}})");
        }
        if self.dice.chance(60) {
            run = self.as_function(&run, &bindings);
        }
        let settings: String = bindings.iter().map(|binding| format!("{};\n", binding.setting)).collect();
        self.variables.extend(bindings.into_iter().map(|Binding { name, ty, .. }| variable(&name, &ty)));
        let trial = format!("{settings}{run};\n{}", checksums.concat());
        match trials {
            1 => trial,
            _ => format!("trial = 0;\nwhile trial < {trials} do {{\n{trial}trial = trial + 1;\n}};\n"),
        }
    }

    /// Declares a function with this body, and gives its call. It takes the bindings or finds them in `main`.
    fn as_function(&mut self, body: &str, bindings: &[Binding]) -> String {
        let (name, passed) = (self.dice.name("f"), if self.dice.chance(30) { &[] } else { bindings });
        let parameters: Vec<String> = passed.iter().map(|Binding { name, ty, .. }| format!("{name} : {ty}")).collect();
        let arguments: Vec<&str> = passed.iter().map(|binding| &*binding.name).collect();
        let declaration = (name.clone(), format!("fun {name}({}) : void = {body}", parameters.join(", ")));
        let is_nested = passed.len() < bindings.len()
            || self.objects.iter().any(|object| object.is_local && mentions(body, &object.name));
        if is_nested { &mut self.variables } else { &mut self.functions }.push(declaration);
        let call = format!("{name}({})", arguments.join(", "));
        if self.dice.chance(30) { format!("{call};\n{call}") } else { call }
    }

    fn program(&self, kernels: &str) -> String {
        let of_main = used(&self.variables, kernels) + kernels;
        let all = used(&self.functions, &of_main) + &of_main;
        let objects: Vec<&Object> = self.objects.iter().filter(|object| mentions(&all, &object.name)).collect();
        let starts: String = objects.iter().map(|object| &*object.start).collect();
        let ends: String = objects.iter().map(|object| &*object.end).collect();
        let body = format!("noise = getInt();\n{starts}{kernels}{ends}");
        let declared = |is_local| {
            let here = objects.iter().filter(move |object| object.is_local == is_local);
            here.map(|object| variable(&object.name, &object.ty))
        };
        let scratch = ["noise", "trial", "sum", "drawn", "k"].map(|name| variable(name, "int"));
        let locals: Vec<Declaration> =
            scratch.into_iter().chain(declared(true)).chain(self.variables.clone()).collect();
        let main = format!("fun main() : int = {{\n{body}0;\n}} where {{\n{}}}\n", used(&locals, &body));
        let fixed = PRELUDE.iter().chain(helpers::DECLARATIONS).map(|&(name, text)| (name.to_owned(), text.to_owned()));
        let globals: Vec<Declaration> = fixed.chain(declared(false)).chain(self.functions.clone()).collect();
        let is_skimping = objects.iter().any(|object| object.is_too_small);
        let header = if is_skimping { "# undefined: it asks `new` for cells in place of bytes\n" } else { "" };
        indent(&format!("{header}{}{main}", used(&globals, &main)), '{', '}')
    }

    /// A value for each trial.
    fn each_trial<T>(&mut self, mut draw: impl FnMut(&mut Dice) -> T) -> Vec<T> {
        (0..self.kernel.trials).map(|_| draw(self.dice)).collect()
    }

    /// A number that has these values in the trials. Mostly the program reads it, and may learn its range.
    fn given(&mut self, stem: &str, values: Vec<i64>) -> String {
        if values.len() == 1 && self.dice.chance(25) {
            return format!("({})", values[0]);
        }
        let is_within = |range: std::ops::Range<i64>| values.iter().all(|value| range.contains(value));
        let read = match self.dice.below(6) {
            4 if is_within(0..256) => "((getInt() : char) : int)",
            5 if is_within(-300..301) => "getInt() % 301",
            _ => "getInt()",
        };
        self.kernel.input.push(values);
        self.bind(stem, "int", |name| format!("{name} = {read}"))
    }

    fn bind(&mut self, stem: &str, ty: &str, setting: impl FnOnce(&str) -> String) -> String {
        let name = self.dice.name(stem);
        self.kernel.bindings.push(Binding { name: name.clone(), ty: ty.to_owned(), setting: setting(&name) });
        name
    }

    /// An integer variable of the kernel, which has to set it before it reads it.
    fn local(&mut self, stem: &str) -> String {
        let name = self.dice.name(stem);
        self.kernel.locals.push(name.clone());
        name
    }
}

fn variable(name: &str, ty: &str) -> Declaration {
    (name.to_owned(), format!("var {name} : {ty}"))
}
