//! The folders of MLflow's file store. A run has a file for each metric under `metrics`, and one for
//! each parameter under `params`.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use m2ical_files::text;
use walkdir::WalkDir;

use crate::Fault;
use crate::record::MOST_COLUMNS;

/// The limit on a parameter, and on `meta.yaml`.
pub(super) const MOST_SETTING_BYTES: u64 = 1 << 20;
/// A name has at most 250 characters, so it nests no deeper.
const MOST_DEPTH: usize = 125;
/// A line of a metric is shorter than this.
const LINE_BYTES: u64 = 200;

/// A metric or a parameter.
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) path: PathBuf,
}

fn files_under(folder: &Path) -> impl Iterator<Item = Entry> {
    let is_shown =
        |entry: &walkdir::DirEntry| !entry.file_name().to_string_lossy().starts_with('.');
    let walk = WalkDir::new(folder).max_depth(MOST_DEPTH).sort_by_file_name().into_iter();
    let files = walk.filter_entry(is_shown).flatten().filter(|entry| entry.path().is_file());
    files.map(move |entry| {
        let parts = entry.path().strip_prefix(folder).unwrap_or(entry.path()).iter();
        let name = Vec::from_iter(parts.map(|part| part.to_string_lossy())).join("/");
        Entry { name, path: entry.into_path() }
    })
}

pub(super) fn entries(folder: &Path) -> Result<Vec<Entry>, Fault> {
    let entries: Vec<Entry> = files_under(folder).take(MOST_COLUMNS + 1).collect();
    match entries.len() > MOST_COLUMNS {
        true => {
            Err(format!("there are more than the limit of {MOST_COLUMNS} metrics or parameters"))
        }
        false => Ok(entries),
    }
}

/// Whether a file starts with milliseconds since 1970, a number and a step.
pub(super) fn is_metric(path: &Path) -> bool {
    const CLOCK_DIGITS: usize = 13;
    let mut head = String::new();
    let is_read =
        File::open(path).and_then(|file| file.take(LINE_BYTES).read_to_string(&mut head)).is_ok();
    let cells: Vec<&str> = head.lines().next().unwrap_or_default().split(' ').collect();
    is_read
        && cells.len() > 1
        && cells[0].len() == CLOCK_DIGITS
        && cells.iter().take(3).all(|cell| cell.parse::<f64>().is_ok())
}

pub(super) fn meta(folder: &Path, key: &str) -> Option<String> {
    let text = text::read(&folder.join("meta.yaml"), MOST_SETTING_BYTES).ok()?;
    let value = text.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(": "))?;
    Some(value.trim().trim_matches(['\'', '"']).into())
}

/// What a folder of the store is.
#[derive(PartialEq)]
pub(super) enum Folder {
    Run,
    /// It was deleted, or its experiment was.
    DeletedRun,
    /// It repeats its run's metrics.
    Model,
}

/// `None` for any other folder, and for a run with no metric.
pub(super) fn kind_of(folder: &Path) -> Option<Folder> {
    let metrics = folder.join("metrics");
    let first = metrics.is_dir().then(|| files_under(&metrics).next())??;
    if meta(folder, "model_id").is_some() {
        return Some(Folder::Model);
    }
    if meta(folder, "run_id").or_else(|| meta(folder, "run_uuid")).is_none()
        && !is_metric(&first.path)
    {
        return None;
    }
    let is_deleted =
        |folder: &Path| meta(folder, "lifecycle_stage").is_some_and(|stage| stage == "deleted");
    Some(if folder.ancestors().take(2).any(is_deleted) { Folder::DeletedRun } else { Folder::Run })
}
