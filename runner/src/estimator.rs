//! What the task `Forecast` needs of an estimator.

use m2ical_files::Result;
use m2ical_montecarlo::{Forecast, Invalid, Seed};

use crate::findings::Findings;
use crate::run_plan::RunPlan;
use crate::task::{CellToCheck, RunningCell, Work};

/// An estimator's settings in the file.
pub(crate) trait EstimatorEntry: Work {
    /// The runs that it learns from, if any. It never sees the `real` ones.
    fn pilots(&self, _real: &RunPlan) -> Option<RunPlan> {
        None
    }

    /// Checks the settings, for a forecast as far as the `real` runs go. It plays no game.
    fn check(&self, cell: &CellToCheck, real: &RunPlan) -> std::result::Result<(), Invalid>;

    /// Forecasts each of `iterations`, and adds that and the games that it took to `findings`.
    fn forecast(
        &self,
        cell: &RunningCell,
        iterations: &[u64],
        seed: Seed,
        findings: &mut Findings,
    ) -> Result<Forecast>;
}
