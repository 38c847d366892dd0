//! Laws that hold for every chain, tried on sparse random ones.

use approx::{abs_diff_eq, relative_eq};
use m2ical_markov::{Distribution, TransitionMatrix};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{SeedableRng, rngs::Xoshiro256PlusPlus};

fn chains() -> impl Strategy<Value = TransitionMatrix> {
    (1..8usize).prop_flat_map(|n| {
        let weight = prop_oneof![3 => Just(0.0), 1 => 0.1..1.0];
        prop::collection::vec((prop::collection::vec(weight, n), 0..n), n).prop_map(|rows| {
            let rows = rows.into_iter().map(|(mut row, sure)| {
                row[sure] += 0.5;
                row
            });
            TransitionMatrix::from_weights(rows.collect()).unwrap()
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn rows_of_any_power_sum_to_one(chain in chains(), steps in 0..u64::MAX) {
        for row in chain.power(steps).rows() {
            prop_assert!(abs_diff_eq!(row.iter().sum::<f64>(), 1.0, epsilon = 1e-12));
        }
    }

    #[test]
    fn squaring_agrees_with_stepping(chain in chains(), steps in 0..300u64) {
        let start = Distribution::point(chain.states(), 0);
        let stepped = (0..steps).fold(start.clone(), |now, _| chain.step(&now));
        prop_assert!(chain.after(&start, steps).distance(&stepped) < 1e-12);
        prop_assert!(chain.power(steps).step(&start).distance(&stepped) < 1e-12);
    }

    #[test]
    fn stationary_vectors_do_not_move(chain in chains()) {
        prop_assert!(!chain.stationary().is_empty());
        for vector in chain.stationary() {
            prop_assert!(chain.step(&vector).distance(&vector) < 1e-12);
        }
    }

    #[test]
    fn the_limit_is_the_average_of_a_late_cycle(chain in chains()) {
        let start = Distribution::point(chain.states(), 0);
        let mut now = chain.after(&start, 1_000_000_000);
        let mut total = vec![0.0; chain.states()];
        // Every period up to 7 divides 420.
        for _ in 0..420 {
            total.iter_mut().zip(now.iter()).for_each(|(sum, p)| *sum += p);
            now = chain.step(&now);
        }
        prop_assert!(chain.limit(&start).distance(&Distribution::from_weights(total).unwrap()) < 1e-9);
    }

    #[test]
    fn a_period_divides_every_return_time(chain in chains()) {
        for class in chain.classes() {
            let state = class.states()[0];
            let returns: Vec<usize> = (1..60).filter(|&t| chain.power(t as u64).rows()[state][state] > 0.0).collect();
            let divisor = (1..8).rev().find(|d| !returns.is_empty() && returns.iter().all(|t| t % d == 0));
            prop_assert_eq!(class.period(), divisor);
        }
    }

    #[test]
    fn passage_times_satisfy_their_equations(chain in chains()) {
        let times = chain.passage_times(&[0]);
        for (row, time) in chain.rows().iter().zip(&times).skip(1) {
            let onward: f64 = row.iter().zip(&times).filter(|(p, _)| **p > 0.0).map(|(p, t)| p * t).sum();
            prop_assert!(*time == onward || relative_eq!(*time, 1.0 + onward, max_relative = 1e-9));
        }
    }

    // Infinite times satisfy the equations too, so they need a check of their own.
    #[test]
    fn a_passage_time_is_finite_exactly_when_arrival_is_certain(chain in chains()) {
        let mut rows: Vec<Vec<f64>> = chain.rows().iter().map(|row| row.to_vec()).collect();
        rows[0] = Distribution::point(chain.states(), 0).to_vec();
        let stopped_at_target = TransitionMatrix::new(rows).unwrap().power(u64::MAX);
        for (row, time) in stopped_at_target.rows().iter().zip(chain.passage_times(&[0])) {
            let never_arrives: f64 = row[1..].iter().sum();
            prop_assert_eq!(time.is_finite(), never_arrives < 1e-30);
        }
    }

    #[test]
    fn merging_keeps_the_stationary_vector(chain in chains().prop_filter("two states", |c| c.states() > 1)) {
        let vector = &chain.stationary()[0];
        let groups = [0, 1].map(|first| (first..chain.states()).step_by(2).collect::<Vec<_>>());
        let merged = Distribution::new(groups.iter().map(|g| g.iter().map(|&s| vector[s]).sum()).collect()).unwrap();
        prop_assert!(chain.merge(&groups, vector).unwrap().step(&merged).distance(&merged) < 1e-12);
    }

    #[test]
    fn simulation_agrees_with_the_exact_distribution(chain in chains(), seed: u64) {
        let paths = 4000.0;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut seen = vec![0.0; chain.states()];
        for _ in 0..paths as usize {
            seen[chain.simulate(0, &mut rng).nth(5).unwrap()] += 1.0;
        }
        for (seen, p) in seen.iter().zip(chain.after(&Distribution::point(chain.states(), 0), 5).iter()) {
            // Five standard errors, and three counts for rare states, where the normal law is poor.
            let tolerance = 5.0 * (paths * p * (1.0 - p)).abs().sqrt() + 3.0;
            prop_assert!(abs_diff_eq!(*seen, paths * p, epsilon = tolerance), "{seen} for {}", paths * p);
        }
    }
}
