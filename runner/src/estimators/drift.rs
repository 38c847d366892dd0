//! The estimator for climbers that take small steps, from pilots and the games of their mutants.

use m2ical_files::Result;
use m2ical_montecarlo::{self as montecarlo, Invalid, Schedule, Seed, drift};
use m2ical_results::parts::StoredModel;
use m2ical_results::{Passage, PilotRule};

use crate::estimator::{Estimation, EstimatorEntry, Question};
use crate::findings::Findings;
use crate::limits;
use crate::measurer::Measurer;
use crate::problem::Problem;
use crate::run_plan::RunPlan;
use crate::setup::{Setup, unchecked};
use crate::syntax::settings;
use crate::task::{CellToCheck, MANY_UNITS, Needs, RunningCell, Work};
use crate::trainer::{Sampled, Trainer};

/// For the reckoning of `check`: the rules that pilots usually run under, a pilot's measurements,
/// and the fewest pairs that a mutant usually plays.
const USUAL_RULES: usize = 3;
const MEASUREMENTS: f64 = 25.0;
const USUAL_PAIRS: f64 = 8.0;

settings! {
    struct Drift {
        rules: Vec<String> = Vec::new(),
        pilots: usize = 100,
        pilot_iterations: u64 = 1000,
        challengers: usize = 4,
        pairs: Option<u32> = None,
        measuring_games: u64 = 40,
    }
}

/// One that plays this many `games` in a reading. An exact measure stays exact.
pub(super) fn gauge<'a>(
    problem: &'a Problem,
    setup: &Setup,
    games: u64,
) -> std::result::Result<Measurer<'a>, Invalid> {
    let usual = Measurer::new(problem, setup.measure, None)?;
    if usual.games() == 0 {
        return Ok(usual);
    }
    Measurer::new(problem, setup.measure, Some(games))
}

impl Drift {
    fn rules(&self) -> std::result::Result<Vec<montecarlo::Rule>, Invalid> {
        let parsed = self.rules.iter().enumerate().map(|(index, text)| {
            text.parse().map_err(|fault: Invalid| Invalid::new(format!("rules.{index}"), fault))
        });
        parsed.collect()
    }

    fn settings(
        &self,
        climber: &dyn Sampled,
        gauge: &Measurer,
        setup: &Setup,
    ) -> std::result::Result<drift::Checked, Invalid> {
        let mut settings = drift::Settings::default();
        settings.rules = self.rules()?;
        settings.pilots = self.pilots;
        settings.pilot_iterations = self.pilot_iterations;
        settings.challengers = self.challengers;
        settings.pairs = self.pairs;
        settings.scale = gauge.scale();
        settings.lower_is_better = setup.measure.lower_is_better();
        climber.check_drift(settings)
    }
}

impl Work for Drift {
    fn phases(&self) -> Vec<&'static str> {
        vec!["paths"]
    }

    fn units(&self, phase: &str, _: &Setup) -> u64 {
        if phase == "paths" { MANY_UNITS } else { 0 }
    }

    fn add_needs(&self, needs: &mut Needs, setup: &Setup) {
        let given = self.rules().unwrap_or_default();
        let own = setup.learner.map_or(0.0, |learner| learner.cost().games);
        let match_lengths: Vec<f64> = match given.is_empty() {
            true => vec![own; USUAL_RULES - 1].into_iter().chain([1.0]).collect(),
            false => given.iter().map(montecarlo::Rule::usual_games).collect(),
        };
        let pairs = self.pairs.map_or((own / 2.0).clamp(USUAL_PAIRS, 100.0), f64::from);
        let testing = self.measuring_games as f64 + 2.0 * pairs * self.challengers as f64;
        let of_pilot = |games: &f64| games * self.pilot_iterations as f64 + MEASUREMENTS * testing;
        needs.games += self.pilots as f64 * match_lengths.iter().map(of_pilot).sum::<f64>();
        let broods = (self.pilots * match_lengths.len()) as f64 * MEASUREMENTS;
        needs.kept_bytes += broods * (500.0 + 30.0 * self.challengers as f64);

        let rules = match given.is_empty() {
            true => "the learner's rules, a laxer and a stricter one".into(),
            false => self.rules.join(", "),
        };
        let step = format!(
            "run {} pilots of {} iterations under each of {rules}, and test their mutants",
            self.pilots, self.pilot_iterations
        );
        needs.steps.insert(0, step);
    }
}

impl EstimatorEntry for Drift {
    fn check(&self, cell: &CellToCheck, real: &RunPlan) -> std::result::Result<(), Invalid> {
        Invalid::outside("measuring_games", self.measuring_games, 1..=limits::GAMES)?;
        let Some(climber) = cell.trainer.and_then(Trainer::climber) else {
            let cause = "Drift models one incumbent and its mutants, as in HillClimber; use Lagged for this learner";
            return Err(Invalid::new("", cause));
        };
        self.settings(
            climber,
            &gauge(cell.problem, &cell.setup, self.measuring_games)?,
            &cell.setup,
        )?;
        climber.check_horizon(real.end)
    }

    fn forecast(
        &self,
        cell: &RunningCell,
        question: &Question,
        findings: &mut Findings,
    ) -> Result<Estimation> {
        let setup = cell.setup;
        let problem = cell.problem()?;
        let trainer = setup.trainer(&problem).map_err(unchecked)?;
        let climber = trainer.climber().expect("it was checked to be one");
        let gauge = gauge(&problem, &setup, self.measuring_games).map_err(unchecked)?;
        let settings = self.settings(climber, &gauge, &setup).map_err(unchecked)?;

        let sampling_seed = Seed::new(setup.seed).of("drift");
        let samples =
            climber.sample_drift(&gauge, &settings, sampling_seed, &cell.executor(&problem))?;
        answer(samples, climber.schedule(), &setup, question, findings)
    }
}

/// Answers the `question` from the `samples`, and keeps them in the `findings`.
pub(super) fn answer(
    samples: drift::Samples,
    schedule: &Schedule,
    setup: &Setup,
    question: &Question,
    findings: &mut Findings,
) -> Result<Estimation> {
    let Question { iterations, target, seed } = *question;
    let forecast = samples.forecast(schedule, iterations, seed).map_err(unchecked)?;
    let under = |rule: montecarlo::Rule| {
        let forecast = samples.forecast(&rule.into(), iterations, seed).map_err(unchecked)?;
        Ok(PilotRule::new(rule, &forecast))
    };
    let pilot_rules = samples.rules().into_iter().map(under).collect::<Result<_>>()?;
    findings.figures.passage =
        target.map(|target| Passage::of_curve(target, &forecast.curve, samples.lower_is_better()));

    let games = samples.games();
    let model = findings.add_forecast(&forecast, "drift");
    model.pilot_rules = pilot_rules;
    model.drift = Some(StoredModel::new(samples, schedule, iterations.to_vec(), setup.seed));
    Ok(Estimation::new(forecast, games))
}
