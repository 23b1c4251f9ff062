//! Runs the assembly of many programs for the price of one link and one start of QEMU.
//!
//! Each program is compiled on its own, as any other is. Only its labels are renamed, so that it can share a file.

use std::fmt::Write;
use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Command;
use std::sync::Mutex;

use anyhow::{Context, Result, anyhow};
use prevc::{LinkInput, Target, Toolchain};
use rustc_hash::FxHashSet;

use super::behaviour::Behaviour;
use super::helpers;
use crate::command::{excerpt, succeed};
use crate::processors::Machine;
use crate::project;

pub(super) struct Job<'a> {
    pub(super) assembly: &'a str,
    pub(super) input: &'a str,
}

/// How long a machine may take for all programs of a link. The harness stops each far sooner.
const SECONDS: u32 = 600;
const SECONDS_ON_BOCHS: u32 = 100;

/// What each program does on all of the machines, or why there is no such thing.
pub(super) fn run(target: Target, machines: &[Machine], jobs: &[Job]) -> Result<Vec<Result<Behaviour, String>>> {
    if machines == [Machine::Bochs] {
        return jobs.iter().map(run_on_bochs).collect();
    }
    let scratch = tempfile::tempdir()?;
    let executable = scratch.path().join("programs");
    let harness = scratch.path().join("harness.o");
    write_harness(target, &harness)?;
    match (Toolchain::new(target).link(&join(jobs), &[LinkInput::File(harness)], &executable), jobs) {
        (Ok(_), _) => {
            let mut all = Vec::new();
            for machine in machines {
                let done = machine.run(&executable, &[], b"", SECONDS)?;
                let found = behaviours(&String::from_utf8_lossy(&done.stderr), &done.stdout);
                let failed = || format!("the harness failed on {machine}: {}\n{}", done.status, excerpt(&done.stderr));
                all.push(found.filter(|found| found.len() == jobs.len()).with_context(failed)?);
            }
            let agreed = |job: usize| match all.iter().position(|found| found[job] != all[0][job]) {
                Some(other) => Err(format!("it behaves differently on {} and on {}", machines[0], machines[other])),
                None => Ok(all[0][job].clone()),
            };
            Ok((0..jobs.len()).map(agreed).collect())
        }
        (Err(error), _) if error.tool_output().is_empty() => Err(anyhow!("{error}")),
        (Err(error), [_]) => Ok(vec![Err(format!("{error}\n{}", error.tool_output()))]),
        (Err(_), _) => {
            let (first, second) = jobs.split_at(jobs.len() / 2);
            Ok([run(target, machines, first)?, run(target, machines, second)?].concat())
        }
    }
}

/// The harness needs processes, which Bochs's firmware lacks. So each program is linked and run alone.
fn run_on_bochs(job: &Job) -> Result<Result<Behaviour, String>> {
    let scratch = tempfile::tempdir()?;
    let executable = scratch.path().join("program");
    let toolchain = Toolchain::new(Target::X86_64).statically();
    if let Err(error) = toolchain.link(job.assembly, &[LinkInput::File(helpers::source())], &executable) {
        return Ok(Err(format!("{error}\n{}", error.tool_output())));
    }
    let done = Machine::Bochs.run(&executable, &[], job.input.as_bytes(), SECONDS_ON_BOCHS)?;
    let status = done.status.code().or(done.status.signal().map(|signal| 128 + signal)).context("it has ended")?;
    Ok(Ok(Behaviour { status: status as u8, output: [done.stdout, done.stderr].concat() }))
}

