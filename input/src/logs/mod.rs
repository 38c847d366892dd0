//! Anyone's training logs. Every row is used, counted in a note, or refused.
//!
//! `sources` finds the files, and `opening` hands each to the reader of its format: `table`,
//! `monitor`, `converted` or `events`. Each of those gives pieces of runs. `collection` checks the
//! files against each other, `runs` joins the pieces, `timeline` says what it means where their
//! time goes back, and `bins` averages raw episodes.

mod bins;
mod cells;
mod clock;
mod collection;
mod companions;
mod console;
mod converted;
mod cut;
mod events;
mod header;
mod layout;
mod level;
mod memory;
mod mixed_runs;
mod mlflow;
mod mlflow_store;
mod monitor;
mod names;
mod notes;
mod opening;
mod options;
mod pairs;
mod piece;
mod refusal;
mod repeats;
mod restarts;
mod rows;
mod runs;
mod series;
mod sources;
mod started;
mod table;
mod tabs;
mod timeline;
mod wide;

use std::path::Path;

use collection::LogFile;
use m2ical_files::Error;
pub use memory::LoggedRun;
pub(crate) use names::plain;
pub use options::{LogColumns, LogOptions, Restart};
pub use refusal::LogError;
use refusal::Refusal;
use repeats::Repeats;
use runs::{FileNames, Run};
use sources::Source;

use crate::units::{Declared, StrengthScale, Units, hundredth};

/// A measure falls if it does so in more than this share of the runs.
const NEARLY_ALL: f64 = 0.75;

/// The training logs of one learner.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Logs {
    /// For each run, in the order of their names, its measurements in the order of time.
    pub runs: Vec<Vec<(u64, f64)>>,
    /// What the file's strengths were taken to be.
    pub scale: StrengthScale,
    /// What was read, skipped and assumed.
    pub notes: Vec<String>,
    /// The name of each run.
    pub names: Vec<String>,
    /// The variant that these are the logs of, if there are groups.
    pub group: Option<String>,
    /// The name of what was measured.
    pub measure: String,
    /// The name of the column that says when.
    pub time: String,
    /// For each run, a checksum of its first row, of its first two, and so on, as they were written.
    /// A log that has grown keeps those that it had.
    pub checksums: Vec<Vec<u32>>,
    /// The least and the greatest strength possible, as given or as assumed.
    pub bounds: [f64; 2],
    /// The last iteration that was logged. Where rows were averaged, `runs` end a little before it.
    pub last_iteration: u64,
    /// Whether the file has percentages, which are fractions here.
    is_percent: bool,
}

impl Logs {
    /// Reads these columns of a file. Without a `scale`, strengths are percentages only on evidence.
    ///
    /// # Errors
    /// If the file cannot be read, lacks a column, or has a row that makes no sense.
    pub fn read(
        path: &Path,
        columns: &LogColumns,
        scale: Option<StrengthScale>,
    ) -> Result<Self, Error> {
        let options = LogOptions {
            run: Some(columns.run.clone()),
            iteration: Some(columns.iteration.clone()),
            strength: Some(columns.strength.clone()),
            bins: Some(0),
            scale,
            ..LogOptions::default()
        };
        let mut logs = Self::read_groups(&[path], &options)?.swap_remove(0);
        // The caller chose the columns, so a clean file has no note.
        logs.notes.remove(0);
        Ok(logs)
    }

    /// The logs of each group in some files and folders, in the order of their names; without
    /// groups, all logs as one. `-` is standard input. The first group has all the notes.
    ///
    /// # Errors
    /// If a file cannot be read or has a row that makes no sense, a column is missing or could be one
    /// of several, no run has two measurements, or a value is outside the range.
    pub fn read_groups(
        paths: &[impl AsRef<Path>],
        options: &LogOptions,
    ) -> Result<Vec<Self>, Error> {
        Ok(Self::of_paths(paths, options)?)
    }

    /// Like [`read_groups`](Self::read_groups), with an error that names the option at fault.
    ///
    /// # Errors
    /// As for [`read_groups`](Self::read_groups).
    pub fn of_paths(
        paths: &[impl AsRef<Path>],
        options: &LogOptions,
    ) -> Result<Vec<Self>, LogError> {
        let paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
        let mut notes = Vec::new();
        let files = collection::read(&paths, options, &mut notes)?;
        Self::of_files(&files, options, notes)
    }

    /// The logs of each group among some `runs`, with the checks and notes that a file of them would
    /// get. Of the options that name columns, `strength` names the measure, and a `group` of `run`
    /// makes each run a group.
    ///
    /// # Errors
    /// If no run has two measurements, only some have a group, or a number is out of range.
    pub fn of_runs(runs: &[LoggedRun], options: &LogOptions) -> Result<Vec<Self>, LogError> {
        let source = Source { path: memory::NAME.into(), is_named: true };
        let mut options = options.clone();
        if runs.iter().any(LoggedRun::has_group) {
            options.group.get_or_insert_with(|| "group".into());
        } else if options.group.as_ref().is_some_and(|group| group != "run") {
            let refusal = Refusal::bad("no run has a group".into()).mended_by("group");
            return Err(source.error(refusal));
        }
        let measure = options.strength.as_deref().unwrap_or("strength");
        let log = memory::read(runs, measure).map_err(|cause| source.error(cause.into()))?;
        Self::of_files(&[LogFile { source, log }], &options, Vec::new())
    }

