//! Builds the runtime with warnings as errors, and runs `checks.c` on it for each target, and with musl.
//!
//! `PREVC_HOST_ONLY=1` leaves out the target that needs QEMU.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// For each build, the shell words that run the checks.
static PROGRAMS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let others = ["x86_64", "riscv64"].into_iter().filter(|&target| target != std::env::consts::ARCH);
    let others = others.filter(|_| std::env::var_os("PREVC_HOST_ONLY").is_none());
    let emulated = others.map(|target| format!("qemu-{target} {:?}", build(&format!("{target}-linux-gnu-gcc"))));
    ["cc", "musl-gcc"].map(|compiler| format!("{:?}", build(compiler))).into_iter().chain(emulated).collect()
});

fn build(compiler: &str) -> PathBuf {
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("runtime-checks-{compiler}"));
    let runtime = program.with_extension("c");
    std::fs::write(&runtime, prev_runtime::source()).unwrap();
    let mut command = Command::new(compiler);
    command.args(["-std=c11", "-O2", "-Wall", "-Wextra", "-Werror", "-static", "tests/checks.c"]).arg(runtime);
    let status = command.arg("-o").arg(&program).status().unwrap_or_else(|error| panic!("{compiler}: {error}"));
    assert!(status.success());
    program
}

/// Runs a shell script, in which `RUN` stands for the program, on each build.
fn expect(script: &str, status: i32, stdout: &str, stderr: &str) {
    for program in PROGRAMS.iter() {
        let output = Command::new("sh").arg("-c").arg(script.replace("RUN", program)).output().unwrap();
        let got = (output.status.code(), str::from_utf8(&output.stdout), str::from_utf8(&output.stderr));
        assert_eq!(got, (Some(status), Ok(stdout), Ok(stderr)), "{program}");
    }
}

#[test]
fn live_blocks_are_zeroed_and_apart() {
    expect("CHECK=churn RUN", 0, "", "");
}

#[test]
fn writes_past_a_block_and_wrong_dels_do_no_harm() {
    expect("CHECK=short_blocks RUN", 0, "", "");
}

#[test]
fn memory_is_reused_and_returned() {
    expect("CHECK=reuses_holes RUN && CHECK=returns_memory RUN", 0, "", "");
}

#[test]
fn many_large_blocks_do_not_use_up_the_mappings() {
    expect("CHECK=many_holes RUN && CHECK=many_huge_blocks RUN", 0, "", "");
}

#[test]
fn addresses_that_wait_for_reuse_are_given_up_under_a_limit() {
    // QEMU itself would run out of memory, and hang.
    expect("ulimit -d 2500000; case 'RUN' in qemu*) ;; *) CHECK=changes_size RUN;; esac", 0, "", "");
}

#[test]
fn a_failed_write_by_c_is_an_error() {
    let error = |cause: &str| format!("runtime error: cannot write the output: {cause}\n");
    for check in ["c_prints", "c_prints_and_exits", "c_prints_at_exit", "c_flushes", "c_prints_endlessly"] {
        // Whether the cause is still known depends on when the C library writes.
        let script = format!("{{ CHECK={check} RUN 2>&1 >/dev/full; echo $?; }} | sed 's/output: .*/output: CAUSE/'");
        expect(&script, 0, &(error("CAUSE") + "70\n"), "");
    }
    expect("trap '' PIPE; CHECK=c_prints_endlessly RUN | head -c 3", 0, "yyy", "");
}

#[test]
fn fill_and_copy_act_cell_by_cell() {
    expect("CHECK=cells RUN", 0, "", "");
}

#[test]
fn numbers_survive_reading_and_writing() {
    let powers = (0..19).map(|exponent| 10_i64.pow(exponent));
    let numbers: Vec<i64> = powers.flat_map(|n| [n - 1, n, -n, n / 7]).chain([i64::MIN, i64::MAX]).collect();
    let lines: String = numbers.iter().map(|n| format!("{n}\n")).collect();
    let script = format!("printf '+{}\t {lines}ab' | CHECK=echo_numbers RUN", numbers.len() + 1);
    expect(&script, 0, &format!("{lines}0\nabtrue\n"), "");
}

#[test]
fn output_stays_in_order_when_c_exits() {
    expect("CHECK=c_exits RUN", 3, "abcde", "");
}

#[test]
fn limits_leave_the_whole_stack_and_heap() {
    expect("ulimit -s 256; ulimit -d 2000000; CHECK=deep RUN", 0, "", "");
}

#[test]
fn errors_name_their_cause_after_the_output() {
    let error = |cause: &str| format!("runtime error: {cause}\n");
    expect("CHECK=overflow RUN", 70, "x", &error("stack overflow"));
    expect("CHECK=fault RUN", 70, "x", &error("memory fault: access through nil or a bad pointer"));
    expect("CHECK=negative RUN", 70, "", &error("new was asked for a negative size, -8 bytes"));
    expect("CHECK=impossible RUN", 70, "", &error(&format!("out of memory: new cannot allocate {} bytes", i64::MAX)));
    expect("CHECK=endless_output RUN >/dev/full", 70, "", &error("cannot write the output: No space left on device"));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    expect("CHECK=endless_output RUN | head -c 3", 0, "yyy", "");
    expect("trap '' PIPE; CHECK=endless_output RUN | head -c 3", 0, "yyy", "");
}
