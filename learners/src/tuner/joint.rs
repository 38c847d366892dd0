//! From the error of each parameter's best place, with the others held, to its error when all move.
//!
//! If the others are held at c, and all are best at x, then parameter i is best at
//! x_i + Σ_j H_ij (x_j − c_j) / H_ii. Its own posterior is taken as a normal measurement of that sum,
//! and the normal posterior of x follows.
//!
//! That posterior's mean is not used. The interactions are known too roughly for a Newton step, which
//! leaves twice the Elo that following each parameter's own estimate does.

use m2ical_montecarlo::{dot, inverse};

use super::interaction::Interactions;
use super::likelihood::Guess;

/// The prior has at most this share of a parameter's own precision.
const MOST_FROM_PRIOR: f64 = 0.9;
/// The errors of the interactions count in proportion to those of the places, which is solved for by
/// so many iterations.
const ITERATIONS: usize = 3;
/// In units. It keeps a precision finite.
const LEAST_ERROR: f64 = 1e-6;

/// The factor by which interactions widen the error of each of the `guesses`. A parameter that
/// `is_fixed`, at a bound, takes no part in them.
pub(super) fn widenings(
    guesses: &[Guess],
    is_fixed: &[bool],
    interactions: &Interactions,
) -> Vec<f64> {
    let size = guesses.len();
    let own_variances: Vec<f64> =
        guesses.iter().map(|guess| guess.error.max(LEAST_ERROR)).map(|it| it * it).collect();
    let squares: f64 = guesses.iter().map(|guess| guess.place * guess.place).sum();
    let prior_variance = (squares + own_variances.iter().sum::<f64>()) / size as f64;
    let without_fixed = |figures: &[f64]| -> Vec<f64> {
        let kept = |(&figure, &is_fixed): (&f64, &bool)| if is_fixed { 0.0 } else { figure };
        figures.iter().zip(is_fixed).map(kept).collect()
    };

    let mut variances = own_variances.clone();
    for _ in 0..ITERATIONS {
        let free_variances = without_fixed(&variances);
        let mut precisions = vec![vec![0.0; size]; size];
        for (index, guess) in guesses.iter().enumerate() {
            let own_precision = 1.0 / own_variances[index];
            let prior_precision = (1.0 / prior_variance).min(MOST_FROM_PRIOR * own_precision);
            let by_slope = if is_fixed[index] { 0.0 } else { 1.0 / guess.curvature };
            let mut coefficients = without_fixed(&interactions.means[index]);
            coefficients.iter_mut().for_each(|coefficient| *coefficient *= by_slope);
            coefficients[index] = 1.0;
            let slope_variance = dot(&interactions.variances[index], &free_variances);
            let variance =
                1.0 / (own_precision - prior_precision) + slope_variance * by_slope * by_slope;
            add_measurement(&mut precisions, &coefficients, variance);
            precisions[index][index] += prior_precision;
        }
        variances = inverse(precisions).iter().enumerate().map(|(index, row)| row[index]).collect();
    }
    variances.iter().zip(&own_variances).map(|(joint, own)| (joint / own).sqrt().max(1.0)).collect()
}

/// Adds the information in a measurement of the sum with these `coefficients`.
fn add_measurement(precisions: &mut [Vec<f64>], coefficients: &[f64], variance: f64) {
    for (row, coefficient) in precisions.iter_mut().zip(coefficients) {
        let weight = coefficient / variance;
        row.iter_mut().zip(coefficients).for_each(|(entry, other)| *entry += weight * other);
    }
}
