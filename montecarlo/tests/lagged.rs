//! The lagged estimator, on processes whose future is known.

use approx::assert_abs_diff_eq;
use m2ical_montecarlo::lagged::{
    Ageing, Course, Outlook, Remedy, Scale, Settings, forecast, usual_lag,
};
use m2ical_montecarlo::{Forecast, Seed};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, Normal};
use rayon::prelude::*;

type Runs = Vec<Vec<(u64, f64)>>;

const SHARE: Scale = Scale::Between(0.0, 1.0);

/// Made-up data need not be the same bytes everywhere, so it is drawn by `rand_distr`.
fn generator(seed: Seed) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed.get())
}

fn noise(sd: f64, stream: &mut Xoshiro256PlusPlus) -> f64 {
    Normal::new(0.0, sd).unwrap().sample(stream)
}

/// Pilots measured every 25 iterations up to 300. `next` gets the last value, if there is one.
fn pilots(
    count: u64,
    seed: u64,
    next: impl Fn(u64, Option<f64>, &mut Xoshiro256PlusPlus) -> f64,
) -> Runs {
    let run = |run| {
        let mut stream = generator(Seed::new(seed).at(run));
        let mut last = None;
        let times = (0..=300).step_by(25);
        times.map(|time| (time, *last.insert(next(time, last, &mut stream)))).collect()
    };
    (0..count).map(run).collect()
}

/// Pilots around a `mean`, each with an offset of its own and with noise, both of this size.
fn around(count: u64, seed: u64, size: f64, mean: impl Fn(u64) -> f64) -> Runs {
    let mut runs = pilots(count, seed, |time, _, stream| mean(time) + noise(size, stream));
    let mut offsets = generator(Seed::new(seed).of("offsets"));
    for run in &mut runs {
        let offset = noise(size, &mut offsets);
        run.iter_mut().for_each(|point| point.1 += offset);
    }
    runs
}

fn every_25_to(horizon: u64) -> Vec<u64> {
    (0..=horizon).step_by(25).collect()
}

fn of(runs: &Runs, scale: Scale, horizon: u64) -> Forecast {
    forecast(runs, scale, &Settings::default(), &every_25_to(horizon), Seed::new(1)).unwrap()
}

fn by_chain(runs: &Runs, scale: Scale, horizon: u64) -> Forecast {
    let mut settings = Settings::default();
    settings.ageing = Ageing::Never;
    forecast(runs, scale, &settings, &[0, 300, horizon], Seed::new(1)).unwrap()
}

fn of_loss(runs: &Runs, horizon: u64) -> Forecast {
    let mut settings = Settings::default();
    settings.lower_is_better = true;
    forecast(runs, Scale::AtLeast(0.0), &settings, &every_25_to(horizon), Seed::new(1)).unwrap()
}

fn outlook(forecast: &Forecast) -> &Outlook {
    forecast.outlook.as_ref().unwrap()
}

fn kinds(forecast: &Forecast) -> Vec<&'static str> {
    forecast.warnings.iter().map(|warning| warning.kind()).collect()
}

fn holds(forecast: &Forecast, truth: f64) -> bool {
    let [low, high] = forecast.limit.interval;
    (low..=high).contains(&truth)
}

fn plateau(time: u64) -> f64 {
    0.8 - 0.3 * libm::exp(-(time as f64) / 40.0)
}

fn power_law(time: u64) -> f64 {
    2.3 * libm::pow(1.0 + time as f64 / 25.0, -0.7)
}

fn slowing(time: u64) -> f64 {
    1500.0 + 100.0 * libm::log2(1.0 + time as f64 / 100.0)
}

fn take_off(time: u64) -> f64 {
    0.1 + 0.7 / (1.0 + libm::exp((380.0 - time as f64) / 60.0))
}

/// Two levels; it rises with chance 0.6 and falls with chance 0.2, so its limit is 0.6.
fn two_levels(_: u64, last: Option<f64>, stream: &mut Xoshiro256PlusPlus) -> f64 {
    let chance = last.map_or(0.0, |last| if last > 0.5 { 0.8 } else { 0.6 });
    if stream.random_bool(chance) { 0.7 } else { 0.3 }
}

