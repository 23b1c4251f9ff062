//! What holds of every result, on the project's programs and on generated ones.

use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use prev_source::Sources;
use prev_syntax::MAX_NESTING;

use crate::formatted;

/// The tree and the text without its white space, unless there is a syntax mistake.
fn essence(bytes: &[u8]) -> Option<(String, String)> {
    let mut sources = Sources::new();
    let file = sources.add("f", bytes).unwrap();
    let (ast, mistakes) = prev_syntax::parse_file(file);
    mistakes.is_empty().then(|| (ast.to_string(), file.text().split_ascii_whitespace().collect()))
}

fn format(bytes: &[u8]) -> Option<Vec<u8>> {
    prev_fmt::format(Sources::new().add("f", bytes).unwrap()).ok()
}

fn assert_sound(bytes: &[u8]) {
    let (result, shown) = (format(bytes), String::from_utf8_lossy(bytes));
    assert_eq!(result.as_deref().and_then(essence), essence(bytes), "{shown}");
    assert_eq!(result.as_deref().and_then(format), result, "{shown}");
}

fn programs_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = paths.flat_map(|path| if path.is_dir() { programs_under(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|ending| ending == "p22")).collect()
}

#[test]
fn every_program_of_the_project_keeps_its_meaning() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let programs = ["examples", "tests", "crates", "xtask"].map(|folder| programs_under(&root.join(folder))).concat();
    assert!(programs.len() > 300);
    programs.iter().for_each(|path| assert_sound(&fs::read(path).unwrap()));
}

/// Appends the tokens of a random phrase. Capitals stand for other phrases, and each first choice is the shortest.
fn generate<'a>(phrase: &'a str, depth: u32, rng: &mut Rng, tokens: &mut Vec<&'a str>) {
    let choices = match phrase {
        "D" => "var N : T | typ N = T | fun N ( ) : T | fun N ( N : T , N : T ) : T = E | fun N ( ) : T = B",
        "T" => "int | N | ^ T | [ E ] T | ( T ) | { N : T } | { N : T , N : T , N : T }",
        "S" => "E | P = E | while E do S | while E do B | if E then S else S | if E then B else B | if E then B else S",
        "B" => "{ S ; } | { S ; S ; S ; } | { S ; S ; } where { D }",
        "E" => "O | O + O - O | O * O < O & O | O where { D D }",
        "O" => "P | P | P | - O | + O | ^ O | ! O | new O | { S ; }",
        "P" => {
            r#"N | 7 | -7 | '#' | '"' | "a#" | "b\" | N ( E , E ) | P ^ | P . N | P [ E ] | ( E ) | ( E : T ) | ( B )"#
        }
        "N" => "x | total | a_name_that_is_long_enough_to_fill_a_line",
        token => return tokens.push(token),
    };
    let choices: Vec<&str> = choices.split(" | ").collect();
    let choice = choices[if depth == 0 { 0 } else { rng.usize(..choices.len()) }];
    choice.split(' ').for_each(|part| generate(part, depth.saturating_sub(1), rng, tokens));
}

#[test]
fn generated_programs_keep_comments_between_any_two_tokens() {
    const GAPS: [&str; 7] = ["\n", "\n\n\n", "\t# \"a\" ž \n", "\n#\n", "\t#b\n\n  # c\n\n", "\r\n", "\t"];
    for seed in 0..200 {
        let (mut rng, mut tokens) = (Rng::with_seed(seed), Vec::new());
        "fun N ( ) : T = B D".split(' ').for_each(|part| generate(part, 7, &mut rng, &mut tokens));
        let rarity = [1, 4, 30, 1000][seed as usize % 4];
        let mut gap = |token: &str| match rng.usize(..rarity) == 0 || token.ends_with("\\\"") {
            true => GAPS[rng.usize(..GAPS.len())],
            false => " ",
        };
        let text: String = tokens.iter().flat_map(|token| [token, gap(token)]).collect();
        assert!(essence(text.as_bytes()).is_some(), "{text}");
        assert_sound(text.as_bytes());
    }
}

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let (messy, tidy) = ("# ž\n\n\nvar x:int var y:int", "# ž\n\nvar x : int\nvar y : int\n");
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|c| if c == 'ž' { 0x9E } else { c as u8 }).collect(),
    ];
    for encode in encodings {
        for line_end in ["\n", "\r\n", "\r"] {
            let saved = |text: &str| encode(&text.replace('\n', line_end));
            assert_eq!(format(&saved(messy)), Some(saved(tidy)));
        }
    }
}

#[test]
fn deep_nesting_gives_linear_output() {
    for (open, close) in [("{", ";}"), ("f(1,", ")"), ("(1+", ")"), ("{while x do ", ";}")] {
        let depth = MAX_NESTING / 2;
        let text = format!("fun f():int={}x{}", open.repeat(depth), close.repeat(depth));
        assert!(formatted(&text).len() < 300 * depth);
    }
}
