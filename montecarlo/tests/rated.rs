//! The rated estimator, against real runs in arenas whose true strengths are known.

use std::f64::consts::TAU;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use approx::assert_abs_diff_eq;
use m2ical_montecarlo::rated::{self, Samples};
use m2ical_montecarlo::stats::{Moments, Z};
use m2ical_montecarlo::{Arena, Budget, Climb, InMemory, Outcome, Point, Schedule, Scsa, Seed};

const HORIZON: u64 = 200;
const REAL_RUNS: u64 = 2000;

#[derive(Clone, Copy)]
struct Player {
    rating: f64,
    /// A place on a circle, from 0 to 1.
    style: f64,
}

/// Bradley-Terry games between normal ratings. The other terms are in log odds.
#[derive(Default)]
struct Elo {
    seat: f64,
    draw_margin: f64,
    cycle: f64,
    ignores_seeds: bool,
    games: AtomicU64,
}

impl Elo {
    /// The chances that `first` wins, and that it does not lose.
    fn chances(&self, first: &Player, second: &Player) -> [f64; 2] {
        let by_style = self.cycle * libm::sin(TAU * (first.style - second.style));
        let lead = first.rating - second.rating + self.seat + by_style;
        [lead - self.draw_margin, lead + self.draw_margin]
            .map(|odds| 1.0 / (1.0 + libm::exp(-odds)))
    }

    /// The expected score against a random player from both seats, by the midpoint rule.
    fn true_strength(&self, player: &Player) -> f64 {
        let score =
            |first: &Player, second: &Player| self.chances(first, second).iter().sum::<f64>() / 2.0;
        let term = |step: i32| {
            let other = Player { rating: f64::from(step) / 4.0, ..*player };
            let weight = libm::exp(-other.rating * other.rating / 2.0) / TAU.sqrt() / 4.0;
            weight * score(player, &other).midpoint(1.0 - score(&other, player))
        };
        (-20..=20).map(term).sum()
    }

    /// Each real run's true strengths: at the start, and after every change of champion.
    fn real_runs(&self, rule: &str) -> Vec<Vec<(u64, f64)>> {
        let scsa = Scsa::new(schedule(rule));
        let run = |seed: Seed| {
            let mut climb = Climb::new(self.draw(seed.at(0)));
            let mut champions = vec![(0, self.true_strength(climb.incumbent()))];
            for iteration in 1..=HORIZON {
                climb.step(self, &scsa, seed.at(iteration));
                if climb.successes() == champions.len() as u64 {
                    champions.push((iteration, self.true_strength(climb.incumbent())));
                }
            }
            champions
        };
        (0..REAL_RUNS).map(|index| run(Seed::new(99).at(index))).collect()
    }

    fn sample(&self, rule: &str, budget: Budget) -> Samples {
        rated::check(&schedule(rule), budget).unwrap();
        let Ok(samples) =
            rated::sample(self, &schedule(rule), HORIZON, budget, Seed::new(1), &InMemory);
        samples
    }
}

impl Arena for Elo {
    type Candidate = Player;

    fn draw(&self, seed: Seed) -> Player {
        let mut stream = seed.stream();
        Player { rating: stream.normal(), style: stream.uniform() }
    }

    fn duel(&self, first: &Player, second: &Player, seed: Seed) -> Outcome {
        self.games.fetch_add(1, Ordering::Relaxed);
        let seed = if self.ignores_seeds { Seed::new(second.style.to_bits()) } else { seed };
        let luck = seed.at(first.style.to_bits()).stream().uniform();
        match self.chances(first, second) {
            [win, _] if luck < win => Outcome::Win,
            [_, no_loss] if luck < no_loss => Outcome::Draw,
            _ => Outcome::Loss,
        }
    }
}

fn schedule(text: &str) -> Schedule {
    text.parse().unwrap()
}

fn plain_samples() -> &'static Samples {
    static SAMPLES: OnceLock<Samples> = OnceLock::new();
    SAMPLES.get_or_init(|| Elo::default().sample("1/1", Budget::Games(30_000)))
}

fn at_horizon(samples: &Samples, rule: &str) -> (Point, Vec<String>) {
    let forecast = samples.forecast(&schedule(rule), &[HORIZON], Seed::new(2)).unwrap();
    (forecast.curve[0], forecast.warnings.iter().map(|each| each.kind().to_string()).collect())
}

fn half_width([low, high]: [f64; 2]) -> f64 {
    (high - low) / 2.0
}

fn assert_agrees_quietly(arena: &Elo, samples: &Samples, rule: &str) {
    let real = Moments::of(arena.real_runs(rule).iter().map(|run| run.last().unwrap().1));
    let (point, warnings) = at_horizon(samples, rule);
    let error = libm::hypot(half_width(point.interval) / Z, real.error());
    assert!(error < 0.015, "{rule}: an error of {error} would test little");
    assert_abs_diff_eq!(point.mean, real.mean(), epsilon = 3.0 * error);
    assert_abs_diff_eq!(point.sd, real.sd(), epsilon = 3.0 * error);
    assert_eq!(warnings, [""; 0], "{rule}");
}

