//! Rival variants, on made-up logs whose order is known.

use approx::assert_abs_diff_eq;
use m2ical_montecarlo::Seed;
use m2ical_montecarlo::lagged::{Contest, Outlook, Scale, Settings, forecast, usual_lag};
use serde::Deserialize;

type Runs = Vec<Vec<(u64, f64)>>;

/// The SD between seeds of a run's ceiling, and that of a measurement's noise.
const SEED_SPREAD: f64 = 0.05;
const NOISE: f64 = 0.02;

fn rise(time: u64) -> f64 {
    time as f64 / (time + 30) as f64
}

/// Runs that rise toward about this `ceiling`, measured every 20 iterations `until` the last.
fn runs_until(until: u64, count: u64, ceiling: f64, seed: Seed) -> Runs {
    let run = |run: u64| {
        let mut stream = seed.at(run).stream();
        let own = ceiling + SEED_SPREAD * stream.normal();
        (0..=until).step_by(20).map(|at| (at, own * rise(at) + NOISE * stream.normal())).collect()
    };
    (0..count).map(run).collect()
}

fn runs(count: u64, ceiling: f64, seed: Seed) -> Runs {
    runs_until(300, count, ceiling, seed)
}

fn contest_in(scale: Scale, lower_is_better: bool, rivals: &[Runs], times: &[u64]) -> Contest {
    let outlook = |runs: &Runs| {
        let mut settings = Settings::default();
        settings.lag = usual_lag(runs);
        settings.lower_is_better = lower_is_better;
        forecast(runs, scale, &settings, times, Seed::new(1)).unwrap().outlook.unwrap()
    };
    let outlooks: Vec<Outlook> = rivals.iter().map(outlook).collect();
    Contest::of(&Vec::from_iter(&outlooks))
}

fn contest(rivals: &[Runs]) -> Contest {
    contest_in(Scale::Unbounded, false, rivals, &[100, 300, 900])
}

fn chances(contest: &Contest) -> Vec<f64> {
    contest.rivals.iter().map(|rival| rival.chance_best).collect()
}

#[test]
fn it_gives_the_chances_of_the_python_that_fits_its_constants() {
    #[derive(Deserialize)]
    struct Case {
        iterations: Vec<u64>,
        rivals: Vec<Vec<Vec<f64>>>,
        bounds: [Option<f64>; 2],
        lower_is_better: bool,
        horizon: u64,
        chances: Vec<f64>,
    }
    let cases = include_str!("data/contests.jsonl").lines();
    assert!(cases.clone().count() > 10);
    for line in cases {
        let case: Case = serde_json::from_str(line).unwrap();
        let timed = |run: &Vec<f64>| case.iterations.iter().copied().zip(run.clone()).collect();
        let rivals: Vec<Runs> =
            case.rivals.iter().map(|runs| runs.iter().map(timed).collect()).collect();
        let [low, high] = case.bounds;
        let scale = Scale::Between(low.unwrap_or(f64::NEG_INFINITY), high.unwrap_or(f64::INFINITY));
        let found = contest_in(scale, case.lower_is_better, &rivals, &[case.horizon]);
        // The two integrate by different rules.
        assert_abs_diff_eq!(chances(&found)[..], case.chances[..], epsilon = 0.01);
    }
}

#[test]
fn twins_are_seldom_told_apart_and_a_real_lead_is() {
    const TRIALS: u64 = 100;
    let told_apart = |count: u64, lead: f64| {
        let is_told = |&trial: &u64| {
            let seed = Seed::new(count).at(trial);
            let rivals = [runs(count, 1.0 + lead, seed.at(0)), runs(count, 1.0, seed.at(1))];
            contest(&rivals).is_better_now
        };
        (0..TRIALS).filter(is_told).count()
    };
    assert_eq!(told_apart(1, 0.0), 0);
    // A rate of 5% gives 5, with a standard error of 2.2.
    assert!(told_apart(3, 0.0) <= 11);
    assert!(told_apart(3, 10.0 * SEED_SPREAD) >= 90);
}

