//! Files that are whole or absent.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Error, Result};

const UNFINISHED: &str = "m2ical-tmp";
/// How often a write starts again after its temporary file has vanished.
const RETRIES: usize = 10;

/// What macOS answers to a sync on an SMB share. Unlike on Linux it is not EOPNOTSUPP, and has no kind.
const APPLE_ENOTSUP: i32 = 45;

static SYNC_SKIPPED: AtomicBool = AtomicBool::new(false);
static SYNC_NOTED: AtomicBool = AtomicBool::new(false);

/// Writes a file whole or not at all: beside its place, synced, and then renamed. Its folder is
/// made if need be. On a file system that cannot sync, that step is left out.
///
/// # Errors
/// [`Error::Failure`] if the system refuses any step. An earlier file at `path` is then untouched.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut outcome = write_and_rename(path, bytes);
    // Where locks do not reach across machines, another process may clear the temporary file away.
    for _ in 0..RETRIES {
        if outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::NotFound) {
            outcome = write_and_rename(path, bytes);
        }
    }
    outcome.map_err(|cause| Error::cannot("write", path, cause))
}

fn write_and_rename(path: &Path, bytes: &[u8]) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    let (temporary, mut file) = create_beside(path)?;
    file.write_all(bytes)
        .and_then(|()| sync_if_supported(&file))
        .and_then(|()| fs::rename(&temporary, path))
        .inspect_err(|_| _ = fs::remove_file(&temporary))
}

fn create_beside(path: &Path) -> io::Result<(PathBuf, File)> {
    // Other machines may be writing the same file, and their process numbers can be ours.
    let mut attempt = 0;
    loop {
        let temporary =
            path.with_extension(format!("{}-{attempt}.{UNFINISHED}", std::process::id()));
        match File::create_new(&temporary) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
            file => return Ok((temporary, file?)),
        }
    }
}

/// ENOSYS, EOPNOTSUPP, ENOTSUP and EINVAL mean that there is no sync here. Other errors may mean lost
/// data.
fn means_no_sync(error: &io::Error, is_apple: bool) -> bool {
    matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
        || (is_apple && error.raw_os_error() == Some(APPLE_ENOTSUP))
}

fn sync_if_supported(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if means_no_sync(&error, cfg!(target_vendor = "apple")) => {
            SYNC_SKIPPED.store(true, Ordering::Relaxed);
            Ok(())
        }
        outcome => outcome,
    }
}

/// A note for the user if [`write_whole`] could not sync a file. It is given once in a process.
pub fn take_sync_note() -> Option<&'static str> {
    let is_due = SYNC_SKIPPED.load(Ordering::Relaxed) && !SYNC_NOTED.swap(true, Ordering::Relaxed);
    is_due.then_some(
        "this file system cannot sync files (fsync), so a power cut may damage the latest ones",
    )
}

/// Whether a file is what an interrupted [`write_whole`] left behind.
pub fn is_unfinished(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == UNFINISHED)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_share_on_macos_cannot_sync_but_a_failed_disk_is_an_error() {
        const EIO: i32 = 5;
        assert!(means_no_sync(&io::Error::from_raw_os_error(APPLE_ENOTSUP), true));
        assert!(!means_no_sync(&io::Error::from_raw_os_error(APPLE_ENOTSUP), false));
        assert!(!means_no_sync(&io::Error::from_raw_os_error(EIO), true));
    }
}
