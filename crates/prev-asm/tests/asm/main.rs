//! Tests of the assembly text. That it runs right is tested on whole programs, under `tests/` in the workspace.

mod control;
mod frames;
mod layers;
mod program;
mod selection;

use prev_asm::{Error, Options, Target};
use prev_ir::{Dataflow, Program};
use prev_source::Sources;

const X86: Target = Target::X86_64;
const RISCV: Target = Target::Riscv64;

fn dataflow(text: &str) -> Dataflow {
    let mut sources = Sources::new();
    let program = Program::from_text(sources.add("test.pir", text).unwrap()).unwrap();
    Dataflow::from_program(&program).unwrap()
}

fn emit(text: &str, options: &Options) -> Result<String, Error> {
    prev_asm::emit(&dataflow(text), options)
}

/// A program whose function `f` has this body, and the arguments `a`, `b`, `c` and the pointer `p`.
///
/// It may use the globals `g` and `big`, the slot `local`, and the functions `leaf` and `c_function`.
fn with_body(body: &str) -> String {
    format!(
        "(Global g 1) (Global big 100000) (External c_function IntT IntT)
         (Function leaf IntT IntT (Add (Arg) (Int 1)))
         (Function f (TupleT IntT IntT IntT (PointerT IntT)) IntT (Slot local 4) (Do (Bind (a b c p) (Arg)) {body}))"
    )
}

/// The instructions and labels of one function, with a space after each mnemonic.
struct Code(Vec<String>);

impl Code {
    fn of(target: Target, body: &str) -> Code {
        Code::with(&Options::new(target), &with_body(body))
    }

    /// The code of `f`.
    fn with(options: &Options, program: &str) -> Code {
        let text = emit(program, options).unwrap();
        let lines = text.lines().skip_while(|line| !line.starts_with("f.")).skip(1);
        let lines = lines.take_while(|line| !line.contains(".cfi_endproc")).filter(|line| !line.starts_with("\t."));
        Code(lines.map(|line| line.trim().replace('\t', " ")).collect())
    }

    fn count(&self, part: &str) -> usize {
        self.0.iter().filter(|line| line.contains(part)).count()
    }

    #[track_caller]
    fn position(&self, part: &str) -> usize {
        self.0.iter().position(|line| line.contains(part)).unwrap_or_else(|| panic!("no `{part}` in {:#?}", self.0))
    }

    #[track_caller]
    fn has(&self, part: &str) -> &Code {
        self.position(part);
        self
    }

    #[track_caller]
    fn has_times(&self, times: usize, part: &str) -> &Code {
        assert_eq!(self.count(part), times, "`{part}` in {:#?}", self.0);
        self
    }

    #[track_caller]
    fn lacks(&self, part: &str) -> &Code {
        self.has_times(0, part)
    }

    #[track_caller]
    fn has_in_order(&self, first: &str, second: &str) -> &Code {
        assert!(self.position(first) < self.position(second), "`{first}` is not before `{second}` in {:#?}", self.0);
        self
    }

    #[track_caller]
    fn is(&self, lines: &[&str]) {
        assert_eq!(self.0, lines);
    }

    /// The instructions from a label to the first jump back to it.
    #[track_caller]
    fn round(&self) -> Code {
        let closed = self.0.iter().enumerate().find_map(|(end, line)| {
            let label = format!("{}:", line.rsplit(' ').next()?);
            Some(self.0[..end].iter().position(|line| *line == label)? + 1..end + 1)
        });
        let lines = &self.0[closed.unwrap_or_else(|| panic!("no loop in {:#?}", self.0))];
        Code(lines.iter().filter(|line| !line.ends_with(':')).cloned().collect())
    }
}
