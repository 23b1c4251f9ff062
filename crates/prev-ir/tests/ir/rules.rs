//! A test for each big-step rule, under its name.

use crate::behaves;

/// Prints its number and then gives it, which shows the order of evaluation.
fn say(number: i64) -> String {
    format!("(Do (Print (Int {number})) (Int {number}))")
}

#[test]
fn e_constant() {
    behaves("(Do (Print (Int -9223372036854775808)) (Print (Bool false)) (Empty))", "-9223372036854775808 false");
}

#[test]
fn e_arg() {
    behaves("(Function main (TupleT IntT BoolT) IntT (Do (Print (Get (Arg) 1)) (Get (Arg) 0)))", "false");
}

#[test]
fn e_add() {
    behaves(&format!("(Print (Add {} {}))", say(1), say(2)), "1 2 3");
    behaves("(Print (Add (Int 9223372036854775807) (Int 1)))", "-9223372036854775808");
}

#[test]
fn e_binary() {
    let results = "Sub -9 Mul -14 MulHigh -1 UMulHigh 1 Div -3 Rem -1 UDiv 9223372036854775804 URem 1 And 0 Or -5 \
        Xor -5 Shl -28 Shr 4611686018427387902 Sar -2 Equal false NotEqual true LessThan true LessEqual true \
        GreaterThan false GreaterEqual false ULessThan false ULessEqual false UGreaterThan true UGreaterEqual true";
    for pair in results.split_whitespace().collect::<Vec<_>>().chunks(2) {
        behaves(&format!("(Print ({} (Int -7) (Int 2)))", pair[0]), pair[1]);
    }
    behaves("(Print (Or (Bool true) (Do (Print (Int 1)) (Bool false))))", "1 true");
    behaves("(Print (Div (Int -9223372036854775808) (Int -1)))", "-9223372036854775808");
    behaves(&format!("(Print (Rem {} {}))", say(1), say(0)), "1 0 [division by zero]");
}

#[test]
fn e_not() {
    behaves("(Do (Print (Not (Bool true))) (Print (Not (Bool false))))", "false true");
}

#[test]
fn e_select() {
    behaves(&format!("(Print (Select (Bool false) {} {}))", say(1), say(2)), "1 2 2");
}

#[test]
fn e_cast() {
    behaves("(Print (Cast (Cast (Int 6) BoolT) IntT))", "1");
    behaves("(Print (Cast (Cast (Int 6) (PointerT BoolT)) IntT))", "6");
}

#[test]
fn e_offset() {
    behaves("(Global g 2 5 6) (Print (Read (Offset (Global g) (Int 8))))", "6");
}

#[test]
fn e_single() {
    behaves("(Let (Single (Int 4)) (Print (Get (Arg (TupleT IntT)) 0)))", "4");
}

#[test]
fn e_concat_seq() {
    behaves(&format!("(Print (Get (Concat Sequential (Single {}) (Single {})) 1))", say(1), say(2)), "1 2 2");
}

#[test]
fn e_concat_parallel() {
    behaves("(Concat Parallel (Print (Int 1)) (Print (Int 2)))", "1 2");
}

#[test]
fn e_get() {
    behaves(&format!("(Print (Get (Tuple {} (Bool true) {}) 1))", say(1), say(2)), "1 2 true");
}

#[test]
fn e_if_true() {
    behaves(&format!("(Let (Int 5) (Print (If (Bool true) (Arg) {})))", say(2)), "5");
}

#[test]
fn e_if_false() {
    behaves(&format!("(Let (Int 5) (Print (If (Bool false) {} (Arg))))", say(1)), "5");
}

#[test]
fn e_switch() {
    let switch = |index| format!("(Print (Switch (Int {index}) {} {}))", say(10), say(11));
    behaves(&switch(0), "10 10");
    behaves(&switch(1), "11 11");
    behaves(&switch(2), "[switch index 2 is out of range]");
    behaves(&switch(-1), "[switch index -1 is out of range]");
}

#[test]
fn e_match() {
    behaves("(Print (Match (Int -4) (9 (Int 1)) (-4 (Int 2)) (Int 3)))", "2");
}

#[test]
fn e_match_default() {
    behaves("(Print (Match (Int 0) (9 (Int 1)) (-4 (Int 2)) (Int 3)))", "3");
}

#[test]
fn e_let() {
    behaves("(Let (Int 1) (Print (Add (Let (Mul (Arg) (Int 10)) (Arg)) (Arg))))", "11");
    let extended = "(Let (Concat Sequential (Arg) (Single (Int 2))) (Sub (Get (Arg) 0) (Get (Arg) 1)))";
    behaves(&format!("(Let (Single (Int 7)) (Print (Mul {extended} (Get (Arg (TupleT IntT)) 0))))"), "35");
}

#[test]
fn e_do_while_false() {
    behaves("(Print (DoWhile (Int 1) (Tuple (Bool false) (Add (Arg) (Int 1)))))", "2");
}

