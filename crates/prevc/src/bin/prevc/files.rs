//! Reads the inputs, and writes the output whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use prev_source::{Diagnostic, MAX_SOURCE_BYTES, Span};
use prevc::LinkInput;

use crate::args::Build;
use crate::session::{Failure, wrong_call};
use crate::signals;

/// The files of the command line, by where they go.
pub(crate) struct Inputs {
    pub(crate) sources: Vec<PathBuf>,
    pub(crate) for_linker: Vec<LinkInput>,
}

impl Inputs {
    pub(crate) fn of_files(files: &[PathBuf]) -> Result<Inputs, Failure> {
        let (for_linker, sources): (Vec<PathBuf>, _) =
            files.iter().cloned().partition(|path| matches!(ending(path), "c" | "s" | "o" | "a" | "so"));
        for path in &for_linker {
            // Reading nothing is enough to tell a folder.
            File::open(path).and_then(|mut file| file.read(&mut [])).map_err(|cause| read_error(path, &cause))?;
        }
        Ok(Inputs { sources, for_linker: for_linker.into_iter().map(LinkInput::File).collect() })
    }

    /// The files, followed by the libraries.
    pub(crate) fn of(build: &Build) -> Result<Inputs, Failure> {
        let mut inputs = Inputs::of_files(&build.files)?;
        inputs.for_linker.extend(build.library_folders.iter().cloned().map(LinkInput::LibraryFolder));
        inputs.for_linker.extend(build.libraries.iter().cloned().map(LinkInput::Library));
        Ok(inputs)
    }

    /// Whether a file may hold a program that was compiled earlier.
    pub(crate) fn has_compiled_code(&self) -> bool {
        self.for_linker.iter().any(|input| matches!(input, LinkInput::File(path) if matches!(ending(path), "s" | "o")))
    }
}

pub(crate) fn ending(path: &Path) -> &str {
    path.extension().and_then(|ending| ending.to_str()).unwrap_or_default()
}

/// Stops just past the limit on sources, so that an endless input is refused too.
pub(crate) fn read_source(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.map(|_| bytes).map_err(|cause| read_error(path, &cause))
}

fn read_error(path: &Path, cause: &io::Error) -> Diagnostic {
    let error = Diagnostic::error("E3001", Span::NONE, format!("cannot read `{}`: {}", path.display(), plain(cause)));
    if cause.kind() != io::ErrorKind::NotFound || path.extension().is_some() {
        error
    } else if path.with_extension("p22").is_file() {
        error.with_help(format!("there is `{}.p22`", path.display()))
    } else {
        error.with_help("the commands are run, check, explain and completions; a program's own arguments follow `--`")
    }
}

/// The system's words without the number that follows them.
pub(crate) fn plain(cause: &io::Error) -> String {
    let words = cause.to_string();
    words.split(" (os error").next().unwrap_or_default().to_lowercase()
}

pub(crate) enum Output {
    Standard,
    File(PathBuf),
}

impl Output {
    /// Refuses a file that is one of the inputs under any name.
    pub(crate) fn to_file(path: PathBuf, inputs: &[PathBuf]) -> Result<Output, Failure> {
        let identity = |path: &Path| fs::metadata(path).ok().filter(|file| file.is_file()).map(|f| (f.dev(), f.ino()));
        let output = identity(&path);
        match inputs.iter().find(|input| output.is_some() && identity(input) == output) {
            Some(input) => wrong_call(format!("the output would overwrite the input `{}`", input.display())),
            None => Ok(Output::File(path)),
        }
    }

    pub(crate) fn write(&self, bytes: &[u8], executable: bool) -> Result<(), Diagnostic> {
        let (written, name) = match self {
            Output::Standard => {
                (io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()), "the standard output".into())
            }
            Output::File(path) => (replace(path, bytes, executable), format!("`{}`", path.display())),
        };
        match written {
            // A reader that has gone, such as `head`, has all that it wants.
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
                Err(Diagnostic::error("E3002", Span::NONE, format!("cannot write {name}: {}", plain(&cause))))
            }
            _ => Ok(()),
        }
    }
}

fn replace(path: &Path, bytes: &[u8], executable: bool) -> io::Result<()> {
    // A rename would put a plain file in the place of a device, a pipe or the file behind /dev/stdout.
    let is_special = fs::metadata(path).is_ok_and(|file| !file.is_file());
    if is_special || (path.is_symlink() && (path.starts_with("/dev") || path.starts_with("/proc"))) {
        return File::options().append(true).open(path)?.write_all(bytes);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let permissions = Permissions::from_mode(if executable { 0o777 } else { 0o666 });
    signals::postponed(|| {
        let folder = path.parent().unwrap_or(&path);
        let mut file = tempfile::Builder::new().prefix(".prevc-").permissions(permissions).tempfile_in(folder)?;
        file.write_all(bytes)?;
        file.persist(&path)?;
        Ok(())
    })
}
