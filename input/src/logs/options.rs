//! What a user says of their logs.

use m2ical_files::Spelling;

use super::refusal::Refusal;
use crate::units::StrengthScale;

/// The names of a log's columns. Case does not matter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LogColumns {
    /// Which run a row belongs to. If this is `run`, the file need not have it.
    pub run: String,
    /// When it was measured.
    pub iteration: String,
    /// What was measured.
    pub strength: String,
}

impl Default for LogColumns {
    fn default() -> Self {
        Self { run: "run".into(), iteration: "iteration".into(), strength: "strength".into() }
    }
}

/// What it means where the time of a run goes back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Restart {
    /// The run was resumed from a checkpoint, and its earlier rows from that time on were abandoned.
    Rollback,
    /// Another run begins.
    NewRun,
    /// The run goes on, and only its count began again.
    Continue,
}

/// How to read logs. A column that is not named is found by its usual names, if only one fits.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LogOptions {
    /// The column that names the run. Where there is none, each file is a run.
    pub run: Option<String>,
    /// The column that says when.
    pub iteration: Option<String>,
    /// The column, or the tag, of what was measured.
    pub strength: Option<String>,
    /// The column that tells variants of a learner apart, or else `file`, `folder` or `run`.
    pub group: Option<String>,
    /// Says that each column but the time is a run, whatever its name.
    pub wide: bool,
    /// What it means where a run's time goes back. By default restart markers and the level decide.
    pub restart: Option<Restart>,
    /// The number of bins to average each run in, or 0 for none. By default only the rows of single
    /// episodes are averaged.
    pub bins: Option<usize>,
    /// What the strengths are. Without it they are percentages only on evidence.
    pub scale: Option<StrengthScale>,
    /// The least and the greatest strength possible. Either may be infinite.
    pub range: Option<[f64; 2]>,
    /// A run with fewer rows has only just started, and is left out with a note if its group has
    /// one that is over twice as far. By default 2.
    pub fewest_rows: usize,
    /// How notes and errors write these options; by default as flags.
    pub spelling: Spelling,
}

impl Default for LogOptions {
    fn default() -> Self {
        Self {
            run: None,
            iteration: None,
            strength: None,
            group: None,
            wide: false,
            restart: None,
            bins: None,
            scale: None,
            range: None,
            fewest_rows: 2,
            spelling: Spelling::Flags,
        }
    }
}

/// Groups that need no column.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Grouping {
    File,
    Folder,
    Run,
}

impl LogOptions {
    /// The file lacks what `option` names, as `cause` says.
    pub(super) fn missing(&self, option: &'static str, cause: String) -> Refusal {
        let advice = format!("name it with {}", self.spelling.of(option));
        Refusal::unfit(format!("{cause}; {advice}")).mended_by(option)
    }

    /// The file has several things that `option` could name, as `cause` says.
    pub(super) fn ambiguous(&self, option: &'static str, cause: String) -> Refusal {
        let advice = format!("choose with {}", self.spelling.of(option));
        Refusal::bad(format!("{cause}; {advice}")).mended_by(option)
    }

    /// What `group` means in a file that has no column of that name.
    pub(super) fn grouping(&self) -> Option<Grouping> {
        match self.group.as_deref()? {
            "file" => Some(Grouping::File),
            "folder" => Some(Grouping::Folder),
            "run" => Some(Grouping::Run),
            _ => None,
        }
    }
}
