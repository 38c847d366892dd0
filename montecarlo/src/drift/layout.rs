//! The stages of age in which a round of pilots is sized, and what they cost.

use std::ops::Range;

use super::samples::FEWEST_PILOTS;
use super::sampling::{Tests, ages};
use super::settings::{Checked, FEWEST_MUTANTS};
use crate::Rule;
use crate::lagged::FEWEST_LAGS;

/// The ages in each stage but the first, which has enough for the lagged estimator.
const STAGE_AGES: usize = 3;
/// The last age is read this many times as often, since no later one helps to smooth it.
const LAST_AGE_READINGS: usize = 3;
/// A pilot's matches may take this share more than expected, and this many standard deviations, at a
/// deviation of a match's games that equals their mean.
const SPARE_SHARE: f64 = 0.1;
const SPARE_DEVIATIONS: f64 = 3.0;

pub(super) struct Layout {
    pub(super) rules: Vec<Rule>,
    pub(super) ages: Vec<u64>,
    /// Each holds indices of `ages`. A pilot ends at the end of one.
    pub(super) stages: Vec<Range<usize>>,
    reading_games: u64,
    mutant_games: u64,
    /// The expected games of a match under each rule.
    pub(super) match_games: Vec<f64>,
}

/// What a round asks for in one stage under one rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct Order {
    /// The pilots that run through it, who are among those of the stage before.
    pub(super) pilots: usize,
    pub(super) tests: Tests,
}

impl Order {
    pub(super) const NONE: Self =
        Self { pilots: 0, tests: Tests { readings: 1, mutants: FEWEST_MUTANTS } };
}

impl Layout {
    /// For pilots of up to `end` iterations.
    pub(super) fn new(settings: &Checked, end: u64, reading_games: u64) -> Self {
        let ages = ages(end);
        let ends = (FEWEST_LAGS as usize + 1..=ages.len()).rev().step_by(STAGE_AGES);
        let mut stages: Vec<_> = ends.map(|end| end - STAGE_AGES..end).collect();
        stages.reverse();
        stages[0].start = 0;
        Self {
            rules: settings.rules.clone(),
            ages,
            stages,
            reading_games,
            mutant_games: 2 * u64::from(settings.pairs),
            match_games: settings.rules.iter().map(Rule::usual_games).collect(),
        }
    }

    /// The age at which a `stage` ends.
    pub(super) fn end(&self, stage: usize) -> u64 {
        self.ages[self.stages[stage].end - 1]
    }

    /// This many `pilots` under one rule, up to the end of the stage `last`, with the fewest tests.
    pub(super) fn plain_orders(&self, pilots: usize, last: usize) -> Vec<Order> {
        let mut orders = vec![Order::NONE; self.stages.len()];
        orders[..=last].fill(Order { pilots, ..Order::NONE });
        orders
    }

    /// The most that the smallest first round can play.
    pub(super) fn fewest_games(&self) -> u64 {
        let orders = self.plain_orders(FEWEST_PILOTS, 0);
        (0..self.rules.len()).map(|cohort| self.most_games(cohort, &orders)).sum()
    }

    /// The games that the matches of a pilot of this `cohort` may take up to the end of a `stage`.
    /// They are always enough for the first stage.
    pub(super) fn allowance(&self, cohort: usize, stage: usize) -> u64 {
        let longest = u64::from(self.rules[cohort].games());
        let iterations = self.end(stage) as f64;
        let matches = (1.0 + SPARE_SHARE) * iterations + SPARE_DEVIATIONS * iterations.sqrt();
        let likely = (matches * self.match_games[cohort]) as u64 + longest;
        likely.clamp(self.end(0) * longest, self.end(stage) * longest)
    }

    /// The most that the `orders` of one `cohort` can play. An iteration without a game counts as one.
    pub(super) fn most_games(&self, cohort: usize, orders: &[Order]) -> u64 {
        let mut games = 0;
        let mut allowed_before = 0;
        for (stage, order) in orders.iter().enumerate() {
            let allowed = match self.rules[cohort].games() {
                0 => self.end(stage),
                _ => self.allowance(cohort, stage),
            };
            let testing = self.testing_games(stage, order.tests);
            games += order.pilots as u64 * (allowed - allowed_before + testing);
            allowed_before = allowed;
        }
        games
    }

    /// The games of one pilot's readings and mutants in a `stage`.
    pub(super) fn testing_games(&self, stage: usize, tests: Tests) -> u64 {
        self.tests_by_age(stage, tests).map(|tests| self.games_of(tests)).sum()
    }

    /// The games of the tests at one age.
    pub(super) fn games_of(&self, Tests { readings, mutants }: Tests) -> u64 {
        readings as u64 * self.reading_games + mutants as u64 * self.mutant_games
    }

    /// What a pilot does at each age of a `stage` that has these `tests`.
    pub(super) fn tests_by_age(&self, stage: usize, tests: Tests) -> impl Iterator<Item = Tests> {
        self.stages[stage].clone().map(move |index| {
            if index + 1 == self.ages.len() && self.reading_games > 0 {
                return Tests { readings: LAST_AGE_READINGS * tests.readings, ..tests };
            }
            tests
        })
    }
}
