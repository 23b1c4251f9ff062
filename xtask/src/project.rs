//! Where the project's files are, and how the compiler is built.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use prevc::Target;

/// The target that runs without QEMU.
pub(crate) const HOST: &str = env::consts::ARCH;

pub(crate) const TARGETS: [&str; 2] = ["x86_64", "riscv64"];

pub(crate) fn c_compiler(target: Target) -> String {
    if Target::host() == Some(target) { "cc".into() } else { format!("{target}-linux-gnu-gcc") }
}

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is a folder of the workspace")
}

/// Cargo's folder for what it builds, wherever that is configured to be.
pub(crate) fn target_folder() -> Result<PathBuf> {
    let xtask = env::current_exe()?;
    Ok(xtask.ancestors().nth(2).context("xtask must be run through cargo")?.to_owned())
}

pub(crate) fn cargo() -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(root());
    // `cargo run` describes xtask in these. A build script that watches one would be run again at every turn.
    for (name, _) in env::vars_os() {
        if name.to_str().is_some_and(|name| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")) {
            cargo.env_remove(name);
        }
    }
    cargo
}

#[derive(Clone, Copy)]
pub(crate) enum Profile {
    /// With overflow checks and debug assertions.
    Dev,
    Release,
}

/// Builds the compiler and gives its path.
pub(crate) fn build_prevc(profile: Profile) -> Result<PathBuf> {
    let (flag, folder) = match profile {
        // The whole workspace, since its choice of features is the one that the unit tests are built with.
        Profile::Dev => ("--workspace", "debug"),
        Profile::Release => ("--release", "release"),
    };
    ensure!(cargo().args(["build", "--bin", "prevc", flag]).status()?.success(), "prevc does not build");
    Ok(target_folder()?.join(folder).join("prevc"))
}

/// The files with one of these endings in a folder and below it, sorted.
pub(crate) fn files_under(folder: &Path, endings: &[&str]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(files_under(&path, endings)?);
        } else if path.extension().is_some_and(|ending| endings.iter().any(|wanted| ending == *wanted)) {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
