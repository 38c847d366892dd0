//! JSON documents, workbooks, NumPy's arrays, MLflow's store and printed lines.

mod by_tools;
mod documents;
mod limits;
mod printed;
mod properties;
mod writers;

use std::path::{Path, PathBuf};

use m2ical_input::{LogOptions, Logs};

/// A file that `write.py` wrote.
fn written(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/written").join(name)
}

/// With no `strength` if it is empty.
fn asking_for(strength: &str) -> LogOptions {
    let mut options = LogOptions::default();
    options.strength = (!strength.is_empty()).then(|| strength.into());
    options.bins = Some(0);
    options
}

fn read(path: &Path, strength: &str) -> Result<Logs, String> {
    let groups = Logs::of_paths(&[path], &asking_for(strength));
    groups.map(|mut groups| groups.remove(0)).map_err(|error| error.to_string())
}

fn read_bytes(bytes: impl AsRef<[u8]>, strength: &str) -> Result<Logs, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log");
    std::fs::write(&path, bytes).unwrap();
    read(&path, strength)
}

#[track_caller]
fn assert_says(message: &str, expected: &str) {
    assert!(message.contains(expected), "no {expected:?} in {message:?}");
}

#[track_caller]
fn assert_notes(logs: &Logs, expected: &str) {
    assert_says(&logs.notes.join("\n"), expected);
}
