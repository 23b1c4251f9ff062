//! Assembles, links and runs programs with the system's C compiler and QEMU.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use prev_asm::{Cpu, Target};
use prev_source::{Diagnostic, Span};
use tempfile::TempDir;

use crate::tool::Tool;
use crate::{Error, runtime_cache};

/// Past this many bytes of RISC-V assembly, relaxing calls and addresses takes the linker longer than it is worth.
const LARGEST_RELAXED: usize = 1 << 20;

/// Assembly is cut into parts of at least so many bytes, and at most so many parts. The number of processors has no say,
/// so that an executable is the same on every machine.
const SMALLEST_PART: usize = 1 << 18;
const MOST_PARTS: usize = 8;

const RUNTIME_FLAGS: [&str; 3] = ["-O2", "-fno-stack-protector", "-c"];

/// The tools for one target. `PREVC_CC` and `PREVC_QEMU` in the environment replace the usual ones.
#[derive(Clone, Debug)]
pub struct Toolchain {
    target: Target,
    cc: Tool,
    /// Absent if the host runs the target's code itself.
    qemu: Option<Tool>,
    for_debugger: bool,
    /// QEMU would not find the target's dynamic loader.
    is_static: bool,
}

/// Something to link with a program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinkInput {
    /// A C source, assembly, an object, an archive or a shared library.
    File(PathBuf),
    /// A library by its name, as with `-l`.
    Library(OsString),
    /// A folder in which to look for libraries, as with `-L`.
    LibraryFolder(PathBuf),
    /// A folder from which the executable loads shared libraries, if it is run here and now.
    #[doc(hidden)]
    LoadFolder(PathBuf),
}

/// Who has the `main` of an executable with the runtime.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    Program,
    ProgramForDebugger,
    InC,
}

impl Toolchain {
    /// Chooses the tools. Whether they are installed shows when they are first used.
    pub fn new(target: Target) -> Toolchain {
        if Target::host() == Some(target) {
            let cc = Tool::new("PREVC_CC", "cc", "gcc");
            return Toolchain { target, cc, qemu: None, for_debugger: false, is_static: false };
        }
        let package = format!("gcc-{target}-linux-gnu").replace('_', "-");
        let cc = Tool::new("PREVC_CC", &format!("{target}-linux-gnu-gcc"), &package);
        Toolchain {
            target,
            cc,
            qemu: Some(Tool::new("PREVC_QEMU", &format!("qemu-{target}"), "qemu-user")),
            for_debugger: false,
            is_static: true,
        }
    }

    /// Has QEMU emulate such a processor, unless `PREVC_QEMU` or `QEMU_CPU` names one.
    #[must_use]
    pub fn cpu(mut self, cpu: Cpu) -> Toolchain {
        if let Some(qemu) = self.qemu.as_mut().filter(|_| std::env::var_os("QEMU_CPU").is_none()) {
            qemu.add_default("-cpu", &cpu.for_qemu());
        }
        self
    }

    /// Makes executables that need no dynamic loader, on the host too.
    #[doc(hidden)]
    #[must_use]
    pub fn statically(self) -> Toolchain {
        Toolchain { is_static: true, ..self }
    }

    /// Whether C files get debug information, and the runtime's `main` another name, so that a debugger's `main` is
    /// the program's alone.
    pub(crate) fn for_debugger(self, for_debugger: bool) -> Toolchain {
        Toolchain { for_debugger, ..self }
    }

    /// Makes an object file of a program's assembly, without the runtime.
    pub fn assemble(&self, assembly: &str, object: &Path) -> Result<(), Error> {
        let scratch = Scratch::new()?;
        let mut cc = self.cc_for(assembly);
        cc.arg(scratch.write("program.s", assembly)?).arg("-c").arg("-o").arg(operand(object));
        self.cc.run(&mut cc, "assemble").map(drop)
    }

