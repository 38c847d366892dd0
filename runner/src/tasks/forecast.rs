//! A forecast, and the real runs that check it. The runs never feed the model.

use m2ical_analysis::pilots::check_target;
use m2ical_files::Result;
use m2ical_montecarlo::{Invalid, Seed, Validation};
use m2ical_results::{Cost, Verdict, Warning, WarningKind};

use crate::cost::{self, PlainRun};
use crate::estimator::{Estimation, Question};
use crate::estimators::Estimator;
use crate::findings::{Findings, strengths};
use crate::learner::{self, LearnerEntry};
use crate::measure::Measure;
use crate::measurer::Measurer;
use crate::run_plan::{RUNS, RunPlan, check_budget};
use crate::runs::History;
use crate::setup::{Setup, unchecked};
use crate::syntax::{Registry, settings};
use crate::task::{CellToCheck, Needs, RunningCell, TaskEntry, Work};

/// The horizon, where neither iterations nor games are given.
const USUAL_HORIZON: u64 = 1000;
/// Runs may miss a budget of games by this share without a warning.
const BUDGET_TOLERANCE: f64 = 0.1;

settings! {
    /// `validation_runs` defaults to the estimator's usual number.
    struct Forecast {
        iterations: Option<u64> = None,
        games: Option<u64> = None,
        estimator: Estimator = Estimator::default(),
        validation_runs: Option<u64> = None,
        tolerance: f64 = 0.02,
        measure_every: Option<u64> = None,
        target: Option<f64> = None,
    }
}

impl Forecast {
    /// Every estimator counts in iterations, so games become those at the learner's usual `cost`.
    fn real_runs(&self, cost: learner::Cost) -> RunPlan {
        let runs = self.validation_runs.unwrap_or(0);
        let Some(games) = self.games else {
            return RunPlan::real(runs, self.iterations, None).measured(self.measure_every);
        };
        let horizon = cost.iterations_for(games.saturating_sub(cost.first_games));
        let every = self.measure_every.map(|games| cost.iterations_for(games));
        RunPlan::real(runs, Some(horizon), None).measured(every)
    }

    /// Warns if a run of `horizon` iterations, which plays `run_games`, misses the budget.
    fn missed_budget(&self, horizon: u64, run_games: f64, usual_games: f64) -> Option<Warning> {
        let budget = self.games?;
        ((run_games - usual_games).abs() > BUDGET_TOLERANCE * usual_games).then(|| {
            let message = format!(
                "The budget of {budget} games was taken as {horizon} iterations, at the learner's \
                 usual games in one. A run of that length plays about {run_games:.0}."
            );
            Warning::new(WarningKind::MissedBudget, message)
        })
    }
}

/// What an `estimation` took, beside real runs of `run_games` to the same precision.
fn cost_of(estimation: &Estimation, run_games: f64, setup: &Setup, measurer: &Measurer) -> Cost {
    let run = PlainRun::new(run_games, setup.measure, measurer.games());
    let mut cost = run.cost_like(estimation.true_curve.last(), measurer.scale().bounds());
    cost.games = estimation.games;
    cost
}

impl Work for Forecast {
    fn measure(&self, learner: Option<&dyn LearnerEntry>) -> Option<Measure> {
        self.estimator.entry().measure(learner)
    }

    fn amounts(&mut self) -> Vec<&mut u64> {
        let mut amounts = Vec::from_iter(self.iterations.iter_mut().chain(&mut self.games));
        amounts.extend(&mut self.validation_runs);
        amounts.extend(self.estimator.entry_mut().amounts());
        amounts
    }

    fn forget_questions(&mut self) {
        self.target = None;
        self.estimator.entry_mut().forget_questions();
    }

    fn phases(&self) -> Vec<&'static str> {
        Estimator::defaults().iter().flat_map(|estimator| estimator.entry().phases()).collect()
    }

    fn units(&self, phase: &str, setup: &Setup) -> u64 {
        self.estimator.entry().units(phase, setup)
    }

    fn add_needs(&self, needs: &mut Needs, setup: &Setup) {
        let real = self.real_runs(setup.learner_cost());
        let precision = self.estimator.entry().reckon(needs, setup, &real);
        needs.cost = Some(cost::expected(needs, setup, real.end, precision));
    }
}

impl TaskEntry for Forecast {
    fn fill(&mut self) {
        if self.games.is_none() {
            self.iterations.get_or_insert(USUAL_HORIZON);
        }
        self.validation_runs.get_or_insert(self.estimator.entry().usual_validation_runs());
    }

    fn games(&self) -> Option<u64> {
        self.games
    }

    fn run_plans(&self, cost: learner::Cost) -> Vec<RunPlan> {
        let real = self.real_runs(cost);
        let pilots = self.estimator.entry().pilots(&real);
        [real].into_iter().chain(pilots).collect()
    }

    fn check(&self, cell: &CellToCheck) -> std::result::Result<(), Invalid> {
        check_budget(self.iterations, self.games, cell.setup.learner.map(LearnerEntry::cost))?;
        Invalid::outside("tolerance", self.tolerance, 0.0..=1e6)?;
        Invalid::unless(
            self.validation_runs != Some(1),
            "validation_runs",
            "one run cannot check a forecast; give 0, or 2 or more",
        )?;
        check_target(self.target, Measurer::new(cell.problem, cell.setup.measure, None)?.scale())?;
        let real = self.real_runs(cell.setup.learner_cost());
        real.check(["validation_runs", "iterations", "measure_every"])?;
        self.estimator.entry().check(cell, &real).map_err(|fault| fault.within("estimator"))
    }

    fn findings(&self, cell: &RunningCell) -> Result<Findings> {
        let problem = cell.problem()?;
        let real = cell.runs(RUNS);
        let mut findings = match &real {
            Ok(runs) => {
                Findings::of_runs(&runs.plan, &runs.histories, cell.setup.measure, &problem)
            }
            // The estimator does not wait for them, so a shard still does its share of its work.
            Err(_) => Findings::default(),
        };
        let times = self.real_runs(cell.setup.learner_cost()).times();
        let seed = Seed::new(cell.setup.seed).of("forecast");
        let question = Question { iterations: &times, target: self.target, seed };
        let estimation = self.estimator.entry().forecast(cell, &question, &mut findings)?;

        let histories = &real?.histories;
        let observed: Vec<_> = times
            .iter()
            .enumerate()
            .map(|(index, &at)| (at, strengths(histories, index)))
            .collect();
        let validation = Validation::new(&estimation.forecast, &observed, self.tolerance);
        findings.figures.validation = Some(Verdict::new(validation, histories.len()));

        let measurer = Measurer::new(&problem, cell.setup.measure, None).map_err(unchecked)?;
        let horizon = question.horizon();
        let usual_games = cost::usual_training(&cell.setup, horizon);
        let run_games = estimation.forecast.run_games.unwrap_or(usual_games);
        if self.games.is_some() {
            for row in &mut findings.curve {
                let share = cost::usual_training(&cell.setup, row.iteration) / usual_games;
                row.games.get_or_insert((share * run_games).round() as u64);
            }
        }
        let played = *findings.run_games.get_or_insert(run_games);
        if let Some(warning) = self.missed_budget(horizon, played, usual_games) {
            findings.figures.warn(warning);
        }
        let mut cost = cost_of(&estimation, run_games, &cell.setup, &measurer);
        cost.validation_games = histories.iter().map(History::games).sum();
        findings.games += cost.games;
        findings.figures.cost = Some(cost);
        Ok(findings)
    }
}
