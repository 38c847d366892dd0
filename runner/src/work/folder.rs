//! Claiming and locking a results folder, so that different experiments never mix in it.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use m2ical_files::{Error, Result, is_unfinished, take_sync_note};
use m2ical_results::folder::{CLAIM, Turn, entries};

use super::job::Observer;

/// Whoever wants to work in a folder.
pub(crate) trait Claim {
    /// Refuses a folder that holds someone else's work.
    fn check(&self, folder: &Path) -> Result<()>;

    /// What marks the folder as theirs.
    fn text(&self) -> String;

    /// Marks the folder, and copies in what the work reads, so that the folder stands alone.
    fn mark(&self, folder: &Path, observer: &dyn Observer) -> Result<()>;
}

/// A folder that has been claimed, and is locked for as long as this lives. The system drops a dead
/// process's locks.
pub(crate) struct Folder {
    pub(crate) path: PathBuf,
    _lock: File,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Holding {
    Alone,
    /// With other shards.
    Shared,
}

pub(super) fn lock_file(path: &Path) -> Result<File> {
    let open = || {
        fs::create_dir_all(path.parent().unwrap_or(path)).and_then(|()| {
            File::options().read(true).write(true).create(true).truncate(false).open(path)
        })
    };
    open().map_err(|cause| Error::cannot("write", path, cause))
}

/// Whether the caller may go on after trying a lock. That includes a file system without locks,
/// where work may be done twice but is safe, since files are whole or absent.
pub(super) fn acquired(attempt: std::result::Result<(), TryLockError>) -> bool {
    !matches!(attempt, Err(TryLockError::WouldBlock))
}

impl Folder {
    pub(crate) fn open(
        path: &Path,
        claim: &dyn Claim,
        holding: Holding,
        observer: &dyn Observer,
    ) -> Result<Self> {
        // Once before anything is made in it, and again once no other process can be claiming it.
        claim.check(path)?;
        let _turn = Turn::take(path);
        let claiming = lock_file(&path.join("work/claiming"))?;
        if let Err(cause) = claiming.lock() {
            observer.note(&format!(
                "{}: files cannot be locked here ({cause}), so shards may repeat each other's \
                 work, and a second process is not turned away",
                path.display()
            ));
        }
        claim.check(path)?;

        let is_claimed =
            fs::read(path.join(CLAIM)).is_ok_and(|bytes| bytes == claim.text().as_bytes());
        let lock = take_lock(path, holding, is_claimed)?;
        claim.mark(path, observer)?;
        // Without locks, another experiment may have marked it in the same moment.
        claim.check(path)?;
        if let Some(note) = take_sync_note() {
            observer.note(note);
        }
        Ok(Self { path: path.into(), _lock: lock })
    }
}

fn take_lock(path: &Path, holding: Holding, is_claimed: bool) -> Result<File> {
    let lock = lock_file(&path.join("work/lock"))?;
    let busy =
        || Error::Failure(format!("{}: another m2ical is working in this folder", path.display()));
    // Shards of a smaller run must not go on beside those of a larger.
    if holding == Holding::Alone || !is_claimed {
        match lock.try_lock() {
            Ok(()) => remove_unfinished_files(path),
            Err(TryLockError::WouldBlock) => return Err(busy()),
            // Without locks, an unfinished file may be one that a live process is writing.
            Err(TryLockError::Error(_)) => {}
        }
    }
    if holding == Holding::Shared {
        let _ = lock.unlock();
        if !acquired(lock.try_lock_shared()) {
            return Err(busy());
        }
    }
    Ok(lock)
}

/// Clears what killed processes left half written. Only safe under the exclusive lock.
fn remove_unfinished_files(path: &Path) {
    let phases = entries(&path.join("work"));
    let folders = phases.chain(["", "work", "players", "inputs"].map(|name| path.join(name)));
    for file in folders.flat_map(|folder| entries(&folder)).filter(|file| is_unfinished(file)) {
        let _ = fs::remove_file(file);
    }
}
