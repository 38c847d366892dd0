//! The files that some paths stand for, and what to call the run in each.

use std::collections::{HashMap, HashSet};
use std::path::{Component, Path, PathBuf};

use m2ical_files::Error;
use walkdir::{DirEntry, WalkDir};

use super::mlflow_store::{self, Folder};
use super::names::counted;
use super::refusal::{LogError, Refusal};

/// The limit on files, and the limit on folders.
const MOST_FILES: usize = 100_000;
/// In a folder, only files with these endings are opened, and event files.
const EXTENSIONS: [&str; 7] = ["csv", "tsv", "txt", "dat", "json", "jsonl", "ndjson"];
/// So are these, which more often hold something else. The last are opened to be refused by name.
const SELDOM_LOGS: [&str; 10] =
    ["npy", "npz", "xlsx", "xlsm", "log", "out", "xls", "ods", "parquet", "feather"];

const READ_OF_SELDOM_LOGS: usize = 6;

pub(super) struct Source {
    pub(super) path: PathBuf,
    /// Whether it was named, and not found in a folder.
    pub(super) is_named: bool,
}

impl Source {
    pub(super) fn is_standard_input(&self) -> bool {
        self.path.as_os_str() == "-"
    }

    pub(super) fn file_name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Whether it was found in a folder, and has an ending that other things have more often.
    pub(super) fn is_seldom_a_log(&self) -> bool {
        let name = self.file_name().to_lowercase();
        let ending = name.trim_end_matches(".gz").rsplit_once('.').map(|(_, ending)| ending);
        !self.is_named && ending.is_some_and(|ending| SELDOM_LOGS.contains(&ending))
    }

    /// The `refusal`, with this file's name.
    pub(super) fn error(&self, refusal: Refusal) -> LogError {
        LogError { option: refusal.option, message: format!("{}: {}", self.shown(), refusal.cause) }
    }

    /// What messages call it.
    pub(super) fn shown(&self) -> String {
        match self.is_standard_input() {
            true => "standard input".into(),
            false => self.path.display().to_string(),
        }
    }
}

/// A file's name without `.gz`, and without an ending such as `.csv`.
pub(super) fn stem(name: &str) -> &str {
    let name = name.strip_suffix(".gz").unwrap_or(name);
    let mut known = EXTENSIONS.iter().chain(&SELDOM_LOGS);
    match name.rsplit_once('.') {
        Some((stem, ending)) if known.any(|known| known.eq_ignore_ascii_case(ending)) => stem,
        _ => name,
    }
}

fn may_be_log(name: &str) -> bool {
    name.contains("tfevents") || stem(name) != name.strip_suffix(".gz").unwrap_or(name)
}

/// Hidden entries hold copies, and m2ical's results hold curves that are no logs.
fn is_passed_over(entry: &DirEntry) -> bool {
    let is_results =
        || ["summary.json", "curve.csv"].iter().all(|own| entry.path().join(own).exists());
    entry.depth() > 0
        && (entry.file_name().to_string_lossy().starts_with('.')
            || entry.file_type().is_dir() && is_results())
}

#[derive(Default)]
struct Search {
    sources: Vec<Source>,
    files: usize,
    folders: usize,
    other_kinds: usize,
    deleted_runs: usize,
}

/// The files, in the order of their paths.
pub(super) fn find(paths: &[&Path], notes: &mut Vec<String>) -> Result<Vec<Source>, Error> {
    let mut search = Search::default();
    for &path in paths {
        if path.as_os_str() != "-" && path.is_dir() {
            search.walk(path)?;
        } else {
            search.sources.push(Source { path: path.into(), is_named: true });
        }
    }
    let Search { mut sources, other_kinds, deleted_runs, .. } = search;
    if deleted_runs > 0 {
        notes.push(format!("left out {} of MLflow's", counted(deleted_runs, "deleted run")));
    }
    notes.extend(keep_last_checkpoints(&mut sources));
    if other_kinds > 0 {
        notes.push(format!("passed over {} of other kinds", counted(other_kinds, "file")));
    }

    sources.sort_by(|a, b| a.path.cmp(&b.path));
    let found = sources.len();
    let mut seen = HashSet::new();
    sources.retain(|source| seen.insert(source.path.canonicalize().unwrap_or(source.path.clone())));
    if sources.len() < found {
        let again = counted(found - sources.len(), "file");
        notes.push(format!(
            "{again} came up more than once, by name or by a link; each counts once"
        ));
    }
    Ok(sources)
}

