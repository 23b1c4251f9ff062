//! Shrinks a failure, says what is at fault, and saves the program as a test with its right output.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;

use super::judge::{self, Failure, Stage};
use super::setting::Setting;
use super::{Options, helpers, shrink};
use crate::project;
use crate::stress::Case;

/// The copy of the C helpers beside the saved programs.
const HELPERS: &str = "fuzz_helpers.c";

pub(super) fn report(options: &Options, seed: u64, failure: Failure) -> Result<()> {
    let (case, failure) = shrink::shrink_failure(options.case(seed), failure, Duration::from_secs(options.shrink))?;
    let passes = shrink::guilty_passes(&case, &failure)?;
    let culprit = culprit(failure.stage, passes.last());
    let setting = if passes.is_empty() { failure.setting } else { Setting { passes: Some(passes), ..failure.setting } };
    let folder =
        options.folder.clone().map_or_else(|| project::target_folder().map(|target| target.join("fuzz")), Ok)?;
    let path = save(&case, failure.stage, &setting, &folder)?;
    let how = if failure.stage == Stage::OptimisedIr { " --interpret" } else { "" };
    let with = if case.calls_c() { format!(" {}", folder.join(HELPERS).display()) } else { String::new() };
    println!("\nseed {seed}: {culprit}\n{}\nprevc run{how} {setting} {}{with}", failure.detail, path.display());
    if let Some(emulator) = &setting.emulator {
        println!("That is on {emulator}, where the programs in tests/emulated are run.");
    }
    if setting.goes_through_text {
        println!("That is after it has been compiled to a .pir file with the same options.");
    }
    Ok(())
}

/// Who is to blame for a failure that first shows after this pass, or without any.
fn culprit(stage: Stage, pass: Option<&String>) -> String {
    match (stage, pass) {
        (Stage::FrontEnd, _) => "the front end or the generator is at fault".to_owned(),
        (Stage::Optimiser | Stage::OptimisedIr, None) => "the conversion of the IR is at fault".to_owned(),
        (Stage::Optimiser | Stage::OptimisedIr, Some(pass)) => format!("the pass `{pass}` is at fault"),
        (_, None) => "the back end is at fault, even without passes".to_owned(),
        (_, Some(pass)) => format!("the back end is at fault, from the pass `{pass}` on"),
    }
}

fn save(case: &Case, stage: Stage, setting: &Setting, folder: &Path) -> Result<PathBuf> {
    let path = folder.join(case.file_name());
    fs::create_dir_all(folder)?;
    let mut header = format!("Fails with {setting}\n");
    if setting.goes_through_text {
        header += "through: ir\n";
    }
    if case.calls_c() {
        header += &format!("with: {HELPERS}\nonly: native\n");
        fs::copy(helpers::source(), folder.join(HELPERS))?;
    }
    if stage != Stage::FrontEnd
        && let Some(expected) = judge::right_behaviour(case)?
    {
        header += &format!("exit: {}\n", expected.status);
        fs::write(path.with_extension("out"), expected.standard_output())?;
    }
    fs::write(&path, case.with_header(&header))?;
    Ok(path)
}
