//! `cargo xtask planted`: tries `prevc generate`, `judge` and `reduce` on compilers with typical mistakes.

mod faults;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};
use serde_json::Value;

use crate::command::succeed;
use crate::project::{self, Profile};
use faults::{FAULTS, Fault};

#[derive(clap::Parser)]
pub(crate) struct Options {
    /// The series of programs
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Be the compiler with this fault, and run FILE
    #[arg(long = "as", value_name = "FAULT", requires = "file")]
    fault: Option<String>,
    #[arg(requires = "fault")]
    file: Option<PathBuf>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    if let (Some(name), Some(file)) = (&options.fault, &options.file) {
        let fault = FAULTS.iter().find(|fault| fault.name == name).context("there is no such fault")?;
        return Ok(io::stdout().write_all(&fault.run(&fs::read_to_string(file)?)?)?);
    }
    let (prevc, folder) = (project::build_prevc(Profile::Dev)?, project::target_folder()?.join("planted"));
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    for (series, more) in [("valid", None), ("invalid", Some("--invalid"))] {
        let seed = options.seed.to_string();
        succeed(
            Command::new(&prevc).args(["generate", "--seed", &seed]).args(more).arg("-o").arg(folder.join(series)),
        )?;
    }
    println!(
        "| Fault | Mistake | First shown by program | Shown by, of 100 | Lines | Shrunk to |\n|---|---|--:|--:|--:|--:|"
    );
    for fault in FAULTS {
        println!("| `{}` | {} | {} |", fault.name, fault.mistake, measure(fault, &prevc, &folder)?);
    }
    println!("\nThe shrunk programs are in {}", folder.display());
    Ok(())
}

/// Judges a series with the faulty compiler, and shrinks the first program that it fails on.
fn measure(fault: &Fault, prevc: &Path, folder: &Path) -> Result<String> {
    let (xtask, with) = (env::current_exe()?, format!("\"$XTASK\" planted --as {} {{}}", fault.name));
    let command = |name: &str| {
        let mut command = Command::new(prevc);
        command.env("XTASK", &xtask).args([name, "--with", &with]);
        command
    };
    let series = folder.join(if fault.is_lenient() { "invalid" } else { "valid" });
    let report: Value = serde_json::from_slice(&command("judge").arg("--json").arg(series).output()?.stdout)?;
    let mut programs: Vec<&Value> = report["programs"].as_array().context("no list of programs")?.iter().collect();
    programs.sort_by_key(|program| program["file"].as_str());
    let first = programs.iter().position(|program| program["verdict"] == "failed");
    let first = first.with_context(|| format!("no program shows `{}`", fault.name))?;
    let small = folder.join(fault.name).with_extension("p22");
    succeed(command("reduce").args(programs[first]["file"].as_str()).arg("-o").arg(&small))?;
    let shrunk = fs::read_to_string(small)?.lines().count();
    Ok(format!("{} | {} | {} | {shrunk}", first + 1, report["failed"], programs[first]["lines"]))
}

#[test]
fn a_hundred_programs_show_every_fault() {
    use prev_testgen::{fair, invalid};

    let mut hidden: Vec<&Fault> = FAULTS.iter().collect();
    for index in 0..100 {
        let valid = std::cell::LazyCell::new(|| fair::generate(0, index, &fair::Feature::ALL));
        let invalid = invalid::generate(0, index, &fair::Feature::ALL);
        hidden.retain(|fault| match fault.is_lenient() {
            true => fault.run(&invalid).is_err(),
            false => fault.run(&valid.text).is_ok_and(|output| output == valid.output),
        });
    }
    assert_eq!(hidden.iter().map(|fault| fault.name).collect::<Vec<_>>(), [""; 0]);
}
