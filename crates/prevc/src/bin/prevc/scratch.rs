//! Takes over the file that a tool writes, so that nothing of it stays on the disk.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use prev_source::{Diagnostic, Span};

use crate::files::plain;
use crate::session::Failure;
use crate::signals;

/// Lets a tool write a file, and gives it open but without a name.
pub(crate) fn made_by<T>(tool: impl FnOnce(&Path) -> Result<T, prevc::Error>) -> Result<(File, T), Failure> {
    signals::postponed(|| {
        let scratch = tempfile::TempDir::with_prefix("prevc-").map_err(scratch_error)?;
        let path = scratch.path().join("output");
        let result = tool(&path)?;
        Ok((File::open(path).map_err(scratch_error)?, result))
    })
}

pub(crate) fn read_all(mut file: File) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes).map(|_| bytes).map_err(scratch_error)
}

pub(crate) fn scratch_error(cause: io::Error) -> Diagnostic {
    let message = format!("cannot use a scratch file in `{}`: {}", std::env::temp_dir().display(), plain(&cause));
    Diagnostic::error("E3002", Span::NONE, message).with_help("set TMPDIR to a folder that can be written")
}
