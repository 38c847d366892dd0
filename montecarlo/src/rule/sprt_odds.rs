//! The odds of a sequential test: summed over counts of pairs if it is short, and else by
//! Brownian motion.

use std::array::from_fn;

use super::brownian::Motion;
use super::likelihood::{SCORES, expectation};
use super::pair::{Effort, Ending, Prospect};
use super::short_sprt;
use super::sprt::Sprt;

/// The sum is tried if [`likely_states`] is below this.
const FEW_STATES: f64 = 3000.0;
/// It is also tried under a cap of this many games, which allows few states.
const LOW_CAP: u32 = 30;
/// The real test estimates its variance as it goes, and so ends a little sooner than a walk with
/// fixed steps. This share of the walk's overshoot was fitted to played matches.
const OVERSHOOT_SHARE: f64 = 2.0 / 3.0;

pub(super) fn prospect(test: &Sprt, endings: &[Ending], effort: Effort) -> Prospect {
    let mut shares = [0.0; 5];
    for ending in endings {
        shares[(ending.as_first.points() + ending.as_second.points()) as usize] += ending.chance;
    }
    let approximate = by_brownian_motion(test, &shares);
    let is_short = test.most_games() <= LOW_CAP
        || likely_states(&shares, approximate.games / 2.0) < FEW_STATES;
    if effort == Effort::Full && is_short {
        return short_sprt::prospect(test, &shares).unwrap_or(approximate);
    }
    approximate
}

/// Roughly how many different counts a test of this mean length passes through.
fn likely_states(shares: &[f64; 5], pairs: f64) -> f64 {
    let mut shares = *shares;
    shares.sort_by(f64::total_cmp);
    // The commonest kind's count follows from the others.
    let ranges = shares[..4].iter().map(|share| 1.0 + 4.0 * (pairs * share).sqrt());
    pairs * ranges.product::<f64>()
}

/// Takes the ratio as a random walk with the steps that it has in the long run, and that as
/// Brownian motion whose barriers are moved out by the walk's overshoot (Siegmund 1985).
fn by_brownian_motion(test: &Sprt, shares: &[f64; 5]) -> Prospect {
    let steps = test.steps(&shares.map(|share| share.max(1e-12)));
    let drift = expectation(shares, &steps);
    let residuals = steps.map(|step| step - drift);
    // Twins who split every pair have no variance.
    let variance = expectation(shares, &residuals.map(|residual| residual * residual)).max(1e-14);
    let third = expectation(shares, &residuals.map(|residual| residual * residual * residual));
    // Wald's exponent θ solves E[exp(θ step)] = 1, and is ±1 at the bounds. This variance gives
    // the motion the same exponent as the walk, to first order in the skewness.
    let exponent = (-2.0 * drift / variance).clamp(-1.5, 1.5);
    let matched_variance = (variance + third * exponent / 3.0).max(variance / 2.0);
    let [fail, pass] = test.thresholds();
    let motion = Motion {
        drift,
        variance: matched_variance,
        above: pass + OVERSHOOT_SHARE * overshoot(shares, &steps),
        below: -fail + OVERSHOOT_SHARE * overshoot(shares, &steps.map(|step| -step)),
    };
    let most_pairs = f64::from(test.most_games() / 2);
    let passing = motion.absorption(most_pairs);
    let success = passing.chance.clamp(0.0, 1.0);

    // A test that passes after n pairs has had a mean step of `above` / n. The regression of a
    // pair's score on its step turns that into a score.
    let slope =
        expectation(shares, &from_fn(|points| SCORES[points] * residuals[points])) / variance;
    let luck = slope * (motion.above * passing.inverse_time - drift * success);
    Prospect {
        success,
        games: 2.0 * motion.duration(&passing, most_pairs).clamp(1.0, most_pairs),
        passing_score: (success * expectation(shares, &SCORES) + luck).clamp(0.0, success),
    }
}

/// How far a walk is past an upper barrier when it first crosses it: the mean residual life of a
/// renewal process made of its upward steps.
fn overshoot(shares: &[f64; 5], steps: &[f64; 5]) -> f64 {
    let rises = steps.map(|step| step.max(0.0));
    let mean = expectation(shares, &rises);
    if mean > 0.0 {
        expectation(shares, &rises.map(|rise| rise * rise)) / (2.0 * mean)
    } else {
        0.0
    }
}
