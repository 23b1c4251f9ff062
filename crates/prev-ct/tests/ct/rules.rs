//! A test for each rule of the machine, and for the ways in which it gets stuck.

use prev_ct::{Argument, Machine, Rule};

use crate::analyse;

const HELPERS: &str = "fdef second(p, q): skip @ q; fdef own(): def x := 9 @ x; fdef head(b[2]): skip @ b[0];";

/// A machine on a function with this body, called with `n` = 5 and `a` = [7, 8].
fn with_machine<T>(body: &str, test: impl FnOnce(Machine) -> T) -> T {
    let program = analyse(format!("{HELPERS} expose fdef f(n, a[2]): {body}")).unwrap();
    test(Machine::new(&program, vec![Argument::Number(5), Argument::Bytes(vec![7, 8])]).unwrap())
}

fn outcome(body: &str) -> String {
    with_machine(body, |mut machine| machine.run().unwrap().to_string())
}

/// The first step whose derivation holds the rule: the terms before and after, and what it adds to κ.
fn first_use(rule: &str, body: &str) -> (String, String, u64) {
    with_machine(body, |mut machine| {
        loop {
            let (before, steps) = (machine.term().to_string(), machine.steps());
            assert!(machine.step().unwrap(), "{rule} is never used");
            if machine.rules().any(|used| used.to_string() == rule) {
                return (before, machine.term().to_string(), machine.steps() - steps);
            }
        }
    })
}

macro_rules! rules {
    ($($rule:ident: $body:literal, $before:literal => $after:literal, $cost:literal;)*) => {
        $(#[test]
        fn $rule() {
            assert_eq!(first_use(&stringify!($rule).to_uppercase(), $body), ($before.into(), $after.into(), $cost));
        })*

        #[test]
        fn each_of_the_24_rules_has_its_test() {
            let names: Vec<String> = Rule::ALL.iter().map(|rule| rule.to_string().to_lowercase()).collect();
            assert_eq!(names, [$(stringify!($rule)),*]);
            assert_eq!(names.len(), 24);
        }
    };
}

rules! {
    exr_var: "def x := 3 @ x + n", "skip @ x + 5" => "skip @ 3 + 5", 1;
    exr_arr_get_expr: "skip @ a[n - 4]", "skip @ $0[5 - 4]" => "skip @ $0[1]", 1;
    exr_arr_get_val: "skip @ a[1]", "skip @ $0[1]" => "skip @ 8", 1;
    exr_unop_expr: "skip @ ~(n + 1)", "skip @ ~(5 + 1)" => "skip @ ~6", 1;
    exr_unop_val: "skip @ -n", "skip @ -5" => "skip @ 18446744073709551611", 1;
    exr_binop_l: "skip @ (1 + 2) * (3 + 4)", "skip @ (1 + 2) * (3 + 4)" => "skip @ 3 * (3 + 4)", 1;
    exr_binop_r: "skip @ (1 + 2) * (3 + 4)", "skip @ 3 * (3 + 4)" => "skip @ 3 * 7", 1;
    exr_binop_val: "skip @ n << 65", "skip @ 5 << 65" => "skip @ 10", 1;
    exr_fn_expr: "skip @ second(n, 1 + 1)", "skip @ second(5, 1 + 1)" => "skip @ second(5, 2)", 1;
    exr_fn_call: "a[0] := n @ n", "f(5, $0)" => "$0[0] := 5 @ 5", 1;
    exr_skip_expr: "skip @ 1 + 1", "skip @ 1 + 1" => "skip @ 2", 1;
    exr_skip_val: "skip @ 1 + second(2, 3)", "skip @ 1 + (skip @ 3)" => "skip @ 1 + 3", 0;
    exr_seq: "def x := 1; x := 2 @ x", "def x := 1; x := 2 @ x" => "skip; x := 2 @ x", 1;
    exr_seq_skip: "(skip; a[0] := 1); skip @ 0", "(skip; $0[0] := 1); skip @ 0" => "$0[0] := 1; skip @ 0", 0;
    exr_def_expr: "def x := n * n @ x", "def x := 5 * 5 @ x" => "def x := 25 @ x", 1;
    exr_def_val: "def x := n @ x", "def x := 5 @ x" => "skip @ x", 1;
    exr_def_arr: "def t := [1, 2] @ t[0]", "def t := [1, 2] @ t[0]" => "skip @ t[0]", 1;
    exr_assign_expr: "def x := 1; x := x @ x", "x := x @ x" => "x := 1 @ x", 1;
    exr_assign_val: "def x := 1; x := 2 @ x", "x := 2 @ x" => "skip @ x", 1;
    exr_arr_assign_expr_l: "a[0 + 1] := 2 + 3 @ 0", "$0[0 + 1] := 2 + 3 @ 0" => "$0[1] := 2 + 3 @ 0", 1;
    exr_arr_assign_expr_r: "a[0 + 1] := 2 + 3 @ 0", "$0[1] := 2 + 3 @ 0" => "$0[1] := 5 @ 0", 1;
    exr_arr_assign_val: "a[1] := n @ 0", "$0[1] := 5 @ 0" => "skip @ 0", 1;
    exr_for: "for i from 1 to 2: a[i] := i @ 0",
        "for i from 1 to 2: $0[i] := i @ 0" => "$0[1] := 1; for i from 2 to 2: $0[i] := i @ 0", 1;
    exr_for_base: "for i from n to 5: a[i] := i @ 0", "for i from 5 to 5: $0[i] := i @ 0" => "skip @ 0", 0;
}

