//! A forecast by a chain on ratings, for a climber with fresh challengers.

use m2ical_files::Result;
use m2ical_montecarlo::{Budget, Invalid, Seed, rated};
use m2ical_results::Passage;
use m2ical_results::parts::StoredModel;

use crate::estimator::{Estimation, Question};
use crate::findings::Findings;
use crate::problem::Problem;
use crate::setup::unchecked;
use crate::task::{Needs, RunningCell};
use crate::trainer::Sampled;

pub(super) const PHASE: &str = "meetings";
/// The memory of one game's result and its part in the fit.
const BYTES_A_GAME: f64 = 100.0;
const GAMES_FITTED_A_SECOND: f64 = 60_000.0;

pub(super) fn check(
    climber: &dyn Sampled,
    budget: Budget,
    horizon: u64,
) -> std::result::Result<(), Invalid> {
    rated::check(climber.schedule(), budget)?;
    climber.check_horizon(horizon)
}

/// Adds what it takes, and gives the half-width that such samples usually leave.
pub(super) fn reckon(needs: &mut Needs, budget: Budget) -> f64 {
    let games = rated::usual_games(budget);
    needs.games += games;
    needs.fitting_seconds += games / GAMES_FITTED_A_SECOND;
    needs.kept_bytes += games * BYTES_A_GAME;
    needs.steps.insert(0, "play random candidates against each other, and fit ratings".into());
    rated::usual_precision(games)
}

pub(super) fn forecast(
    climber: &dyn Sampled,
    cell: &RunningCell,
    problem: &Problem,
    budget: Budget,
    question: &Question,
    findings: &mut Findings,
) -> Result<Estimation> {
    let Question { iterations, target, seed } = *question;
    let horizon = question.horizon();
    let schedule = climber.schedule();
    let sampling_seed = Seed::new(cell.setup.seed).of("rated");
    let samples = climber.sample_rated(horizon, budget, sampling_seed, &cell.executor(problem))?;
    let forecast = samples.forecast(schedule, iterations, seed).map_err(unchecked)?;
    if let Some(target) = target {
        let found = samples.passage(schedule, target, horizon, seed).map_err(unchecked)?;
        findings.figures.passage = Some(Passage::of_chain(target, found));
    }

    let games = samples.games();
    let stored = StoredModel::new(samples, schedule, iterations.to_vec(), cell.setup.seed);
    findings.add_forecast(&forecast, "rated").rated = Some(stored);
    Ok(Estimation::new(forecast, games))
}
