//! The estimator that needs only pilot runs.

use m2ical_analysis::pilots::check_target;
use m2ical_files::Result;
use m2ical_montecarlo::{Invalid, lagged};

use crate::estimator::{Estimation, EstimatorEntry, Question};
use crate::findings::Findings;
use crate::limits;
use crate::measurer::Measurer;
use crate::pilots::PilotRuns;
use crate::run_plan::{PILOTS, RunPlan};
use crate::setup::unchecked;
use crate::syntax::{Convert, choices, settings};
use crate::task::{CellToCheck, RunningCell, Runs, Work};

settings! {
    struct Lagged => lagged::Settings {
        classes: usize = 20,
        lag: u64 = 25,
        ageing: Ageing = Ageing::Auto;
        pilots: u64 = 100,
        pilot_iterations: u64 = 300,
        target: Option<f64> = None,
    }
}

choices! { enum Ageing => lagged::Ageing { Auto, Never } }

impl Lagged {
    /// Pilots are measured at each lag, and also as the real runs are where those have no spacing.
    fn plan(&self, real: &RunPlan) -> RunPlan {
        RunPlan {
            phase: PILOTS,
            runs: self.pilots,
            end: self.pilot_iterations,
            every: Some(self.lag),
            ..real.clone()
        }
    }
}

impl Work for Lagged {
    fn amounts(&mut self) -> Vec<&mut u64> {
        vec![&mut self.pilots, &mut self.pilot_iterations]
    }

    fn forget_questions(&mut self) {
        self.target = None;
    }
}

impl EstimatorEntry for Lagged {
    fn pilots(&self, real: &RunPlan) -> Option<RunPlan> {
        Some(self.plan(real))
    }

    fn check(&self, cell: &CellToCheck, real: &RunPlan) -> std::result::Result<(), Invalid> {
        self.convert().check()?;
        self.plan(real).check(["pilots", "pilot_iterations", "lag"])?;
        let fewest = if self.ageing == Ageing::Never { lagged::FEWEST_RUNS } else { 1 };
        Invalid::outside("pilots", self.pilots, fewest as u64..=limits::RUNS)?;
        let scale = Measurer::new(cell.problem, cell.setup.measure, None)?.scale();
        check_target(self.target, scale)?;
        let lags = lagged::FEWEST_LAGS;
        Invalid::unless(
            self.pilot_iterations / self.lag >= lags,
            "pilot_iterations",
            format_args!("pilots must last at least {lags} lags of {}", self.lag),
        )
    }

    fn forecast(
        &self,
        cell: &RunningCell,
        question: &Question,
        findings: &mut Findings,
    ) -> Result<Estimation> {
        let Runs { plan, histories } = cell.runs(PILOTS)?;
        let measure = cell.setup.measure;
        let scale = Measurer::new(&cell.problem()?, measure, None).map_err(unchecked)?.scale();
        let mut settings: lagged::Settings = self.convert();
        settings.lower_is_better = measure.lower_is_better();
        let pilots = PilotRuns { times: &plan.times(), histories, scale };
        pilots.forecast(settings, self.target, question, findings)
    }
}
