//! Chains whose figures pass the range of `f64` on the way, or in the end.

use approx::assert_relative_eq;
use m2ical_markov::{Distribution, TransitionMatrix};

/// A walk that steps up with the chance `up`, and else down. It stays at an end that it would pass.
fn walk(states: usize, up: impl Fn(usize) -> f64) -> Vec<Vec<f64>> {
    let row = |state: usize| {
        let mut row = vec![0.0; states];
        row[(state + 1).min(states - 1)] += up(state);
        row[state.saturating_sub(1)] += 1.0 - up(state);
        row
    };
    (0..states).map(row).collect()
}

#[test]
fn two_wells_share_the_time_across_a_barrier_of_1e_minus_333() {
    let wells =
        TransitionMatrix::new(walk(700, |state| if state < 350 { 0.1 } else { 0.9 })).unwrap();
    // Each well has half of the time, in shares that fall by 1/9 a state.
    let stationary = &wells.stationary()[0];
    assert_relative_eq!(stationary[0], 4.0 / 9.0, max_relative = 1e-10);
    assert_relative_eq!(stationary[699], 4.0 / 9.0, max_relative = 1e-10);
    assert_eq!(wells.steps_to_within(&Distribution::point(700, 0), 0.001), None);
}

#[test]
fn a_time_past_the_range_is_infinite_and_leaves_the_others_right() {
    let uphill = TransitionMatrix::new(walk(400, |_| 0.1)).unwrap();
    assert_eq!(uphill.passage_times(&[399])[..399], [f64::INFINITY; 399]);
    assert_eq!(uphill.arrival_chances(&[399]), [1.0; 400]);

    // From state 1, a chance of 1e-200 leads to a wait of 1e200 for one of 1e-200 again.
    let rows = vec![
        vec![1.0, 0.0, 0.0, 0.0],
        vec![1.0, 0.0, 1e-200, 0.0],
        vec![0.0, 0.0, 1.0, 1e-200],
        vec![1e-200, 0.0, 1.0, 0.0],
    ];
    let times = TransitionMatrix::new(rows).unwrap().passage_times(&[0]);
    assert_relative_eq!(times[1], 1e200, max_relative = 1e-12);
    assert_eq!(times[2], f64::INFINITY);
}

#[test]
fn a_well_between_two_exits_is_left_by_each_in_its_proportion() {
    // Both exits are 400 steps uphill, and the last step to the upper one is a third as likely.
    let mut rows = walk(801, |state| match state {
        0 => 0.0,
        1..400 => 0.9,
        400 => 0.5,
        800 => 1.0,
        _ => 0.1,
    });
    rows[799][800] /= 3.0;
    rows[799][799] = 2.0 * rows[799][800];
    let chain = TransitionMatrix::new(rows).unwrap();
    // As resistances in series: 1 + 1/9 + … below, and 3 + 1/9 + … above.
    let upper = 1.125 / (1.125 + 3.125);
    let limit = chain.limit(&Distribution::point(801, 400));
    assert_relative_eq!(limit[800], upper, max_relative = 1e-10);
    assert_relative_eq!(chain.arrival_chances(&[800])[400], upper, max_relative = 1e-10);
}

#[test]
fn only_the_impossible_has_a_chance_of_0_and_only_the_certain_of_1() {
    let ruin = walk(400, |state| match state {
        0 => 0.0,
        399 => 1.0,
        _ => 0.1,
    });
    let ruin = TransitionMatrix::new(ruin).unwrap();
    assert_eq!(ruin.arrival_chances(&[399])[..2], [0.0, f64::MIN_POSITIVE]);
    assert!(ruin.arrival_chances(&[0])[1] < 1.0);
}
