//! What the pilots and their mutants have shown.

use serde::{Deserialize, Serialize};

use crate::stats::extremes;
use crate::{Invalid, Outcome, Rule, Seed};

/// The fewest pilots under one rule. Its path ends where fewer are left.
pub(super) const FEWEST_PILOTS: usize = 5;

/// All that the drift estimator has measured. It can be stored, and asked about other rules.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Samples {
    /// The iterations at which each pilot was measured and its mutants were tested, from 0.
    pub(super) ages: Vec<u64>,
    /// The seat-swapped pairs that each mutant played against its parent.
    pub(super) pairs: u32,
    /// The share that a descendant takes from the challenger (h).
    pub(super) share: f64,
    pub(super) deterministic: bool,
    pub(super) half_draws: bool,
    pub(super) paired_dice: bool,
    /// The least and the greatest value of the measure, where it has one.
    pub(super) bounds: [Option<f64>; 2],
    pub(super) lower_is_better: bool,
    pub(super) cohorts: Vec<Cohort>,
    pub(super) games: u64,
    /// Only where the samples sized themselves.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) sizing: Option<Sizing>,
}

/// What samples that sized themselves keep of that.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Sizing {
    /// Of every forecast, so that the interval that ended the sampling is the one reported.
    pub(super) seed: u64,
    /// The half-width that was asked for, if it was not reached.
    pub(super) missed_precision: Option<f64>,
}

/// The pilots that ran under one rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Cohort {
    /// As it is written.
    pub(super) rule: String,
    pub(super) pilots: Vec<Pilot>,
}

/// One run. Each list has an entry for each age that it reached.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Pilot {
    pub(super) strengths: Vec<f64>,
    /// The standard error of each strength.
    pub(super) errors: Vec<f64>,
    /// The challengers that had succeeded by then.
    pub(super) successes: Vec<u64>,
    pub(super) broods: Vec<Brood>,
}

/// Some mutants of one incumbent, which have played against it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Brood {
    /// Each mutant's total, with 2 points for a win and 1 for a draw.
    pub(super) points: Vec<u32>,
    /// How often a pair ended each way: by the outcome as first, then as second, in the order loss,
    /// draw, win.
    pub(super) endings: [[u32; 3]; 3],
}

impl Pilot {
    /// The ages that it reached.
    pub(super) fn measured(&self) -> usize {
        self.strengths.len()
    }
}

impl Cohort {
    /// The ages on its path: those that enough of its pilots reached.
    pub(super) fn measured(&self) -> usize {
        let mut lengths: Vec<usize> = self.pilots.iter().map(Pilot::measured).collect();
        lengths.sort_unstable();
        lengths[lengths.len().saturating_sub(FEWEST_PILOTS)]
    }

    /// The pilots that reached the age of this `index`.
    pub(super) fn reaching(&self, index: usize) -> impl Iterator<Item = &Pilot> {
        self.pilots.iter().filter(move |pilot| index < pilot.measured())
    }
}

impl Samples {
    /// The games that the pilots, their mutants and their measuring took.
    pub fn games(&self) -> u64 {
        self.games
    }

    /// The rules that pilots ran under.
    pub fn rules(&self) -> Vec<Rule> {
        let rules = self.cohorts.iter().filter_map(|cohort| cohort.rule.parse::<Rule>().ok());
        let as_run =
            |rule: Rule| rule.with_half_draws(self.half_draws).with_paired_dice(self.paired_dice);
        rules.map(as_run).collect()
    }

    /// Whether a duel of two players always ends the same way.
    pub fn deterministic(&self) -> bool {
        self.deterministic
    }

    /// Checks that the samples can say what `rule` would do.
    ///
    /// # Errors
    /// If the players are deterministic, and no pilots ran under a rule that passes the same
    /// challengers: a pair that is only repeated does not measure a mutant's edge.
    pub fn can_answer(&self, rule: &Rule) -> Result<(), Invalid> {
        let is_piloted = || self.rules().iter().any(|pilot| passes_alike(pilot, rule));
        let cause = format_args!(
            "these players are deterministic, so {rule} needs pilots of its own; add it to the \
             estimator's rules"
        );
        Invalid::unless(!self.deterministic || is_piloted(), "rule", cause)
    }

    /// The seed that a forecast uses, if its caller gives this one.
    pub(super) fn seed(&self, given: Seed) -> Seed {
        self.sizing.map_or(given, |sizing| Seed::new(sizing.seed))
    }

    /// Whether the measure is a loss.
    pub fn lower_is_better(&self) -> bool {
        self.lower_is_better
    }

    /// The least and the greatest value of the measure. Either may be infinite.
    pub fn bounds(&self) -> [f64; 2] {
        let [low, high] = self.bounds;
        [low.unwrap_or(f64::NEG_INFINITY), high.unwrap_or(f64::INFINITY)]
    }

    /// The least and the greatest strength that any pilot was measured at.
    pub(super) fn observed_range(&self) -> [f64; 2] {
        let pilots = self.cohorts.iter().flat_map(|cohort| &cohort.pilots);
        extremes(pilots.flat_map(|pilot| pilot.strengths.iter().copied()))
    }

    /// Checks all that the model relies on, because stored samples may have been edited.
    pub(super) fn check(&self) -> Result<(), Invalid> {
        let [low, high] = self.bounds();
        let settings_fit = self.ages.first() == Some(&0)
            && self.ages.is_sorted_by(|a, b| a < b)
            && self.ages.last().is_some_and(|end| (1..=1_000_000_000).contains(end))
            && (2 - u32::from(self.deterministic)..=1000).contains(&self.pairs)
            && (0.0..=1.0).contains(&self.share)
            && low < high;
        let cohort_fits = |cohort: &Cohort| {
            cohort.pilots.len() > 1 && cohort.pilots.iter().all(|pilot| self.fits(pilot))
        };
        let cohorts_fit = !self.cohorts.is_empty()
            && self.rules().len() == self.cohorts.len()
            && self.cohorts.iter().all(cohort_fits);
        let cause = "the pilots are incomplete or do not fit the settings";
        Invalid::unless(settings_fit && cohorts_fit, "samples", cause)
    }

    fn fits(&self, pilot: &Pilot) -> bool {
        let Pilot { strengths, errors, successes, broods } = pilot;
        let lengths = [strengths.len(), errors.len(), successes.len(), broods.len()];
        let brood_fits = |Brood { points, endings }: &Brood| {
            let played: u64 = endings.as_flattened().iter().map(|&count| u64::from(count)).sum();
            points.len() > 1
                && points.iter().all(|&total| total <= 4 * self.pairs)
                && played == points.len() as u64 * u64::from(self.pairs)
        };
        let all = self.ages.len();
        let fewest = if self.sizing.is_some() { 2 } else { all };
        lengths == [pilot.measured(); 4]
            && (fewest..=all).contains(&pilot.measured())
            && strengths.iter().chain(errors).all(|value| value.abs() < 1e100)
            && broods.iter().all(brood_fits)
    }
}

/// Whether two rules pass the same challengers, among players who repeat their first pair of games.
pub(super) fn passes_alike(one: &Rule, other: &Rule) -> bool {
    let passes = |rule: &Rule, as_first: Outcome, as_second: Outcome| {
        rule.decide(|_, is_first| if is_first { as_first } else { as_second }).0
    };
    Outcome::ALL.into_iter().all(|as_first| {
        let agree =
            |as_second| passes(one, as_first, as_second) == passes(other, as_first, as_second);
        Outcome::ALL.into_iter().all(agree)
    })
}
