//! `cargo xtask coverage`: lists the tests in the optimiser that the fuzzer never sees go both ways.
//!
//! A legality test that always passes could be deleted without any program noticing, so the fuzzer does not vouch for it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fmt, fs};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::command::succeed;
use crate::packages::{self, Package};
use crate::project;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// List only the files whose path contains one of these, such as `passes/loops`
    filters: Vec<String>,
    /// The crates to measure
    #[arg(long, value_delimiter = ',', default_value = "prev-opt")]
    crates: Vec<String>,
    /// Only list what the last run found
    #[arg(long)]
    last: bool,
    /// Options for the fuzzer
    #[arg(last = true)]
    fuzz: Vec<String>,
}

/// The line and column at which a piece of source starts, and those after its end. All count from 1.
type Extent = [usize; 4];

/// The counts of one file, summed over the instances of its generic functions.
#[derive(Default)]
struct Counts {
    /// How often each function was entered, by its first region.
    functions: BTreeMap<Extent, u64>,
    regions: BTreeMap<Extent, u64>,
    /// How often each condition was true, and how often false.
    conditions: BTreeMap<Extent, [u64; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Gap {
    AlwaysFalse,
    AlwaysTrue,
    /// A `?` that never returns.
    NeverRefuses,
    /// A function.
    NeverRuns,
}

impl fmt::Display for Gap {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Gap::AlwaysFalse => "never true",
            Gap::AlwaysTrue => "never false",
            Gap::NeverRefuses => "never refuses",
            Gap::NeverRuns => "never runs",
        })
    }
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let llvm = llvm_version()?;
    packages::ensure(&[Package::llvm(&llvm)])?;
    let folder = project::target_folder()?.join("coverage");
    let fuzzer = folder.join("xtask");
    let raw = folder.join("fuzz.profraw");
    let profile = folder.join("fuzz.profdata");
    if !options.last {
        build(&options.crates, &fuzzer)?;
        // A failure is reported by the fuzzer, and leaves the counts as good.
        Command::new(&fuzzer).arg("fuzz").args(&options.fuzz).env("LLVM_PROFILE_FILE", &raw).status()?;
        succeed(Command::new(format!("llvm-profdata-{llvm}")).arg("merge").arg(&raw).arg("-o").arg(&profile))?;
    }
    let mut export = Command::new(format!("llvm-cov-{llvm}"));
    let exported = succeed(export.args(["export", "--skip-expansions", "--instr-profile"]).arg(&profile).arg(&fuzzer))?;
    let files = counts(&serde_json::from_slice(&exported.stdout)?).context("llvm-cov's report is malformed")?;

    let mut conditions = 0;
    let mut two_way = 0;
    for (path, counts) in &files {
        let path = project::root().join(path);
        let name = path.strip_prefix(project::root()).unwrap_or(&path).to_string_lossy();
        let is_wanted = options.filters.is_empty() || options.filters.iter().any(|filter| name.contains(filter));
        if !is_wanted || !name.starts_with("crates/") {
            continue;
        }
        for (line, gap, text) in gaps(counts, &fs::read_to_string(&path)?) {
            println!("{name}:{line}: {gap}: {text}");
        }
        conditions += counts.conditions.len();
        two_way += counts.conditions.values().filter(|ways| !ways.contains(&0)).count();
    }
    println!("{two_way} of {conditions} conditions went both ways");
    Ok(())
}

/// The major version of the LLVM in rustc. Only the tools of that version are sure to read its profiles.
fn llvm_version() -> Result<String> {
    let about = String::from_utf8(succeed(Command::new("rustc").arg("-vV"))?.stdout)?;
    let version = about.lines().find_map(|line| line.strip_prefix("LLVM version: ")?.split('.').next());
    Ok(version.context("rustc does not name its LLVM")?.to_owned())
}

/// Builds the fuzzer with counters in these crates, and copies it to `fuzzer`.
///
/// Only they and what depends on them are built again; `RUSTFLAGS` would have everything built.
fn build(crates: &[String], fuzzer: &Path) -> Result<()> {
    // The executable needs the flag too, to be linked with the code that writes the counts.
    let measured = [crates, &["xtask".to_owned()]].concat();
    let mut cargo = project::cargo();
    cargo.args(["build", "--package", "xtask"]);
    cargo.env("RUSTC_WRAPPER", project::root().join("xtask/src/coverage/instrument"));
    cargo.env("MEASURED_CRATES", format!(" {} ", measured.join(" ")));
    // Cargo does not see what the wrapper adds. A setting of their own keeps these builds apart from the usual ones.
    for name in &measured {
        cargo.arg("--config").arg(format!("profile.dev.package.{name}.codegen-units=255"));
    }
    ensure!(cargo.status()?.success(), "the fuzzer does not build");
    fs::create_dir_all(fuzzer.with_file_name(""))?;
    fs::copy(project::target_folder()?.join("debug/xtask"), fuzzer)?;
    Ok(())
}

