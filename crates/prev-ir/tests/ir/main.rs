//! Tests of the whole crate through its public entry points, mostly on IR text.

mod assumptions;
mod builder;
mod checker;
mod flow;
mod interpreter;
mod mutation;
mod rules;
mod text;

use prev_ir::{Dataflow, Interpreter, Program};
use prev_source::Sources;

const EVERY_FORM: &str = include_str!("every_form.pir");

/// The program, or a line for each mistake with its line number, code and message.
fn try_read(text: impl AsRef<[u8]>) -> Result<Program, String> {
    let mut sources = Sources::new();
    Program::from_text(sources.add("test.pir", text).unwrap()).map_err(|error| {
        let line = |span| sources.locate(span).expect("a mistake in text has a place").line();
        let diagnostics = error.diagnostics();
        let lines =
            diagnostics.iter().map(|found| format!("{}: {} {}", line(found.span()), found.code(), found.message()));
        lines.collect::<Vec<_>>().join("\n")
    })
}

#[track_caller]
fn read(text: &str) -> Program {
    try_read(text).unwrap_or_else(|mistakes| panic!("{mistakes}\nin\n{text}"))
}

/// The output with spaces for line ends, and then the fault or the status, unless that is 0.
fn behaviour(program: &Program, input: &str) -> String {
    let mut output = Vec::new();
    let ending = match Interpreter::new(program).unwrap().run(&mut input.as_bytes(), &mut output) {
        Ok(0) => String::new(),
        Ok(status) => format!("[status {status}]"),
        Err(fault) => format!("[{fault}]"),
    };
    (String::from_utf8_lossy(&output).replace('\n', " ") + &ending).trim_end().to_owned()
}

/// The text that comes back from the dataflow form.
fn through_dataflow(program: &Program) -> String {
    let flow = Dataflow::from_program(program).unwrap();
    flow.verify().unwrap();
    flow.to_program().to_text().unwrap()
}

/// Demands this behaviour of the text, of the text printed again, and of what comes back from the dataflow form.
#[track_caller]
fn behaves(text: &str, expected: &str) {
    let program = read(text);
    assert_eq!(behaviour(&program, ""), expected, "{text}");
    for again in [program.to_text().unwrap(), through_dataflow(&program)] {
        assert_eq!(behaviour(&read(&again), ""), expected, "{again}");
    }
}
