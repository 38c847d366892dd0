//! A forecast, and the real runs that check it. The runs never feed the model.

use m2ical_analysis::pilots::check_target;
use m2ical_files::Result;
use m2ical_montecarlo::{Invalid, Seed, Validation};
use m2ical_results::{Cost, Verdict};

use crate::cost::{self, PlainRun};
use crate::estimator::{Estimation, Question};
use crate::estimators::Estimator;
use crate::findings::{Findings, strengths};
use crate::learner::LearnerEntry;
use crate::measure::Measure;
use crate::measurer::Measurer;
use crate::run_plan::{RUNS, RunPlan};
use crate::runs::History;
use crate::setup::{Setup, unchecked};
use crate::syntax::{Registry, settings};
use crate::task::{CellToCheck, Needs, RunningCell, TaskEntry, Work};

settings! {
    /// `validation_runs` defaults to the estimator's usual number.
    struct Forecast {
        iterations: u64 = 1000,
        estimator: Estimator = Estimator::default(),
        validation_runs: Option<u64> = None,
        tolerance: f64 = 0.02,
        measure_every: Option<u64> = None,
        target: Option<f64> = None,
    }
}

impl Forecast {
    fn real_runs(&self) -> RunPlan {
        RunPlan::real(self.validation_runs.unwrap_or(0), Some(self.iterations), None)
            .measured(self.measure_every)
    }

    /// What the `estimation` took, beside real runs to the same precision.
    fn cost(&self, estimation: &Estimation, setup: &Setup, measurer: &Measurer) -> Cost {
        let training = estimation.forecast.run_games;
        let training = training.unwrap_or_else(|| cost::usual_training(setup, self.iterations));
        let run = PlainRun::new(training, setup.measure, measurer.games());
        let mut cost = run.cost_like(estimation.true_curve.last(), measurer.scale().bounds());
        cost.games = estimation.games;
        cost
    }
}

impl Work for Forecast {
    fn measure(&self, learner: Option<&dyn LearnerEntry>) -> Option<Measure> {
        self.estimator.entry().measure(learner)
    }

    fn amounts(&mut self) -> Vec<&mut u64> {
        let mut amounts = vec![&mut self.iterations];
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
        let precision = self.estimator.entry().reckon(needs, setup, &self.real_runs());
        needs.cost = Some(cost::expected(needs, setup, self.iterations, precision));
    }
}

impl TaskEntry for Forecast {
    fn fill(&mut self) {
        self.validation_runs.get_or_insert(self.estimator.entry().usual_validation_runs());
    }

    fn run_plans(&self) -> Vec<RunPlan> {
        let real = self.real_runs();
        let pilots = self.estimator.entry().pilots(&real);
        [real].into_iter().chain(pilots).collect()
    }

    fn check(&self, cell: &CellToCheck) -> std::result::Result<(), Invalid> {
        Invalid::outside("tolerance", self.tolerance, 0.0..=1e6)?;
        Invalid::unless(
            self.validation_runs != Some(1),
            "validation_runs",
            "one run cannot check a forecast; give 0, or 2 or more",
        )?;
        check_target(self.target, Measurer::new(cell.problem, cell.setup.measure, None)?.scale())?;
        let real = self.real_runs();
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
        let times = self.real_runs().times();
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
        let mut cost = self.cost(&estimation, &cell.setup, &measurer);
        cost.validation_games = histories.iter().map(History::games).sum();
        findings.games += cost.games;
        findings.figures.cost = Some(cost);
        Ok(findings)
    }
}
