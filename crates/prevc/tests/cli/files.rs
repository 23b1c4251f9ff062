//! Paths, outputs and pipes.

use crate::{Desk, HELLO, targets};

#[test]
fn the_ending_or_emit_picks_the_output() {
    let desk = Desk::new();
    desk.run("mkdir below && cd below && prevc ../hello.p22 && cat hello.s").ends(0).prints_among_it("prev_main");
    desk.run("prevc hello.p22 -o - | cmp - below/hello.s").ends(0);
    desk.run("prevc hello.p22 -o a.pir && prevc run a.pir").greets();
    desk.run("prevc hello.p22 -o a.dot && cat a.dot").prints_among_it("digraph");
    desk.run("prevc hello.p22 -o a.o && prevc run a.o").greets();
    desk.run("prevc below/hello.s -o linked && ./linked").greets();
    desk.run("prevc hello.p22 -o a.b && ./a.b").greets();
    desk.run("prevc --emit exe hello.p22 && ./hello").greets();
    desk.run("prevc --emit asm hello.p22 -o a.txt && cmp a.txt below/hello.s").ends(0);
    for kind in ["ast", "typed", "ir", "dot", "asm"] {
        desk.run(&format!("prevc --emit {kind} hello.p22")).ends(0).quietly().prints_among_it("main");
    }
}

#[test]
fn assembly_and_the_runtime_need_only_a_plain_cc() {
    let script = "prevc hello.p22 && prevc --emit runtime -o runtime.c && cc hello.s runtime.c && ./a.out";
    let desk = Desk::new();
    desk.run(script).greets();
    // The second time, each output is there already.
    desk.run(script).greets();
}

