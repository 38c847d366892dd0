//! What the reader of any format makes of one file.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::Fault;
use crate::units::{Place, Reading};

pub(super) const LAST_ITERATION: u64 = 1_000_000_000_000;
/// What a clock that counts from 1970 reads between 2001 and 2096.
pub(super) const CLOCK_SECONDS: Range<u64> = 1_000_000_000..4_000_000_000;
pub(super) const CLOCK_MILLISECONDS: Range<u64> = 1_000_000_000_000..4_000_000_000_000;
/// Over all files.
pub(super) const MOST_MEASUREMENTS: usize = 20_000_000;
/// Past this, sums of squares could overflow.
const LARGEST_VALUE: f64 = 1e99;

/// One measurement.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) time: u64,
    /// If it has a `%`, it is already divided by 100.
    pub(super) value: f64,
    pub(super) percent: bool,
    /// The line, or the number of the event.
    pub(super) row: u32,
}

impl Entry {
    pub(super) fn reading(&self, file: usize) -> Reading {
        let place = Place { file: file as u32, row: self.row };
        Reading { value: self.value, percent: self.percent, place }
    }
}

/// Refuses a finite value that is too large to compute with.
pub(super) fn check_size(value: f64, measure: &str) -> Result<(), Fault> {
    match value.abs() <= LARGEST_VALUE {
        true => Ok(()),
        false => Err(format!("the {measure} {value:e} is over the limit of {LARGEST_VALUE:e}")),
    }
}

/// A run's measurements under one header of one file, in the order that they were written.
#[derive(Default)]
pub(super) struct Piece {
    /// `None` if the file does not name its run.
    pub(super) run: Option<String>,
    pub(super) group: Option<String>,
    pub(super) entries: Vec<Entry>,
    /// The time that a restart marker before it names.
    pub(super) resumed_at: Option<u64>,
    /// In a monitor's file, the number of runs before its own.
    pub(super) runs_before: usize,
    /// Whether its last value is NaN or infinite.
    pub(super) ends_in_nan: bool,
    /// The columns that may hold a setting, each with this piece's value.
    pub(super) settings: Vec<(usize, Box<str>)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Format {
    Table,
    JsonLines,
    Json,
    Arrays,
    Workbook,
    Mlflow,
    /// Printed lines of names and values.
    Console,
    Events,
    /// Stable-Baselines3's `monitor.csv`, with a row for each episode.
    Monitor,
    /// Runs that a program has built.
    Memory,
}

/// Why a row was left out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Skip {
    NoValue,
    NotFinite,
    NoTime,
    OtherMeasure,
    Comment,
    AboveHeader,
}

/// The number of rows left out for each reason.
#[derive(Default)]
pub(super) struct Skipped(pub(super) BTreeMap<Skip, usize>);

impl Skipped {
    pub(super) fn add(&mut self, reason: Skip, rows: usize) {
        if rows > 0 {
            *self.0.entry(reason).or_default() += rows;
        }
    }
}

/// How a file tells its runs apart.
#[derive(Clone, PartialEq)]
pub(super) enum RunsBy {
    File,
    Column(String),
    /// Each has a column of its own.
    Columns,
}

/// When an episode in a monitor's file ended.
#[derive(Clone, Copy)]
pub(super) struct Ending {
    /// How often the file's clock had started again.
    pub(super) restarts: usize,
    /// Since that start.
    pub(super) elapsed: f64,
    /// By a clock that never goes back.
    pub(super) time: f64,
}

/// The contents of one file.
pub(super) struct FileLog {
    pub(super) format: Format,
    pub(super) runs_by: RunsBy,
    /// The names of the columns that were read.
    pub(super) time: String,
    pub(super) measure: String,
    /// The names of all columns, if some piece has `settings`.
    pub(super) columns: Vec<String>,
    /// The columns or tags that were not read.
    pub(super) unused: Vec<String>,
    pub(super) pieces: Vec<Piece>,
    /// In a monitor's file, one for each episode.
    pub(super) clock: Vec<Ending>,
    pub(super) skipped: Skipped,
    pub(super) notes: Vec<String>,
}

impl FileLog {
    pub(super) fn new(format: Format, time: &str, measure: &str) -> Self {
        Self {
            format,
            runs_by: RunsBy::File,
            time: time.into(),
            measure: measure.into(),
            columns: Vec::new(),
            unused: Vec::new(),
            pieces: Vec::new(),
            clock: Vec::new(),
            skipped: Skipped::default(),
            notes: Vec::new(),
        }
    }

    pub(super) fn entries(&self) -> usize {
        self.pieces.iter().map(|piece| piece.entries.len()).sum()
    }
}

/// From the first time of some measurements to the last.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) first: u64,
    pub(super) last: u64,
}

impl Span {
    pub(super) fn of(times: impl IntoIterator<Item = u64>) -> Option<Self> {
        times.into_iter().map(|time| Self { first: time, last: time }).reduce(Self::with)
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self { first: self.first.min(other.first), last: self.last.max(other.last) }
    }

    /// Whether `later` begins again near the start, as another run does and a resumed one does not.
    pub(super) fn is_restarted_by(self, later: Self) -> bool {
        later.first <= self.first + (self.last - self.first) / 10 && later.last >= self.first
    }
}

pub(super) fn too_many_measurements() -> Fault {
    format!("the logs have more than the limit of {MOST_MEASUREMENTS} measurements")
}
