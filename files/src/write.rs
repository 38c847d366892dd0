//! Files that are whole or absent.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::Path;

use crate::error::{Error, Result};

const UNFINISHED: &str = "m2ical-tmp";

/// Writes a file whole or not at all: beside its place, synced, and then renamed. Its folder is
/// made if need be.
///
/// # Errors
/// [`Error::Failure`] if the system refuses any step. An earlier file at `path` is then untouched.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        // Other machines may be writing the same file, and their process numbers can be ours.
        let mut attempt = 0;
        let (temporary, mut file) = loop {
            let temporary =
                path.with_extension(format!("{}-{attempt}.{UNFINISHED}", std::process::id()));
            match File::create_new(&temporary) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
                file => break (temporary, file?),
            }
        };
        let done = file
            .write_all(bytes)
            .and_then(|()| file.sync_all())
            .and_then(|()| fs::rename(&temporary, path));
        done.inspect_err(|_| _ = fs::remove_file(&temporary))
    };
    write().map_err(|cause| Error::cannot("write", path, cause))
}

/// Whether a file is what an interrupted [`write_whole`] left behind.
pub fn is_unfinished(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == UNFINISHED)
}
