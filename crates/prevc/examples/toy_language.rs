//! A compiler for a toy language, on `prev-ir`, `prev-opt` and `prev-asm` alone.
//!
//! A program is a formula in `x`, in postfix. It becomes a C function `int64_t toy_formula(int64_t x)`, with lines
//! for a debugger:
//!
//! ```text
//! cargo run --example toy_language -- riscv64 'x 2 3 + * 0 max 12 gcd'
//! ```

use std::error::Error;
use std::path::Path;

use prev_asm::Target;
use prev_ir::prev_source::{SourceFile, Sources};
use prev_ir::{BinOp, Dataflow, Expr, FuncId, Program, Type};
use prev_opt::Level;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let target = arguments.next().unwrap_or("x86_64".into()).parse()?;
    let formula = arguments.next().unwrap_or("x 2 3 + * 0 max 12 gcd".into());
    print!("{}", compile(&formula, target)?);
    Ok(())
}

fn compile(formula: &str, target: Target) -> Result<String, Box<dyn Error>> {
    let mut flow = Dataflow::from_program(&lower(formula)?)?;
    prev_opt::optimise(&mut flow, &prev_opt::Options::new(Level::O2).machine(target.into()))?;
    Ok(prev_asm::emit(&flow, &prev_asm::Options::new(target))?)
}

fn lower(formula: &str) -> Result<Program, Box<dyn Error>> {
    let (mut program, mut sources) = (Program::new(), Sources::new());
    let file = sources.add("formula.toy", formula)?;
    let function = program.at(file.span(0, 0)).declare("formula", Type::INT, Type::INT);
    let body = build(&mut program, function, file)?;
    program.define(function, body);
    program.export_as(function, "toy_formula");
    program.debug_lines(&sources, Path::new("."));
    Ok(program)
}

fn build(program: &mut Program, function: FuncId, file: &SourceFile) -> Result<Expr, String> {
    let (mut stack, mut end) = (Vec::new(), 0);
    for piece in file.text().split_inclusive(char::is_whitespace) {
        end += piece.len();
        program.at(file.span(end - piece.len(), end));
        let expr = match piece.trim_end() {
            "" => continue,
            "x" => program.arg(),
            word if let Ok(number) = word.parse() => program.int(number),
            word => {
                let (right, left) = stack.pop().zip(stack.pop()).ok_or(format!("`{word}` needs two operands"))?;
                match word {
                    "+" => program.binary(BinOp::Add, left, right),
                    "-" => program.binary(BinOp::Sub, left, right),
                    "*" => program.binary(BinOp::Mul, left, right),
                    "then" => second(program, left, right),
                    "max" => maximum(program, function, left, right),
                    "gcd" => common_divisor(program, function, left, right),
                    _ => return Err(format!("`{word}` is no operator")),
                }
            }
        };
        stack.push(expr);
    }
    match stack[..] {
        [result] => Ok(result),
        _ => Err(format!("the formula leaves {} values instead of one", stack.len())),
    }
}

/// The comma operator of C.
fn second(program: &mut Program, left: Expr, right: Expr) -> Expr {
    let statement = program.discard(left);
    program.block(&[statement], right)
}

/// Each operand is used twice, so it gets a name and is evaluated once.
fn maximum(program: &mut Program, function: FuncId, left: Expr, right: Expr) -> Expr {
    let (left, right) = (program.name(function, left), program.name(function, right));
    let less = program.binary(BinOp::Lt, left.get(), right.get());
    let greater = program.if_else(less, right.get(), left.get());
    let body = program.bind(right, greater);
    program.bind(left, body)
}

/// Euclid's algorithm. What changes lives in slots.
fn common_divisor(program: &mut Program, function: FuncId, left: Expr, right: Expr) -> Expr {
    let [a_at, b_at] = ["a", "b"].map(|name| {
        let slot = program.declare_slot(function, name, 1);
        program.slot(slot)
    });
    let (a, b, zero) = (program.read(a_at), program.read(b_at), program.int(0));

    let rest = program.binary(BinOp::Rem, a, b);
    let rest = program.name(function, rest);
    let shift = [program.write(a_at, b), program.write(b_at, rest.get())];
    let shift = program.sequence(&shift);
    let (goes_on, round) = (program.binary(BinOp::Ne, b, zero), program.bind(rest, shift));

    let statements = [program.write(a_at, left), program.write(b_at, right), program.while_loop(goes_on, round)];
    program.block(&statements, a)
}

#[test]
fn the_optimiser_folds_the_constants() {
    let assembly = compile("x 0 * 6 7 * max", Target::Riscv64).unwrap();
    assert!(assembly.contains("toy_formula:") && assembly.contains("li\ta0, 42"), "{assembly}");
    assert!(compile("1 +", Target::Riscv64).is_err());
}

#[test]
fn c_calls_the_formula_and_a_debugger_finds_its_lines() {
    let target = Target::host().unwrap();
    let assembly = compile("1 x then\n5 max\n12 gcd", target).unwrap();
    assert!(assembly.contains("\"formula.toy\"") && assembly.contains(".loc\t1 3 "), "{assembly}");

    let folder = tempfile::tempdir().unwrap();
    let [caller, executable] = ["main.c", "main"].map(|name| folder.path().join(name));
    let main = "long toy_formula(long); int main(void) { return 10 * toy_formula(18) + toy_formula(4); }";
    std::fs::write(&caller, main).unwrap();
    let toolchain = prevc::Toolchain::new(target);
    toolchain.link_without_runtime(&assembly, &[prevc::LinkInput::File(caller)], &executable).unwrap();
    assert_eq!(toolchain.command(&executable).status().unwrap().code(), Some(61));
}
