//! Which instructions are chosen.

use prev_asm::{Options, Target};

use crate::{Code, RISCV, X86, with_body};

const ELEMENT: &str = "(Offset (Offset p (Shl a (Int 3))) (Int 16))";

#[test]
fn an_element_is_one_access() {
    Code::of(X86, &format!("(Read {ELEMENT})")).is(&["movq 16(%rcx,%rdi,8), %rax", "ret"]);
    Code::of(RISCV, &format!("(Read {ELEMENT})")).has(", 16(").has_times(1, "add");
}

#[test]
fn a_load_becomes_an_operand_unless_it_has_two_uses_or_a_write_comes_between() {
    Code::of(X86, "(Xor a (Read p))").has("xorq (%rcx), ");
    Code::of(X86, "(Bind x (Read p)) (Sub (Xor a x) x)").has_times(1, "(%rcx)").has("movq (%rcx), ");
    Code::of(X86, "(Bind x (Read p)) (Write p b) (Xor a x)").has_in_order("movq (%rcx), ", "movq %rsi, (%rcx)");
}

#[test]
fn a_cell_is_updated_in_place() {
    Code::of(X86, "(Write p (Add (Read p) (Int 5))) a").has("addq $5, (%rcx)").has_times(1, "(%rcx)");
    Code::of(X86, "(Write p (Sub a (Read p))) a").has_times(2, "(%rcx)");
}

#[test]
fn a_masked_load_reads_a_byte() {
    Code::of(X86, "(And (Read p) (Int 255))").is(&["movzbl (%rcx), %eax", "ret"]);
    Code::of(RISCV, "(And (Read p) (Int 255))").is(&["lbu a0, 0(a3)", "ret"]);
}

#[test]
fn sums_and_small_products_take_no_multiplication() {
    Code::of(X86, "(Add (Mul a (Int 3)) (Int 1))").is(&["leaq 1(%rdi,%rdi,2), %rax", "ret"]);
    Code::of(X86, "(Mul a (Int 31))").has("shlq $5").lacks("imul");
    Code::of(X86, "(Mul a (Int 1000))").has("imulq $1000");
}

#[test]
fn an_immediate_that_does_not_fit_goes_through_a_register() {
    Code::of(X86, "(Xor a (Int 2147483647))").has("xorq $2147483647");
    Code::of(X86, "(Xor a (Int 2147483648))").has("movl $2147483648").lacks("xorq $");
    Code::of(X86, "(Write p (Int 4294967296)) a").has("movabsq $4294967296");
    Code::of(RISCV, "(Add a (Int -2048))").is(&["addi a0, a0, -2048", "ret"]);
    Code::of(RISCV, "(Sub a (Int -2048))").has("li ").lacks("addi");
    Code::of(RISCV, "(Sub a (Int -9223372036854775808))").has("li ").lacks("addi");
    Code::of(RISCV, "(Read (Offset p (Int 2048)))").lacks("2048(");
    Code::of(RISCV, "(Write p (Int 0)) a").is(&["sd zero, 0(a3)", "ret"]);
}

#[test]
fn selects_on_one_condition_compare_once() {
    let body = "(Bind less (LessThan a b)) (Bind (x y) (Tuple (Select less c (Read p)) (Select less b a))) (Sub x y)";
    Code::of(X86, body).has_times(2, "cmov").lacks("set");
    let body = "(Bind less (LessThan a b)) (Bind (x y) (Tuple (Select less a c) (Select less b a))) (Sub x y)";
    Code::of(X86, body).has_times(1, "cmpq");
}

#[test]
fn a_test_of_bits_or_of_a_result_takes_no_comparison() {
    Code::of(X86, "(If (Equal (And a (Int 4)) (Int 0)) b c)").has("testb $4, %dil").lacks("and");
    Code::of(X86, "(Bind x (Sub a b)) (If (Equal x (Int 0)) c x)").lacks("test").lacks("cmp");
}

#[test]
fn only_a_divisor_that_may_be_minus_one_is_tested_for_it_and_out_of_line() {
    Code::of(X86, "(Div a b)").has_in_order("cmpq $-1", "idivq").has_in_order("ret", "negq");
    Code::of(X86, "(Div a (Int 7))").lacks("cmp");
    Code::of(X86, "(Div a (Int -1))").lacks("idiv");
    Code::of(RISCV, "(Div a b)").has_times(1, "beq");
}

#[test]
fn a_global_is_addressed_as_the_link_allows() {
    let element = "(Read (Offset (Global big) (Shl a (Int 3))))";
    Code::of(X86, element).has("leaq big.4(%rip)");
    let options = Options::new(X86).position_independent(false);
    Code::with(&options, &with_body(element)).is(&["movq big.4(,%rdi,8), %rax", "ret"]);
    Code::of(RISCV, "(Read (Global g))").is(&["ld a0, -2048(s11)", "ret"]);
}

#[test]
fn the_address_of_an_element_is_kept_for_a_branch_without_a_call() {
    let body = "(Bind cell (Offset (Global big) a))
                (If (LessThan (Read cell) b) (Write cell (Call leaf c)) (Write cell b)) a";
    Code::of(RISCV, body).has_times(2, ", s11");
}

#[test]
fn a_large_offset_is_not_folded_into_a_symbol() {
    Code::of(X86, "(Read (Offset (Global big) (Int 2000000000)))").lacks("big.4+");
}

#[test]
fn runtime_functions_have_their_fast_paths_in_place() {
    for &target in Target::ALL {
        for (body, function) in [
            ("(Runtime new (Single (Int 24)))", "prev_new"),
            ("(Runtime del (Single p)) a", "prev_del"),
            ("(Runtime put_char (Single a)) a", "prev_put_char"),
        ] {
            Code::of(target, body).has("prev_state").has_in_order("ret", function);
        }
        Code::of(target, "(Runtime new (Single a))").lacks("prev_state");
        Code::of(target, "(Runtime fill (Tuple p (Int 3) a)) a").lacks("prev_fill");
        Code::of(target, "(Runtime fill (Tuple p (Int 300) a)) a").has("prev_fill");
    }
}

#[test]
fn a_new_cell_is_zeroed_unless_it_is_written_before_anything_can_read_it() {
    let zeroed = |steps: &str| {
        let block = "(Bind n (Cast (Runtime new (Single (Int 16))) (PointerT IntT)))";
        Code::of(RISCV, &format!("{block} {steps} (Cast n IntT)")).count("sd zero")
    };
    assert_eq!(zeroed(""), 2);
    assert_eq!(zeroed("(Write n (Call leaf a))"), 1);
    assert_eq!(zeroed("(Write n (Add (Read n) a))"), 2);
    assert_eq!(zeroed("(Write p (Cast n IntT)) (Write n (Call leaf a))"), 2);
    assert_eq!(zeroed("(If (LessThan a b) (Write n a) (Empty))"), 2);
    assert_eq!(zeroed("(If (LessThan a b) (Write n a) (Write n b))"), 1);
}

#[test]
fn constant_time_code_selects_without_a_branch() {
    let program = format!("(ConstantTime) {}", with_body("(Select (LessThan a b) c a)"));
    for &target in Target::ALL {
        for optimise in [false, true] {
            let options = Options::new(target).optimise(optimise);
            Code::with(&options, &program).lacks(":").lacks("cmov");
        }
    }
}
