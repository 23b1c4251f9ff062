//! The tables about the code that prevc generates.

use std::collections::HashSet;
use std::fs;
use std::process::Command;

use anyhow::Result;
use regex_lite::Regex;

use super::contender::Peer;
use super::cycles::Counter;
use super::table::{Table, mean, ratio, seconds, worst};
use super::{Bench, Benchmark};
use crate::command::succeed;
use crate::packages;
use crate::processors::RICH_RISCV;
use crate::project::HOST;

const RISCV: [&str; 2] = ["-t", "riscv64"];

pub(super) fn run_time(bench: &Bench) -> Result<()> {
    let peers = &bench.options.peers;
    if peers.is_empty() || peers.iter().any(|peer| peer.is_clang()) {
        packages::ensure(&[packages::CLANG])?;
    }
    if peers.is_empty() { beside_the_fastest(bench) } else { beside_each(bench, peers) }
}

fn beside_the_fastest(bench: &Bench) -> Result<()> {
    let title = format!("Run time on {HOST}, best of {}, beside the peer that won a heat", bench.options.runs);
    let peer = format!("{:>1$}", "fastest peer", Peer::ClangNative.name().len());
    let headings = ["program", "prevc", &peer, "its time", "ratio"];
    let (benchmarks, table, mut rows) = (bench.benchmarks()?, Table::new(&title, &headings), Vec::new());
    for benchmark in &benchmarks {
        let (ours, (peer, theirs)) = (bench.build(benchmark, &[])?, bench.heat(benchmark)?);
        let times = bench.race(benchmark, &[ours, theirs])?;
        let share = times[0] / times[1];
        table.row(&benchmark.name, [seconds(times[0]), peer.name().to_owned(), seconds(times[1]), ratio(share)]);
        rows.push(vec![share]);
    }
    table.sum_up(&rows);
    Ok(())
}

fn beside_each(bench: &Bench, peers: &[Peer]) -> Result<()> {
    let names = peers.iter().map(|peer| peer.name()).chain(["fastest"]).map(|name| format!("/ {name}"));
    let headings: Vec<String> = ["program".into(), "prevc".into()].into_iter().chain(names).collect();
    let title = format!("Run time on {HOST}, best of {}, and its ratio to each peer's", bench.options.runs);
    let (benchmarks, table, mut rows) = (bench.benchmarks()?, Table::new(&title, &headings), Vec::new());
    for benchmark in &benchmarks {
        let mut programs = vec![bench.build(benchmark, &[])?];
        for &peer in peers {
            programs.push(bench.build_twin(benchmark, peer)?);
        }
        let times = bench.race(benchmark, &programs)?;
        let mut ratios: Vec<f64> = times[1..].iter().map(|time| times[0] / time).collect();
        ratios.push(worst(&ratios));
        table.row(&benchmark.name, [seconds(times[0])].into_iter().chain(ratios.iter().copied().map(ratio)));
        rows.push(ratios);
    }
    table.sum_up(&rows);
    Ok(())
}

pub(super) fn riscv_cycles(bench: &Bench, has_vectors: bool) -> Result<()> {
    packages::ensure(&[packages::CLANG])?;
    let (cpu, peers) = match has_vectors {
        true => (RICH_RISCV, [Peer::RiscvGccWithBits, Peer::RiscvClangWithVectors]),
        false => ("rv64gc", [Peer::RiscvGcc, Peer::RiscvClang]),
    };
    let benchmarks = bench.benchmarks()?;
    let counter = Counter::new(bench, &benchmarks[0])?;
    let title = format!("Modelled cycles on {cpu}, on the small inputs, beside the better of gcc -O3 and clang -O3");
    let (table, mut rows) =
        (Table::new(&title, &["program", "       prevc", " peer", "  its cycles", "ratio"]), Vec::new());
    for benchmark in &benchmarks {
        let ours = counter.count(benchmark, &bench.build(benchmark, &["--cpu", cpu])?)?;
        let [gcc, clang] = peers.map(|peer| counter.count(benchmark, &bench.build_twin(benchmark, peer)?));
        let (gcc, clang) = (gcc?, clang?);
        let (peer, theirs) = (peers[usize::from(clang < gcc)], gcc.min(clang));
        table
            .row(&benchmark.name, [ours.to_string(), peer.name().to_owned(), theirs.to_string(), ratio(ours / theirs)]);
        rows.push(vec![ours / theirs]);
    }
    table.sum_up(&rows);
    Ok(())
}

