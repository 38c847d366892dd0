//! Chains of several hundred states, which are multiplied and eliminated in pieces.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use m2ical_markov::{Distribution, Powers, TransitionMatrix};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

/// No piece divides this.
const STATES: usize = 301;

/// Random weights, each times `scale(from, to)`.
fn random_weights(states: usize, scale: impl Fn(usize, usize) -> f64) -> Vec<Vec<f64>> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut weight = |from, to| f64::from(rng.next_u32() % 1000 + 1) * scale(from, to);
    (0..states).map(|from| (0..states).map(|to| weight(from, to)).collect()).collect()
}

fn random_chain(states: usize, scale: impl Fn(usize, usize) -> f64) -> TransitionMatrix {
    TransitionMatrix::from_weights(random_weights(states, scale)).unwrap()
}

/// The scale of two halves that are joined by this `share` of the usual weights.
fn halves(share: f64) -> impl Fn(usize, usize) -> f64 {
    move |from, to| if (from < STATES / 2) == (to < STATES / 2) { 1.0 } else { share }
}

/// A step up or down with a chance of ¼ each, where there is room.
fn lazy_walk() -> TransitionMatrix {
    let row = |from: usize| {
        let mut row = vec![0.0; STATES];
        for to in [from.saturating_sub(1), from, from, (from + 1).min(STATES - 1)] {
            row[to] += 0.25;
        }
        row
    };
    TransitionMatrix::new((0..STATES).map(row).collect()).unwrap()
}

#[test]
fn a_product_has_the_bits_of_a_step_from_each_row() {
    let banded = |from: usize, to: usize| f64::from(from.abs_diff(to) < 9);
    let mut chains: Vec<_> = (1..20).map(|states| random_chain(states, |_, _| 1.0)).collect();
    chains.push(random_chain(STATES, banded));
    chains.push(random_chain(STATES, halves(1e-160)));
    for chain in chains {
        let next = random_chain(chain.states(), |from, to| f64::from(from <= to));
        let stepped: Vec<_> = chain.rows().iter().map(|row| next.step(row)).collect();
        assert!(chain.then(&next).rows() == stepped, "{} states", chain.states());
    }
}

#[test]
fn the_rarest_states_of_a_nearly_reducible_chain_keep_their_digits() {
    // With weights that are the same both ways, a state's share goes by its row's sum.
    let size = |state: usize| if state < STATES / 2 { 1.0 } else { 1e-30 };
    let one_way =
        random_weights(STATES, |from, to| size(from) * size(to) * halves(1e-50)(from, to));
    let row = |from: usize| (0..STATES).map(|to| one_way[from][to] + one_way[to][from]).collect();
    let weights: Vec<Vec<f64>> = (0..STATES).map(row).collect();
    let exact = Distribution::from_weights(weights.iter().map(|row| row.iter().sum()).collect());
    let chain = TransitionMatrix::from_weights(weights).unwrap();
    for (found, exact) in chain.stationary()[0].iter().zip(exact.unwrap().iter()) {
        assert_relative_eq!(found, exact, epsilon = 0.0, max_relative = 1e-12);
    }
}

#[test]
fn a_walk_takes_its_known_time_and_ends_where_it_should() {
    // From state k it takes 4 (k + 1) steps on average to reach the next.
    let times = lazy_walk().passage_times(&[STATES - 1]);
    assert_relative_eq!(times[0], (2 * STATES * (STATES - 1)) as f64, max_relative = 1e-12);

    let mut rows: Vec<_> = lazy_walk().rows().iter().map(|row| row.to_vec()).collect();
    for end in [0, STATES - 1] {
        rows[end] = Distribution::point(STATES, end).to_vec();
    }
    let limit = TransitionMatrix::new(rows).unwrap().limit(&Distribution::point(STATES, 100));
    assert_abs_diff_eq!(limit[STATES - 1], 100.0 / (STATES - 1) as f64, epsilon = 1e-12);
}

#[test]
fn squaring_stops_early_only_where_the_start_is_forgotten() {
    let start = Distribution::point(STATES, 0);
    let quick = random_chain(STATES, |_, _| 1.0);
    assert!(quick.after(&start, u64::MAX).distance(&quick.limit(&start)) < 1e-13);

    // All rows but the last soon agree, and yet that state keeps gaining.
    let leak = 1e-25;
    let last = STATES - 1;
    let slow = random_chain(STATES, |from, to| match (from == last, to == last) {
        (false, true) => leak,
        (true, false) => 0.0,
        _ => 1.0,
    });
    let [sooner, later] = [1 << 20, 1 << 21].map(|steps| slow.after(&start, steps)[last]);
    assert_abs_diff_eq!(later / sooner, 2.0, epsilon = 1e-4);
}

#[test]
fn shared_squares_give_the_answers_of_single_steps() {
    let chain = random_chain(STATES, halves(0.002));
    let start = Distribution::point(STATES, 0);
    let limit = chain.limit(&start);
    let path: Vec<_> = std::iter::successors(Some(start.clone()), |now| Some(chain.step(now)))
        .take(3001)
        .collect();
    let settled = path.iter().position(|now| now.distance(&limit) <= 0.001).unwrap();
    assert!(settled > 4 * STATES, "it must take squares");

    let mut powers = Powers::new(&chain);
    assert_eq!(powers.steps_to_within(&start, 0.001), Some(settled as u64));
    let after = powers.after(&start, 3000);
    assert!(after.distance(&path[3000]) < 1e-12);
    assert_eq!(after, chain.after(&start, 3000));
}

#[test]
fn a_slow_chain_settles_when_its_two_halves_do() {
    // Each state leaves its half with this chance, so the distance is ½ (1 − 2 leak)ⁿ.
    for leak in [1e-5, 1e-9, 1e-13] {
        let size = |state: usize| if state < STATES / 2 { STATES / 2 } else { STATES - STATES / 2 };
        let chance = |from: usize, to: usize| {
            let share = if size(from) == size(to) { 1.0 - leak } else { leak };
            share / size(to) as f64
        };
        let row = |from: usize| (0..STATES).map(|to| chance(from, to)).collect();
        let chain = TransitionMatrix::new((0..STATES).map(row).collect()).unwrap();
        let found = chain.steps_to_within(&Distribution::point(STATES, 0), 0.001).unwrap();
        // ln 500 / −ln(1 − 2 leak), by the series.
        let exact = 6.214_608_098_422_191 / (2.0 * leak * (1.0 + leak));
        assert_abs_diff_eq!(found as f64, exact, epsilon = 1.0 + 1e-9 * exact);
    }
}
