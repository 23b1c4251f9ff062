//! `generate`, `judge` and `reduce`.

use crate::{Desk, HELLO};

const INTERPRET: &str = "prevc run -w -O0 --interpret";
/// A compiler that takes a product for a sum.
const WRONG_OPERATOR: &str = "sed 's/ \\* / + /g' \"$1\" > wrong.p22 && prevc run -w -O0 --interpret wrong.p22";

#[test]
fn generated_programs_are_formatted_and_prevc_passes_them() {
    let desk = Desk::new();
    desk.run("prevc generate --seed 4 --count 12 -o t && prevc fmt --check t").ends(0).says("wrote 12 programs");
    desk.run("prevc generate --seed 4 --count 12 --invalid -o t").ends(0);
    desk.run("prevc judge t").ends(0).prints("24 passed, 0 failed, 0 set aside\n").quietly();
    desk.run("prevc generate --seed 4 --count 2 -o t").ends(0);
    desk.run("echo mine > t/valid4_0001.p22; prevc generate --seed 4 -o t").ends(2).says("other contents");
    assert_eq!(desk.read("t/valid4_0001.p22"), "mine\n");
    desk.run("prevc generate --features goto -o t").ends(2).says("recursion");
}

#[test]
fn failures_come_smallest_first_with_their_first_differing_line() {
    let desk = Desk::new();
    desk.write("big.p22", format!("\n\n{HELLO}"));
    desk.write("big.out", "4\r\n2\r\n");
    desk.write("bad.p22", "\n\n\n\nfun main() : int = 'a'");
    let report = desk.run("prevc judge . --with 'echo 4; : {}'").ends(1).stdout;
    let names: Vec<&str> =
        report.lines().filter_map(|line| line.strip_prefix("FAILED ./")?.split(' ').next()).collect();
    assert_eq!(names, ["hello.p22", "big.p22", "bad.p22"]);
    assert!(report.contains("line 2 of the output\n    expected: \"2\\n\"\n    found:    the end"), "{report}");
    let json = desk.run("prevc judge hello.p22 --json --with 'echo 4; : {}'").ends(1);
    json.prints_among_it(r#""difference":{"expected":"42","found":"4\n","line":1}"#);
    desk.run("prevc judge bad.p22 --with false").ends(0);
    desk.run("prevc judge bad.p22 --with no-such-compiler").ends(1).prints_among_it("not found");
    desk.run("prevc judge bad.p22 && : > bad.out && prevc judge bad.p22").ends(1).prints_among_it("error[E0301]");
}

#[test]
fn input_is_given_and_what_is_undefined_is_set_aside() {
    let desk = Desk::new();
    let program = |rounds| {
        format!(
            "fun getInt() : int fun putInt(n : int) : void var a : [2]int var i : int\n\
             fun main() : void = {{ while i < {rounds} do i = i + 1; putInt(a[getInt()]); }}"
        )
    };
    // The second is too long for the referee.
    for (rounds, reason) in [(1, "line 2: it indexes outside an array"), (1_000_000, "read.p22:2:")] {
        desk.write("read.p22", program(rounds));
        desk.run("echo 1 > read.in; prevc judge read.p22 --with 'read n; printf $((n - 1)); : {}'").ends(0);
        desk.run("echo 2 > read.in; prevc judge read.p22 --with false").ends(0).prints_among_it(reason);
    }
}

#[test]
fn a_name_stays_text_and_a_command_s_files_stay_in_its_scratch_folder() {
    let desk = Desk::new();
    desk.write("cc.sh", "touch made \"$1.s\"; exec prevc run -O0 --interpret \"$1\"");
    desk.write("-a b'\"$(touch x);\n.p22", HELLO);
    let before = desk.files();
    for command in ["sh cc.sh {}", "sh ./cc.sh \\\"{}\\\"", "sh -c 'sh cc.sh {}'", "sh 'cc.sh'"] {
        desk.run(&format!("prevc judge . --with \"{command}\"")).prints("2 passed, 0 failed, 0 set aside\n");
    }
    assert_eq!(desk.files(), before);
}

#[test]
fn a_command_that_hangs_or_floods_is_ended_with_its_children() {
    let desk = Desk::new();
    let hang = "--with \"timeout 99 sleep 99 & echo \\$! > $PWD/child; wait; : {}\"";
    desk.run(&format!("prevc judge hello.p22 --timeout 1 {hang}")).ends(1).prints_among_it("ran out of time");
    let state = std::fs::read_to_string(format!("/proc/{}/stat", desk.read("child").trim())).unwrap_or_default();
    assert!(!state.contains(") S "), "{state}");
    desk.run("prevc judge hello.p22 --with yes").ends(1).prints_among_it("printed too much");
}

#[test]
fn a_wrong_operator_shrinks_to_a_few_lines() {
    let desk = Desk::new();
    desk.write("cc.sh", WRONG_OPERATOR);
    desk.run("prevc generate --count 16 -o t; prevc judge t --with 'sh cc.sh {}' > report").ends(1);
    let report = desk.read("report");
    let largest = report.lines().rfind(|line| line.ends_with("wrong output")).unwrap().split(' ').nth(1).unwrap();
    assert!(desk.read(largest).lines().count() > 25);
    desk.run(&format!("prevc reduce {largest} --with 'sh cc.sh {{}}' -o small.p22")).ends(0).says("wrong output");
    let small = desk.read("small.p22");
    assert!(small.lines().count() <= 10 && small.contains(" * "), "{small}");
    desk.run("prevc fmt --check small.p22 && prevc judge small.p22").prints_among_it("1 passed");
    desk.run(&format!("prevc reduce small.p22 --with '{INTERPRET}' -o less.p22")).ends(1).says("E3009");
    desk.run("prevc reduce small.p22 --with false -o small.p22").ends(2).says("would overwrite");
}

#[test]
fn an_invalid_program_shrinks_to_its_mistake() {
    let desk = Desk::new();
    desk.write("bad.p22", format!("{HELLO}fun wrong(a : int) : void = {{ a = 2; while a do a = a - 1; }}"));
    let small = desk.run("prevc reduce bad.p22 --with true -o -").ends(0).stdout;
    assert!(small.contains("while") && !small.contains("putInt"), "{small}");
}

#[test]
fn an_interrupted_reduction_keeps_the_best_so_far() {
    let desk = Desk::new();
    desk.write("long.p22", format!("{HELLO}var unused : int\n"));
    let command = "grep -q unused {} || grep -q 42 {} || { kill -TERM $PPID; sleep 99; }";
    desk.run(&format!("prevc reduce long.p22 -j 1 --with '{command}' -o small.p22; echo $?")).prints("143\n");
    let small = desk.read("small.p22");
    assert!(small.contains("putInt(42)") && !small.contains("unused"), "{small}");
}