#[test]
fn one_set_of_samples_forecasts_every_rule() {
    for rule in ["1/1", "2/2", "3/4", "5/6"] {
        assert_agrees_quietly(&Elo::default(), plain_samples(), rule);
    }
}

#[test]
fn seats_and_draws_are_modelled() {
    let arena = Elo { seat: 0.8, draw_margin: 0.7, ..Elo::default() };
    let samples = arena.sample("1/1", Budget::Games(30_000));
    for rule in ["1/1", "3/4"] {
        assert_agrees_quietly(&arena, &samples, rule);
    }
}

#[test]
fn cycles_get_a_warning_in_forecasts_and_plans() {
    let samples = Elo { cycle: 2.0, ..Elo::default() }.sample("3/4", Budget::Games(20_000));
    assert_eq!(at_horizon(&samples, "3/4").1, ["not-one-rating"]);
    let plan = samples.plan(schedule("3/4").rules(), 1000).unwrap();
    assert!(plan.warnings.iter().any(|each| each.kind() == "not-one-rating"));
}

#[test]
fn every_game_is_counted_and_the_budget_is_nearly_spent() {
    for (budget, ignores_seeds) in [(2000, false), (2000, true), (7777, false), (7777, true)] {
        let arena = Elo { ignores_seeds, ..Elo::default() };
        let samples = arena.sample("1/1", Budget::Games(budget));
        assert_eq!(samples.games(), arena.games.into_inner());
        assert!((budget * 9 / 10..=budget).contains(&samples.games()), "{}", samples.games());
        assert_eq!(samples.deterministic(), ignores_seeds);
    }
}

#[test]
fn a_precision_is_reached_with_few_games_to_spare() {
    let arena = Elo::default();
    let samples = arena.sample("1/1", Budget::Precision(0.01));
    let reached = half_width(at_horizon(&samples, "1/1").0.interval);
    assert!((0.006..=0.01).contains(&reached), "{reached}");
    assert_agrees_quietly(&arena, &samples, "1/1");
}

#[test]
fn the_chance_of_reaching_a_target_is_that_of_real_runs() {
    let runs = Elo::default().real_runs("2/2");
    for target in [0.85, 0.9, 0.93] {
        let first_passage = |run: &Vec<(u64, f64)>| {
            run.iter().find(|(_, strength)| *strength >= target).map(|(iteration, _)| *iteration)
        };
        let share_by = |iteration: u64| {
            let is_there = |run| first_passage(run).is_some_and(|time| time <= iteration);
            Moments::of(runs.iter().map(|run| f64::from(is_there(run))))
        };
        let passage = |horizon| {
            plain_samples().passage(&schedule("2/2"), target, horizon, Seed::new(2)).unwrap()
        };
        let median = passage(HORIZON).iteration;
        assert_eq!(median.is_some(), passage(HORIZON).chance >= 0.5);
        for horizon in median.into_iter().chain([HORIZON]) {
            let (found, real) = (passage(horizon), share_by(horizon));
            let error = libm::hypot(half_width(found.interval) / Z, real.error());
            assert_abs_diff_eq!(found.chance, real.mean(), epsilon = 3.0 * error);
        }
        if let Some(median) = median {
            assert!(passage(median - 1).chance < 0.5 && passage(median).chance >= 0.5);
        }
    }
    let beyond = plain_samples().passage(&schedule("2/2"), 1.5, HORIZON, Seed::new(2));
    assert!(beyond.unwrap_err().to_string().contains("target"));
}

#[test]
fn a_horizon_beyond_every_sampled_candidate_gets_a_warning() {
    let samples = Elo::default().sample("1/1", Budget::Games(2000));
    let forecast = samples.forecast(&schedule("20/24"), &[1_000_000], Seed::new(2)).unwrap();
    assert!(forecast.warnings.iter().any(|each| each.kind() == "trap"), "{:?}", forecast.warnings);
}

#[test]
fn threads_change_nothing() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let samples = Elo::default().sample("3/4", Budget::Games(3000));
            (at_horizon(&samples, "3/4").0, samples)
        })
    });
    assert_eq!(one, three);
}

#[test]
fn stored_samples_are_read_back_and_edited_ones_are_refused() {
    let stored = serde_json::to_value(plain_samples()).unwrap();
    assert_eq!(&serde_json::from_value::<Samples>(stored.clone()).unwrap(), plain_samples());
    for (place, value) in [
        ("/draws", serde_json::json!([])),
        ("/sizes", serde_json::json!([1, 2])),
        ("/draws/0/law/0", serde_json::json!(1e300)),
        ("/draws/0/interaction", serde_json::json!(-1.0)),
    ] {
        let mut edited = stored.clone();
        *edited.pointer_mut(place).unwrap() = value;
        let samples: Samples = serde_json::from_value(edited).unwrap();
        let error = samples.forecast(&schedule("1/1"), &[1], Seed::new(2)).unwrap_err();
        assert!(error.to_string().contains("samples"), "{place}: {error}");
    }
}
