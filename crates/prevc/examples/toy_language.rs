//! A compiler for a toy language, on `prev-ir`, `prev-opt` and `prev-asm` alone.
//!
//! A program is a formula in `x`, in postfix. It becomes a C function `int64_t formula(int64_t x)`:
//!
//! ```text
//! cargo run --example toy_language -- riscv64 'x 2 3 + * 0 max'
//! ```

use std::error::Error;

use prev_asm::Target;
use prev_ir::{BinOp, Dataflow, Expr, Program, Type};
use prev_opt::{Level, Machine};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let target = arguments.next().unwrap_or("x86_64".into()).parse()?;
    let formula = arguments.next().unwrap_or("x 2 3 + * 0 max".into());
    print!("{}", compile(&formula, target)?);
    Ok(())
}

fn compile(formula: &str, target: Target) -> Result<String, Box<dyn Error>> {
    let mut program = Program::new();
    let function = program.declare("formula", Type::INT, Type::INT);
    let body = build(&mut program, formula)?;
    program.define(function, body);
    program.export(function);

    let mut flow = Dataflow::from_program(&program)?;
    let machine = if target == Target::Riscv64 { Machine::Riscv64 } else { Machine::X86_64 };
    prev_opt::optimise(&mut flow, &prev_opt::Options::new(Level::O2).machine(machine))?;
    Ok(prev_asm::emit(&flow, &prev_asm::Options::new(target))?)
}

fn build(program: &mut Program, formula: &str) -> Result<Expr, String> {
    let mut stack = Vec::new();
    for word in formula.split_whitespace() {
        let expr = if word == "x" {
            program.arg()
        } else if let Ok(number) = word.parse() {
            program.int(number)
        } else {
            let (right, left) = stack.pop().zip(stack.pop()).ok_or(format!("`{word}` needs two operands"))?;
            match word {
                "+" => program.binary(BinOp::Add, left, right),
                "-" => program.binary(BinOp::Sub, left, right),
                "*" => program.binary(BinOp::Mul, left, right),
                "max" => maximum(program, left, right),
                _ => return Err(format!("`{word}` is no operator")),
            }
        };
        stack.push(expr);
    }
    match stack[..] {
        [result] => Ok(result),
        _ => Err(format!("the formula leaves {} values instead of one", stack.len())),
    }
}

/// Each operand is used twice, so a `Let` evaluates the pair once and makes it the argument.
fn maximum(program: &mut Program, left: Expr, right: Expr) -> Expr {
    let (operands, pair) = (program.tuple(&[left, right]), program.arg());
    let (left, right) = (program.get(pair, 0), program.get(pair, 1));
    let less = program.binary(BinOp::Lt, left, right);
    let greater = program.if_else(less, right, left);
    program.let_in(operands, greater)
}

#[test]
fn the_optimiser_folds_the_constants() {
    let assembly = compile("x 0 * 6 7 * max", Target::Riscv64).unwrap();
    assert!(assembly.contains("formula:") && assembly.contains("li\ta0, 42"), "{assembly}");
    assert!(compile("1 +", Target::Riscv64).is_err());
}
