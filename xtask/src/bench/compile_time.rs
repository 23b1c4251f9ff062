//! The tables about the compiler's own speed.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};

use super::contender::best_of;
use super::shapes::{SHAPES, Shape};
use super::table::{Table, ratio, seconds};
use super::{Bench, all_sets, big_program};
use crate::command::{excerpt, succeed, with_timeout};
use crate::packages;
use crate::project::{HOST, TARGETS};

/// A depth of nesting that has to be refused.
const TOO_DEEP: usize = 1_000_000;

/// The sets that the large program is made of. They are fixed so that its figures stay comparable as sets are added.
const LARGE_PROGRAM_SETS: [&str; 3] = ["algorithms", "applications", "arrays"];

pub(super) fn large_program(bench: &Bench) -> Result<()> {
    packages::ensure(&[packages::TIME])?;
    let mut benchmarks = bench.benchmarks()?;
    if bench.options.folder.is_none() {
        let sets = LARGE_PROGRAM_SETS.map(|set| all_sets().join(set));
        benchmarks.retain(|benchmark| sets.iter().any(|set| benchmark.source.starts_with(set)));
        ensure!(!benchmarks.is_empty(), "no benchmark of {LARGE_PROGRAM_SETS:?} has such a name; try --folder");
    }
    let lines = bench.options.lines;
    let [large, tenth, twin, assembly, executable] =
        ["large.p22", "tenth.p22", "large.c", "large.s", "large"].map(|f| bench.scratch.join(f));
    let (source, twin_source) = big_program::with_twin(&benchmarks, lines)?;
    fs::write(&large, source)?;
    fs::write(&twin, twin_source)?;
    fs::write(&tenth, big_program::with_twin(&benchmarks, lines / 10)?.0)?;

    let title = format!("From source to assembly: {lines} lines of renamed benchmarks, and gcc -S on their twins");
    let columns = ["level", "prevc", "memory", "     gcc", "gcc / prevc", "/ a tenth of the lines", "to an executable"];
    let table = Table::new(&title, &columns);
    for level in ["-O0", "-O2"] {
        let compile = |source: &Path, output: &Path| {
            let mut prevc = bench.prevc(&[level]);
            prevc.arg(source).arg("-o").arg(output);
            prevc
        };
        let jobs = [(&large, &assembly), (&tenth, &assembly), (&large, &executable)];
        let ours = best_of(bench.options.runs, &jobs, |(from, to)| succeed(&mut compile(from, to)).map(drop))?;
        let megabytes = peak_kilobytes(&compile(&large, &assembly))? / 1000;
        // One run is enough for something this slow.
        let start = Instant::now();
        succeed(Command::new("gcc").args([level, "-w", "-S", "-o"]).arg(&assembly).arg(&twin))?;
        let gcc = start.elapsed().as_secs_f64();
        let (faster, growth) = (ratio(gcc / ours[0]), ratio(ours[0] / ours[1]));
        table.row(level, [seconds(ours[0]), format!("{megabytes} MB"), seconds(gcc), faster, growth, seconds(ours[2])]);
    }

    let title = "`prevc run` of a small program with no input, beside gcc -O0 building its twin";
    let table = Table::new(title, &["program", "prevc run", "gcc -O0", "ratio"]);
    let small = benchmarks.iter().find(|benchmark| benchmark.name == "fib").unwrap_or(&benchmarks[0]);
    let jobs: [&dyn Fn() -> Result<_>; 2] = [&|| succeed(bench.prevc(&["run"]).arg(&small.source)), &|| {
        succeed(Command::new("gcc").arg("-O0").arg(small.file("c")).arg("-o").arg(bench.scratch.join("small")))
    }];
    let times = best_of(2 * bench.options.runs, &jobs, |job| job().map(drop))?;
    table.row(&small.name, [seconds(times[0]), seconds(times[1]), ratio(times[0] / times[1])]);
    Ok(())
}

fn peak_kilobytes(command: &Command) -> Result<u64> {
    let output = succeed(Command::new("time").args(["-f", "%M"]).arg(command.get_program()).args(command.get_args()))?;
    Ok(String::from_utf8_lossy(&output.stderr).lines().last().unwrap_or_default().parse()?)
}

