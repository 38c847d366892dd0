//! The chances of a pair of games, and of a match.

use crate::Outcome;

/// The chance of each ending of a seat-swapped pair, for the challenger: by its outcome as first,
/// then as second, in the order loss, draw, win.
pub(crate) type PairOdds = [[f64; 3]; 3];

/// What to expect of a match.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct MatchOdds {
    /// The chance that the challenger succeeds.
    pub(crate) success: f64,
    /// The expected number of games.
    pub(crate) games: f64,
}

/// [`MatchOdds`], and how good the challenger looks when it succeeds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Prospect {
    pub(crate) success: f64,
    pub(crate) games: f64,
    /// The expectation of its score in the last stage, with a failure counting as 0.
    pub(crate) passing_score: f64,
}

impl Prospect {
    /// Adds one way for the match to end, which has this `chance`. The `points` are half wins.
    pub(super) fn add(&mut self, chance: f64, succeeded: bool, points: u32, played: u32) {
        let played = f64::from(played);
        self.games += chance * played;
        if succeeded {
            self.success += chance;
            // A clean sweep would be infinite in Elo, so it is taken as a quarter of a game short.
            self.passing_score += chance * (f64::from(points) / 2.0).min(played - 0.25) / played;
        }
    }
}

/// How much work to spend on odds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// Exact sums, wherever they take about a millisecond or less.
    Full,
    /// Microseconds, for a search among many rules.
    Rough,
}

/// One way for a seat-swapped pair to end, for the challenger.
#[derive(Clone, Copy)]
pub(super) struct Ending {
    pub(super) as_first: Outcome,
    pub(super) as_second: Outcome,
    pub(super) chance: f64,
}

/// The endings that a pair can have. Unless its games are `dependent`, an ending's chance is the
/// product of the two marginal chances.
pub(super) fn endings(pair: &PairOdds, dependent: bool) -> Vec<Ending> {
    let mut endings = Vec::new();
    for as_first in Outcome::ALL {
        for as_second in Outcome::ALL {
            let row = &pair[as_first as usize];
            let column = as_second as usize;
            let chance = if dependent {
                row[column]
            } else {
                row.iter().sum::<f64>() * pair.iter().map(|row| row[column]).sum::<f64>()
            };
            if chance > 0.0 {
                endings.push(Ending { as_first, as_second, chance });
            }
        }
    }
    endings
}
