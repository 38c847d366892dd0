//! Streams, intervals, the sequential test, ratings and cycles.

use approx::assert_abs_diff_eq;
use m2ical_montecarlo::stats::{Moments, holm, paired_p_value, wilson};
use m2ical_montecarlo::{Crosstable, Decision, Outcome, Seed, Stream, Tally};
use statrs::distribution::{ContinuousCDF, Normal};

/// Worked out apart, from the published SplitMix64 and Xoshiro256++. Stored results depend on them.
#[test]
fn streams_keep_their_values() {
    let seed = Seed::new(1).of("runs").at(7);
    let mut stream = seed.stream();
    assert_eq!(
        (seed.get(), stream.bits(), stream.bits()),
        (0x618b50ca6c06a24a, 0xd9fa00446c20a535, 0x8de3f2bbc7048005)
    );
    assert_abs_diff_eq!(stream.normal(), 1.76512361838735, epsilon = 1e-13);
}

#[test]
fn normal_draws_follow_the_normal_law() {
    let mut stream = Seed::new(1).stream();
    let draws: Vec<f64> = (0..2_000_000).map(|_| stream.normal()).collect();
    for x in [-4.0, -3.7, -2.0, -0.5, 0.0, 0.1, 1.0, 3.0, 3.9] {
        let seen = draws.iter().filter(|&&draw| draw < x).count() as f64 / 2e6;
        let p = Normal::standard().cdf(x);
        assert_abs_diff_eq!(seen, p, epsilon = 4.0 * (p * (1.0 - p) / 2e6).sqrt());
    }
}

#[test]
fn textbook_values() {
    assert_abs_diff_eq!(&wilson(0.8, 10.0)[..], &[0.4902, 0.9433][..], epsilon = 1e-4);
    assert_abs_diff_eq!(
        &Moments::of([1.0, 2.0, 3.0, 4.0]).interval().unwrap()[..],
        &[0.4457, 4.5543][..],
        epsilon = 1e-4
    );
    assert_abs_diff_eq!(
        &holm(&[0.01, 0.04, 0.03, 0.005])[..],
        &[0.03, 0.06, 0.06, 0.02][..],
        epsilon = 1e-12
    );
    // Student's sleep data, on which R's t.test gives 0.07939.
    let groups = [
        [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0],
        [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4],
    ]
    .map(Moments::of);
    assert_abs_diff_eq!(groups[0].p_value(&groups[1]).unwrap(), 0.07939, epsilon = 1e-5);
}

fn game(stream: &mut Stream, chance: f64) -> Outcome {
    if stream.chance(chance) { Outcome::Win } else { Outcome::Loss }
}

#[test]
fn the_interval_of_a_match_respects_its_pairs() {
    // The two games of a pair are copies, so an interval over single games would be too narrow.
    let covered = (0..2000).filter(|&seed| {
        let mut tally = Tally::default();
        let mut stream = Seed::new(seed).stream();
        (0..200).for_each(|_| tally.add(&[game(&mut stream, 0.6); 2]));
        (tally.interval()[0]..tally.interval()[1]).contains(&0.6)
    });
    // 1,900 expected, with a standard error of 9.7.
    assert!(covered.count().abs_diff(1900) < 39);
}

#[test]
fn the_sequential_test_keeps_its_error_rates() {
    // A lead of 30 Elo is a score of 0.5431.
    for (chance, right) in
        [(0.5, Decision::Level), (0.5431, Decision::Stronger), (0.4569, Decision::Weaker)]
    {
        let correct = (0..400).filter(|&seed| {
            let mut tally = Tally::default();
            let mut stream = Seed::new(seed).stream();
            std::iter::repeat(()).find_map(|()| {
                tally.add(&[game(&mut stream, chance), game(&mut stream, chance)]);
                tally.decision(30.0)
            }) == Some(right)
        });
        // At least 380 expected, with a standard error of 4.4.
        assert!(correct.count() >= 363, "{right:?}");
    }
}

fn round_robin(
    players: usize,
    games: usize,
    seed: u64,
    chance: impl Fn(usize, usize) -> f64,
) -> Crosstable {
    let mut stream = Seed::new(seed).stream();
    Crosstable::new(players, |i, j| {
        let mut tally = Tally::default();
        (0..games).for_each(|_| tally.add(&[game(&mut stream, chance(i, j))]));
        tally
    })
}

