//! A forecast by the lagged estimator within a budget, for any learner.

use m2ical_files::{Error, Result};
use m2ical_montecarlo::stats::Moments;
use m2ical_montecarlo::{Budget, Invalid, lagged};
use m2ical_results::{Warning, WarningKind};

use super::sizing::Sizing;
use crate::estimator::{Estimation, Question};
use crate::findings::Findings;
use crate::measurer::Measurer;
use crate::pilots::PilotRuns;
use crate::problem::Problem;
use crate::runs::{History, MARK_BYTES, Request, run_all};
use crate::setup::unchecked;
use crate::task::{CellToCheck, Needs, RunningCell};

pub(super) fn check(
    cell: &CellToCheck,
    budget: Budget,
    horizon: u64,
) -> std::result::Result<(), Invalid> {
    Sizing::new(&cell.setup, cell.problem, budget, horizon).map(|_| ())
}

pub(super) fn reckon(
    needs: &mut Needs,
    cell: &CellToCheck,
    budget: Budget,
    horizon: u64,
) -> std::result::Result<(), Invalid> {
    let sizing = Sizing::new(&cell.setup, cell.problem, budget, horizon)?;
    let pilots = sizing.usual_pilots();
    let length = sizing.plan.end;
    let marks = sizing.plan.times().len();
    needs.games += pilots as f64 * sizing.usual_games;
    needs.counts += pilots as f64 * length as f64 * cell.setup.learner_cost().counts;
    needs.runs += pilots;
    needs.kept_bytes += pilots as f64 * (needs.candidate_bytes + marks as f64 * MARK_BYTES);
    let more = match budget {
        Budget::Games(_) => "",
        Budget::Precision(_) => "; their spread decides how many",
    };
    let step = format!(
        "about {pilots} pilot runs of {length} iterations, each measured {marks} times{more}"
    );
    needs.steps.insert(0, step);
    Ok(())
}

pub(super) fn forecast(
    cell: &RunningCell,
    problem: &Problem,
    budget: Budget,
    question: &Question,
    findings: &mut Findings,
) -> Result<Estimation> {
    let setup = cell.setup;
    let sizing = Sizing::new(&setup, problem, budget, question.horizon()).map_err(unchecked)?;
    let histories = run_stages(cell, &sizing)?;
    let scale = Measurer::new(problem, setup.measure, None).map_err(unchecked)?.scale();
    let pilots = PilotRuns { times: &sizing.plan.times(), histories: &histories, scale };
    let mut settings = lagged::Settings::default();
    settings.lag = lagged::usual_lag(&pilots.logs());
    settings.lower_is_better = setup.measure.lower_is_better();
    let is_cut_short = |run: &History| !run.finished && run.last().iteration < sizing.plan.end;
    let estimation = match pilots.forecast(settings, None, question, findings) {
        Err(_) if histories.iter().any(is_cut_short) => {
            let cause = "task.estimator: the iterations took far more games than is usual for this \
                         learner, so the pilots were cut short too soon; use Lagged, or cap a \
                         sequential rule with max=";
            return Err(Error::in_file(setup.source, cause));
        }
        other => other?,
    };

    // The user did not choose these short readings, and their noise is no spread of the runs.
    findings.correct_spread(&estimation.true_curve);
    if let (Budget::Precision(wanted), Some(last)) = (budget, estimation.true_curve.last()) {
        let reached = (last.interval[1] - last.interval[0]) / 2.0;
        if reached > wanted {
            let message = format!(
                "The half-width is {reached:.2e}, not {wanted}. {} pilots, of {} games in all, are \
                 the most that Auto runs; for more, use the estimator Lagged.",
                histories.len(),
                estimation.games
            );
            findings.figures.warn(Warning::new(WarningKind::PrecisionNotReached, message));
        }
    }
    Ok(estimation)
}

/// Each stage is sized by what those before it played and found.
fn run_stages(cell: &RunningCell, sizing: &Sizing) -> Result<Vec<History>> {
    let mut histories: Vec<History> = Vec::new();
    loop {
        let results = Moments::of(histories.iter().map(|history| history.last().reading.value));
        let spent = histories.iter().map(History::games).sum();
        let Some(plan) = sizing.next_stage(&results, spent) else { return Ok(histories) };
        let request = Request { cell: cell.index, setup: cell.setup, plan };
        histories.extend(run_all(cell.scheduler, &[request])?.into_iter().flatten());
    }
}
