//! What the proof accepts, and whom it blames.

use crate::{codes, prove};

const HELPERS: &str = "fdef id(v): skip @ v; fdef loop(n): for i from 0 to n: skip @ 0;
    fdef put(p[2], v): p[0] := v @ 0; fdef through(p[2], q[2], v): p[0] := v @ q[q[0]];";

fn program(body: &str) -> String {
    format!("{HELPERS} expose fdef f(s, x[2], y[2]): def t := [0, 1]; def u := [0, 1]; {body}")
}

#[test]
fn a_leak_names_its_input() {
    let leaks = [
        ("for i from 0 to s: skip @ 0", "loop bound", "s"),
        ("for i from s to 9: skip @ 0", "loop bound", "s"),
        ("skip @ loop(id(y[1]) & 3)", "loop bound", "y"),
        ("skip @ t[s & 1]", "index", "s"),
        ("t[-x[0] & 1] := 0 @ 0", "index", "x"),
        ("def k := 0; for i from 0 to 3: (t[k] := 1; k := s == i) @ 0", "index", "s"),
        ("t[1] := y[0] @ u[t[1]]", "index", "y"),
        ("def r := put(t, s) @ u[t[0]]", "index", "s"),
        ("skip @ put(t, s) + u[t[0]]", "index", "s"),
        ("skip @ through(t, t, s)", "index", "s"),
        ("x[0] := 0 @ t[x[1]]", "index", "x"),
        // A caller in C may pass one array for both.
        ("x[0] := 0; y[1] := s @ t[x[0]]", "index", "x"),
    ];
    for (body, what, input) in leaks {
        let messages: Vec<String> = prove(program(body)).unwrap_err().iter().map(|e| e.message().into()).collect();
        assert_eq!(messages, [format!("this {what} depends on the input `{input}`")], "{body}");
    }
}

#[test]
fn what_is_public_may_steer() {
    let safe = [
        "skip @ loop(id(t[1]) + 2) + id(s)",
        "def k := s; k := 1 @ t[k]",
        "t[0] := s @ u[t[1]]",
        "t[0] := s; t[0] := 1 @ u[t[0]]",
        "t[0] := s; def t := [1, 1] @ u[t[0]]",
        "skip @ u[t[0]] + put(t, s)",
        "skip @ through(t, u, s) + through([0, 0], [0, 0], s)",
        "y[0] := s; x[0] := 1; x[1] := s @ y[x[0]]",
        "for i from 1 to 1: t[s] := 0 @ 0",
    ];
    for body in safe {
        assert_eq!(codes(program(body)), [""; 0], "{body}");
    }
}

#[test]
fn a_leak_causes_no_further_errors() {
    assert_eq!(codes(program("def k := 5; for i from 0 to s: (k := t[i]; def z := 1) @ t[k] + t[z + 7]")), ["E2201"]);
    assert_eq!(codes(program("for i from 0 to 99: t[0] := u[u[s]] @ 0")), ["E2202"]);
    assert_eq!(codes(program("for i from 0 to s: t[x[0]] := 0 @ 0")), ["E2201", "E2202"]);
}

#[test]
fn a_long_way_keeps_both_its_ends() {
    let chain: String = (0..100).map(|n| format!("def v{} := v{n};", n + 1)).collect();
    let errors = prove(program(&format!("def v0 := s; {chain} skip @ t[v100]"))).unwrap_err();
    let labels: Vec<&str> = errors[0].labels().iter().map(|label| label.message()).collect();
    assert_eq!(labels.len(), 8);
    assert_eq!([labels[0], labels[7]], ["1. `s` is an input, and so is secret", "8. it flows into `v100`"]);
}
