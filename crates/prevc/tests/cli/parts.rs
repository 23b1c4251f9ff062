//! Large programs, whose assembly is cut into parts.

use std::fmt::Write;

use prevc::{Level, LinkInput, Options, Sources, Target};

use crate::{Desk, targets};

const FUNCTIONS: usize = 100;

/// A desk with `large.pir`, whose `f0` calls the next function and so on, and gives their number. Long names make much
/// assembly of little work. `logged-cc` notes each call of the C compiler in `log`.
fn desk(more: &str) -> Desk {
    let (desk, idle) = (Desk::new(), "i".repeat(100));
    let steps = format!("(Call {idle} (Empty))").repeat(60);
    let mut text = format!("{more} (Global one 1 1) (Function {idle} (TupleT) (TupleT) (Empty))\n");
    writeln!(text, "(Function f{FUNCTIONS} (TupleT) IntT (Int 0))").unwrap();
    for next in 1..=FUNCTIONS {
        let sum = format!("(Add (Read (Global one)) (Call f{next} (Empty)))");
        writeln!(text, "(Function f{} (TupleT) IntT (Do {steps} {sum}))", next - 1).unwrap();
    }
    desk.write("large.pir", text);
    desk.write("logged-cc", "echo \"$@\" >> log; exec \"$@\"");
    desk
}

const MAIN: &str = "(Function main (TupleT) IntT (Call f0 (Empty)))";

/// Runs `large.pir`, and tells whether it was assembled in parts.
fn runs_in_parts(desk: &Desk, target: Target, arguments: &str) -> bool {
    let cc = if Target::host() == Some(target) { "cc".to_owned() } else { format!("{target}-linux-gnu-gcc") };
    desk.write("log", "");
    let script = format!("PREVC_CC='sh logged-cc {cc}' prevc run -O0 -t {target} large.pir {arguments}");
    desk.run(&script).ends(FUNCTIONS as i32).quietly();
    desk.read("log").contains("program1.s")
}

#[test]
fn a_large_program_is_assembled_in_parts_unless_it_has_debug_information() {
    let desk = desk(MAIN);
    for target in targets() {
        assert!(runs_in_parts(&desk, target, ""));
    }
    assert!(!runs_in_parts(&desk, Target::host().unwrap(), "-g"));
}

#[test]
fn so_is_a_large_library() {
    let desk = desk("(Export f0)");
    desk.write("main.c", "long f0(void); int main(void) { return f0(); }");
    for target in targets() {
        assert!(runs_in_parts(&desk, target, "main.c"));
    }
}

#[test]
fn a_part_that_fails_is_reported() {
    let desk = desk(MAIN);
    desk.write("bad-cc", "case $1 in */program1.s) echo no room >&2; exit 1;; esac; exec cc \"$@\"");
    desk.run("PREVC_CC='sh bad-cc' prevc -O0 large.pir -o large").ends(1).says("E3004").says("no room");
}

/// A recursion, a jump table, a vector loop, and globals of each kind.
const VARIED: &str = "
fun putString(s : ^char) : void
var cells : [1000] int  var calls : int
fun fib(n : int) : int = { calls = calls + 1; if n > 1 then n = fib(n - 1) + fib(n - 2) else none; n; }
fun pick(n : int) : int = {
    if n == 0 then n = fib(3) else if n == 1 then n = fib(5) * 2 else if n == 2 then calls = 1
    else if n == 3 then putString(\"three\") else if n == 4 then n = n + calls else if n == 5 then n = cells[calls]
    else none;
    n;
}
fun main() : int = {
    while i < 1000 do { cells[i] = cells[i] + i * 3; i = i + 1; };
    i = 0;
    while i < cells[3] do { sum = sum + pick(i); i = i + 1; };
    sum;
} where { var i : int var sum : int }
";

#[test]
fn a_program_may_be_cut_between_any_two_functions() {
    let (desk, mut sources) = (Desk::new(), Sources::new());
    sources.add("varied.p22", VARIED).unwrap();
    for target in targets() {
        let options = Options::new(target, Level::O2);
        let assembly = prevc::compile(&sources, &options).unwrap();
        let parts = prev_asm::split(&assembly, assembly.len() / 50).unwrap();
        assert_eq!(parts.len(), assembly.matches("-byte frame").count());
        assert!(parts.iter().all(|part| part.matches(".note.").count() == assembly.matches(".note.").count()));

        let file = |(index, part)| {
            desk.write(&format!("{index}.s"), part);
            LinkInput::File(desk.path(&format!("{index}.s")))
        };
        let files: Vec<LinkInput> = parts.iter().enumerate().map(file).collect();
        let (toolchain, program) = (options.toolchain(), desk.path("program"));
        let run = |assembly, files| {
            assert_eq!(toolchain.link(assembly, files, &program).unwrap(), "");
            toolchain.command(&program).output().unwrap()
        };
        let whole = run(&assembly, &[]);
        assert_eq!(whole.stdout, b"three");
        assert_eq!(run("", &files), whole);
        assert_eq!(prev_asm::split(&(assembly + "\tnop\n"), 2), None);
    }
}