/// The share of 200 seeded samples whose interval holds the truth, and their mean error.
fn coverage(truth: f64, sample: impl Fn(u64) -> Forecast + Sync + Send) -> (f64, f64) {
    let forecasts: Vec<Forecast> = (0..200).into_par_iter().map(sample).collect();
    let held = forecasts.iter().filter(|each| holds(each, truth)).count();
    let errors = forecasts.iter().map(|each| (each.limit.mean - truth).abs());
    let found = (held as f64 / 200.0, errors.sum::<f64>() / 200.0);
    println!("truth {truth:.3}: held {:.3}, mean error {:.4}", found.0, found.1);
    found
}

// 0.9 is three standard errors below 0.95, for 200 samples.
#[test]
fn the_interval_holds_on_a_plateau() {
    for (runs, size) in [(1, 0.005), (3, 0.002), (3, 0.02), (10, 0.02), (100, 0.05)] {
        let sample = |seed| match runs {
            1 => pilots(1, seed, |time, _, stream| plateau(time) + noise(size, stream)),
            _ => around(runs, seed, size, plateau),
        };
        let (held, error) = coverage(0.8, |seed| of(&sample(seed), SHARE, 900));
        assert!(held >= 0.9 && error < 0.03, "{runs} runs: {held} {error}");
    }
}

#[test]
fn the_interval_holds_on_a_falling_power_law() {
    let last_value_error = power_law(300) - power_law(900);
    for (runs, size) in [(1, 0.005), (3, 0.01), (20, 0.03)] {
        let sample = |seed| of(&around(runs, seed, size, power_law), Scale::AtLeast(0.0), 900);
        let (held, error) = coverage(power_law(900), sample);
        assert!(held >= 0.9 && error < last_value_error / 4.0, "{runs} runs: {held} {error}");
    }
}

#[test]
fn the_interval_holds_on_markov_processes() {
    for runs in [10, 200] {
        let (held, _) = coverage(0.6, |seed| of(&pilots(runs, seed, two_levels), SHARE, 900));
        assert!(held >= 0.9, "{runs} runs: {held}");

        // Each step closes a tenth of the distance to 0.7, so the mean is still climbing at the end.
        let slow = |_, last: Option<f64>, stream: &mut Xoshiro256PlusPlus| {
            last.map_or(0.3, |last| last + 0.1 * (0.7 - last) + noise(0.02, stream))
        };
        let truth = 0.7 - 0.4 * libm::pow(0.9, 36.0);
        let (held, _) = coverage(truth, |seed| of(&pilots(runs, seed, slow), SHARE, 900));
        assert!(held >= 0.9, "{runs} slow runs: {held}");
    }
}

#[test]
fn it_gives_the_answers_of_the_program_that_fits_its_constants() {
    let cases = include_str!("data/courses.jsonl").lines();
    assert!(cases.clone().count() > 10);
    for line in cases {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let numbers = |list: &serde_json::Value| -> Vec<f64> {
            serde_json::from_value(list.clone()).unwrap()
        };
        let iterations = numbers(&case["iterations"]);
        let timed = |run| iterations.iter().map(|&at| at as u64).zip(numbers(run)).collect();
        let runs: Runs = case["runs"].as_array().unwrap().iter().map(timed).collect();
        let low = case["bounds"][0].as_f64().unwrap_or(f64::NEG_INFINITY);
        let high = case["bounds"][1].as_f64().unwrap_or(f64::INFINITY);
        let mut settings = Settings::default();
        settings.lag = usual_lag(&runs);
        let horizon = [case["horizon"].as_u64().unwrap()];

        let found = forecast(&runs, Scale::Between(low, high), &settings, &horizon, Seed::new(1));
        let point = found.unwrap().curve[0];
        let [lower, upper] = point.quartiles.unwrap();
        let ours = [point.interval[0], lower, point.mean, upper, point.interval[1]];
        // The constants are written with four decimals.
        let tolerance = 0.002 * (ours[4] - ours[0]);
        for (ours, theirs) in ours.iter().zip(numbers(&case["quantiles"])) {
            let is_near = approx::abs_diff_eq!(*ours, theirs, epsilon = tolerance);
            assert!(is_near, "{}: {ours} {theirs}", case["case"]);
        }
    }
}

