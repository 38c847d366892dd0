//! Joins the files' pieces into runs, with one measurement at each time.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use m2ical_files::Spelling;

use super::collection::LogFile;
use super::names::{counted, plain, quoted};
use super::options::{Grouping, LogOptions};
use super::piece::{Format, Piece, Span};
use super::sources::distinct_parts;
use crate::Fault;
use crate::units::Reading;

/// A piece, and where it is from.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub(super) file: usize,
    pub(super) piece: &'a Piece,
}

pub(super) struct Run<'a> {
    pub(super) name: String,
    /// Empty without groups.
    pub(super) group: String,
    /// What tells its file from the others, and the first folder of that if it has one.
    pub(super) file_name: &'a str,
    pub(super) folder: Option<&'a str>,
    /// In the order that they were written.
    pub(super) parts: Vec<Part<'a>>,
    span: Option<Span>,
}

/// What tells each file's run from the others.
pub(super) struct FileNames {
    names: Vec<String>,
    folders: Vec<Option<String>>,
}

impl FileNames {
    pub(super) fn of(files: &[LogFile]) -> Self {
        let paths: Vec<_> = files.iter().map(LogFile::run_path).collect();
        let parts = distinct_parts(&Vec::from_iter(paths.iter().map(|path| -> &Path { path })));
        Self {
            names: parts
                .iter()
                .map(|parts| if parts.is_empty() { ".".into() } else { parts.join("/") })
                .collect(),
            folders: parts
                .iter()
                .map(|parts| parts.first().filter(|_| parts.len() > 1).cloned())
                .collect(),
        }
    }
}

impl Run<'_> {
    pub(super) fn readings(&self) -> impl Iterator<Item = (u64, Reading)> {
        self.parts.iter().flat_map(|part| {
            part.piece.entries.iter().map(|entry| (entry.time, entry.reading(part.file)))
        })
    }

    /// Of its group's name and each number of its first rows.
    pub(super) fn checksums(&self) -> Vec<u32> {
        let append = |checksum: &mut u32, (time, reading): (u64, Reading)| {
            let row = [time.to_le_bytes(), reading.value.to_le_bytes()];
            *checksum = crc32c::crc32c_append(*checksum, row.as_flattened());
            Some(*checksum)
        };
        self.readings().scan(crc32c::crc32c(self.group.as_bytes()), append).collect()
    }

    pub(super) fn has_several_times(&self) -> bool {
        self.span.is_some_and(|span| span.first < span.last)
    }
}

/// The runs, in the order of their groups and names. Pieces of one name are one run if the later
/// carries on from the earlier, and two runs if it starts again.
pub(super) fn join<'a>(
    files: &'a [LogFile],
    file_names: &'a FileNames,
    options: &LogOptions,
    notes: &mut Vec<String>,
) -> Vec<Run<'a>> {
    let mut runs: Vec<Run> = Vec::new();
    // The latest run of each group and name, and how many have had that name.
    let mut latest = HashMap::<(&str, &str, &str), (usize, usize)>::new();
    let mut restarts = 0;
    for (index, file) in files.iter().enumerate() {
        let file_name = file_names.names[index].as_str();
        let folder = file_names.folders[index].as_deref();
        for piece in &file.log.pieces {
            let name = piece.run.as_deref().unwrap_or(file_name);
            let group = match (&piece.group, options.grouping()) {
                (Some(group), _) => group,
                (None, Some(Grouping::File)) => file_name,
                (None, Some(Grouping::Folder)) => folder.unwrap_or(file_name),
                (None, Some(Grouping::Run)) => name,
                (None, None) => "",
            };
            // Files that differ only in their format or packing are still different runs.
            let is_own_run = piece.run.is_none()
                && file.run_path() != file.source.path.parent().unwrap_or(Path::new(""));
            let own_file =
                if is_own_run { file.source.path.to_str().unwrap_or_default() } else { "" };
            let span = Span::of(piece.entries.iter().map(|entry| entry.time));
            let part = Part { file: index, piece };

            let (last_run, namesakes) =
                latest.entry((group, name, own_file)).or_insert((usize::MAX, 0));
            if let Some(run) = runs.get_mut(*last_run) {
                let starts_again =
                    run.span.zip(span).is_some_and(|(so_far, span)| so_far.is_restarted_by(span));
                if !starts_again || file.log.format == Format::Monitor {
                    run.span = run.span.into_iter().chain(span).reduce(Span::with);
                    run.parts.push(part);
                    continue;
                }
                restarts += usize::from(piece.run.is_none() || run.parts[0].file == index);
            }
            *last_run = runs.len();
            *namesakes += 1;
            let name = match *namesakes {
                1 => name.to_string(),
                number => format!("{name} ({number})"),
            };
            runs.push(Run {
                name,
                group: group.into(),
                file_name,
                folder,
                parts: vec![part],
                span,
            });
        }
    }
    if restarts > 0 {
        notes.push(format!(
            "took {} as further runs, since the time starts again after a header or in a new file",
            counted(restarts, "part")
        ));
    }
    name_by_file_where_shared(&mut runs, files);
    runs.sort_by(|a, b| (&a.group, &a.name).cmp(&(&b.group, &b.name)));
    runs
}

