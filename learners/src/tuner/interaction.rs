//! How the parameters interact: the loss's second derivatives off the diagonal.
//!
//! A pair in which one side takes a parameter's middle shows that parameter's products with the others.
//! Over the root of the two curvatures, an interaction is a correlation. Its prior is one of a few
//! patterns, whose weights are learnt from all the pairs of parameters.

use m2ical_montecarlo::Stream;
use serde::{Deserialize, Serialize};

use super::likelihood::Guess;
use super::round::{PRODUCT_INFORMATION, Round, draw_levels, elo_of};

/// For each pair of parameters, the sums of a regression of the pairs' Elo on their product.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Products {
    /// A row for each parameter, with an entry for each earlier one.
    rows: Vec<Vec<Evidence>>,
}

/// The log likelihood of an interaction H is H × `linear` − H² × `precision` / 2.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Evidence {
    linear: f64,
    precision: f64,
}

/// The posterior of each interaction, in Elo by the square of the unit. The diagonals are 0.
pub(super) struct Interactions {
    pub(super) means: Vec<Vec<f64>>,
    pub(super) variances: Vec<Vec<f64>>,
}

/// A `share` of the correlations are normal with this `variance`, and the rest are 0.
#[derive(Clone, Copy)]
struct Pattern {
    prior: f64,
    share: f64,
    variance: f64,
}

/// None interact; all do, weakly or strongly; or each has about one partner.
fn patterns(parameters: usize) -> [Pattern; 5] {
    let each = 1.0 / parameters as f64;
    [
        Pattern { prior: 0.4, share: 0.0, variance: 0.0 },
        Pattern { prior: 0.15, share: 1.0, variance: 0.3 * each },
        Pattern { prior: 0.15, share: 1.0, variance: 0.7 * each },
        Pattern { prior: 0.15, share: 1.0, variance: 1.3 * each },
        Pattern { prior: 0.15, share: each, variance: 0.35 },
    ]
}

/// What one pair of parameters shows, under one pattern.
struct Fit {
    /// Over that of no interaction.
    log_likelihood: f64,
    mean: f64,
    mean_square: f64,
}

impl Pattern {
    /// The `curvatures` are the product of the two parameters'.
    fn fit(self, evidence: Evidence, curvatures: f64) -> Fit {
        let prior_variance = self.variance * curvatures;
        let narrowing = 1.0 + prior_variance * evidence.precision;
        let variance = prior_variance / narrowing;
        let mean = variance * evidence.linear;
        let log_odds = (mean * evidence.linear - libm::log(narrowing)) / 2.0;
        // Both terms are divided by the greater exponential, which could overflow.
        let greater = log_odds.max(0.0);
        let of_some = self.share * libm::exp(log_odds - greater);
        let total = of_some + (1.0 - self.share) * libm::exp(-greater);
        let chance = of_some / total;
        Fit {
            log_likelihood: greater + libm::log(total),
            mean: chance * mean,
            mean_square: chance * (mean * mean + variance),
        }
    }
}

impl Products {
    pub(super) fn new(parameters: usize) -> Self {
        Self { rows: (0..parameters).map(|index| vec![Evidence::default(); index]).collect() }
    }

    /// Adds the `scores` of a `round`. Each pair's levels are drawn again from its stream.
    pub(super) fn add(
        &mut self,
        round: &Round,
        scores: &[f64],
        stream_of: impl Fn(usize) -> Stream,
    ) {
        let mut sums: Vec<Vec<f64>> = self.rows.iter().map(|row| vec![0.0; row.len()]).collect();
        for (pair, &score) in scores.iter().enumerate().filter(|&(_, &score)| score != 0.5) {
            let mut stream = stream_of(pair);
            let levels: Vec<[f64; 2]> = sums.iter().map(|_| draw_levels(&mut stream)).collect();
            for (row, own) in sums.iter_mut().zip(&levels) {
                let [one, other] = own.map(|level| level * elo_of(score));
                for (sum, earlier) in row.iter_mut().zip(&levels) {
                    *sum += other * earlier[1] - one * earlier[0];
                }
            }
        }
        let steps: Vec<f64> = round.observations.iter().map(|each| each.window.step).collect();
        let information = PRODUCT_INFORMATION * scores.len() as f64 / round.variance;
        for ((row, sums), step) in self.rows.iter_mut().zip(&sums).zip(&steps) {
            for ((evidence, sum), earlier_step) in row.iter_mut().zip(sums).zip(&steps) {
                let area = step * earlier_step;
                evidence.linear += area * sum / round.variance;
                evidence.precision += area * area * information;
            }
        }
    }

