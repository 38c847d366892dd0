//! A forecast by Drift within a budget, for a climber that mutates.

use m2ical_files::Result;
use m2ical_montecarlo::drift::{Goal, READING_GAMES};
use m2ical_montecarlo::{Budget, Invalid, Seed};

use crate::estimator::{Estimation, Question};
use crate::estimators::drift::{answer, gauge};
use crate::findings::Findings;
use crate::measure::Measure;
use crate::measurer::Measurer;
use crate::problem::Problem;
use crate::sampling::Sampling;
use crate::setup::unchecked;
use crate::task::{CellToCheck, Needs, RunningCell};
use crate::trainer::Sampled;

pub(super) const PHASE: &str = "paths";
/// The memory of the pilots' measurements and mutants, for each game played.
const BYTES_A_GAME: f64 = 10.0;

fn goal(measure: &Measure, gauge: &Measurer, budget: Budget, horizon: u64) -> Goal {
    let mut goal = Goal::new(budget, horizon);
    goal.scale = gauge.scale();
    goal.lower_is_better = measure.lower_is_better();
    goal.reading_games = gauge.games();
    goal
}

fn goal_of(cell: &CellToCheck, budget: Budget, horizon: u64) -> std::result::Result<Goal, Invalid> {
    let gauge = gauge(cell.problem, &cell.setup, READING_GAMES)?;
    Ok(goal(cell.setup.measure, &gauge, budget, horizon))
}

pub(super) fn check(
    climber: &dyn Sampled,
    cell: &CellToCheck,
    budget: Budget,
    horizon: u64,
) -> std::result::Result<(), Invalid> {
    climber.check_drift_goal(&goal_of(cell, budget, horizon)?)?;
    climber.check_horizon(horizon)
}

pub(super) fn reckon(
    needs: &mut Needs,
    cell: &CellToCheck,
    budget: Budget,
    horizon: u64,
) -> std::result::Result<(), Invalid> {
    let games = goal_of(cell, budget, horizon)?.usual_games();
    needs.games += games;
    needs.kept_bytes += games * BYTES_A_GAME;
    needs.steps.insert(0, "run pilots in rounds, and test their mutants".into());
    Ok(())
}

pub(super) fn forecast(
    climber: &dyn Sampled,
    cell: &RunningCell,
    problem: &Problem,
    budget: Budget,
    question: &Question,
    findings: &mut Findings,
) -> Result<Estimation> {
    let setup = cell.setup;
    let horizon = question.horizon();
    let gauge = gauge(problem, &setup, READING_GAMES).map_err(unchecked)?;
    let goal = goal(setup.measure, &gauge, budget, horizon);
    // The pilots are sized for the horizon, so those for another are no use.
    let executor = Sampling { unit_tag: &format!("to{horizon}-"), ..cell.executor(problem) };
    let sampling_seed = Seed::new(setup.seed).of("drift");
    let samples = climber.sample_drift_within(&gauge, &goal, sampling_seed, &executor)?;
    answer(samples, climber.schedule(), &setup, question, findings)
}
