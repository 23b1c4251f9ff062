//! What becomes of the file, link or stream that an output's path leads to.

use crate::{Desk, HELLO};

/// Defines `humbly`, which runs a command without root's right to write anywhere.
const HUMBLY: &str =
    r#"humbly() { if [ $(id -u) = 0 ]; then setpriv --bounding-set -dac_override "$@"; else "$@"; fi; }"#;

#[test]
fn a_link_to_a_source_is_not_written_through() {
    let desk = Desk::new();
    for source in ["keep.p22", "KEEP.P22", "keep.Ct", "keep.pir", "keep.c", "keep.C"] {
        desk.write(source, HELLO);
        desk.run(&format!("ln -sf {source} between; ln -sf between hello.s")).ends(0);
        for arguments in ["", "-o hello.s", "-o between", &format!("--emit asm -o /dev/fd/3 3<{source}")] {
            desk.run(&format!("prevc hello.p22 {arguments}")).ends(2).says("would overwrite").says(source);
        }
        assert_eq!(desk.read(source), HELLO);
    }
    desk.run("cp hello.p22 plain; prevc - -o plain < plain").ends(2).says("would overwrite");
}

#[test]
fn a_path_s_name_does_not_decide_how_it_is_written() {
    let desk = Desk::new();
    let wanted = desk.run("prevc hello.p22 -o -").stdout;
    // Wherever the desk is, this path to it begins with /dev.
    desk.run("echo old > real; ln -s real link.s; prevc hello.p22 -o /dev/..$PWD/link.s && cat real").prints(&wanted);
    desk.run("ln -s /proc/self/fd/1 out.s; { echo a; prevc hello.p22 -o out.s; echo b; } > log; cat log")
        .prints(&format!("a\n{wanted}b\n"));
    desk.run("ln -s /dev/fd/3 three.s; echo a > log; prevc hello.p22 -o three.s 3>> log; cat log")
        .prints(&format!("a\n{wanted}"));
}

#[test]
fn a_dangling_link_is_written_through() {
    let desk = Desk::new();
    desk.run("mkdir below; ln -s next below/a.s; ln -s ../made below/next; prevc hello.p22 -o below/a.s").ends(0);
    desk.run("test -L below/a.s && test -L below/next && cat made").prints_among_it("prev_main");
    desk.run("ln -s missing/a lost.s; prevc hello.p22 -o lost.s").ends(1).says("cannot write `lost.s`: no such file");
    desk.run("ln -s loop.s loop.s; prevc hello.p22 -o loop.s").ends(1).says("symbolic links");
    desk.run("test -L lost.s && test -L loop.s").ends(0);
}

#[test]
fn a_file_keeps_its_mode_and_an_executable_can_be_run() {
    let desk = Desk::new();
    for (name, before, after) in [("a.s", 600, 600), ("a.s", 666, 666), ("a", 710, 710), ("a", 640, 750)] {
        let script = format!("umask 22; : > {name}; chmod {before} {name}; prevc hello.p22 -o {name}");
        desk.run(&format!("{script} && stat -c %a {name}")).prints(&format!("{after}\n"));
    }
    desk.run("umask 27; prevc hello.p22 -o new.s; prevc hello.p22 -o new; stat -c %a new.s new").prints("640\n750\n");
}

#[test]
fn a_writable_file_in_a_read_only_folder_is_written_or_left_alone() {
    let desk = Desk::new();
    let run = |script: &str| desk.run(&format!("{HUMBLY}; {script}"));
    let wanted = desk.run("prevc hello.p22 -o -").stdout;
    run("mkdir ro; seq 9999 > ro/a.s; echo old > ro/short; seq 99999 > ro/long; : > ro/a; ln hello.p22 ro/hard.s")
        .ends(0);
    run("chmod 555 ro; humbly prevc hello.p22 -o ro/a.s && cat ro/a.s").prints(&wanted);
    run("humbly prevc hello.p22 -o ro/a && ro/a").greets();
    run("humbly prevc hello.p22 -o ro/new.s").ends(1).says("permission denied");
    run("cp hello.p22 other.p22; humbly prevc other.p22 -o ro/hard.s").ends(1).says("hard links");
    for name in ["ro/short", "ro/long"] {
        let old = desk.read(name);
        run(&format!("trap '' XFSZ; ulimit -f 1; humbly prevc --emit runtime -o {name}")).ends(1).says("too large");
        assert!(desk.read(name) == old, "{name}");
    }
    run("chmod 755 ro; cat hello.p22").prints(HELLO);
}

#[test]
fn help_that_cannot_be_written_is_a_failure() {
    for arguments in ["--help", "-h", "--version", "run --help", "help check"] {
        Desk::new().run(&format!("prevc {arguments} > /dev/full")).ends(1).says("no space left");
    }
}
