//! Sorts and reads the inputs.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use prev_source::internal::Patient;
use prev_source::{Diagnostic, MAX_SOURCE_BYTES, Span};
use prevc::LinkInput;

use crate::args::Build;
use crate::session::{Failure, wrong_call};

/// The files of the command line, by where they go.
pub(crate) struct Inputs {
    pub(crate) sources: Vec<PathBuf>,
    pub(crate) for_linker: Vec<LinkInput>,
}

impl Inputs {
    pub(crate) fn of_files(files: &[PathBuf]) -> Result<Inputs, Failure> {
        refuse_second_dash(files)?;
        let (for_linker, sources): (Vec<PathBuf>, _) =
            files.iter().cloned().partition(|path| matches!(&*ending(path), "c" | "s" | "o" | "a" | "so"));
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

    /// Lets the executable load shared libraries from where they were linked, as it has to if it is run at once.
    pub(crate) fn load_from_here(&mut self) {
        let folders_of = |input: &LinkInput| match input {
            LinkInput::LibraryFolder(folder) => vec![folder.clone()],
            // The name under which it is loaded may be that of the link or of its target.
            LinkInput::File(path) if ending(path) == "so" => {
                [path.clone()].into_iter().chain(fs::canonicalize(path)).map(|path| path.with_file_name("")).collect()
            }
            _ => Vec::new(),
        };
        let folders: Vec<PathBuf> = self.for_linker.iter().flat_map(folders_of).collect();
        self.for_linker.extend(folders.into_iter().map(LinkInput::LoadFolder));
    }

    /// Whether a file may hold a program that was compiled earlier.
    pub(crate) fn has_compiled_code(&self) -> bool {
        self.for_linker
            .iter()
            .any(|input| matches!(input, LinkInput::File(path) if matches!(&*ending(path), "s" | "o")))
    }
}

pub(crate) fn refuse_second_dash(files: &[PathBuf]) -> Result<(), Failure> {
    if files.iter().filter(|path| is_dash(path)).count() > 1 {
        return wrong_call("`-` is given twice, but standard input can be read only once");
    }
    Ok(())
}

/// In small letters. The C compiler gets a file under its own name, and so still tells `.C` from `.c`.
pub(crate) fn ending(path: &Path) -> String {
    path.extension().and_then(|ending| ending.to_str()).unwrap_or_default().to_ascii_lowercase()
}

/// Whether the path stands for standard input or output.
pub(crate) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Gives a source's name for messages, and its bytes. Stops just past the limit on sources, so that an endless input
/// is refused too.
pub(crate) fn read_source(path: &Path) -> Result<(String, Vec<u8>), Diagnostic> {
    let (name, stream): (&Path, io::Result<Box<dyn Read>>) = match is_dash(path) {
        true => ("<stdin>".as_ref(), Ok(Box::new(Patient(io::stdin())))),
        false => (path, File::open(path).map(|file| Box::new(file) as _)),
    };
    let mut bytes = Vec::new();
    let read = stream.and_then(|stream| stream.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.map(|_| (name.to_string_lossy().into_owned(), bytes)).map_err(|cause| read_error(name, &cause))
}

fn read_error(path: &Path, cause: &io::Error) -> Diagnostic {
    let error = Diagnostic::error("E3001", Span::NONE, format!("cannot read `{}`: {}", path.display(), plain(cause)));
    if cause.kind() != io::ErrorKind::NotFound || path.extension().is_some() {
        error
    } else if path.with_extension("p22").is_file() {
        error.with_help(format!("there is `{}.p22`", path.display()))
    } else {
        error.with_help("`prevc --help` lists the commands; a program's own arguments follow `--`")
    }
}

/// The system's words without the number that follows them.
pub(crate) fn plain(cause: &io::Error) -> String {
    let words = cause.to_string();
    words.split(" (os error").next().unwrap_or_default().to_lowercase()
}

/// The path itself, or the .p22 files under a folder. The search passes over hidden names and follows no link.
pub(crate) fn sources_at(path: &Path) -> Vec<Result<PathBuf, Diagnostic>> {
    if is_dash(path) || !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let mut entries = match fs::read_dir(path).and_then(Iterator::collect::<Result<Vec<_>, _>>) {
        Ok(entries) => entries,
        Err(cause) => return vec![Err(read_error(path, &cause))],
    };
    entries.retain(|entry| {
        let is_wanted = |kind: fs::FileType| kind.is_dir() || kind.is_file() && ending(&entry.path()) == "p22";
        !entry.file_name().as_encoded_bytes().starts_with(b".") && entry.file_type().is_ok_and(is_wanted)
    });
    entries.sort_by_key(fs::DirEntry::file_name);
    entries.iter().flat_map(|entry| sources_at(&entry.path())).collect()
}
