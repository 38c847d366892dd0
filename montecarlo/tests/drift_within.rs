//! Drift samples that size themselves, on climbers whose candidates are ratings in log odds.

use std::convert::Infallible;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use m2ical_montecarlo::drift::{self, Goal, READING_GAMES, Samples};
use m2ical_montecarlo::stats::{Moments, Z};
use m2ical_montecarlo::{
    Arena, Budget, Climb, Climber, Executor, Forecast, InMemory, Outcome, Phase, Reading, Schedule,
    Scsa, Seed,
};
use serde_json::Value;

fn score(lead: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-lead))
}

/// It counts its duels, and those of its gauge.
#[derive(Default)]
struct Ratings {
    draw_rate: f64,
    deterministic: bool,
    games: AtomicU64,
}

impl Arena for Ratings {
    type Candidate = f64;

    fn draw(&self, _: Seed) -> f64 {
        0.0
    }

    fn duel(&self, first: &f64, second: &f64, seed: Seed) -> Outcome {
        self.games.fetch_add(1, Ordering::Relaxed);
        let seed = if self.deterministic { Seed::new(second.to_bits()) } else { seed };
        let mut stream = seed.at(first.to_bits()).stream();
        if stream.chance(self.draw_rate) {
            return Outcome::Draw;
        }
        if stream.chance(score(first - second)) { Outcome::Win } else { Outcome::Loss }
    }

    fn deterministic(&self) -> bool {
        self.deterministic
    }
}

impl Ratings {
    fn read(&self, rating: f64, games: u64, seed: Seed) -> Reading {
        if games == 0 {
            return Reading::exact(score(rating));
        }
        self.games.fetch_add(games, Ordering::Relaxed);
        let mut stream = seed.stream();
        let wins = (0..games).filter(|_| stream.chance(score(rating))).count();
        Reading::share(wins as f64 / games as f64, games)
    }
}

/// A mutant is normal around its parent, and the worse the stronger that is.
struct Mutating {
    sd: f64,
    wear: f64,
    schedule: Schedule,
}

impl Climber<Ratings> for Mutating {
    fn first(&self, _: &Ratings, _: Seed) -> f64 {
        0.0
    }

    fn challenger(&self, _: &Ratings, parent: &f64, seed: Seed) -> f64 {
        parent - self.wear * parent + self.sd * seed.stream().normal()
    }

    fn schedule(&self) -> &Schedule {
        &self.schedule
    }
}

impl Mutating {
    fn under(schedule: &str) -> Self {
        Self { sd: 0.15, wear: 0.005, schedule: schedule.parse().unwrap() }
    }

    fn sample_by(
        &self,
        arena: &Ratings,
        goal: &Goal,
        seed: u64,
        executor: &impl Executor<Error = Infallible>,
    ) -> Samples {
        goal.check(arena, self).unwrap();
        let gauge = |rating: &f64, seed| arena.read(*rating, goal.reading_games, seed);
        let Ok(samples) =
            drift::sample_within(arena, self, &gauge, goal, Seed::new(seed), executor);
        samples
    }

    fn sample(&self, budget: Budget, horizon: u64, seed: u64) -> Samples {
        self.sample_by(&Ratings::default(), &Goal::new(budget, horizon), seed, &InMemory)
    }

    fn forecast(&self, samples: &Samples, horizon: u64) -> Forecast {
        samples.forecast(&self.schedule, &[horizon], Seed::new(1)).unwrap()
    }

    fn real_runs(&self, runs: u64, horizon: u64) -> Moments {
        let arena = Ratings::default();
        Moments::of((0..runs).map(|run| {
            let mut climb = Climb::new(0.0);
            for iteration in 0..horizon {
                climb.step(&arena, self, Seed::new(run).of("real").at(iteration));
            }
            score(*climb.incumbent())
        }))
    }
}

fn half_width(forecast: &Forecast) -> f64 {
    (forecast.limit.interval[1] - forecast.limit.interval[0]) / 2.0
}

fn misses_precision(forecast: &Forecast) -> bool {
    forecast.warnings.iter().any(|warning| warning.kind() == "precision-not-reached")
}

/// The stored pilots under the rule of this index.
fn pilots(samples: &Samples, rule: usize) -> Vec<Value> {
    let stored = serde_json::to_value(samples).unwrap();
    stored["cohorts"][rule]["pilots"].as_array().unwrap().clone()
}

