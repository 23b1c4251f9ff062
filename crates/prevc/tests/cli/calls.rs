//! The commands and their options.

use std::io::{Read, Write};
use std::process::Stdio;

use crate::{Desk, targets};

#[test]
fn help_version_and_completions() {
    let desk = Desk::new();
    desk.run("prevc --help").ends(0).prints_among_it("prevc run hello.p22");
    desk.run("prevc --version").ends(0).prints(concat!("prevc ", env!("CARGO_PKG_VERSION"), "\n"));
    for shell in ["bash", "zsh", "fish"] {
        desk.run(&format!("prevc completions {shell}")).ends(0).prints_among_it("error-format");
    }
}

#[test]
fn a_wrong_call_has_status_2() {
    let desk = Desk::new();
    for (arguments, complaint) in [
        ("", "Usage"),
        ("-O2", "no source file"),
        ("run", "no source file"),
        ("--wat hello.p22", "--wat"),
        ("-O7 hello.p22", "0, 1, 2"),
        ("-t x86_64-pc-windows-msvc hello.p22", "riscv64"),
        ("--passes wat hello.p22", "possible values"),
        ("--emit wat hello.p22", "asm"),
        ("hello.p22 -l ''", "empty"),
        ("hello.p22 -o hello.h", ".ct"),
        ("run --interpret hello.p22 -lm", "interpreter"),
        ("--interpret hello.p22", "prevc run --interpret FILE"),
        ("run hello.p22 -o hello", "prevc FILE -o"),
        ("-c hello.p22", "--emit obj"),
        ("--checks equal.ct", "proof"),
        ("explain E9999", "no code"),
    ] {
        desk.run(&format!("prevc {arguments}")).ends(2).prints("").says(complaint);
    }
    assert_eq!(desk.files(), ["hello.p22"]);
}

#[test]
fn run_passes_on_output_and_status() {
    let desk = Desk::new();
    for target in targets() {
        desk.run(&format!("prevc run -t {target}-linux-gnu -O0 -O1 hello.p22 -- unused")).greets();
    }
    desk.run("PATH= $PREVC --color never run --interpret hello.p22").greets();
    assert_eq!(desk.files(), ["hello.p22"]);
    desk.run("prevc -o run hello.p22 && ./run").greets();
}

#[test]
fn a_terminal_gets_colour_and_each_line_at_once() {
    let desk = Desk::new();
    let on_terminal = |command: &str| desk.run(&format!("TERM=xterm NO_COLOR= script -qec '{command}' /dev/null"));
    desk.write("wrong.p22", "fun main() : int = missing");
    on_terminal("prevc check wrong.p22").ends(1).prints_among_it("\x1b[");
    assert!(!on_terminal("NO_COLOR=1 prevc check wrong.p22").stdout.contains('\x1b'));

    // The program is killed in its loop, so only what was written by then is seen.
    desk.write(
        "a.p22",
        "fun putc(c : int) : void fun main() : void = { putc(65); putc(10); putc(66); while true do none; }",
    );
    desk.run("prevc a.p22 -o a").ends(0);
    on_terminal("timeout --foreground 1 ./a").prints("A\r\n");
}

#[test]
fn a_question_is_seen_before_its_answer_is_read() {
    let desk = Desk::new();
    desk.write("ask.p22", "fun getInt() : int fun putc(c : char) : void fun main() : int = { putc('?'); getInt(); }");
    for how in targets().map(|target| format!("-t {target}")).chain(["--interpret".into()]) {
        let mut shell = desk.shell(&format!("timeout 30 prevc run {how} ask.p22"));
        let mut child = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut question = [0];
        child.stdout.as_mut().unwrap().read_exact(&mut question).unwrap();
        child.stdin.as_mut().unwrap().write_all(b"9\n").unwrap();
        assert_eq!((&question, child.wait().unwrap().code()), (b"?", Some(9)), "{how}");
    }
}

#[test]
fn check_needs_no_main_but_compiling_does() {
    let desk = Desk::new();
    desk.write("library.p22", "fun twice(n : int) : int = 2 * n");
    desk.run("prevc check library.p22").ends(0).prints("").quietly();
    desk.run("prevc library.p22").ends(1).says("main");
}

#[test]
fn every_format_gives_the_place_and_only_a_request_gives_colour() {
    let desk = Desk::new();
    desk.write("wrong.p22", "fun main() : int =\n  missing");
    for format in ["human", "short", "json"] {
        let outcome = desk.run(&format!("prevc check --error-format {format} wrong.p22")).ends(1);
        assert!(!outcome.says("wrong.p22:2:3").stderr.contains('\x1b'));
    }
    desk.run("NO_COLOR=1 prevc check --color always wrong.p22").says("\x1b[");
}