#[test]
fn each_course_is_the_likeliest_on_its_own_curve() {
    let likeliest = |mean: fn(u64) -> f64| {
        outlook(&of(&around(10, 1, 0.004, mean), Scale::Unbounded, 900)).courses[0].0
    };
    assert!(matches!(likeliest(plateau), Course::Plateau | Course::Chain));
    assert_eq!(likeliest(|time| slowing(time) / 1000.0), Course::SlowingClimb);
    assert_eq!(likeliest(take_off), Course::TakeOff);
    assert_eq!(likeliest(|time| plateau(2 * time) - time as f64 / 3000.0), Course::Decline);
}

#[test]
fn it_starts_where_the_pilots_end_and_keeps_within_bounds() {
    let steep = |time: u64| 0.2 + time as f64 / 400.0;
    let runs = around(5, 1, 0.01, steep);
    let iterations = [300, 301, 400, 3000, 1_000_000_000];
    let found = forecast(&runs, SHARE, &Settings::default(), &iterations, Seed::new(1)).unwrap();
    let last_mean = runs.iter().map(|run| run[12].1).sum::<f64>() / 5.0;
    assert_abs_diff_eq!(found.curve[0].mean, last_mean, epsilon = 1e-12);
    assert_abs_diff_eq!(found.curve[1].mean, last_mean, epsilon = steep(2) - steep(0));
    for point in &found.curve {
        let [lower, upper] = point.quartiles.unwrap();
        let ends = [0.0, point.interval[0], lower, point.mean, upper, point.interval[1], 1.0];
        assert!(ends.is_sorted(), "{point:?}");
    }
}

#[test]
fn units_and_direction_do_not_matter() {
    let runs = around(4, 1, 10.0, slowing);
    let plain = of(&runs, Scale::Unbounded, 900).limit;
    // Upside down, the chain breaks its ties between classes the other way.
    for (factor, tolerance) in [(1e-9, 1e-6), (-3e6, 0.2)] {
        let rescale = |&(time, value): &(u64, f64)| (1000 * time + 7, factor * (value + 50.0));
        let other: Runs = runs.iter().map(|run| run.iter().map(rescale).collect()).collect();
        let mut settings = Settings::default();
        settings.lag = 25_000;
        let found = forecast(&other, Scale::Unbounded, &settings, &[900_007], Seed::new(1));
        let unscaled = found.unwrap().limit.mean / factor - 50.0;
        assert_abs_diff_eq!(unscaled, plain.mean, epsilon = tolerance);
    }
}

#[test]
fn the_last_figures_are_for_the_iteration_asked_for() {
    let found = of(&around(50, 1, 1.0, slowing), Scale::Unbounded, 50);
    assert_abs_diff_eq!(found.limit.mean, slowing(50), epsilon = 4.0 * (2.0_f64 / 50.0).sqrt());
    assert_eq!((kinds(&found), &outlook(&found).backtest), (vec![], &None));
}

#[test]
fn a_backtest_is_the_forecast_from_the_first_part_alone() {
    let runs = around(10, 1, 5.0, slowing);
    let found = of(&runs, Scale::Unbounded, 600);
    let backtest = outlook(&found).backtest.as_ref().unwrap();
    assert_eq!(backtest.cut, 150);
    let first_part: Runs = runs.iter().map(|run| run[..=6].to_vec()).collect();
    assert_eq!(backtest.curve.last(), of(&first_part, Scale::Unbounded, 300).curve.last());
    assert_abs_diff_eq!(backtest.observed, slowing(300), epsilon = 4.0 * 5.0 * 0.2_f64.sqrt());
}

