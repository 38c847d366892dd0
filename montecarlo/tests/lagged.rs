//! The lagged estimator, on processes whose future is known.

use m2ical_montecarlo::lagged::{Ageing, Scale, Settings, forecast, usual_lag};
use m2ical_montecarlo::{Forecast, Seed, Stream};

type Runs = Vec<Vec<(u64, f64)>>;

/// Pilots measured every 25 iterations up to 300. `next` gets the last value, if there is one.
fn pilots(count: u64, next: impl Fn(u64, Option<f64>, &mut Stream) -> f64) -> Runs {
    let run = |run| {
        let (mut stream, mut last) = (Seed::new(run).stream(), None);
        (0..=300)
            .step_by(25)
            .map(|time| (time, *last.insert(next(time, last, &mut stream))))
            .collect()
    };
    (0..count).map(run).collect()
}

fn of(runs: &Runs, scale: Scale, ageing: Ageing, horizon: u64) -> Forecast {
    let mut settings = Settings::default();
    settings.ageing = ageing;
    forecast(runs, scale, &settings, &[0, 300, horizon], Seed::new(1)).unwrap()
}

fn kinds(forecast: &Forecast) -> Vec<&'static str> {
    forecast.warnings.iter().map(|warning| warning.kind()).collect()
}

/// Within four of its own standard errors.
fn assert_near(forecast: &Forecast, truth: f64) {
    let [low, high] = forecast.limit.interval;
    assert!(
        (forecast.limit.mean - truth).abs() < high - low,
        "{:?} against {truth}",
        forecast.limit
    );
}

/// Two levels; it rises with chance 0.6 and falls with chance 0.2, so its limit is 0.6.
fn two_levels(_: u64, last: Option<f64>, stream: &mut Stream) -> f64 {
    if stream.chance(last.map_or(0.0, |last| if last > 0.5 { 0.8 } else { 0.6 })) {
        0.7
    } else {
        0.3
    }
}

const SHARE: Scale = Scale::Between(0.0, 1.0);

#[test]
fn a_true_chain_is_recovered_without_a_warning() {
    let found = of(&pilots(1000, two_levels), SHARE, Ageing::Auto, 1000);
    assert_near(&found, 0.6);
    assert!(found.limit.reached && found.limit.interval[1] - found.limit.interval[0] < 0.02);
    assert_eq!((found.curve[0].mean, kinds(&found)), (0.3, vec![]));
}

fn slowing(time: u64) -> f64 {
    1500.0 + 100.0 * libm::log2(1.0 + time as f64 / 100.0)
}

#[test]
fn a_slowing_climb_is_followed_where_the_chain_stops_short() {
    let runs = pilots(400, |time, _, stream| slowing(time) + 40.0 * stream.normal());
    let (trend, chain) = (
        of(&runs, Scale::Unbounded, Ageing::Auto, 1000),
        of(&runs, Scale::Unbounded, Ageing::Never, 1000),
    );
    assert_near(&trend, slowing(1000));
    assert!(!trend.limit.reached && trend.limit.interval[1] - trend.limit.interval[0] < 50.0);
    assert_eq!(kinds(&trend), ["still-changing"]);
    assert!(chain.limit.mean < slowing(400));
    assert!(
        kinds(&chain).contains(&"early-and-late-differ")
            && kinds(&chain).contains(&"may-still-change")
    );
}

#[test]
fn a_hidden_state_fails_the_chapman_kolmogorov_test() {
    let mut runs = pilots(300, |_, _, stream| 0.05 * stream.normal());
    for (run, level) in runs.iter_mut().zip([0.4, 0.5, 0.6].into_iter().cycle()) {
        run.iter_mut().for_each(|point| point.1 += level);
    }
    assert_eq!(kinds(&of(&runs, SHARE, Ageing::Auto, 1000)), ["chapman-kolmogorov"]);
}

#[test]
fn far_few_and_saturated_forecasts_are_warned_of() {
    assert!(
        kinds(&of(&pilots(100, two_levels), SHARE, Ageing::Auto, 100_000))
            .contains(&"far-past-pilots")
    );
    assert!(
        kinds(&of(&pilots(4, two_levels), SHARE, Ageing::Auto, 1000)).contains(&"few-lineages")
    );
    let perfect = of(&pilots(20, |_, _, _| 1.0), SHARE, Ageing::Auto, 1000);
    assert_eq!((perfect.limit.mean, kinds(&perfect)), (1.0, vec!["ceiling"]));
}

#[test]
fn uneven_spacing_and_lengths_work() {
    let runs: Runs = (0..400)
        .map(|run| {
            let mut stream = Seed::new(run).stream();
            let (end, mut time) = (200 + stream.below(300) as u64, 0);
            let times: Vec<u64> = std::iter::from_fn(|| {
                Some(std::mem::replace(&mut time, 0))
                    .inspect(|now| time = now + 1 + stream.below(20) as u64)
            })
            .take_while(|&now| now <= end)
            .collect();
            times.into_iter().map(|time| (time, slowing(time) + 40.0 * stream.normal())).collect()
        })
        .collect();
    let mut settings = Settings::default();
    settings.lag = usual_lag(&runs);
    assert_near(
        &forecast(&runs, Scale::Unbounded, &settings, &[1000], Seed::new(1)).unwrap(),
        slowing(1000),
    );
}

#[test]
fn too_little_data_is_refused() {
    let short: Runs = pilots(10, two_levels).into_iter().map(|run| run[..3].to_vec()).collect();
    for runs in [Vec::new(), pilots(2, two_levels), short] {
        assert_eq!(
            forecast(&runs, SHARE, &Settings::default(), &[10], Seed::new(1))
                .unwrap_err()
                .setting(),
            "too little data"
        );
    }
}
