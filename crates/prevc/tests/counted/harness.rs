//! Many routines in one executable, and the tools that watch it run.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Output};

use prev_ct::Argument;
use prevc::{LinkInput, Target, Toolchain};
use tempfile::TempDir;

use crate::generate::MOST_PARAMETERS;

/// The functions of `leaky.c`.
pub(crate) const LEAKY: [&str; 2] = ["leaks_by_branch", "leaks_by_address"];

pub(crate) type Call<'a> = (&'a str, &'a [Argument]);

pub(crate) struct Harness {
    folder: TempDir,
    toolchain: Toolchain,
    names: Vec<String>,
}

impl Harness {
    /// Links each routine's name and assembly, without the runtime.
    pub(crate) fn new(target: Target, routines: &[(&str, String)]) -> Harness {
        let names = routines.iter().map(|&(name, _)| name).chain(LEAKY).map(str::to_owned).collect();
        let harness = Harness { folder: TempDir::new().unwrap(), toolchain: Toolchain::new(target), names };
        let (names, parameters) = (harness.names.join(", "), ["uint64_t"; MOST_PARAMETERS].join(", "));
        let source = format!(
            "#include <stdint.h>\n#define MOST_PARAMETERS {MOST_PARAMETERS}\n{}\
             typedef uint64_t function({parameters});\nfunction {names};\nfunction *functions[] = {{{names}}};\n{}",
            if has_valgrind(target) { "#define UNDER_VALGRIND\n" } else { "" },
            include_str!("harness.c"),
        );
        let mut files = vec![harness.write("harness.c", source), harness.write("leaky.c", include_str!("leaky.c"))];
        files.extend(routines.iter().map(|(name, assembly)| harness.write(&format!("{name}.s"), assembly)));
        let inputs: Vec<LinkInput> = files.into_iter().map(LinkInput::File).collect();
        harness.toolchain.link_without_runtime("", &inputs, &harness.executable()).unwrap();
        harness
    }

    /// The results and arrays of the calls, in binary.
    pub(crate) fn run(&self, calls: &[Call]) -> Vec<u8> {
        let output = self.feed(&mut self.toolchain.command(&self.executable()), calls);
        assert!(output.status.success(), "{}", output.status);
        output.stdout
    }

    /// What valgrind reports when the arguments count as undefined: every branch and address that depends on one.
    pub(crate) fn valgrind(&self, calls: &[Call]) -> String {
        let output = self.feed(Command::new("valgrind").arg("-q").arg(self.executable()), calls);
        let report = String::from_utf8_lossy(&output.stderr).into_owned();
        assert!(output.status.success() && !output.stdout.is_empty(), "{report}");
        report
    }

    /// The number of RISC-V instructions that the run takes, and a hash of the addresses that it touches.
    pub(crate) fn observe(&self, calls: &[Call]) -> (u64, u64) {
        let plugin = self.folder.path().join("observe.so");
        let observe = || {
            let mut qemu = Command::new("qemu-riscv64");
            let output = self.feed(qemu.args(["-seed", "1", "-plugin"]).arg(&plugin).arg(self.executable()), calls);
            let report = String::from_utf8(output.stderr).ok().filter(|_| output.status.success())?;
            let (instructions, hash) = report.trim().split_once(' ')?;
            Some((instructions.parse().ok()?, hash.parse().ok()?))
        };
        let with_version = |version: u32| {
            let mut cc = Command::new("cc");
            cc.args(["-O2", "-shared", "-fPIC", &format!("-DVERSION={version}"), "-o"]).arg(&plugin);
            assert!(cc.arg(self.write("observe.c", include_str!("observe.c"))).status().unwrap().success());
            observe()
        };
        let built = if plugin.exists() { observe() } else { None };
        built.or_else(|| (1..8).find_map(with_version)).expect("QEMU accepts no version of the plugin")
    }

    fn feed(&self, command: &mut Command, calls: &[Call]) -> Output {
        let word = |word: usize| (word as u64).to_le_bytes();
        let mut input = Vec::new();
        for &(name, arguments) in calls {
            input.extend(word(self.names.iter().position(|known| known == name).unwrap()));
            input.extend(word(arguments.len()));
            for argument in arguments {
                input.extend(match argument {
                    Argument::Number(number) => [word(usize::MAX), number.to_le_bytes()].concat(),
                    Argument::Bytes(bytes) => [&word(bytes.len())[..], bytes].concat(),
                });
            }
        }
        command.stdin(File::open(self.write("input", input)).unwrap());
        command.output().unwrap_or_else(|cause| panic!("cannot run {command:?}: {cause}"))
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.folder.path().join(name);
        fs::write(&path, contents).unwrap();
        path
    }

    fn executable(&self) -> PathBuf {
        self.folder.path().join("harness")
    }
}

/// valgrind runs only the host's code, and has no port to RISC-V in most distributions.
pub(crate) fn has_valgrind(target: Target) -> bool {
    target == Target::X86_64 && Target::host() == Some(target)
}
