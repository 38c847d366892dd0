//! What a folder holds, so that nothing in it is overwritten.

use std::fs;
use std::path::{Path, PathBuf};

use m2ical_files::is_unfinished;

/// The experiment that the units in `work/` belong to. The copy beside the results is the user's,
/// and may have been edited.
pub const CLAIM: &str = "work/experiment.ron";

/// Nothing, if it cannot be read.
pub fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

/// The file that says what the folder at `path` holds, if it is a results folder.
pub fn claim_in(path: &Path) -> Option<PathBuf> {
    let finished = path.join("experiment.ron").is_file() && path.join("summary.json").is_file();
    Some(path.join(CLAIM))
        .filter(|claim| claim.is_file())
        .or_else(|| finished.then(|| path.join("experiment.ron")))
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
