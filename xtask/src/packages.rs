//! Installs the system packages that a task lacks.

use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};

use crate::project::{HOST, TARGETS};

/// A package of Debian and Ubuntu.
#[derive(Clone, Copy)]
pub(crate) struct Package {
    name: &'static str,
    /// Commands or absolute paths. If one of them exists, the package is not needed.
    signs: &'static [&'static str],
}

const GCC: Package = Package { name: "gcc", signs: &["gcc"] };
pub(crate) const CLANG: Package = Package { name: "clang-19", signs: &["clang-19", "clang"] };
pub(crate) const TIME: Package = Package { name: "time", signs: &["time"] };
const VALGRIND: Package = Package { name: "valgrind", signs: &["valgrind"] };
const MUSL: Package = Package { name: "musl-tools", signs: &["musl-gcc"] };
const GDB: Package = Package { name: "gdb", signs: &["gdb"] };
const GDB_MULTIARCH: Package = Package { name: "gdb-multiarch", signs: &["gdb-multiarch"] };
const CHROMIUM: Package = Package { name: "chromium", signs: &["chromium"] };
const QEMU: Package = Package { name: "qemu-user", signs: &["qemu-riscv64"] };
/// The emulator, its display for no screen, and the firmware of its graphics card.
const BOCHS: [Package; 4] = [
    Package { name: "bochs", signs: &["bochs-bin"] },
    Package { name: "bochs-term", signs: &BOCHS_DISPLAY },
    Package { name: "bochsbios", signs: &["/usr/share/bochs/BIOS-bochs-latest"] },
    Package { name: "vgabios", signs: &["/usr/share/vgabios/vgabios.bin"] },
];
const BOCHS_DISPLAY: [&str; 2] = [
    "/usr/lib/x86_64-linux-gnu/bochs/plugins/libbx_term_gui.so",
    "/usr/lib/aarch64-linux-gnu/bochs/plugins/libbx_term_gui.so",
];

/// What the tests need.
pub(crate) fn for_tests(host_only: bool) -> Vec<Package> {
    let others = TARGETS.into_iter().filter(|&target| target != HOST && !host_only);
    let valgrind = (HOST == "x86_64").then_some(VALGRIND);
    let debuggers = [GDB].into_iter().chain((!host_only).then_some(GDB_MULTIARCH));
    let bochs = BOCHS.into_iter().filter(|_| !host_only);
    others
        .flat_map(for_other_target)
        .chain([GCC, MUSL, CHROMIUM])
        .chain(bochs)
        .chain(valgrind)
        .chain(debuggers)
        .collect()
}

/// What it takes to build and run a program for a target that is not the host.
pub(crate) fn for_other_target(target: &str) -> [Package; 3] {
    match target {
        "riscv64" => [
            QEMU,
            Package { name: "gcc-riscv64-linux-gnu", signs: &["riscv64-linux-gnu-gcc"] },
            Package { name: "libc6-dev-riscv64-cross", signs: &["/usr/riscv64-linux-gnu/include/stdio.h"] },
        ],
        _ => [
            QEMU,
            Package { name: "gcc-x86-64-linux-gnu", signs: &["x86_64-linux-gnu-gcc"] },
            Package { name: "libc6-dev-amd64-cross", signs: &["/usr/x86_64-linux-gnu/include/stdio.h"] },
        ],
    }
}

impl Package {
    /// The tools of this major version of LLVM.
    pub(crate) fn llvm(version: &str) -> Package {
        let command: &str = format!("llvm-cov-{version}").leak();
        Package { name: format!("llvm-{version}").leak(), signs: vec![command].leak() }
    }

    /// The first of its commands or paths that exists.
    pub(crate) fn found(self) -> Option<&'static str> {
        self.signs.iter().copied().find(|sign| exists(sign))
    }
}

fn exists(sign: &str) -> bool {
    // Joining an absolute path gives that path.
    env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|folder| folder.join(sign).exists())
}

/// Installs what is missing on Debian and Ubuntu, and names it elsewhere.
pub(crate) fn ensure(packages: &[Package]) -> Result<()> {
    let missing: Vec<&str> = packages.iter().filter(|p| p.found().is_none()).map(|p| p.name).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let names = missing.join(" ");
    if !Path::new("/etc/debian_version").exists() {
        bail!("install what Debian calls {names}; `cargo xtask test --host-only` needs no cross tools");
    }
    let as_root = fs::metadata("/proc/self")?.uid() == 0;
    eprintln!("Installing missing packages with {}apt-get: {names}", if as_root { "" } else { "sudo " });
    let apt_get = |arguments: &[&str]| {
        let mut command = Command::new(if as_root { "env" } else { "sudo" });
        command.args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]).args(arguments);
        command.status().with_context(|| format!("cannot run apt-get; as root, install {names}"))
    };
    // One unreachable source fails the update, yet the packages may come from another.
    apt_get(&["update"])?;
    let status = apt_get(&[&["install", "--yes", "--no-install-recommends"], &missing[..]].concat())?;
    ensure!(status.success(), "apt-get could not install {names}");
    Ok(())
}
