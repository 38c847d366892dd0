//! Players rated by anyone's results.

use m2ical_montecarlo::{Lead, Rating};
use serde::Serialize;

use crate::standings::Rated;
use crate::warning::Warnings;

/// Ratings, the first seat's advantage, cycles and Nash averages.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RateAnswer {
    /// The highest rated first, but the provisional after all others.
    pub players: Vec<RatedPlayer>,
    /// The player who is rated 0. Without one, 0 is the mean of those who are not provisional, or
    /// of all if all are.
    pub anchor: Option<String>,
    /// A player with fewer games is provisional.
    pub min_games: u64,
    /// All their games.
    pub games: u64,
    /// The first seat's advantage, if it can be told.
    pub first_seat: Option<Rating>,
    /// A shortest cycle beyond doubt through each player that is on one; each beats the next.
    pub cycles: Vec<Vec<String>>,
    /// The triples that beat each other in a circle beyond doubt.
    pub sure_triples: usize,
    /// The most that the chance of a false cycle can be.
    pub alpha: f64,
    /// The pairs of players that never met.
    pub unmet_pairs: usize,
    /// What was assumed or left out.
    pub notes: Vec<String>,
    /// Reasons for doubt.
    #[serde(flatten)]
    pub warnings: Warnings,
}

/// A player, and what it played.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RatedPlayer {
    /// Its name, rating and Nash average.
    #[serde(flatten)]
    pub rated: Rated,
    /// Against everyone.
    pub games: u64,
    /// Its mean score in them.
    pub score: f64,
    /// Whether it has too few games to be ranked with the others, or to have Nash weight.
    pub provisional: bool,
    /// Over the next in the list. The last has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lead: Option<Lead>,
    /// Its row of the cross-table, in the order of the players. It is not in the JSON.
    #[serde(skip)]
    pub versus: Vec<Versus>,
}

/// Without any games.
impl From<Rated> for RatedPlayer {
    fn from(rated: Rated) -> Self {
        Self { rated, games: 0, score: 0.0, provisional: false, lead: None, versus: Vec::new() }
    }
}

/// One player's results against another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Versus {
    /// From either seat.
    pub games: u64,
    /// Its mean score; ½ if they never met.
    pub score: f64,
}
