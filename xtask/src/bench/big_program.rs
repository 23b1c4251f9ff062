//! Writes a large program and its C twin out of renamed benchmarks, for measuring compile time.

use std::collections::BTreeSet;
use std::fs;

use anyhow::Result;
use regex_lite::{Captures, Regex};

use super::Benchmark;

/// The words that keep their meaning from copy to copy.
const PREV_WORDS: &str = "bool char del do else exit false fun getChar getInt if int new nil none putChar putInt \
                          putString then true typ var void where while";
const C_WORDS: &str = "EOF INT64_MAX INT64_MIN NULL PRId64 SCNd64 bool break calloc case char const continue default \
                       define do else enum exit false for fputs free getchar if inline int int64_t labs llabs long \
                       malloc memcpy memset printf putchar puts return scanf signed size_t sizeof static stdout \
                       struct switch true typedef uint64_t unsigned void while";

/// A program of at least so many lines and its C twin: renamed copies of the benchmarks, of which `main` picks one.
pub(super) fn with_twin(benchmarks: &[Benchmark], lines: usize) -> Result<(String, String)> {
    let external = Regex::new(r"^fun ((get|put)(Char|Int|String)|exit)\([^=]*$")?;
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
