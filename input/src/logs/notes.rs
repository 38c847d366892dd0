//! What the user is told of how their logs were read.

use std::collections::{BTreeMap, BTreeSet};

use m2ical_files::Spelling;

use super::collection::LogFile;
use super::names::{self, as_argument, counted, listed, quoted};
use super::piece::{Format, RunsBy, Skip};
use super::repeats::Repeats;
use super::runs::Run;

/// A column with more values than this names runs, and not variants.
const MOST_VARIANTS: usize = 100;

/// No more unused columns than this are named.
const MOST_UNUSED: usize = 12;

/// Which columns were read and which were not, and how many runs and rows.
pub(super) fn what_was_read(files: &[LogFile], runs: &[Run]) -> String {
    let first = &files[0].log;
    let values: usize = runs.iter().map(|run| run.readings().count()).sum();
    let values = counted(values, if first.runs_by == RunsBy::Columns { "value" } else { "row" });
    let source = match files {
        [only] => only.source.shown(),
        _ => counted(files.len(), "file"),
    };
    let runs_by = match &first.runs_by {
        RunsBy::Column(name) => format!(", with the runs named by {}", quoted(name)),
        RunsBy::Columns => format!(
            ", with a column for each run: {}",
            listed(runs.iter().take(4).map(|run| &run.name))
                + if runs.len() > 4 { ", …" } else { "" }
        ),
        RunsBy::File => String::new(),
    };
    let time = match first.format {
        Format::Monitor if first.time == "step" => "the sum of the episodes' lengths".into(),
        _ => quoted(&first.time),
    };
    let runs = counted(runs.len(), "run");
    format!(
        "read {values} of {runs} from {source}: {} against {time}{runs_by}{}",
        quoted(&first.measure),
        unused(files)
    )
}

fn unused(files: &[LogFile]) -> String {
    let mut seen = BTreeSet::new();
    let names = files.iter().flat_map(|file| &file.log.unused);
    let names: Vec<&String> = names.filter(|name| seen.insert(*name)).collect();
    match names.split_at_checked(MOST_UNUSED) {
        Some((named, others @ [_, ..])) => {
            format!("; not used: {} and {} more", listed(named), others.len())
        }
        _ if names.is_empty() => String::new(),
        _ => format!("; not used: {}", listed(names)),
    }
}

/// The rows that were skipped, and what each file had to say. Files that say the same share a note.
pub(super) fn of_files(files: &[LogFile]) -> Vec<String> {
    let first = &files[0].log;
    let unit = if first.runs_by == RunsBy::Columns { "cell" } else { "row" };
    let mut skipped = BTreeMap::<Skip, usize>::new();
    for (&reason, count) in files.iter().flat_map(|file| &file.log.skipped.0) {
        *skipped.entry(reason).or_default() += count;
    }
    let skips: Vec<String> = skipped
        .into_iter()
        .map(|(reason, count)| match reason {
            Skip::NoValue => format!("{} with no {}", counted(count, unit), quoted(&first.measure)),
            Skip::NotFinite => format!("{} with NaN or infinity", counted(count, unit)),
            Skip::NoTime => format!("{} with no {}", counted(count, "row"), quoted(&first.time)),
            Skip::OtherMeasure => format!("{} of other measures", counted(count, "value")),
            Skip::Comment => counted(count, "comment"),
            Skip::AboveHeader => format!("{} above the header", counted(count, "line")),
        })
        .collect();
    let mut notes =
        Vec::from_iter((!skips.is_empty()).then(|| format!("skipped {}", skips.join(", "))));

    let mut by_kind = BTreeMap::<String, Vec<String>>::new();
    for file in files {
        for note in &file.log.notes {
            let kind = note.replace(|letter: char| letter.is_ascii_digit(), "");
            by_kind.entry(kind).or_default().push(format!("{}: {note}", file.source.shown()));
        }
    }
    notes.extend(by_kind.into_values().map(|alike| match alike.len() {
        1 => alike[0].clone(),
        count => format!("{}; likewise {}", alike[0], counted(count - 1, "other file")),
    }));
    notes
}

pub(super) fn of_repeats(repeats: &Repeats, time: &str) -> Vec<String> {
    let replaced = (repeats.replaced > 0).then(|| {
        format!(
            "skipped {} whose {time} is repeated later, as in a resumed run; the later value counts",
            counted(repeats.replaced, "row")
        )
    });
    let averaged = (repeats.averaged > 0).then(|| {
        format!(
            "averaged the rows that follow each other at one {time}, which leaves {} fewer",
            repeats.averaged
        )
    });
    replaced.into_iter().chain(averaged).collect()
}

/// Runs that end in NaN are not like those that were merely stopped.
pub(super) fn of_divergence(runs: &[Run]) -> Option<String> {
    let mut diverged =
        runs.iter().filter(|run| run.parts.last().is_some_and(|part| part.ends_in_nan));
    let first = diverged.next()?;
    Some(format!(
        "the last values of {} are NaN or infinite, as in {}; if that is divergence, the forecast does not allow for it",
        counted(1 + diverged.count(), "run"),
        quoted(&first.name)
    ))
}

/// A note if some runs end well before others.
pub(super) fn of_uneven_lengths(runs: &[Vec<(u64, f64)>]) -> Option<String> {
    let ends = || runs.iter().filter_map(|run| Some(run.last()?.0));
    let shortest = ends().min()?;
    let longest = ends().max()?;
    (shortest < longest - longest / 20).then(|| {
        format!(
            "some runs ended early, the first at {shortest} of {longest}; the logs count as far as half the runs go, and one that has ended is taken to move as the others do"
        )
    })
}

/// Notes on what tells apart runs that are pooled as one learner.
pub(super) fn of_pooling(files: &[LogFile], runs: &[Run], spelling: Spelling) -> Vec<String> {
    let mut notes = Vec::new();
    for group in runs.chunk_by(|a, b| a.group == b.group) {
        let mut settings = BTreeMap::<&str, BTreeSet<&str>>::new();
        for part in group.iter().map(|run| run.parts[0]) {
            for (column, value) in &part.piece.settings {
                let values = settings.entry(&files[part.file].log.columns[*column]).or_default();
                if values.len() <= MOST_VARIANTS {
                    values.insert(value);
                }
            }
        }
        settings.retain(|name, _| !names::is_run(name));
        let folders: BTreeSet<&str> = group.iter().map(|run| run.folder.unwrap_or(".")).collect();
        let file_names: BTreeSet<&str> = group.iter().map(|run| run.file_name).collect();
        let has_named_runs = files[0].log.runs_by != RunsBy::File;
        // Runs in the top folder share it with each other, and that alone makes no variant.
        let nested: BTreeSet<&str> =
            group.iter().filter(|run| run.folder.is_some()).map(|run| run.file_name).collect();
        let subfolders = folders.iter().filter(|folder| **folder != ".").count();
        if folders.len() > 1 && subfolders < nested.len() {
            settings.entry("folder").or_insert(folders);
        } else if has_named_runs && 2 * file_names.len() <= group.len() {
            settings.entry("file").or_insert(file_names);
        }

        let varied =
            settings.iter().filter(|(_, values)| (2..=MOST_VARIANTS).contains(&values.len()));
        notes.extend(varied.take(3).map(|(name, values)| {
            format!(
                "the runs differ in their {} ({}), and are pooled as one learner; {} compares them",
                quoted(name),
                listed(values.iter().take(4)) + if values.len() > 4 { ", …" } else { "" },
                spelling.with("group", as_argument(name))
            )
        }));
        if !notes.is_empty() {
            break;
        }
    }
    notes
}