#[test]
fn a_budget_is_mostly_used_and_never_exceeded_whatever_the_matches_lengths() {
    const GAMES: u64 = 150_000;
    // Draws make a sequential test far longer than it is between equals who never draw.
    let cases = [
        ("3/4", 0.0, 300),
        ("3/4", 0.0, 1_000_000_000),
        ("3/4", 0.0, 0),
        ("always", 0.0, 100),
        ("2/2,50:12/20", 0.3, 200),
        ("3/4,5/6@5/20", 0.0, 200),
        ("sprt(0,200)", 0.0, 100),
        ("sprt(0,200)", 0.9, 100),
    ];
    for (schedule, draw_rate, horizon) in cases {
        let arena = Ratings { draw_rate, ..Ratings::default() };
        let climber = Mutating::under(schedule);
        let goal = Goal::new(Budget::Games(GAMES), horizon);
        let samples = climber.sample_by(&arena, &goal, 1, &InMemory);
        let games = samples.games();
        assert_eq!(games, arena.games.into_inner(), "{schedule}");
        assert!((GAMES * 9 / 10..=GAMES).contains(&games), "{schedule} to {horizon}: {games}");
        assert!((0.0..=1.0).contains(&climber.forecast(&samples, horizon).limit.mean));
    }
}

#[test]
fn the_smallest_budget_that_passes_the_check_gives_a_forecast() {
    for (schedule, deterministic) in [("3/4", false), ("sprt(0,200)", false), ("3/4", true)] {
        let arena = Ratings { deterministic, ..Ratings::default() };
        let climber = Mutating::under(schedule);
        let goal = |games| Goal::new(Budget::Games(games), 5000);
        let refusal = goal(100).check(&arena, &climber).unwrap_err();
        assert_eq!(refusal.setting(), "games");
        let fewest = refusal.cause().split(' ').filter_map(|word| word.parse().ok()).max().unwrap();
        assert!(goal(fewest - 1).check(&arena, &climber).is_err());
        assert_eq!(arena.games.load(Ordering::Relaxed), 0);

        let samples = climber.sample_by(&arena, &goal(fewest), 2, &InMemory);
        assert!(samples.games() <= fewest, "{schedule}");
        assert!(!climber.forecast(&samples, 5000).warnings.is_empty(), "{schedule}");
    }
}

#[test]
fn what_cannot_be_served_is_refused() {
    let arena = Ratings::default();
    let blamed = |budget, climber: &dyn Climber<Ratings>| {
        Goal::new(budget, 100).check(&arena, climber).unwrap_err().setting().to_owned()
    };
    let ample = Budget::Games(Budget::MOST_GAMES);
    assert_eq!(blamed(ample, &Scsa::new("3/4".parse().unwrap())), "");
    assert_eq!(blamed(ample, &Mutating::under("sprt(0,5)")), "");
    assert_eq!(blamed(Budget::Precision(1e-4), &Mutating::under("3/4")), "precision");
}

#[test]
fn the_own_rule_and_its_neighbours_are_forecast_as_real_runs_go() {
    const HORIZON: u64 = 200;
    let samples = Mutating::under("3/4").sample(Budget::Games(400_000), HORIZON, 3);
    for schedule in ["3/4", "1/1", "2/2", "4/4", "5/6"] {
        let climber = Mutating::under(schedule);
        let forecast = climber.forecast(&samples, HORIZON);
        let real = climber.real_runs(1000, HORIZON);
        let error = libm::hypot(half_width(&forecast) / Z, real.error());
        let gap = forecast.limit.mean - real.mean();
        assert!(gap.abs() < 3.5 * error, "{schedule}: {:?} against {real:?}", forecast.limit);
        // An interval as wide as the spread of single runs would say little.
        assert!(half_width(&forecast) < real.sd(), "{schedule}: {:?}", forecast.limit);
    }
}

#[test]
fn pilots_are_mostly_short_where_runs_differ_only_early_on() {
    // Without wear, all runs meet near the ceiling.
    let climber = Mutating { wear: 0.0, ..Mutating::under("3/4") };
    let samples = climber.sample(Budget::Games(300_000), 2000, 4);
    let lengths = |rule| -> Vec<usize> {
        let length = |pilot: &Value| pilot["strengths"].as_array().unwrap().len();
        pilots(&samples, rule).iter().map(length).collect()
    };
    let own = lengths(0);
    let longest = own.iter().max().unwrap();
    let long = own.iter().filter(|&length| length == longest).count();
    assert!(2 * long < own.len(), "{own:?}");
}

#[test]
fn readings_are_repeated_where_they_vary_more_than_the_runs() {
    let climber = Mutating { sd: 0.001, ..Mutating::under("3/4") };
    let samples = climber.sample(Budget::Games(300_000), 2000, 4);
    // That shows in a score that no single one can give.
    let is_repeated = |strength: &Value| {
        let wins = strength.as_f64().unwrap() * READING_GAMES as f64;
        (wins - wins.round()).abs() > 1e-6
    };
    // The last age is always read several times, so this takes the one before.
    let has_repeats = |pilot: &Value| pilot["strengths"].get(23).is_some_and(is_repeated);
    assert!(pilots(&samples, 0).iter().any(has_repeats));
}