#[test]
fn warnings_are_quiet_on_a_clear_course_and_fire_when_the_pilots_cannot_tell() {
    for mean in [plateau, |time| slowing(time) / 1000.0] {
        let clear = of(&around(3, 1, 0.003, mean), Scale::Unbounded, 900);
        assert_eq!((kinds(&clear), outlook(&clear).remedy), (vec![], None));
    }
    let early = of(&around(5, 1, 0.005, take_off), SHARE, 900);
    assert_eq!(kinds(&early), ["wide-interval"]);
    assert!(matches!(outlook(&early).remedy, Some(Remedy::RunUntil(350..=900))));

    let unmoved = of(&pilots(3, 1, |_, _, _| 0.0), SHARE, 900);
    assert_eq!(kinds(&unmoved), ["no-progress"]);
    assert!(unmoved.limit.mean < 0.001 && unmoved.limit.interval[1] > 0.3);
    let perfect = of(&pilots(20, 1, |_, _, _| 1.0), SHARE, 900);
    assert!(kinds(&perfect).is_empty() && perfect.limit.mean > 0.999);

    let scattered = of(&around(3, 1, 1.0, |time| time as f64 / 300.0), Scale::Unbounded, 400);
    assert_eq!(outlook(&scattered).remedy, Some(Remedy::MoreRuns));
    assert!(kinds(&of(&around(3, 1, 0.003, plateau), SHARE, 9000)).contains(&"far-past-pilots"));
}

#[test]
fn a_target_gets_its_chance_and_its_time() {
    let found = of_loss(&around(5, 1, 0.005, power_law), 900);
    let arrival = |target: f64| outlook(&found).arrival(target).unwrap();

    let passed = arrival(power_law(100) + 0.02);
    assert!(passed.chance == 1.0 && matches!(passed.iteration, Some(76..=100)));
    // The chance and the time agree with the bands of the same forecast.
    let at_600 = found.curve[24];
    assert!(arrival(at_600.mean).iteration.unwrap().abs_diff(600) <= 25);
    let last = found.curve[36];
    let unlikely = arrival(last.quartiles.unwrap()[0]);
    assert_abs_diff_eq!(unlikely.chance, 0.25, epsilon = 0.01);
    assert_eq!(unlikely.iteration, None);
    assert!(arrival(0.0).chance < 0.025);
    assert!(outlook(&found).arrival(-1.0).is_err() && outlook(&found).arrival(f64::NAN).is_err());
}

#[test]
fn the_variant_that_will_lead_need_not_lead_now() {
    let settled = of(&around(10, 1, 0.003, plateau), SHARE, 900);
    let climbing = |time: u64| 0.3 + 0.17 * libm::log2(1.0 + time as f64 / 50.0);
    assert!(climbing(300) < plateau(300) && climbing(900) > 0.95);
    let rising = of(&around(10, 2, 0.003, climbing), SHARE, 900);
    let chances = Outlook::chances_of_leading(&[outlook(&settled), outlook(&rising)]);
    assert!(chances[1] > 0.8, "{chances:?}");
    assert_abs_diff_eq!(chances[0] + chances[1], 1.0, epsilon = 1e-12);

    let twins = Outlook::chances_of_leading(&[outlook(&rising); 3]);
    assert_abs_diff_eq!(twins[..], [1.0 / 3.0; 3][..], epsilon = 1e-12);
    let [small, large] =
        [1.0, 3.0].map(|size| of_loss(&around(5, 1, 0.005, |at| size * power_law(at)), 900));
    assert!(Outlook::chances_of_leading(&[outlook(&small), outlook(&large)])[0] > 0.9);
}

#[test]
fn runs_that_stop_early_leave_no_jump() {
    let solved: Vec<_> = (0..=4).map(|step| (25 * step, 0.2 + 0.2 * step as f64)).collect();
    let stuck: Vec<_> = (0..=8).map(|step| (25 * step, 0.2)).collect();
    let runs = vec![solved.clone(), solved, stuck.clone(), stuck.clone(), stuck];
    let found = of(&runs, SHARE, 200);
    for point in &found.curve[4..] {
        assert_abs_diff_eq!(point.mean, 0.52, epsilon = 1e-12);
    }
}

