//! What the task `Forecast` needs of an estimator.

use m2ical_files::Result;
use m2ical_montecarlo::{Forecast, Invalid, Point, Seed};

use crate::findings::Findings;
use crate::run_plan::RunPlan;
use crate::setup::Setup;
use crate::task::{CellToCheck, Needs, RunningCell, Work};

/// An estimator's settings in the file.
pub(crate) trait EstimatorEntry: Work {
    /// The real runs that check it, where the file gives no number.
    fn usual_validation_runs(&self) -> u64 {
        100
    }

    /// The runs that it learns from, if its settings fix them. It never sees the `real` ones.
    fn pilots(&self, _real: &RunPlan) -> Option<RunPlan> {
        None
    }

    /// Adds what a forecast as far as the `real` runs go will take, besides those pilots. Gives the
    /// half-width that its interval will have there, if that can be told.
    fn reckon(&self, needs: &mut Needs, setup: &Setup, _real: &RunPlan) -> Option<f64> {
        self.add_needs(needs, setup);
        None
    }

    /// Checks the settings, for a forecast as far as the `real` runs go. It plays no game.
    fn check(&self, cell: &CellToCheck, real: &RunPlan) -> std::result::Result<(), Invalid>;

    /// Answers the `question`, and adds the answers to `findings`.
    fn forecast(
        &self,
        cell: &RunningCell,
        question: &Question,
        findings: &mut Findings,
    ) -> Result<Estimation>;
}

/// What is asked of an estimator.
pub(crate) struct Question<'a> {
    /// Those to forecast, in order.
    pub(crate) iterations: &'a [u64],
    /// What a single run is to get to.
    pub(crate) target: Option<f64>,
    /// For the intervals.
    pub(crate) seed: Seed,
}

impl Question<'_> {
    /// The last iteration.
    pub(crate) fn horizon(&self) -> u64 {
        self.iterations.last().copied().unwrap_or(0)
    }
}

/// A forecast, and what it takes to tell its cost.
pub(crate) struct Estimation {
    pub(crate) forecast: Forecast,
    /// Its curve, with the noise of measuring taken out of the spread.
    pub(crate) true_curve: Vec<Point>,
    /// Those of its samples.
    pub(crate) games: u64,
}

impl Estimation {
    /// Of a `forecast` whose spread has no noise of measuring in it.
    pub(crate) fn new(forecast: Forecast, games: u64) -> Self {
        Self { true_curve: forecast.curve.clone(), forecast, games }
    }
}
