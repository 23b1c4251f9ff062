//! Writes large programs, for measuring compile time.

use std::collections::BTreeSet;
use std::fs;

use anyhow::Result;
use regex_lite::{Captures, Regex};

use super::Benchmark;

/// The words that keep their meaning from copy to copy.
const PREV_WORDS: &str = "bool char del do else false fun getChar getInt if int new nil none putChar putInt putString \
                          then true typ var void where while";
const C_WORDS: &str = "EOF INT64_MAX INT64_MIN NULL PRId64 SCNd64 bool break calloc case char const continue default \
                       define do else enum exit false for fputs free getchar if inline int int64_t labs llabs long \
                       malloc memcpy memset printf putchar puts return scanf signed size_t sizeof static stdout \
                       struct switch true typedef uint64_t unsigned void while";

/// A program of at least so many lines and its C twin: renamed copies of the benchmarks, of which `main` picks one.
pub(super) fn realistic(benchmarks: &[Benchmark], lines: usize) -> Result<(String, String)> {
    let external = Regex::new(r"^fun (get|put)(Char|Int|String)\([^=]*$")?;
    let mut prev = Copies::new(PREV_WORDS, "fun getInt() : int")?;
    let mut c = Copies::new(C_WORDS, "#include <stdio.h>")?;
    let (mut prev_calls, mut c_calls) = (String::new(), String::new());
    for (number, benchmark) in benchmarks.iter().cycle().enumerate() {
        prev.add(&fs::read_to_string(&benchmark.source)?, number, |line| external.is_match(line));
        c.add(&fs::read_to_string(benchmark.file("c"))?, number, |line| line.starts_with("#include"));
        prev_calls += &format!("    if choice == {number} then main_{number}() else none;\n");
        c_calls += &format!("    if (choice == {number}) main_{number}();\n");
        if prev.lines >= lines {
            break;
        }
    }
    Ok((
        prev.finish(&format!("fun main() : void = {{ choice = getInt();\n{prev_calls}}} where {{ var choice : int }}")),
        c.finish(&format!("int main(void) {{ long choice = 0; scanf(\"%ld\", &choice);\n{c_calls}}}")),
    ))
}

/// Renamed copies of programs in one language.
struct Copies {
    token: Regex,
    fixed_words: BTreeSet<&'static str>,
    /// The lines that must stand only once.
    prelude: BTreeSet<String>,
    text: String,
    lines: usize,
}

impl Copies {
    fn new(fixed_words: &'static str, prelude: &str) -> Result<Copies> {
        let token = Regex::new(r#""(\\.|[^"])*"|'(\\.|[^'])'|\w+"#)?;
        let (fixed_words, prelude) = (fixed_words.split(' ').collect(), BTreeSet::from([prelude.to_owned()]));
        Ok(Copies { token, fixed_words, prelude, text: String::new(), lines: 0 })
    }

    fn add(&mut self, program: &str, number: usize, in_prelude: impl Fn(&str) -> bool) {
        for line in program.lines() {
            self.lines += 1;
            if in_prelude(line) {
                self.prelude.insert(line.to_owned());
            } else {
                self.text += &self.token.replace_all(line, |token: &Captures| {
                    let word = &token[0];
                    let is_name = word.starts_with(char::is_alphabetic) && !self.fixed_words.contains(word);
                    if is_name { format!("{word}_{number}") } else { word.to_owned() }
                });
            }
            self.text.push('\n');
        }
    }

    fn finish(self, main: &str) -> String {
        self.prelude.into_iter().chain([self.text, main.to_owned()]).map(|part| part + "\n").collect()
    }
}

/// One way to stretch a function.
pub(super) struct Shape {
    pub(super) name: &'static str,
    /// The size that has to compile quickly.
    pub(super) size: usize,
    /// Whether the size is a depth of nesting.
    pub(super) nests: bool,
    /// For a size: statements that compute `s` from `x`, their declarations, and what `s` is if `x` is 1.
    parts: fn(usize) -> (String, String, usize),
}

impl Shape {
    /// A program that ends with status 0 on the input 1.
    pub(super) fn program(&self, size: usize) -> String {
        let (statements, declarations, result) = (self.parts)(size);
        format!(
            "fun getInt() : int\nfun main() : int = {{\nx = getInt();\n{statements}\n\
             if s == {result} then x = 0 else x = 1;\nx;\n}} where {{\nvar x : int\nvar s : int\n{declarations}}}\n"
        )
    }
}

fn each(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|i| line(i) + "\n").collect()
}

fn variables(count: usize) -> String {
    each(count, |i| format!("var v{i} : int"))
}

const fn long(name: &'static str, size: usize, parts: fn(usize) -> (String, String, usize)) -> Shape {
    Shape { name, size, nests: false, parts }
}

const fn deep(name: &'static str, parts: fn(usize) -> (String, String, usize)) -> Shape {
    Shape { name, size: 1000, nests: true, parts }
}

pub(super) const SHAPES: &[Shape] = &[
    long("statements", 50_000, |n| {
        (each(n, |i| format!("if x > {} then s = s * 3 + x else s = s + 1;", i + 1)), String::new(), n)
    }),
    long("sum", 50_000, |n| (format!("s = 0{};", " + x".repeat(n)), String::new(), n)),
    long("else-if", 5000, |n| {
        let arms = each(n, |i| format!("if x == {} then s = {} else", n - i, i * i % 1009));
        (arms + "none;", String::new(), (n - 1).pow(2) % 1009)
    }),
    long("locals", 10_000, |n| {
        (each(n, |i| format!("v{i} = x + getInt();")) + &each(n, |i| format!("s = s + v{i};")), variables(n), n)
    }),
    long("loops", 5000, |n| {
        (each(n, |i| format!("v{i} = x; while v{i} > 0 do {{ s = s + v{i}; v{i} = v{i} - 1; }};")), variables(n), n)
    }),
    long("functions", 5000, |n| {
        let chain = each(n, |i| format!("fun f{i}(a : int) : int = f{}(a) + x", i + 1));
        ("s = f0(x);".into(), chain + &format!("fun f{n}(a : int) : int = a - 1\n"), n)
    }),
    long("types", 2000, |n| {
        let tower = |t| each(n, |i| format!("typ {t}{} = {{ l : ^{t}{i}, r : ^{t}{i} }}", i + 1));
        let declarations =
            format!("var p : ^a{n} var q : ^b{n} typ a0 = int typ b0 = int\n{}{}", tower("a"), tower("b"));
        ("if p == q then s = 1 else none;".into(), declarations, 1)
    }),
    deep("parens", |n| (format!("s = {}x{};", "(".repeat(n), ")".repeat(n)), String::new(), 1)),
    deep("blocks", |n| (format!("s = {}x{};", "{".repeat(n), ";}".repeat(n)), String::new(), 1)),
    deep("ifs", |n| {
        let conditions = each(n, |i| format!("if x < {} then", n + 2 - i));
        (format!("{conditions}s = 1{};", "\nelse none".repeat(n)), String::new(), 1)
    }),
];
