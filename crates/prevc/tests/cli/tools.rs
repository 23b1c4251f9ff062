//! The C compiler, QEMU and the cache of the runtime.

use crate::{Desk, targets};

#[test]
fn a_missing_tool_is_named_with_its_package() {
    let desk = Desk::new();
    desk.run("PATH=/nowhere $PREVC run hello.p22").ends(1).says("`cc` is not installed").says("package gcc");
    desk.run("PATH=/nowhere $PREVC hello.p22 -t rv64 -o a.s").ends(0);
    desk.run("PREVC_CC=no-such-cc prevc hello.p22 -o a.o").ends(1).says("no-such-cc").says("PREVC_CC");
    for target in targets().filter(|&target| prevc::Target::host() != Some(target)) {
        let package = format!("gcc-{target}-linux-gnu").replace('_', "-");
        desk.run(&format!("PATH=/nowhere $PREVC run -t {target} hello.p22")).ends(1).says(&package);
        desk.run(&format!("PREVC_QEMU=no-such-qemu prevc run -t {target} hello.p22")).ends(1).says("qemu-user");
    }
}

#[test]
fn an_undefined_function_is_shown_at_its_declaration() {
    let desk = Desk::new();
    desk.write("a.p22", "fun idle() : int\nfun labs(n : int) : int\nfun lost() : int\nfun main() : int = labs(lost())");
    for target in targets() {
        let outcome = desk.run(&format!("prevc -t {target} a.p22 -o a --error-format short")).ends(1);
        assert_eq!(outcome.says("a.p22:3:5: error[E3005]: `lost`").stderr.lines().count(), 1);
    }
    desk.write("lost.c", "long elsewhere(void); long lost(void) { return elsewhere(); }");
    desk.run("prevc run a.p22 lost.c").ends(1).says("elsewhere").says("E3004");
    let json = desk.run("prevc run a.p22 lost.c --error-format json").says("elsewhere").stderr;
    assert!(json.lines().all(|line| line.starts_with('{')), "{json}");
}

#[test]
fn objects_archives_and_libraries_are_linked() {
    let desk = Desk::new();
    desk.write("a.p22", "fun seven() : int fun main() : int = seven()");
    desk.write("seven.c", "long seven(void) { return 7; }");
    desk.run("cc -c seven.c && mkdir lib && ar rc lib/libseven.a seven.o").ends(0);
    for inputs in ["a.p22 seven.c", "seven.o a.p22", "lib/libseven.a a.p22", "-lseven -L lib a.p22"] {
        desk.run(&format!("prevc run {inputs}")).ends(7).quietly();
    }
    desk.run("prevc a.p22 seven.c").ends(0).says("not used");
}

#[test]
fn cc_takes_a_program_from_an_archive() {
    let desk = Desk::new();
    desk.run("prevc --emit obj hello.p22 -o hello.o && ar rc libhello.a hello.o && prevc --emit runtime -o runtime.c")
        .ends(0);
    desk.run("cc runtime.c libhello.a -o hello && ./hello").greets();
}

#[test]
fn a_program_may_export_the_names_of_stream_errors() {
    let desk = Desk::new();
    let exports = ["clearerr", "ferror", "ferror_unlocked"]
        .map(|it| format!("(Function {it} (TupleT) IntT (Int 1)) (Export {it})"));
    desk.write("a.pir", &(exports.concat() + "(Function main (TupleT) IntT (Do (Print (Int 7)) (Int 0)))"));
    for cc in ["cc", "musl-gcc"] {
        desk.run(&format!("PREVC_CC={cc} prevc run a.pir")).prints("7\n").ends(0);
    }
}

#[test]
fn ir_that_is_checked_on_several_threads_gets_the_same_answers() {
    let desk = Desk::new();
    let sum = |n| format!("(Function f{n} IntT IntT {}Arg{})\n", "(Add (Int 1) ".repeat(100), ")".repeat(100));
    let functions: String = (0..200).map(sum).collect();
    desk.write("a.pir", format!("{functions}(Print (Call f199 (Int 1)))"));
    desk.write("b.pir", format!("{functions}(Function g IntT BoolT Arg)"));
    desk.run("prevc run a.pir").prints("101\n").ends(0);
    desk.run("prevc check b.pir").ends(1).says("b.pir:201:");
}

#[test]
fn the_runtime_is_built_once_and_again_if_it_is_damaged() {
    let desk = Desk::new();
    desk.write("cc.sh", "echo \"$*\" >> log; exec cc \"$@\" -O0");
    let run = |script: &str| desk.run(&format!("export XDG_CACHE_HOME=$PWD/cache PREVC_CC='sh cc.sh'; {script}"));
    let builds = || desk.read("log").matches("runtime.c").count();

    run("for i in 1 2 3; do prevc run hello.p22 & done; wait").prints("424242").quietly();
    let at_first = builds();
    run("prevc run hello.p22").greets();
    assert_eq!(builds(), at_first);
    run("truncate -s 999 cache/prevc/*; prevc run hello.p22").greets();
    assert_eq!(builds(), at_first + 1);
    run("ls -A cache/prevc | wc -l").prints("1\n");
    run("XDG_CACHE_HOME=$PWD/hello.p22 prevc run hello.p22").greets();
}

#[test]
fn the_cache_and_the_folders_above_it_are_made_private() {
    let script = "umask 22; mkdir home; XDG_CACHE_HOME= HOME=$PWD/home PREVC_CC='sh cc.sh' prevc hello.p22 -o a";
    let desk = Desk::new();
    desk.write("cc.sh", "exec cc \"$@\" -O0");
    desk.run(&format!("{script} && stat -c %a home home/.cache home/.cache/prevc")).prints("755\n700\n700\n");
}

#[test]
fn no_export_takes_the_place_of_what_the_runtime_needs() {
    let desk = Desk::new();
    let symbols =
        desk.run("prevc --emit runtime -o runtime.c && cc -O2 -c runtime.c && nm -gj runtime.o").ends(0).stdout;
    assert!(symbols.contains("\nwrite\n"), "{symbols}");
    for symbol in symbols.lines() {
        desk.write("a.pir", format!("(Function f IntT IntT (Arg)) (Export f {symbol}) (Print (Int 1))"));
        desk.run("prevc a.pir").ends(1).says("the runtime needs that name");
    }
}
