//! The pruner: whom it stops, whom it spares, and what must not matter.

use m2ical_montecarlo::pruning::{Trial, should_stop};
use m2ical_montecarlo::{Seed, Stream};
use serde::Deserialize;

type Points = Vec<(u64, f64)>;

const STEPS: u64 = 50;

/// Written by `calibration/pruning.py`. Steps count from 1, and higher is better.
#[derive(Deserialize)]
struct Study {
    curves: Vec<Vec<f64>>,
    values: Vec<f64>,
    last_steps: Vec<usize>,
}

impl Study {
    fn all() -> impl Iterator<Item = Self> {
        include_str!("data/studies.jsonl").lines().map(|line| serde_json::from_str(line).unwrap())
    }

    /// How many reports each trial makes, when steps and values are changed on their way to the pruner.
    fn replayed(&self, step_of: impl Fn(u64) -> u64, scale: f64, shift: f64) -> Vec<usize> {
        let mut rivals = Vec::new();
        let mut reports = Vec::new();
        for (curve, value) in self.curves.iter().zip(&self.values) {
            let points: Points = (1..)
                .zip(curve)
                .map(|(step, value)| (step_of(step), scale * value + shift))
                .collect();
            let steps = step_of(curve.len() as u64);
            let stop = (1..=curve.len())
                .find(|&count| should_stop(&points[..count], &rivals, steps, scale < 0.0));
            let count = stop.unwrap_or(curve.len());
            rivals.push(Trial::new(
                points[..count].to_vec(),
                stop.is_none().then_some(scale * value + shift),
            ));
            reports.push(count);
        }
        reports
    }
}

fn losses(floor: f64, steps: impl IntoIterator<Item = u64>) -> Points {
    steps.into_iter().map(|step| (step, floor + 1.0 / (step as f64).sqrt())).collect()
}

fn completed(steps: impl IntoIterator<Item = u64> + Clone) -> Vec<Trial> {
    [0.3, 0.2, 0.4].map(|floor| Trial::new(losses(floor, steps.clone()), Some(floor))).to_vec()
}

#[test]
fn repeats_the_decisions_that_the_weights_were_fitted_on() {
    for study in Study::all() {
        assert_eq!(study.replayed(|step| step, 1.0, 0.0), study.last_steps);
    }
}

#[test]
fn direction_and_units_change_no_decision() {
    for study in Study::all() {
        assert_eq!(study.replayed(|step| step, -1.0, 0.0), study.last_steps);
        assert_eq!(study.replayed(|step| step, 1e-30, 0.0), study.last_steps);
        assert_eq!(study.replayed(|step| step, -1e6, 3e7), study.last_steps);
        assert_eq!(study.replayed(|step| step - 1, 1.0, 0.0), study.last_steps);
        assert_eq!(study.replayed(|step| 40_000 * step, 1.0, 0.0), study.last_steps);
        assert_eq!(study.replayed(|step| 40_000 * (step - 1), 1.0, 0.0), study.last_steps);
    }
}

#[test]
fn stops_a_laggard_and_spares_a_leader_however_often_each_reports() {
    for (own_stride, rival_stride) in [(1, 1), (1, 70), (70, 1), (30, 70)] {
        let rivals = completed((rival_stride..=1000).step_by(rival_stride as usize));
        let steps = || (own_stride..=300).step_by(own_stride as usize);
        assert!(should_stop(&losses(0.9, steps()), &rivals, 1000, true));
        assert!(!should_stop(&losses(0.1, steps()), &rivals, 1000, true));
    }
}

#[test]
fn a_leader_goes_on_though_the_study_is_far_over_budget() {
    let rivals = vec![completed(1..=STEPS); 30].concat();
    assert!((1..=STEPS).all(|step| !should_stop(&losses(0.15, 1..=step), &rivals, STEPS, true)));
}

#[test]
fn a_close_second_goes_on_only_while_the_study_has_steps_to_spare() {
    let study = |last_step| {
        let mut rivals = completed(1..=STEPS);
        rivals.extend(vec![Trial::new(losses(0.9, 1..=last_step), None); 30]);
        rivals
    };
    assert!(!should_stop(&losses(0.25, 1..=10), &study(2), STEPS, true));
    assert!(should_stop(&losses(0.25, 1..=10), &study(40), STEPS, true));
}

#[test]
fn waits_for_two_reports_a_twenty_fifth_of_the_steps_and_a_completed_rival() {
    assert!(!should_stop(&[], &completed(1..=STEPS), STEPS, true));
    assert!(!should_stop(&losses(9.0, [20]), &completed(1..=STEPS), STEPS, true));
    assert!(!should_stop(&losses(9.0, 1..=39), &completed(1..=1000), 1000, true));
    assert!(should_stop(&losses(9.0, 1..=40), &completed(1..=1000), 1000, true));
    for value in [None, Some(f64::NAN)] {
        assert!(!should_stop(
            &losses(9.0, 1..=20),
            &[Trial::new(losses(0.2, 1..=STEPS), value)],
            STEPS,
            true
        ));
    }
}

#[test]
fn the_last_step_is_that_of_the_completed_trials() {
    for steps in [10, STEPS, 60] {
        assert!(should_stop(&losses(0.9, 1..=STEPS - 1), &completed(1..=STEPS), steps, true));
        assert!(!should_stop(&losses(0.9, 1..=STEPS), &completed(1..=STEPS), steps, true));
    }
}

#[test]
fn stops_a_trial_that_diverged_but_not_one_that_recovered() {
    for bad in [f64::NAN, f64::INFINITY] {
        assert!(should_stop(&[(1, 0.5), (2, bad)], &[], STEPS, true));
        assert!(!should_stop(&[(1, bad), (2, bad)], &[], STEPS, true));
        assert!(should_stop(&[(1, bad), (5, bad)], &[], STEPS, true));
        let mut recovered = losses(0.1, 1..=10);
        recovered[0].1 = bad;
        assert!(!should_stop(&recovered, &completed(1..=STEPS), STEPS, true));
    }
    assert!(!should_stop(&[(1, 0.5), (2, f64::INFINITY)], &[], STEPS, false));
    assert!(should_stop(&losses(f64::MAX, 1..=10), &completed(1..=STEPS), STEPS, true));
}

fn pick<T: Copy>(stream: &mut Stream, choices: &[T]) -> T {
    choices[(stream.uniform() * choices.len() as f64) as usize]
}

#[test]
fn answers_for_points_in_any_order_and_of_any_size() {
    let steps = [0, 1, 2, 3, 7, 50, 1 << 40, u64::MAX - 1, u64::MAX];
    let values =
        [0.0, 1.0, -2.0, 5e-324, f64::MAX, f64::MIN, f64::NAN, f64::INFINITY, f64::NEG_INFINITY];
    let points = |stream: &mut Stream| -> Points {
        (0..pick(stream, &[0, 1, 2, 3, 9]))
            .map(|_| (pick(stream, &steps), pick(stream, &values)))
            .collect()
    };
    let stream = &mut Seed::new(1).stream();
    let mut stopped = 0;
    for _ in 0..20_000 {
        let rivals = [true, true, false]
            .map(|is_done| Trial::new(points(stream), is_done.then(|| pick(stream, &values))));
        stopped += usize::from(should_stop(
            &points(stream),
            &rivals,
            pick(stream, &steps),
            pick(stream, &[true, false]),
        ));
    }
    assert!((1000..19_000).contains(&stopped), "{stopped}");
}
