//! The series that `add_scalars` writes. Each has the same tag in a folder of its own, `acc_val` or
//! `acc/val`, and is a measure of the run above that folder.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::names::{self, listed, plain};
use super::options::{Grouping, LogOptions};
use super::piece::{FileLog, Format};
use super::refusal::{LogError, Refusal};
use super::sources::Source;

/// A series' name takes up at most this many folders.
const MOST_FOLDERS: usize = 4;

/// The ways to divide the folder of a file into a run and a name.
fn divisions(source: &Source) -> impl Iterator<Item = (&Path, String)> {
    let folder = source.path.parent().unwrap_or(Path::new(""));
    folder.ancestors().skip(1).take(MOST_FOLDERS).filter_map(move |run| {
        let parts = folder.strip_prefix(run).ok()?.iter().map(|part| part.to_string_lossy());
        Some((run, Vec::from_iter(parts).join("/")))
    })
}

/// The run and the name of the series in a file, if it holds one.
fn series_of(source: &Source, log: &FileLog) -> Option<(PathBuf, String)> {
    if log.format != Format::Events || !log.unused.is_empty() {
        return None;
    }
    let tag = format!("{}_", log.measure.replace('/', "_"));
    let (run, name, key) = divisions(source).find_map(|(run, name)| {
        let key = name.replace('/', "_").strip_prefix(&tag)?.to_string();
        Some((run, name, key))
    })?;
    let word = key.trim_end_matches(|letter: char| !letter.is_alphabetic());
    let names_a_run = word.is_empty() || word == "s" || names::is_run(word);
    (!names_a_run).then(|| (run.into(), name))
}

/// The series that the `options` name as the measure, if `source` holds it.
pub(super) fn read_chosen(
    source: &Source,
    options: &LogOptions,
    read: impl FnOnce(&LogOptions) -> Result<FileLog, Refusal>,
) -> Option<FileLog> {
    let wanted = plain(options.strength.as_ref()?);
    let is_named_so = divisions(source).any(|(_, name)| plain(&name) == wanted);
    if !is_named_so || !source.file_name().contains("tfevents") {
        return None;
    }
    let mut log = read(&LogOptions { strength: None, ..options.clone() }).ok()?;
    let (_, name) = series_of(source, &log).filter(|(_, name)| plain(name) == wanted)?;
    log.measure = name;
    Some(log)
}

/// Refuses to pool several series of one run as if they were runs.
pub(super) fn refuse_several<'a>(
    files: impl Iterator<Item = (&'a Source, &'a FileLog)>,
    options: &LogOptions,
) -> Result<(), LogError> {
    if options.run.is_some() || matches!(options.grouping(), Some(Grouping::Run | Grouping::File)) {
        return Ok(());
    }
    let mut by_run = BTreeMap::<PathBuf, (&Source, BTreeSet<String>)>::new();
    for (source, log) in files {
        if let Some((run, name)) = series_of(source, log) {
            by_run.entry(run).or_insert((source, BTreeSet::new())).1.insert(name);
        }
    }
    let Some((source, series)) = by_run.values().find(|(_, series)| series.len() > 1) else {
        return Ok(());
    };
    let cause = format!(
        "the measure may be any of {}, the series that add_scalars writes for one run",
        listed(series)
    );
    let mut refusal = options.ambiguous("strength", cause);
    refusal.cause +=
        &format!(", or say with {} that each is a run", options.spelling.with("run", "run"));
    Err(source.error(refusal))
}