    /// Makes an executable of a program's assembly, the runtime and the other inputs. Gives the warnings that
    /// the C compiler printed.
    pub fn link(&self, assembly: &str, others: &[LinkInput], executable: &Path) -> Result<String, Error> {
        match self.for_debugger {
            true => self.link_with(Start::ProgramForDebugger, assembly, others, executable),
            false => self.link_with(Start::Program, assembly, others, executable),
        }
    }

    /// As [`link`](Self::link), for code without an entry. One of the other inputs has to define `main`.
    #[doc(hidden)]
    pub fn link_library(&self, assembly: &str, others: &[LinkInput], executable: &Path) -> Result<String, Error> {
        self.link_with(Start::InC, assembly, others, executable)
    }

    fn link_with(
        &self,
        start: Start,
        assembly: &str,
        others: &[LinkInput],
        executable: &Path,
    ) -> Result<String, Error> {
        let scratch = Scratch::new()?;
        let mut cc = self.cc_on(assembly, &scratch)?;
        // The runtime follows the program directly, so that its slack lies after the program's data.
        cc.arg(scratch.write("runtime.o", self.runtime_object(start, &scratch)?)?);
        cc.args(self.for_debugger.then_some("-g"));
        cc.args((start == Start::ProgramForDebugger).then_some("-Wl,--wrap=main"));
        self.finish_link(cc, &scratch, others, executable)
    }

    /// As [`link`](Self::link), for code that needs no runtime. One of the other inputs has to define `main`.
    pub fn link_without_runtime(
        &self,
        assembly: &str,
        others: &[LinkInput],
        executable: &Path,
    ) -> Result<String, Error> {
        let scratch = Scratch::new()?;
        self.finish_link(self.cc_on(assembly, &scratch)?, &scratch, others, executable)
    }

    fn finish_link(
        &self,
        mut cc: Command,
        scratch: &Scratch,
        others: &[LinkInput],
        executable: &Path,
    ) -> Result<String, Error> {
        cc.arg("-O2");
        for (index, input) in others.iter().enumerate() {
            match input {
                // gcc hands the bare name of a C file on to cc1, which would take it for a file of options.
                LinkInput::File(path) if is_c_with_at_sign(path) => {
                    let alias = scratch
                        .link(&format!("input{index}.{}", path.extension().unwrap_or_default().display()), path)?;
                    cc.arg("-iquote").arg(operand(&path.with_file_name(""))).arg(alias)
                }
                LinkInput::File(path) => cc.arg(operand(path)),
                LinkInput::Library(name) => cc.arg(OsString::from_iter(["-l".as_ref(), name.as_os_str()])),
                LinkInput::LibraryFolder(path) => cc.arg("-L").arg(operand(path)),
                LinkInput::LoadFolder(_) => continue,
            };
        }
        if self.qemu.is_none() {
            cc.args(load_path_options(others));
        }
        cc.arg(if self.is_static { "-static" } else { "-no-pie" });
        self.cc.run(cc.arg("-o").arg(operand(executable)), "build the executable")
    }

    /// The command that runs an executable: under QEMU, unless it is for this machine.
    pub fn command(&self, executable: &Path) -> Command {
        let Some(qemu) = &self.qemu else { return Command::new(operand(executable)) };
        let mut command = qemu.command();
        command.arg(operand(executable));
        command
    }

    /// Says why a [`command`](Self::command) could not be started.
    #[doc(hidden)]
    pub fn start_error(&self, cause: &io::Error) -> Error {
        match &self.qemu {
            Some(qemu) => qemu.missing(cause),
            None => Diagnostic::error("E3002", Span::NONE, format!("the built program cannot be run: {cause}"))
                .with_help("set TMPDIR to a folder from which programs may be run")
                .into(),
        }
    }

    /// The C compiler, with the options that suit this assembly.
    fn cc_for(&self, assembly: &str) -> Command {
        let mut cc = self.cc.command();
        if self.target == Target::Riscv64 && assembly.len() > LARGEST_RELAXED {
            cc.args(["-mno-relax", "-Wl,--no-relax"]);
        }
        cc
    }