#[test]
fn any_name_is_only_a_name() {
    let desk = Desk::new();
    // A tool that took `@hello.c` for a file of options would read this one.
    desk.write("hello.c", "--no-such-option --nor-this");
    let names = ["a b", "it's \"x\"", "čšž 程序", "-Wl,--wat", "@hello", "a\n.error \"x\"\n", "a\\", "$(false)`;"];
    for (name, target) in names.iter().flat_map(|name| targets().map(move |target| (name, target))) {
        desk.write(&format!("{name}.p22"), HELLO);
        desk.write(&format!("{name}.c"), "int helper;");
        let quoted = format!("'{}'", name.replace('\'', r"'\''"));
        desk.run(&format!("prevc -t {target} -o {quoted} -- {quoted}.p22 {quoted}.c")).ends(0).quietly();
        desk.run(&format!("prevc run -t {target} -- {quoted}.p22")).greets();
        assert!(desk.read(name).contains("ELF"));
    }
    desk.run(r#"name=$(printf '\377'); cp hello.p22 "$name" && prevc run "$name""#).greets();
}

#[test]
fn an_input_that_is_no_program_ends_cleanly() {
    let desk = Desk::new();
    desk.run("prevc missing.p22").ends(1).says("cannot read `missing.p22`: no such file");
    desk.run("prevc run hello").ends(1).says("there is `hello.p22`");
    desk.run("prevc build hello.p22").ends(1).says("lists the commands");
    desk.run("prevc run hello.p22 missing.c").ends(1).says("cannot read `missing.c`");
    desk.run("mkdir folder; prevc folder").ends(1).says("is a directory");
    desk.run("prevc check .").ends(1).says("is a directory");
    desk.run(": > empty.p22; prevc empty.p22").ends(1).says("empty.p22");
    desk.run("prevc check /dev/zero").ends(1).says("64 MiB");
    let binary = desk.run("head -c 100000 $PREVC > binary.p22; prevc binary.p22").ends(1).stderr;
    assert!(binary.len() < 30_000 && !binary.contains(|c: char| c.is_control() && c != '\n'), "{binary}");
    assert_eq!(desk.files(), ["binary.p22", "empty.p22", "folder", "hello.p22"]);
}

#[test]
fn the_output_never_overwrites_an_input() {
    let desk = Desk::new();
    desk.run("ln hello.p22 hard; ln -s hello.p22 soft; for copy in source.s plain other.c other.pir other.prev; do cp hello.p22 $copy; done").ends(0);
    for arguments in [
        "hello.p22 --emit asm -o ./hello.p22",
        "hello.p22 -o hard",
        "hello.p22 -o soft",
        "source.s",
        "--emit exe plain",
        "plain -o hello.p22",
        "plain --emit ir -o hello.p22",
        "plain --emit asm -o other.c",
        "plain --emit exe -o other.pir",
        "plain -o other.prev",
    ] {
        desk.run(&format!("prevc {arguments}")).ends(2).says("would overwrite");
    }
    assert!(desk.files().iter().all(|name| desk.read(name) == HELLO));
}

#[test]
fn a_failure_leaves_the_old_output_and_nothing_else() {
    let desk = Desk::new();
    desk.write("wrong.p22", "fun main() : int = true");
    desk.write("wrong.c", "not C");
    desk.write("old", "old");
    desk.run("prevc wrong.p22 -o old").ends(1);
    desk.run("prevc wrong.p22").ends(1);
    desk.run("prevc hello.p22 wrong.c -o old").ends(1).says("wrong.c:1").says("E3004");
    desk.run("trap '' XFSZ; ulimit -f 1; prevc --emit runtime -o old").ends(1).says("cannot write `old`");
    assert_eq!(desk.read("old"), "old");
    assert_eq!(desk.files(), ["hello.p22", "old", "wrong.c", "wrong.p22"]);
}

#[test]
fn an_output_that_cannot_be_written_is_named() {
    let desk = Desk::new();
    desk.run("prevc hello.p22 -o missing/a.s").ends(1).says("cannot write `missing/a.s`: no such file");
    desk.run("mkdir folder; prevc hello.p22 -o folder").ends(1).says("cannot write `folder`: is a directory");
    desk.run("prevc hello.p22 -o new/").ends(1).says("cannot write `new/`");
    desk.run("prevc hello.p22 -o - > /dev/full").ends(1).says("no space left");
    desk.run("TMPDIR=missing prevc run hello.p22").ends(1).says("TMPDIR");
    assert_eq!(desk.files(), ["folder", "hello.p22"]);
}

#[test]
fn links_and_pipes_are_written_through() {
    let desk = Desk::new();
    desk.run(": > real; ln -s real link.s; prevc hello.p22 -o link.s; test -L link.s && cat real")
        .prints_among_it("main");
    desk.run("mkfifo pipe.s; prevc hello.p22 -o pipe.s & cat pipe.s; test -p pipe.s").ends(0).prints_among_it("main");
    desk.run("cat hello.p22 | prevc run /dev/stdin").greets();
}

#[test]
fn a_closed_pipe_ends_everything_quietly() {
    let desk = Desk::new();
    desk.write("yes.p22", "fun putc(c : char) : void fun main() : void = { while true do putc('y'); }");
    for how in targets().map(|target| format!("-t {target}")).chain(["--interpret".into()]) {
        desk.run(&format!("timeout 30 prevc run {how} yes.p22 | head -c 2")).prints("yy").quietly();
    }
    for (arguments, status) in [("hello.p22 -o -", 0), ("--help", 0), ("explain", 0), ("missing.p22", 1)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ended = desk.shell(&format!("prevc {arguments} 2>&1")).stdout(writer).status().unwrap();
        assert_eq!(ended.code(), Some(status), "{arguments}");
    }
}

#[test]
fn endings_ignore_case() {
    let desk = Desk::new();
    desk.write("B.CT", "expose fdef one(): skip @ 1");
    desk.run("prevc hello.p22 -o A.PIR && prevc run A.PIR").greets();
    desk.run("prevc run --checks A.PIR").ends(2).says("keeps its checks");
    desk.run("prevc run B.CT && prevc check B.CT").ends(0).prints("1\nsteps: 1\n");
    desk.run("prevc B.CT -o B.H && cat B.H").prints_among_it("uint64_t one(");
    desk.run("prevc hello.p22 -o A.Dot && cat A.Dot").prints_among_it("digraph");
    desk.run("prevc hello.p22 -o A.O && prevc run A.O").greets();
    desk.run("prevc hello.p22 -o A.S && prevc run A.S").greets();
    // The C compiler preprocesses `.S`, but not `.s`.
    desk.write("@stop.S", "#error preprocessed\n");
    desk.run("prevc run hello.p22 @stop.S").ends(1).says("#error preprocessed");
}

#[test]
fn a_dash_is_standard_input() {
    let desk = Desk::new();
    desk.run("prevc run - < hello.p22").greets();
    desk.run("cat hello.p22 | prevc -").ends(0).prints_among_it("prev_main");
    desk.run("echo 'fun other() : int = main(1)' | prevc check hello.p22 -").ends(1).says("<stdin>:1:");
    desk.run("prevc check - - < hello.p22").ends(2).says("only once");
    desk.run("prevc --emit exe - < hello.p22").ends(2).says("-o");
    desk.run("prevc check - < /dev/zero").ends(1).says("64 MiB");
    assert_eq!(desk.files(), ["hello.p22"]);
    desk.run("prevc - -o ./-.s < hello.p22 && mv hello.p22 ./- && prevc run ./-").greets();
}
