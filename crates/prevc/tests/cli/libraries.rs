//! Code without an entry, which a `main` in C calls, and shared libraries that a program calls.

use crate::{Desk, targets};

const COMPUTES: &str =
    "(Function quotient (TupleT IntT IntT) IntT (Div (Get (Arg) 0) (Get (Arg) 1))) (Export quotient)";
const PRINTS: &str = "(Function show IntT (TupleT) (Print (Arg))) (Export show)";

/// Prints 42 divided by the number of its arguments.
const DIVIDE: &str = r#"#include <stdio.h>
    long quotient(long, long);
    int main(int count, char **words) { printf("is "); printf("%ld", quotient(42, count - 1)); }"#;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("lib.pir", COMPUTES);
    desk.write("main.c", DIVIDE);
    desk
}

#[test]
fn a_library_is_run_with_a_main_in_c() {
    let desk = desk();
    for target in targets() {
        desk.run(&format!("prevc run -t {target} lib.pir main.c -- a b")).ends(0).prints("is 21").quietly();
        desk.run(&format!("prevc run -t {target} lib.pir main.c")).ends(70).prints("is ").says("division by zero");
    }
    desk.run("prevc -g lib.pir main.c -o a && ./a a").ends(0).prints("is 42").quietly();
    desk.run("prevc lib.pir -o lib.o && prevc run lib.o main.c -- a").ends(0).prints("is 42").quietly();
}

#[test]
fn a_library_that_prints_stays_in_order_with_c() {
    let desk = Desk::new();
    desk.write("lib.pir", PRINTS);
    desk.write("timed.pir", format!("(ConstantTime) {PRINTS}"));
    desk.write("main.c", "#include <stdio.h>\nvoid show(long); int main(void) { show(1); puts(\"2\"); show(3); }");
    for script in [
        "prevc run lib.pir main.c",
        "prevc run timed.pir main.c",
        "prevc lib.pir && prevc --emit runtime -o runtime.c && cc main.c lib.s runtime.c && ./a.out",
    ] {
        desk.run(script).ends(0).prints("1\n2\n3\n").quietly();
    }
}

#[test]
fn a_library_that_only_computes_needs_no_runtime() {
    let desk = desk();
    let on_cells = ["fill", "copy", "copy_down"].map(|name| {
        format!("(Function {name} (TupleT IntT IntT IntT) (TupleT) (Runtime {name} (Arg))) (Export {name})\n")
    });
    let pick = "(External labs IntT IntT)
        (Function pick IntT IntT (Switch (Call labs (Arg)) (Int 5) (Int 6))) (Export pick)";
    desk.write("cells.pir", on_cells.concat() + pick);
    desk.write(
        "cells.c",
        r#"#include <stdio.h>
        void fill(long *, long, long), copy(long *, long *, long), copy_down(long *, long *, long);
        long pick(long), a[] = {0, 1, 2, 3, 4, 5, 6, 7, 8};
        int main(void) {
            fill(a, 2, 9), copy(a + 3, a + 2, 2), copy_down(a + 6, a + 5, 2);
            fill(a, -1, 0), copy(a, a + 8, 0), copy_down(a, a + 8, -1);
            for (int i = 0; i < 9; i++) printf("%ld", a[i]);
            printf(" %ld", pick(-1));
            return pick(7);
        }"#,
    );
    for target in targets() {
        let is_host = prevc::Target::host() == Some(target);
        let (cc, run) = match is_host {
            true => ("cc".to_owned(), String::new()),
            false => (format!("{target}-linux-gnu-gcc -static"), format!("qemu-{target}")),
        };
        let link = |library: &str, main: &str| {
            desk.run(&format!("prevc -t {target} {library}.pir && {cc} {main}.c {library}.s && {run} ./a.out")).ends(70)
        };
        link("lib", "main").prints("is ").says("runtime error: division by zero\n");
        link("cells", "cells").prints("992225568 6").says("runtime error: switch index 7 is out of range\n");
    }
    desk.run("prevc lib.pir && cc -shared lib.s -o lib.so && cc main.c ./lib.so && ./a.out a").ends(0).prints("is 42");
}

