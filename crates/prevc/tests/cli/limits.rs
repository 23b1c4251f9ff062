//! Little memory, no threads, and signals.

use crate::{Desk, HELLO};

/// A desk with a small and a large source of each language.
fn desk() -> Desk {
    let desk = Desk::new();
    let functions: String = (0..5000).map(|n| format!("fun function{n}() : int = {n}\n")).collect();
    desk.write("large.p22", functions + HELLO);
    desk.write("one.ct", "expose fdef one(): skip @ 1");
    desk.write("large.ct", format!("expose fdef one(): {}skip @ 1", "def x := 1;\n".repeat(500)));
    desk.run("prevc hello.p22 -o hello.pir").ends(0);
    desk
}

#[test]
fn little_memory_or_no_threads_are_enough() {
    let desk = desk();
    // No thread gets a stack of a petabyte.
    let no_threads = "export RUST_MIN_STACK=1000000000000000";
    for limit in ["ulimit -v 200000", "ulimit -v 120000", "ulimit -d 100000", no_threads] {
        for source in ["hello.p22", "large.p22", "hello.pir", "one.ct", "large.ct"] {
            let script = format!("{limit}; RAYON_NUM_THREADS=64 prevc --emit asm {source}");
            desk.run(&script).ends(0).quietly().prints_among_it("ret");
        }
    }
    desk.run("prevc run hello.p22 && exit; ulimit -v 200000; prevc run hello.p22").ends(3).prints("4242").quietly();
    desk.run("ulimit -v 200000; prevc run --interpret hello.p22").greets();
}

#[test]
fn under_a_limit_optimised_code_has_the_heap_and_the_depth_of_plain_code() {
    let desk = Desk::new();
    desk.write(
        "deep.p22",
        "fun getInt() : int  fun putInt(n : int) : void  var block : ^int  var left : int
        fun walk() : void = {
            left = left - 1;
            if left > 0 then { mix(left * 3, left * left, left * left * left, left / 7); none; } else none;
        }
        fun mix(a : int, b : int, c : int, d : int) : void = { walk(); block^ = (block^ * a + b) % 1009 * c % 1009 + d; }
        fun main() : void = { block = (new getInt() : ^int); left = getInt(); walk(); putInt(block^); }",
    );
    desk.run("prevc deep.p22 -o -").prints_among_it("prev_stack_bytes");
    desk.run("prevc -O0 deep.p22 -o plain && prevc deep.p22 -o optimised").ends(0);
    let run = |program: &str, input: &str| desk.run(&format!("ulimit -v 262144; echo {input} | ./{program}"));
    for input in ["104857600 10", "8 1200000"] {
        run("optimised", input).ends(0).prints(&run("plain", input).ends(0).stdout);
    }
    // These frames outgrow the 128 MiB with which the stack starts.
    run("optimised", "8 5000000").ends(0).prints(&desk.run("echo 8 5000000 | ./plain").stdout);
    run("optimised", "8 90000000").ends(70).says("stack overflow");
}

#[test]
fn nesting_that_needs_more_memory_than_is_allowed_is_no_crash() {
    let desk = Desk::new();
    desk.write("deep.ct", format!("expose fdef one(): skip @ {}", "(".repeat(1_000_000)));
    desk.run("ulimit -v 150000; prevc check deep.ct").ends(1).says("nested");
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let desk = Desk::new();
    for (name, number) in [("HUP", 1), ("INT", 2), ("QUIT", 3), ("TERM", 15)] {
        desk.write("a.p22", format!("fun raise(n : int) : void fun main() : int = {{ raise({number}); 7; }}"));
        desk.write("cc.sh", format!("kill -{name} $PPID $$; exec cc \"$@\""));
        desk.run(&format!("trap '' {name}; prevc run a.p22")).ends(7);
        desk.run(&format!("trap '' {name}; PREVC_CC='sh cc.sh' prevc a.p22 -o a.o")).ends(0);
    }
}

#[test]
fn a_signal_during_linking_or_writing_leaves_nothing() {
    let desk = Desk::new();
    for (name, number) in [("HUP", 1), ("USR1", 10), ("ALRM", 14), ("TERM", 15)] {
        desk.write("cc.sh", format!("kill -{name} $PPID; exec cc \"$@\""));
        let script = "PREVC_CC='sh cc.sh' env --default-signal prevc hello.p22 -o hello.o; exit $?";
        desk.run(script).ends(128 + number);
    }
    desk.run("ulimit -c 0; ulimit -f 1; prevc --emit runtime -o runtime.c; exit $?").ends(128 + 25);
    assert_eq!(desk.files(), ["cc.sh", "hello.p22"]);
}