/// Writes the object code of the harness and the helpers. It is compiled once for each target.
fn write_harness(target: Target, object: &Path) -> Result<()> {
    static COMPILED: Mutex<Vec<(Target, Vec<u8>)>> = Mutex::new(Vec::new());
    let mut compiled = COMPILED.lock().expect("no thread panics here");
    if let Some((_, code)) = compiled.iter().find(|(known, _)| *known == target) {
        return Ok(fs::write(object, code)?);
    }
    let mut cc = Command::new(project::c_compiler(target));
    cc.args(["-O2", "-Wall", "-Wextra", "-Werror", "-r", "-o"]).arg(object);
    succeed(cc.arg(helpers::source().with_file_name("harness.c")).arg(helpers::source()))?;
    compiled.push((target, fs::read(object)?));
    Ok(())
}

/// Cuts the output of all programs at the offsets that the harness reports.
fn behaviours(report: &str, output: &[u8]) -> Option<Vec<Behaviour>> {
    let mut end = 0;
    let of_line = |line: &str| {
        let (status, offset) = line.split_once(' ')?;
        let start = std::mem::replace(&mut end, offset.parse().ok()?);
        Some(Behaviour { status: status.parse().ok()?, output: output.get(start..end)?.to_vec() })
    };
    report.lines().map(of_line).collect()
}

fn join(jobs: &[Job]) -> String {
    let (mut text, mut table) =
        (String::new(), String::from("\t.data\n\t.balign 8\n\t.globl fuzz_programs\nfuzz_programs:\n"));
    for (number, job) in jobs.iter().enumerate() {
        rename_labels(job.assembly, &format!("_{number}"), &mut text);
        // An input is only digits, signs and spaces.
        _ = writeln!(text, "\t.section .rodata\n.Linput{number}:\n\t.string \"{}\"", job.input);
        _ = writeln!(table, "\t.quad prev_main_{number}, .Linput{number}");
    }
    text + &table + "\t.quad 0, 0\n"
}

/// Appends `assembly` to `out`, with a suffix on every symbol that it defines.
fn rename_labels(assembly: &str, suffix: &str, out: &mut String) {
    let is_in_symbol = |letter: char| letter.is_ascii_alphanumeric() || letter == '_' || letter == '.';
    let definitions = assembly.lines().filter_map(|line| match line.strip_prefix("\t.set\t") {
        Some(operands) => operands.split(',').next(),
        None => line.split_once(':').map(|(label, _)| label),
    });
    // A numeric label may be defined any number of times.
    let defined: FxHashSet<&str> =
        definitions.filter(|label| !label.starts_with(|first: char| first.is_ascii_digit())).collect();
    for piece in assembly.split_inclusive(|letter| !is_in_symbol(letter)) {
        let word = piece.trim_end_matches(|letter| !is_in_symbol(letter));
        out.extend([word, if defined.contains(word) { suffix } else { "" }, &piece[word.len()..]]);
    }
}

#[cfg(test)]
mod tests {
    use prevc::{Level, Options, Sources};

    use super::*;

    #[test]
    fn each_program_has_its_own_input_output_and_ending() {
        let target = Target::host().unwrap();
        let compile = |(ending, input)| {
            let mut sources = Sources::new();
            let text = format!("(Function main (TupleT) IntT (Do (Print (Runtime get_int (Empty))) {ending}))");
            sources.add("test.pir", text).unwrap();
            (prevc::compile(&sources, &Options::new(target, Level::O0)).unwrap(), input)
        };
        let programs = [
            ("(Int 3)", "1 9"),
            ("(Runtime exit (Int 4)) (Int 0)", "2"),
            ("(Div (Int 1) (Int 0))", ""),
            ("(Int 0)", "5"),
        ]
        .map(compile);
        let jobs = programs.each_ref().map(|(assembly, input)| Job { assembly, input });
        let found = run(target, &Machine::usual(target, None), &jobs).unwrap().into_iter().map(Result::unwrap);
        let found: Vec<String> =
            found.map(|found| format!("{} {}", found.status, String::from_utf8_lossy(&found.output))).collect();
        assert_eq!(found, ["3 1\n", "4 2\n", "70 0\nruntime error: division by zero\n", "0 5\n"]);
    }
}
