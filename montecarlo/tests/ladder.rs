//! The ladder, on arenas whose candidates are their true Elo.

use std::collections::BTreeSet;
use std::sync::Mutex;

use m2ical_montecarlo::ladder::{Ladder, Stage};
use m2ical_montecarlo::stats::Moments;
use m2ical_montecarlo::{Arena, InMemory, Outcome, Reading, Seed};

#[derive(Default)]
struct Rated {
    is_deterministic: bool,
    /// Whether both games of a pair turn on one random number, as on shared dice.
    shares_luck: bool,
    /// Every duel's candidates.
    duels: Mutex<Vec<[f64; 2]>>,
}

impl Arena for Rated {
    type Candidate = f64;

    /// Random candidates all but equal 0, and differ from each other.
    fn draw(&self, seed: Seed) -> f64 {
        1e-6 * seed.stream().uniform()
    }

    fn duel(&self, first: &f64, second: &f64, seed: Seed) -> Outcome {
        self.duels.lock().unwrap().push([*first, *second]);
        let seed = if self.is_deterministic { Seed::new(0) } else { seed };
        let luck =
            if self.shares_luck { seed } else { seed.at(first.to_bits()).at(second.to_bits()) };
        let chance = 1.0 / (1.0 + libm::exp10((second - first) / 400.0));
        if luck.stream().chance(chance) { Outcome::Win } else { Outcome::Loss }
    }

    fn deterministic(&self) -> bool {
        self.is_deterministic
    }
}

/// Random play, and a stage of ten at each 100 Elo up to 1,500.
fn exact_ladder() -> Ladder<f64> {
    let stage = |level: u32| {
        let elo = 100.0 * f64::from(level);
        let players = (0..10).filter(|_| level > 0).map(|index| elo + 1e-3 * f64::from(index));
        Stage::new(elo, players.collect())
    };
    Ladder::new((0..=15).map(stage).collect()).unwrap()
}

#[test]
fn a_reading_is_unbiased_and_its_error_is_its_spread() {
    const READINGS: u64 = 400;
    let ladder = exact_ladder();
    for (elo, shares_luck) in [(-150.0, false), (730.0, false), (730.0, true), (1700.0, false)] {
        let arena = Rated { shares_luck, ..Rated::default() };
        let read = |seed| ladder.read(&arena, &elo, 200, Seed::new(seed));
        let readings: Vec<Reading> = (0..READINGS).map(read).collect();
        let values = Moments::of(readings.iter().map(|reading| reading.value));
        let stated = Moments::of(readings.iter().map(|reading| reading.error)).mean();
        assert!((values.mean() - elo).abs() < 4.0 * values.error(), "{elo}: {values:?}");
        let error_of_sd = values.sd() / (2.0 * READINGS as f64).sqrt();
        assert!((stated - values.sd()).abs() < 4.0 * error_of_sd, "{elo}: {stated}, {values:?}");
    }
}

#[test]
fn most_games_are_against_stages_near_the_candidate() {
    let arena = Rated::default();
    assert_eq!(exact_ladder().read(&arena, &1250.0, 399, Seed::new(1)).games, 400);
    let duels = arena.duels.into_inner().unwrap();
    let near = duels.iter().filter(|[first, second]| (first - second).abs() < 300.0).count();
    assert_eq!(duels.len(), 400);
    // An even spread would give 150.
    assert!(near > 300, "{near}");
}

#[test]
fn a_clean_sweep_reads_finite_and_says_that_it_is_unsure() {
    let [lowest, highest] =
        [-1e4, 1e4].map(|elo| exact_ladder().read(&Rated::default(), &elo, 200, Seed::new(1)));
    assert!((-1200.0..-700.0).contains(&lowest.value), "{lowest:?}");
    assert!((2200.0..2700.0).contains(&highest.value), "{highest:?}");
    assert!(lowest.error > 150.0 && highest.error > 150.0);
}

#[test]
fn a_deterministic_game_is_never_counted_twice() {
    let arena = Rated { is_deterministic: true, ..Rated::default() };
    let ladder = exact_ladder();
    let reading = ladder.read(&arena, &730.0, 100_000, Seed::new(1));
    let duels = arena.duels.into_inner().unwrap();
    let distinct: BTreeSet<_> = duels.iter().map(|duel| duel.map(f64::to_bits)).collect();
    assert_eq!(reading.games, ladder.distinct_games());
    assert_eq!([duels.len(), distinct.len()], [reading.games as usize; 2]);
    assert!((reading.value - 730.0).abs() < 4.0 * reading.error, "{reading:?}");
}

#[test]
fn a_built_ladders_stages_have_their_true_elo() {
    let players = Vec::from_iter((1..=80).map(|step| 15.0 * f64::from(step)));
    for is_deterministic in [false, true] {
        let error_at_the_top = |seed: u64| {
            let arena = Rated { is_deterministic, ..Rated::default() };
            // Deterministic luck goes by the players, so each ladder has its own.
            let players = Vec::from_iter(players.iter().map(|elo| elo + 1e-3 * seed as f64));
            let Ok((ladder, games)) = Ladder::build(&arena, &players, Seed::new(seed), &InMemory);
            assert_eq!(arena.duels.into_inner().unwrap().len() as u64, games);
            let random = ladder.stages().iter().find(|stage| stage.players.is_empty());
            assert_eq!(random.unwrap().elo, 0.0);
            let top = ladder.stages().last().unwrap();
            top.elo - Moments::of(top.players.iter().copied()).mean()
        };
        let errors = Moments::of((0..12).map(error_at_the_top));
        assert!(errors.mean().abs() < 4.0 * errors.error(), "{errors:?}");
        assert!(errors.sd() < 80.0, "{errors:?}");
    }
}

#[test]
fn a_ladder_of_few_players_or_none_still_reads() {
    for is_deterministic in [false, true] {
        for players in [&[][..], &[100.0], &[100.0, 5000.0]] {
            let arena = Rated { is_deterministic, ..Rated::default() };
            let Ok((ladder, _)) = Ladder::build(&arena, players, Seed::new(1), &InMemory);
            let reading = ladder.read(&arena, &50.0, 1, Seed::new(2));
            assert!(reading.value.is_finite() && reading.error.is_finite(), "{reading:?}");
        }
    }
    assert!(Ladder::<f64>::new(Vec::new()).is_err());
    assert!(Ladder::<f64>::new(vec![Stage::new(f64::NAN, Vec::new())]).is_err());
}
