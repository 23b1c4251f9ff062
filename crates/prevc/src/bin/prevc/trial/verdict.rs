//! Compares what a command did with what it had to do.

use prev_source::Diagnostic;

use super::contender::{Contender, Program};
use super::expectation::Expectation;
use super::process::{End, Outcome};
use crate::session::harmless;

/// The statuses with which a shell says that it could not start a command.
const NOT_STARTED: [i32; 2] = [126, 127];
/// Those that it gives for SIGILL, SIGABRT, SIGBUS, SIGFPE and SIGSEGV.
const CRASHED: [i32; 5] = [132, 134, 135, 136, 139];
/// The most characters of a line that are shown, and how many of them come before a difference.
const WIDTH: usize = 160;
const LEAD: usize = 40;

pub(super) enum Verdict {
    Passed,
    Failed(Fault),
    SetAside(String),
}

pub(super) struct Fault {
    pub(super) kind: Kind,
    pub(super) reason: String,
    pub(super) difference: Option<Difference>,
    /// The first line of the command's standard error.
    pub(super) complaint: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    WrongOutput,
    /// With a status that is neither 0 nor the program's.
    Stopped(i32),
    OutOfTime,
    TooMuchOutput,
    Accepted,
}

/// The first line that differs. Either side may have ended before it.
pub(super) struct Difference {
    pub(super) line: usize,
    pub(super) expected: Option<String>,
    pub(super) found: Option<String>,
}

impl Verdict {
    pub(super) fn of(
        program: &Program,
        expectation: &Expectation,
        contender: &Contender,
    ) -> Result<Verdict, Diagnostic> {
        let expected = match expectation {
            Expectation::Undefined(reason) | Expectation::Unknown(reason) => {
                return Ok(Verdict::SetAside(reason.clone()));
            }
            Expectation::Prints { output, .. } => &output[..],
            Expectation::Fails(_) => &[],
        };
        let Outcome { end, stdout, stderr } = contender.run(program, expected.len())?;
        let is_valid = matches!(expectation, Expectation::Prints { .. });
        let difference = difference(expected, &stdout).filter(|_| is_valid);
        let stopped = |status| (Kind::Stopped(status), format!("the command ended with status {status}"));
        let (kind, reason) = match (end, expectation) {
            (End::Interrupted, _) => return Ok(Verdict::SetAside("prevc was interrupted".into())),
            (End::OutOfTime, _) => (Kind::OutOfTime, "the command ran out of time".into()),
            (End::TooMuchOutput, _) => (Kind::TooMuchOutput, "the command printed too much".into()),
            (End::Status(0), Expectation::Fails(mistake)) => {
                (Kind::Accepted, format!("accepted, in spite of {mistake}"))
            }
            (End::Status(status), Expectation::Prints { status: own, .. }) => {
                let is_odd = status != 0 && Some(status) != *own;
                // Simulators end with all kinds of status, so the right output is enough, if it proves anything.
                let is_doubtful = own.is_some() && (expected.is_empty() || CRASHED.contains(&status));
                match (is_odd, difference.is_some()) {
                    (true, differs) if differs || is_doubtful => stopped(status),
                    (_, true) => (Kind::WrongOutput, "wrong output".into()),
                    _ => return Ok(Verdict::Passed),
                }
            }
            (End::Status(status), _) if NOT_STARTED.contains(&status) => stopped(status),
            (End::Status(_), _) => return Ok(Verdict::Passed),
        };
        Ok(Verdict::Failed(Fault { kind, reason, difference, complaint: first_line(&stderr) }))
    }
}

impl Kind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Kind::WrongOutput => "wrong-output",
            Kind::Stopped(_) => "stopped",
            Kind::OutOfTime => "timeout",
            Kind::TooMuchOutput => "too-much-output",
            Kind::Accepted => "accepted",
        }
    }
}

impl Fault {
    /// A command that stops has to do so with the same words, apart from numbers such as those of lines.
    pub(super) fn is_like(&self, other: &Fault) -> bool {
        let words = |fault: &Fault| fault.complaint.as_ref().map(|line| line.replace(|c: char| c.is_ascii_digit(), ""));
        self.kind == other.kind && (!matches!(self.kind, Kind::Stopped(_)) || words(self) == words(other))
    }

    /// The reason, and indented lines with the details.
    pub(super) fn describe(&self) -> String {
        let mut text = harmless(&self.reason) + "\n";
        if let Some(Difference { line, expected, found }) = &self.difference {
            let quoted = |line: &Option<String>| line.as_ref().map_or("the end".into(), |line| format!("{line:?}"));
            text += &format!(
                "  line {line} of the output\n    expected: {}\n    found:    {}\n",
                quoted(expected),
                quoted(found)
            );
        }
        text.extend(self.complaint.iter().map(|line| format!("  it said: {}\n", harmless(line))));
        text
    }
}

pub(super) fn first_line(bytes: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(bytes);
    text.lines().map(str::trim).find(|line| !line.is_empty()).map(|line| line.chars().take(WIDTH).collect())
}

fn difference(expected: &[u8], found: &[u8]) -> Option<Difference> {
    let same = expected.iter().zip(found).take_while(|(one, other)| one == other).count();
    let start = expected[..same].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    let skipped = if same - start < WIDTH { 0 } else { same - start - LEAD };
    let shown = |text: &[u8]| {
        let line = &text[start..].split_inclusive(|&byte| byte == b'\n').next()?[skipped..];
        let dots = |is_cut| if is_cut { "…" } else { "" };
        Some(format!(
            "{}{}{}",
            dots(skipped > 0),
            String::from_utf8_lossy(&line[..line.len().min(WIDTH)]),
            dots(line.len() > WIDTH)
        ))
    };
    let line = 1 + expected[..start].iter().filter(|&&byte| byte == b'\n').count();
    (expected != found).then(|| Difference { line, expected: shown(expected), found: shown(found) })
}
