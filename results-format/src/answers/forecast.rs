//! A forecast from logs.

use serde::{Serialize, Serializer};

use crate::figures::Figures;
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
}

fn as_summary<S: Serializer>(results: &Results, serializer: S) -> Result<S::Ok, S::Error> {
    results.summary.serialize(serializer)
}

impl ForecastAnswer {
    /// Some `results`, with the `notes` on their logs.
    pub fn new(results: Results, notes: Vec<String>) -> Self {
        Self { results, notes }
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
