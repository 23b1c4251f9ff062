//! The reader and the printer.

use prev_ir::{EXPLANATIONS, Program, Type};

use crate::{EVERY_FORM, behaves, behaviour, read, through_dataflow, try_read};

const EVERY_FORM_DOES: &str = "-3 true 70 65 7[status 3]";

#[test]
fn every_form_is_read_printed_and_converted() {
    behaves(EVERY_FORM, EVERY_FORM_DOES);
    let printed = read(EVERY_FORM).to_text().unwrap();
    assert_eq!(read(&printed).to_text().unwrap(), printed);
}

#[test]
fn every_saved_form_reads_alike() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    for saved in [
        format!("\u{feff}{EVERY_FORM}").into_bytes(),
        utf16(&format!("\u{feff}{EVERY_FORM}")),
        EVERY_FORM.replace('\n', "\r\n").into_bytes(),
        EVERY_FORM.replace('\n', "\r").into_bytes(),
        [EVERY_FORM.as_bytes(), b"; \xff\x00 ("].concat(),
    ] {
        assert_eq!(behaviour(&try_read(saved).unwrap(), ""), EVERY_FORM_DOES);
    }
}

#[test]
fn malformed_text_is_reported_at_its_line() {
    for (text, expected) in [
        ("(Print\n(Int 1)))", "2: E1001 this `)` closes nothing"),
        ("\n(Print\n(Int 1)", "2: E1001 this `(` is never closed"),
        ("\n# a comment", "2: E1001 `#` cannot stand here"),
        ("\n// a comment", "2: E1001 `/` cannot stand here"),
        ("(Print\n“)", "2: E1001 `“` (U+201C) cannot stand here"),
        ("(Print\n#1=)", "2: E1002 expected an expression after this label"),
        ("(Print\n1)", "2: E1002 expected an expression; a number is written `(Int 1)`"),
        ("(Int\n9223372036854775808)", "2: E1002 expected a decimal integer that fits in 64 bits"),
        ("(Print\n(Not))", "2: E1002 `Not` has the wrong number of operands"),
        ("(Assume\n(InWhile) (Empty))", "2: E1002 `InWhile` is not an assumption"),
        ("\n(Func f)", "2: E1002 `Func` is not a declaration"),
        ("(Call\nf (Empty))", "2: E1003 there is no function named `f` here"),
        ("(Tuple (Do (Bind x (Int 1)) x)\nx)", "2: E1003 there is no value named `x` here"),
        ("#1=(Not\n#1)", "1: E1002 expected a declaration, such as `(Function ...)`"),
        ("(Not #1=(Not\n#1))", "2: E1003 there is no label named `#1` here"),
        ("(Tuple #1=(Int 1)\n#1=(Int 2))", "2: E1004 `#1` is declared twice"),
        ("\n(Match (Int 1) (1 Empty) (1 Empty) Empty)", "2: E1004 this `Match` has two branches for 1"),
        ("(Do (Do (Bind x (Int 1)) (Print\n#1=x)) #1)", "2: E1006 this name is used outside the `Do` that binds it"),
        ("(Global a 134217728)\n(Global b 1)", "2: E1007 the globals take more than 1 GiB"),
    ] {
        assert_eq!(try_read(text).unwrap_err(), expected);
    }
}

#[test]
fn independent_mistakes_are_reported_together() {
    assert_eq!(try_read("(Do (Bind x (Nt))\n(Print y)\n(Print x))").unwrap_err().lines().count(), 2);
    assert_eq!(try_read("(Function f IntT BoolT (Arg))\n(Not (Int 1))").unwrap_err().lines().count(), 2);
}

#[test]
fn the_examples_of_each_code_are_wrong_and_right() {
    for explanation in EXPLANATIONS {
        assert!(try_read(explanation.wrong().unwrap()).unwrap_err().contains(explanation.code()));
        read(explanation.right().unwrap());
    }
}

#[test]
fn nesting_has_a_limit() {
    let mistakes = try_read("(".repeat(1_000_000)).unwrap_err();
    assert_eq!(mistakes, "1: E1007 this is nested more than 500,000 deep");
}

#[test]
fn a_long_else_if_chain_takes_linear_space() {
    const ARMS: usize = 10_000;
    let arms: String = (0..ARMS).map(|arm| format!("(If (Equal (Arg) (Int {arm})) (Int -{arm}) ")).collect();
    let program = read(&format!("(Print (Let (Int 9876) {arms} (Int 1) {}))", ")".repeat(ARMS)));
    let text = through_dataflow(&program);
    assert!(text.len() < 600 * ARMS, "{}", text.len());
    assert_eq!(behaviour(&read(&text), ""), "-9876");
}

#[test]
fn any_names_are_printed_so_that_they_read_back() {
    let mut program = Program::new();
    let mut body = program.int(5);
    for name in ["main", "main", "", "1 (x)", "main.2", "start"] {
        let function = program.declare(name, Type::EMPTY, Type::INT);
        program.define(function, body);
        program.set_entry(function);
        let nothing = program.empty();
        body = program.call(function, nothing);
    }
    behaves(&program.to_text().unwrap(), "[status 5]");
}
