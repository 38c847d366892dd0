//! Files in a folder that only repeat a log, or stand beside one.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::names::plain;
use super::piece::{FileLog, Format};
use super::sources::Source;

/// For each of a folder's `files`, whether it only stands beside the logs: a document, an array or a
/// workbook of another measure than the tables and event files have, or what a stored run printed.
pub(super) fn among(files: &[(&Source, &FileLog)]) -> Vec<bool> {
    let may_be_companion = |source: &Source, log: &FileLog| {
        let is_converted = matches!(log.format, Format::Json | Format::Console);
        source.is_seldom_a_log() || is_converted && !source.is_named
    };
    let mut measures = BTreeSet::new();
    // The folders above the files that store each measure.
    let mut folders = BTreeMap::<String, BTreeSet<&Path>>::new();
    for (source, log) in files {
        if !may_be_companion(source, log) {
            measures.insert(plain(&log.measure));
        }
        if log.format != Format::Console {
            folders.entry(plain(&log.measure)).or_default().extend(source.path.ancestors());
        }
    }
    let is_companion = |(source, log): &(&Source, &FileLog)| {
        let measure = plain(&log.measure);
        let own_folder = source.path.parent().unwrap_or(&source.path);
        let is_stored = folders.get(&measure).is_some_and(|folders| folders.contains(own_folder));
        let is_of_another = !measures.is_empty() && !measures.contains(&measure);
        may_be_companion(source, log)
            && (is_of_another || is_stored && log.format == Format::Console)
    };
    files.iter().map(is_companion).collect()
}
