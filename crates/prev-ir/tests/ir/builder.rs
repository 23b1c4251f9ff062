//! The builder's statements and named values.

use prev_ir::{BinOp, Expr, FuncId, Program, Type};

use crate::{behaves, behaviour};

fn main_of(build: impl FnOnce(&mut Program, FuncId) -> Expr) -> Program {
    let mut program = Program::new();
    let main = program.declare("main", Type::EMPTY, Type::INT);
    let body = build(&mut program, main);
    program.define(main, body);
    program.set_entry(main);
    program
}

#[track_caller]
fn builds(expected: &str, build: impl FnOnce(&mut Program, FuncId) -> Expr) {
    let program = main_of(build);
    assert_eq!(behaviour(&program, ""), expected);
    behaves(&program.to_text().unwrap(), expected);
}

/// Prints the number, and gives it.
fn noisy(ir: &mut Program, number: i64) -> Expr {
    let number = ir.int(number);
    let print = ir.print(number);
    ir.block(&[print], number)
}

#[test]
fn a_block_runs_its_statements_before_its_value() {
    builds("1 2 3 [status 3]", |ir, _| {
        let [one, two, three] = [1, 2, 3].map(|number| noisy(ir, number));
        let pair = ir.tuple(&[one, two]);
        let statement = ir.discard(pair);
        ir.block(&[statement], three)
    });
}

#[test]
fn a_named_value_is_computed_once_and_is_seen_under_another_argument() {
    builds("7 2 [status 49]", |ir, main| {
        let (seven, two) = (noisy(ir, 7), noisy(ir, 2));
        let x = ir.name(main, seven);
        let square = ir.binary(BinOp::Mul, x.get(), x.get());
        let body = ir.let_in(two, square);
        ir.bind(x, body)
    });
}

#[test]
fn a_while_loop_tests_before_each_round() {
    for (rounds, expected) in [(0, "0"), (3, "3 0 1 2 [status 3]")] {
        builds(expected, |ir, main| {
            let (counter, rounds, one) = (ir.declare_global("counter", 1, &[]), noisy(ir, rounds), ir.int(1));
            let (counter, limit) = (ir.global(counter), ir.name(main, rounds));
            let now = ir.read(counter);
            let (is_below, next) = (ir.binary(BinOp::Lt, now, limit.get()), ir.binary(BinOp::Add, now, one));
            let round = [ir.print(now), ir.write(counter, next)];
            let round = ir.sequence(&round);
            let count = ir.while_loop(is_below, round);
            let body = ir.block(&[count], now);
            ir.bind(limit, body)
        });
    }
}

#[test]
fn a_name_outside_its_body_and_a_value_as_a_statement_are_mistakes() {
    let mistake = |program: Program| program.check().unwrap_err().to_string();
    let escaped = mistake(main_of(|ir, main| {
        let one = ir.int(1);
        let x = ir.name(main, one);
        let outside = x.get();
        let inside = ir.bind(x, outside);
        ir.binary(BinOp::Add, inside, outside)
    }));
    assert!(escaped.contains("this name is used outside"), "{escaped}");
    let unused = mistake(main_of(|ir, _| {
        let one = ir.int(1);
        ir.block(&[one], one)
    }));
    assert!(unused.contains("`(TupleT)`"), "{unused}");
}

#[test]
fn an_export_takes_any_symbol_that_c_would() {
    let exported_as = |symbol| {
        let program = main_of(|ir, main| {
            ir.export_as(main, symbol);
            ir.int(0)
        });
        program.to_text()
    };
    assert!(exported_as("start").unwrap().contains("(Export main start)"));
    assert!(exported_as("no symbol").is_err());
}
