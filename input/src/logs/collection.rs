//! All the files that were read, checked to be logs of one thing.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use m2ical_files::Error;

use super::names::{self, counted, listed};
use super::opening::Opener;
use super::options::LogOptions;
use super::piece::{FileLog, Format, MOST_MEASUREMENTS, RunsBy, too_many_measurements};
use super::refusal::{LogError, Refusal};
use super::restarts::Restarts;
use super::sources::{self, Source};
use super::{companions, memory, monitor, series};
use crate::units::{Place, words};

/// A file with one of these words in its name is likelier to hold a run's settings than its log.
const SETTINGS_WORDS: [&str; 10] = [
    "config", "cfg", "params", "hparams", "args", "options", "settings", "meta", "metadata",
    "summary",
];

pub(super) struct LogFile {
    pub(super) source: Source,
    pub(super) log: FileLog,
}

impl LogFile {
    /// The path that stands for its run: the folder, where a writer keeps several files for one.
    pub(super) fn run_path(&self) -> PathBuf {
        let name = self.source.file_name();
        let is_one_of_several = match self.log.format {
            Format::Events => name.contains("tfevents"),
            Format::Monitor => monitor::is_of_an_environment(&name),
            _ => false,
        };
        match is_one_of_several {
            true => self.source.path.parent().unwrap_or(Path::new("")).into(),
            false => self.source.path.with_file_name(sources::stem(&name)),
        }
    }
}

/// As in `runs.csv: line 4`.
pub(super) fn describe(files: &[LogFile], place: Place) -> String {
    let file = &files[place.file as usize];
    match file.log.format {
        Format::Memory => memory::describe(&file.log, place.row),
        Format::Events => format!("{}: event {}", file.source.shown(), place.row),
        Format::Json | Format::Arrays | Format::Workbook => {
            format!("{}: row {}", file.source.shown(), place.row)
        }
        _ => format!("{}: line {}", file.source.shown(), place.row),
    }
}

/// At least one file.
pub(super) fn read(
    paths: &[&Path],
    options: &LogOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<LogFile>, LogError> {
    let mut opener = Opener::default();
    let mut files = Vec::new();
    let mut unfit = Vec::new();
    let mut rowless = Vec::new();
    let mut entries = 0;
    for source in sources::find(paths, notes)? {
        let chosen = series::read_chosen(&source, options, |options| opener.read(&source, options));
        match chosen.map_or_else(|| opener.read(&source, options), Ok) {
            Ok(log) => {
                entries += log.entries();
                if entries > MOST_MEASUREMENTS {
                    return Err(source.error(too_many_measurements().into()));
                }
                files.push(LogFile { source, log });
            }
            // A shell's pattern names all of a run's event files, and some have no scalars.
            Err(refusal)
                if refusal.is_unfit
                    && (!source.is_named || source.file_name().contains("tfevents")) =>
            {
                unfit.push((likeness_to_a_log(&source, &refusal), source.error(refusal)));
            }
            Err(refusal) if refusal.has_no_rows => {
                rowless.push((source.shown(), source.error(refusal)));
            }
            Err(refusal) => return Err(source.error(refusal)),
        }
    }

    if let Some((_, error)) = rowless.first().filter(|_| files.is_empty()) {
        return Err(error.clone());
    }
    notes
        .extend(leave_out_rowless(&mut files, rowless.into_iter().map(|(name, _)| name).collect()));

    // Of equals this is the first.
    let likeliest = unfit.iter().rev().max_by_key(|(likeness, _)| likeness);
    match likeliest.map(|(_, error)| error) {
        Some(error) if files.is_empty() => return Err(error.clone()),
        None if files.is_empty() => return Err(Error::Input("no log was given".into()).into()),
        Some(error) => notes.push(format!(
            "passed over {} without these logs, such as {error}",
            counted(unfit.len(), "file")
        )),
        None => {}
    }
    settle(files, options, notes)
}

/// How likely a file that was passed over is the log that was meant. The fields compare in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    is_no_settings_file: bool,
    has_columns: bool,
    lacks_only_measure: bool,
}

fn likeness_to_a_log(source: &Source, refusal: &Refusal) -> Likeness {
    let words = words(&source.file_name());
    Likeness {
        is_no_settings_file: !words.iter().any(|word| SETTINGS_WORDS.contains(&word.as_str())),
        has_columns: refusal.option.is_some(),
        lacks_only_measure: refusal.option == Some("strength"),
    }
}

/// Leaves out the `files` that have only a header, unless all do. The note on them counts the files
/// of these other `names` too.
fn leave_out_rowless(files: &mut Vec<LogFile>, mut names: Vec<String>) -> Option<String> {
    let is_rowless = |file: &LogFile| {
        file.log.pieces.is_empty() && file.log.skipped.0.values().all(|&count| count == 0)
    };
    if !files.iter().all(is_rowless) {
        names.extend(files.extract_if(.., |file| is_rowless(file)).map(|file| file.source.shown()));
    }
    let first = names.first()?;
    Some(format!("left out {} with no rows yet, such as {first}", counted(names.len(), "file")))
}

