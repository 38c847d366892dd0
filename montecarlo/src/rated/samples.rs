//! What is kept of the games: draws from the posterior, and how well they fit.

use serde::{Deserialize, Serialize};

use super::grid::CELLS;
use super::law::{Law, PARAMETERS};
use super::meeting::Record;
use super::misfit::Misfit;
use super::posterior::{self, Posterior};
use crate::linear::add_multiple;
use crate::model::Model;
use crate::{Invalid, Seed};

/// No parameter of a fitted law is larger. Past it, a stored one could overflow.
const LARGEST_PARAMETER: f64 = 20.0;

/// All that the rated estimator has learnt. It can be stored, and asked about other rules.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Samples {
    pub(super) games: u64,
    pub(super) deterministic: bool,
    has_draws: bool,
    pub(super) draws: Vec<Law>,
    pub(super) misfit: Misfit,
    /// The candidates in each cell.
    pub(super) sizes: Vec<u32>,
    /// The half-width that was asked for, if the games stopped short of it.
    pub(super) missed_precision: Option<f64>,
}

impl Samples {
    pub(super) fn fit(record: &Record, deterministic: bool, seed: Seed) -> Self {
        let Posterior { draws, misfit, sizes } = posterior::fit(record, seed);
        let always_repeats = !record.replays.is_empty()
            && record
                .replays
                .iter()
                .all(|&(index, ending)| record.meetings[index].ending == ending);
        Self {
            games: record.games(),
            deterministic: deterministic || always_repeats,
            has_draws: record.has_draws(),
            draws,
            misfit,
            sizes,
            missed_precision: None,
        }
    }

    /// The games that the sampling played.
    pub fn games(&self) -> u64 {
        self.games
    }

    /// Whether two candidates always get the same results: the arena says so, or every replay did.
    pub fn deterministic(&self) -> bool {
        self.deterministic
    }

    /// Checks all that the model relies on, because stored samples may have been edited.
    pub(super) fn check(&self) -> Result<(), Invalid> {
        let is_sound = |law: &Law| law.0.iter().all(|value| value.abs() <= LARGEST_PARAMETER);
        let fits =
            self.draws.len() > 1 && self.draws.iter().all(is_sound) && self.sizes.len() == CELLS;
        Invalid::unless(fits, "samples", "the draws are incomplete or out of range")
    }

    pub(super) fn model(&self, law: &Law) -> Model {
        law.model(self.has_draws, self.deterministic)
    }

    /// At the posterior mean.
    pub(super) fn central_model(&self) -> Model {
        let mut mean = Law([0.0; PARAMETERS]);
        for law in &self.draws {
            add_multiple(&mut mean.0, 1.0 / self.draws.len() as f64, &law.0);
        }
        self.model(&mean)
    }
}
