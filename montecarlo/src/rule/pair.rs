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

impl MatchOdds {
    /// Adds one way for the match to end, which has this `chance`.
    pub(super) fn add(&mut self, chance: f64, succeeded: bool, played: u32) {
        self.success += if succeeded { chance } else { 0.0 };
        self.games += chance * f64::from(played);
    }
}

/// One way for a seat-swapped pair to end, for the challenger.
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
