//! A match between named players.

use m2ical_montecarlo::stats::Moments;
use serde::Serialize;

use crate::stored::stored;
use crate::warning::Warnings;

/// How a match went.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MatchAnswer {
    /// Its results.
    #[serde(flatten)]
    pub outcome: MatchOutcome,
    /// The rule that could stop it, as it is written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<String>,
    /// The margin in Elo of the sequential test that could stop it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sprt_margin: Option<f64>,
    /// Reasons for doubt.
    #[serde(flatten)]
    pub warnings: Warnings,
}

/// Without a test, and without warnings.
impl From<MatchOutcome> for MatchAnswer {
    fn from(outcome: MatchOutcome) -> Self {
        Self { outcome, rule: None, sprt_margin: None, warnings: Warnings::default() }
    }
}

/// A match's results, by the number of its players.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum MatchOutcome {
    /// Between two.
    Pair {
        /// The player that the result is for, and its opponent.
        names: [String; 2],
        /// The result.
        #[serde(flatten)]
        result: Box<MatchResult>,
    },
    /// With another player in each seat.
    Table {
        /// The games played.
        games: u64,
        /// In the order that they were named.
        players: Vec<SeatedPlayer>,
    },
}

/// One of more than two players.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct SeatedPlayer {
    /// Its name.
    pub name: String,
    /// What it gained.
    #[serde(rename = "return")]
    pub mean_return: MeanReturn,
}

stored! {
    /// A match's result, for the first player.
    #[derive(Clone, Debug, PartialEq, Serialize)]
    pub struct MatchResult, built from MatchResultParts {
        /// Games played.
        pub games: u64,
        /// Of those, won.
        pub wins: u64,
        /// Drawn.
        pub draws: u64,
        /// Lost.
        pub losses: u64,
        /// The share won, with a draw as a half.
        pub score: f64,
        /// Its 95% interval, from the spread between pairs.
        pub interval: [f64; 2],
        /// The score as a difference in Elo. A clean sweep is taken as a quarter of a game short of one.
        pub elo: f64,
        /// The interval in Elo. After a clean sweep one end is infinite, which JSON gives as `null`.
        pub elo_interval: [f64; 2],
        /// Games won, and lost, by a gammon.
        pub gammons: [u64; 2],
        /// By a backgammon.
        pub backgammons: [u64; 2],
        /// Draws that the cap on plies made.
        pub capped: u64,
        /// Games that the random opening ended, before either player had moved.
        pub ended_in_opening: u64,
        /// What the sequential test found: `stronger`, `weaker`, `level` or `undecided`. Under a rule,
        /// `passed`, `failed` or `undecided`.
        pub sprt: Option<&'static str>,
        /// Whether every pair was the same pair, so that the interval says nothing.
        pub repeated: bool,
        /// What its seats together gained, in a game that has returns, such as Kuhn poker.
        #[serde(rename = "return", skip_serializing_if = "Option::is_none")]
        pub mean_return: Option<MeanReturn>,
    }
}

/// What a player gains a game, in the game's own units, such as chips.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MeanReturn {
    /// The mean over the rounds. A round is one deal, played from each seat.
    pub mean: f64,
    /// Its 95% interval, from the spread between rounds; `None` after only one.
    pub interval: Option<[f64; 2]>,
    /// The games behind it.
    pub games: u64,
}

impl MeanReturn {
    /// Of the mean return in each of some `rounds`, which took so many `games` in all.
    pub fn of(rounds: &Moments, games: u64) -> Self {
        Self { mean: rounds.mean(), interval: rounds.interval(), games }
    }
}
