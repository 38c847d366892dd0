//! A forecast from logs.

use std::path::{Path, PathBuf};

use m2ical_files::Result;
use serde::{Serialize, Serializer};

use crate::figures::Figures;
use crate::logged::Logged;
use crate::results::Results;
use crate::warning::Warnings;

/// A forecast from logs. In JSON it is the summary of its results, and its notes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ForecastAnswer {
    /// The summary, the curve and the model, which can be saved as a results folder.
    #[serde(flatten, serialize_with = "as_summary")]
    pub results: Results,
    /// What was read, skipped and assumed.
    pub notes: Vec<String>,
    #[serde(skip)]
    prefixes: Vec<u32>,
}

fn as_summary<S: Serializer>(
    results: &Results,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    results.summary.serialize(serializer)
}

impl ForecastAnswer {
    /// Some `results`, with the `notes` on their logs.
    pub fn new(results: Results, notes: Vec<String>) -> Self {
        Self { results, notes, prefixes: Vec::new() }
    }

    /// The same, with a checksum of each number of first rows of each run. By these
    /// [`save_in`](Self::save_in) knows the logs' earlier folder.
    pub fn with_checksums(self, prefixes: Vec<u32>) -> Self {
        Self { prefixes, ..self }
    }

    /// Saves the results as [`Results::save_in`] does, or else in place of the answer to the same
    /// question before the logs grew. Returns where.
    ///
    /// # Errors
    /// If `folder` holds anything else, or a file cannot be written.
    pub fn save_in(&self, folder: Option<&Path>, base: &Path) -> Result<PathBuf> {
        let logs = self.results.logs.as_ref();
        let outgrown =
            |earlier: &Logged| logs.is_some_and(|logs| logs.continues(earlier, &self.prefixes));
        self.results.save_over(folder, base, outgrown)
    }

    /// The forecast's figures; with groups, those of the likeliest leader, and each group's.
    pub fn figures(&self) -> &Figures {
        &self.results.summary.figures
    }

    /// Reasons for doubt.
    pub fn warnings(&self) -> Warnings {
        self.figures().typed_warnings()
    }
}
