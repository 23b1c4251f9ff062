//! Tests of the `prevc` command, from outside. `PREVC_HOST_ONLY=1` leaves out the target that needs QEMU.

mod calls;
mod counted;
mod debugger;
mod files;
mod fmt;
mod libraries;
mod limits;
mod outputs;
mod parts;
mod streams;
mod tools;
mod traps;
mod trials;
mod views;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use prevc::Target;
use tempfile::TempDir;

const HELLO: &str = "fun putInt(n : int) : void\nfun main() : int = { putInt(42); 3; }\n";

fn targets() -> impl Iterator<Item = Target> {
    let host_only = std::env::var_os("PREVC_HOST_ONLY").is_some();
    Target::ALL.iter().copied().filter(move |&target| !host_only || Target::host() == Some(target))
}

/// A folder that holds `hello.p22`, with a folder for scratch files that has to stay empty.
struct Desk {
    folder: TempDir,
    scratch: TempDir,
}

/// How a script ended.
struct Outcome {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Desk {
    fn new() -> Desk {
        let desk = Desk { folder: TempDir::new().unwrap(), scratch: TempDir::new().unwrap() };
        desk.write("hello.p22", HELLO);
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap()).into_owned()
    }

    fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.folder.path()).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// A shell in the folder, with prevc on its path.
    fn shell(&self, script: &str) -> Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_prevc")).parent().unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-c", script]).current_dir(&self.folder).env("TMPDIR", self.scratch.path());
        shell.env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
        shell.env("PREVC", env!("CARGO_BIN_EXE_prevc")).env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
        shell
    }

    #[track_caller]
    fn run(&self, script: &str) -> Outcome {
        let output = self.shell(script).output().unwrap();
        assert_eq!(fs::read_dir(&self.scratch).unwrap().count(), 0, "`{script}` left scratch files");
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Outcome { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }
}

impl Outcome {
    #[track_caller]
    fn ends(self, status: i32) -> Outcome {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        self
    }

    #[track_caller]
    fn prints(self, text: &str) -> Outcome {
        assert_eq!(self.stdout, text, "{}", self.stderr);
        self
    }

    #[track_caller]
    fn prints_among_it(self, text: &str) -> Outcome {
        assert!(self.stdout.contains(text), "no `{text}` in:\n{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    fn says(self, text: &str) -> Outcome {
        assert!(self.stderr.contains(text), "no `{text}` in:\n{}", self.stderr);
        self
    }

    #[track_caller]
    fn quietly(self) -> Outcome {
        assert_eq!(self.stderr, "");
        self
    }

    /// What `hello.p22` does when it is run.
    #[track_caller]
    fn greets(self) -> Outcome {
        self.ends(3).prints("42").quietly()
    }
}