#[test]
fn operators_bind_as_stated_and_are_unsigned() {
    let results = [
        ("2 + 3 * 4", 14),
        ("10 - 4 - 3", 3),
        ("1 << 2 + 1", 8),
        ("6 & 1 << 2", 4),
        ("1 ^ 3 & 2", 3),
        ("1 | 1 ^ 1", 1),
        ("2 | 1 == 3", 1),
        ("3 > 2 > 1", 0),
        ("-1 > 1", 1),
        ("-1 <= 1", 0),
        ("-1 >> 63", 1),
        ("~0 * 2 + 0x2", 0),
        ("(n >= 5) + (n < 5) + (n != 4)", 2),
    ];
    for (expression, result) in results {
        assert_eq!(outcome(&format!("skip @ {expression}")), format!("{result}\n0708\n"), "{expression}");
    }
}

#[test]
fn a_store_keeps_the_low_byte() {
    assert_eq!(outcome("a[0] := 0x1234 @ a[0]"), "52\n3408\n");
}

#[test]
fn a_callee_has_a_frame_of_its_own() {
    assert_eq!(outcome("def x := 1 @ own() * 10 + x + second(1, second(2, 100))"), "191\n0708\n");
}

#[test]
fn each_def_of_an_array_makes_a_fresh_one() {
    let body = "def s := 0; for i from 0 to 3: (def t := [1; 2]; def u := [4]; t[0] := t[0] + head([2, 0]); \
                s := s + t[0] + u[0]) @ s";
    assert_eq!(outcome(body), "21\n0708\n");
}

#[test]
fn a_def_outlasts_its_brackets_and_its_loop() {
    assert_eq!(outcome("(def x := 1); for i from 0 to 4: def y := i; def x := [9] @ x[0] + y"), "12\n0708\n");
}

#[test]
fn an_inner_counter_hides_an_outer_one() {
    assert_eq!(outcome("def s := 0; for n from 0 to n: for n from 0 to n: s := s + 1 @ s * n"), "50\n0708\n");
}

#[test]
fn the_machine_stays_where_it_is_stuck() {
    let stuck = [
        ("skip @ a[n]", "E2203", "skip @ $0[5]"),
        ("a[-1 + 3] := 1 @ 0", "E2203", "$0[2] := 1 @ 0"),
        ("for i from n to 4: skip @ 0", "E2204", "for i from 5 to 4: skip @ 0"),
        ("for i from n to 5: def x := 1 @ x", "E2205", "skip @ x"),
    ];
    for (body, code, term) in stuck {
        with_machine(body, |mut machine| {
            assert_eq!(machine.run().unwrap_err().code(), code);
            assert_eq!(machine.step().unwrap_err().code(), code);
            assert_eq!(machine.term().to_string(), term);
        });
    }
}

#[test]
fn arguments_have_to_suit_the_parameters() {
    let program = analyse("expose fdef f(n, a[2]): skip @ 0").unwrap();
    let parsed = program.parse_arguments(&["0xff", "0aFf"]).unwrap();
    assert_eq!(parsed, [Argument::Number(255), Argument::Bytes(vec![10, 255])]);
    for words in [&["1"][..], &["+1", "0000"], &["18446744073709551616", "0000"], &["1", "000"], &["1", "+1ž"]] {
        assert!(program.parse_arguments(words).is_err(), "{words:?}");
    }
    assert!(Machine::new(&program, vec![Argument::Number(1), Argument::Bytes(vec![0])]).is_err());
}
