//! A pass of one's own: a remainder whose dividend is known to be at most the divisor becomes a select.
//! The interpreter judges the result.

use std::error::Error;

use prev_opt::prev_ir::{BinOp, Dataflow, Interpreter, Program};
use prev_opt::prev_source::Sources;
use prev_opt::{Cursor, Instruction, Level, Options, optimise};

/// Prints `(i + 1) % n` for each `i` from 0 up to `n`, which it reads.
const RING: &str = "
(Function main (TupleT) (TupleT) (Do
  (Bind n (Runtime get_int Empty))
  (Bind last (If (LessThan (Int 0) n)
    (DoWhile (Int 0) (Do
      (Bind next (Add Arg (Int 1)))
      (Print (Rem next n))
      (Tuple (LessThan next n) next)))
    (Int 0)))
  Empty))";

/// If `0 <= x <= n`, then `x % n` is `x`, unless that is `n`.
fn wrap_round(at: &mut Cursor) {
    let Instruction::Binary(BinOp::Rem | BinOp::URem, x, n) = at.instruction() else { return };
    if *at.range(x).start() >= 0 && at.decide(BinOp::Le, x, n) == Some(true) {
        let (is_at_end, zero) = (at.binary(BinOp::Eq, x, n), at.int(0));
        let wrapped = at.select(is_at_end, zero, x);
        at.replace(&[wrapped]).expect("an operator has one result");
    }
}

fn output(program: &Program, input: &str) -> Result<String, Box<dyn Error>> {
    let mut output = Vec::new();
    Interpreter::new(program)?.run(&mut input.as_bytes(), &mut output)?;
    Ok(String::from_utf8(output)?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut sources = Sources::new();
    let program = Program::from_text(sources.add("ring.pir", RING)?)?;
    let mut flow = Dataflow::from_program(&program)?;
    let report = optimise(&mut flow, &Options::new(Level::O1).own_pass("wrap-round", wrap_round).verify(true))?;
    println!("{flow}");
    assert!(!flow.to_string().contains("rem"), "the division is gone");
    for (pass, time) in report.times() {
        println!("{pass:>12} {time:?}");
    }

    let optimised = flow.to_program();
    for input in ["0", "1", "5", "-3"] {
        assert_eq!(output(&optimised, input)?, output(&program, input)?);
    }
    println!("The interpreter finds no difference.");
    Ok(())
}
