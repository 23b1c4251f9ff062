//! What the checker refuses, in text and from the builder.

use prev_ir::{BinOp, Dataflow, FaultKind, Interpreter, Order, Program, Type};

use crate::{behaviour, try_read};

#[test]
fn each_typing_rule_refuses() {
    for (text, message) in [
        ("(Add (Int 1) (Bool true))", "expected `IntT`, found `BoolT`"),
        ("(And (Int 1) (Bool true))", "expected `IntT`, found `BoolT`"),
        ("(Equal (Alloc (Int 1) IntT) (Int 0))", "expected `(PointerT IntT)`, found `IntT`"),
        ("(Not (Int 1))", "expected `BoolT`, found `IntT`"),
        ("(Select (Bool true) (Empty) (Empty))", "expected an integer, a boolean or a pointer, found `(TupleT)`"),
        ("(Cast (Int 1) (TupleT))", "expected a cast to a type of one cell, found `(TupleT)`"),
        ("(Read (Int 1))", "expected a pointer, found `IntT`"),
        ("(Offset (Int 1) (Int 8))", "expected a pointer, found `IntT`"),
        ("(Write (Alloc (Int 1) BoolT) (Int 1))", "expected `BoolT`, found `IntT`"),
        ("(Print (Single (Int 1)))", "expected `IntT` or `BoolT`, found `(TupleT IntT)`"),
        ("(Single (Single (Int 1)))", "expected an integer, a boolean or a pointer, found `(TupleT IntT)`"),
        ("(Concat Parallel (Int 1) (Empty))", "expected a tuple, found `IntT`"),
        ("(Let (Int 1) (Let (Concat Parallel (Arg) (Empty)) (Empty)))", "expected a tuple, found `IntT`"),
        ("(Let (Int 1) (Get (Arg) 0))", "expected a tuple, found `IntT`"),
        ("(Get (Single (Int 1)) 1)", "a tuple of 1 has no element 1"),
        ("(Let (Single (Int 1)) (Get (Arg (TupleT BoolT)) 0))", "expected `(TupleT BoolT)`, found `(TupleT IntT)`"),
        ("(If (Int 1) (Empty) (Empty))", "expected `BoolT`, found `IntT`"),
        ("(If (Bool true) (Int 1) (Single (Int 1)))", "expected `IntT`, as in the first branch, found `(TupleT IntT)`"),
        ("(Switch (Int 0))", "a `Switch` without a branch has no type"),
        (
            "(DoWhile (Empty) (Bool true))",
            "expected `(TupleT BoolT)`, a condition and the next argument, found `BoolT`",
        ),
        ("(Call main (Int 1))", "expected `(TupleT)`, found `IntT`"),
        ("(Runtime fill (Int 1))", "expected a tuple of 3 cells, found `IntT`"),
        ("(Do (Int 1) (Empty))", "expected `(TupleT)`, found `IntT`"),
        ("(Do (Bind (a b) (Int 1)) a)", "expected a tuple of 2 cells, found `IntT`"),
        ("(Assume (InLet (Not (Int 1))) (Empty))", "expected `BoolT`, found `IntT`"),
        ("(Alloc (Int 1) (TupleT (TupleT)))", "a tuple cannot hold a tuple"),
        ("(Function f IntT BoolT (Arg))", "expected `BoolT`, found `IntT`"),
    ] {
        assert_eq!(try_read(text).unwrap_err(), format!("1: E1005 {message}"));
    }
}

/// The code of the first mistake in a program whose `main` has the body that `build` gives.
fn code(build: impl FnOnce(&mut Program) -> prev_ir::Expr) -> &'static str {
    let mut program = Program::new();
    let main = program.declare("main", Type::EMPTY, Type::INT);
    let body = build(&mut program);
    program.define(main, body);
    Dataflow::from_program(&program).map_or_else(|error| error.diagnostics()[0].code(), |_| "accepted")
}

