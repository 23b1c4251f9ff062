//! A test for the rule of each assumption: where it holds, and where it is reported by name.

use crate::{behaviour, read};

/// Puts each assumption at the `?` of `text`.
#[track_caller]
fn judge(text: &str, name: &str, holding: &[&str], failing: &[&str]) {
    let run = |operands| behaviour(&read(&text.replace('?', &format!("({name} {operands})"))), "");
    for operands in holding {
        assert_eq!(run(operands), "", "{operands}");
    }
    for operands in failing {
        assert_eq!(run(operands), format!("[the assumption {name} is false]"), "{operands}");
    }
}

#[test]
fn e_context_in_let() {
    judge(
        "(Let (Int 1) (Assume ? (Empty)))",
        "InLet",
        &["(Int 1)", "(Sub (Int 3) (Int 2))"],
        &["(Int 2)", "(Bool true)"],
    );
    let nested = "(Let (Int 1) (Let (Add (Arg) (Arg)) (If (Bool true) (Assume ? (Empty)) (Empty))))";
    judge(nested, "InLet", &["(Add (Arg IntT) (Arg))", "(Mul (Arg) (Int 2))"], &["(Arg)", "(Int 1)", "(Not (Arg))"]);
    judge(
        "(Let (Alloc (Int 1) IntT) (Assume ? (Empty)))",
        "InLet",
        &["(Alloc (Int 1) IntT)"],
        &["(Alloc (Int 2) IntT)"],
    );
    judge("(Function f IntT IntT (Assume ? (Arg))) (Let (Int 1) (Call f (Arg)))", "InLet", &[], &["(Int 1)"]);
}

#[test]
fn e_context_in_loop() {
    let round = "(Tuple (LessThan (Arg) (Int 3)) (Add (Arg) (Int 1)))";
    let with = |start: &str| format!("{start} {round}");
    let holding = ["(Int 0) #1", &with("(Int 0)"), &with("(Sub (Int 1) (Int 1))")];
    let failing = ["(Int 1) #1", "(Int 0) (Tuple (Bool false) (Arg))"];
    judge(&format!("(DoWhile (Int 0) (Assume ? #1={round}))"), "InLoop", &holding, &failing);
    judge("(Let (Int 0) (Assume ? (Empty)))", "InLoop", &[], &[&with("(Int 0)")]);
}

#[test]
fn e_context_in_func() {
    judge("(Function f (TupleT) (TupleT) (Assume ? (Empty))) (Call f (Empty))", "InFunc", &["f"], &["main"]);
}

#[test]
fn e_context_in_if() {
    let nested = "(Let (Int 1) (If (LessThan (Arg) (Int 2)) (If (Bool false) (Empty) (Assume ? (Empty))) (Empty)))";
    let holding = ["true (LessThan (Arg) (Int 2))", "false (Bool false)", "false (LessThan (Arg) (Int 0))"];
    judge(nested, "InIf", &holding, &["false (LessThan (Arg) (Int 2))", "true (Bool false)", "false (Bool true)"]);
    judge("(Do (If (Bool true) (Empty) (Empty)) (Assume ? (Empty)))", "InIf", &[], &["true (Bool true)"]);
}

#[test]
fn e_context_in_switch() {
    let switch = "(Let (Int 1) (Switch (Arg) (Empty) (Assume ? (Empty))))";
    judge(switch, "InSwitch", &["1 (Arg)", "1 (Int 1)"], &["0 (Arg)", "1 (Int 0)", "0 (Int 0)"]);
}

#[test]
fn e_context_in_default() {
    judge("(Match (Int 4) (1 (Empty)) (Assume ? (Empty)))", "InDefault", &["(Int 4)"], &["(Int 1)"]);
    judge("(Match (Int 1) (1 (Assume ? (Empty))) (Empty))", "InDefault", &[], &["(Int 1)"]);
}

#[test]
fn e_context_after_write() {
    let writes = "(Global g 1) (Global h 1)
        (Do (Write (Global g) (Int 5)) (Write (Global h) (Int 6)) (Write (Global h) #1=(Add (Read (Global h)) (Int 1)))
            (Assume ?) (Empty))";
    let holding = ["(Global h) #1", "(Global h) (Int 7)", "(Global g) (Int 5)"];
    judge(writes, "AfterWrite", &holding, &["(Global h) (Int 6)", "(Global g) (Int 7)", "(Int 0) (Int 0)"]);
    judge("(Global g 1) (Assume ? (Empty))", "AfterWrite", &[], &["(Global g) (Int 0)"]);
}

#[test]
fn a_trial_has_no_effect_and_ends() {
    let endless = "(DoWhile (Int 1) (Tuple (Bool true) (Arg)))";
    let failing =
        ["(Do (Print (Int 1)) (Int 1))", "(Div (Int 1) (Int 0))", "(Do (Runtime exit (Int 0)) (Int 1))", endless];
    judge("(Let (Int 1) (Assume ? (Empty)))", "InLet", &[], &failing);
}

#[test]
fn e_context_in_range() {
    judge("(Let (Int 5) (Assume ? (Empty)))", "InRange", &["5 5 (Arg)", "-9 9 (Int 0)"], &["6 9 (Arg)", "0 4 (Arg)"]);
}

#[test]
fn e_context_independent() {
    let copy = |from: i64, to: i64| {
        format!(
            "(Global g 16) (Do (Bind last (DoWhile (Int 0) (Assume ? (Do (Bind at (Offset (Global g) (Mul Arg (Int 8))))
               (Bind old (Read (Offset at (Int {from})))) (Write (Offset at (Int {to})) old)
               (Bind next (Add Arg (Int 1))) (Tuple (LessThan next (Int 8)) next))))) Empty)"
        )
    };
    judge(&copy(0, 24), "Independent", &["2", "3"], &["4", "64"]);
    // A single byte in common is enough, and reading ahead of the writes is harmless.
    judge(&copy(0, 23), "Independent", &["2"], &["3"]);
    judge(&copy(24, 0), "Independent", &["64"], &[]);
}

#[test]
fn e_context_rare() {
    crate::behaves("(If (Bool true) (Assume (Rare) (Print (Int 1))) Empty)", "1");
}