#[test]
fn the_present_interval_holds_the_mean_of_all_seeds_and_narrows_with_runs() {
    const TRIALS: u64 = 100;
    let truth = rise(280).midpoint(rise(300));
    let widths = [1, 2, 8].map(|count| {
        let interval = |trial: u64| {
            let seed = Seed::new(10 + count).at(trial);
            let rivals = [runs(count, 1.0, seed.at(0)), runs(count, 0.8, seed.at(1))];
            contest(&rivals).rivals[0].now_interval
        };
        let intervals: Vec<[f64; 2]> = (0..TRIALS).map(interval).collect();
        let held = intervals.iter().filter(|[low, high]| (*low..=*high).contains(&truth)).count();
        assert!(held >= 89, "{held} with {count} runs");
        intervals.iter().map(|[low, high]| high - low).sum::<f64>()
    });
    assert!(widths[0] > widths[1] && widths[1] > widths[2], "{widths:?}");
}

#[test]
fn the_advised_runs_settle_a_gap_that_holds() {
    let first = runs(2, 1.0, Seed::new(3));
    let lower = |run: &Vec<(u64, f64)>| run.iter().map(|&(at, value)| (at, value - 0.12)).collect();
    let rivals = [first.clone(), first.iter().map(lower).collect()];
    let before = contest(&rivals);
    assert!(!before.is_better_now);
    assert_eq!((before.leader, before.runner_up), (0, Some(1)));

    let more = before.runs_to_settle.unwrap();
    let after = contest(&rivals.map(|runs| runs.into_iter().cycle().take(2 + more).collect()));
    assert!(after.is_better_now && after.runs_to_settle.is_none());

    let equal = contest(&[first.clone(), first]);
    assert_eq!(equal.runs_to_settle, None);
    assert!(equal.rivals.iter().all(|rival| rival.keep));
}

#[test]
fn a_diverged_loss_stops_whatever_the_unit() {
    let loss = |level: f64, seed: u64, unit: f64| -> Runs {
        let as_loss = |&(at, value): &(u64, f64)| (at, unit * level * (2.0 - value));
        runs(1, 1.0, Seed::new(seed)).iter().map(|run| run.iter().map(as_loss).collect()).collect()
    };
    let [plain, small] = [1.0, 1e-3].map(|unit| {
        let rivals = [loss(0.69, 1, unit), loss(94.6, 2, unit), loss(0.7, 3, unit)];
        contest_in(Scale::AtLeast(0.0), true, &rivals, &[900])
    });
    assert_eq!(Vec::from_iter(plain.rivals.iter().map(|rival| rival.keep)), [true, false, true]);
    assert_abs_diff_eq!(chances(&plain)[..], chances(&small)[..], epsilon = 1e-6);
}

#[test]
fn a_variant_is_not_stopped_for_having_shorter_logs() {
    let rivals = [runs_until(100, 3, 1.0, Seed::new(1)), runs(3, 1.0, Seed::new(1))];
    let found = contest(&rivals);
    assert!(found.rivals[0].now < found.rivals[1].now - 0.1);
    assert!(found.rivals[0].chance_best > 0.25 && !found.is_better_now, "{found:?}");
}

#[test]
fn constant_logs_and_a_variant_alone_have_finite_answers() {
    let constant = |value: f64| vec![(0..=300).step_by(20).map(|at| (at, value)).collect()];
    let tied = contest(&[constant(0.0), constant(0.0), constant(0.0)]);
    assert_abs_diff_eq!(chances(&tied)[..], [1.0 / 3.0; 3][..], epsilon = 1e-9);
    let apart = contest(&[constant(1.0), constant(2.0)]);
    assert!(apart.rivals[1].chance_best > 0.8);

    let alone = contest(&[runs(2, 1.0, Seed::new(1))]);
    assert_eq!((chances(&alone), alone.runner_up, alone.is_better_now), (vec![1.0], None, false));
    assert_eq!(Contest::of(&[]).rivals, []);
}
