//! Writes the output whole or not at all. What a path leads to decides how, never what it is called.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::{FileExt, MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use prev_source::internal::Patient;
use prev_source::{Diagnostic, Span};
use rustix::fs::{PROC_SUPER_MAGIC, statfs};
use rustix::io::Errno;

use crate::files::{is_dash, plain};
use crate::session::{Failure, wrong_call};
use crate::signals;

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

pub(crate) enum Output {
    Standard,
    File(PathBuf),
}

impl Output {
    /// Refuses a file that is one of the inputs under any name.
    pub(crate) fn to_file(path: PathBuf, inputs: &[PathBuf]) -> Result<Output, Failure> {
        let Some(output) = fs::metadata(&path).ok().filter(Metadata::is_file) else { return Ok(Output::File(path)) };
        let metadata = |input: &Path| match is_dash(input) {
            true => duplicate(io::stdin().as_fd())?.metadata(),
            false => fs::metadata(input),
        };
        match inputs.iter().find(|input| metadata(input).is_ok_and(|input| is_same(&input, &output))) {
            Some(input) => wrong_call(format!("the output would overwrite the input `{}`", input.display())),
            None => Ok(Output::File(path)),
        }
    }

    pub(crate) fn write(&self, bytes: &[u8], executable: bool) -> Result<(), Diagnostic> {
        self.judge(match self {
            Output::Standard => pour(io::stdout(), bytes),
            Output::File(path) => write_file(path, bytes, executable),
        })
    }

    /// The error, if any, for how writing to this output went.
    pub(crate) fn judge(&self, written: io::Result<()>) -> Result<(), Diagnostic> {
        // A reader that has gone, such as `head`, has all that it wants.
        let Some(cause) = written.err().filter(|cause| cause.kind() != ErrorKind::BrokenPipe) else { return Ok(()) };
        let name = match self {
            Output::Standard => "the standard output".into(),
            Output::File(path) => format!("`{}`", path.display()),
        };
        Err(Diagnostic::error("E3002", Span::NONE, format!("cannot write {name}: {}", plain(&cause))))
    }
}

fn write_file(path: &Path, bytes: &[u8], executable: bool) -> io::Result<()> {
    // This comes first, so that links are followed only where the kernel would.
    let old = match fs::metadata(path) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => None,
        found => Some(found?),
    };
    match (follow_links(path)?, &old) {
        (Some(place), None) => signals::postponed(|| replace(&place, None, bytes, executable)),
        (Some(place), Some(old)) if old.is_file() => signals::postponed(|| {
            replace(&place, Some(old), bytes, executable).or_else(|cause| match cause.kind() {
                ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem | ErrorKind::ResourceBusy => {
                    overwrite(&place, old, bytes, executable)
                }
                _ => Err(cause),
            })
        }),
        _ => pour(open_stream(path, old.as_ref())?, bytes),
    }
}

/// The path at the end of any links, where no file need be yet. There is none if the way leads through /proc, where a
/// link stands for a file that some process has open.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = Path::new(".").join(path);
    for _ in 0..=MOST_LINKS {
        if statfs(folder_of(&path)).is_ok_and(|system| system.f_type == PROC_SUPER_MAGIC) {
            return Ok(None);
        }
        let Ok(target) = fs::read_link(&path) else { return Ok(Some(path)) };
        path = folder_of(&path).join(target);
    }
    Err(Errno::LOOP.into())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// Opens a device, a pipe or a file that is open already. prevc's own streams go on from where they are.
fn open_stream(path: &Path, metadata: Option<&Metadata>) -> io::Result<File> {
    let own = [duplicate(io::stdout().as_fd()), duplicate(io::stderr().as_fd())];
    let is_it = |stream: &File| stream.metadata().is_ok_and(|own| metadata.is_some_and(|it| is_same(&own, it)));
    own.into_iter().flatten().find(is_it).map_or_else(|| File::options().append(true).open(path), Ok)
}

fn duplicate(stream: BorrowedFd) -> io::Result<File> {
    stream.try_clone_to_owned().map(File::from)
}

fn is_same(one: &Metadata, other: &Metadata) -> bool {
    (one.dev(), one.ino()) == (other.dev(), other.ino())
}

fn pour(stream: impl Write, bytes: &[u8]) -> io::Result<()> {
    let mut stream = Patient(stream);
    stream.write_all(bytes)?;
    stream.flush()
}

/// Writes a new file beside the place, and renames it.
fn replace(place: &Path, old: Option<&Metadata>, bytes: &[u8], executable: bool) -> io::Result<()> {
    let fresh = Permissions::from_mode(if executable { 0o777 } else { 0o666 });
    let mode = old.map_or(fresh, |old| kept_mode(old, executable));
    let mut file =
        tempfile::Builder::new().prefix(".prevc-").permissions(mode.clone()).tempfile_in(folder_of(place))?;
    if let Some(old) = old {
        // Only root may give a file away, and some file systems have neither owners nor modes.
        let new = file.as_file();
        fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid()))).ok();
        new.set_permissions(mode).ok();
    }
    file.as_file_mut().write_all(bytes)?;
    file.persist(place)?;
    Ok(())
}

/// Writes into a file that cannot be replaced, and puts its contents back if that fails.
fn overwrite(place: &Path, old: &Metadata, bytes: &[u8], executable: bool) -> io::Result<()> {
    let file = File::options().write(true).open(place)?;
    if old.nlink() > 1 {
        // Another of its names may be that of a source.
        return Err(io::Error::other("it cannot be replaced, and writing into it would change its hard links"));
    }
    let mut covered = Vec::new();
    // A file may be writable without being readable.
    File::open(place).and_then(|file| file.take(bytes.len() as u64).read_to_end(&mut covered)).ok();
    if let Err(cause) = file.write_all_at(bytes, 0).and_then(|()| file.set_len(bytes.len() as u64)) {
        file.set_len(old.len()).ok();
        file.write_all_at(&covered, 0).ok();
        return Err(cause);
    }
    // Only its owner may change a file's mode.
    file.set_permissions(kept_mode(old, executable)).ok();
    Ok(())
}

/// The old file's mode, except that an executable which nobody could run may be run by whoever may read it.
fn kept_mode(old: &Metadata, executable: bool) -> Permissions {
    let mode = old.mode() & 0o777;
    Permissions::from_mode(if executable && mode & 0o111 == 0 { mode | (mode & 0o444) >> 2 } else { mode })
}
