//! Reads IR text, shows its dataflow form, and interprets it.
//!
//! `cargo run -p prev-ir --example interpret [FILE.pir]`

use std::error::Error;
use std::io::{stdin, stdout};
use std::process::ExitCode;

use prev_ir::{Dataflow, Interpreter, Program};
use prev_source::{Format, Renderer, Sources};

const EUCLID: &str = "
(Function gcd (TupleT IntT IntT) IntT
  (Get
    (DoWhile (Arg) (Do
      (Bind (a b) (Arg))
      (Bind rest (Rem a b))
      (Tuple (NotEqual rest (Int 0)) b rest)))
    0))

(Function main (TupleT) (TupleT)
  (Print (Call gcd (Tuple (Int 1071) (Int 462)))))
";

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let mut sources = Sources::new();
    let file = match std::env::args().nth(1) {
        Some(path) => sources.add(&path, std::fs::read(&path)?)?,
        None => sources.add("euclid.pir", EUCLID)?,
    };
    let program = match Program::from_text(file) {
        Ok(program) => program,
        Err(error) => {
            eprint!("{}", Renderer::new(Format::Human).render_all(&sources, &error.diagnostics()));
            return Ok(ExitCode::FAILURE);
        }
    };
    eprintln!("{}", Dataflow::from_program(&program)?);
    match Interpreter::new(&program)?.run(&mut stdin(), &mut stdout()) {
        Ok(status) => Ok(ExitCode::from(status as u8)),
        Err(fault) => {
            let place = sources.locate(fault.span()).map_or(String::new(), |place| format!("{place}: "));
            eprintln!("{place}{fault}");
            Ok(ExitCode::FAILURE)
        }
    }
}
