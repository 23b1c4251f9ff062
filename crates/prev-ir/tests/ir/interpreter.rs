//! What the interpreter does around the rules: input, memory, limits and calls from outside.

use prev_ir::{Argument, FaultKind, Interpreter};

use crate::{behaves, behaviour, read};

#[test]
fn input_is_read_as_the_runtime_reads_it() {
    let (number, byte) = ("(Print (Runtime get_int (Empty)))", "(Print (Runtime get_char (Empty)))");
    let program = read(&format!("(Do {number} {number} {number} {byte} {number} {byte})"));
    assert_eq!(behaviour(&program, " \n-12+7x"), "-12 7 0 120 0 -1");
}

#[test]
fn slots_start_as_junk_in_every_call() {
    let f = "(Function f (TupleT) (TupleT) (Slot s 1) (Do (Print (Equal (Read (Slot s)) (Int 0))) (Write (Slot s) (Int 0))))";
    behaves(&format!("{f} (Do (Call f (Empty)) (Call f (Empty)))"), "false false");
}

#[test]
fn a_size_in_elements_is_forgiven() {
    let block = "(Cast (Runtime new (Int 12)) (PointerT IntT))";
    let text =
        format!("(Do (Bind (a b) (Tuple {block} {block})) (Runtime fill (Tuple a (Int 12) (Int 7))) (Print (Read b)))");
    behaves(&text, "0");
}

#[test]
fn blocks_can_be_read_a_little_past_both_ends() {
    for cells in [1, 100_000] {
        let past = |bytes: i64| format!("(Read (Offset (Arg) (Int {bytes})))");
        behaves(&format!("(Let (Alloc (Int {cells}) IntT) (Tuple {} {}))", past(-16), past(8 * cells + 8)), "");
    }
}

#[test]
fn a_block_that_is_used_again_starts_as_zero() {
    let round = "(Do (Bind p (Alloc (Int 1) IntT)) (Bind old (Read p)) (Write p (Int 1)) (Runtime del p)
        (Tuple (And (Equal old (Int 0)) (LessThan (Arg) (Int 999))) (Add (Arg) (Int 1))))";
    behaves(&format!("(Print (DoWhile (Int 0) {round}))"), "1000");
}

#[test]
fn nil_and_wild_addresses_fault() {
    for address in [0, 8, -8, 1 << 50, (1 << 40) + (1 << 30)] as [i64; 5] {
        let text = format!("(Do (Print (Int 1)) (Write (Cast (Int {address}) (PointerT IntT)) (Int 1)))");
        behaves(&text, "1 [memory fault: access through nil or a bad pointer]");
    }
}

#[test]
fn an_impossible_size_is_a_fault() {
    behaves(
        "(Runtime new (Int 9223372036854775807))",
        "[out of memory: new cannot allocate 9223372036854775807 bytes]",
    );
}

#[test]
fn deep_recursion_runs_and_endless_recursion_is_a_fault() {
    let down = "(Function f IntT IntT (If (Equal (Arg) (Int 0)) (Arg) (Add (Call f (Sub (Arg) (Int 1))) (Int 1))))";
    assert_eq!(behaviour(&read(&format!("{down} (Print (Call f (Int 100000)))")), ""), "100000");
    assert_eq!(behaviour(&read(&format!("{down} (Print (Call f (Int -1)))")), ""), "[stack overflow]");
}

#[test]
fn fuel_ends_an_endless_loop() {
    let program = read("(DoWhile (Empty) (Single (Bool true)))");
    let fault = Interpreter::new(&program).unwrap().with_fuel(100).run(&mut std::io::empty(), &mut Vec::new());
    assert_eq!(fault.unwrap_err().kind(), &FaultKind::OutOfFuel);
}

#[test]
fn an_external_function_is_named() {
    behaves(
        "(External f IntT IntT labs) (Call f (Int 1))",
        "[the interpreter cannot call the external function `labs`]",
    );
}

#[test]
fn output_that_cannot_be_written_is_a_fault() {
    let program = read("(Print (Int 123))");
    let fault = Interpreter::new(&program).unwrap().run(&mut std::io::empty(), &mut &mut [0u8; 2][..]);
    assert!(matches!(fault.unwrap_err().kind(), FaultKind::Output(_)));
}

#[test]
fn an_exported_function_takes_words_and_bytes() {
    let program = read(
        "(Function put (TupleT (PointerT IntT) IntT) IntT
           (Do (Bind (p n) (Arg)) (WriteByte (Offset p (Int 1)) n) (ReadByte p)))
         (Export put)",
    );
    let (interpreter, mut bytes) = (Interpreter::new(&program).unwrap(), [7, 8, 9]);
    assert_eq!(interpreter.call("put", &mut [Argument::Bytes(&mut bytes), Argument::Word(258)]), Ok(7));
    assert_eq!(bytes, [7, 2, 9]);
    assert_eq!(interpreter.call("put", &mut []).unwrap_err().kind(), &FaultKind::NoFunction("put".into()));
}
