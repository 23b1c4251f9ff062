//! Jump threading, layout, switches, and what stays in registers around a loop.

use prev_asm::{Options, Target};

use crate::{Code, RISCV, X86, dataflow, with_body};

/// A loop over `i`, which starts as `a`, and `sum`, whose round yields a condition and their next values.
fn in_loop(round: &str) -> String {
    format!("(Get (DoWhile (Tuple a (Int 0)) (Do (Bind (i sum) (Arg)) {round})) 1)")
}

#[test]
fn a_condition_that_a_branch_yields_is_never_a_value() {
    let body = "(If (If (LessThan a b) (LessThan b c) (Bool false)) (Read p) a)";
    Code::of(X86, body).lacks("set").lacks("test").has_times(2, "cmpq");
    Code::of(RISCV, body).lacks("slt").lacks("li ");
}

#[test]
fn a_loop_that_stops_in_the_middle_has_one_branch_a_round() {
    let flagged = "(If (LessThan i b) (Tuple (Bool true) (Add i (Int 1)) (Add sum i)) (Tuple (Bool false) i sum))";
    let retested = "(Bind more (LessThan i b))
                    (Bind (j total) (If more (Tuple (Add i (Int 1)) (Add sum i)) (Tuple i sum))) (Tuple more j total)";
    for round in [flagged, retested] {
        assert_eq!(Code::of(X86, &in_loop(round)).round().lacks("jmp").0.len(), 4);
        assert_eq!(Code::of(RISCV, &in_loop(round)).round().lacks("j ").0.len(), 3);
    }
}

#[test]
fn a_loop_is_not_cut_at_a_guard() {
    let arm = "(Tuple (Bool true) (Add i (Int 1)) (Div sum i))";
    let round = format!("(If (LessThan i b) {arm} (Tuple (Bool false) i sum))");
    Code::of(RISCV, &in_loop(&round)).round().has("div").lacks("j ");
}

#[test]
fn an_empty_endless_loop_stays() {
    Code::of(X86, &in_loop("(Tuple (Bool true) i sum)")).lacks("ret").round().has("jmp");
}

#[test]
fn a_result_that_the_loop_does_not_read_costs_nothing_a_round() {
    let round = "(If (LessThan i b) (Tuple (Bool true) (Add i c) (Int 0)) (Tuple (Bool false) i (Mul i i)))";
    assert_eq!(Code::of(RISCV, &in_loop(round)).round().0.len(), 2);
}

#[test]
fn an_address_goes_through_the_new_counter() {
    let round = "(Bind next (Add i (Int 1)))
                 (Tuple (LessThan (Read (Offset (Offset p (Shl i (Int 3))) (Int 8))) next) next next)";
    Code::of(X86, &in_loop(round)).round().lacks("mov").lacks("lea");
}

#[test]
fn a_wide_constant_is_made_outside_the_loop() {
    let round = "(Tuple (LessThan sum (Int 100000)) i (Xor sum (Int 123456789012345)))";
    Code::of(X86, &in_loop(round)).has("movabsq").round().lacks("movabsq");
    Code::of(RISCV, &in_loop(round)).has("123456789012345").round().lacks("li ");
}

#[test]
fn a_rare_call_costs_the_loop_no_spill() {
    let round = "(Runtime put_char (Single i)) (Tuple (LessThan i b) (Add i c) (Add sum i))";
    Code::of(X86, &in_loop(round)).has("prev_put_char").round().lacks("%rsp").lacks("call");
    Code::of(RISCV, &in_loop(round)).has("prev_put_char").round().lacks("(sp)").lacks("call");
}

#[test]
fn values_that_a_loop_does_not_use_make_way_for_those_it_does() {
    let cells = 0..30;
    let loads: String = cells.clone().map(|n| format!("(Bind x{n} (Read (Offset p (Int {}))))", n * 8)).collect();
    let sum = cells.fold("total".to_owned(), |sum, n| format!("(Xor {sum} x{n})"));
    let inner = in_loop("(Write p i) (Tuple (LessThan i b) (Add i c) (Add sum i))");
    let body = format!("{loads} (Bind total {inner}) {sum}");
    Code::of(X86, &body).has("(%rsp)").round().lacks("%rsp");
    Code::of(RISCV, &body).has("(sp)").round().lacks("(sp)");
}

fn switch(cases: impl Iterator<Item = i64>, index: &str) -> String {
    let arms: String = cases.enumerate().map(|(n, case)| format!("({case} (Xor b (Int {})))", n + 1)).collect();
    format!("(Match {index} {arms} c)")
}

#[test]
fn a_switch_has_a_table_only_where_its_cases_are_dense() {
    Code::of(X86, &switch(100..110, "a")).has("jmp *").has_times(1, "cmpq");
    Code::of(RISCV, &switch(100..110, "a")).has("jr ");
    Code::of(X86, &switch((0..10).map(|n| n * 1000), "a")).lacks("jmp *");
    Code::of(X86, &switch([i64::MIN, -1, 0, 1, i64::MAX].into_iter(), "a")).lacks("jmp *");
}

#[test]
fn each_arm_of_an_interpreter_dispatches_for_itself() {
    let arms: String =
        (0..6).map(|n| format!("({n} (Tuple (Bool true) (Add i (Int 8)) (Xor sum (Int {n}))))")).collect();
    let round = format!("(Match (Read (Offset p i)) {arms} (Tuple (Bool false) i sum))");
    assert!(Code::of(X86, &in_loop(&round)).count("jmp *") >= 6);
}

#[test]
fn jumps_reach_across_a_function_of_more_than_a_mebibyte() {
    let stores = |count| "(Write p (Xor a b))".repeat(count);
    let options = Options::new(RISCV).optimise(false);
    let code = |count| Code::with(&options, &with_body(&format!("(If (LessThan a b) (Do {} a) b)", stores(count))));
    code(100).lacks("jump ");
    code(20_000).has("jump ").lacks("j .");
}

#[test]
fn regions_may_nest_deeper_than_the_stack_allows_recursion() {
    let chain = (0..3000).rev().fold("c".to_owned(), |rest, n| format!("(If (Equal a (Int {n})) (Int {n}) {rest})"));
    let program = dataflow(&with_body(&chain));
    for &target in Target::ALL {
        assert!(prev_asm::emit(&program, &Options::new(target)).unwrap().contains("2999"));
    }
}
