//! A forecast, and the real runs that check it. The runs never feed the model.

use m2ical_files::Result;
use m2ical_montecarlo::{Invalid, Seed, Validation};
use m2ical_results::Verdict;

use crate::estimators::Estimator;
use crate::findings::{Findings, strengths};
use crate::measure::Measure;
use crate::run_plan::{RUNS, RunPlan};
use crate::setup::Setup;
use crate::syntax::{Registry, settings};
use crate::task::{CellToCheck, Needs, RunningCell, TaskEntry, Work};

settings! {
    struct Forecast {
        iterations: u64 = 1000,
        estimator: Estimator = Estimator::default(),
        validation_runs: u64 = 100,
        tolerance: f64 = 0.02,
        measure_every: Option<u64> = None,
    }
}

impl Forecast {
    fn real_runs(&self) -> RunPlan {
        RunPlan::real(self.validation_runs, Some(self.iterations), None)
            .measured(self.measure_every)
    }
}

impl Work for Forecast {
    fn measure(&self) -> Option<Measure> {
        self.estimator.entry().measure()
    }

    fn amounts(&mut self) -> Vec<&mut u64> {
        let mut amounts = vec![&mut self.iterations, &mut self.validation_runs];
        amounts.extend(self.estimator.entry_mut().amounts());
        amounts
    }

    fn forget_questions(&mut self) {
        self.estimator.entry_mut().forget_questions();
    }

    fn phases(&self) -> Vec<&'static str> {
        Estimator::defaults().iter().flat_map(|estimator| estimator.entry().phases()).collect()
    }

    fn units(&self, phase: &str, setup: &Setup) -> u64 {
        self.estimator.entry().units(phase, setup)
    }

    fn add_needs(&self, needs: &mut Needs, setup: &Setup) {
        self.estimator.entry().add_needs(needs, setup);
    }
}

impl TaskEntry for Forecast {
    fn run_plans(&self) -> Vec<RunPlan> {
        let real = self.real_runs();
        let pilots = self.estimator.entry().pilots(&real);
        [real].into_iter().chain(pilots).collect()
    }

    fn check(&self, cell: &CellToCheck) -> std::result::Result<(), Invalid> {
        Invalid::outside("tolerance", self.tolerance, 0.0..=1e6)?;
        Invalid::unless(
            self.validation_runs != 1,
            "validation_runs",
            "one run cannot check a forecast; give 0, or 2 or more",
        )?;
        let real = self.real_runs();
        real.check(["validation_runs", "iterations", "measure_every"])?;
        self.estimator.entry().check(cell, &real).map_err(|fault| fault.within("estimator"))
    }

    fn findings(&self, cell: &RunningCell) -> Result<Findings> {
        let real = cell.runs(RUNS);
        let mut findings = match &real {
            Ok(runs) => {
                Findings::of_runs(&runs.plan, &runs.histories, cell.setup.measure, &cell.problem()?)
            }
            // The estimator does not wait for them, so a shard still does its share of its work.
            Err(_) => Findings::default(),
        };
        let times = self.real_runs().times();
        let seed = Seed::new(cell.setup.seed).of("forecast");
        let forecast = self.estimator.entry().forecast(cell, &times, seed, &mut findings)?;

        let histories = &real?.histories;
        let observed: Vec<_> = times
            .iter()
            .enumerate()
            .map(|(index, &at)| (at, strengths(histories, index)))
            .collect();
        let validation = Validation::new(&forecast, &observed, self.tolerance);
        findings.figures.validation = Some(Verdict::new(validation, histories.len()));
        Ok(findings)
    }
}