#[test]
fn warnings_do_not_reject_and_can_be_silenced() {
    let desk = Desk::new();
    desk.write("unused.p22", "fun main() : int = 4 where { var idle : int }");
    desk.run("prevc run unused.p22").ends(4).says("idle");
    desk.run("prevc run -w unused.p22").ends(4).quietly();
}

#[test]
fn every_code_is_explained_once() {
    let desk = Desk::new();
    let list = desk.run("prevc explain").ends(0).stdout;
    let codes: Vec<&str> = list.lines().map(|line| &line[..5]).collect();
    assert!(codes.contains(&"E3005") && codes.windows(2).all(|pair| pair[0] < pair[1]), "{list}");
    desk.run("prevc explain e3005").ends(0).prints_among_it("Wrong:").prints_among_it("Right:");
}

#[test]
fn the_examples_of_the_driver_s_codes_are_true() {
    let desk = Desk::new();
    for (code, file) in [("E3005", "example.p22"), ("E3008", "example.pir")] {
        let explanation = prevc::explanations().find(|explanation| explanation.code() == code).unwrap();
        desk.write(file, explanation.wrong().unwrap());
        desk.run(&format!("prevc run {file}")).ends(1).says(code);
        desk.write(file, explanation.right().unwrap());
        desk.run(&format!("prevc run {file}")).ends(0).quietly();
    }
}

#[test]
fn the_optimiser_can_be_watched_and_steered() {
    let desk = Desk::new();
    desk.write("sum.p22", "fun add(a : int, b : int) : int = a + b\nfun main() : int = add(40, 2)");
    let all = desk.run("prevc --list-passes").stdout.trim().replace('\n', ",");
    let first = prev_opt::Options::new(prevc::Level::O2).pipeline()[0].to_owned();
    let folds = |options: &str| desk.run(&format!("prevc --emit ir {options} sum.p22")).ends(0).stdout.contains("42");
    assert!(folds("--verify") && !folds("-O0") && !folds(&format!("--skip-passes {all}")));
    assert!(!folds(&format!("--passes {first}")));
    desk.run(&format!("prevc run --print-after {first} sum.p22")).ends(42).says(&format!("after {first}"));
    for how in ["run -O0", "--emit ir -O0", &format!("run --skip-passes {first}")] {
        desk.run(&format!("prevc {how} --print-after {first} sum.p22")).says(&format!("`{first}` did not run"));
    }
    desk.run("prevc run --time-passes sum.p22").ends(42).says(&format!("ms  pass {first}")).says("ms  total");
    desk.run("prevc run --remarks sum.p22").ends(42).says("sum.p22:2:").says("remark");
}

#[test]
fn the_interpreter_checks_assumptions_that_were_written_by_hand() {
    let desk = Desk::new();
    desk.write("false.pir", "(Function main (TupleT) (TupleT) (Let (Int 1) (Assume (InLet (Int 2)) (Print (Arg)))))");
    desk.run("prevc run --interpret -O0 false.pir").ends(70).says("InLet");
    desk.run("prevc false.pir hello.p22").ends(1).says("E3006");
}

#[test]
fn a_triple_of_another_system_gets_a_warning() {
    let desk = Desk::new();
    let compile = |options: &str| desk.run(&format!("prevc {options} hello.p22 -o -")).prints_among_it("prev_main");
    for triple in ["riscv64-unknown-elf", "x86_64-pc-coff", "x86_64-apple", "RV64-elf", "x86_64-linux-gnu-macho"] {
        compile(&format!("-t {triple}")).ends(0).says("W3004").says(triple);
        compile(&format!("-w -t {triple}")).quietly();
    }
    for name in ["x86-64", "risc-v", "riscv64gc", "amd64-linux", "x86_64-pc-linux-gnu", "x86_64-unknown-linux-musl"] {
        compile(&format!("-t {name}")).quietly();
    }
}

#[test]
fn a_c_function_that_returns_twice_gets_a_warning() {
    let desk = Desk::new();
    for name in ["setjmp", "_setjmp", "__sigsetjmp", "getcontext", "vfork"] {
        desk.write("a.p22", format!("fun main() : int = 0 where {{ fun {name}(p : ^void) : int }}"));
        desk.write("a.pir", format!("(External save IntT IntT {name}) (Print (Int 1))"));
        for command in ["check a.p22", "check a.pir", "a.pir"] {
            desk.run(&format!("prevc {command}")).ends(0).says(&format!("`{name}` returns twice"));
        }
    }
    desk.run("echo 'fun setjmp() : int = 0' | prevc check -").ends(0).quietly();
    desk.run("echo '(Function setjmp IntT IntT (Arg)) (Export setjmp)' > a.pir; prevc check a.pir").ends(0).quietly();
}
