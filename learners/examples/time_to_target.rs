//! Forecasts the chance that one run of SCSA on modulo nim gets to a strength, and checks it on real
//! runs whose every champion is measured exactly.
//!
//! `cargo run --release --example time_to_target`

use std::error::Error;

use m2ical_games::modnim::ModNim;
use m2ical_learners::Tables;
use m2ical_montecarlo::stats::Moments;
use m2ical_montecarlo::{Arena, Budget, Climb, InMemory, Schedule, Scsa, Seed, rated};

const HORIZONS: [u64; 2] = [100, 1000];
const REAL_RUNS: u64 = 4000;
/// Each target is reached by this share of the real runs.
const SHARES: [f64; 3] = [0.1, 0.5, 0.9];
/// The games of a forecast, and the number of seeds.
const BUDGETS: [(u64, u64); 2] = [(50_000, 10), (500_000, 3)];

/// The strength of the best champion of one run.
fn best_of_run(game: ModNim, scsa: &Scsa, horizon: u64, seed: Seed) -> f64 {
    let arena = Tables(game);
    let strength = |table| {
        let [as_first, as_second] = game.win_chances(&table);
        as_first.midpoint(as_second)
    };
    let mut climb = Climb::new(arena.draw(seed.at(0)));
    let mut best = strength(climb.incumbent().clone());
    for iteration in 1..=horizon {
        let successes = climb.successes();
        climb.step(&arena, scsa, seed.at(iteration));
        if climb.successes() > successes {
            best = best.max(strength(climb.incumbent().clone()));
        }
    }
    best
}

fn main() -> Result<(), Box<dyn Error>> {
    let game = ModNim::new(130, 3)?;
    let schedule: Schedule = "1/1".parse()?;
    let scsa = Scsa::new(schedule.clone());
    let mut questions = Vec::new();
    for horizon in HORIZONS {
        let run = |index| best_of_run(game, &scsa, horizon, Seed::new(2000).at(index));
        let mut bests: Vec<f64> = (0..REAL_RUNS).map(run).collect();
        bests.sort_by(|one, other| other.total_cmp(one));
        let target_of = |share: f64| bests[(share * REAL_RUNS as f64) as usize];
        questions.extend(SHARES.map(|share| (horizon, share, target_of(share))));
    }

    for (games, seeds) in BUDGETS {
        let sample = |seed| {
            let Ok(samples) = rated::sample(
                &Tables(game),
                &schedule,
                1000,
                Budget::Games(games),
                seed,
                &InMemory,
            );
            samples
        };
        let all_samples: Vec<_> = (1001..1001 + seeds).map(Seed::new).map(sample).collect();
        for &(horizon, share, target) in &questions {
            let mut errors = Vec::new();
            let mut held = 0;
            for samples in &all_samples {
                let passage = samples.passage(&schedule, target, horizon, Seed::new(1))?;
                let [low, high] = passage.interval;
                errors.push(passage.chance - share);
                held += u64::from((low..=high).contains(&share));
            }
            let bias = Moments::of(errors.iter().copied()).mean();
            let rmse = Moments::of(errors.iter().map(|error| error * error)).mean().sqrt();
            println!(
                "{games} games: {share} of runs reach {target:.3} by {horizon}; bias {bias:+.3}, \
                 RMSE {rmse:.3}, held {held} of {seeds}"
            );
        }
    }
    Ok(())
}
