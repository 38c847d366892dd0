//! Whether a folder is free, or which experiment it holds.

use std::fs;
use std::path::{Path, PathBuf};

use m2ical_files::{Result, is_unfinished, text};

/// The experiment that the units in `work/` belong to. The copy beside the results is the user's,
/// and may have been edited.
pub const CLAIM: &str = "work/experiment.ron";
/// The tune that the games in `work/` belong to.
pub const TUNE_CLAIM: &str = "work/tune.json";
/// The user's copy of the experiment.
pub const COPY: &str = "experiment.ron";
/// The experiment that the results belong to, for as long as a larger run is unfinished.
pub const FINISHED: &str = "experiment.finished.ron";

/// Nothing, if it cannot be read.
pub fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

/// Whether the folder at `path` holds an experiment, finished or not.
pub fn is_claimed(path: &Path) -> bool {
    let is_finished = path.join(COPY).is_file() && path.join("summary.json").is_file();
    is_finished || path.join(CLAIM).is_file()
}

/// The text of the experiment that the folder at `path` holds, if any. Once `work/` is deleted,
/// the provenance tells; the user's copy is believed only where nothing else does.
pub fn read_claim(path: &Path) -> Result<Option<String>> {
    let read = |name: &str| text::read(&path.join(name), text::EXPERIMENT_BYTES);
    if !is_claimed(path) {
        return Ok(None);
    }
    if path.join(CLAIM).is_file() {
        return read(CLAIM).map(Some);
    }
    experiment_in_provenance(path).map_or_else(|| read(COPY), Ok).map(Some)
}

fn experiment_in_provenance(path: &Path) -> Option<String> {
    let json = text::read(&path.join("provenance.json"), text::DATA_BYTES).ok()?;
    let provenance: serde_json::Value = serde_json::from_str(&json).ok()?;
    provenance.get("experiment")?.as_str().map(String::from)
}

/// Whether nothing in it could be lost. A start that was killed leaves locks and unfinished files.
pub fn is_vacant(path: &Path) -> bool {
    let harmless = |file: PathBuf| {
        is_unfinished(&file) || file.ends_with("lock") || file.ends_with("claiming")
    };
    !path.is_file()
        && entries(path)
            .all(|entry| entry.ends_with("work") && entry.is_dir() && entries(&entry).all(harmless))
}

/// The first of `base`, `base-2`, `base-3`, … that `fits`.
pub fn first_that(base: &Path, fits: impl Fn(&Path) -> bool) -> PathBuf {
    let numbered = (2..10_000).map(|number| PathBuf::from(format!("{}-{number}", base.display())));
    [base.to_path_buf()]
        .into_iter()
        .chain(numbered)
        .find(|path| fits(path))
        .unwrap_or_else(|| base.into())
}
