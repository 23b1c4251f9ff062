//! `-g`, as real gdb sees it, and how `--checks` goes with the other options.

use prevc::Target;

use crate::{Desk, Outcome, targets};

const SHAPES: &str = include_str!("programs/shapes.p22");

/// Builds `shapes.p22` and runs gdb on it. In the commands, `go` starts the program.
fn debug(target: Target, options: &str, commands: &[&str]) -> Outcome {
    let desk = Desk::new();
    desk.write("shapes.p22", SHAPES);
    desk.run(&format!("prevc -g -t {target} {options} shapes.p22 -o shapes")).ends(0).quietly();
    let (start, gdb) = if Target::host() == Some(target) {
        ("run", "timeout 60 gdb".to_owned())
    } else {
        let emulator = format!("timeout 60 qemu-{target} -g socket shapes >/dev/null 2>&1 &");
        let wait = "for try in $(seq 600); do [ -S socket ] || sleep 0.05; done;";
        ("continue", format!("{emulator} {wait} timeout 60 gdb-multiarch -ex 'target remote socket'"))
    };
    let lines = commands.iter().map(|&command| if command == "go" { start } else { command });
    desk.write("commands", lines.chain(["kill"]).collect::<Vec<_>>().join("\n"));
    desk.run(&format!("{gdb} -q -nx -batch -x commands shapes")).ends(0)
}

impl Outcome {
    #[track_caller]
    fn prints_in_order(self, parts: &[&str]) -> Outcome {
        parts.iter().fold(&self.stdout[..], |rest, part| match rest.split_once(part) {
            Some((_, after)) => after,
            None => panic!("no `{part}` in its place in:\n{}{}", self.stdout, self.stderr),
        });
        self
    }

    /// The lines at which gdb stopped.
    fn stops(&self) -> Vec<u32> {
        self.stdout.lines().filter_map(|line| line.split_once('\t')?.0.parse().ok()).collect()
    }
}

#[test]
fn next_follows_the_statements() {
    for target in targets() {
        let commands = [&["break main", "go"], &["next"; 6][..], &["break area", "continue", "delete"], &["next"; 5]];
        let stops = debug(target, "-O0", &commands.concat()).stops();
        assert_eq!(stops, [19, 20, 21, 22, 23, 24, 22, 10, 11, 12, 15, 16, 31], "{target}");
    }
}

#[test]
fn variables_have_their_names_and_types() {
    let session = [
        ("break shapes.p22:28", "line 28"),
        ("go", "main () at shapes.p22:28"),
        ("print i", "= 122 'z'\n"),
        ("print corner", "= {x = 3, y = 4}\n"),
        ("whatis corner", "type = point\n"),
        ("print word", "= {104 'h', 105 'i', 0}\n"),
        ("print done", "= true\n"),
        ("print *list->next", "= {at = {x = 7, y = 0}, next = 0x"),
        ("print lists[1]->at.x", "= 7\n"),
        ("print large[999]", "= {0, 9}\n"),
        ("print squares", "= {0, 1, 4, 9}\n"),
        ("print origin", "= {x = 0, y = -1}\n"),
        ("print endless", "= (circle) 0x0\n"),
        ("step", "add (amount=5) at shapes.p22:35"),
        ("info locals", "total = 0\ncorner = {x = 3, y = 4}\n"),
        ("break shapes.p22:14", "line 14"),
        ("continue", "scale=1) at shapes.p22:14"),
        ("print *p", "= {x = 3, y = 4}\n"),
        ("bt", "scale=2) at shapes.p22:12\n#2 "),
        ("frame 2", "main () at shapes.p22:30"),
        ("print i", "= 4\n"),
        ("print total", "= 8\n"),
    ];
    let (commands, answers): (Vec<_>, Vec<_>) = session.into_iter().unzip();
    for target in targets() {
        for options in ["-O0", "-O0 --checks"] {
            debug(target, options, &commands).prints_in_order(&answers);
        }
    }
}

#[test]
fn a_function_without_a_result_can_be_called() {
    let desk = Desk::new();
    desk.write(
        "a.p22",
        "typ nothing = void var total : int
         fun add(n : int) : void = { total = total + n; none; }
         fun twice(n : int) : nothing = { add(n); add(n); }
         fun main() : void = twice(0)",
    );
    let commands = "-ex 'break main' -ex run -ex 'call add(2)' -ex 'call twice(20)' -ex 'print total'";
    let outcome = desk.run(&format!("prevc -g -O0 a.p22 -o a && timeout 60 gdb -q -nx -batch {commands} a"));
    outcome.prints_among_it("$1 = 42\n");
}

#[test]
fn optimised_code_has_lines_and_unwinds() {
    for target in targets() {
        let commands = ["break shapes.p22:10", "go", "continue", "bt"];
        debug(target, "-O1", &commands).prints_in_order(&[
            "#0",
            "p22:10\n#1",
            "p22:12\n#2",
            "main () at shapes.p22:30\n",
        ]);
        debug(target, "-O2", &["break shapes.p22:10", "go", "bt"]).prints_in_order(&["#0", "shapes.p22:10\n"]);
        debug(target, "-O2", &["break prev_put_int", "go", "bt"]).prints_in_order(&["#1", "main () at shapes.p22:30"]);
    }
}

#[test]
fn the_assembly_shows_each_line_above_its_code() {
    let desk = Desk::new();
    desk.write("shapes.p22", SHAPES);
    desk.run("prevc -g -O0 shapes.p22 -o -").prints_among_it("# -- shapes.p22:24: i = i + 1;\n\t.loc\t1 24 ");
    assert!(!desk.run("prevc -O0 shapes.p22 -o -").ends(0).stdout.contains(".loc"));
}

#[test]
fn no_source_or_name_becomes_a_directive() {
    let desk = Desk::new();
    let source =
        b"fun putInt(n : int) : void\nfun main() : int = { putInt(42); 3; } # /* \x0c.err\xc2\x85 \xff\0; .err \\";
    desk.write("1 \"a\\\n.err\n.p22", source);
    for target in targets() {
        desk.run(&format!("prevc run -g -O0 -t {target} 1*.p22")).greets();
    }
}

#[test]
fn ir_text_gets_lines_too() {
    Desk::new()
        .run("prevc hello.p22 -o hello.pir && prevc -g hello.pir -o hello && gdb -nx -batch -ex 'info line main' hello")
        .prints_among_it("of \"hello.pir\"");
}

#[test]
fn checks_stay_in_ir_text_and_are_refused_where_they_cannot_work() {
    let desk = Desk::new();
    desk.write("nil.p22", "fun main() : int = (nil : ^int)^ where { var unused : int }");
    let report = "nil.p22:1:20: runtime error: `(nil : ^int)^` reads through nil\n";
    assert!(desk.run("prevc run --checks nil.p22").ends(70).stderr.starts_with(report));
    desk.run("prevc --checks nil.p22 -o nil.pir").ends(0).says("warning");
    desk.run("prevc run nil.pir").ends(70).says(report);
    desk.run("prevc run --checks nil.pir").ends(2).says("--checks is for PREV'22 sources");
    desk.run("prevc run --interpret nil.pir").ends(70).says("made with --checks");
    desk.run("prevc run --checks --interpret nil.p22").ends(2).says("leave out --interpret");
}
