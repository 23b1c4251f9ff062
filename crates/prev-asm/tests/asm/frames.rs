//! Frames and calls.

use prev_asm::{Options, Target};

use crate::{Code, RISCV, X86, emit, with_body};

#[test]
fn a_leaf_has_no_frame() {
    Code::of(X86, "(Add a b)").is(&["leaq (%rdi,%rsi,1), %rax", "ret"]);
    Code::of(RISCV, "(Add a b)").is(&["add a0, a0, a1", "ret"]);
}

#[test]
fn an_early_exit_comes_before_the_prologue() {
    let body = "(If (LessThan a b) c (Add (Call c_function a) b))";
    Code::of(X86, body).has_in_order("cmpq", "push").has_times(2, "ret").has_times(1, "popq %rbx");
    Code::of(RISCV, body).has_in_order(" a0, a1, .L", "sd ra").has_times(2, "ret").has_times(1, "ld ra");
}

#[test]
fn a_last_call_is_a_jump_unless_a_slot_may_be_in_use() {
    Code::of(X86, "(Call leaf a)").is(&["jmp leaf.1"]);
    Code::of(RISCV, "(If (LessThan a b) (Call leaf a) b)").has("tail leaf.1");
    for &target in Target::ALL {
        Code::of(target, "(Call leaf (Cast (Slot local) IntT))").has("call leaf.1");
    }
}

#[test]
fn a_value_survives_a_call_in_a_register_that_the_callee_leaves_alone() {
    Code::of(X86, "(Add (Call leaf a) b)").lacks("push").lacks("(%rsp)");
    Code::of(RISCV, "(Add (Call leaf a) b)").has_times(1, "sd ");
}

#[test]
fn c_code_is_called_after_a_flush_and_as_if_it_were_variadic() {
    let code = Code::of(X86, "(Add (Call c_function a) (Int 1))");
    code.has_in_order("call prev_flush", "call c_function");
    assert_eq!(code.0[code.position("call c_function") - 1], "xorl %eax, %eax");
}

#[test]
fn the_stack_is_aligned_at_a_call() {
    for cells in 1..5 {
        let program = format!(
            "(External c_function IntT IntT)
             (Function f IntT IntT (Slot s {cells}) (Add (Call c_function (Cast (Slot s) IntT)) (Arg)))"
        );
        let code = Code::with(&Options::new(X86), &program);
        let reserved: usize =
            code.0[code.position("subq $")]["subq $".len()..].split(',').next().unwrap().parse().unwrap();
        assert_eq!((8 + 8 * code.count("push") + reserved) % 16, 0);
    }
}

#[test]
fn a_frame_that_could_step_over_the_guard_is_probed() {
    for (target, probe) in [(X86, "testb %al, (%rsp"), (RISCV, "lb zero")] {
        let probes = |cells: u64, entry: &str| {
            let program = format!("(Function f IntT IntT (Slot s {cells}) (Read (Offset (Slot s) (Arg)))) {entry}");
            Code::with(&Options::new(target), &program).count(probe)
        };
        let main = "(Function main (TupleT) IntT (Call f (Int 0)))";
        assert_eq!([probes(100, ""), probes(2000, ""), probes(2000, main), probes(1 << 20, main)], [0, 1, 0, 1]);
    }
}

#[test]
fn the_unwind_table_follows_the_frame() {
    let text = emit(&with_body("(Add (Call c_function a) b)"), &Options::new(RISCV)).unwrap();
    let notes: Vec<&str> =
        text.split("f.2:").nth(1).unwrap().lines().filter_map(|line| line.strip_prefix("\t.cfi_")).collect();
    assert_eq!(notes[..3], ["startproc", "def_cfa_offset 32", "offset 1, -8"]);
    assert_eq!(notes[notes.len() - 2..], ["def_cfa_offset 0", "endproc"]);
}
