//! What the fit of ratings assumes, and what it gives.

use serde::{Deserialize, Serialize};

use crate::Lead;
use crate::linear::{add_multiple, dot};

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
    /// The skills in log-odds, up to a constant, and then any advantage of the first seat.
    pub(super) parameters: Vec<f64>,
    /// The rows of H⁻¹, for the information H.
    pub(super) inverse: Vec<Vec<f64>>,
    /// The rows of H⁻¹V, for the variance V of the gradient. The covariance is H⁻¹VH⁻¹.
    pub(super) weighted: Vec<Vec<f64>>,
}

/// A linear function of the parameters, with the same function of the rows of a [`Fit`].
pub(super) struct Contrast {
    estimate: f64,
    inverse: Vec<f64>,
    weighted: Vec<f64>,
}

impl Fit {
    /// The mean of the parameters at these `indices`.
    pub(super) fn mean_of(&self, indices: &[usize]) -> Contrast {
        let share = 1.0 / indices.len() as f64;
        let mean_row = |rows: &[Vec<f64>]| {
            let mut mean = vec![0.0; rows.len()];
            indices.iter().for_each(|&index| add_multiple(&mut mean, share, &rows[index]));
            mean
        };
        Contrast {
            estimate: indices.iter().map(|&index| share * self.parameters[index]).sum(),
            inverse: mean_row(&self.inverse),
            weighted: mean_row(&self.weighted),
        }
    }
}

impl Contrast {
    pub(super) fn less(mut self, other: &Self) -> Self {
        self.estimate -= other.estimate;
        add_multiple(&mut self.inverse, -1.0, &other.inverse);
        add_multiple(&mut self.weighted, -1.0, &other.weighted);
        self
    }

    pub(super) fn lead(&self) -> Lead {
        let variance = dot(&self.weighted, &self.inverse).max(0.0);
        Lead::of_estimate(ELO_PER_LOGIT * self.estimate, ELO_PER_LOGIT * variance.sqrt())
    }

    pub(super) fn rating(&self) -> Rating {
        let Lead { elo, interval, .. } = self.lead();
        Rating { elo, interval }
    }
}