/// Players 20 Elo apart.
fn ladder(i: usize, j: usize) -> f64 {
    1.0 / (1.0 + libm::exp10((j as f64 - i as f64) * 20.0 / 400.0))
}

#[test]
fn a_planted_cycle_is_found() {
    // Among twelve equals, 2 beats 5, 5 beats 9 and 9 beats 2.
    let planted = |i, j| match (i, j) {
        (5, 2) | (9, 5) => 0.35,
        (9, 2) => 0.65,
        _ => 0.5,
    };
    assert_eq!(round_robin(12, 1000, 1, planted).cycles(0.05), [[2, 5, 9]]);
}

#[test]
fn noise_makes_apparent_cycles_but_no_found_ones() {
    let equal: fn(usize, usize) -> f64 = |_, _| 0.5;
    let graded = ladder;
    for (games, chance) in [(30, equal), (1000, equal), (30, graded), (100, graded)] {
        let tables: Vec<Crosstable> =
            (0..40).map(|seed| round_robin(20, games, seed, chance)).collect();
        assert!(tables.iter().map(Crosstable::apparent_cycles).sum::<usize>() > tables.len());
        assert!(tables.iter().all(|table| table.cycles(0.05).is_empty()));
    }
}

#[test]
fn rating_intervals_cover_the_truth() {
    let ratings =
        (0..100).flat_map(|seed| round_robin(9, 100, seed, ladder).ratings().into_iter().zip(-4..));
    let covered = ratings.filter(|(rating, place)| {
        (rating.interval[0]..rating.interval[1]).contains(&(20.0 * f64::from(*place)))
    });
    // 855 expected, with a standard error of 6.5.
    assert!(covered.count().abs_diff(855) < 26);
    assert!(
        round_robin(3, 10, 1, |_, _| 1.0)
            .ratings()
            .iter()
            .all(|rating| rating.interval.iter().all(|end| end.is_finite()))
    );
}

#[test]
fn the_paired_test_gives_scipys_figure() {
    // scipy.stats.ttest_1samp([1.2, 2.4, 1.3, 1.3, 0.0, 1.0, 1.8, 0.8, 4.6, 1.4], 0)
    let differences = Moments::of([1.2, 2.4, 1.3, 1.3, 0.0, 1.0, 1.8, 0.8, 4.6, 1.4]);
    assert_abs_diff_eq!(paired_p_value(&differences).unwrap(), 0.002_832_890_197, epsilon = 1e-11);
    assert_eq!(paired_p_value(&Moments::of([0.0, 0.0])), Some(1.0));
    assert_eq!(paired_p_value(&Moments::of([0.3])), None);
}

#[test]
fn wilsons_interval_holds_a_share_of_0_or_1() {
    for trials in 1..500 {
        assert_eq!(wilson(0.0, trials.into())[0], 0.0);
        assert_eq!(wilson(1.0, trials.into())[1], 1.0);
    }
}

#[test]
fn an_exact_win_needs_no_test_and_an_exact_tie_is_no_win() {
    // Rock, paper and scissors, where rock's two games against scissors end as given.
    let table = |rock_against_scissors: [Outcome; 2]| {
        Crosstable::new(3, |i, j| {
            let mut tally = Tally::default();
            let for_scissors = rock_against_scissors.map(Outcome::reversed);
            tally.add(&if i == j + 1 { [Outcome::Win; 2] } else { for_scissors });
            tally
        })
    };
    let circle = table([Outcome::Win; 2]);
    let exact = circle.clone().with_exact_results(|_, _| true);
    assert_eq!(exact.cycles(0.05), [[0, 2, 1]]);
    assert_eq!(exact.sure_triples(0.05), 1);

    let one_by_chance = circle.clone().with_exact_results(|i, j| i == j + 1);
    let tied = table([Outcome::Win, Outcome::Loss]).with_exact_results(|_, _| true);
    for doubtful in [circle, one_by_chance, tied] {
        assert!(doubtful.cycles(0.05).is_empty());
        assert_eq!(doubtful.sure_triples(0.05), 0);
    }
}
