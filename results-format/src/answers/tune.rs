//! The values that a tune has found.

use std::path::Path;

use m2ical_files::{Error, Result, text};
use m2ical_montecarlo::{Tally, elo};
use serde::{Deserialize, Serialize};

use crate::folder::TUNE_CLAIM;
use crate::warning::Warnings;

/// Tuned parameters, what they gain, and what more games would add.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TuneAnswer {
    /// The version of this form.
    pub format: u32,
    /// The tune's seed.
    pub seed: u64,
    /// The games that chose the values.
    pub games: u64,
    /// In the order given.
    pub parameters: Vec<TunedParameter>,
    /// Over the start.
    pub gain: Gain,
    /// What going on would add.
    pub more: More,
    /// The start, and the end of each round.
    pub path: Vec<PathPoint>,
    /// The list of parameters in the form that it was given, with the tuned values as starts.
    pub tuned: String,
    /// What was assumed or left out.
    pub notes: Vec<String>,
    /// Reasons for doubt.
    #[serde(flatten)]
    pub warnings: Warnings,
}

impl TuneAnswer {
    /// The answer that a tune has stored in `folder`, or `None` if it is not a tune's folder.
    ///
    /// # Errors
    /// [`Error::Input`] if the tune is unfinished, damaged, or from a later release.
    pub fn open(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join("summary.json");
        if !folder.join(TUNE_CLAIM).is_file() && !has_tuned_values(&path) {
            return Ok(None);
        }
        if !path.is_file() {
            return Err(Error::in_file(folder, "this tune is not finished; run it again"));
        }
        text::read_json(&path).map(Some)
    }
}

/// This tells a tune's summary from a run's, once the user has deleted `work/`.
fn has_tuned_values(summary: &Path) -> bool {
    #[derive(Deserialize)]
    struct Outline {
        tuned: Option<String>,
    }
    text::read_json(summary).is_ok_and(|outline: Outline| outline.tuned.is_some())
}

/// One parameter of a tune.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TunedParameter {
    /// As given.
    pub name: String,
    /// As given.
    pub start: f64,
    /// As given.
    pub range: [f64; 2],
    /// Whether it is a whole number.
    pub is_whole: bool,
    /// The value with the least expected loss.
    pub value: f64,
    /// The 95% interval of its best value, if the others stay at theirs.
    pub interval: [f64; 2],
    /// Whether the games show that it has any effect.
    pub matters: bool,
    /// The Elo that the worst value in its range loses.
    pub stake: f64,
    /// A 95% upper limit for that.
    pub most_stake: f64,
    /// Whether it matters, and its value is at an end of its range.
    pub at_bound: bool,
}

/// The tuned values against the start, in games that had no part in the choice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gain {
    /// None are played if the values are the start's.
    pub games: u64,
    /// Their lead.
    pub elo: f64,
    /// Its 95% interval.
    pub interval: [f64; 2],
    /// Whether that is above 0.
    pub shown: bool,
}

impl From<&Tally> for Gain {
    /// A score of 0 or 1 is moved in by a part of a game, so that its Elo is finite.
    fn from(tally: &Tally) -> Self {
        let games = tally.games();
        if games == 0 {
            return Self::default();
        }
        let finite_elo = |score: f64, part: f64| {
            let margin = part / games as f64;
            elo(score.clamp(margin, 1.0 - margin))
        };
        let interval = tally.interval().map(|end| finite_elo(end, 0.01));
        let elo = finite_elo(tally.score(), 0.25);
        Self { games, elo, interval, shown: interval[0] > 0.0 }
    }
}

/// What more games would add, by the tuner's model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct More {
    /// As many as were played.
    pub games: u64,
    /// The expected gain.
    pub elo: f64,
    /// Its 95% interval.
    pub interval: [f64; 2],
}

/// Where a tune stood after some games.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PathPoint {
    /// The games so far.
    pub games: u64,
    /// Each parameter's.
    pub values: Vec<f64>,
    /// Their gain over the start, by the tuner's model at the end.
    pub elo: f64,
    /// Its 95% interval.
    pub interval: [f64; 2],
}