    /// A strength as a user writes it, in the units of [`runs`](Self::runs): among percentages,
    /// both 90 and 0.9 are 0.9.
    pub fn in_own_units(&self, value: f64) -> f64 {
        if self.is_percent && value > 1.0 { hundredth(value) } else { value }
    }

    fn of_files(
        files: &[LogFile],
        options: &LogOptions,
        mut notes: Vec<String>,
    ) -> Result<Vec<Self>, LogError> {
        notes.extend(notes::of_files(files));
        let file_names = FileNames::of(files);
        let mut runs = runs::join(files, &file_names, options, &mut notes)?;
        notes.extend(runs::adopt_misspelt(&mut runs));
        notes.extend(notes::of_divergence(&runs));
        started::leave_out(&mut runs, files, options, &mut notes)?;
        notes.extend(clock::count_from_starts(&mut runs, files)?);
        notes.insert(0, notes::what_was_read(files, &runs));
        notes.extend(notes::of_pooling(files, &runs, options.spelling));

        let (units, is_percent) = units_of(files, &runs, options)?;
        notes.extend(units.note.clone());
        let mut repeats = Repeats::default();
        let mut groups = Vec::new();
        for group in runs.chunk_by(|a, b| a.group == b.group) {
            let measurements = group.iter().map(|run| {
                let points = run.readings().map(|(time, reading)| (time, units.value(reading)));
                let file = &files[run.parts[0].file];
                let settled = repeats.settle(points.collect(), &run.name, &file.log, options);
                settled.map_err(|refusal| file.source.error(refusal))
            });
            let measurements: Vec<Vec<(u64, f64)>> = measurements.collect::<Result<_, _>>()?;
            let ends = measurements.iter().filter_map(|run| Some(run.last()?.0));
            groups.push(Self {
                last_iteration: ends.max().unwrap_or(0),
                runs: measurements,
                scale: units.scale,
                notes: Vec::new(),
                names: group.iter().map(|run| run.name.clone()).collect(),
                group: options.group.as_ref().map(|_| group[0].group.clone()),
                measure: measure_label(&files[0].log.measure, options),
                time: files[0].log.time.clone(),
                checksums: group.iter().map(Run::checksums).collect(),
                bounds: units.bounds,
                is_percent,
            });
        }
        notes.extend(notes::of_repeats(&repeats, &files[0].log.time));
        notes.extend(groups.iter().find_map(|logs| notes::of_uneven_lengths(&logs.runs)));
        let binned: Vec<String> =
            groups.iter_mut().filter_map(|logs| logs.average(options)).collect();
        notes.extend(binned.into_iter().next());
        groups[0].notes = notes;
        Ok(groups)
    }

    /// Averages the runs in bins if that is asked for or they are of episodes, and says so.
    fn average(&mut self, options: &LogOptions) -> Option<String> {
        let count = options.bins.unwrap_or_else(|| bins::usual_count(&self.runs));
        if count == 0 {
            return None;
        }
        let width = bins::average(&mut self.runs, count);
        let why = match options.bins {
            Some(_) => String::new(),
            None => format!(
                ", since they are as noisy as single episodes; {} keeps them",
                options.spelling.with("bins", 0)
            ),
        };
        Some(format!("averaged the rows in {count} bins, each {width} wide{why}"))
    }
}

/// The name as it was asked for, so that the results do not depend on how a file spells it.
fn measure_label(column: &str, options: &LogOptions) -> String {
    let is_strength = !names::matching(&[column], "strength").is_empty();
    options.strength.as_deref().unwrap_or(if is_strength { "strength" } else { column }).to_string()
}

/// The units, and whether the files have percentages.
fn units_of(
    files: &[LogFile],
    runs: &[Run],
    options: &LogOptions,
) -> Result<(Units, bool), LogError> {
    let readings = || runs.iter().flat_map(Run::readings).map(|(_, reading)| reading);
    let falling = runs.iter().filter(|run| run.falls()).count();
    let declared = Declared {
        column: &files[0].log.measure,
        falls: falling as f64 > NEARLY_ALL * runs.len() as f64,
        scale: options.scale,
        range: options.range,
        spelling: options.spelling,
        describe: &|place| collection::describe(files, place),
    };
    let option = Some(if options.range.is_some() { "range" } else { "scale" });
    let units = declared.units(readings).map_err(|message| LogError { option, message })?;
    let is_percent = units.scale == StrengthScale::Percent || readings().any(|each| each.percent);
    Ok((units, is_percent))
}
