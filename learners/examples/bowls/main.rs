//! Compares the tuner with SPSA on made-up bowls, and checks its intervals.
//!
//! `cargo run --release --example bowls [SEED]` prints a line of JSON for each kind of bowl, which
//! `benches/tuners.py` makes into a table.

mod bowl;

use std::error::Error;
use std::time::Instant;

use bowl::{Bowl, Kind, values};
use m2ical_learners::tuner::{Parameter, Search};
use m2ical_learners::{Learner, spsa};
use m2ical_montecarlo::{Invalid, Seed, Stream, Tally, elo};
use serde_json::{Value, json};

const RUNS: u64 = 20;
/// The kind, the parameters, the Elo at the start, and the games.
const CASES: [(Kind, usize, f64, usize); 12] = [
    (Kind::Plain, 2, 20.0, 4000),
    (Kind::Plain, 6, 40.0, 10_000),
    (Kind::Plain, 6, 400.0, 10_000),
    (Kind::Plain, 20, 30.0, 40_000),
    (Kind::Plain, 20, 8.0, 40_000),
    (Kind::Plain, 60, 60.0, 60_000),
    (Kind::Interacting, 6, 100.0, 10_000),
    (Kind::Interacting, 20, 60.0, 40_000),
    (Kind::AtBound, 6, 60.0, 10_000),
    (Kind::AtBound, 20, 100.0, 20_000),
    (Kind::Pointed, 6, 60.0, 10_000),
    (Kind::Solved, 6, 40.0, 4000),
];
/// SPSA's last steps, as shares of the range, and last rates. The second pair is the usual one.
const STEPS: [f64; 3] = [0.05, 0.125, 0.25];
const RATES: [f64; 4] = [0.0006, 0.002, 0.006, 0.02];

fn play_until(games: usize, search: &mut Search, bowl: &Bowl, luck: &mut Stream) {
    while search.pairs() < games / 2 {
        let [one, other] = search.pair(search.pairs());
        let [as_first, as_second] = bowl.play([&one, &other], luck);
        search.record(f64::from(as_first.points() + as_second.points()) / 4.0);
    }
}

/// Tunes, checks the gain on a tenth as many games, and goes on for as many again.
fn tune(bowl: &Bowl, games: usize, seed: Seed) -> Result<Value, Invalid> {
    let start = values(&bowl.start());
    let mut luck = seed.of("luck").stream();
    let started = Instant::now();
    let mut search = Search::new(vec![Parameter::new(0.0, -1.0, 1.0)?; start.len()], seed)?;
    play_until(games, &mut search, bowl, &mut luck);
    let tuned = search.values();
    let assessment = search.assess(&[]);
    let seconds = started.elapsed().as_secs_f64();

    let mut tally = Tally::default();
    for _ in 0..games / 20 {
        tally.add(&bowl.play([&tuned, &start], &mut luck));
    }
    play_until(2 * games, &mut search, bowl, &mut luck);
    let left = bowl.left(&tuned);
    let truths = assessment.estimates.iter().zip(bowl.best_in_range());
    let parameters =
        truths.map(|(estimate, best)| json!([estimate.value, estimate.interval, best]));
    Ok(json!({
        "left": left,
        "seconds": seconds,
        "gain": [[elo(tally.score()), tally.interval().map(elo), bowl.left(&start) - left]],
        "more": [[assessment.more, assessment.more_interval, left - bowl.left(&search.values())]],
        "parameters": Vec::from_iter(parameters),
    }))
}

/// The Elo that each setting leaves.
fn by_spsa(bowl: &Bowl, games: usize, seed: Seed) -> Result<Vec<f64>, Invalid> {
    let left = |(step, rate)| {
        let mut settings = spsa::Settings::default();
        settings.games = games as u64;
        settings.step = step;
        settings.rate = rate;
        settings.bounded = true;
        let spsa = spsa::Spsa::new(bowl, settings)?.starting_from(bowl.start())?;
        Ok(bowl.left(&values(&spsa.champion(&spsa.train(settings.games / 2, seed)))))
    };
    STEPS.into_iter().flat_map(|step| RATES.map(|rate| (step, rate))).map(left).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let seed = Seed::new(std::env::args().nth(1).map_or(Ok(2028), |text| text.parse())?);
    for (index, (kind, size, elo, games)) in CASES.into_iter().enumerate() {
        let mut runs = Vec::new();
        for run in 0..RUNS {
            let seed = seed.at(index as u64).at(run);
            let bowl = Bowl::new(kind, size, elo, seed.of("bowl"));
            runs.push(json!({
                "bowl": {"best": bowl.best, "weights": bowl.weights, "skews": bowl.skews, "axes": bowl.axes},
                "tuner": tune(&bowl, games, seed.of("tuner"))?,
                "spsa": by_spsa(&bowl, games, seed.of("spsa"))?,
            }));
        }
        let kind = format!("{kind:?}");
        println!(
            "{}",
            json!({"kind": kind, "size": size, "elo": elo, "games": games, "runs": runs})
        );
    }
    Ok(())
}