/// Each `checkpoint-500/trainer_state.json` repeats its run's history so far, and so does any final
/// `trainer_state.json` beside those folders.
fn keep_last_checkpoints(sources: &mut Vec<Source>) -> Option<String> {
    fn run_and_step(source: &Source) -> Option<(PathBuf, u64)> {
        let folder =
            source.path.parent().filter(|_| source.path.ends_with("trainer_state.json"))?;
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        Some(match name.strip_prefix("checkpoint-").and_then(|step| step.parse().ok()) {
            Some(step) => (folder.parent()?.into(), step),
            None => (folder.into(), u64::MAX),
        })
    }
    let mut last = HashMap::new();
    for (run, step) in sources.iter().filter_map(run_and_step) {
        let latest = last.entry(run).or_insert(step);
        *latest = step.max(*latest);
    }
    let found = sources.len();
    sources.retain(|source| run_and_step(source).is_none_or(|(run, step)| last[&run] == step));
    let earlier = found - sources.len();
    (earlier > 0).then(|| {
        format!("passed over {}, whose rows a later state repeats", counted(earlier, "checkpoint"))
    })
}

impl Search {
    fn walk(&mut self, folder: &Path) -> Result<(), Error> {
        let found_before = self.sources.len();
        let entries = WalkDir::new(folder).follow_links(true).into_iter();
        let mut entries = entries.filter_entry(|entry| !is_passed_over(entry));
        while let Some(entry) = entries.next() {
            match entry {
                Ok(entry) if self.add_if_of_mlflow(&entry) => entries.skip_current_dir(),
                Ok(entry) => self.add(entry),
                Err(error) => self.pass_over_broken_link(&error, folder)?,
            }
            if self.files.max(self.folders) > MOST_FILES {
                let what = if self.files > MOST_FILES { "files" } else { "folders" };
                let cause = format!("there are more than the limit of {MOST_FILES} {what} in it");
                return Err(Error::in_file(folder, cause));
            }
        }
        if self.sources.len() == found_before {
            let endings =
                [&EXTENSIONS[..], &SELDOM_LOGS[..READ_OF_SELDOM_LOGS]].concat().join(", .");
            let cause = match self.deleted_runs {
                0 => format!(
                    "there is no log in it: no event file, no MLflow run, and none ending in .{endings}"
                ),
                _ => "every MLflow run in it is deleted".into(),
            };
            return Err(Error::in_file(folder, cause));
        }
        Ok(())
    }

    /// Whether the `entry` is a folder of MLflow's, and so needs no search.
    fn add_if_of_mlflow(&mut self, entry: &DirEntry) -> bool {
        let kind =
            entry.file_type().is_dir().then(|| mlflow_store::kind_of(entry.path())).flatten();
        match kind {
            Some(Folder::Run) => {
                self.sources.push(Source { path: entry.path().into(), is_named: false })
            }
            Some(Folder::DeletedRun) => self.deleted_runs += 1,
            Some(Folder::Model) => {}
            None => return false,
        }
        self.folders += 1;
        true
    }

    fn add(&mut self, entry: DirEntry) {
        if entry.file_type().is_dir() {
            self.folders += 1;
            return;
        }
        self.files += 1;
        if entry.file_type().is_file() && may_be_log(&entry.file_name().to_string_lossy()) {
            self.sources.push(Source { path: entry.into_path(), is_named: false });
        } else {
            self.other_kinds += 1;
        }
    }

    /// Any other error of the walk is the user's to mend.
    fn pass_over_broken_link(
        &mut self,
        error: &walkdir::Error,
        folder: &Path,
    ) -> Result<(), Error> {
        let path = error.path().unwrap_or(folder);
        let cause = match (error.loop_ancestor(), error.io_error()) {
            (Some(ancestor), _) => {
                format!("this link leads back to {}, in a loop", ancestor.display())
            }
            (_, Some(cause))
                if cause.kind() == std::io::ErrorKind::NotFound
                    && !may_be_log(&path.to_string_lossy()) =>
            {
                self.files += 1;
                self.other_kinds += 1;
                return Ok(());
            }
            (_, Some(cause)) => format!("cannot be read: {cause}"),
            (None, None) => error.to_string(),
        };
        Err(Error::in_file(path, cause))
    }
}

/// For each path, its parts without those that all paths share at their start and at their end.
/// So `logs/a/progress.csv` and `logs/b/progress.csv` are `a` and `b`.
pub(super) fn distinct_parts(paths: &[&Path]) -> Vec<Vec<String>> {
    let parts_of = |path: &&Path| -> Vec<String> {
        let parts = path.components().filter(|part| *part != Component::CurDir);
        parts.map(|part| part.as_os_str().to_string_lossy().into_owned()).collect()
    };
    let mut all: Vec<Vec<String>> = paths.iter().map(parts_of).collect();
    let Some(first) = all.first().cloned() else { return all };
    let most_shared = all.iter().map(Vec::len).min().unwrap_or(0).saturating_sub(1);
    let at_start = (0..most_shared)
        .take_while(|&index| all.iter().all(|parts| parts[index] == first[index]))
        .count();
    let from_end = |parts: &[String], index: usize| parts[parts.len() - 1 - index].clone();
    let at_end = (0..most_shared - at_start)
        .take_while(|&index| {
            all.iter().all(|parts| from_end(parts, index) == from_end(&first, index))
        })
        .count();
    for parts in &mut all {
        parts.truncate(parts.len() - at_end);
        parts.drain(..at_start);
    }
    all
}
