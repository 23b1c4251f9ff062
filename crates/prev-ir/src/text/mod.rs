//! The `.pir` text of a program: S-expressions that carry the constructors' names.
//!
//! The text is a stored format. Whatever the reader accepts today it must accept for ever, with the same meaning,
//! so the grammar grows only by new constructors.

mod form;
mod print;
mod read;
mod read_expr;
mod sexp;

use prev_source::SourceFile;

use crate::{BinOp, Error, Program};

impl Program {
    /// Reads and checks the text of a `.pir` file. The function named `main`, if there is one, is the entry.
    pub fn from_text(file: &SourceFile) -> Result<Program, Error> {
        let forest = sexp::parse(file).map_err(|problem| Error::new(vec![problem]))?;
        let program = read::read(&forest).map_err(Error::new)?;
        program.check()?;
        Ok(program)
    }

    /// Checks the program and gives its text, whose size is linear in the program's.
    pub fn to_text(&self) -> Result<String, Error> {
        self.check()?;
        Ok(print::print(self))
    }
}

/// The name of the entry.
const MAIN: &str = "main";

const OPERATORS: &[(&str, BinOp)] = &[
    ("Add", BinOp::Add),
    ("Sub", BinOp::Sub),
    ("Mul", BinOp::Mul),
    ("MulHigh", BinOp::MulHigh),
    ("UMulHigh", BinOp::UMulHigh),
    ("Div", BinOp::Div),
    ("Rem", BinOp::Rem),
    ("UDiv", BinOp::UDiv),
    ("URem", BinOp::URem),
    ("And", BinOp::And),
    ("Or", BinOp::Or),
    ("Xor", BinOp::Xor),
    ("Shl", BinOp::Shl),
    ("Shr", BinOp::Shr),
    ("Sar", BinOp::Sar),
    ("Equal", BinOp::Eq),
    ("NotEqual", BinOp::Ne),
    ("LessThan", BinOp::Lt),
    ("LessEqual", BinOp::Le),
    ("GreaterThan", BinOp::Gt),
    ("GreaterEqual", BinOp::Ge),
    ("ULessThan", BinOp::ULt),
    ("ULessEqual", BinOp::ULe),
    ("UGreaterThan", BinOp::UGt),
    ("UGreaterEqual", BinOp::UGe),
];
