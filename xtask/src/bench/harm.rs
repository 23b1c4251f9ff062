//! Finds the programs that a pass makes slower.

use std::iter;

use anyhow::Result;

use super::table::{Table, ratio, seconds};
use super::{Bench, Benchmark};
use crate::command::succeed;
use crate::project::HOST;

/// The passes that guess at a gain from trip counts and values that only the running program knows.
const SUSPECTS: [&str; 3] = ["vectorise", "interchange", "narrow"];

/// A ratio above this is marked.
const TOLERANCE: f64 = 1.05;

pub(super) fn of_passes(bench: &Bench) -> Result<()> {
    let chosen = &bench.options.passes;
    let passes = if chosen.is_empty() { SUSPECTS.to_vec() } else { chosen.iter().map(String::as_str).collect() };
    let benchmarks = bench.benchmarks()?;

    let runs = bench.options.runs;
    let title = format!("Run time on {HOST} at -O2, best of {runs}, and its ratio to the time without each pass");
    let mut headings = vec!["program".to_owned(), "-O2".to_owned()];
    headings.extend(passes.iter().map(|pass| format!("/ no {pass}")));
    let table = Table::new(&title, &headings);
    let mut rows = Vec::new();
    for benchmark in &benchmarks {
        let (time, ratios) = measure(bench, benchmark, &passes)?;
        table.row(&benchmark.name, iter::once(seconds(time)).chain(ratios.iter().copied().map(cell)));
        rows.push(ratios.iter().map(|ratio| ratio.unwrap_or(1.0)).collect());
    }
    table.sum_up(&rows);
    println!("A ! marks a ratio above {TOLERANCE}. A dash stands for the same assembly, and counts as 1.");
    Ok(())
}

/// The time at -O2, and its ratio to the time without each pass; none for a pass that leaves the assembly as it is.
fn measure(bench: &Bench, benchmark: &Benchmark, passes: &[&str]) -> Result<(f64, Vec<Option<f64>>)> {
    let whole = assembly(bench, benchmark, &[])?;
    let mut programs = vec![bench.build(benchmark, &[])?];
    // For each pass, the index in `programs` of the build without it.
    let mut indices = Vec::new();
    for pass in passes {
        let skip = ["--skip-passes", pass];
        if assembly(bench, benchmark, &skip)? == whole {
            // Timing the same program twice would only measure noise.
            indices.push(None);
        } else {
            indices.push(Some(programs.len()));
            programs.push(bench.build(benchmark, &skip)?);
        }
    }
    let times = bench.race(benchmark, &programs)?;
    let ratios = indices.into_iter().map(|index| index.map(|index| times[0] / times[index]));
    Ok((times[0], ratios.collect()))
}

fn assembly(bench: &Bench, benchmark: &Benchmark, flags: &[&str]) -> Result<Vec<u8>> {
    Ok(succeed(bench.prevc(flags).arg(&benchmark.source).args(["--emit", "asm", "-o", "-"]))?.stdout)
}

fn cell(measured: Option<f64>) -> String {
    match measured {
        None => "-".to_owned(),
        Some(value) if value > TOLERANCE => format!("! {}", ratio(value)),
        Some(value) => ratio(value),
    }
}

#[test]
fn only_a_ratio_above_the_tolerance_is_marked() {
    assert_eq!([None, Some(0.4), Some(1.05), Some(1.06)].map(cell), ["-", "0.400", "1.050", "! 1.060"]);
}
