//! The strategies that an equilibrium of a large symmetric zero-sum game is likely to use.
//!
//! Predictive regret matching+ finds a rough equilibrium in quadratic time. A wrong list costs
//! time, and changes no answer.

use crate::linear::{add_multiple, add_multiples};

const STEPS: usize = 400;
/// A listed strategy loses to the rough equilibrium by at most this many times what the best wins.
const MARGIN: f64 = 40.0;

/// In ascending order, for antisymmetric `payoffs`. It has the best reply, so it is not empty.
pub(super) fn shortlist(payoffs: &[Vec<f64>]) -> Vec<usize> {
    let gains = gains_against(payoffs, &rough_equilibrium(payoffs));
    let best = gains.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    (0..gains.len()).filter(|&strategy| gains[strategy] >= -MARGIN * best.abs()).collect()
}

/// Each strategy's payoff against a mixture. By antisymmetry, only the used rows are read.
fn gains_against(payoffs: &[Vec<f64>], weights: &[f64]) -> Vec<f64> {
    let mut gains = vec![0.0; payoffs.len()];
    let terms = weights.iter().zip(payoffs).map(|(weight, row)| (-weight, row.as_slice()));
    add_multiples(&mut gains, terms);
    gains
}

/// Up to a factor. A mixture gains nothing against itself, so a strategy's gain is its regret.
fn rough_equilibrium(payoffs: &[Vec<f64>]) -> Vec<f64> {
    let size = payoffs.len();
    let mut regrets = vec![0.0; size];
    let mut weights = vec![1.0 / size as f64; size];
    let mut average = vec![0.0; size];
    for step in 1..=STEPS {
        add_multiple(&mut average, (step * step * step) as f64, &weights);
        let gains = gains_against(payoffs, &weights);
        let with_gains = |regrets: &[f64]| -> Vec<f64> {
            regrets.iter().zip(&gains).map(|(regret, gain)| (regret + gain).max(0.0)).collect()
        };
        regrets = with_gains(&regrets);
        let predicted = with_gains(&regrets);
        let total: f64 = predicted.iter().sum();
        if total > 0.0 {
            weights = predicted.iter().map(|regret| regret / total).collect();
        }
    }
    average
}
