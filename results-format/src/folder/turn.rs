//! Taking turns, so that two commands never both find a folder free.

use std::fs::{self, File};
use std::path::Path;

/// While this lives, no other command judges or fills the folder. It leaves no file behind.
#[must_use]
pub struct Turn {
    _locked: Option<File>,
}

impl Turn {
    /// Makes the folder, and waits for its lock. Where a folder cannot be locked, as on Windows and on
    /// some network file systems, there is no waiting. Other faults show when it is written.
    pub fn take(folder: &Path) -> Self {
        let lock = || {
            fs::create_dir_all(folder)?;
            let opened = File::open(folder)?;
            opened.lock().map(|()| opened)
        };
        Self { _locked: lock().ok() }
    }
}
