//! The commands on a `.ct` file.

use crate::{Desk, targets};

const ADD: &str = "expose fdef add(n, x[2]): x[1] := x[0] + n @ -1\n";
const LOOK_UP: &str = "expose fdef look_up(k, t[2]):\n    skip\n    @ t[k]\n";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("add.ct", ADD);
    desk.write("look_up.ct", LOOK_UP);
    desk
}

#[test]
fn check_prints_the_count_that_the_machine_reaches() {
    let desk = desk();
    desk.run("prevc check add.ct").ends(0).prints("steps: 5\n").quietly();
    desk.run("prevc run --steps add.ct -- 0x10 0A00").ends(0).prints("18446744073709551615\n0a1a\n").says("steps: 5\n");
    let traced = desk.run("prevc run --trace add.ct -- 1 0200").ends(0).prints("18446744073709551615\n0203\n");
    traced.says("κ=3  EXR_ARR_ASSIGN_EXPR_R EXR_BINOP_VAL  ⟶  $0[1] := 3 @ -1\n").says("steps: 5\n");
}

#[test]
fn only_the_machine_runs_without_a_proof() {
    let desk = desk();
    for command in ["check", "run", "run --interpret", "-O0", "-o a.o", "-o a.h", "-o a.pir", "-o a"] {
        desk.run(&format!("prevc {command} look_up.ct")).ends(1).says("look_up.ct:3:9").says("the input `k`");
    }
    assert_eq!(desk.files(), ["add.ct", "hello.p22", "look_up.ct"]);
    desk.run("prevc run --steps look_up.ct -- 1 0407").ends(0).prints("7\n0407\n");
    for option in ["--steps", "--trace"] {
        let stuck = desk.run(&format!("prevc run {option} look_up.ct -- 2 0407")).ends(70).prints("");
        stuck.says("look_up.ct:3:9: runtime error: the index 2 is out of range");
    }
}

#[test]
fn wrong_arguments_are_a_wrong_call() {
    let desk = desk();
    desk.run("prevc add.ct -o add && ./add 0x10 0A00").ends(0).prints("18446744073709551615\n0a1a\n");
    let wrong = [
        ("1", "`add(n, x[2])` takes 2 arguments"),
        ("-1 0000", "`n` takes a number"),
        ("0x 0000", "`n` takes a number"),
        ("18446744073709551616 0000", "`n` takes a number"),
        ("1 00", "`x[2]` takes 4 hexadecimal digits"),
        ("1 0x00", "`x[2]` takes 4 hexadecimal digits"),
    ];
    for (words, complaint) in wrong {
        desk.run(&format!("prevc run --steps add.ct -- {words}")).ends(2).says(complaint);
        desk.run(&format!("./add {words}")).ends(2).says(complaint);
    }
    desk.run("prevc run add.ct -- 1").ends(2);
    desk.run("prevc run --steps hello.p22").ends(2);
    desk.run("prevc hello.p22 -o hello.h").ends(2);
    desk.run("prevc run add.ct hello.p22").ends(1).says("E3006");
}

#[test]
fn an_object_and_its_header_serve_c_without_the_runtime() {
    let desk = desk();
    let main = "#include \"add.h\"\nint main(void) { uint8_t x[2] = {40}; return add(2, x) + 1 + x[1]; }\n";
    desk.write("main.c", main);
    desk.run("prevc add.ct -o add.h && prevc add.ct -o add.o && nm -g add.o | cut -c 18-").prints("T add\n").quietly();
    desk.run("cc -std=c99 -Wall -Wextra -pedantic -Werror main.c add.o -o main && ./main").ends(42);
    desk.run("prevc add.ct -o add.pir && prevc add.pir && cc main.c add.s -o main && ./main").ends(42);
}

#[test]
fn the_header_names_each_parameter_as_far_as_c_allows() {
    let desk = desk();
    desk.write("f.ct", "expose fdef f(key[2], n, int, errno[1], EOF, uint8_t): skip @ n");
    desk.run("prevc f.ct -o f.h && grep '^uint64_t' f.h").prints(
        "uint64_t f(uint8_t *key, uint64_t n, uint64_t /* int */, uint8_t * /* errno */, uint64_t /* EOF */, \
         uint64_t /* uint8_t */);\n",
    );
    desk.run("cc -Wall -Werror -fsyntax-only -include errno.h -include stdio.h f.h").ends(0).quietly();
}

#[test]
fn arrays_from_c_may_overlap() {
    let desk = desk();
    desk.write("shift.ct", "expose fdef shift(to[40], from[40]): for i from 0 to 40: to[i] := from[i] + 1 @ from[1]");
    let main =
        "#include \"shift.h\"\nint main(void) { uint8_t x[41] = {0}; int r = shift(x + 1, x); return r + x[40]; }";
    desk.write("main.c", main);
    for target in targets() {
        desk.run(&format!("prevc shift.ct -o shift.h && prevc run -t {target} shift.ct main.c")).ends(41);
    }
}

#[test]
fn any_name_can_be_run() {
    let desk = desk();
    for (name, status, complaint) in [("main", 1, "E2110"), ("printf", 0, "W2001"), ("uint8_t", 1, "E2110")] {
        desk.write("named.ct", format!("fdef prev_exposed(): skip @ 7; expose fdef {name}(): skip @ prev_exposed()"));
        desk.run("prevc run -O0 named.ct").ends(0).prints("7\n").quietly();
        desk.run("prevc named.ct --emit header").ends(status).says(complaint);
        assert_eq!(desk.run("prevc check named.ct").ends(0).stderr.contains("W2001"), name != "uint8_t");
    }
    for (target, register) in targets().flat_map(|target| [(target, "rax"), (target, "a0")]) {
        desk.write("named.ct", format!("expose fdef {register}(): skip @ 0"));
        desk.run(&format!("prevc -t {target} named.ct -o named.o")).ends(0).quietly();
    }
}

#[test]
fn the_example_s_header_is_current() {
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/ct/pin");
    let header = std::fs::read_to_string(format!("{example}.h")).unwrap();
    Desk::new().run(&format!("prevc --emit header '{example}.ct'")).prints(&header);
}

#[test]
fn what_the_rules_would_allow_but_the_rulings_refuse() {
    let desk = Desk::new();
    for (program, code) in [
        ("expose fdef f(): x := 1 @ x", "E2101"),
        ("expose fdef f(n): def n := 1 @ n", "E2102"),
        ("fdef f(): skip @ 1; expose fdef f(): skip @ 2", "E2102"),
        ("expose fdef f(): for i from 0 to 1: (for j from 0 to 1: skip; def j := 1) @ 0", "E2102"),
    ] {
        desk.write("a.ct", program);
        desk.run("prevc run --steps a.ct").ends(1).says(code);
    }
    desk.write("a.ct", "expose fdef f(): for j from 0 to 1: skip; def j := 7 @ j");
    desk.run("prevc run --steps a.ct").ends(0).prints("7\n");
}