#[test]
fn a_precision_is_reached_with_intervals_that_hold() {
    const SEEDS: u64 = 20;
    const HORIZON: u64 = 60;
    const PRECISION: f64 = 0.03;
    let climber = Mutating::under("3/4");
    let truth = climber.real_runs(10_000, HORIZON).mean();
    let holds = |seed: &u64| {
        let samples = climber.sample(Budget::Precision(PRECISION), HORIZON, 100 + seed);
        let forecast = climber.forecast(&samples, HORIZON);
        assert!(half_width(&forecast) <= PRECISION && !misses_precision(&forecast));
        let [low, high] = forecast.limit.interval;
        (low..=high).contains(&truth)
    };
    // At 95%, 19 are expected, with a standard error of 1.
    let held = (0..SEEDS).filter(holds).count();
    assert!(held >= 16, "{held} of {SEEDS}");
}

#[test]
fn a_precision_that_is_out_of_reach_is_warned_of() {
    // No pilot within the limit gets near this horizon, and the climber is still rising.
    const HORIZON: u64 = 1_000_000_000;
    let climber = Mutating { sd: 0.002, wear: 0.0, ..Mutating::under("30/50") };
    let samples = climber.sample(Budget::Precision(0.01), HORIZON, 5);
    let forecast = climber.forecast(&samples, HORIZON);
    assert!(half_width(&forecast) > 0.01 && misses_precision(&forecast));
    assert!(samples.games() <= Budget::MOST_GAMES);
}

/// Does the items one by one from the last, and keeps the phases.
#[derive(Default)]
struct Backward(Mutex<Vec<Phase>>);

impl Executor for Backward {
    type Error = Infallible;

    fn map<T>(&self, phase: Phase, work: impl Fn(usize) -> T) -> Result<Vec<T>, Infallible> {
        self.0.lock().unwrap().push(phase);
        let mut results: Vec<T> = (0..phase.items).rev().map(work).collect();
        results.reverse();
        Ok(results)
    }
}

#[test]
fn the_samples_depend_on_the_seed_alone_and_come_in_numbered_rounds() {
    let climber = Mutating::under("3/4");
    let mut goal = Goal::new(Budget::Games(60_000), 200);
    goal.reading_games = 0;
    let arena = Ratings::default();
    let backward = Backward::default();
    let samples = climber.sample_by(&arena, &goal, 6, &backward);
    assert_eq!(samples, climber.sample_by(&arena, &goal, 6, &InMemory));
    assert_ne!(samples, climber.sample_by(&arena, &goal, 7, &InMemory));

    let phases = backward.0.into_inner().unwrap();
    assert!(phases.len() > 2);
    for (round, phase) in phases.iter().enumerate() {
        assert_eq!((phase.name, phase.round, phase.feeds_others), ("paths", Some(round), true));
    }
}

#[test]
fn stored_samples_of_uneven_pilots_give_a_plan_unless_they_are_damaged() {
    let samples = Mutating::under("3/4").sample(Budget::Games(60_000), 500, 8);
    let mut stored = serde_json::to_value(&samples).unwrap();
    let plan = |samples: &Samples| samples.plan(&samples.rules(), 500, Seed::new(1));
    let read_back: Samples = serde_json::from_value(stored.clone()).unwrap();
    assert_eq!(plan(&read_back).unwrap().strength, plan(&samples).unwrap().strength);

    stored["cohorts"][0]["pilots"][0]["broods"].as_array_mut().unwrap().pop();
    let damaged: Samples = serde_json::from_value(stored).unwrap();
    assert_eq!(plan(&damaged).unwrap_err().setting(), "samples");
}

#[test]
fn a_reading_that_is_not_finite_ends_the_sampling_and_fails_the_forecast() {
    let climber = Mutating::under("3/4");
    let gauge = |_: &f64, _| Reading::exact(f64::NAN);
    for budget in [Budget::Games(100_000), Budget::Precision(0.03)] {
        let goal = Goal::new(budget, 100);
        let arena = Ratings::default();
        let Ok(samples) =
            drift::sample_within(&arena, &climber, &gauge, &goal, Seed::new(9), &InMemory);
        assert!(samples.games() < 50_000);
        let refusal = samples.forecast(&climber.schedule, &[100], Seed::new(1)).unwrap_err();
        assert_eq!(refusal.setting(), "samples");
    }
}
