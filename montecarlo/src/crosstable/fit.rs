//! What the fit of ratings assumes, and what it gives.

use serde::{Deserialize, Serialize};

use crate::stats::{Z, around};

/// The Elo in one unit of log-odds.
pub(crate) const ELO_PER_LOGIT: f64 = 400.0 / std::f64::consts::LN_10;

/// A Bradley-Terry rating on the Elo scale. The ratings of a table have mean 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rating {
    /// The estimate.
    pub elo: f64,
    /// Its 95% interval.
    pub interval: [f64; 2],
}

impl Rating {
    pub(super) fn of_log_odds(estimate: f64, variance: f64) -> Self {
        let elo = ELO_PER_LOGIT * estimate;
        Self { elo, interval: around(elo, ELO_PER_LOGIT * Z * variance.max(0.0).sqrt()) }
    }
}

/// Whom each player's one drawn game is spread over. In a round robin the two are the same.
#[derive(Clone, Copy, Debug)]
pub(super) enum Prior {
    /// This also holds together groups that never met.
    AgainstEveryone,
    /// Draws between players who never met would pull the two ends of a long ladder together.
    AgainstOpponents,
}

#[derive(Clone, Debug)]
pub(super) struct Fit {
    pub(super) ratings: Vec<Rating>,
    pub(super) first_seat: Option<Rating>,
}
