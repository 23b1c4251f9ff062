//! Between URIs and paths. Editors differ in what they escape, so a file is known by its path.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Component, Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// The absolute path of a file. Any other document, such as one that was never saved, gets a relative one.
pub(crate) fn of_uri(uri: &Uri) -> PathBuf {
    match uri.as_str().strip_prefix("file:") {
        Some(_) => normalised(OsString::from_vec(percent_decode_str(uri.path().as_str()).collect()).as_ref()),
        None => uri.as_str().into(),
    }
}

pub(crate) fn to_uri(path: &Path) -> Option<Uri> {
    format!("file://{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED)).parse().ok()
}

/// The path without `.` and `..`.
pub(crate) fn normalised(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut normal, component| {
        match component {
            Component::ParentDir => _ = normal.pop(),
            Component::CurDir => {}
            _ => normal.push(component),
        }
        normal
    })
}

pub(crate) fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending))
}