pub(super) fn shapes(bench: &Bench) -> Result<()> {
    packages::ensure(&packages::for_tests(false))?;
    let title = "Stretched programs, from source to assembly under `ulimit -d` of 2 GB; each is then run";
    let table = Table::new(title, &["shape", "  x86_64", " riscv64", "refusing a depth of 1000000"]);
    let mut failures = Vec::new();
    for shape in SHAPES.iter().filter(|shape| bench.selects(shape.name)) {
        let mut results = Vec::from(TARGETS.map(|target| compile_and_run(bench, shape, target)));
        results.extend(shape.nests.then(|| refuse(bench, shape)));
        let cells = results.iter().map(|result| result.as_ref().map_or("FAILED".into(), |&time| seconds(time)));
        table.row(&format!("{} {}", shape.name, shape.size), cells.chain([String::new()]));
        failures.extend(results.into_iter().filter_map(Result::err).map(|error| format!("{}: {error}", shape.name)));
    }
    ensure!(failures.is_empty(), "{}", failures.join("\n"));
    cost_of_optimising(bench)
}

fn cost_of_optimising(bench: &Bench) -> Result<()> {
    packages::ensure(&[packages::TIME])?;
    let title = format!("Stretched programs at -O2 for {HOST}, best of {}, and the ratios to -O0", bench.options.runs);
    let table =
        Table::new(&title, &["shape", "time", "memory", "instructions", "time / -O0", "memory / -O0", "code / -O0"]);
    let [source, assembly] = ["shape.p22", "shape.s"].map(|file| bench.scratch.join(file));
    let compile = |level: &str| {
        let mut prevc = bench.prevc(&["-w", level]);
        prevc.arg(&source).arg("-o").arg(&assembly);
        prevc
    };
    let sizes = |level| -> Result<(f64, f64)> {
        let kilobytes = peak_kilobytes(&compile(level))?;
        Ok((kilobytes as f64, count_instructions(&fs::read_to_string(&assembly)?) as f64))
    };
    for shape in SHAPES.iter().filter(|shape| bench.selects(shape.name)) {
        fs::write(&source, shape.program(shape.size))?;
        let times = best_of(bench.options.runs, &["-O2", "-O0"], |level| succeed(&mut compile(level)).map(drop))?;
        let ((kilobytes, code), (plain_kilobytes, plain_code)) = (sizes("-O2")?, sizes("-O0")?);
        let figures = [seconds(times[0]), format!("{:.0} MB", kilobytes / 1000.0), code.to_string()];
        let ratios = [times[0] / times[1], kilobytes / plain_kilobytes, code / plain_code];
        table.row(&format!("{} {}", shape.name, shape.size), figures.into_iter().chain(ratios.map(ratio)));
    }
    Ok(())
}

/// An instruction is indented, and is neither a directive nor a comment.
fn count_instructions(assembly: &str) -> usize {
    let indented = assembly.lines().filter_map(|line| line.strip_prefix('\t'));
    indented.filter(|line| line.starts_with(|first: char| first.is_ascii_alphabetic())).count()
}

/// Compiles the shape to `shape.s` with limited time and memory, and gives the time.
fn compile_limited(bench: &Bench, source: &str, target: &str) -> Result<(Output, f64)> {
    let path = bench.scratch.join("shape.p22");
    fs::write(&path, source)?;
    let prevc = bench.prevc(&["-w", "-t", target]);
    let mut command = with_timeout(30, "sh");
    command.args(["-c", r#"ulimit -d 2000000 && exec "$@""#, "sh"]).arg(prevc.get_program()).args(prevc.get_args());
    let start = Instant::now();
    let output = command.arg(&path).arg("-o").arg(path.with_extension("s")).output()?;
    Ok((output, start.elapsed().as_secs_f64()))
}

fn compile_and_run(bench: &Bench, shape: &Shape, target: &str) -> Result<f64> {
    let (output, time) = compile_limited(bench, &shape.program(shape.size), target)?;
    ensure!(output.status.success(), "for {target}, {}\n{}", output.status, excerpt(&output.stderr));
    let input = bench.scratch.join("shape.in");
    fs::write(&input, "1")?;
    let mut run = bench.prevc(&["run", "-w", "-t", target]);
    succeed(run.arg(bench.scratch.join("shape.p22")).stdin(File::open(input)?).stdout(Stdio::null()))?;
    Ok(time)
}

fn refuse(bench: &Bench, shape: &Shape) -> Result<f64> {
    let (output, time) = compile_limited(bench, &shape.program(TOO_DEEP), HOST)?;
    let message = excerpt(&output.stderr);
    ensure!(output.status.code() == Some(1) && message.contains("nested"), "too deep, {}\n{message}", output.status);
    Ok(time)
}
