//! A test program that carries its own expectation.
//!
//! `NAME.out` beside it is its standard output, and `NAME.in`, if there is one, its input. A benchmark is tested
//! on `NAME.small.in`, which is still too much for the interpreter. `NAME.err`, if there is one, is its whole standard
//! error. Comments at the start of a line say the rest; `docs/testing.md` lists them.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;
use std::{fmt, fs};

use anyhow::{Context, Result, bail, ensure};
use prevc::Target;
use regex_lite::Regex;

use super::Options;
use crate::command::{excerpt, file_with, succeed, with_timeout};
use crate::processors::{self, AVX2, AVX512, Machine, RICH_RISCV};
use crate::project::{self, HOST, TARGETS};

const SECONDS: u32 = 60;

pub(super) struct Case {
    pub(super) name: String,
    path: PathBuf,
    header: HashMap<String, String>,
    input: Vec<u8>,
    /// What it prints; for a rejected program, the diagnostics.
    pub(super) output: Expected,
}

pub(super) enum Expected {
    Exactly(Vec<u8>),
    Anything,
    /// There is no `.out` file, which only a program that is rejected or stopped may lack.
    Unstated,
}

/// One way to run a case.
pub(super) struct Call {
    /// Those of prevc, from its command on.
    arguments: Vec<&'static str>,
    route: Route,
}

#[derive(Clone)]
enum Route {
    /// prevc gets the case as it is.
    Direct,
    /// prevc gets the optimised IR that it has printed for the case.
    ThroughIr,
    /// prevc only builds an executable, for an emulator that it would not choose itself.
    On(Machine),
}

impl fmt::Display for Call {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", self.arguments.join(" "))?;
        match &self.route {
            Route::Direct => Ok(()),
            Route::ThroughIr => write!(out, " through ir"),
            Route::On(machine) => write!(out, " on {machine}"),
        }
    }
}

impl Call {
    fn value_of(&self, option: &str) -> Option<&str> {
        self.arguments.windows(2).find(|pair| pair[0] == option).map(|pair| pair[1])
    }
}

impl Case {
    /// The programs in a folder and below it, except those that are only a part of another.
    pub(super) fn load_all(folder: &Path) -> Result<Vec<Case>> {
        let paths = project::files_under(folder, &["p22", "pir", "ct"])?;
        let mut cases = paths.iter().map(|path| Case::load(path)).collect::<Result<Vec<_>>>()?;
        let parts: Vec<PathBuf> =
            cases.iter().flat_map(|case| case.words("with").map(|word| case.path.with_file_name(word))).collect();
        cases.retain(|case| !parts.contains(&case.path));
        Ok(cases)
    }

