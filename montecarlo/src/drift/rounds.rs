//! Sampling in rounds, until a budget is spent or a precision is reached.

use super::Goal;
use super::allocation::{best_orders, first_orders, halve};
use super::layout::{Layout, Order};
use super::samples::{Pilot, Samples, Sizing};
use super::sampling::{Sampler, Tests, without_pilots};
use super::variances::{Questions, Variance, variances};
use super::walk::Estimate;
use crate::stats::Z;
use crate::{Arena, Budget, Climber, Executor, Gauge, Phase, Point, Schedule, Seed};

/// The first round's share of the games that the samples are expected to take.
const FIRST_SHARE: f64 = 0.125;
/// A smaller share of a budget is not worth another round.
const LEFTOVER_SHARE: f64 = 0.02;
const MOST_ROUNDS: usize = 30;
/// Sampling aims at this share of a precision, since a forecast's half-width depends a little on
/// the iterations that it is asked for.
const AIM: f64 = 0.98;
/// A round for a precision plays from the first to the second of these times the games so far.
const GROWTH: [f64; 2] = [0.2, 1.5];
/// More samples cannot help once the model's error alone exceeds the precision, and the sampling
/// error is under this share of that.
const NEGLIGIBLE_SAMPLING: f64 = 0.5;

/// Runs pilots of `climber` in rounds, as far as the `goal` calls for. After a small first round,
/// each goes to the rules, lengths, readings and mutants that most narrow the forecasts of the
/// climber's own schedule and of neighbouring rules.
///
/// The samples never take more than a budget of games. If they miss a precision, their forecast
/// has the warning `precision-not-reached`.
///
/// # Errors
/// Those of the `executor`.
///
/// # Panics
/// If [`Goal::check`] fails.
pub fn sample_within<A: Arena + ?Sized, E: Executor>(
    arena: &A,
    climber: &(impl Climber<A> + ?Sized),
    gauge: &(impl Gauge<A::Candidate> + ?Sized),
    goal: &Goal,
    seed: Seed,
    executor: &E,
) -> Result<Samples, E::Error> {
    let (settings, layout) = goal.checked(arena, climber).expect("the goal was checked");
    let ages = layout.ages.clone();
    let sampler = Sampler { arena, climber, gauge, ages: &ages, pairs: settings.pairs };
    let samples = without_pilots(&settings, ages.clone(), arena.deterministic());
    let mut rounds = Rounds::new(goal, climber.schedule(), layout, samples, seed);

    for round in 0..MOST_ROUNDS {
        let items = rounds.items(round);
        if items.is_empty() {
            break;
        }
        let games: u64 = items.iter().map(|item| item.allowance + item.testing_games).sum();
        let phase = Phase {
            name: "paths",
            round: Some(round),
            items: items.len(),
            games_each: games / items.len() as u64,
            feeds_others: true,
        };
        let finished = executor.map(phase, |index| {
            let Item { cohort, number, ref tests, allowance, .. } = items[index];
            let rule = settings.rules[cohort];
            sampler.run(rule, tests, allowance, seed.of(&rule.to_string()).at(number as u64))
        })?;
        rounds.record(&items, finished);
    }
    Ok(rounds.finish())
}

/// One pilot to run.
struct Item {
    cohort: usize,
    /// Among all those of its cohort.
    number: usize,
    /// At each age.
    tests: Vec<Tests>,
    testing_games: u64,
    /// For its matches.
    allowance: u64,
}

/// The samples so far, and what decides the next round.
struct Rounds<'a> {
    goal: &'a Goal,
    schedule: &'a Schedule,
    layout: Layout,
    samples: Samples,
    /// By cohort, pilot and age.
    readings: Vec<Vec<Vec<usize>>>,
    /// Of the forecasts.
    seed: Seed,
}

impl<'a> Rounds<'a> {
    fn new(
        goal: &'a Goal,
        schedule: &'a Schedule,
        layout: Layout,
        mut samples: Samples,
        seed: Seed,
    ) -> Self {
        let seed = seed.of("forecast");
        samples.sizing = Some(Sizing { seed: seed.get(), missed_precision: None });
        let readings = vec![Vec::new(); samples.cohorts.len()];
        Self { goal, schedule, layout, samples, readings, seed }
    }

    /// None, if the sampling is over. It also ends if the samples allow no forecast, as after a
    /// reading that is not finite; their own forecast then says why.
    fn items(&self, round: usize) -> Vec<Item> {
        let mut items = Vec::new();
        for (cohort, orders) in self.orders(round).unwrap_or_default().iter().enumerate() {
            items.extend((0..orders[0].pilots).map(|pilot| self.item(cohort, orders, pilot)));
        }
        items
    }

    /// The `pilot` of this number among the `orders` of a `cohort`.
    fn item(&self, cohort: usize, orders: &[Order], pilot: usize) -> Item {
        let layout = &self.layout;
        let stages = orders.partition_point(|order| pilot < order.pilots);
        let tests = || orders[..stages].iter().map(|order| order.tests).enumerate();
        Item {
            cohort,
            number: self.samples.cohorts[cohort].pilots.len() + pilot,
            tests: tests().flat_map(|(stage, tests)| layout.tests_by_age(stage, tests)).collect(),
            testing_games: tests().map(|(stage, tests)| layout.testing_games(stage, tests)).sum(),
            allowance: layout.allowance(cohort, stages - 1),
        }
    }

