//! A program's input and output: on a terminal, on streams that do not block, and when C code writes.

use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::{Desk, Outcome, targets};

const ASK: &str = "fun getInt() : int fun putc(c : char) : void fun main() : int = { putc('?'); getInt(); }";

/// Long enough for a program that is running to get to its next read or write.
const A_WHILE: Duration = Duration::from_millis(200);

fn ways_to_run() -> impl Iterator<Item = String> {
    targets().map(|target| format!("-t {target}")).chain(["--interpret".into()])
}

/// Our end of a socket, and the other end, which does not block.
fn impatient_socket() -> (UnixStream, OwnedFd) {
    let (ours, theirs) = UnixStream::pair().unwrap();
    theirs.set_nonblocking(true).unwrap();
    (ours, theirs.into())
}

fn expect_question(child: &mut Child) {
    let mut question = [0];
    child.stdout.as_mut().unwrap().read_exact(&mut question).unwrap();
    assert_eq!(&question, b"?");
}

fn on_terminal(desk: &Desk, command: &str) -> Outcome {
    desk.run(&format!("script -qec '{command}' /dev/null"))
}

#[test]
fn input_that_is_late_has_not_ended() {
    let desk = Desk::new();
    desk.write("ask.p22", ASK);
    for how in ways_to_run() {
        let (mut ours, theirs) = impatient_socket();
        let mut shell = desk.shell(&format!("timeout 60 prevc run {how} ask.p22"));
        let mut child = shell.stdin(theirs).stdout(Stdio::piped()).spawn().unwrap();
        expect_question(&mut child);
        for part in ["4", "2\n"] {
            sleep(A_WHILE);
            ours.write_all(part.as_bytes()).unwrap();
        }
        assert_eq!(child.wait().unwrap().code(), Some(42), "{how}");
    }
}

#[test]
fn a_signal_does_not_end_the_input() {
    let desk = Desk::new();
    desk.write("ask.p22", ASK);
    desk.write(
        "ticks.c",
        "#include <signal.h>\n#include <unistd.h>\nstatic void tick(int signal) {}
         __attribute__((constructor)) static void start(void) {
             sigaction(SIGALRM, &(struct sigaction){.sa_handler = tick}, 0);
             ualarm(10000, 10000);
         }",
    );
    desk.run("prevc ask.p22 ticks.c -o ask && (sleep 0.3; echo 42) | ./ask").ends(42);
}

#[test]
fn output_waits_for_a_slow_reader() {
    let desk = Desk::new();
    let count = "while i < 60000 do { putInt(1000000000 + i); i = i + 1; }; } where { var i : int }";
    desk.write("count.p22", format!("fun putInt(n : int) : void fun main() : void = {{ {count}"));
    let numbers: String = (0..60000).map(|i| (1_000_000_000 + i).to_string()).collect();
    desk.write("long.p22", format!("fun main() : ^char = \"{numbers}\""));
    let tree = desk.run("prevc --emit ast long.p22").stdout;
    let runs = ways_to_run().map(|how| (format!("run {how} count.p22"), &numbers));
    for (arguments, wanted) in runs.chain([("--emit ast long.p22".into(), &tree)]) {
        let (mut ours, theirs) = impatient_socket();
        let mut child = desk.shell(&format!("timeout 60 prevc {arguments}")).stdout(theirs).spawn().unwrap();
        let mut got = vec![0];
        ours.read_exact(&mut got).unwrap();
        sleep(3 * A_WHILE);
        ours.read_to_end(&mut got).unwrap();
        assert!(child.wait().unwrap().success() && got == wanted.as_bytes(), "{arguments}");
    }
}

#[test]
fn a_prompt_from_c_is_shown_on_a_terminal() {
    let desk = Desk::new();
    desk.write("a.p22", "fun ask() : int fun main() : int = ask()");
    // `_exit` writes nothing, so what is seen was written before the read.
    let ask = r#"long ask(void) { long n; printf("Number? "); _exit(scanf("%ld", &n) != EOF); }"#;
    desk.write("ask.c", format!("#include <stdio.h>\n#include <unistd.h>\n{ask}"));
    for cc in ["cc", "musl-gcc"] {
        desk.run(&format!("PREVC_CC={cc} prevc a.p22 ask.c -o a")).ends(0).quietly();
        on_terminal(&desk, "./a").prints("Number? ");
        on_terminal(&desk, "./a < /dev/null").prints("Number? ");
    }
}

#[test]
fn an_error_gets_a_line_of_its_own_on_a_terminal() {
    let desk = Desk::new();
    for (put, last) in [("putChar", 66), ("putChar", 10), ("putchar", 66), ("putchar", 10)] {
        let main = format!("fun main(zero : int) : int = {{ {put}(65); {put}({last}); 1 / zero; }}");
        desk.write("a.p22", format!("fun {put}(c : int) : void\n{main}"));
        let line = if last == 10 { "A\r\n" } else { "AB\r\n" };
        let ways = [("", "runtime error"), ("--checks", "a.p22:2:"), ("--interpret", "a.p22:2:")];
        for (how, report) in ways.into_iter().filter(|&(how, _)| how != "--interpret" || put == "putChar") {
            let shown = on_terminal(&desk, &format!("prevc run {how} a.p22")).ends(70).stdout;
            assert!(shown.starts_with(&format!("{line}{report}")), "{put} {how}: {shown:?}");
            assert!(on_terminal(&desk, &format!("prevc run {how} a.p22 > out")).stdout.starts_with(report));
        }
    }
}