    pub(super) fn load(path: &Path) -> Result<Case> {
        static COMMENT: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"(?m)^[#;] (exit|stdin|args|stderr|with|error|fault|undefined|steps|only|through): ([^\r\n]*)")
                .unwrap()
        });
        let text = String::from_utf8_lossy(&fs::read(path)?).into_owned();
        let mut header: HashMap<_, _> = COMMENT.captures_iter(&text).map(|c| (c[1].into(), c[2].into())).collect();
        if path.with_extension("small.in").exists() {
            header.insert("only".into(), "native".into());
        }
        let beside = |ending: &str| {
            fs::read(path.with_extension(format!("small.{ending}"))).or_else(|_| fs::read(path.with_extension(ending)))
        };
        let input = header.remove("stdin").map(String::into_bytes).or(beside("in").ok()).unwrap_or_default();
        let output = beside("out").map_or(Expected::Unstated, Expected::Exactly);
        let name = path.strip_prefix(project::root()).unwrap_or(path).display().to_string();
        Ok(Case { name, path: path.to_owned(), header, input, output })
    }

    fn says(&self, key: &str) -> Option<&str> {
        self.header.get(key).map(String::as_str)
    }

    fn words(&self, key: &str) -> impl Iterator<Item = &str> {
        self.says(key).unwrap_or_default().split_whitespace()
    }

    /// Each way in which it is to be run.
    pub(super) fn calls(&self, options: &Options) -> Vec<Call> {
        let targets: Vec<&str> = TARGETS.into_iter().filter(|&target| target == HOST || !options.host_only).collect();
        let direct = self.direct_calls(&targets, options.all_levels).into_iter();
        let mut calls: Vec<Call> = direct.map(|arguments| Call { arguments, route: Route::Direct }).collect();
        if self.says("through") == Some("ir") {
            let native = targets.iter().map(|target| vec!["run", "--verify", "-t", target, "-O2"]);
            let interpreted = ["-O0", "-O2"].map(|level| vec!["run", "--verify", "--interpret", level]);
            calls.extend(native.chain(interpreted).map(|arguments| Call { arguments, route: Route::ThroughIr }));
        }
        if self.says("error").is_none()
            && self.is_under(&[
                "tests/vectors",
                "tests/emulated",
                "tests/ct",
                "examples/bench/arrays",
                "examples/bench/kernels",
            ])
        {
            calls.extend(self.calls_with_vectors(&targets, options));
        }
        calls
    }

    fn is_under(&self, folders: &[&str]) -> bool {
        folders.iter().any(|folder| self.name.starts_with(folder))
    }

    fn calls_with_vectors(&self, targets: &[&str], options: &Options) -> Vec<Call> {
        let checks = self.says("fault").map(|_| "--checks");
        let build = |target, cpu| ["--verify", "-t", target, "--cpu", cpu].into_iter().chain(checks);
        let direct = |target, cpu| Call {
            arguments: ["run"].into_iter().chain(build(target, cpu)).collect(),
            route: Route::Direct,
        };
        let mut calls = Vec::new();
        if targets.contains(&"riscv64") {
            calls.push(direct("riscv64", RICH_RISCV));
        }
        for level in [AVX2, AVX512].into_iter().filter(|_| targets.contains(&"x86_64")) {
            let is_direct = processors::host_has(level) && !options.emulate;
            if is_direct {
                calls.push(direct("x86_64", level));
            }
            if !options.host_only && (!is_direct || self.is_under(&["tests/emulated"])) {
                calls.push(Call {
                    arguments: build("x86_64", level).collect(),
                    route: Route::On(Machine::emulating(level)),
                });
            }
        }
        if !options.host_only && self.is_under(&["tests/vectors", "tests/emulated"]) {
            let arguments = ["--verify", "-t", "x86_64", "-O2"].into_iter().chain(checks).collect();
            calls.push(Call { arguments, route: Route::On(Machine::qemu_x86_64()) });
        }
        calls
    }

    fn direct_calls(&self, targets: &[&'static str], all_levels: bool) -> Vec<Vec<&'static str>> {
        if self.says("error").is_some() {
            return vec![vec!["check"]];
        }
        let faults = self.says("fault").is_some();
        let run: &[&str] = if faults { &["run", "--verify", "--checks"] } else { &["run", "--verify"] };
        let mut calls = Vec::new();
        let all_levels = all_levels || self.name.starts_with("tests/regress");
        for level in ["-O0", "-O1", "-O2"].into_iter().filter(|&level| all_levels || level != "-O1") {
            // The other levels of a benchmark would take long and show little more.
            let is_benchmark = self.name.starts_with("examples/bench");
            let is_due = |target: &&&str| level == "-O2" || !is_benchmark && (all_levels || **target == HOST);
            calls.extend(targets.iter().filter(is_due).map(|target| [run, &["-t", target, level]].concat()));
            if self.says("only").is_none() && !faults {
                calls.push([run, &["--interpret", level]].concat());
            }
        }
        if !faults && self.says("undefined").is_none() && self.path.extension().is_some_and(|ending| ending == "p22") {
            // Every program must run without an alarm; those that are about checks, and the examples, on each target.
            let is_thorough = self.name.starts_with("tests/checks")
                || self.name.starts_with("examples") && !self.name.starts_with("examples/bench");
            let chosen = targets.iter().filter(|&&target| is_thorough || target == HOST);
            calls.extend(chosen.map(|target| [run, &["--checks", "-t", target, "-O2"]].concat()));
        }
        calls.extend(self.says("steps").map(|_| vec!["run", "--steps"]));
        calls
    }

    /// Makes one of the [`calls`](Self::calls). The error says how it differs from the expectation.
    pub(super) fn run(&self, prevc: &Path, call: &Call) -> Result<()> {
        let scratch = tempfile::tempdir()?;
        let mut program = PathBuf::from(&*self.file_name());
        match &call.route {
            Route::Direct => {}
            Route::ThroughIr => {
                let printed = scratch.path().join("printed.pir");
                succeed(self.prevc(prevc).arg(&program).arg("-o").arg(&printed))?;
                program = printed;
            }
            Route::On(machine) => {
                let executable = scratch.path().join("program");
                let mut build = self.prevc(prevc);
                if *machine == Machine::Bochs {
                    build.env("PREVC_CC", project::c_compiler(Target::X86_64) + " -static");
                }
                succeed(build.args(&call.arguments).arg(&program).args(self.words("with")).arg("-o").arg(&executable))?;
                let arguments: Vec<&str> = self.words("args").collect();
                return self.judge(call, &machine.run(&executable, &arguments, &self.input, SECONDS)?);
            }
        }
        let target = call.value_of("-t").unwrap_or(HOST).parse()?;
        let cpu = call.value_of("--cpu").map(str::parse).transpose()?;
        for machine in Machine::usual(target, cpu) {
            let mut command = self.prevc(prevc);
            command.args(&call.arguments).arg(&program).args(self.words("with"));
            if self.says("args").is_some() {
                command.arg("--").args(self.words("args"));
            }
            if let Machine::Qemu { cpu, .. } = machine {
                command.env("QEMU_CPU", cpu);
            }
            self.judge(call, &command.stdin(file_with(&self.input)?).output()?)?;
        }
        Ok(())
    }

    fn file_name(&self) -> Cow<'_, str> {
        self.path.file_name().expect("a case is a file").to_string_lossy()
    }

    /// The compiler, started in the case's folder.
    fn prevc(&self, prevc: &Path) -> Command {
        let mut command = with_timeout(SECONDS, prevc);
        command.current_dir(self.path.with_file_name(""));
        command
    }

    fn judge(&self, call: &Call, done: &Output) -> Result<()> {
        let file = self.file_name();
        let stderr = String::from_utf8_lossy(&done.stderr);

        let (status, line, printed) = match (self.says("error"), self.says("fault")) {
            (Some(line), _) => (1, Some(line), &done.stderr),
            (_, Some(line)) => (70, Some(line), &done.stdout),
            _ => (self.says("exit").unwrap_or("0").parse()?, None, &done.stdout),
        };
        let shown = excerpt(&done.stderr);
        ensure!(done.status.code() != Some(124) || status == 124, "no answer in {SECONDS} s");
        ensure!(done.status.code() == Some(status), "wanted status {status}, got {}\n{shown}", done.status);
        if let Some(line) = line {
            let first = stderr.split_once(&format!("{file}:")).and_then(|(_, place)| place.split(':').next());
            ensure!(first == Some(line), "wanted a report at line {line}, got\n{shown}");
        }
        if let Some(text) = self.says("stderr") {
            ensure!(stderr.contains(text), "wanted `{text}` on standard error, got\n{shown}");
        }
        if let Ok(wanted) = fs::read(self.path.with_extension("err")) {
            compare(&wanted, &done.stderr).context("standard error differs")?;
        }
        if let Some(steps) = self.says("steps").filter(|_| call.arguments.contains(&"--steps")) {
            ensure!(stderr.lines().any(|line| line == format!("steps: {steps}")), "wanted {steps} steps, got\n{shown}");
        }
        match &self.output {
            Expected::Exactly(wanted) => compare(wanted, printed),
            Expected::Unstated if line.is_none() => bail!("it has no .out file"),
            _ => Ok(()),
        }
    }
}

fn compare(wanted: &[u8], got: &[u8]) -> Result<()> {
    let [mut wanted, mut got] = [wanted, got].map(|text| text.split_inclusive(|&byte| byte == b'\n'));
    for number in 1.. {
        match (wanted.next(), got.next()) {
            (None, None) => break,
            (wanted, got) if wanted == got => {}
            (wanted, got) => {
                let [wanted, got] = [wanted, got].map(|line| excerpt(line.unwrap_or_default()));
                bail!("line {number} of the output: wanted {wanted:?}, got {got:?}");
            }
        }
    }
    Ok(())
}
