//! Chains whose answers are known in closed form.

use approx::assert_abs_diff_eq;
use m2ical_markov::{Distribution, Error, RowFault, Schedule, TransitionMatrix};

fn chain<const N: usize>(rows: [[f64; N]; N]) -> TransitionMatrix {
    TransitionMatrix::new(rows.map(Vec::from).into()).unwrap()
}

fn close(found: &[f64], expected: &[f64]) {
    assert_abs_diff_eq!(found, expected, epsilon = 1e-11);
}

#[test]
fn coin_chain_of_oon_3_3() {
    let coin = chain([[0.9, 0.05, 0.05], [0.45, 0.1, 0.45], [0.25, 0.25, 0.5]]);
    let expected = [45.0 / 59.0, 5.0 / 59.0, 9.0 / 59.0];
    close(&coin.stationary()[0], &expected);
    close(&coin.after(&Distribution::point(3, 1), 1_000_000_000), &expected);
}

#[test]
fn constant_comparison_error_of_oon_appendix_b() {
    for (n, error, expected) in [(10, 0.2, 7.6410620895), (100, 0.1, 82.094126759)] {
        let rows = (0..n).map(|from| {
            let mut row: Vec<f64> =
                (0..n).map(|to| if to < from { error } else { 1.0 - error } / n as f64).collect();
            row[from] += 1.0 - row.iter().sum::<f64>();
            row
        });
        let ranks: Vec<f64> = (1..=n).map(|rank| rank as f64).collect();
        let limit = TransitionMatrix::new(rows.collect()).unwrap().limit(&Distribution::uniform(n));
        assert_abs_diff_eq!(limit.mean(&ranks), expected, epsilon = 1e-9);
    }
}

#[test]
fn fair_gamblers_ruin() {
    let ruin = chain([
        [1.0, 0.0, 0.0, 0.0, 0.0],
        [0.5, 0.0, 0.5, 0.0, 0.0],
        [0.0, 0.5, 0.0, 0.5, 0.0],
        [0.0, 0.0, 0.5, 0.0, 0.5],
        [0.0, 0.0, 0.0, 0.0, 1.0],
    ]);
    let classes: Vec<_> =
        ruin.classes().iter().map(|c| (c.states().to_vec(), c.is_closed(), c.period())).collect();
    assert_eq!(
        classes,
        [(vec![0], true, Some(1)), (vec![1, 2, 3], false, Some(2)), (vec![4], true, Some(1))]
    );
    close(&ruin.limit(&Distribution::point(5, 1)), &[0.75, 0.0, 0.0, 0.0, 0.25]);
    close(&ruin.passage_times(&[0, 4]), &[0.0, 3.0, 4.0, 3.0, 0.0]);
    assert_eq!(ruin.passage_times(&[4])[3], f64::INFINITY);
}

#[test]
fn a_cycle_has_an_average_but_never_settles() {
    let cycle = chain([[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]]);
    let start = Distribution::point(3, 0);
    assert_eq!(cycle.classes()[0].period(), Some(3));
    close(&cycle.limit(&start), &[1.0 / 3.0; 3]);
    close(&cycle.after(&start, 1_000_000_000), &[0.0, 1.0, 0.0]);
    assert_eq!(cycle.steps_to_within(&start, 0.01), None);
    assert_eq!(cycle.steps_to_decimals(&start, 3, 1000), None);
    assert_eq!(cycle.steps_to_within(&Distribution::uniform(3), 0.01), Some(0));
}

#[test]
fn a_slow_chain_passes_the_decimal_test_long_before_it_settles() {
    let slow = chain([[1.0 - 1e-6, 1e-6], [0.0, 1.0]]);
    let start = Distribution::point(2, 0);
    assert_eq!(slow.steps_to_decimals(&start, 3, 100), Some(1));
    // ln 0.01 / ln(1 − 10⁻⁶) = 4,605,167.9
    assert_eq!(slow.steps_to_within(&start, 0.01), Some(4_605_168));
}

