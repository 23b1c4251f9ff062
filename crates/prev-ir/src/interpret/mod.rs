//! The reference interpreter: what a program means, and so the judge of every pass and back end.
//!
//! `rules` and `effects` have one function for each big-step rule, and `assumptions` checks each assumption against
//! what really happened, as `audit` does for what the optimiser believes about memory. The state is a `memory` and the `streams`, which behave as the native runtime's do.

mod assumptions;
mod audit;
mod effects;
mod fault;
mod lockstep;
mod machine;
mod memory;
mod rules;
mod streams;

use std::io::{self, Read, Write};

use prev_source::Span;

pub use fault::{Fault, FaultKind};

use crate::shared::Linkage;
use crate::{Error, Program, Type};
use machine::{Machine, Stop};

/// Runs a checked [`Program`]. Each run starts from fresh memory.
///
/// ```
/// use prev_ir::{Interpreter, Program, Type};
///
/// let mut program = Program::new();
/// let main = program.declare("main", Type::EMPTY, Type::EMPTY);
/// let answer = program.int(42);
/// let body = program.print(answer);
/// program.define(main, body);
/// program.set_entry(main);
///
/// let mut output = Vec::new();
/// let status = Interpreter::new(&program)?.run(&mut std::io::empty(), &mut output)?;
/// assert_eq!((status, output.as_slice()), (0, &b"42\n"[..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Interpreter<'a> {
    program: &'a Program,
    fuel: u64,
}

/// What [`Interpreter::call`] passes for one cell of a function's argument.
#[derive(Debug)]
#[non_exhaustive]
pub enum Argument<'a> {
    /// An integer, or a boolean that is true unless it is zero.
    Word(i64),
    /// A pointer to these bytes, which get whatever the function writes there.
    Bytes(&'a mut [u8]),
}

impl<'a> Interpreter<'a> {
    /// Checks the program, as [`Program::check`] does.
    pub fn new(program: &'a Program) -> Result<Interpreter<'a>, Error> {
        program.check()?;
        Ok(Interpreter { program, fuel: u64::MAX })
    }

    /// Limits each run to this many calls and iterations of loops together.
    #[must_use]
    pub fn with_fuel(self, fuel: u64) -> Interpreter<'a> {
        Interpreter { fuel, ..self }
    }

    /// Runs the program from its entry and gives its exit status, of which a process would keep the low 8 bits.
    ///
    /// Output is written piece by piece, so `output` should buffer. It is flushed before the program waits for
    /// input and when the program ends, even by a fault.
    pub fn run(&self, input: &mut dyn Read, output: &mut dyn Write) -> Result<i64, Fault> {
        let entry = self.program.entry.ok_or(FaultKind::NoEntry.at(Span::NONE))?;
        let function = &self.program.functions[entry];
        let mut machine = Machine::new(self.program, self.fuel, input, output);
        let result = machine.start(entry, &vec![0; self.program.types.cells(&function.argument).len()]);
        let flushed = machine.streams.flush().map_err(|kind| kind.at(Span::NONE));
        let status = ending(result.map(|word| if function.result == Type::INT { word } else { 0 }))?;
        flushed.map(|()| status)
    }

    /// Calls an exported function as C would, without input or output, and gives its result, or 0 if it has none.
    /// If it calls `exit`, the status stands for the result.
    pub fn call(&self, name: &str, arguments: &mut [Argument]) -> Result<i64, Fault> {
        let suits = |function: &crate::expr::Function| {
            function.linkage == Linkage::Exported
                && function.name == name
                && self.program.types.cells(&function.argument).len() == arguments.len()
        };
        let found = self.program.functions.iter().find(|(_, function)| suits(function));
        let (function, _) = found.ok_or_else(|| FaultKind::NoFunction(name.to_owned()).at(Span::NONE))?;
        let (mut input, mut output) = (io::empty(), io::sink());
        let mut machine = Machine::new(self.program, self.fuel, &mut input, &mut output);
        let lend = |argument: &Argument| match argument {
            Argument::Word(word) => *word,
            Argument::Bytes(bytes) => machine.memory.lend(bytes),
        };
        let words: Vec<i64> = arguments.iter().map(lend).collect();
        let result = machine.start(function, &words);
        for (argument, address) in arguments.iter_mut().zip(words) {
            if let Argument::Bytes(bytes) = argument {
                machine.memory.take_back(address, bytes);
            }
        }
        ending(result)
    }
}

fn ending(result: Result<i64, Box<Stop>>) -> Result<i64, Fault> {
    result.or_else(|stop| match *stop {
        Stop::Exit(status) => Ok(status),
        Stop::Fault(fault) => Err(fault),
    })
}