#[test]
fn an_executable_has_exactly_one_main() {
    let desk = desk();
    desk.write("helper.c", "int helper;");
    desk.run("prevc run lib.pir").ends(1).says("E3008");
    desk.run("prevc run lib.pir helper.c").ends(1).says("E3008");
    desk.run("prevc lib.pir -o lib.o && prevc run lib.o helper.c").ends(1).says("prev_main");
    desk.write("main.c", "int main(void) { return 0; }");
    desk.run("prevc run hello.p22 main.c").ends(1).says("E3004");
    desk.run("prevc hello.p22 -o hello.o && prevc run hello.o main.c").ends(1).says("E3004");
}

#[test]
fn only_a_library_without_the_runtime_may_take_its_names() {
    let desk = Desk::new();
    desk.write("main.c", "long poll(long); int main(void) { return poll(7); }");
    desk.write("lib.pir", "(Function poll IntT IntT (Arg)) (Export poll)");
    desk.run("prevc run lib.pir main.c").ends(7);
    desk.write("lib.pir", "(Function poll IntT IntT (Do (Print (Arg)) (Arg))) (Export poll)");
    desk.run("prevc run lib.pir main.c").ends(1).says("the runtime needs that name");
}

#[test]
#[cfg(target_arch = "x86_64")]
fn a_library_keeps_branch_protection_on_and_a_program_does_not_claim_it() {
    let desk = desk();
    desk.write("one.ct", "expose fdef one(): skip @ 1");
    let cases = "(Int 3) (Int 1) (Int 4) (Int 1) (Int 5) (Int 9)";
    desk.write("table.pir", format!("(Function one IntT IntT (Switch (Arg) {cases})) (Export one)"));
    for (source, level) in [("one.ct", "-O0"), ("one.ct", "-O2 -g"), ("table.pir", "-O0")] {
        let join = "cc -fcf-protection -c main.c && ld -r main.o one.o -o both.o && readelf -n both.o";
        desk.run(&format!("prevc {level} {source} -o one.o && {join}")).prints_among_it("x86 feature: IBT, SHSTK");
        let code = desk.run("objdump -d --no-show-raw-insn one.o").stdout;
        let mut starts = code.split(">:\n").skip(1).filter_map(|function| function.lines().next());
        assert!(starts.all(|first| first.ends_with("endbr64")), "{code}");
        let indirect: Vec<&str> = code.lines().filter(|line| line.contains('*')).collect();
        assert!(indirect.iter().all(|line| line.contains("notrack")) && indirect.is_empty() == (source == "one.ct"));
    }
    desk.run("prevc hello.p22 -o hello.o && readelf -n hello.o").ends(0).prints("");
}

#[test]
fn run_loads_a_shared_library_from_where_it_was_linked() {
    let desk = Desk::new();
    desk.write("a.p22", "fun seven() : int fun main() : int = seven()");
    desk.write("seven.c", "long six(void); long seven(void) { return six() + 1; }");
    desk.write("six.c", "long six(void) { return SIX; }");
    desk.write("one.ct", "expose fdef one(): skip @ 1");
    desk.write("main.c", "long one(void), seven(void); int main(void) { return one() + seven(); }");
    desk.run(
        "mkdir 'l,b' other && cc -shared -DSIX=6 six.c -o l,b/libsix.so && cc -shared -DSIX=8 six.c -o other/libsix.so &&
         cc -shared -fPIC seven.c -L l,b -lsix -Wl,-soname,libn.so.1 -o l,b/libn.so.1 && ln -s libn.so.1 l,b/libn.so",
    )
    .ends(0);
    desk.run("prevc run a.p22 -L l,b -ln").ends(7).quietly();
    desk.run("prevc run a.p22 l,b/libn.so").ends(7).quietly();
    desk.run("prevc run one.ct main.c -L l,b -ln").ends(8).quietly();
    desk.run("LD_LIBRARY_PATH=other prevc run a.p22 -L l,b -ln").ends(9).quietly();
    desk.run("prevc a.p22 -L l,b -ln -lsix -o a && readelf -d a | grep -c PATH").prints("0\n");
}