fn leave_out_companions(files: &mut Vec<LogFile>) -> Option<String> {
    let read: Vec<_> = files.iter().map(|file| (&file.source, &file.log)).collect();
    let mut verdicts = companions::among(&read).into_iter();
    let left_out: Vec<LogFile> = files.extract_if(.., |_| verdicts.next() == Some(true)).collect();
    let first = left_out.first()?.source.shown();
    let count = counted(left_out.len(), "file");
    Some(format!("passed over {count} beside the logs, such as {first}; name one to read it"))
}

/// Checks the files against each other, and completes what depends on several.
fn settle(
    mut files: Vec<LogFile>,
    options: &LogOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<LogFile>, LogError> {
    notes.extend(leave_out_companions(&mut files));
    notes.extend(count_monitors_steps(&mut files, options)?);
    series::refuse_several(files.iter().map(|file| (&file.source, &file.log)), options)?;
    refuse_different(&files, |log| &log.measure, "measures", "strength", options)?;
    drop_copies(&mut files, notes);
    let has_named_times =
        |file: &&LogFile| !matches!(file.log.format, Format::Events | Format::Monitor);
    refuse_different(
        files.iter().filter(has_named_times),
        |log| &log.time,
        "times",
        "iteration",
        options,
    )?;
    refuse_training_beside_validation(&files)?;
    Ok(files)
}

/// Gives the notes on their restarts.
fn count_monitors_steps(files: &mut [LogFile], options: &LogOptions) -> Result<Vec<String>, Error> {
    let mut restarts = Restarts::default();
    let mut runs = BTreeMap::<PathBuf, Vec<&mut FileLog>>::new();
    for file in files.iter_mut().filter(|file| file.log.format == Format::Monitor) {
        runs.entry(file.run_path()).or_default().push(&mut file.log);
    }
    for (path, mut logs) in runs {
        let run = if path.as_os_str().is_empty() { ".".into() } else { path.to_string_lossy() };
        monitor::in_turn(&run, &mut logs, options.restart, &mut restarts)
            .map_err(|cause| Error::in_file(&path, cause))?;
    }
    Ok(restarts.notes(options.spelling))
}

fn refuse_different<'a>(
    files: impl IntoIterator<Item = &'a LogFile>,
    name: impl Fn(&FileLog) -> &String,
    what: &str,
    option: &'static str,
    options: &LogOptions,
) -> Result<(), LogError> {
    let mut by_name = BTreeMap::new();
    for file in files {
        let plain = names::plain(name(&file.log));
        by_name.entry(plain.trim_end_matches('s').to_string()).or_insert(file);
    }
    let [one, other, ..] = Vec::from_iter(by_name.values())[..] else { return Ok(()) };
    let cause = format!(
        "it has {:?}, and {} has {:?}. The files' {what} are {}",
        name(&other.log),
        one.source.shown(),
        name(&one.log),
        listed(by_name.values().map(|file| name(&file.log)))
    );
    Err(other.source.error(options.ambiguous(option, cause)))
}

/// Loggers often write one run in several formats at once.
fn drop_copies(files: &mut Vec<LogFile>, notes: &mut Vec<String>) {
    /// The first measurements of a file with one run, to the precision of an event file.
    fn opening(log: &FileLog) -> Option<Vec<(u64, u32)>> {
        let [piece] = &log.pieces[..] else { return None };
        let entries = piece.entries.iter().take(50);
        let opening: Vec<_> =
            entries.map(|entry| (entry.time, (entry.value as f32).to_bits())).collect();
        // Runs that never move are alike without being copies.
        let moves = opening.windows(2).any(|pair| pair[0].1 != pair[1].1);
        (moves && log.runs_by == RunsBy::File).then_some(opening)
    }
    if files.iter().all(|file| file.log.format == files[0].log.format) {
        return;
    }
    let mut first_formats = BTreeMap::new();
    for file in files.iter() {
        if let Some(opening) = opening(&file.log) {
            let format = first_formats.entry(opening).or_insert(file.log.format);
            *format = file.log.format.min(*format);
        }
    }
    let is_copy = |file: &mut LogFile| {
        opening(&file.log).is_some_and(|opening| first_formats[&opening] != file.log.format)
    };
    let copies: Vec<LogFile> = files.extract_if(.., is_copy).collect();
    if let Some(first) = copies.first() {
        notes.push(format!(
            "passed over {} with the same run in another format, such as {}",
            counted(copies.len(), "file"),
            first.source.shown()
        ));
    }
}

/// Keras writes one tag to the folders `train` and `validation` of each run.
fn refuse_training_beside_validation(files: &[LogFile]) -> Result<(), Error> {
    let paths: std::collections::BTreeSet<PathBuf> = files.iter().map(LogFile::run_path).collect();
    for training in
        paths.iter().filter(|path| path.ends_with("train") || path.ends_with("training"))
    {
        let others = ["validation", "valid", "val", "eval", "test"]
            .map(|name| training.with_file_name(name));
        if let Some(other) = others.iter().find(|other| paths.contains(*other)) {
            return Err(Error::in_file(
                training,
                format!(
                    "this and {} measure one run in two ways, and are not two runs; give only those of one kind",
                    other.display()
                ),
            ));
        }
    }
    Ok(())
}