    pub(super) fn fit(&self, guesses: &[Guess]) -> Interactions {
        let fits = |pattern: Pattern| {
            self.rows.iter().enumerate().flat_map(move |(one, row)| {
                row.iter().enumerate().map(move |(other, &evidence)| {
                    let curvatures = guesses[one].curvature * guesses[other].curvature;
                    ([one, other], pattern.fit(evidence, curvatures))
                })
            })
        };
        let patterns = patterns(guesses.len());
        let logs = patterns.map(|pattern| {
            libm::log(pattern.prior) + fits(pattern).map(|(_, fit)| fit.log_likelihood).sum::<f64>()
        });
        let greatest = logs.into_iter().fold(f64::NEG_INFINITY, f64::max);
        let weights = logs.map(|log| libm::exp(log - greatest));
        let total: f64 = weights.iter().sum();

        let mut means = vec![vec![0.0; guesses.len()]; guesses.len()];
        let mut variances = means.clone();
        for (pattern, weight) in patterns.into_iter().zip(weights) {
            for ([one, other], fit) in fits(pattern) {
                means[one][other] += weight / total * fit.mean;
                variances[one][other] += weight / total * fit.mean_square;
            }
        }
        for one in 0..guesses.len() {
            for other in 0..one {
                let mean = means[one][other];
                let variance = (variances[one][other] - mean * mean).max(0.0);
                means[other][one] = mean;
                variances[one][other] = variance;
                variances[other][one] = variance;
            }
        }
        Interactions { means, variances }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use m2ical_montecarlo::Seed;

    use super::super::joint::widenings;
    use super::super::round::{USUAL_VARIANCE, Window};
    use super::*;

    const GUESS: Guess = Guess { place: 0.3, error: 0.01, curvature: 200.0 };

    /// Four parameters, of which the first two have this `interaction`.
    fn fitted(interaction: f64) -> Interactions {
        let window = Window { middle: 0.0, step: 0.5 };
        let stream_of = |pair: usize| Seed::new(1).at(pair as u64).stream();
        let mut luck = Seed::new(2).stream();
        let score = |pair: usize| {
            let mut stream = stream_of(pair);
            let [first, second] = [(); 2].map(|()| draw_levels(&mut stream));
            let loss = |side: usize| interaction * first[side] * second[side] * 0.25;
            0.5 + (loss(1) - loss(0)) / elo_of(1.5) + 0.25 * luck.normal()
        };
        let scores: Vec<f64> = (0..20_000).map(score).collect();
        let round = Round::new(&[window; 4], &scores, stream_of, USUAL_VARIANCE);
        let mut products = Products::new(4);
        products.add(&round, &scores, stream_of);
        products.fit(&[GUESS; 4])
    }

    #[test]
    fn an_interaction_is_found_and_widens_only_its_own_parameters() {
        let found = fitted(150.0);
        let error = found.variances[0][1].sqrt();
        assert_abs_diff_eq!(found.means[0][1], 150.0, epsilon = 3.0 * error);
        assert_abs_diff_eq!(found.means[2][3], 0.0, epsilon = 3.0 * error);

        // The inverse of [[1, r], [r, 1]] has rows of length √(1 + r²) / (1 − r²).
        let correlation = found.means[0][1] / GUESS.curvature;
        let exact = libm::hypot(1.0, correlation) / (1.0 - correlation * correlation);
        let widenings = widenings(&[GUESS; 4], &[false; 4], &found);
        assert_abs_diff_eq!(widenings[..], [exact, exact, 1.0, 1.0][..], epsilon = 0.05);
    }

    #[test]
    fn without_interactions_nothing_is_widened() {
        let widenings = widenings(&[GUESS; 4], &[false; 4], &fitted(0.0));
        assert_abs_diff_eq!(widenings[..], [1.0; 4][..], epsilon = 0.01);
    }
}
