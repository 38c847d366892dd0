//! The estimator that chooses a model for the learner, and sizes the samples for a budget.

mod by_drift;
mod by_pilots;
mod by_ratings;
mod choice;
mod sizing;

use std::sync::Arc;

use m2ical_files::Result;
use m2ical_montecarlo::{Budget, Invalid};

use self::choice::Choice;
use crate::estimator::{Estimation, EstimatorEntry, Question};
use crate::findings::Findings;
use crate::learner::LearnerEntry;
use crate::measure::Measure;
use crate::run_plan::{PILOTS, RunPlan};
use crate::setup::{Setup, unchecked};
use crate::syntax::settings;
use crate::task::{CellToCheck, MANY_UNITS, Needs, RunningCell, Work};

settings! {
    /// Exactly one of the two is given.
    struct Auto {
        games: Option<u64> = None,
        precision: Option<f64> = None,
    }
}

impl Auto {
    fn budget(&self) -> std::result::Result<Budget, Invalid> {
        match (self.games, self.precision) {
            (Some(games), None) => Ok(Budget::Games(games)),
            (None, Some(precision)) => Ok(Budget::Precision(precision)),
            (Some(_), Some(_)) => Err(Invalid::new(
                "precision",
                "give games or precision, not both; the other can be set to None",
            )),
            (None, None) => Err(Invalid::new(
                "",
                "give games or precision, as in Auto(games: 50k) or Auto(precision: 0.01)",
            )),
        }
    }

    fn reckon_chosen(
        &self,
        needs: &mut Needs,
        cell: &CellToCheck,
        horizon: u64,
    ) -> std::result::Result<Option<f64>, Invalid> {
        let budget = self.budget()?;
        let choice = Choice::of(cell);
        let foreseen = match choice {
            Choice::Rated(_) => Some(by_ratings::reckon(needs, budget)),
            Choice::Drift(_) => by_drift::reckon(needs, cell, budget, horizon).map(|()| None)?,
            Choice::Lagged(_) => by_pilots::reckon(needs, cell, budget, horizon).map(|()| None)?,
        };
        needs.steps.insert(0, format!("use the {} model, as {}", choice.name(), choice.reason()));
        Ok(self.precision.or(foreseen))
    }
}

/// What `ask` says of the cell of this `setup`, which has been checked. No game is played.
fn of_checked<T>(setup: &Setup, ask: impl FnOnce(&CellToCheck) -> T) -> Option<T> {
    let problem = setup.problem(&Arc::default()).ok()?;
    let trainer = setup.trainer(&problem).ok()?;
    Some(ask(&CellToCheck { setup: *setup, problem: &problem, trainer: Some(&*trainer) }))
}

impl Work for Auto {
    fn measure(&self, learner: Option<&dyn LearnerEntry>) -> Option<Measure> {
        learner?.draws_afresh().then(|| Measure::Strength(Default::default()))
    }

    fn phases(&self) -> Vec<&'static str> {
        vec![by_drift::PHASE, by_ratings::PHASE]
    }

    fn units(&self, phase: &str, setup: &Setup) -> u64 {
        let own_phase = of_checked(setup, |cell| match Choice::of(cell) {
            Choice::Rated(_) => by_ratings::PHASE,
            Choice::Drift(_) => by_drift::PHASE,
            Choice::Lagged(_) => PILOTS,
        });
        if own_phase == Some(phase) { MANY_UNITS } else { 0 }
    }
}

impl EstimatorEntry for Auto {
    /// They would cost more than the forecast.
    fn usual_validation_runs(&self) -> u64 {
        0
    }

    fn reckon(&self, needs: &mut Needs, setup: &Setup, real: &RunPlan) -> Option<f64> {
        of_checked(setup, |cell| self.reckon_chosen(needs, cell, real.end))?.ok()?
    }

    fn check(&self, cell: &CellToCheck, real: &RunPlan) -> std::result::Result<(), Invalid> {
        let budget = self.budget()?;
        match Choice::of(cell) {
            Choice::Rated(climber) => by_ratings::check(climber, budget, real.end),
            Choice::Drift(climber) => by_drift::check(climber, cell, budget, real.end),
            Choice::Lagged(_) => by_pilots::check(cell, budget, real.end),
        }
    }

    fn forecast(
        &self,
        cell: &RunningCell,
        question: &Question,
        findings: &mut Findings,
    ) -> Result<Estimation> {
        let budget = self.budget().map_err(unchecked)?;
        let problem = &cell.problem()?;
        let trainer = cell.setup.trainer(problem).map_err(unchecked)?;
        let choice =
            Choice::of(&CellToCheck { setup: cell.setup, problem, trainer: Some(&*trainer) });
        let estimation = match choice {
            Choice::Rated(climber) => {
                by_ratings::forecast(climber, cell, problem, budget, question, findings)
            }
            Choice::Drift(climber) => {
                by_drift::forecast(climber, cell, problem, budget, question, findings)
            }
            Choice::Lagged(_) => by_pilots::forecast(cell, problem, budget, question, findings),
        }?;
        if let Some(forecast) = &mut findings.figures.forecast {
            forecast.chosen_because = Some(choice.reason().into());
        }
        Ok(estimation)
    }
}