#[test]
fn nearly_reducible_chains_keep_their_accuracy() {
    let sticky = chain([[1.0, 1e-20], [3e-20, 1.0]]);
    close(&sticky.stationary()[0], &[0.75, 0.25]);
    close(&[sticky.passage_times(&[1])[0] / 1e20], &[1.0]);
}

#[test]
fn spread_is_about_the_mean() {
    let distribution = Distribution::new(vec![0.25, 0.75]).unwrap();
    close(&[distribution.mean(&[0.0, 4.0]), distribution.spread(&[0.0, 4.0])], &[3.0, 3f64.sqrt()]);
}

#[test]
fn a_schedule_switches_after_the_stated_step() {
    let swap = chain([[0.0, 1.0], [1.0, 0.0]]);
    let stay = chain([[1.0, 0.0], [0.0, 1.0]]);
    let schedule = Schedule::new(swap.clone()).switch_after(3, stay).unwrap();
    let start = Distribution::point(2, 0);
    let path: Vec<f64> = (0..6).map(|t| schedule.advance(&start, 0, t)[1]).collect();
    assert_eq!(path, [0.0, 1.0, 0.0, 1.0, 1.0, 1.0]);
    close(&schedule.limit(&start, 1), &[1.0, 0.0]);
    assert_eq!(schedule.switch_after(3, swap), Err(Error::Schedule));
}

#[test]
fn bad_matrices_name_the_row_and_the_cause() {
    let fault = |second: Vec<f64>| match TransitionMatrix::new(vec![vec![0.5, 0.5], second]) {
        Err(Error::Row { row: 1, fault }) => fault,
        other => panic!("{other:?}"),
    };
    assert_eq!(fault(vec![1.0]), RowFault::Length { found: 1, expected: 2 });
    assert_eq!(fault(vec![1.5, -0.5]), RowFault::Entry { column: 1, value: -0.5 });
    assert_eq!(fault(vec![0.5, 0.25]), RowFault::Sum(0.75));
    assert!(matches!(fault(vec![f64::NAN, 1.0]), RowFault::Entry { column: 0, .. }));
    assert_eq!(TransitionMatrix::new(vec![]), Err(Error::Empty));
}

#[test]
fn only_an_unevenly_entered_cycle_never_settles() {
    let start = Distribution::point(3, 0);
    let leaking = |leak: f64| chain([[1.0 - leak, leak, 0.0], [0.0, 0.0, 1.0], [0.0, 1.0, 0.0]]);
    // The two phases of the cycle get 2/3 and 1/3, which is 1/6 from even.
    assert!(!leaking(0.5).settles(&start, 0.16));
    assert!(leaking(0.5).settles(&start, 0.17));
    for leak in [1e-15, 1e-30, 1e-140] {
        assert!(leaking(leak).settles(&start, 0.001), "{leak}");
    }
    // ln 1000 / 10⁻¹⁵
    let steps = leaking(1e-15).steps_to_within(&start, 0.001).unwrap();
    assert_abs_diff_eq!(steps as f64, 6.907_755e15, epsilon = 1e10);
    assert_eq!(leaking(1e-30).steps_to_within(&start, 0.001), None);
}

#[test]
fn a_fair_gambler_arrives_in_proportion_to_the_stake() {
    let ruin = chain([
        [1.0, 0.0, 0.0, 0.0],
        [0.5, 0.0, 0.5, 0.0],
        [0.0, 0.5, 0.0, 0.5],
        [0.0, 0.0, 0.0, 1.0],
    ]);
    close(&ruin.arrival_chances(&[3, 3]), &[0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0]);
    close(&ruin.arrival_chances(&[2]), &[0.0, 0.5, 1.0, 0.0]);
    assert_eq!(ruin.arrival_chances(&[0, 3]), [1.0; 4]);
}