#[test]
fn uneven_spacing_and_lengths_give_the_forecast_of_even_runs() {
    let uneven = |run| {
        let mut stream = generator(Seed::new(run));
        let end = stream.random_range(200..400);
        let mut points = Vec::new();
        let mut time = 0;
        while time <= end {
            points.push((time, slowing(time) + noise(40.0, &mut stream)));
            time += stream.random_range(1..=20);
        }
        points
    };
    let found = of(&(0..400).map(uneven).collect(), Scale::Unbounded, 900);
    let [low, high] = found.curve[36].quartiles.unwrap();
    assert!(holds(&found, slowing(900)) && high - low < (slowing(900) - slowing(300)) / 2.0);
}

#[test]
fn too_little_data_is_refused() {
    let short: Runs = pilots(10, 1, two_levels).iter().map(|run| run[..4].to_vec()).collect();
    let sparse = vec![vec![(0, 0.1), (1000, 0.5)]];
    let mut chain_alone = Settings::default();
    chain_alone.ageing = Ageing::Never;
    let usual = Settings::default();
    let two_runs = pilots(2, 1, two_levels);
    for (runs, settings) in
        [(vec![], usual), (short, usual), (sparse, usual), (two_runs, chain_alone)]
    {
        let fault = forecast(&runs, SHARE, &settings, &[10], Seed::new(1)).unwrap_err();
        assert_eq!(fault.setting(), "too little data");
    }
}

#[test]
fn any_runs_give_ordered_finite_figures_or_an_error() {
    let mut answered = 0;
    for seed in 0..400 {
        let mut stream = Seed::new(seed).stream();
        let size = [0.0, 1e-300, 1e-9, 1.0, 1e12][stream.below(5)];
        let gap = [1, 3, 1000, 1 << 32][stream.below(4)];
        let mut runs = vec![Vec::new(); 1 + stream.below(4)];
        for run in &mut runs {
            let mut time = stream.below(gap) as u64;
            for _ in 0..stream.below(70) {
                run.push((time, size * stream.below(3) as f64));
                time += 1 + (stream.below(gap) >> stream.below(8)) as u64;
            }
        }
        let scale = [SHARE, Scale::AtLeast(0.0), Scale::Unbounded][stream.below(3)];
        let mut settings = Settings::default();
        settings.lag = usual_lag(&runs);
        settings.lower_is_better = stream.chance(0.5);
        let iterations = [0, 5, 100, 100_000, 1_000_000_000_000];
        let Ok(found) = forecast(&runs, scale, &settings, &iterations, Seed::new(1)) else {
            continue;
        };
        answered += 1;
        for point in &found.curve {
            let ends = [f64::MIN, point.interval[0], point.mean, point.interval[1], f64::MAX];
            assert!(ends.is_sorted() && point.sd.is_finite(), "seed {seed}: {point:?}");
        }
    }
    assert!(answered > 300);
}

mod the_chain_alone {
    use super::*;

    #[test]
    fn recovers_a_true_chain_without_a_warning() {
        let found = by_chain(&pilots(1000, 1, two_levels), SHARE, 1000);
        let [low, high] = found.limit.interval;
        // Within four of its own standard errors.
        assert_abs_diff_eq!(found.limit.mean, 0.6, epsilon = high - low);
        assert!(high - low < 0.02);
        assert_eq!((found.limit.reached, kinds(&found)), (true, vec![]));
    }

    #[test]
    fn stops_short_of_a_slowing_climb_and_says_so() {
        let runs = pilots(400, 1, |time, _, stream| slowing(time) + noise(40.0, stream));
        let found = by_chain(&runs, Scale::Unbounded, 1000);
        assert!(found.limit.mean < slowing(400));
        assert!(kinds(&found).starts_with(&["may-still-change", "early-and-late-differ"]));
    }

    #[test]
    fn fails_the_chapman_kolmogorov_test_on_a_hidden_state() {
        let found = by_chain(&around(300, 1, 0.05, |_| 0.5), SHARE, 1000);
        assert!(kinds(&found).contains(&"chapman-kolmogorov"));
    }

    #[test]
    fn warns_of_few_runs_and_a_far_horizon() {
        let found = by_chain(&pilots(4, 1, two_levels), SHARE, 100_000);
        assert!(kinds(&found).ends_with(&["few-lineages", "far-past-pilots"]));
    }
}