/// Where several files each have a run `1`, these are `a/1` and `b/1`.
fn name_by_file_where_shared(runs: &mut [Run], files: &[LogFile]) {
    if files.len() == 1 {
        return;
    }
    let label = |run: &Run| Some((run.group.clone(), run.parts[0].piece.run.clone()?));
    let mut counts = BTreeMap::<_, usize>::new();
    runs.iter().filter_map(label).for_each(|label| *counts.entry(label).or_default() += 1);
    for run in runs {
        if let Some(label) = label(run).filter(|label| counts[label] > 1) {
            run.name = format!("{}/{}", run.file_name, label.1);
        }
    }
}

/// Gives a lone row to the run whose name differs from its own only in case or punctuation.
pub(super) fn adopt_misspelt(runs: &mut Vec<Run>) -> Option<String> {
    let is_lone = |run: &Run| run.span.is_some() && !run.has_several_times();
    if !runs.iter().any(is_lone) {
        return None;
    }
    let key = |run: &Run| (run.group.clone(), run.parts[0].file, plain(&run.name));
    // `None` where several runs are spelt alike.
    let mut owners = HashMap::new();
    for (index, run) in runs.iter().enumerate().filter(|(_, run)| run.has_several_times()) {
        owners.entry(key(run)).and_modify(|owner| *owner = None).or_insert(Some(index));
    }
    let mut adopted = Vec::new();
    for index in 0..runs.len() {
        if is_lone(&runs[index])
            && let Some(&Some(owner)) = owners.get(&key(&runs[index]))
        {
            let parts = std::mem::take(&mut runs[index].parts);
            runs[owner].parts.splice(..0, parts);
            adopted.push(format!("{} as {}", quoted(&runs[index].name), quoted(&runs[owner].name)));
        }
    }
    runs.retain(|run| !run.parts.is_empty());
    let first = adopted.first()?;
    Some(format!(
        "took the name in {} as misspelt, such as {first}",
        counted(adopted.len(), "lone row")
    ))
}

/// What was done with rows at a time that their run already had.
#[derive(Default)]
pub(super) struct Repeats {
    pub(super) replaced: usize,
    pub(super) averaged: usize,
}

impl Repeats {
    /// `points` in the order of time, and one at each. Several rows together at most times are
    /// episodes, and are averaged. Otherwise the run was resumed, and the later value counts.
    pub(super) fn settle(
        &mut self,
        mut points: Vec<(u64, f64)>,
        run: &str,
        spelling: Spelling,
    ) -> Result<Vec<(u64, f64)>, Fault> {
        let same_time = |a: &(u64, f64), b: &(u64, f64)| a.0 == b.0;
        if points.is_sorted_by(|a, b| a.0 < b.0) {
            return Ok(points);
        }
        let rows = points.len();
        let clusters = points.chunk_by(same_time).filter(|rows| rows.len() > 1).count();
        if 2 * clusters > points.chunk_by(same_time).count() {
            let mean = |rows: &[(u64, f64)]| {
                let first = rows[0].1;
                let excess: f64 = rows.iter().map(|row| row.1 - first).sum();
                (rows[0].0, first + excess / rows.len() as f64)
            };
            points = points.chunk_by(same_time).map(mean).collect();
            self.averaged += rows - points.len();
        }

        let before = points.len();
        points.sort_by_key(|point| point.0);
        let kept: Vec<_> = points.chunk_by(same_time).map(|rows| rows[rows.len() - 1]).collect();
        let replaced = before - kept.len();
        if replaced >= kept.len() && kept.len() > 1 {
            return Err(format!(
                "run {} has {before} rows at only {} times, which is too many repeats for a resumed run; name the column that tells runs apart with {}, or give each run a file",
                quoted(run),
                kept.len(),
                spelling.of("run")
            ));
        }
        self.replaced += replaced;
        Ok(kept)
    }
}
