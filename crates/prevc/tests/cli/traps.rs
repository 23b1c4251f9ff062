//! Traps of code generation that only a generated program, or a look at the executable, can show. The others are
//! in `tests/run/traps`.

use crate::{Desk, targets};

#[test]
fn branches_reach_across_a_function_of_more_than_a_mebibyte() {
    // No two constants can be merged, and each takes RISC-V some 30 bytes.
    let constants: Vec<i64> = (1..=36_000).map(|i: i64| i.wrapping_mul(0x2545_f491_4f6c_dd1d)).collect();
    let body: String = constants.iter().map(|constant| format!("s = s * s + {constant};\n")).collect();
    let round = |s: i64| constants.iter().fold(s, |s, &constant| s.wrapping_mul(s).wrapping_add(constant));
    let desk = Desk::new();
    desk.write(
        "far.p22",
        format!(
            "fun getInt() : int fun putInt(n : int) : void\n\
             fun main() : void = {{\n\
             while getInt() > 0 do if getInt() > 0 then {{ {body} }} else s = s + 1;\n\
             putInt(s); }} where {{ var s : int }}"
        ),
    );
    let expected = round(round(0).wrapping_add(1)).to_string();
    // The trap is RISC-V's, and the program too large to compile more often than needed.
    let target = targets().max_by_key(|&target| target == prevc::Target::Riscv64).unwrap();
    for level in ["-O0", "-O1"] {
        desk.run(&format!("echo 1 1 1 0 1 1 | prevc run -t {target} {level} far.p22")).ends(0).prints(&expected);
    }
}

#[test]
fn the_stack_is_not_executable() {
    let desk = Desk::new();
    for target in targets() {
        let script = format!("prevc -t {target} hello.p22 -o hello && readelf -lW hello | grep GNU_STACK");
        desk.run(&script).ends(0).quietly().prints_among_it(" RW ");
    }
}

#[test]
fn globals_past_the_reach_of_relocations_are_refused() {
    let desk = Desk::new();
    desk.write("big.p22", "var a : [300000000]int\nfun main() : int = a[1]");
    desk.run("prevc run big.p22").ends(1).says("big.p22:1:").says("GiB");
}
