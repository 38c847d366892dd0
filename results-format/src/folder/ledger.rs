//! Telling the files that m2ical wrote from those that a user wrote or edited.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use m2ical_files::{Error, Result, text, write_whole};

use super::contents::is_claimed;

/// Where a user's file goes when m2ical needs its name.
const KEPT: &str = "kept";

/// Writes one set of a folder's files, such as its report, and records their checksums. A file
/// that does not match the record is the user's, and is never overwritten.
pub struct Ledger {
    folder: PathBuf,
    /// `None` if the user has deleted `work/`, which is then not made again.
    path: Option<PathBuf>,
    checksums: BTreeMap<String, u64>,
    is_recorded: bool,
    /// Judges by its bytes a file for which the folder has no record.
    looks_ours: fn(&[u8]) -> bool,
    notes: Vec<String>,
}

/// FNV-1a.
fn checksum(bytes: &[u8]) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, step)
}

fn record_path(folder: &Path, set: &str) -> Option<PathBuf> {
    if !is_claimed(folder) {
        return Some(folder.join(format!(".m2ical-{set}.json")));
    }
    let work = folder.join("work");
    work.is_dir().then(|| work.join(format!("written-{set}.json")))
}

fn read_record(path: &Path) -> Option<BTreeMap<String, u64>> {
    serde_json::from_str(&text::read(path, text::DATA_BYTES).ok()?).ok()
}

impl Ledger {
    /// Reads the record of the files in `set`. Where there is none, `looks_ours` decides.
    pub fn open(folder: &Path, set: &str, looks_ours: fn(&[u8]) -> bool) -> Self {
        let path = record_path(folder, set);
        let record = path.as_deref().and_then(read_record);
        Self {
            folder: folder.into(),
            path,
            is_recorded: record.is_some(),
            checksums: record.unwrap_or_default(),
            looks_ours,
            notes: Vec::new(),
        }
    }

    /// Whether putting `new` under `name` would lose something of the user's.
    pub fn would_lose(&self, name: &str, new: &[u8]) -> bool {
        let path = self.folder.join(name);
        let Ok(metadata) = path.symlink_metadata() else { return false };
        if !metadata.is_file() {
            return true;
        }
        let Ok(old) = fs::read(&path) else { return true };
        let is_ours = if self.is_recorded {
            self.checksums.get(name) == Some(&checksum(&old))
        } else {
            (self.looks_ours)(&old)
        };
        !is_ours && old != new
    }

    /// Writes a file. A user's file of that name is first kept aside.
    pub fn write(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        self.make_way(name, bytes)?;
        write_whole(&self.folder.join(name), bytes)?;
        self.checksums.insert(name.into(), checksum(bytes));
        Ok(())
    }

    /// Removes a file, if it is there. A user's file is kept aside instead.
    pub fn remove(&mut self, name: &str) -> Result<()> {
        self.make_way(name, &[])?;
        let path = self.folder.join(name);
        if path.exists() {
            fs::remove_file(&path).map_err(|cause| Error::cannot("remove", &path, cause))?;
        }
        Ok(())
    }

    fn make_way(&mut self, name: &str, new: &[u8]) -> Result<()> {
        if self.would_lose(name, new) {
            self.notes.extend(keep_aside(&self.folder, Path::new(name))?);
        }
        Ok(())
    }

    /// Stores the record. Returns a note on each file that was kept aside.
    pub fn close(self) -> Result<Vec<String>> {
        if let Some(path) = &self.path {
            write_whole(path, format!("{:#}\n", serde_json::json!(self.checksums)).as_bytes())?;
        }
        Ok(self.notes)
    }
}

/// Moves a folder's file to a free name in its `kept/`. Returns a note that says so, unless
/// another process has just moved it.
pub fn keep_aside(folder: &Path, name: &Path) -> Result<Option<String>> {
    let path = folder.join(name);
    let failure = |cause| Error::cannot("keep your version of", &path, cause);
    let kept = reserve_name(&folder.join(KEPT), name).map_err(failure)?;
    match fs::rename(&path, &kept).inspect_err(|_| _ = fs::remove_file(&kept)) {
        Ok(()) => Ok(Some(format!(
            "{} is not as m2ical wrote it, so your version is kept as {}",
            path.display(),
            kept.display()
        ))),
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
        Err(cause) => Err(failure(cause)),
    }
}

/// Creates the first of `a.csv`, `a-2.csv`, `a-3.csv`, … that `folder` does not hold, so that no
/// other process can choose it too.
fn reserve_name(folder: &Path, name: &Path) -> io::Result<PathBuf> {
    fs::create_dir_all(folder)?;
    let stem = name.file_stem().unwrap_or_default().display();
    let extension = name.extension().unwrap_or_default().display();
    let mut path = folder.join(format!("{stem}.{extension}"));
    let mut number = 1;
    loop {
        match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            created => return created.map(|_| path),
        }
        path = folder.join(format!("{stem}-{number}.{extension}"));
    }
}