#[test]
fn e_do_while_true() {
    let round = "(Tuple (LessThan (Get (Arg) 1) (Int 20)) (Get (Arg) 1) (Add (Get (Arg) 0) (Get (Arg) 1)))";
    behaves(&format!("(Print (Get (DoWhile (Tuple (Int 0) (Int 1)) {round}) 1))"), "34");
}

#[test]
fn e_do() {
    behaves("(Let (Int 1) (Do (Bind (a b) (Tuple (Int 2) (Int 3))) (Bind a (Sub a b)) (Print (Add a (Arg)))))", "0");
}

#[test]
fn e_name() {
    behaves("(Do (Bind a (Int 2)) (Do (Bind a (Int 3)) (Print a)) (Let (Int 9) (Print a)))", "3 2");
}

#[test]
fn e_call() {
    let factorial = "(Function f IntT IntT (Do (Bind n (Arg))
        (If (LessThan n (Int 2)) (Int 1) (Mul (Call f (Sub n (Int 1))) n))))";
    behaves(&format!("{factorial} (Print (Call f (Int 5)))"), "120");
}

#[test]
fn e_slot() {
    let down = "(Function f IntT (TupleT) (Slot own 1) (Do (Write (Slot own) (Arg))
        (If (LessThan (Int 0) (Arg)) (Call f (Sub (Arg) (Int 1))) (Empty)) (Print (Read (Slot own)))))";
    behaves(&format!("{down} (Call f (Int 2))"), "0 1 2");
}

#[test]
fn e_global() {
    behaves("(Global g 2 5) (Do (Print (Read (Global g))) (Print (Read (Offset (Global g) (Int 8)))))", "5 0");
}

#[test]
fn e_print() {
    behaves("(Let (Print (Int -3)) (Let (Arg (TupleT)) (Print (Bool true))))", "-3 true");
}

#[test]
fn e_read() {
    behaves("(Global g 2 5 6) (Print (Get (Read (Cast (Global g) (PointerT (TupleT IntT BoolT)))) 1))", "true");
}

#[test]
fn e_load() {
    behaves("(Global g 1 5) (Print (Load (Global g)))", "5");
}

#[test]
fn e_read_byte() {
    behaves("(Global g 1 -256) (Print (ReadByte (Offset (Global g) (Int 1))))", "255");
}

#[test]
fn e_peek() {
    behaves("(Global g 1 261) (Print (Peek (Global g)))", "261");
    behaves("(Global g 1 261) (Print (PeekByte (Global g)))", "5");
    behaves("(Global g 1) (Print (Mul (Peek (Offset (Global g) (Int -64))) (Int 0)))", "0");
}

#[test]
fn e_write() {
    let pointer = "(Do (Print (Int 1)) (Global g))";
    behaves(&format!("(Global g 1) (Do (Write {pointer} {}) (Print (Read (Global g))))", say(2)), "1 2 2");
}

#[test]
fn e_store() {
    let pair = "(Alloc (Int 1) (TupleT BoolT IntT))";
    behaves(&format!("(Let {pair} (Do (Store (Arg) (Tuple (Bool true) (Int 8))) (Print (Get (Load (Arg)) 1))))"), "8");
}

#[test]
fn e_write_byte() {
    behaves("(Global g 1 512) (Do (WriteByte (Global g) (Int 257)) (Print (Read (Global g))))", "513");
}

#[test]
fn e_alloc() {
    behaves("(Print (Read (Offset (Alloc (Int 3) IntT) (Int 16))))", "0");
    behaves("(Print (Equal (Alloc (Int 0) IntT) (Alloc (Int 0) IntT)))", "false");
    behaves("(Alloc (Int -2) (TupleT))", "[new was asked for a negative size, -1 bytes]");
    behaves("(Alloc (Int 2305843009213693952) IntT)", "[out of memory: new cannot allocate 9223372036854775807 bytes]");
}

#[test]
fn e_runtime() {
    let copy = "(Runtime copy (Tuple (Offset (Global g) (Int 8)) (Global g) (Int 2)))";
    let fill = "(Runtime fill (Tuple (Global g) (Int 1) (Int 99)))";
    let show = "(Runtime put_string (Global g))";
    behaves(&format!("(Global g 4 97 98) (Do {show} {copy} {fill} {show} (Runtime put_char (Int 289)))"), "abcaa!");
    behaves("(Do (Runtime put_int (Int -5)) (Runtime exit (Int 3)) (Print (Int 1)))", "-5[status 3]");
}

#[test]
fn e_assume() {
    behaves("(Print (Assume (InFunc main) (Int 4)))", "4");
}

#[test]
fn a_count_past_all_memory_is_a_fault() {
    for function in ["copy", "copy_down"] {
        let text = format!("(Global g 4) (Runtime {function} (Tuple (Global g) (Global g) (Int 4000000000000000000)))");
        behaves(&text, "[memory fault: access through nil or a bad pointer]");
    }
}
