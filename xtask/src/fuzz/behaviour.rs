//! What a run of a program shows: its status, its output and its run-time error.

use prev_ir::{FaultKind, Interpreter, Program};

/// Far more calls and iterations than the generators allow themselves.
const FUEL: u64 = 5_000_000;
const ERROR_PREFIX: &str = "runtime error: ";
const ERROR_STATUS: u8 = 70;

#[derive(Clone, PartialEq)]
pub(super) struct Behaviour {
    pub(super) status: u8,
    /// Followed by the line of a run-time error, if there is one.
    pub(super) output: Vec<u8>,
}

impl Behaviour {
    /// What the program does in the interpreter. A fault that native code would not report is an error.
    pub(super) fn interpreted(program: &Program, input: &str) -> Result<Behaviour, String> {
        let interpreter = Interpreter::new(program).map_err(|error| error.to_string())?.with_fuel(FUEL);
        let mut output = Vec::new();
        let status = match interpreter.run(&mut input.as_bytes(), &mut output) {
            Ok(status) => status as u8,
            Err(fault) if matches!(fault.kind(), FaultKind::DivideByZero | FaultKind::BadSwitch(_)) => {
                output.extend(format!("{ERROR_PREFIX}{fault}\n").bytes());
                ERROR_STATUS
            }
            Err(fault) => return Err(format!("the interpreter stopped: {fault}")),
        };
        Ok(Behaviour { status, output })
    }

    /// Cuts the report of a check down to the line that a program without checks writes.
    pub(super) fn without_places(mut self, file: &str) -> Behaviour {
        if let Some(start) = self.output.windows(file.len()).position(|window| window == file.as_bytes()) {
            let report = String::from_utf8_lossy(&self.output.split_off(start)).into_owned();
            let cause = report.split_once(": ").and_then(|(_, rest)| rest.split_inclusive('\n').next());
            self.output.extend(cause.unwrap_or(&report).bytes());
        }
        self
    }

    pub(super) fn standard_output(&self) -> &[u8] {
        let error = self.output.windows(ERROR_PREFIX.len()).rposition(|window| window == ERROR_PREFIX.as_bytes());
        &self.output[..error.unwrap_or(self.output.len())]
    }
}

/// The error shows where the two part.
pub(super) fn compare(expected: &Behaviour, found: &Behaviour) -> Result<(), String> {
    if expected == found {
        return Ok(());
    }
    let same = expected.output.iter().zip(&found.output).take_while(|(expected, found)| expected == found).count();
    let from = same.saturating_sub(20);
    let show = |Behaviour { status, output }: &Behaviour| {
        format!("status {status} and \"{}\"", output[from..output.len().min(same + 60)].escape_ascii())
    };
    Err(format!("from byte {from} of the output, expected {}, but found {}", show(expected), show(found)))
}