/// Reads what `llvm-cov export` prints.
fn counts(report: &Value) -> Option<BTreeMap<PathBuf, Counts>> {
    let numbers = |list: &Value| list.as_array()?.iter().map(Value::as_u64).collect::<Option<Vec<u64>>>();
    let extent = |numbers: &[u64]| Some(numbers.first_chunk::<4>()?.map(|number| number as usize));
    let mut files: BTreeMap<PathBuf, Counts> = BTreeMap::new();
    for function in report["data"][0]["functions"].as_array()? {
        let counts = files.entry(function["filenames"][0].as_str()?.into()).or_default();
        for (position, region) in function["regions"].as_array()?.iter().enumerate() {
            let region = numbers(region)?;
            *counts.regions.entry(extent(&region)?).or_default() += region.get(4)?;
            if position == 0 {
                *counts.functions.entry(extent(&region)?).or_default() += region[4];
            }
        }
        for branch in function["branches"].as_array()? {
            let branch = numbers(branch)?;
            let [holds, fails] = counts.conditions.entry(extent(&branch)?).or_default();
            *holds += branch.get(4)?;
            *fails += branch.get(5)?;
        }
    }
    Some(files)
}

/// Each with its line and its text, in order. What is never reached is left out, since the test before it is listed.
fn gaps<'a>(counts: &Counts, source: &'a str) -> Vec<(usize, Gap, &'a str)> {
    let lines: Vec<&str> = source.lines().collect();
    let whole_line = |line: usize| lines.get(line - 1).copied().unwrap_or_default();
    let text = |&[line, column, last_line, end]: &Extent| {
        let end = if last_line == line { end - 1 } else { whole_line(line).len() };
        whole_line(line).get(column - 1..end).unwrap_or_default()
    };
    let mut gaps = Vec::new();
    for (extent, &[holds, fails]) in &counts.conditions {
        match (holds, fails) {
            (0, 1..) => gaps.push((extent[0], Gap::AlwaysFalse, text(extent))),
            (1.., 0) => gaps.push((extent[0], Gap::AlwaysTrue, text(extent))),
            _ => {}
        }
    }
    for ((_, &before), (extent, &count)) in counts.regions.iter().zip(counts.regions.iter().skip(1)) {
        if text(extent) == "?" && count == 0 && before > 0 {
            gaps.push((
                extent[0],
                Gap::NeverRefuses,
                whole_line(extent[0]).get(..extent[1]).unwrap_or_default().trim(),
            ));
        }
    }
    for (extent, &count) in &counts.functions {
        if count == 0 && text(extent).contains("fn ") {
            gaps.push((extent[0], Gap::NeverRuns, text(extent)));
        }
    }
    gaps.sort_by_key(|(line, ..)| *line);
    gaps
}

#[test]
fn only_what_is_reached_and_goes_one_way_is_a_gap() {
    let source = "fn f() {\nif a && b && c { g()?; }\nh()?;\n}\nfn g() {}\n";
    let report = serde_json::json!({ "data": [{ "functions": [
        {
            "filenames": ["f.rs"],
            "regions": [[1, 1, 1, 7, 5], [2, 18, 2, 21, 0], [2, 21, 2, 22, 0], [3, 1, 3, 4, 5], [3, 4, 3, 5, 0]],
            "branches": [[2, 4, 2, 5, 5, 0], [2, 9, 2, 10, 0, 5], [2, 14, 2, 15, 0, 0]],
        },
        { "filenames": ["f.rs"], "regions": [[1, 1, 1, 7, 1]], "branches": [[2, 4, 2, 5, 0, 1]] },
        { "filenames": ["f.rs"], "regions": [[5, 1, 5, 7, 0]], "branches": [] },
    ] }] });
    let found = gaps(&counts(&report).unwrap()[Path::new("f.rs")], source);
    assert_eq!(found, [(2, Gap::AlwaysFalse, "b"), (3, Gap::NeverRefuses, "h()?"), (5, Gap::NeverRuns, "fn g()")]);
}