    /// The C compiler, with the program as its first inputs. A large one is assembled ahead, in parts at the same time.
    fn cc_on(&self, assembly: &str, scratch: &Scratch) -> Result<Command, Error> {
        let mut cc = self.cc_for(assembly);
        if let Some(parts) = prev_asm::split(assembly, MOST_PARTS.min(assembly.len() / SMALLEST_PART)) {
            let mut assemblers = Vec::new();
            for (index, part) in parts.into_iter().enumerate() {
                let source = scratch.write(&format!("program{index}.s"), part)?;
                let (object, mut assembler) = (source.with_extension("o"), self.cc_for(assembly));
                assembler.arg(source).arg("-c").arg("-o").arg(&object);
                assemblers.push(assembler);
                cc.arg(object);
            }
            self.cc.run_together(&mut assemblers, "assemble")?;
        } else if !assembly.is_empty() {
            cc.arg(scratch.write("program.s", assembly)?);
        }
        Ok(cc)
    }

    fn runtime_object(&self, start: Start, scratch: &Scratch) -> Result<Vec<u8>, Error> {
        let definitions = match start {
            Start::Program => "#define PREV_PROGRAM\n",
            Start::ProgramForDebugger => "#define PREV_PROGRAM\n#define main __wrap_main\n",
            Start::InC => "#define PREV_LIBRARY\n",
        };
        let source = definitions.to_owned() + &prev_runtime::source();
        // An upgrade of the compiler changes its file.
        let version =
            self.cc.file().and_then(|file| file.metadata().ok()).map(|file| (file.len(), file.modified().ok()));
        runtime_cache::get_or_build((&source, RUNTIME_FLAGS, &self.cc, version), || {
            let source = scratch.write("runtime.c", &source)?;
            let object = source.with_extension("o");
            self.cc
                .run(self.cc.command().args(RUNTIME_FLAGS).arg(source).arg("-o").arg(&object), "build the runtime")?;
            fs::read(object)
                .map_err(|_| Diagnostic::error("E3004", Span::NONE, "the C compiler wrote no output").into())
        })
    }
}

/// The path in a form that no tool takes for an option, a file of options or a command to look up.
fn operand(path: &Path) -> PathBuf {
    if path.as_os_str().as_bytes().starts_with(b"./") { path.to_owned() } else { Path::new(".").join(path) }
}

/// Sets `DT_RPATH`, which also serves the libraries that libraries need. It would outrank `LD_LIBRARY_PATH`, so it starts
/// with that.
fn load_path_options(inputs: &[LinkInput]) -> Vec<OsString> {
    let mut folders = Vec::new();
    for input in inputs {
        if let LinkInput::LoadFolder(folder) = input {
            folders.push(operand(folder).into_os_string());
        }
    }
    if folders.is_empty() {
        return Vec::new();
    }
    folders.splice(..0, env::var_os("LD_LIBRARY_PATH").filter(|path| !path.is_empty()));
    let words = ["--disable-new-dtags".into(), "-rpath".into(), folders.join(":".as_ref())];
    words.into_iter().flat_map(|word| ["-Xlinker".into(), word]).collect()
}

/// Whether the name starts with `@`, and the file goes through the preprocessor.
fn is_c_with_at_sign(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_bytes().starts_with(b"@"))
        && path.extension().is_some_and(|ending| ["c", "C", "S"].iter().any(|known| ending == *known))
}

/// A folder that is removed when this is dropped.
struct Scratch(TempDir);

impl Scratch {
    fn new() -> Result<Scratch, Error> {
        TempDir::with_prefix("prevc-").map(Scratch).map_err(scratch_error)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<PathBuf, Error> {
        let path = self.0.path().join(name);
        fs::write(&path, contents).map_err(scratch_error)?;
        Ok(path)
    }

    fn link(&self, name: &str, original: &Path) -> Result<PathBuf, Error> {
        let path = self.0.path().join(name);
        fs::canonicalize(original).and_then(|original| symlink(original, &path)).map_err(scratch_error)?;
        Ok(path)
    }
}

fn scratch_error(cause: io::Error) -> Error {
    Diagnostic::error("E3002", Span::NONE, format!("cannot write a scratch file: {cause}")).into()
}
