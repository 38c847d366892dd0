//! What is kept of the games: draws from the posterior, and how well they fit.

use serde::{Deserialize, Serialize};

use super::chain::{Draw, GREATEST_INTERACTION};
use super::grid::CELLS;
use super::law::{Law, PARAMETERS};
use super::meeting::Record;
use super::misfit::Misfit;
use super::posterior::{self, Posterior};
use crate::linear::add_multiple;
use crate::model::Model;
use crate::{Invalid, Seed};

/// All that the rated estimator has learnt. It can be stored, and asked about other rules.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Samples {
    pub(super) games: u64,
    pub(super) deterministic: bool,
    has_draws: bool,
    pub(super) draws: Vec<Draw>,
    pub(super) misfit: Misfit,
    /// The candidates in each cell.
    pub(super) sizes: Vec<u32>,
    /// The half-width that was asked for, if the games stopped short of it.
    pub(super) missed_precision: Option<f64>,
}

impl Samples {
    pub(super) fn fit(record: &Record, seed: Seed) -> Self {
        let Posterior { laws, misfit, sizes } = posterior::fit(record, seed);
        let mut stream = seed.of("interaction").stream();
        let draw = |law: Law| Draw::new(law, misfit.interaction, &mut stream);
        Self {
            games: record.games(),
            deterministic: record.is_deterministic,
            has_draws: record.has_draws(),
            draws: laws.into_iter().map(draw).collect(),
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
        let is_sound = |Draw { law, interaction }: &Draw| {
            law.bounded() == *law && (0.0..=GREATEST_INTERACTION).contains(interaction)
        };
        let fits =
            self.draws.len() > 1 && self.draws.iter().all(is_sound) && self.sizes.len() == CELLS;
        Invalid::unless(fits, "samples", "the draws are incomplete or out of range")
    }

    pub(super) fn model(&self, draw: &Draw) -> Model {
        draw.model(self.has_draws, self.deterministic)
    }

    /// The posterior mean of the law, and of the interaction's variance.
    pub(super) fn centre(&self) -> Draw {
        let share = 1.0 / self.draws.len() as f64;
        let mut law = Law([0.0; PARAMETERS]);
        let mut variance = 0.0;
        for draw in &self.draws {
            add_multiple(&mut law.0, share, &draw.law.0);
            variance += share * draw.interaction * draw.interaction;
        }
        Draw { law, interaction: variance.sqrt() }
    }
}
