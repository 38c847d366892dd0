//! The samples of any estimator that can answer for another rule.

use m2ical_montecarlo::classic::Plan;
use m2ical_montecarlo::lagged::Scale;
use m2ical_montecarlo::{Forecast, Invalid, Rule, Schedule, Seed, classic, drift, rated};
use m2ical_results::Passage;

#[derive(Clone, Debug)]
pub(super) enum Samples {
    Classic(classic::Samples),
    Drift(drift::Samples),
    Rated(rated::Samples),
}

impl Samples {
    /// As in `forecast.estimator`.
    pub(super) fn estimator(&self) -> &'static str {
        match self {
            Self::Classic(_) => "classic",
            Self::Drift(_) => "drift",
            Self::Rated(_) => "rated",
        }
    }

    pub(super) fn deterministic(&self) -> bool {
        match self {
            Self::Classic(samples) => {
                Rule::new(1, 0, 2).is_ok_and(|rule| samples.can_answer(&rule).is_err())
            }
            Self::Drift(samples) => samples.deterministic(),
            Self::Rated(samples) => samples.deterministic(),
        }
    }

    /// Of the measure.
    pub(super) fn scale(&self) -> Scale {
        let [low, high] = match self {
            Self::Classic(_) | Self::Rated(_) => [0.0, 1.0],
            Self::Drift(samples) => samples.bounds(),
        };
        Scale::Between(low, high)
    }

    pub(super) fn can_answer(&self, rule: &Rule) -> Result<(), Invalid> {
        match self {
            Self::Classic(samples) => samples.can_answer(rule),
            Self::Drift(samples) => samples.can_answer(rule),
            Self::Rated(_) => Ok(()),
        }
    }

    pub(super) fn forecast(
        &self,
        schedule: &Schedule,
        times: &[u64],
        seed: Seed,
    ) -> Result<Forecast, Invalid> {
        schedule.rules().iter().try_for_each(|rule| self.can_answer(rule))?;
        match self {
            Self::Classic(samples) => samples.forecast(schedule, times, seed),
            Self::Drift(samples) => samples.forecast(schedule, times, seed),
            Self::Rated(samples) => samples.forecast(schedule, times, seed),
        }
    }

    /// Whether a single run gets to the `target` by the end of the `forecast` under `schedule`.
    pub(super) fn passage(
        &self,
        schedule: &Schedule,
        forecast: &Forecast,
        target: f64,
        seed: Seed,
    ) -> Result<Passage, Invalid> {
        let horizon = forecast.curve.last().map_or(0, |point| point.iteration);
        let found = match self {
            Self::Classic(samples) => samples.passage(schedule, target, horizon, seed)?,
            Self::Rated(samples) => samples.passage(schedule, target, horizon, seed)?,
            Self::Drift(samples) => {
                return Ok(Passage::of_curve(target, &forecast.curve, samples.lower_is_better()));
            }
        };
        Ok(Passage::of_chain(target, found))
    }

    pub(super) fn plan(&self, rules: &[Rule], games: u64, seed: Seed) -> Result<Plan, Invalid> {
        match self {
            Self::Classic(samples) => samples.plan(rules, games),
            Self::Drift(samples) => samples.plan(rules, games, seed),
            Self::Rated(samples) => samples.plan(rules, games),
        }
    }
}
