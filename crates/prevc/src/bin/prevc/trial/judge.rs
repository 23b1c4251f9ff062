//! `prevc judge`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Mutex;

use prev_source::Diagnostic;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::contender::{Contender, Program, beside};
use super::expectation::Expectation;
use super::verdict::Verdict;
use super::{counted, show_progress};
use crate::output::Output;
use crate::session::{Failure, harmless, wrong_call};
use crate::{files, signals};

#[derive(clap::Args)]
pub(crate) struct Judge {
    /// Programs, or folders to search for .p22 files; NAME.in is the input of one, and NAME.out its output
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    contender: Contender,
    /// Report as one JSON object
    #[arg(long)]
    json: bool,
}

struct Judged {
    path: PathBuf,
    lines: usize,
    verdict: Verdict,
}

pub(super) fn judge(call: &Judge) -> Result<ExitCode, Failure> {
    let mut paths = call.paths.iter().flat_map(|path| files::sources_at(path)).collect::<Result<Vec<_>, _>>()?;
    // A pattern such as `tests/*` also finds what is no PREV'22.
    paths.retain(|path| !matches!(&*files::ending(path), "in" | "out" | "err" | "c" | "pir" | "ct"));
    if paths.is_empty() {
        return wrong_call("there is no .p22 file to judge");
    }
    let (threads, tally) = (call.contender.threads()?, Mutex::new((0, 0)));
    let judge_and_count = |path: &PathBuf| {
        let judged = judge_one(path, &call.contender)?;
        if let Ok((done, failed)) = tally.lock().as_deref_mut() {
            (*done, *failed) = (*done + 1, *failed + usize::from(matches!(judged.verdict, Verdict::Failed(_))));
            show_progress(&format!("{done} of {}, {failed} failed", paths.len()));
        }
        Ok(judged)
    };
    let judged: Result<Vec<Judged>, Diagnostic> = signals::postponed(|| {
        let waiting = paths.par_iter().with_max_len(1).filter(|_| !signals::is_pending());
        let judged = threads.install(|| waiting.map(judge_and_count).collect());
        show_progress("");
        judged
    });
    let mut judged = judged?;
    judged.sort_by_key(|it| (it.rank(), it.lines));
    let counts = [0, 1, 2].map(|rank| judged.iter().filter(|it| it.rank() == rank).count());
    let report = if call.json { json_report(&judged, counts) } else { plain_report(&judged, counts) };
    Output::Standard.write(report.as_bytes(), false)?;
    Ok(if counts[0] == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn judge_one(path: &Path, contender: &Contender) -> Result<Judged, Diagnostic> {
    let program = Program::read(path)?;
    let expectation = match (Expectation::of(&program, contender)?, beside(path, "out")?) {
        (Expectation::Prints { output, status }, Some(saved)) => {
            Expectation::Prints { output: if saved == output { saved } else { as_printed(&saved) }, status }
        }
        (Expectation::Unknown(_), Some(saved)) => Expectation::Prints { output: as_printed(&saved), status: None },
        // Here it is the programs that are on trial, and one that was meant to print does not pass by being rejected.
        (Expectation::Fails(_), Some(saved)) if contender.is_prevc() => {
            Expectation::Prints { output: as_printed(&saved), status: Some(0) }
        }
        (expectation, _) => expectation,
    };
    let lines = program.source.split_inclusive(|&byte| byte == b'\n').count();
    Ok(Judged { verdict: Verdict::of(&program, &expectation, contender)?, path: program.path, lines })
}

/// An output file without the byte-order mark and the line ends that an editor on Windows gives it.
fn as_printed(saved: &[u8]) -> Vec<u8> {
    let lines = saved.strip_prefix("\u{feff}".as_bytes()).unwrap_or(saved).split_inclusive(|&byte| byte == b'\n');
    lines.flat_map(|line| line.strip_suffix(b"\r\n").map_or(line.to_vec(), |text| [text, b"\n"].concat())).collect()
}

impl Judged {
    /// Its place in a report.
    fn rank(&self) -> usize {
        match self.verdict {
            Verdict::Failed(_) => 0,
            Verdict::SetAside(_) => 1,
            Verdict::Passed => 2,
        }
    }
}

fn plain_report(judged: &[Judged], [failed, set_aside, passed]: [usize; 3]) -> String {
    let mut report = String::new();
    for Judged { path, lines, verdict } in judged {
        let name = harmless(&path.to_string_lossy());
        match verdict {
            Verdict::Failed(fault) => {
                report += &format!("FAILED {name} ({}): {}", counted(*lines, "line"), fault.describe())
            }
            Verdict::SetAside(reason) => report += &format!("set aside {name}: {}\n", harmless(reason)),
            Verdict::Passed => {}
        }
    }
    report + &format!("{passed} passed, {failed} failed, {set_aside} set aside\n")
}

fn json_report(judged: &[Judged], [failed, set_aside, passed]: [usize; 3]) -> String {
    let entry = |Judged { path, lines, verdict }: &Judged| {
        let mut entry = match verdict {
            Verdict::Passed => json!({ "verdict": "passed" }),
            Verdict::SetAside(reason) => json!({ "verdict": "set-aside", "reason": reason }),
            Verdict::Failed(fault) => {
                let difference = fault.difference.as_ref();
                let difference =
                    difference.map(|it| json!({ "line": it.line, "expected": it.expected, "found": it.found }));
                let (kind, reason, stderr) = (fault.kind.name(), &fault.reason, &fault.complaint);
                json!({ "verdict": "failed", "kind": kind, "reason": reason, "difference": difference, "stderr": stderr })
            }
        };
        (entry["file"], entry["lines"]) = (path.to_string_lossy().into(), (*lines).into());
        entry
    };
    let programs: Vec<Value> = judged.iter().map(entry).collect();
    json!({ "passed": passed, "failed": failed, "set_aside": set_aside, "programs": programs }).to_string() + "\n"
}
