//! Keeps the built runtime in the user's cache folder, since building it takes far longer than the rest.
//!
//! An entry appears by a rename, so several prevc can run at once, and ends in a checksum, so a damaged one is
//! built again. The cache is only ever a help: if it cannot be used, the runtime is built each time.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::os::unix::fs::DirBuilderExt;
use std::path::PathBuf;
use std::{env, fs, io};

/// The bytes that were stored under this key, or else the result of `build`.
pub(crate) fn get_or_build<E>(key: impl Hash, build: impl FnOnce() -> Result<Vec<u8>, E>) -> Result<Vec<u8>, E> {
    let Some(folder) = folder() else { return build() };
    let entry = folder.join(format!("runtime-{:016x}", hash(key)));
    if let Ok(stored) = fs::read(&entry)
        && let Some((object, checksum)) = stored.split_last_chunk()
        && *checksum == hash(object).to_le_bytes()
    {
        return Ok(object.to_vec());
    }
    let object = build()?;
    let store = || -> io::Result<()> {
        // The XDG specification asks for this mode, since other programs will keep private things there.
        fs::DirBuilder::new().recursive(true).mode(0o700).create(&folder)?;
        let mut file = tempfile::NamedTempFile::new_in(&folder)?;
        file.write_all(&[&object[..], &hash(&object[..]).to_le_bytes()].concat())?;
        file.persist(entry)?;
        Ok(())
    };
    store().ok();
    Ok(object)
}

fn folder() -> Option<PathBuf> {
    let absolute = |variable| env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    Some(absolute("XDG_CACHE_HOME").or_else(|| Some(absolute("HOME")?.join(".cache")))?.join("prevc"))
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
