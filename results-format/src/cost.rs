//! What a forecast takes in games, beside finding out by real runs.

use serde::{Deserialize, Serialize};

/// What a forecast took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cost {
    /// For its samples or pilots, with their measuring.
    pub games: u64,
    /// For the real runs that checked it.
    pub validation_games: u64,
    /// The real runs whose mean at the last iteration would have as narrow an interval. `None` if
    /// that interval has no width.
    pub plain_runs: Option<u64>,
    /// Their games, in training and in one final measurement each.
    pub plain_games: Option<u64>,
}

/// What a forecast is expected to take, before any game is played.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ExpectedCost {
    /// For its samples or pilots, with their measuring.
    pub games: u64,
    /// For the real runs that will check it.
    pub validation_games: u64,
    /// The real runs that `games` would pay for; `None` if a run plays none.
    pub affordable_runs: Option<u64>,
    /// The half-width of its interval at the last iteration, if that was asked for or can be foreseen.
    pub precision: Option<f64>,
    /// The spread between runs that the next two assume.
    pub assumed_sd: Option<f64>,
    /// The real runs that would give that precision.
    pub plain_runs: Option<u64>,
    /// Their games.
    pub plain_games: Option<u64>,
}