    /// By cohort.
    fn orders(&self, round: usize) -> Option<Vec<Vec<Order>>> {
        if round == 0 {
            let games = FIRST_SHARE * self.goal.usual_games();
            return Some(first_orders(&self.layout, games as u64));
        }
        let most = self.goal.most_games();
        let left = most.saturating_sub(self.samples.games);
        if (left as f64) < LEFTOVER_SHARE * most as f64 {
            return None;
        }
        match self.goal.budget {
            Budget::Games(_) => self.orders_for_games(round, left),
            Budget::Precision(precision) => self.orders_for_precision(round, precision, left),
        }
    }

    fn orders_for_games(&self, round: usize, left: u64) -> Option<Vec<Vec<Order>>> {
        let variances = self.variances(round)?;
        let mut orders = best_orders(&self.layout, &variances, left);
        // The short first round is a poor guide, so half of its plan waits for a better one.
        if round == 1 {
            for (orders, variance) in orders.iter_mut().zip(&variances) {
                halve(orders, variance);
            }
        }
        Some(orders)
    }

    fn orders_for_precision(
        &self,
        round: usize,
        precision: f64,
        left: u64,
    ) -> Option<Vec<Vec<Order>>> {
        let mut games = self.games_for(precision)?;
        let variances = self.variances(round)?;
        // The round grows until it affords a pilot.
        loop {
            let orders = best_orders(&self.layout, &variances, games.min(left));
            if games >= left || orders.iter().any(|orders| orders[0].pilots > 0) {
                return Some(orders);
            }
            games *= 2;
        }
    }

    fn variances(&self, round: usize) -> Option<Vec<Variance>> {
        let Goal { horizon, budget, .. } = *self.goal;
        let questions = Questions { schedule: self.schedule, horizon, budget };
        let mut variances =
            variances(&self.samples, &self.readings, &self.layout, &questions, self.seed).ok()?;
        // The first round's few mutants overstate the error that more of them would leave.
        if round == 1 {
            variances.iter_mut().for_each(Variance::ignore_speeds);
        }
        Some(variances)
    }

    /// The climber's own forecast at the horizon.
    fn at_horizon(&self) -> Option<(Point, Estimate)> {
        let found = self.samples.forecast_and_last(self.schedule, &[self.goal.horizon], self.seed);
        found.ok().map(|(forecast, estimate)| (forecast.curve[0], estimate))
    }

    /// The games of the next round toward a `precision`; none if that is reached, or cannot be.
    fn games_for(&self, precision: f64) -> Option<u64> {
        let (point, estimate) = self.at_horizon()?;
        // Stopping at the first narrow interval would favour samples that have no bad run yet.
        let margin = libm::hypot(half_width(&point), estimate.rare_run_shift());
        let aim = AIM * precision;
        if margin <= aim {
            return None;
        }
        let sampling = Z * point.sampling_error;
        let model = (half_width(&point) * half_width(&point) - sampling * sampling).max(0.0).sqrt();
        let measured = self.samples.cohorts[estimate.cohort].measured();
        let ages = &self.layout.ages;
        let needs_longer = measured < ages.len() && estimate.age.abs() > ages[measured - 1] as f64;
        if !needs_longer && model > aim && sampling < NEGLIGIBLE_SAMPLING * model {
            return None;
        }
        let growth = (margin * margin / (aim * aim) - 1.0).clamp(GROWTH[0], GROWTH[1]);
        Some((growth * self.samples.games as f64).ceil() as u64)
    }

    /// Adds the pilots of `items`, each with its games, and learns the length of their matches.
    fn record(&mut self, items: &[Item], finished: Vec<(Pilot, u64)>) {
        let mut match_games = vec![0; self.layout.rules.len()];
        let mut iterations = match_games.clone();
        for (item, (pilot, games)) in items.iter().zip(finished) {
            let reached = &item.tests[..pilot.measured()];
            let testing: u64 = reached.iter().map(|&tests| self.layout.games_of(tests)).sum();
            match_games[item.cohort] += games.saturating_sub(testing);
            iterations[item.cohort] += self.layout.ages[pilot.measured() - 1];
            self.readings[item.cohort].push(reached.iter().map(|tests| tests.readings).collect());
            self.samples.cohorts[item.cohort].pilots.push(pilot);
            self.samples.games += games;
        }
        for (cohort, (games, iterations)) in match_games.into_iter().zip(iterations).enumerate() {
            if iterations > 0 {
                self.layout.match_games[cohort] = games as f64 / iterations as f64;
            }
        }
    }

    fn finish(mut self) -> Samples {
        if let Budget::Precision(precision) = self.goal.budget {
            let is_missed = |(point, _)| half_width(&point) > AIM * precision;
            let missed_precision = self.at_horizon().is_some_and(is_missed).then_some(precision);
            self.samples.sizing = Some(Sizing { seed: self.seed.get(), missed_precision });
        }
        self.samples
    }
}

fn half_width(point: &Point) -> f64 {
    (point.interval[1] - point.interval[0]) / 2.0
}