#[test]
fn ids_of_another_program_are_refused() {
    let mut other = Program::new();
    let function = (0..9).map(|_| other.declare("f", Type::INT, Type::INT)).last().unwrap();
    let (slot, global) = (other.declare_slot(function, "s", 1), other.declare_global("g", 1, &[]));
    let (first, ty) = (other.int(1), other.pointer_type(Type::BOOL));
    assert_eq!(code(|program| program.int(0)), "accepted");
    assert_eq!(code(|_| first), "E1006");
    // The new node gets the id of its own operand.
    assert_eq!(code(|program| program.not(first)), "E1006");
    assert_eq!(code(|program| program.slot(slot)), "E1006");
    assert_eq!(code(|program| program.global(global)), "E1006");
    let misuses: [&dyn Fn(&mut Program); 7] = [
        &|program| program.define(function, first),
        &|program| program.export(function),
        &|program| program.set_entry(function),
        &|program| _ = program.declare_slot(function, "s", 1),
        &|program| _ = program.pointer_type(ty),
        &|program| _ = program.declare("undefined", Type::INT, Type::INT),
        &|program| _ = program.declare_external("no symbol", Type::INT, Type::INT),
    ];
    for misuse in misuses {
        let build = |program: &mut Program| {
            misuse(program);
            program.int(0)
        };
        assert_eq!(code(build), "E1006");
    }
}

#[test]
fn exponential_sharing_is_refused() {
    let sum = |program: &mut Program| (0..200).fold(program.int(1), |sum, _| program.binary(BinOp::Add, sum, sum));
    assert_eq!(code(sum), "E1007");
    let doubling = "(Let (Concat Parallel (Arg) (Arg)) ".repeat(200);
    let text = format!("(Let (Single (Int 1)) {doubling} (Empty) {})", ")".repeat(200));
    assert!(try_read(text).unwrap_err().starts_with("1: E1007"));
}

#[test]
fn lets_that_extend_the_argument_are_linear() {
    const LETS: u32 = 30_000;
    let mut program = Program::new();
    let argument = program.tuple_type(&[Type::INT]);
    let main = program.declare("main", argument, Type::INT);
    let (arg, one) = (program.arg(), program.int(1));
    let body = (0..LETS).rev().fold(program.get(arg, LETS), |body, index| {
        let last = program.get(arg, index);
        let next = program.binary(BinOp::Add, last, one);
        let added = program.single(next);
        let input = program.concat(Order::Sequential, arg, added);
        program.let_in(input, body)
    });
    program.define(main, body);
    program.set_entry(main);
    for text in [program.to_text().unwrap(), crate::through_dataflow(&program)] {
        assert!(text.len() < 300 * LETS as usize);
        assert_eq!(behaviour(&crate::read(&text), ""), format!("[status {LETS}]"));
    }
}

#[test]
fn a_mistake_without_a_place_names_its_function() {
    let mut program = Program::new();
    program.declare("idle", Type::EMPTY, Type::INT);
    let (wrong, body) = (program.declare("wrong", Type::EMPTY, Type::INT), program.bool(true));
    program.define(wrong, body);
    let found = program.check().unwrap_err().diagnostics();
    assert_eq!(
        found.iter().map(|mistake| mistake.message()).collect::<Vec<_>>(),
        ["in `idle`: this function was never given a body", "in `wrong`: expected `IntT`, found `BoolT`"]
    );
}

#[test]
fn a_built_match_runs_once_it_has_an_entry() {
    let mut program = Program::new();
    let main = program.declare("main", Type::EMPTY, Type::INT);
    let [index, first, second, default] = [700, 1, 2, 3].map(|value| program.int(value));
    let body = program.match_on(index, &[(-5, first), (700, second)], default);
    program.define(main, body);
    let fault = Interpreter::new(&program).unwrap().run(&mut std::io::empty(), &mut std::io::sink()).unwrap_err();
    assert_eq!(fault.kind(), &FaultKind::NoEntry);
    program.set_entry(main);
    assert_eq!(behaviour(&program, ""), "[status 2]");
}
