//! Verdicts on forecasts, and on single runs.

use approx::assert_abs_diff_eq;
use m2ical_montecarlo::lagged::{Scale, Settings, forecast};
use m2ical_montecarlo::stats::Moments;
use m2ical_montecarlo::{Agreement, Forecast, Reruns, Seed, Validation};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::{Beta, Distribution, StandardNormal};

const CHECKPOINTS: u64 = 17;

/// Made-up data need not be the same bytes everywhere, so it is drawn by `rand_distr`.
fn generator(seed: Seed) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed.get())
}

/// Skewed like the strengths of a climber, with a mean of 0.75 and a spread of 0.19.
fn strength(stream: &mut Xoshiro256PlusPlus) -> f64 {
    Beta::new(3.0, 1.0).unwrap().sample(stream)
}

/// The mean of this many pilots, which cover every checkpoint.
fn right_forecast(pilots: u64, seed: Seed) -> Forecast {
    let run = |run| {
        let mut stream = generator(seed.at(run));
        (0..CHECKPOINTS).map(|time| (time, strength(&mut stream))).collect()
    };
    let runs: Vec<_> = (0..pilots).map(run).collect();
    let mut settings = Settings::default();
    settings.lag = 1;
    let times: Vec<u64> = (0..CHECKPOINTS).collect();
    forecast(&runs, Scale::Between(0.0, 1.0), &settings, &times, seed).unwrap()
}

fn real_runs(count: usize, shift: f64, seed: Seed) -> Vec<(u64, Moments)> {
    let mut stream = generator(seed);
    let mut at = |time| (time, Moments::of((0..count).map(|_| strength(&mut stream) + shift)));
    (0..CHECKPOINTS).map(&mut at).collect()
}

#[test]
fn a_right_forecast_is_seldom_rejected_whatever_the_number_of_runs() {
    for pilots in [20, 2000] {
        let forecasts: Vec<Forecast> =
            (0..100).map(|n| right_forecast(pilots, Seed::new(n))).collect();
        for runs in [2, 3, 4, 10, 30, 1000] {
            let is_rejected = |trial: &usize| {
                let observed = real_runs(runs, 0.0, Seed::new(*trial as u64).of("real"));
                let found = Validation::new(&forecasts[trial % 100], &observed, 0.0).unwrap();
                found.agreement == Agreement::Disagrees
            };
            let rejected = (0..400).filter(is_rejected).count();
            println!("{pilots} pilots, {runs} runs: {rejected} of 400");
            // One in 20, plus two standard errors.
            assert!(rejected <= 29, "{pilots} pilots, {runs} runs: {rejected} of 400");
        }
    }
}

#[test]
fn few_runs_are_inconclusive_and_many_decide() {
    let forecast = right_forecast(2000, Seed::new(1));
    let verdict = |runs, shift| {
        Validation::new(&forecast, &real_runs(runs, shift, Seed::new(2)), 0.02).unwrap().agreement
    };
    assert_eq!(verdict(4, 0.0), Agreement::Inconclusive);
    assert_eq!(verdict(200, 0.0), Agreement::Agrees);
    assert_ne!(verdict(4, -0.18), Agreement::Agrees);
    assert_eq!(verdict(200, -0.1), Agreement::Disagrees);
}

#[test]
fn the_gap_that_failed_is_reported_and_not_a_larger_one_that_passed() {
    let forecast = right_forecast(2000, Seed::new(1));
    let scattered = Moments::of([0.1, 0.9, 0.2, 0.6]);
    let precise = real_runs(5000, 0.08, Seed::new(2))[9];
    let found = Validation::new(&forecast, &[(3, scattered), precise], 0.02).unwrap();
    assert_eq!((found.agreement, found.max_gap_at), (Agreement::Disagrees, 9));
    assert!(found.allowed < found.max_gap && found.max_gap < 0.1);
}

#[test]
fn the_odds_of_another_run_are_those_of_simulated_ones() {
    const TRIALS: u32 = 4000;
    let mut stream = generator(Seed::new(1));
    let mut alarms = 0;
    let mut chance_errors = Vec::new();
    let mut gain_errors = Vec::new();
    for _ in 0..TRIALS {
        let results: Vec<f64> = StandardNormal.sample_iter(&mut stream).take(8).collect();
        let found = Reruns::of(&results, [f64::NEG_INFINITY, f64::INFINITY], true).unwrap();
        let another: f64 = StandardNormal.sample(&mut stream);
        let gain = (found.best.value - another).max(0.0);
        alarms += u32::from(!found.unusual.is_empty());
        chance_errors.push(found.chance_better - f64::from(gain > 0.0));
        gain_errors.push(found.expected_gain - gain);
    }
    let error = (0.05 * 0.95 / f64::from(TRIALS)).sqrt();
    assert_abs_diff_eq!(f64::from(alarms) / f64::from(TRIALS), 0.05, epsilon = 4.0 * error);
    let chances = Moments::of(chance_errors);
    assert_abs_diff_eq!(chances.mean(), 0.0, epsilon = 4.0 * chances.error());
    // Student's tails make the expected gain somewhat generous: the true mean is 0.061.
    let gains = Moments::of(gain_errors);
    assert!((0.0..0.03).contains(&gains.mean()), "{gains:?}");
}

#[test]
fn many_skewed_runs_leave_little_chance_to_another() {
    let mut stream = generator(Seed::new(1));
    let results: Vec<f64> = (0..200).map(|_| strength(&mut stream)).collect();
    let found = Reruns::of(&results, [0.0, f64::INFINITY], false).unwrap();
    // It is 1 in 201 on average, and a normal law would give 1 in 10.
    assert!(found.chance_better < 0.015);
}

#[test]
fn an_outlier_is_found_and_nothing_beats_a_perfect_run() {
    let found = Reruns::of(&[0.61, 0.58, 1.0, 0.63, 0.60], [0.0, 1.0], false).unwrap();
    assert_eq!(found.unusual, [found.best]);
    assert_eq!((found.best.run, found.chance_better, found.expected_gain), (2, 0.0, 0.0));
    assert_abs_diff_eq!(found.best.others_mean, 0.605, epsilon = 1e-12);
    assert_eq!(Reruns::of(&[0.5; 4], [0.0, 1.0], false).unwrap().unusual, []);
    assert_eq!(Reruns::of(&[0.1, 0.9], [0.0, 1.0], false), None);
}
