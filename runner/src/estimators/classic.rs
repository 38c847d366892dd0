//! The estimator of Oon (2007), from samples of the parts of one iteration.

use m2ical_files::Result;
use m2ical_montecarlo::cost::measuring_variance;
use m2ical_montecarlo::{Invalid, Point, Seed, classic};
use m2ical_results::Passage;
use m2ical_results::parts::StoredModel;

use crate::estimator::{Estimation, EstimatorEntry, Question};
use crate::findings::Findings;
use crate::learner::LearnerEntry;
use crate::limits;
use crate::measure::{Measure, RANDOM_CANDIDATES};
use crate::measurer::Measurer;
use crate::run_plan::RunPlan;
use crate::setup::{Setup, unchecked};
use crate::syntax::{Convert, settings};
use crate::task::{CellToCheck, MANY_UNITS, Needs, RunningCell, Work};
use crate::trainer::Trainer;

settings! {
    struct Classic => classic::Settings {
        classes: usize = 10,
        sample: usize = 200,
        class_size: Option<usize> = None,
        fill: usize = 0,
        pair_games: usize = 200,
        challengers: usize = 200,
        descendants: usize = 200,
        lag_successes: u64 = 0,
        relatives: bool = false,
        centred: bool = true,
        decimals: u32 = 3,
        printed_odds: bool = false;
        opponents: u64 = 100,
    }
}

fn has_mutants(setup: &Setup) -> bool {
    setup.learner.is_some_and(LearnerEntry::mutates)
}

impl Work for Classic {
    fn measure(&self, _: Option<&dyn LearnerEntry>) -> Option<Measure> {
        Some(Measure::Strength(Default::default()))
    }

    fn forget_questions(&mut self) {
        let usual = Self::default();
        self.decimals = usual.decimals;
        self.printed_odds = usual.printed_odds;
    }

    fn phases(&self) -> Vec<&'static str> {
        vec!["lag", "sample", "fill", "wins", "challengers", "descendants"]
    }

    fn units(&self, phase: &str, setup: &Setup) -> u64 {
        let is_present = match phase {
            // Each round waits for the one before, so more tasks would only wait.
            "fill" => return u64::from(self.fill > 0),
            "lag" => self.lag_successes > 0,
            "sample" | "wins" => true,
            "challengers" => has_mutants(setup) || self.lag_successes > 0,
            "descendants" => has_mutants(setup),
            _ => false,
        };
        if is_present { MANY_UNITS } else { 0 }
    }

    fn add_needs(&self, needs: &mut Needs, setup: &Setup) {
        let classes = self.classes as f64;
        let sample = self.sample as f64;
        let mutants_a_class = self.challengers + self.classes / 2 * self.descendants;
        let mutants = if has_mutants(setup) { classes * mutants_a_class as f64 } else { 0.0 };
        let measured = sample + classes * self.fill as f64 + mutants;
        needs.games +=
            2.0 * self.opponents as f64 * measured + classes * classes * self.pair_games as f64;
        needs.working_bytes +=
            sample * needs.candidate_bytes + 400.0 * classes * classes + 200.0 * mutants;
        let step = format!(
            "sort {sample} candidates into {classes} classes, and play {} pairs of games between each two",
            self.pair_games
        );
        needs.steps.insert(0, step);
    }
}

impl EstimatorEntry for Classic {
    fn check(&self, cell: &CellToCheck, real: &RunPlan) -> std::result::Result<(), Invalid> {
        let settings = self.convert().checked()?;
        Invalid::outside("opponents", self.opponents, 1..=limits::GAMES / 2)?;
        let Some(climber) = cell.trainer.and_then(Trainer::climber) else {
            let cause = "Classic models one incumbent and its challenger, as in Scsa and HillClimber; use Lagged for this learner";
            return Err(Invalid::new("", cause));
        };
        let is_strength = matches!(cell.setup.measure, Measure::Strength(_));
        Invalid::unless(is_strength, "", "Classic needs the measure Strength")?;
        settings.can_forecast(climber.schedule())?;
        climber.check_horizon(real.end)
    }

    fn forecast(
        &self,
        cell: &RunningCell,
        question: &Question,
        findings: &mut Findings,
    ) -> Result<Estimation> {
        let Question { iterations, target, seed } = *question;
        let setup = cell.setup;
        let problem = cell.problem()?;
        let trainer = setup.trainer(&problem).map_err(unchecked)?;
        let climber = trainer.climber().expect("it was checked to be one");
        let gauge =
            Measurer::new(&problem, setup.measure, Some(2 * self.opponents)).map_err(unchecked)?;
        let mut settings: classic::Settings = self.convert();
        settings.centred &= matches!(setup.measure, Measure::Strength(strength) if strength.panel == [RANDOM_CANDIDATES]);
        let settings = settings.checked().map_err(unchecked)?;

        let sampling_seed = Seed::new(setup.seed).of("classic");
        let samples =
            climber.sample_classic(&gauge, &settings, sampling_seed, &cell.executor(&problem))?;
        let forecast = samples.forecast(climber.schedule(), iterations, seed).map_err(unchecked)?;
        if let Some(target) = target {
            let found = samples.passage(climber.schedule(), target, question.horizon(), seed);
            findings.figures.passage = Some(Passage::of_chain(target, found.map_err(unchecked)?));
        }
        let games = samples.games();
        let stored = StoredModel::new(samples, climber.schedule(), iterations.to_vec(), setup.seed);
        findings.add_forecast(&forecast, "classic").classic = Some(stored);

        // The classes are of measured strength, so the chain's spread has the gauge's noise in it.
        let without_noise = |point: &Point| {
            let bounds = gauge.scale().bounds();
            point.without_noise(measuring_variance(point.mean, point.sd, bounds, gauge.games()))
        };
        let true_curve = forecast.curve.iter().map(without_noise).collect();
        Ok(Estimation { forecast, true_curve, games })
    }
}
