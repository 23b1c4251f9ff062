//! Deep, long and odd inputs. They run on a test thread's small stack, and would time out if anything were quadratic.

use prev_source::{Format, Sources};
use prev_syntax::MAX_NESTING;

use crate::Outcome;

/// Programs that are nested `depth` deep, each in another way.
fn nested(depth: usize) -> Vec<String> {
    let around = |open: &str, core: &str, close: &str| format!("{}{core}{}", open.repeat(depth), close.repeat(depth));
    let statement =
        |text: String| format!("typ p = ^p var v : p var a : [1]int fun f(n : int) : void = {{ {text}; none; }}");
    vec![
        statement(around("(", "n", ")")),
        statement(around("{", "n", ";}")),
        statement(around("if true then ", "n", " else none")),
        statement(around("while false do ", "n", "")),
        statement(around("- ", "n", "")),
        statement(around("", "v", "^")),
        statement(around("a[", "0", "]")),
        statement(around("", "n", " where { typ t = int }")),
        format!("typ t = {}", around("{ c : ", "int", " }")),
        format!("var v : {}", around("^", "int", "")),
    ]
}

#[test]
fn nesting_up_to_the_limit_is_accepted() {
    for program in nested(MAX_NESTING) {
        let outcome = Outcome::of(&program);
        assert_eq!(outcome.rendered(Format::Short), "");
        assert!(prev_sema::analyse(&outcome.sources).unwrap().dump_typed().len() > MAX_NESTING / 100);
    }
}

#[test]
fn deeper_nesting_is_refused_in_a_few_lines() {
    for program in nested(MAX_NESTING + 20).into_iter().chain(nested(100_000).into_iter().take(3)) {
        let outcome = Outcome::of(program);
        let text = outcome.rendered(Format::Human);
        assert_eq!(outcome.codes(), ["E0003"]);
        assert!(text.contains("nested") && text.len() < 1000, "{text}");
    }
}

#[test]
fn chains_are_not_nesting() {
    let (sum, arms) = (" + n * 2".repeat(20_000), "if n == 1 then none else ".repeat(10_000));
    assert_eq!(
        Outcome::of(format!("fun f(n : int) : void = {{ n = 0{sum}; {arms}none; }}")).rendered(Format::Short),
        ""
    );
}

#[test]
fn long_chains_of_types_are_compared_quickly() {
    let doubling = |i: usize, t: &str| format!("typ {t}{} = {{ l : ^{t}{i}, r : ^{t}{i} }}\n", i + 1);
    let types: String = (0..5000).map(|i| doubling(i, "a") + &doubling(i, "b")).collect();
    let compare = "fun f(p : ^a5000, q : ^b5000) : bool = p == q typ a0 = int";
    assert_eq!(Outcome::of(format!("{types}{compare} typ b0 = int")).rendered(Format::Short), "");
    assert_eq!(Outcome::of(format!("{types}{compare} typ b0 = char")).codes(), ["E0301"]);

    let synonyms: String = (0..30_000).map(|i| format!("typ t{i} = t{}\n", i + 1)).collect();
    assert_eq!(Outcome::of(format!("{synonyms} typ t30000 = t0")).codes(), ["E0311"]);
}

#[test]
fn variables_may_take_one_gibibyte() {
    let arrays = |second: u32| format!("var _a : [134217727]int var _b : [{second}]int");
    assert_eq!(Outcome::of(format!("{0} fun f() : int = 0 where {{ {0} }}", arrays(1))).rendered(Format::Short), "");
    assert_eq!(Outcome::of(format!("{0} fun f() : int = 0 where {{ {0} }}", arrays(2))).codes(), ["E0403", "E0403"]);
    assert_eq!(Outcome::of("var a : [4611686018427387904][4]int").codes(), ["E0403"]);
}

#[test]
fn endless_mistakes_are_cut_off() {
    for mistake in ["x = ;", "1 && ;", "true + 1;", "$;", "{", "}", "f(a,", "var a,"] {
        let outcome = Outcome::of(format!("fun f() : void = {{\n{}}}", format!("{mistake}\n").repeat(3000)));
        assert!((1..=200).contains(&outcome.diagnostics.len()), "{mistake}");
        assert!(outcome.rendered(Format::Short).lines().count() <= 51);
    }
}

#[test]
fn an_empty_file_is_no_program() {
    for text in ["", "# nothing", "\u{FEFF}\r\n"] {
        assert_eq!(Outcome::of(text).codes(), ["E0004"]);
    }
}

#[test]
fn a_comment_holds_any_bytes() {
    let bytes = (0..=255).filter(|&byte| byte != b'\n');
    let text: Vec<u8> = b"var a : int #".iter().copied().chain(bytes).chain(*b"\nvar b : int").collect();
    assert_eq!(Outcome::of(text).rendered(Format::Short), "");
}

#[test]
fn files_share_a_scope_and_keep_their_own_lines() {
    let mut sources = Sources::new();
    sources.add("a.p22", "fun f() : int = g()\nvar v : int").unwrap();
    sources.add("b.p22", "\n\nfun g() : int = v\nvar v : int").unwrap();
    let diagnostics = prev_sema::analyse(&sources).unwrap_err();
    let text = Outcome { sources, diagnostics }.rendered(Format::Human);
    assert!(text.starts_with("error[E0202]") && text.contains("b.p22:4:5") && text.contains("a.p22:2:5"), "{text}");
}