pub(super) fn worth_of_passes(bench: &Bench) -> Result<()> {
    let benchmarks = bench.benchmarks()?;
    let counter = Counter::new(bench, &benchmarks[0])?;
    let mut passes = bench.options.passes.clone();
    if passes.is_empty() {
        let list = String::from_utf8(succeed(&mut bench.prevc(&["--list-passes"]))?.stdout)?;
        passes = list.lines().filter_map(|line| line.split_whitespace().next()).map(str::to_owned).collect();
    }
    let mut baselines = Vec::new();
    for benchmark in &benchmarks {
        let riscv = bench.build(benchmark, &RISCV)?;
        baselines.push((bench.build(benchmark, &[])?, counter.count(benchmark, &riscv)?, fs::read(riscv)?));
    }

    let title = format!("With one pass switched off: run time on {HOST} and modelled RV64GC cycles, as ratios to -O2");
    let table = Table::new(&title, &["pass", "time", "time at worst", "cycles", "cycles at worst"]);
    for pass in &passes {
        let skip = ["--skip-passes", pass];
        let (mut times, mut counts) = (Vec::new(), Vec::new());
        for (benchmark, (whole, whole_count, whole_riscv)) in benchmarks.iter().zip(&baselines) {
            let without = bench.build(benchmark, &skip)?;
            // Timing the same program twice would only measure noise.
            let same = fs::read(whole)? == fs::read(&without)?;
            let best = if same { vec![1.0; 2] } else { bench.race(benchmark, &[&without, whole])? };
            times.push(best[0] / best[1]);
            let riscv = bench.build(benchmark, &[RISCV, skip].concat())?;
            counts.push(if fs::read(&riscv)? == *whole_riscv {
                1.0
            } else {
                counter.count(benchmark, &riscv)? / whole_count
            });
        }
        table.row(pass, [mean(&times), worst(&times), mean(&counts), worst(&counts)].map(ratio));
    }
    Ok(())
}

pub(super) fn cost_of_checks(bench: &Bench) -> Result<()> {
    let title = format!("Run time on {HOST} with --checks, beside gcc -O2 -fsanitize=address on the twins");
    let headings = ["program", "removed", "--checks", "/ unchecked", "ASan / gcc -O2", "--checks / ASan"];
    let (benchmarks, table, mut rows) = (bench.benchmarks()?, Table::new(&title, &headings), Vec::new());
    let (mut all_written, mut all_left) = (0, 0);
    for benchmark in &benchmarks {
        let programs = [
            bench.build(benchmark, &["--checks"])?,
            bench.build(benchmark, &[])?,
            bench.build_twin(benchmark, Peer::Sanitizer)?,
            bench.build_twin(benchmark, Peer::GccO2)?,
        ];
        let times = bench.race(benchmark, &programs)?;
        let ratios = [times[0] / times[1], times[2] / times[3], times[0] / times[2]];
        let [written, left] = [count_checks(bench, benchmark, "-O0")?, count_checks(bench, benchmark, "-O2")?];
        (all_written, all_left) = (all_written + written, all_left + left);
        let removed = format!("{} of {written}", written - left);
        table.row(&benchmark.name, [removed, seconds(times[0])].into_iter().chain(ratios.map(ratio)));
        rows.push(ratios.to_vec());
    }
    table.sum_up(&rows);
    println!("The optimiser removed every copy of {} of the {all_written} checks.", all_written - all_left);
    Ok(())
}

/// How many checks of the source are in the IR at this level. Each passes its own number first when it fails.
fn count_checks(bench: &Bench, benchmark: &Benchmark, level: &str) -> Result<usize> {
    let ir = succeed(Command::new(&bench.prevc).args(["--checks", "--emit", "ir", level]).arg(benchmark.file("p22")))?;
    let (ir, check) = (String::from_utf8(ir.stdout)?, Regex::new(r"\(Runtime\s+fail_\w+[^0-9]*(\d+)")?);
    Ok(check.captures_iter(&ir).map(|found| found[1].to_owned()).collect::<HashSet<_>>().len())
}
